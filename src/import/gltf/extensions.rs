//! Which extensions are read, and what becomes of a file that has others.

use std::collections::BTreeSet;
use std::path::Path;

use super::fault::{Checked, Fault, ensure};
use super::schema::Document;
use crate::import::text::quoted;
use crate::import::warnings::Warnings;

const KNOWN: [&str; 10] = [
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_draco_mesh_compression",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_texture_transform",
];

pub fn check(document: &Document, file: &Path, warnings: &mut Warnings) -> Checked<()> {
    let required = unknown(&document.extensions_required);
    ensure!(required.is_empty(), "extensionsRequired: it cannot be drawn without {required}, which pinhole lacks");
    let optional = unknown(&document.extensions_used);
    if !optional.is_empty() {
        warnings.add(file, None, "extensions", || format!("drawn without {optional}, which pinhole lacks"));
    }
    Ok(())
}

fn unknown(names: &[String]) -> String {
    let names: BTreeSet<&str> = names.iter().map(String::as_str).filter(|name: &&str| !KNOWN.contains(name)).collect();
    names.into_iter().map(|name: &str| quoted(name.as_bytes())).collect::<Vec<String>>().join(", ")
}
