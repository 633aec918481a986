//! Trilinear texture sampling. The twin of `texture.wgsl`.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::{Vec2, Vec4};

use super::lanes::{Floats, Rows, Vec4s, clamp, log2};
use crate::scene::{Map, MipLevel};

/// Texture coordinates, and how they change from one pixel to the next across and down.
pub struct Footprint<S: Simd> {
    pub uv: [Floats<S>; 2],
    pub across: [Floats<S>; 2],
    pub down: [Floats<S>; 2],
}

/// The level at which the longer side of a pixel is one texel.
#[inline(always)]
fn mip_level<S: Simd>(map: &Map, Footprint { across, down, .. }: &Footprint<S>) -> Floats<S> {
    let [width, height] = map.texture.levels[0].size;
    let texels = map.texture_from_uv.matrix2.diagonal() * Vec2::new(width as f32, height as f32);
    let (across, down) = ([across[0] * texels.x, across[1] * texels.y], [down[0] * texels.x, down[1] * texels.y]);
    let squared = (across[0] * across[0] + across[1] * across[1]).max_precise(down[0] * down[0] + down[1] * down[1]);
    clamp(log2(clamp(squared, 1e30)) * 0.5, map.texture.levels.len() as f32 - 1.0)
}

#[inline(always)]
fn bilinear(level: &MipLevel, decode: &[f32; 256], [u, v]: [f32; 2], clamps: bool) -> Vec4 {
    let neighbours = |coordinate: f32, size: u32| {
        let (place, last) = (coordinate * size as f32 - 0.5, size as usize - 1);
        let second = (place + 1.0) as usize;
        let (before_start, after_end) = if clamps { (0, last) } else { (last, 0) };
        let pair =
            [second.checked_sub(1).unwrap_or(before_start).min(last), if second > last { after_end } else { second }];
        (pair, place + 1.0 - second as f32)
    };
    let (([left, right], across), ([top, bottom], down)) = (neighbours(u, level.size[0]), neighbours(v, level.size[1]));
    let texel = |x: usize, y: usize| {
        let [r, g, b, a] = level.texels[y * level.size[0] as usize + x];
        Vec4::new(decode[r as usize], decode[g as usize], decode[b as usize], f32::from(a) * (1.0 / 255.0))
    };
    mix(mix(texel(left, top), texel(right, top), across), mix(texel(left, bottom), texel(right, bottom), across), down)
}

#[inline(always)]
fn mix(a: Vec4, b: Vec4, t: f32) -> Vec4 {
    a + (b - a) * t
}

/// Linear colour and alpha.
#[simd]
pub fn sample_map<S: Simd>(simd: S, map: &Map, footprint: &Footprint<S>) -> Vec4s<S> {
    let level = mip_level(map, footprint);
    let (u, v) = (
        footprint.uv[0] * map.texture_from_uv.matrix2.diagonal().x + map.texture_from_uv.translation.x,
        footprint.uv[1] * map.texture_from_uv.matrix2.diagonal().y + map.texture_from_uv.translation.y,
    );
    let (u, v) = if map.wrap[0] == crate::scene::Wrap::Clamp { (u, v) } else { (u - u.floor(), v - v.floor()) };
    // OBJ's v runs up the picture, and its rows run down.
    let (u, v) = (clamp(u, 1.0), -clamp(v, 1.0) + 1.0);
    let (levels, decode, mut colors) = (&map.texture.levels, map.texture.color_space.decoding(), Rows::default());
    for (lane, color) in colors.0.iter_mut().enumerate() {
        let (finer, uv) = (level[lane] as usize, [u[lane], v[lane]]);
        let (fine, share) = (
            bilinear(&levels[finer], decode, uv, map.wrap[0] == crate::scene::Wrap::Clamp),
            level[lane] - finer as f32,
        );
        *color = if share > 0.0 {
            mix(fine, bilinear(&levels[finer + 1], decode, uv, map.wrap[0] == crate::scene::Wrap::Clamp), share)
        } else {
            fine
        }
        .into();
    }
    Vec4s::from_rows(simd, &colors)
}
