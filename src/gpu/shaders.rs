//! The WGSL files, joined into one module. An error in it is reported by file and line.

use std::path::{Path, PathBuf};

use super::{format_1, look};
use crate::error::{Error, Result};
use crate::input::read_small;

/// Each file's name and text.
const BUILT_IN: [(&str, &str); 9] = [
    ("bindings.wgsl", include_str!("../../shaders/bindings.wgsl")),
    ("lighting.wgsl", include_str!("../../shaders/lighting.wgsl")),
    ("metal.wgsl", include_str!("../../shaders/metal.wgsl")),
    ("material.wgsl", include_str!("../../shaders/material.wgsl")),
    ("texture.wgsl", include_str!("../../shaders/texture.wgsl")),
    ("surface.wgsl", include_str!("../../shaders/surface.wgsl")),
    ("stroke.wgsl", include_str!("../../shaders/stroke.wgsl")),
    ("section_distances.wgsl", include_str!("../../shaders/section_distances.wgsl")),
    ("section_mask.wgsl", include_str!("../../shaders/section_mask.wgsl")),
];

/// The files that the look's module has as well.
const LOOK: [(&str, &str); 14] = [
    ("look_bindings.wgsl", include_str!("../../shaders/look_bindings.wgsl")),
    ("look_environment.wgsl", include_str!("../../shaders/look_environment.wgsl")),
    ("look_sheen.wgsl", include_str!("../../shaders/look_sheen.wgsl")),
    ("look_microfacet.wgsl", include_str!("../../shaders/look_microfacet.wgsl")),
    ("look_iridescence.wgsl", include_str!("../../shaders/look_iridescence.wgsl")),
    ("look_shadow.wgsl", include_str!("../../shaders/look_shadow.wgsl")),
    ("look_occlusion.wgsl", include_str!("../../shaders/look_occlusion.wgsl")),
    ("look_tone.wgsl", include_str!("../../shaders/look_tone.wgsl")),
    ("look_transmission.wgsl", include_str!("../../shaders/look_transmission.wgsl")),
    ("look_surface.wgsl", include_str!("../../shaders/look_surface.wgsl")),
    ("look_lighting.wgsl", include_str!("../../shaders/look_lighting.wgsl")),
    ("look_fragment.wgsl", include_str!("../../shaders/look_fragment.wgsl")),
    ("look_section_distances.wgsl", include_str!("../../shaders/look_section_distances.wgsl")),
    ("look_section_mask.wgsl", include_str!("../../shaders/look_section_mask.wgsl")),
];

#[cfg(feature = "cli")]
pub fn built_in_files() -> impl Iterator<Item = (&'static str, &'static str)> {
    BUILT_IN.into_iter().chain(LOOK)
}

/// A file's path and text.
type File = (PathBuf, String);

/// The shaders that pipelines are built from.
pub struct Shaders {
    pub text: String,
    pub is_format_1: bool,
    /// `None` for the built-in files, which the tests check.
    module: Option<naga::Module>,
    /// What the look's module is joined from: the course's files, and then its own.
    files: Vec<File>,
    /// Whether the folder has look files that differ from the built-in ones.
    pub edits_look: bool,
    /// Whether the folder has shading of its own that the look's files stand in for, and lacks those files.
    pub is_bypassed_by_look: bool,
}

impl Shaders {
    pub fn built_in(has_clip_distances: bool) -> Self {
        let files = BUILT_IN.into_iter().chain(LOOK).map(|(name, text)| (name.into(), text.into())).collect();
        let text = Source::built_in(has_clip_distances).text;
        Self { text, is_format_1: false, module: None, files, edits_look: false, is_bypassed_by_look: false }
    }

    /// The look's module, for an adapter that has room for so many textures of extensions.
    pub fn for_look(&self, has_clip_distances: bool, extension_textures: usize) -> Result<Self> {
        let mut files = self.files.clone();
        files.push(("<extension textures>".into(), look::declarations(extension_textures)));
        let source = Source::join(has_clip_distances, files);
        let module = self.module.as_ref().map(|_| source.validate()).transpose()?;
        Ok(Self { text: source.text, module, files: Vec::new(), ..*self })
    }

