//! Fitting a camera: how far back it must stand, or how wide its window must be, to hold a scene.

use std::cell::OnceCell;

use glam::{DMat3, DVec3, Vec4Swizzles, dvec2};

use crate::error::Result;
use crate::math::{Bounds, Projection, Window};
use crate::scene::{Instance, bounds_of, greatest};

/// How much wider the picture is than what is fitted into it.
const MARGIN: f64 = 1.12;

/// What the camera must hold: a scene at one or more times. Posing a scene is slow and takes memory, so each time is
/// posed only when it is measured.
pub struct Subject<'a> {
    instances_at: &'a dyn Fn(f64) -> Result<Vec<Instance>>,
    times: &'a [f64],
    /// The instances at the first time, which is nearly always the only one.
    first: OnceCell<Vec<Instance>>,
}

impl<'a> Subject<'a> {
    pub fn new(times: &'a [f64], instances_at: &'a dyn Fn(f64) -> Result<Vec<Instance>>) -> Self {
        Self { instances_at, times, first: OnceCell::new() }
    }

    pub fn still(instances: Vec<Instance>) -> Self {
        // The one time is known already, so it is never asked for.
        Self { instances_at: &|_: f64| Ok(Vec::new()), times: &[0.0], first: instances.into() }
    }

    pub fn bounds(&self) -> Result<Bounds> {
        let mut bounds = Bounds::EMPTY;
        self.at_each_time(|instances: &[Instance]| bounds = bounds.union(bounds_of(instances)))?;
        Ok(bounds)
    }

    /// The greatest value that `measure` gives for any world point at any time, or 0 if that is more.
    fn greatest(&self, measure: impl Fn(DVec3) -> f64 + Sync) -> Result<f64> {
        let mut most: f64 = 0.0;
        self.at_each_time(|instances: &[Instance]| most = most.max(greatest(instances, &measure)))?;
        Ok(most)
    }

    fn at_each_time(&self, mut visit: impl FnMut(&[Instance])) -> Result<()> {
        let Some((&first_time, later_times)) = self.times.split_first() else { return Ok(()) };
        match self.first.get() {
            Some(known) => visit(known),
            None => {
                let placed = (self.instances_at)(first_time)?;
                visit(self.first.get_or_init(|| placed));
            }
        }
        for &time in later_times {
            visit(&(self.instances_at)(time)?);
        }
        Ok(())
    }
}

/// A subject, and the direction that it is seen from.
pub struct Fit<'a, 'b> {
    pub subject: &'a Subject<'b>,
    pub vrp: DVec3,
    /// The camera's u, v and n.
    pub axes: DMat3,
    /// If the camera will orbit round an axis, the subject must fit from every side.
    pub orbit_axis: Option<DVec3>,
}

impl Fit<'_, '_> {
    /// The greatest value that `measure` gives for any point, in camera coordinates.
    fn greatest(&self, measure: impl Fn(DVec3) -> f64 + Sync) -> Result<f64> {
        let turns: u32 = if self.orbit_axis.is_some() { 16 } else { 1 };
        let turned = |step: u32| {
            let angle = std::f64::consts::TAU * f64::from(step) / f64::from(turns);
            (DMat3::from_axis_angle(self.orbit_axis.unwrap_or(DVec3::Y), angle) * self.axes).transpose()
        };
        let (vrp, rotations) = (self.vrp, (0..turns).map(turned).collect::<Vec<DMat3>>());
        self.subject.greatest(|point: DVec3| {
            rotations
                .iter()
                .map(|&camera_from_world: &DMat3| measure(camera_from_world * (point - vrp)))
                .fold(0.0, f64::max)
        })
    }

    /// The focal length at which the subject fills the picture. `unit_window` is the window at a focal length of 1.
    pub fn distance(&self, projection: Projection, unit_window: Window) -> Result<f64> {
        let per_half_side = MARGIN / dvec2(unit_window.right, unit_window.top);
        let distance = match projection {
            Projection::Perspective => {
                self.greatest(|p: DVec3| ((p.truncate().abs() * per_half_side).max_element() + p.z).max(1.5 * p.z))?
            }
            _ => self.window_scale(projection, 1.0, unit_window)?.unwrap_or(0.0),
        };
        // A single point, or a line seen end on, has no size to fit.
        Ok(if distance > 0.0 { distance } else { 1.0 })
    }

    /// What `unit_window` must be scaled by to hold the subject's image, or `None` if the eye is inside the subject.
    pub fn window_scale(&self, projection: Projection, focal: f64, unit_window: Window) -> Result<Option<f64>> {
        let (film_from_camera, per_half_side) =
            (projection.film_from_camera(focal), MARGIN / dvec2(unit_window.right, unit_window.top));
        let scale = self.greatest(|point: DVec3| {
            let image = film_from_camera * point.extend(1.0);
            if image.w > 0.05 { (image.xy().abs() * per_half_side).max_element() / image.w } else { f64::INFINITY }
        })?;
        Ok(scale.is_normal().then_some(scale))
    }
}
