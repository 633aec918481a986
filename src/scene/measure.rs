//! Measures of a mesh.
