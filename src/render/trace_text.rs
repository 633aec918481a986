//! A trace in words and columns, for the terminal and the viewer alike.

use std::fmt;

use super::{GpuPixel, Trace};
use crate::cpu::{Explanation, TracedFragment, TracedVertex};
use crate::error::{place, printable};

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
            write!(f, "\n{gpu}")?;
        }
        self.fragments.iter().try_for_each(|fragment| write!(f, "\n\n{}\n{}", fragment.headline(), fragment.details()))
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

impl fmt::Display for GpuPixel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [r, g, b, a] = self.color;
        let why = match (self.differs, self.explanation) {
            (false, _) => "which agrees",
            (_, Some(Explanation::SamplePosition)) => {
                "as the CPU does with the sample moved by at most 1/128 of a pixel"
            }
            (_, Some(Explanation::DepthTie)) => "as the CPU does when a tie in depth goes the other way",
            (_, Some(Explanation::Threshold)) => "as the CPU does with a toon or cut-out threshold moved by 0.002",
            (_, None) => "which no nudge of position, depth or threshold explains: the shader computes something else",
        };
        write!(f, "the GPU has {r}, {g}, {b}, {a}, {why}")
    }
}

impl TracedFragment {
    pub(crate) fn headline(&self) -> String {
        let state = if self.visible { "visible" } else { "hidden" };
        format!("{state}: {}", place(self.file.as_ref(), self.line))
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
        rows.extend(self.normal.map(|normal| row("normal", &normal)));
        rows.extend(self.uv.map(|uv| row("uv", &uv)));
        rows.extend(self.texel.map(|texel| row("texel", &texel)));
        if let Some(lighting) = &self.lighting {
            if !lighting.lights.is_empty() {
                rows.push(format!("  {:12}{:>10}{:>10}", "lights", "n·l", "highlight"));
            }
            rows.extend((1..).zip(&lighting.lights).map(|(number, light)| row(&format!("light {number}"), light)));
            rows.push(format!("  {:12}{:>10}{:>10}{:>10}", "colour", "red", "green", "blue"));
            rows.extend([row("  emission", &lighting.emission), row("+ ambient", &lighting.ambient)]);
            rows.extend([row("+ diffuse", &lighting.diffuse), row("+ specular", &lighting.specular)]);
        }
        rows.push(row("= linear", &self.linear));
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
