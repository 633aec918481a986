//! Measures the rules by which an adapter rasterises.

mod experiments;

#[cfg(test)]
pub use experiments::WITH_CLIP_DISTANCES;
pub use experiments::measure;
