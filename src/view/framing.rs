//! Where a view puts a scene, and the camera that it comes to.

use std::collections::BTreeSet;

use super::settings::View;
use crate::error::Result;
use crate::math::{Bounds, Camera};
use crate::scene::{Instance, Moment, Scene, bounds_of};

impl Scene {
    /// The box round the scene in world coordinates, under the view's transform and time.
    pub fn bounds(&self, view: &View) -> Result<Bounds> {
        Ok(bounds_of(&view.instances(self, &BTreeSet::new())?))
    }
}

impl View {
    /// The scene's meshes in their places. Nodes named in `hidden` are passed over.
    pub(crate) fn instances(&self, scene: &Scene, hidden: &BTreeSet<String>) -> Result<Vec<Instance>> {
        scene.instances(
            Moment { world_from_root: self.transform.matrix(self.time)?, time: self.time, play: self.play.as_deref() },
            hidden,
        )
    }

    /// The camera that this view comes to for a scene, before any dolly.
    pub fn camera(&self, scene: &Scene) -> Result<Camera> {
        self.check()?;
        self.viewpoint.resolve(self.projection, self.aspect(), false, || self.instances(scene, &BTreeSet::new()))
    }

    /// A camera that keeps the scene in view while it orbits, or while time runs.
    #[cfg(feature = "cli")]
    pub(crate) fn steady_camera(&self, scene: &Scene, will_orbit: bool, time_runs: bool) -> Result<Camera> {
        self.check()?;
        if !(time_runs && self.is_animated(scene)) {
            let now = || self.instances(scene, &BTreeSet::new());
            return self.viewpoint.resolve(self.projection, self.aspect(), will_orbit, now);
        }
        self.viewpoint.resolve(self.projection, self.aspect(), will_orbit, || {
            let at = |step: u8| Self { time: f64::from(step) / 8.0, ..self.clone() }.instances(scene, &BTreeSet::new());
            Ok((0..=8).map(at).collect::<Result<Vec<_>>>()?.concat())
        })
    }
}
