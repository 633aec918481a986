//! Shades sixteen fragments at once, whichever triangles they are of.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, mask32x8};
use fearless_simd_macros::simd;
use glam::Vec3;

use super::assemble::{halves, segment_vertices, triangle_vertices};
use super::batch::Batch;
use super::cover::is_one_color;
use super::lanes::{ALL_LANES, Floats, HALF, HalfFloats, Ints, LANES, bits, floats, half_of, ints, mask};
use super::samples::TILE_WIDTH;
use super::table::{Table, Triangles, is_gouraud};
use crate::frame::{Draw, Frame, Shape, Stroke};
use crate::shade::{Fragment, Uniforms, Weights, shade_gouraud, shade_stroke, shade_surface, to_target};

pub struct Shader<'a> {
    frame: &'a Frame,
    table: &'a Table,
    /// The tile's, in pixels.
    corner: [i32; 2],
    latest_draw: usize,
    /// The first id of the latest draw that has only one colour, and that colour.
    latest_color: Option<(u32, i32)>,
}

impl<'a> Shader<'a> {
    pub fn new(frame: &'a Frame, table: &'a Table, corner: [i32; 2]) -> Self {
        Self { frame, table, corner, latest_draw: 0, latest_color: None }
    }

    /// The colours of the triangles with these keys at the centres of these pixels of the tile. A colour is its four
    /// premultiplied bytes, red the lowest.
    #[inline(never)]
    #[simd]
    pub fn shade<S: Simd>(&mut self, simd: S, keys: &[i32; LANES], pixels: Ints<S>) -> Ints<S> {
        let Triangles { ids, corners, is_front } = self.table.triangles(simd, keys);
        let x = ((pixels & (TILE_WIDTH as i32 - 1)) + self.corner[0]).to_float::<Floats<S>>() + 0.5;
        let y = ((pixels >> TILE_WIDTH.ilog2()) + self.corner[1]).to_float::<Floats<S>>() + 0.5;

        let (mut colors, mut waiting) = (pixels, ALL_LANES);
        while waiting != 0 {
            let batch = Batch::of_first_draw(self.frame, &mut self.latest_draw, ids, waiting);
            let color = match batch.uniforms.draw.shape {
                Shape::Stroke(style) => self.shade_strokes(simd, &batch, style, [x, y]),
                Shape::Surface(_) => {
                    // Lanes of other draws may have vertices of another kind, so they repeat one of this draw.
                    let (mut own, first) =
                        ([*corners[0], *corners[1], *corners[2]], batch.live.trailing_zeros() as usize % LANES);
                    if batch.live != ALL_LANES {
                        for (own, all) in own.iter_mut().zip(corners) {
                            *own = *mask(simd, batch.live).select(all, ints(simd, all[first]));
                        }
                    }
                    let inputs = Inputs { corners: own, fronts: bits(is_front), place: [*x, *y] };
                    match is_bare(batch.uniforms.draw) {
                        true => shade_bare(simd, self.table, batch.uniforms, &inputs).simd_into(simd),
                        false => shade_any(simd, self.table, &batch, &inputs).simd_into(simd),
                    }
                }
            };
            colors = mask(simd, batch.live).select(color, colors);
            waiting &= !batch.live;
        }
        colors
    }

    #[cfg_attr(optimized, inline(always))]
    fn shade_strokes<S: Simd>(&mut self, simd: S, batch: &Batch<S>, style: Stroke, place: [Floats<S>; 2]) -> Ints<S> {
        let (uniforms, first_id) = (batch.uniforms, batch.uniforms.draw.ids.start);
        if let Some((_, color)) = self.latest_color.filter(|latest| latest.0 == first_id) {
            return ints(simd, color);
        }
        let ends = segment_vertices(uniforms.draw, batch.ids);
        let mut along = floats(simd, 0.0);
        if ends[0] != ends[1] && !is_one_color(uniforms) {
            let halves = halves(simd, uniforms, batch.ids, style);
            along = Weights::at(&halves.corners, place, self.frame.extent()).mix(halves.shares);
        }
        let [r, g, b, a] = to_target(uniforms, shade_stroke(uniforms, &ends, along), 0.0);
        let colors = r.to_int::<Ints<S>>()
            | g.to_int::<Ints<S>>() << 8
            | b.to_int::<Ints<S>>() << 16
            | a.to_int::<Ints<S>>() << 24;
        if is_one_color(uniforms) {
            self.latest_color = Some((first_id, colors[0]));
        }
        colors
    }
}

