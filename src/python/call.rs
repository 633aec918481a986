//! The flags that a call from Python has written its keywords out as.

use std::ffi::OsString;

use clap::Parser;

use crate::cli::{ModelArgs, values};
use crate::error::{Error, Result};
use crate::render::Layer;
use crate::view::Views;

/// All that a call from Python may give: the keywords, and two flags of `render` that are parameters of their own.
#[derive(Parser)]
#[command(name = "pinhole", no_binary_name = true)]
pub struct Call {
    #[arg(long, value_delimiter = ',')]
    pub layers: Vec<Layer>,
    #[arg(long, value_parser = values::views, conflicts_with = "view")]
    pub views: Option<Views>,
    #[command(flatten)]
    pub model: ModelArgs,
}

impl Call {
    /// Reads words such as `--shading=toon`.
    pub fn of(words: &[OsString]) -> Result<Self> {
        Self::try_parse_from(words).map_err(|error: clap::Error| {
            // The first paragraph has the cause. The others tell how to use the program.
            let text = error.to_string();
            let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
            Error::Invalid(cause.lines().map(str::trim).collect::<Vec<&str>>().join(" "))
        })
    }
}
