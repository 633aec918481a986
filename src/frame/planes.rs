use std::ops::Deref;

use glam::{DVec2, DVec4, Vec4};

use crate::clip::HalfSpace;
use crate::limits::SECTION_PLANES;
use crate::math::frustum_planes;

const FRUSTUM: usize = 6;

/// What triangles are clipped by, in clip space: the frustum's six planes, then the section planes.
#[derive(Clone, Copy, Debug)]
pub struct Planes {
    all: [HalfSpace<4>; Self::MOST],
    count: usize,
}

impl Planes {
    pub const MOST: usize = FRUSTUM + SECTION_PLANES;
    pub const FRUSTUM_NAMES: [&str; FRUSTUM] = ["near", "far", "left", "right", "bottom", "top"];

    pub fn new(sections: impl Iterator<Item = Vec4>) -> Self {
        let mut planes = Self { all: [DVec4::ZERO.into(); Self::MOST], count: 0 };
        for plane in frustum_planes(DVec2::ZERO).into_iter().chain(sections.map(Vec4::as_dvec4)) {
            planes.all[planes.count] = plane.into();
            planes.count += 1;
        }
        planes
    }

    pub fn without_sections(self) -> Self {
        Self { count: FRUSTUM, ..self }
    }

    /// The same with the four sides moved out by a share of the picture.
    pub fn widened(mut self, margin: DVec2) -> Self {
        self.all[..FRUSTUM].copy_from_slice(&frustum_planes(margin).map(HalfSpace::from));
        self
    }

    /// Each plane as the vertex stage's numbers are.
    #[inline]
    pub fn narrowed(&self) -> impl Iterator<Item = Vec4> + '_ {
        self.iter().map(|plane| DVec4::from(plane.normal).as_vec4())
    }

    #[inline]
    pub fn sections(&self) -> impl Iterator<Item = Vec4> + '_ {
        self.narrowed().skip(FRUSTUM)
    }
}

impl Deref for Planes {
    type Target = [HalfSpace<4>];

    #[inline]
    fn deref(&self) -> &[HalfSpace<4>] {
        &self.all[..self.count]
    }
}
