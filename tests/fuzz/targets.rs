//! The fuzz targets. Each makes a file of its input, which must then be drawn or refused: no panic, hang or runaway
//! memory. `PINHOLE_FUZZ` names the target.

#![no_main]

use std::io::Write;
use std::sync::LazyLock;

use pinhole::{Backend, Renderer, Samples, Scene, View};
use serde_json::{Value, json};

static TARGET: LazyLock<String> = LazyLock::new(|| std::env::var("PINHOLE_FUZZ").expect("PINHOLE_FUZZ names a target"));

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let opened = match TARGET.as_str() {
        "draco" => Scene::from_bytes("fuzz.glb", &draco(input)),
        "meshopt" => Scene::from_bytes("fuzz.glb", &meshopt(input)),
        "ktx2" => Scene::from_bytes("fuzz.glb", &textured(input)),
        "3mf" => Scene::from_bytes("fuzz.3mf", &archive(input).unwrap_or_default()),
        extension => Scene::from_bytes(format!("fuzz.{extension}"), input),
    };
    if let Ok(scene) = opened {
        draw(&scene);
    }
});

fn draw(scene: &Scene) {
    let mut view = View::default();
    (view.size, view.samples, view.time) = ([6, 4], Samples::One, 0.4);
    view.play = (!scene.animations().is_empty()).then(|| "0".into());
    let mut renderer = Renderer::new(Backend::Reference).expect("the reference pipeline needs nothing");
    // A scene may still be refused here, such as one that is too large for a camera.
    _ = renderer.render(scene, &view);
}

/// The input is names and contents of parts in turn, with `~~` between them. A mutated archive would only fail its
/// checksums, so the archive itself is left to the target `zip`.
fn archive(mut input: &[u8]) -> Result<Vec<u8>, rawzip::Error> {
    let mut pieces = Vec::new();
    while let Some(end) = input.windows(2).position(|pair| pair == b"~~") {
        pieces.push(&input[..end]);
        input = &input[end + 2..];
    }
    pieces.push(input);
    let mut bytes = Vec::new();
    let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
    for [name, contents] in pieces.as_chunks().0 {
        let name = String::from_utf8_lossy(name);
        let (mut entry, config) = archive.new_file(&*name).start()?;
        let mut writer = config.wrap(&mut entry);
        writer.write_all(contents)?;
        let (_, descriptor) = writer.finish()?;
        entry.finish(descriptor)?;
    }
    archive.finish()?;
    Ok(bytes)
}

/// The input is a Draco stream, with positions as its first attribute.
fn draco(stream: &[u8]) -> Vec<u8> {
    let extension = json!({ "KHR_draco_mesh_compression": { "bufferView": 0, "attributes": { "POSITION": 0 } } });
    let parts = json!({
        "bufferViews": [{ "buffer": 0, "byteLength": stream.len() }],
        "accessors": [{ "componentType": 5126, "type": "VEC3", "count": 3 }],
    });
    glb(json!({ "attributes": { "POSITION": 0 }, "extensions": extension }), parts, stream)
}

/// The input is a byte each for the mode, the filter and the stride, two for the count, and then a meshopt stream.
fn meshopt(input: &[u8]) -> Vec<u8> {
    let (&[mode, filter, stride, low, high], stream) = input.split_first_chunk().unwrap_or((&[0; 5], &[]));
    let length = usize::from(u16::from_le_bytes([low, high])) * usize::from(stride);
    let compressed = json!({
        "buffer": 0,
        "byteLength": stream.len(),
        "byteStride": stride,
        "count": u16::from_le_bytes([low, high]),
        "mode": (["ATTRIBUTES", "TRIANGLES", "INDICES"][usize::from(mode % 3)]),
        "filter": (["NONE", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL", "COLOR"][usize::from(filter % 5)]),
    });
    let parts = json!({
        "buffers": [{ "byteLength": stream.len() }, { "byteLength": length }],
        "bufferViews": [{ "buffer": 1, "byteLength": length, "extensions": { "KHR_meshopt_compression": compressed } }],
        "accessors": [{ "bufferView": 0, "componentType": 5126, "type": "VEC3", "count": (length / 12).min(3) }],
    });
    glb(json!({ "attributes": { "POSITION": 0 } }), parts, stream)
}

/// The input is a picture, which a triangle wears.
fn textured(picture: &[u8]) -> Vec<u8> {
    let corners: [f32; 9] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];
    let buffer = [corners.map(f32::to_le_bytes).as_flattened(), picture].concat();
    let parts = json!({
        "bufferViews": [{ "buffer": 0, "byteLength": 36 }, { "buffer": 0, "byteOffset": 36, "byteLength": picture.len() }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 3 },
            { "bufferView": 0, "componentType": 5126, "type": "VEC2", "count": 3 },
        ],
        "images": [{ "bufferView": 1 }],
        "textures": [{ "extensions": { "KHR_texture_basisu": { "source": 0 } } }],
        "materials": [{ "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } }],
    });
    glb(json!({ "attributes": { "POSITION": 0, "TEXCOORD_0": 1 }, "material": 0 }), parts, &buffer)
}

/// A binary glTF of one primitive. `document` has the parts that the primitive refers to.
fn glb(primitive: Value, mut document: Value, buffer: &[u8]) -> Vec<u8> {
    document["asset"] = json!({ "version": "2.0" });
    document["scenes"] = json!([{ "nodes": [0] }]);
    document["nodes"] = json!([{ "mesh": 0 }]);
    document["meshes"] = json!([{ "primitives": [primitive] }]);
    if document["buffers"].is_null() {
        document["buffers"] = json!([{ "byteLength": buffer.len() }]);
    }
    let chunk = |kind: &[u8; 4], bytes: &[u8], padding: u8| {
        let length = bytes.len().next_multiple_of(4);
        [&(length as u32).to_le_bytes(), kind, bytes, &vec![padding; length - bytes.len()]].concat()
    };
    let chunks = [chunk(b"JSON", document.to_string().as_bytes(), b' '), chunk(b"BIN\0", buffer, 0)].concat();
    [b"glTF", &2_u32.to_le_bytes(), &(12 + chunks.len() as u32).to_le_bytes(), &chunks[..]].concat()
}
