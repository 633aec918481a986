//! What is wrong with a file, and where in its JSON.

use std::fmt::Display;

use crate::error::Error;

/// The way to a mistake through the JSON, and then its cause: `meshes[0].primitives[1]: accessors[3]: it is empty`.
#[derive(Clone, Debug)]
pub struct Fault(pub String);

pub type Checked<T> = Result<T, Fault>;

impl Fault {
    /// The message from its last list entry on, such as `accessors[3]: it is empty`. Many meshes may use that accessor.
    /// Their faults then have the same origin, by which the mistake is reported only once.
    pub fn origin(&self) -> &str {
        let last_entry = self.0.rfind("]: ").unwrap_or(0);
        &self.0[self.0[..last_entry].rfind(' ').map_or(0, |space: usize| space + 1)..]
    }
}

/// Drops the file's name, which is added again when the fault is reported.
impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        match error {
            Error::Input { cause, .. } => Self(cause),
            other => Self(other.to_string()),
        }
    }
}

/// Returns a [`Fault`] with a formatted cause unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($cause:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(Fault(format!($($cause)+)));
        }
    };
}
pub(super) use ensure;

pub trait Within<T>: Sized {
    /// Puts a place before a fault.
    fn within(self, place: impl Display) -> Checked<T>;

    fn within_entry(self, list: &str, index: usize) -> Checked<T> {
        self.within(format_args!("{list}[{index}]"))
    }
}

impl<T> Within<T> for Checked<T> {
    fn within(self, place: impl Display) -> Self {
        self.map_err(|Fault(cause): Fault| Fault(format!("{place}: {cause}")))
    }
}

/// Follows a reference into one of the file's lists.
pub fn entry<'a, T>(entries: &'a [T], list: &str, index: usize) -> Checked<&'a T> {
    entries.get(index).ok_or_else(|| Fault(format!("there is no {list}[{index}]; the list has {}", entries.len())))
}

/// As [`entry`], for a list whose entries may have been spoiled by a faulty value.
pub fn sound_entry<'a, T>(entries: &'a [Checked<T>], list: &str, index: usize) -> Checked<&'a T> {
    sound(entry(entries, list, index)?).within_entry(list, index)
}

pub fn sound<T>(value: &Checked<T>) -> Checked<&T> {
    value.as_ref().map_err(Fault::clone)
}
