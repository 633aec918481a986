//! A view's look as the shaders get it: its lights and its environment in eye space.

use std::ops::Range;

use glam::{DMat3, DMat4, Mat3, Mat4, Vec3, Vec4};

use super::images::Images;
use crate::limits;
use crate::scene::{ColorSpace, Cone, Environment, PunctualLight};
use crate::view::{Background, Gamma, Light, Look, Shading, Shot, ToneMapping, View};

/// What the look's shaders know of a frame, beyond what the course's do.
#[derive(Clone, Debug)]
pub struct EyeLook {
    /// Whether the view asks for none of it. Materials with extensions need it all the same.
    pub is_plain: bool,
    pub lights: Vec<ColoredLight>,
    pub environment: Option<EyeEnvironment>,
    /// The strength of the even ambient light. Where there is an environment, only toon shading uses it.
    pub ambient: f32,
    /// What all light is multiplied by.
    pub exposure: f32,
    pub tone_mapping: ToneMapping,
    /// Whether the background is the environment.
    pub has_sky: bool,
    /// On a transparent background the floor's shadow fades out before the picture's edge, which must not show on a
    /// page. This is then the matrix to the whole picture's clip space, since a frame may be only a tile of it.
    pub fade_from_eye: Option<Mat4>,
    /// The linear colour of a plain background.
    pub background: Vec3,
    pub shadows: Vec<ShadowLookup>,
    pub images: Images,
}

#[derive(Clone, Debug)]
pub struct ColoredLight {
    /// A position (w = 1), or a unit direction towards the light (w = 0).
    pub place: Vec4,
    pub color: Vec3,
    /// For a light that dims with the square of the distance: 1 over the square of the distance at which it ends.
    pub falloff: Option<f32>,
    /// For a spot light: its dot product with (direction to the light, 1) runs from 0 at the rim to 1 at full strength.
    pub cone: Option<Vec4>,
    /// Its shadow lookups. A point light may need one for each face of a cube.
    pub shadows: Range<usize>,
}

#[derive(Clone, Debug)]
pub struct EyeEnvironment {
    pub source: Environment,
    /// To the coordinates of its maps, where y is up.
    pub map_from_eye: Mat3,
    /// The unit direction towards its key light.
    pub key: Vec3,
    /// The key light's shadow lookup, if it has one.
    pub shadows: Range<usize>,
}

/// How a point is found in one shadow map.
#[derive(Clone, Copy, Debug)]
pub struct ShadowLookup {
    /// To homogeneous coordinates: x and y in texels from the top left, and depth.
    pub map_from_eye: Mat4,
    /// The width of a texel in eye space, where the homogeneous w is 1. It grows with w.
    pub texel_size: f32,
    /// How much the depth changes over that same distance. It shrinks with w.
    pub depth_per_texel: f32,
    /// How many texels the filter reaches each way: 2 or 4.
    pub radius: u32,
}

/// The lights that a view has in world coordinates, or its default ones.
pub fn lights_of(shot: &Shot, view: &View) -> Vec<PunctualLight> {
    let white = |light: &Light, matrix: DMat4| PunctualLight {
        place: matrix * light.place,
        color: Vec3::splat(light.strength as f32),
        range: None,
        cone: None,
    };
    let given = view.lights.iter().map(|light| white(light, DMat4::IDENTITY));
    let lights: Vec<PunctualLight> = given.chain(shot.file_lights.iter().copied()).take(limits::LIGHTS).collect();
    if lights.is_empty() && view.look.environment.is_none() {
        return Light::RIG.iter().map(|light| white(light, shot.eye_from_world.inverse())).collect();
    }
    lights
}

/// The environment's key light as an ordinary one, in world coordinates.
pub fn key_light(view: &View) -> Option<PunctualLight> {
    let map = &view.look.environment.as_ref()?.map;
    let place = (world_from_environment(view) * map.key.as_dvec3()).extend(0.0);
    Some(PunctualLight { place, color: Vec3::splat(map.facing_key), range: None, cone: None })
}

fn world_from_environment(view: &View) -> DMat3 {
    view.viewpoint.up.upright() * DMat3::from_rotation_y(view.look.environment_turn.to_radians())
}

impl EyeLook {
    /// It has no shadows yet.
    pub fn new(shot: &Shot, view: &View, eye_from_world: DMat4) -> Self {
        let eye_from_map = DMat3::from_mat4(eye_from_world) * world_from_environment(view);
        let environment = view.look.environment.clone().map(|source| EyeEnvironment {
            key: (eye_from_map * source.map.key.as_dvec3()).as_vec3(),
            map_from_eye: eye_from_map.transpose().as_mat3(),
            shadows: 0..0,
            source,
        });
        let (mut lights, mut ambient) = (lights_of(shot, view), view.ambient as f32);
        if let Some(environment) = environment.as_ref().filter(|_| view.shading == Shading::Toon) {
            // Bands need a light with a direction, so the environment becomes its key light and a little ambient light.
            lights.extend(key_light(view));
            ambient = 0.25 * environment.source.map.mean;
        }
        let decoding = if view.gamma == Gamma::Srgb { ColorSpace::Srgb } else { ColorSpace::Linear }.decoding();
        let [red, green, blue, _] = view.background.bytes().map(|byte| decoding[usize::from(byte)]);
        Self {
            is_plain: view.look == Look::default(),
            lights: lights.iter().map(|light| ColoredLight::new(light, eye_from_world)).collect(),
            environment,
            ambient,
            exposure: libm::exp2(view.look.exposure) as f32,
            tone_mapping: view.look.tone_mapping,
            has_sky: view.background == Background::Environment,
            fade_from_eye: None,
            background: Vec3::new(red, green, blue),
            shadows: Vec::new(),
            images: Images::default(),
        }
    }

    /// Whether colours go to the picture as they are, and are clipped at white.
    #[inline]
    pub fn keeps_colors(&self) -> bool {
        self.tone_mapping == ToneMapping::None && self.exposure == 1.0
    }
}

impl ColoredLight {
    fn new(light: &PunctualLight, eye_from_world: DMat4) -> Self {
        let place = eye_from_world * light.place;
        let place = if place.w == 0.0 { place.normalize_or_zero() } else { place / place.w };
        let as_plane = |Cone { axis, angles }: Cone| {
            let [inner, outer] = angles.map(libm::cos);
            let to_light = -eye_from_world.transform_vector3(axis).normalize_or_zero();
            (to_light.extend(-outer) / (inner - outer).max(1e-3)).as_vec4()
        };
        Self {
            place: place.as_vec4(),
            color: light.color,
            falloff: light.range.map(|range| (range * range).recip().min(1e30) as f32),
            cone: light.cone.map(as_plane),
            shadows: 0..0,
        }
    }
}
