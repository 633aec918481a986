//! Puts the file's nodes in the scene's graph.

use std::sync::Arc;

use glam::{DMat4, Vec3, Vec4};

use super::hierarchy::Hierarchy;
use super::instances::{Content, Contents};
use crate::import::gltf::data::accessors::{self, Shape, VEC3, VEC4};
use crate::import::gltf::data::asset::Asset;
use crate::import::gltf::fault::{Checked, Fault, Within, ensure};
use crate::import::gltf::schema::document::{Attributes, Document, Instancing};
use crate::import::gltf::schema::integer::Whole;
use crate::limits;
use crate::scene::pose::{Placement, Rig, Trs};
use crate::scene::{Edge, Node};

/// The graph's nodes for one file, before they join the rest.
pub struct Graph {
    /// The index that the first will have in the scene. It is the root.
    first: usize,
    nodes: Vec<Node>,
    copies: usize,
}

impl Graph {
    /// Nodes that lead to no mesh, as most joints do, are left to the rig.
    pub fn read(asset: &mut Asset, hierarchy: &Hierarchy, contents: &mut Contents) -> Checked<Self> {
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
                document.nodes[index].children.iter().filter_map(|&Whole(child): &Whole| edge_to(child)).collect();
            nodes.push(Node { name: name(document, index), label: label(document, index), edges, ..Node::default() });
        }
        let mut graph = Self { first, nodes, copies: 0 };
        for (place, &index) in drawn.iter().enumerate() {
            graph.fill(asset, contents, index, 1 + place)?;
        }
        let holds_something = |node: &Node| node.mesh.is_some() || node.figure.is_some();
        ensure!(graph.nodes.iter().any(holds_something), "nothing to draw: no node in its scene has any geometry");
        Ok(graph)
    }

    /// Gives the graph's node at `holder` what the file's node at `index` draws.
    fn fill(&mut self, asset: &mut Asset, contents: &mut Contents, index: usize, mut holder: usize) -> Checked<()> {
        let Some(content) = contents.of(asset, index)? else { return Ok(()) };
        // These move the mesh and not the node's children, so the mesh goes in a node of its own.
        if matches!(content, Content::Figure(figure) if contents.figures[figure].skin.is_some()) {
            holder = self.add_below(holder, vec![Placement::AtRig]);
        }
        if let Some(Instancing { attributes }) = &asset.document.nodes[index].extensions.instancing {
            let copies =
                self.copies(asset, attributes).within(format_args!("nodes[{index}]: EXT_mesh_gpu_instancing"))?;
            holder = self.add_below(holder, copies.into_iter().map(Placement::Fixed).collect());
        }
        match content {
            Content::Rigid(mesh) => self.nodes[holder].mesh = Some(mesh),
            Content::Figure(figure) => self.nodes[holder].figure = Some(figure),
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
        let translations = self.column::<3>(asset, attributes, "TRANSLATION", VEC3)?;
        let rotations = self.column::<4>(asset, attributes, "ROTATION", VEC4)?;
        let scales = self.column::<3>(asset, attributes, "SCALE", VEC3)?;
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

    /// One value for each copy; empty if the attribute is absent.
    fn column<const N: usize>(
        &self,
        asset: &mut Asset,
        attributes: &Attributes,
        name: &str,
        shape: Shape,
    ) -> Checked<Vec<[f32; N]>> {
        let Some(&index) = attributes.get(name) else { return Ok(Vec::new()) };
        let (elements, limit) = (accessors::open(asset, index, &[shape]).within(name)?, limits::INSTANCES);
        ensure!((self.copies + elements.count) as u64 <= limit, "the file has over the limit of {limit} instances");
        elements.finite(&elements.all(), &mut asset.allowance).within(name)
    }

    /// Moves the nodes to the scene's, and returns the root.
    pub fn finish(mut self, rig: Rig, scene_nodes: &mut Vec<Node>) -> usize {
        for node in &mut self.nodes {
            if let Some(figure) = node.figure {
                node.mesh = Some(rig.rest.meshes[figure].clone());
            }
        }
        self.nodes[0].rig = Some(Arc::new(rig));
        scene_nodes.append(&mut self.nodes);
        self.first
    }
}

fn given(name: &Option<String>) -> Option<&str> {
    name.as_deref().filter(|name: &&str| !name.is_empty())
}

/// A node that holds a mesh always has one, so that it can be hidden.
fn name(document: &Document, index: usize) -> String {
    let node = &document.nodes[index];
    let mesh = node.mesh.and_then(|Whole(mesh): Whole| document.meshes.get(mesh));
    match (given(&node.name), mesh) {
        (Some(name), _) => name.into(),
        (None, Some(mesh)) => given(&mesh.name).map_or_else(|| format!("node-{index}"), String::from),
        (None, None) => String::new(),
    }
}

fn label(document: &Document, index: usize) -> String {
    given(&document.nodes[index].name)
        .map_or_else(|| format!("nodes[{index}]"), |name: &str| format!("nodes[{index}] `{name}`"))
}
