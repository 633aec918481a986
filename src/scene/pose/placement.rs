//! Where an edge of the graph puts its child.

use glam::{DMat4, DQuat, DVec3, DVec4};

use super::curve::unit_rotation;
use crate::math::Transform;

#[derive(Clone, Debug)]
pub enum Placement {
    /// As a scene file writes it.
    Steps(Transform),
    Fixed(DMat4),
    /// As the pose has this bone of the rig that the edge is under.
    Bone(usize),
    /// Where the rig is, whatever lies between. A skinned mesh is placed by its joints alone.
    AtRig,
}

impl Default for Placement {
    fn default() -> Self {
        Self::Steps(Transform::default())
    }
}

impl From<Transform> for Placement {
    fn from(steps: Transform) -> Self {
        Self::Steps(steps)
    }
}

/// A scale, then a rotation, then a translation: the three that an animation can change apart.
#[derive(Clone, Copy, Debug)]
pub struct Trs {
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
}

impl Trs {
    pub fn new(translation: DVec3, quaternion: DVec4, scale: DVec3) -> Self {
        Self { translation, rotation: unit_rotation(quaternion), scale }
    }

    /// Any shear is lost.
    pub fn of(matrix: DMat4) -> Self {
        let (scale, rotation, translation) = matrix.to_scale_rotation_translation();
        Self::new(translation, rotation.into(), scale)
    }

    pub fn matrix(self) -> DMat4 {
        DMat4::from_scale_rotation_translation(self.scale, self.rotation, self.translation)
    }
}
