//! `render` for one scene. Several files or a folder are handed to `batch`.

use std::path::PathBuf;

use indicatif::ProgressBar;

use super::batch;
use super::draw::draw;
use super::job::{Args, Job, is_folder};
use crate::cli::overwrite::{OverwriteGuard, is_same_file};
use crate::cli::terminal::{Outcome, is_stdout, progress_bar, warn};
use crate::error::{Result, require};
use crate::import::folder::stem_of;
use crate::output::make_folder;
use crate::render::Backend;
use crate::view::Samples;

pub fn run(args: &Args) -> Result<Outcome> {
    let (files, mut view) = (&args.model.files, args.model.view(Samples::Four)?);
    let is_one_length = args.turntable.zip(args.animation).is_none_or(|(orbit, time)| orbit == time);
    require!(is_one_length, "--turntable and --animation together need the same number of frames");
    let is_one_place =
        |(output, reference): (&PathBuf, &PathBuf)| output == reference || is_same_file(output, reference);
    require!(
        !args.output.as_ref().zip(args.reference.as_ref()).is_some_and(is_one_place),
        "-o would replace the golden; use --update for that"
    );
    let needs_files = args.skip_existing || !args.layers.layers.is_empty();
    require!(
        !(needs_files && args.output.as_deref().is_some_and(is_stdout)),
        "--layers and --skip-existing need files, so OUT cannot be stdout"
    );
    let start = || args.model.renderer(if args.reference.is_some() { Backend::Cpu } else { Backend::Auto });

    if !args.together && (files.len() > 1 || files.iter().any(|file| file.is_dir())) {
        return batch::run(args, &view, &start()?);
    }
    let as_file = |path: &PathBuf| {
        if !args.numbers_pictures() && is_folder(path) { path.join(stem_of(files) + ".png") } else { path.clone() }
    };
    let job = Job { output: args.output.as_ref().map(as_file), reference: args.reference.as_ref().map(as_file) };
    let folders = || args.output.iter().chain(&args.reference).filter(|path: &&PathBuf| is_folder(path));
    if folders().next().is_some() {
        args.check_names(&OverwriteGuard::near(files, folders()), &job)?;
    }
    if args.skips(&job) {
        return Ok(Outcome::Done);
    }
    let (scene, mut renderer) = args.model.load_for(files, &mut view, start)?;
    args.output.iter().filter(|path| is_folder(path)).try_for_each(|folder| make_folder(folder))?;
    let bar =
        args.pictures().map_or_else(ProgressBar::hidden, |count| progress_bar(count.into(), "drawing", "{pos}/{len}"));
    let finished = draw(args, &job, &scene, &view, &mut renderer, &bar);
    drop(bar);
    renderer.fallback_warning().iter().for_each(warn);
    finished?.tell(&job)
}
