//! A picture's frame with all that its look adds: the floor and the sky, and the frames to be drawn before it.

use std::ops::Range;
use std::sync::Arc;

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, Vec2};

use super::data::{FloorPlan, Frame};
use super::draw_list::scenery_draw;
use super::light_cameras::LightCamera;
use super::look::{ShadowLookup, key_light, lights_of};
use super::purpose::Purpose;
use crate::error::{Result, require};
use crate::limits::PICTURE_SIDE;
use crate::math::{Bounds, Camera, Projection, Window};
use crate::overlay;
use crate::scene::{Instance, PunctualLight, Scene};
use crate::view::{Background, Cull, Layout, Look, Samples, Shading, Shot, View};

/// All the shadow maps of a frame have about this many texels at most.
const SHADOW_TEXELS: f64 = 12e6;
/// The environment's key light is a large one, so its shadow is soft: a small map, and a wide filter.
const KEY_SHADOW_SIDE: f64 = 320.0;
/// A surface occludes those that are within this share of the bounds' diagonal.
const OCCLUSION_REACH: f64 = 0.1;
/// Occlusion is smooth, so in a picture of more pixels than the first number it is found for a quarter of them, or
/// for that many if that is more. It is never found for more than the second number.
const OCCLUSION_PIXELS: [f64; 2] = [256e3, 4e6];
/// What is just outside the picture occludes too, so its frame reaches further by this share of the shorter side.
const OCCLUSION_MARGIN: f64 = 0.1;
/// The side of the floor's map, in texels.
const FLOOR_SIDE: u32 = 192;

/// One shadow map to be drawn.
struct ShadowMap {
    /// The number of its light, or `None` for the environment's key light.
    light: Option<usize>,
    camera: LightCamera,
    size: [u32; 2],
    /// As [`LightCamera::extent`] measures.
    texel: f64,
}

impl Frame {
    /// A frame for each pane of the view's layout.
    pub fn panes(scene: &Scene, view: &View) -> Result<Vec<Self>> {
        Self::panes_of(&Shot::new(scene, view)?, view)
    }

    pub fn panes_of(shot: &Shot, view: &View) -> Result<Vec<Self>> {
        match view.layout {
            Layout::Single => Ok(vec![Self::planned(shot, view)?]),
            Layout::Shadings => [Shading::Gouraud, Shading::Phong, Shading::Toon]
                .into_iter()
                .map(|shading| Self::planned(shot, &View { shading, ..view.clone() }))
                .collect(),
            Layout::Observer(angles) => {
                let at_light = view.observed_light.map(|number| Self::shadow_shot(shot, view, number)).transpose()?;
                let (observed, plain) = overlay::observe(at_light.as_ref().unwrap_or(shot), view, angles)?;
                Ok(vec![Self::planned(shot, view)?, Self::new(&observed, &plain)?])
            }
        }
    }

    /// Whether alpha will be taken as a share of linear light, which is about the square of a share of encoded colour.
    /// Glass does so with the backdrop's, to show an opaque background.
    pub fn has_linear_alpha(&self) -> bool {
        self.purpose == Purpose::Backdrop && self.look.fade_from_eye.is_none()
    }

    /// The course's camera at each light that may cast a shadow. The environment's key light comes last.
    pub fn shadow_shots(shot: &Shot, view: &View) -> Result<Vec<Shot>> {
        let maps = shadow_maps(shot, view, shot.shown_bounds(view));
        maps.iter().map(|map| seen_by(&map.camera, shot)).collect()
    }

    fn shadow_shot(shot: &Shot, view: &View, number: usize) -> Result<Shot> {
        let mut shots = Self::shadow_shots(shot, view)?;
        let count = shots.len();
        require!(
            number < count,
            "there is no shadow map {number} to observe: the lights have {count}, numbered from 0"
        );
        Ok(shots.swap_remove(number))
    }

