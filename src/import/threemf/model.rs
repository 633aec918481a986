//! What one `.model` part holds: objects, and the build, which lists the items to print.

use std::collections::{BTreeMap, BTreeSet};

use glam::{DAffine3, DMat4};

use super::package::{Archive, Event, Part, Tag, index, number};
use super::paint::Dialect;
use super::plain;
use super::properties::{Properties, Property};
use super::slicer::Settings;
use crate::error;
use crate::import::text::{decode, quoted};
use crate::limits;
use crate::scene::Unit;

#[derive(Default)]
pub struct Model {
    /// The name of its part.
    pub name: String,
    pub unit: Option<Unit>,
    pub objects: BTreeMap<u32, Object>,
    pub items: Vec<Reference>,
    pub properties: Properties,
    /// What it has that is not drawn, in words for a warning.
    pub lacks: BTreeSet<String>,
}

#[derive(Default)]
pub struct Object {
    /// Its name, and what Cura says of it.
    pub settings: Settings,
    /// Whether its type is `other`, which is not for printing.
    pub is_other: bool,
    /// The property of the triangles that have none of their own.
    pub property: Option<Property>,
    pub positions: Vec<[f64; 3]>,
    pub triangles: Vec<[u32; 3]>,
    /// The group of each triangle, and each corner's index in it. The list stops after the last that has any.
    pub corner_properties: Vec<Option<(u32, [u32; 3])>>,
    /// The painted triangles in order, each with where its digits end in `paint_digits`.
    painted: Vec<(usize, usize)>,
    paint_digits: Vec<u8>,
    pub paint_dialect: Dialect,
    pub components: Vec<Reference>,
}

/// A component of an object, or an item of the build.
pub struct Reference {
    pub object: u32,
    /// The part that the object is in. Empty for the same part.
    pub path: String,
    pub transform: DMat4,
    pub is_printable: bool,
}

impl Object {
    pub fn is_painted(&self) -> bool {
        !self.painted.is_empty()
    }

    /// The digits of a triangle's paint, if it has any.
    pub fn paint(&self, triangle: usize) -> Option<&[u8]> {
        let place = self.painted.binary_search_by_key(&triangle, |&(triangle, _)| triangle).ok()?;
        let start = if place == 0 { 0 } else { self.painted[place - 1].1 };
        Some(&self.paint_digits[start..self.painted[place].1])
    }

    #[inline]
    fn add_triangle(&mut self, tag: Tag) -> Result<(), String> {
        let [v1, v2, v3, pid, p1, p2, p3, bambu_paint, prusa_paint] =
            tag.values(["v1", "v2", "v3", "pid", "p1", "p2", "p3", "paint_color", ":mmu_segmentation"])?;
        let triangle = self.triangles.len();
        self.triangles.push([vertex_index("v1", v1)?, vertex_index("v2", v2)?, vertex_index("v3", v3)?]);
        if let Some(digits @ [_, ..]) = bambu_paint.or(prusa_paint).map(<[u8]>::trim_ascii) {
            self.paint_dialect = if bambu_paint.is_some() { Dialect::Bambu } else { Dialect::Prusa };
            self.paint_digits.extend_from_slice(digits);
            self.painted.push((triangle, self.paint_digits.len()));
        }
        if pid.is_none() && p1.is_none() {
            return Ok(());
        }
        // The group and the first index default to the object's, and the other indices to the first.
        let index_or = |value: Option<&[u8]>, default: u32| property_index(value).unwrap_or(default);
        let Some(own) = self.property.or(pid.map(|_| Property { group: 0, index: 0 })) else { return Ok(()) };
        let (group, first) = (index_or(pid, own.group), index_or(p1, own.index));
        self.corner_properties.resize(triangle, None);
        self.corner_properties.push(Some((group, [first, index_or(p2, first), index_or(p3, first)])));
        Ok(())
    }
}

/// Exporters write −1 for a vertex that they have lost, which costs only its triangle.
#[inline]
fn vertex_index(name: &str, value: Option<&[u8]>) -> Result<u32, String> {
    if value == Some(b"-1") { Ok(u32::MAX) } else { index(name, value) }
}

