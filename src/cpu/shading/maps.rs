//! Samples a material's maps for a list of fragments, each step of [`Taps`] in a loop of its own.
//!
//! The steps are to find the texels' addresses, to fetch them, and to filter them. Maps of one size, laid on in the same
//! way, share their addresses. Maps that are channels of one picture share their texels too, as glTF's occlusion,
//! roughness and metallic maps usually do.

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::interpolation::Interpolator;
use crate::cpu::simd::lanes::{Floats, MOST_GROUPS, Vector4s, floats};
use crate::frame::{Draw, Shape};
use crate::scene::{Map, Material, Pass, Slot, Texture};
use crate::shade::{Decoding, Footprint, MapValues, Record, TapTexels, Taps, Weights};
use crate::view::Shading;

/// One channel of a map, for each group of fragments.
type Channel<S> = [Floats<S>; MOST_GROUPS];

pub struct MapStage<S: Simd> {
    footprints: Vec<Footprint<Floats<S>>>,
    taps: Vec<Taps<Floats<S>>>,
    texels: Vec<TapTexels<Floats<S>>>,
    /// Red, green, blue and alpha for each slot. Only the channels that shading reads are written.
    values: Box<[[Channel<S>; 4]]>,
    /// Whether each slot has been sampled for the present fragments.
    is_sampled: [bool; Slot::COUNT],
}

/// The maps' values for one group of fragments.
pub struct SampledMaps<'a, S: Simd> {
    stage: &'a MapStage<S>,
    material: &'a Material,
    group: usize,
}

impl<S: Simd> MapValues<Floats<S>> for SampledMaps<'_, S> {
    #[cfg_attr(optimized, inline(always))]
    fn material(&self) -> &Material {
        self.material
    }

    #[cfg_attr(optimized, inline(always))]
    fn texel(&self, slot: Slot, _: &mut Option<&mut Record>) -> Option<Vector4s<S>> {
        if !self.stage.is_sampled[slot as usize] {
            return None;
        }
        let ([r, g, b, a], group) = (&self.stage.values[slot as usize], self.group % MOST_GROUPS);
        Some([r[group], g[group], b[group], a[group]].into())
    }
}

impl<S: Simd> MapStage<S> {
    pub fn new(simd: S) -> Self {
        Self {
            footprints: Vec::with_capacity(MOST_GROUPS),
            taps: Vec::with_capacity(MOST_GROUPS),
            texels: vec![Default::default(); MOST_GROUPS],
            values: vec![[[floats(simd, 1.0); _]; 4]; Slot::COUNT].into(),
            is_sampled: [false; _],
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn of_group<'a>(&'a self, material: &'a Material, group: usize) -> SampledMaps<'a, S> {
        SampledMaps { stage: self, material, group }
    }

    pub fn sample(&mut self, simd: S, interpolator: &Interpolator, weights: &[Weights<Floats<S>>]) {
        let draw = interpolator.uniforms.draw;
        self.is_sampled = [false; _];
        let mut previous: Option<&Map> = None;
        let of_extensions = if draw.material.extensions.is_some() { &Slot::OF_EXTENSIONS[..] } else { &[] };
        for &slot in Slot::CORE.iter().chain(of_extensions) {
            let Some(map) = draw.map(slot) else { continue };
            let channels = channels_read(draw, slot, map);
            if channels.is_empty() {
                continue;
            }
            let same_uvs = previous.filter(|previous| previous.uses_second_uvs == map.uses_second_uvs);
            let same_taps = same_uvs.filter(|previous| previous.lies_like(map));
            let same_texels = same_taps.filter(|previous| Arc::ptr_eq(&previous.texture, &map.texture));
            if same_uvs.is_none() {
                find_footprints(simd, interpolator, usize::from(map.uses_second_uvs), weights, &mut self.footprints);
            }
            if same_taps.is_none() {
                find_taps(simd, map, &self.footprints, &mut self.taps);
            }
            if same_texels.is_none() {
                fetch_texels(simd, &map.texture, &self.taps, &mut self.texels);
            }
            for channel in channels {
                let (decoding, values) =
                    (Decoding::of(&map.texture, channel), &mut self.values[slot as usize][channel]);
                filter(simd, &self.taps, &self.texels, channel, decoding, values);
            }
            self.is_sampled[slot as usize] = true;
            previous = Some(map);
        }
    }
}

/// The channels of a map that make a difference to the draw's fragments: 0 to 2 for its colour, and 3 for its alpha.
fn channels_read(draw: &Draw, slot: Slot, map: &Map) -> Range<usize> {
    let alpha_end = if draw.pass == Pass::Opaque { 3 } else { 4 };
    // The maps that vary the lighting are read at the vertices by Gouraud shading, and never by unlit shading.
    let is_lit_here = !matches!(draw.shape, Shape::Surface(Shading::Gouraud | Shading::Unlit));
    match slot {
        Slot::Color => 0..alpha_end,
        Slot::Opacity => 3..alpha_end,
        Slot::Emission => 0..3,
        _ if !is_lit_here => 0..0,
        Slot::Specular | Slot::SpecularColor | Slot::SheenColor => 0..3,
        Slot::Normal | Slot::ClearcoatNormal | Slot::Anisotropy => 0..3,
        _ => map.channel as usize..map.channel as usize + 1,
    }
}

#[inline(never)]
#[simd]
fn find_footprints<S: Simd>(
    simd: S,
    &interpolator: &Interpolator,
    set: usize,
    weights: &[Weights<Floats<S>>],
    footprints: &mut Vec<Footprint<Floats<S>>>,
) {
    footprints.clear();
    for (group, &weights) in weights.iter().enumerate() {
        footprints.push(interpolator.footprint(simd, group, set, weights));
    }
}

#[inline(never)]
#[simd]
fn find_taps<S: Simd>(_simd: S, map: &Map, footprints: &[Footprint<Floats<S>>], taps: &mut Vec<Taps<Floats<S>>>) {
    taps.clear();
    for footprint in footprints {
        taps.push(Taps::new(map, footprint));
    }
}

#[inline(never)]
#[simd]
fn fetch_texels<S: Simd>(_simd: S, texture: &Texture, taps: &[Taps<Floats<S>>], texels: &mut [TapTexels<Floats<S>>]) {
    for (taps, texels) in taps.iter().zip(texels) {
        taps.fetch(texture, texels);
    }
}

#[inline(never)]
#[simd]
fn filter<S: Simd>(
    _simd: S,
    taps: &[Taps<Floats<S>>],
    texels: &[TapTexels<Floats<S>>],
    channel: usize,
    decoding: Decoding,
    values: &mut Channel<S>,
) {
    for ((value, taps), texels) in values.iter_mut().zip(taps).zip(texels) {
        *value = taps.filter(texels, channel, decoding);
    }
}
