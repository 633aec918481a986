//! `info`: what a scene holds, and the matrices of a view.

use std::collections::BTreeSet;

use glam::{DVec3, Vec3};
use serde_json::{Value, json};

use super::flags::ModelArgs;
use super::terminal::{self, Outcome};
use super::warnings::warnings;
use crate::error::{Result, printable};
use crate::math::{Bounds, Intrinsics, Projection, Window};
use crate::render::{matrix_text, numbers_text};
use crate::scene::pose::{FileCamera, FileLight};
use crate::scene::{Animation, Instance, Map, Material, MetallicRoughness, Node, Scene, Slot, Unit, bounds_of};
use crate::view::{Matrices, Samples, View};

/// Print counts, bounds, area, volume, materials, animations, cameras, lights and warnings; with view flags, the three matrices
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  pinhole info teapot.obj --vrp 0,0,0 --vpn 1,1,1 --vup 0,1,0 --focal 5 --window -2,2,-1,1"
)]
pub struct Args {
    /// Print the matrices even for the default view
    #[arg(long)]
    matrices: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelArgs,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let mut view = args.model.view(Samples::Four)?;
    let scene = args.model.load(&args.model.files)?;
    let shows_matrices = args.matrices || view != View::default();
    view.viewpoint.up = args.model.flags.up_for(&scene);
    let (facts, matrices) = (Facts::of(&scene, &view, warnings(&scene, &view))?, view.matrices(&scene)?);
    facts.warnings.iter().for_each(terminal::warn);
    let text = if args.json {
        terminal::json(&with_camera(facts.to_json(), &matrices)?)
    } else if shows_matrices {
        facts.to_text() + "\n\n" + &camera_text(&matrices)?
    } else {
        facts.to_text()
    };
    terminal::print(text).map(|()| Outcome::Done)
}

fn camera_text(matrices: &Matrices) -> Result<String> {
    let Matrices { modelview, projection, normal, camera, near, far, intrinsics, extrinsics } = matrices;
    let axes = camera.axes()?;
    let vectors =
        [("VRP", camera.vrp), ("eye", camera.eye()), ("u", axes.x_axis), ("v", axes.y_axis), ("n", axes.z_axis)];
    let mut rows: Vec<String> =
        vectors.map(|(name, vector)| format!("{name:9}{}", numbers_text(&vector.to_array()))).into();
    rows.push(format!("focal    {}", numbers_text(&[camera.focal])));
    rows.push(format!("window   {}", numbers_text(&<[f64; 4]>::from(camera.window))));
    rows.push(format!("near, far{}", numbers_text(&[*near, *far])));
    rows.push(format!("\nmodelview\n{}", matrix_text(&modelview.transpose().to_cols_array())));
    rows.push(format!("\nprojection\n{}", matrix_text(&projection.transpose().to_cols_array())));
    rows.push(format!("\nnormal matrix\n{}", matrix_text(&normal.transpose().to_cols_array())));
    rows.extend(
        intrinsics.map(|intrinsics| format!("\nintrinsics\n{}", matrix_text(intrinsics.rows().as_flattened()))),
    );
    rows.push(format!("\nextrinsics\n{}", extrinsics.rows().map(|row| numbers_text(&row)).join("\n")));
    Ok(rows.join("\n"))
}

fn with_camera(mut fields: Value, matrices: &Matrices) -> Result<Value> {
    let (camera, axes) = (matrices.camera, matrices.camera.axes()?);
    let Window { left, right, bottom, top } = camera.window;
    fields["camera"] = json!({
        "vrp": camera.vrp.to_array(),
        "eye": camera.eye().to_array(),
        "u": axes.x_axis.to_array(),
        "v": axes.y_axis.to_array(),
        "n": axes.z_axis.to_array(),
        "focal": camera.focal,
        "window": [left, right, bottom, top],
        "near": matrices.near,
        "far": matrices.far,
        "intrinsics": matrices.intrinsics.map(Intrinsics::rows),
        "extrinsics": matrices.extrinsics.camera_from_world().transpose().to_cols_array_2d(),
    });
    fields["matrices"] = json!({
        "modelview": matrices.modelview.transpose().to_cols_array_2d(),
        "projection": matrices.projection.transpose().to_cols_array_2d(),
        "normal": matrices.normal.transpose().to_cols_array_2d(),
    });
    Ok(fields)
}

