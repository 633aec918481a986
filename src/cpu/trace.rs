//! Every fragment at one pixel, with the values that the pipeline's stages had on the way.

use fearless_simd::dispatch;
use glam::{DVec4, Vec4};
use serde::Serialize;

use super::lanes::{LANES, Rows};
use super::merge::{Sample, resolve};
use super::probe::{CoverageNudge, Probe, ShadingNudge};
use super::surface::Record;
use super::tile::{Fragment, Tile, UNCOVERED};
use super::{setup, stroke, vertex};
use crate::clip::{SutherlandHodgman, between, cyrus_beck};
use crate::frame::{Draw, Frame, Shape};
use crate::picture::{Rgba, unpremultiply};
use crate::scene::Pass;

/// The part of one triangle, line or point that falls in the traced pixel.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TracedFragment {
    /// The model's file, or an overlay's name in angle brackets.
    pub file: String,
    /// The line of its `f`, `l` or `p` statement; `None` for an overlay.
    pub line: Option<u32>,
    /// Whether it has a share in the pixel's colour.
    pub visible: bool,
    /// The name of its material.
    pub material: String,
    /// Whether its front is seen; a back face is lit with the normal reversed.
    pub front_facing: bool,
    /// The samples that it covers, counted from 0.
    pub samples: Vec<usize>,
    /// At one of them, from 0 at the near plane to 1 at the far one.
    pub depth: f64,
    /// The point that is seen, in world coordinates.
    pub world: [f64; 3],
    /// Three for a triangle, two for a line or point.
    pub vertices: Vec<TracedVertex>,
    /// What is left after each clip plane.
    pub clipping: Vec<ClipStage>,
    /// The perspective-correct weight of each vertex at the pixel's centre.
    pub barycentrics: Vec<f32>,
    /// The unit normal in eye space, on the side that is seen; `None` for a line or point.
    pub normal: Option<[f32; 3]>,
    /// The texture coordinates, if the material has a texture.
    pub uv: Option<[f32; 2]>,
    /// The filtered texture there, in linear light, and its alpha.
    pub texel: Option<[f32; 4]>,
    /// The terms of the lighting formula, unless the shading has none.
    pub lighting: Option<Lighting>,
    /// The colour before it is clamped and encoded: the sum of the terms.
    pub linear: [f32; 3],
    /// The material's opacity times the texture's.
    pub opacity: f32,
    /// The bytes that it comes to, with straight alpha.
    pub color: Rgba,
}

/// A vertex in each space that it passes through.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TracedVertex {
    /// As in the file.
    pub model: [f64; 3],
    /// After the modelview matrix.
    pub eye: [f64; 3],
    /// After the projection matrix, with z as the course has it.
    pub clip: [f32; 4],
    /// After the divide by w.
    pub normalised: [f32; 3],
    /// In pixels from the top left, and depth from 0 to 1.
    pub window: [f32; 3],
    /// Its lit colour, under Gouraud shading.
    pub color: Option<[f32; 3]>,
}

/// The polygon, or line, after one plane.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ClipStage {
    /// `near`, `far`, `left`, `right`, `bottom`, `top`, or `section` and its number.
    pub plane: String,
    /// Whether this plane changed it.
    pub cuts: bool,
    /// Its corners in clip space.
    pub polygon: Vec<[f32; 4]>,
}

/// Linear colours whose sum is the fragment's.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Lighting {
    /// Ke.
    pub emission: [f32; 3],
    /// The ambient light times Ka.
    pub ambient: [f32; 3],
    /// Kd times the sum of n·l.
    pub diffuse: [f32; 3],
    /// Ks times the sum of the highlights.
    pub specular: [f32; 3],
    /// Each light's n·l and highlight, times its strength. Empty under Gouraud shading, which lights the vertices.
    pub lights: Vec<[f32; 2]>,
}

/// From the back ends' reversed depth to the course's, −w to w.
fn as_in_the_course(clip: Vec4) -> Vec4 {
    clip.with_z(clip.w - 2.0 * clip.z)
}

