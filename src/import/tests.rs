//! Telling formats apart, and unpacking.

use std::io::Write;

use super::format::Format;
use crate::Scene;

const TRIANGLE: &[u8] = b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn contents_decide_the_format() {
    let facet: [f32; 12] = [0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];
    let stl = |header: &str, count: u32| {
        [format!("{header:80}").as_bytes(), &count.to_le_bytes(), facet.map(f32::to_le_bytes).as_flattened(), &[0; 2]]
            .concat()
    };
    for (name, bytes, expected) in [
        ("a.stl", TRIANGLE, Format::Obj),
        ("a.obj", b"\xef\xbb\xbf SOLID a\n", Format::Stl),
        ("stdin", &stl("{ made by hand", 1), Format::Stl),
        ("stdin", &stl("made by hand", 9), Format::Stl),
        ("a.obj", b"ply\r\nformat ascii 1.0\r\n", Format::Ply),
        ("stdin", b"\n{\"asset\":{}}", Format::Gltf),
        ("a.bin", b"glTF\x02\0\0\0", Format::Gltf),
        ("a.ply.gz", b"", Format::Ply),
    ] {
        assert_eq!(
            Format::of(name.as_ref(), bytes, Some(bytes.len() as u64)),
            Ok(expected),
            "{}",
            bytes.escape_ascii()
        );
    }
    assert!(Format::of("a.stl".as_ref(), b"<!DOCTYPE html>", None).unwrap_err().contains("web page"));
}

#[test]
fn gzip_is_unpacked_and_its_damage_named() {
    let members = [gzipped(TRIANGLE), gzipped(b"f 1 2 3\n")].concat();
    assert_eq!(Scene::from_bytes("a.obj", &members).unwrap().triangles(), 2);
    for padding in [0, 50_000] {
        let packed = gzipped(&[TRIANGLE, &b"v 0 0 0\n".repeat(padding)].concat());
        let message = Scene::from_bytes("a.obj.gz", &packed[..packed.len() - 6]).unwrap_err().to_string();
        assert!(message.starts_with("a.obj.gz: ") && message.contains("damaged or cut short"), "{message}");
    }
}

#[test]
fn limits_apply_to_what_gzip_unpacks_to() {
    let packed = gzipped(&[b'#'; 1 << 20]).repeat(65);
    assert!(Scene::from_bytes("a.obj.gz", &packed).unwrap_err().to_string().contains("longer than the limit"));
}
