//! Whatever the fast way accepts, it must read just as tobj does.

use std::path::Path;

use proptest::prelude::*;

use super::cursor::Cursor;
use crate::import::load::Load;
use crate::import::obj::read::{read_any, read_plain};
use crate::import::source::Source;
use crate::testing::seeded;
use crate::{Loader, Scene};

const LIBRARY: &str = "newmtl a\nKd 1 0 0\nmap_Kd planet-rings.png\nnewmtl b\nKd 0 1 0\n";
const VERTICES: usize = 6;

/// All of the mesh or the error, and of the warnings. `None` if the fast way gives up.
fn outcome(text: &[u8], block_bytes: Option<usize>, folder: &Path) -> Option<String> {
    let loader = Loader::default();
    let mut load = Load::new(&loader).unwrap();
    let mut source = Source::of_bytes(&folder.join("m.obj"), text, &loader.progress).unwrap();
    let mesh = match block_bytes {
        Some(bytes) => read_plain(&mut source, bytes, &mut load)?,
        None => read_any(source, None, &mut load),
    };
    Some(format!("{mesh:?}\n{:?}\n{:?}", load.warnings.list, load.warnings.damage))
}

fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("m.mtl"), LIBRARY).unwrap();
    std::fs::write(folder.path().join("planet-rings.png"), include_bytes!("../../../../assets/planet-rings.png"))
        .unwrap();
    folder
}

fn number() -> impl Strategy<Value = String> {
    (-20.0..20.0_f64, 0..19_usize, 0..9).prop_map(|(value, decimals, form)| match form {
        0 => format!("{value:e}"),
        1 => format!("{value:+.decimals$}"),
        2 => format!("{:.decimals$}", value * 1e7),
        _ => format!("{value:.decimals$}"),
    })
}

fn vertex(keyword: &'static str, numbers: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = String> {
    prop::collection::vec(number(), numbers).prop_map(move |numbers| format!("{keyword} {}", numbers.join(" ")))
}

/// `form` chooses what all corners have: 0 to 3 for `v`, `v/vt`, `v//vn` and `v/vt/vn`, 4 for equal indices, 5 for any.
fn face(form: usize) -> impl Strategy<Value = String> {
    let corner = ([1..=VERTICES, 1..=VERTICES, 1..=VERTICES], 0..5_usize).prop_map(move |([v, vt, vn], any)| {
        match if form == 5 { any } else { form } {
            0 => format!("{v}"),
            1 => format!("{v}/{vt}"),
            2 => format!("{v}//{vn}"),
            3 => format!("{v}/{vt}/{vn}"),
            _ => format!("{v}/{v}/{v}"),
        }
    });
    let size = prop_oneof![4 => Just(3_usize), 1 => 4..7_usize];
    size.prop_flat_map(move |size| prop::collection::vec(corner.clone(), size))
        .prop_map(|all| format!("f {}", all.join(" ")))
}

fn plain_file() -> impl Strategy<Value = String> {
    let list = |keyword: &'static str, least: usize| prop::collection::vec(vertex(keyword, least..=3), VERTICES);
    let others = ["", "# note", "#MRGB ff102030", "o a", "g b c", "s 1", "s off", "usemtl a", "usemtl b", "usemtl c"];
    let statement = move |form: usize| {
        prop_oneof![
            8 => face(form),
            3 => prop::sample::select(others.to_vec()).prop_map(String::from),
            1 => vertex("v", 3..=3).prop_map(|line| line + " 0.5 0.25 1"),
        ]
    };
    let part = move || (0..6_usize).prop_flat_map(move |form| prop::collection::vec(statement(form), 0..16));
    let spacing = prop::sample::select(vec![(" ", "\n"), (" ", "\r\n"), ("  ", " \n"), ("\t", "\n")]);
    ([list("v", 3), list("vt", 2), list("vn", 3)], [part(), part()], face(4), spacing, any::<bool>()).prop_map(
        |(lists, parts, last, (space, ending), is_ended)| {
            let lines = [vec!["mtllib m.mtl".into()], lists.concat(), parts.concat(), vec![last]].concat();
            lines.join("\n").replace(' ', space).replace('\n', ending) + if is_ended { ending } else { "" }
        },
    )
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_plain_file_gives_the_same_mesh(text in plain_file(), block_bytes in 160..1200_usize) {
        let folder = folder();
        let [fast, slow] = [Some(block_bytes), None].map(|bytes| outcome(text.as_bytes(), bytes, folder.path()));
        prop_assert_eq!(fast, slow);
    }

    #[test]
    fn a_mutated_file_gives_the_same_mesh_or_is_given_up(
        text in plain_file(),
        place: prop::sample::Index,
        block_bytes in 160..1200_usize,
    ) {
        let (folder, start) = (folder(), place.index(text.len()));
        for inserted in ["", " ", "\n", "\r", "\\\n", "/", "#", "-", ".", ",", "0", "7", "e9", "\0", "\u{a0}", "\u{feff}"] {
            let mutated = [&text[..start], inserted, &text[start + usize::from(inserted.len() < 2)..]].concat();
            if let Some(fast) = outcome(mutated.as_bytes(), Some(block_bytes), folder.path()) {
                prop_assert_eq!(Some(fast), outcome(mutated.as_bytes(), None, folder.path()), "{:?}", mutated);
            }
        }
    }

    #[test]
    fn numbers_are_rounded_as_the_standard_library_rounds(words in prop::collection::vec(number(), 50)) {
        for word in words {
            let line = format!("{word}\n");
            let read = Cursor { rest: line.as_bytes() }.number();
            prop_assert_eq!(read.map(f64::to_bits), word.parse().ok().map(f64::to_bits), "{}", word);
        }
    }
}

#[test]
fn a_large_file_with_a_late_quirk_is_read_again_and_warned_of_once() {
    let text = format!("mtllib gone.mtl\nv 0 0 0\nv 1 0 0\n{}f 1 2 3\nf -1 2 1\n", "v 0 1 0\n".repeat(100_000));
    let scene = Scene::from_bytes("m.obj", text.as_bytes()).unwrap();
    assert_eq!((scene.triangles(), scene.warnings().len(), scene.warnings()[0].count), (2, 1, 1));
}
