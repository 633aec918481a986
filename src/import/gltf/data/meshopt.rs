//! Buffer views that meshoptimizer compressed.

use meshoptimizer_rs::{Error, Limits, Workspace, codec};

use super::budget::Allowance;
use crate::import::gltf::fault::{Checked, Fault};
use crate::import::gltf::schema::document::Meshopt;
use crate::import::text::quoted;

pub fn decompress(compression: &Meshopt, stream: &[u8], allowance: &mut Allowance) -> Checked<Vec<u8>> {
    let (count, stride) = (compression.count.0, compression.byte_stride.0);
    allowance.spend_on_decompressing(count, stride)?;
    // The allowance is the limit. The decoders also refuse, before they allocate, a stream too short for its count.
    let workspace = &mut Workspace::new(Limits { max_bytes: usize::MAX, max_work: u64::MAX });
    let undecodable = |cause: Error| Fault(format!("{count} elements of {stride} bytes cannot be decoded: {cause}"));
    let decoded = match compression.mode.as_str() {
        "ATTRIBUTES" => codec::decode_vertex_buffer(count, stride, stream, workspace),
        "TRIANGLES" => codec::decode_index_buffer(count, stride, stream, workspace),
        "INDICES" => codec::decode_index_sequence(count, stride, stream, workspace),
        other => return Err(Fault(format!("{} is not a mode", quoted(other.as_bytes())))),
    };
    let mut bytes = decoded.map_err(undecodable)?;
    let filtered = match compression.filter.as_deref().unwrap_or("NONE") {
        "NONE" => Ok(()),
        "OCTAHEDRAL" => codec::decode_filter_oct(&mut bytes, count, stride, workspace),
        "QUATERNION" => codec::decode_filter_quat(&mut bytes, count, stride, workspace),
        "EXPONENTIAL" => codec::decode_filter_exp(&mut bytes, count, stride, workspace),
        "COLOR" => codec::decode_filter_color(&mut bytes, count, stride, workspace),
        other => return Err(Fault(format!("{} is not a filter", quoted(other.as_bytes())))),
    };
    filtered.map(|()| bytes).map_err(undecodable)
}
