//! A mesh in its place in the world, and the bounds of many.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use glam::{DMat4, DVec3, Vec3};
use rayon::prelude::*;

use super::mesh::{Mesh, Primitive};
use crate::math::Bounds;

/// Above this many vertices in all, boxes round the instances stand in for them when bounds are measured.
const MEASURED_VERTICES: usize = 32_000_000;

/// Fewer points than this are not worth handing to another thread.
const POINTS_IN_A_JOB: usize = 1 << 14;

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

/// The most that `measure` gives for any of the points of [`for_each_point`], found on all cores.
pub fn greatest(instances: &[Instance], measure: impl Fn(DVec3) -> f64 + Sync) -> f64 {
    let is_exact = is_measurable(instances);
    let in_instance = |instance: &Instance| {
        if !is_exact {
            return instance.rough_bounds().corners().map(&measure).into_iter().fold(f64::NEG_INFINITY, f64::max);
        }
        let matrix = instance.world_from_stored();
        let at = |stored: &[f32; 4]| measure(matrix.transform_point3(Vec3::from_slice(stored).as_dvec3()));
        let in_job = |positions: &[[f32; 4]]| positions.iter().map(at).fold(f64::NEG_INFINITY, f64::max);
        instance.mesh.positions.par_chunks(POINTS_IN_A_JOB).map(in_job).reduce(|| f64::NEG_INFINITY, f64::max)
    };
    instances.par_iter().map(in_instance).reduce(|| f64::NEG_INFINITY, f64::max)
}

/// The instances as they count for bounds. A mesh that has hidden objects is replaced by one that has only the
/// positions of its other objects, and so cannot be drawn.
pub fn without_hidden(instances: Vec<Instance>, hidden: &BTreeSet<String>) -> Vec<Instance> {
    if hidden.is_empty() {
        return instances;
    }
    let mut stand_ins: HashMap<*const Mesh, Arc<Mesh>> = HashMap::new();
    let with_stand_in = |instance: &Instance| {
        let mesh = stand_ins.entry(Arc::as_ptr(&instance.mesh)).or_insert_with(|| shown_points(&instance.mesh, hidden));
        (!mesh.positions.is_empty()).then(|| Instance { mesh: mesh.clone(), ..*instance })
    };
    instances.iter().filter_map(with_stand_in).collect()
}

fn shown_points(mesh: &Arc<Mesh>, hidden: &BTreeSet<String>) -> Arc<Mesh> {
    let all_kinds = [Primitive::Triangles, Primitive::Lines, Primitive::Points];
    let Some(is_shown) = mesh.shown_vertices(hidden, &all_kinds) else { return mesh.clone() };
    let model_from_stored = mesh.model_from_stored();
    let points = (0..mesh.positions.len() as u32)
        .filter(|&vertex: &u32| is_shown[vertex as usize])
        .map(|vertex: u32| model_from_stored.transform_point3(mesh.position(vertex).as_dvec3()));
    let mut stand_in = Mesh::empty(mesh.file.clone(), Bounds::of(points.clone()));
    points.for_each(|point: DVec3| _ = stand_in.push_position(point));
    Arc::new(stand_in)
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
