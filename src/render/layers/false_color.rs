//! A layer as a picture, for the viewer.

use super::data::{Layer, Layers};
use crate::error::Result;
use crate::picture::{Picture, Rgba};

impl Layers {
    /// Depth runs from white at the nearest pixel to dark grey at the farthest. A normal's x, y and z are red, green
    /// and blue. Each face or object has a colour of its own. A layer that was not drawn is an error.
    pub(crate) fn in_false_color(&self, layer: Layer, background: Rgba) -> Result<Picture> {
        let pixels: Vec<Option<[u8; 3]>> = match layer {
            Layer::Depth => greys(self.depth.as_deref().unwrap_or_default()),
            Layer::Normal => self.normal.iter().flatten().map(|&normal| color_of_normal(normal)).collect(),
            Layer::Face => self.face.iter().flatten().map(|&face| color_of_number(face)).collect(),
            Layer::Object => self.object.iter().flatten().map(|&object| color_of_number(object)).collect(),
        };
        let opaque = |color: Option<[u8; 3]>| color.map_or(background, |[r, g, b]| [r, g, b, 255]);
        Picture::from_pixels(self.size, pixels.into_iter().map(opaque).collect::<Vec<Rgba>>())
    }
}

fn greys(depths: &[f32]) -> Vec<Option<[u8; 3]>> {
    let seen = depths.iter().copied().filter(|&depth| depth != 0.0);
    let (nearest, farthest) = (seen.clone().fold(f32::INFINITY, f32::min), seen.fold(f32::NEG_INFINITY, f32::max));
    // A wall that faces the camera must not have its rounding errors stretched over all the greys.
    let span = (farthest - nearest).max(1e-4 * farthest.abs());
    let grey = |depth: f32| [(255.0 - 225.0 * (depth - nearest) / span).round() as u8; 3];
    depths.iter().map(|&depth| (depth != 0.0).then(|| grey(depth))).collect()
}

fn color_of_normal(normal: [f32; 3]) -> Option<[u8; 3]> {
    (normal != [0.0; 3]).then(|| normal.map(|coordinate| (128.0 + 127.5 * coordinate) as u8))
}

/// Each channel steps round by another irrational share of its range, so numbers that are close get unlike colours.
fn color_of_number(number: i32) -> Option<[u8; 3]> {
    let channel = |step: f64| (70.0 + 185.0 * (f64::from(number + 1) * step).fract()) as u8;
    (number >= 0).then(|| [0.819_172_513_4, 0.671_043_606_7, 0.274_850_239].map(channel))
}
