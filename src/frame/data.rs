use glam::{DMat4, DVec2, DVec3, DVec4, Mat3, Mat4, Vec4};

use super::draws::{Draw, blending_order, draws_of};
use crate::error::{Result, require};
use crate::math::{WGPU_DEPTH_FROM_GL, frustum_planes};
use crate::overlay;
use crate::picture::Rgba;
use crate::scene::Scene;
use crate::view::{Gamma, Layout, Light, Shading, Shot, Specular, View};

/// An eye is distant at this many times the depth of the view volume.
const DISTANT: f64 = 256.0;

/// A light in eye space.
#[derive(Clone, Copy, Debug)]
pub struct EyeLight {
    /// A position (w = 1), or a unit direction towards the light (w = 0).
    pub place: Vec4,
    pub strength: f32,
}

/// All that a back end sees: plain data, composed in `f64` and narrowed once.
#[derive(Clone, Debug)]
pub struct Frame {
    pub size: [u32; 2],
    pub samples: usize,
    /// Premultiplied, as every colour that a back end writes is.
    pub background: Rgba,
    pub is_srgb: bool,
    pub is_blinn: bool,
    /// The projection as the course writes it, with z from −1 to 1.
    pub projection: DMat4,
    /// The eye (w = 1), or the unit direction back along parallel projectors (w = 0).
    pub viewer: Vec4,
    /// How far down the view the origin of this frame's eye space has been moved. It is 0, unless the eye is so distant
    /// that `f32` could not tell the model's depths apart from there.
    pub eye_shift: f64,
    pub eye_from_world: DMat4,
    pub ambient: f32,
    pub lights: Vec<EyeLight>,
    /// In eye space.
    section_planes: Vec<DVec4>,
    /// In drawing order, which is the order of their ids.
    pub draws: Vec<Draw>,
    /// The ids of the triangles in blended draws, the farthest first.
    pub blended: Vec<u32>,
}

impl Frame {
    /// The names of [`frustum_planes`].
    pub const PLANE_NAMES: [&str; 6] = ["near", "far", "left", "right", "bottom", "top"];

    /// A frame for each pane of the view's layout.
    pub fn panes(scene: &Scene, view: &View) -> Result<Vec<Self>> {
        Self::panes_of(&Shot::new(scene, view)?, view)
    }

    pub fn panes_of(shot: &Shot, view: &View) -> Result<Vec<Self>> {
        match view.layout {
            Layout::Single => Ok(vec![Self::new(shot, view)?]),
            Layout::Shadings => [Shading::Gouraud, Shading::Phong, Shading::Toon]
                .into_iter()
                .map(|shading| Self::new(shot, &View { shading, ..view.clone() }))
                .collect(),
            Layout::Observer(angles) => {
                let (observed, plain) = overlay::observe(shot, view, angles)?;
                Ok(vec![Self::new(shot, view)?, Self::new(&observed, &plain)?])
            }
        }
    }

    pub fn new(shot: &Shot, view: &View) -> Result<Self> {
        let eye_shift = if shot.near > DISTANT * (shot.far - shot.near) { shot.near } else { 0.0 };
        let shifted_from_eye = DMat4::from_translation(DVec3::Z * eye_shift);
        let (projection, eye_from_world) =
            (shot.clip_from_eye()? * shifted_from_eye.inverse(), shifted_from_eye * shot.eye_from_world);
        require!(
            projection.as_mat4().is_finite() && eye_from_world.as_mat4().is_finite(),
            "the camera's numbers are too large or too small to draw with"
        );
        let in_eye_space = |light: &Light, matrix: DMat4| {
            let place = matrix * light.place;
            let place = if place.w == 0.0 { place.normalize_or_zero() } else { place / place.w };
            EyeLight { place: place.as_vec4(), strength: light.strength as f32 }
        };
        let lights = match &view.lights[..] {
            [] => Light::RIG.iter().map(|light| in_eye_space(light, DMat4::IDENTITY)).collect(),
            given => given.iter().map(|light| in_eye_space(light, eye_from_world)).collect(),
        };
        let planes_to_eye = eye_from_world.inverse().transpose();
        let draws = draws_of(shot, view, eye_from_world, projection)?;
        Ok(Self {
            size: view.size,
            samples: view.samples as usize,
            background: view.background.bytes(),
            is_srgb: view.gamma == Gamma::Srgb,
            is_blinn: view.specular == Specular::Blinn,
            projection,
            viewer: (shifted_from_eye * shot.projection.viewer()).as_vec4(),
            eye_shift,
            eye_from_world,
            ambient: view.ambient as f32,
            lights,
            section_planes: view.section_planes.iter().map(|p| planes_to_eye * (p / p.truncate().length())).collect(),
            blended: blending_order(&draws),
            draws,
        })
    }

    /// The projection that the back ends use, with reversed depth from 0 to 1.
    pub fn clip_from_eye(&self) -> Mat4 {
        (WGPU_DEPTH_FROM_GL * self.projection).as_mat4()
    }

    /// Takes normals back to the world, for showing them as colours.
    pub fn world_from_eye(&self) -> Mat3 {
        Mat3::from_mat4(self.eye_from_world.as_mat4()).transpose()
    }

    /// The section planes in clip space, where they are cut by just as the frustum's are.
    pub fn section_planes(&self) -> impl ExactSizeIterator<Item = Vec4> + '_ {
        let planes_to_clip = (WGPU_DEPTH_FROM_GL * self.projection).inverse().transpose();
        self.section_planes.iter().map(move |&plane| (planes_to_clip * plane).as_vec4())
    }

    /// The frustum's planes, then the section planes.
    pub fn clip_planes(&self) -> impl Iterator<Item = DVec4> + '_ {
        frustum_planes(DVec2::ZERO).into_iter().chain(self.section_planes().map(Vec4::as_dvec4))
    }

    /// The draw that a triangle's id belongs to.
    pub fn draw_of(&self, id: u32) -> usize {
        self.draws.partition_point(|draw| draw.ids.end <= id)
    }

    /// The frame for a rectangle of this one's pixels.
    pub fn cropped(&self, corner: [u32; 2], size: [u32; 2]) -> Self {
        let [whole, corner, part] = [self.size, corner, size].map(|[x, y]| glam::dvec2(x.into(), y.into()));
        let centre = ((2.0 * corner + part) / whole - 1.0) * glam::dvec2(1.0, -1.0);
        let crop = DMat4::from_scale((whole / part).extend(1.0)) * DMat4::from_translation(-centre.extend(0.0));
        Self { size, projection: crop * self.projection, ..self.clone() }
    }

    /// From a place in the picture, and a depth as the back ends store it, to homogeneous eye coordinates.
    pub fn eye_from_window(&self) -> DMat4 {
        let scale = DVec3::new(2.0 / f64::from(self.size[0]), -2.0 / f64::from(self.size[1]), 1.0);
        let normalised_from_window = DMat4::from_translation(DVec3::new(-1.0, 1.0, 0.0)) * DMat4::from_scale(scale);
        (WGPU_DEPTH_FROM_GL * self.projection).inverse() * normalised_from_window
    }

    /// The world point at such a place and depth.
    pub fn unproject(&self, [x, y]: [f64; 2], depth: f64) -> DVec3 {
        self.eye_from_world.inverse().transform_point3(self.eye_from_window().project_point3(DVec3::new(x, y, depth)))
    }
}
