//! Reads a material library: each statement is tidied for tobj, and a bad one costs only itself.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{DVec3, Vec3};

use super::map_statement::MapStatement;
use crate::error::{Error, Result};
use crate::import::number::{self, DECIMAL_COMMAS};
use crate::import::sniff;
use crate::import::text::{Text, decode, quoted, split_word, without_comment};
use crate::import::warnings::Warnings;
use crate::scene::{Ambient, Material};

/// A `newmtl` and what follows it, before its textures are read.
pub struct Definition {
    pub library: Arc<PathBuf>,
    pub line: u32,
    pub material: Material,
    pub has_kd: bool,
    pub diffuse_map: Option<MapStatement>,
    pub opacity_map: Option<MapStatement>,
}

struct Tidy<'a> {
    file: Arc<PathBuf>,
    warnings: &'a mut Warnings,
    plain: String,
    definitions: Vec<Definition>,
}

pub fn read(bytes: &[u8], file: &Path, warnings: &mut Warnings) -> Result<Vec<Definition>> {
    let text = Text::new(bytes).map_err(|cause| Error::in_file(file, cause))?;
    if let Some(cause) = sniff::refusal(&text.buffer) {
        return Err(Error::in_file(file, cause));
    }
    let mut tidy = Tidy { file: Arc::new(file.into()), warnings, plain: String::new(), definitions: Vec::new() };
    text.for_each_statement(file, |line, statement| {
        tidy.statement(line, statement);
        Ok(())
    })?;
    let Tidy { plain, mut definitions, .. } = tidy;
    let (parsed, _) = tobj::load_mtl_buf(&mut plain.as_bytes()).map_err(|cause| Error::in_file(file, cause))?;
    for (definition, parsed) in definitions.iter_mut().zip(parsed) {
        definition.take_terms(&parsed, warnings);
    }
    if definitions.iter().all(|definition| definition.material.opacity == 0.0) {
        for definition in &mut definitions {
            warnings.say(
                file,
                definition.line,
                "every material has `d 0`, which would hide the model; taken as opaque",
            );
            definition.material.opacity = 1.0;
        }
    }
    Ok(definitions)
}

impl Tidy<'_> {
    fn statement(&mut self, line: u32, text: &[u8]) {
        let (keyword, rest) = split_word(text);
        let lower = keyword.to_ascii_lowercase();
        if lower == b"newmtl" {
            // tobj takes no empty name, so it gets the same one each time; the order says which is which.
            self.plain += "newmtl m\n";
            let (library, material) = (self.file.clone(), Material::plain(&decode(rest), Vec3::splat(0.8)));
            let (diffuse_map, opacity_map) = (None, None);
            return self.definitions.push(Definition {
                library,
                line,
                material,
                has_kd: false,
                diffuse_map,
                opacity_map,
            });
        }
        if matches!(&lower[..], [] | [b'#', ..] | [b'/', b'/', ..]) {
            return;
        }
        let Some(current) = self.definitions.last_mut() else {
            return self.warnings.say(&self.file, line, "a statement before the first `newmtl` is skipped");
        };
        match &lower[..] {
            b"ka" => self.term(line, "Ka", rest, 3),
            b"kd" => self.term(line, "Kd", rest, 3),
            b"ks" => self.term(line, "Ks", rest, 3),
            b"ke" => self.term(line, "Ke", rest, 3),
            b"ns" => self.term(line, "Ns", rest, 1),
            b"d" => self.term(line, "d", rest.strip_prefix(b"-halo").unwrap_or(rest), 1),
            b"tr" => self.term(line, "Tr", rest, 1),
            b"map_kd" => current.diffuse_map = MapStatement::parse(line, rest).or(current.diffuse_map.take()),
            b"map_d" => current.opacity_map = MapStatement::parse(line, rest).or(current.opacity_map.take()),
            _ if without_comment(rest).is_empty() => {}
            b"bump" | b"map_bump" | b"norm" | b"map_kn" | b"disp" | b"map_disp" => {
                self.warnings.say(&self.file, line, "bump, normal and displacement maps are skipped");
            }
            // The ambient map is nearly always the diffuse one again, which multiplies Ka already.
            b"map_ka" => {}
            b"refl" | b"decal" | [b'm', b'a', b'p', b'_', ..] => {
                let message = || format!("{} is skipped: only map_Kd and map_d are drawn", quoted(keyword));
                self.warnings.add(&self.file, Some(line), "other map", message);
            }
            // Refraction, illumination models and physically based terms have no place in the lighting formula.
            b"ni" | b"illum" | b"tf" | b"kt" | b"km" | b"sharpness" | b"pr" | b"pm" | b"ps" | b"pc" | b"pcr"
            | b"aniso" | b"anisor" => {}
            _ => {
                let message = || format!("the statement {} is unknown, and skipped", quoted(keyword));
                self.warnings.add(&self.file, Some(line), "unknown statement", message);
            }
        }
    }

    fn term(&mut self, line: u32, keyword: &str, rest: &[u8], wanted: usize) {
        let values = number::read_all(rest).and_then(|numbers| {
            if numbers.has_decimal_commas {
                self.warnings.say(&self.file, line, DECIMAL_COMMAS);
            }
            match numbers.values[..] {
                _ if numbers.values.iter().any(|value| !value.is_finite()) => Err("it is not finite".into()),
                [grey] => Ok([grey; 3]),
                [first, _] if wanted == 1 => Ok([first; 3]),
                [r, g, b, ..] => Ok([r, g, b]),
                _ => Err(format!("it has {} numbers", numbers.values.len())),
            }
        });
        match values {
            Ok(values) => {
                let texts: Vec<String> =
                    values[..wanted].iter().map(|value| value.clamp(0.0, 1e6).to_string()).collect();
                self.plain += &format!("{keyword} {}\n", texts.join(" "));
            }
            Err(cause) => {
                self.warnings.add_loss(&self.file, line, "bad term", || format!("{keyword} is skipped: {cause}"))
            }
        }
    }
}

impl Definition {
    fn take_terms(&mut self, parsed: &tobj::Material, warnings: &mut Warnings) {
        let color = |term: Option<[f64; 3]>| term.map(|rgb| DVec3::from(rgb).as_vec3());
        let material = &mut self.material;
        let mut ka = color(parsed.ambient);
        material.kd = color(parsed.diffuse).unwrap_or(material.kd);
        material.ks = color(parsed.specular).unwrap_or(material.ks);
        material.ke = color(parsed.emissive).unwrap_or(material.ke);
        material.ns = parsed.shininess.map_or(material.ns, |ns| ns as f32);
        self.has_kd = parsed.diffuse.is_some();
        if (32.0..=255.0).contains(&material.kd.max_element()) {
            warnings.say(
                &self.library,
                self.line,
                "Kd goes far above 1, so this material's colours are read as 0 to 255",
            );
            let terms = [&mut material.kd, &mut material.ks, &mut material.ke].into_iter().chain(&mut ka);
            terms.filter(|term| term.max_element() > 1.0).for_each(|term| *term /= 255.0);
        }
        material.ka = ka.map_or(material.ka, Ambient::KdUpTo);
        let transparency = parsed.unknown_param.get("Tr").and_then(|text| text.parse::<f64>().ok());
        material.opacity = match (parsed.dissolve, transparency) {
            (Some(dissolve), _) => dissolve.min(1.0) as f32,
            (None, Some(1.0..)) => {
                warnings.say(&self.library, self.line, "`Tr 1` would hide the material, so it is taken as opaque");
                1.0
            }
            (None, transparency) => 1.0 - transparency.unwrap_or(0.0) as f32,
        };
    }
}
