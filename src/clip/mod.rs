//! The course's five clippers.
//!
//! [`clip`] runs any of them in 2D and records its stages, which [`Clipped::to_svg`] draws. Sutherland-Hodgman,
//! Cyrus-Beck and Cohen-Sutherland also work in any number of dimensions: [`clip_to_box`] runs them in 3D, and the
//! renderer calls the first two in homogeneous clip space.
//!
//! ```
//! use pinhole::clip::{Algorithm, clip};
//!
//! let square = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]];
//! let clipped = clip(Algorithm::CyrusBeck, &[[-2.0, 1.0], [6.0, 3.0]], &square)?;
//! assert_eq!(clipped.pieces, [[[0.0, 1.5], [4.0, 2.5]]]);
//! # Ok::<(), pinhole::Error>(())
//! ```

mod algorithm;
mod cohen_sutherland;
mod cyrus_beck;
mod half_space;
mod in_box;
mod in_plane;
mod nicholl_lee_nicholl;
mod point;
mod polygon;
mod stage;
mod sutherland_hodgman;
mod svg;
mod weiler_atherton;

pub use algorithm::Algorithm;
pub use cohen_sutherland::cohen_sutherland;
pub use cyrus_beck::cyrus_beck;
pub use half_space::HalfSpace;
pub use in_box::{ClippedInBox, clip_to_box};
pub use in_plane::{Clipped, clip};
pub use point::Point;
pub(crate) use point::between;
pub(crate) use polygon::cross;
#[cfg(feature = "cli")]
pub(crate) use polygon::extent;
#[cfg(feature = "cli")]
pub(crate) use stage::{Diagram, Role, Stage, number_text};
pub use sutherland_hodgman::SutherlandHodgman;

#[cfg(test)]
mod tests;
