//! How a view changes the materials of a scene.

use std::sync::Arc;

use glam::Vec3;

use super::options::{Reflection, TextureFilter};
use crate::scene::{Alpha, Ambient, Material, MetallicRoughness, Slot};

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
    /// The material with these terms, lit by this reflection model and with this filter on its maps.
    pub(super) fn restyle(
        &self,
        material: &Arc<Material>,
        reflection: Reflection,
        filter: TextureFilter,
    ) -> Arc<Material> {
        // Only the course's formula has a Ks and an Ns to replace.
        let is_course = reflection == Reflection::Course || self.ks.is_some() || self.ns.is_some();
        if *self == Self::default() && filter == TextureFilter::Auto && !is_course {
            return material.clone();
        }
        let mut restyled = Material::clone(material);
        if let Some(terms) = restyled.metallic_roughness.take_if(|_| is_course) {
            approximate_with_phong(self.applied_to(terms), &mut restyled);
        }
        self.apply_to(&mut restyled);
        if filter != TextureFilter::Auto {
            for map in restyled.maps.iter_mut() {
                (map.is_nearest, map.min_filter) = (filter == TextureFilter::Nearest, Default::default());
            }
        }
        Arc::new(restyled)
    }

    fn applied_to(&self, MetallicRoughness { metallic, roughness }: MetallicRoughness) -> MetallicRoughness {
        MetallicRoughness {
            metallic: self.metallic.unwrap_or(metallic),
            roughness: self.roughness.unwrap_or(roughness),
        }
    }

    fn apply_to(&self, material: &mut Material) {
        material.ka = self.ka.map_or(material.ka, Ambient::Exactly);
        material.kd = self.kd.unwrap_or(material.kd);
        material.ks = self.ks.unwrap_or(material.ks);
        material.ke = self.ke.unwrap_or(material.ke);
        material.ns = self.ns.unwrap_or(material.ns);
        material.opacity = self.opacity.unwrap_or(material.opacity);
        material.metallic_roughness = material.metallic_roughness.map(|terms| self.applied_to(terms));
        if material.alpha != Alpha::Guessed && self.opacity.is_some_and(|opacity| opacity < 1.0) {
            material.alpha = Alpha::Blended;
        }
    }
}

/// Gives a metallic-roughness material a Phong highlight of about the same width. On a metal it has the base colour.
fn approximate_with_phong(terms: MetallicRoughness, material: &mut Material) {
    // Ks and Ns are single values, so a map is replaced by its mean.
    let metallic = terms.metallic * material.mean_of(Slot::Metallic);
    let roughness = terms.roughness * material.mean_of(Slot::Roughness);
    (material.maps[Slot::Metallic], material.maps[Slot::Roughness]) = (None, None);
    material.extensions = None;
    Slot::OF_EXTENSIONS.into_iter().for_each(|slot| material.maps[slot] = None);
    material.ns = (0.5 / roughness.max(0.15).powi(4)).max(2.0);
    material.ks = Vec3::splat(0.4).lerp(material.kd, metallic) * (1.0 - roughness);
}
