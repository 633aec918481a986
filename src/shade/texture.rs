//! Texture sampling, trilinear by default. The twin of `texture.wgsl`.
//!
//! A tap is one texel that a filter reads. A trilinear sample has eight: the four round its point in each of two mip
//! levels. [`Taps::new`] finds them, [`Taps::fetch`] reads them, and [`Taps::filter`] mixes them.

use super::functions::{clamp, log2, mix};
use super::real::{Real, apart};
use super::record::{Record, TracedMap};
use super::vector::Vector4;
use crate::scene::{ColorSpace, Map, Material, MinFilter, Mipmaps, Slot, Texture, Wrap};

/// Texture coordinates, and how they change from one pixel to the next across and down.
#[derive(Clone, Copy)]
pub struct Footprint<R> {
    pub uv: [R; 2],
    pub across: [R; 2],
    pub down: [R; 2],
}

/// The values of a material's maps at one point of a surface.
pub trait MapValues<R: Real> {
    fn material(&self) -> &Material;

    /// The linear colour and alpha of the map in a slot, if there is one.
    fn texel(&self, slot: Slot, record: &mut Option<&mut Record>) -> Option<Vector4<R>>;

    /// A term of one number, times its map.
    #[cfg_attr(optimized, inline(always))]
    fn varied(&self, term: R, slot: Slot, record: &mut Option<&mut Record>) -> R {
        match (&self.material().maps[slot], self.texel(slot, record)) {
            (Some(map), Some(texel)) => term * texel.to_array()[map.channel as usize],
            _ => term,
        }
    }
}

/// Samples each map when it is asked for.
pub struct Sampler<'a, R> {
    pub material: &'a Material,
    /// For each of the two sets of uvs, if a map uses it.
    pub footprints: [Option<Footprint<R>>; 2],
}

impl<R: Real> MapValues<R> for Sampler<'_, R> {
    #[cfg_attr(optimized, inline(always))]
    fn material(&self) -> &Material {
        self.material
    }

    #[cfg_attr(optimized, inline(always))]
    fn texel(&self, slot: Slot, record: &mut Option<&mut Record>) -> Option<Vector4<R>> {
        let map = self.material.maps[slot].as_ref()?;
        let footprint = self.footprints[usize::from(map.uses_second_uvs)].as_ref()?;
        let texel = sample_map(map, footprint);
        if let Some(record) = record {
            let (uv, level) = (footprint.uv.map(R::first), mip_level(map, level_of_detail(map, footprint)).first());
            record.maps.push(TracedMap { slot: slot.name(), uv, level, texel: texel.first() });
        }
        Some(texel)
    }
}

/// Linear colour and alpha.
pub(super) fn sample_map<R: Real>(map: &Map, footprint: &Footprint<R>) -> Vector4<R> {
    apart!(footprint.uv[0], {
        let taps = Taps::new(map, footprint);
        let (mut texels, mut color) = (TapTexels::<R>::default(), [taps.coarse_share; 4]);
        taps.fetch(&map.texture, &mut texels);
        for (channel, value) in color.iter_mut().enumerate() {
            *value = taps.filter(&texels, channel, Decoding::of(&map.texture, channel));
        }
        color.into()
    })
}

/// The level that is read, for a [`level_of_detail`].
#[cfg_attr(optimized, inline(always))]
fn mip_level<R: Real>(map: &Map, detail: R) -> R {
    match map.min_filter.mipmaps {
        Mipmaps::Mixed => detail,
        Mipmaps::Nearest => (detail + 0.5).floor(),
        Mipmaps::Unused => detail.constant(0.0),
    }
}

