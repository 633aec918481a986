//! Render pipelines, each built when a draw first needs it.

use std::collections::hash_map::Entry;
use std::path::Path;

use rustc_hash::FxHashMap;
use wgpu::{VertexBufferLayout, VertexStepMode, vertex_attr_array};

use super::Gpu;
use super::geometry::SEGMENT_BYTES;
use super::shaders::Source;
use super::target::{COLOR_FORMAT, DEPTH_FORMAT};
use super::uniforms::{FrameUniform, INSTANCES_BYTES, MaterialUniform};
use crate::error::{Error, Result};
use crate::frame::{Draw, Frame, Shape};
use crate::scene::Pass;
use crate::view::Shading;

/// What pipelines differ in. Most of it reaches the shaders as the overrides of `bindings.wgsl`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Key {
    /// `None` for strokes.
    shading: Option<Shading>,
    pass: Pass,
    lights: u32,
    samples: u32,
    has_point_lights: bool,
    is_perspective: bool,
    is_blinn: bool,
    is_srgb: bool,
    is_instanced: bool,
    is_sectioned: bool,
    is_mirrored: bool,
    has_vertex_colors: bool,
    has_maps: [bool; 2],
}

impl Key {
    pub fn new(frame: &Frame, draw: &Draw, is_instanced: bool) -> Self {
        let is_sectioned = draw.is_sectioned && frame.section_planes().len() > 0;
        let common = Self { samples: frame.samples as u32, is_srgb: frame.is_srgb, is_sectioned, ..Self::default() };
        let Shape::Surface(shading) = draw.shape else { return common };
        Self {
            shading: Some(shading),
            pass: draw.pass,
            lights: frame.lights.len() as u32,
            has_point_lights: frame.lights.iter().any(|light| light.place.w != 0.0),
            is_perspective: frame.viewer.w != 0.0,
            is_blinn: frame.is_blinn,
            is_instanced,
            is_mirrored: draw.is_mirrored,
            has_vertex_colors: !draw.mesh.colors.is_empty(),
            has_maps: [
                draw.material.maps[crate::scene::Slot::Color].is_some(),
                draw.material.maps[crate::scene::Slot::Opacity].is_some(),
            ],
            ..common
        }
    }

    fn overrides(self, gpu: &Gpu) -> [(&'static str, f64); 14] {
        [
            ("SHADING", self.shading.unwrap_or(Shading::Unlit) as u32),
            ("PASS", self.pass as u32),
            ("LIGHT_COUNT", self.lights),
            ("SAMPLE_COUNT", self.samples),
            ("HAS_POINT_LIGHTS", self.has_point_lights.into()),
            ("IS_PERSPECTIVE", self.is_perspective.into()),
            ("IS_BLINN", self.is_blinn.into()),
            ("IS_OPENGL", (gpu.adapter.get_info().backend == wgpu::Backend::Gl).into()),
            ("IS_SRGB", self.is_srgb.into()),
            ("IS_INSTANCED", self.is_instanced.into()),
            ("IS_SECTIONED", self.is_sectioned.into()),
            ("HAS_VERTEX_COLORS", self.has_vertex_colors.into()),
            ("HAS_DIFFUSE_MAP", self.has_maps[0].into()),
            ("HAS_OPACITY_MAP", self.has_maps[1].into()),
        ]
        .map(|(name, value): (&str, u32)| (name, value.into()))
    }

    /// The vertex and fragment entry points.
    fn entry_points(self, has_clip_distances: bool) -> [String; 2] {
        let family = match self.shading {
            None => "stroke",
            Some(Shading::Gouraud) => "gouraud",
            Some(_) if self.has_vertex_colors || self.has_maps != [false; 2] || self.is_sectioned => "surface",
            Some(_) => "plain",
        };
        [("vertex", has_clip_distances), ("fragment", !has_clip_distances)].map(|(stage, cuts)| {
            format!(
                "{family}_{stage}{}",
                if cuts && self.is_sectioned && self.shading.is_some() { "_sectioned" } else { "" }
            )
        })
    }
}

pub struct Layouts {
    pub frame: wgpu::BindGroupLayout,
    pub draw: wgpu::BindGroupLayout,
    pub textures: wgpu::BindGroupLayout,
    pipeline: wgpu::PipelineLayout,
}

impl Layouts {
    fn new(device: &wgpu::Device) -> Self {
        let uniform = |bytes: usize, has_dynamic_offset: bool| wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset,
            min_binding_size: wgpu::BufferSize::new(bytes as u64),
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
        let frame = group("frame", &[uniform(size_of::<FrameUniform>(), false)]);
        let draw = group("draw", &[uniform(size_of::<MaterialUniform>(), true), uniform(INSTANCES_BYTES, true)]);
        let textures = group("textures", &[texture; 2]);
        let pipeline = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: Some("pinhole"),
            bind_group_layouts: &[Some(&frame), Some(&draw), Some(&textures)],
            immediate_size: 0,
        });
        Self { frame, draw, textures, pipeline }
    }
}

