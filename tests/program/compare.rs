//! `tests/run` runs these on lavapipe, on SwiftShader and on OpenGL.

use pinhole::{Backend, Renderer, Samples, Scene, Shading, View};
use serde_json::Value;

use crate::support::{Folder, ON_SWIFTSHADER, WITHOUT_ADAPTER, in_project};

#[test]
fn the_back_ends_agree_in_every_shading_whole_and_cut() {
    let mut renderer = Renderer::new(Backend::Gpu).unwrap();
    // A corner that rounds the other way moves by a step of the adapter's grid, so a coarser grid changes more pixels.
    let subpixel_bits = Folder::new().json("pinhole adapter")["subpixel_bits"].as_u64().unwrap();
    let explained_in_10_000 = 1 << 8_u64.saturating_sub(subpixel_bits);
    for name in ["rocket.obj", "planet.obj", "knot.obj", "egg.obj"] {
        let scene = Scene::open(in_project("assets").join(name)).unwrap();
        for shading in
            [Shading::Gouraud, Shading::Phong, Shading::Toon, Shading::Flat, Shading::Normals, Shading::Unlit]
        {
            for (samples, is_cut) in [(Samples::One, false), (Samples::One, true), (Samples::Four, true)] {
                let mut view = View::default();
                (view.size, view.shading, view.samples) = ([640, 480], shading, samples);
                view.near = is_cut.then_some(view.camera(&scene).unwrap().focal - 0.5);
                let found = renderer.compare(&scene, &view).unwrap();
                assert!(
                    found.agree
                        && found.covered > 20_000
                        && found.differing * 10_000 <= explained_in_10_000 * found.covered,
                    "{name} {shading:?}: {found}"
                );
            }
        }
    }
}

#[test]
fn the_back_ends_agree_on_cut_outs_many_lights_and_flattened_models() {
    let folder = Folder::new();
    let leaves = image::RgbaImage::from_fn(37, 21, |x, y| {
        [7 * x as u8, 12 * y as u8, 90, if (x / 5 + y / 4) % 3 == 0 { 0 } else { 255 }].into()
    });
    leaves.save(folder.path("assets/leaves.png")).unwrap();
    folder.edit("assets/planet.mtl", "map_Kd planet-clouds.png", "map_Kd -s 3 2 -o 0.2 0.1 leaves.png");
    folder.edit("assets/planet.mtl", "planet-rings.png", "planet-rings.png\nmap_d -clamp on -s 2 2 planet-clouds.png");
    let lights: String = (0..16)
        .map(|i| format!(" --{}light {},3,{},0.1", ["", "point-"][i % 2], i as i32 - 8, 5 - i as i32 % 7))
        .collect();
    for flags in [
        "assets/planet.obj",
        "assets/planet.obj --samples 4 --shading gouraud",
        &format!("assets/knot.obj {lights}"),
        "assets/building/table.obj --transform 'scale 0,1,1' --kd 1 --shading unlit",
    ] {
        assert!(folder.json(&format!("pinhole compare {flags} --size 400x300"))["covered"].as_u64().unwrap() > 3000);
    }
}

#[test]
fn a_wrong_shader_is_caught() {
    let folder = Folder::new();
    let command = "pinhole compare assets/rocket.obj --size 320x240 --eye 0.5,0.5,2 --fov 90 --point-light 0,1,1.5 --transform 'shear xy 0.6' --shaders mine --json";
    for (files, right, wrong) in [
        ("surface", "instances[index].normal_matrix * vertex.normal", "(modelview * vec4f(vertex.normal, 0.0)).xyz"),
        ("lighting", "normalize(normal)", "normal"),
        (
            "surface section_distances",
            "vec3f,\n    @location(1) normal",
            "vec3f,\n    @location(1) @interpolate(linear) normal",
        ),
        (
            "lighting",
            "return vec4f(encoded * opacity, opacity);",
            "return vec4f(encoded * opacity + 3.0 / 255.0, opacity);",
        ),
    ] {
        folder.expect(0, &format!("rm -rf mine && pinhole shaders mine && {command}"));
        files.split(' ').for_each(|file| folder.edit(&format!("mine/{file}.wgsl"), right, wrong));
        let found: Value = serde_json::from_str(&folder.expect(1, command).stdout).unwrap();
        assert!(found["agree"] == false && found["unexplained"].as_u64().unwrap() > 100, "{wrong}: {found}");
    }
}

