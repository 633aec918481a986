//! Keeps a palette's colours apart when a pixel has several samples.
//!
//! A triangle is shaded at the centre of each pixel that it touches, even where that lies outside it. Its uvs then run
//! on into the palette's next colour. So a piece of the mesh that lies wholly on one colour gets one uv all over.

use std::collections::HashMap;

use glam::Vec2;

use crate::scene::{Map, Material, Mipmaps, UnionFind};

/// For one primitive, no more texels than this are looked at for each of its corners. That keeps the time linear.
const MOST_TEXELS_PER_CORNER: usize = 256;

/// `uvs` are the first or second `set` of a primitive's vertices, and `corners` are those of its triangles.
pub fn collapse_plain_islands(material: &Material, set: usize, corners: &[u32], uvs: &mut [[f32; 2]]) {
    let maps = || material.maps.iter().filter(|(_, map)| usize::from(map.uses_second_uvs) == set);
    // Tangents are generated from the uvs, and mipmaps are meant to mix in the colours round about.
    let tangents_set = usize::from(material.tangent_map().is_some_and(|map: &Map| map.uses_second_uvs));
    let gives_tangents = material.needs_tangents() && tangents_set == set;
    if gives_tangents || maps().any(|(_, map)| map.min_filter.mipmaps != Mipmaps::Unused) {
        return;
    }
    let links = corners.as_chunks().0.iter().flat_map(|&[a, b, c]: &[u32; 3]| [[a, b], [a, c]]);
    let islands = UnionFind::roots(uvs.len(), links);
    let mut boxes = vec![[Vec2::INFINITY, Vec2::NEG_INFINITY]; uvs.len()];
    for (&uv, &island) in uvs.iter().zip(&islands) {
        let [least, most] = &mut boxes[island as usize];
        (*least, *most) = (least.min(uv.into()), most.max(uv.into()));
    }
    let (mut budget, mut known) = (MOST_TEXELS_PER_CORNER.saturating_mul(corners.len()), HashMap::new());
    for (uv, island) in uvs.iter_mut().zip(islands) {
        let [least, most] = boxes[island as usize];
        let is_plain = || maps().all(|(_, map)| is_one_color(map, [least, most], &mut budget));
        if *known.entry([least.x, least.y, most.x, most.y].map(f32::to_bits)).or_insert_with(is_plain) {
            *uv = least.midpoint(most).into();
        }
    }
}

/// Whether all the texels that are read for a box of uvs are the same. Each one that is looked at is taken off `budget`.
fn is_one_color(map: &Map, [least, most]: [Vec2; 2], budget: &mut usize) -> bool {
    let picture = &map.texture.levels[0];
    let size = Vec2::from(picture.size.map(|side: u32| side as f32));
    let corners = [least, most, Vec2::new(least.x, most.y), Vec2::new(most.x, least.y)]
        .map(|uv: Vec2| map.texture_from_uv.transform_point2(uv) * size);
    // A linear filter reaches half a texel further.
    let reach = if map.is_nearest && map.min_filter.is_nearest { 0.0 } else { 0.5 };
    let first = (corners.into_iter().fold(Vec2::INFINITY, Vec2::min) - reach).floor();
    let end = (corners.into_iter().fold(Vec2::NEG_INFINITY, Vec2::max) + reach).ceil();
    if !(first.cmpge(Vec2::ZERO).all() && first.cmplt(end).all() && end.cmple(size).all()) {
        return false;
    }
    let [[left, bottom], [right, top]] = [first, end].map(|place: Vec2| [place.x as u32, place.y as u32]);
    // v runs up the picture, and its rows run down.
    let texel = |x: u32, y: u32| picture.texels[((picture.size[1] - 1 - y) * picture.size[0] + x) as usize];
    let mut all = (bottom..top).flat_map(|y: u32| (left..right).map(move |x: u32| (x, y)));
    all.all(|(x, y): (u32, u32)| {
        *budget = budget.saturating_sub(1);
        *budget > 0 && texel(x, y) == texel(left, bottom)
    })
}
