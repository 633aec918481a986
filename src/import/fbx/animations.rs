//! Animations, which FBX calls stacks or takes. ufbx bakes their layers of curves, on Euler angles and pivots, into
//! plain keys with straight lines between them.

use std::collections::HashMap;
use std::ops::Range;

use glam::DVec4;
use ufbx::{BakedAnim, BakedVec3};

use super::convert::{quaternion, vector};
use super::deformers::{channels, shape_weights, shapes};
use super::parse::{Parsed, allocator, cause};
use crate::scene::pose::{Animation, Curve, Interpolation, Property, Track};

/// A curve is sampled twice in each of the file's frames, but no more often than this between two keys.
const MOST_SAMPLES_BETWEEN_KEYS: usize = 256;

/// Times and values. A value has up to four numbers.
type Keys = Vec<(f64, DVec4)>;

pub struct Animations<'a> {
    parsed: &'a Parsed,
    /// How many more bytes the keys of all the animations may take.
    room: usize,
}

impl<'a> Animations<'a> {
    pub fn new(parsed: &'a Parsed) -> Self {
        Self { parsed, room: parsed.memory_limit }
    }

    /// The error says why the stack cannot be played.
    pub fn read(&mut self, stack: &ufbx::AnimStack) -> Result<Animation, String> {
        self.spend(0)?;
        let scene = &*self.parsed.scene;
        let options = ufbx::BakeOpts {
            temp_allocator: allocator(self.room),
            result_allocator: allocator(self.room),
            resample_rate: 2.0 * scene.settings.frames_per_second.clamp(24.0, 60.0),
            max_keyframe_segments: MOST_SAMPLES_BETWEEN_KEYS,
            key_reduction_enabled: true,
            ..Default::default()
        };
        let baked = ufbx::bake_anim(scene, &stack.anim, options).map_err(|error: ufbx::Error| {
            // The rest would each take as long to fail.
            self.room = 0;
            cause(&error, self.parsed.memory_limit)
        })?;
        let played = played_times(&baked);
        let mut tracks = Vec::new();
        for node in &baked.nodes {
            let vectors =
                |keys: &[BakedVec3]| keys.iter().map(|key| (key.time, vector(&key.value).extend(0.0))).collect();
            let rotations = node.rotation_keys.iter().map(|key| (key.time, quaternion(&key.value))).collect();
            let properties: [(Property, usize, Keys); 3] = [
                (Property::Translation, 3, vectors(&node.translation_keys)),
                (Property::Rotation, 4, rotations),
                (Property::Scale, 3, vectors(&node.scale_keys)),
            ];
            for (property, width, keys) in properties {
                self.spend(keys.len() * (1 + width))?;
                let times: Vec<f64> = keys.iter().map(|key| key.0).collect();
                let numbers = keys.iter().flat_map(|key| key.1.to_array().into_iter().take(width));
                let curve = curve(&times, numbers, property, &played);
                tracks.extend(curve.map(|curve: Curve| Track { bone: node.typed_id as usize, property, curve }));
            }
        }
        self.add_morph_tracks(&baked, &played, &mut tracks)?;
        Ok(Animation { name: stack.element.name.to_string(), tracks })
    }

