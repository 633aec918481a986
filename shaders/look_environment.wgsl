// Reads the filtered environment, and the lobes' integrals. The twin of environment.rs and integrals.rs in src/shade/look.

const LAST_LEVEL: f32 = 6.0;

// Where a direction is on an octahedral map: from 0 to 1 across it, and down it.
fn on_octahedron(direction: vec3f) -> vec2f {
    let scale: f32 = 0.5 / (abs(direction.x) + abs(direction.y) + abs(direction.z) + 1e-30);
    // The lower half is folded out into the corners.
    let outwards: vec2f = vec2f(max(-direction.y, 0.0));
    return saturate((direction.xz + select(-outwards, outwards, direction.xz >= vec2f(0.0))) * scale + 0.5);
}

// The texels lie on the crossings of a grid, its border included.
fn in_level(level: f32, place: vec2f) -> vec4f {
    let side: f32 = look.levels[i32(level)].y;
    let cell: vec2f = min(floor(place * side), vec2f(side - 1.0));
    let share: vec2f = place * side - cell;
    let upper: i32 = i32(look.levels[i32(level)].x + cell.y * (side + 1.0) + cell.x);
    let lower: i32 = upper + i32(side) + 1;
    let top: vec4f = mix(table_entry(environment_table, upper), table_entry(environment_table, upper + 1), share.x);
    let bottom: vec4f = mix(table_entry(environment_table, lower), table_entry(environment_table, lower + 1), share.x);
    return mix(top, bottom, share.y);
}

// The light that a surface of this roughness mirrors from a direction in eye space, and the key light's share of it.
fn radiance(direction: vec3f, roughness: f32) -> vec4f {
    let place: vec2f = on_octahedron(look.environment_from_eye * direction);
    let level: f32 = saturate(roughness) * LAST_LEVEL;
    return mix(in_level(floor(level), place), in_level(ceil(level), place), fract(level));
}

// What a matt white surface with this normal returns.
fn irradiance(normal: vec3f) -> vec4f {
    return in_level(LAST_LEVEL, on_octahedron(look.environment_from_eye * normal));
}

// How much of an even white light each lobe returns.
struct Albedos {
    // The highlight returns its head-on reflectance times the first of these, plus its grazing one times the second.
    head_on: f32,
    grazing: f32,
    sheen: f32,
}

fn albedos(n_dot_v: f32, roughness: f32) -> Albedos {
    let place: vec2f = vec2f(sqrt(saturate(n_dot_v)), saturate(roughness)) * 15.0;
    let cell: vec2f = min(floor(place), vec2f(14.0));
    let upper: i32 = i32(cell.y * 16.0 + cell.x);
    let top: vec4f = mix(look.integrals[upper], look.integrals[upper + 1], place.x - cell.x);
    let bottom: vec4f = mix(look.integrals[upper + 16], look.integrals[upper + 17], place.x - cell.x);
    let entry: vec4f = mix(top, bottom, place.y - cell.y);
    return Albedos(entry.x, entry.y, entry.z);
}
