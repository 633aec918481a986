//! The flags that make a [`View`]: one set, for every command that takes a model.

use clap::Args;
use glam::{DVec3, DVec4, Vec3};

use super::look::LookFlags;
use super::values;
use crate::error::Result;
use crate::math::{Animated, Axis, Extrinsics, Intrinsics, Projection, Transform, Window};
use crate::scene::Scene;
use crate::view::{
    Background, Cull, Gamma, Layout, Light, MaterialOverride, NamedView, NormalMatrix, Overlays, Reflection, Samples,
    Shading, Specular, TextureFilter, View, Viewpoint,
};

#[derive(Args)]
#[command(about = None, long_about = None)]
pub struct ViewFlags {
    #[command(flatten)]
    camera: CameraFlags,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    lighting: LightingFlags,
    #[command(flatten)]
    pub look: LookFlags,
    #[command(flatten)]
    overlays: Overlays,
    #[command(flatten)]
    picture: PictureFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Camera (what is not given is fitted to the model)")]
struct CameraFlags {
    /// The view reference point, on the film plane
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
    vrp: Option<DVec3>,
    /// The film plane's normal, pointing back at the viewer
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector, conflicts_with_all = ["eye", "azimuth", "elevation", "view"])]
    vpn: Option<DVec3>,
    /// Roughly up in the picture
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
    vup: Option<DVec3>,
    /// The distance from the film plane to the eye
    #[arg(long, value_name = "F", allow_hyphen_values = true, value_parser = values::number, conflicts_with = "eye")]
    focal: Option<f64>,
    /// The rectangle of the film plane that fills the picture, whatever its aspect
    #[arg(long, value_name = "L,R,B,T", allow_hyphen_values = true, value_parser = values::window, conflicts_with = "fov")]
    window: Option<Window>,
    /// Look from here
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector, conflicts_with_all = ["azimuth", "elevation", "view"])]
    eye: Option<DVec3>,
    /// Look at this point
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector, conflicts_with = "vrp")]
    target: Option<DVec3>,
    /// The vertical field of view [default: 30]
    #[arg(long, value_name = "DEG", allow_hyphen_values = true, value_parser = values::number)]
    fov: Option<f64>,
    /// Orbit round the up axis; 0 looks from +z [default: 32]
    #[arg(long, value_name = "DEG", allow_hyphen_values = true, value_parser = values::number)]
    azimuth: Option<f64>,
    /// Orbit above the ground [default: 20]
    #[arg(long, value_name = "DEG", allow_hyphen_values = true, value_parser = values::number)]
    elevation: Option<f64>,
    /// Look from a named side; isometric is orthographic too
    #[arg(long, conflicts_with_all = ["azimuth", "elevation"])]
    view: Option<NamedView>,
    /// OpenCV's intrinsics, in pixels of --size; the centre of the top left pixel is 0,0
    #[arg(long, value_name = "FX,FY,CX,CY", allow_hyphen_values = true, value_parser = values::intrinsics, conflicts_with_all = ["window", "fov", "camera"])]
    intrinsics: Option<Intrinsics>,
    /// OpenCV's extrinsics: the rows of [R | t], camera from world, with x right, y down and z forward
    #[arg(long, value_name = "12 NUMBERS", allow_hyphen_values = true, conflicts_with_all = ["vrp", "vpn", "vup", "eye", "target", "azimuth", "elevation", "view", "camera"])]
    extrinsics: Option<Extrinsics>,
    /// Look through one of a glTF file's cameras, by name or number from 0
    #[arg(long, value_name = "NAME", conflicts_with_all = ["vrp", "vpn", "vup", "focal", "window", "eye", "target", "fov", "azimuth", "elevation", "view", "projection"])]
    camera: Option<String>,
    /// The model's up axis [default: y, but z for STL and 3MF, and an FBX file's own]
    #[arg(long)]
    up: Option<Axis>,
    /// How points reach the film [default: perspective]
    #[arg(long)]
    projection: Option<Projection>,
    /// A dolly zoom, from 0 (as given) to 1 (parallel); it may be a range A..B
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    dolly: Option<Animated>,
    /// The near plane's distance from the eye
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = values::number)]
    near: Option<f64>,
    /// The far plane's distance from the eye
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = values::number)]
    far: Option<f64>,
}

