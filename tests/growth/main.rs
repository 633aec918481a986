//! How time and memory grow with the input, as ratios within one run: `cargo bench --bench growth`.
//!
//! Each case is a whole `pinhole render` at 1920×1080 on the CPU pipeline, the median of three. Needs GNU `time`.

use std::f64::consts::TAU;
use std::fs::File;
use std::io::{BufWriter, Result, Write};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

/// A torus with normals. `before_face` may put a statement before each pair of triangles.
fn torus(path: &Path, triangles: usize, before_face: impl Fn(usize) -> Option<String>) -> Result<()> {
    let mut out = BufWriter::new(File::create(path)?);
    let around = (triangles / 8).isqrt();
    let cells = (0..4 * around).flat_map(|i| (0..around).map(move |j| (i, j)));
    writeln!(out, "mtllib materials.mtl")?;
    for (i, j) in cells.clone() {
        let ((sin_u, cos_u), (sin_v, cos_v)) =
            ((TAU * i as f64 / (4 * around) as f64).sin_cos(), (TAU * j as f64 / around as f64).sin_cos());
        writeln!(out, "v {:.6} {:.6} {sin_v:.6}", (3.0 + cos_v) * cos_u, (3.0 + cos_v) * sin_u)?;
        writeln!(out, "vn {:.6} {:.6} {sin_v:.6}", cos_v * cos_u, cos_v * sin_u)?;
    }
    for (cell, (i, j)) in cells.enumerate() {
        let [a, b, c, d] =
            [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(di, dj)| (i + di) % (4 * around) * around + (j + dj) % around + 1);
        before_face(cell).map_or(Ok(()), |statement| writeln!(out, "{statement}"))?;
        writeln!(out, "f {a}//{a} {b}//{b} {c}//{c}\nf {a}//{a} {c}//{c} {d}//{d}")?;
    }
    out.flush()
}

fn polygon(path: &Path, corners: usize, radius: impl Fn(usize) -> f64) -> Result<()> {
    let mut out = BufWriter::new(File::create(path)?);
    for i in 0..corners {
        let (sin, cos) = (TAU * i as f64 / corners as f64).sin_cos();
        writeln!(out, "v {} {} 0", radius(i) * cos, radius(i) * sin)?;
    }
    writeln!(out, "f {}", (1..=corners).map(|i| i.to_string()).collect::<Vec<String>>().join(" "))?;
    out.flush()
}

/// Seconds and MiB.
fn measure(folder: &Path, input: &str) -> Result<[f64; 2]> {
    let mut runs: [Vec<f64>; 2] = Default::default();
    for _ in 0..3 {
        let start = Instant::now();
        let arguments =
            ["-f%M", env!("CARGO_BIN_EXE_pinhole"), "render", input, "-o", "out/", "--size=1920x1080", "--backend=cpu"];
        let output = Command::new("time").args(arguments).current_dir(folder).output()?;
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{stderr}");
        runs[0].push(start.elapsed().as_secs_f64());
        runs[1].push(stderr.lines().last().and_then(|line| line.parse::<f64>().ok()).unwrap_or(f64::NAN) / 1024.0);
    }
    Ok(runs.map(|mut values| *values.select_nth_unstable_by(1, f64::total_cmp).1))
}

fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let at = |name: &str| folder.path().join(name);
    let library: String =
        (0..5000).map(|i| format!("newmtl m{i}\nKd 0.5 {} 0.2\nKs 0.3\n", f64::from(i) / 5000.0)).collect();
    std::fs::write(at("materials.mtl"), library)?;
    let one_material = |cell: usize| (cell == 0).then(|| "usemtl m0".to_owned());
    torus(&at("1M.obj"), 1_000_000, one_material)?;
    torus(&at("10M.obj"), 10_000_000, one_material)?;
    torus(&at("materials.obj"), 1_000_000, |cell| {
        cell.is_multiple_of(20).then(|| format!("usemtl m{}", cell / 20 % 5000))
    })?;
    torus(&at("groups.obj"), 1_000_000, |cell| {
        one_material(cell).or(cell.is_multiple_of(5).then(|| format!("g part{cell}")))
    })?;
    polygon(&at("circle.obj"), 100_000, |_| 1.0)?;
    polygon(&at("gear.obj"), 100_000, |i| [1.0, 0.97][i % 2])?;
    polygon(&at("star.obj"), 100_000, |i| 0.2 + 0.8 * (i as f64 * i as f64 * 0.618).fract())?;
    for (name, count) in [("ten", 10), ("thousand", 1000)] {
        std::fs::create_dir(at(name))?;
        (0..count).try_for_each(|i| polygon(&at(name).join(format!("{i}.obj")), 50, |_| 1.0))?;
    }
    for (base, cases) in [
        ("1M.obj", &["10M.obj", "materials.obj", "groups.obj", "circle.obj", "gear.obj", "star.obj"][..]),
        ("ten", &["thousand"]),
    ] {
        let [base_seconds, base_mib] = measure(folder.path(), base)?;
        println!("{base:14}{base_seconds:7.2} s {base_mib:6.0} MiB");
        for case in cases {
            let [seconds, mib] = measure(folder.path(), case)?;
            println!(
                "{case:14}{seconds:7.2} s {mib:6.0} MiB   {:5.2}x the time and {:5.2}x the memory of {base}",
                seconds / base_seconds,
                mib / base_mib
            );
        }
    }
    Ok(())
}
