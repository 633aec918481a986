//! The fragment stage for one draw's triangles, as a row of short loops.
//!
//! From a triangle's corners to a pixel's bytes is one long chain of steps, each waiting for the last. A processor
//! overlaps the chains of different pixels only if they start close together, so each loop takes all the fragments a
//! few steps on.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::Vec3;

use super::assemble::triangle_vertices;
use super::lanes::{Floats, Group, Ints, LANES, MOST_GROUPS, Mask, Vector4s, Vectors, floats};
use super::layout::{TILE_HEIGHT, TILE_WIDTH};
use super::spans::{Field, Spans};
use super::table::{Table, is_gouraud};
use crate::frame::{Draw, Shape};
use crate::scene::{Material, Slot};
use crate::shade::*;
use crate::view::Shading;

#[derive(Clone, Copy)]
pub struct Batch<'a> {
    pub uniforms: Uniforms<'a>,
    pub tags: &'a [Group],
    pub corner: [i32; 2],
}

/// What each loop leaves for the next.
pub struct Stages<S: Simd> {
    weights: [Weights<Floats<S>>; MOST_GROUPS],
    points: [Point<Floats<S>>; MOST_GROUPS],
    light: [Reflectance<Floats<S>>; MOST_GROUPS],
    /// First the tint, and then the lit colour.
    colors: [Vector4s<S>; MOST_GROUPS],
}

/// Whether shading needs nothing of the mesh but what is in the table.
#[cfg_attr(optimized, inline(always))]
fn is_bare(draw: &Draw) -> bool {
    !draw.is_textured && draw.mesh.colors.is_empty()
}

#[cfg_attr(optimized, inline(always))]
fn clip_corners<S: Simd>(
    simd: S,
    spans: &Spans,
    group: usize,
    is_gouraud: Option<Field>,
    w_from_z: [f32; 2],
) -> [Vector4s<S>; 3] {
    let w = if let Some(field) = is_gouraud {
        spans.at_corners(simd, group, field)
    } else {
        let [a, b, c] = spans.at_corners(simd, group, (0, 2));
        [a * w_from_z[0] + w_from_z[1], b * w_from_z[0] + w_from_z[1], c * w_from_z[0] + w_from_z[1]]
    };
    let (x, y) = (spans.at_corners(simd, group, (0, 3)), spans.at_corners(simd, group, (1, 3)));
    [[x[0], y[0], w[0], w[0]].into(), [x[1], y[1], w[1], w[1]].into(), [x[2], y[2], w[2], w[2]].into()]
}

