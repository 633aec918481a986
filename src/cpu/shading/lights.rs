//! The course's lighting formula for many points, in a short loop for each light.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::Vec3;

use crate::cpu::simd::lanes::{Floats, floats};
use crate::frame::{Draw, Shape};
use crate::scene::Slot;
use crate::shade::{Point, Real, Reflectance, Uniforms, reflect_light, toon};
use crate::view::Shading;

/// Whether [`reflect`] is all that the draw's lighting needs: it is the course's, and no map varies it.
pub fn is_plainly_lit(draw: &Draw) -> bool {
    let varying = [Slot::Normal, Slot::Emission, Slot::Specular, Slot::Shininess, Slot::Occlusion];
    matches!(draw.shape, Shape::Surface(Shading::Phong | Shading::Flat | Shading::Toon))
        && draw.material.metallic_roughness.is_none()
        && varying.into_iter().all(|slot| draw.material.maps[slot].is_none())
}

/// How much of the lights each point returns.
#[inline(never)]
#[simd]
pub fn reflect<S: Simd>(
    simd: S,
    Uniforms { frame, draw }: Uniforms,
    points: &[Point<Floats<S>>],
    sums: &mut [Reflectance<Floats<S>>],
) {
    let (zero, is_blinn) = (floats(simd, 0.0), frame.is_blinn);
    let shininess = (draw.material.ks != Vec3::ZERO).then_some(floats(simd, draw.material.ns.at_least(1.0)));
    sums.fill(Reflectance { diffuse: zero, specular: zero });
    for &light in &frame.lights {
        for (sum, point) in sums.iter_mut().zip(points) {
            let Reflectance { diffuse, specular } = reflect_light(&light, point, shininess, is_blinn);
            *sum = Reflectance { diffuse: sum.diffuse + diffuse, specular: sum.specular + specular };
        }
    }
    if draw.shape == Shape::Surface(Shading::Toon) {
        for sum in sums {
            *sum = toon(*sum, 0.0, &mut None);
        }
    }
}
