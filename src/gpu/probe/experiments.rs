//! Measures how an adapter rasterises, with a few tiny draws. Each pixel is an experiment of its own.

use glam::{Vec2, vec2};

use crate::error::{Error, Result};
use crate::frame::{Rules, SectionCut};
use crate::gpu::device::Gpu;
use crate::gpu::target::{COLOR_FORMAT, Target, depth_test};
use crate::picture::Picture;

pub const WITH_CLIP_DISTANCES: &str =
    concat!("enable clip_distances;", include_str!("probe.wgsl"), include_str!("cut.wgsl"));
/// A power of two, so that window coordinates survive the way to clip space and back exactly.
const SIDE: u32 = 16;
/// A finer grid than this is taken as this one; the nudges allow for more than the difference.
const MOST_BITS: u32 = 12;

/// Its corners are measured from the top left of its pixel.
struct Rectangle {
    pixel: [u32; 2],
    min: Vec2,
    max: Vec2,
    /// Depth and grey at each corner.
    values: Box<dyn Fn(Vec2) -> [f32; 2]>,
}

impl Rectangle {
    fn white(pixel: [u32; 2], min: Vec2, max: Vec2) -> Self {
        Self { pixel, min, max, values: Box::new(|_| [0.5, 1.0]) }
    }

    fn with(self, values: impl Fn(Vec2) -> [f32; 2] + 'static) -> Self {
        Self { values: Box::new(values), ..self }
    }

    /// Two triangles, each corner as its place in clip space and its grey.
    fn corners(&self) -> [[f32; 4]; 6] {
        let Self { min, max, .. } = *self;
        [min, vec2(max.x, min.y), max, min, max, vec2(min.x, max.y)].map(|corner| {
            let share = (corner + Vec2::from(self.pixel.map(|side| side as f32))) / SIDE as f32;
            let [depth, grey] = (self.values)(corner);
            [2.0 * share.x - 1.0, 1.0 - 2.0 * share.y, depth, grey]
        })
    }
}

pub fn measure(gpu: &Gpu) -> Result<Rules> {
    let text = if gpu.has_clip_distances { WITH_CLIP_DISTANCES } else { include_str!("probe.wgsl") };
    let probe = Probe { gpu, module: gpu.checked(|| Ok(gpu.compile(text)))? };
    let mut rules = Rules::STANDARD;
    (rules.subpixel_bits, [rules.covers_left_edges, rules.covers_top_edges]) = probe.grid_and_fill_rule()?;
    rules.interpolates_snapped = probe.interpolates_snapped(rules.subpixel_bits)?;
    rules.coverage_samples = probe.coverage_samples(&rules)?;
    rules.depth_samples = probe.depth_samples(&rules)?;
    rules.sections = probe.sections()?;
    Ok(rules)
}

struct Probe<'a> {
    gpu: &'a Gpu,
    module: wgpu::ShaderModule,
}

fn grey(picture: &Picture, [x, y]: [u32; 2]) -> u8 {
    picture.pixel(x, y).map_or(0, |pixel| pixel[0])
}

/// A sixteenth of a pixel each way, with the corner that the fill rule covers at `position`.
fn cell(pixel: [u32; 2], position: [u8; 2], rules: &Rules) -> Rectangle {
    let before = vec2(f32::from(!rules.covers_left_edges), f32::from(!rules.covers_top_edges));
    let min = Vec2::from(position.map(f32::from)) - before;
    Rectangle::white(pixel, min / 16.0, (min + 1.0) / 16.0)
}

