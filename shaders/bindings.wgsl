// What the program hands to the shaders. The files of this folder are joined into one module.

struct Light {
    // In eye space: a position (w = 1), or a unit direction towards the light (w = 0).
    place: vec4f,
    strength: f32,
}

struct Frame {
    // From eye space to clip space, with depth reversed: 1 at the near plane, 0 at the far one.
    projection: mat4x4f,
    // Back from a fragment's x and y in pixels and its depth, for shaders that want it.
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

// How a texture is laid on.
struct Map {
    // It is read at u · along_u + v · along_v + offset. In both, v runs up the picture.
    along_u: vec2f,
    along_v: vec2f,
    offset: vec2f,
    // REPEAT, CLAMP or MIRROR: across, and up.
    wrap: vec2u,
    is_nearest: u32,
    uses_second_uvs: u32,
    // For a map of one number: 0 to 3 for red, green, blue or alpha.
    channel: u32,
    // How a shrunken texture is read, as 2 × levels + is_nearest. levels is 0 for the two nearest mip levels, 1 for the
    // nearest, and 2 for the full size only. is_nearest is 1 if a level gives its nearest texel, and not a mix of four.
    min_filter: u32,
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
    metallic: f32,
    roughness: f32,
    normal_scale: f32,
    occlusion_strength: f32,
    @size(16) alpha_cutoff: f32,
    @align(16) diffuse_map: Map,
    @align(16) opacity_map: Map,
    @align(16) emission_map: Map,
    @align(16) specular_map: Map,
    @align(16) shininess_map: Map,
    @align(16) normal_map: Map,
    @align(16) metallic_map: Map,
    @align(16) roughness_map: Map,
    @align(16) occlusion_map: Map,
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
@group(2) @binding(2) var emission_texture: texture_2d<f32>;
@group(2) @binding(3) var specular_texture: texture_2d<f32>;
@group(2) @binding(4) var shininess_texture: texture_2d<f32>;
@group(2) @binding(5) var normal_texture: texture_2d<f32>;
@group(2) @binding(6) var metallic_texture: texture_2d<f32>;
@group(2) @binding(7) var roughness_texture: texture_2d<f32>;
@group(2) @binding(8) var occlusion_texture: texture_2d<f32>;

const GOURAUD: u32 = 0;
const PHONG: u32 = 1;
const TOON: u32 = 2;
const FLAT: u32 = 3;
const NORMALS: u32 = 4;
const UNLIT: u32 = 5;

const OPAQUE: u32 = 0;
const CUT_OUT: u32 = 1;
const BLENDED: u32 = 2;

const REPEAT: u32 = 0;
const CLAMP: u32 = 1;
const MIRROR: u32 = 2;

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
override IS_MIRRORED: bool = false;
override IS_METALLIC_ROUGHNESS: bool = false;
override IS_SECTIONED: bool = false;
override HAS_VERTEX_COLORS: bool = false;
override HAS_DIFFUSE_MAP: bool = false;
override HAS_OPACITY_MAP: bool = false;
override HAS_EMISSION_MAP: bool = false;
override HAS_SPECULAR_MAP: bool = false;
override HAS_SHININESS_MAP: bool = false;
override HAS_NORMAL_MAP: bool = false;
override HAS_METALLIC_MAP: bool = false;
override HAS_ROUGHNESS_MAP: bool = false;
override HAS_OCCLUSION_MAP: bool = false;
