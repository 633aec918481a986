//! Puts the file's nodes in the scene's graph.

use std::sync::Arc;

use glam::{DMat4, DVec3, Vec3, Vec4};

use super::hierarchy::Hierarchy;
use super::instances::{Instance, Instances};
use crate::import::gltf::data::Asset;
use crate::import::gltf::data::accessors::{self, AccessorType, VEC3, VEC4};
use crate::import::gltf::fault::{Checked, Fault, Within, ensure};
use crate::import::gltf::schema::{Attributes, Document};
use crate::limits;
use crate::scene::pose::{Placement, Rig, Trs};
use crate::scene::{Alternatives, Edge, Node};

/// The graph's nodes for one file, before they join the rest.
pub struct Graph {
    /// The index that the first node, which is the root, will have in the scene.
    first: usize,
    nodes: Vec<Node>,
    /// How many copies `EXT_mesh_gpu_instancing` has asked for so far.
    copies: usize,
}

impl Graph {
    /// Nodes that lead to no mesh, as most joints do, are left to the rig.
    pub fn read(asset: &mut Asset, hierarchy: &Hierarchy, instances: &mut Instances) -> Checked<Self> {
        let (document, first) = (asset.document, asset.load.nodes.len());
        let drawn: Vec<usize> = (0..document.nodes.len()).filter(|&node: &usize| hierarchy.is_drawn[node]).collect();
        let edge_to = |node: usize| {
            let place = drawn.binary_search(&node).ok()?;
            Some(Edge { child: first + 1 + place, parent_from_child: Placement::Bone(node) })
        };
        let mut nodes =
            vec![Node { edges: hierarchy.roots.iter().copied().filter_map(edge_to).collect(), ..Node::default() }];
        for &index in &drawn {
            let edges = hierarchy.children[index].iter().copied().filter_map(edge_to).collect();
            nodes.push(Node { name: name(document, index), label: label(document, index), edges, ..Node::default() });
        }
        let mut graph = Self { first, nodes, copies: 0 };
        for (place, &index) in drawn.iter().enumerate() {
            graph.fill(asset, instances, index, 1 + place)?;
        }
        Ok(graph)
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.iter().all(|node: &Node| node.mesh.is_none() && node.deformed.is_none())
    }

    /// Gives the graph's node at `holder` what the file's node at `index` draws.
    fn fill(&mut self, asset: &mut Asset, instances: &mut Instances, index: usize, mut holder: usize) -> Checked<()> {
        let Some(instance) = instances.of(asset, index) else { return Ok(()) };
        // Skinning and GPU instancing move the mesh but not the node's children, so the mesh gets a node of its own.
        if matches!(instance, Instance::Deformed(number) if instances.deformed[number].skin.is_some()) {
            holder = self.add_below(holder, vec![Placement::AtRig]);
        }
        if let Some(attributes) = &asset.document.nodes[index].instancing {
            let copies = self.copies(asset, attributes, &format!("nodes[{index}]: EXT_mesh_gpu_instancing"))?;
            if copies.is_empty() {
                return Ok(());
            }
            holder = self.add_below(holder, copies.into_iter().map(Placement::Fixed).collect());
        }
        match instance {
            Instance::Rigid(mesh) => self.nodes[holder].mesh = Some(mesh),
            Instance::Deformed(number) => self.nodes[holder].deformed = Some(number),
        }
        Ok(())
    }

    /// Adds a node of the same name, with an edge to it for each placement.
    fn add_below(&mut self, parent: usize, placements: Vec<Placement>) -> usize {
        let (added, child) = (self.nodes.len(), self.first + self.nodes.len());
        let Node { name, label, edges, .. } = &mut self.nodes[parent];
        edges
            .splice(0..0, placements.into_iter().map(|parent_from_child: Placement| Edge { child, parent_from_child }));
        let node = Node { name: name.clone(), label: label.clone(), ..Node::default() };
        self.nodes.push(node);
        added
    }

