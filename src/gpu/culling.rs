//! Which draws have runs to leave out. Finding them costs several frames, so only what is drawn again and again does.
//!
//! It is for software adapters, where every triangle costs. On hardware the extra draw calls may cost more.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::resident::Resident;
use super::runs::Runs;
use crate::frame::{Draw, Frame, Shape};
use crate::scene::Mesh;

const LEAST_TRIANGLES: usize = 20_000;
/// One picture has up to three panes, and must not pay for finding the runs.
pub const DRAWS_WITHOUT_RUNS: u32 = 3;
/// On a coarser grid, such as SwiftShader's, snapping turns triangles that face well away into view.
const LEAST_SUBPIXEL_BITS: u32 = 8;

/// What is known of one range of a mesh.
#[derive(Default)]
struct Known {
    times_drawn: u32,
    runs: Option<Runs>,
}

#[derive(Default)]
pub struct Culling {
    known: Resident<Mesh, FxHashMap<Range<u32>, Known>>,
    /// Whether the next frame may have runs.
    is_due: bool,
    /// The adapter's, once they have been asked for.
    subpixel_bits: Option<u32>,
}

impl Culling {
    pub fn forget_dropped(&mut self) {
        self.known.forget_dropped();
    }

    /// Measuring the adapter takes time, so it waits until the answer is needed.
    pub fn wants_subpixel_bits(&self) -> bool {
        self.is_due && self.subpixel_bits.is_none()
    }

    pub fn set_subpixel_bits(&mut self, bits: u32) {
        self.subpixel_bits = Some(bits);
    }

    /// The stretches of the draw's range that may be seen, or `None` for all of it.
    pub fn visible(&mut self, frame: &Frame, draw: &Draw) -> Option<Vec<Range<u32>>> {
        if draw.range.len() < LEAST_TRIANGLES || !matches!(draw.shape, Shape::Surface(_)) {
            return None;
        }
        let Known { times_drawn, runs } =
            self.known.get(&draw.mesh, FxHashMap::default).entry(draw.range.clone()).or_default();
        *times_drawn = times_drawn.saturating_add(1);
        self.is_due |= *times_drawn >= DRAWS_WITHOUT_RUNS;
        let snaps_finely = self.subpixel_bits.is_some_and(|bits| bits >= LEAST_SUBPIXEL_BITS);
        let runs = (*times_drawn > DRAWS_WITHOUT_RUNS).then(|| runs.get_or_insert_with(|| Runs::new(draw)))?;
        Some(runs.visible(frame, draw, snaps_finely))
    }
}
