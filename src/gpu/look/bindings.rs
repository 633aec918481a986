//! The look's bind group for each draw call of a frame.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::extension_maps::{ExtensionMaps, FIRST_BINDING, most_textures};
use super::images::LookImages;
use super::uniforms::{ExtensionsUniform, LookUniform};
use crate::error::{Error, Result, printable};
use crate::frame::{Draw, Frame, Program};
use crate::gpu::batches::Batch;
use crate::gpu::bindings::{BindGroupLayouts, FourthGroup, TEXTURE, group_layout, uniform};
use crate::gpu::device::Gpu;
use crate::gpu::textures::Textures;
use crate::scene::Texture;

pub struct LookBindings {
    layout: wgpu::BindGroupLayout,
    images: LookImages,
}

impl LookBindings {
    /// Returns them with the layouts for their pipelines, which are `course` and one group more.
    pub fn new(gpu: &Gpu, course: &BindGroupLayouts) -> (Self, BindGroupLayouts) {
        let mut types = vec![uniform(false), uniform(true)];
        types.resize(FIRST_BINDING + most_textures(gpu), TEXTURE);
        let layout = group_layout(&gpu.device, "look", &types);
        let layouts = course.with_fourth_group(&gpu.device, "look", &layout);
        (Self { layout, images: LookImages::default() }, layouts)
    }

    /// Sends what the frame needs, and returns what each batch binds. One that the course's shaders draw has `None`.
    pub fn upload(
        &mut self,
        gpu: &Gpu,
        frame: &Frame,
        batches: &[Batch],
        textures: &mut Textures,
    ) -> Result<Vec<Option<FourthGroup>>> {
        let step =
            size_of::<ExtensionsUniform>().next_multiple_of(gpu.limits.min_uniform_buffer_offset_alignment as usize);
        let (mut staged, mut pictures): (Vec<u8>, Vec<Vec<Arc<Texture>>>) = Default::default();
        // Draws share an entry if they have no extensions, and the many batches of a blended draw share one too.
        let mut entries: FxHashMap<Option<*const Draw>, usize> = FxHashMap::default();
        let mut entry_of = |draw: &Draw| {
            *entries.entry(draw.material.extensions.and(Some(draw))).or_insert_with(|| {
                let maps = ExtensionMaps::of(draw);
                staged.extend_from_slice(bytemuck::bytes_of(&ExtensionsUniform::new(draw, &maps)));
                staged.resize(staged.len().next_multiple_of(step), 0);
                pictures.push(maps.distinct.iter().map(|map| map.texture.clone()).collect());
                pictures.len() - 1
            })
        };
        let uses_look = |draw: &Draw| draw.program != Program::Course || frame.purpose.is_depth_only();
        let of_batches: Vec<Option<usize>> =
            batches.iter().map(|batch| uses_look(batch.draw).then(|| entry_of(batch.draw))).collect();
        if pictures.is_empty() {
            return Ok(Vec::new());
        }
        let (most, needed) =
            (most_textures(gpu), |entry: &Option<usize>| entry.map_or(0, |entry| pictures[entry].len()));
        if let Some(batch) = of_batches.iter().position(|entry| needed(entry) > most) {
            let (name, count) = (printable(&batches[batch].draw.material.name), needed(&of_batches[batch]));
            return Err(Error::Gpu(format!(
                "the extensions of the material {name} have {count} textures, and this adapter takes {most}; use --backend cpu"
            )));
        }

        // A depth-only frame has no images, and must not push out those that the picture will want again.
        let images =
            if frame.purpose.is_depth_only() { Default::default() } else { self.images.upload(gpu, &frame.look) };
        let backdrop =
            frame.look.images.backdrop.as_ref().map(|backdrop| textures.view(gpu, Some(&backdrop.map.texture)));
        let images: Vec<wgpu::TextureView> =
            images.into_iter().chain([backdrop]).map(|view| view.unwrap_or_else(|| textures.view(gpu, None))).collect();
        let look = LookUniform::new(frame, self.images.first_rows());
        let look = gpu.buffer("look", wgpu::BufferUsages::UNIFORM, bytemuck::bytes_of(&look));
        let extensions = gpu.buffer("extensions", wgpu::BufferUsages::UNIFORM, &staged);
        let size = wgpu::BufferSize::new(size_of::<ExtensionsUniform>() as u64);
        let buffers = [look.as_entire_buffer_binding(), wgpu::BufferBinding { buffer: &extensions, offset: 0, size }];

        let mut groups: FxHashMap<Vec<*const Texture>, wgpu::BindGroup> = FxHashMap::default();
        let mut bind = |entry: usize| {
            let group = groups.entry(pictures[entry].iter().map(Arc::as_ptr).collect()).or_insert_with(|| {
                let own: Vec<wgpu::TextureView> =
                    (0..most).map(|index| textures.view(gpu, pictures[entry].get(index))).collect();
                let views = images.iter().chain(&own).map(wgpu::BindingResource::TextureView);
                gpu.bind(
                    "look",
                    &self.layout,
                    buffers.clone().map(wgpu::BindingResource::Buffer).into_iter().chain(views),
                )
            });
            (group.clone(), (entry * step) as u32)
        };
        Ok(of_batches.into_iter().map(|entry| entry.map(&mut bind)).collect())
    }
}
