//! Puts the objects in the scene's graph: a node for each, and an edge for each component and item.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use glam::{DMat4, DVec3};

use super::materials::Materials;
use super::mesh::{Solid, most_triangles};
use super::model::{Counts, Model, Object, Reference};
use super::package::{Archive, Part};
use super::slicer::{Project, Role, Settings, Volume};
use crate::error::{Error, Result};
use crate::import::load::Load;
use crate::import::text::quoted;
use crate::limits;
use crate::scene::pose::Placement;
use crate::scene::{Edge, Node};

/// An object as it is used. One that is used in two filaments, or under two names, needs two nodes.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Use {
    part: String,
    id: u32,
    filament: u8,
    name: String,
}

/// A node that has been added, and how many levels it has under it.
#[derive(Clone, Copy)]
struct Added {
    node: usize,
    height: usize,
}

pub struct Graph<'a, 'load> {
    archive: &'a Archive<'a>,
    project: &'a Project,
    load: &'a mut Load<'load>,
    materials: Materials<'a>,
    /// The parts that have been read, by name.
    pub models: HashMap<String, Rc<Model>>,
    root: String,
    counts: Counts,
    /// `None` for an object that has nothing to draw.
    added: HashMap<Use, Option<Added>>,
    /// The meshes, by their part, object, triangles and filament.
    solids: HashMap<(String, u32, Range<usize>, u8), Node>,
    /// The parts and ids of the objects from the item down to the one in hand.
    path: Vec<(String, u32)>,
    /// How many components and volumes have been visited.
    visits: u64,
    triangle_room: usize,
}

impl<'a, 'load> Graph<'a, 'load> {
    pub fn new(archive: &'a Archive<'a>, root: &Part, project: &'a Project, load: &'a mut Load<'load>) -> Self {
        let (models, counts, added, solids, path, visits) = Default::default();
        let (materials, root) = (Materials::new(archive, &project.filaments), root.name.clone());
        let triangle_room = most_triangles(archive);
        Self { archive, project, load, materials, models, root, counts, added, solids, path, visits, triangle_room }
    }

    pub fn model(&mut self, part: &Part) -> Result<Rc<Model>> {
        if !self.models.contains_key(&part.name) {
            let model = Model::read(self.archive, part, &mut self.counts)?;
            self.models.insert(part.name.clone(), Rc::new(model));
        }
        Ok(self.models[&part.name].clone())
    }

    /// The edge to an item's object, unless that has nothing to draw.
    pub fn add_item(&mut self, root: &Rc<Model>, item: &Reference) -> Result<Option<Edge>> {
        Ok(self.follow(root, item, None, 1)?.map(|(edge, _)| edge))
    }

    /// Adds the object of a component or item. `volume` is what the project says of this component, and `filament` is
    /// that of the object above.
    fn follow(
        &mut self,
        from: &Rc<Model>,
        reference: &Reference,
        volume: Option<&Settings>,
        filament: u8,
    ) -> Result<Option<(Edge, Added)>> {
        self.count_visit()?;
        let (id, file) = (reference.object, self.archive.file);
        let model = match (reference.path.as_str(), self.archive.find(&reference.path)) {
            ("", _) => from.clone(),
            (_, Some(part)) => self.model(part)?,
            (path, None) => {
                let message =
                    || format!("the part {} is missing, so its objects are left out", quoted(path.as_bytes()));
                self.load.warnings.add_loss(file, None, "missing part", message);
                return Ok(None);
            }
        };
        let Some(object) = model.objects.get(&id) else {
            let message = || format!("{}: object {id} is missing, so it is left out", model.name);
            self.load.warnings.add_loss(file, None, "missing object", message);
            return Ok(None);
        };
        // The project's ids are those of the root part, and a volume's may repeat one of them.
        let in_project = self.project.objects.get(&id).filter(|_| volume.is_none() && model.name == self.root);
        let settings = volume.or(in_project.map(|own| &own.settings)).unwrap_or(&object.settings);
        if !self.is_printed(settings.role, object.is_other && !self.path.is_empty()) {
            return Ok(None);
        }
        let name = if settings.name.is_empty() { &object.settings.name } else { &settings.name };
        let filament = self.filament(settings, filament);
        let volumes = in_project.map_or(&[][..], |own| &own.volumes);
        let used = Use { part: model.name.clone(), id, filament, name: name.clone() };
        let Some(added) = self.add_once(used, &model, volumes)? else { return Ok(None) };
        let scale = model.unit.zip(from.unit).map_or(1.0, |(own, above)| own.metres / above.metres);
        let placement = Placement::Fixed(reference.transform * DMat4::from_scale(DVec3::splat(scale)));
        Ok(Some((Edge { child: added.node, parent_from_child: placement }, added)))
    }

    fn add_once(&mut self, used: Use, model: &Rc<Model>, volumes: &[Volume]) -> Result<Option<Added>> {
        let refuse =
            |cause: &str| Err(Error::in_file(self.archive.file, format!("{}: object {} {cause}", used.part, used.id)));
        let known = self.added.get(&used).copied();
        if self.path.len() + known.flatten().map_or(0, |added: Added| added.height) >= limits::SCENE_DEPTH {
            return refuse(&format!("is nested deeper than the limit of {}", limits::SCENE_DEPTH));
        }
        if let Some(known) = known {
            return Ok(known);
        }
        if self.path.iter().any(|(part, id)| *id == used.id && *part == used.part) {
            return refuse("is a component of itself: its components refer to each other in a circle");
        }
        self.path.push((used.part.clone(), used.id));
        let added = self.add(&used, model, volumes)?;
        self.path.pop();
        self.added.insert(used, added);
        Ok(added)
    }

