//! The order in which a frame's draws and its blended triangles are drawn.

use rayon::slice::ParallelSliceMut;

use super::draw::{Draw, Shape};
use crate::error::{Error, Result};
use crate::scene::Pass;

/// The CPU pipeline keeps a triangle's id in a signed 32-bit lane.
const MOST_IDS: u32 = 1 << 30;

/// Sorts the draws by their pass, and numbers their triangles.
pub fn in_drawing_order(mut draws: Vec<Draw>) -> Result<Vec<Draw>> {
    if !draws.is_sorted_by_key(|draw| draw.pass) {
        draws.sort_by_key(|draw| draw.pass);
    }
    let mut next: u32 = 0;
    for draw in &mut draws {
        let count = draw.range.len() as u32 * if matches!(draw.shape, Shape::Stroke(_)) { 2 } else { 1 };
        let end = next.checked_add(count).filter(|&end| end <= MOST_IDS);
        let too_many =
            || Error::Invalid(format!("with its overlays the frame is over the limit of {MOST_IDS} triangles"));
        draw.ids = next..end.ok_or_else(too_many)?;
        next = draw.ids.end;
    }
    Ok(draws)
}

/// The ids of all blended triangles, sorted by the depth of their centres, the farthest first.
pub fn blending_order(draws: &[Draw]) -> Vec<u32> {
    let mut by_depth: Vec<(f32, u32)> = Vec::new();
    for draw in draws.iter().filter(|draw| draw.pass == Pass::Blended) {
        let (mesh, eye_z) = (&draw.mesh, draw.modelview.row(2));
        if matches!(draw.shape, Shape::Stroke(_)) {
            // Both halves of a stroke go by the middle of its segment, so they stay together.
            by_depth.extend(draw.ids.clone().map(|id| {
                let segment = draw.range.start + (id - draw.ids.start) / 2;
                let [a, b] = mesh.segments[segment as usize].map(|vertex| mesh.position(vertex));
                (eye_z.dot((1.5 * (a + b)).extend(3.0)), id)
            }));
            continue;
        }
        by_depth.extend(draw.range.clone().zip(draw.ids.clone()).map(|(triangle, id)| {
            let [a, b, c] = mesh.triangles[triangle as usize].map(|vertex| mesh.position(vertex));
            (eye_z.dot((a + b + c).extend(3.0)), id)
        }));
    }
    by_depth.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    by_depth.into_iter().map(|(_, id)| id).collect()
}
