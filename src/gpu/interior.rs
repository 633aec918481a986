//! The cells of a grid that lie well inside a solid. Seen from outside, whatever is behind one of them is hidden.

use glam::{Vec3, Vec4, Vec4Swizzles};

use super::solid::{Hit, RAYS};
use crate::math::Bounds;
use crate::scene::Mesh;

/// Along each side of the solid's bounds.
const CELLS: usize = 128;
const RAYS_PER_CELL: usize = RAYS / CELLS;
/// A line of sight is looked at every so many cells.
const STRIDE: f32 = 4.0;
/// Where large, slanting triangles would touch more cells than this, there is no interior.
const MOST_TOUCHED: usize = 200_000_000;

pub struct Interior {
    /// No triangle is this near to any point of a cell that is inside.
    pub clearance: f32,
    min: Vec3,
    cells_per_unit: Vec3,
    is_inside: Vec<bool>,
}

/// Its number along each axis.
type Cell = [usize; 3];

fn index_of([x, y, z]: Cell) -> usize {
    (x * CELLS + y) * CELLS + z
}

/// The nearest, for a place outside the grid.
fn cell_of(place: Vec3) -> Cell {
    let cell = |coordinate: f32| (coordinate as u32 as usize).min(CELLS - 1);
    [cell(place.x), cell(place.y), cell(place.z)]
}

impl Interior {
    /// `hits` are those of the solid's rays along z.
    pub fn new(mesh: &Mesh, triangles: &[[u32; 3]], bounds: Bounds, hits: &[Hit], clearance: f32) -> Option<Self> {
        let (min, cells_per_unit) = (bounds.min.as_vec3(), (CELLS as f64 / (bounds.max - bounds.min)).as_vec3());
        let mut interior = Self { clearance, min, cells_per_unit, is_inside: vec![false; CELLS.pow(3)] };
        hits.chunk_by(|a, b| a.ray == b.ray).for_each(|ray| interior.fill_along(ray));

        // A cell that no triangle comes near is wholly on one side of the surface, as its ray was.
        let (mut latest, mut touched) = (None, 0);
        for triangle in triangles {
            let [a, b, c] = triangle.map(|vertex| mesh.position(vertex));
            let near =
                [a.min(b).min(c) - clearance, a.max(b).max(c) + clearance].map(|end| cell_of(interior.place_of(end)));
            if latest.replace(near) != Some(near) {
                touched += interior.clear_between(near);
            }
            if touched > MOST_TOUCHED {
                return None;
            }
        }
        interior.is_inside.contains(&true).then_some(interior)
    }

    /// In cells from the grid's least corner.
    fn place_of(&self, point: Vec3) -> Vec3 {
        (point - self.min) * self.cells_per_unit
    }

    fn fill_along(&mut self, ray: &[Hit]) {
        // Each column of cells goes by its middle ray, unless that slipped between two triangles.
        let [x, y] = ray[0].ray.map(|number| number as usize);
        if x % RAYS_PER_CELL != 2 || y % RAYS_PER_CELL != 2 || ray.iter().map(|hit| hit.step).sum::<i32>() != 0 {
            return;
        }
        let mut depth = 0;
        for hits @ [from, _] in ray.array_windows() {
            depth += from.step;
            let [start, end] = hits.each_ref().map(|hit| {
                let [.., z] = cell_of(self.place_of(Vec3::Z * hit.at as f32));
                index_of([x / RAYS_PER_CELL, y / RAYS_PER_CELL, z])
            });
            self.is_inside[start..end].fill(depth > 0);
        }
    }

    /// Both ends are included. Returns how many cells that is.
    fn clear_between(&mut self, [first, last]: [Cell; 2]) -> usize {
        for x in first[0]..=last[0] {
            for y in first[1]..=last[1] {
                self.is_inside[index_of([x, y, first[2]])..=index_of([x, y, last[2]])].fill(false);
            }
        }
        (0..3).map(|axis| last[axis] - first[axis] + 1).product()
    }

    /// Whether the ball about this point, with the clearance as its radius, is hidden from a viewer outside the
    /// bounds. It is if the line to the viewer goes through a cell that is inside: so do those from the rest of the ball.
    pub fn hides(&self, centre: Vec3, viewer: Vec4) -> bool {
        let towards = (viewer.xyz() - centre * viewer.w) * self.cells_per_unit;
        let Some(step) = towards.try_normalize().map(|unit| unit * STRIDE) else { return false };
        let mut place = self.place_of(centre) + step;
        while place.cmpge(Vec3::ZERO).all() && place.cmplt(Vec3::splat(CELLS as f32)).all() {
            if self.is_inside[index_of(cell_of(place))] {
                return true;
            }
            place += step;
        }
        false
    }
}
