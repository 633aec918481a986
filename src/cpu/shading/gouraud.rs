//! Gouraud shading's lighting of vertices. They wait in a queue, so that many are lit in one loop.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::lights::reflect;
use crate::cpu::raster::vertices::{VertexFormat, Vertices};
use crate::cpu::simd::lanes::{Floats, Group, floats, mask};
use crate::shade::{Paint, Point, Reflectance, Uniforms, Vector, Vertex, light_vertex, new_point};

/// The queue holds this many blocks of sixteen vertices.
const MOST_WAITING: usize = 8;

/// Vertices of one draw that have yet to be lit.
pub struct GouraudQueue<'a, S: Simd> {
    /// `None` while there are none.
    uniforms: Option<Uniforms<'a>>,
    points: [Point<Floats<S>>; MOST_WAITING],
    places: [Place; MOST_WAITING],
    count: usize,
}

#[derive(Clone, Copy, Default)]
struct Place {
    /// The vertices' numbers in the mesh.
    indices: Group,
    /// The number of the first among the tile's vertices.
    first: usize,
    /// A bit for each that is lit on its front.
    fronts: u32,
}

impl<'a, S: Simd> GouraudQueue<'a, S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(simd: S) -> Self {
        let zero = Vector::splat(floats(simd, 0.0));
        let points = [Point { position: zero, normal: zero, to_viewer: zero }; _];
        Self { uniforms: None, points, places: Default::default(), count: 0 }
    }

    /// Queues sixteen vertices. [`GouraudQueue::light`] stores them as the tile's vertices from `first` on.
    #[cfg_attr(optimized, inline(always))]
    pub fn push(
        &mut self,
        vertices: &mut Vertices,
        first: usize,
        uniforms: Uniforms<'a>,
        vertex: Vertex<Floats<S>>,
        fronts: u32,
    ) {
        if self.count == MOST_WAITING || self.uniforms.is_some_and(|own| !std::ptr::eq(own.draw, uniforms.draw)) {
            self.light(vertex.position.x.simd, vertices);
        }
        let point = &mut self.points[self.count];
        (point.position, point.normal) = (vertex.position, vertex.normal);
        self.places[self.count] = Place { indices: vertex.index, first, fronts };
        (self.uniforms, self.count) = (Some(uniforms), self.count + 1);
    }

    #[inline(never)]
    #[simd]
    pub fn light(&mut self, simd: S, vertices: &mut Vertices) {
        let Some(uniforms) = self.uniforms.take() else { return };
        let points = &mut self.points[..std::mem::take(&mut self.count)];
        if VertexFormat::of(uniforms) == VertexFormat::Terms {
            for (&Point { position, normal, .. }, place) in points.iter().zip(&self.places) {
                let vertex = Vertex { index: place.indices, position, normal };
                let terms = light_vertex(uniforms, &vertex, mask(simd, place.fronts));
                vertices.set_terms(place.first, uniforms.clip_position(position), terms);
            }
            return;
        }

        for (point, place) in points.iter_mut().zip(&self.places) {
            let lit = new_point(uniforms.frame, point.position, point.normal, mask(simd, place.fronts));
            (point.normal, point.to_viewer) = (lit.normal, lit.to_viewer);
        }
        let (zero, white) = (floats(simd, 0.0), Vector::splat(floats(simd, 1.0)));
        let mut light = [Reflectance { diffuse: zero, specular: zero }; MOST_WAITING];
        reflect(simd, uniforms, points, &mut light[..points.len()]);
        let paint = Paint::of(uniforms.frame, &uniforms.draw.material);
        for ((point, &light), place) in points.iter().zip(&light).zip(&self.places) {
            let terms = paint.terms(light, white);
            let tinted = (terms.ambient + terms.diffuse).at_most(white);
            vertices.set_short_terms(place.first, uniforms.clip_position(point.position), tinted, light.specular);
        }
    }
}
