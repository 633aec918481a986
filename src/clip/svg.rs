//! Draws a diagram as a grid of panels.

use glam::{DAffine2, DVec2, dvec2};

use super::cohen_sutherland::cohen_sutherland;
use super::point::Point;
use super::polygon;
use super::stage::{Diagram, Role, Stage, number_text};
use crate::math::{Window, window_to_viewport};

const PANEL: DVec2 = dvec2(380.0, 300.0);
const GAP: f64 = 20.0;
const HEADING: f64 = 34.0;
const NOTE_HEIGHT: f64 = 20.0;
const MOST_NOTES: usize = 16;
const INK: &str = "#1f2933";

impl Role {
    fn colour(self) -> &'static str {
        match self {
            Self::Inside => "#0b8a5f",
            Self::Outside => "#7b8794",
            Self::Entering => "#1f6fd6",
            Self::Leaving => "#d9580d",
            Self::Boundary => "#a232b8",
            Self::Guide => "#52606d",
        }
    }
}

impl Diagram {
    pub fn to_svg(&self) -> String {
        let columns = if self.stages.len() == 4 { 2 } else { self.stages.len().min(3) };
        let mut panels = String::new();
        let (page_from_world, mut top) = (self.page_from_world(), 56.0);
        for row in self.stages.chunks(columns) {
            for (column, stage) in row.iter().enumerate() {
                let left = GAP + column as f64 * (PANEL.x + GAP);
                panels +=
                    &format!("<g transform=\"translate({left} {top})\">\n{}</g>\n", self.panel(stage, page_from_world));
            }
            let notes = row.iter().map(rows_under).max().unwrap_or(0);
            top += HEADING + PANEL.y + notes as f64 * NOTE_HEIGHT + GAP;
        }
        let width = GAP + columns as f64 * (PANEL.x + GAP);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{top}\" viewBox=\"0 0 {width} {top}\" \
             font-family=\"Helvetica, Arial, sans-serif\" font-size=\"14\" stroke-linecap=\"round\" \
             stroke-linejoin=\"round\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}{panels}</svg>\n",
            text(dvec2(GAP, 40.0), self.title, INK, "font-size=\"26\" font-weight=\"bold\"")
        )
    }

    /// Fits everything that any panel shows into a panel, with y up.
    fn page_from_world(&self) -> DAffine2 {
        let areas =
            self.stages.iter().flat_map(|stage: &Stage| &stage.areas).flat_map(|area: &(Vec<Point>, Role)| &area.0);
        let has_axes = self.stages.iter().any(|stage: &Stage| stage.has_axes);
        let unit_square: &[Point] = if has_axes { &[[0.0, 0.0], [1.0, 1.0]] } else { &[] };
        let all = self.subject.iter().chain(self.regions.iter().flatten()).chain(areas).chain(unit_square);
        let [min, max] = polygon::extent(all.copied()).map(DVec2::from);
        let scale = ((max - min) / (PANEL - 76.0)).max_element();
        let page = Window { left: 0.0, right: PANEL.x, bottom: HEADING + PANEL.y, top: HEADING };
        window_to_viewport(Window::around((min + max) / 2.0, PANEL * scale), 0.0, false, page).unwrap_or_default()
    }

    fn panel(&self, stage: &Stage, page_from_world: DAffine2) -> String {
        let at = |point: Point| page_from_world.transform_point2(point.into());
        let shape = |ring: &[Point], style: &str| {
            let points: Vec<String> = ring.iter().map(|&p| format!("{:.2},{:.2}", at(p).x, at(p).y)).collect();
            format!("<polygon points=\"{}\" {style}/>\n", points.join(" "))
        };
        let mut svg = text(dvec2(0.0, HEADING - 10.0), &stage.title, INK, "font-size=\"16\" font-weight=\"bold\"");
        svg += &format!(
            "<rect y=\"{HEADING}\" width=\"{}\" height=\"{}\" rx=\"8\" fill=\"#f7f8fa\" stroke=\"#d9dee4\"/>\n",
            PANEL.x, PANEL.y
        );
        if stage.has_axes {
            svg += &squared_paper(page_from_world);
        }
        // Every fill comes before any outline, so that the far edges of a box show.
        for style in ["fill=\"#e6ebf2\"", "fill=\"none\" stroke=\"#1f2933\" stroke-width=\"1.5\""] {
            svg.extend(self.regions.iter().map(|region: &Vec<Point>| shape(region, style)));
        }
        if !self.subject.is_empty() {
            svg += &shape(&self.subject, "fill=\"none\" stroke=\"#b4bdc7\" stroke-width=\"1.2\"");
        }
        for (area, role) in &stage.areas {
            let (colour, opacity) = (role.colour(), if *role == Role::Inside { 0.25 } else { 0.1 });
            let style =
                format!("fill=\"{colour}\" fill-opacity=\"{opacity}\" stroke=\"{colour}\" stroke-width=\"1.5\"");
            svg += &shape(area, &style);
        }
        let mut labels = String::new();
        for (ends, role, name) in &stage.strokes {
            let [from, to] = ends.map(at);
            svg += &stroke(from, to, *role);
            labels += &label(from.midpoint(to) + (to - from).normalize_or_zero().perp() * 14.0, name, *role);
        }
        for (point, role, name) in &stage.dots {
            let DVec2 { x, y } = at(*point);
            if (0.0..PANEL.x).contains(&x) && (HEADING..HEADING + PANEL.y).contains(&y) {
                svg += &format!(
                    "<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"4.5\" fill=\"{}\" stroke=\"white\"/>\n",
                    role.colour()
                );
                labels += &label(dvec2(x, y - 16.0), name, *role);
            }
        }
        svg += &labels;
        let rest = (Role::Guide, format!("and {} more", stage.notes.len().saturating_sub(MOST_NOTES)));
        let notes = stage.notes.iter().take(MOST_NOTES).chain((stage.notes.len() > MOST_NOTES).then_some(&rest));
        for (row, (role, note)) in (1..).zip(notes) {
            let place = dvec2(2.0, HEADING + PANEL.y + f64::from(row) * NOTE_HEIGHT);
            svg += &text(place, note, role.colour(), "xml:space=\"preserve\"");
        }
        svg.extend(stage.matrix.map(matrix));
        svg
    }
}