impl<S: Simd> Stages<S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(simd: S) -> Self {
        let zero: Vectors<S> = Vector::splat(floats(simd, 0.0));
        Self {
            weights: [Weights([zero.x; 3]); _],
            points: [Point { position: zero, normal: zero, to_viewer: zero }; _],
            light: [Reflectance { diffuse: zero.x, specular: zero.x }; _],
            colors: [zero.extend(zero.x); _],
        }
    }

    /// Replaces each key with its colour.
    #[cfg_attr(optimized, inline(always))]
    pub fn run(&mut self, simd: S, batch: Batch, table: &Table, spans: &mut Spans, keys: &mut [Group]) {
        let uniforms = batch.uniforms;
        let (count, is_bare) = (keys.len(), is_bare(uniforms.draw));
        if is_gouraud(uniforms) {
            let even = super::vertices::even_ambient(uniforms);
            spans.fetch(simd, keys, table, even.is_none());
            self.weigh::<true>(simd, batch, spans, if even.is_some() { (1, 1) } else { (2, 3) });
            match is_bare {
                true => self.mix_colors::<true>(simd, batch, spans, even),
                false => self.mix_colors::<false>(simd, batch, spans, even),
            }
            return self.encode(simd, uniforms, keys);
        }
        spans.fetch(simd, keys, table, false);
        self.weigh::<false>(simd, batch, spans, (0, 0));
        self.mix_geometry(simd, spans, count);
        let is_plain = has_plain_lighting(uniforms.draw);
        if !is_bare || !is_plain {
            self.detail(simd, batch, spans, is_plain);
        }
        if is_plain {
            self.normalise(simd, uniforms, spans, count);
            reflect(simd, uniforms, &self.points, &mut self.light[..count]);
            self.paint(simd, uniforms, count);
        }
        self.encode(simd, uniforms, keys);
    }

    #[inline(never)]
    #[simd]
    fn weigh<const IS_GOURAUD: bool>(
        &mut self,
        simd: S,
        Batch { uniforms, tags, corner }: Batch,
        spans: &Spans,
        field: Field,
    ) {
        let w_from_z = [uniforms.frame.clip_from_eye.z_axis.w, uniforms.frame.clip_from_eye.w_axis.w];
        let size = uniforms.frame.extent();
        for (group, (weights, tags)) in self.weights.iter_mut().zip(tags).enumerate() {
            let place = centres(simd, tags, corner);
            let Weights([_, second, last]) = Weights::at(
                &clip_corners(simd, spans, group, IS_GOURAUD.then_some((field.0 % 4, field.1 % 4)), w_from_z),
                place,
                size,
            );
            (weights.0[1], weights.0[2]) = (second, last);
        }
    }

    #[inline(never)]
    #[simd]
    fn mix_geometry(&mut self, simd: S, spans: &Spans, count: usize) {
        for (group, (point, &weights)) in self.points[..count].iter_mut().zip(&self.weights).enumerate() {
            point.position = spans.mix(simd, group, 0, weights);
            point.normal = spans.mix(simd, group, 1, weights);
        }
    }

    #[inline(never)]
    #[simd]
    fn detail(&mut self, simd: S, Batch { uniforms, tags, corner }: Batch, spans: &Spans, is_plain: bool) {
        let w_from_z = [uniforms.frame.clip_from_eye.z_axis.w, uniforms.frame.clip_from_eye.w_axis.w];
        for (group, (point, tags)) in self.points.iter_mut().zip(tags).enumerate() {
            let signed = spans.signed_ids(simd, group);
            let (ids, is_front) = (signed.max(!signed), signed.simd_gt(-1));
            let vertices =
                &if is_bare(uniforms.draw) { [[0; LANES]; 3] } else { triangle_vertices(uniforms.draw, ids) };
            let (corners, place) = (clip_corners(simd, spans, group, None, w_from_z), centres(simd, tags, corner));
            let fragment = Fragment { corners, vertices, is_front, place, threshold_shift: 0.0 };
            let detail = detail_at(uniforms, &fragment, self.weights[group], point.normal, &mut None);
            if is_plain {
                (point.normal, self.colors[group]) = (detail.normal, detail.tint);
            } else {
                let point = new_point(uniforms.frame, point.position, detail.normal, is_front);
                self.colors[group] = color_of(uniforms, &detail, &point, 0.0, &mut None).extend(detail.tint.w);
            }
        }
    }

    #[inline(never)]
    #[simd]
    fn normalise(&mut self, simd: S, uniforms: Uniforms, spans: &Spans, count: usize) {
        for (group, point) in self.points[..count].iter_mut().enumerate() {
            let new =
                new_point(uniforms.frame, point.position, point.normal, spans.signed_ids(simd, group).simd_gt(-1));
            (point.normal, point.to_viewer) = (new.normal, new.to_viewer);
        }
    }

    #[inline(never)]
    #[simd]
    fn paint(&mut self, simd: S, Uniforms { frame, draw }: Uniforms, count: usize) {
        let (paint, is_bare) = (Paint::of(frame, &draw.material), is_bare(draw));
        let white = Vector::splat(floats(simd, 1.0)).extend(floats(simd, draw.material.opacity));
        for (color, &light) in self.colors[..count].iter_mut().zip(&self.light) {
            *color = match is_bare {
                true => paint.terms(light, white.xyz()).sum(&mut None).extend(white.w),
                false => paint.terms(light, color.xyz()).sum(&mut None).extend(color.w),
            };
        }
    }

    /// All of Gouraud's fragment stage.
    #[inline(never)]
    #[simd]
    fn mix_colors<const IS_BARE: bool>(
        &mut self,
        simd: S,
        Batch { uniforms, tags, corner }: Batch,
        spans: &Spans,
        even: Option<Vec3>,
    ) {
        let opacity = floats(simd, uniforms.draw.material.opacity);
        let (zero, ks) = (floats(simd, 0.0), uniforms.draw.material.ks);
        for (group, (color, tags)) in self.colors.iter_mut().zip(tags).enumerate() {
            let weights = self.weights[group];
            let mixed = match even {
                Some(ambient) => {
                    let shines = spans.at_corners(simd, group, (1, 0));
                    let (mut diffuse, mut specular) = ([zero; 3], [zero; 3]);
                    for channel in 0..3 {
                        let [a, b, c] = spans.at_corners(simd, group, (0, channel));
                        let (ambient, ks) = (ambient[channel], ks[channel]);
                        diffuse[channel] = weights.mix([a - ambient, b - ambient, c - ambient]);
                        let one = floats(simd, 1.0);
                        specular[channel] = weights.mix([
                            (shines[0] * ks).at_most(one - a),
                            (shines[1] * ks).at_most(one - b),
                            (shines[2] * ks).at_most(one - c),
                        ]);
                    }
                    Terms {
                        ambient: weights.mix3([Vector::splat(zero).constant(ambient); 3]),
                        emission: Vector::splat(weights.mix([zero; 3])),
                        diffuse: Vector { x: diffuse[0], y: diffuse[1], z: diffuse[2] },
                        specular: Vector { x: specular[0], y: specular[1], z: specular[2] },
                    }
                }
                None => Terms {
                    ambient: spans.mix(simd, group, 2, weights),
                    emission: spans.mix(simd, group, 3, weights),
                    diffuse: spans.mix(simd, group, 0, weights),
                    specular: spans.mix(simd, group, 1, weights),
                },
            };
            if IS_BARE {
                *color = mixed.sum(&mut None).extend(opacity);
                continue;
            }
            let signed = spans.signed_ids(simd, group);
            let (ids, is_front) = (signed.max(!signed), signed.simd_gt(-1));
            let vertices = &triangle_vertices(uniforms.draw, ids);
            let (corners, place) = (
                clip_corners(simd, spans, group, Some(if even.is_some() { (1, 1) } else { (2, 3) }), [0.0; 2]),
                centres(simd, tags, corner),
            );
            let fragment = Fragment { corners, vertices, is_front, place, threshold_shift: 0.0 };
            *color = apply_maps(uniforms, &fragment, weights, mixed, &mut None);
        }
    }

    #[inline(never)]
    #[simd]
    fn encode(&self, _simd: S, uniforms: Uniforms, bytes: &mut [Group]) {
        for (color, bytes) in self.colors.iter().zip(bytes) {
            *bytes = packed(uniforms, *color);
        }
    }
}

