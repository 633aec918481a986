use glam::{DMat3, DVec3};

use super::angle::sin_cos_degrees;

/// One of the three coordinate axes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[allow(missing_docs)]
pub enum Axis {
    X,
    #[default]
    Y,
    Z,
}

impl Axis {
    /// The unit vector along the axis.
    pub fn unit(self) -> DVec3 {
        DVec3::AXES[self as usize]
    }

    /// Right, up and front of a model that has this axis up. Z up has its front at −y, as in Blender and CAD.
    pub(crate) fn upright(self) -> DMat3 {
        match self {
            Self::X => DMat3::from_cols(DVec3::NEG_Y, DVec3::X, DVec3::Z),
            Self::Y => DMat3::IDENTITY,
            Self::Z => DMat3::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y),
        }
    }

    /// VPN and VUP of an orbit round this axis. VUP turns with the camera, so a pole is a place like any other.
    pub fn orbit(self, azimuth: f64, elevation: f64) -> (DVec3, DVec3) {
        let ((sin_a, cos_a), (sin_e, cos_e)) = (sin_cos_degrees(azimuth), sin_cos_degrees(elevation));
        let vpn = DVec3::new(sin_a * cos_e, sin_e, cos_a * cos_e);
        let vup = DVec3::new(-sin_a * sin_e, cos_e, -cos_a * sin_e);
        (self.upright() * vpn, self.upright() * vup)
    }
}