impl Probe<'_> {
    fn grid_and_fill_rule(&self) -> Result<(u32, [bool; 2])> {
        // A strip round the centre that reaches ¾ of a step each way survives on a grid of such steps. On a grid of
        // twice the step, both its sides snap to the centre.
        let strip = |bits: u32| {
            let reach = vec2(0.75 / (1 << bits) as f32, 0.25);
            Rectangle::white([bits, 1], 0.5 - reach, 0.5 + reach)
        };
        let on_edge = [
            Rectangle::white([1, 3], vec2(0.5, 0.0), vec2(1.0, 0.75)),
            Rectangle::white([3, 3], vec2(0.0, 0.5), vec2(0.75, 1.0)),
        ];
        let picture = self.draw(1, "vertex", (1..=MOST_BITS).map(strip).chain(on_edge))?;
        let bits = (1..=MOST_BITS).take_while(|&bits| grey(&picture, [bits, 1]) > 0).count() as u32;
        Ok((bits, [[1, 3], [3, 3]].map(|pixel| grey(&picture, pixel) > 0)))
    }

    fn interpolates_snapped(&self, bits: u32) -> Result<bool> {
        // The grey is ½ at the centre, and rises by 1 with each step. Snapping pulls the corners ⅜ of a step to the
        // left, and if it pulls their greys along, the centre gets ⅞.
        let step = 1.0 / (1 << bits) as f32;
        let ramp = Rectangle::white([1, 1], vec2(0.5 - 1.625 * step, 0.0), vec2(0.5 + 2.375 * step, 1.0));
        let picture = self.draw(1, "vertex", [ramp.with(move |corner| [0.5, 0.5 + (corner.x - 0.5) / step])])?;
        Ok(grey(&picture, [1, 1]) > 176)
    }

    fn coverage_samples(&self, rules: &Rules) -> Result<[[u8; 2]; 4]> {
        // Pixel x, y tries the position x, y.
        let positions = (0..16).flat_map(|y| (0..16).map(move |x| [x, y]));
        let picture = self.draw(4, "vertex", positions.clone().map(|at| cell(at.map(u32::from), at, rules)))?;
        let found: Vec<[u8; 2]> = positions.filter(|at| grey(&picture, at.map(u32::from)) > 0).collect();
        found.try_into().map_err(|found: Vec<[u8; 2]>| {
            Error::Gpu(format!("{} cannot be measured: {} of its 4 samples were found", self.gpu.name(), found.len()))
        })
    }

    fn depth_samples(&self, rules: &Rules) -> Result<[[u8; 2]; 4]> {
        // A black slope gets nearer along one axis of the pixel. A level white cell over one sample shows only if it is
        // nearer than the slope is where that sample's depth is taken. A row of pixels tries ever nearer cells.
        let (depth_at, row) =
            (|share: f32| 0.25 + 0.5 * share, |sample: usize, axis: usize| (2 * sample + axis) as u32);
        let mut rectangles = Vec::new();
        for (sample, axis) in (0..4).flat_map(|sample| [(sample, 0), (sample, 1)]) {
            for column in 0..SIDE {
                let (pixel, level) = ([column, row(sample, axis)], depth_at((column as f32 + 0.5) / 16.0));
                rectangles
                    .push(Rectangle::white(pixel, Vec2::ZERO, Vec2::ONE).with(move |at| [depth_at(at[axis]), 0.0]));
                rectangles.push(cell(pixel, rules.coverage_samples[sample], rules).with(move |_| [level, 1.0]));
            }
        }
        let picture = self.draw(4, "vertex", rectangles)?;
        let hidden_in = |row: u32| (0..SIDE).filter(|&column| grey(&picture, [column, row]) == 0).count() as u8;
        Ok(std::array::from_fn(|sample| [0, 1].map(|axis| hidden_in(row(sample, axis)))))
    }

    fn sections(&self) -> Result<SectionCut> {
        if !self.gpu.has_clip_distances {
            // That is what `section_mask.wgsl` does.
            return Ok(SectionCut::BySample);
        }
        // The cut keeps the pixel's centre, and drops a sample.
        let whole = Rectangle::white([1, 1], Vec2::ZERO, Vec2::ONE);
        let picture = self.draw(4, "vertex_cut", [whole.with(|corner| [0.5, corner.x - 0.4375])])?;
        Ok(if grey(&picture, [1, 1]) == 255 { SectionCut::ByPixel } else { SectionCut::Clipped })
    }

    fn draw(
        &self,
        samples: u32,
        vertex_entry: &str,
        rectangles: impl IntoIterator<Item = Rectangle>,
    ) -> Result<Picture> {
        let (gpu, module) = (self.gpu, &self.module);
        let corners: Vec<[f32; 4]> = rectangles.into_iter().flat_map(|rectangle| rectangle.corners()).collect();
        let attributes = wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32];
        let layout = wgpu::VertexBufferLayout {
            array_stride: 16,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &attributes,
        };
        let descriptor = wgpu::RenderPipelineDescriptor {
            label: Some("probe"),
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(vertex_entry),
                compilation_options: Default::default(),
                buffers: &[Some(layout)],
            },
            primitive: Default::default(),
            depth_stencil: Some(depth_test(true)),
            multisample: wgpu::MultisampleState { count: samples, ..Default::default() },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some("fragment"),
                compilation_options: Default::default(),
                targets: &[Some(COLOR_FORMAT.into())],
            }),
            multiview_mask: None,
            cache: None,
        };
        gpu.checked(|| {
            let target = Target::new(gpu, [SIDE; 2], samples as usize);
            let buffer = gpu.buffer("probe", wgpu::BufferUsages::VERTEX, bytemuck::cast_slice(&corners));
            let mut encoder = gpu.device.create_command_encoder(&Default::default());
            let mut pass = target.begin_pass(&mut encoder, [0; 4]);
            pass.set_pipeline(&gpu.device.create_render_pipeline(&descriptor));
            pass.set_vertex_buffer(0, buffer.slice(..));
            pass.draw(0..corners.len() as u32, 0..1);
            drop(pass);
            gpu.queue.submit([encoder.finish()]);
            let mut picture = Picture::blank([SIDE; 2]);
            target.read(gpu, &mut picture, [0; 2]).map(|()| picture)
        })
    }
}
