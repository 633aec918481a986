//! The JSON, as far as it is read. Materials and their textures are in `material`.

use std::collections::BTreeMap;

use glam::DMat4;

use super::json::{Color, FromJson, objects};
use super::material::{Image, Material, Sampler, Technique, Texture};
use crate::import::gltf::fault::Checked;

/// The accessor of each attribute, by the attribute's name, such as `POSITION`.
pub type Attributes = BTreeMap<String, Checked<usize>>;

/// The names of the extensions that an object uses.
pub type ExtensionNames = BTreeMap<String, ()>;

objects! {
    pub struct Document {
        "asset" / "version" => version: Option<String>,
        "asset" / "minVersion" => min_version: Option<String>,
        "extensionsUsed" => extensions_used: Vec<String>,
        "extensionsRequired" => extensions_required: Vec<String>,
        "scene" => scene: Option<usize>,
        "scenes" => scenes: Vec<Scene>,
        "nodes" => nodes: Vec<Node>,
        "meshes" => meshes: Vec<Mesh>,
        "cameras" => cameras: Vec<Camera>,
        "skins" => skins: Vec<Checked<Skin>>,
        "animations" => animations: Vec<Animation>,
        "accessors" => accessors: Vec<Checked<Accessor>>,
        "bufferViews" => buffer_views: Vec<Checked<BufferView>>,
        "buffers" => buffers: Vec<Buffer>,
        "materials" => materials: Vec<Material>,
        "textures" => textures: Vec<Texture>,
        "samplers" => samplers: Vec<Sampler>,
        "images" => images: Vec<Image>,
        "extensions" / "KHR_techniques_webgl" / "techniques" => techniques: Vec<Technique>,
        "extensions" / "KHR_materials_variants" / "variants" => variants: Vec<Variant>,
        "extensions" / "KHR_lights_punctual" / "lights" => lights: Vec<Light>,
        "extensions" / "CESIUM_RTC" / "center" => rtc_center: Option<[f64; 3]>,
        "extensions" / "VRM" => vrm_0: Option<()>,
        "extensions" / "VRMC_vrm" => vrm_1: Option<()>,
    }

    pub struct Variant {
        "name" => name: String,
    }

    pub struct Scene {
        "name" => name: String,
        "nodes" => nodes: Vec<Option<usize>>,
    }

    pub struct Node {
        "name" => name: String,
        "children" => children: Vec<Option<usize>>,
        "matrix" => matrix: [f64; 16] = DMat4::IDENTITY.to_cols_array(),
        "translation" => translation: [f64; 3],
        "rotation" => rotation: [f64; 4] = [0.0, 0.0, 0.0, 1.0],
        "scale" => scale: [f64; 3] = [1.0; 3],
        "mesh" => mesh: Option<usize>,
        "camera" => camera: Option<usize>,
        "skin" => skin: Option<usize>,
        "weights" => weights: Option<Vec<f64>>,
        "extensions" / "EXT_mesh_gpu_instancing" / "attributes" => instancing: Option<Attributes>,
        "extensions" / "KHR_node_visibility" / "visible" => is_visible: bool = true,
        "extensions" / "KHR_lights_punctual" / "light" => light: Option<usize>,
    }

    pub struct Light {
        "name" => name: String,
        "type" => kind: String,
        "color" => color: Color,
        /// In lux for a directional light, and in candela for the others.
        "intensity" => intensity: f32 = 1.0,
        "range" => range: f64 = f64::INFINITY,
        "spot" / "innerConeAngle" => inner_cone_angle: f64,
        "spot" / "outerConeAngle" => outer_cone_angle: f64 = std::f64::consts::FRAC_PI_4,
    }

    pub struct Camera {
        "name" => name: String,
        "type" => kind: String,
        "perspective" => perspective: Option<Checked<Frustum>>,
        "orthographic" => orthographic: Option<Checked<Frustum>>,
    }

    /// A perspective camera has `yfov`, and an orthographic one `ymag`.
    pub struct Frustum {
        "yfov" => yfov: f64,
        "ymag" => ymag: f64,
        "znear" => znear: Option<f64>,
        "zfar" => zfar: Option<f64>,
    }

    pub struct Mesh {
        "name" => name: String,
        "primitives" => primitives: Vec<Primitive>,
        "weights" => weights: Vec<f64>,
    }

    pub struct Primitive {
        "attributes" => attributes: Attributes,
        "indices" => indices: Option<Checked<usize>>,
        "material" => material: Option<usize>,
        "mode" => mode: Option<Checked<usize>>,
        "targets" => targets: Vec<Attributes>,
        "extensions" / "KHR_draco_mesh_compression" => draco: Option<Checked<Draco>>,
        "extensions" / "KHR_materials_variants" / "mappings" => mappings: Vec<VariantMapping>,
    }

    pub struct VariantMapping {
        "material" => material: Option<usize>,
        "variants" => variants: Vec<Option<usize>>,
    }

    pub struct Draco {
        "bufferView" required => buffer_view: usize,
        /// The number that each attribute has in the Draco stream.
        "attributes" required => attributes: BTreeMap<String, usize>,
    }

    pub struct Skin {
        "joints" required => joints: Vec<Checked<usize>>,
        "inverseBindMatrices" => inverse_bind_matrices: Option<usize>,
    }

    pub struct Animation {
        "name" => name: String,
        "channels" => channels: Vec<Checked<Channel>>,
        "samplers" => samplers: Vec<Checked<AnimationSampler>>,
    }

    pub struct Channel {
        "sampler" required => sampler: usize,
        "target" / "node" => node: Option<usize>,
        "target" / "path" => path: String,
    }

    pub struct AnimationSampler {
        "input" required => input: usize,
        "output" required => output: usize,
        "interpolation" => interpolation: String = "LINEAR".into(),
    }

    pub struct Accessor {
        "bufferView" => buffer_view: Option<usize>,
        "byteOffset" => byte_offset: usize,
        "componentType" required => component_type: usize,
        "normalized" => normalized: bool,
        "count" required => count: usize,
        "type" required => kind: String,
        "sparse" / "count" => sparse_count: usize,
        "sparse" / "indices" => sparse_indices: Checked<SparseArray>,
        "sparse" / "values" => sparse_values: Checked<SparseArray>,
        "extensions" => extensions: ExtensionNames,
    }

    pub struct SparseArray {
        "bufferView" required => buffer_view: usize,
        "byteOffset" => byte_offset: usize,
        /// Only the indices have this.
        "componentType" => component_type: usize,
    }

    pub struct BufferView {
        "buffer" required => buffer: usize,
        "byteOffset" => byte_offset: usize,
        "byteLength" required => byte_length: usize,
        /// 0 when the elements are packed.
        "byteStride" => byte_stride: usize,
        "extensions" / "KHR_meshopt_compression" => khr_meshopt: Option<Meshopt>,
        "extensions" / "EXT_meshopt_compression" => ext_meshopt: Option<Meshopt>,
        "extensions" => extensions: ExtensionNames,
    }

    pub struct Meshopt {
        "buffer" required => buffer: usize,
        "byteOffset" => byte_offset: usize,
        "byteLength" required => byte_length: usize,
        "byteStride" required => byte_stride: usize,
        "count" required => count: usize,
        "mode" required => mode: String,
        "filter" => filter: String = "NONE".into(),
    }

    pub struct Buffer {
        "uri" => uri: String,
        "byteLength" => byte_length: usize,
        /// A fallback buffer is only for readers that cannot decompress.
        "extensions" / "KHR_meshopt_compression" / "fallback" => is_khr_fallback: bool,
        "extensions" / "EXT_meshopt_compression" / "fallback" => is_ext_fallback: bool,
        "extensions" => extensions: ExtensionNames,
    }
}

impl Mesh {
    pub fn morph_targets(&self) -> usize {
        self.primitives.iter().map(|primitive: &Primitive| primitive.targets.len()).max().unwrap_or(0)
    }
}

impl Primitive {
    /// A variant that does not mention the primitive leaves it its own material.
    pub fn material_in(&self, variant: Option<usize>) -> Option<usize> {
        let applies = |mapping: &&VariantMapping| variant.is_some() && mapping.variants.contains(&variant);
        self.mappings.iter().find(applies).and_then(|mapping: &VariantMapping| mapping.material).or(self.material)
    }
}
