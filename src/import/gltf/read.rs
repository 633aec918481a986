//! The reader's steps, in order.

use std::collections::BTreeSet;

use super::container;
use super::data::asset::Asset;
use super::data::budget::Allowance;
use super::data::buffers::Buffers;
use super::data::bytes::Bytes;
use super::extensions;
use super::fault::Fault;
use super::graph::animations;
use super::graph::hierarchy::Hierarchy;
use super::graph::instances::Contents;
use super::graph::nodes::Graph;
use super::material::materials::Materials;
use super::schema::document::{Mesh, Node, Primitive};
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

    let mut allowance = Allowance::default();
    allowance.add_file(bytes.len());
    let buffers = Buffers::read(&document, binary, file, load, &mut allowance);
    let asset = &mut Asset { file, document: &document, buffers, allowance, load };

    let hierarchy = Hierarchy::read(asset).map_err(in_file)?;
    let animations = animations::read(asset).map_err(in_file)?;
    let mut contents = Contents::new(&animations);
    start_pictures(asset, &hierarchy, &mut contents.materials);
    let graph = Graph::read(asset, &hierarchy, &mut contents).map_err(in_file)?;
    let rig = Rig::new(hierarchy.skeleton, contents.figures, animations)?;
    Ok(graph.finish(rig, &mut asset.load.nodes))
}

/// Only those of the meshes that are drawn.
fn start_pictures(asset: &mut Asset, hierarchy: &Hierarchy, materials: &mut Materials) {
    let document = asset.document;
    let drawn = document.nodes.iter().zip(&hierarchy.is_drawn).filter(|&(_, &is_drawn): &(&Node, &bool)| is_drawn);
    let numbers: BTreeSet<usize> = drawn.filter_map(|(node, _): (&Node, &bool)| Some(node.mesh?.0)).collect();
    let meshes = numbers.into_iter().filter_map(|number: usize| document.meshes.get(number));
    let primitives = meshes.flat_map(|mesh: &Mesh| &mesh.primitives);
    for material in primitives.filter_map(|primitive: &Primitive| primitive.material) {
        materials.prepare(asset, material);
    }
}
