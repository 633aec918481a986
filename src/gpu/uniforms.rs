//! The structures of `bindings.wgsl`, and the buffers that hold them. A test checks the layouts against naga's.

use bytemuck::{Pod, Zeroable};
use glam::{Mat3, Mat4, Vec4};

use super::bindings::BindGroupLayouts;
use super::device::Gpu;
use super::format_1;
use crate::frame::{Draw, Frame, Shape, Stroke};
use crate::limits::{LIGHTS, SECTION_PLANES};
use crate::scene::{Map, Slot};

/// So many instances fit the 16 KiB that every adapter lets a uniform binding have.
pub const MOST_INSTANCES: usize = 128;
pub const INSTANCES_BYTES: usize = MOST_INSTANCES * size_of::<InstanceUniform>();

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct LightUniform {
    pub place: [f32; 4],
    pub strength: f32,
    padding: [f32; 3],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct FrameUniform {
    pub projection: [f32; 16],
    pub eye_from_window: [f32; 16],
    pub world_from_eye: [[f32; 4]; 3],
    pub viewer: [f32; 4],
    pub size: [f32; 2],
    pub ambient: f32,
    padding: f32,
    pub lights: [LightUniform; LIGHTS],
    pub section_planes: [[f32; 4]; SECTION_PLANES],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct MapUniform {
    pub along_u: [f32; 2],
    pub along_v: [f32; 2],
    pub offset: [f32; 2],
    pub wrap: [u32; 2],
    pub is_nearest: u32,
    pub uses_second_uvs: u32,
    pub channel: u32,
    pub min_filter: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct MaterialUniform {
    pub ka: [f32; 3],
    pub ns: f32,
    pub kd: [f32; 3],
    pub opacity: f32,
    pub ks: [f32; 3],
    pub stroke_width: f32,
    pub ke: [f32; 3],
    pub stroke_depth_bias: f32,
    pub metallic: f32,
    pub roughness: f32,
    pub normal_scale: f32,
    pub occlusion_strength: f32,
    pub alpha_cutoff: f32,
    padding: [f32; 3],
    pub maps: [MapUniform; Slot::CORE.len()],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct InstanceUniform {
    pub modelview: [f32; 16],
    pub normal_matrix: [[f32; 4]; 3],
}

/// WGSL starts each column of a `mat3x3f` at a multiple of 16 bytes.
pub fn padded_columns(matrix: Mat3) -> [[f32; 4]; 3] {
    let [x, y, z, _] = Mat4::from_mat3(matrix).to_cols_array_2d();
    [x, y, z]
}

impl FrameUniform {
    fn new(frame: &Frame) -> Self {
        let mut uniform = Self {
            projection: frame.clip_from_eye.to_cols_array(),
            eye_from_window: frame.eye_from_window().as_mat4().to_cols_array(),
            world_from_eye: padded_columns(frame.world_from_eye()),
            viewer: frame.viewer.into(),
            size: frame.size.map(|side| side as f32),
            ambient: frame.ambient,
            section_planes: [Vec4::W.into(); SECTION_PLANES],
            ..Self::zeroed()
        };
        for (slot, light) in uniform.lights.iter_mut().zip(&frame.lights) {
            (slot.place, slot.strength) = (light.place.into(), light.strength);
        }
        uniform.section_planes.iter_mut().zip(frame.planes.sections()).for_each(|(slot, plane)| *slot = plane.into());
        uniform
    }
}

impl MapUniform {
    pub fn new(map: &Map) -> Self {
        Self {
            along_u: map.texture_from_uv.matrix2.x_axis.into(),
            along_v: map.texture_from_uv.matrix2.y_axis.into(),
            offset: map.texture_from_uv.translation.into(),
            wrap: map.wrap.map(|wrap| wrap as u32),
            is_nearest: map.is_nearest.into(),
            uses_second_uvs: map.uses_second_uvs.into(),
            channel: map.channel as u32,
            min_filter: 2 * map.min_filter.mipmaps as u32 + u32::from(map.min_filter.is_nearest),
        }
    }
}

impl MaterialUniform {
    fn new(draw: &Draw) -> Self {
        let material = &draw.material;
        let stroke = if let Shape::Stroke(stroke) = draw.shape { stroke } else { Stroke::default() };
        Self {
            ka: material.ambient().into(),
            ns: material.ns.max(1.0),
            kd: material.kd.into(),
            opacity: material.opacity,
            ks: material.ks.into(),
            stroke_width: stroke.width,
            ke: material.ke.into(),
            stroke_depth_bias: stroke.depth_bias,
            metallic: material.metallic_roughness.map_or(0.0, |terms| terms.metallic),
            roughness: material.metallic_roughness.map_or(1.0, |terms| terms.roughness),
            normal_scale: material.normal_scale,
            occlusion_strength: material.occlusion_strength,
            alpha_cutoff: material.alpha_cutoff(),
            padding: [0.0; 3],
            maps: Slot::CORE.map(|slot| draw.map(slot).map_or(MapUniform::zeroed(), MapUniform::new)),
        }
    }
}

pub struct UniformBuffers {
    frame_buffer: wgpu::Buffer,
    pub frame_group: wgpu::BindGroup,
    draw_buffer: wgpu::Buffer,
    pub draw_group: wgpu::BindGroup,
    /// The materials and instances of the frame so far.
    staged: Vec<u8>,
    alignment: usize,
    is_format_1: bool,
}

impl UniformBuffers {
    pub fn new(gpu: &Gpu, layouts: &BindGroupLayouts) -> Self {
        let frame_buffer = gpu.buffer("frame", wgpu::BufferUsages::UNIFORM, &[0; size_of::<FrameUniform>()]);
        let frame_group = gpu.bind("frame", &layouts.frame, [frame_buffer.as_entire_binding()]);
        let (draw_buffer, draw_group) = draw_buffer(gpu, layouts, 2 * INSTANCES_BYTES);
        let alignment = gpu.limits.min_uniform_buffer_offset_alignment as usize;
        Self { frame_buffer, frame_group, draw_buffer, draw_group, staged: Vec::new(), alignment, is_format_1: false }
    }

    pub fn clear(&mut self, is_format_1: bool) {
        self.is_format_1 = is_format_1;
        self.staged.clear();
    }

    /// Stages instances that share a material, and returns the offsets of the material and of them.
    pub fn push(&mut self, instances: &[Draw]) -> [u32; 2] {
        let material = self.aligned_end();
        self.staged.extend_from_slice(bytemuck::bytes_of(&MaterialUniform::new(&instances[0])));
        if self.is_format_1 {
            self.staged.truncate(material as usize + std::mem::offset_of!(MaterialUniform, metallic));
            self.staged.extend_from_slice(bytemuck::cast_slice(&format_1::maps(&instances[0].material)));
        }
        let first_instance = self.aligned_end();
        for draw in instances {
            let instance = InstanceUniform {
                modelview: draw.modelview.to_cols_array(),
                normal_matrix: padded_columns(draw.normal_matrix),
            };
            self.staged.extend_from_slice(bytemuck::bytes_of(&instance));
        }
        [material, first_instance]
    }

    fn aligned_end(&mut self) -> u32 {
        self.staged.resize(self.staged.len().next_multiple_of(self.alignment), 0);
        self.staged.len() as u32
    }

    pub fn upload(&mut self, gpu: &Gpu, frame: &Frame, layouts: &BindGroupLayouts) {
        // The last instances are bound with room for the most that there can be.
        let needed = self.staged.len() + INSTANCES_BYTES;
        if needed as u64 > self.draw_buffer.size() {
            (self.draw_buffer, self.draw_group) =
                draw_buffer(gpu, layouts, (needed + needed / 4).next_multiple_of(256));
        }
        gpu.queue.write_buffer(&self.frame_buffer, 0, bytemuck::bytes_of(&FrameUniform::new(frame)));
        gpu.queue.write_buffer(&self.draw_buffer, 0, &self.staged);
    }
}

fn draw_buffer(gpu: &Gpu, layouts: &BindGroupLayouts, bytes: usize) -> (wgpu::Buffer, wgpu::BindGroup) {
    let buffer = gpu.buffer("materials and instances", wgpu::BufferUsages::UNIFORM, &vec![0; bytes]);
    let first_bytes = |bytes: usize| {
        wgpu::BindingResource::Buffer(wgpu::BufferBinding {
            buffer: &buffer,
            offset: 0,
            size: wgpu::BufferSize::new(bytes as u64),
        })
    };
    let group =
        gpu.bind("draw", &layouts.draw, [first_bytes(size_of::<MaterialUniform>()), first_bytes(INSTANCES_BYTES)]);
    (buffer, group)
}
