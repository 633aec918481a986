//! Shadows: a point is lit if the light's camera saw nothing nearer than it.
//!
//! One comparison would show the map's texels as steps, so those round the point are compared too, and the results are
//! averaged: Reeves, Salesin and Cook's percentage-closer filtering.

use std::ops::Range;

use crate::frame::{DepthMap, EyeLook, ShadowLookup};
use crate::shade::functions::clamp;
use crate::shade::real::{Real, apart};
use crate::shade::record::{Record, ShadowRecord};
use crate::shade::vector::Vector;

/// A point to be tested, with its normal before any normal map.
pub struct Receiver<R> {
    pub position: Vector<R>,
    pub normal: Vector<R>,
    /// Nothing within this distance of the point shadows it.
    pub slack: R,
}

/// The share of a light that is not blocked. `light` is its number for `trace`, and `maps` are its shadow lookups.
pub fn visibility<R: Real>(
    look: &EyeLook,
    (light, maps): (Option<usize>, Range<usize>),
    receiver: &Receiver<R>,
    to_light: &Vector<R>,
    record: &mut Option<&mut Record>,
) -> R {
    apart!(to_light.x, {
        let (mut visible, mut darkest) = (to_light.x.constant(1.0), None);
        let cosine = receiver.normal.dot(*to_light);
        let sine = clamp(-cosine * cosine + 1.0, 1.0).sqrt();
        let position = receiver.position + *to_light * receiver.slack;
        for number in maps {
            let (lookup, Some(map)) = (&look.shadows[number], look.images.shadow_maps.get(number)) else { continue };
            let place = Place::new(lookup, position, receiver.normal, sine);
            let is_inside = place.is_inside(lookup, map);
            if R::any(is_inside) {
                visible = R::select(is_inside, place.filtered(lookup, map), visible);
                if record.is_some() {
                    darkest = place.darkest_texel(lookup, map).map(|texel| (number, texel));
                }
            }
        }
        if let Some(record) = record {
            record.shadows.push(ShadowRecord { light, visibility: visible.first(), darkest });
        }
        visible
    })
}

/// A point as a shadow map has it.
struct Place<R> {
    /// In texels, with the centre of the first at 0.
    x: R,
    y: R,
    depth: R,
    /// Positive in front of the light.
    w: R,
    /// 1 over the difference in depth that the width of a texel makes there.
    per_texel: R,
}

impl<R: Real> Place<R> {
    /// `sine` is that of the angle between the normal and the light.
    #[cfg_attr(optimized, inline(always))]
    fn new(lookup: &ShadowLookup, position: Vector<R>, normal: Vector<R>, sine: R) -> Self {
        // The point is lifted off its surface. Otherwise the texels beside it, where that slopes, would shadow it.
        let texel = position.dot_point(lookup.map_from_eye.row(3)) * lookup.texel_size;
        let lift = texel * (sine * (0.8 * lookup.radius as f32) + 0.5);
        let lifted = (position + normal * lift).transformed_point(&lookup.map_from_eye);
        let Vector { x, y, z } = lifted.xyz() * (sine.constant(1.0) / lifted.w);
        Self { x: x - 0.5, y: y - 0.5, depth: clamp(z, 1.0), w: lifted.w, per_texel: lifted.w / lookup.depth_per_texel }
    }

    #[cfg_attr(optimized, inline(always))]
    fn is_inside(&self, lookup: &ShadowLookup, map: &DepthMap) -> R::Bool {
        let (radius, [width, height]) = (lookup.radius as f32, map.size);
        let before_end = (-self.x + width as f32).at_most(-self.y + height as f32) - 1.0;
        self.w.is_above(0.0) & self.x.at_most(self.y).at_most(before_end).is_above(radius)
    }

    /// The top left of the texels that the filter reads. They are within the map wherever the point is.
    #[cfg_attr(optimized, inline(always))]
    fn first_texel(&self, lookup: &ShadowLookup, map: &DepthMap) -> [R; 2] {
        let (radius, [width, height]) = (lookup.radius as f32, map.size);
        let (left, top) = (self.x.floor() - (radius - 1.0), self.y.floor() - (radius - 1.0));
        [clamp(left, width as f32 - 2.0 * radius), clamp(top, height as f32 - 2.0 * radius)]
    }

    /// From 0, for a depth that is at most a texel's width nearer than the point, to 1 at twice that.
    #[cfg_attr(optimized, inline(always))]
    fn blocked_by(&self, stored: R) -> R {
        clamp((stored - self.depth) * self.per_texel - 1.0, 1.0)
    }

    /// The texels' weights fall in a straight line, to nothing at the filter's radius.
    #[cfg_attr(optimized, inline(always))]
    fn filtered(&self, lookup: &ShadowLookup, map: &DepthMap) -> R {
        let (radius, width, [left, top]) = (lookup.radius as f32, map.size[0] as f32, self.first_texel(lookup, map));
        let mut blocked = left.constant(0.0);
        for block in 0..lookup.radius / 2 {
            let column = left + 4.0 * block as f32;
            let mut columns = [left.constant(0.0); 4];
            for row in 0..2 * lookup.radius {
                let row = top + row as f32;
                let (depths, weight) =
                    (R::fetch_four(&map.depths, row * width + column), -(row - self.y).abs() + radius);
                for (sum, stored) in columns.iter_mut().zip(depths) {
                    *sum = *sum + self.blocked_by(stored) * weight;
                }
            }
            for (offset, sum) in columns.into_iter().enumerate() {
                blocked = blocked + sum * (-(column + offset as f32 - self.x).abs() + radius);
            }
        }
        clamp(blocked * (-1.0 / (radius * radius * radius * radius)) + 1.0, 1.0)
    }

    /// For `trace`: the texel that takes the most light away.
    fn darkest_texel(&self, lookup: &ShadowLookup, map: &DepthMap) -> Option<[u32; 2]> {
        let ([left, top], side) = (self.first_texel(lookup, map).map(|line| line.first() as u32), 2 * lookup.radius);
        let weight = |line: u32, centre: R| lookup.radius as f32 - (line as f32 - centre.first()).abs();
        let darkness = |&[x, y]: &[u32; 2]| {
            let stored = self.x.constant(map.depths[(y * map.size[0] + x) as usize]);
            self.blocked_by(stored).first() * weight(x, self.x) * weight(y, self.y)
        };
        let texels = (0..side * side).map(|index| [left + index % side, top + index / side]);
        texels.filter(|texel| darkness(texel) > 0.0).max_by(|a, b| darkness(a).total_cmp(&darkness(b)))
    }
}