    /// A module need not declare every override that there is, and wgpu refuses a value for one that it does not.
    pub fn has_override(&self, name: &str) -> bool {
        self.module
            .as_ref()
            .is_none_or(|module| module.overrides.iter().any(|(_, found)| found.name.as_deref() == Some(name)))
    }

    /// Format 1 has entry points of its own for a mesh without maps or vertex colours.
    pub fn has_plain_entry_points(&self) -> bool {
        self.module.as_ref().is_some_and(|module| module.entry_points.iter().any(|entry| entry.name == "plain_vertex"))
    }

    /// The files that the folder lacks are today's built-in ones if that compiles, and otherwise those of format 1.
    pub fn from_folder(folder: &Path, has_clip_distances: bool) -> Result<Self> {
        let mut own: Vec<(&str, String)> = Vec::new();
        for (name, _) in BUILT_IN.into_iter().chain(LOOK).filter(|(name, _)| folder.join(name).exists()) {
            let bytes = read_small(&folder.join(name))?;
            own.push((name, String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').to_owned()));
        }
        // Today's `texture.wgsl` reads a field of `Map` that is padding in the `bindings.wgsl` of version 0.2.
        let has_old_textures = own.iter().any(|(name, text)| *name == "texture.wgsl" && !text.contains("min_filter"));
        for (name, text) in &mut own {
            if *name == "bindings.wgsl" && !text.contains("min_filter") && !has_old_textures {
                *text = text.replacen(" channel: u32,", " channel: u32, min_filter: u32,", 1);
            }
        }
        if own.is_empty() {
            return Err(Error::in_file(folder, "there are no shaders here; `pinhole shaders FOLDER` writes them out"));
        }
        let has = |name: &str| own.iter().any(|file| file.0 == name);
        let edits_look =
            LOOK.iter().any(|&(name, built_in)| own.iter().any(|file| file.0 == name && file.1 != built_in));
        let is_bypassed_by_look =
            !has("look_fragment.wgsl") && ["surface.wgsl", "material.wgsl", "metal.wgsl"].into_iter().any(has);
        let completed_with = |built_in: &[(&str, &str)], is_format_1: bool| {
            let file = |&(name, text): &(&str, &str)| {
                (folder.join(name), own.iter().find(|file| file.0 == name).map_or(text, |file| &file.1).to_owned())
            };
            let source = Source::join(has_clip_distances, built_in.iter().map(file).collect());
            let (module, files) = (Some(source.validate()?), built_in.iter().chain(&LOOK).map(file).collect());
            Ok(Self { text: source.text, is_format_1, module, files, edits_look, is_bypassed_by_look })
        };
        // If neither fits, the fault is reported for the format that the files were copied from.
        let lines_shared_with = |built_in: &[(&str, &str)]| -> usize {
            let shared = |(name, text): &(&str, String)| {
                let original = built_in.iter().find(|file| file.0 == *name).map_or("", |file| file.1);
                text.lines().filter(|line| original.contains(line.trim())).count()
            };
            own.iter().map(shared).sum()
        };
        let looks_older = lines_shared_with(&format_1::FILES) > lines_shared_with(&BUILT_IN);
        let has_newer_file = own.iter().any(|(name, _)| format_1::FILES.iter().all(|file| file.0 != *name));
        completed_with(&BUILT_IN, false).or_else(|fault: Error| match completed_with(&format_1::FILES, true) {
            _ if has_newer_file => Err(fault),
            Err(_) if !looks_older => Err(fault),
            as_format_1 => as_format_1,
        })
    }
}

/// Several files as one text.
pub struct Source {
    pub text: String,
    /// Each file, and the byte of `text` where it starts.
    files: Vec<(PathBuf, usize)>,
}

impl Source {
    pub fn built_in(has_clip_distances: bool) -> Self {
        Self::join(has_clip_distances, BUILT_IN.map(|(name, text)| (name.into(), text.into())).into())
    }

    fn join(has_clip_distances: bool, files: Vec<File>) -> Self {
        let (directive, unused) = match has_clip_distances {
            true => ("enable clip_distances;\n", "section_mask.wgsl"),
            false => ("", "section_distances.wgsl"),
        };
        let mut source = Self { text: directive.into(), files: Vec::new() };
        for (path, text) in files.into_iter().filter(|(path, _)| !path.to_string_lossy().ends_with(unused)) {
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
