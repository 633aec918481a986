//! The background that the viewer chooses for a model when the user has not.

use crate::render::render;
use crate::scene::Scene;
use crate::view::{Background, Layout, Look, Overlays, Samples, View};

const LIGHT_BACKGROUND: Background = Background::Color([0xb4, 0xbc, 0xc8]);
/// A colour with no byte above this is hard to tell from the usual background.
const BRIGHTEST_DARK_BYTE: u8 = 104;
/// A model is dark if this share of its picture is.
const DARK_SHARE: f64 = 0.85;

/// The usual background, or a light one if a small picture of the model is nearly all dark.
pub fn automatic_background(scene: &Scene, view: &View) -> Background {
    let thumbnail = View {
        size: [256, 160],
        samples: Samples::Four,
        background: Background::Transparent,
        overlays: Overlays::default(),
        layout: Layout::Single,
        // The floor's shadow would count as part of the model, and the other two only cost time.
        look: Look { floor: false, shadows: false, occlusion: false, ..view.look.clone() },
        ..view.clone()
    };
    let Ok(picture) = render(scene, &thumbnail) else { return Background::default() };
    let (mut covered, mut dark) = (0.0, 0.0);
    for &[red, green, blue, alpha] in picture.pixels() {
        covered += f64::from(alpha);
        if red.max(green).max(blue) <= BRIGHTEST_DARK_BYTE {
            dark += f64::from(alpha);
        }
    }
    if dark > DARK_SHARE * covered { LIGHT_BACKGROUND } else { Background::default() }
}
