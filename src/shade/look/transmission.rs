//! Transmission: glass shows the backdrop, at the place where the bent ray leaves it.

use super::surface::{Glass, Surface};
use crate::scene::Extensions;
use crate::shade::functions::{clamp, exp2};
use crate::shade::real::{Real, apart};
use crate::shade::record::{Record, note};
use crate::shade::texture::{Footprint, sample_map};
use crate::shade::vector::Vector;
use crate::shade::vertex::Uniforms;

/// The blur doubles this many times from smooth glass to the roughest, where it is as wide as the picture.
const DOUBLINGS: f32 = 10.0;

/// The light that comes through, and the share of the background that does where the backdrop is empty.
pub fn transmitted<R: Real>(
    Uniforms { frame, draw }: Uniforms,
    surface: &Surface<R>,
    (glass, terms): (&Glass<R>, &Extensions),
    record: &mut Option<&mut Record>,
) -> [Vector<R>; 2] {
    apart!(glass.thickness, {
        let (point, zero) = (&surface.point, glass.thickness.constant(0.0));
        let distance = glass.thickness * draw.scale();
        let mut tint = glass.color.to_array();
        for (channel, per_unit) in tint.iter_mut().zip(terms.attenuation()) {
            *channel = *channel * exp2(distance * per_unit);
        }
        let tint = Vector::from(tint);
        note(record, "glass tint", tint.to_array());
        let Some(backdrop) = &frame.look.images.backdrop else { return [Vector::splat(zero), tint] };

        // Snell's law bends the ray towards the normal.
        let (n_dot_v, ratio) = (point.normal.dot(point.to_viewer), terms.ior.recip());
        let cosine_inside = clamp((n_dot_v * n_dot_v - 1.0) * (ratio * ratio) + 1.0, 1.0).sqrt();
        let ray = point.normal * (n_dot_v * ratio - cosine_inside) - point.to_viewer * zero.constant(ratio);
        let exit = (point.position + ray * distance).transformed_point(&backdrop.clip_from_eye);
        let half_per_w = zero.constant(0.5) / exit.w.at_least(zero.constant(1e-20));
        let uv = [exit.x * half_per_w + 0.5, exit.y * half_per_w + 0.5];

        // Glass that hardly bends light hardly blurs it either.
        let roughness = glass.roughness * (2.0 * terms.ior - 2.0).clamp(0.0, 1.0);
        let blur = exp2((roughness - 1.0) * DOUBLINGS) - exp2(-DOUBLINGS);
        let texel = sample_map(&backdrop.map, &Footprint { uv, across: [blur, zero], down: [zero; 2] });
        let behind = texel.xyz() * zero.constant(backdrop.white);
        let (through, see_through) = (behind * tint, tint * (-texel.w + 1.0));
        note(record, "backdrop", behind.to_array());
        note(record, "transmitted", through.to_array());
        note(record, "see-through", see_through.to_array());
        [through, see_through]
    })
}
