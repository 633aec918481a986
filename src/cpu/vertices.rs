use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::Vec3;

use super::arena::Arena;
use super::gather::{Row, scatter_half};
use super::lanes::*;
use super::stages::{has_plain_lighting, reflect};
use crate::shade::*;

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Rows(pub [Row; 2]);

#[derive(Default)]
pub struct Vertices {
    pub main: Arena<Rows>,
    pub rest: Arena<Rows>,
}

pub fn even_ambient(Uniforms { frame, draw }: Uniforms) -> Option<Vec3> {
    let material = &draw.material;
    let is_even = has_plain_lighting(draw)
        && draw.mesh.colors.is_empty()
        && material.ke == Vec3::ZERO
        && material.kd.cmpge(Vec3::ZERO).all()
        && material.ks.cmpge(Vec3::ZERO).all()
        && frame.lights.iter().all(|light| light.strength >= 0.0);
    is_even.then(|| (material.ambient() * frame.ambient).min(Vec3::ONE))
}

impl Vertices {
    pub fn count(&self) -> usize {
        self.main.used
    }
    pub fn clear(&mut self) {
        self.main.used = 0;
    }
    #[cfg_attr(optimized, inline(always))]
    pub fn grow(&mut self, count: usize) {
        self.main.take(count);
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn set_geometry<S: Simd>(&mut self, uniforms: Uniforms, first: usize, vertex: &Vertex<Floats<S>>) {
        let clip = uniforms.clip_position(vertex.position);
        put(&mut self.main[first..], [vertex.position.extend(clip.x), vertex.normal.extend(clip.y)]);
    }

    #[cfg_attr(optimized, inline(always))]
    fn set_lit<S: Simd>(&mut self, uniforms: Uniforms, first: usize, position: Vectors<S>, terms: Terms<Floats<S>>) {
        let clip = uniforms.clip_position(position);
        put(&mut self.main[first..], [terms.diffuse.extend(clip.x), terms.specular.extend(clip.y)]);
        {
            self.rest.used = first;
            put(self.rest.take(LANES), [terms.ambient.extend(clip.w), terms.emission.extend(clip.w)]);
        }
    }
}

const MOST_UNLIT: usize = 8;
pub struct Unlit<'a, S: Simd> {
    uniforms: Option<Uniforms<'a>>,
    points: [Point<Floats<S>>; MOST_UNLIT],
    indices: [Group; MOST_UNLIT],
    places: [(usize, u32); MOST_UNLIT],
    count: usize,
}

impl<'a, S: Simd> Unlit<'a, S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(simd: S) -> Self {
        let zero = Vector::splat(floats(simd, 0.0));
        Self {
            uniforms: None,
            points: [Point { position: zero, normal: zero, to_viewer: zero }; _],
            indices: [[0; _]; _],
            places: [(0, 0); _],
            count: 0,
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn push(
        &mut self,
        simd: S,
        uniforms: Uniforms<'a>,
        vertices: &mut Vertices,
        first: usize,
        vertex: Vertex<Floats<S>>,
        fronts: u32,
    ) {
        if self.count == MOST_UNLIT || self.uniforms.is_some_and(|own| !std::ptr::eq(own.draw, uniforms.draw)) {
            self.light(simd, vertices);
        }
        self.uniforms = Some(uniforms);
        let at = self.count;
        (self.points[at].position, self.points[at].normal, self.indices[at], self.places[at]) =
            (vertex.position, vertex.normal, vertex.index, (first, fronts));
        self.count += 1;
    }

    #[inline(never)]
    #[simd]
    pub fn light(&mut self, simd: S, vertices: &mut Vertices) {
        let Some(uniforms) = self.uniforms.take() else { return };
        let count = std::mem::take(&mut self.count);
        let points = &mut self.points[..count];
        if even_ambient(uniforms).is_none() {
            for ((point, &index), &(first, fronts)) in points.iter().zip(&self.indices).zip(&self.places) {
                let vertex = Vertex { index, position: point.position, normal: point.normal };
                vertices.set_lit(uniforms, first, point.position, light_vertex(uniforms, &vertex, mask(simd, fronts)));
            }
            return;
        }
        for (point, &(_, fronts)) in points.iter_mut().zip(&self.places) {
            let new = new_point(uniforms.frame, point.position, point.normal, mask(simd, fronts));
            (point.normal, point.to_viewer) = (new.normal, new.to_viewer);
        }
        let zero = floats(simd, 0.0);
        let mut light = [Reflectance { diffuse: zero, specular: zero }; MOST_UNLIT];
        reflect(simd, uniforms, points, &mut light[..count]);
        let (paint, white) = (Paint::of(uniforms.frame, &uniforms.draw.material), Vector::splat(floats(simd, 1.0)));
        for ((point, &light), &(first, _)) in points.iter().zip(&light).zip(&self.places) {
            let (terms, clip) = (paint.terms(light, white), uniforms.clip_position(point.position));
            let tinted = (terms.ambient + terms.diffuse).at_most(white);
            put(&mut vertices.main[first..], [tinted.extend(clip.x), [light.specular, clip.w, clip.w, clip.y].into()]);
        }
    }
}

#[cfg_attr(optimized, inline(always))]
fn put<S: Simd>(vertices: &mut [Rows], values: [Vector4s<S>; 2]) {
    let vertices = vertices[..LANES].as_chunks_mut::<HALF>().0;
    for (index, Vector4 { x, y, z, w }) in values.into_iter().enumerate() {
        let (x, y, z, w) = (x.split(), y.split(), z.split(), w.split());
        for (vertices, half) in vertices.iter_mut().zip([[x.0, y.0, z.0, w.0], [x.1, y.1, z.1, w.1]]) {
            for (vertex, row) in vertices.iter_mut().zip(scatter_half(half)) {
                vertex.0[index] = row;
            }
        }
    }
}
