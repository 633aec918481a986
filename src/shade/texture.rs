//! Trilinear texture sampling. The twin of `texture.wgsl`.

use glam::Vec4;

use super::functions::{clamp, log2};
use super::real::Real;
use super::record::{Record, TracedMap};
use super::vector::Vector4;
use crate::scene::{Map, Material, MipLevel, Slot, Wrap};

/// Texture coordinates, and how they change from one pixel to the next across and down.
#[derive(Clone, Copy)]
pub struct Footprint<R> {
    pub uv: [R; 2],
    pub across: [R; 2],
    pub down: [R; 2],
}

/// A material's maps at one point of a surface.
pub struct Sampler<'a, R> {
    pub material: &'a Material,
    /// For each of the two sets of uvs, if a map uses it.
    pub footprints: [Option<Footprint<R>>; 2],
}

impl<'a, R: Real> Sampler<'a, R> {
    /// One that finds no map in any slot.
    #[cfg_attr(optimized, inline(always))]
    pub fn without_maps(material: &'a Material) -> Self {
        Self { material, footprints: [None; 2] }
    }

    /// The linear colour and alpha of the map in a slot, if there is one.
    #[cfg_attr(optimized, inline(always))]
    pub fn texel(&self, slot: Slot, record: &mut Option<&mut Record>) -> Option<Vector4<R>> {
        let map = self.material.maps[slot].as_ref()?;
        let footprint = self.footprints[usize::from(map.uses_second_uvs)].as_ref()?;
        let texel = footprint.uv[0].apart(
            #[cfg_attr(optimized, inline(always))]
            || sample_map(map, footprint),
        );
        if let Some(record) = record {
            let (uv, level) = (footprint.uv.map(R::first), mip_level(map, footprint).first());
            record.maps.push(TracedMap { slot: slot.name(), uv, level, texel: texel.first() });
        }
        Some(texel)
    }

    /// A term of one number, times its map.
    #[cfg_attr(optimized, inline(always))]
    pub fn varied(&self, term: R, slot: Slot, record: &mut Option<&mut Record>) -> R {
        match (&self.material.maps[slot], self.texel(slot, record)) {
            (Some(map), Some(texel)) => term * texel.to_array()[map.channel as usize],
            _ => term,
        }
    }
}

/// The level at which the longer side of a pixel is one texel.
#[cfg_attr(optimized, inline(always))]
fn mip_level<R: Real>(map: &Map, footprint: &Footprint<R>) -> R {
    let squared = squared_texels(map, footprint.across).at_least(squared_texels(map, footprint.down));
    clamp(log2(clamp(squared, 1e30)) * 0.5, map.texture.levels.len() as f32 - 1.0)
}

/// The squared length of a step in uv, measured in texels.
#[cfg_attr(optimized, inline(always))]
fn squared_texels<R: Real>(map: &Map, [u, v]: [R; 2]) -> R {
    let ([width, height], matrix) = (map.texture.levels[0].size, map.texture_from_uv.matrix2);
    let across = u * (matrix.x_axis.x * width as f32) + v * (matrix.y_axis.x * width as f32);
    let up = u * (matrix.x_axis.y * height as f32) + v * (matrix.y_axis.y * height as f32);
    across * across + up * up
}

/// Brings a coordinate into the texture, from 0 to 1.
#[cfg_attr(optimized, inline(always))]
fn wrapped<R: Real>(coordinate: R, wrap: Wrap) -> R {
    let inside = match wrap {
        Wrap::Repeat => coordinate - coordinate.floor(),
        Wrap::Clamp => coordinate,
        Wrap::Mirror => -(coordinate - (coordinate * 0.5).floor() * 2.0 - 1.0).abs() + 1.0,
    };
    clamp(inside, 1.0)
}

/// Linear colour and alpha.
#[cfg_attr(optimized, inline(always))]
fn sample_map<R: Real>(map: &Map, footprint: &Footprint<R>) -> Vector4<R> {
    let ([u, v], matrix, offset) = (footprint.uv, map.texture_from_uv.matrix2, map.texture_from_uv.translation);
    let across = wrapped(u * matrix.x_axis.x + v * matrix.y_axis.x + offset.x, map.wrap[0]);
    let up = wrapped(u * matrix.x_axis.y + v * matrix.y_axis.y + offset.y, map.wrap[1]);
    let decode = map.texture.color_space.decoding();
    // v runs up the picture, and its rows run down.
    R::look_up([across, -up + 1.0, mip_level(map, footprint)], |place| trilinear(map, decode, place)).into()
}

#[cfg_attr(optimized, inline(always))]
fn trilinear(map: &Map, decode: &[f32; 256], [x, y, level]: [f32; 3]) -> Vec4 {
    let (levels, finer) = (&map.texture.levels, level as usize);
    let fine = match finer == 0 && map.is_nearest {
        true => nearest(&levels[0], decode, [x, y]),
        false => bilinear(&levels[finer], decode, [x, y], map.wrap),
    };
    let share = level - finer as f32;
    if share > 0.0 { mix(fine, bilinear(&levels[finer + 1], decode, [x, y], map.wrap), share) } else { fine }
}

fn nearest(level: &MipLevel, decode: &[f32; 256], [x, y]: [f32; 2]) -> Vec4 {
    let index = |coordinate: f32, size: u32| ((coordinate * size as f32) as usize).min(size as usize - 1);
    texel(level, decode, index(x, level.size[0]), index(y, level.size[1]))
}

#[cfg_attr(optimized, inline(always))]
fn bilinear(level: &MipLevel, decode: &[f32; 256], [x, y]: [f32; 2], wrap: [Wrap; 2]) -> Vec4 {
    let ([left, right], across) = neighbours(x, level.size[0], wrap[0]);
    let ([top, bottom], down) = neighbours(y, level.size[1], wrap[1]);
    let upper = mix(texel(level, decode, left, top), texel(level, decode, right, top), across);
    let lower = mix(texel(level, decode, left, bottom), texel(level, decode, right, bottom), across);
    mix(upper, lower, down)
}

/// The two texels whose centres a coordinate lies between, and how near it is to the second.
#[cfg_attr(optimized, inline(always))]
fn neighbours(coordinate: f32, size: u32, wrap: Wrap) -> ([usize; 2], f32) {
    let (place, last) = (coordinate * size as f32 - 0.5, size as i32 - 1);
    let second = (place + 1.0) as i32;
    let (before_start, after_end) = if wrap == Wrap::Repeat { (last, 0) } else { (0, last) };
    let pair = [if second == 0 { before_start } else { second - 1 }, if second > last { after_end } else { second }];
    ([pair[0] as usize, pair[1] as usize], place + 1.0 - second as f32)
}

#[cfg_attr(optimized, inline(always))]
fn texel(level: &MipLevel, decode: &[f32; 256], x: usize, y: usize) -> Vec4 {
    let [r, g, b, a] = level.texels[y * level.size[0] as usize + x];
    Vec4::new(decode[r as usize], decode[g as usize], decode[b as usize], f32::from(a) * (1.0 / 255.0))
}

#[cfg_attr(optimized, inline(always))]
fn mix(a: Vec4, b: Vec4, t: f32) -> Vec4 {
    a + (b - a) * t
}
