//! The reader's steps, in order.

use std::collections::{BTreeSet, HashMap, HashSet};

use glam::DMat4;

use super::graph::Graph;
use super::model::{Model, Reference};
use super::package::{Archive, Event, Part};
use super::slicer::{Plate, Project};
use crate::error::{Error, Result};
use crate::import::load::{Conventions, Load};
use crate::import::source::Source;
use crate::math::Axis;
use crate::scene::{Node, Unit, find_plate};

const DEFAULT_UNIT: Unit = Unit { metres: 0.001 };

/// Adds the file's nodes to the load, and returns their root.
pub fn read(source: Source, load: &mut Load) -> Result<(usize, Conventions)> {
    let (file, options) = (&source.file.clone(), load.options);
    let zip = Archive::locate(file, source.into_bytes()?)?;
    let archive = Archive::new(file, &zip, &options.progress)?;
    let root_part = root_part(&archive)?;
    let project = Project::read(&archive, &mut load.warnings);
    let plates: Vec<String> = project.plates.iter().map(|plate| plate.name.clone()).collect();
    let plate = options.plate.as_deref().map(|wanted: &str| find_plate(&plates, wanted)).transpose();
    let plate = plate.map_err(|cause: Error| Error::in_file(file, cause))?;

    let mut graph = Graph::new(&archive, root_part, &project, load);
    let root = graph.model(root_part)?;
    let unlisted = if root.items.is_empty() { top_objects(&root) } else { Vec::new() };
    let mut items = on_plate(root.items.iter().chain(&unlisted), &project, plate);
    let unprintable = items.iter().filter(|item: &&&Reference| !item.is_printable).count();
    let is_any_left_out = 0 < unprintable && unprintable < items.len();
    items.retain(|item: &&Reference| item.is_printable || !is_any_left_out);
    let mut edges = Vec::new();
    for &item in &items {
        edges.extend(graph.add_item(&root, item)?);
    }
    let lacks: BTreeSet<String> = graph.models.values().flat_map(|model| model.lacks.clone()).collect();
    let lacks = Vec::from_iter(lacks).join(", ");

    if edges.is_empty() {
        let cause = match plate {
            _ if archive.ending_in(".gcode").next().is_some() => {
                "it holds a sliced print; save the project instead".into()
            }
            Some(plate) if items.is_empty() => format!("plate {} is empty", plate + 1),
            _ if !lacks.is_empty() => format!("it needs {lacks}, which pinhole lacks"),
            _ => load
                .warnings
                .list
                .iter()
                .rfind(|warning| warning.file == *file)
                .map_or_else(|| "no printed object has triangles".into(), |warning| warning.message.clone()),
        };
        return Err(Error::in_file(file, format!("nothing to draw: {cause}")));
    }
    if !lacks.is_empty() {
        load.warnings.add(file, None, "extensions", || format!("drawn without {lacks}, which pinhole lacks"));
    }
    if !unlisted.is_empty() {
        load.warnings.say(file, None, "its build has no items, so each of its objects is drawn once");
    }
    if is_any_left_out {
        load.warnings.add(file, None, "unprintable", || {
            format!("{unprintable} of {} items are left out, as they are marked unprintable", unprintable + items.len())
        });
    }
    load.nodes.push(Node { edges, ..Node::default() });
    let conventions = Conventions { up: Axis::Z, unit: Some(root.unit.unwrap_or(DEFAULT_UNIT)), plates };
    Ok((load.nodes.len() - 1, conventions))
}

/// The part that has the build: the one that the archive's relationships name, or else the likeliest.
fn root_part<'a>(archive: &'a Archive) -> Result<&'a Part<'a>> {
    let mut named = None;
    if let Some(relationships) = archive.find("_rels/.rels") {
        // If they are damaged, the usual name will most likely do.
        _ = archive.read_xml(relationships, |event: Event| {
            if let Event::Start(tag) = event
                && tag.text("Type")?.ends_with("/3dmodel")
            {
                named = named.or(archive.find(&tag.text("Target")?));
            }
            Ok(())
        });
    }
    let likeliest = || ["3dmodel.model", ".model"].into_iter().find_map(|ending| archive.ending_in(ending).next());
    let no_model = || Error::in_file(archive.file, "this is a ZIP archive with no 3MF model in it; unpack it first");
    named.or_else(likeliest).ok_or_else(no_model)
}

/// An item for each object that is no other's component.
fn top_objects(model: &Model) -> Vec<Reference> {
    let components = model.objects.values().flat_map(|object| &object.components);
    let used: HashSet<u32> = components.filter(|inner| inner.path.is_empty()).map(|inner| inner.object).collect();
    let item =
        |&object: &u32| Reference { object, path: String::new(), transform: DMat4::IDENTITY, is_printable: true };
    model.objects.keys().filter(|id: &&u32| !used.contains(id)).map(item).collect()
}

/// The items on the plate of this index, or all if none is chosen or the project has no plates.
fn on_plate<'a>(
    items: impl Iterator<Item = &'a Reference>,
    project: &Project,
    plate: Option<usize>,
) -> Vec<&'a Reference> {
    // Cura's export for Bambu printers has one plate, and lists nothing on it.
    let says_what_is_on_it = |plate: &&Plate| project.plates.len() > 1 || !plate.instances.is_empty();
    let plate = plate.and_then(|plate: usize| project.plates.get(plate)).filter(says_what_is_on_it);
    let Some(plate) = plate else { return items.collect() };
    let mut counts: HashMap<u32, u32> = HashMap::new();
    let is_on_it = |item: &&Reference| {
        let earlier = counts.entry(item.object).or_default();
        *earlier += 1;
        plate.instances.contains(&(item.object, *earlier - 1))
    };
    items.filter(is_on_it).collect()
}
