//! A project's objects, volumes and plates. Bambu Studio's file for them grew out of that of PrusaSlicer 2, so one
//! reader serves both.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::filaments::{self, Filament};
use super::parts::json_of;
use super::prusa_json::{self, ObjectJson, ProjectJson, VolumeJson};
use super::settings::Settings;
use crate::error::Error;
use crate::import::threemf::package::{Archive, Event, Tag};
use crate::import::warnings::Warnings;
use crate::limits;

const SETTINGS_PARTS: [&str; 2] = ["Metadata/model_settings.config", "Metadata/Slic3r_PE_model.config"];

/// It is empty for a file that no slicer wrote.
#[derive(Default)]
pub struct Project {
    /// By the ids that they have in the root part.
    pub objects: HashMap<u32, ProjectObject>,
    pub plates: Vec<Plate>,
    pub filaments: Vec<Filament>,
}

#[derive(Default)]
pub struct ProjectObject {
    pub settings: Settings,
    pub volumes: Vec<Volume>,
}

/// One of the meshes that make up an object. Bambu Studio calls it a part.
#[derive(Default)]
pub struct Volume {
    pub settings: Settings,
    /// Bambu Studio and PrusaSlicer 3 make it a component, and give the id of that component's object.
    pub object: Option<u32>,
    /// PrusaSlicer 2 makes it a stretch of the object's own triangles.
    pub triangles: Option<Range<usize>>,
}

#[derive(Default)]
pub struct Plate {
    pub name: String,
    /// Each is an object's id, and which of that object's build items it is, from 0.
    pub instances: HashSet<(u32, u32)>,
}

impl Project {
    /// The meshes can be drawn without these parts, so damage to one is only a warning.
    pub fn read(archive: &Archive, warnings: &mut Warnings) -> Self {
        let mut warn = |kind: &'static str, error: Error, consequence: &str| {
            let Error::Input { cause, .. } = error else { return };
            warnings.add_loss(archive.file, None, kind, || format!("{cause}; {consequence}"));
        };
        let settings_part = SETTINGS_PARTS.iter().find_map(|name: &&str| archive.find(name));
        if let (None, Some(part)) = (settings_part, archive.find(prusa_json::PROJECT_PART)) {
            let project = json_of(archive, part).map(Self::of_prusa_3);
            return project
                .map_err(|error| warn("settings", error, "so modifiers may be drawn as solids"))
                .unwrap_or_default();
        }
        let mut parser = Parser::default();
        if let Some(part) = settings_part
            && let Err(error) = archive.read_xml(part, |event: Event| parser.visit(event))
        {
            warn("settings", error, "so modifiers may be drawn as solids");
        }
        let mixtures = filaments::mixtures(archive)
            .map_err(|error| warn("mixtures", error, "so the mixed filaments' colours are not known"))
            .unwrap_or_default();
        match filaments::read(archive, &mixtures) {
            Ok(filaments) => parser.project.filaments = filaments,
            Err(error) => warn("filaments", error, "so the filaments' colours are not known"),
        }
        parser.project
    }

    fn of_prusa_3(json: ProjectJson) -> Self {
        let volume = |json: &VolumeJson| Volume { settings: json.settings(), object: Some(json.id), triangles: None };
        let object = |json: &ObjectJson| {
            (json.id, ProjectObject { settings: json.settings(), volumes: json.volumes.iter().map(volume).collect() })
        };
        let filaments = json.config_containers.first().map(filaments::of_prusa_3).unwrap_or_default();
        Self { objects: json.objects.iter().map(object).collect(), plates: Vec::new(), filaments }
    }
}

/// A `<metadata>` element belongs to the innermost of the four that are open.
#[derive(Default)]
struct Parser {
    project: Project,
    object: Option<(u32, ProjectObject)>,
    volume: Option<Volume>,
    plate: Option<Plate>,
    instance: Option<(u32, u32)>,
    /// How many objects, volumes and plates there have been.
    count: u64,
}

impl Parser {
    fn visit(&mut self, event: Event) -> Result<(), String> {
        match event {
            Event::Start(tag) => return self.start(tag),
            Event::End { name: b"object", .. } => self.project.objects.extend(self.object.take()),
            Event::End { name: b"plate", .. } => self.project.plates.extend(self.plate.take()),
            Event::End { name: b"volume" | b"part", .. } => {
                if let (Some(volume), Some((_, object))) = (self.volume.take(), &mut self.object) {
                    object.volumes.push(volume);
                }
            }
            Event::End { name: b"model_instance", .. } => {
                if let (Some(instance), Some(plate)) = (self.instance.take(), &mut self.plate) {
                    plate.instances.insert(instance);
                }
            }
            Event::End { .. } | Event::Ahead(_) => {}
        }
        Ok(())
    }

    fn start(&mut self, tag: Tag) -> Result<(), String> {
        self.count += u64::from(matches!(tag.name, b"object" | b"volume" | b"part" | b"plate"));
        if self.count > limits::INSTANCES {
            return Err(format!("over the limit of {} objects, volumes and plates", limits::INSTANCES));
        }
        match tag.name {
            b"object" => self.object = Some((tag.index("id")?, ProjectObject::default())),
            b"volume" | b"part" => self.volume = Some(volume(tag)?),
            b"plate" => self.plate = Some(Plate::default()),
            b"model_instance" => self.instance = Some((0, 0)),
            b"metadata" => self.set(&tag.text("key")?, &tag.short_text("value")?),
            _ => {}
        }
        Ok(())
    }

    fn set(&mut self, key: &str, value: &str) {
        if let Some(volume) = &mut self.volume {
            volume.settings.set(key, value);
        } else if let Some((_, object)) = &mut self.object {
            object.settings.set(key, value);
        } else if let Some((object, item)) = &mut self.instance {
            match key {
                "object_id" => *object = value.parse().unwrap_or(0),
                "instance_id" => *item = value.parse().unwrap_or(0),
                _ => {}
            }
        } else if let (Some(plate), "plater_name") = (&mut self.plate, key) {
            plate.name = value.into();
        }
    }
}

fn volume(tag: Tag) -> Result<Volume, String> {
    let ends = tag.optional_index("firstid")?.zip(tag.optional_index("lastid")?);
    let triangles = ends.map(|(first, last): (u32, u32)| first as usize..last.saturating_add(1) as usize);
    let mut settings = Settings::default();
    settings.set("subtype", &tag.text("subtype")?);
    Ok(Volume { settings, object: tag.optional_index("id")?, triangles })
}
