//! Shader folders of format 1, which know two maps and no metallic-roughness. They keep drawing as they did.

use bytemuck::{Pod, Zeroable};

use crate::scene::{Map, Material, MinFilter, Slot, Wrap};

/// Each file's name and text. They stand in for those that such a folder lacks, and never change.
pub const FILES: [(&str, &str); 7] = [
    ("bindings.wgsl", include_str!("../../shaders/format-1/bindings.wgsl")),
    ("lighting.wgsl", include_str!("../../shaders/format-1/lighting.wgsl")),
    ("texture.wgsl", include_str!("../../shaders/format-1/texture.wgsl")),
    ("surface.wgsl", include_str!("../../shaders/format-1/surface.wgsl")),
    ("stroke.wgsl", include_str!("../../shaders/format-1/stroke.wgsl")),
    ("section_distances.wgsl", include_str!("../../shaders/format-1/section_distances.wgsl")),
    ("section_mask.wgsl", include_str!("../../shaders/format-1/section_mask.wgsl")),
];

/// Format 1's `Material` ends with two of these, where today's has `metallic` and all that follows.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct MapUniform {
    pub scale: [f32; 2],
    pub offset: [f32; 2],
    pub is_clamped: u32,
    padding: [u32; 3],
}

pub fn maps(material: &Material) -> [MapUniform; 2] {
    let uniform = |map: &Map| MapUniform {
        scale: map.texture_from_uv.matrix2.diagonal().into(),
        offset: map.texture_from_uv.translation.into(),
        is_clamped: (map.wrap[0] == Wrap::Clamp).into(),
        padding: [0; 3],
    };
    [Slot::Color, Slot::Opacity].map(|slot| material.maps[slot].as_ref().map_or(MapUniform::zeroed(), uniform))
}

/// Whether such shaders can draw all of the material.
pub fn can_draw(material: &Material) -> bool {
    let is_known = |(slot, map): (Slot, &Map)| {
        let matrix = map.texture_from_uv.matrix2;
        let is_laid_plainly =
            matrix.x_axis.y == 0.0 && matrix.y_axis.x == 0.0 && !map.uses_second_uvs && !map.is_nearest;
        matches!(slot, Slot::Color | Slot::Opacity)
            && is_laid_plainly
            && map.min_filter == MinFilter::default()
            && map.wrap[0] == map.wrap[1]
            && map.wrap[0] != Wrap::Mirror
    };
    material.metallic_roughness.is_none() && material.alpha_cutoff() == 0.5 && material.maps.iter().all(is_known)
}
