//! What `render` is asked for, and where one scene's files go.

use std::path::{Path, PathBuf};

use super::files::{LayerFlags, beside, is_written};
use super::transforms;
use crate::cli::flags::{ModelArgs, values};
use crate::cli::overwrite::{OverwriteGuard, check_overwrite};
use crate::cli::terminal::{Outcome, is_stdout, report, warn};
use crate::error::Result;
use crate::limits::FRAMES;
use crate::picture::{Golden, Picture, TOLERANCE, Verdict};
use crate::scene::Scene;
use crate::view::Views;

const EXAMPLES: &str = "\
Examples:
  pinhole render teapot.obj -o teapot.png --view top --background transparent
  pinhole render models/ -o thumbnails --size 256x256
  pinhole render teapot.obj -o spin.png --turntable 60
  pinhole render teapot.obj -o dataset --views 24 --size 512 --layers depth,normal
  pinhole render teapot.obj --reference golden.png --update";

/// Write a PNG without a display, or test a picture against a golden
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The PNG, or - for stdout. With several files it is a folder, made if missing, that gets <stem>.png
    #[arg(short, long, value_name = "OUT", required_unless_present = "reference")]
    pub output: Option<PathBuf>,
    /// Draw several files in one picture, instead of one each
    #[arg(long)]
    pub together: bool,
    /// N frames of one orbit: an animated PNG, or numbered PNGs if OUT is a folder
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(FRAMES)))]
    pub turntable: Option<u32>,
    /// N frames of time running from 0 to 1, written as --turntable's are. Without --play, a glTF's first animation runs
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(FRAMES)), conflicts_with = "time")]
    pub animation: Option<u32>,
    /// Frames a second in an animated PNG
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = clap::value_parser!(u16).range(1..))]
    pub fps: u16,
    /// N cameras spread evenly round the model, or named views, all at one distance. A file gets one sheet; a folder gets numbered PNGs and transforms.json
    #[arg(long, value_name = "N|NAME,…", value_parser = values::views, conflicts_with_all = ["turntable", "animation", "eye", "vpn", "vup", "view", "extrinsics", "camera"])]
    pub views: Option<Views>,
    /// Put the views on one sheet for each model, even if OUT is a folder
    #[arg(long, requires = "views")]
    sheet: bool,
    #[command(flatten)]
    pub layers: LayerFlags,
    /// Leave out the pictures whose files are all there already, to go on after a crash or Ctrl-C
    #[arg(long, conflicts_with = "reference")]
    pub skip_existing: bool,
    /// Exit 1 unless the picture matches this PNG; with several files, a folder of them. The back end defaults to cpu
    #[arg(long, value_name = "GOLDEN", conflicts_with_all = ["turntable", "animation"])]
    pub reference: Option<PathBuf>,
    /// Write the golden instead of judging by it
    #[arg(long, requires = "reference")]
    update: bool,
    /// How many levels a channel may be off before its pixel differs
    #[arg(long, value_name = "LEVELS", default_value_t = TOLERANCE, requires = "reference")]
    tolerance: u8,
    /// How many pixels may differ
    #[arg(long, value_name = "PIXELS", default_value_t = 0, requires = "reference")]
    max_differing: usize,
    #[command(flatten)]
    pub model: ModelArgs,
}

/// Where one scene's picture goes.
pub struct Job {
    pub output: Option<PathBuf>,
    pub reference: Option<PathBuf>,
}

/// How a job went, and what there is to say of it.
pub struct Finished {
    pub outcome: Outcome,
    pub warning: Option<String>,
    pub verdict: Option<String>,
}

/// Whether the path is a folder, or ends in a separator.
pub fn is_folder(path: &Path) -> bool {
    path.is_dir() || path.as_os_str().to_string_lossy().ends_with(std::path::is_separator)
}

impl Finished {
    pub fn tell(self, job: &Job) -> Result<Outcome> {
        self.warning.iter().for_each(warn);
        self.verdict.iter().try_for_each(|verdict| report(verdict, job.output.as_deref()))?;
        Ok(self.outcome)
    }
}

impl Args {
    pub fn frames(&self) -> Option<u32> {
        self.turntable.or(self.animation)
    }

    /// How many frames or views each scene has, if it has several.
    pub fn pictures(&self) -> Option<u32> {
        self.frames().or(self.views.as_ref().map(Views::count))
    }

    /// Whether a folder gets numbered views. A golden is one picture, so it needs a sheet.
    pub fn numbers_views(&self) -> bool {
        self.views.is_some() && !self.sheet && self.reference.is_none()
    }

    /// Whether a folder gets numbered pictures, and not one that is named after the model.
    pub fn numbers_pictures(&self) -> bool {
        self.frames().is_some() || self.numbers_views()
    }

    /// Whether the output is a folder of numbered pictures.
    pub fn fills_folder(&self, output: &Path) -> bool {
        self.numbers_pictures() && !is_stdout(output) && (output.extension().is_none() || is_folder(output))
    }

    /// Every file that is written for this output.
    fn files_of(&self, output: &Path) -> Vec<PathBuf> {
        if self.fills_folder(output) {
            let pictures = (0..self.pictures().unwrap_or(0)).map(|index| output.join(numbered(index)));
            let transforms = self.views.as_ref().map(|_| output.join(transforms::FILE_NAME));
            return pictures.flat_map(|picture| self.layers.files_with(&picture)).chain(transforms).collect();
        }
        let Some(count) = self.frames() else { return self.layers.files_with(output) };
        let of_frames = (0..count).flat_map(|index| self.layers.files_beside(&beside(output, &numbered(index))));
        of_frames.chain([output.into()]).collect()
    }

    /// Whether an earlier run has finished the job, and it is to be skipped.
    pub fn skips(&self, job: &Job) -> bool {
        let is_finished = |output: &PathBuf| self.files_of(output).iter().all(|file| is_written(file));
        self.skip_existing && job.output.as_ref().is_some_and(is_finished)
    }

    /// Refuses to write over a texture. This is for a job whose files were named after the model, and not by the user.
    pub fn check_names(&self, guard: &OverwriteGuard, job: &Job) -> Result<()> {
        let golden = job.reference.as_ref().filter(|_| self.update);
        job.output.iter().chain(golden).try_for_each(|picture: &PathBuf| guard.check(picture))?;
        let files = job.output.iter().flat_map(|output| self.files_of(output));
        files.into_iter().try_for_each(|file| guard.check_is_not_named(&file))
    }

    /// Judges the picture by a golden, or makes it the golden.
    pub fn judge(&self, picture: &Picture, golden: &Path, scene: &Scene) -> Result<Verdict> {
        check_overwrite(golden, if self.update { scene.sources() } else { &[] })?;
        Golden::new(golden)
            .tolerance(self.tolerance)
            .max_differing(self.max_differing)
            .update(self.update)
            .check(picture)
    }
}

/// The name of a frame or view in a folder.
pub fn numbered(index: u32) -> String {
    format!("{index:04}.png")
}
