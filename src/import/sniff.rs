//! Recognising files that are not OBJ, to say what they are.

/// Why a file that starts with these bytes cannot be read as an OBJ or MTL, if it cannot.
pub fn refusal(head: &[u8]) -> Option<String> {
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
    const OTHER_FORMATS: [(&[u8], &str); 16] = [
        (b"ply\n", "a PLY file"),
        (b"ply\r", "a PLY file"),
        (b"solid", "an STL file"),
        (b"glTF", "a binary glTF file"),
        (b"{", "JSON, perhaps glTF"),
        (b"Kaydara FBX", "an FBX file"),
        (b"; FBX", "an FBX file"),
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
    const NOT_MODELS: [(&[u8], &str); 5] = [
        (b"PK\x03\x04", "a ZIP archive (or 3MF); unpack it first"),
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
    } else if let Some(format) = named(&OTHER_FORMATS).or(is_binary_stl(head).then_some("a binary STL file")) {
        Some(format!("this is {format}, not Wavefront OBJ; convert it to OBJ first"))
    } else if let Some(what) = named(&NOT_MODELS) {
        Some(format!("this is {what}"))
    } else {
        is_binary(head).then(|| "this is binary data or UTF-32, not the text of a Wavefront file".into())
    }
}

pub const LFS_POINTER: &str = "this is a Git LFS pointer, not the file itself; fetch it with `git lfs pull`";

pub fn is_lfs_pointer(head: &[u8]) -> bool {
    head.starts_with(b"version https://git-lfs")
}

/// 80 bytes of header, a count, then 50 bytes a triangle, the last two of them nearly always zero.
fn is_binary_stl(head: &[u8]) -> bool {
    let Some((&count, triangles)) = head.get(80..).and_then(|rest| rest.split_first_chunk::<4>()) else { return false };
    let (count, (records, _)) = (u32::from_le_bytes(count) as usize, triangles.as_chunks::<50>());
    (1..1 << 27).contains(&count)
        && (records.len() == count || records.len() > 2000 && records[0][48..] == [0, 0])
        && is_binary(head)
}

/// Text has few control characters, though it may be padded with zeros at the end.
fn is_binary(head: &[u8]) -> bool {
    let length = head.iter().rposition(|&byte| byte != 0).map_or(head.len(), |last| last + 1);
    let sample = &head[..length.min(4096)];
    let controls = sample.iter().filter(|&&byte| byte < b' ' && !b"\t\n\x0b\x0c\r\x1a".contains(&byte)).count();
    controls > 4 && controls * 25 > sample.len()
}
