use std::sync::Arc;

use glam::{DMat4, DVec3, DVec4, Mat3, Mat4, Vec2, Vec4};

use super::draw::Draw;
use super::draw_list::draws_of;
use super::look::EyeLook;
use super::order::{blending_order, in_drawing_order};
use super::planes::Planes;
use super::purpose::Purpose;
use crate::error::{Result, require};
use crate::math::WGPU_DEPTH_FROM_GL;
use crate::picture::Rgba;
use crate::view::{Gamma, Light, Shot, Specular, View};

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
    pub purpose: Purpose,
    pub size: [u32; 2],
    pub samples: usize,
    /// Premultiplied, as every colour that a back end writes is.
    pub background: Rgba,
    pub is_srgb: bool,
    pub is_blinn: bool,
    /// It is 1, unless the GPU draws ids this many times as wide and as high as the picture.
    pub magnification: u32,
    /// The projection as the course writes it, with z from −1 to 1.
    pub projection: DMat4,
    /// The projection that the back ends use, with reversed depth from 0 to 1.
    pub clip_from_eye: Mat4,
    /// In clip space.
    pub planes: Planes,
    /// The eye (w = 1), or the unit direction back along parallel projectors (w = 0).
    pub viewer: Vec4,
    /// How far down the view the origin of this frame's eye space has been moved. It is 0, unless the eye is so distant
    /// that `f32` could not tell the model's depths apart from there.
    pub eye_shift: f64,
    pub eye_from_world: DMat4,
    pub ambient: f32,
    pub lights: Vec<EyeLight>,
    pub look: EyeLook,
    pub plan: Plan,
    /// In eye space.
    section_planes: Vec<DVec4>,
    /// In drawing order, which is the order of their ids.
    pub draws: Vec<Draw>,
    /// The ids of the triangles in blended draws, the farthest first.
    pub blended: Vec<u32>,
}

/// The depth-only frames that are drawn before a picture. `passes` turns them into the images that its shading reads.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// One for each of the look's shadow lookups.
    pub shadow_maps: Vec<Arc<Frame>>,
    /// The camera's own frame, and how far away a surface may be and still occlude.
    pub occlusion: Option<(Arc<Frame>, f32)>,
    pub floor: Option<FloorPlan>,
}

impl Plan {
    pub fn is_empty(&self) -> bool {
        self.shadow_maps.is_empty() && self.occlusion.is_none() && self.floor.is_none()
    }
}

#[derive(Clone, Debug)]
pub struct FloorPlan {
    /// The model from above, and from below. Their windows are the floor, and their depths span the model's height.
    pub frames: [Arc<Frame>; 2],
    /// That height, in texels.
    pub height: f32,
    /// How far the main light moves a shadow across and down the floor's map, for each unit of height.
    pub lean: Option<Vec2>,
}

impl Frame {
    /// The model and its overlays alone, with no floor, sky or plan. [`Self::panes`] gives a whole picture's frames.
    pub fn new(shot: &Shot, view: &View) -> Result<Self> {
        Self::for_purpose(shot, view, Purpose::Picture)
    }

    pub(super) fn for_purpose(shot: &Shot, view: &View, purpose: Purpose) -> Result<Self> {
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
        let draws = draws_of(shot, view, purpose, eye_from_world, projection)?;
        let section_planes: Vec<DVec4> =
            view.section_planes.iter().map(|p| planes_to_eye * (p / p.truncate().length())).collect();
        let (clip_from_eye, planes) = clip_space(projection, &section_planes);
        Ok(Self {
            purpose,
            look: EyeLook::new(shot, view, eye_from_world),
            plan: Plan::default(),
            clip_from_eye,
            planes,
            size: view.size,
            samples: view.samples as usize,
            background: view.background.bytes(),
            is_srgb: view.gamma == Gamma::Srgb,
            is_blinn: view.specular == Specular::Blinn,
            magnification: 1,
            projection,
            viewer: (shifted_from_eye * shot.projection.viewer()).as_vec4(),
            eye_shift,
            eye_from_world,
            ambient: view.ambient as f32,
            lights,
            section_planes,
            blended: blending_order(&draws),
            draws,
        })
    }

