//! The view itself: its fields, their limits, and what they come to for a scene.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::{DVec2, DVec4};

use super::fit::Subject;
use super::look::Look;
use super::material::MaterialOverride;
use super::options::{
    Background, Cull, Gamma, Layout, Light, NormalMatrix, Overlays, Reflection, Samples, Shading, Specular,
    TextureFilter,
};
use super::viewpoint::Viewpoint;
use crate::error::{Result, require};
use crate::limits;
use crate::math::{Animated, Bounds, Camera, Projection, Transform, Window};
use crate::scene::{Instance, Material, Moment, Scene, bounds_of, without_hidden};

/// Camera, lighting and look: everything but the scene that decides a picture.
///
/// Start from [`View::default`] and set fields. Each has a flag of the `pinhole` program.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// The camera; what it leaves open is fitted to the scene.
    pub viewpoint: Viewpoint,
    /// A glTF file's own camera, by name or number from 0. It gives the projection, and the near and far planes unless
    /// they are set. It also gives the viewpoint, as long as nothing of that is set but the up axis.
    pub camera: Option<String>,
    /// How points reach the film.
    pub projection: Projection,
    /// A dolly zoom: the focal length is divided by 1 − dolly with the window fixed, so 1 is orthographic.
    pub dolly: Animated,
    /// The near plane's distance from the eye; fitted when absent.
    pub near: Option<f64>,
    /// The far plane's distance from the eye; fitted when absent.
    pub far: Option<f64>,
    /// The model matrix.
    pub transform: Transform,
    /// 0 to 1 along every range.
    pub time: f64,
    /// The file's animation, by name or number from 0, that `time` runs through, or `all` for every one together.
    /// Without one the model is at rest.
    pub play: Option<String>,
    /// The matrix for normals.
    pub normal_matrix: NormalMatrix,
    /// Each (A, B, C, D) keeps Ax + By + Cz + D ≥ 0 in world coordinates.
    pub section_planes: Vec<DVec4>,
    /// With none, a default rig follows the camera.
    pub lights: Vec<Light>,
    /// The strength of the ambient light.
    pub ambient: f64,
    /// An environment, shadows, occlusion, a floor and tone mapping.
    pub look: Look,
    /// Where lighting is evaluated.
    pub shading: Shading,
    /// The highlight.
    pub specular: Specular,
    /// How metallic-roughness materials are lit.
    pub reflection: Reflection,
    /// How magnified textures show.
    pub texture_filter: TextureFilter,
    /// Which side of the faces is left undrawn.
    pub cull: Cull,
    /// Terms that replace those of the scene's materials.
    pub material: MaterialOverride,
    /// Objects, groups and scene nodes that are left out.
    pub hidden: BTreeSet<String>,
    /// Lines drawn with the model.
    pub overlays: Overlays,
    /// The panes of the picture.
    pub layout: Layout,
    /// The shadow map whose camera the observer shows in place of the view's own, by its number from 0. Each light has
    /// one, but a point light up to six, and the environment's is last.
    pub observed_light: Option<usize>,
    /// Width and height of each pane.
    pub size: [u32; 2],
    /// Samples in each pixel.
    pub samples: Samples,
    /// What shows where nothing is drawn.
    pub background: Background,
    /// How colours become bytes.
    pub gamma: Gamma,
}

impl Default for View {
    fn default() -> Self {
        Self {
            viewpoint: Viewpoint::default(),
            camera: None,
            projection: Projection::default(),
            dolly: Animated::default(),
            near: None,
            far: None,
            transform: Transform::default(),
            time: 0.0,
            play: None,
            reflection: Reflection::default(),
            texture_filter: TextureFilter::default(),
            cull: Cull::default(),
            normal_matrix: NormalMatrix::default(),
            section_planes: Vec::new(),
            lights: Vec::new(),
            ambient: 0.07,
            look: Look::default(),
            shading: Shading::default(),
            specular: Specular::default(),
            material: MaterialOverride::default(),
            hidden: BTreeSet::new(),
            overlays: Overlays::default(),
            layout: Layout::default(),
            observed_light: None,
            size: [1280, 800],
            samples: Samples::default(),
            background: Background::default(),
            gamma: Gamma::default(),
        }
    }
}

