//! The camera as OpenCV describes it. It is the course's camera by other names.

use std::str::FromStr;

use glam::{DMat3, DMat4, DVec3, DVec4};

use super::camera::{Camera, Window};
use crate::error::{Error, Result, require};

/// How far the products of a rotation's rows may be from 0 and 1. It lets in a matrix written with three decimals.
const ROTATION_TOLERANCE: f64 = 2e-3;

/// OpenCV's intrinsics, in pixels. The point (x, y, z) before the camera lands at (fx·x/z + cx, fy·y/z + cy), and the
/// centre of the top left pixel is (0, 0).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Intrinsics {
    /// The focal length, in widths of a pixel.
    pub fx: f64,
    /// The focal length, in heights of a pixel.
    pub fy: f64,
    /// The column that the camera's axis passes through.
    pub cx: f64,
    /// The row that it passes through.
    pub cy: f64,
}

impl Intrinsics {
    /// The rows of the matrix K.
    pub fn rows(self) -> [[f64; 3]; 3] {
        [[self.fx, 0.0, self.cx], [0.0, self.fy, self.cy], [0.0, 0.0, 1.0]]
    }

    /// The window of a picture of this size, at a focal length of 1.
    pub(crate) fn unit_window(self, size: [u32; 2]) -> Window {
        // The picture's edges are half a pixel beyond the centres of its outer pixels.
        let [right_edge, bottom_edge] = size.map(|side| f64::from(side) - 0.5);
        Window {
            left: (-0.5 - self.cx) / self.fx,
            right: (right_edge - self.cx) / self.fx,
            bottom: (self.cy - bottom_edge) / self.fy,
            top: (self.cy + 0.5) / self.fy,
        }
    }

    /// The reverse of [`Self::unit_window`].
    pub(crate) fn of_unit_window(window: Window, [width, height]: [u32; 2]) -> Self {
        let (fx, fy) = (f64::from(width) / window.size().x, f64::from(height) / window.size().y);
        let (middle_column, middle_row) = (f64::from(width - 1) / 2.0, f64::from(height - 1) / 2.0);
        Self { fx, fy, cx: middle_column - fx * window.centre().x, cy: middle_row + fy * window.centre().y }
    }

    pub(crate) fn check(self) -> Result<()> {
        let Self { fx, fy, cx, cy } = self;
        require!(DVec4::new(fx, fy, cx, cy).is_finite(), "the intrinsics must be finite");
        require!(fx > 0.0 && fy > 0.0, "the intrinsics' FX and FY must be above 0, not {fx} and {fy}");
        Ok(())
    }
}

impl From<[f64; 4]> for Intrinsics {
    fn from([fx, fy, cx, cy]: [f64; 4]) -> Self {
        Self { fx, fy, cx, cy }
    }
}

impl From<Intrinsics> for [f64; 4] {
    fn from(Intrinsics { fx, fy, cx, cy }: Intrinsics) -> Self {
        [fx, fy, cx, cy]
    }
}

/// OpenCV's extrinsics, [R | t]. The world point p is at R·p + t before the camera, with x right, y down and z forward.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extrinsics {
    rotation: DMat3,
    translation: DVec3,
}

impl Extrinsics {
    /// From the three rows of [R | t]. It is an error if R is no rotation.
    pub fn new(rows: [[f64; 4]; 3]) -> Result<Self> {
        require!(rows.as_flattened().iter().all(|value| value.is_finite()), "the extrinsics must be finite");
        let [x, y, z] = rows.map(DVec4::from);
        let rotation = DMat3::from_cols(x.truncate(), y.truncate(), z.truncate()).transpose();
        for row in 0..3 {
            let next = (row + 1) % 3;
            let length = rotation.row(row).length();
            require!(
                (length - 1.0).abs() <= ROTATION_TOLERANCE,
                "the extrinsics' R is no rotation: its row {} has length {length:.4}, not 1",
                row + 1
            );
            require!(
                rotation.row(row).dot(rotation.row(next).normalize_or_zero()).abs() <= ROTATION_TOLERANCE,
                "the extrinsics' R is no rotation: its rows {} and {} are not at right angles",
                row + 1,
                next + 1
            );
        }
        require!(
            rotation.determinant() > 0.0,
            "the extrinsics' R is no rotation but a mirror, with determinant -1; x is right, y down and z forward"
        );
        Ok(Self { rotation, translation: DVec3::new(x.w, y.w, z.w) })
    }

    /// The three rows of [R | t].
    pub fn rows(self) -> [[f64; 4]; 3] {
        // Adding zero makes −0 into 0.
        [0, 1, 2].map(|row| (self.camera_from_world().row(row) + 0.0).to_array())
    }

    /// The same as a 4×4 matrix.
    pub fn camera_from_world(self) -> DMat4 {
        DMat4::from_translation(self.translation) * DMat4::from_mat3(self.rotation)
    }

    /// VPN and VUP. The rows of R are u, −v and −n.
    pub(crate) fn vpn_and_vup(self) -> (DVec3, DVec3) {
        (-self.rotation.row(2), -self.rotation.row(1))
    }

    /// The point that the matrix takes to the origin.
    pub(crate) fn eye(self) -> DVec3 {
        -(self.rotation.inverse() * self.translation)
    }
}

/// Twelve numbers, row by row, or sixteen that end in 0, 0, 0, 1. Commas, spaces and brackets may stand between them.
impl FromStr for Extrinsics {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let words = text.split(|c: char| c.is_whitespace() || ",;[]".contains(c)).filter(|word| !word.is_empty());
        let number = |word: &str| word.parse().map_err(|_| Error::Invalid(format!("`{word}` is not a number")));
        let numbers: Vec<f64> = words.map(number).collect::<Result<_>>()?;
        match numbers.as_chunks::<4>() {
            (&[x, y, z] | &[x, y, z, [0.0, 0.0, 0.0, 1.0]], []) => Self::new([x, y, z]),
            ([_, _, _, _], []) => Err(Error::Invalid("a fourth row of the extrinsics must be 0,0,0,1".into())),
            _ => Err(Error::Invalid(format!(
                "the extrinsics are 12 numbers, the rows of [R | t], not {}",
                numbers.len()
            ))),
        }
    }
}

impl Camera {
    /// OpenCV's intrinsics, for a perspective picture of this size.
    pub fn intrinsics(&self, size: [u32; 2]) -> Intrinsics {
        Intrinsics::of_unit_window(self.window.scaled(self.focal.recip()), size)
    }

    /// OpenCV's extrinsics: the view matrix with y and z reversed.
    pub fn extrinsics(&self) -> Result<Extrinsics> {
        let matrix = DMat4::from_scale(DVec3::new(1.0, -1.0, -1.0)) * self.eye_from_world()?;
        Ok(Extrinsics { rotation: DMat3::from_mat4(matrix), translation: matrix.w_axis.truncate() })
    }
}
