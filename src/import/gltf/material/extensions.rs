//! The `KHR_materials_…` extensions that add to a metallic-roughness material: their terms and their textures.

use glam::Vec3;

use super::ranges::{LARGEST_TERM, fraction, level};
use crate::import::gltf::schema::{self, TextureInfo};
use crate::scene::{Channel, Extensions, Slot};

/// An extension whose main factor is 0 changes nothing, so its other terms keep their defaults.
pub fn terms(json: &schema::Material) -> Extensions {
    let schema::Material { specular, clearcoat, sheen, transmission, volume, iridescence, anisotropy, .. } = json;
    let mut terms = Extensions {
        // An index of 0 stands for an infinite one, which reflects everything.
        ior: if json.ior == 0.0 { LARGEST_TERM } else { json.ior.clamp(1.0, LARGEST_TERM) },
        specular_strength: fraction(specular.factor),
        specular_color: Vec3::from_slice(&specular.color_factor.0).map(level),
        clearcoat: fraction(clearcoat.factor),
        sheen_color: Vec3::from_slice(&sheen.color_factor.0).map(fraction),
        transmission: fraction(transmission.factor),
        iridescence: fraction(iridescence.factor),
        anisotropy: fraction(anisotropy.strength),
        ..Extensions::NONE
    };
    if terms.clearcoat > 0.0 {
        terms.clearcoat_roughness = fraction(clearcoat.roughness_factor);
        terms.clearcoat_normal_scale = clearcoat.normal_texture.scale.clamp(-LARGEST_TERM, LARGEST_TERM);
    }
    if terms.sheen_color != Vec3::ZERO {
        terms.sheen_roughness = fraction(sheen.roughness_factor);
    }
    if terms.transmission > 0.0 && volume.thickness_factor > 0.0 {
        let distance = volume.attenuation_distance as f32;
        terms.thickness = level(volume.thickness_factor);
        terms.attenuation_color = Vec3::from_slice(&volume.attenuation_color.0).map(fraction);
        terms.attenuation_distance = if distance >= f32::MIN_POSITIVE { distance } else { f32::INFINITY };
    }
    if terms.iridescence > 0.0 {
        terms.iridescence_ior = iridescence.ior.clamp(1.0, LARGEST_TERM);
        terms.iridescence_thickness = [iridescence.thickness_minimum, iridescence.thickness_maximum].map(level);
    }
    if terms.anisotropy > 0.0 {
        terms.anisotropy_rotation = anisotropy.rotation;
    }
    terms
}

/// The textures of the extensions that are in effect.
pub fn textures(json: &schema::Material) -> impl Iterator<Item = (Slot, &TextureInfo)> {
    let schema::Material { specular, clearcoat, sheen, transmission, volume, iridescence, anisotropy, .. } = json;
    let terms = terms(json);
    let (has_specular, has_clearcoat) = (terms.specular_strength > 0.0, terms.clearcoat > 0.0);
    let (has_sheen, has_film) = (terms.sheen_color != Vec3::ZERO, terms.iridescence > 0.0);
    let all = [
        (terms.transmission > 0.0, Slot::Transmission, &transmission.texture),
        (terms.thickness > 0.0, Slot::Thickness, &volume.thickness_texture),
        (has_specular, Slot::SpecularStrength, &specular.texture),
        (has_specular, Slot::SpecularColor, &specular.color_texture),
        (has_clearcoat, Slot::Clearcoat, &clearcoat.texture),
        (has_clearcoat, Slot::ClearcoatRoughness, &clearcoat.roughness_texture),
        (has_clearcoat, Slot::ClearcoatNormal, &clearcoat.normal_texture),
        (has_sheen, Slot::SheenColor, &sheen.color_texture),
        (has_sheen, Slot::SheenRoughness, &sheen.roughness_texture),
        (has_film, Slot::Iridescence, &iridescence.texture),
        (has_film, Slot::IridescenceThickness, &iridescence.thickness_texture),
        (terms.anisotropy > 0.0, Slot::Anisotropy, &anisotropy.texture),
    ];
    all.into_iter().filter_map(|(is_in_effect, slot, info)| is_in_effect.then_some((slot, info)))
}

/// Where a map of one number has it. The channels differ so that several maps can share a picture.
pub fn channel(slot: Slot) -> Channel {
    match slot {
        Slot::SpecularStrength | Slot::SheenRoughness => Channel::Alpha,
        Slot::ClearcoatRoughness | Slot::Thickness | Slot::IridescenceThickness => Channel::Green,
        _ => Channel::Red,
    }
}
