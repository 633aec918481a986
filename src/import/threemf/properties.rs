//! What 3MF calls properties: groups of materials, colours and uvs, from which each corner of a triangle picks one.

use std::collections::HashMap;

use glam::Vec4;

use super::color::{self, WHITE};
use super::package::{Tag, index, number};
use crate::picture::Rgba;
use crate::scene::Wrap;

/// One entry of one group.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Property {
    pub group: u32,
    pub index: u32,
}

/// A `<texture2d>`.
pub struct Image {
    pub path: String,
    /// What lies beyond its border along u and v. `None` is nothing, so that what is under it shows.
    pub wrap: [Option<Wrap>; 2],
    pub is_nearest: bool,
}

/// A colour is `None` if it could not be read.
enum Group {
    Bases(Vec<(String, Option<Rgba>)>),
    Colors(Vec<Option<Rgba>>),
    Uvs {
        image: u32,
        uvs: Vec<[f32; 2]>,
    },
    /// Each entry mixes some base materials, and gives the share of each.
    Composites {
        bases: Vec<Property>,
        shares: Vec<Vec<f64>>,
    },
    /// Each entry is a stack of layers, from the bottom up, and gives its index in each layer's group.
    Layers {
        groups: Vec<u32>,
        /// For each layer but the first, whether it multiplies what is under it or is laid over that.
        multiplies: Vec<bool>,
        indices: Vec<Vec<u32>>,
    },
}

/// What a property makes of a corner.
#[derive(Clone, Copy)]
pub struct Appearance<'a> {
    /// It multiplies the texture, if there is one.
    pub color: Rgba,
    /// The name of the base material, if the property is that and no more.
    pub base: Option<&'a str>,
    pub texture: Option<Texturing>,
}

#[derive(Clone, Copy)]
pub struct Texturing {
    pub image: u32,
    pub uv: [f32; 2],
    /// What shows where the picture is transparent. `None` is the object's own colour.
    pub under: Option<Rgba>,
}

/// The images and groups of one part, by their ids.
#[derive(Default)]
pub struct Properties {
    pub images: HashMap<u32, Image>,
    groups: HashMap<u32, Group>,
    /// The group that is being read, and its id.
    open: Option<(u32, Group)>,
}

/// No more layers or ingredients than this are looked at, so that each corner takes a bounded time.
const MOST_COMBINED: usize = 16;

impl Properties {
    pub fn start(&mut self, tag: Tag) -> Result<(), String> {
        let group = match tag.name {
            b"texture2d" => {
                let wrap = [wrap(&tag.text("tilestyleu")?), wrap(&tag.text("tilestylev")?)];
                let image = Image { path: tag.short_text("path")?, wrap, is_nearest: tag.text("filter")? == "nearest" };
                self.images.insert(tag.index("id")?, image);
                return Ok(());
            }
            b"basematerials" => Group::Bases(Vec::new()),
            b"colorgroup" => Group::Colors(Vec::new()),
            b"texture2dgroup" => Group::Uvs { image: tag.index("texid")?, uvs: Vec::new() },
            b"compositematerials" => {
                let (group, indices) = (tag.index("matid")?, tag.list("matindices", index)?);
                let bases = indices.into_iter().map(|index: u32| Property { group, index }).collect();
                Group::Composites { bases, shares: Vec::new() }
            }
            b"multiproperties" => Group::Layers {
                groups: tag.list("pids", index)?,
                multiplies: tag.text("blendmethods")?.split_whitespace().map(|word| word == "multiply").collect(),
                indices: Vec::new(),
            },
            _ => return self.add_entry(tag),
        };
        self.open = Some((tag.index("id")?, group));
        Ok(())
    }

