//! What one pose of a mesh shares with the next.

use std::sync::Arc;

use super::{Deformable, Influences, Morph, Morphed};
use crate::scene::{Geometry, Numbering};

#[test]
fn poses_share_an_adjacency_until_a_seam_opens() {
    // Two triangles meet at an edge, each with vertices of its own. One target lifts a free corner, and one opens the edge.
    let mut geometry = Geometry::new("pair".as_ref(), Numbering::Elements("triangle"));
    let corners: [[f32; 2]; 6] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]];
    geometry.positions = corners.map(|[x, y]| [x, y, 0.0]).to_vec().into();
    geometry.elements.push_triangles((0..6).collect());
    let lift = |(target, vertex)| Morph {
        target,
        attribute: Morphed::Position,
        offsets: vec![(vertex, [0.0, 0.0, 1.0, 0.0])],
    };
    let morphs = [(0, 5), (1, 4)].map(lift).into();
    let pair = Deformable::new(geometry.build().unwrap(), vec![false; 6], Influences::default(), morphs);

    let [rest, bent, torn] = [[0.0, 0.0], [0.5, 0.0], [0.0, 0.5]].map(|weights| pair.posed(&weights, None).unwrap());
    assert!(Arc::ptr_eq(&rest.adjacency(), &bent.adjacency()));
    assert_eq!(bent.wireframe().positions, bent.positions);
    assert_eq!([rest, bent, torn].map(|mesh| mesh.wireframe().segments.len()), [5, 5, 6]);
}
