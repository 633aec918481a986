use std::f64::consts::PI;
use std::sync::Arc;

use glam::{DVec3, Vec3, dvec3};
use proptest::prelude::*;

use super::functions::pow;
use super::target::encode_srgb;
use super::texture::Decoding;
use crate::math::Bounds;
use crate::scene::{Channel, ColorSpace, Map, Material, Mesh, MetallicRoughness, Primitive, Slot, Texture, Wrap};
use crate::testing::{direction, seeded};
use crate::testing_frames::{pixel_view, scene_of};
use crate::{Light, Reflection, Scene, Shading, TextureFilter, TracedFragment, View};

/// It fills `pixel_view(8)`, facing the viewer, and has uvs from 0 to `repeats`.
fn square(material: Material, repeats: f32) -> Scene {
    let mut mesh = Mesh::empty("square".into(), Bounds { min: DVec3::ZERO, max: dvec3(8.0, 8.0, 0.0) });
    for [u, v] in [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]] {
        mesh.push_position(dvec3(u, v, 0.0) * 8.0);
        mesh.normals.push([0.0, 0.0, 1.0, 0.0]);
        mesh.tangents.push([1.0, 0.0, 0.0, 1.0]);
        mesh.uvs.push([u as f32 * repeats, v as f32 * repeats]);
    }
    mesh.triangles = vec![[0, 1, 2], [0, 2, 3]];
    mesh.push_part(Primitive::Triangles, Arc::new(material), 0..2);
    scene_of(mesh)
}

fn data_map(texels: &[[u8; 4]]) -> Map {
    Map::new(Arc::new(Texture::new([texels.len() as u32, 1], texels.to_vec(), ColorSpace::Linear)))
}

fn with_map(mut material: Material, slot: Slot, map: Map) -> Material {
    material.maps[slot] = Some(map);
    material
}

pub(super) fn traced(material: Material, view: &View) -> TracedFragment {
    crate::trace(&square(material, 1.0), view, [2, 3]).unwrap().fragments.remove(0)
}

fn lit_from(towards: DVec3) -> View {
    View { lights: vec![Light::directional(towards)], ambient: 0.0, ..pixel_view(8) }
}

#[test]
fn the_polynomials_are_close_to_their_functions() {
    for x in (0..=2000).map(|step| step as f32 / 2000.0) {
        let srgb = if x <= 0.003_130_8 { 12.92 * x } else { 1.055 * x.powf(1.0 / 2.4) - 0.055 };
        assert!((encode_srgb(x) - srgb).abs() < 2e-5);
        assert!([1.0, 7.5, 1000.0].iter().all(|&exponent| (pow(x, exponent) - x.powf(exponent)).abs() < 2e-5));
    }
}

