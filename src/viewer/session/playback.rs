//! The clock that runs a view's time.

use std::time::Instant;

use crate::scene::{Play, Scene};
use crate::view::View;

/// Seconds for time to run from 0 to 1 along ranges, which have no duration of their own.
const RANGE_SECONDS: f64 = 2.5;

#[derive(Clone, Copy)]
pub struct Playback {
    started_at: Instant,
    first_time: f64,
}

impl Playback {
    pub fn start(view: &View, now: Instant) -> Self {
        Self { started_at: now, first_time: view.time.clamp(0.0, 1.0) }
    }

    /// A file's animation starts over at its end, and ranges run there and back.
    pub fn time(self, scene: &Scene, view: &View, now: Instant) -> f64 {
        let seconds = now.saturating_duration_since(self.started_at).as_secs_f64();
        match view.play.as_deref().and_then(|wanted| scene.play(wanted).ok()).map(Play::duration) {
            Some(duration) if duration > 0.0 => (self.first_time + seconds / duration).fract(),
            // A triangle wave: up from 0 to 1, and down again.
            _ => 1.0 - (1.0 - (self.first_time + seconds / RANGE_SECONDS) % 2.0).abs(),
        }
    }
}
