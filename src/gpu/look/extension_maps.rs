//! The textures of a material's extensions. There are twelve slots, but OpenGL leaves room for only three more textures,
//! so slots are not tied to bindings: each draw binds the pictures that it has.

use std::fmt::Write;
use std::sync::Arc;

use crate::frame::Draw;
use crate::gpu::device::Gpu;
use crate::scene::{Map, Slot};

pub const SLOTS: usize = Slot::OF_EXTENSIONS.len();
/// The bindings of the group that come before them: two uniforms, and four images.
pub const FIRST_BINDING: usize = 6;
const IMAGES: usize = 4;

/// How many of them the adapter has room for.
pub fn most_textures(gpu: &Gpu) -> usize {
    (gpu.limits.max_sampled_textures_per_shader_stage as usize).saturating_sub(Slot::CORE.len() + IMAGES).min(SLOTS)
}

/// The WGSL that binds so many textures, and samples them.
pub fn declarations(count: usize) -> String {
    let (mut bindings, mut body) = (String::new(), String::new());
    for index in 0..count {
        let (binding, name) = (FIRST_BINDING + index, format!("extension_texture_{index}"));
        let sample = format!("extension_texels[{index}] = sample_map({name}, extensions.maps[{index}], footprint);");
        _ = writeln!(bindings, "@group(3) @binding({binding}) var {name}: texture_2d<f32>;");
        _ = writeln!(body, "    if EXTENSION_MAP_COUNT > {index} {{ {sample} }}");
    }
    format!("{bindings}fn sample_extension_maps(footprint: Footprint) {{\n{body}}}\n")
}

pub struct ExtensionMaps<'a> {
    /// No two of these read the same picture in the same way.
    pub distinct: Vec<&'a Map>,
    /// For each slot, which of those it reads and which channel. A slot with no map has [`SLOTS`].
    pub slots: [[u32; 2]; SLOTS],
}

impl<'a> ExtensionMaps<'a> {
    pub fn of(draw: &'a Draw) -> Self {
        let mut distinct: Vec<&Map> = Vec::new();
        let slots = Slot::OF_EXTENSIONS.map(|slot| {
            let Some(map) = draw.map(slot).filter(|_| draw.material.extensions.is_some()) else {
                return [SLOTS as u32, 0];
            };
            let known =
                distinct.iter().position(|other| Arc::ptr_eq(&other.texture, &map.texture) && other.lies_like(map));
            distinct.extend(known.is_none().then_some(map));
            [known.unwrap_or(distinct.len() - 1) as u32, map.channel as u32]
        });
        Self { distinct, slots }
    }
}
