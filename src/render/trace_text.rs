//! A trace in words and columns, for the terminal and the viewer alike.

use std::fmt;
use std::path::Path;

use super::layers::LayerPixel;
use super::trace::{GpuPixel, Trace};
use crate::error::{place, printable};
use crate::reference::{Blocker, Explanation, Lighting, TracedFragment, TracedShadow, TracedVertex};
use crate::shade::{TracedMap, TracedTerm};

/// Numbers in columns ten wide.
pub fn numbers_text<T: Into<f64> + Copy>(values: &[T]) -> String {
    let column = |&value: &T| match value.into() {
        value if value.abs() < 5e-5 && (value == 0.0 || value.abs() < 1e-7) => format!(" {:9.4}", 0.0),
        value if value.abs() < 5e-5 || value.abs() >= 1e8 => format!(" {value:9.2e}"),
        value if value.abs() >= 1e3 => format!(" {value:9.2}"),
        value => format!(" {value:9.4}"),
    };
    values.iter().map(column).collect()
}

/// A matrix as it is written on paper, from its entries row by row.
#[cfg(feature = "cli")]
pub fn matrix_text(by_rows: &[f64]) -> String {
    by_rows.chunks(by_rows.len().isqrt()).map(numbers_text).collect::<Vec<String>>().join("\n")
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.headline())?;
        if let Some(gpu) = self.gpu {
            if gpu.expected != self.color {
                let [r, g, b, a] = gpu.expected;
                write!(f, "\nunder this adapter's rules (`pinhole adapter`) it should be {r}, {g}, {b}, {a}")?;
            }
            write!(f, "\n{gpu}")?;
        }
        for fragment in &self.fragments {
            write!(f, "\n\n{}\n{}", fragment.headline(), fragment.details())?;
        }
        self.layers.iter().try_for_each(|layers| write!(f, "\n\n{layers}"))
    }
}

impl Trace {
    pub(crate) fn headline(&self) -> String {
        let ([x, y], [r, g, b, a]) = (self.pixel, self.color);
        let source = match self.fragments.len() {
            0 => "the background".into(),
            1 => "1 fragment".into(),
            count => format!("{count} fragments"),
        };
        format!("pixel {x},{y} is {r}, {g}, {b}, {a}: {source}")
    }
}

impl fmt::Display for LayerPixel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { depth, normal: [x, y, z], face, object } = self;
        write!(f, "the layers have depth {depth}, normal {x:.4}, {y:.4}, {z:.4}, face {face} and object {object}")
    }
}

impl fmt::Display for GpuPixel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [r, g, b, a] = self.color;
        let why = match (self.differs, self.explanation) {
            (false, _) => "which agrees",
            (_, Some(Explanation::SamplePosition)) => {
                "as the CPU does with the sample or a corner moved by at most 1/128 of a pixel"
            }
            (_, Some(Explanation::DepthTie)) => "as the CPU does when a tie in depth goes the other way",
            (_, Some(Explanation::Threshold)) => "as the CPU does with a toon or cut-out threshold moved by 0.002",
            (_, Some(Explanation::Rounding)) => "as the CPU does when transparent layers round the other way",
            (_, None) => {
                "which no nudge of position, depth, threshold or rounding explains: the shader computes something else"
            }
        };
        write!(f, "the GPU has {r}, {g}, {b}, {a}, {why}")
    }
}

impl TracedFragment {
    pub(crate) fn headline(&self) -> String {
        let state = if self.visible { "visible" } else { "hidden" };
        format!("{state}: {}", self.place(self.file.as_ref()))
    }

    /// Where in its file it is, with the file called `file`.
    pub(crate) fn place(&self, file: &Path) -> String {
        place_in(file, self.line, [&self.node, &self.element])
    }

    #[cfg(feature = "viewer")]
    pub(crate) fn is_overlay(&self) -> bool {
        self.line.is_none() && self.element.is_none()
    }

    pub(crate) fn details(&self) -> String {
        let side = if self.front_facing { "front" } else { "back" };
        let mut text = format!("  {side} face, material {}, depth {:.6}", printable(&self.material), self.depth);
        if self.samples != [0] {
            text += &format!("\n  covers samples {:?}", self.samples);
        }
        [self.colour_rows(), self.vertex_rows(), self.clipping_rows()]
            .concat()
            .iter()
            .fold(text, |text, row| text + "\n" + row.trim_end())
    }

    fn colour_rows(&self) -> Vec<String> {
        let mut rows = vec!["  at the pixel".into(), row("world", &self.world), row("weights", &self.barycentrics)];
        rows.extend(self.vertex_color.map(|color| row("vertex rgb", &color)));
        rows.extend(self.maps.iter().flat_map(map_rows));
        if let Some(unmapped) = self.unmapped_normal {
            rows.extend(["  the normal map tilts the normal".into(), row("before", &unmapped)]);
        } else if !self.maps.is_empty() {
            rows.push("  the surface".into());
        }
        rows.extend(self.normal.map(|normal| row("normal", &normal)));
        rows.extend(self.shadows.iter().map(shadow_row));
        let (graded, before): (Vec<_>, Vec<_>) =
            self.look.iter().partition(|term| ["exposure", "tone mapped"].contains(&term.name));
        rows.extend((!before.is_empty()).then(|| "  the look".into()));
        rows.extend(before.into_iter().map(term_row));
        rows.extend(self.lighting.iter().flat_map(|lighting| lighting_rows(lighting, self.look.is_empty())));
        rows.push(row("= linear", &self.linear));
        rows.extend(graded.into_iter().map(term_row));
        rows.extend((self.opacity != 1.0).then(|| row("opacity", &[self.opacity])));
        rows.push(format!("    {:10}{:10}{:10}{:10}", "as bytes", self.color[0], self.color[1], self.color[2]));
        rows
    }

