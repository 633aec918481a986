//! Transformations of the plane, as 3×3 matrices on (x, y, 1).

use std::str::FromStr;

use glam::{DMat3, DVec2, dvec2};

use super::angle::sin_cos_degrees;
use crate::error::{Error, Result, require};

/// Steps in the plane, such as `rotate 90 about 1,1; scale 2`, applied in the order written.
///
/// | Step | Does |
/// |---|---|
/// | `translate X,Y` | moves |
/// | `scale K`, `scale X,Y`, either with `about X,Y` | scales, about the origin or that point |
/// | `rotate A [about X,Y]` | turns counter-clockwise by A degrees |
/// | `shear xy K`, `shear yx K` | x += K·y, or y += K·x |
/// | `mirror x`, `mirror y` | x → −x, or y → −y |
/// | `mirror across X,Y X,Y` | reflects in the line through two points |
/// | `matrix` and 9 numbers | an affine matrix, row by row |
///
/// ```
/// use pinhole::glam::dvec2;
/// use pinhole::math::Transform2d;
///
/// let turn: Transform2d = "rotate 90 about 1,1".parse()?;
/// assert_eq!(turn.matrix().transform_point2(dvec2(3.0, 1.0)), dvec2(1.0, 3.0));
/// # Ok::<(), pinhole::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Transform2d {
    steps: Vec<(String, DMat3)>,
}

impl Transform2d {
    /// Each step as it was written, with its own matrix.
    pub fn steps(&self) -> impl Iterator<Item = (&str, DMat3)> {
        self.steps.iter().map(|(text, matrix): &(String, DMat3)| (text.as_str(), *matrix))
    }

    /// The product of the steps. The first is on the right, where it meets the point first.
    pub fn matrix(&self) -> DMat3 {
        self.steps().fold(DMat3::IDENTITY, |so_far: DMat3, (_, step): (&str, DMat3)| step * so_far)
    }

    /// The matrix that undoes the steps, the last first; `None` if one of them flattens the plane.
    pub fn inverse(&self) -> Option<DMat3> {
        let mut inverse = DMat3::IDENTITY;
        for (_, step) in self.steps() {
            // Rounding leaves a flattening matrix a tiny determinant, so compare that with the columns' sizes.
            if step.determinant().abs() <= 1e-14 * step.x_axis.length() * step.y_axis.length() {
                return None;
            }
            inverse *= step.inverse();
        }
        inverse.is_finite().then_some(inverse)
    }
}

impl FromStr for Transform2d {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut transform = Self::default();
        for step in text.split([';', '\n']).map(str::trim).filter(|step: &&str| !step.is_empty()) {
            let matrix =
                parse(step).map_err(|cause: Error| Error::Invalid(format!("in the step `{step}`: {cause}")))?;
            transform.steps.push((step.into(), matrix));
        }
        require!(transform.matrix().is_finite(), "the transform `{text}` overflows");
        Ok(transform)
    }
}

fn translation(DVec2 { x, y }: DVec2) -> DMat3 {
    affine([1.0, 0.0, x], [0.0, 1.0, y])
}

fn scale(DVec2 { x, y }: DVec2) -> DMat3 {
    affine([x, 0.0, 0.0], [0.0, y, 0.0])
}

fn rotation(degrees: f64) -> DMat3 {
    let (sin, cos) = sin_cos_degrees(degrees);
    affine([cos, -sin, 0.0], [sin, cos, 0.0])
}

/// Moves the point to the origin, applies the matrix there, and moves it back.
fn about(point: DVec2, matrix: DMat3) -> DMat3 {
    translation(point) * matrix * translation(-point)
}

/// R(θ)·S(1, −1)·R(−θ) multiplied out, for the line at angle θ through both points.
fn reflection(first: DVec2, second: DVec2) -> Result<DMat3> {
    require!(first != second, "the two points of the line must differ");
    let along = second - first;
    let cos_twice = (along.x * along.x - along.y * along.y) / along.length_squared();
    let sin_twice = 2.0 * along.x * along.y / along.length_squared();
    Ok(about(first, affine([cos_twice, sin_twice, 0.0], [sin_twice, -cos_twice, 0.0])))
}

/// The matrix with these two rows above 0, 0, 1.
fn affine(x_row: [f64; 3], y_row: [f64; 3]) -> DMat3 {
    DMat3::from_cols_array_2d(&[x_row, y_row, [0.0, 0.0, 1.0]]).transpose()
}

fn parse(step: &str) -> Result<DMat3> {
    let lower = step.to_ascii_lowercase();
    let words: Vec<&str> = lower.split([' ', '\t', ',']).filter(|word: &&str| !word.is_empty()).collect();
    match words[..] {
        ["scale" | "rotate", .., "about", x, y] => Ok(about(point(x, y)?, matrix_of(&words[..words.len() - 3])?)),
        _ => matrix_of(&words),
    }
}

fn matrix_of(words: &[&str]) -> Result<DMat3> {
    Ok(match *words {
        ["translate", x, y] => translation(point(x, y)?),
        ["scale", k] => scale(point(k, k)?),
        ["scale", x, y] => scale(point(x, y)?),
        ["rotate", degrees] => rotation(number(degrees)?),
        ["shear", "xy", k] => affine([1.0, number(k)?, 0.0], [0.0, 1.0, 0.0]),
        ["shear", "yx", k] => affine([1.0, 0.0, 0.0], [number(k)?, 1.0, 0.0]),
        ["mirror", "x"] => scale(dvec2(-1.0, 1.0)),
        ["mirror", "y"] => scale(dvec2(1.0, -1.0)),
        ["mirror", "across", x0, y0, x1, y1] => reflection(point(x0, y0)?, point(x1, y1)?)?,
        ["matrix", ref entries @ ..] if entries.len() == 9 => {
            let entries = entries.iter().copied().map(number).collect::<Result<Vec<f64>>>()?;
            require!(
                entries[6..] == [0.0, 0.0, 1.0],
                "an affine matrix has the last row 0,0,1; write it row by row, translation on the right"
            );
            DMat3::from_cols_slice(&entries).transpose()
        }
        _ => return Err(Error::Invalid(usage(words.first().copied().unwrap_or_default()).into())),
    })
}

fn number(word: &str) -> Result<f64> {
    let value = word.parse::<f64>().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| Error::Invalid(format!("`{word}` is not a finite number")))
}

fn point(x: &str, y: &str) -> Result<DVec2> {
    Ok(dvec2(number(x)?, number(y)?))
}

fn usage(step: &str) -> &'static str {
    match step {
        "translate" => "expected `translate X,Y`",
        "scale" => "expected `scale K` or `scale X,Y`, optionally followed by `about X,Y`",
        "rotate" => "expected an angle in degrees, optionally followed by `about X,Y`",
        "shear" => "expected `shear xy K` or `shear yx K`",
        "mirror" => "expected `mirror x`, `mirror y` or `mirror across X,Y X,Y`",
        "matrix" => "expected 9 numbers, row by row",
        _ => "unknown step; in the plane, use translate, scale, rotate, shear, mirror or matrix",
    }
}
