//! The backdrop: the picture without its glass, and ever more blurred copies of it for rough glass to show.

use std::cell::LazyCell;
use std::sync::Arc;

use glam::Vec4;
use rayon::prelude::*;

use crate::error::Result;
use crate::frame::{Backdrop, Draw, Frame, Program, Purpose, Shape};
use crate::math::Bounds;
use crate::picture::{Picture, Rgba};
use crate::scene::{ColorSpace, Map, Material, MipLevel, Pass, Primitive, TexelBuffer, Texture, Wrap};
use crate::view::ToneMapping;

/// The backdrop of a larger picture is drawn smaller.
const LONGEST_SIDE: u32 = 4096;
/// Tone mapping comes after the glass, so the backdrop must hold light that is brighter than white: this many times.
const HEADROOM: f32 = 4.0;

/// The frame to be drawn behind the glass of this one.
pub fn frame(picture: &Frame) -> Result<Frame> {
    let mut frame = picture.clone();
    let headroom = if picture.look.tone_mapping == ToneMapping::None { 1.0 } else { HEADROOM };
    (frame.purpose, frame.background, frame.is_srgb) = (Purpose::Backdrop, [0; 4], true);
    (frame.look.tone_mapping, frame.look.exposure) = (ToneMapping::None, picture.look.exposure / headroom);
    let divisor = frame.size[0].max(frame.size[1]).div_ceil(LONGEST_SIDE);
    frame.size = frame.size.map(|side| side.div_ceil(divisor));

    let (glass, mut draws): (Vec<Draw>, Vec<Draw>) =
        std::mem::take(&mut frame.draws).into_iter().partition(Draw::is_glass);
    // What is see-through or thin, and wholly in front of the glass, would show twice: in the glass, and over it.
    let nearest_glass = LazyCell::new(|| glass.iter().map(|draw| in_eye_space(draw).max.z).fold(f64::MIN, f64::max));
    let may_show_twice = |draw: &Draw| draw.pass == Pass::Blended || matches!(draw.shape, Shape::Stroke(_));
    draws.retain(|draw| !may_show_twice(draw) || in_eye_space(draw).min.z < *nearest_glass);
    // The course's shaders know no exposure, so lines and points are dimmed through their materials.
    for draw in draws.iter_mut().filter(|draw| draw.program == Program::Course && headroom != 1.0) {
        let Material { kd, ke, .. } = *draw.material;
        draw.material = Arc::new(Material { kd: kd / headroom, ke: ke / headroom, ..Material::clone(&draw.material) });
    }
    frame.set_draws(draws).map(|()| frame)
}

fn in_eye_space(draw: &Draw) -> Bounds {
    let primitive = if matches!(draw.shape, Shape::Stroke(_)) { Primitive::Lines } else { Primitive::Triangles };
    draw.mesh.bounds_of(primitive, draw.range.clone()).transformed(draw.modelview.as_dmat4())
}

/// `drawn` is that frame's picture.
pub fn filtered(frame: &Frame, drawn: &Picture) -> Backdrop {
    let full_size = MipLevel { size: drawn.size(), texels: drawn.pixels().to_vec().into() };
    let smaller = |level: &MipLevel| (level.size != [1, 1]).then(|| halved(level));
    let texture = Texture::from_levels(std::iter::successors(Some(full_size), smaller).collect(), ColorSpace::Srgb);
    let map = Map { wrap: [Wrap::Clamp; 2], ..Map::new(Arc::new(texture)) };
    Backdrop { map, clip_from_eye: frame.clip_from_eye, white: frame.look.exposure.recip() }
}

/// Each texel is a weighted mean of 4×4. The usual 2×2 would show as squares when a level is magnified.
fn halved(level: &MipLevel) -> MipLevel {
    let mean_of = |a: Vec4, b: Vec4, c: Vec4, d: Vec4| a * 0.125 + b * 0.375 + c * 0.375 + d * 0.125;
    let (size, decoding) = (level.size.map(|side| (side / 2).max(1)), ColorSpace::Srgb.decoding());
    let linear = |[r, g, b, a]: Rgba| {
        Vec4::new(decoding[usize::from(r)], decoding[usize::from(g)], decoding[usize::from(b)], f32::from(a))
    };
    // With an odd side the blocks are spread over the whole of it, so the picture does not drift.
    let four_round = |index: usize, axis: usize| {
        let (from, to) = (level.size[axis] as usize, size[axis] as usize);
        let second = ((2 * index + 1) * from / to).saturating_sub(1) / 2;
        [second.saturating_sub(1), second, (second + 1).min(from - 1), (second + 2).min(from - 1)]
    };
    let width = level.size[0] as usize;
    let columns: Vec<[usize; 4]> = (0..size[0] as usize).map(|x| four_round(x, 0)).collect();
    let mut texels = TexelBuffer::zeroed(size[0] as usize * size[1] as usize);
    texels.par_chunks_mut(size[0] as usize).enumerate().for_each(|(y, halved_row)| {
        let [first, second, third, fourth] = four_round(y, 1).map(|row| &level.texels[row * width..][..width]);
        let mut down = vec![Vec4::ZERO; width];
        for (x, mean) in down.iter_mut().enumerate() {
            *mean = mean_of(linear(first[x]), linear(second[x]), linear(third[x]), linear(fourth[x]));
        }
        for (texel, &[a, b, c, d]) in halved_row.iter_mut().zip(&columns) {
            let (mean, byte) = (mean_of(down[a], down[b], down[c], down[d]), ColorSpace::near_srgb_byte);
            *texel = [byte(mean.x), byte(mean.y), byte(mean.z), (mean.w + 0.5) as u8];
        }
    });
    MipLevel { size, texels }
}
