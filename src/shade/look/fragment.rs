//! The look's fragment stages. Each returns what the picture gets: encoded and premultiplied.

use super::environment::{irradiance, radiance};
use super::lighting::{Returned, arriving, key_shadow, reflect_lights, reflect_surroundings};
use super::occlusion::openness;
use super::shadow::{Receiver, visibility};
use super::surface::{Geometry, Surface};
use super::tone::output;
use super::transmission::transmitted;
use crate::frame::Shape;
use crate::scene::Slot;
use crate::shade::functions::clamp;
use crate::shade::interpolate::uv_sets;
use crate::shade::lighting::{Terms, direction_to, facing};
use crate::shade::material::{color_texel, openness_at, tint_at};
use crate::shade::real::{Real, apart};
use crate::shade::record::{Record, note};
use crate::shade::surface::unlit_color;
use crate::shade::texture::{Footprint, MapValues, Sampler};
use crate::shade::vector::Vector;
use crate::shade::vertex::Uniforms;
use crate::shade::weights::Weights;
use crate::view::Shading;

/// A triangle's attributes at a pixel.
pub struct LookFragment<R: Real> {
    pub geometry: Geometry<R>,
    pub is_front: R::Bool,
    /// Moves the thresholds of toon shading and cut-outs; 0 when drawing.
    pub threshold_shift: f32,
}

/// A vertex, and its two sets of uvs.
pub type Corner<R> = (Geometry<R>, [[R; 2]; 2]);

impl<R: Real> LookFragment<R> {
    #[cfg_attr(optimized, inline(always))]
    fn receiver(&self, uniforms: Uniforms) -> Receiver<R> {
        let (Geometry { position, normal, .. }, frame) = (self.geometry, uniforms.frame);
        // With four samples, a pixel's centre may lie beyond the triangle's edge, and so inside the solid next to it.
        let pixels = if frame.samples > 1 { 2.0 } else { 0.0 };
        let pixel_size = 2.0 / (frame.extent()[1] * frame.clip_from_eye.y_axis.y);
        let slack = position.dot_point(frame.clip_from_eye.row(3)) * (pixels * pixel_size);
        Receiver { position, normal: facing(normal, self.is_front, direction_to(frame.viewer, position)), slack }
    }
}

/// Every shading but Gouraud's.
pub fn shade_look<R: Real>(
    uniforms: Uniforms,
    maps: &impl MapValues<R>,
    fragment: &LookFragment<R>,
    record: &mut Option<&mut Record>,
) -> [R; 4] {
    let (geometry, shift) = (&fragment.geometry, fragment.threshold_shift);
    apart!(geometry.position.x, {
        let (draw, one) = (uniforms.draw, geometry.position.x.constant(1.0));
        let tint = tint_at(maps, geometry.color, one, record);
        if draw.shape == Shape::Surface(Shading::Unlit) {
            return output(uniforms, &unlit_color(uniforms, tint.xyz()).extend(tint.w), None, shift, record);
        }
        let surface = Surface::new(uniforms, maps, (geometry, fragment.is_front), &tint.xyz(), record);
        let receiver = fragment.receiver(uniforms);
        if let Some(record) = record {
            record.normal = Some(surface.point.normal.first());
            record.unmapped_normal = draw.map(Slot::Normal).is_some().then_some(receiver.normal.first());
        }

        let direct = reflect_lights(uniforms, &surface, Some(&receiver), shift, record);
        let is_toon = draw.shape == Shape::Surface(Shading::Toon);
        let shadow = if is_toon { one.constant(0.0) } else { key_shadow(&uniforms.frame.look, &receiver, record) };
        let around = reflect_surroundings(uniforms, &surface, shadow, record);
        let open = openness(uniforms, &geometry.position, record);
        let mut terms = Terms {
            emission: emission_at(maps, one, record),
            ambient: around.diffuse * open,
            diffuse: direct.diffuse,
            specular: direct.specular + around.specular * open,
        };
        if let Some(coat) = &surface.clearcoat {
            terms.emission = terms.emission * coat.passed;
        }
        let mut see_through = None;
        if let Some(glass) = surface.glass.as_ref().zip(draw.material.extensions.as_ref()) {
            let [through, of_background] = transmitted(uniforms, &surface, glass, record);
            (terms.ambient, see_through) = (terms.ambient + through, Some(of_background));
        }
        output(uniforms, &terms.sum(record).extend(tint.w), see_through.as_ref(), shift, record)
    })
}

#[cfg_attr(optimized, inline(always))]
fn emission_at<R: Real>(maps: &impl MapValues<R>, one: R, record: &mut Option<&mut Record>) -> Vector<R> {
    let emission = Vector::splat(one).constant(maps.material().ke);
    match maps.texel(Slot::Emission, record) {
        Some(glow) => emission * glow.xyz(),
        None => emission,
    }
}

