//! A texture, how it is laid on a surface, and which term of the material it varies.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use glam::Affine2;

use super::texture::Texture;

/// What a map does. Unless it says otherwise, it multiplies the material's term of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slot {
    /// Ka and Kd, or the base colour. Its alpha is opacity, unless there is an opacity map.
    Color,
    /// Always read from alpha.
    Opacity,
    Emission,
    Specular,
    Shininess,
    /// In tangent space: x across the picture, and y up it.
    Normal,
    Metallic,
    Roughness,
    /// How much of the ambient light arrives.
    Occlusion,
    SpecularStrength,
    SpecularColor,
    Clearcoat,
    ClearcoatRoughness,
    /// In the same tangent space as `Normal`.
    ClearcoatNormal,
    SheenColor,
    SheenRoughness,
    Transmission,
    Thickness,
    Iridescence,
    /// From the thinnest film, at 0, to the thickest.
    IridescenceThickness,
    /// Red and green are a direction in tangent space, and blue multiplies the strength.
    Anisotropy,
}

impl Slot {
    /// In the order of the shaders' texture bindings.
    pub const CORE: [Self; 9] = [
        Self::Color,
        Self::Opacity,
        Self::Emission,
        Self::Specular,
        Self::Shininess,
        Self::Normal,
        Self::Metallic,
        Self::Roughness,
        Self::Occlusion,
    ];

    /// The maps of a material's [`Extensions`](super::Extensions).
    pub const OF_EXTENSIONS: [Self; 12] = [
        Self::SpecularStrength,
        Self::SpecularColor,
        Self::Clearcoat,
        Self::ClearcoatRoughness,
        Self::ClearcoatNormal,
        Self::SheenColor,
        Self::SheenRoughness,
        Self::Transmission,
        Self::Thickness,
        Self::Iridescence,
        Self::IridescenceThickness,
        Self::Anisotropy,
    ];

    pub const COUNT: usize = Self::CORE.len() + Self::OF_EXTENSIONS.len();

    /// The slots whose maps hold directions, which need the mesh to have tangents.
    pub const IN_TANGENT_SPACE: [Self; 3] = [Self::Normal, Self::ClearcoatNormal, Self::Anisotropy];

    pub fn all() -> impl Iterator<Item = Self> {
        Self::CORE.into_iter().chain(Self::OF_EXTENSIONS)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Color => "colour",
            Self::Opacity => "opacity",
            Self::Emission => "emission",
            Self::Specular => "specular",
            Self::Shininess => "shininess",
            Self::Normal => "normal",
            Self::Metallic => "metallic",
            Self::Roughness => "roughness",
            Self::Occlusion => "occlusion",
            Self::SpecularStrength => "specular strength",
            Self::SpecularColor => "specular colour",
            Self::Clearcoat => "clearcoat",
            Self::ClearcoatRoughness => "clearcoat roughness",
            Self::ClearcoatNormal => "clearcoat normal",
            Self::SheenColor => "sheen colour",
            Self::SheenRoughness => "sheen roughness",
            Self::Transmission => "transmission",
            Self::Thickness => "thickness",
            Self::Iridescence => "iridescence",
            Self::IridescenceThickness => "iridescence thickness",
            Self::Anisotropy => "anisotropy",
        }
    }
}

/// What lies beyond a texture's border.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrap {
    Repeat,
    /// The border, stretched.
    Clamp,
    /// The texture again, every other copy mirrored.
    Mirror,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    Red,
    Green,
    Blue,
    Alpha,
}

/// Which of a texture's mip levels are read where it is shrunken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mipmaps {
    /// The two whose texels are nearest to a pixel in size, mixed.
    #[default]
    Mixed,
    /// Only the nearer of those.
    Nearest,
    /// Only the full-size picture. A palette needs this, since its smaller levels run its colours together.
    Unused,
}

/// How a texture is read where its texels are smaller than pixels. The default is trilinear filtering.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct MinFilter {
    pub mipmaps: Mipmaps,
    /// Whether a level gives its nearest texel, and not a mix of four.
    pub is_nearest: bool,
}

#[derive(Clone, Debug)]
pub struct Map {
    pub texture: Arc<Texture>,
    /// Where a vertex's uv lies on the texture. In both, v runs up the picture, as in OBJ.
    pub texture_from_uv: Affine2,
    /// What lies beyond the border along u, and along v.
    pub wrap: [Wrap; 2],
    /// Whether a texel that is larger than a pixel shows as a square, for pixel art.
    pub is_nearest: bool,
    pub min_filter: MinFilter,
    /// Whether it is laid on by the mesh's second set of uvs.
    pub uses_second_uvs: bool,
    /// For the slots that take one number, such as roughness.
    pub channel: Channel,
}

impl Map {
    pub fn new(texture: Arc<Texture>) -> Self {
        Self {
            texture,
            texture_from_uv: Affine2::IDENTITY,
            wrap: [Wrap::Repeat; 2],
            is_nearest: false,
            min_filter: MinFilter::default(),
            uses_second_uvs: false,
            channel: Channel::Red,
        }
    }

    /// Whether every point of a surface falls on the same columns and rows of both maps' textures.
    pub fn lies_like(&self, other: &Self) -> bool {
        let placement = |map: &Self| {
            let Self { texture, texture_from_uv, wrap, is_nearest, min_filter, uses_second_uvs, channel: _ } = map;
            (
                texture.levels[0].size,
                texture.levels.len(),
                *texture_from_uv,
                *wrap,
                (*is_nearest, *min_filter),
                *uses_second_uvs,
            )
        };
        placement(self) == placement(other)
    }
}

/// A place for a map in each [`Slot`].
#[derive(Clone, Debug, Default)]
pub struct Maps([Option<Map>; Slot::COUNT]);

impl Maps {
    pub fn iter(&self) -> impl Iterator<Item = (Slot, &Map)> {
        Slot::all().zip(&self.0).filter_map(|(slot, map)| Some((slot, map.as_ref()?)))
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Map> {
        self.0.iter_mut().flatten()
    }
}

impl Index<Slot> for Maps {
    type Output = Option<Map>;

    fn index(&self, slot: Slot) -> &Option<Map> {
        &self.0[slot as usize]
    }
}

impl IndexMut<Slot> for Maps {
    fn index_mut(&mut self, slot: Slot) -> &mut Option<Map> {
        &mut self.0[slot as usize]
    }
}
