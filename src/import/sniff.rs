//! Recognising files that are no model, to say what they are.

/// Why a file that starts with these bytes cannot be read as an OBJ or MTL, if it cannot.
pub fn refusal(head: &[u8]) -> Option<String> {
    let binary = || "this is binary data or UTF-32, not the text of a Wavefront file".into();
    other_kind(head).or_else(|| is_binary(head).then(binary))
}

/// What a file that starts with these bytes is, if that is known and cannot be read.
pub fn other_kind(head: &[u8]) -> Option<String> {
    const COMPILED: [&[u8]; 9] = [
        b"\x4c\x01",
        b"\x64\x86",
        b"\x64\xaa",
        b"\xc4\x01",
        b"\x00\x00\xff\xff",
        b"\x7fELF",
        b"\xcf\xfa\xed\xfe",
        b"\xce\xfa\xed\xfe",
        b"BC\xc0\xde",
    ];
    const OTHER_FORMATS: [(&[u8], &str); 9] = [
        (b"BLENDER", "a Blender file"),
        (b"#usda", "a USD file"),
        (b"PXR-USDC", "a USD file"),
        (b"OFF", "an OFF file"),
        (b"ISO-10303", "a STEP file"),
        (b"#VRML", "a VRML file"),
        (b"3D Geometry File", "a Rhino 3DM file"),
        (b"<?xml", "XML, perhaps COLLADA or X3D"),
        (b"<COLLADA", "a COLLADA file"),
    ];
    const NOT_MODELS: [(&[u8], &str); 7] = [
        (b"#?RADIANCE", "an HDR picture; --environment lights a model with it"),
        (b"\x76\x2f\x31\x01", "an OpenEXR picture; --environment lights a model with it"),
        (b"PK\x03\x04", "a ZIP archive; unpack it first"),
        (b"\x1f\x8b", "compressed with gzip; unpack it first"),
        (b"\x89PNG", "a PNG picture"),
        (b"\xff\xd8\xff", "a JPEG picture"),
        (b"<", "a web page, saved in place of the file that it shows"),
    ];
    let start = head.trim_ascii_start();
    let named = |table: &[(&[u8], &'static str)]| table.iter().find(|row| start.starts_with(row.0)).map(|row| row.1);
    if is_lfs_pointer(head) {
        Some(LFS_POINTER.into())
    } else if COMPILED.iter().any(|magic| head.starts_with(magic)) {
        Some("this is a compiler's object file, not a Wavefront OBJ model".into())
    } else if let Some(format) = named(&OTHER_FORMATS) {
        Some(format!("this is {format}; convert it to OBJ, STL, PLY, glTF, 3MF or FBX first"))
    } else {
        named(&NOT_MODELS).map(|what| format!("this is {what}"))
    }
}

pub const LFS_POINTER: &str = "this is a Git LFS pointer, not the file itself; fetch it with `git lfs pull`";

pub fn is_lfs_pointer(head: &[u8]) -> bool {
    head.starts_with(b"version https://git-lfs")
}

/// Whether text starts with FBX's usual comment, or has its header after any other comments.
pub fn is_text_fbx(start: &[u8]) -> bool {
    let mut lines = start.split(|&byte| byte == b'\n' || byte == b'\r').map(<[u8]>::trim_ascii);
    let first_statement = lines.find(|line| !line.is_empty() && !line.starts_with(b";"));
    start.starts_with(b"; FBX") || first_statement.is_some_and(|line| line.starts_with(b"FBXHeaderExtension:"))
}

/// The count that follows the 80 bytes of a binary STL's header.
pub fn stl_count(head: &[u8]) -> Option<u64> {
    Some(u32::from_le_bytes(*head.get(80..)?.first_chunk()?).into())
}

/// Whether binary data goes on as an STL does: in records of 50 bytes, each starting with a unit normal or none.
pub fn is_binary_stl(head: &[u8]) -> bool {
    let is_facet = |record: &&[u8; 50]| {
        let numbers: [f32; 12] = std::array::from_fn(|i| f32::from_le_bytes(record.as_chunks().0[i]));
        let length = glam::Vec3::from_slice(&numbers).length();
        let is_likely = |number: &f32| *number == 0.0 || (1e-20..1e12).contains(&number.abs());
        (length == 0.0 || (length - 1.0).abs() < 0.01) && numbers[3..].iter().all(is_likely) && numbers != [0.0; 12]
    };
    let records = head.get(84..).unwrap_or_default().as_chunks::<50>().0;
    2 * records.iter().filter(is_facet).count() > records.len()
}

/// Text has few control characters, though it may be padded with zeros at the end.
pub fn is_binary(head: &[u8]) -> bool {
    let length = head.iter().rposition(|&byte| byte != 0).map_or(head.len(), |last| last + 1);
    let sample = &head[..length.min(4096)];
    let controls = sample.iter().filter(|&&byte| byte < b' ' && !b"\t\n\x0b\x0c\r\x1a".contains(&byte)).count();
    controls > 4 && controls * 25 > sample.len()
}
