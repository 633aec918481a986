//! What `info` says of a scene, as text and as JSON.

use std::collections::BTreeSet;

use glam::{DVec3, Vec3};
use serde_json::{Value, json};

use crate::error::{Result, printable};
use crate::math::Bounds;
use crate::scene::{Animation, Instance, Map, Material, MetallicRoughness, Node, Scene, Slot, bounds_of};
use crate::view::View;

/// Lists longer than this are cut short in the text, though not in the JSON.
const MOST_LISTED: usize = 24;

/// Lengths are in the world, under the view's transform and time. Hidden objects count too.
pub struct Facts<'a> {
    scene: &'a Scene,
    bounds: Bounds,
    area: f64,
    open_edges: u64,
    volume: Option<f64>,
    pub warnings: Vec<String>,
}

impl<'a> Facts<'a> {
    pub fn of(scene: &'a Scene, view: &View, warnings: Vec<String>) -> Result<Self> {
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

    pub fn to_text(&self) -> String {
        let point = |point: DVec3| format!("{}, {}, {}", point.x, point.y, point.z);
        let scene = self.scene;
        let volume = match self.volume {
            Some(volume) => rounded(volume),
            None if scene.triangles() == 0 => "none".into(),
            None if self.open_edges > 0 => "none: the surface is not closed".into(),
            None => "none: the faces do not agree on which side is out".into(),
        };
        let rows = [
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
            ("animations", list(scene.animations().into_iter().enumerate().map(animation_text))),
            ("warnings", self.warnings.len().to_string()),
        ];
        rows.map(|(name, value): (&str, String)| format!("{name:11}{value}")).join("\n")
    }

    pub fn to_json(&self) -> Value {
        let (scene, materials) = (self.scene, self.scene.materials());
        let animation = |animation: &Animation| json!({ "name": animation.name(), "duration": animation.duration() });
        json!({
            "triangles": scene.triangles(),
            "lines": scene.lines(),
            "points": scene.points(),
            "instances": self.instances(),
            "bounds": self.bounds,
            "area": self.area,
            "open_edges": self.open_edges,
            "volume": self.volume,
            "materials": materials.iter().map(|material: &&Material| material.name.as_str()).collect::<Value>(),
            "material_terms": materials.into_iter().map(material_json).collect::<Value>(),
            "objects": scene.objects(),
            "animations": scene.animations().into_iter().map(animation).collect::<Value>(),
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

fn animation_text((number, animation): (usize, &Animation)) -> String {
    let name = if animation.name().is_empty() { "(no name)".into() } else { printable(animation.name()) };
    format!("{number}: {name}, {} s", rounded(animation.duration()))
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
