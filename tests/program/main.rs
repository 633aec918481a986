//! The `pinhole` program, run as its users run it. One binary, because linking each takes long.

mod batch;
mod commands;
mod compare;
mod course;
mod desktop;
mod environments;
mod fbx;
mod gltf;
mod goldens;
mod layers;
mod meshes;
mod outputs;
mod project;
mod released;
mod scenes;
mod support;
mod threemf;
mod twins;
mod window;
