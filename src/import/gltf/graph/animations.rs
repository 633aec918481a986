//! Reads animations' keys.

use std::collections::HashMap;
use std::sync::Arc;

use crate::import::gltf::data::Asset;
use crate::import::gltf::data::accessors::{self, AccessorType, SCALAR, VEC3, VEC4};
use crate::import::gltf::fault::{Checked, Fault, Within, ensure, entry, sound, sound_entry};
use crate::import::gltf::schema::{self, AnimationSampler, Channel};
use crate::import::text::quoted;
use crate::scene::pose::{Animation, Curve, Interpolation, Property, Track};

/// An animation keeps its number even if all its channels are left out.
pub fn read(asset: &mut Asset) -> Vec<Animation> {
    let (mut keys, mut animations) = (Numbers::default(), Vec::new());
    for (index, json) in asset.document.animations.iter().enumerate() {
        let mut tracks = Vec::new();
        for (number, channel) in json.channels.iter().enumerate() {
            let track = sound(channel).and_then(|channel: &Channel| track(asset, &mut keys, json, channel));
            let track = track.within(format_args!("animations[{index}].channels[{number}]"));
            tracks.extend(asset.recover(track, "that channel of the animation").flatten());
        }
        animations.push(Animation { name: json.name.clone(), tracks });
    }
    animations
}

/// Returns `None` for what only an extension could animate, and for the weights of a node that has no morph targets.
fn track(asset: &mut Asset, keys: &mut Numbers, json: &schema::Animation, channel: &Channel) -> Checked<Option<Track>> {
    let Some(bone) = channel.node else { return Ok(None) };
    let node = entry(&asset.document.nodes, "nodes", bone)?;
    let (property, kind, width) = match channel.path.as_str() {
        "translation" => (Property::Translation, VEC3, 3),
        "rotation" => (Property::Rotation, VEC4, 4),
        "scale" => (Property::Scale, VEC3, 3),
        "weights" => {
            let mesh = node.mesh.and_then(|mesh: usize| asset.document.meshes.get(mesh));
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
    let sampler = sound_entry(&json.samplers, "samplers", channel.sampler)?;
    let curve = curve(asset, keys, sampler, kind, width).within_entry("samplers", channel.sampler)?;
    Ok(Some(Track { bone, property, curve }))
}

fn curve(
    asset: &mut Asset,
    keys: &mut Numbers,
    sampler: &AnimationSampler,
    kind: AccessorType,
    width: usize,
) -> Checked<Curve> {
    let interpolation = match sampler.interpolation.to_ascii_uppercase().as_str() {
        "STEP" => Interpolation::Step,
        "LINEAR" | "" => Interpolation::Linear,
        "CUBICSPLINE" => Interpolation::Cubic,
        other => return Err(Fault(format!("{} is not an interpolation", quoted(other.as_bytes())))),
    };
    let (input, output) = (sampler.input, sampler.output);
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
struct Numbers(HashMap<(usize, usize), Checked<Arc<[f32]>>>);

impl Numbers {
    fn of(&mut self, asset: &mut Asset, index: usize, kind: AccessorType) -> Checked<Arc<[f32]>> {
        self.0.entry((index, kind.1)).or_insert_with(|| numbers(asset, index, kind)).clone()
    }
}

fn numbers(asset: &mut Asset, index: usize, kind: AccessorType) -> Checked<Arc<[f32]>> {
    let elements = accessors::open(asset, index, &[kind])?;
    let (all, budget) = (&elements.all(), &mut asset.budget);
    Ok(match elements.width {
        1 => elements.finite::<1>(all, budget)?.into_flattened().into(),
        3 => elements.finite::<3>(all, budget)?.into_flattened().into(),
        _ => elements.finite::<4>(all, budget)?.into_flattened().into(),
    })
}
