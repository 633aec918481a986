//! Splits a draw's triangles or segments into meshlets, by halving them again and again as a k-d tree does.
//!
//! A meshlet has its own copy of its vertices, side by side in memory whatever the order of the file, and bounds by
//! which all of it can be skipped at once.

use glam::{Vec3A, Vec4};

use crate::cpu::simd::lanes::LANES;
use crate::frame::{Draw, Shape};
use crate::scene::Mesh;

pub const MESHLET_PRIMITIVES: usize = 128;
/// A meshlet's triangles name their vertices by one byte.
pub const MESHLET_VERTICES: usize = 256;
/// A primitive this many times the usual size would spoil the bounds of its small neighbours.
const OVERSIZED: f32 = 16.0;

/// A box and a sphere that both enclose a meshlet, in the mesh's own coordinates.
#[derive(Clone, Copy)]
pub struct BoundingVolume {
    pub centre: Vec3A,
    /// The box reaches this far from the centre along each axis.
    pub half: Vec3A,
    pub radius: f32,
    pub longest_edge: f32,
}

/// Sixteen vertices: all their x, then all their y, and so on.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct VertexBlock {
    pub positions: [[f32; LANES]; 3],
    pub normals: [[f32; LANES]; 3],
    /// The vertices' numbers in the mesh.
    pub indices: [i32; LANES],
}

/// Sixteen triangles or segments.
#[derive(Clone, Copy, Default)]
pub struct PrimitiveBlock {
    /// Their numbers among the primitives of the draw.
    pub places: [i32; LANES],
    /// The number of each corner among the meshlet's vertices. A segment has only the first two.
    pub corners: [[u8; LANES]; 3],
    /// A bit for each lane that has a primitive of its own; the others repeat one.
    pub live: u32,
    /// A bit for each of the meshlet's blocks of vertices that these use.
    pub vertex_blocks: u32,
}

pub struct Meshlet {
    pub volume: BoundingVolume,
    pub vertices: Box<[VertexBlock]>,
    pub primitives: Box<[PrimitiveBlock]>,
}

pub struct Meshlets {
    pub all: Vec<Meshlet>,
    /// The least and the greatest corner of a box that encloses them all.
    pub bounds: [Vec3A; 2],
}

/// A primitive while it is being sorted.
#[derive(Clone, Copy)]
struct Item {
    /// Only the order matters, so this is twice the centre of its box.
    centre: [f32; 3],
    place: u32,
}

fn point(mesh: &Mesh, vertex: u32) -> Vec3A {
    Vec3A::from_vec4(Vec4::from(mesh.positions[vertex as usize]))
}

fn bounding_box(points: impl Iterator<Item = Vec3A>) -> [Vec3A; 2] {
    points.fold([Vec3A::INFINITY, Vec3A::NEG_INFINITY], |[min, max], point| [min.min(point), max.max(point)])
}

impl Meshlets {
    pub fn new(draw: &Draw) -> Self {
        let range = draw.range.start as usize..draw.range.end as usize;
        let all = match draw.shape {
            Shape::Surface(_) => meshlets_of(&draw.mesh, &draw.mesh.triangles[range]),
            Shape::Stroke(_) => meshlets_of(&draw.mesh, &draw.mesh.segments[range]),
        };
        let corners =
            all.iter().flat_map(|Meshlet { volume, .. }| [volume.centre - volume.half, volume.centre + volume.half]);
        Self { bounds: bounding_box(corners), all }
    }
}

fn meshlets_of<const N: usize>(mesh: &Mesh, primitives: &[[u32; N]]) -> Vec<Meshlet> {
    let box_of = |primitive: &[u32; N]| bounding_box(primitive.iter().map(|&vertex| point(mesh, vertex)));
    let size_of = |[min, max]: [Vec3A; 2]| (max - min).max_element();
    let mut sizes: Vec<f32> = primitives.iter().step_by(primitives.len() / 1000 + 1).map(box_of).map(size_of).collect();
    sizes.sort_by(f32::total_cmp);
    let largest_usual = OVERSIZED * sizes[sizes.len() / 2];

    let (mut usual, mut oversized) = (Vec::with_capacity(primitives.len()), Vec::new());
    for (place, primitive) in (0..).zip(primitives) {
        let [min, max] = box_of(primitive);
        let items = if size_of([min, max]) <= largest_usual { &mut usual } else { &mut oversized };
        items.push(Item { centre: (min + max).into(), place });
    }
    sort_by_halving(&mut usual);
    sort_by_halving(&mut oversized);

    let mut meshlets = Vec::new();
    for items in usual.chunks(MESHLET_PRIMITIVES).chain(oversized.chunks(MESHLET_PRIMITIVES)) {
        match Meshlet::new(mesh, primitives, items) {
            Some(whole) => meshlets.push(whole),
            // Triangles that share few vertices have too many of them. Half as many triangles never do.
            None => meshlets
                .extend(items.chunks(MESHLET_PRIMITIVES / 2).filter_map(|half| Meshlet::new(mesh, primitives, half))),
        }
    }
    meshlets
}

