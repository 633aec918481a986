//! Which pictures a file names, found without building its meshes.

use std::path::{Path, PathBuf};

use super::container;
use super::data::uri::is_embedded;
use super::schema::material::Image;
use crate::import::locate::{Found, Locator, folder_of};
use crate::import::source::Source;
use crate::import::warnings::Warnings;

/// Those that are there, whether or not they would be drawn. A file that cannot be read names none.
pub fn pictures_named_by(file: &Path) -> Vec<PathBuf> {
    let bytes = Source::open(file, &Default::default()).and_then(Source::into_bytes).unwrap_or_default();
    let Ok((document, _)) = container::open(&bytes.into(), file, &mut Warnings::default()) else { return Vec::new() };
    let uris = document.images.iter().filter_map(|image: &Image| image.uri.as_deref());
    let mut locator = Locator::default();
    let find = |uri: &str| locator.find(uri.as_bytes(), &[folder_of(file)]);
    uris.filter(|uri: &&str| !is_embedded(uri)).filter_map(find).map(|found: Found| found.path).collect()
}
