/// A point in the plane.
pub type Point = [f64; 2];

/// The point a share `t` of the way from `from` to `to`, exactly `to` at 1.
pub(crate) fn between<const N: usize>(from: [f64; N], to: [f64; N], t: f64) -> [f64; N] {
    if t == 1.0 { to } else { std::array::from_fn(|i| from[i] + t * (to[i] - from[i])) }
}