/// Sixteen fragments of one draw's triangles.
struct Inputs {
    /// Into the table's vertices.
    corners: [[i32; LANES]; 3],
    fronts: u32,
    place: [[f32; LANES]; 2],
}

/// Whether shading needs nothing of the mesh but what is in the table.
#[cfg_attr(optimized, inline(always))]
fn is_bare(draw: &Draw) -> bool {
    !draw.is_textured && draw.mesh.colors.is_empty()
}

/// A copy of the fragment stage from which the compiler, knowing what is asserted here, drops the maps and colours.
#[inline(never)]
#[simd]
fn shade_bare<S: Simd>(simd: S, table: &Table, uniforms: Uniforms, inputs: &Inputs) -> [i32; LANES] {
    let mut colors = [[0; HALF]; 2];
    for (half, colors) in colors.iter_mut().enumerate() {
        assert!(is_bare(uniforms.draw));
        *colors = shade_half(simd, table, uniforms, inputs, half, &[[0; HALF]; 3]);
    }
    bytemuck::cast(colors)
}

#[inline(never)]
#[simd]
fn shade_any<S: Simd>(simd: S, table: &Table, batch: &Batch<S>, inputs: &Inputs) -> [i32; LANES] {
    let ([a, b, c], mut colors) = (&triangle_vertices(batch.uniforms.draw, batch.ids), [[0; HALF]; 2]);
    for (half, colors) in colors.iter_mut().enumerate() {
        let vertices = [half_of(a, half), half_of(b, half), half_of(c, half)];
        *colors = shade_half(simd, table, batch.uniforms, inputs, half, &vertices);
    }
    bytemuck::cast(colors)
}

/// `vertices` are the mesh's.
#[cfg_attr(optimized, inline(always))]
fn shade_half<S: Simd>(
    simd: S,
    table: &Table,
    uniforms: Uniforms,
    inputs: &Inputs,
    half: usize,
    vertices: &[[i32; HALF]; 3],
) -> [i32; HALF] {
    let ([a, b, c], [x, y]) = (&inputs.corners, &inputs.place);
    let [a, b, c] = [half_of(a, half), half_of(b, half), half_of(c, half)];
    let place: [HalfFloats<S>; 2] = [half_of(x, half).simd_into(simd), half_of(y, half).simd_into(simd)];
    let is_front = mask32x8::from_bitmask(simd, (inputs.fronts >> (half * HALF) & 0xff).into());
    let color = if is_gouraud(uniforms) {
        let emits = uniforms.draw.material.ke != Vec3::ZERO;
        let (a, b, c) = (table.lit(simd, emits, a), table.lit(simd, emits, b), table.lit(simd, emits, c));
        let fragment = Fragment { corners: [a.0, b.0, c.0], vertices, is_front, place, threshold_shift: 0.0 };
        shade_gouraud(uniforms, &fragment, &[a.1, b.1, c.1], &mut None)
    } else {
        let frame = uniforms.frame;
        let (a, b, c) =
            (table.geometry(simd, frame, a), table.geometry(simd, frame, b), table.geometry(simd, frame, c));
        let fragment = Fragment { corners: [a.0, b.0, c.0], vertices, is_front, place, threshold_shift: 0.0 };
        shade_surface(uniforms, &fragment, [a.1, b.1, c.1], [a.2, b.2, c.2], &mut None)
    };
    let [r, g, b, a] = to_target(uniforms, color, 0.0);
    *(r.to_int::<i32x8<S>>()
        | g.to_int::<i32x8<S>>() << 8
        | b.to_int::<i32x8<S>>() << 16
        | a.to_int::<i32x8<S>>() << 24)
}
