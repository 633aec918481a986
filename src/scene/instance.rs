//! A mesh in its place in the world, and the bounds of many.

use std::sync::Arc;

use glam::{DMat4, DVec3};

use super::mesh::Mesh;
use crate::math::Bounds;

/// Above this many vertices in all, boxes round the instances stand in for them when bounds are measured.
const MEASURED_VERTICES: usize = 32_000_000;

/// One place where a mesh is drawn.
#[derive(Clone, Debug)]
pub struct Instance {
    pub mesh: Arc<Mesh>,
    pub world_from_model: DMat4,
    /// The scene's node that holds the mesh.
    pub node: Option<usize>,
}

impl Instance {
    pub fn world_from_stored(&self) -> DMat4 {
        self.world_from_model * self.mesh.model_from_stored()
    }

    /// A box round the instance that takes no time to find, and may be loose.
    pub fn rough_bounds(&self) -> Bounds {
        self.mesh.bounds.transformed(self.world_from_model)
    }
}

/// Calls `visit` with world points whose hull holds the instances.
pub fn for_each_point(instances: &[Instance], mut visit: impl FnMut(DVec3)) {
    let is_exact = is_measurable(instances);
    for instance in instances {
        if is_exact {
            let matrix = instance.world_from_stored();
            let stored = instance.mesh.positions.iter().map(|&[x, y, z, _]| glam::vec3(x, y, z).as_dvec3());
            stored.for_each(|point| visit(matrix.transform_point3(point)));
        } else {
            instance.rough_bounds().corners().into_iter().for_each(&mut visit);
        }
    }
}

fn is_measurable(instances: &[Instance]) -> bool {
    instances.iter().map(|instance| instance.mesh.positions.len()).sum::<usize>() <= MEASURED_VERTICES
}

pub fn bounds_of(instances: &[Instance]) -> Bounds {
    let is_exact = is_measurable(instances);
    let mut bounds = Bounds::EMPTY;
    for instance in instances {
        let matrix = instance.world_from_model;
        let keeps_axes = (0..3).all(|i| matrix.row(i).truncate().cmpne(DVec3::ZERO).bitmask().count_ones() <= 1);
        if keeps_axes || !is_exact {
            bounds = bounds.union(Bounds::of(instance.mesh.bounds.corners().map(|p| matrix.transform_point3(p))));
        } else {
            for_each_point(std::slice::from_ref(instance), |p| bounds = bounds.union(Bounds { min: p, max: p }));
        }
    }
    bounds
}
