//! The files that go with one picture: itself, its layers and its camera.

use std::path::{Path, PathBuf};

use crate::cli::overwrite::{check_is_no_source, check_overwrite, write_png};
use crate::error::Result;
use crate::output::write_whole;
use crate::render::{Layer, LayerFormat, Layers};

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct LayerFlags {
    /// Beside each NAME.png, write NAME.depth.npy and so on, and NAME.camera.json
    #[arg(long, value_name = "LAYER,…", value_delimiter = ',', requires = "output", conflicts_with_all = ["side_by_side", "observer", "observer_from"])]
    pub layers: Vec<Layer>,
    /// The kind of file for layers
    #[arg(long, default_value = "npy", requires = "layers")]
    pub layer_format: LayerFormat,
}

/// `NAME.png` with another ending in place of `png`. Any other name is kept whole.
pub fn beside(picture: &Path, ending: &str) -> PathBuf {
    let is_png = picture.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png"));
    if is_png { picture.with_extension(ending) } else { picture.with_added_extension(ending) }
}

/// Files are written whole or not at all, but one that was new when the power failed may be left empty.
pub fn is_written(file: &Path) -> bool {
    file.metadata().is_ok_and(|found| found.is_file() && found.len() > 0)
}

impl LayerFlags {
    /// The layers' files, and then the camera's. There are none without layers.
    pub fn files_beside(&self, picture: &Path) -> Vec<PathBuf> {
        let endings = self.layers.iter().map(|layer| format!("{}.{}", layer.name(), self.layer_format.extension()));
        let camera = (!self.layers.is_empty()).then(|| "camera.json".to_owned());
        endings.chain(camera).map(|ending| beside(picture, &ending)).collect()
    }

    /// The picture, and the files beside it.
    pub fn files_with(&self, picture: &Path) -> Vec<PathBuf> {
        [self.files_beside(picture), vec![picture.into()]].concat()
    }

    /// Writes the files beside a picture. None of them replaces one of `sources`.
    pub fn write_beside(&self, picture: &Path, layers: &Layers, camera_json: &str, sources: &[PathBuf]) -> Result<()> {
        let files = self.files_beside(picture);
        let Some((camera_file, layer_files)) = files.split_last() else { return Ok(()) };
        check_overwrite(picture, sources)?;
        files.iter().try_for_each(|file| check_is_no_source(file, sources))?;
        for (file, &layer) in layer_files.iter().zip(&self.layers) {
            write_whole(file, &layers.encode(layer, self.layer_format)?)?;
        }
        write_whole(camera_file, camera_json.as_bytes())
    }

    /// The picture is written last, so that whoever finds it finds its layers too.
    pub fn write_with(&self, picture: &Path, png: &[u8], layers: &Layers, sources: &[PathBuf]) -> Result<()> {
        self.write_beside(picture, layers, &layers.camera_json(self.layer_format), sources)?;
        write_png(picture, png, sources)
    }
}
