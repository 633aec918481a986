//! From the frame's draws to draw calls. Instances share a call, each chunk of a mesh needs its own, and blended
//! triangles take a new one wherever their order goes from one draw to another.

use std::ops::Range;
use std::sync::Arc;

use super::device::Gpu;
use super::geometry::{Chunk, Geometry, most_segments, segment_chunk};
use super::uniforms::{MOST_INSTANCES, UniformBuffers};
use crate::frame::{Draw, Frame, Shape};
use crate::scene::{Mesh, Pass};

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
    // The thickness of glass grows with each instance's scale, and is not among its matrices.
    let is_same_geometry = is_same_geometry && !a.is_glass();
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
        for ids in self.frame.blended.chunks(most_segments(self.gpu)) {
            self.add_blended(ids, |draw| offsets[draw - first_blended]);
        }
        self.batches
    }

    /// The order of what is blended changes with the camera, so triangles' indices and strokes' segments are sent again.
    fn add_blended(&mut self, ids: &[u32], offsets_of: impl Fn(usize) -> [u32; 2]) {
        let (first_batch, mut triangles) = (self.batches.len(), Vec::with_capacity(ids.len()));
        let (strokes, mut stroke_count) = (self.upload_strokes_among(ids), 0);
        let mut index = self.frame.draw_of(ids[0]);
        for &id in ids {
            if !self.frame.draws[index].ids.contains(&id) {
                index = self.frame.draw_of(id);
            }
            let draw = &self.frame.draws[index];
            let (chunk, start) = match (draw.shape, &strokes) {
                (Shape::Surface(_), _) => {
                    let (triangle, chunks) =
                        (draw.range.start + (id - draw.ids.start), self.geometry.chunks(self.gpu, draw));
                    let chunk = &chunks[chunks.partition_point(|chunk| chunk.range.end <= triangle)];
                    triangles.push(chunk.triangle(&draw.mesh, triangle));
                    (chunk, triangles.len() as u32 - 1)
                }
                (Shape::Stroke(_), Some(strokes)) if segment_starting_at(draw, id).is_some() => {
                    stroke_count += 1;
                    (strokes, stroke_count - 1)
                }
                (Shape::Stroke(_), _) => continue,
            };
            match self.batches[first_batch..].last_mut() {
                Some(last) if std::ptr::eq(last.draw, draw) && Arc::ptr_eq(&last.chunk, chunk) => last.range.end += 1,
                _ => self.batches.push(Batch {
                    draw,
                    instances: 1,
                    uniform_offsets: offsets_of(index),
                    chunk: chunk.clone(),
                    indices: None,
                    range: start..start + 1,
                }),
            }
        }
        let indices = self.gpu.buffer("blended triangles", wgpu::BufferUsages::INDEX, bytemuck::cast_slice(&triangles));
        self.batches[first_batch..].iter_mut().for_each(|batch| batch.indices = Some(indices.clone()));
    }

    /// Returns `None` if no stroke is blended.
    fn upload_strokes_among(&self, ids: &[u32]) -> Option<Arc<Chunk>> {
        let draws = &self.frame.draws;
        draws.iter().find(|draw| draw.pass == Pass::Blended && matches!(draw.shape, Shape::Stroke(_)))?;
        let segments: Vec<_> =
            ids.iter().filter_map(|&id| segment_starting_at(&draws[self.frame.draw_of(id)], id)).collect();
        Some(Arc::new(segment_chunk(self.gpu, segments.into_iter(), 0)))
    }
}

/// The mesh and the ends of a stroke, if the id is that of the first of its two triangles.
fn segment_starting_at(draw: &Draw, id: u32) -> Option<(&Mesh, [u32; 2])> {
    let place = id - draw.ids.start;
    let is_first_half = matches!(draw.shape, Shape::Stroke(_)) && place.is_multiple_of(2);
    is_first_half.then(|| (&*draw.mesh, draw.mesh.segments[(draw.range.start + place / 2) as usize]))
}
