//! Reads JSON into the schema's types, so that a faulty value costs only itself.
//!
//! Every value starts as its default, and is overwritten by what the file says. `null` leaves it as it is, and so does
//! −1 anywhere but in a real number, since exporters write both for "none". A value that makes no sense also leaves the
//! default, and is noted as a fault. Where no default is safe, as in an accessor, the type is wrapped in [`Checked`].

use std::collections::BTreeMap;
use std::fmt::Arguments;

use serde_json::value::RawValue;

use crate::import::gltf::fault::{Checked, Fault, ensure};
use crate::import::text::quoted;

/// Bounds the memory that a file of nothing but faults can take.
const MOST_FAULTS: usize = 1000;

/// An object's values, still as text. Of two with the same key, the last is kept.
pub type Members<'a> = BTreeMap<String, &'a RawValue>;

/// Reads a whole document, as if it did not use the extensions in `without`. Only faulty syntax is an error.
pub fn parse<T: FromJson>(json: &str, without: &[String]) -> serde_json::Result<(T, Vec<Fault>)> {
    let (mut document, mut reader) = (T::absent(), Reader { without, faults: Vec::new() });
    reader.read(serde_json::from_str::<&RawValue>(json)?.get(), format_args!(""), &mut document);
    Ok((document, reader.faults.into_iter().map(Reader::to_fault).collect()))
}

pub trait FromJson: Sized {
    /// The value to use if the file gives none.
    fn absent() -> Self;

    fn means_absent(json: &str) -> bool {
        // The last two are −1 as it is printed from an unsigned integer of 32 or 64 bits.
        matches!(json, "null" | "-1" | "-1.0" | "4294967295" | "18446744073709551615")
    }

    /// Overwrites the value with as much of the JSON as makes sense.
    fn read(&mut self, json: &str, reader: &mut Reader) -> Checked<()>;
}

pub struct Reader<'a> {
    without: &'a [String],
    /// Each fault with its path from the value that is being read, such as `.nodes[2].matrix`.
    faults: Vec<(String, Fault)>,
}

impl Reader<'_> {
    /// Reads one value. `step` is how its parent reaches it.
    fn read<T: FromJson>(&mut self, json: &str, step: Arguments, value: &mut T) {
        let earlier = self.faults.len();
        if !T::means_absent(json)
            && let Err(fault) = value.read(json, self)
        {
            self.note(String::new(), fault);
        }
        self.faults[earlier..].iter_mut().for_each(|(path, _)| *path = format!("{step}{path}"));
    }

    fn note(&mut self, path: String, fault: Fault) {
        if self.faults.len() < MOST_FAULTS {
            self.faults.push((path, fault));
        }
    }

    /// Reads the value that is reached by following these keys through nested objects.
    pub fn member(&mut self, object: &Members, keys: &[&str], value: &mut impl FromJson) {
        let is_left_out = |key: &&str| self.without.iter().any(|extension: &String| extension == key);
        let Some(&outermost) = object.get(keys[0]).filter(|_| !keys.iter().any(is_left_out)) else { return };
        if let Some(json) = keys[1..].iter().try_fold(outermost, |outer, &key| members(outer.get()).ok()?.remove(key)) {
            self.read(json.get(), format_args!(".{}", keys.join(".")), value);
        }
    }

    pub fn required(&mut self, object: &Members, key: &str) {
        if object.get(key).is_none_or(|json: &&RawValue| usize::means_absent(json.get())) {
            self.note(String::new(), Fault(format!("it has no {key}")));
        }
    }

    fn to_fault((path, Fault(cause)): (String, Fault)) -> Fault {
        Fault(if path.is_empty() { cause } else { format!("{}: {cause}", path.trim_start_matches('.')) })
    }
}

