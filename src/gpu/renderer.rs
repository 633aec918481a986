//! Drawing a frame: upload what is new, record one render pass, and submit it.

use std::borrow::Cow;
use std::path::Path;

use super::batches::{Batch, Batcher};
use super::device::Gpu;
use super::geometry::Geometry;
use super::ids::{IdPipelines, keep_centres, magnified, with_own_vertices};
use super::modules::Modules;
use super::pipelines::PipelineKey;
use super::probe;
use super::target::Target;
use super::textures::Textures;
use super::uniforms::UniformBuffers;
use crate::error::Result;
use crate::frame::{Frame, Rules, Shape};
use crate::passes::Passes;
use crate::picture::Picture;
use crate::scene::Material;

/// A picture that is read back is drawn in tiles of at most this side, to bound the memory that the adapter needs.
const TILE_SIDE: u32 = 4096;

/// So many targets are kept for pictures that are read back: enough for a picture and its usual passes.
const KEPT_TARGETS: usize = 4;

pub struct GpuRenderer {
    pub gpu: Gpu,
    modules: Modules,
    pub(super) uniforms: UniformBuffers,
    pub(super) geometry: Geometry,
    textures: Textures,
    passes: Passes,
    /// The one that was used last is the last.
    offscreen: Vec<Target>,
    rules: Option<Rules>,
}

impl GpuRenderer {
    pub fn new(gpu: Gpu) -> Self {
        let modules = Modules::new(&gpu);
        let (uniforms, textures) = (UniformBuffers::new(&gpu, &modules.course.layouts), Textures::new());
        let (geometry, passes, offscreen) = Default::default();
        Self { gpu, modules, uniforms, geometry, textures, passes, offscreen, rules: None }
    }

    /// Takes the shaders from a folder. If they are faulty, those in use stay.
    pub fn load_shaders(&mut self, folder: &Path) -> Result<()> {
        self.passes = Passes::default();
        self.modules.load(&self.gpu, folder)
    }

