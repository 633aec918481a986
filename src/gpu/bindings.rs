//! The three bind groups of `bindings.wgsl`, described to wgpu.

use crate::scene::Slot;

/// A bind group that only some modules have, and where a draw call's uniform starts in its buffer.
pub type FourthGroup = (wgpu::BindGroup, u32);

/// Shaders read texels themselves, so no texture needs to be filterable.
pub const TEXTURE: wgpu::BindingType = wgpu::BindingType::Texture {
    sample_type: wgpu::TextureSampleType::Float { filterable: false },
    view_dimension: wgpu::TextureViewDimension::D2,
    multisampled: false,
};

/// Its size is left for wgpu to check against each shader, since sizes differ between formats.
pub fn uniform(has_dynamic_offset: bool) -> wgpu::BindingType {
    wgpu::BindingType::Buffer { ty: wgpu::BufferBindingType::Uniform, has_dynamic_offset, min_binding_size: None }
}

/// A group of these types, from binding 0.
pub fn group_layout(device: &wgpu::Device, label: &str, types: &[wgpu::BindingType]) -> wgpu::BindGroupLayout {
    let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
    let entries: Vec<wgpu::BindGroupLayoutEntry> = (0..)
        .zip(types)
        .map(|(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None })
        .collect();
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some(label), entries: &entries })
}

#[derive(Clone)]
pub struct BindGroupLayouts {
    pub frame: wgpu::BindGroupLayout,
    pub draw: wgpu::BindGroupLayout,
    pub textures: wgpu::BindGroupLayout,
    pub pipeline: wgpu::PipelineLayout,
}

impl BindGroupLayouts {
    pub fn new(device: &wgpu::Device) -> Self {
        let frame = group_layout(device, "frame", &[uniform(false)]);
        let draw = group_layout(device, "draw", &[uniform(true), uniform(true)]);
        let textures = group_layout(device, "textures", &[TEXTURE; Slot::CORE.len()]);
        let pipeline = pipeline_layout(device, "pinhole", &[Some(&frame), Some(&draw), Some(&textures)]);
        Self { frame, draw, textures, pipeline }
    }

    /// The same, for pipelines that have one group more.
    pub fn with_fourth_group(&self, device: &wgpu::Device, label: &str, fourth: &wgpu::BindGroupLayout) -> Self {
        let groups = [&self.frame, &self.draw, &self.textures, fourth].map(Some);
        Self { pipeline: pipeline_layout(device, label, &groups), ..self.clone() }
    }
}

fn pipeline_layout(
    device: &wgpu::Device,
    label: &str,
    groups: &[Option<&wgpu::BindGroupLayout>],
) -> wgpu::PipelineLayout {
    device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        label: Some(label),
        bind_group_layouts: groups,
        immediate_size: 0,
    })
}
