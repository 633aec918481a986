use pinhole::Picture;

use crate::support::{Folder, TRIANGLE};

#[test]
fn a_bad_file_is_reported_and_equal_stems_keep_apart() {
    let folder = Folder::new();
    for (index, name) in ["a/x.obj", "a/bad.obj", "b/X.obj", "b/deep/x-2.obj"].iter().enumerate() {
        folder.write(
            name,
            if name.contains("bad") {
                "v 0 zero 0\n".into()
            } else {
                TRIANGLE.replace("0 1 0", &format!("{index} 1 0"))
            },
        );
    }
    folder.write("a/._x.obj", "\0\x05\x16\x07");
    for backend in ["cpu", "gpu"] {
        folder.refused(
            &format!("pinhole render a b -o out/{backend} --size 40x30 --backend {backend}"),
            "a/bad.obj:1: `zero` is not a number",
        );
        assert_eq!(folder.names_in(&format!("out/{backend}")), ["X-3.png", "x-2.png", "x.png"]);
    }
    folder.expect(0, "pinhole render b/X.obj -o alone.png --size 40x30 --backend cpu");
    assert_eq!(folder.picture("alone.png"), folder.picture("out/cpu/X-3.png"));
}

#[test]
fn a_folder_of_goldens_judges_a_folder_of_models() {
    let folder = Folder::new();
    let command = "pinhole render assets/building --size 60x40 --reference goldens";
    folder.expect(0, &format!("{command} --update && {command}"));
    folder.edit("assets/building/building.mtl", "Kd 0.65 0.1 0.05", "Kd 0 0 1");
    let report = folder.expect(1, command).stdout;
    assert!(
        report.contains("differs from goldens/door.png") && report.contains("matches goldens/chair.png"),
        "{report}"
    );
}

#[test]
fn a_turntable_is_numbered_pictures_or_one_animation() {
    let folder = Folder::new();
    let command = "pinhole render --built-in --size 60x40 --eye 0,0,9 --target 0,0,0";
    folder.expect(0, &format!("{command} --turntable 4 -o frames && {command} --turntable 4 -o spin.png"));
    folder.expect(0, &format!("{} -o quarter.png", command.replace("0,0,9", "9,0,0")));
    assert_eq!(folder.names_in("frames"), ["0000.png", "0001.png", "0002.png", "0003.png"]);
    assert_eq!(crate::support::differing(&folder.picture("frames/0001.png"), &folder.picture("quarter.png")), 0);

    let mut reader =
        png::Decoder::new(std::io::Cursor::new(std::fs::read(folder.path("spin.png")).unwrap())).read_info().unwrap();
    assert_eq!(reader.info().animation_control.unwrap().num_frames, 4);
    for name in folder.names_in("frames") {
        let mut bytes = vec![0; 60 * 40 * 4];
        reader.next_frame(&mut bytes).unwrap();
        assert_eq!(bytes, folder.picture(&format!("frames/{name}")).pixels().as_flattened());
    }
}

#[test]
fn an_animation_runs_from_time_0_to_1() {
    let folder = Folder::new();
    let command = "pinhole render assets/building.toml --size 160x100 --eye 9,12,14 --target 0,0,0";
    folder.expect(0, &format!("{command} --animation 3 -o frames && {command} --time 1 -o open.png"));
    let [first, last]: [Picture; 2] = ["frames/0000.png", "frames/0002.png"].map(|name| folder.picture(name));
    assert!(first != last && last == folder.picture("open.png"));
}

#[test]
fn a_long_batch_holds_its_memory_level() {
    let folder = Folder::new();
    let peak_kilobytes = |count: u32| {
        (0..count).for_each(|number| folder.write(&format!("{count}/{number}.obj"), TRIANGLE));
        let script = format!("exec pinhole render {count} -o out --size 64 --samples 1 --layers depth --backend cpu");
        let mut child = folder.command(&script).env("RAYON_NUM_THREADS", "2").spawn().unwrap();
        let mut peak: u32 = 0;
        while child.try_wait().unwrap().is_none() {
            let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
            let high_water = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
            peak = high_water.map_or(peak, |text| text.trim_end_matches("kB").trim().parse().unwrap());
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
        assert!(child.wait().unwrap().success() && peak > 0);
        peak
    };
    // A picture or a layer that was kept for each file would add 16 kB each.
    let (short, long) = (peak_kilobytes(300), peak_kilobytes(1500));
    assert!(long < short + 4000, "{short} kB, and then {long} kB");
}
