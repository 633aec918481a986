//! Choosing a file.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use egui::{Align2, Vec2};

use crate::import::folder::{MODEL_EXTENSIONS, files_in};
use crate::viewer::platform::Wake;
use crate::viewer::session::Documents;

/// The system's file dialog; or where there is none, a plain one of our own.
#[derive(Default)]
pub enum Chooser {
    #[default]
    Closed,
    /// The system's dialog is open. It answers `None` if it never appeared.
    System(Receiver<Option<Vec<PathBuf>>>),
    Plain(Listing),
}

pub struct Listing {
    typed: String,
    entries: Vec<PathBuf>,
}

impl Listing {
    fn of(folder: &std::path::Path) -> Self {
        let folder = folder.canonicalize().unwrap_or_else(|_| folder.into());
        let inside = folder
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
            .filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
        let mut folders: Vec<PathBuf> = inside.map(|entry| entry.path()).filter(|path| path.is_dir()).collect();
        folders.sort();
        let entries = [folder.join("..")].into_iter().chain(folders).chain(files_in(&folder).unwrap_or_default());
        Self { typed: folder.join("").to_string_lossy().into(), entries: entries.collect() }
    }

    fn show(&mut self, ui: &mut egui::Ui) -> Option<PathBuf> {
        let field = ui.add(egui::TextEdit::singleline(&mut self.typed).desired_width(f32::INFINITY));
        if !field.has_focus() && !field.lost_focus() {
            field.request_focus();
        }
        let mut chosen = (field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)))
            .then(|| PathBuf::from(&self.typed));
        egui::ScrollArea::vertical().max_height(320.0).auto_shrink(false).show_rows(
            ui,
            18.0,
            self.entries.len(),
            |ui, rows| {
                for path in &self.entries[rows] {
                    let name =
                        crate::error::printable(&path.file_name().map_or("..".into(), |name| name.to_string_lossy()));
                    if ui.selectable_label(false, if path.is_dir() { name + "/" } else { name }).clicked() {
                        chosen = Some(path.clone());
                    }
                }
            },
        );
        chosen
    }
}

impl Chooser {
    pub fn open(&mut self, documents: &Documents, wake: Wake) {
        if !matches!(self, Self::Closed) {
            return;
        }
        let folder = std::path::absolute(documents.folder()).unwrap_or_default();
        // Some dialogs match by case, and some only on the last extension, so any .gz is offered.
        let lower_case = MODEL_EXTENSIONS.into_iter().chain(["gz", "toml"]);
        let extensions: Vec<String> = lower_case.flat_map(|lower| [lower.into(), lower.to_uppercase()]).collect();
        let dialog = rfd::AsyncFileDialog::new().set_directory(folder);
        let dialog = dialog.add_filter("Models and scenes", &extensions).add_filter("All files", &["*"]);
        let (answer, (sender, receiver), start) = (dialog.pick_files(), channel(), Instant::now());
        std::thread::spawn(move || {
            let files: Vec<PathBuf> = pollster::block_on(answer).into_iter().flatten().map(PathBuf::from).collect();
            // A missing dialog looks like a cancelled one, except that nobody cancels this fast.
            let _ = sender.send((!files.is_empty() || start.elapsed() > Duration::from_millis(500)).then_some(files));
            wake();
        });
        *self = Self::System(receiver);
    }

    pub fn show(&mut self, context: &egui::Context, documents: &mut Documents) {
        if let Self::System(receiver) = self
            && let Ok(answer) = receiver.try_recv()
        {
            *self = if answer.is_some() { Self::Closed } else { Self::Plain(Listing::of(documents.folder())) };
            answer.into_iter().filter(|files| !files.is_empty()).for_each(|files| documents.open(files));
        }
        let Self::Plain(listing) = self else { return };
        let mut is_open = !context.input(|input| input.key_pressed(egui::Key::Escape));
        let window =
            egui::Window::new("Open").open(&mut is_open).collapsible(false).resizable(false).default_width(460.0);
        match window
            .anchor(Align2::CENTER_CENTER, Vec2::ZERO)
            .show(context, |ui| listing.show(ui))
            .and_then(|shown| shown.inner?)
        {
            Some(folder) if folder.is_dir() => *listing = Listing::of(&folder),
            Some(file) => {
                documents.open(vec![file]);
                *self = Self::Closed;
            }
            None if !is_open => *self = Self::Closed,
            None => {}
        }
    }
}