/// Lists longer than this are cut short in the text, though not in the JSON.
const MOST_LISTED: usize = 24;

/// What is said of the scene. Lengths are in the world, under the view's transform and time. Hidden objects count too.
struct Facts<'a> {
    scene: &'a Scene,
    bounds: Bounds,
    area: f64,
    open_edges: u64,
    volume: Option<f64>,
    warnings: Vec<String>,
}

impl<'a> Facts<'a> {
    fn of(scene: &'a Scene, view: &View, warnings: Vec<String>) -> Result<Self> {
        let instances = view.instances(scene, &BTreeSet::new())?;
        Ok(Self {
            scene,
            bounds: bounds_of(&instances),
            // An empty sum is −0, and adding zero makes that 0.
            area: instances.iter().map(Instance::area).sum::<f64>() + 0.0,
            open_edges: instances.iter().map(Instance::open_edges).sum(),
            volume: instances.iter().map(Instance::volume).sum::<Option<f64>>().filter(|_| scene.triangles() > 0),
            warnings,
        })
    }

    fn to_text(&self) -> String {
        let point = |point: DVec3| format!("{}, {}, {}", point.x, point.y, point.z);
        let scene = self.scene;
        let volume = match self.volume {
            Some(volume) => rounded(volume),
            None if scene.triangles() == 0 => "none".into(),
            None if self.open_edges > 0 => "none: the surface is not closed".into(),
            None => "none: the faces do not agree on which side is out".into(),
        };
        let mut rows = vec![
            ("triangles", scene.triangles().to_string()),
            ("lines", scene.lines().to_string()),
            ("points", scene.points().to_string()),
            ("instances", self.instances().to_string()),
            ("min", point(self.bounds.min)),
            ("max", point(self.bounds.max)),
            ("area", rounded(self.area)),
            ("open edges", self.open_edges.to_string()),
            ("volume", volume),
            ("materials", list(scene.materials().into_iter().map(material_text))),
            ("objects", list(scene.objects().into_iter().map(printable))),
            ("animations", numbered(scene.animations().into_iter().map(animation_text))),
        ];
        rows.extend(scene.unit.map(|unit: Unit| ("unit", format!("{} ({})", unit.name(), unit.symbol()))));
        let plate_text = |(index, name): (usize, &str)| format!("{}: {}", index + 1, title(name));
        let only_in_some_formats = [
            ("plates", list(scene.plates().into_iter().enumerate().map(plate_text))),
            ("scenes", numbered(scene.scenes().into_iter().map(title))),
            ("variants", numbered(scene.variants().into_iter().map(title))),
            ("cameras", numbered(scene.file_cameras().into_iter().map(file_camera_text))),
            ("lights", list(scene.file_lights().into_iter().map(light_text))),
            ("extensions", list(scene.extensions().into_iter().map(printable))),
        ];
        rows.extend(only_in_some_formats.into_iter().filter(|(_, items): &(&str, String)| items != "0"));
        rows.push(("warnings", self.warnings.len().to_string()));
        rows.iter()
            .map(|(name, value): &(&str, String)| format!("{name:11}{value}"))
            .collect::<Vec<String>>()
            .join("\n")
    }

    fn to_json(&self) -> Value {
        let (scene, materials) = (self.scene, self.scene.materials());
        let animation = |animation: &Animation| json!({ "name": animation.name(), "duration": animation.duration() });
        json!({
            "triangles": scene.triangles(),
            "lines": scene.lines(),
            "points": scene.points(),
            "instances": self.instances(),
            "bounds": self.bounds,
            "unit": scene.unit(),
            "area": self.area,
            "open_edges": self.open_edges,
            "volume": self.volume,
            "materials": materials.iter().map(|material: &&Material| material.name.as_str()).collect::<Value>(),
            "material_terms": materials.into_iter().map(material_json).collect::<Value>(),
            "objects": scene.objects(),
            "animations": scene.animations().into_iter().map(animation).collect::<Value>(),
            "scenes": scene.scenes(),
            "variants": scene.variants(),
            "plates": scene.plates(),
            "cameras": scene.file_cameras().into_iter().map(file_camera_json).collect::<Value>(),
            "lights": scene.file_lights().into_iter().map(light_json).collect::<Value>(),
            "extensions": scene.extensions(),
            "warnings": self.warnings,
        })
    }

