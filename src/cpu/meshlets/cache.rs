//! Which draws have meshlets. Building them costs as much as several frames, so it is done only for a mesh that is
//! drawn again and again, and on a thread of its own. Frames go on meanwhile, and have the same bytes.

use std::ops::Range;
use std::sync::{Arc, OnceLock, Weak};
use std::thread::JoinHandle;

use rustc_hash::FxHashMap;

use super::build::Meshlets;
use crate::frame::{Draw, Frame, Purpose, Shape};
use crate::scene::{Mesh, Pass};

/// A single picture has up to three panes, each a frame, and must not start a build that it will never use.
pub const FRAMES_WITHOUT_MESHLETS: u64 = 3;
/// A smaller draw gains nothing from meshlets.
const LEAST_PRIMITIVES: usize = 1024;
/// The meshlets of a draw that has not been seen for this many frames are dropped.
const MOST_IDLE_FRAMES: u64 = 240;

/// It is empty until the builder's thread has filled it.
type Built = OnceLock<Arc<Meshlets>>;

#[derive(PartialEq, Eq, Hash)]
struct Key {
    mesh_address: usize,
    range: Range<u32>,
    is_surface: bool,
}

struct Entry {
    /// The weak pointer keeps the address from being used for another mesh.
    mesh: Weak<Mesh>,
    frames_drawn: u64,
    latest_frame: u64,
    /// `None` until a build has been asked for.
    meshlets: Option<Arc<Built>>,
}

#[derive(Default)]
pub struct MeshletCache {
    entries: FxHashMap<Key, Entry>,
    frame_number: u64,
    /// The meshlets of each draw of the latest frame.
    of_draws: Vec<Option<Arc<Meshlets>>>,
    builder: Option<JoinHandle<()>>,
}

impl MeshletCache {
    pub fn for_draws_of(&mut self, frame: &Frame) -> &[Option<Arc<Meshlets>>] {
        self.frame_number += 1;
        let now = self.frame_number;
        self.entries.retain(|_, entry| entry.mesh.strong_count() > 0 && now - entry.latest_frame <= MOST_IDLE_FRAMES);
        self.of_draws.clear();

        let is_builder_free = self.builder.as_ref().is_none_or(JoinHandle::is_finished);
        let mut to_build = Vec::new();
        for draw in &frame.draws {
            let Some(entry) = self.note_drawn(draw, frame.purpose) else {
                self.of_draws.push(None);
                continue;
            };
            if entry.frames_drawn > FRAMES_WITHOUT_MESHLETS && entry.meshlets.is_none() && is_builder_free {
                to_build.push((draw.clone(), Arc::downgrade(entry.meshlets.insert(Arc::default()))));
            }
            let ready = entry.meshlets.as_ref().and_then(|built| built.get().cloned());
            self.of_draws.push(ready);
        }
        if !to_build.is_empty() {
            // If the system has no thread to give, these draws simply stay without meshlets.
            self.builder = std::thread::Builder::new().name("meshlets".into()).spawn(|| build_all(to_build)).ok();
        }
        &self.of_draws
    }

    /// Returns once the meshlets that have been asked for are built.
    #[cfg(any(test, feature = "cli"))]
    pub fn wait(&mut self) {
        if let Some(Err(panic)) = self.builder.take().map(JoinHandle::join) {
            std::panic::resume_unwind(panic);
        }
    }

    /// Counts this frame for the draw, unless it is only a pass of a picture. Returns `None` for a draw that never gets meshlets.
    fn note_drawn(&mut self, draw: &Draw, purpose: Purpose) -> Option<&mut Entry> {
        // Cut-outs and blended triangles are drawn in their own order, which meshlets do not keep.
        if draw.pass != Pass::Opaque || draw.range.len() < LEAST_PRIMITIVES {
            return None;
        }
        let is_surface = matches!(draw.shape, Shape::Surface(_));
        let key = Key { mesh_address: Arc::as_ptr(&draw.mesh).addr(), range: draw.range.clone(), is_surface };
        let first_seen =
            || Entry { mesh: Arc::downgrade(&draw.mesh), frames_drawn: 0, latest_frame: 0, meshlets: None };
        let entry = self.entries.entry(key).or_insert_with(first_seen);
        entry.frames_drawn +=
            u64::from(entry.latest_frame != self.frame_number && matches!(purpose, Purpose::Picture | Purpose::Ids));
        entry.latest_frame = self.frame_number;
        Some(entry)
    }
}

/// It keeps off rayon's threads, where a frame would have to wait behind it.
fn build_all(draws: Vec<(Draw, Weak<Built>)>) {
    for (draw, built) in draws {
        // The renderer may be gone by now.
        if let Some(built) = built.upgrade() {
            built.get_or_init(|| Arc::new(Meshlets::new(&draw)));
        }
    }
}
