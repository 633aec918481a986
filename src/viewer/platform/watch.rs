//! Noticing that files have been saved.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use notify::event::{EventKind, ModifyKind};
use notify::{Config, Event, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

use super::task::{Wake, lock};
use crate::input::is_stdin;

/// A save is many writes, and often of several files; they are taken as one when there has been a pause this long.
const QUIET: Duration = Duration::from_millis(150);

/// Reports when any of some files has been saved. Clones share the files.
#[derive(Clone)]
pub struct Watch {
    folders: Arc<Mutex<Folders>>,
    shared: Arc<Mutex<Shared>>,
}

/// The folders that are watched for those files. Changing them goes to the disk, so it is best done in a task.
///
/// Many programs save by replacing a file, so it is the file's folder that is watched. An export script may replace that
/// whole folder, which ends any watch on it, so the folder above is watched too.
pub struct Folders {
    watcher: Option<RecommendedWatcher>,
    /// The working folder's path at the start, which relative names are joined to.
    working_folder: PathBuf,
    files: BTreeSet<PathBuf>,
    watched: BTreeSet<PathBuf>,
    shared: Arc<Mutex<Shared>>,
}

/// What the system's events are checked against, and what they have told so far.
#[derive(Default)]
struct Shared {
    /// The files and their folders, as events will name them.
    targets: BTreeSet<PathBuf>,
    changed_at: Option<Instant>,
    /// Whether a watched folder may no longer be the one of that name.
    has_lost_folders: bool,
}

impl Shared {
    /// Returns whether the event is the first of a save.
    fn note(&mut self, event: &Event) -> bool {
        let comes_or_goes =
            matches!(event.kind, EventKind::Create(_) | EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_)));
        let is_above_a_target =
            |path: &PathBuf| self.targets.iter().any(|target| target != path && target.starts_with(path));
        let is_target = |path: &PathBuf| self.targets.contains(path) && (comes_or_goes || !path.is_dir());
        let moves_folder = event.need_rescan() || comes_or_goes && event.paths.iter().any(is_above_a_target);
        let is_ours = moves_folder || !event.kind.is_access() && event.paths.iter().any(is_target);
        self.has_lost_folders |= moves_folder;
        is_ours && self.changed_at.replace(Instant::now()).is_none()
    }
}

/// An absolute path with the links resolved in as much of it as exists.
fn resolved(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| in_resolved_folder(path))
}

fn in_resolved_folder(path: &Path) -> PathBuf {
    match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) => resolved(folder).join(name),
        _ => path.into(),
    }
}

/// The folder that must be watched to see a target come and go. The root is left out, as too much happens there.
fn nearest_folder_above(target: &Path) -> Option<PathBuf> {
    let nearest = target.ancestors().skip(1).find(|folder| folder.is_dir())?;
    (nearest.parent().is_some() || target.is_file()).then(|| nearest.into())
}

impl Watch {
    pub fn new(wake: Wake) -> Self {
        let shared: Arc<Mutex<Shared>> = Arc::default();
        let theirs = shared.clone();
        let on_event = move |event: notify::Result<Event>| {
            if event.is_ok_and(|event| lock(&theirs).note(&event)) {
                wake();
            }
        };
        let folders = Folders {
            watcher: RecommendedWatcher::new(on_event, Config::default().with_event_kinds(EventKindMask::CORE)).ok(),
            working_folder: std::env::current_dir().unwrap_or_default(),
            files: BTreeSet::new(),
            watched: BTreeSet::new(),
            shared: shared.clone(),
        };
        Self { folders: Arc::new(Mutex::new(folders)), shared }
    }

    pub fn folders(&self) -> MutexGuard<'_, Folders> {
        lock(&self.folders)
    }

    pub fn due_at(&self) -> Option<Instant> {
        lock(&self.shared).changed_at.map(|at| at + QUIET)
    }

    /// Returns true once for each save. The files must then be set or added again, since their folders may be new.
    pub fn take_change(&self, now: Instant) -> bool {
        lock(&self.shared).changed_at.take_if(|at| *at + QUIET <= now).is_some()
    }
}

impl Folders {
    /// Replaces the files that are watched; neither they nor their folders need exist. Returns false if the system has
    /// no watches left.
    pub fn set_files<'a>(&mut self, files: impl Iterator<Item = &'a PathBuf>) -> bool {
        self.files.clear();
        self.add_files(files)
    }

    pub fn add_files<'a>(&mut self, files: impl Iterator<Item = &'a PathBuf>) -> bool {
        self.files.extend(files.filter(|file| !is_stdin(file)).map(|file| self.working_folder.join(file)));
        if std::mem::take(&mut lock(&self.shared).has_lost_folders) {
            // The working folder may be among those replaced, and relative names would go on meaning the old one.
            let _ = std::env::set_current_dir(&self.working_folder);
            for folder in std::mem::take(&mut self.watched) {
                self.watcher.iter_mut().for_each(|watcher| _ = watcher.unwatch(&folder));
            }
        }
        self.renew()
    }

    fn renew(&mut self) -> bool {
        let mut files = BTreeSet::new();
        for file in &self.files {
            // A link whose target is gone no longer resolves, but still says where that will be.
            let linked = file.read_link().ok().map(|target| resolved(&file.with_file_name(target)));
            files.extend([in_resolved_folder(file), resolved(file)].into_iter().chain(linked));
        }
        let folders = self.files.iter().chain(&files).filter_map(|file| file.parent()).map(in_resolved_folder);
        let targets: BTreeSet<PathBuf> = folders.chain(files.iter().cloned()).collect();
        let wanted_now = || targets.iter().filter_map(|target| nearest_folder_above(target)).collect::<BTreeSet<_>>();
        lock(&self.shared).targets = targets.clone();
        let Some(watcher) = &mut self.watcher else { return targets.is_empty() };

        let wanted = wanted_now();
        self.watched.extract_if(.., |folder| !wanted.contains(folder)).for_each(|folder| _ = watcher.unwatch(&folder));
        for folder in &wanted {
            if !self.watched.contains(folder) && watcher.watch(folder, RecursiveMode::NonRecursive).is_ok() {
                self.watched.insert(folder.clone());
            }
        }
        if wanted_now() != wanted {
            // A folder came or went before its parent was watched.
            let mut shared = lock(&self.shared);
            (shared.changed_at, shared.has_lost_folders) = (Some(Instant::now()), true);
        }
        files
            .iter()
            .filter_map(|file| file.parent())
            .all(|folder| self.watched.contains(folder) || !wanted.contains(folder))
    }
}
