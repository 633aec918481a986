//! Gouraud shading: light the vertices, then interpolate the colours.
//!
//! The maps of colour, opacity and emission are read at each pixel. The others feed the lighting formula, so they are
//! read where it is evaluated: at the vertices.

use glam::Vec3;

use super::interpolate::{Fragment, uv_sets};
use super::lighting::{Terms, clamp_at_vertex, new_point};
use super::material::{color_texel, light_point, map_normal};
use super::real::Real;
use super::record::Record;
use super::texture::{Footprint, MapValues, Sampler};
use super::vector::Vector4;
use super::vertex::{Uniforms, Vertex};
use crate::scene::Slot;

/// The clamped terms of one side of a vertex.
#[cfg_attr(optimized, inline(always))]
pub fn light_vertex<R: Real>(uniforms: Uniforms, vertex: &Vertex<R>, is_front: R::Bool) -> Terms<R> {
    let (draw, zero) = (uniforms.draw, vertex.position.constant(Vec3::ZERO));
    let mut sampler = Sampler { material: &draw.material, footprints: [None; 2] };
    for (footprint, table) in sampler.footprints.iter_mut().zip(uv_sets(uniforms)) {
        if let Some(table) = table {
            let no_step = [zero.x; 2];
            *footprint = Some(Footprint { uv: zero.x.fetch_uv(table, &vertex.index), across: no_step, down: no_step });
        }
    }
    let mut normal = vertex.normal;
    if draw.map(Slot::Normal).is_some() {
        normal = map_normal(&sampler, normal, uniforms.eye_tangent(zero.x, &vertex.index), &mut None);
    }
    let tint = match draw.mesh.colors.is_empty() {
        true => zero.constant(Vec3::ONE),
        false => Vector4::from(zero.x.fetch(&draw.mesh.colors, &vertex.index)).xyz(),
    };
    let point = new_point(uniforms.frame, vertex.position, normal, is_front);
    let mut lit = light_point(uniforms, &sampler, &point, tint, 0.0, &mut None);
    if draw.map(Slot::Emission).is_some() {
        lit.emission = zero;
    }
    clamp_at_vertex(lit)
}

/// The linear colour and the alpha, from the terms at the three corners.
pub fn shade_gouraud<R: Real>(
    uniforms: Uniforms,
    fragment: &Fragment<R>,
    [a, b, c]: &[Terms<R>; 3],
    record: &mut Option<&mut Record>,
) -> Vector4<R> {
    let weights = fragment.weights(uniforms, record);
    let mixed = Terms {
        emission: weights.mix3([a.emission, b.emission, c.emission]),
        ambient: weights.mix3([a.ambient, b.ambient, c.ambient]),
        diffuse: weights.mix3([a.diffuse, b.diffuse, c.diffuse]),
        specular: weights.mix3([a.specular, b.specular, c.specular]),
    };
    apply_maps(&fragment.sampler(uniforms, weights), fragment.vertex_color(uniforms, weights), mixed, record)
}

/// The linear colour and the alpha, from the terms at the pixel.
#[cfg_attr(optimized, inline(always))]
pub fn apply_maps<R: Real>(
    maps: &impl MapValues<R>,
    vertex_color: Option<Vector4<R>>,
    mixed: Terms<R>,
    record: &mut Option<&mut Record>,
) -> Vector4<R> {
    let material = maps.material();
    let texel = color_texel(maps, mixed.ambient.x.constant(1.0), record);
    let mut lit = Terms { ambient: mixed.ambient * texel.xyz(), diffuse: mixed.diffuse * texel.xyz(), ..mixed };
    if let Some(glow) = maps.texel(Slot::Emission, record) {
        lit.emission = glow.xyz().constant(material.ke) * glow.xyz();
    }
    let mut alpha = texel.w * material.opacity;
    if let Some(color) = vertex_color {
        alpha = alpha * color.w;
    }
    lit.sum(record).extend(alpha)
}
