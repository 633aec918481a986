//! Where a view puts a scene, and the camera that it comes to.

use std::collections::BTreeSet;

use super::settings::View;
use super::subject::Subject;
use crate::error::Result;
use crate::math::{Bounds, Camera};
use crate::scene::{Instance, Moment, Scene, bounds_of, without_hidden};

impl Scene {
    /// The box round the whole scene in world coordinates, under the view's transform and time.
    pub fn bounds(&self, view: &View) -> Result<Bounds> {
        Ok(bounds_of(&view.instances(self, &BTreeSet::new())?))
    }
}

impl View {
    /// The scene's meshes in their places. Nodes named in `hidden` are passed over.
    pub(crate) fn instances(&self, scene: &Scene, hidden: &BTreeSet<String>) -> Result<Vec<Instance>> {
        self.instances_at(self.time, scene, hidden)
    }

    fn instances_at(&self, time: f64, scene: &Scene, hidden: &BTreeSet<String>) -> Result<Vec<Instance>> {
        let world_from_root = self.transform.matrix(time)?;
        scene.instances(Moment { world_from_root, time, play: self.play.as_deref() }, hidden)
    }

    /// The camera that this view comes to for a scene, before any dolly. It is fitted to what is not hidden.
    pub fn camera(&self, scene: &Scene) -> Result<Camera> {
        self.camera_for_times(scene, false, &[self.time])
    }

    /// A camera that keeps the scene in view while it orbits, or while time runs.
    #[cfg(feature = "cli")]
    pub(crate) fn steady_camera(&self, scene: &Scene, will_orbit: bool, time_runs: bool) -> Result<Camera> {
        let times = if time_runs { self.times_to_fit(scene) } else { vec![self.time] };
        self.camera_for_times(scene, will_orbit, &times)
    }

    /// Enough times to stand for all of them. A file's animation can change course far more often than a range.
    #[cfg(feature = "cli")]
    pub(crate) fn times_to_fit(&self, scene: &Scene) -> Vec<f64> {
        if !self.is_animated(scene) {
            return vec![self.time];
        }
        let steps: u32 = if self.play.is_some() { 32 } else { 8 };
        (0..=steps).map(|step: u32| f64::from(step) / f64::from(steps)).collect()
    }

    /// A camera that holds the scene at each of these times, and from every azimuth if it `will_orbit`.
    pub(crate) fn camera_for_times(&self, scene: &Scene, will_orbit: bool, times: &[f64]) -> Result<Camera> {
        self.check()?;
        let shown_at = |time: f64| {
            let shown = without_hidden(self.instances_at(time, scene, &self.hidden)?, &self.hidden);
            // With everything hidden, the camera waits where the whole scene would be.
            if shown.is_empty() { self.instances_at(time, scene, &BTreeSet::new()) } else { Ok(shown) }
        };
        self.viewpoint.fitted_to(&Subject::new(times, &shown_at), self.projection, self.aspect(), will_orbit)
    }
}
