//! The stages of `pipeline.rs` for a frame of ids: a pixel gets the id of its nearest triangle, and not a colour.

use rayon::prelude::*;

use super::pixel_query::{pieces, triangles_near};
use super::setup::{Nudge, Setup};
use super::target::Pixel;
use super::triangle::Triangle;
use crate::frame::{Frame, NO_ID, Rules};
use crate::picture::{Picture, Rgba};
use crate::scene::Pass;

/// Returns how many pixels have a triangle. Each core draws the whole frame into a band of rows.
pub fn draw_ids(frame: &Frame, picture: &mut Picture) -> usize {
    let [width, height] = frame.size;
    let rows_per_band = height.div_ceil(rayon::current_num_threads() as u32);
    picture.resize(frame.size);
    let bands = picture.pixels_mut().par_chunks_mut((rows_per_band * width) as usize).enumerate();
    bands.for_each(|(band, ids)| {
        let top = band as u32 * rows_per_band;
        let mut depths = vec![0.0; ids.len()];
        ids.fill(NO_ID);
        for (id, setup) in set_up(frame, frame.drawing_order()) {
            for pixel @ [x, y] in setup.pixels_within(top..height.min(top + rows_per_band)) {
                let index = ((y - top) * width + x) as usize;
                if let Some(depth) = depth_if_nearer(&setup, pixel, depths[index]) {
                    (depths[index], ids[index]) = (depth, id.to_le_bytes());
                }
            }
        }
    });
    picture.pixels().iter().filter(|&&id| id != NO_ID).count()
}

/// What [`draw_ids`] draws in one pixel.
pub fn id_at(frame: &Frame, pixel: Pixel) -> Rgba {
    let (mut nearest, mut nearest_id) = (0.0, NO_ID);
    for (id, setup) in set_up(frame, triangles_near(frame, &[pixel]).remove(0).into_iter()) {
        if let Some(depth) = depth_if_nearer(&setup, pixel, nearest) {
            (nearest, nearest_id) = (depth, id.to_le_bytes());
        }
    }
    nearest_id
}

/// Transforms, clips and sets up these triangles. Each piece comes with its triangle's id.
fn set_up(frame: &Frame, ids: impl Iterator<Item = u32>) -> impl Iterator<Item = (u32, Setup<'_>)> {
    let triangles = ids.filter_map(|id| Some((id, Triangle::transform(frame, id)?)));
    triangles.flat_map(|(id, triangle)| {
        pieces(&triangle, &Rules::STANDARD, Nudge::NONE).into_iter().map(move |(_, setup)| (id, setup))
    })
}

/// The triangle's depth at the pixel's centre, if it covers that, is nearer than `held`, and is not cut away there.
fn depth_if_nearer(setup: &Setup, pixel: Pixel, held: f32) -> Option<f32> {
    let [at_centre, ..] = setup.depths_in(pixel, [0; 2]);
    let depth = at_centre.filter(|&depth| depth > held)?;
    if setup.triangle.draw().pass == Pass::Opaque {
        return Some(depth);
    }
    let [.., alpha] = setup.shader().color_at(pixel.map(|side| side as f32 + 0.5), 0.0, None);
    (alpha > 0.0).then_some(depth)
}
