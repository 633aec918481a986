use std::f64::consts::FRAC_1_SQRT_2;

use glam::dcamera::rh::proj::opengl;
use glam::{DMat4, DVec2, DVec3, DVec4, Vec4Swizzles, dvec4};

use super::camera::{Camera, Window};
use crate::error::{Result, require};

/// Takes OpenGL's depth, −1 near to 1 far, to wgpu's range, reversed: 1 near to 0 far.
/// Floats are densest at 0, which is where perspective crowds the depths.
pub(crate) const WGPU_DEPTH_FROM_GL: DMat4 =
    DMat4::from_cols(DVec4::X, DVec4::Y, dvec4(0.0, 0.0, -0.5, 0.0), dvec4(0.0, 0.0, 0.5, 1.0));

/// The sides of the view volume in wgpu's clip space, with x and y widened by a share of themselves.
pub(crate) fn frustum_planes(margin: DVec2) -> [DVec4; 6] {
    let DVec2 { x, y } = 1.0 + margin;
    let sides = [dvec4(1.0, 0.0, 0.0, x), dvec4(-1.0, 0.0, 0.0, x), dvec4(0.0, 1.0, 0.0, y), dvec4(0.0, -1.0, 0.0, y)];
    [dvec4(0.0, 0.0, -1.0, 1.0), DVec4::Z, sides[0], sides[1], sides[2], sides[3]]
}

/// How points reach the film.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Projection {
    /// Along lines through the eye.
    #[default]
    Perspective,
    /// Along VPN.
    Orthographic,
    /// Oblique, with depth drawn at 45° and full length.
    Cavalier,
    /// Oblique, with depth drawn at 45° and half length.
    Cabinet,
}

impl Projection {
    /// The projection matrix, from eye space to OpenGL's clip space. `near` and `far` are distances from the eye.
    pub fn clip_from_eye(self, camera: &Camera, near: f64, far: f64) -> Result<DMat4> {
        require!(near < far && (far - near).is_finite(), "near ({near}) must be less than far ({far})");
        if self == Self::Perspective {
            require!(near > 0.0, "near must be above 0 in perspective, not {near}");
            let Window { left, right, bottom, top } = camera.window.scaled(near / camera.focal);
            return Ok(opengl::frustum(left, right, bottom, top, near, far));
        }
        let Window { left, right, bottom, top } = camera.window;
        Ok(opengl::orthographic(left, right, bottom, top, near, far) * self.shear(camera.focal))
    }

    /// The projection onto the film in camera coordinates. It loses depth: applied twice, it is the same.
    pub fn film_from_camera(self, focal: f64) -> DMat4 {
        let depth = match self {
            Self::Perspective => dvec4(0.0, 0.0, 0.0, -1.0 / focal),
            _ => dvec4(-self.slant(), -self.slant(), 0.0, 0.0),
        };
        DMat4::from_cols(DVec4::X, DVec4::Y, depth, DVec4::W)
    }

    /// Where lines of this world direction meet on the film, or `None` if that is at infinity.
    pub fn vanishing_point(self, camera: &Camera, direction: DVec3) -> Result<Option<DVec2>> {
        let image = self.image_of_direction(camera, direction)?;
        Ok((image.z.abs() * camera.focal > 1e-9).then(|| image.truncate() / image.z))
    }

    /// The line a·x + b·y + c = 0 on the film where planes with this world normal vanish, as (a, b, c),
    /// or `None` if it is at infinity.
    pub fn horizon(self, camera: &Camera, normal: DVec3) -> Result<Option<DVec3>> {
        let (first, second) = normal.normalize_or(DVec3::Y).any_orthonormal_pair();
        let line = self.image_of_direction(camera, first)?.cross(self.image_of_direction(camera, second)?);
        let length = line.truncate().length();
        Ok((length * camera.focal > 1e-9).then(|| line / length))
    }

    /// The centre of projection in homogeneous eye coordinates: the eye, or a direction back along the projectors.
    pub(crate) fn viewer(self) -> DVec4 {
        match self {
            Self::Perspective => DVec4::W,
            _ => dvec4(self.slant(), self.slant(), 1.0, 0.0).normalize(),
        }
    }

    /// The image of (d, 0) as homogeneous film coordinates (x, y, w).
    fn image_of_direction(self, camera: &Camera, direction: DVec3) -> Result<DVec3> {
        let in_camera = camera.axes()?.transpose() * direction.normalize_or_zero();
        Ok((self.film_from_camera(camera.focal) * in_camera.extend(0.0)).xyw())
    }

    /// λ·cos 45°: how far x and y move for each unit of depth.
    fn slant(self) -> f64 {
        match self {
            Self::Perspective | Self::Orthographic => 0.0,
            Self::Cavalier => FRAC_1_SQRT_2,
            Self::Cabinet => FRAC_1_SQRT_2 / 2.0,
        }
    }

    /// The shear that straightens the projectors and leaves the film plane, z = −focal, where it is.
    fn shear(self, focal: f64) -> DMat4 {
        let k = -self.slant();
        DMat4::from_cols(DVec4::X, DVec4::Y, dvec4(k, k, 1.0, 0.0), dvec4(k * focal, k * focal, 0.0, 1.0))
    }
}
