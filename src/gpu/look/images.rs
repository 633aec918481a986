//! The environment and the passes' images on the GPU. Each is sent again only when it has changed.

use std::sync::Arc;

use wgpu::{TextureFormat, TextureUsages};

use crate::frame::{DepthMap, EyeLook, OcclusionImage};
use crate::gpu::device::Gpu;
use crate::gpu::upload_cache::UploadCache;
use crate::scene::RadianceMap;

/// A table is a long list, which is cut into rows of this length to fit a texture.
const TABLE_WIDTH: u32 = 4096;

#[derive(Default)]
pub struct LookImages {
    environments: UploadCache<RadianceMap, wgpu::TextureView>,
    occlusion: UploadCache<OcclusionImage, wgpu::TextureView>,
    shadow_maps: Option<(Vec<Arc<DepthMap>>, Table)>,
}

/// Several lists in one texture.
struct Table {
    view: wgpu::TextureView,
    /// The row at which each list starts.
    first_rows: Vec<u32>,
}

impl LookImages {
    /// The environment's table, the shadow maps' table and the occlusion image, where the look has them.
    pub fn upload(&mut self, gpu: &Gpu, look: &EyeLook) -> [Option<wgpu::TextureView>; 3] {
        self.environments.evict_dropped();
        self.occlusion.evict_dropped();
        let environment = look.environment.as_ref().map(|environment| {
            let map = &environment.source.map;
            let upload =
                || Table::new(gpu, "environment", TextureFormat::Rgba32Float, &[map.texels.as_flattened()]).view;
            self.environments.get(map, upload).clone()
        });

        let maps = &look.images.shadow_maps;
        let is_same = |known: &[Arc<DepthMap>]| known.iter().map(Arc::as_ptr).eq(maps.iter().map(Arc::as_ptr));
        if !self.shadow_maps.as_ref().is_some_and(|(known, _)| is_same(known)) {
            let lists: Vec<&[f32]> = maps.iter().map(|map| &map.depths[..]).collect();
            let upload = || (maps.clone(), Table::new(gpu, "shadow maps", TextureFormat::R32Float, &lists));
            self.shadow_maps = (!maps.is_empty()).then(upload);
        }

        let occlusion = look.images.occlusion.as_ref().map(|image| {
            let upload = || {
                let texture = new_texture(gpu, "occlusion", TextureFormat::Rg32Float, image.size);
                write_rows(gpu, &texture, 0, image.size, image.texels.as_flattened());
                texture.create_view(&Default::default())
            };
            self.occlusion.get(image, upload).clone()
        });
        [environment, self.shadow_maps.as_ref().map(|(_, table)| table.view.clone()), occlusion]
    }

    /// Where each of the latest shadow maps starts in their table.
    pub fn first_rows(&self) -> &[u32] {
        self.shadow_maps.as_ref().map_or(&[], |(_, table)| &table.first_rows)
    }
}

impl Table {
    fn new(gpu: &Gpu, label: &str, format: TextureFormat, lists: &[&[f32]]) -> Self {
        let channels = usize::from(format.components());
        let rows_of = |list: &[f32]| (list.len() / channels).div_ceil(TABLE_WIDTH as usize) as u32;
        let texture = new_texture(gpu, label, format, [TABLE_WIDTH, lists.iter().map(|list| rows_of(list)).sum()]);
        let (mut first_rows, mut row) = (Vec::new(), 0);
        for list in lists {
            let entries = (list.len() / channels) as u32;
            let (whole_rows, left_over) = (entries / TABLE_WIDTH, entries % TABLE_WIDTH);
            let (whole, rest) = list.split_at(list.len() - left_over as usize * channels);
            write_rows(gpu, &texture, row, [TABLE_WIDTH, whole_rows], whole);
            write_rows(gpu, &texture, row + whole_rows, [left_over, 1], rest);
            first_rows.push(row);
            row += rows_of(list);
        }
        Self { view: texture.create_view(&Default::default()), first_rows }
    }
}

fn new_texture(gpu: &Gpu, label: &str, format: TextureFormat, size: [u32; 2]) -> wgpu::Texture {
    gpu.texture(label, size, format, TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST, [1, 1])
}

fn write_rows(gpu: &Gpu, texture: &wgpu::Texture, y: u32, [width, height]: [u32; 2], values: &[f32]) {
    if values.is_empty() {
        return;
    }
    let bytes_per_row = Some(size_of_val(values) as u32 / height);
    gpu.queue.write_texture(
        wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x: 0, y, z: 0 }, ..texture.as_image_copy() },
        bytemuck::cast_slice(values),
        wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row, rows_per_image: None },
        wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
    );
}
