//! The fragment stage for one draw's triangles, as a row of short loops.
//!
//! From a triangle's corners to a pixel's bytes is one long chain of steps, each waiting for the last. A processor
//! overlaps the chains of different pixels only if they start close together, so each loop takes all the fragments a
//! few steps on. Each is a function of its own, which keeps its values in registers.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::interpolation::Interpolator;
use super::look;
use super::maps::MapStage;
use super::packing::packed;
use crate::cpu::simd::lanes::{Floats, Group, MOST_GROUPS, Vector4s, floats};
use crate::frame::{Program, Shape};
use crate::scene::{MetallicRoughness, Slot};
use crate::shade::{
    Finish, Point, Reflectance, Shares, Uniforms, Vector, Weights, apply_maps, course_terms, finish_at,
    fragment_output, lit_color, map_normal, metal_terms, new_point, normal_color, openness_at, reflect_light,
    reflect_light_off_metal, shininess_at, tint_at, unlit_color,
};
use crate::view::Shading;

/// What each loop leaves for the next, for each group of fragments.
pub struct Stages<S: Simd> {
    weights: [Weights<Floats<S>>; MOST_GROUPS],
    maps: MapStage<S>,
    points: [Point<Floats<S>>; MOST_GROUPS],
    /// The light that is returned by the course's formula.
    light: [Reflectance<Floats<S>>; MOST_GROUPS],
    /// The surface, and the light that it returns, by the metallic-roughness formula.
    finishes: [Finish<Floats<S>>; MOST_GROUPS],
    shares: [Shares<Floats<S>>; MOST_GROUPS],
    /// The linear colour and the alpha.
    colors: [Vector4s<S>; MOST_GROUPS],
}

impl<S: Simd> Stages<S> {
    pub fn new(simd: S) -> Self {
        let zero = Vector::splat(floats(simd, 0.0));
        Self {
            weights: [Weights([zero.x; 3]); _],
            maps: MapStage::new(simd),
            points: [Point { position: zero, normal: zero, to_viewer: zero }; _],
            light: [Reflectance { diffuse: zero.x, specular: zero.x }; _],
            finishes: [Finish { metallic: zero.x, roughness: zero.x, openness: zero.x }; _],
            shares: [Shares::splat(zero.x); _],
            colors: [zero.extend(zero.x); _],
        }
    }

    /// The same steps as `shade_surface` and `shade_gouraud` take for one fragment.
    pub fn run(&mut self, simd: S, fragments: &Interpolator, bytes: &mut [Group]) {
        let draw = fragments.uniforms.draw;
        self.find_weights(simd, fragments);
        self.maps.sample(simd, fragments, &self.weights[..bytes.len()]);
        if draw.program != Program::Course {
            return look::shade(simd, fragments, &self.maps, &self.weights, bytes);
        }
        match (draw.shape, draw.material.metallic_roughness) {
            (Shape::Surface(Shading::Gouraud), _) => self.mix_terms(simd, fragments),
            (Shape::Surface(Shading::Unlit), _) => self.color_without_lights(simd, fragments),
            (Shape::Surface(Shading::Normals), _) => {
                self.find_points(simd, fragments);
                self.color_without_lights(simd, fragments);
            }
            (_, None) => {
                self.find_points(simd, fragments);
                self.reflect_by_course(simd, fragments);
                self.color_by_course(simd, fragments);
            }
            (_, Some(given)) => {
                self.find_points(simd, fragments);
                self.reflect_off_metal(simd, fragments, given);
                self.color_metal(simd, fragments);
            }
        }
        self.encode(simd, fragments.uniforms, bytes);
    }

    #[inline(never)]
    #[simd]
    fn find_weights(&mut self, simd: S, &fragments: &Interpolator) {
        let size = fragments.uniforms.frame.extent();
        for group in fragments.groups() {
            let weights = Weights::at(&fragments.corners(simd, group), fragments.place(simd, group), size);
            // Mixing does not use the first weight.
            [_, self.weights[group].0[1], self.weights[group].0[2]] = weights.0;
        }
    }

    #[inline(never)]
    #[simd]
    fn find_points(&mut self, simd: S, &fragments: &Interpolator) {
        let (Uniforms { frame, draw }, [positions, normals, ..]) = (fragments.uniforms, &fragments.spans.rows);
        let has_normal_map = draw.map(Slot::Normal).is_some();
        if has_normal_map {
            for group in fragments.groups() {
                let normal = fragments.mix3(simd, group, normals, self.weights[group]);
                let tangent = fragments.mix4(simd, group, &fragments.spans.tangents, self.weights[group]);
                let maps = self.maps.of_group(&draw.material, group);
                self.points[group].normal = map_normal(&maps, normal, tangent, &mut None);
            }
        }
        for group in fragments.groups() {
            let position = fragments.mix3(simd, group, positions, self.weights[group]);
            let normal = match has_normal_map {
                true => self.points[group].normal,
                false => fragments.mix3(simd, group, normals, self.weights[group]),
            };
            self.points[group] = new_point(frame, position, normal, fragments.spans.is_front(simd, group));
        }
    }

