//! 3MF: a ZIP archive of XML files, which it calls parts. Slicers add parts of their own to make it a project.
//!
//! ```text
//! package ─┬─▶ model, properties ─┬─▶ graph ─▶ the scene's nodes
//!          └─▶ slicer ────────────┘     └─ mesh ─ paint, materials
//! ```

mod color;
mod graph;
mod materials;
mod mesh;
mod model;
mod package;
mod paint;
mod plain;
mod properties;
mod read;
mod slicer;

pub use read::read;
