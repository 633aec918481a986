//! The fragment stage for one draw's triangles, as a row of short loops.
//!
//! From a triangle's corners to a pixel's bytes is one long chain of steps, each waiting for the last. A processor
//! overlaps the chains of different pixels only if they start close together, so each loop takes all the fragments a
//! few steps on. Each is a function of its own, which keeps its values in registers.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::interpolation::Interpolator;
use super::lights::{is_plainly_lit, reflect};
use crate::cpu::raster::vertices::is_gouraud;
use crate::cpu::simd::lanes::{Floats, Group, Ints, MOST_GROUPS, Vector4s, floats};
use crate::shade::{
    Paint, Point, Reflectance, Uniforms, Vector, Weights, apply_maps, color_of, detail_at, new_point, to_target,
};

/// What each loop leaves for the next.
pub struct Stages<S: Simd> {
    weights: [Weights<Floats<S>>; MOST_GROUPS],
    points: [Point<Floats<S>>; MOST_GROUPS],
    light: [Reflectance<Floats<S>>; MOST_GROUPS],
    /// First the tint, if there is one, and then the lit colour.
    colors: [Vector4s<S>; MOST_GROUPS],
}

impl<S: Simd> Stages<S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(simd: S) -> Self {
        let zero = Vector::splat(floats(simd, 0.0));
        Self {
            weights: [Weights([zero.x; 3]); _],
            points: [Point { position: zero, normal: zero, to_viewer: zero }; _],
            light: [Reflectance { diffuse: zero.x, specular: zero.x }; _],
            colors: [zero.extend(zero.x); _],
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn run(&mut self, simd: S, interpolator: &Interpolator, colors: &mut [Group]) {
        let (uniforms, count) = (interpolator.uniforms, colors.len());
        self.weigh(simd, interpolator);
        if is_gouraud(uniforms) {
            self.mix_terms(simd, interpolator);
        } else if is_plainly_lit(uniforms.draw) {
            self.find_points(simd, interpolator);
            reflect(simd, uniforms, &self.points, &mut self.light[..count]);
            if !interpolator.is_bare() {
                self.tint(simd, interpolator);
            }
            self.paint(simd, interpolator);
        } else {
            self.light_in_full(simd, interpolator);
        }
        self.encode(simd, uniforms, colors);
    }

    #[inline(never)]
    #[simd]
    fn weigh(&mut self, simd: S, &interpolator: &Interpolator) {
        let size = interpolator.uniforms.frame.extent();
        for (group, weights) in self.weights[..interpolator.tags.len()].iter_mut().enumerate() {
            // Mixing does not use the first.
            [_, weights.0[1], weights.0[2]] =
                Weights::at(&interpolator.corners(simd, group), interpolator.place(simd, group), size).0;
        }
    }

    #[inline(never)]
    #[simd]
    fn find_points(&mut self, simd: S, &interpolator: &Interpolator) {
        for (group, (point, &weights)) in
            self.points[..interpolator.tags.len()].iter_mut().zip(&self.weights).enumerate()
        {
            let (position, normal) =
                (interpolator.row(simd, group, 0, weights), interpolator.row(simd, group, 1, weights));
            let (_, is_front) = interpolator.spans.triangles(simd, group);
            *point = new_point(interpolator.uniforms.frame, position, normal, is_front);
        }
    }

    #[inline(never)]
    #[simd]
    fn tint(&mut self, simd: S, interpolator: &Interpolator) {
        let mut vertices = [Group::default(); 3];
        for (group, color) in self.colors[..interpolator.tags.len()].iter_mut().enumerate() {
            let fragment = interpolator.fragment(simd, group, &mut vertices);
            let sampler = fragment.sampler(interpolator.uniforms, self.weights[group]);
            *color = fragment.tint(interpolator.uniforms, &sampler, self.weights[group], &mut None);
        }
    }

    #[inline(never)]
    #[simd]
    fn paint(&mut self, simd: S, interpolator: &Interpolator) {
        let Uniforms { frame, draw } = interpolator.uniforms;
        let (paint, is_bare) = (Paint::of(frame, &draw.material), interpolator.is_bare());
        let (white, opacity) = (Vector::splat(floats(simd, 1.0)), floats(simd, draw.material.opacity));
        for (color, &light) in self.colors[..interpolator.tags.len()].iter_mut().zip(&self.light) {
            *color = match is_bare {
                true => paint.terms(light, white).sum(&mut None).extend(opacity),
                false => paint.terms(light, color.xyz()).sum(&mut None).extend(color.w),
            };
        }
    }

    /// Any material and shading, in one loop.
    #[inline(never)]
    #[simd]
    fn light_in_full(&mut self, simd: S, interpolator: &Interpolator) {
        let (uniforms, mut vertices) = (interpolator.uniforms, [Group::default(); 3]);
        for (group, (color, &weights)) in
            self.colors[..interpolator.tags.len()].iter_mut().zip(&self.weights).enumerate()
        {
            let fragment = interpolator.fragment(simd, group, &mut vertices);
            let detail = detail_at(uniforms, &fragment, weights, interpolator.row(simd, group, 1, weights), &mut None);
            let point =
                new_point(uniforms.frame, interpolator.row(simd, group, 0, weights), detail.normal, fragment.is_front);
            *color = color_of(uniforms, &detail, &point, 0.0, &mut None).extend(detail.tint.w);
        }
    }

    #[inline(never)]
    #[simd]
    fn mix_terms(&mut self, simd: S, interpolator: &Interpolator) {
        let (uniforms, mut vertices) = (interpolator.uniforms, [Group::default(); 3]);
        for (group, (color, &weights)) in
            self.colors[..interpolator.tags.len()].iter_mut().zip(&self.weights).enumerate()
        {
            let terms = interpolator.terms(simd, group, weights);
            *color =
                apply_maps(uniforms, &interpolator.fragment(simd, group, &mut vertices), weights, terms, &mut None);
        }
    }

    #[inline(never)]
    #[simd]
    fn encode(&self, _simd: S, uniforms: Uniforms, bytes: &mut [Group]) {
        for (color, bytes) in self.colors.iter().zip(bytes) {
            *bytes = packed(uniforms, *color);
        }
    }
}

/// Each colour's four premultiplied bytes as one number, red the lowest.
#[cfg_attr(optimized, inline(always))]
pub fn packed<S: Simd>(uniforms: Uniforms, color: Vector4s<S>) -> Group {
    let [r, g, b, a] = to_target(uniforms, color, 0.0);
    *(r.to_int::<Ints<S>>() | g.to_int::<Ints<S>>() << 8 | b.to_int::<Ints<S>>() << 16 | a.to_int::<Ints<S>>() << 24)
}
