//! glTF and GLB, on the files in `tests/gltf-cases` and on edits of them.

mod cases;
mod commands;
mod faults;
mod looks;
mod mutation;
mod poses;
