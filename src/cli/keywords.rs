//! The flags as Python's keyword arguments. Python writes its keywords out as flags, and the program's own parser
//! reads them, so the two cannot come to mean different things.

use clap::{Arg, ArgAction, Args, Command};

use super::flags::{ModelArgs, ViewFlags};

/// One flag of [`ModelArgs`].
#[cfg_attr(feature = "python", derive(pyo3::IntoPyObject))]
pub struct Keyword {
    /// The flag's name, with underscores.
    pub name: String,
    /// Whether it says how a file is read. The others say how a scene is drawn.
    pub is_for_loading: bool,
    pub takes_value: bool,
    pub is_repeatable: bool,
    /// The values that it takes, if they can be listed.
    pub choices: Vec<String>,
}

pub fn keywords() -> Vec<Keyword> {
    let view = ViewFlags::augment_args(Command::new("view"));
    let keyword = |flag: &Arg| {
        let long = flag.get_long().filter(|&long| long != "built-in")?;
        let is_of_view = view.get_arguments().any(|own: &Arg| own.get_id() == flag.get_id());
        Some(Keyword {
            name: long.replace('-', "_"),
            is_for_loading: !is_of_view && !["backend", "shaders"].contains(&long),
            takes_value: flag.get_action().takes_values(),
            is_repeatable: matches!(flag.get_action(), ArgAction::Append),
            choices: flag.get_possible_values().iter().map(|value| value.get_name().to_owned()).collect(),
        })
    };
    ModelArgs::augment_args(Command::new("all")).get_arguments().filter_map(keyword).collect()
}
