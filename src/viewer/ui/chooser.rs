//! Choosing a file.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::{Align2, Vec2};

use crate::error::printable;
use crate::import::folder::{MODEL_EXTENSIONS, files_in};
use crate::import::{ENVIRONMENT_EXTENSIONS, is_named_as_environment};
use crate::viewer::platform::{Task, Wake, take_finished};
use crate::viewer::session::Documents;

/// The system's file dialog; or where there is none, a plain one of our own.
#[derive(Default)]
pub struct Chooser {
    /// The system's dialog, or a look at a path that was chosen in ours.
    asking: Option<Task<Answer>>,
    /// Our own dialog, while it is open.
    listing: Option<Listing>,
}

enum Answer {
    /// There are none if the dialog was cancelled.
    Files(Vec<PathBuf>),
    Folder(Listing),
}

struct Listing {
    typed: String,
    /// Each path, and the name that it is listed by.
    entries: Vec<(PathBuf, String)>,
}

impl Listing {
    fn of(folder: &Path) -> Self {
        let folder = folder.canonicalize().unwrap_or_else(|_| folder.into());
        let is_visible = |entry: &std::fs::DirEntry| !entry.file_name().to_string_lossy().starts_with('.');
        let inside = folder.read_dir().into_iter().flatten().flatten().filter(is_visible);
        let mut inside: Vec<PathBuf> = inside.map(|entry| entry.path()).collect();
        inside.sort();
        let (folders, mut environments): (Vec<PathBuf>, _) = inside.into_iter().partition(|path| path.is_dir());
        environments.retain(|path| is_named_as_environment(path));
        let entry = |path: PathBuf, ending: &str| {
            let name = printable(&path.file_name().map_or("..".into(), |name| name.to_string_lossy())) + ending;
            (path, name)
        };
        let folders = [folder.join("..")].into_iter().chain(folders).map(|path| entry(path, "/"));
        let files = files_in(&folder).unwrap_or_default().into_iter().chain(environments).map(|path| entry(path, ""));
        Self { typed: folder.join("").to_string_lossy().into(), entries: folders.chain(files).collect() }
    }

    fn show(&mut self, ui: &mut egui::Ui) -> Option<PathBuf> {
        let field = ui.add(egui::TextEdit::singleline(&mut self.typed).desired_width(f32::INFINITY));
        if !field.has_focus() && !field.lost_focus() {
            field.request_focus();
        }
        let mut chosen = (field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)))
            .then(|| PathBuf::from(&self.typed));
        let list = egui::ScrollArea::vertical().max_height(320.0).auto_shrink(false);
        list.show_rows(ui, 18.0, self.entries.len(), |ui, rows| {
            for (path, name) in &self.entries[rows] {
                if ui.selectable_label(false, name).clicked() {
                    chosen = Some(path.clone());
                }
            }
        });
        chosen
    }
}

impl Chooser {
    pub fn open(&mut self, documents: &Documents, wake: &Wake) {
        if self.asking.is_some() || self.listing.is_some() {
            return;
        }
        let folder = std::path::absolute(documents.folder()).unwrap_or_default();
        // Some dialogs match by case, and some only on the last extension, so any .gz is offered.
        let lower_case = MODEL_EXTENSIONS.into_iter().chain(["gz", "toml"]).chain(ENVIRONMENT_EXTENSIONS);
        let extensions: Vec<String> = lower_case.flat_map(|lower| [lower.into(), lower.to_uppercase()]).collect();
        let dialog = rfd::AsyncFileDialog::new().set_directory(&folder);
        let dialog = dialog.add_filter("Models, scenes and environments", &extensions).add_filter("All files", &["*"]);
        let (answer, start) = (dialog.pick_files(), Instant::now());
        self.asking = Some(Task::start(wake, move || {
            let files: Vec<PathBuf> = pollster::block_on(answer).into_iter().flatten().map(PathBuf::from).collect();
            // A missing dialog looks like a cancelled one, except that nobody cancels this fast.
            let is_missing = files.is_empty() && start.elapsed() < Duration::from_millis(500);
            Ok(if is_missing { Answer::Folder(Listing::of(&folder)) } else { Answer::Files(files) })
        }));
    }

    pub fn show(&mut self, context: &egui::Context, documents: &mut Documents, wake: &Wake) {
        match take_finished(&mut self.asking) {
            Some(Ok(Answer::Folder(listing))) => self.listing = Some(listing),
            Some(Ok(Answer::Files(files))) if !files.is_empty() => {
                self.listing = None;
                documents.open(files);
            }
            _ => {}
        }
        let Some(listing) = &mut self.listing else { return };
        let mut is_open = !context.input(|input| input.key_pressed(egui::Key::Escape));
        let window =
            egui::Window::new("Open").open(&mut is_open).collapsible(false).resizable(false).default_width(460.0);
        let shown = window.anchor(Align2::CENTER_CENTER, Vec2::ZERO).show(context, |ui| listing.show(ui));
        if let Some(path) = shown.and_then(|shown| shown.inner?) {
            let look =
                move || Ok(if path.is_dir() { Answer::Folder(Listing::of(&path)) } else { Answer::Files(vec![path]) });
            self.asking = Some(Task::start(wake, look));
        } else if !is_open {
            *self = Self::default();
        }
    }
}
