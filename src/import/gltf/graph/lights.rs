//! The file's own lights, from `KHR_lights_punctual`.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec3, DVec4, Vec3};

use super::hierarchy::Hierarchy;
use super::nodes::name;
use crate::import::gltf::data::Asset;
use crate::import::gltf::fault::{Checked, Fault, Within, entry};
use crate::import::gltf::schema::{Document, Light};
use crate::import::text::quoted;
use crate::scene::pose::{FileLight, FileLights};
use crate::scene::{Cone, PunctualLight};

/// No light is brighter than this, so that shading stays within `f32`.
const BRIGHTEST: f32 = 1e15;

/// A light for each node that has one, and that is visible in the scene.
pub fn read(asset: &mut Asset, hierarchy: &Hierarchy) -> FileLights {
    let document = asset.document;
    let mut lights = Vec::new();
    for bone in shown_nodes(document, hierarchy) {
        let node = &document.nodes[bone];
        let Some(index) = node.light else { continue };
        let json = entry(&document.lights, "lights", index).within_entry("nodes", bone);
        let read = json.and_then(|json: &Light| Ok((json, at_origin(json).within_entry("lights", index)?)));
        let Some((json, light)) = asset.recover(read, "the light") else { continue };
        let name = if json.name.is_empty() { &node.name } else { &json.name }.clone();
        lights.push(FileLight { name, node_name: node.name.clone(), bone, light });
    }
    let mut carriers = std::collections::BTreeMap::new();
    for light in &lights {
        let upwards = std::iter::successors(Some(light.bone), |&bone: &usize| hierarchy.skeleton.bones[bone].parent);
        for bone in upwards {
            if carriers.insert(bone, name(document, bone)).is_some() {
                break;
            }
        }
    }
    FileLights { lights, carriers }
}

fn shown_nodes(document: &Document, hierarchy: &Hierarchy) -> impl Iterator<Item = usize> + use<> {
    let mut is_shown = vec![false; document.nodes.len()];
    hierarchy.roots.iter().for_each(|&root: &usize| is_shown[root] = true);
    for &node in &hierarchy.skeleton.order {
        is_shown[node] &= document.nodes[node].is_visible;
        if is_shown[node] {
            hierarchy.children[node].iter().for_each(|&child: &usize| is_shown[child] = true);
        }
    }
    (0..is_shown.len()).filter(move |&node: &usize| is_shown[node])
}

/// The light in its node's coordinates, where it shines down −z.
fn at_origin(json: &Light) -> Checked<PunctualLight> {
    // A matt surface spreads the light that falls on it over a hemisphere, which divides it by π.
    let strength = json.intensity.clamp(0.0, BRIGHTEST) / std::f32::consts::PI;
    let color = Vec3::from_slice(&json.color.0).clamp(Vec3::ZERO, Vec3::ONE) * strength;
    let range = Some(if json.range > 0.0 { json.range } else { f64::INFINITY });
    match json.kind.as_str() {
        "directional" => Ok(PunctualLight { place: DVec4::Z, color, range: None, cone: None }),
        "point" => Ok(PunctualLight { place: DVec4::W, color, range, cone: None }),
        "spot" => {
            let outer = json.outer_cone_angle.clamp(0.0, FRAC_PI_2);
            let cone = Cone { axis: DVec3::NEG_Z, angles: [json.inner_cone_angle.clamp(0.0, outer), outer] };
            Ok(PunctualLight { place: DVec4::W, color, range, cone: Some(cone) })
        }
        other => Err(Fault(format!("{} is not a type of light", quoted(other.as_bytes())))),
    }
}
