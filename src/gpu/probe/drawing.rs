//! Drawing a few polygons into a tiny picture, with the probe's own shaders.

use glam::{Vec2, vec2};

use crate::error::Result;
use crate::gpu::device::Gpu;
use crate::gpu::target::{Target, color_target, depth_test};
use crate::picture::Picture;

/// The picture's side is a power of two, so that window coordinates survive the way to clip space and back exactly.
pub const SIDE: u32 = 16;

/// The WGSL that the probe draws with.
pub fn source(has_clip_distances: bool) -> &'static str {
    match has_clip_distances {
        true => concat!("enable clip_distances;", include_str!("probe.wgsl"), include_str!("cut.wgsl")),
        false => include_str!("probe.wgsl"),
    }
}

#[derive(Clone, Copy)]
struct Corner {
    /// In pixels, from the top left of the polygon's own pixel.
    place: Vec2,
    depth: f32,
    grey: f32,
    alpha: f32,
}

/// A convex polygon at one pixel. It starts out white, opaque and level.
pub struct Polygon {
    pixel: [u32; 2],
    corners: Vec<Corner>,
}

impl Polygon {
    pub fn new(pixel: [u32; 2], places: &[Vec2]) -> Self {
        Self {
            pixel,
            corners: places.iter().map(|&place| Corner { place, depth: 0.5, grey: 1.0, alpha: 1.0 }).collect(),
        }
    }

    pub fn rectangle(pixel: [u32; 2], min: Vec2, max: Vec2) -> Self {
        Self::new(pixel, &[min, vec2(max.x, min.y), max, vec2(min.x, max.y)])
    }

    pub fn whole_pixel(pixel: [u32; 2]) -> Self {
        Self::rectangle(pixel, Vec2::ZERO, Vec2::ONE)
    }

    pub fn with_depth(mut self, depth_at: impl Fn(Vec2) -> f32) -> Self {
        self.corners.iter_mut().for_each(|corner| corner.depth = depth_at(corner.place));
        self
    }

    pub fn with_grey(mut self, grey_at: impl Fn(Vec2) -> f32) -> Self {
        self.corners.iter_mut().for_each(|corner| corner.grey = grey_at(corner.place));
        self
    }

    pub fn with_alpha(mut self, alpha: f32) -> Self {
        self.corners.iter_mut().for_each(|corner| corner.alpha = alpha);
        self
    }

    /// The vertices of a fan of triangles, each as its x, y and z in clip space, its grey and its alpha.
    fn vertices(self) -> impl Iterator<Item = [f32; 5]> {
        let fan = (2..self.corners.len()).flat_map(|last| [0, last - 1, last]);
        fan.map(move |index| {
            let Corner { place, depth, grey, alpha } = self.corners[index];
            let share = (place + Vec2::from(self.pixel.map(|side| side as f32))) / SIDE as f32;
            [2.0 * share.x - 1.0, 1.0 - 2.0 * share.y, depth, grey, alpha]
        })
    }
}

/// What the experiments' pipelines differ in.
#[derive(Clone, Copy)]
pub struct State {
    pub samples: u32,
    pub vertex_entry: &'static str,
    pub fragment_entry: &'static str,
    pub is_blended: bool,
    /// The values of the two uniforms, if the shaders read them.
    pub uniforms: Option<[[f32; 4]; 2]>,
}

impl State {
    pub const ONE_SAMPLE: Self =
        Self { samples: 1, vertex_entry: "vertex", fragment_entry: "fragment", is_blended: false, uniforms: None };
    pub const FOUR_SAMPLES: Self = Self { samples: 4, ..Self::ONE_SAMPLE };
}

pub struct Probe<'a> {
    pub gpu: &'a Gpu,
    module: wgpu::ShaderModule,
}

impl<'a> Probe<'a> {
    pub fn new(gpu: &'a Gpu, wgsl: &str) -> Result<Self> {
        Ok(Self { gpu, module: gpu.checked(|| Ok(gpu.compile(wgsl)))? })
    }

    /// Draws the polygons in order on a transparent black background.
    pub fn draw(&self, state: State, polygons: impl IntoIterator<Item = Polygon>) -> Result<Picture> {
        let gpu = self.gpu;
        let vertices: Vec<[f32; 5]> = polygons.into_iter().flat_map(Polygon::vertices).collect();
        gpu.checked(|| {
            let target = Target::new(gpu, [SIDE; 2], state.samples as usize);
            let buffer = gpu.buffer("probe", wgpu::BufferUsages::VERTEX, bytemuck::cast_slice(&vertices));
            let mut encoder = gpu.device.create_command_encoder(&Default::default());
            let mut pass = target.begin_pass(&mut encoder, [0; 4]);
            let pipeline = self.pipeline(state);
            pass.set_pipeline(&pipeline);
            if let Some(values) = state.uniforms {
                let buffers =
                    values.map(|value| gpu.buffer("probe", wgpu::BufferUsages::UNIFORM, bytemuck::bytes_of(&value)));
                let resources = buffers.each_ref().map(wgpu::Buffer::as_entire_binding);
                pass.set_bind_group(0, &gpu.bind("probe", &pipeline.get_bind_group_layout(0), resources), &[]);
            }
            pass.set_vertex_buffer(0, buffer.slice(..));
            pass.draw(0..vertices.len() as u32, 0..1);
            drop(pass);
            gpu.queue.submit([encoder.finish()]);
            let mut picture = Picture::blank([SIDE; 2]);
            target.read(gpu, &mut picture, [0; 2]).map(|()| picture)
        })
    }

    fn pipeline(&self, state: State) -> wgpu::RenderPipeline {
        let vertices = wgpu::VertexBufferLayout {
            array_stride: size_of::<[f32; 5]>() as u64,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32, 2 => Float32],
        };
        self.gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some("probe"),
            layout: None,
            vertex: wgpu::VertexState {
                module: &self.module,
                entry_point: Some(state.vertex_entry),
                compilation_options: Default::default(),
                buffers: &[Some(vertices)],
            },
            primitive: Default::default(),
            depth_stencil: Some(depth_test(!state.is_blended)),
            multisample: wgpu::MultisampleState { count: state.samples, ..Default::default() },
            fragment: Some(wgpu::FragmentState {
                module: &self.module,
                entry_point: Some(state.fragment_entry),
                compilation_options: Default::default(),
                targets: &[Some(color_target(state.is_blended))],
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}
