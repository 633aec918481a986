//! Damaged files must open and draw, or be refused; they must never panic.
//!
//! `MUTATION_SEED` and `MUTATIONS` make it a longer run over other files.

use std::panic::{AssertUnwindSafe, catch_unwind};

use base64::prelude::{BASE64_STANDARD, Engine};
use pinhole::{Scene, View};
use serde_json::Value;

use super::cases::{bytes, names, open_bytes};

const ODD_VALUES: &str = r#"[0, 1, 2, 3, 4, 5, 6, 12, 255, 65536, 4294967295, -1, 0.5, 1e-40, 1e14, 3e38, -1e308, 5120,
    5121, 5122, 5123, 5125, 5126, "SCALAR", "VEC2", "VEC3", "VEC4", "CUBICSPLINE", "TRIANGLES", "COLOR", "weights", "",
    true, null, [], {}]"#;

/// SplitMix64.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }
}

fn damage_bytes(bytes: &mut Vec<u8>, random: &mut Random) {
    for _ in 0..=random.below(3) {
        let place = random.below(bytes.len());
        match random.below(12) {
            0 => bytes.truncate(place + 1),
            1..=4 => bytes[place] = random.pick(&[0, 0x7f, 0x80, 0xff]),
            _ => bytes[place] ^= 1 << random.below(8),
        }
    }
}

/// Every place in the JSON but the whole.
fn pointers(value: &Value, above: &str, found: &mut Vec<String>) {
    let children: Vec<(String, &Value)> = match value {
        Value::Object(object) => object.iter().map(|(key, child)| (key.clone(), child)).collect(),
        Value::Array(list) => list.iter().enumerate().map(|(index, child)| (index.to_string(), child)).collect(),
        _ => Vec::new(),
    };
    // The reader passes over an accessor's bounds.
    for (key, child) in children.into_iter().filter(|(key, _)| key != "min" && key != "max") {
        found.push(format!("{above}/{key}"));
        pointers(child, &format!("{above}/{key}"), found);
    }
}

fn damage_json(json: &mut Value, random: &mut Random) {
    let mut places = Vec::new();
    pointers(json, "", &mut places);
    let place = random.pick(&places);
    let (parent, key) = place.rsplit_once('/').unwrap();
    match (random.below(6), json.pointer_mut(parent).unwrap()) {
        (0, Value::Object(object)) => drop(object.remove(key)),
        (0, Value::Array(list)) => list.push(random.pick(list)),
        _ => *json.pointer_mut(&place).unwrap() = random.pick(&serde_json::from_str::<Vec<Value>>(ODD_VALUES).unwrap()),
    }
}

fn damaged(mut file: Vec<u8>, random: &mut Random) -> Vec<u8> {
    let Some(mut json) = serde_json::from_slice::<Value>(&file).ok().filter(|_| random.below(8) > 0) else {
        damage_bytes(&mut file, random);
        return file;
    };
    let uri = &mut json["buffers"][0]["uri"];
    match uri.as_str().unwrap().split_once(',').filter(|_| random.below(2) == 0) {
        Some((kind, data)) => {
            let mut buffer = BASE64_STANDARD.decode(data).unwrap();
            damage_bytes(&mut buffer, random);
            *uri = format!("{kind},{}", BASE64_STANDARD.encode(buffer)).into();
        }
        None => (0..=random.below(2)).for_each(|_| damage_json(&mut json, random)),
    }
    json.to_string().into_bytes()
}

/// A pose or a camera may be refused too.
fn draw(scene: &Scene, random: &mut Random) {
    let mut view = View::default();
    (view.size, view.time) = ([8, 8], random.below(5) as f64 / 4.0);
    view.play = scene.animations().len().checked_sub(1).map(|last: usize| random.below(last + 1).to_string());
    if let Ok(bounds) = scene.bounds(&view) {
        assert!(bounds.min.is_finite() && bounds.max.is_finite(), "{bounds:?}");
    }
    _ = pinhole::render(scene, &view);
}

#[test]
fn damaged_files_never_panic() {
    let setting = |name: &str, usual: u64| std::env::var(name).map_or(usual, |text: String| text.parse().unwrap());
    let (mut random, runs) = (Random(setting("MUTATION_SEED", 1)), setting("MUTATIONS", 2000));
    let originals: Vec<Vec<u8>> = names().iter().map(|name: &String| bytes(name)).collect();
    let mut opened = 0;
    for _ in 0..runs {
        let file = damaged(random.pick(&originals), &mut random);
        let run = || open_bytes(&file).map(|scene: Scene| draw(&scene, &mut random)).is_ok();
        let outcome = catch_unwind(AssertUnwindSafe(run));
        opened += u64::from(outcome.unwrap_or_else(|_| panic!("this panicked: {}", file.escape_ascii())));
    }
    // Damage that always, or never, stopped the reader would test little.
    assert!((runs / 5..runs * 4 / 5).contains(&opened), "{opened} of {runs} opened");
}
