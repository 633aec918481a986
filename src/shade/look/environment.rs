//! Reads the filtered environment.

use crate::frame::EyeEnvironment;
use crate::scene::RadianceMap;
use crate::shade::functions::clamp;
use crate::shade::real::{Real, apart};
use crate::shade::vector::{Vector, Vector4};

const LAST_LEVEL: f32 = RadianceMap::LEVELS as f32 - 1.0;

/// The light that a surface of this roughness mirrors from a direction in eye space, and the key light's share of it.
pub fn radiance<R: Real>(environment: &EyeEnvironment, direction: &Vector<R>, roughness: R) -> Vector4<R> {
    apart!(roughness, {
        let (map, place) = (&environment.source.map, on_octahedron(direction.transformed(&environment.map_from_eye)));
        let level = clamp(roughness, 1.0) * LAST_LEVEL;
        let (sharper, share) = (level.floor(), level - level.floor());
        let light = in_level(map, sharper, &place);
        if !R::any(share.is_above(0.0)) {
            return light;
        }
        light.towards(in_level(map, (sharper + 1.0).at_most(level.constant(LAST_LEVEL)), &place), share)
    })
}

/// What a matt white surface with this normal returns.
pub fn irradiance<R: Real>(environment: &EyeEnvironment, normal: &Vector<R>) -> Vector4<R> {
    radiance(environment, normal, normal.x.constant(1.0))
}

/// Where a direction is on an octahedral map: from 0 to 1 across it, and down it.
#[cfg_attr(optimized, inline(always))]
fn on_octahedron<R: Real>(Vector { x, y, z }: Vector<R>) -> [R; 2] {
    let scale = x.constant(0.5) / (x.abs() + y.abs() + z.abs() + 1e-30);
    // The lower half is folded out into the corners.
    let outwards = (-y).at_least(y.constant(0.0));
    let across = x + R::select(x.is_at_least(0.0), outwards, -outwards);
    let down = z + R::select(z.is_at_least(0.0), outwards, -outwards);
    [clamp(across * scale + 0.5, 1.0), clamp(down * scale + 0.5, 1.0)]
}

fn in_level<R: Real>(map: &RadianceMap, level: R, place: &[R; 2]) -> Vector4<R> {
    apart!(level, {
        let [first, side, ..] = R::fetch_four(map.levels.as_flattened(), level * 4.0);
        bilinear(&map.texels, first, side, *place)
    })
}

/// Reads a square table that starts at `first`, and whose entries lie on the crossings of a grid of `side` cells.
#[cfg_attr(optimized, inline(always))]
pub fn bilinear<R: Real>(table: &[[f32; 4]], first: R, side: R, [across, down]: [R; 2]) -> Vector4<R> {
    let (values, x, y) = (table.as_flattened(), across * side, down * side);
    let (column, row) = (x.floor().at_most(side - 1.0), y.floor().at_most(side - 1.0));
    let upper = (first + row * (side + 1.0) + column) * 4.0;
    let lower = upper + (side + 1.0) * 4.0;
    let top =
        Vector4::from(R::fetch_four(values, upper)).towards(R::fetch_four(values, upper + 4.0).into(), x - column);
    let bottom =
        Vector4::from(R::fetch_four(values, lower)).towards(R::fetch_four(values, lower + 4.0).into(), x - column);
    top.towards(bottom, y - row)
}
