/// Sine and cosine, exact at right angles so that worked examples come out as on paper.
pub(super) fn sin_cos_degrees(degrees: f64) -> (f64, f64) {
    let turned = degrees.rem_euclid(360.0);
    let (sin, cos) = turned.to_radians().sin_cos();
    if turned % 90.0 == 0.0 { (sin.round(), cos.round()) } else { (sin, cos) }
}
