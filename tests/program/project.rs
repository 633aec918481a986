//! The tree itself: which way imports run, and whether the manual's commands work.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::support::{Folder, files_under, in_project};

/// A module may import only from rows above its own.
const LAYERS: [&[&str]; 15] = [
    &["error", "limits"],
    &["input", "output", "instruction_set"],
    &["math", "picture"],
    &["clip"],
    &["scene"],
    &["view"],
    &["overlay"],
    &["frame"],
    &["shade"],
    &["passes"],
    &["import", "reference", "cpu", "gpu"],
    &["render"],
    &["viewer"],
    &["cli"],
    &["python"],
];

fn is_test(file: &Path) -> bool {
    file.to_string_lossy().ends_with("tests.rs") || file.parent().is_some_and(|folder| folder.ends_with("tests"))
}

#[test]
fn imports_run_one_way() {
    let (source, row_of) = (in_project("src"), |name: &str| LAYERS.iter().position(|row| row.contains(&name)));
    for file in files_under(&source) {
        let module =
            file.strip_prefix(&source).unwrap().iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs");
        if ["lib", "main", "testing", "testing_frames"].contains(&module) || is_test(&file) {
            continue;
        }
        // A link in the documentation is no import.
        let whole = std::fs::read_to_string(&file).unwrap();
        let text: String = whole.split_inclusive('\n').filter(|line| !line.trim_start().starts_with("///")).collect();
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
        folder.expect(0, &format!("ln -s '{}' docs", in_project("docs").display()));
        let blocks = text.split("```sh\n").skip(1).map(|block| block.split("```").next().unwrap());
        for line in blocks.flat_map(str::lines).filter(|line| line.starts_with("pinhole")) {
            folder.expect(i32::from(line.contains("# exits 1")), line);
            count += 1;
        }
    }
    assert!(count > 30);
}

/// The files of `src` that a file's `use` lines name. A name that a `mod.rs` re-exports counts as its own file's.
fn imports_of(file: &Path) -> BTreeSet<PathBuf> {
    fn paths_in(text: &str, start: &str) -> Vec<Vec<String>> {
        let statements =
            text.split(';').filter_map(|statement| Some(statement.split_once(start)?.1.replace("self", "")));
        let expand = |statement: String| {
            let (head, names) = statement.split_once('{').unwrap_or(("", &statement));
            let path = |name: &str| {
                format!("{head}{}", name.trim_matches([' ', '\n', '}'])).split("::").map(String::from).collect()
            };
            names.split(',').map(path).collect::<Vec<Vec<String>>>()
        };
        statements.flat_map(expand).collect()
    }
    fn resolve(folder: &Path, path: &[String]) -> Option<PathBuf> {
        let (first, rest) = path.split_first()?;
        let (below, file) = (folder.join(first), folder.join(format!("{first}.rs")));
        match first.as_str() {
            "" => None,
            "super" => resolve(folder.parent()?, rest),
            _ if file.is_file() => Some(file),
            _ if below.is_dir() => resolve(&below, rest).or(Some(below.join("mod.rs"))),
            _ => {
                let exports = paths_in(&std::fs::read_to_string(folder.join("mod.rs")).ok()?, "use ");
                let export = exports.iter().find(|export| export.len() > 1 && export.last() == Some(first));
                export.map_or(Some(folder.join("mod.rs")), |export| resolve(folder, export))
            }
        }
    }
    let (text, folder) = (std::fs::read_to_string(file).unwrap(), file.parent().unwrap());
    let (is_root, source) = (file.ends_with("mod.rs"), in_project("src"));
    let starts = [
        ("\nuse crate::", &*source),
        ("\nuse super::", if is_root { folder.parent().unwrap() } else { folder }),
        ("\nuse ", folder),
    ];
    let found = starts[..if is_root { 3 } else { 2 }].iter().flat_map(|(start, base)| {
        let is_own = |path: &Vec<String>| {
            *start != "\nuse " || base.join(&path[0]).exists() || base.join(format!("{}.rs", path[0])).exists()
        };
        paths_in(&text, start).into_iter().filter(is_own).filter_map(|path| resolve(base, &path)).collect::<Vec<_>>()
    });
    found.filter(|imported| imported != file).collect()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let files =
        files_under(&in_project("src")).into_iter().filter(|file| file.extension().unwrap() == "rs" && !is_test(file));
    let mut imports: BTreeMap<PathBuf, BTreeSet<PathBuf>> =
        files.map(|file| (file.clone(), imports_of(&file))).collect();
    assert!(imports[&in_project("src/reference/pipeline.rs")].contains(&in_project("src/shade/vertex.rs")));
    // Files that import none of the rest, or that none of the rest imports, are in no circle.
    while let Some(outside) = imports.iter().find(|(file, own)| {
        !own.iter().any(|imported| imports.contains_key(imported))
            || !imports.values().any(|others| others.contains(*file))
    }) {
        imports.remove(&outside.0.clone());
    }
    assert!(imports.is_empty(), "{:#?}", imports.keys());
}

#[test]
fn the_manuals_links_lead_to_files_and_functions() {
    let pages = files_under(&in_project("docs")).into_iter().chain([in_project("README.md")]);
    for page in pages.filter(|page| page.extension().is_some_and(|ending| ending == "md")) {
        let text = std::fs::read_to_string(&page).unwrap();
        for (at, _) in text.match_indices("](") {
            let (label, link) = (text[..at].rsplit('[').next().unwrap(), text[at + 2..].split(')').next().unwrap());
            let (path, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if path.is_empty() { page.clone() } else { page.parent().unwrap().join(path) };
            assert!(link.starts_with("http") || target.exists(), "{page:?}: {link}");
            let contents = std::fs::read_to_string(&target).unwrap_or_default();
            let as_anchor = |heading: &str| {
                heading
                    .trim_start_matches(['#', ' '])
                    .to_lowercase()
                    .replace(' ', "-")
                    .replace(|c: char| !c.is_alphanumeric() && c != '-', "")
            };
            let has_anchor = contents.lines().any(|line| line.starts_with('#') && as_anchor(line) == anchor);
            assert!(anchor.is_empty() || link.starts_with("http") || has_anchor, "{page:?}: {link}");
            if page.ends_with("one-triangle.md") && path.ends_with(".rs") {
                assert!(
                    contents.contains(&format!("fn {}", label.trim_matches('`').rsplit("::").next().unwrap())),
                    "{label}"
                );
            }
        }
    }
}

#[test]
fn the_page_about_one_triangle_has_the_numbers_that_trace_prints() {
    let (folder, page) = (Folder::new(), std::fs::read_to_string(in_project("docs/one-triangle.md")).unwrap());
    let blocks =
        |kind: &str| page.split(kind).skip(1).map(|block| block.split("```").next().unwrap()).collect::<String>();
    let printed = folder.expect(0, &format!("cd '{}'; {}", in_project("").display(), blocks("```sh\n"))).stdout;
    assert!(blocks("```text\n").lines().count() > 20);
    for line in blocks("```text\n").lines() {
        assert!(printed.lines().any(|row| row == line), "trace does not print: {line}");
    }
    let numbers = page.split(|c: char| !c.is_ascii_digit() && c != '.').map(|word| word.trim_end_matches('.'));
    for number in numbers.filter(|word| word.split_once('.').is_some_and(|(_, decimals)| decimals.len() >= 4)) {
        assert!(printed.contains(number), "trace does not print {number}");
    }
}
