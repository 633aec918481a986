use std::path::Path;

use crate::error::Warning;

/// Keeps the first warning of each kind in each file, and counts the rest.
#[derive(Default)]
pub struct Warnings {
    kinds: Vec<&'static str>,
    list: Vec<Warning>,
}

impl Warnings {
    pub fn add(&mut self, file: &Path, line: Option<u32>, kind: &'static str, message: impl FnOnce() -> String) {
        let is_same =
            |(&known, warning): (&&str, &Warning)| known == kind && warning.file.as_os_str() == file.as_os_str();
        match self.kinds.iter().zip(&self.list).rposition(is_same) {
            Some(index) => self.list[index].count += 1,
            None => {
                self.kinds.push(kind);
                self.list.push(Warning { file: file.into(), line, message: message(), count: 1 });
            }
        }
    }

    /// A warning whose words are always the same.
    pub fn say(&mut self, file: &Path, line: u32, message: &'static str) {
        self.add(file, Some(line), message, || message.into());
    }

    pub fn into_list(self) -> Vec<Warning> {
        self.list
    }
}
