//! The materials' textures on the GPU.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::bindings::BindGroupLayouts;
use super::device::Gpu;
use super::upload_cache::UploadCache;
use crate::scene::{ColorSpace, Material, Slot, Texture};

/// Textures on the GPU, and a bind group for each set of them that a material has.
pub struct Textures {
    views: UploadCache<Texture, wgpu::TextureView>,
    /// By the addresses of the textures in the slots.
    groups: FxHashMap<[usize; Slot::CORE.len()], wgpu::BindGroup>,
    /// Bound where a material has no map.
    placeholder: Arc<Texture>,
}

impl Textures {
    pub fn new() -> Self {
        let placeholder = Arc::new(Texture::new([1, 1], vec![[255; 4]], ColorSpace::Srgb));
        Self { views: UploadCache::default(), groups: FxHashMap::default(), placeholder }
    }

    pub fn group(&mut self, gpu: &Gpu, layouts: &BindGroupLayouts, material: &Material) -> &wgpu::BindGroup {
        let textures =
            Slot::CORE.map(|slot| material.maps[slot].as_ref().map_or(&self.placeholder, |map| &map.texture));
        self.groups.entry(textures.map(|texture| Arc::as_ptr(texture).addr())).or_insert_with(|| {
            let views = textures.map(|texture| self.views.get(texture, || upload(gpu, texture)).clone());
            gpu.bind("textures", &layouts.textures, views.each_ref().map(wgpu::BindingResource::TextureView))
        })
    }

    /// One texture, or the placeholder.
    pub fn view(&mut self, gpu: &Gpu, texture: Option<&Arc<Texture>>) -> wgpu::TextureView {
        let texture = texture.unwrap_or(&self.placeholder);
        self.views.get(texture, || upload(gpu, texture)).clone()
    }

    pub fn evict_dropped(&mut self) {
        if self.views.evict_dropped() {
            self.groups.clear();
        }
    }
}

/// A texture larger than the adapter takes goes without its finest levels.
fn upload(gpu: &Gpu, texture: &Texture) -> wgpu::TextureView {
    let too_large =
        texture.levels.partition_point(|level| level.size[0].max(level.size[1]) > gpu.limits.max_texture_dimension_2d);
    let levels = &texture.levels[too_large..];
    let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
    let format = match texture.color_space {
        ColorSpace::Srgb => wgpu::TextureFormat::Rgba8UnormSrgb,
        ColorSpace::Linear => wgpu::TextureFormat::Rgba8Unorm,
    };
    let uploaded = gpu.texture("map", levels[0].size, format, usage, [levels.len() as u32, 1]);
    (0..).zip(levels).for_each(|(index, level)| gpu.write_texels(&uploaded, index, &level.texels));
    uploaded.create_view(&Default::default())
}