pub fn has_plain_lighting(draw: &Draw) -> bool {
    let has_no_map = |slot: Slot| draw.material.maps[slot].is_none();
    matches!(draw.shape, Shape::Surface(Shading::Gouraud | Shading::Phong | Shading::Flat | Shading::Toon))
        && draw.material.metallic_roughness.is_none()
        && [Slot::Normal, Slot::Emission, Slot::Specular, Slot::Shininess, Slot::Occlusion].into_iter().all(has_no_map)
}

/// The centres of the tags' pixels, in the picture.
#[cfg_attr(optimized, inline(always))]
pub fn centres<S: Simd>(simd: S, tags: &Group, corner: [i32; 2]) -> [Floats<S>; 2] {
    let tags = Ints::simd_from(simd, *tags);
    let (x, y) = (tags & (TILE_WIDTH as i32 - 1), tags >> TILE_WIDTH.ilog2() & (TILE_HEIGHT as i32 - 1));
    [x.to_float::<Floats<S>>() + (corner[0] as f32 + 0.5), y.to_float::<Floats<S>>() + (corner[1] as f32 + 0.5)]
}

/// Each colour's four bytes as one number, red the lowest.
#[cfg_attr(optimized, inline(always))]
pub fn packed<S: Simd>(uniforms: Uniforms, color: Vector4s<S>) -> Group {
    let [r, g, b, a] = to_target(uniforms, color, 0.0);
    *(r.to_int::<Ints<S>>() | g.to_int::<Ints<S>>() << 8 | b.to_int::<Ints<S>>() << 16 | a.to_int::<Ints<S>>() << 24)
}

#[inline(never)]
#[simd]
pub fn reflect<S: Simd>(
    simd: S,
    Uniforms { frame, draw }: Uniforms,
    points: &[Point<Floats<S>>],
    sums: &mut [Reflectance<Floats<S>>],
) {
    let (zero, is_blinn) = (floats(simd, 0.0), frame.is_blinn);
    let shininess = (draw.material.ks != Vec3::ZERO).then_some(floats(simd, draw.material.ns.at_least(1.0)));
    sums.fill(Reflectance { diffuse: zero, specular: zero });
    for &light in &frame.lights {
        for (sum, point) in sums.iter_mut().zip(points) {
            let Reflectance { diffuse, specular } = reflect_light(&light, point, shininess, is_blinn);
            *sum = Reflectance { diffuse: sum.diffuse + diffuse, specular: sum.specular + specular };
        }
    }
    if draw.shape == Shape::Surface(Shading::Toon) {
        for light in sums {
            *light = toon(*light, 0.0, &mut None);
        }
    }
}
