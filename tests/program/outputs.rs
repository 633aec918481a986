//! Nothing of the user's is lost.

use crate::support::Folder;

#[test]
fn a_failed_run_leaves_the_existing_file_and_nothing_else() {
    let folder = Folder::new();
    folder.write("out.png", "precious");
    folder.refused("pinhole render gone.obj -o out.png", "gone.obj");
    // The size limit fails a write part of the way through, as a full disk does.
    folder.refused("ulimit -f 4; pinhole render --built-in -o out.png", "cannot write out.png");
    folder.refused("pinhole render --built-in -o - >/dev/full", "No space left");
    assert_eq!(
        (folder.read("out.png"), folder.names_in("")),
        ("precious".into(), vec!["assets".into(), "out.png".into()])
    );
}

#[test]
fn an_interrupted_run_leaves_only_whole_pictures() {
    let folder = Folder::new();
    let wait_for_some = "until [ -e frames/0003.png ]; do sleep 0.01; done";
    folder.expect(130, &format!("set -m; pinhole render --built-in --turntable 10000 --size 300x300 -o frames & {wait_for_some}; kill -INT $!; wait $!"));
    assert!(
        folder
            .names_in("frames")
            .iter()
            .all(|name| name.len() == 8 && folder.picture(&format!("frames/{name}")).size() == [300, 300])
    );
}

#[test]
fn stdout_gets_the_same_bytes_and_may_be_closed() {
    let folder = Folder::new();
    assert_eq!(
        folder.expect(0, "pinhole render --built-in -o out.png && pinhole render --built-in -o -").bytes,
        std::fs::read(folder.path("out.png")).unwrap()
    );
    for command in ["render --built-in -o -", "info --built-in", "completions zsh"] {
        assert_eq!(folder.expect(0, &format!("pinhole {command} | true")).stderr, "");
    }
}

#[test]
fn a_models_own_files_are_never_overwritten() {
    let folder = Folder::new();
    let before = folder.picture("assets/planet-rings.png");
    folder.refused("pinhole render assets/planet.obj -o assets/planet-rings.png", "the model's own files");
    folder.refused(
        "cp assets/rocket.obj assets/planet-rings.obj; pinhole render assets --size 9 -o assets",
        "names it as a texture",
    );
    folder.refused("pinhole render assets/planet.obj -o assets/rocket.obj", "written as PNG");
    assert_eq!(folder.picture("assets/planet-rings.png"), before);
}

#[test]
fn a_link_is_written_through() {
    let folder = Folder::new();
    folder.expect(0, "touch real.png && ln -s real.png link.png && pinhole render --built-in --size 9x9 -o link.png && test -L link.png");
    assert_eq!(folder.picture("real.png").size(), [9, 9]);
}
