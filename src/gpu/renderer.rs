//! Drawing a frame: upload what is new, record one render pass, and submit it.

use std::path::Path;

use super::batches::{Batch, Batcher};
use super::device::Gpu;
use super::geometry::Geometry;
use super::ids::{IdPipelines, keep_centres, magnified, with_own_vertices};
use super::pipelines::{PipelineKey, Pipelines};
use super::target::Target;
use super::textures::Textures;
use super::uniforms::UniformBuffers;
use super::{format_1, probe};
use crate::error::Result;
use crate::frame::{Frame, Rules, Shape};
use crate::picture::Picture;
use crate::scene::Material;

/// A picture that is read back is drawn in tiles of at most this side, to bound the memory that the adapter needs.
const TILE_SIDE: u32 = 4096;

pub struct GpuRenderer {
    pub gpu: Gpu,
    pipelines: Pipelines,
    /// They are made for the first frame of ids.
    id_pipelines: Option<IdPipelines>,
    pub(super) uniforms: UniformBuffers,
    pub(super) geometry: Geometry,
    textures: Textures,
    offscreen: Option<Target>,
    rules: Option<Rules>,
}

impl GpuRenderer {
    pub fn new(gpu: Gpu) -> Self {
        let pipelines = Pipelines::new(&gpu);
        let (uniforms, textures) = (UniformBuffers::new(&gpu, &pipelines.layouts), Textures::new());
        Self {
            gpu,
            pipelines,
            id_pipelines: None,
            uniforms,
            geometry: Geometry::default(),
            textures,
            offscreen: None,
            rules: None,
        }
    }

    /// Takes the shaders from a folder. If they are faulty, those in use stay.
    pub fn load_shaders(&mut self, folder: &Path) -> Result<()> {
        self.pipelines.load(&self.gpu, folder)
    }

    /// Whether the shaders in use are too old to know all that the material has.
    pub fn cannot_draw_all_of(&self, material: &Material) -> bool {
        self.pipelines.shaders.is_format_1 && !format_1::can_draw(material)
    }

    /// How the adapter rasterises. It is measured on first use.
    pub fn rules(&mut self) -> Result<Rules> {
        let rules = self.rules.map_or_else(|| probe::measure(&self.gpu), Ok)?;
        Ok(*self.rules.insert(rules))
    }

    /// Draws a frame of any size, and reads its premultiplied colours back.
    pub fn draw(&mut self, frame: &Frame) -> Result<Picture> {
        let mut picture = Picture::default();
        self.draw_into(frame, &mut picture).map(|()| picture)
    }

    pub fn draw_into(&mut self, frame: &Frame, picture: &mut Picture) -> Result<()> {
        if frame.shows_ids { self.draw_ids(frame, picture) } else { self.draw_tiles(frame, picture) }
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

    /// Starts drawing a frame into `target`, which is made anew if it does not match the frame.
    pub fn submit<'t>(&mut self, frame: &Frame, target: &'t mut Option<Target>) -> Result<&'t Target> {
        let gpu = self.gpu.clone();
        target.take_if(|target| !target.matches(frame));
        let drawn = gpu.checked(|| {
            let target = target.get_or_insert_with(|| Target::new(&gpu, frame.size, frame.samples));
            self.geometry.evict_dropped();
            self.textures.evict_dropped();
            self.uniforms.clear(self.pipelines.shaders.is_format_1 && !frame.shows_ids);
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
            self.id_pipelines = None;
            return Err(failure);
        }
        Ok(target.get_or_insert_with(|| Target::new(&gpu, frame.size, frame.samples)))
    }

    fn record(&mut self, frame: &Frame, batches: &[Batch], pass: &mut wgpu::RenderPass) -> Result<()> {
        let (pipelines, ids) = if frame.shows_ids {
            let own = self.id_pipelines.get_or_insert_with(|| IdPipelines::new(&self.gpu, &self.pipelines.layouts));
            let ids = own.upload(&self.gpu, frame, batches);
            (&mut own.pipelines, Some(ids))
        } else {
            (&mut self.pipelines, None)
        };
        pass.set_bind_group(0, &self.uniforms.frame_group, &[]);
        for (index, batch) in (0..).zip(batches) {
            ids.iter().for_each(|ids| ids.bind(pass, index));
            pass.set_pipeline(pipelines.get(&self.gpu, PipelineKey::new(frame, batch.draw, batch.instances > 1))?);
            pass.set_bind_group(1, &self.uniforms.draw_group, &batch.uniform_offsets);
            pass.set_bind_group(2, self.textures.group(&self.gpu, &pipelines.layouts, &batch.draw.material), &[]);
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
