//! Puts the file's nodes in the scene's graph.

use std::sync::Arc;

use glam::{DMat4, Vec3, Vec4};

use super::hierarchy::Hierarchy;
use super::instances::{Instance, Instances};
use crate::import::gltf::data::Asset;
use crate::import::gltf::data::accessors::{self, AccessorType, VEC3, VEC4};
use crate::import::gltf::fault::{Checked, Fault, Within, ensure};
use crate::import::gltf::schema::{Attributes, Document, Instancing, Integer};
use crate::limits;
use crate::scene::pose::{Placement, Rig, Trs};
use crate::scene::{Edge, Node};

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
            let edges =
                document.nodes[index].children.iter().filter_map(|&Integer(child): &Integer| edge_to(child)).collect();
            nodes.push(Node { name: name(document, index), label: label(document, index), edges, ..Node::default() });
        }
        let mut graph = Self { first, nodes, copies: 0 };
        for (place, &index) in drawn.iter().enumerate() {
            graph.fill(asset, instances, index, 1 + place)?;
        }
        let holds_something = |node: &Node| node.mesh.is_some() || node.deformed.is_some();
        ensure!(graph.nodes.iter().any(holds_something), "nothing to draw: no node in its scene has any geometry");
        Ok(graph)
    }

    /// Gives the graph's node at `holder` what the file's node at `index` draws.
    fn fill(&mut self, asset: &mut Asset, instances: &mut Instances, index: usize, mut holder: usize) -> Checked<()> {
        let Some(instance) = instances.of(asset, index)? else { return Ok(()) };
        // Skinning and GPU instancing move the mesh but not the node's children, so the mesh gets a node of its own.
        if matches!(instance, Instance::Deformed(number) if instances.deformed[number].skin.is_some()) {
            holder = self.add_below(holder, vec![Placement::AtRig]);
        }
        if let Some(Instancing { attributes }) = &asset.document.nodes[index].extensions.instancing {
            let copies =
                self.copies(asset, attributes).within(format_args!("nodes[{index}]: EXT_mesh_gpu_instancing"))?;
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

    fn copies(&mut self, asset: &mut Asset, attributes: &Attributes) -> Checked<Vec<DMat4>> {
        let translations = self.per_copy::<3>(asset, attributes, "TRANSLATION", VEC3)?;
        let rotations = self.per_copy::<4>(asset, attributes, "ROTATION", VEC4)?;
        let scales = self.per_copy::<3>(asset, attributes, "SCALE", VEC3)?;
        let counts = [translations.len(), rotations.len(), scales.len()];
        let count = counts.into_iter().fold(1, usize::max);
        ensure!(counts.iter().all(|&held: &usize| held == 0 || held == count), "its accessors' counts differ");
        self.copies += count;
        let copy = |i: usize| {
            let translation = translations.get(i).copied().map_or(Vec3::ZERO, Vec3::from);
            let rotation = rotations.get(i).copied().map_or(Vec4::W, Vec4::from);
            let scale = scales.get(i).copied().map_or(Vec3::ONE, Vec3::from);
            Trs::new(translation.as_dvec3(), rotation.as_dvec4(), scale.as_dvec3()).matrix()
        };
        Ok((0..count).map(copy).collect())
    }

    /// Reads an attribute's value for each copy. The list is empty if the attribute is absent.
    fn per_copy<const N: usize>(
        &self,
        asset: &mut Asset,
        attributes: &Attributes,
        name: &str,
        kind: AccessorType,
    ) -> Checked<Vec<[f32; N]>> {
        let Some(&index) = attributes.get(name) else { return Ok(Vec::new()) };
        let (elements, limit) = (accessors::open(asset, index, &[kind]).within(name)?, limits::INSTANCES);
        ensure!((self.copies + elements.count) as u64 <= limit, "the file has over the limit of {limit} instances");
        elements.finite(&elements.all(), &mut asset.budget).within(name)
    }

    /// Moves the nodes to the scene's, and returns the root.
    pub fn finish(mut self, rig: Rig, scene_nodes: &mut Vec<Node>) -> usize {
        for node in &mut self.nodes {
            if let Some(number) = node.deformed {
                node.mesh = Some(rig.rest.meshes[number].clone());
            }
        }
        self.nodes[0].rig = Some(Arc::new(rig));
        scene_nodes.append(&mut self.nodes);
        self.first
    }
}

fn non_empty(name: &Option<String>) -> Option<&str> {
    name.as_deref().filter(|name: &&str| !name.is_empty())
}

/// The name by which a node is hidden. A node that holds a mesh is always given one.
fn name(document: &Document, index: usize) -> String {
    let node = &document.nodes[index];
    let mesh = node.mesh.and_then(|Integer(mesh): Integer| document.meshes.get(mesh));
    match (non_empty(&node.name), mesh) {
        (Some(name), _) => name.into(),
        (None, Some(mesh)) => non_empty(&mesh.name).map_or_else(|| format!("node-{index}"), String::from),
        (None, None) => String::new(),
    }
}

fn label(document: &Document, index: usize) -> String {
    non_empty(&document.nodes[index].name)
        .map_or_else(|| format!("nodes[{index}]"), |name: &str| format!("nodes[{index}] `{name}`"))
}
