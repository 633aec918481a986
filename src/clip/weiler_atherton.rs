//! Weiler-Atherton: insert the points where the two boundaries meet into both vertex lists, then follow the subject
//! while it is inside, and the clip boundary after it leaves.
//!
//! Every decision is an exact test on the given vertices, never on a computed crossing, so vertices on edges and
//! shared edges need no tolerance.

use std::cmp::Ordering;

use super::half_space::HalfSpace;
use super::point::{Point, between};
use super::polygon::{self, is_on_segment, side};
use super::stage::{Role, Stage, point_text};
use crate::error::{Result, require};

const SUBJECT: usize = 0;
const CLIP: usize = 1;

/// A point on both boundaries. Its arrays hold the subject's value, then the clip region's.
struct Meeting {
    point: Point,
    /// The edge that it lies on, or starts.
    edge: [usize; 2],
    /// Whether it is a given vertex of either polygon, and so exact.
    is_vertex: bool,
    /// Whether each boundary goes on from here as a boundary of the result.
    goes_inside: [bool; 2],
}

/// A vertex list with the meetings inserted.
type List = Vec<(Point, Option<usize>)>;

fn edge(ring: &[Point], index: usize) -> [Point; 2] {
    [ring[index % ring.len()], ring[(index + 1) % ring.len()]]
}

fn find_meetings(rings: [&[Point]; 2]) -> Vec<Meeting> {
    let mut meetings = Vec::new();
    for (i, s) in polygon::edges(rings[SUBJECT]).enumerate() {
        for (j, c) in polygon::edges(rings[CLIP]).enumerate() {
            if polygon::cross(s, c) {
                let [from, to] = s.map(|end| HalfSpace::left_of(c[0], c[1]).distance(end));
                let t = if from == to { 0.5 } else { (from / (from - to)).clamp(0.0, 1.0) };
                let enters = side(c[0], c[1], s[1]) > 0;
                let point = between(s[0], s[1], t);
                meetings.push(Meeting { point, edge: [i, j], is_vertex: false, goes_inside: [enters, !enters] });
                continue;
            }
            // An edge owns its start but not its end, so each touch is found once.
            let touches = |&point: &Point| [s, c].iter().all(|&e| point != e[1] && is_on_segment(e, point));
            for point in [s[0], c[0]].into_iter().take(if s[0] == c[0] { 1 } else { 2 }).filter(touches) {
                let runs_along = side(point, c[1], s[1]) == 0 && (s[1] > point) == (c[1] > point);
                let goes_inside = [
                    runs_along || leads_inside(rings[CLIP], j, point, s[1]),
                    leads_inside(rings[SUBJECT], i, point, c[1]),
                ];
                meetings.push(Meeting { point, edge: [i, j], is_vertex: true, goes_inside });
            }
        }
    }
    meetings
}

/// Whether the way from `point`, on an edge of `ring`, towards `target` starts strictly inside the ring.
fn leads_inside(ring: &[Point], index: usize, point: Point, target: Point) -> bool {
    let [start, next] = edge(ring, index);
    let previous = if point == start { edge(ring, index + ring.len() - 1)[0] } else { start };
    let (left_of_incoming, left_of_outgoing) = (side(previous, point, target) > 0, side(point, next, target) > 0);
    if side(previous, point, next) >= 0 {
        left_of_incoming && left_of_outgoing
    } else {
        left_of_incoming || left_of_outgoing
    }
}

/// Which of two meetings comes first along an edge from `start`. `others` are the other polygon's edges there.
fn order_along(start: Point, [a, b]: [&Meeting; 2], [edge_a, edge_b]: [[Point; 2]; 2]) -> Ordering {
    // Something comes before a crossing if it is on the same side of the crossing edge as the start is.
    let against = |[from, to]: [Point; 2], point: Point| side(from, to, point) * side(from, to, start);
    match (a.is_vertex, b.is_vertex) {
        (true, true) if a.point == b.point => Ordering::Equal,
        (true, true) if is_on_segment([start, b.point], a.point) => Ordering::Less,
        (true, true) => Ordering::Greater,
        (true, false) => 0.cmp(&against(edge_b, a.point)),
        (false, true) => against(edge_a, b.point).cmp(&0),
        // Two edges of a simple polygon do not cross, so one lies wholly to one side of the other.
        (false, false) => match against(edge_b, edge_a[0]) + against(edge_b, edge_a[1]) {
            0 => (against(edge_a, edge_b[0]) + against(edge_a, edge_b[1])).cmp(&0),
            before => 0.cmp(&before),
        },
    }
}

fn list_with_meetings(rings: [&[Point]; 2], own: usize, meetings: &[Meeting]) -> List {
    let mut on_edges: Vec<Vec<usize>> = vec![Vec::new(); rings[own].len()];
    meetings.iter().enumerate().for_each(|(index, meeting)| on_edges[meeting.edge[own]].push(index));
    let mut list = List::new();
    for (&start, mut found) in rings[own].iter().zip(on_edges) {
        found.sort_by(|&a, &b| {
            let pair = [&meetings[a], &meetings[b]];
            order_along(start, pair, pair.map(|meeting| edge(rings[1 - own], meeting.edge[1 - own])))
        });
        if !found.first().is_some_and(|&first| meetings[first].is_vertex && meetings[first].point == start) {
            list.push((start, None));
        }
        list.extend(found.into_iter().map(|index| (meetings[index].point, Some(index))));
    }
    list
}

