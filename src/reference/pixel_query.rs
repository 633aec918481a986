//! Running the pipeline's stages for chosen pixels only.

use rayon::prelude::*;

use super::clipping::{clip, fan};
use super::setup::{Nudge, Setup};
use super::target::Pixel;
use super::triangle::Triangle;
use crate::frame::{Frame, Rules};
use crate::shade::{Vector, to_window};

/// For each pixel, the ids of the triangles whose bounding boxes reach it, in drawing order. The pixels are in reading order.
pub fn triangles_near(frame: &Frame, pixels: &[Pixel]) -> Vec<Vec<u32>> {
    let row_starts: Vec<usize> = (0..=frame.size[1]).map(|row| pixels.partition_point(|&[_, y]| y < row)).collect();
    let reached = |id: u32| {
        let boxed = Triangle::transform(frame, id).and_then(|triangle| bounding_box(&triangle));
        let [across, down] = boxed.unwrap_or([[0, 0]; 2]);
        row_starts[down[0] as usize..=down[1] as usize].windows(2).flat_map(move |row| {
            let first_from = |column: u32| row[0] + pixels[row[0]..row[1]].partition_point(|&[x, _]| x < column);
            (first_from(across[0])..first_from(across[1])).map(move |pixel| (pixel as u32, id))
        })
    };
    let places = (0..frame.triangle_count()).into_par_iter().with_min_len(1 << 12);
    let found: Vec<(u32, u32)> = places.flat_map_iter(|place| reached(frame.id_at(place))).collect();
    let mut near = vec![Vec::new(); pixels.len()];
    found.into_iter().for_each(|(pixel, id)| near[pixel as usize].push(id));
    near
}

/// The columns, and the rows, that the triangle may touch. Each pair is the first and the one after the last.
fn bounding_box(triangle: &Triangle) -> Option<[[u32; 2]; 2]> {
    /// Neither snapping nor any nudge moves a corner by as many pixels as this.
    const MARGIN: f32 = 0.25;
    let size = triangle.uniforms.frame.extent();
    let is_in_front = triangle.corners.iter().all(|corner| corner.w > 0.0);
    let visible = if is_in_front {
        &triangle.corners[..]
    } else {
        &clip(triangle.corners, &triangle.planes().without_sections())
    };
    let places = visible.iter().map(|&corner| to_window(corner, size)).map(|place| glam::vec2(place.x, place.y));
    let (min, max) = places.map(|place| (place, place)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
    Some([0, 1].map(|axis| [min[axis] - MARGIN, max[axis] + MARGIN + 1.0].map(|end| end.min(size[axis]) as u32)))
}

/// Stages 2 to 4 for one triangle. Each piece that clipping leaves comes with its corners in the window, and its set-up.
pub fn pieces<'a>(triangle: &Triangle<'a>, rules: &'a Rules, nudge: Nudge) -> Vec<([Vector<f32>; 3], Setup<'a>)> {
    let polygon = clip(triangle.corners, &triangle.clip_planes(rules));
    let apex = if polygon.len() > 3 { nudge.fan_apex } else { 0 };
    let windows =
        fan(&polygon, apex).map(|piece| piece.map(|corner| to_window(corner, triangle.uniforms.frame.extent())));
    windows.filter_map(|window| Some((window, Setup::new(triangle, window, rules, nudge)?))).collect()
}
