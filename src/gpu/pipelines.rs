//! Render pipelines, each built when a draw first needs it.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use wgpu::{VertexBufferLayout, VertexStepMode, vertex_attr_array};

use super::bindings::BindGroupLayouts;
use super::device::Gpu;
use super::geometry::{SEGMENT_BYTES, SEGMENT_UV_BYTES};
use super::look::LookKey;
use super::shaders::Shaders;
use super::target::{color_target, depth_test};
use crate::error::Result;
use crate::frame::{Draw, Frame, Shape, Side};
use crate::scene::{Pass, Slot};
use crate::view::Shading;

/// What pipelines differ in. Most of it reaches the shaders as the overrides of `bindings.wgsl`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct PipelineKey {
    /// `None` for strokes.
    shading: Option<Shading>,
    pass: Pass,
    lights: u32,
    samples: u32,
    has_point_lights: bool,
    is_perspective: bool,
    is_blinn: bool,
    is_srgb: bool,
    shows_ids: bool,
    is_instanced: bool,
    is_sectioned: bool,
    is_mirrored: bool,
    has_vertex_colors: bool,
    has_second_uvs: bool,
    is_metallic_roughness: bool,
    culled: Option<Side>,
    has_maps: [bool; Slot::CORE.len()],
    has_tangents: bool,
    /// `None` for the course's shaders.
    look: Option<LookKey>,
}

impl PipelineKey {
    pub fn new(frame: &Frame, draw: &Draw, is_instanced: bool) -> Self {
        let is_sectioned = draw.is_sectioned && frame.planes.sections().next().is_some();
        let common = Self {
            samples: frame.samples as u32,
            is_srgb: frame.is_srgb,
            shows_ids: frame.shows_ids(),
            is_sectioned,
            pass: draw.pass,
            has_maps: Slot::CORE.map(|slot| draw.map(slot).is_some()),
            ..Self::default()
        };
        let Shape::Surface(shading) = draw.shape else { return common };
        let look = LookKey::new(frame, draw);
        Self {
            look,
            has_tangents: draw.uses_tangents(),
            shading: Some(shading),
            lights: frame.lights.len() as u32,
            has_point_lights: frame.look.lights.iter().any(|light| light.place.w != 0.0),
            is_perspective: frame.viewer.w != 0.0,
            is_blinn: frame.is_blinn,
            is_instanced,
            is_mirrored: draw.is_mirrored,
            has_vertex_colors: !draw.mesh.colors.is_empty(),
            has_second_uvs: !draw.mesh.second_uvs.is_empty(),
            is_metallic_roughness: draw.material.metallic_roughness.is_some(),
            culled: draw.culled,
            ..common
        }
    }

    pub fn overrides(self, is_opengl: bool) -> impl Iterator<Item = (&'static str, f64)> {
        let maps = [
            "HAS_DIFFUSE_MAP",
            "HAS_OPACITY_MAP",
            "HAS_EMISSION_MAP",
            "HAS_SPECULAR_MAP",
            "HAS_SHININESS_MAP",
            "HAS_NORMAL_MAP",
            "HAS_METALLIC_MAP",
            "HAS_ROUGHNESS_MAP",
            "HAS_OCCLUSION_MAP",
        ];
        let others = [
            ("SHADING", self.shading.unwrap_or(Shading::Unlit) as u32),
            ("PASS", self.pass as u32),
            ("LIGHT_COUNT", self.lights),
            ("SAMPLE_COUNT", self.samples),
            ("HAS_POINT_LIGHTS", self.has_point_lights.into()),
            ("IS_PERSPECTIVE", self.is_perspective.into()),
            ("IS_BLINN", self.is_blinn.into()),
            ("IS_OPENGL", is_opengl.into()),
            ("IS_SRGB", self.is_srgb.into()),
            ("IS_INSTANCED", self.is_instanced.into()),
            ("IS_SECTIONED", self.is_sectioned.into()),
            ("HAS_VERTEX_COLORS", self.has_vertex_colors.into()),
            ("IS_MIRRORED", self.is_mirrored.into()),
            ("IS_METALLIC_ROUGHNESS", self.is_metallic_roughness.into()),
        ];
        let all = others.into_iter().chain(maps.into_iter().zip(self.has_maps.map(u32::from)));
        all.chain(self.look.into_iter().flat_map(LookKey::overrides)).map(|(name, value)| (name, value.into()))
    }

