//! The files on show: loading them on another thread, and again when they are saved.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::time::Instant;

use super::options::Options;
use crate::error::{Error, Result};
use crate::gpu::BUILT_IN_SHADERS;
use crate::import::folder::{files_in, first_if_folder};
use crate::import::{BUILT_IN_NAME, Loader, Progress};
use crate::input::is_stdin;
use crate::scene::Scene;
use crate::viewer::platform::{Wake, Watch};

struct Loading {
    result: Receiver<Result<Scene>>,
    progress: Arc<Progress>,
    /// Whether a save started it, and not the user.
    is_automatic: bool,
}

/// How a load ended.
pub enum LoadResult {
    /// Other files than before are shown.
    New,
    Reloaded,
    Failed,
}

pub struct Documents {
    /// The last scene that loaded.
    pub scene: Option<Scene>,
    /// Its files; none for the built-in model.
    pub shown: Vec<PathBuf>,
    /// How they were read.
    pub shown_loader: Loader,
    /// How the next load will read them.
    pub loader: Loader,
    /// Why the files last asked for are not the ones shown.
    pub error: Option<Error>,
    pub shaders_changed: bool,
    /// False if the system could not watch the files.
    pub is_watched: bool,
    /// The files last asked for.
    wanted: Vec<PathBuf>,
    loading: Option<Loading>,
    models: Watch,
    shaders: Option<Watch>,
    wake: Wake,
}

/// What to call some files in a title.
pub fn name_of(files: &[PathBuf]) -> String {
    let first = match files.first() {
        None => BUILT_IN_NAME.into(),
        Some(file) if is_stdin(file) => "standard input".into(),
        Some(file) => crate::error::printable(&file.file_name().unwrap_or_default().to_string_lossy()),
    };
    if files.len() > 1 { format!("{first} and {} more", files.len() - 1) } else { first }
}

impl Documents {
    pub fn new(options: &Options, wake: Wake) -> Self {
        let shaders = options.shaders.as_ref().map(|folder| {
            let mut watch = Watch::new(wake.clone());
            watch.set_files(BUILT_IN_SHADERS.map(|(name, _)| folder.join(name)).iter());
            watch
        });
        let mut documents = Self {
            scene: None,
            shown: options.files.clone(),
            shown_loader: options.loader.clone(),
            error: None,
            shaders_changed: false,
            is_watched: true,
            wanted: Vec::new(),
            loader: options.loader.clone(),
            loading: None,
            models: Watch::new(wake.clone()),
            shaders,
            wake,
        };
        documents.open(options.files.clone());
        documents
    }

    /// A folder opens at its first model.
    pub fn open(&mut self, files: Vec<PathBuf>) {
        self.wanted = files.into_iter().map(|path| first_if_folder(&path).unwrap_or(path)).collect();
        self.is_watched = self.models.set_files(self.wanted.iter().filter(|file| !is_stdin(file)));
        self.load(false);
    }

    pub fn load(&mut self, is_automatic: bool) {
        if let Some(superseded) = &self.loading {
            superseded.progress.cancel();
        }
        let loader = Loader { progress: Arc::default(), ..self.loader.clone() };
        let ((sender, result), files, wake) = (channel(), self.wanted.clone(), self.wake.clone());
        self.loading = Some(Loading { result, progress: loader.progress.clone(), is_automatic });
        std::thread::spawn(move || {
            let _ = sender.send(if files.is_empty() { loader.built_in() } else { loader.open(&files) });
            wake();
        });
        (self.wake)();
    }

    /// The folder of the current file, or the working one.
    pub fn folder(&self) -> &Path {
        self.wanted
            .first()
            .and_then(|file| file.parent())
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."))
    }

    /// Opens the next or the previous file in the folder, going round at the ends. False if there is no other.
    pub fn step(&mut self, forwards: bool) -> bool {
        let mut files = files_in(self.folder()).unwrap_or_default();
        if !forwards {
            files.reverse();
        }
        let here = files
            .iter()
            .position(|file| self.wanted.first().is_some_and(|current| current.file_name() == file.file_name()));
        let next = here.map_or(0, |here| (here + 1) % files.len());
        files.get(next).filter(|_| Some(next) != here).map(|file| self.open(vec![file.clone()])).is_some()
    }

    /// What is being loaded, and how far that has come.
    pub fn progress(&self) -> Option<(String, f32)> {
        self.loading.as_ref().map(|loading| (name_of(&self.wanted), loading.progress.fraction()))
    }

    pub fn due_at(&self) -> Option<Instant> {
        self.shaders.iter().chain([&self.models]).filter_map(Watch::due_at).min()
    }

    /// Starts a reload if one is due, and takes in a load that has finished.
    pub fn poll(&mut self, now: Instant) -> Option<LoadResult> {
        if self.shaders.as_mut().is_some_and(|watch| watch.take_change(now)) {
            self.shaders_changed = true;
            (self.wake)();
        }
        if self.models.take_change(now) {
            self.load(true);
        }
        let result = match self.loading.as_ref()?.result.try_recv() {
            Ok(result) => result,
            Err(TryRecvError::Empty) => return None,
            Err(TryRecvError::Disconnected) => Err(Error::Invalid("the load stopped unexpectedly".into())),
        };
        let is_automatic = self.loading.take()?.is_automatic;
        let before = self.scene.as_ref().filter(|_| self.shown == self.wanted);
        let at_fault = if let Err(Error::Input { file, .. }) = &result { Some(file) } else { None };
        let kept = before.into_iter().chain(&result).flat_map(|scene| scene.sources());
        self.is_watched =
            self.models.set_files(self.wanted.iter().chain(kept).chain(at_fault).filter(|file| !is_stdin(file)));

        let success = if before.is_some() { LoadResult::Reloaded } else { LoadResult::New };
        match result.and_then(|scene| unless_half_written(scene, before.filter(|_| is_automatic))) {
            Ok(scene) => {
                (self.scene, self.shown, self.error) = (Some(scene), self.wanted.clone(), None);
                self.shown_loader = self.loader.clone();
                Some(success)
            }
            Err(error) => {
                self.error = Some(error);
                Some(LoadResult::Failed)
            }
        }
    }
}

/// A file caught in the middle of a save often still loads, so a sign of damage that is new counts as an error.
fn unless_half_written(scene: Scene, before: Option<&Scene>) -> Result<Scene> {
    let Some(before) = before else { return Ok(scene) };
    let is_old = |kind: &str, file: &Path| before.damage.iter().any(|old| old.0 == kind && old.1.file == file);
    match scene.damage.iter().find(|(kind, sign)| !is_old(kind, &sign.file)) {
        None => Ok(scene),
        Some((_, sign)) => {
            let cause = format!("{}. It may be half written; F5 shows it as it is", sign.message);
            Err(Error::Input { file: sign.file.clone(), line: sign.line, cause })
        }
    }
}
