//! The largest inputs that are accepted. `docs/limits.md` lists them for users.

/// Pixels along one side of a picture. The rasteriser's 32-bit edge steps rely on it.
pub const PICTURE_SIDE: u32 = 32_768;
pub const PICTURE_PIXELS: u64 = 1 << 27;
pub const TEXTURE_SIDE: u32 = 16_384;
/// Texels in all the textures of a scene.
pub const SCENE_TEXELS: u64 = 1 << 29;
/// The width and height of an environment's picture.
pub const ENVIRONMENT_SIZE: [usize; 2] = [16_384, 8_192];
/// One tile or run of rows of an OpenEXR file, unpacked, with all its channels.
pub const EXR_BLOCK_BYTES: usize = 256 << 20;
pub const HDR_HEADER_BYTES: usize = 64 << 10;
/// Bytes in one statement, continuation lines included.
pub const LINE_BYTES: usize = 64 << 20;
/// Bytes in a material library or scene file.
pub const TEXT_FILE_BYTES: u64 = 32 << 20;
/// Bytes in a model file, or in what it unpacks to.
pub const MODEL_BYTES: u64 = 4 << 30;
/// Triangles, segments and points in one file; also its vertices, or each of an OBJ's lists of them.
pub const FILE_PRIMITIVES: usize = 30_000_000;
/// Numbers that a glTF file may unpack to: so many whatever its size, so many more for each byte, and at most so many.
pub const GLTF_FREE_NUMBERS: u64 = 1 << 22;
pub const GLTF_NUMBERS_PER_BYTE: u64 = 1 << 10;
pub const GLTF_NUMBERS: u64 = 1 << 30;
/// Bytes that a 3MF archive may unpack to: so many whatever its size, and so many more for each byte.
#[cfg(feature = "3mf")]
pub const ZIP_FREE_BYTES: u64 = 64 << 20;
#[cfg(feature = "3mf")]
pub const ZIP_BYTES_PER_BYTE: u64 = 100;
/// Triangles that a 3MF file may make, by paint and by copies in other filaments, within [`FILE_PRIMITIVES`]: so many
/// whatever its size, and so many more for each byte.
#[cfg(feature = "3mf")]
pub const ZIP_FREE_TRIANGLES: u64 = 2_000_000;
#[cfg(feature = "3mf")]
pub const ZIP_TRIANGLES_PER_BYTE: u64 = 20;
/// Base materials, composites and multiproperties in a 3MF.
#[cfg(feature = "3mf")]
pub const ZIP_MATERIALS: usize = 4_000_000;
/// Characters in the name of a 3MF part, object or material.
#[cfg(feature = "3mf")]
pub const NAME_CHARACTERS: usize = 256;
/// Texels in the copies of a 3MF file's textures that are laid over colours.
#[cfg(feature = "3mf")]
pub const LAYERED_TEXELS: u64 = 1 << 26;
/// Bytes that an FBX file may unpack to, and its animations too: so many whatever its size, and so many more for each byte.
#[cfg(feature = "fbx")]
pub const FBX_FREE_BYTES: usize = 128 << 20;
#[cfg(feature = "fbx")]
pub const FBX_BYTES_PER_BYTE: usize = 200;
pub const POLYGON_CORNERS: usize = 250_000;
/// Triangles, segments and points in a scene, counting every instance.
pub const SCENE_PRIMITIVES: u64 = 500_000_000;
pub const SCENE_DEPTH: usize = 256;
/// Paths from the root of a scene to a node.
pub const INSTANCES: u64 = 1_000_000;
/// Instances times the materials of each.
pub const DRAWS: u64 = 4_000_000;
pub const LIGHTS: usize = 16;
/// A scene's own lights, among which the brightest are looked for.
pub const FILE_LIGHTS: usize = 65_536;
pub const SECTION_PLANES: usize = 8;
pub const FRAMES: u32 = 10_000;
/// The size of a coordinate. Products of two must stay within `f32`.
pub const COORDINATE: f64 = 1e15;
