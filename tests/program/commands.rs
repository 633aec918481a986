use serde_json::json;

use crate::support::{Folder, TRIANGLE, differing};

#[test]
fn with_no_display_the_viewer_writes_a_new_picture() {
    let folder = Folder::new();
    folder.write("rocket.png", "precious");
    assert!(folder.expect(0, "pinhole --size 64x48").stdout.contains("rocket-2.png"));
    folder.expect(0, "pinhole render assets/rocket.obj --size 64x48 -o same.png");
    assert_eq!(
        (folder.picture("rocket-2.png"), &folder.read("rocket.png")[..]),
        (folder.picture("same.png"), "precious")
    );
}

#[test]
fn look_at_and_orbit_are_the_courses_camera() {
    let folder = Folder::new();
    let cameras = [
        "--vrp 0,0,0 --vpn 3,0,0 --vup 1,2,0 --focal 4 --window -4,4,-4,4",
        "--eye 4,0,0 --target 0,0,0 --fov 90",
        "--view right --target 0,0,0 --focal 4 --fov 90",
    ];
    for (index, camera) in cameras.iter().enumerate() {
        folder.expect(0, &format!("pinhole render --built-in {camera} --size 99x99 -o {index}.png"));
        assert_eq!(differing(&folder.picture("0.png"), &folder.picture(&format!("{index}.png"))), 0);
    }
}

#[test]
fn a_dolly_zoom_ends_orthographic() {
    let folder = Folder::new();
    for (name, flags) in [
        ("ortho", "--projection orthographic"),
        ("start", "--dolly 0..1"),
        ("late", "--dolly 0.99"),
        ("end", "--dolly 0..1 --time 1"),
    ] {
        folder.expect(0, &format!("pinhole render --built-in --eye 0,0,6 --fov 50 --size 99x99 {flags} -o {name}.png"));
    }
    let [start, late, end] = ["start", "late", "end"]
        .map(|name| differing(&folder.picture("ortho.png"), &folder.picture(&format!("{name}.png"))));
    assert!(start > 3 * late && end == 0, "{start} {late} {end}");
    for backend in ["cpu", "gpu"] {
        let command = format!("pinhole render --built-in --window -3,3,-3,3 --size 200 --backend {backend}");
        folder.expect(
            0,
            &format!("{command} --focal 1e9 -o long.png && {command} --projection orthographic -o ortho.png"),
        );
        assert!(
            differing(&folder.picture("ortho.png"), &folder.picture("long.png")) < 10,
            "a very long lens loses its depth"
        );
    }
}

#[test]
fn the_naive_normal_matrix_hides_under_rotation_and_shows_under_shear() {
    let folder = Folder::new();
    let wrong_pixels = |steps: &str| {
        for matrix in ["correct", "naive"] {
            folder.expect(0, &format!("pinhole render --built-in --transform '{steps}' --normal-matrix {matrix} --size 99x99 -o {matrix}.png"));
        }
        differing(&folder.picture("correct.png"), &folder.picture("naive.png"))
    };
    assert!(wrong_pixels("rotate-y 40; scale 3") == 0 && wrong_pixels("shear xy 0.8") > 500);
}

