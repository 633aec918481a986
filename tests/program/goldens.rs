//! Screenshot tests. `UPDATE_GOLDENS=1` writes the goldens again; look at them before committing.

use crate::support::{Folder, in_project};

const CASES: [(&str, &str); 12] = [
    ("phong", "assets/rocket.obj"),
    ("gouraud", "assets/rocket.obj --shading gouraud --specular blinn --point-light 1,4,5"),
    ("toon", "assets/rocket.obj --shading toon --background transparent"),
    ("flat", "assets/rocket.obj --shading flat --edges --grid --axes --bounds"),
    ("normals", "assets/knot.obj --shading normals --clip-plane 0,0,-1,0.4"),
    ("naive", "assets/rocket.obj --transform 'shear xy -0.9' --normal-matrix naive --normals"),
    ("textured", "assets/planet.obj"),
    ("unlit", "assets/planet.obj --shading unlit --view top --samples 1"),
    ("cabinet", "assets/building.toml --projection cabinet --time 1"),
    ("vanishing", "assets/building.toml --eye 9,5,10 --fov 100 --vanishing-points"),
    ("observer", "assets/rocket.obj --eye 1,1,4.5 --near 4.2 --fov 40 --observer"),
    ("studio", "assets/still-life.glb --look studio --background transparent"),
];

#[test]
fn both_back_ends_draw_the_goldens() {
    let folder = Folder::new();
    for (name, flags) in CASES {
        let golden = in_project(&format!("tests/goldens/{name}.png"));
        let command = format!("pinhole render {flags} --size 320x240 --reference '{}'", golden.display());
        if std::env::var_os("UPDATE_GOLDENS").is_some() {
            folder.expect(0, &format!("{command} --update"));
        }
        folder.expect(0, &format!("{command} --tolerance 0"));
        // The goldens are the CPU's. A GPU may decide a few edge samples otherwise; `compare` judges those.
        folder.expect(0, &format!("{command} --backend gpu --max-differing 20"));
    }
}

#[test]
fn a_golden_fails_on_gouraud_and_on_one_degree() {
    let folder = Folder::new();
    let command = "pinhole render assets/rocket.obj --size 200x150 --reference shots/golden.png";
    folder.refused(command, "no such golden");
    folder.expect(0, &format!("{command} --update"));
    let golden = folder.picture("shots/golden.png");
    folder.expect(0, command);
    assert_eq!(folder.names_in("shots"), ["golden.png"]);
    for change in ["--shading gouraud", "--azimuth 33"] {
        assert!(folder.expect(1, &format!("{command} {change}")).stdout.contains("pixels differ, from"));
        assert_eq!(folder.names_in("shots"), ["golden.actual.png", "golden.diff.png", "golden.png"]);
        folder.expect(0, &format!("{command} {change} --tolerance 255"));
        folder.expect(0, &format!("{command} {change} --max-differing 30000"));
    }
    assert!(folder.expect(1, &command.replace("200x150", "100x100")).stdout.contains("200x150"));
    folder.refused(&format!("{command} --azimuth 60 -o ./shots/golden.png"), "would replace the golden");
    assert_eq!(folder.picture("shots/golden.png"), golden);
}