/// The level at which the longer side of a pixel is one texel. It is 0 where the texture is magnified.
#[cfg_attr(optimized, inline(always))]
fn level_of_detail<R: Real>(map: &Map, footprint: &Footprint<R>) -> R {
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

/// The 2×2 texels of one mip level whose centres a point lies between.
#[derive(Clone, Copy)]
struct Block<R> {
    level: R,
    columns: [R; 2],
    rows: [R; 2],
    /// How near the point is to the second column, and to the second row, from 0 to 1.
    shares: [R; 2],
}

/// The texels that a sample is mixed from: a block of each of the two levels that its own level lies between.
#[derive(Clone, Copy)]
pub struct Taps<R> {
    fine: Block<R>,
    /// It is `None` where it would have no share, as in a magnified texture.
    coarse: Option<Block<R>>,
    coarse_share: R,
}

/// The four texels of the fine block, and those of the coarse one.
pub type TapTexels<R> = [[<R as Real>::Texel; 4]; 2];

impl<R: Real> Taps<R> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(map: &Map, footprint: &Footprint<R>) -> Self {
        let ([u, v], matrix, offset) = (footprint.uv, map.texture_from_uv.matrix2, map.texture_from_uv.translation);
        let across = wrapped(u * matrix.x_axis.x + v * matrix.y_axis.x + offset.x, map.wrap[0]);
        let up = wrapped(u * matrix.x_axis.y + v * matrix.y_axis.y + offset.y, map.wrap[1]);
        // v runs up the picture, and its rows run down.
        let place = [across, -up + 1.0];

        let detail = level_of_detail(map, footprint);
        let level = mip_level(map, detail);
        let (fine_level, last_level) = (level.floor(), level.constant(map.texture.levels.len() as f32 - 1.0));
        let coarse_share = level - fine_level;
        let mut taps = Self { fine: Block::new(map, place, fine_level, detail), coarse: None, coarse_share };
        if R::any(coarse_share.is_above(0.0)) {
            taps.coarse = Some(Block::new(map, place, (fine_level + 1.0).at_most(last_level), detail));
        }
        taps
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn fetch(&self, texture: &Texture, [fine_texels, coarse_texels]: &mut TapTexels<R>) {
        R::fetch_texels(texture, self.fine.level, self.fine.columns, self.fine.rows, fine_texels);
        if let Some(coarse) = &self.coarse {
            R::fetch_texels(texture, coarse.level, coarse.columns, coarse.rows, coarse_texels);
        }
    }

    /// One channel of the sample.
    #[cfg_attr(optimized, inline(always))]
    pub fn filter(&self, [fine_texels, coarse_texels]: &TapTexels<R>, channel: usize, decoding: Decoding) -> R {
        let fine = self.fine.bilinear(fine_texels, channel, decoding);
        match &self.coarse {
            Some(coarse) => mix(fine, coarse.bilinear(coarse_texels, channel, decoding), self.coarse_share),
            None => fine,
        }
    }
}

impl<R: Real> Block<R> {
    /// `place` is from 0 to 1 across the texture, and down it.
    #[cfg_attr(optimized, inline(always))]
    fn new(map: &Map, place: [R; 2], level: R, detail: R) -> Self {
        let (columns, across) = neighbours(map, 0, place[0], level, detail);
        let (rows, down) = neighbours(map, 1, place[1], level, detail);
        Self { level, columns, rows, shares: [across, down] }
    }

    #[cfg_attr(optimized, inline(always))]
    fn bilinear(&self, texels: &[R::Texel; 4], channel: usize, decoding: Decoding) -> R {
        let ([top_left, top_right, bottom_left, bottom_right], [across, down]) = (texels, self.shares);
        let top = mix(decoding.value(across, top_left, channel), decoding.value(across, top_right, channel), across);
        let bottom =
            mix(decoding.value(across, bottom_left, channel), decoding.value(across, bottom_right, channel), across);
        mix(top, bottom, down)
    }
}

/// Along one axis of a level: the two texels whose centres a coordinate lies between, and how near it is to the second.
#[cfg_attr(optimized, inline(always))]
fn neighbours<R: Real>(map: &Map, axis: usize, coordinate: R, level: R, detail: R) -> ([R; 2], R) {
    let (zero, full_size) = (level.constant(0.0), level.constant(map.texture.levels[0].size[axis] as f32));
    let size = full_size.times_two_to_the(-level).floor().at_least(level.constant(1.0));
    let (last, in_texels) = (size - 1.0, coordinate * size);
    // Texels' centres are at the halves, so this is how far the coordinate is from the centre of texel −1.
    let from_before_start = in_texels - 0.5 + 1.0;
    let second = from_before_start.floor();
    let (before_start, after_end) = if map.wrap[axis] == Wrap::Repeat { (last, zero) } else { (zero, last) };
    let mut pair = [
        R::select(second.is_above(0.0), second - 1.0, before_start),
        R::select((second - last).is_above(0.0), after_end, second),
    ];
    if map.is_nearest || map.min_filter.is_nearest {
        let own = [in_texels.floor().at_most(last); 2];
        let magnified = if map.is_nearest { own } else { pair };
        let shrunken = if map.min_filter.is_nearest { own } else { pair };
        // Under trilinear filtering, pixel art fades from its squares into the next level without a step.
        let is_shrunken = if map.min_filter == MinFilter::default() { level } else { detail }.is_above(0.0);
        pair = [R::select(is_shrunken, shrunken[0], magnified[0]), R::select(is_shrunken, shrunken[1], magnified[1])];
    }
    (pair, from_before_start - second)
}

/// How a byte becomes a linear value from 0 to 1.
#[derive(Clone, Copy)]
pub enum Decoding {
    Srgb(&'static [f32; 256]),
    Linear,
    /// Alpha is linear too, but it is multiplied by 1/255, which for some bytes differs from dividing by 255 in the last
    /// bit. The pictures of released versions depend on those bits, so the two stay apart.
    Alpha,
}

impl Decoding {
    #[cfg_attr(optimized, inline(always))]
    pub fn of(texture: &Texture, channel: usize) -> Self {
        match (channel, texture.color_space) {
            (3, _) => Self::Alpha,
            (_, ColorSpace::Srgb) => Self::Srgb(ColorSpace::Srgb.decoding()),
            (_, ColorSpace::Linear) => Self::Linear,
        }
    }

    /// `kind` may be any number: it only says whether to work on one texel or on several.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn value<R: Real>(self, kind: R, texel: &R::Texel, channel: usize) -> R {
        match self {
            Self::Srgb(table) => kind.look_up(table, texel, channel),
            // For every byte this rounds just as dividing by 255 does, and it is quicker.
            Self::Linear => kind.byte(texel, channel) * 3.0 * (1.0 / 765.0),
            Self::Alpha => kind.byte(texel, channel) * (1.0 / 255.0),
        }
    }
}
