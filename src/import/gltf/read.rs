//! The reader's steps, in order.

use std::collections::BTreeSet;
#[cfg(feature = "cli")]
use std::path::{Path, PathBuf};

use super::container;
use super::data::{Asset, Bytes};
use super::extensions;
use super::fault::Fault;
use super::graph::hierarchy::{Hierarchy, add_missing_nodes};
use super::graph::instances::Instances;
use super::graph::nodes::Graph;
use super::graph::{animations, cameras, lights};
use super::material::materials::Materials;
use super::schema::{Mesh, Node, Primitive};
use crate::error::{Error, Result};
use crate::import::load::Load;
use crate::import::source::Source;
use crate::import::text::quoted;
use crate::scene::Alternatives;
use crate::scene::pose::Rig;

/// Adds the file's nodes to the load, and returns their root.
pub fn read(source: Source, load: &mut Load) -> Result<usize> {
    let file = &source.file.clone();
    let in_file = |Fault(cause): Fault| Error::in_file(file, cause);
    let bytes = Bytes::from(source.into_bytes()?);
    let mut contents = container::open(&bytes, file, &load.options.without, &mut load.warnings)?;
    let are_nodes_added = add_missing_nodes(&mut contents.document);
    let asset = &mut Asset::new(file, bytes.len(), &contents.document, contents.binary, load);
    warn_of_what_is_lacking(asset);
    contents.faults.into_iter().for_each(|fault: Fault| asset.report(fault, "it is ignored"));

    let alternatives = Alternatives {
        scenes: contents.document.scenes.iter().map(|scene| scene.name.clone()).collect(),
        variants: contents.document.variants.iter().map(|variant| variant.name.clone()).collect(),
        extensions: extensions::known(&contents.document),
    };
    let scene = chosen(asset.load, &asset.load.options.scene, &alternatives, |file| &file.scenes);
    let hierarchy = Hierarchy::read(asset, scene, are_nodes_added).map_err(in_file)?;
    let animations = animations::read(asset);
    let mut instances = Instances::new(&animations);
    instances.materials.variant = chosen(asset.load, &asset.load.options.variant, &alternatives, |file| &file.variants);
    start_decoding_images(asset, &hierarchy, &mut instances.materials);
    let graph = Graph::read(asset, &hierarchy, &mut instances).map_err(in_file)?;
    asset.budget.check().map_err(in_file)?;
    instances.materials.error.map_or(Ok(()), Err)?;
    if graph.is_empty() {
        return Err(in_file(asset.why_nothing_is_drawn()));
    }
    let lights = lights::read(asset, &hierarchy);
    let rig = Rig::new(hierarchy.skeleton, instances.deformed, animations, cameras::read(asset.document), lights)?;
    Ok(graph.finish(asset, rig, alternatives))
}

/// Which of this file's scenes or variants the user wants, if any. Their numbers go on from those of earlier files.
fn chosen(
    load: &Load,
    wanted: &Option<String>,
    own: &Alternatives,
    list: fn(&Alternatives) -> &Vec<String>,
) -> Option<usize> {
    let (wanted, names) = (wanted.as_ref()?, list(own));
    let earlier: usize =
        load.nodes.iter().filter_map(|node| node.alternatives.as_deref()).map(list).map(Vec::len).sum();
    let numbered = wanted.parse().ok().and_then(|number: usize| number.checked_sub(earlier));
    numbered.filter(|&number: &usize| number < names.len()).or_else(|| names.iter().position(|name| name == wanted))
}

fn warn_of_what_is_lacking(asset: &mut Asset) {
    let unknown = extensions::unknown(asset.document, &asset.load.options.without);
    if !unknown.is_empty() {
        asset.warn("extensions", || format!("drawn without {}, which pinhole lacks", extensions::listed(&unknown)));
    }
    if let Some(least) = asset.document.min_version.as_ref().filter(|least: &&String| *least != "2.0") {
        let fault = Fault(format!("asset.minVersion: it needs glTF {}", quoted(least.as_bytes())));
        asset.report(fault, "it is read as 2.0");
    }
}

/// Sets other threads decoding the images of the meshes that are drawn, while this one reads the geometry.
fn start_decoding_images(asset: &mut Asset, hierarchy: &Hierarchy, materials: &mut Materials) {
    let document = asset.document;
    let drawn = document.nodes.iter().zip(&hierarchy.is_drawn).filter(|&(_, &is_drawn): &(&Node, &bool)| is_drawn);
    let numbers: BTreeSet<usize> = drawn.filter_map(|(node, _): (&Node, &bool)| node.mesh).collect();
    let meshes = numbers.into_iter().filter_map(|number: usize| document.meshes.get(number));
    let primitives = meshes.flat_map(|mesh: &Mesh| &mesh.primitives);
    let variant = materials.variant;
    for material in primitives.filter_map(|primitive: &Primitive| primitive.material_in(variant)) {
        materials.prepare(asset, material);
    }
}

/// The picture files that a model names and that exist, drawn or not. A model that cannot be read names none.
#[cfg(feature = "cli")]
pub fn pictures_named_by(file: &Path) -> Vec<PathBuf> {
    use crate::import::locate::{Locator, folder_of};
    let bytes = Source::open(file, &Default::default()).and_then(Source::into_bytes).unwrap_or_default();
    let Ok(contents) = container::open(&bytes.into(), file, &[], &mut Default::default()) else { return Vec::new() };
    let uris = contents.document.images.iter().map(|image| image.uri.as_str());
    let mut locator = Locator::default();
    let find = |uri: &str| Some(locator.find(uri.as_bytes(), &[folder_of(file)])?.path);
    uris.filter(|uri: &&str| !uri.is_empty() && !super::data::uri::is_embedded(uri)).filter_map(find).collect()
}