impl View {
    pub(crate) fn aspect(&self) -> f64 {
        f64::from(self.size[0]) / f64::from(self.size[1])
    }

    /// Whether time changes the picture.
    pub(crate) fn is_animated(&self, scene: &Scene) -> bool {
        self.play.is_some() || scene.is_animated() || self.transform.is_animated() || self.dolly.moves()
    }

    /// What the widths of lines are multiplied by, so that they look alike in large pictures and on dense screens.
    pub(crate) fn line_scale(&self) -> f32 {
        (self.size[1] as f32 / 800.0).clamp(1.0, 8.0)
    }

    /// The length on the film that marks and letters are measured in: a pixel, scaled as lines are.
    pub(crate) fn mark_unit(&self, window: Window) -> DVec2 {
        window.size() / DVec2::from(self.size.map(f64::from)) * f64::from(self.line_scale())
    }

    /// The material as this view has it drawn.
    pub(crate) fn restyled(&self, material: &Arc<Material>) -> Arc<Material> {
        self.material.restyle(material, self.reflection, self.texture_filter)
    }

    /// The scene's meshes in their places. Nodes named in `hidden` are passed over.
    pub(crate) fn instances(&self, scene: &Scene, hidden: &BTreeSet<String>) -> Result<Vec<Instance>> {
        self.instances_at(self.time, scene, hidden)
    }

    fn instances_at(&self, time: f64, scene: &Scene, hidden: &BTreeSet<String>) -> Result<Vec<Instance>> {
        scene.instances(self.moment(time)?, hidden)
    }

