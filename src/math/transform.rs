use std::fmt;
use std::str::FromStr;

use glam::{DMat4, DVec3, DVec4};

use super::{Axis, rotation, rotation_about};
use crate::error::{Error, Result, require};

/// A number, or a range `A..B` that time runs through.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Animated {
    /// The value at time 0.
    pub start: f64,
    /// The value at time 1.
    pub end: f64,
}

impl Animated {
    /// The value at `time`, interpolated linearly.
    pub fn at(self, time: f64) -> f64 {
        if self.moves() { self.start * (1.0 - time) + self.end * time } else { self.start }
    }

    pub(crate) fn moves(self) -> bool {
        self.start != self.end
    }
}

impl From<f64> for Animated {
    fn from(value: f64) -> Self {
        Self { start: value, end: value }
    }
}

impl FromStr for Animated {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |part: &str| {
            let value = part.parse::<f64>().ok().filter(|value| value.is_finite());
            value.ok_or_else(|| Error::Invalid(format!("`{text}` is not a number or a range A..B")))
        };
        let (start, end) = text.split_once("..").unwrap_or((text, text));
        Ok(Self { start: number(start)?, end: number(end)? })
    }
}

impl fmt::Display for Animated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.moves() { write!(f, "{}..{}", self.start, self.end) } else { write!(f, "{}", self.start) }
    }
}

/// Steps such as `scale 2; rotate-y 0..90; translate 1,0,0`, applied in the order written.
///
/// | Step | Does |
/// |---|---|
/// | `translate X,Y,Z` | moves |
/// | `scale K`, `scale X,Y,Z` | scales about the origin |
/// | `rotate-x A`, `rotate-y A`, `rotate-z A` | turns by A degrees |
/// | `rotate A axis X,Y,Z [through X,Y,Z]` | turns about any line |
/// | `shear xz K` | x += K·z, for any two axes |
/// | `mirror x` | x → −x, for any axis |
/// | `matrix` and 16 numbers | an affine matrix, row by row |
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Transform {
    text: String,
    steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq)]
struct Step {
    kind: Kind,
    numbers: Vec<Animated>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Translate,
    Scale,
    Rotate(Axis),
    RotateAbout,
    Shear { moved: Axis, by: Axis },
    Mirror(Axis),
    Matrix,
}

impl Transform {
    /// The one step `matrix`, of a matrix that is finite and affine.
    ///
    /// ```
    /// use pinhole::glam::{DMat4, dvec3};
    /// use pinhole::math::Transform;
    ///
    /// let matrix = DMat4::from_translation(dvec3(1.0, 2.0, 3.0)) * DMat4::from_rotation_y(0.5);
    /// assert_eq!(Transform::from_matrix(matrix)?.matrix(0.0)?, matrix);
    /// assert!(Transform::from_matrix(DMat4::ZERO).is_err());
    /// # Ok::<(), pinhole::Error>(())
    /// ```
    pub fn from_matrix(matrix: DMat4) -> Result<Self> {
        let row_by_row = matrix.transpose().to_cols_array().map(|entry| entry.to_string());
        format!("matrix {}", row_by_row.join(",")).parse()
    }

    /// The product of the steps, with each range at `time`.
    pub fn matrix(&self, time: f64) -> Result<DMat4> {
        let product = self.steps.iter().try_fold(DMat4::IDENTITY, |so_far, step| Ok(step.matrix(time)? * so_far))?;
        require!(product.is_finite(), "the transform `{self}` overflows");
        Ok(product)
    }

    /// Whether any number is a range.
    pub fn is_animated(&self) -> bool {
        self.steps.iter().flat_map(|step| &step.numbers).any(|number| number.moves())
    }
}

impl FromStr for Transform {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let written: Vec<&str> = text.split([';', '\n']).map(str::trim).filter(|step| !step.is_empty()).collect();
        let parse =
            |step: &&str| Step::parse(step).map_err(|cause| Error::Invalid(format!("in the step `{step}`: {cause}")));
        Ok(Self { steps: written.iter().map(parse).collect::<Result<_>>()?, text: written.join("; ") })
    }
}