    fn vertex_rows(&self) -> Vec<String> {
        let rows = |(number, vertex): (u32, &TracedVertex)| {
            let places = [row("model", &vertex.model), row("eye", &vertex.eye), row("clip", &vertex.clip)];
            let projected = [row("normalised", &vertex.normalised), row("window", &vertex.window)];
            let lit = vertex.color.map(|color| row("lit colour", &color));
            [format!("  vertex {number}")].into_iter().chain(places).chain(projected).chain(lit)
        };
        (1..).zip(&self.vertices).flat_map(rows).collect()
    }

    fn clipping_rows(&self) -> Vec<String> {
        if self.clipping.iter().all(|stage| !stage.cuts) {
            return vec![format!("  inside all {} clip planes", self.clipping.len())];
        }
        let mut rows = Vec::new();
        for stage in &self.clipping {
            let outcome =
                if stage.cuts { format!("{} corners, in clip space", stage.polygon.len()) } else { "unchanged".into() };
            rows.push(format!("  after the {} plane: {outcome}", stage.plane));
            rows.extend(stage.polygon.iter().filter(|_| stage.cuts).map(|corner| row("", corner)));
        }
        rows
    }
}

fn row<T: Into<f64> + Copy>(label: &str, values: &[T]) -> String {
    format!("    {label:10}{}", numbers_text(values))
}

fn place_in(file: &Path, line: Option<u32>, parts: [&Option<String>; 2]) -> String {
    parts.into_iter().flatten().fold(place(file, line), |text, part| text + ", " + &printable(part))
}

/// A long name takes the room before its first number.
fn term_row(term: &TracedTerm) -> String {
    let numbers = numbers_text(&term.values);
    let spare = (numbers.len() - numbers.trim_start().len() - 1).min(term.name.len().saturating_sub(10));
    format!("    {:10}{}", term.name, &numbers[spare..])
}

fn shadow_row(&TracedShadow { light, visibility, ref blocker }: &TracedShadow) -> String {
    let light = light.map_or("the environment's key light".into(), |index| format!("light {}", index + 1));
    let Some(Blocker { file, line, element, node, .. }) = blocker else {
        return format!("  nothing is in the way of {light}");
    };
    format!("  {visibility:.4} of {light} arrives; in its way is {}", place_in(file.as_ref(), *line, [node, element]))
}

fn heading(title: &str, columns: &[&str]) -> String {
    columns.iter().fold(format!("  {title:12}"), |text, column| format!("{text}{column:>10}"))
}

fn map_rows(map: &TracedMap) -> [String; 3] {
    [format!("  {} map, at mip level {:.2}", map.slot, map.level), row("uv", &map.uv), row("texel", &map.texel)]
}

/// The look has rows of its own for the light from all round, in place of those of the plain look's studio.
fn lighting_rows(lighting: &Lighting, has_studio: bool) -> Vec<String> {
    let (mut rows, has_lights) = (Vec::new(), !lighting.lights.is_empty());
    if let Some(metal) = &lighting.metal {
        rows.extend([row("metallic", &[metal.metallic]), row("roughness", &[metal.roughness])]);
        rows.extend(has_lights.then(|| heading("lights", &["n·l", "D", "V", "F(0.04)"])));
        rows.extend((1..).zip(&metal.lights).map(|(number, light)| {
            row(&format!("light {number}"), &[light.n_dot_l, light.distribution, light.visibility, light.fresnel])
        }));
        rows.extend(has_lights.then(|| heading("π·f·(n·l)", &["diffuse", "specular"])));
    } else if has_lights {
        rows.push(heading("lights", &["n·l", "highlight"]));
    }
    rows.extend((1..).zip(&lighting.lights).map(|(number, light)| row(&format!("light {number}"), light)));
    match (lighting.banding, &lighting.metal) {
        (Some([smooth, banded]), _) => {
            rows.extend([heading("toon", &["n·l", "highlight"]), row("in all", &smooth), row("banded", &banded)]);
        }
        (None, Some(_)) if !has_studio => {}
        (None, Some(metal)) => rows.extend([heading("studio", &["tinted", "white"]), row("ambient", &metal.studio)]),
        (None, None) if lighting.lights.len() > 1 => {
            rows.push(row("in all", &[0, 1].map(|term| lighting.lights.iter().map(|light| light[term]).sum::<f32>())));
        }
        (None, None) => {}
    }
    let [ka, kd, ks] = &lighting.material;
    rows.extend([heading("material", &["red", "green", "blue"]), row("Ka", ka), row("Kd", kd)]);
    rows.extend(lighting.metal.is_none().then(|| row("Ks", ks)));
    rows.extend([heading("colour", &["red", "green", "blue"]), row("  emission", &lighting.emission)]);
    rows.extend([row("+ ambient", &lighting.ambient), row("+ diffuse", &lighting.diffuse)]);
    rows.push(row("+ specular", &lighting.specular));
    rows
}
