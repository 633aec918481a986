use glam::Vec3;

use crate::scene::{Alpha, Ambient, Material, MetallicRoughness};

/// Terms that replace those of every material in the scene.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MaterialOverride {
    /// The ambient colour.
    pub ka: Option<Vec3>,
    /// The diffuse colour.
    pub kd: Option<Vec3>,
    /// The specular colour.
    pub ks: Option<Vec3>,
    /// The emitted colour.
    pub ke: Option<Vec3>,
    /// The specular exponent.
    pub ns: Option<f32>,
    /// 0 is invisible and 1 opaque.
    pub opacity: Option<f32>,
    /// From 0 to 1, for metallic-roughness materials; others are left alone.
    pub metallic: Option<f32>,
    /// From 0, polished, to 1, for metallic-roughness materials; others are left alone.
    pub roughness: Option<f32>,
}

impl MaterialOverride {
    pub(crate) fn applied_to(&self, MetallicRoughness { metallic, roughness }: MetallicRoughness) -> MetallicRoughness {
        MetallicRoughness {
            metallic: self.metallic.unwrap_or(metallic),
            roughness: self.roughness.unwrap_or(roughness),
        }
    }

    pub(crate) fn apply_to(&self, material: &mut Material) {
        material.ka = self.ka.map_or(material.ka, Ambient::Exactly);
        material.kd = self.kd.unwrap_or(material.kd);
        material.ks = self.ks.unwrap_or(material.ks);
        material.ke = self.ke.unwrap_or(material.ke);
        material.ns = self.ns.unwrap_or(material.ns);
        material.opacity = self.opacity.unwrap_or(material.opacity);
        material.metallic_roughness =
            material.metallic_roughness.map(|terms: MetallicRoughness| self.applied_to(terms));
        if material.alpha != Alpha::Guessed && self.opacity.is_some_and(|opacity| opacity < 1.0) {
            material.alpha = Alpha::Blended;
        }
    }
}
