//! Reads animations' keys.

use std::collections::HashMap;
use std::sync::Arc;

use crate::import::gltf::data::Asset;
use crate::import::gltf::data::accessors::{self, AccessorType, SCALAR, VEC3, VEC4};
use crate::import::gltf::fault::{Checked, Fault, Within, ensure, entry};
use crate::import::gltf::schema::{self, AnimationSampler, Channel, Integer};
use crate::import::text::quoted;
use crate::scene::pose::{Animation, Curve, Interpolation, Property, Track};

pub fn read(asset: &mut Asset) -> Checked<Vec<Animation>> {
    let (mut keys, mut animations) = (Numbers::default(), Vec::new());
    for (index, json) in asset.document.animations.iter().enumerate() {
        let mut tracks = Vec::new();
        for (number, channel) in json.channels.iter().enumerate() {
            let track = track(asset, &mut keys, json, channel);
            tracks.extend(track.within(format_args!("animations[{index}].channels[{number}]"))?);
        }
        animations.push(Animation { name: json.name.clone().unwrap_or_default(), tracks });
    }
    Ok(animations)
}

/// Returns `None` for what only an extension could animate, and for the weights of a node that has no morph targets.
fn track(asset: &mut Asset, keys: &mut Numbers, json: &schema::Animation, channel: &Channel) -> Checked<Option<Track>> {
    let Some(Integer(bone)) = channel.target.node else { return Ok(None) };
    let node = entry(&asset.document.nodes, "nodes", bone)?;
    let (property, kind, width) = match channel.target.path.as_str() {
        "translation" => (Property::Translation, VEC3, 3),
        "rotation" => (Property::Rotation, VEC4, 4),
        "scale" => (Property::Scale, VEC3, 3),
        "weights" => {
            let mesh = node.mesh.and_then(|Integer(mesh): Integer| asset.document.meshes.get(mesh));
            (Property::MorphWeights, SCALAR, mesh.map_or(0, schema::Mesh::morph_targets))
        }
        other => {
            asset.warn("animated path", || format!("animations of {} are left out", quoted(other.as_bytes())));
            return Ok(None);
        }
    };
    if width == 0 {
        return Ok(None);
    }
    let sampler = entry(&json.samplers, "samplers", channel.sampler.0)?;
    let curve = curve(asset, keys, sampler, kind, width).within_entry("samplers", channel.sampler.0)?;
    Ok(Some(Track { bone, property, curve }))
}

fn curve(
    asset: &mut Asset,
    keys: &mut Numbers,
    sampler: &AnimationSampler,
    kind: AccessorType,
    width: usize,
) -> Checked<Curve> {
    let interpolation = match sampler.interpolation.as_deref().unwrap_or("LINEAR") {
        "STEP" => Interpolation::Step,
        "LINEAR" => Interpolation::Linear,
        "CUBICSPLINE" => Interpolation::Cubic,
        other => return Err(Fault(format!("{} is not an interpolation", quoted(other.as_bytes())))),
    };
    let (Integer(input), Integer(output)) = (sampler.input, sampler.output);
    let times = keys.of(asset, input, SCALAR)?;
    ensure!(!times.is_empty(), "accessors[{input}]: it has no times");
    ensure!(times.is_sorted(), "accessors[{input}]: its times run backwards");
    let numbers = keys.of(asset, output, kind)?;
    let (held, needed) = (numbers.len(), times.len() * interpolation.values_per_key() * width);
    ensure!(held == needed, "accessors[{output}]: it has {held} numbers, and {} keys need {needed}", times.len());
    Ok(Curve { times, numbers, width, interpolation })
}

/// Accessors that have been read, by their index and width. Most of an animation's curves share their times.
#[derive(Default)]
struct Numbers(HashMap<(usize, usize), Arc<[f32]>>);

impl Numbers {
    fn of(&mut self, asset: &mut Asset, index: usize, kind: AccessorType) -> Checked<Arc<[f32]>> {
        let key = (index, kind.1);
        if let Some(known) = self.0.get(&key) {
            return Ok(known.clone());
        }
        let elements = accessors::open(asset, Integer(index), &[kind])?;
        let (all, budget) = (&elements.all(), &mut asset.budget);
        let numbers = match elements.width {
            1 => elements.finite::<1>(all, budget)?.into_flattened(),
            3 => elements.finite::<3>(all, budget)?.into_flattened(),
            _ => elements.finite::<4>(all, budget)?.into_flattened(),
        };
        Ok(self.0.entry(key).or_insert(numbers.into()).clone())
    }
}