/// Gouraud shading lights the `corners`. Shadows and occlusion have detail that vertices
/// lack, so they dim the interpolated colours at each pixel.
pub fn shade_look_gouraud<R: Real>(
    uniforms: Uniforms,
    maps: &impl MapValues<R>,
    fragment: &LookFragment<R>,
    (corners, weights): (&[Corner<R>; 3], Weights<R>),
    record: &mut Option<&mut Record>,
) -> [R; 4] {
    apart!(weights.0[1], {
        let (look, one) = (&uniforms.frame.look, weights.0[1].constant(1.0));
        let a = light_corner(uniforms, &corners[0], fragment.is_front);
        let b = light_corner(uniforms, &corners[1], fragment.is_front);
        let c = light_corner(uniforms, &corners[2], fragment.is_front);
        if let Some(record) = record {
            let sum = |[direct, around]: [Returned<R>; 2]| {
                direct.diffuse + direct.specular + around.diffuse + around.specular
            };
            record.corner_colors = [a, b, c].map(|corner| sum(corner).first()).into();
        }

        // Each light's shadow counts for as much as that light gives the point.
        let receiver = fragment.receiver(uniforms);
        let (mut visible, mut all) = (one * 1e-9, one * 1e-9);
        for (number, light) in look.lights.iter().enumerate().filter(|(_, light)| !light.shadows.is_empty()) {
            let (to_light, share) = arriving(light, receiver.position);
            let given = (clamp(receiver.normal.dot(to_light), 1.0) + 0.01) * share * light.color.element_sum();
            let seen = visibility(look, (Some(number), light.shadows.clone()), &receiver, &to_light, record);
            (visible, all) = (visible + given * seen, all + given);
        }
        let (lit, mut open) = (visible / all, openness(uniforms, &receiver.position, record));
        if let Some(environment) = &look.environment {
            open = open * (one - irradiance(environment, &receiver.normal).w * key_shadow(look, &receiver, record));
        }

        let texel = color_texel(maps, one, record);
        let terms = Terms {
            emission: emission_at(maps, one, record),
            ambient: weights.mix3([a[1].diffuse, b[1].diffuse, c[1].diffuse]) * texel.xyz() * open,
            diffuse: weights.mix3([a[0].diffuse, b[0].diffuse, c[0].diffuse]) * texel.xyz() * lit,
            specular: weights.mix3([a[0].specular, b[0].specular, c[0].specular]) * lit
                + weights.mix3([a[1].specular, b[1].specular, c[1].specular]) * open,
        };
        let mut alpha = texel.w * maps.material().opacity;
        if let Some(color) = fragment.geometry.color {
            alpha = alpha * color.w;
        }
        output(uniforms, &terms.sum(record).extend(alpha), None, fragment.threshold_shift, record)
    })
}

/// What a vertex returns of the lights, and of its surroundings, if nothing is in their way.
fn light_corner<R: Real>(uniforms: Uniforms, (geometry, uvs): &Corner<R>, is_front: R::Bool) -> [Returned<R>; 2] {
    apart!(geometry.position.x, {
        let (draw, zero) = (uniforms.draw, geometry.position.x.constant(0.0));
        let white = Vector::splat(zero + 1.0);
        let mut sampler = Sampler { material: &draw.material, footprints: [None; 2] };
        for ((footprint, &uv), table) in sampler.footprints.iter_mut().zip(uvs).zip(uv_sets(uniforms)) {
            *footprint = table.and(Some(Footprint { uv, across: [zero; 2], down: [zero; 2] }));
        }
        let tint = geometry.color.unwrap_or(white.extend(zero)).xyz();
        let surface = Surface::new(uniforms, &sampler, (geometry, is_front), &tint, &mut None);
        let direct = reflect_lights(uniforms, &surface, None, 0.0, &mut None);
        let mut both = [direct, reflect_surroundings(uniforms, &surface, zero, &mut None)];
        // A texture multiplies only the diffuse light, so what a metal mirrors goes there.
        for Returned { diffuse, specular } in &mut both {
            (*diffuse, *specular) = (*diffuse + *specular * surface.metallic, *specular * (-surface.metallic + 1.0));
        }
        if uniforms.frame.look.keeps_colors() {
            // As in the course, the terms are clamped at the vertex, each to what those before it leave.
            let ([direct, around], mut left) = (&mut both, white);
            for term in [&mut around.diffuse, &mut direct.diffuse, &mut around.specular, &mut direct.specular] {
                *term = term.at_most(left);
                left = left - *term;
            }
        }
        both
    })
}

/// The floor and the sky show the background. The floor's occlusion map is its shadow, which is laid over that.
pub fn shade_scenery<R: Real>(
    uniforms: Uniforms,
    maps: &impl MapValues<R>,
    position: &Vector<R>,
    record: &mut Option<&mut Record>,
) -> [R; 4] {
    apart!(position.x, {
        let (frame, zero, one) = (uniforms.frame, position.x.constant(0.0), position.x.constant(1.0));
        let mut behind = [zero; 4];
        for (channel, byte) in behind.iter_mut().zip(frame.background) {
            *channel = zero.constant(f32::from(byte) / 255.0);
        }
        if let Some(environment) = frame.look.environment.as_ref().filter(|_| frame.look.has_sky) {
            let sky = radiance(environment, &(direction_to(frame.viewer, *position) * -one), zero).xyz();
            note(record, "radiance", sky.to_array());
            behind = output(uniforms, &sky.extend(one), None, 0.0, record);
        }
        let ([red, green, blue, alpha], mut lit) = (behind, openness_at(maps, one, record));
        if let Some(fade_from_eye) = &frame.look.fade_from_eye {
            let place = position.transformed_point(fade_from_eye);
            lit = one - (one - lit) * edge_fade(place.x / place.w) * edge_fade(place.y / place.w);
        }
        note(record, "floor light", [lit]);
        let passed = if frame.has_linear_alpha() { lit * lit } else { lit };
        [red * lit, green * lit, blue * lit, one - (one - alpha) * passed]
    })
}

/// It is 1 in the middle of the picture, and falls smoothly to 0 at its edges, which are at −1 and 1.
#[cfg_attr(optimized, inline(always))]
fn edge_fade<R: Real>(place: R) -> R {
    let t = clamp((-place.abs() + 1.0) * 4.0, 1.0);
    t * t * (t * -2.0 + 3.0)
}
