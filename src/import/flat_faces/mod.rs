//! Flat faces in the formats that CAD programs write without usable normals.

mod normals;
mod patches;

pub use normals::normals;
