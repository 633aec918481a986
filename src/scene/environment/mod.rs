//! Light that comes from all round, and its filtering for every roughness.

mod filter;
mod octahedron;
mod panorama;
mod radiance_map;
mod source;
mod studio;

pub(crate) use panorama::Panorama;
pub(crate) use radiance_map::RadianceMap;
pub use source::Environment;

#[cfg(test)]
mod tests;
