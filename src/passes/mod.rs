//! The passes that come before a picture. Each is a frame, so every pipeline can draw it already.
//!
//! ```text
//! Frame's plan ─┬─ from each light, depth only ─────────────────────▶ shadow maps ──┐
//!               ├─ from the camera, depth only ─▶ horizons, blur ───▶ occlusion ────┤
//!               ├─ from above and below, depth only ─▶ blur ────────▶ floor's map ──┼─▶ the picture's Frame
//!               └─ all but the glass, in colour ─▶ mipmaps ─────────▶ backdrop ─────┘
//! ```
//!
//! The filters in between run on the CPU for every pipeline, and give the same bytes everywhere.

mod backdrop;
mod floor;
mod interleaved;
mod occlusion;
mod run;

pub(crate) use run::Passes;

#[cfg(test)]
mod tests;
