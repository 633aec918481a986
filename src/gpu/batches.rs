//! From the frame's draws to draw calls. Instances share a call, each chunk of a mesh needs its own, and blended
//! triangles take a new one wherever their order goes from one draw to another.

use std::ops::Range;
use std::sync::Arc;

use super::device::Gpu;
use super::geometry::{Chunk, Geometry, TRIANGLE_BYTES, capacity};
use super::uniforms::{MOST_INSTANCES, UniformBuffers};
use crate::frame::{Draw, Frame, Shape};
use crate::scene::Pass;

/// One draw call.
pub struct Batch<'a> {
    /// The draw of the first instance. The others differ from it only in their matrices.
    pub draw: &'a Draw,
    pub instances: u32,
    /// Where its material, and its instances, start in the uniform buffer.
    pub uniform_offsets: [u32; 2],
    pub chunk: Arc<Chunk>,
    pub indices: Option<wgpu::Buffer>,
    /// It draws these triangles of `indices`, or else these of the chunk's segments.
    pub range: Range<u32>,
}

pub struct Batcher<'a, 'r> {
    gpu: &'r Gpu,
    frame: &'a Frame,
    uniforms: &'r mut UniformBuffers,
    geometry: &'r mut Geometry,
    batches: Vec<Batch<'a>>,
}

/// Whether two draws differ only in their matrices. Strokes use instancing for their segments instead.
fn are_instances(a: &Draw, b: &Draw) -> bool {
    let is_same_geometry = Arc::ptr_eq(&a.mesh, &b.mesh) && a.range == b.range && matches!(a.shape, Shape::Surface(_));
    is_same_geometry && Arc::ptr_eq(&a.material, &b.material) && a.shape == b.shape && a.is_mirrored == b.is_mirrored
}

impl<'a, 'r> Batcher<'a, 'r> {
    pub fn new(gpu: &'r Gpu, frame: &'a Frame, uniforms: &'r mut UniformBuffers, geometry: &'r mut Geometry) -> Self {
        Self { gpu, frame, uniforms, geometry, batches: Vec::new() }
    }

    pub fn run(mut self) -> Vec<Batch<'a>> {
        let draws = &self.frame.draws;
        let first_blended = draws.partition_point(|draw| draw.pass != Pass::Blended);
        for instances in draws[..first_blended].chunk_by(are_instances).flat_map(|all| all.chunks(MOST_INSTANCES)) {
            let (draw, uniform_offsets) = (&instances[0], self.uniforms.push(instances));
            for chunk in self.geometry.chunks(self.gpu, draw) {
                let (start, end) = (draw.range.start.max(chunk.range.start), draw.range.end.min(chunk.range.end));
                if start < end {
                    self.batches.push(Batch {
                        draw,
                        instances: instances.len() as u32,
                        uniform_offsets,
                        chunk: chunk.clone(),
                        indices: chunk.indices.clone(),
                        range: start - chunk.range.start..end - chunk.range.start,
                    });
                }
            }
        }
        let offsets: Vec<[u32; 2]> = draws[first_blended..].chunks(1).map(|draw| self.uniforms.push(draw)).collect();
        for ids in self.frame.blended.chunks(capacity(self.gpu, TRIANGLE_BYTES)) {
            self.add_blended(ids, |draw| offsets[draw - first_blended]);
        }
        self.batches
    }

    /// The order of blended triangles changes with the camera, so their indices are the one thing sent again.
    fn add_blended(&mut self, ids: &[u32], offsets_of: impl Fn(usize) -> [u32; 2]) {
        let (first_batch, mut sorted) = (self.batches.len(), Vec::with_capacity(ids.len()));
        for &id in ids {
            let triangle_in = |draw: &Draw| draw.range.start + (id - draw.ids.start);
            let continues =
                |last: &Batch| last.draw.ids.contains(&id) && last.chunk.range.contains(&triangle_in(last.draw));
            if !self.batches[first_batch..].last().is_some_and(continues) {
                let index = self.frame.draw_of(id);
                let (draw, start) = (&self.frame.draws[index], sorted.len() as u32);
                let chunks = self.geometry.chunks(self.gpu, draw);
                let chunk = chunks[chunks.partition_point(|chunk| chunk.range.end <= triangle_in(draw))].clone();
                self.batches.push(Batch {
                    draw,
                    instances: 1,
                    uniform_offsets: offsets_of(index),
                    chunk,
                    indices: None,
                    range: start..start,
                });
            }
            if let Some(batch) = self.batches.last_mut() {
                sorted.push(batch.chunk.triangle(&batch.draw.mesh, triangle_in(batch.draw)));
                batch.range.end += 1;
            }
        }
        let indices = self.gpu.buffer("blended triangles", wgpu::BufferUsages::INDEX, bytemuck::cast_slice(&sorted));
        self.batches[first_batch..].iter_mut().for_each(|batch| batch.indices = Some(indices.clone()));
    }
}
