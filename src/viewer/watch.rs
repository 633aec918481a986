//! Noticing that files have been saved.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use notify::Watcher;

use super::options::Wake;

/// A save is many writes, and often of several files; they are taken as one when there has been a pause this long.
const QUIET: Duration = Duration::from_millis(150);

/// It watches folders, since many programs save by replacing a file.
pub struct Watch {
    watcher: Option<notify::RecommendedWatcher>,
    folders: BTreeSet<PathBuf>,
    shared: Arc<Mutex<Shared>>,
}

#[derive(Default)]
struct Shared {
    files: BTreeSet<PathBuf>,
    changed_at: Option<Instant>,
}

impl Watch {
    pub fn new(wake: Wake) -> Self {
        let shared: Arc<Mutex<Shared>> = Arc::default();
        let theirs = shared.clone();
        let on_event = move |event: notify::Result<notify::Event>| {
            let mut shared = theirs.lock().unwrap_or_else(PoisonError::into_inner);
            let is_ours = |event: notify::Event| {
                !event.kind.is_access() && event.paths.iter().any(|path| shared.files.contains(path))
            };
            if event.is_ok_and(is_ours) && shared.changed_at.replace(Instant::now()).is_none() {
                wake();
            }
        };
        Self { watcher: notify::recommended_watcher(on_event).ok(), folders: BTreeSet::new(), shared }
    }

    /// Replaces the files that are watched; they need not exist. Returns false if the system has no watches left.
    pub fn set_files<'a>(&mut self, files: impl Iterator<Item = &'a PathBuf>) -> bool {
        let in_real_folder =
            |file: &Path| Some(Path::new(".").join(file.parent()?).canonicalize().ok()?.join(file.file_name()?));
        let files: BTreeSet<PathBuf> =
            files.flat_map(|file| [in_real_folder(file), file.canonicalize().ok()]).flatten().collect();
        let folders: BTreeSet<PathBuf> = files.iter().filter_map(|file| file.parent()).map(PathBuf::from).collect();
        self.shared.lock().unwrap_or_else(PoisonError::into_inner).files = files;
        let Some(watcher) = &mut self.watcher else { return folders.is_empty() };
        self.folders.difference(&folders).for_each(|folder| _ = watcher.unwatch(folder));
        let refused = folders
            .difference(&self.folders)
            .filter(|folder| watcher.watch(folder, notify::RecursiveMode::NonRecursive).is_err());
        let is_complete = refused.count() == 0;
        self.folders = folders;
        is_complete
    }

    pub fn due_at(&self) -> Option<Instant> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner).changed_at.map(|at| at + QUIET)
    }

    /// True once for each save.
    pub fn take_change(&self, now: Instant) -> bool {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner).changed_at.take_if(|at| *at + QUIET <= now).is_some()
    }
}
