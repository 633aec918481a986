//! What a fitted camera must hold.

use std::cell::OnceCell;

use glam::DVec3;

use crate::error::Result;
use crate::math::Bounds;
use crate::scene::{Instance, bounds_of, greatest};

/// A scene at one or more times. Nothing is placed until it is needed, and only one time's meshes are held at once.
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

    /// The most that `need` gives for any world point at any time, or 0 if that is more.
    pub fn most(&self, need: impl Fn(DVec3) -> f64 + Sync) -> Result<f64> {
        let mut most: f64 = 0.0;
        self.at_each_time(|instances: &[Instance]| most = most.max(greatest(instances, &need)))?;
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
