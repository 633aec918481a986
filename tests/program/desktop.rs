//! What `pinhole desktop` installs.

use crate::support::{Folder, TRIANGLE};

pub const STL: &str = "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid a\n";
pub const PLY: &str = "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n\
    element face 1\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n";

/// GIO, which GNOME's and Xfce's file managers ask, with the folder's `share` as the user's.
const GIO: &str = "XDG_DATA_HOME=$PWD/share GIO_USE_VFS=local LC_ALL=C gio";

#[test]
fn gio_offers_pinhole_for_every_format() {
    let folder = Folder::new();
    assert_eq!(folder.expect(0, "pinhole desktop share").stderr, "");
    folder.expect(0, "desktop-file-validate share/applications/pinhole.desktop");
    let thumbnailer = folder.read("share/thumbnailers/pinhole.thumbnailer");
    for (name, contents) in [
        ("a.obj", TRIANGLE),
        ("a.stl", STL),
        ("a.ply", PLY),
        ("a.gltf", "{}"),
        ("a.glb", "glTF\x02\0\0\0"),
        ("a.vrm", "glTF\x02\0\0\0"),
        ("a.3mf", "PK\x03\x04"),
        ("a.fbx", "Kaydara FBX Binary  \0"),
    ] {
        folder.write(name, contents);
        folder.expect(0, &format!("gzip --keep {name}"));
        for name in [name.to_owned(), format!("{name}.gz")] {
            let described = folder.expect(0, &format!("{GIO} info -a standard::content-type {name}")).stdout;
            let mime_type = described.split_whitespace().last().unwrap();
            assert!(thumbnailer.contains(&format!("{mime_type};")), "{name} is {mime_type}");
            let handlers = folder.expect(0, &format!("{GIO} mime {mime_type}")).stdout;
            assert!(handlers.contains("pinhole.desktop"), "{handlers}");
        }
    }
}

#[test]
fn other_programs_stay_in_the_index_and_it_is_what_the_usual_tool_writes() {
    let folder = Folder::new();
    let other = "[Desktop Entry]\nType=Application\nName=Other\nExec=true\nMimeType=model/stl;text/plain;\n";
    folder.write("share/applications/other.desktop", other);
    let (update, index) = ("update-desktop-database share/applications", "sort share/applications/mimeinfo.cache");
    folder.expect(0, &format!("{update} && pinhole desktop share && pinhole desktop share"));
    let ours = folder.expect(0, index).stdout;
    assert!(ours.contains("model/stl=other.desktop;pinhole.desktop;\n"), "{ours}");
    assert_eq!(ours, folder.expect(0, &format!("{update} && {index}")).stdout);
}

#[test]
fn only_the_types_that_the_system_lacks_are_defined() {
    let folder = Folder::new();
    folder.write("system/mime/types", "model/stl\napplication/gzip\n");
    // The second time, its own database must not count as the system's.
    folder.expect(0, "export XDG_DATA_DIRS=$PWD/system:$PWD/share; pinhole desktop share && pinhole desktop share");
    let defined = folder.read("share/mime/types");
    assert!(
        defined.contains("model/obj") && defined.contains("model/x-gzstl") && !defined.contains("model/stl"),
        "{defined}"
    );

    let without_tools = folder.expect(0, "program=$(command -v pinhole); PATH= $program desktop bare").stderr;
    assert!(without_tools.contains("until `update-mime-database bare/mime`"), "{without_tools}");
}
