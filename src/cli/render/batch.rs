//! `render` for many files: a worker on each core, sharing one device.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use indicatif::ProgressBar;

use super::draw::draw;
use super::job::{Args, Job};
use crate::cli::overwrite::OverwriteGuard;
use crate::cli::terminal::{Outcome, is_stdout, note, progress_bar, warn};
use crate::cli::warnings::warnings;
use crate::error::{Error, Result, place, require};
use crate::import::folder::{NO_MODELS, files_in, stem_of};
use crate::output::make_folder;
use crate::render::Renderer;
use crate::view::View;

pub fn run(args: &Args, view: &View, renderer: &Renderer) -> Result<Outcome> {
    require!(
        !args.output.as_deref().is_some_and(is_stdout),
        "several pictures cannot go to stdout; name a folder, or use --together"
    );
    let (files, unreadable) = gather_all(&args.model.files);
    let is_named_as_picture = |folder: &PathBuf| folder.extension().is_some_and(|ending| ending == "png");
    if args.output.as_ref().is_some_and(|folder| is_named_as_picture(folder) && !folder.exists()) {
        warn("OUT is made a folder, with a picture for each file; --together draws them in one");
    }
    unreadable.iter().for_each(|error| note(format!("error: {error}")));
    args.output.iter().try_for_each(|folder| make_folder(folder))?;

    let (names, next) = (picture_names(&files), AtomicUsize::new(0));
    check_layers_keep_apart(args, &names)?;
    let is_numbered = |(file, name): (&[PathBuf], &String)| *name != format!("{}.png", stem_of(file));
    if args.skip_existing && files.chunks(1).zip(&names).any(is_numbered) {
        warn(
            "some models have the same name, so their pictures are numbered in the order of their paths; \
              if one was added or removed since the last run, run without --skip-existing",
        );
    }
    let guard = OverwriteGuard::near(&files, args.output.iter().chain(&args.reference));
    let bar = progress_bar(files.len() as u64, "drawing", "{pos}/{len}");
    let work = |mut renderer: Renderer| {
        let mut outcomes = Vec::new();
        while let Some((file, name)) = files.iter().zip(&names).nth(next.fetch_add(1, Relaxed)) {
            let inside = |folder: &Option<PathBuf>| folder.as_ref().map(|folder| folder.join(name));
            let output =
                inside(&args.output).map(|picture| if args.numbers_views() { as_folder(&picture) } else { picture });
            let job = Job { output, reference: inside(&args.reference) };
            let drawn = args
                .check_names(&guard, &job)
                .and_then(|()| open_and_draw(args, file, &job, view, &mut renderer, &bar));
            outcomes.push(drawn.unwrap_or_else(|error| bar.suspend(|| report_failure(file, &error))));
            bar.inc(1);
        }
        outcomes
    };
    let outcomes: Vec<Outcome> = std::thread::scope(|scope| {
        let workers: Vec<_> = (0..rayon::current_num_threads().min(files.len()))
            .map(|_| scope.spawn(|| work(renderer.clone())))
            .collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap_or_else(|_| vec![Outcome::Failed])).collect()
    });
    drop(bar);
    renderer.fallback_warning().iter().for_each(warn);
    let count = |wanted: Outcome| outcomes.iter().filter(|&&outcome| outcome == wanted).count();
    if count(Outcome::Done) < files.len() {
        note(format!(
            "of {} files, {} failed and {} differ",
            files.len(),
            count(Outcome::Failed),
            count(Outcome::Differ)
        ));
    }
    Ok(outcomes.into_iter().chain(unreadable.iter().map(|_| Outcome::Failed)).max().unwrap_or(Outcome::Done))
}

