//! The tree itself: which way imports run, and whether the manual's commands work.

use std::path::{Path, PathBuf};

use crate::support::{Folder, in_project};

/// A module may import only from rows above its own.
const LAYERS: [&[&str]; 13] = [
    &["error", "limits"],
    &["input", "output"],
    &["math", "picture"],
    &["clip"],
    &["scene"],
    &["view"],
    &["overlay"],
    &["frame"],
    &["shade"],
    &["import", "reference", "cpu", "gpu"],
    &["render"],
    &["viewer"],
    &["cli"],
];

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

#[test]
fn imports_run_one_way() {
    let (source, row_of) = (in_project("src"), |name: &str| LAYERS.iter().position(|row| row.contains(&name)));
    for file in files_under(&source) {
        let module =
            file.strip_prefix(&source).unwrap().iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs");
        if ["lib", "main", "testing", "testing_frames"].contains(&module) || file.ends_with("tests.rs") {
            continue;
        }
        let text = std::fs::read_to_string(&file).unwrap();
        for path in text.split("crate::").skip(1) {
            let imported = path.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
            assert!(
                imported == module || row_of(imported).is_some_and(|row| row < row_of(module).unwrap()),
                "{file:?} imports {imported}"
            );
        }
        assert!(!text.contains("wgpu::") || ["gpu", "viewer"].contains(&module), "{file:?} uses wgpu");
    }
}

#[test]
fn every_command_in_the_manual_runs() {
    let pages = files_under(&in_project("docs")).into_iter().chain([in_project("README.md")]);
    let mut count = 0;
    for page in pages.filter(|page| page.extension().is_some_and(|ending| ending == "md")) {
        let (folder, text) = (Folder::new(), std::fs::read_to_string(&page).unwrap().replace("\\\n", ""));
        let blocks = text.split("```sh\n").skip(1).map(|block| block.split("```").next().unwrap());
        for line in blocks.flat_map(str::lines).filter(|line| line.starts_with("pinhole")) {
            folder.expect(i32::from(line.contains("# exits 1")), line);
            count += 1;
        }
    }
    assert!(count > 30);
}
