//! Pixels, PNG files, and the differences between two pictures.

mod difference;
mod golden;
mod pixels;
mod png_file;

pub use difference::Difference;
pub(crate) use difference::{TOLERANCE, channel_difference, difference_picture};
pub use golden::{Golden, Verdict};
pub use pixels::{Picture, Rgba};
pub(crate) use pixels::{check_size, unpremultiply};
#[cfg(feature = "cli")]
pub(crate) use png_file::encode_animation;
pub(crate) use png_file::{encode_png, is_rendering};
