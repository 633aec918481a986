//! Which draws have meshlets. Making them costs as much as several frames, so only what is drawn again and again does.

use std::ops::Range;
use std::sync::{Arc, Weak};

use rustc_hash::FxHashMap;

use super::build::Meshlets;
use crate::frame::{Draw, Frame, Shape};
use crate::scene::{Mesh, Pass};

/// One picture has up to three panes, and must not pay.
pub const FRAMES_WITHOUT_MESHLETS: u64 = 3;
const LEAST_PRIMITIVES: usize = 1024;
/// What has not been drawn for this many frames is forgotten.
const MOST_IDLE_FRAMES: u64 = 240;

#[derive(PartialEq, Eq, Hash)]
struct Key {
    mesh_address: usize,
    range: Range<u32>,
    is_surface: bool,
}

struct Entry {
    /// It keeps the address from being used for another mesh.
    mesh: Weak<Mesh>,
    frames_drawn: u64,
    latest_frame: u64,
    meshlets: Option<Arc<Meshlets>>,
}

#[derive(Default)]
pub struct MeshletCache {
    entries: FxHashMap<Key, Entry>,
    frame_number: u64,
    /// For each draw of the latest frame.
    of_draws: Vec<Option<Arc<Meshlets>>>,
}

impl MeshletCache {
    pub fn for_draws_of(&mut self, frame: &Frame) -> &[Option<Arc<Meshlets>>] {
        self.frame_number += 1;
        let now = self.frame_number;
        self.entries.retain(|_, entry| entry.mesh.strong_count() > 0 && now - entry.latest_frame <= MOST_IDLE_FRAMES);
        self.of_draws.clear();
        for draw in &frame.draws {
            let meshlets = self.for_draw(draw);
            self.of_draws.push(meshlets);
        }
        &self.of_draws
    }

    fn for_draw(&mut self, draw: &Draw) -> Option<Arc<Meshlets>> {
        // Cut-outs and blended triangles are drawn in their own order, which meshlets do not keep.
        if draw.pass != Pass::Opaque || draw.range.len() < LEAST_PRIMITIVES {
            return None;
        }
        let is_surface = matches!(draw.shape, Shape::Surface(_));
        let key = Key { mesh_address: Arc::as_ptr(&draw.mesh).addr(), range: draw.range.clone(), is_surface };
        let first_seen =
            || Entry { mesh: Arc::downgrade(&draw.mesh), frames_drawn: 0, latest_frame: 0, meshlets: None };
        let entry = self.entries.entry(key).or_insert_with(first_seen);
        entry.frames_drawn += u64::from(entry.latest_frame != self.frame_number);
        entry.latest_frame = self.frame_number;
        if entry.frames_drawn > FRAMES_WITHOUT_MESHLETS {
            entry.meshlets.get_or_insert_with(|| Arc::new(Meshlets::new(draw)));
        }
        entry.meshlets.clone()
    }
}
