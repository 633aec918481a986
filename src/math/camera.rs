use glam::{DMat3, DMat4, DVec2, DVec3, dvec2};

use crate::error::{Result, require};

/// A rectangle on the film plane, or any other upright rectangle with y up.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Window {
    pub left: f64,
    pub right: f64,
    pub bottom: f64,
    pub top: f64,
}

impl Window {
    /// The window of this size round `centre`.
    pub fn around(centre: DVec2, size: DVec2) -> Self {
        let (min, max) = (centre - size / 2.0, centre + size / 2.0);
        Self { left: min.x, right: max.x, bottom: min.y, top: max.y }
    }

    /// The centred window that spans `fov` degrees vertically at distance `focal`; `aspect` is width over height.
    pub fn from_fov(fov: f64, focal: f64, aspect: f64) -> Self {
        let height = 2.0 * focal * (fov.to_radians() / 2.0).tan();
        Self::around(DVec2::ZERO, dvec2(height * aspect, height))
    }

    /// Width and height.
    pub fn size(self) -> DVec2 {
        dvec2(self.right - self.left, self.top - self.bottom)
    }

    /// The middle.
    pub fn centre(self) -> DVec2 {
        dvec2(self.left + self.right, self.bottom + self.top) / 2.0
    }

    pub(crate) fn scaled(self, factor: f64) -> Self {
        Self::from(<[f64; 4]>::from(self).map(|side| side * factor))
    }
}

impl From<[f64; 4]> for Window {
    fn from([left, right, bottom, top]: [f64; 4]) -> Self {
        Self { left, right, bottom, top }
    }
}

impl From<Window> for [f64; 4] {
    fn from(window: Window) -> Self {
        [window.left, window.right, window.bottom, window.top]
    }
}

/// The course's camera, in world coordinates.
///
/// ```text
///            v                 The film plane passes through VRP and faces the eye.
///            │    window       The eye (PRP) is at VRP + focal·n.
///          ┌─┼───┐
///          │ VRP─┼── u
///          └╱────┘
///      eye ● n
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// The view reference point, on the film plane.
    pub vrp: DVec3,
    /// The film plane's normal, pointing back at the viewer. It need not be unit.
    pub vpn: DVec3,
    /// Roughly up. It need not be unit, nor perpendicular to VPN.
    pub vup: DVec3,
    /// The distance from the film plane to the eye.
    pub focal: f64,
    /// The part of the film plane that fills the picture.
    pub window: Window,
}

impl Camera {
    /// The camera at `eye` with its film plane through `target`, and a vertical field of view of `fov` degrees.
    pub fn look_at(eye: DVec3, target: DVec3, vup: DVec3, fov: f64, aspect: f64) -> Self {
        let focal = eye.distance(target);
        Self { vrp: target, vpn: eye - target, vup, focal, window: Window::from_fov(fov, focal, aspect) }
    }

    /// The camera's axes u, v and n, as columns.
    pub fn axes(&self) -> Result<DMat3> {
        axes(self.vpn, self.vup)
    }

    /// Where the eye is.
    pub fn eye(&self) -> DVec3 {
        self.vrp + self.focal * self.vpn.normalize_or_zero()
    }

    /// The view matrix: into camera coordinates, then back by the focal length so that the eye is the origin.
    pub fn eye_from_world(&self) -> Result<DMat4> {
        let Window { left, right, bottom, top } = self.window;
        require!(self.vrp.is_finite(), "VRP must be finite");
        require!(self.focal > 0.0 && self.focal.is_finite(), "the focal length must be above 0, not {}", self.focal);
        require!(
            left < right && bottom < top && self.window.size().is_finite(),
            "the window L,R,B,T needs L < R and B < T, not {left},{right},{bottom},{top}"
        );
        let camera_from_world = DMat4::from_mat3(self.axes()?.transpose()) * DMat4::from_translation(-self.vrp);
        Ok(DMat4::from_translation(DVec3::NEG_Z * self.focal) * camera_from_world)
    }

    /// The camera carried round the line through VRP along `axis`.
    pub fn orbited(&self, axis: DVec3, degrees: f64) -> Self {
        let turn = DMat3::from_axis_angle(axis.normalize_or(DVec3::Y), degrees.to_radians());
        Self { vpn: turn * self.vpn, vup: turn * self.vup, ..*self }
    }
}

pub(crate) fn axes(vpn: DVec3, vup: DVec3) -> Result<DMat3> {
    let (n, up) = (vpn.normalize_or_zero(), vup.normalize_or_zero());
    require!(n != DVec3::ZERO, "VPN has no direction: it is zero, or the eye is at the target");
    require!(up != DVec3::ZERO, "VUP has no direction: it is zero");
    let side = up.cross(n);
    require!(side.length() > 1e-9, "VUP is parallel to VPN, so it does not say which way is up; choose another VUP");
    let u = side.normalize();
    Ok(DMat3::from_cols(u, n.cross(u), n))
}