    /// What the shaders in use lack for these materials, or for a view that has a look.
    pub fn shader_warning<'m>(
        &mut self,
        materials: impl Iterator<Item = &'m Material>,
        has_look: bool,
    ) -> Option<String> {
        self.modules.warning(&self.gpu, materials, has_look)
    }

    /// How the adapter rasterises. It is measured on first use.
    pub fn rules(&mut self) -> Result<Rules> {
        let rules = self.rules.map_or_else(|| probe::measure(&self.gpu), Ok)?;
        Ok(*self.rules.insert(rules))
    }

    /// Draws a frame of any size with its passes, and reads its premultiplied colours back.
    #[cfg(any(test, feature = "viewer"))]
    pub fn draw(&mut self, frame: &Frame) -> Result<Picture> {
        let mut picture = Picture::default();
        self.draw_into(frame, &mut picture).map(|()| picture)
    }

    pub fn draw_into(&mut self, frame: &Frame, picture: &mut Picture) -> Result<()> {
        let finished = self.run_passes(frame)?;
        self.draw_finished(&finished, picture)
    }

    /// Draws a frame and waits until it is finished, reading nothing back but its passes.
    #[cfg(feature = "cli")]
    pub fn draw_unread(&mut self, frame: &Frame) -> Result<()> {
        if frame.size.iter().any(|&side| side > self.gpu.limits.max_texture_dimension_2d) {
            return self.draw_into(frame, &mut Picture::default());
        }
        let mut target = self.take_target(frame);
        self.submit(frame, &mut target)?;
        self.offscreen.extend(target);
        self.gpu.wait()
    }

    /// Draws a frame's passes, and starts drawing it into `target`, which is made anew if it does not match the frame.
    #[cfg(feature = "cli")]
    pub fn submit<'t>(&mut self, frame: &Frame, target: &'t mut Option<Target>) -> Result<&'t Target> {
        let finished = self.run_passes(frame)?;
        self.submit_finished(&finished, target)
    }

    pub fn run_passes<'f>(&mut self, frame: &'f Frame) -> Result<Cow<'f, Frame>> {
        let mut passes = std::mem::take(&mut self.passes);
        let finished = passes.run(frame, &mut |pass, picture| self.draw_finished(pass, picture));
        self.passes = passes;
        finished
    }

    /// Draws a frame that needs no more passes, and reads it back.
    pub fn draw_finished(&mut self, frame: &Frame, picture: &mut Picture) -> Result<()> {
        if frame.shows_ids() { self.draw_ids(frame, picture) } else { self.draw_tiles(frame, picture) }
    }

    fn draw_ids(&mut self, frame: &Frame, picture: &mut Picture) -> Result<()> {
        let frame = with_own_vertices(frame);
        // An adapter that cannot be measured may still draw.
        let rules = self.rules().unwrap_or(Rules::STANDARD);
        let Some(magnified) = magnified(&frame, &rules) else { return self.draw_tiles(&frame, picture) };
        let mut larger = Picture::default();
        self.draw_tiles(&magnified, &mut larger).map(|()| keep_centres(&larger, picture))
    }

    fn draw_tiles(&mut self, frame: &Frame, picture: &mut Picture) -> Result<()> {
        let side = self.gpu.limits.max_texture_dimension_2d.min(TILE_SIDE);
        picture.resize(frame.size);
        let starts = |axis: usize| (0..frame.size[axis]).step_by(side as usize);
        let mut target = self.take_target(frame);
        for corner in starts(1).flat_map(|y| starts(0).map(move |x| [x, y])) {
            let size = [0, 1].map(|axis| side.min(frame.size[axis] - corner[axis]));
            let tile = (size != frame.size).then(|| frame.cropped(corner, size));
            let drawn = self.submit_finished(tile.as_ref().unwrap_or(frame), &mut target)?;
            drawn.read(&self.gpu, picture, corner)?;
        }
        self.offscreen.extend(target);
        Ok(())
    }

    /// A kept target that matches the frame. If there is none, room is made for a new one.
    fn take_target(&mut self, frame: &Frame) -> Option<Target> {
        let matching = self.offscreen.iter().position(|target| target.matches(frame));
        let kept = if frame.plan.is_empty() && !frame.purpose.is_depth_only() { 1 } else { KEPT_TARGETS };
        if matching.is_none() {
            self.offscreen.drain(..(self.offscreen.len() + 1).saturating_sub(kept));
        }
        matching.map(|index| self.offscreen.remove(index))
    }

    fn submit_finished<'t>(&mut self, frame: &Frame, target: &'t mut Option<Target>) -> Result<&'t Target> {
        let gpu = self.gpu.clone();
        target.take_if(|target| !target.matches(frame));
        let drawn = gpu.checked(|| {
            let frame = &*self.modules.prepare_for(&gpu, frame)?;
            let target = target.get_or_insert_with(|| Target::new(&gpu, frame.size, frame.samples));
            self.geometry.evict_dropped();
            self.textures.evict_dropped();
            self.uniforms.clear(self.modules.course.shaders.is_format_1 && !frame.shows_ids());
            let batches = Batcher::new(&gpu, frame, &mut self.uniforms, &mut self.geometry).run();
            self.uniforms.upload(&gpu, frame, &self.modules.course.layouts);
            let mut encoder = gpu.device.create_command_encoder(&Default::default());
            self.record(frame, &batches, &mut target.begin_pass(&mut encoder, frame.background))?;
            gpu.queue.submit([encoder.finish()]);
            Ok(())
        });
        if let Err(failure) = drawn {
            // What was made while the device was failing is invalid, and must not be used again.
            (*target, self.geometry, self.textures) = (None, Geometry::default(), Textures::new());
            (self.modules.look, self.modules.ids) = (None, None);
            return Err(failure);
        }
        Ok(target.get_or_insert_with(|| Target::new(&gpu, frame.size, frame.samples)))
    }

    fn record(&mut self, frame: &Frame, batches: &[Batch], pass: &mut wgpu::RenderPass) -> Result<()> {
        let (gpu, Modules { course, look, ids, .. }) = (&self.gpu, &mut self.modules);
        // The look's module and that for ids each have a fourth bind group.
        let (fourth_groups, mut others) = match look {
            _ if frame.shows_ids() => {
                let module = ids.get_or_insert_with(|| IdPipelines::new(gpu, &course.layouts));
                (module.upload(gpu, frame, batches), Some(&mut module.pipelines))
            }
            Some(Ok(module)) => {
                (module.bindings.upload(gpu, frame, batches, &mut self.textures)?, Some(&mut module.pipelines))
            }
            _ => (Vec::new(), None),
        };
        pass.set_bind_group(0, &self.uniforms.frame_group, &[]);
        for (index, batch) in batches.iter().enumerate() {
            let pipelines = match (fourth_groups.get(index), &mut others) {
                (Some(Some((group, offset))), Some(others)) => {
                    pass.set_bind_group(3, group, &[*offset]);
                    others
                }
                _ => &mut *course,
            };
            pass.set_pipeline(pipelines.get(gpu, PipelineKey::new(frame, batch.draw, batch.instances > 1))?);
            pass.set_bind_group(1, &self.uniforms.draw_group, &batch.uniform_offsets);
            pass.set_bind_group(2, self.textures.group(gpu, &pipelines.layouts, &batch.draw.material), &[]);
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