#[test]
fn info_prints_the_matrices_row_by_row() {
    let folder = Folder::new();
    let command = "pinhole info --built-in --vrp 1,0,0 --vpn 0,0,1 --vup 0,1,0 --focal 2 --window -1,3,-1,1 --near 1 --far 3 --transform 'shear xy 2'";
    let expected = json!({
        "modelview": [[1.0, 2.0, 0.0, -1.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, -2.0], [0.0, 0.0, 0.0, 1.0]],
        "projection": [[1.0, 0.0, 0.5, 0.0], [0.0, 2.0, 0.0, 0.0], [0.0, 0.0, -2.0, -3.0], [0.0, 0.0, -1.0, 0.0]],
        "normal": [[1.0, 0.0, 0.0], [-2.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
    });
    assert_eq!(folder.json(command)["matrices"], expected);
    assert!(folder.expect(0, command).stdout.contains("modelview\n    1.0000    2.0000    0.0000   -1.0000\n"));
}

#[test]
fn trace_and_bench_print_their_fields() {
    let folder = Folder::new();
    folder.write("t.obj", TRIANGLE);
    folder.expect(0, "pinhole render t.obj --view front --size 40x40 --samples 1 -o t.png");
    let traced = folder.json("pinhole trace t.obj --view front --size 40x40 --pixel 10,30");
    assert_eq!(traced["color"], json!(folder.picture("t.png").pixel(10, 30)));
    assert_eq!(
        ["file", "line", "visible"].map(|field| traced["fragments"][0][field].clone()),
        [json!("t.obj"), json!(4), json!(true)]
    );
    for backend in ["cpu", "gpu"] {
        let timed = folder.json(&format!("pinhole bench t.obj --frames 3 --size 40x40 --backend {backend}"));
        assert!(
            timed["load_ms"].is_f64()
                && timed["frame_ms"]["median"].as_f64().unwrap() <= timed["frame_ms"]["p95"].as_f64().unwrap()
        );
        assert_eq!(timed["adapter"].as_str().unwrap().starts_with("CPU"), backend == "cpu");
    }
}

#[test]
fn clip_maps_its_result_to_a_viewport_and_takes_lines_in_3d() {
    let folder = Folder::new();
    let command = "pinhole clip --algorithm cyrus-beck --subject '-2,1 6,3' --against '0,0 4,0 4,4 0,4'";
    for (flags, expected) in [
        ("", json!([[[0.0, 1.5], [4.0, 2.5]]])),
        ("--viewport 0,80,80,0", json!([[[0.0, 50.0], [80.0, 30.0]]])),
        ("--viewport 0,80,0,80 --window-angle 90 --mirror", json!([[[50.0, 80.0], [30.0, 0.0]]])),
        ("--viewport 0,80,0,80 --window-corners '4,4 4,0 0,4'", json!([[[50.0, 80.0], [30.0, 0.0]]])),
    ] {
        assert_eq!(folder.json(&format!("{command} {flags}"))["pieces"], expected, "{flags}");
    }
    folder.refused(&format!("{command} --viewport 0,1,0,1 --window-corners '0,0 1,1 2,2'"), "collinear");
    let in_3d =
        folder.json("pinhole clip --algorithm cohen-sutherland --subject '-1,0,0 3,2,1' --against '0,0,0 2,2,2'");
    assert_eq!(in_3d["pieces"], json!([[[0.0, 0.5, 0.25], [2.0, 1.5, 0.75]]]));
}

#[test]
fn impossible_views_are_refused_with_their_cause() {
    let folder = Folder::new();
    for (flags, cause) in [
        ("--vpn 0,1,0 --vup 0,2,0", "VUP is parallel"),
        ("--eye 1,1,1 --target 1,1,1", "the eye is at the target"),
        ("--near 5 --far 2", "must be less than far"),
        ("--near 0", "near must be above 0"),
        ("--fov 180", "field of view"),
        ("--light 0,0,0", "cannot be zero"),
        ("--time 2", "time runs from 0 to 1"),
        ("--eye nan,0,0", "not a finite number"),
        ("--transform 'scale 1e200'", "past the limit"),
        ("--size 0x9", "no pixels"),
        ("--size 40000x9", "over the limit"),
        ("--size 20000x20000", "over the limit"),
        (&"--light 1,1,1 ".repeat(17), "over the limit of 16"),
        (&"--clip-plane 1,1,1,1 ".repeat(9), "over the limit of 8"),
    ] {
        folder.refused(&format!("ulimit -v 4194304; pinhole render --built-in -o out.png {flags}"), cause);
    }
    assert_eq!(folder.names_in(""), ["assets"]);
}

#[test]
fn an_empty_picture_gets_a_warning_that_says_why() {
    let folder = Folder::new();
    folder.write("t.obj", TRIANGLE);
    for (flags, why) in [
        ("--eye 0,0,5 --target 0,0,9", "behind the camera"),
        ("--near 50", "nearer than the near plane"),
        ("--far 0.01", "beyond the far plane"),
        ("--window 7,8,0,1", "past its left edge"),
        ("--clip-plane 1,0,0,-5", "clip plane 1"),
        ("--hide t.obj", "hidden"),
        ("--opacity 0", "transparent"),
        ("--view right", "edge-on"),
        ("--cull front", "--cull none"),
        ("--shading unlit --kd 0 --background 000000", "background's own colour"),
    ] {
        let stderr = folder.expect(0, &format!("pinhole render t.obj --size 30x30 -o out.png {flags}")).stderr;
        assert!(stderr.contains("the picture is empty") && stderr.contains(why), "{flags}: {stderr}");
    }
    assert!(
        folder
            .expect(0, "pinhole render t.obj -o out.png --far 0.01 --axes")
            .stderr
            .contains("shows none of the model")
    );
}

#[test]
fn a_stray_object_is_named_and_hiding_it_fills_the_picture() {
    let folder = Folder::new();
    let main = "o main\nv 0 0 0\nv 2 0 0\nv 0 2 0\nf 1 2 3\n";
    folder.write("alone.obj", main);
    folder.write("t.obj", format!("{main}o sun lamp\nv 512 0 0\nv 513 0 0\nv 512 1 0\nf 4 5 6\n"));
    let stderr = |flags: &str| folder.expect(0, &format!("pinhole render --size 60 --backend cpu {flags}")).stderr;
    for flags in ["t.obj -o t.png", "t.obj -o t.png --grid", "t.obj -o spin.png --turntable 2"] {
        let warning = stderr(flags);
        assert!(warning.contains("nearly empty") && warning.ends_with("--hide 'sun lamp'\n"), "{warning}");
    }
    assert_eq!(stderr("t.obj --hide 'sun lamp' -o hidden.png") + &stderr("alone.obj -o alone.png"), "");
    assert_eq!(differing(&folder.picture("hidden.png"), &folder.picture("alone.png")), 0);
    assert_eq!(stderr("t.obj --eye 0,0,90 --target 0,0,0 -o chosen.png"), "", "the user chose this camera");
}

#[test]
fn names_from_files_stay_text() {
    let folder = Folder::new();
    folder.write("t.obj", format!("o a\x1b[2J\u{9b}b\nusemtl \x07x\x1b]0;title\n{TRIANGLE}"));
    for command in ["pinhole info t.obj", "pinhole info t.obj --json", "pinhole info $'gone\\e[2J.obj'"] {
        let run = folder.run(command);
        assert!(!(run.stdout + &run.stderr).contains(['\x1b', '\x07', '\u{9b}']), "{command}");
    }
    assert_eq!(folder.json("pinhole info t.obj")["objects"][0], "a\x1b[2J\u{9b}b");
}

#[test]
fn only_regular_files_are_read_and_endless_lines_are_refused() {
    let folder = Folder::new();
    folder.write("t.obj", format!("mtllib pipe.mtl t.mtl\nusemtl m\n{TRIANGLE}"));
    folder.write("t.mtl", "newmtl m\nmap_Kd /dev/zero\n");
    assert_eq!(
        folder
            .expect(0, "mkfifo pipe.mtl && timeout 60 pinhole info t.obj")
            .stderr
            .matches("not a regular file")
            .count(),
        2
    );
    folder.write("long.obj", format!("v 0 0 0\n# {}", "x".repeat(70 << 20)));
    folder.refused("ulimit -v 4194304; pinhole info long.obj", "long.obj:2: the line is longer than the limit");
}

#[test]
fn the_thumbnailer_and_completions_work() {
    let folder = Folder::new();
    folder.expect(0, "pinhole desktop share");
    let entry = folder.read("share/thumbnailers/pinhole.thumbnailer");
    let exec = entry.lines().find_map(|line| line.strip_prefix("Exec=")).unwrap();
    folder.expect(0, &exec.replace("%i", "assets/planet.obj").replace("%o", "thumbnail").replace("%s", "128"));
    assert_eq!(
        (folder.picture("thumbnail").size(), folder.picture("thumbnail").pixel(0, 0)),
        ([128, 128], Some([0; 4]))
    );
    assert!(folder.expect(0, "source <(pinhole completions bash) && complete -p pinhole").stdout.contains("_pinhole"));
}
