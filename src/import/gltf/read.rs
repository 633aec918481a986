//! The reader's steps, in order.

use std::collections::BTreeSet;
#[cfg(feature = "cli")]
use std::path::{Path, PathBuf};

use super::container;
use super::data::{Asset, Bytes};
use super::extensions;
use super::fault::Fault;
use super::graph::animations;
use super::graph::hierarchy::Hierarchy;
use super::graph::instances::Instances;
use super::graph::nodes::Graph;
use super::material::materials::Materials;
use super::schema::{Mesh, Node, Primitive};
use crate::error::{Error, Result};
use crate::import::load::Load;
use crate::import::source::Source;
use crate::scene::pose::Rig;

/// Adds the file's nodes to the load, and returns their root.
pub fn read(source: Source, load: &mut Load) -> Result<usize> {
    let file = &source.file.clone();
    let in_file = |Fault(cause): Fault| Error::in_file(file, cause);
    let bytes = Bytes::from(source.into_bytes()?);
    let (document, binary) = container::open(&bytes, file, &mut load.warnings)?;
    extensions::check(&document, file, &mut load.warnings).map_err(in_file)?;

    let asset = &mut Asset::new(file, bytes.len(), &document, binary, load);

    let hierarchy = Hierarchy::read(asset).map_err(in_file)?;
    let animations = animations::read(asset).map_err(in_file)?;
    let mut instances = Instances::new(&animations);
    start_decoding_images(asset, &hierarchy, &mut instances.materials);
    let graph = Graph::read(asset, &hierarchy, &mut instances).map_err(in_file)?;
    let rig = Rig::new(hierarchy.skeleton, instances.deformed, animations)?;
    Ok(graph.finish(rig, &mut asset.load.nodes))
}

/// Sets other threads decoding the images of the meshes that are drawn, while this one reads the geometry.
fn start_decoding_images(asset: &mut Asset, hierarchy: &Hierarchy, materials: &mut Materials) {
    let document = asset.document;
    let drawn = document.nodes.iter().zip(&hierarchy.is_drawn).filter(|&(_, &is_drawn): &(&Node, &bool)| is_drawn);
    let numbers: BTreeSet<usize> = drawn.filter_map(|(node, _): (&Node, &bool)| Some(node.mesh?.0)).collect();
    let meshes = numbers.into_iter().filter_map(|number: usize| document.meshes.get(number));
    let primitives = meshes.flat_map(|mesh: &Mesh| &mesh.primitives);
    for material in primitives.filter_map(|primitive: &Primitive| primitive.material) {
        materials.prepare(asset, material);
    }
}

/// The picture files that a model names and that exist, drawn or not. A model that cannot be read names none.
#[cfg(feature = "cli")]
pub fn pictures_named_by(file: &Path) -> Vec<PathBuf> {
    use crate::import::locate::{Locator, folder_of};
    let bytes = Source::open(file, &Default::default()).and_then(Source::into_bytes).unwrap_or_default();
    let Ok((document, _)) = container::open(&bytes.into(), file, &mut Default::default()) else { return Vec::new() };
    let uris = document.images.iter().filter_map(|image| image.uri.as_deref());
    let mut locator = Locator::default();
    let find = |uri: &str| Some(locator.find(uri.as_bytes(), &[folder_of(file)])?.path);
    uris.filter(|uri: &&str| !super::data::uri::is_embedded(uri)).filter_map(find).collect()
}
