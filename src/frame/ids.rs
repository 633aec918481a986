//! The frame that the layers are made from. It shows, for each pixel's centre, which triangle is nearest there.

use std::sync::Arc;

use super::data::Frame;
use super::purpose::Purpose;
use crate::error::Result;
use crate::picture::Rgba;
use crate::scene::{Alpha, Material, Pass};
use crate::view::{Samples, Shading, Shot, View};

/// The pixel where no triangle is. Any other pixel is a triangle's id, with its lowest byte in red.
pub const NO_ID: Rgba = [255; 4];
/// A see-through surface is in the layers where it is at least this opaque.
const LEAST_OPACITY: f32 = 0.5;

impl Frame {
    /// A frame of the model alone, in which a pipeline draws triangles' ids in place of colours.
    pub fn of_ids(shot: &Shot, view: &View) -> Result<Self> {
        // The view keeps only what decides which surface is seen, and how its normal lies.
        let plain = View {
            size: view.size,
            section_planes: view.section_planes.clone(),
            hidden: view.hidden.clone(),
            cull: view.cull,
            material: view.material,
            texture_filter: view.texture_filter,
            normal_matrix: view.normal_matrix,
            shading: Shading::Unlit,
            samples: Samples::One,
            ..View::default()
        };
        let mut frame = Self::new(&Shot { overlays: Vec::new(), ..shot.clone() }, &plain)?;
        // Ids cannot be blended, so what is see-through becomes a cut-out.
        for draw in frame.draws.iter_mut().filter(|draw| draw.pass == Pass::Blended) {
            draw.material =
                Arc::new(Material { alpha: Alpha::CutOff(LEAST_OPACITY), ..Material::clone(&draw.material) });
            draw.pass = Pass::CutOut;
        }
        frame.blended.clear();
        (frame.purpose, frame.background) = (Purpose::Ids, NO_ID);
        Ok(frame)
    }
}
