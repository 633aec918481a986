//! The wgpu back end. Geometry and textures are uploaded once; a frame writes uniforms and draws.

mod batches;
mod device;
mod facing;
mod geometry;
mod pipelines;
mod resident;
mod shaders;
mod target;
mod textures;
mod uniforms;

use std::path::Path;

#[cfg(feature = "viewer")]
pub(crate) use device::NO_ADAPTER;
pub(crate) use device::{Gpu, may_have_hardware};
#[cfg(feature = "cli")]
pub(crate) use shaders::BUILT_IN as BUILT_IN_SHADERS;
pub(crate) use target::Target;

use crate::error::Result;
use crate::frame::{Frame, Shape};
use crate::picture::Picture;
use batches::{Batch, Batcher};
use geometry::Geometry;
use pipelines::Pipelines;
use textures::Textures;
use uniforms::Uniforms;

/// A picture that is read back is drawn in tiles of at most this side, to bound the memory that the adapter needs.
const TILE_SIDE: u32 = 4096;

pub(crate) struct GpuRenderer {
    pub gpu: Gpu,
    pipelines: Pipelines,
    uniforms: Uniforms,
    geometry: Geometry,
    textures: Textures,
    offscreen: Option<Target>,
}

impl GpuRenderer {
    pub fn new(gpu: Gpu) -> Self {
        let pipelines = Pipelines::new(&gpu);
        let (uniforms, textures) = (Uniforms::new(&gpu, &pipelines.layouts), Textures::new());
        Self { gpu, pipelines, uniforms, geometry: Geometry::default(), textures, offscreen: None }
    }

    /// Takes the shaders from a folder. If they are faulty, those in use stay.
    pub fn load_shaders(&mut self, folder: &Path) -> Result<()> {
        self.pipelines.load(&self.gpu, folder)
    }

    /// Draws a frame of any size, and reads its premultiplied colours back.
    pub fn draw(&mut self, frame: &Frame) -> Result<Picture> {
        let mut picture = Picture::default();
        self.draw_into(frame, &mut picture).map(|()| picture)
    }

    pub fn draw_into(&mut self, frame: &Frame, picture: &mut Picture) -> Result<()> {
        let side = self.gpu.limits.max_texture_dimension_2d.min(TILE_SIDE);
        picture.resize(frame.size);
        let starts = |axis: usize| (0..frame.size[axis]).step_by(side as usize);
        let mut target = self.offscreen.take();
        for corner in starts(1).flat_map(|y| starts(0).map(move |x| [x, y])) {
            let size = [0, 1].map(|axis| side.min(frame.size[axis] - corner[axis]));
            let tile = (size != frame.size).then(|| frame.cropped(corner, size));
            let drawn = self.submit(tile.as_ref().unwrap_or(frame), &mut target)?;
            drawn.read(&self.gpu, picture, corner)?;
        }
        self.offscreen = target;
        Ok(())
    }

    /// Draws a frame and waits until it is finished, reading nothing back.
    #[cfg(feature = "cli")]
    pub fn draw_unread(&mut self, frame: &Frame) -> Result<()> {
        if frame.size.iter().any(|&side| side > self.gpu.limits.max_texture_dimension_2d) {
            return self.draw(frame).map(drop);
        }
        let mut target = self.offscreen.take();
        self.submit(frame, &mut target)?;
        self.offscreen = target;
        self.gpu.wait()
    }

    /// Starts drawing a frame into `target`, which is made anew if it does not suit.
    pub fn submit<'t>(&mut self, frame: &Frame, target: &'t mut Option<Target>) -> Result<&'t Target> {
        let gpu = self.gpu.clone();
        target.take_if(|target| !target.suits(frame));
        let drawn = gpu.checked(|| {
            let target = target.get_or_insert_with(|| Target::new(&gpu, frame));
            self.geometry.forget_dropped();
            self.textures.forget_dropped();
            let batches = Batcher::new(&gpu, frame, &mut self.uniforms, &mut self.geometry).run();
            self.uniforms.upload(&gpu, frame, &self.pipelines.layouts);
            let mut encoder = gpu.device.create_command_encoder(&Default::default());
            self.record(frame, &batches, &mut target.begin_pass(&mut encoder, frame.background))?;
            gpu.queue.submit([encoder.finish()]);
            Ok(())
        });
        if let Err(failure) = drawn {
            // What was made while the device was failing is invalid, and must not be used again.
            (*target, self.geometry, self.textures) = (None, Geometry::default(), Textures::new());
            return Err(failure);
        }
        Ok(target.get_or_insert_with(|| Target::new(&gpu, frame)))
    }

    fn record(&mut self, frame: &Frame, batches: &[Batch], pass: &mut wgpu::RenderPass) -> Result<()> {
        pass.set_bind_group(0, &self.uniforms.frame_group, &[]);
        for batch in batches {
            pass.set_pipeline(
                self.pipelines.get(&self.gpu, pipelines::Key::new(frame, batch.draw, batch.instances > 1))?,
            );
            pass.set_bind_group(1, &self.uniforms.draw_group, &batch.uniform_offsets);
            pass.set_bind_group(2, self.textures.group(&self.gpu, &self.pipelines.layouts, &batch.draw.material), &[]);
            for (slot, buffer) in (0..).zip(&batch.chunk.vertices) {
                pass.set_vertex_buffer(slot, buffer.slice(..));
            }
            match (batch.draw.shape, &batch.indices) {
                (Shape::Surface(_), Some(indices)) => {
                    pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
                    pass.draw_indexed(3 * batch.range.start..3 * batch.range.end, 0, 0..batch.instances);
                }
                _ => pass.draw(0..4, batch.range.clone()),
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests;
