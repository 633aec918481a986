//! What PrusaSlicer, Bambu Studio, OrcaSlicer and Cura add to a 3MF. To the format itself a modifier is an ordinary
//! mesh, and a project has no colours.

mod filaments;
mod parts;
mod project;
mod prusa_json;
mod settings;

pub use filaments::Filament;
pub use project::{Plate, Project, Volume};
pub use settings::{Role, Settings};