pub struct Pipelines {
    pub layouts: Layouts,
    module: wgpu::ShaderModule,
    built: FxHashMap<Key, wgpu::RenderPipeline>,
}

impl Pipelines {
    pub fn new(gpu: &Gpu) -> Self {
        let module = compile(gpu, &Source::built_in(gpu.has_clip_distances));
        Self { layouts: Layouts::new(&gpu.device), module, built: FxHashMap::default() }
    }

    /// Changes over to a folder's shaders, but only once every entry point has made a pipeline.
    pub fn load(&mut self, gpu: &Gpu, folder: &Path) -> Result<()> {
        let source = Source::from_folder(folder, gpu.has_clip_distances)?;
        source.validate()?;
        let stroke = Key { samples: 1, ..Key::default() };
        let [plain, gouraud] =
            [Shading::Phong, Shading::Gouraud].map(|shading| Key { shading: Some(shading), ..stroke });
        let sectioned = [plain, gouraud].map(|key| Key { is_sectioned: true, ..key });
        let trials = [stroke, plain, gouraud, Key { has_vertex_colors: true, ..plain }, sectioned[0], sectioned[1]];
        let module = gpu.checked(|| Ok(compile(gpu, &source))).and_then(|module| {
            trials.into_iter().try_for_each(|key| build(gpu, &self.layouts, &module, key).map(drop)).map(|()| module)
        });
        self.module = module.map_err(|cause| Error::in_file(folder, cause))?;
        self.built.clear();
        Ok(())
    }

    pub fn get(&mut self, gpu: &Gpu, key: Key) -> Result<&wgpu::RenderPipeline> {
        Ok(match self.built.entry(key) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => slot.insert(build(gpu, &self.layouts, &self.module, key)?),
        })
    }
}

fn compile(gpu: &Gpu, source: &Source) -> wgpu::ShaderModule {
    let source = wgpu::ShaderSource::Wgsl(source.text.as_str().into());
    gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some("pinhole"), source })
}

fn build(gpu: &Gpu, layouts: &Layouts, module: &wgpu::ShaderModule, key: Key) -> Result<wgpu::RenderPipeline> {
    let surface_attributes = vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Float32x2, 3 => Float32x4]
        .map(|attribute| [wgpu::VertexAttribute { offset: 0, ..attribute }]);
    let segment_attributes = vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x3, 3 => Float32x3];
    // An attribute that is not used has a stride of 0, so its buffer may be all but empty.
    let strides = [16, 16, if key.has_maps == [false; 2] { 0 } else { 8 }, if key.has_vertex_colors { 16 } else { 0 }];
    let (topology, buffers): (wgpu::PrimitiveTopology, Vec<Option<VertexBufferLayout>>) = if key.shading.is_some() {
        let buffer = |slot: usize| {
            Some(VertexBufferLayout {
                array_stride: strides[slot],
                step_mode: VertexStepMode::Vertex,
                attributes: &surface_attributes[slot],
            })
        };
        (wgpu::PrimitiveTopology::TriangleList, (0..4).map(buffer).collect())
    } else {
        let buffer = VertexBufferLayout {
            array_stride: SEGMENT_BYTES,
            step_mode: VertexStepMode::Instance,
            attributes: &segment_attributes,
        };
        (wgpu::PrimitiveTopology::TriangleStrip, vec![Some(buffer)])
    };
    let ([vertex, fragment], constants) = (key.entry_points(gpu.has_clip_distances), key.overrides(gpu));
    let options = || wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
    let blend = (key.pass == Pass::Blended).then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
    let descriptor = wgpu::RenderPipelineDescriptor {
        label: Some(&fragment),
        layout: Some(&layouts.pipeline),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(&vertex),
            compilation_options: options(),
            buffers: &buffers,
        },
        primitive: wgpu::PrimitiveState {
            topology,
            front_face: if key.is_mirrored { wgpu::FrontFace::Cw } else { wgpu::FrontFace::Ccw },
            ..Default::default()
        },
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(key.pass != Pass::Blended),
            depth_compare: Some(wgpu::CompareFunction::Greater),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: wgpu::MultisampleState { count: key.samples, ..Default::default() },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(&fragment),
            compilation_options: options(),
            targets: &[Some(wgpu::ColorTargetState {
                format: COLOR_FORMAT,
                blend,
                write_mask: wgpu::ColorWrites::ALL,
            })],
        }),
        multiview_mask: None,
        cache: None,
    };
    gpu.checked(|| Ok(gpu.device.create_render_pipeline(&descriptor)))
}
