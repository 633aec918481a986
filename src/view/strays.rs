//! Finding the objects that lie so far from the rest that a camera fitted to them all shows almost nothing.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::DVec3;

use super::settings::View;
use crate::error::Result;
use crate::math::Bounds;
use crate::scene::{Instance, Mesh, Scene};

/// The whole scene must be this many times as wide as its main part, and as any one stray.
const LEAST_SPREAD: f64 = 5.0;

/// One object of one instance.
struct Object<'a> {
    /// The node's name and the object's; either may be empty.
    names: [&'a str; 2],
    bounds: Bounds,
    /// How much it counts towards being the main part. This is about the total length of its edges, which is small
    /// both for a tiny dense mesh and for a large plain rectangle.
    weight: f64,
}

/// For each object of a mesh, its stored bounds and how many primitives it has. The last entry is for the primitives that
/// belong to no object.
struct ObjectSizes(Vec<(Bounds, usize)>);

/// The names to hide so that the camera closes in on the main part of the scene; none if nothing strays.
pub fn strays(scene: &Scene, view: &View) -> Result<Vec<String>> {
    let instances = view.instances(scene, &view.hidden)?;
    let mut objects = objects_shown(scene, &instances, &view.hidden);
    let Some(count) = sort_main_part_first(&mut objects) else { return Ok(Vec::new()) };
    let (main_part, strays) = objects.split_at(count);

    let needed: BTreeSet<&str> =
        main_part.iter().flat_map(|object: &Object| object.names).flat_map(Mesh::names_of).collect();
    let own_name = |stray: &Object| {
        let is_own = |name: &&str| !name.is_empty() && !needed.contains(name);
        stray.names.into_iter().find(is_own).map(String::from)
    };
    // Unless every stray can be hidden, hiding would not bring the camera any closer.
    let names: Option<BTreeSet<String>> = strays.iter().map(own_name).collect();
    Ok(names.into_iter().flatten().collect())
}

fn objects_shown<'a>(scene: &'a Scene, instances: &'a [Instance], hidden: &BTreeSet<String>) -> Vec<Object<'a>> {
    let mut objects = Vec::new();
    for Instance { mesh, world_from_model, node } in instances {
        let node_name = node.map_or("", |node: usize| &scene.nodes[node].name);
        let is_hidden = mesh.hidden_objects(hidden);
        for (object, &(bounds, primitives)) in object_sizes(mesh).0.iter().enumerate() {
            if primitives > 0 && is_hidden.get(object) != Some(&true) {
                let bounds = bounds.transformed(*world_from_model * mesh.model_from_stored());
                let names = [node_name, mesh.objects.get(object).map_or("", String::as_str)];
                // A single point has no size, but still counts for something.
                let weight = bounds.diagonal().max(f64::MIN_POSITIVE) * (primitives as f64).sqrt();
                objects.push(Object { names, bounds, weight });
            }
        }
    }
    objects
}

fn object_sizes(mesh: &Mesh) -> Arc<ObjectSizes> {
    mesh.derived.get(|| {
        let mut sizes = vec![(Bounds::EMPTY, 0); mesh.objects.len() + 1];
        for part in &mesh.parts {
            let mut runs = part.objects.iter().peekable();
            let mut object = mesh.objects.len();
            for index in part.range.clone() {
                while let Some(&(_, next)) = runs.next_if(|&&(start, _): &&(u32, u32)| start <= index) {
                    object = next as usize;
                }
                let corners = mesh.corners(part.primitive, index..index + 1).iter();
                let (bounds, primitives) = &mut sizes[object];
                *bounds = bounds.union(Bounds::of(corners.map(|&vertex: &u32| mesh.position(vertex).as_dvec3())));
                *primitives += 1;
            }
        }
        ObjectSizes(sizes)
    })
}

/// Returns how many objects make the main part: they hold half the weight or more, and a wide gap separates them from
/// the others. Returns `None` if there is no such gap.
fn sort_main_part_first(objects: &mut [Object]) -> Option<usize> {
    let half_weight = objects.iter().map(|object: &Object| object.weight).sum::<f64>() / 2.0;
    let whole = objects.iter().map(|object: &Object| object.bounds).reduce(Bounds::union)?;
    let widest_allowed = whole.diagonal() / LEAST_SPREAD;
    // A ground or a backdrop fills the picture, however far it reaches.
    if objects.iter().any(|object: &Object| object.bounds.diagonal() >= widest_allowed) {
        return None;
    }
    let middle = DVec3::from([0, 1, 2].map(|axis: usize| weighted_median(objects, axis, half_weight)));
    let distance = |object: &Object| middle.distance(middle.clamp(object.bounds.min, object.bounds.max));
    objects.sort_by(|a: &Object, b: &Object| distance(a).total_cmp(&distance(b)));

    let (mut main_bounds, mut weight) = (Bounds::EMPTY, 0.0);
    let mut count = None;
    for (index, pair) in objects.windows(2).enumerate() {
        main_bounds = main_bounds.union(pair[0].bounds);
        weight += pair[0].weight;
        if main_bounds.diagonal() > widest_allowed {
            break;
        }
        // A later gap replaces an earlier one, since it leaves fewer strays.
        if weight >= half_weight && distance(&pair[1]) > 2.0 * main_bounds.diagonal() {
            count = Some(index + 1);
        }
    }
    count
}

/// The coordinate that has half of the weight on each side.
fn weighted_median(objects: &mut [Object], axis: usize, half_weight: f64) -> f64 {
    let place = |object: &Object| object.bounds.centre()[axis];
    objects.sort_by(|a: &Object, b: &Object| place(a).total_cmp(&place(b)));
    let mut passed = 0.0;
    let reaches_half = |object: &&Object| {
        passed += object.weight;
        passed >= half_weight
    };
    objects.iter().find(reaches_half).map_or(0.0, place)
}
