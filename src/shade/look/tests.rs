use std::f32::consts::TAU;
use std::path::Path;

use glam::{DVec3, Vec3};
use proptest::prelude::*;

use super::integrals::albedos;
use super::iridescence::film_reflectance;
use super::tone::{aces, neutral};
use crate::scene::{Extensions, Material, MetallicRoughness, Panorama};
use crate::shade::functions::cos_turns;
use crate::shade::tests::traced;
use crate::shade::vector::Vector;
use crate::testing::{asset, seeded, small_view};
use crate::testing_frames::{Dice, pixel_view};
use crate::{Background, Difference, Environment, Light, Look, Shading, View};

fn assert_near(found: [f32; 3], expected: [f32; 3], tolerance: f32) {
    assert!(Vec3::from(found).abs_diff_eq(expected.into(), tolerance), "{found:?} is not {expected:?}");
}

fn extended(base: Vec3, metallic: f32, roughness: f32, terms: Extensions) -> Material {
    let metallic_roughness = Some(MetallicRoughness { metallic, roughness });
    Material { metallic_roughness, extensions: Some(terms), ..Material::plain("extended", base) }
}

#[test]
fn the_cosine_is_the_standard_librarys() {
    for turns in (-300..300).map(|step| step as f32 / 97.0) {
        assert!((cos_turns(turns) - (turns * TAU).cos()).abs() < 2e-5, "{turns}");
    }
}

#[test]
fn tone_mapping_gives_the_published_values() {
    assert_near(aces(Vector::splat(0.18)).first(), [0.2131; 3], 1e-4);
    assert_near(aces(Vector::splat(1.0)).first(), [0.7634; 3], 1e-4);
    // Below its shoulder the neutral curve gives a base colour back, once the 4% that is mirrored has been added.
    assert_near(neutral([0.54, 0.24, 0.14].into()).first(), [0.5, 0.2, 0.1], 1e-6);
    // The peak is 1.96, which becomes 1 − 0.24² / 1.44.
    assert_near(neutral(Vector::splat(2.0)).first(), [0.96; 3], 1e-6);
}

#[test]
fn the_integrals_have_their_known_limits() {
    let (mirror, rough) = (albedos(1.0, 0.0), albedos(1.0, 1.0));
    assert!((mirror.head_on - 1.0).abs() < 1e-3 && mirror.grazing < 1e-3);
    // Head-on and at roughness 1, GGX returns 1 − ln 2.
    assert!((rough.head_on + rough.grazing - (1.0 - 2.0_f32.ln())).abs() < 0.01);
    assert!(albedos(0.1, 0.3).sheen > 5.0 * albedos(1.0, 0.3).sheen, "sheen is at the outline");
}

#[test]
fn a_film_of_no_thickness_changes_nothing_and_a_quarter_wave_one_stops_reflection() {
    let glass = Vector::splat(0.04);
    assert_near(film_reflectance(1.3, 0.0, &glass, 1.0).first(), [0.04; 3], 1e-4);
    // A lens's coating has the index √1.5, and is a quarter of green's 550 nm thick.
    let [_, green, blue] = film_reflectance(1.225, 112.0, &glass, 1.0).first();
    assert!(green < 0.004 && blue > green, "{green} {blue}");
    assert!(film_reflectance(1.225, 224.0, &glass, 1.0).y > 0.03);
}

#[test]
fn in_an_even_white_light_a_white_surface_is_as_bright_as_the_light() {
    let even = Environment::from_panorama(Path::new("even"), Panorama::new([2, 1], vec![[0.5; 3]; 2]));
    let view = View { look: Look { environment: Some(even), ..Look::default() }, ..pixel_view(8) };
    assert_near(traced(Material::plain("matt", Vec3::ONE), &view).linear, [0.5; 3], 1e-3);
    let coated = Extensions { clearcoat: 1.0, sheen_color: Vec3::ONE, sheen_roughness: 0.5, ..Extensions::NONE };
    for (metallic, roughness) in [(0.0, 0.1), (0.0, 1.0), (1.0, 0.1), (1.0, 1.0)] {
        for terms in [Extensions::NONE, coated] {
            assert_near(traced(extended(Vec3::ONE, metallic, roughness, terms), &view).linear, [0.5; 3], 0.005);
        }
    }
}

#[test]
fn glass_shows_the_background_as_beers_law_tints_it() {
    let (attenuation_color, thickness) = (Vec3::new(1.0, 0.5, 0.25), 4.0);
    let terms =
        Extensions { transmission: 1.0, thickness, attenuation_color, attenuation_distance: 2.0, ..Extensions::NONE };
    let dark = View { ambient: 0.0, lights: vec![Light::directional(DVec3::NEG_Z)], ..pixel_view(8) };
    let on =
        |background, terms| traced(extended(Vec3::ONE, 0.0, 0.0, terms), &View { background, ..dark.clone() }).color;
    // The surface mirrors 4%, and the light goes two attenuation distances.
    assert_eq!(on(Background::Color([255; 3]), terms), [245, 61, 15, 255]);
    assert_eq!(on(Background::Transparent, Extensions { thickness: 0.0, ..terms })[3], 10);
}

#[test]
fn anisotropy_stretches_the_highlight_along_its_direction() {
    let highlight = |anisotropy_rotation: f32, light: DVec3| {
        let terms = Extensions { anisotropy: 0.8, anisotropy_rotation, ..Extensions::NONE };
        let view = View { ambient: 0.0, lights: vec![Light::directional(light)], ..pixel_view(8) };
        traced(extended(Vec3::ONE, 1.0, 0.3, terms), &view).linear[0]
    };
    let (along_x, diagonal) = (DVec3::new(1.0, 0.0, 1.0), DVec3::new(1.0, 1.0, 1.4));
    assert!(highlight(0.0, along_x) > 20.0 * highlight(TAU / 4.0, along_x));
    assert!(highlight(TAU / 8.0, diagonal) > 20.0 * highlight(-TAU / 8.0, diagonal), "it turns anticlockwise");
}

/// The look has formulas of its own, which must come to the course's where it adds nothing.
#[test]
fn a_shadow_that_falls_on_nothing_changes_nothing() {
    proptest!(seeded(if cfg!(optimized) { 60 } else { 8 }), |(mut dice in Dice::any())| {
        let (material, shading) = (dice.material(), dice.pick(&[Shading::Phong, Shading::Toon]));
        // From behind, the square would shadow the bumps of its own normal map.
        let direction = dice.direction();
        let in_front = direction.with_z(direction.z.abs());
        let view = View { shading, lights: vec![Light::directional(in_front), Light::point(DVec3::splat(6.0))], ..pixel_view(8) };
        let with_shadows = View { look: Look { shadows: true, ..Look::default() }, ..view.clone() };
        assert_near(traced(material.clone(), &with_shadows).linear, traced(material, &view).linear, 1e-3);
    });
    let (rocket, mut gouraud) = (asset("rocket.obj"), View { shading: Shading::Gouraud, ambient: 0.0, ..small_view() });
    // The look adds emission at the pixel, so that alone is not clamped at the vertex.
    gouraud.material.ke = Some(Vec3::ZERO);
    let occluded = View { look: Look { occlusion: true, ..Look::default() }, ..gouraud.clone() };
    let [plain, through_look] = [gouraud, occluded].map(|view| crate::render(&rocket, &view).unwrap());
    assert_eq!(Difference::between(&plain, &through_look, 1).differing, 0);
}