    /// FBX animates each channel by itself, and a track has all of a mesh's weights. So it has a key wherever any does.
    fn add_morph_tracks(
        &mut self,
        baked: &BakedAnim,
        played: &Range<f64>,
        tracks: &mut Vec<Track>,
    ) -> Result<(), String> {
        let mut percents: HashMap<u32, &[BakedVec3]> = HashMap::new();
        for element in &baked.elements {
            let percent = element.props.iter().find(|prop| prop.name == "DeformPercent" && !prop.keys.is_empty());
            percents.extend(percent.map(|prop: &ufbx::BakedProp| (element.element_id, &*prop.keys)));
        }
        let keys_of = |channel: &ufbx::BlendChannel| percents.get(&channel.element.element_id).copied();
        for mesh in &self.parsed.scene.meshes {
            let mut times = Vec::new();
            for channel in channels(mesh) {
                let keys = keys_of(channel).unwrap_or_default();
                self.spend(keys.len() * channel.keyframes.len().max(1))?;
                times.extend(keys.iter().map(|key: &BakedVec3| key.time).chain(times_of_whole_shapes(channel, keys)));
            }
            times.sort_by(f64::total_cmp);
            times.dedup();
            self.spend(times.len().saturating_mul(1 + shapes(mesh).count()))?;
            let weights_at = |&time: &f64| {
                channels(mesh).flat_map(move |channel: &ufbx::BlendChannel| {
                    let animated = keys_of(channel).map(|keys| ufbx::evaluate_baked_vec3(keys, time).x / 100.0);
                    shape_weights(channel, animated.unwrap_or(channel.weight))
                })
            };
            let property = Property::MorphWeights;
            if let Some(curve) = curve(&times, times.iter().flat_map(weights_at), property, played) {
                let track =
                    |node: &ufbx::Node| Track { bone: node.element.typed_id as usize, property, curve: curve.clone() };
                tracks.extend(mesh.element.instances.into_iter().map(track));
            }
        }
        Ok(())
    }

    fn spend(&mut self, numbers: usize) -> Result<(), String> {
        self.room = self.room.saturating_sub(numbers.saturating_mul(size_of::<f32>()));
        let limit = self.parsed.memory_limit >> 20;
        if self.room == 0 { Err(format!("the keys are over the limit of {limit} MiB for this file")) } else { Ok(()) }
    }
}

/// From the stack's start to its end or its last key. Some programs leave the stack's own times empty.
fn played_times(baked: &BakedAnim) -> Range<f64> {
    let of_stack = baked.playback_time_begin..baked.playback_time_end.min(baked.key_time_max);
    if of_stack.is_empty() { baked.key_time_min..baked.key_time_max } else { of_stack }
}

/// The times between keys at which a channel passes from one of its shapes to the next.
fn times_of_whole_shapes(channel: &ufbx::BlendChannel, keys: &[BakedVec3]) -> impl Iterator<Item = f64> {
    keys.array_windows().flat_map(|[from, to]: &[BakedVec3; 2]| {
        channel.keyframes.iter().filter_map(move |shape: &ufbx::BlendKeyframe| {
            let fraction = (100.0 * shape.target_weight - from.value.x) / (to.value.x - from.value.x);
            (0.0 < fraction && fraction < 1.0).then_some(from.time + fraction * (to.time - from.time))
        })
    })
}

/// A curve whose time 0 is the start of `played`, and which has no key after its end. `None` if the keys are unusable.
fn curve(times: &[f64], numbers: impl Iterator<Item = f64>, property: Property, played: &Range<f64>) -> Option<Curve> {
    let mut times: Vec<f32> = times.iter().map(|time: &f64| (time - played.start) as f32).collect();
    let mut numbers: Vec<f32> = numbers.map(|number: f64| number as f32).collect();
    if numbers.is_empty() || !times.is_sorted() || !times.iter().chain(&numbers).all(|number: &f32| number.is_finite())
    {
        return None;
    }
    let (width, interpolation) = (numbers.len() / times.len(), Interpolation::Linear);
    let whole = Curve { times: times[..].into(), numbers: numbers[..].into(), width, interpolation };
    let duration = (played.end - played.start).max(0.0);
    if whole.end() <= duration {
        return Some(whole);
    }
    let last = match property {
        Property::Rotation => whole.rotation_at(duration).to_array().into(),
        _ => whole.numbers_at(duration),
    };
    times.retain(|&time: &f32| time < duration as f32);
    numbers.truncate(times.len() * width);
    times.push(duration as f32);
    numbers.extend(last.into_iter().map(|number: f64| number as f32));
    Some(Curve { times: times.into(), numbers: numbers.into(), ..whole })
}
