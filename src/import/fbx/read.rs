//! The reader's steps, in order.

use std::path::Path;

use ufbx::{CoordinateAxis, SkinningMethod, WarningType};

use super::animations::Animations;
use super::graph::{Graph, mesh_of, owner};
use super::parse::{Parsed, parse};
use crate::error::{Error, Result};
use crate::import::load::{Conventions, Load};
use crate::import::source::Source;
use crate::import::text::quoted;
use crate::import::warnings::Warnings;
use crate::math::Axis;
use crate::scene::{Animation, Unit};

/// Adds the file's nodes to the load, and returns their root.
pub fn read(source: Source, load: &mut Load) -> Result<(usize, Conventions)> {
    let file = &source.file.clone();
    let parsed = parse(source, ufbx::LoadOpts::default())?;
    let scene = &*parsed.scene;
    if !scene.nodes.iter().any(|node| mesh_of(node).is_some()) {
        let cause = if has_curves_or_surfaces(scene) {
            "it has only curves or NURBS surfaces; export them as polygons"
        } else if !scene.bones.is_empty() {
            "it has a skeleton but no mesh, as a file of animation alone does; export it with its skin"
        } else {
            "no node has a mesh"
        };
        return Err(Error::in_file(file, format!("nothing to draw: {cause}")));
    }
    warn_of_damage(scene, file, &mut load.warnings);
    warn_of_what_is_lacking(scene, file, &mut load.warnings);
    let graph = Graph::new(file, &parsed, load);
    let animations = animations(&parsed, file, &mut load.warnings);
    Ok((graph.add(animations, load)?, conventions(&scene.settings)))
}

/// Exporters leave empty takes behind, and one of those would otherwise be the first to play.
fn animations(parsed: &Parsed, file: &Path, warnings: &mut Warnings) -> Vec<Animation> {
    let (mut reader, mut animations) = (Animations::new(parsed), Vec::new());
    for stack in &parsed.scene.anim_stacks {
        match reader.read(stack) {
            Ok(animation) if animation.tracks.is_empty() => {}
            Ok(animation) => animations.push(animation),
            Err(cause) => warnings.add_loss(file, None, "animation", || {
                format!("the animation {} is left out: {cause}", quoted(stack.element.name.as_bytes()))
            }),
        }
    }
    animations
}

fn conventions(settings: &ufbx::SceneSettings) -> Conventions {
    let up = match settings.axes.up {
        CoordinateAxis::PositiveX | CoordinateAxis::NegativeX => Axis::X,
        CoordinateAxis::PositiveZ | CoordinateAxis::NegativeZ => Axis::Z,
        _ => Axis::Y,
    };
    let metres = Some(settings.unit_meters).filter(|&metres: &f64| metres > 0.0 && metres.is_finite());
    Conventions { up, unit: metres.map(|metres: f64| Unit { metres }), plates: Vec::new() }
}

fn has_curves_or_surfaces(scene: &ufbx::Scene) -> bool {
    scene.nurbs_surfaces.len() + scene.nurbs_curves.len() + scene.line_curves.len() > 0
}

fn warn_of_damage(scene: &ufbx::Scene, file: &Path, warnings: &mut Warnings) {
    for warning in &scene.metadata.warnings {
        let message = match warning.type_ {
            WarningType::IndexClamped => "an index is out of range, so the last is taken in its place",
            WarningType::TruncatedArray | WarningType::MissingGeometryData => "some of a mesh's data is missing",
            WarningType::UnsupportedVersion => "its version of FBX is unknown, so it may be misread",
            WarningType::BadBase64Content => "an embedded picture is damaged",
            WarningType::DuplicateObjectId => "two objects have one id, so one may be missing",
            _ => continue,
        };
        warnings.add_loss(file, None, message, || message.into());
    }
}

fn warn_of_what_is_lacking(scene: &ufbx::Scene, file: &Path, warnings: &mut Warnings) {
    let is_dual_quaternion = |skin: &ufbx::SkinDeformer| {
        matches!(skin.skinning_method, SkinningMethod::DualQuaternion | SkinningMethod::BlendedDqLinear)
    };
    let is_upside_down = matches!(
        scene.settings.axes.up,
        CoordinateAxis::NegativeX | CoordinateAxis::NegativeY | CoordinateAxis::NegativeZ
    );
    for (is_found, message) in [
        (has_curves_or_surfaces(scene), "curves and NURBS surfaces are skipped"),
        (!scene.cache_deformers.is_empty(), "geometry caches are not played"),
        (scene.skin_deformers.into_iter().any(is_dual_quaternion), "a dual-quaternion skin is blended linearly"),
        (scene.meshes.iter().any(|mesh| mesh.skin_deformers.len() > 1), "only the first of a mesh's skins is used"),
        (!scene.lod_groups.is_empty(), "all its levels of detail are drawn together; --hide leaves some out"),
        (is_upside_down, "its up axis is negative, so it stands on its head"),
    ] {
        if is_found {
            warnings.say(file, None, message);
        }
    }
    for node in scene.nodes.into_iter().filter(|node| mesh_of(node).is_some()).map(owner).filter(|node| !node.visible) {
        warnings.add(file, None, "invisible", || {
            format!("{} is marked invisible, but is drawn; --hide leaves it out", quoted(node.element.name.as_bytes()))
        });
    }
}
