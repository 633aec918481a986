//! What glTF's `KHR_materials_…` extensions add to a metallic-roughness material.

use glam::Vec3;

/// The terms of the extensions. Each is multiplied by the map in the slot of its name, if there is one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extensions {
    /// The index of refraction, which is at least 1. It decides how much a non-metal reflects.
    pub ior: f32,
    /// From 0 to 1. It multiplies all that a non-metal reflects.
    pub specular_strength: f32,
    /// It multiplies what a non-metal reflects head-on.
    pub specular_color: Vec3,
    /// From 0 to 1: a layer of varnish over everything else.
    pub clearcoat: f32,
    pub clearcoat_roughness: f32,
    /// Multiplies the x and y of the clearcoat's normal map.
    pub clearcoat_normal_scale: f32,
    /// The glow of fibres at the outline of cloth. Black is none.
    pub sheen_color: Vec3,
    pub sheen_roughness: f32,
    /// From 0 to 1: the share of the diffuse light that passes through instead.
    pub transmission: f32,
    /// How far light goes inside, in the mesh's units. 0 is a thin wall, which bends nothing.
    pub thickness: f32,
    /// What white light has become after `attenuation_distance` inside.
    pub attenuation_color: Vec3,
    /// In the world's units. It is above 0, and may be infinite.
    pub attenuation_distance: f32,
    /// From 0 to 1: a film thin enough for its reflections to interfere, as on a soap bubble.
    pub iridescence: f32,
    pub iridescence_ior: f32,
    /// The film's thickness in nanometres where its map is 0, and where that is 1 or absent.
    pub iridescence_thickness: [f32; 2],
    /// From 0 to 1: how much rougher the surface is along one direction, as brushed metal is.
    pub anisotropy: f32,
    /// That direction, in radians anticlockwise from the tangent.
    pub anisotropy_rotation: f32,
}

impl Extensions {
    /// The defaults of the specifications, which together change nothing.
    pub const NONE: Self = Self {
        ior: 1.5,
        specular_strength: 1.0,
        specular_color: Vec3::ONE,
        clearcoat: 0.0,
        clearcoat_roughness: 0.0,
        clearcoat_normal_scale: 1.0,
        sheen_color: Vec3::ZERO,
        sheen_roughness: 0.0,
        transmission: 0.0,
        thickness: 0.0,
        attenuation_color: Vec3::ONE,
        attenuation_distance: f32::INFINITY,
        iridescence: 0.0,
        iridescence_ior: 1.3,
        iridescence_thickness: [100.0, 400.0],
        anisotropy: 0.0,
        anisotropy_rotation: 0.0,
    };

    /// What a non-metal reflects head-on, before its maps and its strength: Fresnel's formula for its index of refraction.
    #[inline]
    pub fn head_on(&self) -> Vec3 {
        let ratio = (self.ior - 1.0) / (self.ior + 1.0);
        self.specular_color * (ratio * ratio)
    }

    /// The power of two by which each channel is multiplied over a unit of distance inside. By Beer's law, each further
    /// attenuation distance multiplies the light by the attenuation colour again.
    pub fn attenuation(&self) -> [f32; 3] {
        self.attenuation_color
            .to_array()
            .map(|kept| (libm::log2f(kept.max(1e-6)) / self.attenuation_distance).max(-1e20))
    }
}
