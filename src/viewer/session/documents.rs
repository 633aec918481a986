//! The files on show: finding and loading them on other threads, and loading them again when they are saved.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use super::choices::open_or_reset;
use super::options::Options;
use crate::error::{Error, Result};
use crate::gpu::built_in_shaders;
use crate::import::folder::{files_in, first_if_folder};
use crate::import::{BUILT_IN_NAME, Loader, Progress, is_named_as_environment};
use crate::input::is_stdin;
use crate::scene::{Environment, Material, Scene};
use crate::viewer::platform::{Task, Wake, Watch, take_finished};

/// What the window shows of a scene in every frame. Finding it walks the whole graph, so that is done once, on loading.
#[derive(Default)]
pub struct Summary {
    pub triangles: u64,
    pub lines: u64,
    pub points: u64,
    pub lights: usize,
    pub objects: Vec<String>,
    /// The material of the largest part.
    pub main_material: Option<Arc<Material>>,
}

impl Summary {
    fn of(scene: &Scene) -> Self {
        let parts = scene.meshes().into_iter().flat_map(|mesh| &mesh.parts);
        Self {
            triangles: scene.triangles(),
            lines: scene.lines(),
            points: scene.points(),
            lights: scene.lights().len(),
            objects: scene.objects().into_iter().map(String::from).collect(),
            main_material: parts.max_by_key(|part| part.range.len()).map(|part| part.material.clone()),
        }
    }
}

struct Loaded {
    scene: Scene,
    summary: Summary,
    is_watched: bool,
    /// How the files were read, and why that is not as was asked, if it is not.
    loader: Loader,
    lost_choice: Option<String>,
}

/// How a load ended.
pub enum LoadResult {
    /// Other files than before are shown.
    New,
    Reloaded,
    Failed,
    /// A step through the folder found no other file.
    NoOtherFile,
}

pub struct Documents {
    /// The last scene that loaded.
    pub scene: Option<Arc<Scene>>,
    pub summary: Summary,
    /// Its files; none for the built-in model.
    pub shown: Vec<PathBuf>,
    /// How they were read.
    pub shown_loader: Loader,
    /// How the next load will read them.
    pub loader: Loader,
    /// Why the files last asked for are not the ones shown.
    pub error: Option<Error>,
    /// Why the last load had to put one of the loader's choices back to its default.
    pub lost_choice: Option<String>,
    pub shaders_changed: bool,
    /// False if the system could not watch the files.
    pub is_watched: bool,
    /// The files last asked for.
    wanted: Vec<PathBuf>,
    /// The search of a folder for the files to load next.
    finding: Option<Task<Vec<PathBuf>>>,
    /// How many files on from the wanted one that search looks.
    steps: isize,
    loading: Option<Task<Loaded>>,
    /// An environment that is being read, and its file.
    environment: Option<(PathBuf, Task<Environment>)>,
    progress: Arc<Progress>,
    models: Watch,
    shaders: Option<(Watch, Vec<PathBuf>)>,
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
            let (watch, files): (_, Vec<PathBuf>) =
                (Watch::new(wake.clone()), built_in_shaders().map(|(name, _)| folder.join(name)).collect());
            watch.folders().set_files(files.iter());
            (watch, files)
        });
        let mut documents = Self {
            scene: None,
            summary: Summary::default(),
            shown: options.files.clone(),
            shown_loader: options.loader.clone(),
            loader: options.loader.clone(),
            error: None,
            lost_choice: None,
            shaders_changed: false,
            is_watched: true,
            wanted: options.files.clone(),
            finding: None,
            steps: 0,
            loading: None,
            environment: None,
            progress: Arc::default(),
            models: Watch::new(wake.clone()),
            shaders,
            wake,
        };
        documents.load(false);
        documents
    }

    /// A folder opens at its first model. An `.hdr` or `.exr` file becomes the environment, and the last of several does.
    pub fn open(&mut self, files: Vec<PathBuf>) {
        let (mut environments, files): (Vec<PathBuf>, _) =
            files.into_iter().partition(|file| is_named_as_environment(file));
        if let Some(file) = environments.pop() {
            self.environment = Some((file.clone(), Task::start(&self.wake, move || Environment::open(file))));
            (self.wake)();
        }
        if files.is_empty() {
            return;
        }
        let find = move || Ok(files.into_iter().map(|path| first_if_folder(&path).unwrap_or(path)).collect());
        (self.finding, self.steps) = (Some(Task::start(&self.wake, find)), 0);
    }

    /// Opens the next or the previous file in the folder.
    pub fn step(&mut self, forwards: bool) {
        self.steps += if forwards { 1 } else { -1 };
        let (folder, current, steps) = (self.folder().to_owned(), self.wanted.first().cloned(), self.steps);
        let find = move || Ok(neighbour(&folder, current.as_deref(), steps).into_iter().collect());
        self.finding = Some(Task::start(&self.wake, find));
    }

    /// Loads the wanted files. `is_automatic` says that a save asked for it, and not the user.
    pub fn load(&mut self, is_automatic: bool) {
        std::mem::take(&mut self.progress).cancel();
        let loader = Loader { progress: self.progress.clone(), ..self.loader.clone() };
        let (files, watch) = (self.wanted.clone(), self.models.clone());
        let before = self.scene.clone().filter(|_| self.shown == self.wanted);
        let load = move || load_and_watch(loader, &files, before.as_deref(), is_automatic, &watch);
        self.loading = Some(Task::start(&self.wake, load));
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

    /// What is being loaded, and how far that has come.
    pub fn progress(&self) -> Option<(String, f32)> {
        let environment = || self.environment.as_ref().map(|(file, _)| (name_of(std::slice::from_ref(file)), 0.0));
        self.loading.as_ref().map(|_| (name_of(&self.wanted), self.progress.fraction())).or_else(environment)
    }

    /// The environment that was asked for, once it has been read.
    pub fn poll_environment(&mut self) -> Option<Result<Environment>> {
        self.environment.as_ref()?.1.poll().inspect(|_| self.environment = None)
    }

    pub fn due_at(&self) -> Option<Instant> {
        self.shaders.iter().map(|(watch, _)| watch).chain([&self.models]).filter_map(Watch::due_at).min()
    }

    /// Starts a load if one is due, and takes in one that has finished.
    pub fn poll(&mut self, now: Instant) -> Option<LoadResult> {
        if let Some((watch, files)) = self.shaders.as_ref().filter(|(watch, _)| watch.take_change(now)) {
            watch.folders().set_files(files.iter());
            self.shaders_changed = true;
            (self.wake)();
        }
        if let Some(found) = take_finished(&mut self.finding) {
            self.steps = 0;
            match found {
                // A scene, variant or plate that was chosen for one model means nothing on the next.
                Ok(files) if !files.is_empty() => {
                    self.wanted = files;
                    (self.loader.scene, self.loader.variant, self.loader.plate) = (None, None, None);
                }
                _ => return Some(LoadResult::NoOtherFile),
            }
            self.load(false);
        }
        if self.models.take_change(now) {
            self.load(true);
        }
        match take_finished(&mut self.loading)? {
            Ok(Loaded { scene, summary, is_watched, loader, lost_choice }) => {
                (self.loader, self.lost_choice) = (loader, lost_choice);
                let is_reload = self.scene.is_some() && self.shown == self.wanted;
                (self.scene, self.summary, self.is_watched) = (Some(Arc::new(scene)), summary, is_watched);
                (self.shown, self.shown_loader, self.error) = (self.wanted.clone(), self.loader.clone(), None);
                Some(if is_reload { LoadResult::Reloaded } else { LoadResult::New })
            }
            Err(error) => {
                self.error = Some(error);
                Some(LoadResult::Failed)
            }
        }
    }
}

