// What the program hands to the look's shaders. The look_ files are joined to the others, in a second module that is
// only used for what the course's shaders cannot draw. Start with look_fragment.wgsl.

struct ColoredLight {
    // In eye space: a position (w = 1), or a unit direction towards the light (w = 0).
    place: vec4f,
    // Its dot product with (direction to the light, 1) runs from 0 at a spot light's rim to 1 at full strength.
    cone: vec4f,
    color: vec3f,
    // 1 over the square of the distance at which it ends. It is negative for a light that does not dim with distance.
    falloff: f32,
    // Its first shadow lookup, and the one after its last.
    @size(16) shadows: vec2u,
}

// How a point is found in one shadow map.
struct ShadowLookup {
    // To homogeneous coordinates: x and y in texels from the top left, and depth.
    map_from_eye: mat4x4f,
    size: vec2f,
    // The width of a texel in eye space, where the homogeneous w is 1. It grows with w.
    texel_size: f32,
    // How much the depth changes over that same distance. It shrinks with w.
    depth_per_texel: f32,
    // How many texels the filter reaches each way.
    radius: i32,
    // The row of shadow_table at which the map starts.
    @size(12) first_row: i32,
}

struct Look {
    // To the coordinates of the environment's maps, where y is up.
    environment_from_eye: mat3x3f,
    // To homogeneous coordinates in texels of the occlusion image, and to the backdrop's clip space.
    occlusion_from_eye: mat4x4f,
    backdrop_from_eye: mat4x4f,
    // To the whole picture's clip space, if the floor's shadow fades at its edges. Otherwise all goes to the middle.
    fade_from_eye: mat4x4f,
    // The unit direction towards the environment's key light.
    key: vec3f,
    ambient: f32,
    // The linear colour of a plain background.
    background: vec3f,
    // What all light is multiplied by.
    exposure: f32,
    // What the picture was cleared to.
    cleared: vec4f,
    key_shadows: vec2u,
    // The width of a texel of the occlusion image in eye space, where the homogeneous w is 1.
    occlusion_texel_size: f32,
    // The light that a texel of 1 stands for in the backdrop.
    backdrop_white: f32,
    light_count: u32,
    // Whether alpha will be taken as a share of linear light, which is about the square of a share of encoded colour.
    @size(12) has_linear_alpha: u32,
    // For each of the environment's maps, the index of its first texel and the number of cells along its side.
    levels: array<vec4f, 7>,
    lights: array<ColoredLight, 17>,
    shadows: array<ShadowLookup, 97>,
    // 16 rows of 16: the square root of n·v runs from 0 to 1 across them, and roughness down them.
    integrals: array<vec4f, 256>,
}

// The terms of glTF's material extensions.
struct Extensions {
    // What a non-metal reflects head-on.
    head_on: vec3f,
    specular_strength: f32,
    sheen_color: vec3f,
    sheen_roughness: f32,
    // The power of two by which light is multiplied over each unit of distance inside.
    attenuation: vec3f,
    // In eye space.
    thickness: f32,
    clearcoat: f32,
    clearcoat_roughness: f32,
    clearcoat_normal_scale: f32,
    transmission: f32,
    ior: f32,
    iridescence: f32,
    iridescence_ior: f32,
    anisotropy: f32,
    // In nanometres: the thinnest and the thickest.
    iridescence_thickness: vec2f,
    // The cosine and the sine of its rotation.
    anisotropy_turn: vec2f,
    // For each of the slots below: in x which of `maps` it reads, or NO_MAP; and in y which channel.
    slots: array<vec4u, 12>,
    // Slots that read one picture in the same way share an entry, and a texture.
    maps: array<Map, 12>,
}

const SPECULAR_STRENGTH_SLOT: u32 = 0;
const SPECULAR_COLOR_SLOT: u32 = 1;
const CLEARCOAT_SLOT: u32 = 2;
const CLEARCOAT_ROUGHNESS_SLOT: u32 = 3;
const CLEARCOAT_NORMAL_SLOT: u32 = 4;
const SHEEN_COLOR_SLOT: u32 = 5;
const SHEEN_ROUGHNESS_SLOT: u32 = 6;
const TRANSMISSION_SLOT: u32 = 7;
const THICKNESS_SLOT: u32 = 8;
const IRIDESCENCE_SLOT: u32 = 9;
const IRIDESCENCE_THICKNESS_SLOT: u32 = 10;
const ANISOTROPY_SLOT: u32 = 11;
const NO_MAP: u32 = 12;

@group(3) @binding(0) var<uniform> look: Look;
@group(3) @binding(1) var<uniform> extensions: Extensions;
// A table is a long list, which is cut into rows of TABLE_WIDTH to fit a texture.
@group(3) @binding(2) var environment_table: texture_2d<f32>;
@group(3) @binding(3) var shadow_table: texture_2d<f32>;
// Red is the openness, and green the z in eye space of the surface that it belongs to.
@group(3) @binding(4) var occlusion_image: texture_2d<f32>;
@group(3) @binding(5) var backdrop_texture: texture_2d<f32>;
// The extensions' textures follow. Adapters differ in how many they take, so the program writes those bindings itself,
// with a function sample_extension_maps(footprint) that reads the first EXTENSION_MAP_COUNT of them into this.
var<private> extension_texels: array<vec4f, 13>;

const TABLE_WIDTH: i32 = 4096;

fn table_entry(table: texture_2d<f32>, index: i32) -> vec4f {
    return textureLoad(table, vec2i(index & (TABLE_WIDTH - 1), index >> 12), 0);
}

const NO_TONE_MAPPING: u32 = 0;
const NEUTRAL: u32 = 1;
const ACES: u32 = 2;

override TONE_MAPPING: u32 = NO_TONE_MAPPING;
override EXTENSION_MAP_COUNT: u32 = 0;
override HAS_ENVIRONMENT: bool = false;
override HAS_SKY: bool = false;
override HAS_SHADOWS: bool = false;
override HAS_OCCLUSION: bool = false;
override HAS_ANISOTROPY: bool = false;
override HAS_IRIDESCENCE: bool = false;
override HAS_SHEEN: bool = false;
override HAS_CLEARCOAT: bool = false;
override HAS_TRANSMISSION: bool = false;