fn open_and_draw(
    args: &Args,
    file: &Path,
    job: &Job,
    view: &View,
    renderer: &mut Renderer,
    bar: &ProgressBar,
) -> Result<Outcome> {
    if args.skips(job) {
        return Ok(Outcome::Done);
    }
    let scene = args.model.with_environment_as_source(args.model.loader().open(&[file])?);
    let mut view = view.clone();
    view.viewpoint.up = args.model.flags.up_for(&scene);
    let about_shaders =
        renderer.shader_warning_for(&scene, &view).map(|text: String| format!("{}: {text}", place(file, None)));
    warnings(&scene, &view).into_iter().chain(about_shaders).for_each(|text: String| bar.suspend(|| warn(text)));
    let mut finished = draw(args, job, &scene, &view, renderer, &ProgressBar::hidden())?;
    for text in [&mut finished.warning, &mut finished.verdict].into_iter().flatten() {
        *text = format!("{}: {text}", place(file, None));
    }
    bar.suspend(|| finished.tell(job))
}

/// The folder `NAME/`, in place of the picture `NAME.png`.
fn as_folder(picture: &Path) -> PathBuf {
    // A folder that is named only with dots would be another folder.
    let is_dots = picture.file_stem().is_some_and(|stem| stem.as_encoded_bytes().iter().all(|&byte| byte == b'.'));
    if is_dots { picture.join("") } else { picture.with_extension("").join("") }
}

/// Refuses models such as `a.obj` and `a.depth.obj`, where a layer of the one would be the picture of the other.
fn check_layers_keep_apart(args: &Args, names: &[String]) -> Result<()> {
    let taken: HashSet<String> = names.iter().map(|name| name.to_lowercase()).collect();
    for name in names.iter().filter(|_| !args.numbers_pictures()) {
        for layer in args.layers.files_beside(Path::new(name)) {
            require!(
                !taken.contains(&layer.to_string_lossy().to_lowercase()),
                "{} would be both a layer and another model's picture; use another --layer-format",
                place(&layer, None)
            );
        }
    }
    Ok(())
}

fn report_failure(file: &Path, error: &Error) -> Outcome {
    let about = if matches!(error, Error::Input { .. }) { String::new() } else { format!("{}: ", place(file, None)) };
    note(format!("error: {about}{error}"));
    Outcome::Failed
}

/// The models that the arguments name, and the folders that could not be read or have none.
fn gather_all(paths: &[PathBuf]) -> (Vec<PathBuf>, Vec<Error>) {
    let (mut files, mut unreadable) = (Vec::new(), Vec::new());
    for path in paths {
        let before = files.len() + unreadable.len();
        gather(path, &mut files, &mut unreadable);
        if files.len() + unreadable.len() == before {
            unreadable.push(Error::in_file(path, NO_MODELS));
        }
    }
    // Sorting keeps the name of each file's picture from depending on the order of the arguments.
    files.sort();
    (files, unreadable)
}

/// A file, or the models in a folder and its subfolders. Hidden folders and links to folders are not entered.
fn gather(path: &Path, files: &mut Vec<PathBuf>, unreadable: &mut Vec<Error>) {
    if !path.is_dir() {
        return files.push(path.into());
    }
    match files_in(path) {
        Ok(found) => files.extend(found),
        Err(error) => unreadable.push(error),
    }
    let is_entered = |entry: &std::fs::DirEntry| {
        entry.file_type().is_ok_and(|kind| kind.is_dir()) && !entry.file_name().to_string_lossy().starts_with('.')
    };
    let mut folders: Vec<PathBuf> =
        path.read_dir().into_iter().flatten().flatten().filter(is_entered).map(|entry| entry.path()).collect();
    folders.sort();
    folders.iter().for_each(|folder| gather(folder, files, unreadable));
}

/// `<stem>.png` for the first file with each stem, and `<stem>-2.png`… for the rest, passing over other files' stems.
/// Case is ignored, as some file systems ignore it.
fn picture_names(files: &[PathBuf]) -> Vec<String> {
    let stems: Vec<String> = files.chunks(1).map(stem_of).collect();
    let reserved: HashSet<String> = stems.iter().map(|stem| stem.to_lowercase()).collect();
    let mut latest: HashMap<String, usize> = HashMap::new();
    let name = |stem: &String| {
        let number = latest.entry(stem.to_lowercase()).or_default();
        *number += 1;
        while *number > 1 && reserved.contains(&format!("{stem}-{number}").to_lowercase()) {
            *number += 1;
        }
        if *number == 1 { format!("{stem}.png") } else { format!("{stem}-{number}.png") }
    };
    stems.iter().map(name).collect()
}