    /// A few keys that between them use every entry point.
    pub fn for_every_entry_point() -> [Self; 6] {
        let stroke = Self { samples: 1, lights: 1, ..Self::default() };
        let phong = Self { shading: Some(Shading::Phong), ..stroke };
        let gouraud = Self { shading: Some(Shading::Gouraud), ..stroke };
        let sectioned = [phong, gouraud].map(|key| Self { is_sectioned: true, ..key });
        [stroke, phong, gouraud, Self { has_vertex_colors: true, ..phong }, sectioned[0], sectioned[1]]
    }

    /// The same for the look's module.
    pub fn for_every_look_entry_point() -> Vec<Self> {
        let [_, phong, gouraud, ..] = Self::for_every_entry_point();
        let [lit, depth, scenery] = LookKey::of_each_kind().map(Some);
        let cut = [Self { look: lit, ..phong }, Self { look: lit, ..gouraud }, Self { look: depth, ..phong }];
        let sectioned = cut.map(|key| Self { is_sectioned: true, ..key });
        cut.into_iter().chain(sectioned).chain([Self { look: scenery, ..phong }]).collect()
    }

    /// Whether it needs nothing but positions and normals, and interpolates those.
    fn is_plain(self) -> bool {
        let has_extras = self.has_vertex_colors || self.has_maps.contains(&true) || self.is_sectioned;
        !has_extras && self.shading.is_some_and(|shading| shading != Shading::Gouraud)
    }

    /// The vertex and fragment entry points.
    pub fn entry_points(self, shaders: &Shaders, has_clip_distances: bool) -> [String; 2] {
        let family = match self.shading {
            None => "stroke",
            Some(Shading::Gouraud) => "gouraud",
            Some(_) if self.is_plain() && shaders.has_plain_entry_points() => "plain",
            Some(_) => "surface",
        };
        if self.shows_ids {
            return [format!("id_{family}_vertex"), format!("id_{family}_fragment")];
        }
        // Section planes cut a surface in the vertex stage if there are clip distances, and otherwise in the fragment stage.
        let is_cut = self.is_sectioned && self.shading.is_some();
        let ending = |cuts_here: bool| if is_cut && cuts_here { "_sectioned" } else { "" };
        let [vertex, fragment] = match self.look {
            None => [family; 2],
            Some(look) if look.is_depth_only => ["surface", "depth"],
            Some(look) if look.is_scenery => ["surface", "scenery"],
            Some(_) if family == "gouraud" => ["look_gouraud"; 2],
            Some(_) => ["surface", "look"],
        };
        [
            format!("{vertex}_vertex{}", ending(has_clip_distances)),
            format!("{fragment}_fragment{}", ending(!has_clip_distances)),
        ]
    }
}

pub struct Pipelines {
    pub layouts: BindGroupLayouts,
    pub shaders: Shaders,
    module: wgpu::ShaderModule,
    built: FxHashMap<PipelineKey, wgpu::RenderPipeline>,
}

impl Pipelines {
    pub fn new(gpu: &Gpu) -> Self {
        Self::with(gpu, BindGroupLayouts::new(&gpu.device), Shaders::built_in(gpu.has_clip_distances))
    }

    pub fn with(gpu: &Gpu, layouts: BindGroupLayouts, shaders: Shaders) -> Self {
        Self { layouts, module: gpu.compile(&shaders.text), shaders, built: FxHashMap::default() }
    }

