//! UDIM: a texture in several files, each of which covers one unit square of the uvs.

use glam::Vec2;

use crate::scene::{Corner, Geometry};

/// What stands for the tile in a file's name: 1001, 1002 and so on; or u1_v1, u2_v1 and so on.
const NUMBER_TOKEN: &[u8] = b"<udim>";
const PAIR_TOKEN: &[u8] = b"<uvtile>";
const FIRST_NUMBER: &[u8] = b"1001";
const TILES_IN_ROW: u8 = 10;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Tile {
    u: u8,
    v: u8,
}

impl Tile {
    /// The tile that the middle of each element lies on.
    pub fn of_elements(geometry: &Geometry) -> Vec<Self> {
        let of_element = |(element, range): (u32, std::ops::Range<usize>)| {
            let corner =
                |index: usize| Corner { position: geometry.elements.corners[index], element, index: index as u32 };
            let uvs = range.clone().filter_map(|index| geometry.uvs.at(corner(index)));
            let middle = uvs.map(Vec2::from).sum::<Vec2>() / range.len() as f32;
            Self { u: (middle.x as u8).min(TILES_IN_ROW - 1), v: middle.y as u8 }
        };
        (0..).zip(geometry.elements.ranges()).map(of_element).collect()
    }

    /// Its corner with the least u and v.
    pub fn origin(self) -> Vec2 {
        Vec2::new(self.u.into(), self.v.into())
    }

    /// The name of this tile's file, if `name` has a token, or the first tile's number.
    pub fn file_name(self, name: &[u8]) -> Option<Vec<u8>> {
        let (u, v) = (u32::from(self.u), u32::from(self.v));
        let number = (1001 + u + u32::from(TILES_IN_ROW) * v).to_string();
        let (start, token, text) = match (find(name, NUMBER_TOKEN), find(name, PAIR_TOKEN)) {
            (Some(start), _) => (start, NUMBER_TOKEN, number),
            (_, Some(start)) => (start, PAIR_TOKEN, format!("u{}_v{}", u + 1, v + 1)),
            _ => (find(name, b".1001.").or_else(|| find(name, b"_1001."))? + 1, FIRST_NUMBER, number),
        };
        Some([&name[..start], text.as_bytes(), &name[start + token.len()..]].concat())
    }
}

pub fn has_token(name: &[u8]) -> bool {
    find(name, NUMBER_TOKEN).or_else(|| find(name, PAIR_TOKEN)).is_some()
}

fn find(name: &[u8], token: &[u8]) -> Option<usize> {
    name.windows(token.len()).rposition(|window| window.eq_ignore_ascii_case(token))
}
