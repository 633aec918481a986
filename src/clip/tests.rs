use proptest::prelude::*;

use super::Algorithm::{CohenSutherland, CyrusBeck, NichollLeeNicholl, SutherlandHodgman as Hodgman, WeilerAtherton};
use super::polygon::{contains, is_simple, outline, signed_area};
use super::*;
use crate::testing::{seeded, vector};

const SQUARE: [Point; 4] = [[1.0, 1.0], [3.0, 1.0], [3.0, 3.0], [1.0, 3.0]];
const COMB: [Point; 8] =
    [[0.0, 0.0], [4.0, 0.0], [4.0, 2.0], [2.5, 2.0], [2.5, 0.5], [1.5, 0.5], [1.5, 2.0], [0.0, 2.0]];

fn lattice() -> impl Iterator<Item = Point> + Clone {
    (0..25).map(|i| [f64::from(i % 5), f64::from(i / 5)])
}

fn pieces(algorithm: Algorithm, subject: &[Point], against: &[Point]) -> Vec<Vec<Point>> {
    clip(algorithm, subject, against).unwrap().pieces
}

fn area(pieces: &[Vec<Point>]) -> f64 {
    pieces.iter().map(|piece| signed_area(piece)).sum()
}

/// On a coarse grid of tenths, so that vertices land on edges, or a rounding error beside them.
fn simple_polygon() -> impl Strategy<Value = Vec<Point>> {
    let point = (-4..5, -4..5).prop_map(|(x, y)| [f64::from(x) * 0.1, f64::from(y) * 0.1]);
    let by_angle = |mut points: Vec<Point>| {
        points.sort_by(|a, b| a[1].atan2(a[0]).total_cmp(&b[1].atan2(b[0])));
        outline(&points)
    };
    prop::collection::vec(point, 3..10)
        .prop_map(by_angle)
        .prop_filter("not simple", |ring| signed_area(ring) > 1e-3 && is_simple(ring))
}

#[test]
fn both_polygon_clippers_agree_on_every_triangle_of_a_lattice() {
    for triangle in lattice().flat_map(|a| lattice().flat_map(move |b| lattice().map(move |c| [a, b, c]))) {
        let (first, second) = (pieces(Hodgman, &triangle, &SQUARE), pieces(WeilerAtherton, &triangle, &SQUARE));
        assert!((area(&first) - area(&second)).abs() < 1e-12 && first.len() == second.len(), "{triangle:?}");
        assert!(first.iter().flatten().flatten().all(|value| (1.0 - 1e-12..=3.0 + 1e-12).contains(value)));
    }
}