    /// For a folder's shaders. It fails unless each of the keys makes a pipeline.
    pub fn tried_out(gpu: &Gpu, layouts: BindGroupLayouts, shaders: Shaders, keys: &[PipelineKey]) -> Result<Self> {
        let pipelines = gpu.checked(|| Ok(Self::with(gpu, layouts, shaders)))?;
        let Self { layouts, shaders, module, .. } = &pipelines;
        keys.iter().try_for_each(|&key| build(gpu, layouts, shaders, module, key).map(drop))?;
        Ok(pipelines)
    }

    pub fn get(&mut self, gpu: &Gpu, key: PipelineKey) -> Result<&wgpu::RenderPipeline> {
        Ok(match self.built.entry(key) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => slot.insert(build(gpu, &self.layouts, &self.shaders, &self.module, key)?),
        })
    }
}

fn build(
    gpu: &Gpu,
    layouts: &BindGroupLayouts,
    shaders: &Shaders,
    module: &wgpu::ShaderModule,
    key: PipelineKey,
) -> Result<wgpu::RenderPipeline> {
    let surface_attributes =
        vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Float32x2, 3 => Float32x4, 4 => Float32x2, 5 => Float32x4]
            .map(|attribute| [wgpu::VertexAttribute { offset: 0, ..attribute }]);
    let segment_attributes = vertex_attr_array![0 => Float32x3, 1 => Float32x4, 2 => Float32x3, 3 => Float32x4];
    let segment_uv_attributes = vertex_attr_array![4 => Float32x4, 5 => Float32x4];
    // An attribute that is not used has a stride of 0, so its buffer may be all but empty.
    let has_uvs = key.has_maps.contains(&true) || key.look.is_some_and(|look| look.extension_maps > 0);
    let is_used = [true, true, has_uvs, key.has_vertex_colors, key.has_second_uvs, key.has_tangents];
    let (topology, buffers): (wgpu::PrimitiveTopology, Vec<Option<VertexBufferLayout>>) = if key.shading.is_some() {
        let buffer = |slot: usize| {
            Some(VertexBufferLayout {
                array_stride: if is_used[slot] { surface_attributes[slot][0].format.size() } else { 0 },
                step_mode: VertexStepMode::Vertex,
                attributes: &surface_attributes[slot],
            })
        };
        (wgpu::PrimitiveTopology::TriangleList, (0..is_used.len()).map(buffer).collect())
    } else {
        let buffer = VertexBufferLayout {
            array_stride: SEGMENT_BYTES,
            step_mode: VertexStepMode::Instance,
            attributes: &segment_attributes,
        };
        let uvs = VertexBufferLayout {
            array_stride: if key.has_maps.contains(&true) { SEGMENT_UV_BYTES } else { 0 },
            step_mode: VertexStepMode::Instance,
            attributes: &segment_uv_attributes,
        };
        (wgpu::PrimitiveTopology::TriangleStrip, vec![Some(buffer), Some(uvs)])
    };
    let [vertex, fragment] = key.entry_points(shaders, gpu.has_clip_distances);
    let overrides = key.overrides(gpu.is_opengl());
    let constants: Vec<(&str, f64)> = overrides.filter(|(name, _)| shaders.has_override(name)).collect();
    let options = || wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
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
            cull_mode: key.culled.map(|side| if side == Side::Back { wgpu::Face::Back } else { wgpu::Face::Front }),
            ..Default::default()
        },
        depth_stencil: Some(depth_test(key.pass != Pass::Blended)),
        multisample: wgpu::MultisampleState { count: key.samples, ..Default::default() },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(&fragment),
            compilation_options: options(),
            targets: &[Some(color_target(key.pass == Pass::Blended))],
        }),
        multiview_mask: None,
        cache: None,
    };
    gpu.checked(|| Ok(gpu.device.create_render_pipeline(&descriptor)))
}