    fn planned(shot: &Shot, view: &View) -> Result<Self> {
        let (mut frame, look) = (Self::new(shot, view)?, &view.look);
        let is_lit = !matches!(view.shading, Shading::Normals | Shading::Unlit);
        let needs_bounds = look.shadows || look.occlusion || look.floor;
        let model = if needs_bounds { shot.shown_bounds(view) } else { Bounds::EMPTY };
        if !model.is_empty() && model.diagonal() > 0.0 {
            if look.shadows && is_lit {
                frame.plan_shadows(shot, view, model)?;
            }
            if look.occlusion && is_lit {
                frame.plan.occlusion =
                    Some((occlusion_frame(shot, view)?, (OCCLUSION_REACH * model.diagonal()) as f32));
            }
            frame.plan.floor = shot.floor.as_ref().map(|floor| plan_floor(shot, view, floor, model)).transpose()?;
            frame.look.fade_from_eye = (view.background == Background::Transparent).then_some(frame.clip_from_eye);
        }
        let sky = (view.background == Background::Environment).then(|| overlay::sky(shot));
        if shot.floor.is_some() || sky.is_some() {
            let mut draws = std::mem::take(&mut frame.draws);
            draws.extend(shot.floor.iter().chain(&sky).map(|square| scenery_draw(square, frame.eye_from_world)));
            frame.set_draws(draws)?;
        }
        Ok(frame)
    }

    fn plan_shadows(&mut self, shot: &Shot, view: &View, model: Bounds) -> Result<()> {
        let maps = shadow_maps(shot, view, model);
        for ShadowMap { light, camera, size, texel } in &maps {
            let frame = depth_frame(&seen_by(camera, shot)?, view, Purpose::ShadowMap, *size)?;
            self.look.shadows.push(ShadowLookup {
                map_from_eye: (frame.window_from_eye() * frame.eye_from_world * self.eye_from_world.inverse())
                    .as_mat4(),
                texel_size: *texel as f32,
                depth_per_texel: camera.depth_per_texel(*texel) as f32,
                radius: if light.is_some() { 2 } else { 4 },
            });
            self.plan.shadow_maps.push(frame);
        }
        let maps_of = |light: Option<usize>| -> Range<usize> {
            let first = maps.iter().position(|map| map.light == light).unwrap_or(0);
            first..first + maps.iter().filter(|map| map.light == light).count()
        };
        let own_lights = lights_of(shot, view).len();
        for (number, light) in self.look.lights.iter_mut().enumerate() {
            // Toon shading has the key light after the others.
            light.shadows = maps_of((number < own_lights).then_some(number));
        }
        self.look.environment.iter_mut().for_each(|environment| environment.shadows = maps_of(None));
        Ok(())
    }
}

fn shadow_maps(shot: &Shot, view: &View, model: Bounds) -> Vec<ShadowMap> {
    if model.is_empty() || model.diagonal() == 0.0 {
        return Vec::new();
    }
    let full_side = (3.0 * f64::from(view.size[0].max(view.size[1]))).clamp(256.0, 2048.0);
    let own = lights_of(shot, view).into_iter().enumerate().map(|(number, light)| (Some(number), light));
    let mut maps: Vec<ShadowMap> = Vec::new();
    for (number, light) in own.chain(key_light(view).map(|key| (None, key))) {
        if light.color.max_element() <= 0.0 {
            continue;
        }
        let cameras = LightCamera::all_at(light.place, model, view.viewpoint.up.unit());
        let widest = cameras.iter().map(|camera| camera.extent().max_element()).fold(0.0, f64::max);
        let texel = widest / if number.is_some() { full_side } else { KEY_SHADOW_SIDE };
        let map = |camera: LightCamera| ShadowMap { light: number, camera, size: [0; 2], texel };
        maps.extend(cameras.into_iter().map(map).filter(|_| texel > 0.0));
    }
    let texels: f64 = maps.iter().map(|map| (map.camera.extent() / map.texel).element_product()).sum();
    for map in &mut maps {
        map.texel *= (texels / SHADOW_TEXELS).sqrt().max(1.0);
        map.size = map.camera.widen_to_texels(map.texel);
    }
    maps
}

fn occlusion_frame(shot: &Shot, view: &View) -> Result<Arc<Frame>> {
    let picture = DVec2::from(view.size.map(f64::from));
    let pixels = picture.element_product();
    let wanted = (pixels / 4.0).clamp(OCCLUSION_PIXELS[0], OCCLUSION_PIXELS[1]).min(pixels);
    let inner = (picture * (wanted / pixels).sqrt()).round().max(DVec2::ONE);
    // The odd texel puts each pixel's centre between four texels, so that both surfaces at an edge find their own.
    let margins = 2.0 * (OCCLUSION_MARGIN * inner.min_element()).ceil() + 1.0;
    let size = (inner + margins).min(DVec2::splat(PICTURE_SIDE.into()));
    let window = Window::around(shot.camera.window.centre(), shot.camera.window.size() * size / inner);
    let widened = Shot { camera: Camera { window, ..shot.camera }, ..shot.clone() };
    depth_frame(&widened, view, Purpose::Occlusion, size.to_array().map(|side| side as u32))
}

