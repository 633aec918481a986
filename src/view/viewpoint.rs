//! A camera of which any part may be left open, and how the rest is filled in.

use glam::{DVec2, DVec3};

use super::fit::{Fit, Subject};
use crate::error::{Result, require};
use crate::math::{Axis, Bounds, Camera, Extrinsics, Intrinsics, Projection, Window, camera_axes};

pub const DEFAULT_FOV: f64 = 30.0;
const THREE_QUARTER_VIEW: [f64; 2] = [32.0, 20.0];

/// A direction to look from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[allow(missing_docs)]
#[non_exhaustive]
pub enum NamedView {
    Front,
    Back,
    Left,
    Right,
    Top,
    Bottom,
    Isometric,
}

impl NamedView {
    /// Its azimuth and elevation.
    pub fn angles(self) -> [f64; 2] {
        match self {
            Self::Front => [0.0, 0.0],
            Self::Back => [180.0, 0.0],
            Self::Left => [-90.0, 0.0],
            Self::Right => [90.0, 0.0],
            Self::Top => [0.0, 90.0],
            Self::Bottom => [0.0, -90.0],
            Self::Isometric => [45.0, std::f64::consts::FRAC_1_SQRT_2.atan().to_degrees()],
        }
    }
}

/// As much of a [`Camera`] as is wanted, in the course's terms, as a look-at, as an orbit or in OpenCV's terms.
/// The rest is fitted to the scene; with nothing set, that gives a three-quarter view of all of it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Viewpoint {
    /// VRP, which is also the target of a look-at and the pivot of an orbit.
    pub vrp: Option<DVec3>,
    /// VPN. It overrides `azimuth` and `elevation`.
    pub vpn: Option<DVec3>,
    /// VUP.
    pub vup: Option<DVec3>,
    /// The focal length.
    pub focal: Option<f64>,
    /// The window. It overrides `fov`, and fills the picture whatever its aspect.
    pub window: Option<Window>,
    /// The eye. It overrides `vpn` and `focal`.
    pub eye: Option<DVec3>,
    /// The vertical field of view in degrees.
    pub fov: Option<f64>,
    /// Degrees round the up axis, from the front towards the right.
    pub azimuth: Option<f64>,
    /// Degrees above the ground.
    pub elevation: Option<f64>,
    /// OpenCV's intrinsics, for a picture of the view's size. They override `window` and `fov`.
    pub intrinsics: Option<Intrinsics>,
    /// OpenCV's extrinsics. They override all that places or turns the camera; `focal` only says how far ahead VRP is.
    pub extrinsics: Option<Extrinsics>,
    /// The axis that points up in the model.
    pub up: Axis,
}

impl Viewpoint {
    /// Leaves everything but the up axis to be fitted.
    pub(crate) fn fitted(up: Axis) -> Self {
        Self { up, ..Self::default() }
    }

    /// Exactly this camera, with the same up axis.
    pub fn with_camera(self, camera: Camera) -> Self {
        let Camera { vrp, vpn, vup, focal, window } = camera;
        let (vrp, vpn, vup) = (Some(vrp), Some(vpn), Some(vup));
        Self { vrp, vpn, vup, focal: Some(focal), window: Some(window), up: self.up, ..Self::default() }
    }

    /// Exactly this calibrated camera, with the same up axis.
    pub fn with_calibration(self, intrinsics: Intrinsics, extrinsics: Extrinsics) -> Self {
        Self { intrinsics: Some(intrinsics), extrinsics: Some(extrinsics), up: self.up, ..Self::default() }
    }

    /// A fitted orbit from this azimuth and elevation, with the same up axis.
    pub fn with_angles(self, [azimuth, elevation]: [f64; 2]) -> Self {
        Self { azimuth: Some(azimuth), elevation: Some(elevation), up: self.up, ..Self::default() }
    }

    /// Whether both where the camera looks and how much it takes in are left to the scene.
    #[cfg(feature = "cli")]
    pub(crate) fn is_fitted(&self) -> bool {
        let is_placed = self.vrp.is_some() || self.eye.is_some() || self.extrinsics.is_some();
        let has_window = self.window.is_some() || self.focal.is_some() && self.has_angle_of_view();
        !is_placed && !has_window
    }

    /// The window at a focal length of 1, for a picture of this size.
    pub(super) fn unit_window(&self, size @ [width, height]: [u32; 2]) -> Window {
        match self.intrinsics {
            Some(intrinsics) => intrinsics.unit_window(size),
            None => Window::from_fov(self.fov.unwrap_or(DEFAULT_FOV), 1.0, f64::from(width) / f64::from(height)),
        }
    }

