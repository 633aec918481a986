//! glTF and GLB, on the files in `tests/gltf-cases` and on edits of them.

mod cases;
mod choices;
mod commands;
mod exports;
mod faults;
mod glass;
mod ktx2;
mod lights;
mod looks;
mod mutation;
mod poses;
mod specification;
