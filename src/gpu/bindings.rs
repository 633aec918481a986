//! The three bind groups of `bindings.wgsl`, described to wgpu.

use crate::scene::Slot;

#[derive(Clone)]
pub struct BindGroupLayouts {
    pub frame: wgpu::BindGroupLayout,
    pub draw: wgpu::BindGroupLayout,
    pub textures: wgpu::BindGroupLayout,
    pub pipeline: wgpu::PipelineLayout,
}

impl BindGroupLayouts {
    /// The sizes of the uniforms are left for wgpu to check against each shader, since they differ between formats.
    pub fn new(device: &wgpu::Device) -> Self {
        let uniform = |has_dynamic_offset: bool| wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset,
            min_binding_size: None,
        };
        let texture = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: false },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let group = |label: &str, types: &[wgpu::BindingType]| {
            let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
            let entries: Vec<wgpu::BindGroupLayoutEntry> = (0..)
                .zip(types)
                .map(|(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None })
                .collect();
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some(label), entries: &entries })
        };
        let frame = group("frame", &[uniform(false)]);
        let draw = group("draw", &[uniform(true), uniform(true)]);
        let textures = group("textures", &[texture; Slot::CORE.len()]);
        let pipeline = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: Some("pinhole"),
            bind_group_layouts: &[Some(&frame), Some(&draw), Some(&textures)],
            immediate_size: 0,
        });
        Self { frame, draw, textures, pipeline }
    }
}