    pub(super) fn has_angle_of_view(&self) -> bool {
        self.fov.is_some() || self.intrinsics.is_some()
    }

    pub(crate) fn check(&self) -> Result<()> {
        let fov = self.fov.unwrap_or(DEFAULT_FOV);
        require!(fov > 0.0 && fov < 180.0, "the field of view must be between 0 and 180 degrees, not {fov}");
        if let (Some(vpn), Some(vup)) = (self.vpn, self.vup) {
            camera_axes(vpn, vup)?;
        }
        self.intrinsics.map_or(Ok(()), Intrinsics::check)
    }

    /// The whole camera, for a picture of this size. One that `will_orbit` is fitted for every azimuth at once.
    pub(crate) fn fitted_to(
        &self,
        subject: &Subject,
        projection: Projection,
        size: [u32; 2],
        will_orbit: bool,
    ) -> Result<Camera> {
        let unit_window = self.unit_window(size);
        let given_window = self.window.filter(|_| self.intrinsics.is_none());
        if let Some(extrinsics) = self.extrinsics {
            let ((vpn, vup), eye) = (extrinsics.vpn_and_vup(), extrinsics.eye());
            let ahead = -vpn.normalize();
            let focal = match self.focal {
                Some(focal) => focal,
                None => depth_of_pivot(subject.bounds()?, eye, ahead),
            };
            let window = given_window.unwrap_or(unit_window.scaled(focal));
            return Ok(Camera { vrp: eye + focal * ahead, vpn, vup, focal, window });
        }
        let vrp = match self.vrp {
            Some(vrp) => vrp,
            None => subject.bounds()?.centre(),
        };
        let (vpn, vup) = self.direction(vrp, projection);
        let axes = camera_axes(vpn, vup)?;
        if let (Some(eye), None, None) = (self.eye, self.window, self.intrinsics) {
            let aspect = f64::from(size[0]) / f64::from(size[1]);
            return Ok(Camera::look_at(eye, vrp, vup, self.fov.unwrap_or(DEFAULT_FOV), aspect));
        }

        let fit = Fit { subject, vrp, axes, orbit_axis: will_orbit.then(|| self.up.unit()) };
        let (focal, window) = match (self.eye.map(|eye| eye.distance(vrp)).or(self.focal), given_window) {
            (Some(focal), Some(window)) => (focal, window),
            (None, Some(window)) => (window.size().y.abs() / unit_window.size().y, window),
            (Some(focal), None) if self.has_angle_of_view() => (focal, unit_window.scaled(focal)),
            (Some(focal), None) => {
                (focal, unit_window.scaled(fit.window_scale(projection, focal, unit_window)?.unwrap_or(focal)))
            }
            (None, None) => {
                let focal = fit.distance(projection, centred_part(unit_window))?;
                (focal, unit_window.scaled(focal))
            }
        };
        Ok(Camera { vrp, vpn, vup, focal, window })
    }

    /// VPN and VUP.
    fn direction(&self, vrp: DVec3, projection: Projection) -> (DVec3, DVec3) {
        // An oblique projection shows three sides from the front already.
        let is_oblique = matches!(projection, Projection::Cavalier | Projection::Cabinet);
        let [azimuth, elevation] = if is_oblique { [0.0, 0.0] } else { THREE_QUARTER_VIEW };
        let (vpn, vup) = match self.eye.map(|eye| eye - vrp).or(self.vpn) {
            None => self.up.orbit(self.azimuth.unwrap_or(azimuth), self.elevation.unwrap_or(elevation)),
            Some(vpn) if camera_axes(vpn, self.up.unit()).is_ok() => (vpn, self.up.unit()),
            Some(vpn) => (vpn, self.up.orbit(0.0, 90.0_f64.copysign(vpn.dot(self.up.unit()))).1),
        };
        (vpn, self.vup.unwrap_or(vup))
    }
}

/// How far ahead of a given eye VRP is put: level with the middle of the scene. This moves nothing in the picture, but
/// orbits turn about VRP.
fn depth_of_pivot(bounds: Bounds, eye: DVec3, ahead: DVec3) -> f64 {
    // The middle may be beside or behind an eye that is inside the scene.
    let depth = (bounds.centre() - eye).dot(ahead).max(0.1 * bounds.diagonal());
    if depth.is_normal() { depth } else { 1.0 }
}

/// The largest part of a window that is centred on the camera's axis, where a fitted scene is. If the axis misses the
/// window, no part is, and the window is moved there whole.
pub(super) fn centred_part(window: Window) -> Window {
    let size = window.size() - 2.0 * window.centre().abs();
    Window::around(DVec2::ZERO, if size.min_element() > 0.0 { size } else { window.size() })
}