#[test]
fn a_quarter_pixel_shift_and_a_shininess_15_percent_off_are_caught() {
    let folder = Folder::new();
    let shifted = "frame.projection * vec4f(position, 1.0) - vec4f(position.z * 0.5 / frame.size.x, 0, 0, 0),";
    for (file, right, wrong) in [
        ("surface", "frame.projection * vec4f(position, 1.0),", shifted),
        ("lighting", "1.0), shininess)", "1.0), shininess * 1.15)"),
        ("lighting", "1.0), shininess)", "1.0), shininess * 0.85)"),
    ] {
        folder.expect(0, "rm -rf mine && pinhole shaders mine");
        folder.edit(&format!("mine/{file}.wgsl"), right, wrong);
        for flags in ["assets/rocket.obj", "assets/knot.obj --samples 4"] {
            let run = folder.expect(1, &format!("pinhole compare {flags} --size 480x360 --shaders mine --json"));
            let found: Value = serde_json::from_str(&run.stdout).unwrap();
            assert!(found["unexplained"].as_u64().unwrap() > 30, "{wrong}: {found}");
        }
    }
}

#[test]
fn the_back_ends_agree_on_every_part_of_the_look_in_every_pass() {
    let folder = Folder::new();
    for (flags, passes) in [
        ("assets/egg.obj --look studio --samples 4 --background transparent", 4),
        ("assets/building.toml --look studio --shading gouraud --background environment --clip-plane 1,0,0,2", 4),
        ("assets/rocket.obj --shadows --point-light 0,9,9 --shading toon --tone-mapping aces --exposure 1", 1),
    ] {
        let found = folder.json(&format!("pinhole compare {flags} --size 240x180"));
        assert!(
            found["covered"].as_u64().unwrap() > 3000 && found["passes"].as_array().unwrap().len() == passes,
            "{found}"
        );
    }
}

#[test]
fn a_wrong_shader_of_the_look_is_caught_and_named_by_its_pass() {
    let folder = Folder::new();
    let command = "pinhole compare assets/knot.obj --look studio --size 240x180 --shaders mine";
    for (file, right, wrong, verdict) in [
        ("shadow", "lifted.xy / lifted.w - 0.5", "lifted.xy / lifted.w + 1.5", "to see why"),
        ("environment", "look.environment_from_eye * normal", "normal", "to see why"),
        ("occlusion", "held.r * weight", "sqrt(held.r) * weight", "to see why"),
        ("fragment", "bitcast<u32>(depth)", "bitcast<u32>(depth * 0.999)", "the shadow map DIFFERS"),
    ] {
        folder.expect(0, "rm -rf mine && pinhole shaders mine");
        folder.edit(&format!("mine/look_{file}.wgsl"), right, wrong);
        let said = folder.expect(1, command).stdout;
        assert!(said.contains(verdict) && said.contains("map agrees") == (file != "fragment"), "{wrong}: {said}");
    }
    folder.edit("mine/look_shadow.wgsl", "var blocked: f32", "var blocked: f33");
    folder.refused("pinhole compare assets/rocket.obj --shaders mine", "look_shadow.wgsl:");
}

#[test]
fn a_released_folder_draws_the_look_or_says_why_not() {
    let (folder, command) = (Folder::new(), "pinhole compare assets/rocket.obj --shadows --size 160x120 --shaders");
    let [first, second] =
        ["shaders/format-1", "tests/released/shaders-2"].map(|path| in_project(path).display().to_string());
    folder.refused(&format!("{command} '{first}'"), "cannot draw an environment, shadows");
    assert!(folder.expect(0, &format!("{command} '{second}'")).stderr.contains("the folder has no look_ files"));
}

/// Six grey panes, one behind another.
fn write_panes(folder: &Folder) {
    let pane = |z: u32| format!("v -9 -9 {z}\nv 9 -9 {z}\nv 9 9 {z}\nv -9 9 {z}\nf -4 -3 -2 -1\n");
    folder.write("panes.obj", (0..6).map(pane).collect::<String>());
}

#[test]
fn many_transparent_layers_agree_at_any_opacity() {
    let folder = Folder::new();
    write_panes(&folder);
    for flags in [
        "assets/building.toml --opacity 0.1",
        "assets/building.toml --opacity 0.15",
        "assets/building.toml --opacity 0.3",
        "assets/building.toml --opacity 0.3 --samples 4 --background transparent",
        "panes.obj --opacity 0.04 --background ffffff",
        "panes.obj --opacity 0.3 --kd 1",
        &format!("'{}'", in_project("tests/export-cases/no-twin/blend-4-layers.gltf").display()),
    ] {
        assert!(folder.json(&format!("pinhole compare {flags} --size 200x150"))["covered"].as_u64().unwrap() > 3000);
    }
}

