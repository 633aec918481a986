// What the program hands to the shaders. The files of this folder are joined into one module.

struct Light {
    // In eye space: a position (w = 1), or a unit direction towards the light (w = 0).
    place: vec4f,
    strength: f32,
}

struct Frame {
    // From eye space to clip space, with depth reversed: 1 at the near plane, 0 at the far one.
    projection: mat4x4f,
    // Back from a fragment's x and y in pixels and its depth.
    eye_from_window: mat4x4f,
    world_from_eye: mat3x3f,
    // The eye (w = 1), or the unit direction back along parallel projectors (w = 0).
    viewer: vec4f,
    // In pixels.
    size: vec2f,
    ambient: f32,
    lights: array<Light, 16>,
    // In clip space. Those that are not in use keep everything.
    section_planes: array<vec4f, 8>,
}

struct Map {
    scale: vec2f,
    offset: vec2f,
    is_clamped: u32,
}

struct Material {
    ka: vec3f,
    ns: f32,
    kd: vec3f,
    opacity: f32,
    ks: vec3f,
    // In pixels; only for lines and points.
    stroke_width: f32,
    ke: vec3f,
    stroke_depth_bias: f32,
    @size(32) diffuse_map: Map,
    @size(32) opacity_map: Map,
}

struct Instance {
    modelview: mat4x4f,
    normal_matrix: mat3x3f,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(1) @binding(0) var<uniform> material: Material;
@group(1) @binding(1) var<uniform> instances: array<Instance, 128>;
@group(2) @binding(0) var diffuse_texture: texture_2d<f32>;
@group(2) @binding(1) var opacity_texture: texture_2d<f32>;

const GOURAUD: u32 = 0;
const PHONG: u32 = 1;
const TOON: u32 = 2;
const FLAT: u32 = 3;
const NORMALS: u32 = 4;
const UNLIT: u32 = 5;

const OPAQUE: u32 = 0;
const CUT_OUT: u32 = 1;
const BLENDED: u32 = 2;

// Fixed when a pipeline is built, so that what is not used costs nothing.
override SHADING: u32 = PHONG;
override PASS: u32 = OPAQUE;
override LIGHT_COUNT: u32 = 1;
override SAMPLE_COUNT: u32 = 1;
override HAS_POINT_LIGHTS: bool = false;
override IS_PERSPECTIVE: bool = true;
override IS_BLINN: bool = false;
override IS_OPENGL: bool = false;
override IS_SRGB: bool = true;
override IS_INSTANCED: bool = false;
override IS_SECTIONED: bool = false;
override HAS_VERTEX_COLORS: bool = false;
override HAS_DIFFUSE_MAP: bool = false;
override HAS_OPACITY_MAP: bool = false;