/// An index that cannot be read names no property, which costs only the colour.
fn property_index(value: Option<&[u8]>) -> Option<u32> {
    value.filter(|text| !text.is_empty()).map(|_| index("", value).unwrap_or(u32::MAX))
}

/// How much all the parts of a file have held so far.
#[derive(Default)]
pub struct Counts {
    vertices: usize,
    triangles: usize,
    /// Objects, components and items.
    references: usize,
    /// Base materials, composites and multiproperties, each of which is more than a number.
    materials: usize,
}

#[inline]
fn add_to(count: &mut usize, more: usize, limit: usize, what: &str) -> Result<(), String> {
    *count += more;
    if *count > limit { Err(format!("over the limit of {limit} {what} in one file")) } else { Ok(()) }
}

impl Model {
    pub fn read(archive: &Archive, part: &Part, counts: &mut Counts) -> error::Result<Self> {
        let model = Self { name: part.name.clone(), ..Self::default() };
        let mut parser =
            Parser { model, counts, has_started: false, is_curas: false, open: None, setting: String::new() };
        archive.read_xml(part, |event: Event| match event {
            Event::Start(tag) => parser.start(tag),
            Event::End { name, text } => parser.end(name, text),
            Event::Ahead(text) => parser.take_plain(text),
        })?;
        Ok(parser.model)
    }
}

struct Parser<'a> {
    model: Model,
    counts: &'a mut Counts,
    /// Whether the `<model>` element has been met. There is only one.
    has_started: bool,
    /// Whether Cura's namespace, or one of its settings, has been met.
    is_curas: bool,
    /// The object that is being read, and its id.
    open: Option<(u32, Object)>,
    /// The name of that object's latest setting, whose value is the element's text.
    setting: String,
}

impl Parser<'_> {
    #[inline]
    fn start(&mut self, tag: Tag) -> Result<(), String> {
        match (tag.name, &mut self.open) {
            (b"vertex", Some((_, object))) => {
                let [x, y, z] = tag.values(["x", "y", "z"])?;
                object.positions.push([number("x", x)?, number("y", y)?, number("z", z)?]);
                add_to(&mut self.counts.vertices, 1, limits::FILE_PRIMITIVES, "vertices")
            }
            (b"triangle", Some((_, object))) => {
                object.add_triangle(tag)?;
                add_to(&mut self.counts.triangles, 1, limits::FILE_PRIMITIVES, "triangles")
            }
            _ => self.start_other(tag),
        }
    }

    fn take_plain(&mut self, text: &mut &[u8]) -> Result<(), String> {
        let Some((_, Object { positions, triangles, .. })) = &mut self.open else { return Ok(()) };
        let (earlier_positions, earlier_triangles) = (positions.len(), triangles.len());
        plain::take_vertices(text, positions);
        plain::take_triangles(text, triangles);
        add_to(&mut self.counts.vertices, positions.len() - earlier_positions, limits::FILE_PRIMITIVES, "vertices")?;
        add_to(&mut self.counts.triangles, triangles.len() - earlier_triangles, limits::FILE_PRIMITIVES, "triangles")
    }

    fn start_other(&mut self, tag: Tag) -> Result<(), String> {
        if let b"object" | b"component" | b"item" = tag.name {
            add_to(&mut self.counts.references, 1, limits::INSTANCES as usize, "objects, components and items")?;
        }
        if let b"base" | b"composite" | b"multi" = tag.name {
            add_to(&mut self.counts.materials, 1, limits::ZIP_MATERIALS, "materials and mixtures of them")?;
        }
        self.model.lacks.extend(lacking(tag.name).map(String::from));
        match (tag.name, &mut self.open) {
            (b"model", None) if !self.has_started => self.start_model(tag)?,
            (b"object", None) => self.open = Some((tag.index("id")?, object(tag)?)),
            (b"item", None) => self.model.items.push(reference(tag)?),
            // A Boolean shape refers to the object that the others are cut from or joined to.
            (b"component" | b"booleanshape", Some((_, object))) => object.components.push(reference(tag)?),
            (b"metadata", Some(_)) => self.setting = tag.text("name")?,
            (b"setting", Some(_)) => self.setting = tag.text("key")?,
            _ => self.model.properties.start(tag)?,
        }
        Ok(())
    }

    fn start_model(&mut self, tag: Tag) -> Result<(), String> {
        self.has_started = true;
        self.is_curas = !tag.text("xmlns:cura")?.is_empty();
        let unit = tag.text("unit")?;
        self.model.unit = Unit::called(&unit);
        if self.model.unit.is_none() && !unit.is_empty() {
            self.model.lacks.insert(format!("the unit {}", quoted(unit.as_bytes())));
        }
        for prefix in tag.text("requiredextensions")?.split_whitespace().take(MOST_EXTENSIONS) {
            let namespace = tag.text(&format!("xmlns:{prefix}"))?;
            if !namespace.is_empty() && !KNOWN_EXTENSIONS.iter().any(|known: &&str| namespace.contains(known)) {
                self.model.lacks.insert(format!("the extension {namespace:.100}"));
            }
        }
        Ok(())
    }

    #[inline]
    fn end(&mut self, name: &[u8], text: &[u8]) -> Result<(), String> {
        match (name, &mut self.open) {
            (b"object", Some((id, _))) if self.model.objects.contains_key(id) => {
                return Err(format!("two objects have the id {id}"));
            }
            (b"object", Some((_, object))) => {
                // Cura keeps its paint as a texture whose texels are data, which would show as black.
                let properties = &self.model.properties;
                let is_textured = |&(group, [index, ..]): &(u32, [u32; 3])| {
                    properties
                        .appearance(Property { group, index })
                        .is_some_and(|appearance| appearance.texture.is_some())
                };
                if self.is_curas && object.corner_properties.iter().flatten().next().is_some_and(is_textured) {
                    (object.property, object.corner_properties) = (None, Vec::new());
                    self.model.lacks.insert("Cura's paint".into());
                }
                self.model.objects.extend(self.open.take());
            }
            (b"metadata" | b"setting", Some((_, object))) => {
                self.is_curas |= self.setting.starts_with("cura:");
                object.settings.set_as_cura(&self.setting, &decode(text));
            }
            (_, Some(_)) => {}
            (_, None) => self.model.properties.end(name),
        }
        Ok(())
    }
}

