//! "Copy as command": the `pinhole render` line that draws a view again.

use std::ffi::{OsStr, OsString};
use std::fmt::Display;
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use crate::error::is_unprintable;
use crate::import::{Loader, VertexColors};
use crate::input::is_stdin;
use crate::math::Axis;
use crate::render::Backend;
use crate::scene::Environment;
use crate::view::{Background, Layout, Look, MaterialOverride, Overlays, View, Viewpoint};

/// The files on show, and how they were read.
pub struct Model<'a> {
    pub files: &'a [PathBuf],
    pub loader: &'a Loader,
    /// What `render` takes as their up axis unless it is told.
    pub up: Axis,
}

/// The command, quoted for a POSIX shell. It writes to a name that is not taken.
pub fn command_line(model: &Model, shaders: Option<&Path>, view: &View, backend: Backend) -> String {
    let Model { files, loader, up } = *model;
    let mut words: Vec<OsString> = vec!["pinhole".into(), "render".into()];
    words.extend(files.iter().map(|file| if is_stdin(file) { file.into() } else { absolute(file) }));
    words.extend(files.is_empty().then(|| "--built-in".into()));
    words.extend((files.len() > 1).then(|| "--together".into()));
    words.extend(["--backend".into(), name(&backend).into()]);
    let shaders = shaders.filter(|_| backend == Backend::Gpu);
    for (flag, path) in [("--shaders", shaders), ("--texture", loader.texture.as_deref())] {
        words.extend(path.into_iter().flat_map(|path| [flag.into(), absolute(path)]));
    }
    words.extend(loader.crease_angle.map(|angle| format!("--crease-angle={angle}").into()));
    words.extend(loader.keep_winding.then(|| "--keep-winding".into()));
    words.extend(loader.scene.iter().map(|name| format!("--scene={name}").into()));
    words.extend(loader.variant.iter().map(|name| format!("--variant={name}").into()));
    words.extend(loader.plate.iter().map(|name| format!("--plate={name}").into()));
    words.extend(loader.without.iter().map(|name| format!("--without={name}").into()));
    if loader.vertex_colors != VertexColors::default() {
        words.push(format!("--vertex-colors={}", name(&loader.vertex_colors)).into());
    }
    // `flags` leaves out the default up axis, but `render` would then take the format's.
    if view.viewpoint.up == Axis::default() && up != Axis::default() {
        words.push(format!("--up={}", name(&view.viewpoint.up)).into());
    }
    words.extend(flags(view).into_iter().map(OsString::from));
    words.extend(look_flags(&view.look));
    let names = (1_u32..).map(|number| if number == 1 { "view.png".into() } else { format!("view-{number}.png") });
    words.extend([
        "-o".into(),
        names.into_iter().find(|name: &String| !Path::new(name).exists()).unwrap_or_default().into(),
    ]);
    words.iter().map(|word| quoted(word)).collect::<Vec<String>>().join(" ")
}

fn absolute(path: &Path) -> OsString {
    std::path::absolute(path).unwrap_or_else(|_| path.into()).into()
}

/// Control characters are spelled out, since pasting them into a terminal would act on them even between quotes.
fn quoted(word: &OsStr) -> String {
    let Some(text) = word.to_str().filter(|text| !text.chars().any(is_unprintable)) else {
        let spelled = |&byte: &u8| {
            if byte.is_ascii_alphanumeric() || b"/._-=".contains(&byte) {
                char::from(byte).into()
            } else {
                format!("\\x{byte:02x}")
            }
        };
        return format!("$'{}'", word.as_encoded_bytes().iter().map(spelled).collect::<String>());
    };
    let needs_none = text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-=,._/".contains(&byte));
    if needs_none { text.into() } else { shlex::try_quote(text).unwrap_or_default().into() }
}

fn name(value: &impl ValueEnum) -> String {
    value.to_possible_value().map_or(String::new(), |value| value.get_name().into())
}

fn list<T: Display>(values: impl IntoIterator<Item = T>) -> String {
    values.into_iter().map(|value| value.to_string()).collect::<Vec<String>>().join(",")
}

/// The flags that give exactly this view, but for its look: numbers have every digit, and defaults are left out.
pub fn flags(view: &View) -> Vec<String> {
    let plain = values(&View::default());
    let is_needed = |flag: &(&str, String)| flag.0 == "size" || !plain.contains(flag);
    let given = values(view).into_iter().filter(is_needed).map(|(flag, value)| format!("--{flag}={value}"));
    let Overlays { grid, axes, edges, bounds, normals, vanishing_points } = view.overlays;
    let switches = [
        (grid, "--grid"),
        (axes, "--axes"),
        (edges, "--edges"),
        (bounds, "--bounds"),
        (normals, "--normals"),
        (vanishing_points, "--vanishing-points"),
        (view.layout == Layout::Shadings, "--side-by-side"),
    ];
    given.chain(switches.iter().filter(|switch| switch.0).map(|switch| switch.1.into())).collect()
}