    #[inline(never)]
    #[simd]
    fn reflect_by_course(&mut self, simd: S, &fragments: &Interpolator) {
        let (Uniforms { frame, draw }, zero) = (fragments.uniforms, floats(simd, 0.0));
        self.light[fragments.groups()].fill(Reflectance { diffuse: zero, specular: zero });
        for &light in &frame.lights {
            for group in fragments.groups() {
                let shininess = shininess_at(&self.maps.of_group(&draw.material, group), floats(simd, 1.0), &mut None);
                let one = reflect_light(&light, &self.points[group], shininess, frame.is_blinn);
                self.light[group].add(one);
            }
        }
    }

    #[inline(never)]
    #[simd]
    fn color_by_course(&mut self, simd: S, &fragments: &Interpolator) {
        let (uniforms, one) = (fragments.uniforms, floats(simd, 1.0));
        for group in fragments.groups() {
            let maps = self.maps.of_group(&uniforms.draw.material, group);
            let tint = tint_at(&maps, fragments.vertex_color(simd, group, self.weights[group]), one, &mut None);
            let openness = openness_at(&maps, one, &mut None);
            let terms = course_terms(uniforms, &maps, self.light[group], openness, tint.xyz(), 0.0, &mut None);
            self.colors[group] = lit_color(&maps, terms, &mut None).extend(tint.w);
        }
    }

    #[inline(never)]
    #[simd]
    fn reflect_off_metal(&mut self, simd: S, &fragments: &Interpolator, given: MetallicRoughness) {
        let Uniforms { frame, draw } = fragments.uniforms;
        for group in fragments.groups() {
            let maps = self.maps.of_group(&draw.material, group);
            self.finishes[group] = finish_at(given, &maps, openness_at(&maps, floats(simd, 1.0), &mut None), &mut None);
            self.shares[group] = Shares::splat(floats(simd, 0.0));
        }
        for &light in &frame.lights {
            for group in fragments.groups() {
                let one = reflect_light_off_metal(&light, &self.points[group], &self.finishes[group], &mut None);
                self.shares[group].add(one);
            }
        }
    }

    #[inline(never)]
    #[simd]
    fn color_metal(&mut self, simd: S, &fragments: &Interpolator) {
        let (uniforms, one) = (fragments.uniforms, floats(simd, 1.0));
        for group in fragments.groups() {
            let maps = self.maps.of_group(&uniforms.draw.material, group);
            let tint = tint_at(&maps, fragments.vertex_color(simd, group, self.weights[group]), one, &mut None);
            let (point, finish) = (&self.points[group], &self.finishes[group]);
            let terms = metal_terms(uniforms, point, finish, self.shares[group], tint.xyz(), 0.0, &mut None);
            self.colors[group] = lit_color(&maps, terms, &mut None).extend(tint.w);
        }
    }

    #[inline(never)]
    #[simd]
    fn color_without_lights(&mut self, simd: S, &fragments: &Interpolator) {
        let (uniforms, one) = (fragments.uniforms, floats(simd, 1.0));
        for group in fragments.groups() {
            let maps = self.maps.of_group(&uniforms.draw.material, group);
            let tint = tint_at(&maps, fragments.vertex_color(simd, group, self.weights[group]), one, &mut None);
            let color = match uniforms.draw.shape {
                Shape::Surface(Shading::Normals) => normal_color(uniforms, self.points[group].normal),
                _ => unlit_color(uniforms, tint.xyz()),
            };
            self.colors[group] = color.extend(tint.w);
        }
    }

    #[inline(never)]
    #[simd]
    fn mix_terms(&mut self, simd: S, &fragments: &Interpolator) {
        for group in fragments.groups() {
            let (maps, weights) = (self.maps.of_group(&fragments.uniforms.draw.material, group), self.weights[group]);
            let (color, terms) = (fragments.vertex_color(simd, group, weights), fragments.terms(simd, group, weights));
            self.colors[group] = apply_maps(&maps, color, terms, &mut None);
        }
    }

    #[inline(never)]
    #[simd]
    fn encode(&self, _simd: S, uniforms: Uniforms, bytes: &mut [Group]) {
        for (color, bytes) in self.colors.iter().zip(bytes) {
            *bytes = packed(fragment_output(uniforms, *color, 0.0));
        }
    }
}
