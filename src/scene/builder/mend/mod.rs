//! Mends what makes a surface shade unevenly or flicker: faces back to back, mixed winding and reversed normals.

mod agreement;
mod backs;
mod edges;
mod steps;
mod suspects;
mod winding;

pub use steps::mend;
