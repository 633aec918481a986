//! Reads the occlusion image, which may be smaller than the picture.

use crate::frame::OcclusionImage;
use crate::scene::Pass;
use crate::shade::functions::clamp;
use crate::shade::real::{Real, apart};
use crate::shade::record::{Record, note};
use crate::shade::vector::Vector;
use crate::shade::vertex::Uniforms;

/// A texel counts for half if its depth differs from the point's by the width of this many texels.
const SAME_SURFACE: f32 = 3.0;
/// The weight of being quite open, for a surface that the image may have looked through.
const UNSEEN_WEIGHT: f32 = 0.1;

/// The share of the ambient light that reaches a point in eye space. It is 1 if the view has no occlusion.
pub fn openness<R: Real>(
    Uniforms { frame, draw }: Uniforms,
    position: &Vector<R>,
    record: &mut Option<&mut Record>,
) -> R {
    apart!(position.x, {
        let Some(image) = &frame.look.images.occlusion else { return position.x.constant(1.0) };
        let unseen = if draw.pass == Pass::Blended || draw.is_glass() { UNSEEN_WEIGHT } else { 0.0 };
        let open = filtered(image, *position, unseen);
        note(record, "occlusion", [open]);
        open
    })
}

/// Of the four texels round the point, those of another surface count for little. Otherwise outlines would have halos.
#[cfg_attr(optimized, inline(always))]
fn filtered<R: Real>(image: &OcclusionImage, position: Vector<R>, unseen: f32) -> R {
    let (place, [width, height]) = (position.transformed_point(&image.image_from_eye), image.size);
    let per_w = place.w.constant(1.0) / place.w;
    let (x, y) = (clamp(place.x * per_w - 0.5, width as f32 - 1.0), clamp(place.y * per_w - 0.5, height as f32 - 1.0));
    let (left, top) = (clamp(x.floor(), width as f32 - 2.0), clamp(y.floor(), height as f32 - 2.0));
    let (across, down, per_tolerance) = (x - left, y - top, per_w / (SAME_SURFACE * image.texel_size));

    let (mut sum, mut weights) = (x.constant(unseen), x.constant(unseen));
    for (row, row_share) in [(top, -down + 1.0), (top + 1.0, down)] {
        let [left_open, left_z, right_open, right_z] =
            R::fetch_four(image.texels.as_flattened(), (row * width as f32 + left) * 2.0);
        for (open, z, share) in [(left_open, left_z, -across + 1.0), (right_open, right_z, across)] {
            let gap = clamp(((z - position.z) * per_tolerance).abs(), 10.0);
            let weight = share * row_share / (gap * gap + 1.0);
            (sum, weights) = (sum + open * weight, weights + weight);
        }
    }
    sum / weights
}
