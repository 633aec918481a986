//! Hands a file's bytes to ufbx, within the limits, and puts its errors into words.

use ufbx::{AllocatorOpts, ErrorType, LoadOpts, SceneRoot};

use crate::error::{Error, Result};
use crate::import::format::FBX_SIGNATURE;
use crate::import::source::Source;
use crate::import::text::Text;
use crate::input::unreadable;
use crate::limits;

const CUT_SHORT: &str = "this FBX file is cut short";

pub struct Parsed {
    pub scene: SceneRoot,
    /// The most bytes that a file of this size may unpack to.
    pub memory_limit: usize,
}

/// `options` may say what not to read.
pub fn parse(source: Source, options: LoadOpts) -> Result<Parsed> {
    let file = &source.file.clone();
    let mut bytes = source.into_bytes()?;
    if !bytes.starts_with(FBX_SIGNATURE) {
        bytes = Text::new(&bytes[..]).and_then(Text::read_all).map_err(|cause| unreadable(file, &cause))?;
        // ufbx ends a comment only at a line feed.
        if !bytes.contains(&b'\n') {
            bytes.iter_mut().filter(|byte: &&mut u8| **byte == b'\r').for_each(|byte: &mut u8| *byte = b'\n');
        }
        if let Some(line) = line_with_zero(&bytes) {
            return Err(Error::at_line(file, line, "this FBX file is damaged: its text has a zero byte"));
        }
        if let Some(line) = unclosed_block(&bytes) {
            return Err(Error::at_line(file, line, format!("{CUT_SHORT}: the block that starts here never ends")));
        }
    }
    let memory_limit = limits::FBX_FREE_BYTES.saturating_add(bytes.len().saturating_mul(limits::FBX_BYTES_PER_BYTE));
    let options = LoadOpts {
        file_format: ufbx::FileFormat::Fbx,
        temp_allocator: allocator(memory_limit),
        result_allocator: allocator(memory_limit),
        node_depth_limit: limits::SCENE_DEPTH as u32,
        // FBX can move a mesh without its node's children, and can keep a scale from them. Extra nodes do the same.
        geometry_transform_handling: ufbx::GeometryTransformHandling::HelperNodes,
        inherit_mode_handling: ufbx::InheritModeHandling::HelperNodes,
        // Blender writes its metallic and roughness in the places of Phong's terms.
        use_blender_pbr_material: true,
        skip_mesh_parts: true,
        ..options
    };
    let scene =
        ufbx::load_memory(&bytes, options).map_err(|error| Error::in_file(file, cause(&error, memory_limit)))?;
    Ok(Parsed { scene, memory_limit })
}

pub fn allocator(memory_limit: usize) -> AllocatorOpts {
    AllocatorOpts { memory_limit, ..AllocatorOpts::default() }
}

pub fn cause(error: &ufbx::Error, memory_limit: usize) -> String {
    match error.type_ {
        ErrorType::EmptyFile | ErrorType::TruncatedFile => CUT_SHORT.into(),
        ErrorType::MemoryLimit => {
            format!("it unpacks to over the limit of {} MiB for a file of this size", memory_limit >> 20)
        }
        ErrorType::OutOfMemory => "there is not enough memory for it".into(),
        ErrorType::NodeDepthLimit => format!("its nodes are nested deeper than the limit of {}", limits::SCENE_DEPTH),
        _ => format!("this FBX file is damaged or cut short ({})", error.description),
    }
}

/// ufbx would take a zero byte for the end of the text. Zeros at the very end are only padding.
fn line_with_zero(text: &[u8]) -> Option<u32> {
    let (before, after) = text.split_at(memchr::memchr(0, text)?);
    after.iter().any(|&byte: &u8| byte != 0).then(|| 1 + memchr::memchr_iter(b'\n', before).count() as u32)
}

/// The line of the outermost brace that is never closed. ufbx would take the end of a text for the end of its blocks.
fn unclosed_block(text: &[u8]) -> Option<u32> {
    let (mut depth, mut outermost) = (0_usize, 0);
    for (number, line) in (1..).zip(text.split(|&byte: &u8| byte == b'\n')) {
        let mut is_quoted = false;
        for &byte in line {
            match byte {
                b'"' => is_quoted = !is_quoted,
                _ if is_quoted => {}
                b';' => break,
                b'{' if depth == 0 => (depth, outermost) = (1, number),
                b'{' => depth += 1,
                b'}' => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
    }
    (depth > 0).then_some(outermost)
}
