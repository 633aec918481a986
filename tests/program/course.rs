//! The worked examples of `docs/course*.md`, by the commands that those pages give.

use serde_json::{Value, json};

use crate::support::{Folder, differing, in_project};

fn numbers(value: &Value) -> Vec<f64> {
    match value {
        Value::Array(items) => items.iter().flat_map(numbers).collect(),
        number => vec![number.as_f64().unwrap()],
    }
}

/// To the four places that the manual prints.
#[track_caller]
fn assert_near(found: &Value, expected: Value) {
    let (found, expected) = (numbers(found), numbers(&expected));
    let is_near = found.iter().zip(&expected).all(|(a, b): (&f64, &f64)| (a - b).abs() < 1e-4);
    assert!(found.len() == expected.len() && is_near, "{found:?} is not {expected:?}");
}

#[test]
fn transformations_of_the_plane() {
    let folder = Folder::new();
    let transform = |steps: &str, shape: &str| folder.json(&format!("pinhole transform '{steps}' --shape '{shape}'"));
    for steps in ["translate -1,-1; rotate 90; translate 1,1", "rotate 90 about 1,1"] {
        let turned = transform(steps, "1,1 3,1");
        assert_near(&turned["matrix"], json!([[0, -1, 2], [1, 0, 0], [0, 0, 1]]));
        assert_near(&turned["inverse"], json!([[0, 1, 0], [-1, 0, 2], [0, 0, 1]]));
        assert_near(&turned["after"], json!([[1, 1], [1, 3]]));
    }
    assert_near(&transform("scale 2; translate 3,0", "1,1")["after"], json!([5, 2]));
    assert_near(&transform("translate 3,0; scale 2", "1,1")["after"], json!([8, 2]));

    let text = folder.expect(0, "pinhole transform 'scale 2,0; translate 3,0' --shape 1,1").stdout;
    assert!(text.contains("M2·M1\n    2.0000    0.0000    3.0000\n") && text.contains("no inverse"), "{text}");
    assert!(text.ends_with("before  1,1\nafter   5,0\n"), "{text}");
    folder.refused("pinhole transform 'rotate-z 90'", "unknown step");
    folder.refused("pinhole transform 'scale 2' --shape 1,2,3", "points x,y");
    folder.refused("pinhole transform 'scale 1e200' -o far.svg", "must stay within");
    folder.refused("pinhole transform 'scale 2' -o assets/rocket.obj", "name it .svg");
}

#[test]
fn five_steps_and_six_equations_give_one_viewport_map() {
    let folder = Folder::new();
    let expected = json!([[0, -20, 80], [-20, 0, 80], [0, 0, 1]]);
    let steps = "pinhole transform 'translate -2,-2; rotate -90; mirror x; scale 20; translate 40,40'";
    assert_near(&folder.json(steps)["matrix"], expected.clone());
    let clip = "pinhole clip --algorithm cyrus-beck --subject '-2,1 6,3' --against '0,0 4,4' --viewport 0,80,0,80";
    for window in ["--window-angle 90 --mirror", "--window-corners '4,4 4,0 0,4'"] {
        assert_near(&folder.json(&format!("{clip} {window}"))["viewport_from_world"], expected.clone());
    }
}

#[test]
fn the_camera_and_its_matrices() {
    let folder = Folder::new();
    let camera = &folder.json("pinhole info --built-in --vpn 1,1,1 --vup 0,1,0")["camera"];
    assert_near(&camera["n"], json!([0.5774, 0.5774, 0.5774]));
    assert_near(&camera["u"], json!([0.5_f64.sqrt(), 0, -0.5_f64.sqrt()]));
    assert_near(&camera["v"], json!([-0.4082, 0.8165, -0.4082]));
    for (projection, expected) in [
        ("orthographic", json!([[0.5, 0, 0, -0.5], [0, 1, 0, 0], [0, 0, -1, -2], [0, 0, 0, 1]])),
        ("perspective", json!([[1, 0, 0.5, 0], [0, 2, 0, 0], [0, 0, -2, -3], [0, 0, -1, 0]])),
    ] {
        let command = "pinhole info --built-in --focal 2 --window -1,3,-1,1 --near 1 --far 3 --projection";
        assert_near(&folder.json(&format!("{command} {projection}"))["matrices"]["projection"], expected);
    }
}

