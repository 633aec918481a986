//! Meshes in GPU buffers, split into chunks where one buffer cannot hold them.

use std::ops::Range;
use std::sync::Arc;

use wgpu::BufferUsages;

use super::device::Gpu;
use super::upload_cache::UploadCache;
use crate::frame::{Draw, Shape};
use crate::scene::Mesh;

/// One end of a segment.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct End {
    position: [f32; 3],
    color: [f32; 4],
}

pub const SEGMENT_BYTES: u64 = size_of::<[End; 2]>() as u64;
/// Each end has two sets of uvs.
pub const SEGMENT_UV_BYTES: u64 = size_of::<[[[f32; 2]; 2]; 2]>() as u64;
const TRIANGLE_BYTES: u64 = size_of::<[u32; 3]>() as u64;
const WIDEST_ATTRIBUTE_BYTES: u64 = size_of::<[f32; 4]>() as u64;

/// A range of a mesh's triangles or segments.
pub struct Chunk {
    pub range: Range<u32>,
    /// Triangles have a buffer for each vertex attribute. Segments have one for their ends, and one for their uvs.
    pub vertices: Vec<wgpu::Buffer>,
    pub indices: Option<wgpu::Buffer>,
    /// The triangles in the chunk's own numbering; empty if that is the mesh's.
    renumbered: Vec<[u32; 3]>,
}

impl Chunk {
    /// The vertices of one of the mesh's triangles, as the chunk numbers them.
    pub fn triangle(&self, mesh: &Mesh, triangle: u32) -> [u32; 3] {
        *self.renumbered.get((triangle - self.range.start) as usize).unwrap_or(&mesh.triangles[triangle as usize])
    }
}

#[derive(Default)]
pub struct Geometry {
    surfaces: UploadCache<Mesh, Vec<Arc<Chunk>>>,
    strokes: UploadCache<Mesh, Vec<Arc<Chunk>>>,
}

impl Geometry {
    pub fn chunks(&mut self, gpu: &Gpu, draw: &Draw) -> &[Arc<Chunk>] {
        match draw.shape {
            Shape::Surface(_) => self.surfaces.get(&draw.mesh, || upload_triangles(gpu, &draw.mesh)),
            Shape::Stroke(_) => self.strokes.get(&draw.mesh, || upload_segments(gpu, &draw.mesh)),
        }
    }

    pub fn evict_dropped(&mut self) {
        self.surfaces.evict_dropped();
        self.strokes.evict_dropped();
    }
}

/// How many items of this size one buffer holds.
pub fn capacity(gpu: &Gpu, item_bytes: u64) -> usize {
    (gpu.limits.max_buffer_size.min(u32::MAX.into()) / item_bytes) as usize
}

fn upload_triangles(gpu: &Gpu, mesh: &Mesh) -> Vec<Arc<Chunk>> {
    let (most_vertices, most_triangles) = (capacity(gpu, WIDEST_ATTRIBUTE_BYTES), capacity(gpu, TRIANGLE_BYTES));
    if mesh.positions.len() <= most_vertices && mesh.triangles.len() <= most_triangles {
        return vec![Arc::new(surface_chunk(gpu, mesh, 0))];
    }
    // Each chunk takes triangles until it is full, and copies the vertices that they use.
    let mut chunks = Vec::new();
    let mut first = 0;
    while first < mesh.triangles.len() {
        let mut piece = Mesh::empty(mesh.file.clone(), mesh.bounds);
        let mut numbers = vec![u32::MAX; mesh.positions.len()];
        for triangle in mesh.triangles[first..].iter().take(most_triangles) {
            if piece.positions.len() + 3 > most_vertices {
                break;
            }
            for vertex in triangle.map(|vertex| vertex as usize) {
                if numbers[vertex] == u32::MAX {
                    numbers[vertex] = piece.positions.len() as u32;
                    piece.positions.push(mesh.positions[vertex]);
                    piece.normals.push(mesh.normals[vertex]);
                    piece.uvs.extend(mesh.uvs.get(vertex));
                    piece.second_uvs.extend(mesh.second_uvs.get(vertex));
                    piece.tangents.extend(mesh.tangents.get(vertex));
                    piece.colors.extend(mesh.colors.get(vertex));
                }
            }
            piece.triangles.push(triangle.map(|vertex| numbers[vertex as usize]));
        }
        let chunk = surface_chunk(gpu, &piece, first as u32);
        first = chunk.range.end as usize;
        chunks.push(Arc::new(Chunk { renumbered: piece.triangles, ..chunk }));
    }
    chunks
}

fn surface_chunk(gpu: &Gpu, mesh: &Mesh, first: u32) -> Chunk {
    use bytemuck::cast_slice as bytes;
    let attributes = [
        ("positions", bytes(&mesh.positions)),
        ("normals", bytes(&mesh.normals)),
        ("uvs", bytes(&mesh.uvs)),
        ("colors", bytes(&mesh.colors)),
        ("second uvs", bytes(&mesh.second_uvs)),
        ("tangents", bytes(&mesh.tangents)),
    ];
    Chunk {
        range: first..first + mesh.triangles.len() as u32,
        vertices: attributes.map(|(label, bytes)| gpu.buffer(label, BufferUsages::VERTEX, bytes)).into(),
        indices: Some(gpu.buffer("triangles", BufferUsages::INDEX, bytes(&mesh.triangles))),
        renumbered: Vec::new(),
    }
}

/// How many segments one chunk holds. The cap bounds the memory that a chunk takes on its way to the GPU.
pub fn most_segments(gpu: &Gpu) -> usize {
    capacity(gpu, SEGMENT_BYTES).min(1 << 22)
}

fn upload_segments(gpu: &Gpu, mesh: &Mesh) -> Vec<Arc<Chunk>> {
    let most = most_segments(gpu);
    let upload = |(index, segments): (usize, &[[u32; 2]])| {
        Arc::new(segment_chunk(gpu, segments.iter().map(|&ends| (mesh, ends)), (index * most) as u32))
    };
    mesh.segments.chunks(most).enumerate().map(upload).collect()
}

/// Each segment is given as its mesh and its two vertices.
pub fn segment_chunk<'a>(gpu: &Gpu, segments: impl Iterator<Item = (&'a Mesh, [u32; 2])> + Clone, first: u32) -> Chunk {
    let ends_of = |(mesh, ends): (&Mesh, [u32; 2])| {
        let color = |vertex: u32| mesh.colors.get(vertex as usize).copied().unwrap_or([1.0; 4]);
        ends.map(|vertex| End { position: mesh.position(vertex).into(), color: color(vertex) })
    };
    let uvs_of = |(mesh, ends): (&Mesh, [u32; 2])| {
        ends.map(|vertex| {
            [&mesh.uvs, &mesh.second_uvs].map(|uvs| uvs.get(vertex as usize).copied().unwrap_or_default())
        })
    };
    let ends: Vec<[End; 2]> = segments.clone().map(ends_of).collect();
    let has_uvs = segments.clone().any(|(mesh, _)| !mesh.uvs.is_empty());
    let uvs: Vec<[[[f32; 2]; 2]; 2]> = if has_uvs { segments.map(uvs_of).collect() } else { vec![Default::default()] };
    let vertices = vec![
        gpu.buffer("segments", BufferUsages::VERTEX, bytemuck::cast_slice(&ends)),
        gpu.buffer("segments' uvs", BufferUsages::VERTEX, bytemuck::cast_slice(&uvs)),
    ];
    Chunk { range: first..first + ends.len() as u32, vertices, indices: None, renumbered: Vec::new() }
}
