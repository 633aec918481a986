//! One material as its library has it, and the allowances that are made for exporters.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{DVec3, Vec3};

use super::map_statement::MapStatement;
use super::udim::{Tile, has_token};
use crate::import::warnings::Warnings;
use crate::scene::{Ambient, Maps, Material, MetallicRoughness, Slot};

/// A `newmtl` and what follows it, before its textures are read.
#[derive(Clone)]
pub struct Definition {
    pub library: Arc<PathBuf>,
    pub line: u32,
    /// `None` for what comes before any `newmtl`.
    pub name: Option<String>,
    pub terms: Terms,
    /// A slot has one map, except that the normal map may have several candidates: some exporters write a height map
    /// under a similar keyword.
    pub maps: Vec<(Slot, MapStatement)>,
    pub ambient_map: Option<MapStatement>,
}

#[derive(Clone, Copy, Default)]
pub struct Terms {
    ka: Option<Vec3>,
    kd: Option<Vec3>,
    ks: Option<Vec3>,
    ke: Option<Vec3>,
    ns: Option<f32>,
    pub opacity: Option<f32>,
    transparency: Option<f32>,
    roughness: Option<f32>,
    metallic: Option<f32>,
    illumination_model: Option<u8>,
}

impl Terms {
    pub fn of(parsed: &tobj::Material) -> Self {
        let color = |term: Option<[f64; 3]>| term.map(|rgb| DVec3::from(rgb).as_vec3());
        let share = |keyword: &str| Some(parsed.unknown_param.get(keyword)?.parse::<f32>().ok()?.min(1.0));
        Self {
            ka: color(parsed.ambient),
            kd: color(parsed.diffuse),
            ks: color(parsed.specular),
            ke: color(parsed.emissive),
            ns: parsed.shininess.map(|ns| ns as f32),
            opacity: parsed.dissolve.map(|dissolve| dissolve.min(1.0) as f32),
            transparency: share("Tr"),
            roughness: share("Pr"),
            metallic: share("Pm"),
            illumination_model: parsed.illumination_model,
        }
    }
}

impl Definition {
    pub fn new(library: Arc<PathBuf>, line: u32, name: Option<&str>) -> Self {
        Self {
            library,
            line,
            name: name.map(String::from),
            terms: Terms::default(),
            maps: Vec::new(),
            ambient_map: None,
        }
    }

    pub fn add_map(&mut self, slot: Slot, map: MapStatement) {
        const MOST_NORMAL_MAPS: usize = 3;
        let is_kept =
            slot == Slot::Normal && self.maps.iter().filter(|known| known.0 == slot).count() < MOST_NORMAL_MAPS;
        self.maps.retain(|known| known.0 != slot || is_kept);
        self.maps.push((slot, map));
    }

    fn names_map(&self, slot: Slot) -> bool {
        self.maps.iter().any(|map| map.0 == slot)
    }

    /// Whether some map has no file until a tile is chosen.
    pub fn needs_tile(&self) -> bool {
        self.maps.iter().any(|(_, map)| has_token(&map.name))
    }

    pub fn may_have_tiles(&self) -> bool {
        self.maps.iter().any(|(_, map)| Tile::default().file_name(&map.name).is_some())
    }

    /// Takes the terms, once all of the definition has been read.
    pub fn settle(&mut self, mut terms: Terms, warnings: &mut Warnings) {
        if terms.kd.is_some_and(|kd| (32.0..=255.0).contains(&kd.max_element())) {
            let message = "Kd goes far above 1, so this material's colours are read as 0 to 255";
            warnings.say(&self.library, self.line, message);
            let colors = [&mut terms.ka, &mut terms.kd, &mut terms.ks, &mut terms.ke].into_iter().flatten();
            colors.filter(|color| color.max_element() > 1.0).for_each(|color| *color /= 255.0);
        }
        if terms.opacity.is_none() && terms.transparency == Some(1.0) {
            warnings.say(&self.library, self.line, "`Tr 1` would hide the material, so it is taken as opaque");
            terms.transparency = None;
        }
        self.terms = terms;
        // Beside a map_Kd it is nearly always the same picture, which multiplies Ka already.
        if let Some(map) = self.ambient_map.take().filter(|_| !self.names_map(Slot::Color)) {
            warnings.say(&self.library, map.line, "there is no map_Kd, so map_Ka is taken as the colour map");
            self.maps.insert(0, (Slot::Color, map));
        }
    }

    /// The material, given those of its maps that could be read.
    pub fn material(&self, maps: Maps, warnings: &mut Warnings) -> Material {
        let terms = self.terms;
        // A map is multiplied by its term, which exporters leave out or leave at zero.
        let mut term = |slot: Slot, written: Option<Vec3>, default: f32, if_zero: &'static str| {
            let is_zero = written == Some(Vec3::ZERO) && self.names_map(slot);
            if is_zero && maps[slot].is_some() {
                warnings.say(&self.library, self.line, if_zero);
            }
            written.filter(|_| !is_zero).unwrap_or(Vec3::splat(if maps[slot].is_some() { 1.0 } else { default }))
        };
        let kd = term(Slot::Color, terms.kd, 0.8, "`Kd 0 0 0` would blacken map_Kd, so it is ignored");
        let ke = term(Slot::Emission, terms.ke, 0.0, "`Ke 0 0 0` would blacken map_Ke, so it is ignored");
        // Models 0 and 1 have no specular term, and Blender writes a fully rough material as `Ns 0`.
        let is_matt = terms.illumination_model.is_some_and(|model| model <= 1) || terms.ns.is_some_and(|ns| ns <= 1.0);
        let ks = if is_matt {
            Vec3::ZERO
        } else {
            term(Slot::Specular, terms.ks, 0.0, "`Ks 0 0 0` would blacken map_Ks, so it is ignored")
        };
        let is_physical = terms.roughness.or(terms.metallic).is_some()
            || self.names_map(Slot::Roughness)
            || self.names_map(Slot::Metallic);
        let metallic_roughness = is_physical.then(|| {
            // Blender writes Ns as 1000 · (1 − roughness)².
            let by_ns = terms.ns.map_or(0.5, |ns| 1.0 - (ns / 1000.0).min(1.0).sqrt());
            let [roughness, metallic] = [terms.roughness, terms.metallic].map(|share| share.map(Vec3::splat));
            MetallicRoughness {
                roughness: term(Slot::Roughness, roughness, by_ns, "`Pr 0` would blank map_Pr, so it is ignored").x,
                metallic: term(Slot::Metallic, metallic, 0.0, "`Pm 0` would blank map_Pm, so it is ignored").x,
            }
        });
        let plain = Material::plain(self.name.as_deref().unwrap_or("(unnamed)"), kd);
        // Without its map, `Ke 1 1 1` would turn the whole surface white.
        let has_lost_glow = self.names_map(Slot::Emission) && maps[Slot::Emission].is_none();
        Material {
            ka: terms.ka.map_or(plain.ka, Ambient::KdUpTo),
            ks,
            ke: if has_lost_glow { Vec3::ZERO } else { ke },
            ns: terms.ns.unwrap_or(plain.ns),
            opacity: terms.opacity.unwrap_or(1.0 - terms.transparency.unwrap_or(0.0)),
            metallic_roughness,
            maps,
            ..plain
        }
    }
}
