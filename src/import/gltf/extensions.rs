//! Which extensions are read, and which of a file's are not.

use std::collections::BTreeSet;

use super::schema::Document;
use crate::import::text::quoted;

const KNOWN: [&str; 30] = [
    "CESIUM_RTC",
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_avif",
    "EXT_texture_webp",
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_anisotropy",
    "KHR_materials_clearcoat",
    "KHR_materials_common",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_iridescence",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_variants",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_technique_webgl",
    "KHR_techniques_webgl",
    "KHR_texture_basisu",
    "KHR_texture_transform",
    "MSFT_texture_dds",
    "VRM",
    "VRMC_vrm",
];

/// The extensions that a file uses and pinhole can read.
pub fn known(document: &Document) -> Vec<String> {
    let used = document.extensions_used.iter().chain(&document.extensions_required);
    used.filter(|name: &&String| KNOWN.contains(&name.as_str())).cloned().collect()
}

/// The extensions that a file uses and pinhole lacks, apart from those that the user has chosen to do `without`.
pub fn unknown<'a>(document: &'a Document, without: &[String]) -> BTreeSet<&'a str> {
    let used = document.extensions_used.iter().chain(&document.extensions_required);
    let wanted = used.filter(|name: &&String| !name.is_empty() && !without.contains(name));
    wanted.map(String::as_str).filter(|name: &&str| !KNOWN.contains(name)).collect()
}

/// The extensions that a file says it requires, and that are not read. Most do not in fact affect its geometry.
pub fn unmet<'a>(document: &'a Document, without: &[String]) -> BTreeSet<&'a str> {
    let is_unmet = |name: &&String| without.contains(name) || !KNOWN.contains(&name.as_str());
    document.extensions_required.iter().filter(is_unmet).map(String::as_str).collect()
}

pub fn listed(names: &BTreeSet<&str>) -> String {
    names.iter().map(|name: &&str| quoted(name.as_bytes())).collect::<Vec<String>>().join(", ")
}