impl Probe<'_> {
    /// The pixel's premultiplied colour, and its fragments from the nearest.
    pub fn trace(&self, pixel: [u32; 2]) -> (Rgba, Vec<TracedFragment>) {
        let frame = self.pipeline.frame;
        let mut fragments = self.fragments(&mut Tile::new(), &[pixel], CoverageNudge::default());
        // The pieces of one clipped triangle may each have some of the samples.
        fragments.dedup_by(|next, kept| {
            let is_same = next.key == kept.key;
            kept.depths = std::array::from_fn(|i| kept.depths[i].max(if is_same { next.depths[i] } else { UNCOVERED }));
            is_same
        });
        let mut samples = vec![Sample { depth: 0, color: i32::from_le_bytes(frame.background) }; frame.samples];
        let mut showing: Vec<Vec<usize>> = vec![Vec::new(); frame.samples];
        let mut traced = Vec::new();
        for fragment in &fragments {
            let (mut record, pass) = (Record::default(), self.draw_of(fragment.key).pass);
            let color = self.shade(fragment.key, pixel, &[ShadingNudge::default(); LANES], Some(&mut record))[0];
            for ((sample, showing), depth) in samples.iter_mut().zip(&mut showing).zip(fragment.depths) {
                if sample.merge(pass, Sample { depth, color }) {
                    showing.retain(|_| pass == Pass::Blended && color as u32 >> 24 < 255);
                    showing.push(traced.len());
                }
            }
            traced.push(self.describe(pixel, fragment, record, color));
        }
        showing.iter().flatten().for_each(|&index| traced[index].visible = true);
        // The two halves of a stroke are triangles of their own, but one line or point to the reader.
        traced.dedup_by(|next, kept| {
            let ends = |fragment: &TracedFragment| {
                fragment.vertices.iter().map(|vertex| vertex.clip).collect::<Vec<[f32; 4]>>()
            };
            let is_same =
                next.normal.is_none() && (&next.file, next.line, ends(next)) == (&kept.file, kept.line, ends(kept));
            if is_same {
                kept.visible |= next.visible;
                kept.samples.append(&mut next.samples);
                kept.samples.sort_unstable();
            }
            is_same
        });
        traced.sort_by(|a, b| a.depth.total_cmp(&b.depth));
        (resolve(&samples.iter().map(|sample| sample.color).collect::<Vec<i32>>()), traced)
    }

    fn describe(&self, pixel: [u32; 2], fragment: &Fragment, record: Record, color: i32) -> TracedFragment {
        let (frame, draw) = (self.pipeline.frame, self.draw_of(fragment.key));
        let (mesh, offset) = (&draw.mesh, (fragment.key as u32 >> 1) - draw.ids.start);
        let is_surface = matches!(draw.shape, Shape::Surface(_));
        let index = (draw.range.start + if is_surface { offset } else { offset / 2 }) as usize;
        let (indices, lines): (&[u32], &[u32]) = if is_surface {
            (&mesh.triangles[index], &mesh.triangle_lines)
        } else {
            (&mesh.segments[index], &mesh.segment_lines)
        };
        let (mut vertices, corners): (Vec<TracedVertex>, Vec<Vec4>) =
            indices.iter().map(|&i| self.vertex(draw, i)).unzip();
        vertices
            .iter_mut()
            .zip(&record.corner_colors)
            .for_each(|(vertex, color)| vertex.color = Some(color.to_array()));

        let samples: Vec<usize> = (0..frame.samples).filter(|&sample| fragment.depths[sample] != UNCOVERED).collect();
        let stored_depth = f64::from(f32::from_bits(fragment.depths[samples[0]] as u32));
        let within = self.pipeline.samples[samples[0]].map(|offset| f64::from(offset) / f64::from(setup::SUBPIXELS));
        TracedFragment {
            file: mesh.file.to_string_lossy().into(),
            line: lines.get(index).copied(),
            visible: false,
            material: draw.material.name.clone(),
            front_facing: !is_surface || (fragment.key & 1 == 1) == draw.is_mirrored,
            samples,
            depth: 1.0 - stored_depth,
            world: frame.unproject([0, 1].map(|axis| f64::from(pixel[axis]) + within[axis]), stored_depth).into(),
            clipping: self.clip_stages(draw, &corners),
            barycentrics: record.weights.to_array()[..vertices.len()].to_vec(),
            vertices,
            normal: is_surface.then(|| record.normal.into()),
            uv: record.texture.map(|(uv, _)| uv),
            texel: record.texture.map(|(_, texel)| texel.into()),
            lighting: record.terms.map(|terms| {
                let [emission, ambient, diffuse, specular] = terms.map(Into::into);
                Lighting { emission, ambient, diffuse, specular, lights: record.lights }
            }),
            linear: record.linear.into(),
            opacity: record.alpha,
            color: unpremultiply(color.to_le_bytes()),
        }
    }

    /// Also gives the clip position as the back ends have it.
    fn vertex(&self, draw: &Draw, index: u32) -> (TracedVertex, Vec4) {
        let (pipeline, rows) = (&self.pipeline, Rows([draw.mesh.positions[index as usize]; LANES]));
        let (eye, clip, window) = dispatch!(pipeline.level, simd => {
            let clip = vertex::clip_position(simd, pipeline, draw, &rows);
            (vertex::eye_position(simd, draw, &rows).lane(0), clip.lane(0), setup::to_window(clip, pipeline.size).lane(0))
        });
        let traced = TracedVertex {
            model: draw.mesh.model_from_stored().transform_point3(draw.mesh.position(index).as_dvec3()).into(),
            eye: (eye.as_dvec3() - glam::DVec3::Z * pipeline.frame.eye_shift).into(),
            clip: as_in_the_course(clip).into(),
            normalised: (as_in_the_course(clip).truncate() / clip.w).into(),
            window: window.with_z(1.0 - window.z).into(),
            color: None,
        };
        (traced, clip)
    }

    fn clip_stages(&self, draw: &Draw, corners: &[Vec4]) -> Vec<ClipStage> {
        let planes = match draw.shape {
            Shape::Surface(_) => self.pipeline.planes,
            Shape::Stroke(style) => stroke::planes_for(&self.pipeline, draw, style),
        };
        let whole: Vec<[f64; 4]> = corners.iter().map(|corner| corner.as_dvec4().into()).collect();
        let mut before = whole.clone();
        let stage = |count: usize| {
            let so_far = &planes.as_slice()[..count];
            let after: Vec<[f64; 4]> = match whole[..] {
                [start, end] => {
                    cyrus_beck([start, end], so_far).into_iter().flatten().map(|t| between(start, end, t)).collect()
                }
                _ => SutherlandHodgman::default().clip(&whole, so_far).to_vec(),
            };
            ClipStage {
                plane: Frame::PLANE_NAMES
                    .get(count - 1)
                    .map_or_else(|| format!("section {}", count - 6), |&name| name.into()),
                polygon: after.iter().map(|&corner| as_in_the_course(DVec4::from(corner).as_vec4()).into()).collect(),
                cuts: std::mem::replace(&mut before, after) != before,
            }
        };
        (1..=planes.count).map(stage).collect()
    }
}
