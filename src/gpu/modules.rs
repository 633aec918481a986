//! The three shader modules with their pipelines: the course's, the look's, and that for ids. The last two are only
//! made when a frame needs them.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use super::device::Gpu;
use super::format_1;
use super::ids::IdPipelines;
use super::look::{LookBindings, most_textures};
use super::pipelines::{PipelineKey, Pipelines};
use super::shaders::Shaders;
use crate::error::{Error, Result};
use crate::frame::{Frame, Program};
use crate::scene::Material;

pub struct Modules {
    pub course: Pipelines,
    /// The error says why the folder's files do not fit with the look's.
    pub look: Option<std::result::Result<LookModule, String>>,
    pub ids: Option<IdPipelines>,
    folder: PathBuf,
}

pub struct LookModule {
    pub pipelines: Pipelines,
    pub bindings: LookBindings,
}

impl LookModule {
    fn new(gpu: &Gpu, course: &Pipelines, keys: &[PipelineKey]) -> Result<Self> {
        let shaders = course.shaders.for_look(gpu.has_clip_distances, most_textures(gpu))?;
        let (bindings, layouts) = LookBindings::new(gpu, &course.layouts);
        Ok(Self { pipelines: Pipelines::tried_out(gpu, layouts, shaders, keys)?, bindings })
    }
}

impl Modules {
    pub fn new(gpu: &Gpu) -> Self {
        Self { course: Pipelines::new(gpu), look: None, ids: None, folder: PathBuf::new() }
    }

    /// Changes over to a folder's shaders, but only once every entry point has made a pipeline. Look files that are
    /// not edited need not fit with the others until a frame needs them.
    pub fn load(&mut self, gpu: &Gpu, folder: &Path) -> Result<()> {
        let in_folder =
            |fault: Error| if let Error::Gpu(cause) = fault { Error::in_file(folder, cause) } else { fault };
        let (shaders, layouts) = (Shaders::from_folder(folder, gpu.has_clip_distances)?, self.course.layouts.clone());
        let course =
            Pipelines::tried_out(gpu, layouts, shaders, &PipelineKey::for_every_entry_point()).map_err(in_folder)?;
        let look = course
            .shaders
            .edits_look
            .then(|| LookModule::new(gpu, &course, &PipelineKey::for_every_look_entry_point()));
        (self.look, self.course, self.folder) = (look.transpose().map_err(in_folder)?.map(Ok), course, folder.into());
        Ok(())
    }

    fn look_fault(&mut self, gpu: &Gpu) -> Option<String> {
        let made = || match self.course.shaders.is_format_1 {
            true => Err("they are of format 1".into()),
            false => LookModule::new(gpu, &self.course, &[]).map_err(|fault| fault.to_string()),
        };
        self.look.get_or_insert_with(made).as_ref().err().cloned()
    }

    /// Makes the look's module if the frame needs it. Shaders that cannot have one still draw a material with
    /// extensions, as if it had none, but a view that asks for the look gets an error.
    pub fn prepare_for<'f>(&mut self, gpu: &Gpu, frame: &'f Frame) -> Result<Cow<'f, Frame>> {
        let is_depth_only = frame.purpose.is_depth_only();
        let needs_look = is_depth_only || frame.draws.iter().any(|draw| draw.program != Program::Course);
        let Some(fault) = needs_look.then(|| self.look_fault(gpu)).flatten() else { return Ok(Cow::Borrowed(frame)) };
        if is_depth_only || !frame.look.is_plain {
            let cause = format!(
                "these shaders cannot draw an environment, shadows, occlusion, a floor or tone mapping: {fault}; \
                 `pinhole shaders FOLDER` writes today's"
            );
            return Err(if self.folder.as_os_str().is_empty() {
                Error::Gpu(fault)
            } else {
                Error::in_file(&self.folder, cause)
            });
        }
        let mut plain = frame.clone();
        plain.draws.iter_mut().for_each(|draw| draw.program = Program::Course);
        Ok(Cow::Owned(plain))
    }

    /// What the shaders in use lack for these materials, or for a view that has a look.
    pub fn warning<'m>(
        &mut self,
        gpu: &Gpu,
        materials: impl Iterator<Item = &'m Material>,
        has_look: bool,
    ) -> Option<String> {
        let materials: Vec<&Material> = materials.collect();
        if self.course.shaders.is_format_1 {
            let lack = "the shaders are of format 1, which draws only plain colour and opacity maps, and no metallic-roughness";
            return materials.iter().any(|material| !format_1::can_draw(material)).then(|| lack.into());
        }
        let has_extensions = materials.iter().any(|material| material.extensions.is_some());
        if self.folder.as_os_str().is_empty() || !(has_extensions || has_look) {
            return None;
        }
        match self.look_fault(gpu) {
            Some(fault) => has_extensions.then(|| format!("the shaders cannot draw glTF's material extensions: {fault}")),
            None => self.course.shaders.is_bypassed_by_look.then(|| {
                "the folder has no look_ files, so for the look and glTF's material extensions the built-in ones take the \
                 place of its shade_surface and light_point"
                    .into()
            }),
        }
    }
}