/// Words in the namespaces of the extensions that are read, or whose elements [`lacking`] knows.
const KNOWN_EXTENSIONS: [&str; 7] = [
    "/core/",
    "/material/",
    "/production/",
    "/trianglesets/",
    "/beamlattice/",
    "/booleanoperations/",
    "/displacement/",
];
const MOST_EXTENSIONS: usize = 16;

fn lacking(element: &[u8]) -> Option<&'static str> {
    match element {
        b"beamlattice" => Some("beam lattices"),
        b"booleanshape" => Some("Boolean operations"),
        b"displacementmesh" => Some("displacement"),
        b"levelset" => Some("level sets"),
        b"mirrormesh" => Some("mirrored meshes"),
        _ => None,
    }
}

fn object(tag: Tag) -> Result<Object, String> {
    let [group, index] = tag.values(["pid", "pindex"])?.map(property_index);
    Ok(Object {
        settings: Settings { name: tag.short_text("name")?, ..Settings::default() },
        is_other: tag.text("type")? == "other",
        property: group.map(|group: u32| Property { group, index: index.unwrap_or(0) }),
        ..Object::default()
    })
}

fn reference(tag: Tag) -> Result<Reference, String> {
    // The twelve numbers are where the x, y and z axes go, and then the origin.
    let transform = match tag.list("transform", number)? {
        numbers if numbers.is_empty() => DMat4::IDENTITY,
        numbers if numbers.len() != 12 => return Err(format!("a transform has {} numbers, not 12", numbers.len())),
        numbers => DAffine3::from_cols_slice(&numbers).into(),
    };
    if !transform.is_finite() {
        return Err("a transform has NaN or an infinite number".into());
    }
    let is_printable = !matches!(tag.text("printable")?.as_str(), "0" | "false");
    Ok(Reference { object: tag.index("objectid")?, path: tag.text(":path")?, transform, is_printable })
}