#[test]
fn an_opacity_5_percent_off_is_caught() {
    let folder = Folder::new();
    for factor in ["0.95", "1.05"] {
        folder.expect(0, "rm -rf mine && pinhole shaders mine");
        folder.edit("mine/surface.wgsl", "* material.opacity", &format!("* material.opacity * {factor}"));
        for opacity in ["0.1", "0.3"] {
            let flags = format!("assets/building.toml --opacity {opacity} --size 200x150 --shaders mine");
            let found: Value =
                serde_json::from_str(&folder.expect(1, &format!("pinhole compare {flags} --json")).stdout).unwrap();
            assert!(found["unexplained"].as_u64().unwrap() > 300, "{factor} times {opacity}: {found}");
        }
    }
}

#[test]
fn each_drivers_rules_are_measured() {
    let (folder, standard) = (Folder::new(), serde_json::json!([[6, 2], [14, 6], [2, 10], [10, 14]]));
    let found = folder.json(&format!("{ON_SWIFTSHADER} pinhole adapter"));
    assert!(found["adapter"].as_str().unwrap().contains("SwiftShader"));
    assert!(found["subpixel_bits"] == 4 && found["interpolates_snapped"] == true, "{found}");
    assert!(found["snapping"] == serde_json::json!(["nearest", "nearest"]) && found["blending"] == "floats", "{found}");
    assert!(found["coverage_samples"] == standard && found["depth_samples"] != standard, "{found}");
    assert!(folder.expect(0, &format!("{ON_SWIFTSHADER} pinhole adapter")).stdout.contains("depth is not taken where"));

    let found = folder.json("WGPU_BACKEND=gl LIBGL_ALWAYS_SOFTWARE=1 pinhole adapter");
    assert!(found["subpixel_bits"] == 8 && found["interpolates_snapped"] == false, "{found}");
    assert!(found["derivatives"] == serde_json::json!(["fine", "fine"]), "{found}");
    assert_eq!(found["blending"], "bytes_ties_to_even");
    assert!(found["depth_samples"] == standard && found["departures"] == serde_json::json!([]), "{found}");
}

#[test]
fn the_reference_and_every_instruction_set_draw_the_same_file() {
    let (folder, command) = (Folder::new(), "pinhole render assets/egg.obj --size 200x150 --shading toon -o -");
    let expected = folder.expect(0, &format!("{command} --backend reference")).bytes;
    for cap in ["", "sse2", "sse4.2", "avx2"] {
        assert!(folder.expect(0, &format!("PINHOLE_SIMD={cap} {command} --backend cpu")).bytes == expected, "{cap}");
    }
    let adapter =
        &folder.json("PINHOLE_SIMD=sse2 pinhole bench --built-in --frames 1 --size 9 --backend cpu")["adapter"];
    assert!(adapter.as_str().unwrap().contains("SSE2") || !cfg!(target_arch = "x86_64"));
    folder.refused(&format!("PINHOLE_SIMD=mmx {command}"), "it takes sse2");
}

#[test]
fn gouraud_in_place_of_phong_is_caught() {
    let folder = Folder::new();
    folder.expect(0, "pinhole shaders mine");
    let lit_at_the_vertex = "var out = transform(vertex);
        let lit = light_vertex(out, true);
        out.color = vec4f(lit.tinted + lit.added, 1.0);
        return out;";
    folder.edit("mine/surface.wgsl", "return transform(vertex);", lit_at_the_vertex);
    folder.edit("mine/surface.wgsl", "return shade_surface(in, is_front);", "return finish(in.color.rgb, 1.0);");
    let flags = "assets/rocket.obj --size 320x240 --shaders mine";
    let report = folder.expect(1, &format!("pinhole compare {flags} -o both.png")).stdout;
    assert_eq!(folder.picture("both.png").size(), [960, 240]);
    let pixel = report.split("--pixel ").nth(1).unwrap().split('`').next().unwrap();
    let gpu = &folder.json(&format!("pinhole trace {flags} --pixel {pixel}"))["gpu"];
    assert!(gpu["differs"] == true && gpu["explanation"].is_null());
}