impl fmt::Display for Transform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Step {
    fn parse(text: &str) -> Result<Self> {
        let lower = text.to_ascii_lowercase();
        let words: Vec<&str> = lower.split([' ', '\t', ',']).filter(|word| !word.is_empty()).collect();
        let (kind, numbers): (Kind, Vec<&str>) = match words[..] {
            ["translate", x, y, z] => (Kind::Translate, vec![x, y, z]),
            ["scale", k] => (Kind::Scale, vec![k; 3]),
            ["scale", x, y, z] => (Kind::Scale, vec![x, y, z]),
            [name @ ("rotate-x" | "rotate-y" | "rotate-z"), angle] => (Kind::Rotate(axis(&name[7..])?), vec![angle]),
            ["rotate", angle, "axis", x, y, z] => (Kind::RotateAbout, vec![angle, x, y, z, "0", "0", "0"]),
            ["rotate", angle, "axis", x, y, z, "through", px, py, pz] => {
                (Kind::RotateAbout, vec![angle, x, y, z, px, py, pz])
            }
            ["shear", axes, k] if axes.len() == 2 && axes.is_ascii() => {
                let (moved, by) = (axis(&axes[..1])?, axis(&axes[1..])?);
                require!(moved != by, "a shear needs two different axes");
                (Kind::Shear { moved, by }, vec![k])
            }
            ["mirror", name] => (Kind::Mirror(axis(name)?), vec![]),
            ["matrix", ref entries @ ..] if entries.len() == 16 => (Kind::Matrix, entries.to_vec()),
            _ => return Err(Error::Invalid(usage(words.first().copied().unwrap_or_default()).into())),
        };
        let step = Self { kind, numbers: numbers.into_iter().map(str::parse).collect::<Result<_>>()? };
        step.matrix(0.0).and(step.matrix(1.0))?;
        Ok(step)
    }

    fn matrix(&self, time: f64) -> Result<DMat4> {
        let number = |i: usize| self.numbers[i].at(time);
        let vector = |i: usize| DVec3::new(number(i), number(i + 1), number(i + 2));
        Ok(match self.kind {
            Kind::Translate => DMat4::from_translation(vector(0)),
            Kind::Scale => DMat4::from_diagonal(vector(0).extend(1.0)),
            Kind::Rotate(axis) => rotation(axis, number(0)),
            Kind::RotateAbout => rotation_about(vector(1), vector(4), number(0))?,
            Kind::Shear { moved, by } => {
                let mut shear = DMat4::IDENTITY;
                shear.col_mut(by as usize)[moved as usize] = number(0);
                shear
            }
            Kind::Mirror(axis) => DMat4::from_scale(DVec3::ONE - 2.0 * axis.unit()),
            Kind::Matrix => {
                let matrix = DMat4::from_cols_array(&std::array::from_fn(number)).transpose();
                let DVec4 { x, y, z, w } = matrix.row(3);
                require!(
                    [x, y, z] == [0.0; 3] && w != 0.0,
                    "a model matrix is affine, with the last row 0,0,0,1; write it row by row, translation on the right"
                );
                matrix / w
            }
        })
    }
}

fn axis(name: &str) -> Result<Axis> {
    match name {
        "x" => Ok(Axis::X),
        "y" => Ok(Axis::Y),
        "z" => Ok(Axis::Z),
        _ => Err(Error::Invalid(format!("`{name}` is not an axis; use x, y or z"))),
    }
}

fn usage(step: &str) -> &'static str {
    match step {
        "translate" => "expected `translate X,Y,Z`",
        "scale" => "expected `scale K` or `scale X,Y,Z`",
        "rotate-x" | "rotate-y" | "rotate-z" => "expected one angle, in degrees",
        "rotate" => "expected `rotate A axis X,Y,Z`, optionally followed by `through X,Y,Z`",
        "shear" => "expected two axes and a factor, as in `shear xz 0.5`",
        "mirror" => "expected one axis, as in `mirror x`",
        "matrix" => "expected 16 numbers, row by row",
        _ => "unknown step; use translate, scale, rotate-x, rotate-y, rotate-z, rotate, shear, mirror or matrix",
    }
}
