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
    pub areas: Vec<Vec<Point>>,
    /// Lines, each with a label that may be empty.
    pub strokes: Vec<([Point; 2], Role, String)>,
    pub dots: Vec<(Point, Role, String)>,
    pub notes: Vec<(Role, String)>,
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

    pub fn result(pieces: &[Vec<Point>]) -> Self {
        let mut stage = Self::titled(match pieces.len() {
            0 => "Result: nothing is left".into(),
            1 => "Result".into(),
            count => format!("Result: {count} pieces"),
        });
        for piece in pieces {
            match piece[..] {
                [start, end] => stage.stroke([start, end], Role::Inside),
                _ => stage.areas.push(piece.clone()),
            }
            stage.dots.extend(piece.iter().map(|&point| (point, Role::Inside, String::new())));
            for row in piece.chunks(3) {
                stage.note(row.iter().map(|&point| point_text(point)).collect::<Vec<_>>().join("  "));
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

pub fn point_text([x, y]: Point) -> String {
    format!("({}, {})", number_text(x), number_text(y))
}
