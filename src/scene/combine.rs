//! Putting whole scenes together, each with a name and a place.

use glam::DMat4;

use super::graph::{Edge, Node, Scene};
use super::pose::Placement;
use crate::error::{Result, require};
use crate::math::{Axis, Transform};

impl Scene {
    /// Each part is a name, a scene, and that scene's model matrix. The geometry is shared.
    ///
    /// A part becomes one object: its name replaces those of its own nodes, in a view's `hidden` and in the layers.
    pub(crate) fn combine(parts: &[(String, Scene, DMat4)]) -> Result<Self> {
        require!(!parts.is_empty(), "there is no scene to combine");
        let (mut nodes, mut root) = (Vec::new(), Node::default());
        for (name, part, matrix) in parts {
            let first = nodes.len();
            for mut node in part.nodes.iter().cloned() {
                node.edges.iter_mut().for_each(|edge: &mut Edge| edge.child += first);
                node.name = if node.mesh.is_some() { name.clone() } else { String::new() };
                nodes.push(node);
            }
            let placement = Placement::Fixed(Transform::from_matrix(*matrix)?.matrix(0.0)?);
            root.edges.push(Edge { child: first + part.root, parent_from_child: placement });
        }
        nodes.push(root);
        let first_up = parts[0].1.up;
        let up = if parts.iter().all(|(_, part, _)| part.up == first_up) { first_up } else { Axis::Y };
        // What else a scene says of its files is not asked of a combined one.
        let scene = Self { root: nodes.len() - 1, nodes, up, ..parts[0].1.clone() };
        scene.check_size().map(|()| scene)
    }
}
