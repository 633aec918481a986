use std::f32::consts::PI;

use glam::{Vec3, Vec4};

use super::octahedron::{point_at, solid_angle_at};
use super::{Environment, Panorama, RadianceMap};

/// Each texel of a level, with its direction.
fn level(map: &RadianceMap, number: usize) -> impl Iterator<Item = (Vec3, Vec4)> {
    let [first, side, ..] = map.levels[number].map(|value| value as usize);
    let texels = map.texels[first..][..(side + 1) * (side + 1)].iter().enumerate();
    texels.map(move |(i, &texel)| (point_at(i % (side + 1), i / (side + 1), side).normalize(), Vec4::from(texel)))
}

#[test]
fn the_cells_of_the_octahedron_cover_the_sphere() {
    let whole: f32 = (0..64 * 64).map(|i| solid_angle_at(point_at(i % 64, i / 64, 64), 64)).sum();
    assert!((whole - 4.0 * PI).abs() < 0.02, "{whole}");
}

#[test]
fn even_light_stays_even_and_has_no_key_light() {
    let color = Vec3::new(0.25, 1.0, 3.0);
    let map = RadianceMap::new(256, |_| color);
    assert!(map.texels.iter().all(|&texel| Vec4::from(texel).abs_diff_eq(color.extend(0.0), 1e-3)));
}

#[test]
fn the_roughest_level_is_lamberts_law_even_for_a_tiny_sun() {
    let (sun, cosine) = (Vec3::new(0.48, 0.6, -0.64), 0.9995);
    let map = RadianceMap::new(256, |direction| Vec3::splat(if direction.dot(sun) > cosine { 1000.0 } else { 0.0 }));
    assert!(map.key.dot(sun) > 0.9999, "{}", map.key);
    // A matt surface returns 1/π of the light that falls on it.
    let light = |i: usize| map.texels[i][0] * solid_angle_at(point_at(i % 257, i / 257, 256), 256);
    let facing = (0..257 * 257).map(light).sum::<f32>() / PI;
    assert!((map.facing_key / facing - 1.0).abs() < 0.02, "{} is not {facing}", map.facing_key);
    for (direction, texel) in level(&map, RadianceMap::LEVELS - 1) {
        assert!((texel.x - facing * direction.dot(sun).max(0.0)).abs() < 0.03, "{direction} {texel}");
        assert!(texel.x < 0.1 || texel.w > 0.99, "all of it is the key light's: {texel}");
    }
}

#[test]
fn a_panorama_has_x_in_its_middle_and_z_to_the_right_of_that() {
    // The width is over the limit, so it is reduced too.
    let texels = (0..4096 * 2).map(|i| [(i % 4096) as f32 / 4096.0, (i / 4096) as f32, f32::NAN]).collect();
    let panorama = Panorama::new([4096, 2], texels).reduced();
    for (direction, across) in [(Vec3::NEG_Z, 0.25), (Vec3::X, 0.5), (Vec3::Z, 0.75)] {
        assert!(panorama.radiance(direction).abs_diff_eq(Vec3::new(across, 0.5, 0.0), 1e-3));
    }
    assert_eq!([Vec3::Y, Vec3::NEG_Y].map(|direction| panorama.radiance(direction).y), [0.0, 1.0]);
}

#[test]
fn the_studio_is_filtered_once_and_its_key_light_is_high() {
    let studio = Environment::studio();
    assert_eq!(studio, Environment::studio());
    assert!(studio.map.key.y > 0.7, "{}", studio.map.key);
}
