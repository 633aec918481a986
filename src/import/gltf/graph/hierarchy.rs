//! The file's nodes as a tree: their transforms, their order, and which of them are drawn.

use glam::{DMat4, DVec3, DVec4};

use crate::import::gltf::data::Asset;
use crate::import::gltf::fault::{Checked, Fault, Within, ensure, entry};
use crate::import::gltf::schema::{Integer, Node};
use crate::limits;
use crate::scene::pose::{Bone, Skeleton, Trs};

pub struct Hierarchy {
    /// A bone for each node.
    pub skeleton: Skeleton,
    pub roots: Vec<usize>,
    /// Whether each node is in the scene, and has a mesh or leads to one.
    pub is_drawn: Vec<bool>,
}

impl Hierarchy {
    pub fn read(asset: &mut Asset) -> Checked<Self> {
        let nodes = &asset.document.nodes;
        let parents = parents(nodes)?;
        let order = parents_first(nodes, &parents)?;
        let roots = roots(asset, &parents)?;
        let mut uses: Vec<usize> = parents.iter().map(Vec::len).collect();
        roots.iter().for_each(|&root: &usize| uses[root] += 1);
        if let Some(shared) = uses.iter().position(|&count: &usize| count > 1) {
            asset.warn("shared node", || format!("nodes[{shared}] is in more than one place, and is drawn in each"));
        }
        let is_drawn = drawn(nodes, &order, &roots)?;
        let bone =
            |(index, node): (usize, &Node)| bone(node, parents[index].first().copied()).within_entry("nodes", index);
        let bones = nodes.iter().enumerate().map(bone).collect::<Checked<_>>()?;
        Ok(Self { skeleton: Skeleton { bones, order }, roots, is_drawn })
    }
}

/// Lists each node's parents. glTF allows only one, but the scene's graph can draw a node that has more.
fn parents(nodes: &[Node]) -> Checked<Vec<Vec<usize>>> {
    let mut parents = vec![Vec::new(); nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        for &Integer(child) in &node.children {
            entry(nodes, "nodes", child).within(format_args!("nodes[{index}].children"))?;
            parents[child].push(index);
        }
    }
    Ok(parents)
}

/// Sorts the nodes topologically: a node joins the list when all its parents have. Nodes on a cycle never do.
fn parents_first(nodes: &[Node], parents: &[Vec<usize>]) -> Checked<Vec<usize>> {
    let mut awaited: Vec<usize> = parents.iter().map(Vec::len).collect();
    let mut ready: Vec<usize> = (0..nodes.len()).filter(|&node: &usize| awaited[node] == 0).collect();
    let mut order = Vec::with_capacity(nodes.len());
    while let Some(node) = ready.pop() {
        order.push(node);
        for &Integer(child) in &nodes[node].children {
            awaited[child] -= 1;
            if awaited[child] == 0 {
                ready.push(child);
            }
        }
    }
    let Some(mut node) = awaited.iter().position(|&count: &usize| count > 0) else { return Ok(order) };
    // This node may be merely below a cycle. Climbing from it until a node repeats finds one on the cycle.
    let mut is_seen = vec![false; nodes.len()];
    while !is_seen[node] {
        is_seen[node] = true;
        node = parents[node].iter().copied().find(|&parent: &usize| awaited[parent] > 0).unwrap_or(node);
    }
    Err(Fault(format!("nodes[{node}]: the nodes form a cycle, in which it is its own descendant")))
}

fn roots(asset: &mut Asset, parents: &[Vec<usize>]) -> Checked<Vec<usize>> {
    let document = asset.document;
    let number = match (document.scene, document.scenes.len()) {
        (_, 0) => {
            asset.warn("no scene", || "it has no scene, so all its nodes are drawn".into());
            return Ok((0..parents.len()).filter(|&node: &usize| parents[node].is_empty()).collect());
        }
        (Some(Integer(number)), _) => number,
        (None, 1) => 0,
        (None, count) => {
            asset.warn("no default scene", || {
                format!("none of its {count} scenes is the default, so the first is drawn")
            });
            0
        }
    };
    let root =
        |&Integer(node): &Integer| entry(&document.nodes, "nodes", node).map(|_| node).within_entry("scenes", number);
    entry(&document.scenes, "scenes", number).within("scene")?.nodes.iter().map(root).collect()
}

fn drawn(nodes: &[Node], order: &[usize], roots: &[usize]) -> Checked<Vec<bool>> {
    // A root has depth 1, and a node outside the scene has depth 0.
    let mut depths = vec![0; nodes.len()];
    roots.iter().for_each(|&root: &usize| depths[root] = 1);
    for &node in order {
        let below = if depths[node] > 0 { depths[node] + 1 } else { 0 };
        nodes[node].children.iter().for_each(|&Integer(child): &Integer| depths[child] = depths[child].max(below));
    }
    let mut is_drawn = vec![false; nodes.len()];
    for &node in order.iter().rev().filter(|&&node: &&usize| depths[node] > 0) {
        let Node { mesh, children, .. } = &nodes[node];
        is_drawn[node] = mesh.is_some() || children.iter().any(|&Integer(child): &Integer| is_drawn[child]);
        let limit = limits::SCENE_DEPTH;
        ensure!(!is_drawn[node] || depths[node] <= limit, "nodes[{node}]: nested deeper than the limit of {limit}");
    }
    Ok(is_drawn)
}

fn bone(node: &Node, parent: Option<usize>) -> Checked<Bone> {
    // Some writers give an identity matrix beside the parts that they mean.
    let matrix = node.matrix.as_ref().map(DMat4::from_cols_array).filter(|matrix: &DMat4| *matrix != DMat4::IDENTITY);
    if let Some(matrix) = matrix {
        ensure!(matrix.row(3).abs_diff_eq(DVec4::W, 1e-4), "its matrix is not affine: the last row must be 0, 0, 0, 1");
        let affine = DMat4::from(glam::DAffine3::from_mat4(matrix));
        return Ok(Bone { parent, parent_from_bone: affine, parts: Trs::of(affine) });
    }
    let parts = Trs::new(
        node.translation.map_or(DVec3::ZERO, DVec3::from),
        node.rotation.map_or(DVec4::W, DVec4::from),
        node.scale.map_or(DVec3::ONE, DVec3::from),
    );
    Ok(Bone { parent, parent_from_bone: parts.matrix(), parts })
}
