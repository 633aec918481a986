//! The parts that newer versions of PrusaSlicer write as JSON: the whole project from version 3, and the mixed
//! filaments from 2.9.6.

use serde::Deserialize;

use super::settings::Settings;

pub const PROJECT_PART: &str = "Metadata/PrusaSlicer3_project.json";
pub const MIXTURES_PART: &str = "Metadata/Prusa_Slicer_full_spectrum.json";

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct ProjectJson {
    pub objects: Vec<ObjectJson>,
    /// There is one for each printer that the project is set up for.
    pub config_containers: Vec<Container>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct ObjectJson {
    pub id: u32,
    pub volumes: Vec<VolumeJson>,
    object_settings: Overrides,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct VolumeJson {
    /// The object of the component that stands for it.
    pub id: u32,
    r#type: String,
    volume_settings: Overrides,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Overrides {
    extruder: Option<u8>,
}

/// The part of version 2.9.6 has this form too, with only the mixtures in it.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Container {
    pub configuration: Configuration,
    pub virtual_extruders: Vec<Mixture>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Configuration {
    pub project_settings: Colors,
    pub filament_settings: Colors,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Colors {
    pub extruder_colour: Vec<String>,
    pub filament_colour: Vec<String>,
}

/// A mix of filaments, printed in alternate layers. Its number comes after those of the real ones.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Mixture {
    pub id: u8,
    pub color: Option<String>,
}

impl ObjectJson {
    pub fn settings(&self) -> Settings {
        Settings { filament: self.object_settings.extruder.unwrap_or(0), ..Settings::default() }
    }
}

impl VolumeJson {
    pub fn settings(&self) -> Settings {
        let mut settings = Settings { filament: self.volume_settings.extruder.unwrap_or(0), ..Settings::default() };
        settings.set("volume_type", &self.r#type);
        settings
    }
}
