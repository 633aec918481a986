use std::collections::BTreeMap;

use clap::{CommandFactory, Parser};

use super::keywords::{Keyword, keywords};
use super::program::Program;
use crate::{Samples, View};

fn view(flags: impl IntoIterator<Item = impl Into<String>>) -> View {
    let arguments = ["pinhole".to_owned()].into_iter().chain(flags.into_iter().map(Into::into));
    Program::try_parse_from(arguments).unwrap().model.flags.view(Samples::Four).unwrap()
}

#[test]
fn no_flags_give_the_librarys_default_view() {
    Program::command().debug_assert();
    assert_eq!(view([""; 0]), View::default());
}

#[test]
fn negative_numbers_work_with_and_without_an_equals_sign() {
    let flags = ["--eye=-1,2,-3", "--near=-1", "--window=-2,2,-1,1", "--clip-plane=-1,0,0,-.5", "--light=-1,0,0"];
    assert_eq!(view(flags.iter().flat_map(|flag| flag.split('='))), view(flags));
    assert_eq!(view(["--azimuth", "-30"]).viewpoint.azimuth, Some(-30.0));
}

#[cfg(feature = "viewer")]
#[test]
fn a_views_flags_give_that_view_again() {
    let course = "--vrp 0.1,0.2,1e-9 --vpn 1,1,1 --vup 0,0,1 --focal 3.3333333333333335 --window -1,2,-3,4 --near 1 --far 9 \
        --up z --projection cabinet --dolly 0..0.5 --time 0.3 --normal-matrix naive --clip-plane 1,2,3,4 --clip-plane 0,1,0,0 \
        --hide a --hide=-b --shading toon --specular blinn --light 1,2,3,0.5 --point-light 4,5,6 --ambient 0.2 --ka 0.1 --kd 0.1,0.2,0.3 \
        --ks 1 --ke 0 --ns 7 --opacity 0.7 --grid --axes --edges --bounds --normals --vanishing-points --size 31x17 --samples 1 \
        --background 0a0b0c --gamma none --observer-from 1,2,3 --observe-light 1 --transform scale,2;rotate-y,0..9";
    let calibrated = "--intrinsics 500,510.5,300,-20 --extrinsics -0.6,0,0.8,1,0,-1,0,2,0.8,0,0.6,3.25";
    for flags in [
        course,
        calibrated,
        "--eye 1,2,3 --target 0,1,0 --fov 50 --side-by-side",
        "--view isometric --background transparent",
    ] {
        let given = view(flags.split_whitespace());
        assert_eq!(view(crate::viewer::session::command::flags(&given)), given);
    }
}

#[cfg(feature = "viewer")]
#[test]
fn a_look_is_copied_as_the_fewest_flags() {
    for (given, copied) in [
        ("--look plain --no-floor", ""),
        ("--shadows --exposure -1.5 --file-lights", "--exposure=-1.5 --shadows --file-lights"),
        ("--environment studio --tone-mapping neutral --shadows --occlusion --floor", "--look=studio"),
        ("--no-floor --look studio --environment-turn 30", "--look=studio --environment-turn=30 --no-floor"),
        ("--look studio --environment none --no-shadows --shadows", "--look=studio --environment=none"),
        (
            "--look studio --tone-mapping aces --no-occlusion --floor --no-floor",
            "--environment=studio --tone-mapping=aces --shadows",
        ),
    ] {
        let look = view(given.split(' ')).look;
        assert_eq!(crate::viewer::session::command::look_flags(&look).join(" ".as_ref()), copied);
        assert_eq!(view(copied.split_whitespace()).look, look);
    }
}

#[test]
fn the_python_package_has_a_type_for_every_flag() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/python/pinhole/_options.py");
    let text = std::fs::read_to_string(path).unwrap();
    let (loading, drawing) = text.split_once("class ViewOptions").unwrap();
    for (class, is_for_loading) in [(loading, true), (drawing, false)] {
        let mut types: BTreeMap<&str, &str> =
            class.lines().filter_map(|line: &str| line.strip_prefix("    ")?.split_once(": ")).collect();
        types.retain(|name, _| !name.contains(' '));
        for keyword in keywords().into_iter().filter(|keyword| keyword.is_for_loading == is_for_loading) {
            let Keyword { name, takes_value, is_repeatable, choices, .. } = keyword;
            let given = types.remove(&name[..]).unwrap_or_else(|| panic!("{path} needs a line for `{name}`"));
            if !takes_value {
                assert_eq!(given, "bool", "the type of `{name}`");
            } else if is_repeatable {
                assert!(given.contains("Sequence") || given.contains("ArrayLike"), "`{name}` takes a list");
            } else if !choices.is_empty() {
                assert!(given.replace('"', "").contains(&format!("[{}]", choices.join(", "))), "`{name}`: {choices:?}");
            }
        }
        assert!(types.is_empty(), "these are no flags: {types:?}");
    }
}