#[derive(Args)]
#[command(next_help_heading = "Model")]
struct ModelFlags {
    /// Steps in order: translate X,Y,Z; scale K; scale X,Y,Z; rotate-x A (-y, -z); rotate A axis X,Y,Z [through X,Y,Z];
    /// shear xz K; mirror x; matrix and 16 numbers. Any number may be a range A..B
    #[arg(long, value_name = "STEP; STEP…")]
    transform: Vec<Transform>,
    /// 0 to 1 along every range, and through the animation that --play names
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = values::number, default_value = "0")]
    time: f64,
    /// The glTF or FBX animation that --time runs through, by name or number from 0; `all` plays them together
    #[arg(long, value_name = "NAME")]
    play: Option<String>,
    /// Which side of the faces is left undrawn
    #[arg(long, default_value = "auto")]
    cull: Cull,
    /// The matrix for normals
    #[arg(long, default_value = "correct")]
    normal_matrix: NormalMatrix,
    /// Keep Ax + By + Cz + D ≥ 0, in world coordinates; repeatable
    #[arg(long, value_name = "A,B,C,D", allow_hyphen_values = true, value_parser = values::plane)]
    clip_plane: Vec<DVec4>,
    /// Leave out an object, group or scene node; repeatable
    #[arg(long, value_name = "NAME")]
    hide: Vec<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Lighting")]
struct LightingFlags {
    /// Where the lighting formula is evaluated
    #[arg(long, default_value = "phong")]
    shading: Shading,
    /// The highlight
    #[arg(long, default_value = "phong")]
    specular: Specular,
    /// How metallic-roughness materials are lit
    #[arg(long, default_value = "auto")]
    reflection: Reflection,
    /// How a texel shows when it is larger than a pixel
    #[arg(long, default_value = "auto")]
    texture_filter: TextureFilter,
    /// A world direction towards a light, and perhaps its strength; repeatable. Any light replaces the default rig
    #[arg(long, value_name = "X,Y,Z[,S]", allow_hyphen_values = true, value_parser = values::directional_light)]
    light: Vec<Light>,
    /// The world position of a light, and perhaps its strength; repeatable
    #[arg(long, value_name = "X,Y,Z[,S]", allow_hyphen_values = true, value_parser = values::point_light)]
    point_light: Vec<Light>,
    /// The strength of the ambient light
    #[arg(long, value_name = "A", allow_hyphen_values = true, value_parser = values::number, default_value_t = View::default().ambient)]
    ambient: f64,
    /// Replace every material's ambient colour
    #[arg(long, value_name = "R,G,B", value_parser = values::color)]
    ka: Option<Vec3>,
    /// Replace every material's diffuse colour
    #[arg(long, value_name = "R,G,B", value_parser = values::color)]
    kd: Option<Vec3>,
    /// Replace every material's specular colour
    #[arg(long, value_name = "R,G,B", value_parser = values::color)]
    ks: Option<Vec3>,
    /// Replace every material's emitted colour
    #[arg(long, value_name = "R,G,B", value_parser = values::color)]
    ke: Option<Vec3>,
    /// Replace every material's specular exponent
    #[arg(long, value_name = "N")]
    ns: Option<f32>,
    /// Replace every material's opacity
    #[arg(long, value_name = "D")]
    opacity: Option<f32>,
    /// Replace how metallic every metallic-roughness material is, from 0 to 1
    #[arg(long, value_name = "M")]
    metallic: Option<f32>,
    /// Replace how rough every metallic-roughness material is, from 0 to 1
    #[arg(long, value_name = "R")]
    roughness: Option<f32>,
}

