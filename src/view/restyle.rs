//! A material as a view has it drawn.

use std::sync::Arc;

use glam::Vec3;

use super::material_override::MaterialOverride;
use super::options::{Reflection, TextureFilter};
use super::settings::View;
use crate::scene::{Material, MetallicRoughness, Slot};

impl View {
    pub(crate) fn restyled(&self, material: &Arc<Material>) -> Arc<Material> {
        // Only the course's formula has a Ks and an Ns to replace.
        let is_course =
            self.reflection == Reflection::Course || self.material.ks.is_some() || self.material.ns.is_some();
        if self.material == MaterialOverride::default() && self.texture_filter == TextureFilter::Auto && !is_course {
            return material.clone();
        }
        let mut restyled = Material::clone(material);
        if let Some(terms) = restyled.metallic_roughness.take_if(|_| is_course) {
            approximate_with_phong(self.material.applied_to(terms), &mut restyled);
        }
        self.material.apply_to(&mut restyled);
        if self.texture_filter != TextureFilter::Auto {
            restyled.maps.iter_mut().for_each(|map| map.is_nearest = self.texture_filter == TextureFilter::Nearest);
        }
        Arc::new(restyled)
    }
}

/// A highlight of about the same width, which takes the base colour on a metal.
fn approximate_with_phong(terms: MetallicRoughness, material: &mut Material) {
    // Where a map varies a term, its mean stands in. That is its last mip level.
    let mut mean_of = |slot: Slot| {
        let Some(map) = material.maps[slot].take() else { return 1.0 };
        let last_level = &map.texture.levels[map.texture.levels.len() - 1];
        f32::from(last_level.texels[0][map.channel as usize]) / 255.0
    };
    let metallic = terms.metallic * mean_of(Slot::Metallic);
    let roughness = terms.roughness * mean_of(Slot::Roughness);
    material.ns = (0.5 / roughness.max(0.15).powi(4)).max(2.0);
    material.ks = Vec3::splat(0.4).lerp(material.kd, metallic) * (1.0 - roughness);
}
