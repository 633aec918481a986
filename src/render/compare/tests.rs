use super::*;
use crate::testing::{model, open_files};
use crate::testing_frames::{frame, pixel_view};
use crate::view::Shading;

const SNAPPED: Rules = Rules { subpixel_bits: 4, interpolates_snapped: true, ..Rules::STANDARD };
const PURPOSES: [Purpose; 2] = [Purpose::Picture, Purpose::ShadowMap];
const TINY: f64 = 1e-5;

/// A bent square with a sharp texture. The left corner's x and y and the right corner's x are each this far from
/// the boundary between two steps of the grid.
fn square([left_x, left_y, right_x]: [f64; 3], purpose: Purpose) -> Frame {
    let noise = (0..32 * 32).map(|texel: u32| (texel * texel).wrapping_mul(2_654_435_761).to_be_bytes()[0]);
    let texels: Vec<Rgba> = noise.map(|grey| [grey, grey, grey, 255]).collect();
    let png = Picture::from_pixels([32, 32], texels).unwrap().to_png().unwrap();
    let [left_x, left_y, right_x] = [2.5 + left_x, 2.0 + left_y, 29.0 + right_x].map(|at| at + 1.0 / 32.0);
    let obj = format!(
        "mtllib a.mtl\nusemtl a\nv {left_x} {left_y} 0\nv {right_x} 2 1\nv 30 30 2.5\nv 2.5 30 1.5\n\
         vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3\nf 1/1 3/3 4/4\n"
    );
    let mtl = b"newmtl a\nKd 1 1 1\nmap_Kd a.png\n";
    let scene = open_files(&[("a.obj", obj.as_bytes()), ("a.mtl", mtl), ("a.png", &png)]).unwrap();
    let view = View { near: Some(1.0), far: Some(8.0), shading: Shading::Unlit, ..pixel_view(32) };
    let mut frame = frame(&scene, &view);
    frame.purpose = purpose;
    frame
}

fn drawn(offsets: [f64; 3], purpose: Purpose) -> Picture {
    let mut picture = Picture::default();
    reference::draw(&square(offsets, purpose), &SNAPPED, &mut picture);
    picture
}

/// The verdicts without the search for flipped corners, and with it.
fn judged(ours: [f64; 3], theirs: Picture, purpose: Purpose) -> [Comparison; 2] {
    let (mut renderer, frame) = (Renderer::on(None), square(ours, purpose));
    let first = renderer.judge_pixels(&frame, SNAPPED, theirs.clone(), usize::MAX);
    [first, renderer.judge(&frame, SNAPPED, theirs, usize::MAX)]
}

#[test]
fn corners_that_are_snapped_the_other_way_are_found_among_those_that_could_be() {
    let ours = [TINY, -TINY, -TINY];
    for theirs in [[-TINY; 3], [TINY, TINY, -TINY], [-TINY, -TINY, TINY], [-TINY, TINY, TINY]] {
        for purpose in PURPOSES {
            let [first, found] = judged(ours, drawn(theirs, purpose), purpose);
            assert!(!first.agree, "{theirs:?}: {first}");
            assert!(found.agree && found.differing == 0, "{theirs:?}: {found}");
        }
    }
}

#[test]
fn a_corner_is_flipped_for_all_of_its_pixels_or_the_first_verdict_stands() {
    for purpose in PURPOSES {
        let [ours, mut mixed] = [[-TINY; 3], [TINY, -TINY, -TINY]].map(|offsets| drawn(offsets, purpose));
        mixed.pixels_mut().iter_mut().zip(ours.pixels()).step_by(3).for_each(|(theirs, ours)| *theirs = *ours);
        let [first, found] = judged([-TINY; 3], mixed, purpose);
        assert!(!found.agree, "{found}");
        assert_eq!((found.differing, found.unexplained), (first.differing, first.unexplained));
    }
}

#[test]
fn a_flipped_edge_may_gain_or_lose_a_column_unless_the_explanations_are_limited() {
    let rectangle = |offset: f64| {
        let x = 2.5 + 1.0 / 32.0 + offset;
        frame(&model(&format!("v {x} 2 0\nv 30 2 0\nv 30 30 0\nv {x} 30 0\nf 1 2 3 4\n")), &pixel_view(32))
    };
    for offset in [TINY, -TINY] {
        let (mut renderer, mut theirs) = (Renderer::on(None), Picture::default());
        reference::draw(&rectangle(-offset), &SNAPPED, &mut theirs);
        let limited = renderer.judge(&rectangle(offset), SNAPPED, theirs.clone(), 100);
        assert!(!limited.agree && limited.differing == 28, "{limited}");
        assert!(renderer.judge(&rectangle(offset), SNAPPED, theirs, usize::MAX).agree);
    }
}

#[test]
fn a_corner_that_rounding_cannot_have_moved_is_wrong() {
    let too_far = [-2.0 * f64::from(Rules::CORNER_ROUNDING), -TINY, -TINY];
    for (ours, their_x) in [(too_far, TINY), ([-TINY; 3], -0.1), ([-TINY; 3], 0.1)] {
        for purpose in PURPOSES {
            let [_, found] = judged(ours, drawn([their_x, -TINY, -TINY], purpose), purpose);
            assert!(!found.agree && found.unexplained > 0, "{ours:?}, {their_x}: {found}");
        }
    }
}