    fn instances(&self) -> u64 {
        self.scene.total(|node: &Node| node.mesh.is_some().into())
    }
}

/// Positions are stored in 32 bits, so no more than six digits of what is measured from them mean anything.
fn rounded(value: f64) -> String {
    format!("{value:.5e}").parse().unwrap_or(value).to_string()
}

/// The count, and then an item on each line.
fn list(items: impl ExactSizeIterator<Item = String>) -> String {
    let count = items.len();
    let more = (count > MOST_LISTED).then(|| format!("and {} more", count - MOST_LISTED));
    items.take(MOST_LISTED).chain(more).fold(count.to_string(), |text: String, item: String| text + "\n  " + &item)
}

/// A [`list`] of items that flags can choose by number.
fn numbered(items: impl ExactSizeIterator<Item = String>) -> String {
    list(items.enumerate().map(|(number, item): (usize, String)| format!("{number}: {item}")))
}

fn title(name: &str) -> String {
    if name.is_empty() { "(no name)".into() } else { printable(name) }
}

fn animation_text(animation: &Animation) -> String {
    format!("{}, {} s", title(animation.name()), rounded(animation.duration()))
}

fn projection_name(camera: &FileCamera) -> Option<&'static str> {
    let is_perspective = camera.lens.as_ref().ok()?.projection == Projection::Perspective;
    Some(if is_perspective { "perspective" } else { "orthographic" })
}

fn file_camera_text(camera: &FileCamera) -> String {
    format!("{}, {}", title_with_node(&camera.name, &camera.node_name), projection_name(camera).unwrap_or("unusable"))
}

fn title_with_node(name: &str, node: &str) -> String {
    if node.is_empty() || node == name { title(name) } else { format!("{} (node {})", title(name), title(node)) }
}

fn file_camera_json(camera: &FileCamera) -> Value {
    json!({ "name": camera.name, "node": camera.node_name, "projection": projection_name(camera) })
}

fn light_kind(FileLight { light, .. }: &FileLight) -> &'static str {
    match (light.range, light.cone) {
        (None, _) => "directional",
        (_, None) => "point",
        _ => "spot",
    }
}

fn light_text(light: &FileLight) -> String {
    format!("{}, {}", title_with_node(&light.name, &light.node_name), light_kind(light))
}

fn light_json(light: &FileLight) -> Value {
    json!({ "name": light.name, "node": light.node_name, "type": light_kind(light) })
}

fn material_text(material: &Material) -> String {
    let Material { name, kd, ks, ke, ns, opacity, .. } = material;
    let mut terms = vec![match material.metallic_roughness {
        _ if material.is_unlit => format!("unlit {kd}"),
        Some(MetallicRoughness { metallic, roughness }) => {
            format!("base colour {kd}, metallic {metallic}, roughness {roughness}")
        }
        None => format!("Kd {kd}, Ks {ks}, Ns {ns}"),
    }];
    terms.extend((*ke != Vec3::ZERO).then(|| format!("Ke {ke}")));
    terms.extend((*opacity < 1.0).then(|| format!("d {opacity}")));
    for (slot, map) in material.maps.iter() {
        let [width, height] = map.texture.levels[0].size;
        terms.push(format!("{} map {width}x{height}", slot.name()));
    }
    format!("{}: {}", printable(name), terms.join(", "))
}

fn material_json(material: &Material) -> Value {
    // Through its shortest text, so that 0.8 does not widen to 0.800000011920929.
    let number = |value: f32| value.to_string().parse::<f64>().ok();
    let [kd, ks, ke] = [material.kd, material.ks, material.ke].map(|color: Vec3| color.to_array().map(number));
    let size = |(slot, map): (Slot, &Map)| (slot.name().replace("colour", "color"), map.texture.levels[0].size);
    let terms = material.metallic_roughness;
    json!({
        "name": material.name,
        "kd": kd,
        "ks": ks,
        "ke": ke,
        "ns": number(material.ns),
        "opacity": number(material.opacity),
        "metallic": terms.map(|terms: MetallicRoughness| number(terms.metallic)),
        "roughness": terms.map(|terms: MetallicRoughness| number(terms.roughness)),
        "unlit": material.is_unlit,
        "maps": material.maps.iter().map(size).collect::<Value>(),
    })
}