#[test]
fn too_many_explained_pixels_are_a_disagreement() {
    // Two coincident squares, of which this shader always lets the second win.
    let folder = Folder::new();
    let square = |colour: &str| {
        ["0 0", "1 0", "1 1", "0 1"].map(|corner| format!("v {corner} 0 {colour}\n")).concat() + "f -4 -3 -2 -1\n"
    };
    folder.write("tie.obj", square("1 0 0") + &square("0 1 0"));
    folder.expect(0, "pinhole shaders mine");
    folder.edit(
        "mine/surface.wgsl",
        "frame.projection * vec4f(position, 1.0),",
        "frame.projection * vec4f(position, 1.0) + vec4f(0, 0, vertex.color.g * 3e-6, 0),",
    );
    let found: Value = serde_json::from_str(
        &folder
            .expect(
                1,
                "pinhole compare tie.obj --view front --projection orthographic --size 90x90 --shaders mine --json",
            )
            .stdout,
    )
    .unwrap();
    assert!(found["unexplained"] == 0 && found["differing"] == found["covered"], "{found}");
}

#[test]
fn a_shader_error_names_its_file_and_line() {
    let folder = Folder::new();
    folder.expect(0, "pinhole shaders mine");
    let line =
        folder.read("mine/lighting.wgsl").lines().position(|line| line.contains("normalize(normal)")).unwrap() + 1;
    folder.edit("mine/lighting.wgsl", "normalize(normal)", "normalise(normal)");
    folder.refused("pinhole render --built-in --shaders mine -o out.png", &format!("mine/lighting.wgsl:{line}: "));
    folder.refused("pinhole shaders mine", "other contents");
    assert!(folder.read("mine/lighting.wgsl").contains("normalise(normal)"));
}

#[test]
fn the_shaders_work_on_opengl_too() {
    let folder = Folder::new();
    for flags in [
        "assets/building.toml --shading toon",
        "assets/planet.obj --shading gouraud --clip-plane 1,0,0,0.1 --samples 4",
    ] {
        let found = folder.json(&format!("WGPU_BACKEND=gl pinhole compare {flags} --size 400x300"));
        assert!(found["adapter"].as_str().unwrap().ends_with("Gl") && found["covered"].as_u64().unwrap() > 10_000);
    }
}

/// Mesa then refuses what GLSL did not have at that version. Version 3.3 is the oldest that wgpu takes.
#[test]
fn the_shaders_work_on_old_opengl() {
    let folder = Folder::new();
    for (version, flags) in [
        ("3.3", "assets/egg.obj assets/planet.obj --axes --samples 4"),
        ("3.3", "assets/planet.obj --shading gouraud --clip-plane 1,0,0,0.1"),
        ("3.3", "assets/building.toml --shading toon"),
        ("4.1", "assets/planet.obj"),
        ("4.3", "assets/planet.obj"),
    ] {
        let glsl = version.replace('.', "") + "0";
        let old = format!("WGPU_BACKEND=gl MESA_GL_VERSION_OVERRIDE={version} MESA_GLSL_VERSION_OVERRIDE={glsl}");
        assert!(folder.json(&format!("{old} pinhole adapter"))["driver"].as_str().unwrap().starts_with(version));
        let found = folder.json(&format!("{old} pinhole compare {flags} --size 200x150"));
        assert!(found["covered"].as_u64().unwrap() > 2000, "{version}: {found}");
    }
}

#[test]
fn where_old_opengl_would_draw_a_blank_picture_the_error_says_what_to_set() {
    // The program cannot start again with the variable once it has read standard input.
    let (folder, old) = (Folder::new(), "WGPU_BACKEND=gl MESA_GL_VERSION_OVERRIDE=3.3 MESA_GLSL_VERSION_OVERRIDE=330");
    let (command, advice) =
        ("pinhole compare - --size 80x60 < assets/knot.obj", "MESA_EXTENSION_OVERRIDE=-GL_ARB_compute_shader");
    folder.refused(&format!("{old} {command}"), advice);
    folder.expect(0, &format!("{old} {advice} {command}"));
}

#[test]
fn without_an_adapter_auto_uses_the_cpu_and_gpu_says_what_to_install() {
    let folder = Folder::new();
    assert!(
        folder.json(&format!("{WITHOUT_ADAPTER} pinhole bench --built-in --frames 1"))["adapter"]
            .as_str()
            .unwrap()
            .starts_with("CPU")
    );
    folder.refused(
        &format!("{WITHOUT_ADAPTER} pinhole render --built-in --backend gpu -o out.png"),
        "mesa-vulkan-drivers",
    );
    folder.refused(&format!("{WITHOUT_ADAPTER} pinhole compare --built-in"), "mesa-vulkan-drivers");
}
