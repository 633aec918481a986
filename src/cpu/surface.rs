//! The fragment stage: interpolate, texture, light and encode. The twin of `surface.wgsl`.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::{Vec3, Vec4};

use super::batch::Batch;
use super::lanes::{Floats, Ints, LANES, Mask, Rows, Vec3s, Vec4s, clamp, floats, ints};
use super::lighting::{Point, Terms, clamp_at_vertex, encode_srgb, reflect_lights, terms, toon};
use super::texture::{Footprint, sample_map};
use super::vertex::{eye_normal, eye_position, fetch, triangles, vertex_colors};
use super::{Pipeline, stroke};
use crate::frame::{Draw, Shape};
use crate::scene::Pass;
use crate::view::Shading;

/// Sixteen places on triangles of one draw.
pub struct Fragments<'a, S: Simd> {
    pub batch: Batch<'a, S>,
    pub is_clockwise: Mask<S>,
    /// In window coordinates.
    pub x: Floats<S>,
    pub y: Floats<S>,
    /// Moves toon's and cut-outs' thresholds; 0 when drawing.
    pub threshold_shift: Floats<S>,
}

/// The values on the way to the first lane's colour, for `trace`.
#[derive(Default)]
pub struct Record {
    pub weights: Vec3,
    pub position: Vec3,
    pub normal: Vec3,
    pub texture: Option<([f32; 2], Vec4)>,
    /// Emission, ambient, diffuse and specular.
    pub terms: Option<[Vec3; 4]>,
    pub lights: Vec<[f32; 2]>,
    /// Under Gouraud shading.
    pub corner_colors: Vec<Vec3>,
    pub linear: Vec3,
    pub alpha: f32,
}

/// Perspective-correct barycentric coordinates.
#[derive(Clone, Copy)]
struct Weights<S: Simd>([Floats<S>; 3]);

impl<S: Simd> Weights<S> {
    /// In clip space the point sought has x = X·w and y = Y·w, for the pixel's normalised X and Y. That is linear in
    /// the weights, so they are cross products. It needs no divide by w, so it holds for clipped triangles as well.
    #[inline(always)]
    fn at(simd: S, [a, b, c]: &[Vec4s<S>; 3], x: Floats<S>, y: Floats<S>, size: [f32; 2]) -> Self {
        let (x, y) = (x * (2.0 / size[0]) - 1.0, y * (-2.0 / size[1]) + 1.0);
        let [ax, bx, cx] = [a.x - x * a.w, b.x - x * b.w, c.x - x * c.w];
        let [ay, by, cy] = [a.y - y * a.w, b.y - y * b.w, c.y - y * c.w];
        let areas = [bx * cy - cx * by, cx * ay - ax * cy, ax * by - bx * ay];
        let sum = areas[0] + areas[1] + areas[2];
        let (has_area, per_sum, third) = (sum.abs().simd_gt(1e-37), sum.recip(), floats(simd, 1.0 / 3.0));
        let [second, last] = [has_area.select(areas[1] * per_sum, third), has_area.select(areas[2] * per_sum, third)];
        Self([-second - last + 1.0, second, last])
    }

    /// Written with differences, so that three equal values give that very value, however far outside the point is.
    #[inline(always)]
    fn mix(self, [a, b, c]: [Floats<S>; 3]) -> Floats<S> {
        a + (b - a) * self.0[1] + (c - a) * self.0[2]
    }

    #[inline(always)]
    fn mix3(self, [a, b, c]: [Vec3s<S>; 3]) -> Vec3s<S> {
        a + (b - a) * self.0[1] + (c - a) * self.0[2]
    }
}