/// Walks round each piece, giving its points and the boundary that is followed from each.
fn walk(lists: &[List; 2], meetings: &[Meeting]) -> Vec<Vec<(Point, usize)>> {
    let mut places = vec![[0; 2]; meetings.len()];
    for (boundary, list) in lists.iter().enumerate() {
        for (place, meeting) in list.iter().enumerate().filter_map(|(place, entry)| Some((place, entry.1?))) {
            places[meeting][boundary] = place;
        }
    }
    let mut unwalked: Vec<[bool; 2]> = meetings.iter().map(|meeting| meeting.goes_inside).collect();
    let mut pieces = Vec::new();
    for (mut boundary, mut meeting) in
        [SUBJECT, CLIP].into_iter().flat_map(|b| (0..meetings.len()).map(move |m| (b, m)))
    {
        let mut piece = Vec::new();
        while std::mem::take(&mut unwalked[meeting][boundary]) {
            let list = &lists[boundary];
            let mut place = places[meeting][boundary];
            meeting = loop {
                piece.push((list[place].0, boundary));
                place = (place + 1) % list.len();
                if let Some(next) = list[place].1 {
                    break next;
                }
            };
            // Where both go on inside, two pieces touch at a point; changing over keeps them apart.
            if meetings[meeting].goes_inside[1 - boundary] {
                boundary = 1 - boundary;
            }
        }
        pieces.extend((!piece.is_empty()).then_some(piece));
    }
    pieces
}

pub(super) fn in_stages(subject: &[Point], region: &[Point], stages: &mut Vec<Stage>) -> Result<Vec<Vec<Point>>> {
    let outline = polygon::outline(subject);
    if outline.len() < 3 {
        return Ok(Vec::new());
    }
    require!(
        polygon::is_simple(&outline),
        "weiler-atherton needs a subject that does not cross or touch itself; sutherland-hodgman takes this one"
    );
    let rings = [&outline[..], region];
    let meetings = find_meetings(rings);
    let lists = [SUBJECT, CLIP].map(|own| list_with_meetings(rings, own, &meetings));
    let walks = if meetings.is_empty() {
        let inner = [SUBJECT, CLIP].into_iter().find(|&own| polygon::contains(rings[1 - own], rings[own][0]));
        inner.map(|own| rings[own].iter().map(|&point| (point, own)).collect()).into_iter().collect()
    } else {
        walk(&lists, &meetings)
    };
    stages.push(meetings_stage(&lists[SUBJECT], &meetings, polygon::contains(region, outline[0])));
    stages.extend((1..).zip(&walks).map(|(number, walk)| walk_stage(number, walk)));

    let mut pieces: Vec<Vec<Point>> = walks.iter().map(|walk| walk.iter().map(|step| step.0).collect()).collect();
    pieces.retain(|piece| polygon::outline(piece).len() >= 3);
    if polygon::signed_area(subject) < 0.0 {
        pieces.iter_mut().for_each(|piece| piece.reverse());
    }
    Ok(pieces)
}

fn meetings_stage(subject: &List, meetings: &[Meeting], starts_inside: bool) -> Stage {
    let mut stage = Stage::titled("Insert the crossings into both lists");
    let last_meeting = subject.iter().rev().find_map(|entry| entry.1);
    let mut inside = last_meeting.map_or(starts_inside, |index| meetings[index].goes_inside[SUBJECT]);
    for (place, &(point, meeting)) in subject.iter().enumerate() {
        if let Some(index) = meeting {
            let (role, case) = match (inside, meetings[index].goes_inside[SUBJECT]) {
                (false, true) => (Role::Entering, "entering"),
                (true, false) => (Role::Leaving, "leaving"),
                _ => (Role::Guide, "touching"),
            };
            inside = meetings[index].goes_inside[SUBJECT];
            let number = stage.dots.len() + 1;
            stage.dots.push((point, role, number.to_string()));
            stage.notes.push((role, format!("{number}  {case} at {}", point_text(point))));
        }
        stage
            .stroke([point, subject[(place + 1) % subject.len()].0], if inside { Role::Inside } else { Role::Outside });
    }
    if meetings.is_empty() {
        stage.note("the boundaries never meet");
    }
    stage
}

fn walk_stage(number: usize, walk: &[(Point, usize)]) -> Stage {
    let mut stage = Stage::titled(format!("Walk round piece {number}"));
    stage.areas.push((walk.iter().map(|step| step.0).collect(), Role::Inside));
    for (index, &(point, boundary)) in walk.iter().enumerate() {
        let (role, name) = [(Role::Inside, "subject"), (Role::Leaving, "clip boundary")][boundary];
        stage.stroke([point, walk[(index + 1) % walk.len()].0], role);
        if index == 0 || walk[index - 1].1 != boundary {
            stage.dots.push((point, role, String::new()));
            stage.notes.push((role, format!("from {} follow the {name}", point_text(point))));
        }
    }
    stage
}