/// Declares structs that are read from JSON objects. A field is written `"key" => name: Type`, with `= value` after it
/// if it has a default of its own. `"a" / "b"` is the key `b` of the object `a`, and `required` may follow a key.
macro_rules! objects {
    ($($(#[$doc:meta])* pub struct $name:ident {
        $($(#[$field_doc:meta])* $($key:literal)/+ $($rule:ident)? => $field:ident: $type:ty $(= $default:expr)?,)*
    })*) => {$(
        $(#[$doc])*
        pub struct $name {
            $($(#[$field_doc])* pub $field: $type,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: None$(.or(Some($default)))?.unwrap_or_else(FromJson::absent),)* }
            }
        }

        impl FromJson for $name {
            fn absent() -> Self {
                Self::default()
            }

            fn read(&mut self, json: &str, reader: &mut super::json::Reader) -> Checked<()> {
                let object = super::json::members(json)?;
                $(
                    let keys = [$($key),+];
                    $(reader.$rule(&object, keys[0]);)?
                    reader.member(&object, &keys, &mut self.$field);
                )*
                Ok(())
            }
        }
    )*};
}
pub(super) use objects;

fn is_not(json: &str, expected: &str) -> Fault {
    Fault(format!("{} is not {expected}", quoted(json.trim_matches('"').as_bytes())))
}

pub fn members(json: &str) -> Checked<Members<'_>> {
    // PHP and Lua cannot tell an empty object from an empty list, and write both like this.
    if json == "[]" {
        return Ok(Members::new());
    }
    serde_json::from_str(json).map_err(|_| is_not(json, "an object"))
}

fn items(json: &str) -> Checked<Vec<&RawValue>> {
    serde_json::from_str(json).map_err(|_| is_not(json, "a list"))
}

/// Some exporters put numbers in quotes, which does not hide their meaning.
fn number<T: std::str::FromStr>(json: &str) -> Option<T> {
    json.trim_matches('"').parse().ok()
}

/// An index, count or code. glTF lets 100 be written `100.0` or `1e2`.
impl FromJson for usize {
    fn absent() -> Self {
        0
    }

    fn read(&mut self, json: &str, _: &mut Reader) -> Checked<()> {
        let is_integer = |number: &f64| number.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(number);
        let integer = number(json).filter(is_integer);
        *self = integer.ok_or_else(|| is_not(json, "a whole number from 0 to 4294967295"))? as usize;
        Ok(())
    }
}

macro_rules! real_numbers {
    ($($type:ty),*) => {$(
        impl FromJson for $type {
            fn absent() -> Self {
                0.0
            }

            fn means_absent(json: &str) -> bool {
                json == "null"
            }

            fn read(&mut self, json: &str, _: &mut Reader) -> Checked<()> {
                *self = number(json).filter(|real: &Self| real.is_finite()).ok_or_else(|| is_not(json, "a number"))?;
                Ok(())
            }
        }
    )*};
}
real_numbers!(f32, f64);

impl FromJson for bool {
    fn absent() -> Self {
        false
    }

    fn read(&mut self, json: &str, _: &mut Reader) -> Checked<()> {
        *self = match json.trim_matches('"') {
            "true" | "True" | "1" => true,
            "false" | "False" | "0" => false,
            _ => return Err(is_not(json, "true or false")),
        };
        Ok(())
    }
}

/// A name or version that is written as a number is taken as its digits.
impl FromJson for String {
    fn absent() -> Self {
        Self::new()
    }

    fn read(&mut self, json: &str, _: &mut Reader) -> Checked<()> {
        let digits = || number::<f64>(json).map(|_| json.into());
        *self = serde_json::from_str(json).ok().or_else(digits).ok_or_else(|| is_not(json, "text"))?;
        Ok(())
    }
}

/// A vector or matrix. JavaScript writes NaN as `null`, so here that is a fault, which costs only its own number.
impl<T: FromJson, const N: usize> FromJson for [T; N] {
    fn absent() -> Self {
        std::array::from_fn(|_| T::absent())
    }

    fn read(&mut self, json: &str, reader: &mut Reader) -> Checked<()> {
        let items = items(json)?;
        ensure!(items.len() == N, "it has {} numbers, where {N} are needed", items.len());
        let mut outcome = Ok(());
        for (number, item) in self.iter_mut().zip(items) {
            outcome = outcome.and(number.read(item.get(), reader));
        }
        outcome
    }
}

/// Red, green, blue and alpha. Exporters confuse the colours that have alpha with those that do not, so it is optional.
#[derive(Clone, Copy)]
pub struct Color(pub [f32; 4]);

impl FromJson for Color {
    fn absent() -> Self {
        Self([1.0; 4])
    }

    fn read(&mut self, json: &str, reader: &mut Reader) -> Checked<()> {
        let length = items(json)?.len();
        ensure!(matches!(length, 0 | 3 | 4), "a colour has 3 or 4 numbers, not {length}");
        match self.0.first_chunk_mut::<3>() {
            Some(without_alpha) if length == 3 => without_alpha.read(json, reader),
            _ => self.0.read(json, reader),
        }
    }
}

impl<T: FromJson> FromJson for Option<T> {
    fn absent() -> Self {
        None
    }

    fn means_absent(json: &str) -> bool {
        T::means_absent(json)
    }

    fn read(&mut self, json: &str, reader: &mut Reader) -> Checked<()> {
        let mut value = T::absent();
        value.read(json, reader)?;
        *self = Some(value);
        Ok(())
    }
}

/// Any fault inside such a value spoils all of it. That is reported only if the value comes to be used.
impl<T: FromJson> FromJson for Checked<T> {
    fn absent() -> Self {
        Err(Fault("it is absent".into()))
    }

    fn read(&mut self, json: &str, reader: &mut Reader) -> Checked<()> {
        let (mut value, mut inner) = (T::absent(), Reader { without: reader.without, faults: Vec::new() });
        inner.read(json, format_args!(""), &mut value);
        *self = inner.faults.into_iter().next().map_or(Ok(value), |first| Err(Reader::to_fault(first)));
        Ok(())
    }
}

/// A faulty entry keeps its place, since entries are named by their indices.
impl<T: FromJson> FromJson for Vec<T> {
    fn absent() -> Self {
        Self::new()
    }

    fn read(&mut self, json: &str, reader: &mut Reader) -> Checked<()> {
        for (index, item) in items(json)?.into_iter().enumerate() {
            self.push(T::absent());
            reader.read(item.get(), format_args!("[{index}]"), &mut self[index]);
        }
        Ok(())
    }
}

impl<T: FromJson> FromJson for BTreeMap<String, T> {
    fn absent() -> Self {
        Self::new()
    }

    fn read(&mut self, json: &str, reader: &mut Reader) -> Checked<()> {
        for (key, item) in members(json)?.into_iter().filter(|(_, item)| !T::means_absent(item.get())) {
            reader.read(item.get(), format_args!(".{key}"), self.entry(key.clone()).or_insert_with(T::absent));
        }
        Ok(())
    }
}

/// A value whose contents do not matter, only whether it is there.
impl FromJson for () {
    fn absent() {}

    fn read(&mut self, _: &str, _: &mut Reader) -> Checked<()> {
        Ok(())
    }
}
