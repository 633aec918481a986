//! The material of a mesh that a program builds.

use glam::Vec3;

use crate::error::{Result, require};
use crate::limits;
use crate::picture::Picture;
use crate::scene::map::{Map, Slot};
use crate::scene::material::{Material, MetallicRoughness};
use crate::scene::texture::{ColorSpace, Texture};

/// How the faces given to a [`MeshBuilder`](super::mesh_builder::MeshBuilder) look. Colours are linear, and go into the
/// lighting formula as they are.
#[derive(Clone, Debug)]
pub struct MeshMaterial {
    material: Material,
    pictures: Vec<(Slot, ColorSpace, Picture)>,
}

impl MeshMaterial {
    /// Matt and opaque, with this diffuse and ambient colour.
    pub fn new(color: [f32; 3]) -> Self {
        Self { material: Material::plain("material", color.into()), pictures: Vec::new() }
    }

    /// The material that a file's faces get when they have a picture and nothing else.
    #[cfg(feature = "python")]
    pub(crate) fn white() -> Self {
        Self { material: Material::showing(None), pictures: Vec::new() }
    }

    /// Adds a highlight: Ks and Ns.
    pub fn specular(mut self, color: [f32; 3], shininess: f32) -> Self {
        (self.material.ks, self.material.ns) = (color.into(), shininess);
        self
    }

    /// Lights it by glTF's reflection model in place of Phong's. Both terms run from 0 to 1.
    pub fn metallic_roughness(mut self, metallic: f32, roughness: f32) -> Self {
        self.material.metallic_roughness = Some(MetallicRoughness { metallic, roughness });
        self
    }

    /// Makes it glow: Ke.
    pub fn emission(mut self, color: [f32; 3]) -> Self {
        self.material.ke = color.into();
        self
    }

    /// From 0, for clear, to 1.
    pub fn opacity(mut self, opacity: f32) -> Self {
        self.material.opacity = opacity;
        self
    }

    /// An sRGB picture that multiplies the colour. Its alpha is opacity.
    pub fn texture(mut self, picture: Picture) -> Self {
        self.pictures.push((Slot::Color, ColorSpace::Srgb, picture));
        self
    }

    /// A tangent-space normal map: red along +u, and green up the picture.
    pub fn normal_map(mut self, picture: Picture) -> Self {
        self.pictures.push((Slot::Normal, ColorSpace::Linear, picture));
        self
    }

    pub(super) fn has_pictures(&self) -> bool {
        !self.pictures.is_empty()
    }

    pub(super) fn finish(self) -> Result<Material> {
        let Self { mut material, pictures } = self;
        let is_usable = |term: Vec3| term.is_finite() && term.min_element() >= 0.0;
        require!(
            [material.kd, material.ks, material.ke, Vec3::splat(material.ns)].into_iter().all(is_usable),
            "a material's colours and shininess must be finite, and not negative"
        );
        let shares = material.metallic_roughness.map_or([0.0; 2], |terms| [terms.metallic, terms.roughness]);
        require!(
            shares.iter().chain([&material.opacity]).all(|share| (0.0..=1.0).contains(share)),
            "a material's opacity, metallic and roughness run from 0 to 1"
        );
        for (slot, color_space, picture) in pictures {
            let [width, height] = picture.size();
            require!(
                width.min(height) > 0 && width.max(height) <= limits::TEXTURE_SIDE,
                "a texture of {width}x{height} is outside the limit of 1 to {} texels a side",
                limits::TEXTURE_SIDE
            );
            material.maps[slot] =
                Some(Map::new(Texture::new(picture.size(), picture.pixels().into(), color_space).into()));
        }
        Ok(material)
    }
}