#[test]
fn clipping_in_the_plane_and_against_a_box() {
    let folder = Folder::new();
    let clip = |algorithm: &str, subject: &str, against: &str| {
        folder
            .expect(0, &format!("pinhole clip --algorithm {algorithm} --subject '{subject}' --against '{against}'"))
            .stdout
    };
    for algorithm in ["cohen-sutherland", "cyrus-beck", "nicholl-lee-nicholl"] {
        assert_eq!(clip(algorithm, "-2,1 6,3", "0,0 4,4"), "0,1.5 4,2.5\n");
    }
    assert_eq!(clip("sutherland-hodgman", "-2,1 2,1 2,3", "0,0 4,4"), "0,2 0,1 2,1 2,3\n");
    let pieces = |algorithm: &str| clip(algorithm, "0,0 6,0 6,4 3,1 0,4", "-1,2 7,5").lines().count();
    assert_eq!((pieces("sutherland-hodgman"), pieces("weiler-atherton")), (1, 2));

    let hexagon = clip("sutherland-hodgman", "3,0,0 0,3,0 0,0,3", "0,0,0 2,2,2");
    let mut corners: Vec<&str> = hexagon.split_whitespace().collect();
    corners.sort_unstable();
    assert_eq!(corners, ["0,1,2", "0,2,1", "1,0,2", "1,2,0", "2,0,1", "2,1,0"]);
    let in_3d = "pinhole clip --algorithm weiler-atherton --subject '3,0,0 0,3,0 0,0,3' --against '0,0,0 2,2,2'";
    folder.refused(in_3d, "use sutherland-hodgman for a polygon");
}

#[test]
fn boxes_hide_the_normal_matrix_bug_until_they_are_sheared() {
    let folder = Folder::new();
    let is_wrong = |model: &str, steps: &str| {
        for matrix in ["correct", "naive"] {
            let flags = format!("--normals --transform '{steps}' --normal-matrix {matrix} --size 99 --backend cpu");
            folder.expect(0, &format!("pinhole render assets/{model}.obj {flags} -o {matrix}.png"));
        }
        differing(&folder.picture("correct.png"), &folder.picture("naive.png")) > 0
    };
    assert!(!is_wrong("building/door", "scale 2,1,1"));
    assert!(is_wrong("building/door", "shear xy 1") && is_wrong("rocket", "scale 2,1,1"));
}

#[test]
fn the_lighting_of_a_table_top() {
    let folder = Folder::new();
    let command = "pinhole trace assets/building/table.obj --view top --projection orthographic --size 40 \
        --pixel 20,20 --light 3,4,0 --ambient 0.2 --ka 0.5 --kd 0.5 --ks 0.4 --ns 4 --specular";
    for (model, specular, linear, byte) in [("phong", 0.1638, 0.6638, 213), ("blinn", 0.324, 0.824, 234)] {
        let fragment = &folder.json(&format!("{command} {model}"))["fragments"][0];
        let terms = ["ambient", "diffuse", "specular"].map(|term: &str| &fragment["lighting"][term][0]);
        assert_near(&json!(terms), json!([0.1, 0.4, specular]));
        assert_near(&json!([fragment["linear"][0], fragment["color"][0]]), json!([linear, byte]));
    }
}

#[test]
fn the_drawings_are_what_their_commands_write() {
    let folder = Folder::new();
    for (page, drawing) in [("course-2d.md", "turn.svg"), ("course-clipping.md", "steps.svg")] {
        let [page, expected] = [page.into(), format!("images/{drawing}")]
            .map(|name: String| std::fs::read_to_string(in_project("docs").join(name)).unwrap());
        folder.expect(0, page.lines().find(|line: &&str| line.ends_with(&format!("-o {drawing}"))).unwrap());
        assert!(folder.read(drawing) == expected, "docs/images/{drawing} is out of date");
    }
}

#[test]
fn the_light_sees_the_card_where_the_ground_is_in_its_shadow() {
    let folder = Folder::new();
    folder.write("card.obj", include_str!("../../docs/shadow/card.obj"));
    let at_p = "pinhole trace card.obj --vrp -1,0,0 --projection orthographic --size 1 --pixel 0,0";
    let from_light = &folder.json(&format!("{at_p} --vpn 1,1,0"))["fragments"];
    assert_eq!([&from_light[0]["line"], &from_light[1]["line"]], [13, 11]);
    let from_above = &folder.json(&format!("{at_p} --vpn 0,1,0 --vup 0,0,-1 --light 1,1,0 --shadows"))["fragments"];
    let shadow = &from_above[0]["shadows"][0];
    assert!(shadow["visibility"] == 0.0 && shadow["blocker"]["line"] == 13, "{shadow}");
}

#[test]
fn the_observer_shows_the_camera_at_each_light() {
    let folder = Folder::new();
    folder.write("card.obj", include_str!("../../docs/shadow/card.obj"));
    let render = "pinhole render card.obj --light 1,1,0 --point-light 0,9,1 --size 48 --backend cpu -o a.png";
    let panes = |flags: &str| {
        folder.expect(0, &format!("{render} {flags}"));
        let picture = folder.picture("a.png");
        [0, 48].map(|left: usize| {
            picture.pixels().chunks(96).flat_map(|row| row[left..left + 48].to_vec()).collect::<Vec<_>>()
        })
    };
    let [own, first, second, turned] =
        ["--observer", "--observe-light 0", "--observe-light 1", "--observe-light 0 --azimuth 80"].map(panes);
    assert!(first[0] == own[0] && first[1] != own[1] && first[1] != second[1]);
    assert!(turned[0] != first[0] && turned[1] == first[1], "the light's camera does not follow the eye");
    folder.refused(&format!("{render} --observe-light 2"), "the lights have 2");
}
