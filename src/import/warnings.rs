//! The warnings of one load.

use std::path::Path;

use crate::error::Warning;

/// Keeps the first warning of each kind in each file, and counts the rest.
#[derive(Clone, Default)]
pub struct Warnings {
    kinds: Vec<&'static str>,
    pub list: Vec<Warning>,
    /// Signs that a file may be half written, each with its kind. The viewer looks at them when it reloads.
    pub damage: Vec<(&'static str, Warning)>,
}

impl Warnings {
    pub fn add(&mut self, file: &Path, line: Option<u32>, kind: &'static str, message: impl FnOnce() -> String) {
        match self.first_of_kind(file, kind) {
            Some(first) => first.count += 1,
            None => self.add_counted(kind, Warning { file: file.into(), line, message: message(), count: 1 }),
        }
    }

    /// Adds a warning that may stand for several.
    pub fn add_counted(&mut self, kind: &'static str, warning: Warning) {
        match self.first_of_kind(&warning.file, kind) {
            Some(first) => first.count += warning.count,
            None => {
                self.kinds.push(kind);
                self.list.push(warning);
            }
        }
    }

    fn first_of_kind(&mut self, file: &Path, kind: &str) -> Option<&mut Warning> {
        let mut all = self.kinds.iter().zip(&mut self.list);
        all.rfind(|(known, warning)| **known == kind && warning.file.as_os_str() == file.as_os_str())
            .map(|found| found.1)
    }

    /// A warning whose words are always the same.
    pub fn say(&mut self, file: &Path, line: impl Into<Option<u32>>, message: &'static str) {
        self.add(file, line.into(), message, || message.into());
    }

    /// A warning that something which the model asks for could not be had.
    pub fn add_loss(
        &mut self,
        file: &Path,
        line: impl Into<Option<u32>>,
        kind: &'static str,
        message: impl FnOnce() -> String,
    ) {
        let known = self.list.len();
        self.add(file, line.into(), kind, message);
        self.damage.extend(self.list.get(known).map(|warning| (kind, warning.clone())));
    }

    /// A loss to a mistake in the file. Each mistake needs mending by itself, so the first few are all spelled out.
    pub fn add_fault(&mut self, file: &Path, message: String) {
        const KIND: &str = "fault";
        const MOST_SPELLED_OUT: usize = 10;
        let earlier = self.kinds.iter().zip(&self.list).filter(|(kind, known)| **kind == KIND && known.file == file);
        if earlier.count() == MOST_SPELLED_OUT {
            return self.add(file, None, KIND, || message);
        }
        let warning = Warning { file: file.into(), line: None, message, count: 1 };
        self.kinds.push(KIND);
        self.list.push(warning.clone());
        self.damage.push((KIND, warning));
    }

    /// Notes something that is no fault in itself, but is also what a half-written file looks like.
    pub fn suspect(&mut self, file: &Path, sign: &'static str) {
        self.damage.push((sign, Warning { file: file.into(), line: None, message: sign.into(), count: 1 }));
    }
}