    fn add_entry(&mut self, tag: Tag) -> Result<(), String> {
        let Some((_, group)) = &mut self.open else { return Ok(()) };
        match (tag.name, group) {
            (b"base", Group::Bases(bases)) => {
                bases.push((tag.short_text("name")?, color::parse(&tag.text("displaycolor")?)))
            }
            (b"color", Group::Colors(colors)) => colors.push(color::parse(&tag.text("color")?)),
            (b"tex2coord", Group::Uvs { uvs, .. }) => {
                let [u, v] = tag.values(["u", "v"])?;
                uvs.push([number("u", u)? as f32, number("v", v)? as f32]);
            }
            (b"composite", Group::Composites { shares, .. }) => shares.push(tag.list("values", number)?),
            (b"multi", Group::Layers { indices, .. }) => indices.push(tag.list("pindices", index)?),
            _ => {}
        }
        Ok(())
    }

    pub fn end(&mut self, name: &[u8]) {
        if let b"basematerials" | b"colorgroup" | b"texture2dgroup" | b"compositematerials" | b"multiproperties" = name
        {
            self.groups.extend(self.open.take());
        }
    }

    /// Returns `None` if the property, or one that it refers to, is missing or unreadable.
    pub fn appearance(&self, property: Property) -> Option<Appearance<'_>> {
        let Group::Layers { groups, multiplies, indices } = self.groups.get(&property.group)? else {
            return self.layer(property);
        };
        let indices = indices.get(property.index as usize)?;
        let layer = |level: usize| {
            self.layer(Property { group: *groups.get(level)?, index: indices.get(level).copied().unwrap_or(0) })
        };
        let mut stack = layer(0)?;
        for level in 1..groups.len().min(MOST_COMBINED) {
            stack = stack.under(layer(level)?, multiplies.get(level - 1) == Some(&true));
        }
        Some(stack)
    }

    fn layer(&self, property: Property) -> Option<Appearance<'_>> {
        let (index, plain) = (property.index as usize, Appearance { color: WHITE, base: None, texture: None });
        match self.groups.get(&property.group)? {
            Group::Bases(_) => self.base(property).map(|(name, color)| Appearance { color, base: Some(name), ..plain }),
            Group::Colors(colors) => Some(Appearance { color: (*colors.get(index)?)?, ..plain }),
            Group::Uvs { image, uvs } => {
                let texture = Texturing { image: *image, uv: *uvs.get(index)?, under: None };
                Some(Appearance { texture: Some(texture), ..plain })
            }
            Group::Composites { bases, shares } => {
                Some(Appearance { color: self.mixture(bases, shares.get(index)?)?, ..plain })
            }
            Group::Layers { .. } => None,
        }
    }

    fn base(&self, property: Property) -> Option<(&str, Rgba)> {
        let Group::Bases(bases) = self.groups.get(&property.group)? else { return None };
        let (name, color) = bases.get(property.index as usize)?;
        Some((name, (*color)?))
    }

    fn mixture(&self, bases: &[Property], shares: &[f64]) -> Option<Rgba> {
        // Shares that are all 0 mean equal parts.
        let are_equal = shares.iter().take(MOST_COMBINED).all(|&share: &f64| share == 0.0);
        let (mut sum, mut total) = (Vec4::ZERO, 0.0);
        for (place, &base) in bases.iter().enumerate().take(MOST_COMBINED) {
            let share = if are_equal { 1.0 } else { shares.get(place).map_or(0.0, |&share: &f64| share as f32) };
            sum += share * color::to_vector(self.base(base)?.1);
            total += share;
        }
        (total > 0.0).then(|| color::from_vector(sum / total))
    }
}

impl Appearance<'_> {
    /// This with one more layer. A surface has only one texture, so a second one replaces the first.
    fn under(self, top: Self, multiplies: bool) -> Self {
        let (color, texture) = match top.texture {
            Some(texture) if multiplies => (self.color, Some(Texturing { under: Some(WHITE), ..texture })),
            Some(texture) => (WHITE, Some(Texturing { under: Some(self.color), ..texture })),
            None if multiplies => (color::product(self.color, top.color), self.texture),
            None => (color::over(top.color, self.color), self.texture.filter(|_| top.color[3] < 255)),
        };
        Self { color, base: None, texture }
    }
}

fn wrap(tile_style: &str) -> Option<Wrap> {
    match tile_style {
        "none" => None,
        "clamp" => Some(Wrap::Clamp),
        "mirror" => Some(Wrap::Mirror),
        _ => Some(Wrap::Repeat),
    }
}