/// The file that is so many steps on from the current one in a folder, going round at the ends.
fn neighbour(folder: &Path, current: Option<&Path>, steps: isize) -> Option<PathBuf> {
    let files = files_in(folder).ok()?;
    let here = files.iter().position(|file| current.is_some_and(|current| current.file_name() == file.file_name()));
    if files.len() == usize::from(here.is_some()) {
        return None;
    }
    // From a file that is not in the list, one step forwards is the first, and one backwards the last.
    let start = here.map_or(if steps > 0 { -1 } else { 0 }, |here| here as isize);
    Some(files[(start + steps).rem_euclid(files.len() as isize) as usize].clone())
}

/// Loads the files, and watches every file that could change the result. `before` is what they last loaded as.
fn load_and_watch(
    mut loader: Loader,
    files: &[PathBuf],
    before: Option<&Scene>,
    is_automatic: bool,
    watch: &Watch,
) -> Result<Loaded> {
    // Once a later load has cancelled this one, the watch belongs to that load.
    let progress = loader.progress.clone();
    let folders = || Some(watch.folders()).filter(|_| !progress.is_cancelled());
    folders().map(|mut folders| folders.add_files(files.iter()));
    let open = |loader: &Loader| if files.is_empty() { loader.built_in() } else { loader.open(files) };
    let result = open_or_reset(&mut loader, open);

    let at_fault = if let Err(Error::Input { file, .. }) = &result { Some(file) } else { None };
    let sources = before.into_iter().chain(result.iter().map(|(scene, _)| scene)).flat_map(Scene::sources);
    let is_watched =
        folders().is_some_and(|mut folders| folders.set_files(files.iter().chain(sources).chain(at_fault)));
    let (scene, lost_choice) = result?;
    let scene = unless_half_written(scene, before.filter(|_| is_automatic))?;
    Ok(Loaded { summary: Summary::of(&scene), scene, is_watched, loader, lost_choice })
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