    /// Replaces the draws, and numbers their triangles again.
    pub fn set_draws(&mut self, draws: Vec<Draw>) -> Result<()> {
        self.draws = in_drawing_order(draws)?;
        self.blended = blending_order(&self.draws);
        Ok(())
    }

    /// Whether two depth-only frames would draw the same depths.
    pub fn has_depths_of(&self, other: &Self) -> bool {
        (self.size, self.clip_from_eye) == (other.size, other.clip_from_eye)
            && self.section_planes == other.section_planes
            && self.draws.len() == other.draws.len()
            && self.draws.iter().zip(&other.draws).all(|(own, other)| own.covers_like(other))
    }

    #[inline]
    pub fn shows_ids(&self) -> bool {
        self.purpose == Purpose::Ids
    }

    /// The size, as the vertex stage's numbers are.
    #[inline]
    pub fn extent(&self) -> [f32; 2] {
        [self.size[0] as f32, self.size[1] as f32]
    }

    /// Takes normals back to the world, for showing them as colours.
    pub fn world_from_eye(&self) -> Mat3 {
        Mat3::from_mat4(self.eye_from_world.as_mat4()).transpose()
    }

    /// The planes that cut a draw.
    pub fn planes_of(&self, draw: &Draw) -> Planes {
        if draw.is_sectioned { self.planes } else { self.planes.without_sections() }
    }

    /// Those that cut its triangles.
    pub fn triangle_planes(&self, draw: &Draw) -> Planes {
        if draw.has_sectioned_triangles() { self.planes } else { self.planes.without_sections() }
    }

    #[inline]
    pub fn triangle_count(&self) -> u32 {
        self.draws.last().map_or(0, |draw| draw.ids.end)
    }

    /// The id of the triangle at a place in the drawing order. Blended ones come last, in an order of their own.
    #[inline]
    pub fn id_at(&self, place: u32) -> u32 {
        let first_blended = self.triangle_count() - self.blended.len() as u32;
        place.checked_sub(first_blended).map_or(place, |index| self.blended[index as usize])
    }

    pub fn drawing_order(&self) -> impl Iterator<Item = u32> + '_ {
        (0..self.triangle_count()).map(|place| self.id_at(place))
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
        let projection = crop * self.projection;
        let (clip_from_eye, planes) = clip_space(projection, &self.section_planes);
        Self { size, projection, clip_from_eye, planes, ..self.clone() }
    }

    /// From a place in the picture, and a depth as the back ends store it, to homogeneous eye coordinates.
    pub fn eye_from_window(&self) -> DMat4 {
        let scale = DVec3::new(2.0 / f64::from(self.size[0]), -2.0 / f64::from(self.size[1]), 1.0);
        let normalised_from_window = DMat4::from_translation(DVec3::new(-1.0, 1.0, 0.0)) * DMat4::from_scale(scale);
        (WGPU_DEPTH_FROM_GL * self.projection).inverse() * normalised_from_window
    }

    /// From eye space to homogeneous coordinates: a place in the picture, and a depth as the back ends store it.
    pub fn window_from_eye(&self) -> DMat4 {
        let half = DVec3::new(f64::from(self.size[0]) / 2.0, f64::from(self.size[1]) / 2.0, 0.0);
        let window_from_normalised =
            DMat4::from_translation(half) * DMat4::from_scale(DVec3::new(half.x, -half.y, 1.0));
        window_from_normalised * WGPU_DEPTH_FROM_GL * self.projection
    }

    /// The world point at such a place and depth.
    pub fn unproject(&self, [x, y]: [f64; 2], depth: f64) -> DVec3 {
        self.eye_from_world.inverse().transform_point3(self.eye_from_window().project_point3(DVec3::new(x, y, depth)))
    }
}

/// The back ends' projection matrix, and the planes in its clip space. The section planes are given in eye space.
fn clip_space(projection: DMat4, section_planes: &[DVec4]) -> (Mat4, Planes) {
    let clip_from_eye = WGPU_DEPTH_FROM_GL * projection;
    let planes_to_clip = clip_from_eye.inverse().transpose();
    (clip_from_eye.as_mat4(), Planes::new(section_planes.iter().map(|&plane| (planes_to_clip * plane).as_vec4())))
}
