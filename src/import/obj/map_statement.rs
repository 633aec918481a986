//! The options and file name of `map_Kd` and its like.

use std::path::Path;

use glam::Vec2;

use crate::import::locate::{Found, Locator};
use crate::import::number;
use crate::import::text::{decode, split_word, without_comment, without_quotes};
use crate::import::texture::conversion::Channel;

#[derive(Clone, Debug)]
pub struct MapStatement {
    pub line: u32,
    pub name: Vec<u8>,
    /// What the name may be instead, if it starts like a number or follows an unknown option.
    other_names: Vec<Vec<u8>>,
    pub scale: Vec2,
    pub offset: Vec2,
    pub clamp: bool,
    pub channel: Option<Channel>,
    /// Values become base + gain · value.
    pub base_and_gain: [f32; 2],
    /// How strong a normal map is.
    pub bump_multiplier: f32,
}

impl MapStatement {
    fn of_file(name: &[u8]) -> Self {
        let (scale, offset) = (Vec2::ONE, Vec2::ZERO);
        Self {
            line: 0,
            name: name.into(),
            other_names: Vec::new(),
            scale,
            offset,
            clamp: false,
            channel: None,
            base_and_gain: [0.0, 1.0],
            bump_multiplier: 1.0,
        }
    }

    /// The file name is what is left of the options, which may stand before or after it. `None` if nothing is left.
    pub fn parse(line: u32, rest: &[u8]) -> Option<Self> {
        let mut map = Self { line, ..Self::of_file(b"") };
        let name = map.take_options(rest);
        // An option after the name counts only if nothing but options follow: `old -s copy.png` is a name.
        let starts = (1..name.len().min(1024)).filter(|&at| name[at] == b'-' && name[at - 1] <= b' ');
        let trailing = starts.into_iter().find(|&at| without_comment(map.clone().take_options(&name[at..])).is_empty());
        map.take_options(&name[trailing.unwrap_or(name.len())..]);
        map.name = name[..trailing.unwrap_or(name.len())].trim_ascii().into();
        if rest.starts_with(b"-") {
            let tails = std::iter::successors(Some(rest), |tail| Some(split_word(tail).1))
                .take(16)
                .filter(|tail| !tail.is_empty());
            let may_be_name = |tail: &&[u8]| tail.len() > map.name.len() || map.name.starts_with(b"-");
            map.other_names = tails.filter(may_be_name).map(Vec::from).collect();
        }
        (!without_quotes(without_comment(&map.name)).is_empty()).then_some(map)
    }

    pub fn find(&self, locator: &mut Locator, folders: &[&Path]) -> Option<Found> {
        let as_parsed = locator.find_picture(&self.name, folders);
        as_parsed.or_else(|| {
            self.other_names
                .iter()
                .find_map(|name| locator.find(name, folders))
                .map(|found| Found { is_guess: true, ..found })
        })
    }

    /// Returns what follows the options.
    fn take_options<'a>(&mut self, mut text: &'a [u8]) -> &'a [u8] {
        loop {
            let (option, mut rest) = split_word(text);
            let mut numbers = |most: usize, default: [f32; 2]| {
                let mut values = [default[0], default[1], 0.0];
                for value in &mut values[..most] {
                    let (word, after) = split_word(rest);
                    let Some(number) = number::read(&decode(word)) else { break };
                    (*value, rest) = (if number.abs() < 1e9 { number as f32 } else { *value }, after);
                }
                [values[0], values[1]]
            };
            match &option.to_ascii_lowercase()[..] {
                b"-s" => self.scale = numbers(3, [1.0; 2]).into(),
                b"-o" => self.offset = numbers(3, [0.0; 2]).into(),
                b"-mm" => self.base_and_gain = numbers(2, [0.0, 1.0]),
                b"-t" => _ = numbers(3, [0.0; 2]),
                b"-bm" => self.bump_multiplier = numbers(1, [1.0; 2])[0],
                b"-boost" | b"-texres" => _ = numbers(1, [0.0; 2]),
                option @ (b"-clamp" | b"-imfchan" | b"-blendu" | b"-blendv" | b"-cc" | b"-type" | b"-colorspace") => {
                    let word;
                    (word, rest) = split_word(rest);
                    match (option, &word.to_ascii_lowercase()[..]) {
                        (b"-clamp", word) => self.clamp = matches!(word, b"on" | b"1" | b"true"),
                        (b"-imfchan", b"r") => self.channel = Some(Channel::Red),
                        (b"-imfchan", b"g") => self.channel = Some(Channel::Green),
                        (b"-imfchan", b"b") => self.channel = Some(Channel::Blue),
                        (b"-imfchan", b"l") => self.channel = Some(Channel::Luminance),
                        (b"-imfchan", b"m") => self.channel = Some(Channel::Matte),
                        _ => {}
                    }
                }
                _ => return text,
            }
            text = rest;
        }
    }
}

/// Every picture that a material library names, whether or not it would be drawn.
#[cfg(feature = "cli")]
pub fn pictures_named_by(library: &Path) -> Vec<std::path::PathBuf> {
    use crate::import::{locate::folder_of, text::Text};
    use crate::input::read_small;

    let (bytes, mut locator, mut pictures) = (read_small(library).unwrap_or_default(), Locator::default(), Vec::new());
    let mut note = |line: u32, statement: &[u8]| {
        let (keyword, rest) = split_word(statement);
        let is_map = ["map_", "bump", "disp", "decal", "refl", "norm"]
            .iter()
            .any(|start| keyword.to_ascii_lowercase().starts_with(start.as_bytes()));
        let map = MapStatement::parse(line, rest).filter(|_| is_map);
        pictures.extend(map.and_then(|map| map.find(&mut locator, &[folder_of(library)])).map(|found| found.path));
        Ok(())
    };
    // A library that cannot be read names nothing.
    let _ = Text::new(&bytes[..]).map(|text| text.for_each_statement(library, &mut note));
    pictures
}
