//! What the look's pipelines differ in: the overrides of `look_bindings.wgsl`.

use glam::Vec3;

use super::extension_maps::ExtensionMaps;
use crate::frame::{Draw, Frame, Program};
use crate::scene::Extensions;
use crate::view::ToneMapping;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct LookKey {
    pub is_depth_only: bool,
    pub is_scenery: bool,
    pub extension_maps: u32,
    tone_mapping: ToneMapping,
    has_environment: bool,
    has_sky: bool,
    has_shadows: bool,
    has_occlusion: bool,
    has_anisotropy: bool,
    has_iridescence: bool,
    has_sheen: bool,
    has_clearcoat: bool,
    has_transmission: bool,
}

impl LookKey {
    /// It is `None` for a draw that the course's shaders draw.
    pub fn new(frame: &Frame, draw: &Draw) -> Option<Self> {
        let (look, terms) = (&frame.look, draw.material.extensions.unwrap_or(Extensions::NONE));
        let graded = Self { tone_mapping: look.tone_mapping, ..Self::default() };
        match draw.program {
            _ if frame.purpose.is_depth_only() => Some(Self { is_depth_only: true, ..Self::default() }),
            Program::Course => None,
            Program::Scenery => Some(Self { is_scenery: true, has_sky: look.has_sky, ..graded }),
            Program::Look => Some(Self {
                extension_maps: ExtensionMaps::of(draw).distinct.len() as u32,
                has_environment: look.environment.is_some(),
                has_shadows: !look.images.shadow_maps.is_empty(),
                has_occlusion: look.images.occlusion.is_some(),
                has_anisotropy: draw.is_anisotropic(),
                has_iridescence: terms.iridescence > 0.0,
                has_sheen: terms.sheen_color != Vec3::ZERO,
                has_clearcoat: terms.clearcoat > 0.0,
                has_transmission: draw.is_glass(),
                ..graded
            }),
        }
    }

    pub fn overrides(self) -> [(&'static str, u32); 11] {
        [
            ("TONE_MAPPING", self.tone_mapping as u32),
            ("EXTENSION_MAP_COUNT", self.extension_maps),
            ("HAS_ENVIRONMENT", self.has_environment.into()),
            ("HAS_SKY", self.has_sky.into()),
            ("HAS_SHADOWS", self.has_shadows.into()),
            ("HAS_OCCLUSION", self.has_occlusion.into()),
            ("HAS_ANISOTROPY", self.has_anisotropy.into()),
            ("HAS_IRIDESCENCE", self.has_iridescence.into()),
            ("HAS_SHEEN", self.has_sheen.into()),
            ("HAS_CLEARCOAT", self.has_clearcoat.into()),
            ("HAS_TRANSMISSION", self.has_transmission.into()),
        ]
    }

    /// One key for each kind of entry point: the look's own, the depth's, and the scenery's.
    pub fn of_each_kind() -> [Self; 3] {
        let plain = Self::default();
        [plain, Self { is_depth_only: true, ..plain }, Self { is_scenery: true, ..plain }]
    }
}
