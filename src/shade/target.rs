//! From a linear colour to the bytes of the picture. Those are premultiplied: red, green and blue are times alpha.

use super::functions::{clamp, polynomial};
use super::real::Real;
use super::vector::Vector4;
use super::vertex::Uniforms;
use crate::frame::{Blending, Shape};
use crate::picture::Rgba;
use crate::scene::Pass;
use crate::view::Shading;

/// For values from 0 to 1. The curve is a polynomial in the fourth root, good to 0.003 of a level.
#[cfg_attr(optimized, inline(always))]
pub fn encode_srgb<R: Real>(linear: R) -> R {
    let fit = [-0.061_629_705, 0.164_974, 1.244_213_9, -0.557_555_7, 0.272_752_26, -0.062_758_99];
    R::select(linear.is_above(0.003_130_8), polynomial(linear.sqrt().sqrt(), fit), linear * 12.92)
}

/// What a fragment shader returns: clamped, encoded and premultiplied. All four are 0 where a cut-out is cut away.
#[cfg_attr(optimized, inline(always))]
pub fn fragment_output<R: Real>(Uniforms { frame, draw }: Uniforms, color: Vector4<R>, threshold_shift: f32) -> [R; 4] {
    let (alpha, one) = (color.w, color.w.constant(1.0));
    let opacity = match draw.pass {
        Pass::Opaque => one,
        Pass::CutOut => {
            let is_there = (alpha + threshold_shift).is_at_least(draw.material.alpha_cutoff());
            R::select(is_there, one, one.constant(0.0))
        }
        Pass::Blended => clamp(alpha, 1.0),
    };
    let mut rgb = [clamp(color.x, 1.0), clamp(color.y, 1.0), clamp(color.z, 1.0)];
    // Normals are data, not light, so they are not encoded.
    if frame.is_srgb && draw.shape != Shape::Surface(Shading::Normals) {
        rgb = [encode_srgb(rgb[0]), encode_srgb(rgb[1]), encode_srgb(rgb[2])];
    }
    let [r, g, b] = rgb;
    [r * opacity, g * opacity, b * opacity, opacity]
}

/// A fragment's output, scaled so that the whole part of each number is its byte.
#[cfg_attr(optimized, inline(always))]
pub fn in_levels<R: Real>([r, g, b, a]: [R; 4]) -> [R; 4] {
    [r * 255.0 + 0.5, g * 255.0 + 0.5, b * 255.0 + 0.5, a * 255.0 + 0.5]
}

/// The same for one fragment's output, as bytes.
pub fn to_bytes(output: [f32; 4]) -> Rgba {
    output.map(|channel| (channel * 255.0 + 0.5) as u8)
}

/// Blending: front + (1 − alpha) · behind, rounded.
#[inline]
pub fn over(front: Rgba, behind: Rgba) -> Rgba {
    let remaining = 255 - u16::from(front[3]);
    let channel = |i: usize| front[i].saturating_add(((u16::from(behind[i]) * remaining + 127) / 255) as u8);
    [channel(0), channel(1), channel(2), channel(3)]
}

/// Blends a fragment's output over a sample, rounding as one kind of adapter does.
pub fn blend(front: [f32; 4], behind: Rgba, blending: Blending) -> Rgba {
    let levels = front.map(|channel| channel * 255.0);
    let round = |level: f32| level.round_ties_even() as u8;
    match blending {
        Blending::Bytes => over(to_bytes(front), behind),
        Blending::BytesTiesToEven => over(levels.map(round), behind),
        Blending::Floats => std::array::from_fn(|i| round(levels[i] + (1.0 - front[3]) * f32::from(behind[i]))),
    }
}

/// A pixel from its samples: the mean of the encoded bytes, as a GPU resolves an `Rgba8Unorm` target.
pub fn average(samples: impl ExactSizeIterator<Item = Rgba> + Clone) -> Rgba {
    let count = samples.len();
    std::array::from_fn(|i| {
        ((samples.clone().map(|color| usize::from(color[i])).sum::<usize>() + count / 2) / count) as u8
    })
}
