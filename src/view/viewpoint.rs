//! Turning what the user said of the camera into the whole of it.

use glam::{DMat3, DVec2, DVec3, dvec2};

use super::subject::Subject;
use crate::error::{Result, require};
use crate::math::{Axis, Camera, Projection, Window, camera_axes};

const DEFAULT_FOV: f64 = 30.0;
const THREE_QUARTER_VIEW: [f64; 2] = [32.0, 20.0];
/// How much wider the picture is than what is fitted into it.
const MARGIN: f64 = 1.12;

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

/// As much of a [`Camera`] as is wanted, in the course's terms, as a look-at or as an orbit.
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
    /// The axis that points up in the model.
    pub up: Axis,
}

impl Viewpoint {
    /// Exactly this camera, with the same up axis.
    pub fn with_camera(self, camera: Camera) -> Self {
        let Camera { vrp, vpn, vup, focal, window } = camera;
        let (vrp, vpn, vup) = (Some(vrp), Some(vpn), Some(vup));
        Self { vrp, vpn, vup, focal: Some(focal), window: Some(window), up: self.up, ..Self::default() }
    }

    /// A fitted orbit from this azimuth and elevation, with the same up axis.
    pub fn with_angles(self, [azimuth, elevation]: [f64; 2]) -> Self {
        Self { azimuth: Some(azimuth), elevation: Some(elevation), up: self.up, ..Self::default() }
    }

    /// Whether both where the camera looks and how much it takes in are left to the scene.
    #[cfg(feature = "cli")]
    pub(crate) fn is_fitted(&self) -> bool {
        self.vrp.is_none() && self.eye.is_none() && self.window.is_none() && self.focal.zip(self.fov).is_none()
    }

    pub(crate) fn check(&self) -> Result<()> {
        let fov = self.fov.unwrap_or(DEFAULT_FOV);
        require!(fov > 0.0 && fov < 180.0, "the field of view must be between 0 and 180 degrees, not {fov}");
        if let (Some(vpn), Some(vup)) = (self.vpn, self.vup) {
            camera_axes(vpn, vup)?;
        }
        Ok(())
    }

    /// The whole camera. One that `will_orbit` is fitted for every azimuth at once.
    pub(crate) fn fitted_to(
        &self,
        subject: &Subject,
        projection: Projection,
        aspect: f64,
        will_orbit: bool,
    ) -> Result<Camera> {
        let has_lens = match self.eye {
            Some(_) => true,
            None => self.window.is_some() || self.focal.is_some() && self.fov.is_some(),
        };
        let vrp = match self.vrp {
            Some(vrp) => vrp,
            None => subject.bounds()?.centre(),
        };
        let (vpn, vup) = self.direction(vrp, projection);
        let (axes, fov) = (camera_axes(vpn, vup)?, self.fov.unwrap_or(DEFAULT_FOV));
        if let (Some(eye), None) = (self.eye, self.window) {
            return Ok(Camera::look_at(eye, vrp, vup, fov, aspect));
        }
        let slope = Window::from_fov(fov, 1.0, aspect);

        let fit = Fit { subject, vrp, axes, orbit_axis: will_orbit.then(|| self.up.unit()) };
        let (focal, window) = match (self.eye.map(|eye| eye.distance(vrp)).or(self.focal), self.window) {
            (Some(focal), Some(window)) => (focal, window),
            (None, Some(window)) => (window.size().y.abs() / slope.size().y, window),
            (Some(focal), None) if has_lens => (focal, slope.scaled(focal)),
            (Some(focal), None) => (focal, slope.scaled(fit.window_scale(projection, focal, slope)?.unwrap_or(focal))),
            (None, None) => {
                let focal = fit.distance(projection, slope)?;
                (focal, slope.scaled(focal))
            }
        };
        Ok(Camera { vrp, vpn, vup, focal, window })
    }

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

/// A subject, and the direction that it is seen from.
struct Fit<'a, 'b> {
    subject: &'a Subject<'b>,
    vrp: DVec3,
    axes: DMat3,
    orbit_axis: Option<DVec3>,
}

impl Fit<'_, '_> {
    /// The most that `need` gives for any point, in camera coordinates.
    fn most(&self, need: impl Fn(DVec3) -> f64 + Sync) -> Result<f64> {
        let turns: u32 = if self.orbit_axis.is_some() { 16 } else { 1 };
        let turned = |step: u32| {
            let angle = std::f64::consts::TAU * f64::from(step) / f64::from(turns);
            (DMat3::from_axis_angle(self.orbit_axis.unwrap_or(DVec3::Y), angle) * self.axes).transpose()
        };
        let (vrp, rotations) = (self.vrp, (0..turns).map(turned).collect::<Vec<DMat3>>());
        self.subject.most(|point: DVec3| {
            rotations
                .iter()
                .map(|&camera_from_world: &DMat3| need(camera_from_world * (point - vrp)))
                .fold(0.0, f64::max)
        })
    }

    /// The focal length at which the subject fills a window of `slope` times that length.
    fn distance(&self, projection: Projection, slope: Window) -> Result<f64> {
        let reach = MARGIN / dvec2(slope.right, slope.top);
        let distance = match projection {
            Projection::Perspective => {
                self.most(|p: DVec3| ((p.truncate().abs() * reach).max_element() + p.z).max(1.5 * p.z))?
            }
            _ => self.window_scale(projection, 1.0, slope)?.unwrap_or(0.0),
        };
        // A single point, or a line seen end on, has no size to fit.
        Ok(if distance > 0.0 { distance } else { 1.0 })
    }

    /// What `slope` must be scaled by to hold the subject's image, unless the eye is in among it.
    fn window_scale(&self, projection: Projection, focal: f64, slope: Window) -> Result<Option<f64>> {
        let (film_from_camera, reach) = (projection.film_from_camera(focal), MARGIN / dvec2(slope.right, slope.top));
        let scale = self.most(|point: DVec3| {
            let image = film_from_camera * point.extend(1.0);
            if image.w > 0.05 {
                (DVec2::new(image.x, image.y).abs() * reach).max_element() / image.w
            } else {
                f64::INFINITY
            }
        })?;
        Ok(scale.is_normal().then_some(scale))
    }
}