    /// The transforms of a node's GPU instances. Warnings call the extension `place`.
    fn copies(&mut self, asset: &mut Asset, attributes: &Attributes, place: &str) -> Checked<Vec<DMat4>> {
        let translations = per_copy::<3>(asset, attributes, "TRANSLATION", VEC3, place);
        let rotations = per_copy::<4>(asset, attributes, "ROTATION", VEC4, place);
        let scales = per_copy::<3>(asset, attributes, "SCALE", VEC3, place);
        let counts = [translations.len(), rotations.len(), scales.len()];
        let (count, limit) = (counts.into_iter().fold(1, usize::max), limits::INSTANCES);
        if counts.iter().any(|&held: &usize| held != 0 && held != count) {
            asset
                .report(Fault(format!("{place}: its accessors' counts differ")), "the missing values are the defaults");
        }
        self.copies += count;
        ensure!(self.copies as u64 <= limit, "{place}: the file has over the limit of {limit} instances");
        let copy = |i: usize| {
            let translation = translations.get(i).copied().map_or(Vec3::ZERO, Vec3::from);
            let rotation = rotations.get(i).copied().map_or(Vec4::W, Vec4::from);
            let scale = scales.get(i).copied().map_or(Vec3::ONE, Vec3::from);
            let mut numbers = translation.to_array().into_iter().chain(rotation.to_array()).chain(scale.to_array());
            let parts = || Trs::new(translation.as_dvec3(), rotation.as_dvec4(), scale.as_dvec3());
            numbers.all(accessors::is_usable).then(|| parts().matrix())
        };
        let copies: Vec<DMat4> = (0..count).filter_map(copy).collect();
        if copies.len() < count {
            let first = (0..count).take_while(|&i: &usize| copy(i).is_some()).count();
            let fault = Fault(format!("{place}: instance {first} has NaN or a number past ±{:e}", limits::COORDINATE));
            asset.recover_geometry::<()>(Err(fault), "each such instance");
        }
        Ok(copies)
    }

    /// Moves the nodes to the scene's, and returns the root.
    pub fn finish(mut self, asset: &mut Asset, rig: Rig, alternatives: Alternatives) -> usize {
        for node in &mut self.nodes {
            if let Some(number) = node.deformed {
                node.mesh = Some(rig.rest.meshes[number].clone());
            }
        }
        self.nodes[0].rig = Some(Arc::new(rig));
        self.nodes[0].alternatives = Some(Arc::new(alternatives));
        asset.load.nodes.append(&mut self.nodes);
        let Some(matrix) = world_from_file(asset.document) else { return self.first };
        let edges = vec![Edge { child: self.first, parent_from_child: Placement::Fixed(matrix) }];
        asset.load.nodes.push(Node { edges, ..Node::default() });
        asset.load.nodes.len() - 1
    }
}

/// The transform that an extension puts on the whole model, if any.
fn world_from_file(document: &Document) -> Option<DMat4> {
    if let Some([x, y, z]) = document.rtc_center {
        // A 3D tile's centre is given in the Earth's coordinates, where z is up, and its model has y up.
        return Some(DMat4::from_translation(DVec3::new(x, z, -y)));
    }
    // A VRM 0.x avatar looks along −z, and everything else in glTF along +z.
    let half_turn = DMat4::from_scale(DVec3::new(-1.0, 1.0, -1.0));
    (document.vrm_0.is_some() && document.vrm_1.is_none()).then_some(half_turn)
}

/// Reads an attribute's value for each GPU instance. The list is empty if the attribute is absent or faulty.
fn per_copy<const N: usize>(
    asset: &mut Asset,
    attributes: &Attributes,
    name: &str,
    kind: AccessorType,
    place: &str,
) -> Vec<[f32; N]> {
    let Some(index) = attributes.get(name) else { return Vec::new() };
    let elements = index.clone().and_then(|index: usize| accessors::open(asset, index, &[kind]));
    let values = elements.and_then(|elements| elements.floats(&elements.all(), &mut asset.budget));
    asset.recover(values.within(name).within(place), "the attribute").unwrap_or_default()
}

/// The name by which a node is hidden. A node that holds a mesh is always given one.
pub fn name(document: &Document, index: usize) -> String {
    let node = &document.nodes[index];
    match node.mesh.and_then(|mesh: usize| document.meshes.get(mesh)) {
        Some(mesh) if node.name.is_empty() && mesh.name.is_empty() => format!("node-{index}"),
        Some(mesh) if node.name.is_empty() => mesh.name.clone(),
        _ => node.name.clone(),
    }
}

fn label(document: &Document, index: usize) -> String {
    match document.nodes[index].name.as_str() {
        "" => format!("nodes[{index}]"),
        name => format!("nodes[{index}] `{name}`"),
    }
}