#[derive(Args)]
#[command(next_help_heading = "Picture")]
struct PictureFlags {
    /// In pixels, for each pane [default: 1280x800]
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    size: Option<[u32; 2]>,
    /// Samples in each pixel [default: 4, but 1 for compare and trace]
    #[arg(long)]
    samples: Option<Samples>,
    /// What shows where nothing is drawn
    #[arg(long, value_name = "RRGGBB|transparent|environment", value_parser = values::background)]
    background: Option<Background>,
    /// How colours become bytes
    #[arg(long, default_value = "srgb")]
    gamma: Gamma,
    /// Three panes: Gouraud, Phong and toon
    #[arg(long, conflicts_with_all = ["observer", "observer_from", "observe_light"])]
    side_by_side: bool,
    /// A second pane that shows the camera, and what clipping keeps (green), cuts (yellow, red) and discards (grey)
    #[arg(long)]
    observer: bool,
    /// The observer, from this azimuth and elevation round the camera, and zoomed [default: 48,18,1]
    #[arg(long, value_name = "AZ,EL,ZOOM", allow_hyphen_values = true, value_parser = values::numbers::<3>)]
    observer_from: Option<[f64; 3]>,
    /// The observer, showing the camera of this shadow map, from 0: the course's camera, put at a light
    #[arg(long, value_name = "N")]
    observe_light: Option<usize>,
}

impl CameraFlags {
    fn viewpoint(&self) -> Viewpoint {
        let Self { vpn, vup, focal, window, eye, fov, intrinsics, extrinsics, .. } = *self;
        let up = self.up.unwrap_or_default();
        let [azimuth, elevation] = self.view.map_or([self.azimuth, self.elevation], |view| view.angles().map(Some));
        let vrp = self.vrp.or(self.target);
        Viewpoint { vrp, vpn, vup, focal, window, eye, fov, azimuth, elevation, intrinsics, extrinsics, up }
    }

    fn projection(&self) -> Projection {
        let is_isometric = self.view == Some(NamedView::Isometric);
        self.projection.unwrap_or(if is_isometric { Projection::Orthographic } else { Projection::Perspective })
    }
}

impl ViewFlags {
    #[cfg(feature = "viewer")]
    pub fn gives_up(&self) -> bool {
        self.camera.up.is_some()
    }

    #[cfg(feature = "viewer")]
    pub fn gives_background(&self) -> bool {
        self.picture.background.is_some()
    }

    /// The up axis that a flag gives, or else that of the scene's format.
    pub fn up_for(&self, scene: &Scene) -> Axis {
        self.camera.up.unwrap_or(scene.up)
    }

    /// `samples` is the command's default.
    pub fn view(&self, samples: Samples) -> Result<View> {
        let Self { camera, model, lighting, look, picture, overlays } = self;
        let LightingFlags { ka, kd, ks, ke, ns, opacity, metallic, roughness, .. } = *lighting;
        let steps: Vec<String> = model.transform.iter().map(Transform::to_string).collect();
        let view = View {
            viewpoint: camera.viewpoint(),
            camera: camera.camera.clone(),
            projection: camera.projection(),
            dolly: camera.dolly.unwrap_or_default(),
            near: camera.near,
            far: camera.far,
            transform: steps.join("; ").parse()?,
            time: model.time,
            play: model.play.clone(),
            cull: model.cull,
            reflection: lighting.reflection,
            texture_filter: lighting.texture_filter,
            normal_matrix: model.normal_matrix,
            section_planes: model.clip_plane.clone(),
            lights: [&lighting.light[..], &lighting.point_light[..]].concat(),
            ambient: lighting.ambient,
            look: look.look()?,
            shading: lighting.shading,
            specular: lighting.specular,
            material: MaterialOverride { ka, kd, ks, ke, ns, opacity, metallic, roughness },
            hidden: model.hide.iter().cloned().collect(),
            overlays: *overlays,
            layout: match picture.observer_from {
                Some(angles) => Layout::Observer(angles),
                None if picture.observer || picture.observe_light.is_some() => Layout::OBSERVER,
                None if picture.side_by_side => Layout::Shadings,
                None => Layout::Single,
            },
            observed_light: picture.observe_light,
            size: picture.size.unwrap_or(View::default().size),
            samples: picture.samples.unwrap_or(samples),
            background: picture.background.unwrap_or_default(),
            gamma: picture.gamma,
        };
        view.check().map(|()| view)
    }
}