/// Splits the items across their longest side, again and again, so that each meshlet and each block is compact.
fn sort_by_halving(items: &mut [Item]) {
    if items.len() <= LANES {
        return;
    }
    let [min, max] = bounding_box(items.iter().step_by(items.len() / 64 + 1).map(|item| item.centre.into()));
    let axis = (max - min).max_position();
    let unit = if items.len() > MESHLET_PRIMITIVES { MESHLET_PRIMITIVES } else { LANES };
    let middle = items.len().div_ceil(unit) / 2 * unit;
    items.select_nth_unstable_by(middle, |a, b| a.centre[axis].total_cmp(&b.centre[axis]));
    let (first, second) = items.split_at_mut(middle);
    sort_by_halving(first);
    sort_by_halving(second);
}

impl Meshlet {
    /// Returns `None` if the primitives have too many vertices.
    fn new<const N: usize>(mesh: &Mesh, primitives: &[[u32; N]], items: &[Item]) -> Option<Self> {
        let mut numbers = Numbering::default();
        let mut longest_squared: f32 = 0.0;
        let mut blocks = vec![PrimitiveBlock::default(); items.len().div_ceil(LANES)];
        for (block, items) in blocks.iter_mut().zip(items.chunks(LANES)) {
            block.live = (1 << items.len()) - 1;
            for (lane, item) in items.iter().cycle().take(LANES).enumerate() {
                let primitive = primitives[item.place as usize];
                block.places[lane] = item.place as i32;
                for (corner, &vertex) in primitive.iter().enumerate() {
                    block.corners[corner][lane] = u8::try_from(numbers.number_of(vertex)).ok()?;
                    block.vertex_blocks |= 1 << (usize::from(block.corners[corner][lane]) / LANES);
                    let edge = point(mesh, vertex) - point(mesh, primitive[(corner + 1) % N]);
                    longest_squared = longest_squared.max(edge.length_squared());
                }
            }
        }

        let points = numbers.vertices.iter().map(|&vertex| point(mesh, vertex));
        let [min, max] = bounding_box(points.clone());
        let centre = min.midpoint(max);
        let radius = points.map(|point| point.distance_squared(centre)).fold(0.0, f32::max).sqrt();
        Some(Self {
            volume: BoundingVolume { centre, half: (max - min) / 2.0, radius, longest_edge: longest_squared.sqrt() },
            vertices: numbers.vertices.chunks(LANES).map(|vertices| VertexBlock::new(mesh, vertices)).collect(),
            primitives: blocks.into(),
        })
    }
}

impl VertexBlock {
    fn new(mesh: &Mesh, vertices: &[u32]) -> Self {
        let mut block = Self::default();
        for (lane, &vertex) in vertices.iter().cycle().take(LANES).enumerate() {
            let position = mesh.positions[vertex as usize];
            let normal = mesh.normals.get(vertex as usize).unwrap_or(&[0.0; 4]);
            for axis in [0, 1, 2] {
                block.positions[axis][lane] = position[axis];
                block.normals[axis][lane] = normal[axis];
            }
            block.indices[lane] = vertex as i32;
        }
        block
    }
}

/// Numbers the mesh's vertices that one meshlet uses, as they first come.
struct Numbering {
    vertices: Vec<u32>,
    /// The latest number that was given to a vertex of each hash. A clash only gives a vertex a second number.
    by_hash: [u16; 1 << Self::HASH_BITS],
}

impl Default for Numbering {
    fn default() -> Self {
        Self { vertices: Vec::with_capacity(MESHLET_VERTICES), by_hash: [0; _] }
    }
}

impl Numbering {
    const HASH_BITS: u32 = 11;

    fn number_of(&mut self, vertex: u32) -> u16 {
        let known = &mut self.by_hash[(vertex.wrapping_mul(0x9e37_79b1) >> (32 - Self::HASH_BITS)) as usize];
        if self.vertices.get(usize::from(*known)) != Some(&vertex) {
            *known = self.vertices.len() as u16;
            self.vertices.push(vertex);
        }
        *known
    }
}
