//! Shades sixteen fragments at once, whichever triangles they are of.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::assemble::{halves, segment_vertices, triangle_vertices};
use super::batch::Batch;
use super::cover::is_one_color;
use super::lanes::{ALL_LANES, Floats, Ints, LANES, Mask, Vector4s, each_lane, floats, ints, mask};
use super::samples::TILE_WIDTH;
use super::table::Table;
use crate::frame::{Frame, Shape, Stroke};
use crate::shade::{Fragment, Uniforms, Weights, shade_gouraud, shade_stroke, shade_surface, to_target};
use crate::view::Shading;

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
        let (mut ids, mut corners, mut fronts) = ([0; LANES], [[0; LANES]; 3], 0);
        for (lane, &key) in keys.iter().enumerate() {
            let (triangles, own_lane) = self.table.find(key);
            let is_front = triangles.fronts >> own_lane & 1;
            let to_side = if is_front == 1 { 0 } else { triangles.to_back };
            ids[lane] = triangles.ids[own_lane];
            for (corners, own) in corners.iter_mut().zip(&triangles.corners) {
                corners[lane] = own[own_lane].wrapping_add(to_side);
            }
            fronts |= is_front << lane;
        }
        let x = ((pixels & (TILE_WIDTH as i32 - 1)) + self.corner[0]).to_float::<Floats<S>>() + 0.5;
        let y = ((pixels >> TILE_WIDTH.ilog2()) + self.corner[1]).to_float::<Floats<S>>() + 0.5;

        let (mut colors, mut waiting) = (pixels, ALL_LANES);
        while waiting != 0 {
            let batch = Batch::of_first_draw(self.frame, &mut self.latest_draw, Ints::simd_from(simd, ids), waiting);
            let color = match batch.uniforms.draw.shape {
                Shape::Stroke(style) => self.shade_strokes(simd, &batch, style, [x, y]),
                Shape::Surface(_) if batch.live == ALL_LANES => {
                    shade_triangles(simd, self.table, &batch, &corners, fronts, &[x, y])
                }
                Shape::Surface(_) => {
                    // Lanes of other draws may have vertices of another kind, so they repeat one of this draw.
                    let mut own = corners.map(|all| [all[batch.live.trailing_zeros() as usize % LANES]; LANES]);
                    for lane in each_lane(batch.live) {
                        own.iter_mut().zip(&corners).for_each(|(own, all)| own[lane] = all[lane]);
                    }
                    shade_triangles(simd, self.table, &batch, &own, fronts, &[x, y])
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
        let colors = to_bytes(uniforms, shade_stroke(uniforms, &ends, along));
        if is_one_color(uniforms) {
            self.latest_color = Some((first_id, colors[0]));
        }
        colors
    }
}

#[inline(never)]
#[simd]
fn shade_triangles<S: Simd>(
    simd: S,
    table: &Table,
    &Batch { uniforms, ids, .. }: &Batch<S>,
    [a, b, c]: &[[i32; LANES]; 3],
    fronts: u32,
    &place: &[Floats<S>; 2],
) -> Ints<S> {
    let (draw, is_front): (_, Mask<S>) = (uniforms.draw, mask(simd, fronts));
    let needs_mesh = draw.is_textured || !draw.mesh.colors.is_empty();
    let vertices = if needs_mesh { &triangle_vertices(draw, ids) } else { &[[0; LANES]; 3] };
    let color = if draw.shape == Shape::Surface(Shading::Gouraud) {
        let (a, b, c) = (table.lit(simd, a), table.lit(simd, b), table.lit(simd, c));
        let fragment = Fragment { corners: [a.0, b.0, c.0], vertices, is_front, place, threshold_shift: 0.0 };
        shade_gouraud(uniforms, &fragment, &[a.1, b.1, c.1], &mut None)
    } else {
        let frame = uniforms.frame;
        let (a, b, c) =
            (table.geometry(simd, frame, a), table.geometry(simd, frame, b), table.geometry(simd, frame, c));
        let fragment = Fragment { corners: [a.0, b.0, c.0], vertices, is_front, place, threshold_shift: 0.0 };
        shade_surface(uniforms, &fragment, [a.1, b.1, c.1], [a.2, b.2, c.2], &mut None)
    };
    to_bytes(uniforms, color)
}

#[cfg_attr(optimized, inline(always))]
fn to_bytes<S: Simd>(uniforms: Uniforms, color: Vector4s<S>) -> Ints<S> {
    let [r, g, b, a] = to_target(uniforms, color, 0.0);
    r.to_int::<Ints<S>>() | g.to_int::<Ints<S>>() << 8 | b.to_int::<Ints<S>>() << 16 | a.to_int::<Ints<S>>() << 24
}