/// The premultiplied bytes of each fragment; all zero where a cut-out is cut away.
#[simd]
pub fn shade<S: Simd>(
    simd: S,
    pipeline: &Pipeline,
    fragments: &Fragments<S>,
    mut record: Option<&mut Record>,
) -> Ints<S> {
    let draw = fragments.batch.draw;
    let (color, alpha, weights) = match draw.shape {
        Shape::Surface(shading) => shade_surface(simd, pipeline, fragments, shading, record.as_deref_mut()),
        Shape::Stroke(style) => {
            let halves = stroke::expand(simd, pipeline, &fragments.batch, style);
            let weights = Weights::at(simd, &halves.corners, fragments.x, fragments.y, pipeline.size);
            let along = weights.mix(halves.along);
            let of_ends = Weights([-along + 1.0, along, floats(simd, 0.0)]);
            (stroke::color(simd, &fragments.batch, along), floats(simd, 1.0), of_ends)
        }
    };
    if let Some(record) = record {
        (record.linear, record.alpha) = (color.lane(0), alpha[0]);
        record.weights = Vec3::new(weights.0[0][0], weights.0[1][0], weights.0[2][0]);
    }
    // Normals are data, not light, so they are not encoded.
    let is_encoded = pipeline.frame.is_srgb && draw.shape != Shape::Surface(Shading::Normals);
    let opacity = match draw.pass {
        Pass::Opaque => floats(simd, 1.0),
        Pass::CutOut => (alpha + fragments.threshold_shift).simd_ge(0.5).select(floats(simd, 1.0), floats(simd, 0.0)),
        Pass::Blended => clamp(alpha, 1.0),
    };
    let mut bytes = ints(simd, 0);
    for (channel, shift) in [(color.x, 0), (color.y, 8), (color.z, 16)] {
        let encoded = if is_encoded { encode_srgb(clamp(channel, 1.0)) } else { clamp(channel, 1.0) };
        bytes |= (encoded * opacity * 255.0 + 0.5).to_int::<Ints<S>>() << shift;
    }
    bytes | (opacity * 255.0 + 0.5).to_int::<Ints<S>>() << 24
}

/// The linear colour and the alpha.
#[inline(always)]
fn shade_surface<S: Simd>(
    simd: S,
    pipeline: &Pipeline,
    fragments: &Fragments<S>,
    shading: Shading,
    mut record: Option<&mut Record>,
) -> (Vec3s<S>, Floats<S>, Weights<S>) {
    let (frame, draw, material) = (pipeline.frame, fragments.batch.draw, &*fragments.batch.draw.material);
    let (offsets, mut rows) = (fragments.batch.offsets(), [[Rows::default(); 2]; 3]);
    fetch(triangles(draw), &offsets, [&draw.mesh.positions, &draw.mesh.normals], &mut rows);
    let [a, b, c] = &rows;
    let positions = [eye_position(simd, draw, &a[0]), eye_position(simd, draw, &b[0]), eye_position(simd, draw, &c[0])];
    let normals = [eye_normal(simd, draw, &a[1]), eye_normal(simd, draw, &b[1]), eye_normal(simd, draw, &c[1])];
    let colors = vertex_colors(simd, draw, triangles(draw), &offsets);
    let projection = &pipeline.clip_from_eye;
    let [a, b, c] = positions;
    let corners = [a.transformed_point(projection), b.transformed_point(projection), c.transformed_point(projection)];

    let weights = Weights::at(simd, &corners, fragments.x, fragments.y, pipeline.size);
    let mut texel = Vec4s::splat(simd, Vec4::ONE);
    if material.is_textured() {
        let footprint = footprint(simd, pipeline, fragments, &corners, weights);
        texel = sample_maps(simd, draw, &footprint);
        if let Some(record) = &mut record {
            record.texture = Some(([footprint.uv[0][0], footprint.uv[1][0]], texel.lane(0)));
        }
    }
    let is_front = if draw.is_mirrored { fragments.is_clockwise } else { !fragments.is_clockwise };
    let point = Point::new(simd, frame, weights.mix3(positions), weights.mix3(normals), is_front);
    let (tint, alpha) = (texel.xyz() * weights.mix3(colors), texel.w * material.opacity);
    if let Some(record) = &mut record {
        (record.position, record.normal) = (point.position.lane(0), point.normal.lane(0));
    }

    let lit = match shading {
        Shading::Unlit => return (tint * Vec3s::splat(simd, material.kd), alpha, weights),
        Shading::Normals => {
            let half = Vec3s::splat(simd, Vec3::splat(0.5));
            return (point.normal.transformed(&frame.world_from_eye()) * half + half, alpha, weights);
        }
        Shading::Gouraud => {
            let corners = Corners { positions, normals, colors, is_front };
            gouraud(simd, pipeline, draw, &corners, weights, texel.xyz(), record.as_deref_mut())
        }
        Shading::Phong | Shading::Flat | Shading::Toon => {
            let smooth =
                reflect_lights(simd, frame, material, &point, record.as_deref_mut().map(|record| &mut record.lights));
            let light = if shading == Shading::Toon { toon(simd, smooth, fragments.threshold_shift) } else { smooth };
            terms(simd, frame, material, light, tint)
        }
    };
    if let Some(record) = record {
        record.terms = Some([lit.emission.lane(0), lit.ambient.lane(0), lit.diffuse.lane(0), lit.specular.lane(0)]);
    }
    (lit.emission + lit.ambient + lit.diffuse + lit.specular, alpha, weights)
}