    pub(super) fn moment(&self, time: f64) -> Result<Moment<'_>> {
        Ok(Moment { world_from_root: self.transform.matrix(time)?, time, play: self.play.as_deref() })
    }

    /// The file's camera, if that is what places the view.
    pub(crate) fn placing_camera(&self) -> Option<&str> {
        self.camera.as_deref().filter(|_| self.viewpoint == Viewpoint::fitted(self.viewpoint.up))
    }

    /// Whether both where the camera looks and how much it takes in are left to be fitted to the scene.
    #[cfg(feature = "cli")]
    pub(crate) fn is_fitted(&self) -> bool {
        self.placing_camera().is_none() && self.viewpoint.is_fitted()
    }

    /// The projection and the near and far planes, which a file's camera has its own of.
    pub(crate) fn projection_and_planes(&self, scene: &Scene) -> Result<(Projection, [Option<f64>; 2])> {
        let Some(wanted) = &self.camera else { return Ok((self.projection, [self.near, self.far])) };
        let lens = scene.lens(wanted)?;
        Ok((lens.projection, [self.near.or(lens.near), self.far.or(lens.far)]))
    }

    /// The camera that this view comes to for a scene, before any dolly. It is fitted to what is not hidden.
    pub fn camera(&self, scene: &Scene) -> Result<Camera> {
        self.camera_for_times(scene, false, &[self.time])
    }

    /// A camera that keeps the scene in view while it orbits, or while time runs.
    #[cfg(feature = "cli")]
    pub(crate) fn steady_camera(&self, scene: &Scene, will_orbit: bool, time_runs: bool) -> Result<Camera> {
        let times = if time_runs { self.times_to_fit(scene) } else { vec![self.time] };
        self.camera_for_times(scene, will_orbit, &times)
    }

    /// The times at which an animation is sampled to fit a camera. A file's animation gets more of them than a range
    /// does, because it can change course far more often.
    #[cfg(feature = "cli")]
    pub(crate) fn times_to_fit(&self, scene: &Scene) -> Vec<f64> {
        if !self.is_animated(scene) {
            return vec![self.time];
        }
        let steps: u32 = if self.play.is_some() { 32 } else { 8 };
        (0..=steps).map(|step: u32| f64::from(step) / f64::from(steps)).collect()
    }

    /// A camera that holds the scene at each of these times, and from every azimuth if it `will_orbit`.
    pub(crate) fn camera_for_times(&self, scene: &Scene, will_orbit: bool, times: &[f64]) -> Result<Camera> {
        self.check()?;
        if let Some(wanted) = self.placing_camera() {
            return scene.placed_camera(wanted, self.moment(self.time)?, self.aspect());
        }
        let (projection, _) = self.projection_and_planes(scene)?;
        let shown_at = |time: f64| {
            let shown = without_hidden(self.instances_at(time, scene, &self.hidden)?, &self.hidden);
            // With everything hidden there is nothing to fit, so the camera is fitted to the whole scene.
            if shown.is_empty() { self.instances_at(time, scene, &BTreeSet::new()) } else { Ok(shown) }
        };
        self.viewpoint.fitted_to(&Subject::new(times, &shown_at), projection, self.size, will_orbit)
    }

    /// Refuses values that are impossible whatever the scene.
    pub(crate) fn check(&self) -> Result<()> {
        crate::picture::check_size(self.size)?;
        crate::picture::check_size([self.size[0] * self.layout.panes(), self.size[1]])?;
        self.viewpoint.check()?;
        require!(
            self.viewpoint.intrinsics.is_none() || self.projection == Projection::Perspective,
            "intrinsics describe a perspective camera, so they cannot go with a parallel projection"
        );
        self.look.check()?;
        require!(
            self.background != Background::Environment || self.look.environment.is_some(),
            "the background cannot be the environment, since there is none; add --environment or --look studio"
        );
        let is_level = |value: f64| (0.0..=1e6).contains(&value);
        require!((0.0..=1.0).contains(&self.time), "time runs from 0 to 1, not to {}", self.time);
        require!((0.0..=1.0).contains(&self.dolly.at(self.time)), "the dolly runs from 0 to 1, not to {}", self.dolly);
        require!(is_level(self.ambient), "the ambient light must be from 0 to 1e6, not {}", self.ambient);
        require!(
            self.lights.len() <= limits::LIGHTS,
            "{} lights are over the limit of {}",
            self.lights.len(),
            limits::LIGHTS
        );
        for light in &self.lights {
            require!(light.place != DVec4::ZERO, "the direction of a light cannot be zero");
            require!(light.place.abs().cmple(DVec4::splat(limits::COORDINATE)).all(), "a light is too far away");
            require!(is_level(light.strength), "a light's strength must be from 0 to 1e6, not {}", light.strength);
        }
        if let Layout::Observer([.., zoom]) = self.layout {
            require!((0.1..=100.0).contains(&zoom), "the observer's zoom runs from 0.1 to 100, not to {zoom}");
        }
        let planes = self.section_planes.len();
        require!(
            planes <= limits::SECTION_PLANES,
            "{planes} clip planes are over the limit of {}",
            limits::SECTION_PLANES
        );
        for plane in &self.section_planes {
            require!(
                plane.is_finite() && plane.truncate().length_recip().is_normal(),
                "a clip plane's A,B,C cannot be zero"
            );
        }
        let MaterialOverride { ka, kd, ks, ke, ns, opacity, metallic, roughness } = self.material;
        let terms = [ka, kd, ks, ke].into_iter().flatten().flat_map(|colour| colour.to_array());
        require!(terms.chain(ns).all(|term| is_level(term.into())), "a material's terms must be from 0 to 1e6");
        for (name, share) in [("opacity", opacity), ("metallic", metallic), ("roughness", roughness)] {
            require!(share.is_none_or(|share: f32| (0.0..=1.0).contains(&share)), "{name} runs from 0 to 1");
        }
        Ok(())
    }
}

impl Scene {
    /// The box round the whole scene in world coordinates, under the view's transform and time.
    pub fn bounds(&self, view: &View) -> Result<Bounds> {
        Ok(bounds_of(&view.instances(self, &BTreeSet::new())?))
    }
}
