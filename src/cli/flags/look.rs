//! The flags that make a [`Look`]: `--look` gives all its parts, and each other flag replaces one.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use clap::{Args, ValueEnum};

use super::values;
use crate::error::Result;
use crate::scene::Environment;
use crate::view::{Look, ToneMapping};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum NamedLook {
    /// The lights alone
    Plain,
    /// The built-in environment, neutral tone mapping, shadows, occlusion and the floor
    Studio,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Look")]
pub struct LookFlags {
    /// A whole look, whose parts the flags below override [default: plain, but studio for metallic-roughness models in the viewer]
    #[arg(long)]
    look: Option<NamedLook>,
    /// Light from all round: built in, or an equirectangular .hdr or .exr. It replaces the default lights and the ambient term
    #[arg(long, value_name = "studio|none|FILE", value_hint = clap::ValueHint::FilePath)]
    environment: Option<PathBuf>,
    /// Turn the environment anticlockwise round the up axis
    #[arg(long, value_name = "DEG", allow_hyphen_values = true, value_parser = values::number)]
    environment_turn: Option<f64>,
    /// Double the light so many times, before tone mapping
    #[arg(long, value_name = "STOPS", allow_hyphen_values = true, value_parser = values::number)]
    exposure: Option<f64>,
    /// How light that is brighter than white is shown [default: none]
    #[arg(long)]
    tone_mapping: Option<ToneMapping>,
    /// Lights cast shadows
    #[arg(long, overrides_with = "no_shadows")]
    shadows: bool,
    /// Leave out the look's shadows
    #[arg(long)]
    no_shadows: bool,
    /// Dim ambient and environment light where other surfaces are near
    #[arg(long, overrides_with = "no_occlusion")]
    occlusion: bool,
    /// Leave out the look's occlusion
    #[arg(long)]
    no_occlusion: bool,
    /// An unseen floor under the model, which shows only its soft shadow
    #[arg(long, overrides_with = "no_floor")]
    floor: bool,
    /// Leave out the look's floor
    #[arg(long)]
    no_floor: bool,
    /// Use a glTF file's own directional, point and spot lights
    #[arg(long)]
    file_lights: bool,
}

impl LookFlags {
    /// The file that `--environment` names, if it names one.
    pub fn environment_file(&self) -> Option<&Path> {
        self.environment.as_deref().filter(|name: &&Path| name.as_os_str() != "studio" && name.as_os_str() != "none")
    }

    /// The same flags over the studio look, unless they name a look themselves.
    #[cfg(feature = "viewer")]
    pub fn over_studio(&self) -> Option<Self> {
        self.look.is_none().then(|| Self { look: Some(NamedLook::Studio), ..self.clone() })
    }

    pub fn look(&self) -> Result<Look> {
        let is_studio = self.look == Some(NamedLook::Studio);
        let wants_studio_light = self.environment.as_ref().map_or(is_studio, |name| name.as_os_str() == "studio");
        let environment = match self.environment_file() {
            Some(file) => Some(open_or_reuse(file)?),
            None => wants_studio_light.then(Environment::studio),
        };
        let named = if is_studio { Look::studio_under(environment) } else { Look { environment, ..Look::default() } };
        Ok(Look {
            environment_turn: self.environment_turn.unwrap_or(named.environment_turn),
            exposure: self.exposure.unwrap_or(named.exposure),
            tone_mapping: self.tone_mapping.unwrap_or(named.tone_mapping),
            shadows: self.shadows || (named.shadows && !self.no_shadows),
            occlusion: self.occlusion || (named.occlusion && !self.no_occlusion),
            floor: self.floor || (named.floor && !self.no_floor),
            file_lights: self.file_lights,
            ..named
        })
    }
}

/// The viewer and Python read the flags again and again, and filtering is slow. So the last environment is kept, for
/// as long as its file is unchanged.
fn open_or_reuse(file: &Path) -> Result<Environment> {
    /// A file's real path, its length, and when it was written.
    type Version = (PathBuf, u64, SystemTime);
    static LAST: Mutex<Option<(Version, Environment)>> = Mutex::new(None);
    let last = || LAST.lock().unwrap_or_else(PoisonError::into_inner);
    let version = file.metadata().and_then(|facts| Ok((file.canonicalize()?, facts.len(), facts.modified()?))).ok();
    if let Some((_, environment)) = last().as_ref().filter(|(known, _)| Some(known) == version.as_ref()) {
        return Ok(environment.clone());
    }
    let environment = Environment::open(file)?;
    *last() = version.map(|version: Version| (version, environment.clone()));
    Ok(environment)
}
