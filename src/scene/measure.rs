//! A surface's area, its open edges, and the volume that it encloses.
#![cfg(feature = "cli")]

use std::sync::Arc;

use glam::{DMat3, DVec3};
use rayon::prelude::*;

use super::instance::Instance;
use super::mesh::Mesh;

/// Sums are made in pieces of this many triangles, so that they do not depend on the number of cores.
const TRIANGLES_IN_A_SUM: usize = 1 << 14;

/// A mesh's measures, in its own coordinates.
struct Measures {
    area: f64,
    open_edges: u64,
    volume: Option<f64>,
}

impl Instance {
    /// The area of all its triangles, in the world.
    pub fn area(&self) -> f64 {
        let linear = DMat3::from_mat4(self.world_from_model);
        // A rotation with a uniform scale k multiplies every area by k², and its transpose times itself is k²·I.
        let squares = linear.transpose() * linear;
        let factor = squares.x_axis.x;
        let is_uniform = squares.abs_diff_eq(DMat3::IDENTITY * factor, 1e-9 * factor);
        if is_uniform { factor * self.mesh.measures().area } else { self.mesh.area_under(linear) }
    }

    /// How many edges have only one triangle. Vertices at one place count as one.
    pub fn open_edges(&self) -> u64 {
        self.mesh.measures().open_edges
    }

    /// The volume that it encloses in the world; `None` unless the surface is closed and its faces agree on which side is out.
    pub fn volume(&self) -> Option<f64> {
        Some(self.mesh.measures().volume? * DMat3::from_mat4(self.world_from_model).determinant().abs())
    }
}

impl Mesh {
    fn measures(&self) -> Arc<Measures> {
        self.derived.get(|| {
            let (open_edges, is_watertight) = self.survey_edges();
            // Each triangle makes a tetrahedron with the origin. Those of the faces that look towards it count against.
            let volume = || self.sum_over_triangles(|[a, b, c]: [DVec3; 3]| a.dot(b.cross(c))).abs() / 6.0;
            Measures { area: self.area_under(DMat3::IDENTITY), open_edges, volume: is_watertight.then(volume) }
        })
    }

    fn area_under(&self, linear: DMat3) -> f64 {
        self.sum_over_triangles(|[a, b, c]: [DVec3; 3]| (linear * (b - a)).cross(linear * (c - a)).length()) / 2.0
    }

    fn sum_over_triangles(&self, term: impl Fn([DVec3; 3]) -> f64 + Sync) -> f64 {
        let of_triangle = |triangle: &[u32; 3]| term(triangle.map(|vertex: u32| self.position(vertex).as_dvec3()));
        let of_piece = |piece: &[[u32; 3]]| piece.iter().map(of_triangle).sum::<f64>();
        self.triangles.par_chunks(TRIANGLES_IN_A_SUM).map(of_piece).collect::<Vec<f64>>().into_iter().sum()
    }

    /// Counts the open edges, and says whether every edge is walked as often one way as the other.
    fn survey_edges(&self) -> (u64, bool) {
        let walks = self.half_edges(&self.welded(), |[start, end, _]: [u32; 3], _| start < end);
        let (mut open_edges, mut is_watertight) = (0, true);
        for edge in walks.chunk_by(|a: &([u32; 2], bool), b: &([u32; 2], bool)| a.0 == b.0) {
            let forwards = edge.iter().filter(|&&(_, is_forwards): &&([u32; 2], bool)| is_forwards).count();
            open_edges += u64::from(edge.len() == 1);
            is_watertight &= 2 * forwards == edge.len();
        }
        (open_edges, is_watertight)
    }
}