#[test]
fn the_three_line_clippers_agree_on_every_line_of_a_lattice() {
    for line in lattice().flat_map(|a| lattice().map(move |b| [a, b])) {
        let expected = pieces(CyrusBeck, &line, &SQUARE).concat().concat();
        for algorithm in [CohenSutherland, NichollLeeNicholl] {
            let found = pieces(algorithm, &line, &SQUARE).concat().concat();
            assert_eq!(found.len(), expected.len(), "{algorithm:?} {line:?}");
            assert!(found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-12), "{algorithm:?} {line:?}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn weiler_atherton_keeps_the_points_that_are_in_both(subject in simple_polygon(), region in simple_polygon()) {
        let found = pieces(WeilerAtherton, &subject, &region);
        for point in (0..400).map(|i| [f64::from(i % 20) * 0.041_37 - 0.403_1, f64::from(i / 20) * 0.040_73 - 0.401_7]) {
            let holding = found.iter().filter(|piece| contains(piece, point)).count();
            prop_assert_eq!(holding, usize::from(contains(&subject, point) && contains(&region, point)));
        }
    }

    #[test]
    fn neighbours_share_their_crossing_exactly(a in vector(3.0), b in vector(3.0), c in vector(3.0), d in vector(3.0), normal in vector(1.0)) {
        let ([a, b, c, d], plane) = ([a, b, c, d].map(<[f64; 3]>::from), HalfSpace { normal: normal.into(), offset: 0.1 });
        let mut clipper = SutherlandHodgman::default();
        let (first, second) = (clipper.clip(&[a, b, c], &[plane]).to_vec(), clipper.clip(&[b, a, d], &[plane]).to_vec());
        let ends_inside = [a, b].iter().filter(|&&end| plane.distance(end) >= 0.0).count();
        prop_assert_eq!(first.iter().filter(|point| second.contains(point)).count(), [0, 2, 2][ends_inside]);
        prop_assert!(first.iter().all(|&point| plane.distance(point) > -1e-12));
    }

    #[test]
    fn the_line_clippers_agree_in_3d(a in vector(3.0), b in vector(3.0)) {
        let (line, min, max) = ([a.to_array(), b.to_array()], [-1.0, -2.0, -0.5], [2.0, 1.0, 1.5]);
        let by_parameter = cyrus_beck(line, &HalfSpace::sides_of_box(min, max)).map(|kept| kept.map(|t| between(line[0], line[1], t)));
        let by_outcodes = cohen_sutherland(line, min, max);
        prop_assert_eq!(by_parameter.is_some(), by_outcodes.is_some());
        let mut coordinates = by_parameter.iter().flatten().flatten().zip(by_outcodes.iter().flatten().flatten());
        prop_assert!(coordinates.all(|(a, b)| (a - b).abs() < 1e-9));
    }
}

#[test]
fn a_concave_subject_gives_bridges_or_separate_pieces() {
    let (bridged, separate) = (pieces(Hodgman, &COMB, &SQUARE), pieces(WeilerAtherton, &COMB, &SQUARE));
    assert_eq!((bridged.len(), separate.len(), area(&bridged), area(&separate)), (1, 2, 1.0, 1.0));
}

#[test]
fn pieces_that_touch_at_a_point_stay_separate() {
    let notched = [[0.0, 0.0], [4.0, 0.0], [4.0, 3.0], [2.0, 1.0], [0.0, 3.0]];
    assert_eq!(pieces(WeilerAtherton, &notched, &SQUARE).len(), 2);
}

#[test]
fn windings_repeats_shared_edges_and_nesting_are_taken() {
    let untidy = [[1.0, 1.0], [1.0, 1.0], [1.0, 3.0], [2.0, 3.0], [3.0, 3.0], [3.0, 1.0], [1.0, 1.0]];
    let (around, beside) = ([[0.0, 0.0], [9.0, 0.0], [0.0, 9.0]], SQUARE.map(|[x, y]| [x + 2.0, y]));
    for algorithm in [Hodgman, WeilerAtherton] {
        assert_eq!(area(&pieces(algorithm, &untidy, &SQUARE)), -4.0);
        assert_eq!(area(&pieces(algorithm, &SQUARE, &untidy)), 4.0);
        assert!((area(&pieces(algorithm, &around, &SQUARE)) - 4.0).abs() < 1e-12);
        assert_eq!(pieces(algorithm, &SQUARE, &around), [SQUARE], "no vertex is emitted twice");
        assert!(pieces(algorithm, &beside, &SQUARE).is_empty());
    }
}

#[test]
fn a_polygon_in_a_box_is_clipped_as_its_shadow_is_in_the_square() {
    // The plane z = 2x − y stays between the box's near and far sides.
    let lift = |[x, y]: Point| [x, y, 2.0 * x - y];
    let triangles = lattice().flat_map(|a: Point| lattice().map(move |b: Point| vec![a, b, [4.0, 1.0]]));
    let round_a_corner = vec![[0.0, 0.0], [4.0, 0.0], [4.0, 0.5], [0.5, 0.5], [0.5, 4.0], [0.0, 4.0]];
    for shadow in triangles.filter(|ring: &Vec<Point>| signed_area(ring) != 0.0).chain([COMB.into(), round_a_corner]) {
        let subject: Vec<[f64; 3]> = shadow.iter().copied().map(lift).collect();
        let found = clip_to_box(Hodgman, &subject, [[3.0, 1.0, 20.0], [1.0, 3.0, -20.0]]).unwrap().pieces;
        let expected = pieces(Hodgman, &shadow, &SQUARE);
        let flat: Vec<Point> = found.iter().flatten().map(|&[x, y, _]: &[f64; 3]| [x, y]).collect();
        assert!(found.len() == expected.len() && (signed_area(&flat) - area(&expected)).abs() < 1e-12, "{shadow:?}");
        assert!(found.iter().flatten().all(|&[x, y, z]: &[f64; 3]| (z - lift([x, y])[2]).abs() < 1e-12));
    }
}

#[test]
fn a_side_of_the_box_is_inside_it_and_a_touching_corner_is_not() {
    let clip = |subject: [[f64; 3]; 3]| clip_to_box(Hodgman, &subject, [[0.0; 3], [2.0; 3]]).unwrap();
    let on_a_side = [[0.0, 0.0, 2.0], [1.0, 0.0, 2.0], [0.0, 1.0, 2.0]];
    assert_eq!(clip(on_a_side).pieces, [on_a_side]);
    assert!(clip([[6.0, 0.0, 0.0], [0.0, 6.0, 0.0], [0.0, 0.0, 6.0]]).pieces.is_empty());
    assert_eq!(clip(on_a_side).to_svg().matches("Clip plane").count(), 6);
}

#[test]
fn a_refusal_names_an_algorithm_that_can() {
    let (line, diamond) = ([[0.0, 0.0], [4.0, 4.0]], [[2.0, 0.0], [4.0, 2.0], [2.0, 4.0], [0.0, 2.0]]);
    let bow_tie = [[0.0, 0.0], [4.0, 4.0], [4.0, 0.0], [0.0, 4.0]];
    for (algorithm, subject, against, advice) in [
        (Hodgman, &SQUARE[..], &COMB[..], "weiler-atherton"),
        (CyrusBeck, &line, &COMB, "weiler-atherton"),
        (CohenSutherland, &line, &diamond, "cyrus-beck"),
        (NichollLeeNicholl, &line, &diamond, "cyrus-beck"),
        (Hodgman, &line, &SQUARE, "cyrus-beck"),
        (CyrusBeck, &SQUARE, &diamond, "sutherland-hodgman"),
        (WeilerAtherton, &bow_tie, &SQUARE, "sutherland-hodgman"),
    ] {
        assert!(clip(algorithm, subject, against).unwrap_err().to_string().contains(advice), "{algorithm:?}");
    }
}

#[test]
fn the_drawing_has_each_stage_and_case() {
    let svg = clip(Hodgman, &COMB, &SQUARE).unwrap().to_svg();
    assert_eq!(svg.matches("Clip edge").count(), 4);
    assert!(["in → in", "in → out", "out → in", "out → out"].iter().all(|case| svg.contains(case)));
    let beside = [[0.0, 2.0], [5.0, 2.5]];
    assert!(clip(NichollLeeNicholl, &beside, &SQUARE).unwrap().to_svg().contains("region LR"));
    assert!(clip(CohenSutherland, &beside, &SQUARE).unwrap().to_svg().contains("outcodes 0001 and 0010"));
    assert!(clip(CyrusBeck, &beside, &SQUARE).unwrap().to_svg().contains("n·d &gt; 0"));
}
