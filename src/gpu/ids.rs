//! Drawing a frame of ids. It has pipelines of its own, which a user's shaders do not change.

use super::batches::Batch;
use super::bindings::{BindGroupLayouts, FourthGroup, group_layout, uniform};
use super::device::Gpu;
use super::pipelines::Pipelines;
use super::shaders::Shaders;
use crate::frame::{Frame, Rules, Shape};
use crate::limits::PICTURE_PIXELS;
use crate::picture::Picture;

/// The size of `Ids` in `ids.wgsl`.
const IDS_BYTES: u64 = 16;
/// It is odd, so that each pixel's centre is the centre of a smaller pixel too.
const MAGNIFICATION: u32 = 3;

pub struct IdPipelines {
    pub pipelines: Pipelines,
    layout: wgpu::BindGroupLayout,
}

/// The built-in shaders, with the entry points for ids. Those need no clip distances.
pub fn shaders() -> Shaders {
    let mut shaders = Shaders::built_in(false);
    shaders.text += include_str!("ids.wgsl");
    shaders
}

/// The same frame, with three vertices for each triangle. The vertex stage can then work out whose corner it has.
pub fn with_own_vertices(frame: &Frame) -> Frame {
    let mut frame = frame.clone();
    for draw in frame.draws.iter_mut().filter(|draw| matches!(draw.shape, Shape::Surface(_))) {
        draw.mesh = draw.mesh.faceted();
    }
    frame
}

/// An adapter that snaps corners to a coarse grid gives many pixels to a neighbour of their triangle. In a larger frame
/// that grid is finer. The result is `None` if the grid is fine already, or if the frame would take too much memory.
pub fn magnified(frame: &Frame, rules: &Rules) -> Option<Frame> {
    let size = frame.size.map(|side| side * MAGNIFICATION);
    if rules.subpixel_bits >= Rules::STANDARD.subpixel_bits || u64::from(size[0]) * u64::from(size[1]) > PICTURE_PIXELS
    {
        return None;
    }
    let mut larger = frame.clone();
    (larger.size, larger.magnification) = (size, MAGNIFICATION);
    for draw in &mut larger.draws {
        if let Shape::Stroke(stroke) = &mut draw.shape {
            stroke.width *= MAGNIFICATION as f32;
        }
    }
    Some(larger)
}

/// Gives each pixel of `picture` the id at its centre in the picture of a [`magnified`] frame.
pub fn keep_centres(larger: &Picture, picture: &mut Picture) {
    picture.resize(larger.size().map(|side| side / MAGNIFICATION));
    let (step, middle) = (MAGNIFICATION as usize, MAGNIFICATION as usize / 2);
    let rows = larger.pixels().chunks_exact(larger.size()[0] as usize).skip(middle).step_by(step);
    let centres = rows.flat_map(|row| row.iter().skip(middle).step_by(step));
    picture.pixels_mut().iter_mut().zip(centres).for_each(|(pixel, &id)| *pixel = id);
}

impl IdPipelines {
    /// They take the three bind groups of `layouts`, and a fourth for the ids.
    pub fn new(gpu: &Gpu, layouts: &BindGroupLayouts) -> Self {
        let layout = group_layout(&gpu.device, "ids", &[uniform(true)]);
        Self {
            pipelines: Pipelines::with(gpu, layouts.with_fourth_group(&gpu.device, "ids", &layout), shaders()),
            layout,
        }
    }

    /// Sends the `Ids` of each batch, and returns what each binds.
    pub fn upload(&self, gpu: &Gpu, frame: &Frame, batches: &[Batch]) -> Vec<Option<FourthGroup>> {
        let step = gpu.limits.min_uniform_buffer_offset_alignment.max(IDS_BYTES as u32);
        let words_each = step as usize / size_of::<u32>();
        let mut words = vec![0_u32; words_each * batches.len().max(1)];
        for (words, Batch { draw, chunk, .. }) in words.chunks_exact_mut(words_each).zip(batches) {
            let per_primitive = if matches!(draw.shape, Shape::Stroke(_)) { 2 } else { 1 };
            // The chunk may start before the draw does. The number then wraps round, and the shader's sum wraps back.
            let ahead = chunk.range.start.wrapping_sub(draw.range.start).wrapping_mul(per_primitive);
            let (first, per_instance) = (draw.ids.start.wrapping_add(ahead), draw.ids.len() as u32);
            words[..3].copy_from_slice(&[first, per_instance, (frame.magnification as f32).to_bits()]);
        }
        let buffer = gpu.buffer("ids", wgpu::BufferUsages::UNIFORM, bytemuck::cast_slice(&words));
        let first = wgpu::BufferBinding { buffer: &buffer, offset: 0, size: wgpu::BufferSize::new(IDS_BYTES) };
        let group = gpu.bind("ids", &self.layout, [wgpu::BindingResource::Buffer(first)]);
        (0..batches.len() as u32).map(|batch| Some((group.clone(), batch * step))).collect()
    }
}
