//! What the unit tests share.

use std::path::Path;

use glam::DVec3;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{Result, Scene, View};

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

pub fn vector(reach: f64) -> impl Strategy<Value = DVec3> {
    [-reach..reach, -reach..reach, -reach..reach].prop_map(DVec3::from)
}

pub fn direction() -> impl Strategy<Value = DVec3> {
    vector(2.0).prop_filter("too short", |vector| vector.length() > 0.2)
}

pub fn asset(name: &str) -> Scene {
    Scene::open(Path::new(env!("CARGO_MANIFEST_DIR")).join("assets").join(name)).unwrap()
}

/// Writes the files to a new folder, and opens the first.
pub fn open_files(files: &[(&str, &[u8])]) -> Result<Scene> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    Scene::open(folder.path().join(files[0].0))
}

pub fn model(text: &str) -> Scene {
    open_files(&[("model.obj", text.as_bytes())]).unwrap()
}

pub fn small_view() -> View {
    View { size: [150, 110], ..View::default() }
}