/// The fewest flags that give this look, starting from whichever named look is nearer.
pub fn look_flags(look: &Look) -> Vec<OsString> {
    let from_plain = changes(look, &Look::default(), false);
    let mut from_studio = vec!["--look=studio".into()];
    from_studio.extend(changes(look, &Look::studio_under(None), true));
    if from_studio.len() <= from_plain.len() { from_studio } else { from_plain }
}

/// The flags that turn a named look into this one. `has_studio` says whether that has the built-in environment.
fn changes(look: &Look, named: &Look, has_studio: bool) -> Vec<OsString> {
    let Look { ref environment, environment_turn, exposure, tone_mapping, shadows, occlusion, floor, file_lights } =
        *look;
    let mut words: Vec<OsString> = match environment.as_ref().map(Environment::file) {
        Some(Some(file)) => vec!["--environment".into(), absolute(file)],
        Some(None) if !has_studio => vec!["--environment=studio".into()],
        None if has_studio => vec!["--environment=none".into()],
        _ => Vec::new(),
    };
    let switch = |flag: &str, is_on: bool| format!("--{}{flag}", if is_on { "" } else { "no-" });
    let others = [
        (environment_turn != named.environment_turn, format!("--environment-turn={environment_turn}")),
        (exposure != named.exposure, format!("--exposure={exposure}")),
        (tone_mapping != named.tone_mapping, format!("--tone-mapping={}", name(&tone_mapping))),
        (shadows != named.shadows, switch("shadows", shadows)),
        (occlusion != named.occlusion, switch("occlusion", occlusion)),
        (floor != named.floor, switch("floor", floor)),
        (file_lights, "--file-lights".into()),
    ];
    words.extend(others.into_iter().filter_map(|(differs, flag)| differs.then(|| flag.into())));
    words
}

fn values(view: &View) -> Vec<(&'static str, String)> {
    let Viewpoint { vrp, vpn, vup, focal, window, eye, fov, azimuth, elevation, intrinsics, extrinsics, up } =
        view.viewpoint;
    let MaterialOverride { ka, kd, ks, ke, ns, opacity, metallic, roughness } = view.material;
    let mut values = vec![
        ("size", format!("{}x{}", view.size[0], view.size[1])),
        ("up", name(&up)),
        ("projection", name(&view.projection)),
        ("dolly", view.dolly.to_string()),
        ("transform", view.transform.to_string()),
        ("time", view.time.to_string()),
        ("normal-matrix", name(&view.normal_matrix)),
        ("shading", name(&view.shading)),
        ("specular", name(&view.specular)),
        ("reflection", name(&view.reflection)),
        ("texture-filter", name(&view.texture_filter)),
        ("cull", name(&view.cull)),
        ("ambient", view.ambient.to_string()),
        ("samples", name(&view.samples)),
        ("gamma", name(&view.gamma)),
        match view.background {
            Background::Color([r, g, b]) => ("background", format!("{r:02x}{g:02x}{b:02x}")),
            Background::Transparent => ("background", "transparent".into()),
            Background::Environment => ("background", "environment".into()),
        },
    ];
    let mut add = |flag: &'static str, value: Option<String>| values.extend(value.map(|value| (flag, value)));
    for (flag, vector) in [("vrp", vrp), ("vpn", vpn), ("vup", vup), ("eye", eye)] {
        add(flag, vector.map(|vector| list(vector.to_array())));
    }
    add("window", window.map(|window| list(<[f64; 4]>::from(window))));
    add("intrinsics", intrinsics.map(|intrinsics| list(<[f64; 4]>::from(intrinsics))));
    add("extrinsics", extrinsics.map(|extrinsics| list(extrinsics.rows().into_iter().flatten())));
    for (flag, number) in [
        ("focal", focal),
        ("fov", fov),
        ("azimuth", azimuth),
        ("elevation", elevation),
        ("near", view.near),
        ("far", view.far),
    ] {
        add(flag, number.map(|number| number.to_string()));
    }
    for (flag, color) in [("ka", ka), ("kd", kd), ("ks", ks), ("ke", ke)] {
        add(flag, color.map(|color| list(color.to_array())));
    }
    for (flag, number) in [("ns", ns), ("opacity", opacity), ("metallic", metallic), ("roughness", roughness)] {
        add(flag, number.map(|number| number.to_string()));
    }
    add("play", view.play.clone());
    add("camera", view.camera.clone());
    add("observer-from", if let Layout::Observer(angles) = view.layout { Some(list(angles)) } else { None });
    let is_observed = matches!(view.layout, Layout::Observer(_));
    add("observe-light", view.observed_light.filter(|_| is_observed).map(|number| number.to_string()));
    for light in &view.lights {
        add(
            if light.place.w == 0.0 { "light" } else { "point-light" },
            Some(list(light.place.with_w(light.strength).to_array())),
        );
    }
    view.section_planes.iter().for_each(|plane| add("clip-plane", Some(list(plane.to_array()))));
    view.hidden.iter().for_each(|name| add("hide", Some(name.clone())));
    values
}
