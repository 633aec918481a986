//! Skins and blend shapes, in the terms of [`crate::scene::pose`].
//!
//! A blend shape is a morph target. They come in channels, each with one weight. A channel may have several shapes,
//! each wholly there at a weight of its own, so that an eyelid can follow an arc.

use std::sync::Arc;

use super::convert::{matrix, vector};
use crate::scene::Built;
use crate::scene::pose::{Deformable, Influence, Influences, Joint, Morph, Morphed};

pub fn channels(mesh: &ufbx::Mesh) -> impl Iterator<Item = &ufbx::BlendChannel> {
    mesh.blend_deformers.into_iter().flat_map(|deformer: &ufbx::BlendDeformer| &deformer.channels)
}

/// The weight of each of a channel's shapes, when the channel has this weight.
pub fn shape_weights(channel: &ufbx::BlendChannel, weight: f64) -> Vec<f64> {
    // The stops are the weights at which one shape is whole. At 0 it is the plain mesh, which needs no weight.
    let shapes = channel.keyframes.iter().enumerate().map(|(shape, key)| (key.target_weight, Some(shape)));
    let mut stops: Vec<(f64, Option<usize>)> = [(0.0, None)].into_iter().chain(shapes).collect();
    stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut weights = vec![0.0; channel.keyframes.len()];
    let around = stops.array_windows().find(|[_, upper]| weight <= upper.0).or(stops.last_chunk());
    if let Some(&[(low, lower), (high, upper)]) = around.filter(|[lower, upper]| lower.0 < upper.0) {
        let fraction = (weight - low) / (high - low);
        lower.into_iter().for_each(|shape: usize| weights[shape] = 1.0 - fraction);
        upper.into_iter().for_each(|shape: usize| weights[shape] = fraction);
    }
    weights
}

pub fn weights_at_rest(mesh: &ufbx::Mesh) -> Vec<f64> {
    channels(mesh).flat_map(|channel: &ufbx::BlendChannel| shape_weights(channel, channel.weight)).collect()
}

pub fn skin(mesh: &ufbx::Mesh) -> Option<&ufbx::SkinDeformer> {
    mesh.skin_deformers.into_iter().next().filter(|skin: &&ufbx::SkinDeformer| !skin.clusters.is_empty())
}

/// FBX calls a joint, with the vertices that it pulls, a cluster.
pub fn joints(skin: &ufbx::SkinDeformer) -> Arc<[Joint]> {
    let joint = |cluster: &ufbx::SkinCluster| Joint {
        bone: cluster.bone_node.as_ref().map_or(0, |node| node.element.typed_id as usize),
        bone_from_mesh: matrix(&cluster.geometry_to_bone),
    };
    skin.clusters.into_iter().map(joint).collect()
}

pub fn shapes(mesh: &ufbx::Mesh) -> impl Iterator<Item = &ufbx::BlendShape> {
    channels(mesh).flat_map(|channel: &ufbx::BlendChannel| &channel.keyframes).map(|key| &*key.shape)
}

pub fn deformable(mesh: &ufbx::Mesh, built: Built) -> Deformable {
    let count = mesh.vertices.len();
    let mut morphs = Vec::new();
    for (target, shape) in shapes(mesh).enumerate() {
        morphs.push(morph(shape, target, Morphed::Position, &shape.position_offsets, count));
        morphs.push(morph(shape, target, Morphed::Normal, &shape.normal_offsets, count));
    }
    let influences = skin(mesh).map(|skin: &ufbx::SkinDeformer| influences(skin, count)).unwrap_or_default();
    Deformable::new(built, vec![false; count], influences, morphs)
}

fn morph(shape: &ufbx::BlendShape, target: usize, attribute: Morphed, offsets: &[ufbx::Vec3], count: usize) -> Morph {
    let offset = |(place, (&vertex, offset)): (usize, (&u32, &ufbx::Vec3))| {
        let offset = (vector(offset) * shape.offset_weights.get(place).copied().unwrap_or(1.0)).as_vec3();
        let is_usable = (vertex as usize) < count && offset.is_finite() && offset != glam::Vec3::ZERO;
        is_usable.then(|| (vertex, offset.extend(0.0).into()))
    };
    Morph {
        target,
        attribute,
        offsets: shape.offset_vertices.iter().zip(offsets).enumerate().filter_map(offset).collect(),
    }
}

fn influences(skin: &ufbx::SkinDeformer, count: usize) -> Influences {
    let (mut influences, mut of_vertex) = (Influences::default(), Vec::new());
    for vertex in 0..count {
        let weights = skin.vertices.get(vertex).and_then(|vertex: &ufbx::SkinVertex| {
            skin.weights.get(vertex.weight_begin as usize..)?.get(..vertex.num_weights as usize)
        });
        let influence = |pull: &ufbx::SkinWeight| Influence { joint: pull.cluster_index, weight: pull.weight as f32 };
        of_vertex.clear();
        of_vertex.extend(weights.unwrap_or_default().iter().map(influence));
        of_vertex.retain(|influence: &Influence| influence.weight > 0.0 && influence.weight.is_finite());
        influences.push(&of_vertex);
    }
    influences
}
