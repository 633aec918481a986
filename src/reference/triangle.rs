//! One triangle of a frame: its corners, and its colour at any place.

use super::look;
use crate::frame::{Derivative, Draw, Frame, Planes, Program, Rules, SectionCut, Shape, Side};
use crate::shade::{
    Fragment, Quad, Record, Terms, Uniforms, Vector4, Vertex, along_line, fragment_output, kept_part, light_vertex,
    shade_gouraud, shade_stroke, shade_surface, stroke_planes, widen,
};
use crate::view::Shading;

pub type Corners = [Vector4<f32>; 3];

#[derive(Clone, Copy)]
pub struct Triangle<'a> {
    pub uniforms: Uniforms<'a>,
    /// Its index among the mesh's triangles, or among its segments.
    pub primitive: u32,
    /// Its corners in clip space.
    pub corners: Corners,
    source: Source,
}

#[derive(Clone, Copy)]
enum Source {
    Face([u32; 3]),
    /// One half of the quad that a line or point is drawn as.
    Stroke {
        ends: [u32; 2],
        kept: [f32; 2],
        is_second: bool,
    },
}

impl<'a> Triangle<'a> {
    /// The vertex stage. It gives `None` for a line that is clipped away, since lines are clipped before they are widened.
    pub fn transform(frame: &'a Frame, id: u32) -> Option<Self> {
        let draw = &frame.draws[frame.draw_of(id)];
        let (uniforms, place) = (Uniforms { frame, draw }, id - draw.ids.start);
        let Shape::Stroke(style) = draw.shape else {
            let primitive = draw.range.start + place;
            let vertices = draw.mesh.triangles[primitive as usize];
            let corners = vertices.map(|vertex| uniforms.project(0.0, &vertex));
            return Some(Self { uniforms, primitive, corners, source: Source::Face(vertices) });
        };
        let (primitive, is_second) = (draw.range.start + place / 2, place % 2 == 1);
        let ends = draw.mesh.segments[primitive as usize];
        let line = ends.map(|vertex| uniforms.project(0.0, &vertex));
        let kept = kept_part(line, &stroke_planes(uniforms, style))?;
        let corners = widen(line, kept, style, frame.extent()).half(is_second);
        Some(Self { uniforms, primitive, corners, source: Source::Stroke { ends, kept, is_second } })
    }

    pub fn draw(&self) -> &'a Draw {
        self.uniforms.draw
    }

    /// The mesh's vertices that it is made from: three, or the two ends of a line.
    pub fn vertices(&self) -> &[u32] {
        match &self.source {
            Source::Face(vertices) => vertices,
            Source::Stroke { ends, .. } => ends,
        }
    }

    /// The frustum's planes, and the section planes that it has still to meet.
    pub fn planes(&self) -> Planes {
        self.uniforms.frame.triangle_planes(self.draw())
    }

    /// The planes that cut it before it is rasterised. Some adapters apply section planes only afterwards.
    pub fn clip_planes(&self, rules: &Rules) -> Planes {
        if rules.sections == SectionCut::Clipped { self.planes() } else { self.planes().without_sections() }
    }

    /// The fragment stage for one side. Attributes are interpolated from `corners`, which snapping may have moved.
    pub fn shader(&self, side: Side, corners: Corners, rules: &Rules) -> Shader<'a> {
        let (uniforms, is_front) = (self.uniforms, side == Side::Front);
        let inputs = match self.source {
            Source::Face(indices) if self.draw().program != Program::Course => {
                Inputs::Look(indices, indices.map(|index| uniforms.vertex(0.0, &index)))
            }
            Source::Face(indices) if self.draw().shape == Shape::Surface(Shading::Gouraud) => Inputs::Lit(
                indices,
                indices.map(|index| light_vertex(uniforms, &uniforms.vertex(0.0, &index), is_front)),
            ),
            Source::Face(indices) => Inputs::Geometry(indices, indices.map(|index| uniforms.vertex(0.0, &index))),
            Source::Stroke { ends, kept, is_second } => Inputs::Line(ends, Quad::shares(kept, is_second)),
        };
        Shader { uniforms, corners, is_front, derivatives: rules.derivatives, inputs }
    }
}

/// The fragment stage, ready for one side of one triangle.
pub struct Shader<'a> {
    uniforms: Uniforms<'a>,
    corners: Corners,
    is_front: bool,
    derivatives: [Derivative; 2],
    inputs: Inputs,
}

/// What is interpolated across the triangle.
enum Inputs {
    Geometry([u32; 3], [Vertex<f32>; 3]),
    /// The same, for a draw that the look's shaders colour.
    Look([u32; 3], [Vertex<f32>; 3]),
    /// Under Gouraud shading: the vertices, and their colours.
    Lit([u32; 3], [Terms<f32>; 3]),
    /// A line's ends, and how far along it each corner is.
    Line([u32; 2], [f32; 3]),
}

impl Shader<'_> {
    /// The premultiplied colour and alpha at a place in the picture, from 0 to 1. `threshold_shift` is 0 when drawing.
    pub fn color_at(&self, place: [f32; 2], threshold_shift: f32, mut record: Option<&mut Record>) -> [f32; 4] {
        let Self { uniforms, corners, is_front, derivatives, .. } = *self;
        let fragment = |vertices| Fragment { corners, vertices, is_front, place, threshold_shift, derivatives };
        let color = match &self.inputs {
            Inputs::Geometry(indices, vertices) => {
                let (positions, normals) =
                    (vertices.map(|vertex| vertex.position), vertices.map(|vertex| vertex.normal));
                shade_surface(uniforms, &fragment(indices), positions, normals, &mut record)
            }
            Inputs::Look(indices, vertices) => return look::shade(uniforms, &fragment(indices), vertices, &mut record),
            Inputs::Lit(vertices, terms) => {
                if let Some(record) = &mut record {
                    record.corner_colors = terms.iter().map(|lit| lit.sum(&mut None).first()).collect();
                }
                shade_gouraud(uniforms, &fragment(vertices), terms, &mut record)
            }
            Inputs::Line(ends, shares) => {
                let along = along_line(uniforms, &corners, *shares, place);
                if let Some(record) = &mut record {
                    record.weights = [1.0 - along[0], along[0], 0.0];
                }
                shade_stroke(uniforms, ends, along, &mut record)
            }
        };
        if let Some(record) = record {
            record.color = color.first();
        }
        fragment_output(uniforms, color, threshold_shift)
    }
}
