//! One step of an algorithm, as marks to draw and sentences to read.

use super::point::Point;

/// What a stroke stands for, which decides how it is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Inside,
    Outside,
    Entering,
    Leaving,
    /// The clip edge being tested, extended across the drawing.
    Boundary,
    /// A construction line.
    Guide,
}

/// A panel for each stage, all with the same backdrop.
#[derive(Clone, Debug)]
pub struct Diagram {
    pub title: &'static str,
    /// What is clipped against: a polygon, or the sides of a box.
    pub regions: Vec<Vec<Point>>,
    pub subject: Vec<Point>,
    pub stages: Vec<Stage>,
}

#[derive(Clone, Debug, Default)]
pub struct Stage {
    pub title: String,
    pub has_axes: bool,
    pub areas: Vec<(Vec<Point>, Role)>,
    /// Lines, each with a label that may be empty.
    pub strokes: Vec<([Point; 2], Role, String)>,
    pub dots: Vec<(Point, Role, String)>,
    pub notes: Vec<(Role, String)>,
    /// By rows. It is written where the notes would be.
    pub matrix: Option<[[f64; 3]; 3]>,
}

impl Stage {
    pub fn titled(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    pub fn stroke(&mut self, ends: [Point; 2], role: Role) {
        self.strokes.push((ends, role, String::new()));
    }

    pub fn note(&mut self, text: impl Into<String>) {
        self.notes.push((Role::Guide, text.into()));
    }

    pub fn result<const N: usize>(pieces: &[Vec<[f64; N]>], on_page: fn([f64; N]) -> Point) -> Self {
        let mut stage = Self::titled(match pieces.len() {
            0 => "Result: nothing is left".into(),
            1 => "Result".into(),
            count => format!("Result: {count} pieces"),
        });
        for piece in pieces {
            let drawn: Vec<Point> = piece.iter().copied().map(on_page).collect();
            stage.dots.extend(drawn.iter().map(|&point: &Point| (point, Role::Inside, String::new())));
            match drawn[..] {
                [start, end] => stage.stroke([start, end], Role::Inside),
                _ => stage.areas.push((drawn, Role::Inside)),
            }
            let points_in_a_row = 6 / N;
            for row in piece.chunks(points_in_a_row) {
                stage.note(row.iter().copied().map(point_text).collect::<Vec<String>>().join("  "));
            }
        }
        stage
    }
}

/// A number short enough for a slide.
pub fn number_text(value: f64) -> String {
    let scale = if value.abs() < 0.1 { 1e5 } else { 1e3 };
    ((value * scale).round() / scale + 0.0).to_string().replace('-', "−")
}

pub fn point_text<const N: usize>(point: [f64; N]) -> String {
    format!("({})", point.map(number_text).join(", "))
}