    fn add(&mut self, used: &Use, model: &Rc<Model>, volumes: &[Volume]) -> Result<Option<Added>> {
        let (object, id) = (&model.objects[&used.id], used.id);
        let mut node = self.own_triangles(used, model, object, volumes)?;
        let mut height = usize::from(!node.edges.is_empty());
        // Copies of one volume share an id, so the list's order counts first.
        let by_id: HashMap<Option<u32>, &Volume> = volumes.iter().rev().map(|volume| (volume.object, volume)).collect();
        for (place, component) in object.components.iter().enumerate() {
            let in_order = volumes.get(place).filter(|volume: &&Volume| volume.object == Some(component.object));
            let volume = in_order.or(by_id.get(&Some(component.object)).copied());
            let settings = volume.map(|volume: &Volume| &volume.settings);
            if let Some((edge, child)) = self.follow(model, component, settings, used.filament)? {
                node.edges.push(edge);
                height = height.max(child.height + 1);
            }
        }
        if node.mesh.is_none() && node.edges.is_empty() {
            return Ok(None);
        }
        let needs_name = used.name.is_empty() && !object.triangles.is_empty();
        node.name = if needs_name { format!("object-{id}") } else { used.name.clone() };
        node.label = self.label(used);
        Ok(Some(Added { node: self.push(node), height }))
    }

    /// A node for an object's own mesh. If a slicer has joined volumes in that, each becomes a node under it.
    fn own_triangles(&mut self, used: &Use, model: &Model, object: &Object, volumes: &[Volume]) -> Result<Node> {
        let count = object.triangles.len();
        let is_own =
            |volume: &&Volume| volume.triangles.is_some() || object.components.is_empty() && volumes.len() == 1;
        if count == 0 || !volumes.iter().any(|volume: &Volume| is_own(&volume)) {
            return self.solid(used, model, 0..count, used.filament);
        }
        let mut node = Node::default();
        for volume in volumes.iter().filter(is_own) {
            self.count_visit()?;
            let Range { start, end } = volume.triangles.clone().unwrap_or(0..count);
            if end > count || start >= end {
                let message = || format!("a volume of object {} has triangles that the mesh has not", used.id);
                self.load.warnings.add_loss(self.archive.file, None, "volume", message);
            }
            if start >= end.min(count) || !self.is_printed(volume.settings.role, false) {
                continue;
            }
            let solid =
                self.solid(used, model, start..end.min(count), self.filament(&volume.settings, used.filament))?;
            let name = volume.settings.name.clone();
            let is_named = !name.is_empty() && name != used.name;
            let label = self.label(used) + &if is_named { format!(", volume `{name}`") } else { String::new() };
            if solid.mesh.is_some() {
                let child = self.push(Node { name, label, ..solid });
                node.edges.push(Edge { child, parent_from_child: Placement::default() });
            }
        }
        Ok(node)
    }

    fn solid(&mut self, used: &Use, model: &Model, triangles: Range<usize>, filament: u8) -> Result<Node> {
        let key = (used.part.clone(), used.id, triangles.clone(), filament);
        if let Some(known) = self.solids.get(&key) {
            return Ok(known.clone());
        }
        let (archive, id, object) = (self.archive, used.id, &model.objects[&used.id]);
        let solid = Solid { archive, model, id, object, triangles, filament };
        let node = solid.build(&mut self.materials, &mut self.triangle_room, self.load)?;
        self.solids.insert(key, node.clone());
        Ok(node)
    }

    fn filament(&self, settings: &Settings, inherited: u8) -> u8 {
        if settings.filament == 0 { inherited } else { self.materials.existing_filament(settings.filament) }
    }

    /// Warns of what is left out, unless the slicer's print would not show it either.
    fn is_printed(&mut self, role: Option<Role>, is_other: bool) -> bool {
        let warning = match role {
            Some(Role::Modifier) => return false,
            Some(Role::Negative) => "a negative volume is neither drawn nor cut away",
            None if is_other => "a component of the type `other` is not for printing, so it is left out",
            None | Some(Role::Printed) => return true,
        };
        self.load.warnings.say(self.archive.file, None, warning);
        false
    }

    /// How `trace` names an object.
    fn label(&self, used: &Use) -> String {
        let part = if used.part == self.root { String::new() } else { format!("{}, ", used.part) };
        let name = if used.name.is_empty() { String::new() } else { format!(" `{}`", used.name) };
        format!("{part}object {}{name}", used.id)
    }

    fn count_visit(&mut self) -> Result<()> {
        self.visits += 1;
        let too_many =
            || Error::in_file(self.archive.file, format!("over the limit of {} instances", limits::INSTANCES));
        if self.visits > limits::INSTANCES { Err(too_many()) } else { Ok(()) }
    }

    fn push(&mut self, node: Node) -> usize {
        self.load.nodes.push(node);
        self.load.nodes.len() - 1
    }
}
