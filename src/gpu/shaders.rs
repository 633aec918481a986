//! The WGSL files, joined into one module. An error in it is reported by file and line.

use std::path::{Path, PathBuf};

use wgpu::naga;

use crate::error::{Error, Result};
use crate::input::read_small;

/// Each file's name and text.
pub const BUILT_IN: [(&str, &str); 7] = [
    ("bindings.wgsl", include_str!("../../shaders/bindings.wgsl")),
    ("lighting.wgsl", include_str!("../../shaders/lighting.wgsl")),
    ("texture.wgsl", include_str!("../../shaders/texture.wgsl")),
    ("surface.wgsl", include_str!("../../shaders/surface.wgsl")),
    ("stroke.wgsl", include_str!("../../shaders/stroke.wgsl")),
    ("section_distances.wgsl", include_str!("../../shaders/section_distances.wgsl")),
    ("section_mask.wgsl", include_str!("../../shaders/section_mask.wgsl")),
];

pub struct Source {
    pub text: String,
    /// Each file, and the byte of `text` where it starts.
    files: Vec<(PathBuf, usize)>,
}

impl Source {
    pub fn built_in(has_clip_distances: bool) -> Self {
        Self::join(has_clip_distances, BUILT_IN.map(|(name, text)| (name.into(), text.into())).into())
    }

    /// A file that the folder lacks is the built-in one.
    pub fn from_folder(folder: &Path, has_clip_distances: bool) -> Result<Self> {
        let paths = BUILT_IN.map(|(name, _)| folder.join(name));
        if !paths.iter().any(|path| path.exists()) {
            return Err(Error::in_file(folder, "there are no shaders here; `pinhole shaders FOLDER` writes them out"));
        }
        let read = |(path, (_, built_in)): (PathBuf, (&str, &str))| {
            let bytes = if path.exists() { read_small(&path)? } else { built_in.into() };
            Ok((path, String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').to_owned()))
        };
        Ok(Self::join(has_clip_distances, paths.into_iter().zip(BUILT_IN).map(read).collect::<Result<_>>()?))
    }

    fn join(has_clip_distances: bool, files: Vec<(PathBuf, String)>) -> Self {
        let (directive, unused) = match has_clip_distances {
            true => ("enable clip_distances;\n", "section_mask.wgsl"),
            false => ("", "section_distances.wgsl"),
        };
        let mut source = Self { text: directive.into(), files: Vec::new() };
        for (path, text) in files.into_iter().filter(|(path, _)| !path.ends_with(unused)) {
            source.files.push((path, source.text.len()));
            source.text += &text;
            source.text.push('\n');
        }
        source
    }

    /// Parses and type-checks the module.
    pub fn validate(&self) -> Result<naga::Module> {
        let module = naga::front::wgsl::parse_str(&self.text).map_err(|error| {
            let detail = error
                .labels()
                .map(|(_, label)| label)
                .find(|label| !label.is_empty() && !error.message().contains(label));
            let cause =
                detail.map_or_else(|| error.message().to_owned(), |label| format!("{}: {label}", error.message()));
            self.error(error.labels().next().map(|(span, _)| span), cause)
        })?;
        let mut validator =
            naga::valid::Validator::new(naga::valid::ValidationFlags::all(), naga::valid::Capabilities::all());
        validator.validate(&module).map_err(|error| {
            let first: &dyn std::error::Error = error.as_inner();
            let causes: Vec<String> =
                std::iter::successors(Some(first), |cause| cause.source()).map(ToString::to_string).collect();
            self.error(error.spans().last().map(|(span, _)| *span), causes.join(": "))
        })?;
        Ok(module)
    }

    fn error(&self, span: Option<naga::Span>, cause: String) -> Error {
        let offset = span.and_then(|span| span.to_range()).map_or(0, |range| range.start);
        let (file, start) = &self.files[self.files.partition_point(|file| file.1 <= offset).saturating_sub(1)];
        let line = self.text.get(*start..offset).map(|before| 1 + before.matches('\n').count() as u32);
        Error::Input { file: file.clone(), line, cause }
    }
}