struct Corners<S: Simd> {
    positions: [Vec3s<S>; 3],
    normals: [Vec3s<S>; 3],
    colors: [Vec3s<S>; 3],
    is_front: Mask<S>,
}

/// Lights the three vertices, and interpolates the results. The texture multiplies them only then.
#[simd]
fn gouraud<S: Simd>(
    simd: S,
    pipeline: &Pipeline,
    draw: &Draw,
    corners: &Corners<S>,
    weights: Weights<S>,
    texel: Vec3s<S>,
    mut record: Option<&mut Record>,
) -> Terms<S> {
    let (frame, zero) = (pipeline.frame, Vec3s::splat(simd, Vec3::ZERO));
    let mut lit = [Terms { emission: zero, ambient: zero, diffuse: zero, specular: zero }; 3];
    for (corner, lit) in lit.iter_mut().enumerate() {
        let point = Point::new(simd, frame, corners.positions[corner], corners.normals[corner], corners.is_front);
        let light = reflect_lights(simd, frame, &draw.material, &point, None);
        *lit = clamp_at_vertex(simd, terms(simd, frame, &draw.material, light, corners.colors[corner]));
        if let Some(record) = &mut record {
            record.corner_colors.push((lit.emission + lit.ambient + lit.diffuse + lit.specular).lane(0));
        }
    }
    let [a, b, c] = lit;
    Terms {
        emission: weights.mix3([a.emission, b.emission, c.emission]),
        ambient: weights.mix3([a.ambient, b.ambient, c.ambient]) * texel,
        diffuse: weights.mix3([a.diffuse, b.diffuse, c.diffuse]) * texel,
        specular: weights.mix3([a.specular, b.specular, c.specular]),
    }
}

/// A GPU shades pixels in 2×2 blocks and takes differences within them, so the same neighbours are used here.
#[inline(always)]
fn footprint<S: Simd>(
    simd: S,
    pipeline: &Pipeline,
    Fragments { batch, x, y, .. }: &Fragments<S>,

    corners: &[Vec4s<S>; 3],
    weights: Weights<S>,
) -> Footprint<S> {
    let (mut us, mut vs) = ([floats(simd, 0.0); 3], [floats(simd, 0.0); 3]);
    for lane in 0..LANES {
        for (corner, vertex) in triangles(batch.draw)[batch.offsets()[lane] as usize].into_iter().enumerate() {
            [us[corner][lane], vs[corner][lane]] = batch.draw.mesh.uvs[vertex as usize];
        }
    }
    let uv = [weights.mix(us), weights.mix(vs)];
    let beside = Weights::at(simd, corners, other_in_block(*x), *y, pipeline.size);
    let under = Weights::at(simd, corners, *x, other_in_block(*y), pipeline.size);
    Footprint {
        uv,
        across: [beside.mix(us) - uv[0], beside.mix(vs) - uv[1]],
        down: [under.mix(us) - uv[0], under.mix(vs) - uv[1]],
    }
}

#[inline(always)]
fn other_in_block<S: Simd>(coordinate: Floats<S>) -> Floats<S> {
    (coordinate.to_int::<Ints<S>>() & 1).simd_eq(0).select(coordinate + 1.0, coordinate - 1.0)
}

#[inline(always)]
fn sample_maps<S: Simd>(simd: S, draw: &Draw, footprint: &Footprint<S>) -> Vec4s<S> {
    let mut texel = Vec4s::splat(simd, Vec4::ONE);
    if let Some(map) = &draw.material.maps[crate::scene::Slot::Color] {
        texel = sample_map(simd, map, footprint);
    }
    if let Some(map) = &draw.material.maps[crate::scene::Slot::Opacity] {
        texel.w = sample_map(simd, map, footprint).w;
    }
    texel
}
