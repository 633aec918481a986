//! Finding the corners that another rasteriser snapped the other way.
//!
//! A corner can lie so near the boundary between two steps of the grid that the last bit of the vertex stage decides.
//! Where attributes are interpolated from snapped corners, that one decision shows all over the corner's triangles.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::pipeline::draw;
use super::pixel_query::{pieces, triangles_near};
use super::setup::{Nudge, Setup};
use super::target::Pixel;
use super::triangle::Triangle;
use crate::frame::{Coordinate, Frame, Rules};
use crate::picture::Picture;
use crate::shade::to_window;

/// A corner whose triangles hold fewer of the differing pixels than one in this many is not worth a try.
const DIFFERING_PER_SUSPECT_PIXEL: usize = 100;

/// The rules with those corners flipped that bring the reference closest to the other picture. `ours` is the
/// reference's picture with none flipped, and `differing` lists where a picture differs from the other one.
pub fn flip_corners(frame: &Frame, rules: Rules, ours: &Picture, differing: impl Fn(&Picture) -> Vec<Pixel>) -> Rules {
    let pixels = differing(ours);
    // Two flips in one triangle may help only together, so every combination is tried.
    let mut combinations = vec![rules];
    for (index, suspect) in suspects(frame, &rules, &pixels).into_iter().enumerate().take(Rules::MOST_FLIPPED) {
        let mut with_suspect = combinations.clone();
        with_suspect.iter_mut().for_each(|rules: &mut Rules| rules.flipped[index] = Some(suspect));
        combinations.extend(with_suspect);
    }

    let (mut best, mut fewest) = (rules, pixels.len());
    let mut picture = Picture::default();
    for &tried in &combinations[1..] {
        draw(frame, &tried, &mut picture);
        let left = differing(&picture).len();
        if left < fewest {
            (best, fewest) = (tried, left);
        }
        if fewest == 0 {
            break;
        }
    }
    best
}

/// The coordinates that could be snapped either way. Those whose triangles may cover most of the pixels come first.
fn suspects(frame: &Frame, rules: &Rules, pixels: &[Pixel]) -> Vec<Coordinate> {
    let mut covered: BTreeMap<Coordinate, usize> = BTreeMap::new();
    for (&pixel, ids) in pixels.iter().zip(triangles_near(frame, pixels)) {
        for triangle in ids.into_iter().filter_map(|id: u32| Triangle::transform(frame, id)) {
            for coordinate in undecided_coordinates(&triangle, rules) {
                let mut with_flip = *rules;
                with_flip.flipped[0] = Some(coordinate);
                if covers(&triangle, rules, pixel) || covers(&triangle, &with_flip, pixel) {
                    *covered.entry(coordinate).or_default() += 1;
                }
            }
        }
    }
    covered.retain(|_, count: &mut usize| *count >= pixels.len() / DIFFERING_PER_SUSPECT_PIXEL);
    let mut suspects: Vec<Coordinate> = covered.keys().copied().collect();
    suspects.sort_by_key(|suspect: &Coordinate| Reverse(covered[suspect]));
    suspects
}

fn undecided_coordinates(triangle: &Triangle, rules: &Rules) -> Vec<Coordinate> {
    let places = triangle.corners.map(|corner| to_window(corner, triangle.uniforms.frame.extent()));
    let coordinates = places.into_iter().flat_map(|place| [(place.x, 0), (place.y, 1)]);
    let undecided = coordinates.filter(|&(pixels, axis)| rules.other_step(pixels, axis).is_some());
    undecided.map(|(pixels, axis)| Coordinate::new(pixels, axis)).collect()
}

fn covers(triangle: &Triangle, rules: &Rules, pixel: Pixel) -> bool {
    let has_a_sample = |setup: &Setup| setup.depths_in(pixel, [0; 2]).iter().any(Option::is_some);
    pieces(triangle, rules, Nudge::NONE).iter().any(|(_, setup)| has_a_sample(setup))
}