fn rows_under(stage: &Stage) -> usize {
    stage.matrix.map_or(stage.notes.len().min(MOST_NOTES + 1), |rows: [[f64; 3]; 3]| rows.len() + 1)
}

/// Lines at round coordinates, the axes darker, and the length of one square.
fn squared_paper(page_from_world: DAffine2) -> String {
    let (origin, pixels_per_unit) = (page_from_world.translation, page_from_world.matrix2.x_axis.x);
    let square = 10_f64.powf((12.0 / pixels_per_unit).log10().ceil());
    let spacing = square * pixels_per_unit;
    let (least, greatest) = (dvec2(0.0, HEADING), dvec2(PANEL.x, HEADING + PANEL.y));
    let mut svg = String::new();
    for axis in 0..2 {
        let [first, last] = [least, greatest].map(|corner: DVec2| (corner[axis] - origin[axis]) / spacing);
        for index in first.ceil() as i32..=last.floor() as i32 {
            let (mut from, mut to) = (least, greatest);
            from[axis] = origin[axis] + f64::from(index) * spacing;
            to[axis] = from[axis];
            let colour = if index == 0 { Role::Guide.colour() } else { "#e4e8ed" };
            svg += &format!("<path d=\"M{:.2} {:.2}L{:.2} {:.2}\" stroke=\"{colour}\"/>\n", from.x, from.y, to.x, to.y);
        }
    }
    svg + &text(
        dvec2(8.0, greatest.y - 8.0),
        &format!("a square is {square}"),
        Role::Outside.colour(),
        "font-size=\"12\"",
    )
}

/// A matrix between square brackets, under the panel.
fn matrix(rows: [[f64; 3]; 3]) -> String {
    let (left, top, column_width) = (110.0, HEADING + PANEL.y + 12.0, 64.0);
    let (right, height) = (left + 3.0 * column_width, 3.0 * NOTE_HEIGHT + 4.0);
    let mut svg = text(dvec2(2.0, top + 36.0), "product so far", Role::Guide.colour(), "");
    svg += &format!(
        "<path d=\"M{left} {top}h-5v{height}h5M{right} {top}h5v{height}h-5\" fill=\"none\" stroke=\"{INK}\"/>\n"
    );
    for (row, values) in (0..).zip(rows) {
        for (column, value) in (0..).zip(values) {
            let place =
                dvec2(left + (f64::from(column) + 0.5) * column_width, top + 17.0 + f64::from(row) * NOTE_HEIGHT);
            svg += &text(place, &number_text(value), INK, "text-anchor=\"middle\"");
        }
    }
    svg
}

/// An edge with an arrowhead, or a construction line right across the panel.
fn stroke(from: DVec2, to: DVec2, role: Role) -> String {
    let Some(along) = (to - from).try_normalize() else { return String::new() };
    let line = |[[x1, y1], [x2, y2]]: [Point; 2], width: f64, dashes: &str| {
        format!(
            "<path d=\"M{x1:.2} {y1:.2}L{x2:.2} {y2:.2}\" stroke=\"{}\" stroke-width=\"{width}\" \
             stroke-dasharray=\"{dashes}\"/>\n",
            role.colour()
        )
    };
    if matches!(role, Role::Boundary | Role::Guide) {
        let extended = [from - along * 1000.0, from + along * 1000.0].map(Point::from);
        let (width, dashes) = if role == Role::Boundary { (2.0, "8 5") } else { (0.8, "2 4") };
        let inside_panel = cohen_sutherland(extended, [0.0, HEADING], [PANEL.x, HEADING + PANEL.y]);
        return inside_panel.map_or(String::new(), |ends| line(ends, width, dashes));
    }
    let mut svg = line([from.into(), to.into()], 3.0, if role == Role::Outside { "1 6" } else { "none" });
    if from.distance(to) > 30.0 {
        let tip = from.midpoint(to) + along * 6.0;
        let [a, b] = [5.5, -5.5].map(|across| tip - along * 12.0 + along.perp() * across);
        let corners = format!("{:.2},{:.2} {:.2},{:.2} {:.2},{:.2}", tip.x, tip.y, a.x, a.y, b.x, b.y);
        svg += &format!("<polygon points=\"{corners}\" fill=\"{}\"/>\n", role.colour());
    }
    svg
}

/// Text centred on a point, over a halo that keeps it legible on lines.
fn label(centre: DVec2, name: &str, role: Role) -> String {
    let style = "text-anchor=\"middle\" font-weight=\"bold\"";
    let baseline = centre + dvec2(0.0, 5.0);
    text(baseline, name, "white", &format!("{style} stroke=\"white\" stroke-width=\"4\""))
        + &text(baseline, name, role.colour(), style)
}

fn text(at: DVec2, content: &str, colour: &str, style: &str) -> String {
    if content.is_empty() {
        return String::new();
    }
    let escaped = content.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!("<text x=\"{:.2}\" y=\"{:.2}\" fill=\"{colour}\" {style}>{escaped}</text>\n", at.x, at.y)
}
