use super::point::{Point, between};
use super::stage::{Role, Stage, point_text};

/// Clips a line against the rectangle or box between the corners `min` and `max`, by outcodes.
pub fn cohen_sutherland<const N: usize>(line: [[f64; N]; 2], min: [f64; N], max: [f64; N]) -> Option<[[f64; N]; 2]> {
    observed(line, min, max, |_, _, _| {})
}

#[derive(Clone, Copy)]
enum Decision<const N: usize> {
    Accept,
    Reject,
    /// An end moves to the side that this bit of the outcode stands for.
    Move {
        end: usize,
        bit: u32,
        to: [f64; N],
    },
}

/// Two bits an axis: below the least value, and above the greatest. In 2D, from the highest: top, bottom, right, left.
fn outcode<const N: usize>(point: [f64; N], min: [f64; N], max: [f64; N]) -> u64 {
    (0..N).map(|i| (u64::from(point[i] < min[i]) | u64::from(point[i] > max[i]) << 1) << (2 * i)).sum()
}

fn observed<const N: usize>(
    line: [[f64; N]; 2],
    min: [f64; N],
    max: [f64; N],
    mut observe: impl FnMut([[f64; N]; 2], [u64; 2], Decision<N>),
) -> Option<[[f64; N]; 2]> {
    let mut ends = line;
    // At a corner, rounding can put an end back outside a side that it was moved to; that must not loop.
    let mut settled = [0_u64; 2];
    loop {
        let codes = [0, 1].map(|end| outcode(ends[end], min, max) & !settled[end]);
        let decision = if codes == [0, 0] {
            Decision::Accept
        } else if codes[0] & codes[1] != 0 {
            Decision::Reject
        } else {
            let end = usize::from(codes[0] == 0);
            let bit = codes[end].trailing_zeros();
            let axis = bit as usize / 2;
            let side = if bit % 2 == 0 { min[axis] } else { max[axis] };
            let mut to = between(line[0], line[1], (side - line[0][axis]) / (line[1][axis] - line[0][axis]));
            to[axis] = side;
            Decision::Move { end, bit, to }
        };
        observe(ends, codes, decision);
        match decision {
            Decision::Accept => return Some(ends),
            Decision::Reject => return None,
            Decision::Move { end, bit, to } => (ends[end], settled[end]) = (to, settled[end] | 1 << bit),
        }
    }
}

pub(super) fn in_stages(line: [Point; 2], min: Point, max: Point, stages: &mut Vec<Stage>) -> Option<[Point; 2]> {
    let sides = [
        ("left", [min, [min[0], max[1]]]),
        ("right", [[max[0], min[1]], max]),
        ("bottom", [min, [max[0], min[1]]]),
        ("top", [[min[0], max[1]], max]),
    ];
    observed(line, min, max, |ends, [first, second], decision| {
        let mut stage = Stage::titled(format!("Step {}: outcodes {first:04b} and {second:04b}", stages.len() + 1));
        stage.note("bits: top, bottom, right, left");
        sides.iter().for_each(|&(_, side)| stage.stroke(side, Role::Guide));
        match decision {
            Decision::Accept => {
                stage.stroke(ends, Role::Inside);
                stage.notes.push((Role::Inside, "both are 0000: accept".into()));
            }
            Decision::Reject => {
                stage.stroke(ends, Role::Outside);
                stage.notes.push((Role::Outside, format!("their AND is {:04b}: reject", first & second)));
            }
            Decision::Move { end, bit, to } => {
                let (name, side) = sides[bit as usize];
                stage.stroke(side, Role::Boundary);
                stage.stroke([ends[end], to], Role::Outside);
                stage.stroke([to, ends[1 - end]], Role::Inside);
                stage.dots.push((to, Role::Entering, String::new()));
                stage.notes.push((Role::Entering, format!("move P{} to the {name} side: {}", end + 1, point_text(to))));
            }
        }
        stage.dots.push((ends[0], Role::Guide, format!("P1 {first:04b}")));
        stage.dots.push((ends[1], Role::Guide, format!("P2 {second:04b}")));
        stages.push(stage);
    })
}