fn plan_floor(shot: &Shot, view: &View, floor: &Instance, model: Bounds) -> Result<FloorPlan> {
    let (upright, square) = (view.viewpoint.up.upright(), floor.mesh.bounds);
    let (up, away) = (upright.y_axis, -upright.z_axis);
    let side = (square.max - square.min).max_element();
    let height = model.corners().iter().map(|&corner| (corner - square.centre()).dot(up)).fold(0.0, f64::max) * 1.01;
    // An upright sheet would be edge-on to both cameras, so the model is sheared by a few texels over its height.
    // Each has its own direction, because a shear along the sheet does not help.
    let slope = (3.0 * side / f64::from(FLOOR_SIDE) / height).min(0.1);
    let from = |vpn: DVec3, direction: DVec3| {
        let (sheared_shot, sheared_view) = sheared(shot, view, square.centre(), up, direction * slope);
        let (vrp, window) = (square.centre() + up * height / 2.0, Window::around(DVec2::ZERO, DVec2::splat(side)));
        let camera = Camera { vrp, vpn, vup: away, focal: height, window };
        let camera =
            LightCamera { camera, projection: Projection::Orthographic, near: 0.5 * height, far: 1.5 * height };
        depth_frame(&seen_by(&camera, &sheared_shot)?, &sheared_view, Purpose::Floor, [FLOOR_SIDE; 2])
    };
    let frames = [from(up, upright.x_axis)?, from(-up, away)?];

    let to_light =
        |place: DVec4| upright.transpose() * (place.truncate() - model.centre() * place.w).normalize_or_zero();
    let brightness = |light: &PunctualLight| f64::from(light.color.element_sum()) * to_light(light.place).y;
    let lights = lights_of(shot, view).into_iter().chain(key_light(view));
    let main = lights.filter(|light| brightness(light) > 0.0).max_by(|a, b| brightness(a).total_cmp(&brightness(b)));
    // A low light's shadow would be longer than the floor.
    let lean =
        |to_light: DVec3| (Vec2::new(to_light.x as f32, to_light.z as f32) / -to_light.y as f32).clamp_length_max(0.8);
    let lean = main.filter(|_| view.look.shadows).map(|light| lean(to_light(light.place)));
    Ok(FloorPlan { frames, height: (height / side * f64::from(FLOOR_SIDE)) as f32, lean })
}

/// The instances and the section planes, with each point moved by `slant` times its height above `origin`.
fn sheared(shot: &Shot, view: &View, origin: DVec3, up: DVec3, slant: DVec3) -> (Shot, View) {
    let shear = DMat4::from_mat3(DMat3::IDENTITY + DMat3::from_cols(slant * up.x, slant * up.y, slant * up.z));
    let shear = DMat4::from_translation(origin) * shear * DMat4::from_translation(-origin);
    let moved =
        |instance: &Instance| Instance { world_from_model: shear * instance.world_from_model, ..instance.clone() };
    let instances = shot.instances.iter().map(moved).collect();
    let section_planes = view.section_planes.iter().map(|&plane| shear.inverse().transpose() * plane).collect();
    (Shot { instances, ..shot.clone() }, View { section_planes, ..view.clone() })
}

/// The same instances before another camera.
fn seen_by(&LightCamera { camera, projection, near, far }: &LightCamera, shot: &Shot) -> Result<Shot> {
    Shot::fitted(camera, projection, [Some(near), Some(far)], shot.instances.clone(), Vec::new())
}

fn depth_frame(shot: &Shot, view: &View, purpose: Purpose, size: [u32; 2]) -> Result<Arc<Frame>> {
    // A face blocks light from either side, even if the camera sees only one.
    let cull = if purpose == Purpose::Occlusion { view.cull } else { Cull::None };
    let (shading, samples, background) = (Shading::Unlit, Samples::One, Background::Transparent);
    let bare = View { size, cull, shading, samples, background, look: Look::default(), ..view.clone() };
    Frame::for_purpose(shot, &bare, purpose).map(Arc::new)
}
