//! The stages, in order.

use std::cell::LazyCell;

use rayon::prelude::*;

use super::clipping::{clip, fan};
use super::setup::{Nudge, Setup};
use super::target::Target;
use super::triangle::Triangle;
use crate::frame::{Frame, Rules};
use crate::picture::Picture;
use crate::shade::to_window;

/// Draws every triangle of the frame into the target.
fn draw_triangles(frame: &Frame, rules: &Rules, target: &mut Target) {
    for id in frame.drawing_order() {
        // 1. Transform the corners from the model to eye space, and on to clip space.
        let Some(triangle) = Triangle::transform(frame, id) else { continue };

        // 2. Clip. What is left is a convex polygon, which is cut into triangles again.
        let polygon = clip(triangle.corners, &triangle.clip_planes(rules));
        for piece in fan(&polygon, 0) {
            // 3. Divide by w, and map to the window.
            let window = piece.map(|corner| to_window(corner, frame.extent()));

            // 4. Set up the edge functions and the plane of depths. A triangle with no area, or a culled one, ends here.
            let Some(setup) = Setup::new(&triangle, window, rules, Nudge::NONE) else { continue };
            let shader = LazyCell::new(|| setup.shader());

            // 5. Rasterise: find the samples of each pixel that are covered, and their depths.
            for pixel in setup.pixels_within(target.rows()) {
                let depths = setup.depths_in(pixel, [0; 2]);

                // 6. Test those depths against what is drawn already.
                if !target.is_any_nearer(pixel, depths, triangle.draw().pass) {
                    continue;
                }

                // 7. Shade, once for the pixel, at its centre.
                let color = shader.color_at(pixel.map(|side| side as f32 + 0.5), 0.0, None);

                // 8. Blend the colour into the samples that passed.
                target.merge(pixel, depths, color, triangle.draw().pass);
            }
        }
    }
}

/// Bounds the memory that samples take.
const MOST_PIXELS_PER_BAND: u32 = 1 << 21;

/// Draws premultiplied colours into `picture`, and returns how many pixels something was drawn in.
/// Each core draws the whole frame into a band of rows.
pub fn draw(frame: &Frame, rules: &Rules, picture: &mut Picture) -> usize {
    let [width, height] = frame.size;
    let rows_per_band = height.div_ceil(rayon::current_num_threads() as u32).min(MOST_PIXELS_PER_BAND / width);
    picture.resize(frame.size);
    let bands = picture.pixels_mut().par_chunks_mut((rows_per_band * width) as usize).enumerate();
    bands
        .map(|(band, pixels)| {
            let top = band as u32 * rows_per_band;
            let mut target = Target::new(frame, rules, top..height.min(top + rows_per_band));
            draw_triangles(frame, rules, &mut target);
            target.resolve(pixels)
        })
        .sum()
}
