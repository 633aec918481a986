use std::sync::Arc;

use glam::Vec3;

use crate::scene::Material;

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
}

impl MaterialOverride {
    pub(crate) fn applied_to(&self, material: &Arc<Material>) -> Arc<Material> {
        if *self == Self::default() {
            return material.clone();
        }
        Arc::new(Material {
            ka: self.ka.or(material.ka),
            kd: self.kd.unwrap_or(material.kd),
            ks: self.ks.unwrap_or(material.ks),
            ke: self.ke.unwrap_or(material.ke),
            ns: self.ns.unwrap_or(material.ns),
            opacity: self.opacity.unwrap_or(material.opacity),
            ..Material::clone(material)
        })
    }
}
