//! The parts of the archive, unpacked in memory and read as XML.

mod archive;
mod chunks;
mod tag;
mod xml;

pub use archive::{Archive, Part};
pub use tag::{Tag, index, number};
pub use xml::Event;