#[test]
fn a_byte_of_data_is_its_share_of_255() {
    for byte in 0..=255 {
        assert_eq!(Decoding::Linear.value(0.0, &[byte; 4], 0), f32::from(byte) / 255.0);
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn metallic_roughness_follows_its_formula(towards in direction(), metallic in 0.0..1.0, roughness in 0.1..1.0, c in 0.0..1.0) {
        let (n, v, l) = (DVec3::Z, DVec3::Z, towards.with_z(towards.z.abs() + 0.05).normalize());
        let (h, alpha_squared) = ((l + v).normalize(), f64::powi(roughness, 4));
        let d = alpha_squared / (PI * (n.dot(h).powi(2) * (alpha_squared - 1.0) + 1.0).powi(2));
        let g = |x: f64| x.abs() + (alpha_squared + (1.0 - alpha_squared) * x * x).sqrt();
        let dv = d / (g(n.dot(l)) * g(n.dot(v)));
        let fresnel = |f0: f64| f0 + (1.0 - f0) * (1.0 - v.dot(h).abs()).powi(5);
        let mix = |a: f64, b: f64, t: f64| a + (b - a) * t;
        let expected = PI * mix(mix(c / PI, dv, fresnel(0.04)), fresnel(c) * dv, metallic) * n.dot(l);

        let terms = MetallicRoughness { metallic: metallic as f32, roughness: roughness as f32 };
        let material = Material { metallic_roughness: Some(terms), ..Material::plain("metal", Vec3::splat(c as f32)) };
        let found = traced(material.clone(), &lit_from(l));
        prop_assert!((f64::from(found.linear[0]) - expected).abs() < 1e-3 * expected.max(0.01), "{expected}");
        prop_assert!((f64::from(found.lighting.unwrap().metal.unwrap().lights[0].distribution) / d - 1.0).abs() < 1e-3);
        let at_vertices = traced(material.clone(), &View { shading: Shading::Gouraud, ..lit_from(l) });
        prop_assert!((f64::from(at_vertices.linear[0]) - expected.min(1.0)).abs() < 1e-3);
        let courses = traced(material, &View { reflection: Reflection::Course, ..lit_from(l) }).lighting.unwrap();
        prop_assert!(courses.metal.is_none() && (f64::from(courses.diffuse[0]) - c * n.dot(l)).abs() < 1e-5);
    }
}

#[test]
fn a_normal_map_tilts_along_u_and_v_even_in_a_mirror() {
    let material = with_map(Material::fallback(), Slot::Normal, data_map(&[[204, 153, 255, 255]]));
    let tilted = Vec3::new(0.6, 0.2, 1.0).normalize();
    for (transform, sides) in [
        ("", Vec3::ONE),
        ("mirror x; translate 8,0,0", Vec3::new(-1.0, 1.0, 1.0)),
        ("mirror z", Vec3::new(-1.0, -1.0, 1.0)),
    ] {
        let found = traced(material.clone(), &View { transform: transform.parse().unwrap(), ..pixel_view(8) });
        assert!(Vec3::from(found.normal.unwrap()).abs_diff_eq(tilted * sides, 1e-5), "{transform}: {:?}", found.normal);
        assert_eq!((found.unmapped_normal, found.maps[0].slot), (Some([0.0, 0.0, 1.0]), "normal"));
    }
}

#[test]
fn each_map_multiplies_its_term() {
    let plain =
        Material { ks: Vec3::splat(0.5), ke: Vec3::splat(0.1), ns: 10.0, ..Material::plain("m", Vec3::splat(0.2)) };
    let fifth = Map { channel: Channel::Green, ..data_map(&[[102, 51, 0, 255]]) };
    for shading in [Shading::Phong, Shading::Gouraud] {
        let view = View { shading, ambient: 0.5, ..lit_from(dvec3(3.0, 0.0, 4.0)) };
        let terms = |slot| traced(with_map(plain.clone(), slot, fifth.clone()), &view).lighting.unwrap();
        for (found, expected) in [
            (terms(Slot::Emission).emission[0], 0.1 * 0.4),
            (terms(Slot::Specular).specular[0], 0.5 * 0.4 * 0.8_f32.powi(10)),
            (terms(Slot::Shininess).specular[0], 0.5 * 0.8 * 0.8),
            (terms(Slot::Occlusion).ambient[0], 0.5 * 0.2 * 0.2),
            (terms(Slot::Color).diffuse[1], 0.2 * 0.2 * 0.8),
        ] {
            assert!((found - expected).abs() < 1e-4, "{shading:?}: {found} is not {expected}");
        }
    }
}

#[test]
fn textures_wrap_and_may_show_their_texels() {
    let row = |wrap, texture_filter| {
        let map = Map { wrap: [wrap; 2], ..data_map(&[[0, 0, 0, 255], [200, 0, 0, 255]]) };
        let scene = square(with_map(Material::plain("m", Vec3::ONE), Slot::Color, map), 2.0);
        let picture =
            crate::render(&scene, &View { shading: Shading::Unlit, texture_filter, ..pixel_view(8) }).unwrap();
        picture.pixels()[..8].iter().map(|pixel| pixel[0]).collect::<Vec<u8>>()
    };
    assert_eq!(row(Wrap::Repeat, TextureFilter::Auto), [50, 50, 150, 150, 50, 50, 150, 150]);
    assert_eq!(row(Wrap::Repeat, TextureFilter::Nearest), [0, 0, 200, 200, 0, 0, 200, 200]);
    assert_eq!(row(Wrap::Clamp, TextureFilter::Auto), [0, 50, 150, 200, 200, 200, 200, 200]);
    assert_eq!(row(Wrap::Mirror, TextureFilter::Auto), [0, 50, 150, 200, 200, 150, 50, 0]);
}

#[test]
fn a_given_ka_goes_into_the_formula_as_it_is() {
    let mut view = View { ambient: 1.0, ..pixel_view(8) };
    (view.material.ka, view.material.kd) = (Some(Vec3::X), Some(Vec3::ZERO));
    assert_eq!(traced(Material::plain("m", Vec3::ONE), &view).color, [255, 0, 0, 255]);
}
