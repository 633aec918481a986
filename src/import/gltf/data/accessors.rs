//! Checks an accessor against the bytes that should hold it.

use super::asset::Asset;
use super::elements::{Component, Elements, Patches, Strided};
use crate::import::gltf::fault::{Checked, Fault, Within, ensure, entry};
use crate::import::gltf::schema::document::{Accessor, Sparse};
use crate::import::gltf::schema::integer::Whole;
use crate::import::text::quoted;

/// An accessor's `type`, and how many numbers that is.
#[derive(Clone, Copy)]
pub struct Shape(&'static str, pub usize);

pub const SCALAR: Shape = Shape("SCALAR", 1);
pub const VEC2: Shape = Shape("VEC2", 2);
pub const VEC3: Shape = Shape("VEC3", 3);
pub const VEC4: Shape = Shape("VEC4", 4);
pub const MAT4: Shape = Shape("MAT4", 16);

/// The accessor must have one of these shapes.
pub fn open(asset: &mut Asset, Whole(index): Whole, shapes: &[Shape]) -> Checked<Elements> {
    let accessor = entry(&asset.document.accessors, "accessors", index)?;
    locate(asset, accessor, index, shapes).within_entry("accessors", index)
}

pub fn width_of(accessor: &Accessor, shapes: &[Shape]) -> Checked<usize> {
    let wrong = || {
        let names: Vec<&str> = shapes.iter().map(|shape: &Shape| shape.0).collect();
        Fault(format!("its type is {}, where {} is needed", quoted(accessor.shape.as_bytes()), names.join(" or ")))
    };
    shapes.iter().find(|shape: &&Shape| shape.0 == accessor.shape).map(|shape: &Shape| shape.1).ok_or_else(wrong)
}

fn locate(asset: &mut Asset, accessor: &Accessor, index: usize, shapes: &[Shape]) -> Checked<Elements> {
    let (width, component) = (width_of(accessor, shapes)?, Component::from_code(accessor.component_type)?);
    let (count, size) = (accessor.count.0, width * component.size());
    let stored = match accessor.buffer_view {
        Some(view) => Some(in_view(asset, view, accessor.byte_offset, count, size)?),
        None => asset.allowance.check_zeros(count).map(|()| None)?,
    };
    let patches = accessor.sparse.as_ref().map(|sparse: &Sparse| patches(asset, sparse, index, count, size));
    let patches = patches.transpose().within("sparse")?;
    Ok(Elements { index, count, width, component, is_normalized: accessor.normalized, stored, patches })
}

/// `count` elements of `size` bytes each.
fn in_view(asset: &mut Asset, view: Whole, Whole(offset): Whole, count: usize, size: usize) -> Checked<Strided> {
    let (bytes, stride) = asset.buffers.view(view, &mut asset.allowance)?;
    let (stride, held, view) = (if stride == 0 { size } else { stride }, bytes.len(), view.0);
    ensure!(stride >= size, "its elements of {size} bytes overlap, since bufferViews[{view}] has a stride of {stride}");
    let length = if count == 0 { 0 } else { (count - 1).saturating_mul(stride).saturating_add(size) };
    let too_long = || {
        Fault(format!(
            "its {count} elements need {length} bytes from byte {offset}, and bufferViews[{view}] has {held}"
        ))
    };
    Ok(Strided { bytes: bytes.part(offset, length).ok_or_else(too_long)?, stride })
}

fn patches(asset: &mut Asset, sparse: &Sparse, index: usize, elements: usize, size: usize) -> Checked<Patches> {
    let Sparse { count: Whole(count), ref indices, ref values } = *sparse;
    let component = Component::from_code(indices.component_type)?;
    let stored = in_view(asset, indices.buffer_view, indices.byte_offset, count, component.size()).within("indices")?;
    let list =
        Elements { index, count, width: 1, component, is_normalized: false, stored: Some(stored), patches: None };
    let mut places: Vec<(u32, u32)> = list.indices(&mut asset.allowance)?.into_iter().zip(0..).collect();
    places.sort_unstable();
    if let Some(&(last, _)) = places.last() {
        ensure!((last as usize) < elements, "it replaces element {last}, and there are only {elements}");
    }
    let values = in_view(asset, values.buffer_view, values.byte_offset, count, size).within("values")?;
    Ok(Patches { places, values })
}
