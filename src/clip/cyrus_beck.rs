use super::half_space::HalfSpace;
use super::point::{Point, between};
use super::polygon;
use super::stage::{Role, Stage, number_text};

/// Clips the line P(t) = start + t·(end − start), 0 ≤ t ≤ 1, against a convex region, in any dimension.
/// Returns the t at which it enters and leaves, or `None` if it misses.
pub fn cyrus_beck<const N: usize>(line: [[f64; N]; 2], region: &[HalfSpace<N>]) -> Option<[f64; 2]> {
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for boundary in region {
        match meeting(line, boundary) {
            Meeting::Entering(t) => enter = enter.max(t),
            Meeting::Leaving(t) => leave = leave.min(t),
            Meeting::ParallelInside => {}
            Meeting::ParallelOutside => return None,
        }
    }
    (enter <= leave).then_some([enter, leave])
}

enum Meeting {
    Entering(f64),
    Leaving(f64),
    ParallelInside,
    ParallelOutside,
}

fn meeting<const N: usize>([start, end]: [[f64; N]; 2], boundary: &HalfSpace<N>) -> Meeting {
    let distance = boundary.distance(start);
    let inwards = boundary.distance(end) - distance;
    if inwards > 0.0 {
        Meeting::Entering(-distance / inwards)
    } else if inwards < 0.0 {
        Meeting::Leaving(-distance / inwards)
    } else if distance >= 0.0 {
        Meeting::ParallelInside
    } else {
        Meeting::ParallelOutside
    }
}

pub(super) fn in_stages(line: [Point; 2], region: &[Point], stages: &mut Vec<Stage>) -> Option<[Point; 2]> {
    let boundaries: Vec<HalfSpace<2>> = polygon::edges(region).map(|[a, b]| HalfSpace::left_of(a, b)).collect();
    let at = |t: f64| between(line[0], line[1], t);
    let mut kept = None;
    for (index, edge) in polygon::edges(region).enumerate() {
        let mut stage = Stage::titled(format!("Clip edge {}", index + 1));
        stage.stroke(edge, Role::Boundary);
        let (role, case, t) = match meeting(line, &boundaries[index]) {
            Meeting::Entering(t) => (Role::Entering, "n·d > 0: potentially entering", Some(t)),
            Meeting::Leaving(t) => (Role::Leaving, "n·d < 0: potentially leaving", Some(t)),
            Meeting::ParallelInside => (Role::Inside, "n·d = 0: parallel, on the inside", None),
            Meeting::ParallelOutside => (Role::Outside, "n·d = 0: parallel, on the outside", None),
        };
        stage
            .notes
            .push((role, format!("{case}{}", t.map_or(String::new(), |t| format!(" at t = {}", number_text(t))))));
        stage.dots.extend(t.map(|t| (at(t), role, format!("t = {}", number_text(t)))));
        kept = cyrus_beck(line, &boundaries[..=index]);
        match kept {
            Some([enter, leave]) => {
                stage.stroke([at(enter), at(leave)], Role::Inside);
                stage.note(format!("kept so far: {} ≤ t ≤ {}", number_text(enter), number_text(leave)));
            }
            None => stage.note("no t is left: reject"),
        }
        stages.push(stage);
        kept?;
    }
    kept.map(|range| range.map(at))
}
