//! The public handle of an environment.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::panorama::Panorama;
use super::radiance_map::RadianceMap;
use super::studio;

/// Light from all round. It is filtered when it is made, so keep it between pictures; clones share it.
#[derive(Clone)]
pub struct Environment {
    file: Option<PathBuf>,
    pub(crate) map: Arc<RadianceMap>,
}

impl Environment {
    /// The built-in one: a grey room with a large key light, and smaller ones to fill the shadows and draw the outline.
    pub fn studio() -> Self {
        static FILTERED: OnceLock<Arc<RadianceMap>> = OnceLock::new();
        // A thread that waits for rayon takes other jobs meanwhile, so it must not hold the lock while it filters.
        let map =
            FILTERED.get().cloned().unwrap_or_else(|| Arc::new(RadianceMap::new(studio::SIDE, studio::radiance())));
        Self { file: None, map: FILTERED.get_or_init(|| map).clone() }
    }

    pub(crate) fn from_panorama(file: &Path, panorama: Panorama) -> Self {
        let panorama = panorama.reduced();
        let map = RadianceMap::new(panorama.side_needed(), |direction| panorama.radiance(direction));
        Self { file: Some(file.into()), map: Arc::new(map) }
    }

    /// The file that it was read from, or `None` for the studio.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }
}

/// Two are equal if one is a clone of the other, or both are the studio. A file may change between two readings.
impl PartialEq for Environment {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.map, &other.map)
    }
}

impl std::fmt::Debug for Environment {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Environment({:?})", self.file().unwrap_or(Path::new("studio")))
    }
}
