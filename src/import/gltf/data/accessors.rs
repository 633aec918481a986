//! Accessors: typed arrays within buffer views. [`open`] checks one against its bytes, and [`Elements`] reads it.

use super::asset::Asset;
use super::budget::Budget;
use super::bytes::Bytes;
use crate::import::gltf::fault::{Checked, Fault, Within, ensure, sound, sound_entry};
use crate::import::gltf::schema::Accessor;
use crate::import::text::quoted;
use crate::limits;

/// The name of an accessor's `type`, and how many numbers each element of that type has.
#[derive(Clone, Copy)]
pub struct AccessorType(&'static str, pub usize);

pub const SCALAR: AccessorType = AccessorType("SCALAR", 1);
pub const VEC2: AccessorType = AccessorType("VEC2", 2);
pub const VEC3: AccessorType = AccessorType("VEC3", 3);
pub const VEC4: AccessorType = AccessorType("VEC4", 4);
pub const MAT4: AccessorType = AccessorType("MAT4", 16);

/// How one number is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Component {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F32,
}

impl Component {
    /// The codes are OpenGL's. glTF leaves out 5124, but exporters write it.
    pub fn from_code(code: usize) -> Checked<Self> {
        Ok(match code {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5124 => Self::I32,
            5125 => Self::U32,
            5126 => Self::F32,
            _ => return Err(Fault(format!("{code} is not a componentType"))),
        })
    }

    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
        }
    }

    /// The integer that stands for 1 in a normalised accessor.
    fn largest(self) -> Option<f32> {
        match self {
            Self::I8 => Some(i8::MAX.into()),
            Self::U8 => Some(u8::MAX.into()),
            Self::I16 => Some(i16::MAX.into()),
            Self::U16 => Some(u16::MAX.into()),
            Self::I32 => Some(i32::MAX as f32),
            Self::U32 => Some(u32::MAX as f32),
            Self::F32 => None,
        }
    }
}

/// Elements that begin `stride` bytes apart. The bytes are known to be enough for all of them.
struct Strided {
    bytes: Bytes,
    stride: usize,
}

impl Strided {
    fn at(&self, element: usize) -> &[u8] {
        &self.bytes[element * self.stride..]
    }
}

/// The elements that a sparse accessor replaces.
struct Substitutions {
    /// Sorted pairs of an element's index and the index of the value that replaces it.
    places: Vec<(u32, u32)>,
    values: Strided,
}

/// Which elements to read.
pub enum Selection {
    First(usize),
    These(Vec<u32>),
}

impl Selection {
    pub fn len(&self) -> usize {
        match self {
            Self::First(count) => *count,
            Self::These(elements) => elements.len(),
        }
    }
}

pub struct Elements {
    /// The accessor's index, by which faults name it.
    pub index: usize,
    pub count: usize,
    /// How many numbers each element has.
    pub width: usize,
    pub component: Component,
    /// Whether integers stand for fractions.
    is_normalized: bool,
    /// `None` if the accessor has no buffer view. Elements that are not substituted are then zero.
    stored: Option<Strided>,
    substitutions: Option<Substitutions>,
}

impl Elements {
    /// Elements that lie one after another in `bytes`, as a decompressor leaves them.
    pub fn packed(index: usize, width: usize, component: Component, is_normalized: bool, bytes: Vec<u8>) -> Self {
        let stride = width * component.size();
        let (count, stored) = (bytes.len() / stride, Some(Strided { bytes: bytes.into(), stride }));
        Self { index, count, width, component, is_normalized, stored, substitutions: None }
    }

    /// Takes integers as fractions or as they are, whatever the file says.
    pub fn normalized(self, is_normalized: bool) -> Self {
        Self { is_normalized, ..self }
    }

    /// Whether the file gives any of the elements, which are otherwise all zero.
    pub fn has_data(&self) -> bool {
        self.stored.is_some() || self.substitutions.is_some()
    }

    pub fn all(&self) -> Selection {
        Selection::First(self.count)
    }

    /// Reads the selected elements, which must exist. Each is cut, or padded with zeros, to `N` numbers.
    pub fn floats<const N: usize>(&self, selection: &Selection, budget: &mut Budget) -> Checked<Vec<[f32; N]>> {
        budget.spend(selection.len(), N).within_entry("accessors", self.index)?;
        let mut values = match self.component {
            Component::I8 => self.gather(selection, |bytes: [u8; 1]| i8::from_le_bytes(bytes).into()),
            Component::U8 => self.gather(selection, |bytes: [u8; 1]| u8::from_le_bytes(bytes).into()),
            Component::I16 => self.gather(selection, |bytes: [u8; 2]| i16::from_le_bytes(bytes).into()),
            Component::U16 => self.gather(selection, |bytes: [u8; 2]| u16::from_le_bytes(bytes).into()),
            Component::I32 => self.gather(selection, |bytes: [u8; 4]| i32::from_le_bytes(bytes) as f32),
            Component::U32 => self.gather(selection, |bytes: [u8; 4]| u32::from_le_bytes(bytes) as f32),
            Component::F32 => self.gather(selection, f32::from_le_bytes),
        };
        if let Some(largest) = self.component.largest().filter(|_| self.is_normalized) {
            // A signed type has one more negative number than positive ones.
            values.as_flattened_mut().iter_mut().for_each(|value: &mut f32| *value = (*value / largest).max(-1.0));
        }
        Ok(values)
    }

    /// As [`Self::floats`], but NaN is a fault, and so is a number too large to be a coordinate.
    pub fn finite<const N: usize>(&self, selection: &Selection, budget: &mut Budget) -> Checked<Vec<[f32; N]>> {
        let values = self.floats::<N>(selection, budget)?;
        let is_faulty = |&value: &f32| !is_usable(value);
        let Some(number) = values.as_flattened().iter().position(is_faulty) else { return Ok(values) };
        let element = match selection {
            Selection::First(_) => number / N,
            Selection::These(elements) => elements[number / N] as usize,
        };
        Err(Fault(format!("accessors[{}]: element {element} has {:e}", self.index, values.as_flattened()[number])))
    }

    /// glTF wants integers, but floats are taken too if all are whole.
    pub fn indices(&self, asset: &mut Asset) -> Checked<Vec<u32>> {
        let (all, index) = (&self.all(), self.index);
        if self.component == Component::F32 {
            let floats = self.floats::<1>(all, &mut asset.budget)?.into_flattened();
            let are_whole = floats.iter().all(|&number: &f32| number >= 0.0 && number.fract() == 0.0);
            ensure!(are_whole, "accessors[{index}]: its indices are floats, and not all are whole numbers from 0");
            asset.warn("float indices", || {
                format!("accessors[{index}]: its indices are floats; they are taken as integers")
            });
            return Ok(floats.into_iter().map(|number: f32| number as u32).collect());
        }
        asset.budget.spend(self.count, 1).within_entry("accessors", index)?;
        let indices: Vec<[u32; 1]> = match self.component.size() {
            1 => self.gather(all, |bytes: [u8; 1]| u8::from_le_bytes(bytes).into()),
            2 => self.gather(all, |bytes: [u8; 2]| u16::from_le_bytes(bytes).into()),
            _ => self.gather(all, u32::from_le_bytes),
        };
        Ok(indices.into_flattened())
    }

    fn gather<T: Copy + Default, const N: usize, const SIZE: usize>(
        &self,
        selection: &Selection,
        number: impl Fn([u8; SIZE]) -> T,
    ) -> Vec<[T; N]> {
        let element = |bytes: &[u8]| -> [T; N] {
            let numbers = &bytes.as_chunks::<SIZE>().0[..self.width];
            std::array::from_fn(|i: usize| numbers.get(i).copied().map_or_else(T::default, &number))
        };
        let mut values: Vec<[T; N]> = match (&self.stored, selection) {
            (None, _) => vec![[T::default(); N]; selection.len()],
            // Most accessors are packed and read whole. This form compiles to a plain copy.
            (Some(stored), &Selection::First(count)) if self.width == N && stored.stride == N * SIZE => {
                let packed = &stored.bytes.as_chunks::<SIZE>().0.as_chunks::<N>().0[..count];
                packed.iter().map(|numbers: &[[u8; SIZE]; N]| numbers.map(&number)).collect()
            }
            (Some(stored), &Selection::First(count)) => (0..count).map(|i: usize| element(stored.at(i))).collect(),
            (Some(stored), Selection::These(chosen)) => {
                chosen.iter().map(|&i: &u32| element(stored.at(i as usize))).collect()
            }
        };
        let Some(Substitutions { places, values: replacements }) = &self.substitutions else { return values };
        match selection {
            Selection::First(count) => {
                for &(place, replacement) in places.iter().filter(|pair: &&(u32, u32)| (pair.0 as usize) < *count) {
                    values[place as usize] = element(replacements.at(replacement as usize));
                }
            }
            Selection::These(chosen) => {
                for (value, place) in values.iter_mut().zip(chosen) {
                    if let Ok(found) = places.binary_search_by_key(place, |pair: &(u32, u32)| pair.0) {
                        *value = element(replacements.at(places[found].1 as usize));
                    }
                }
            }
        }
        values
    }
}

/// Whether a number is neither NaN nor too large to be a coordinate.
pub fn is_usable(number: f32) -> bool {
    f64::from(number.abs()) <= limits::COORDINATE
}

/// Finds the elements of an accessor, which must have one of these types.
pub fn open(asset: &mut Asset, index: usize, types: &[AccessorType]) -> Checked<Elements> {
    let accessor = sound_entry(&asset.document.accessors, "accessors", index)?;
    locate(asset, accessor, index, types).within_entry("accessors", index)
}

pub fn width_of(accessor: &Accessor, types: &[AccessorType]) -> Checked<usize> {
    let wrong = || {
        let names: Vec<&str> = types.iter().map(|kind: &AccessorType| kind.0).collect();
        Fault(format!("its type is {}, where {} is needed", quoted(accessor.kind.as_bytes()), names.join(" or ")))
    };
    types
        .iter()
        .find(|kind: &&AccessorType| kind.0.eq_ignore_ascii_case(&accessor.kind))
        .map(|kind: &AccessorType| kind.1)
        .ok_or_else(wrong)
}

fn locate(asset: &mut Asset, accessor: &Accessor, index: usize, types: &[AccessorType]) -> Checked<Elements> {
    asset.check_encoding(&accessor.extensions)?;
    let (width, component) = (width_of(accessor, types)?, Component::from_code(accessor.component_type)?);
    if component == Component::I32 {
        asset.warn("signed integers", || {
            format!("accessors[{index}]: glTF has no componentType 5124; it is read as signed 32-bit integers")
        });
    }
    let (count, size) = (accessor.count, width * component.size());
    let stored = match accessor.buffer_view {
        Some(view) => Some(in_view(asset, view, accessor.byte_offset, count, size)?),
        None => asset.budget.check_zeros(count).map(|()| None)?,
    };
    let substitutions = (accessor.sparse_count > 0).then(|| substitutions(asset, accessor, index, size));
    let substitutions = substitutions.transpose().within("sparse")?;
    Ok(Elements { index, count, width, component, is_normalized: accessor.normalized, stored, substitutions })
}

/// Finds `count` elements of `size` bytes each in a buffer view.
fn in_view(asset: &mut Asset, view: usize, offset: usize, count: usize, size: usize) -> Checked<Strided> {
    let (bytes, mut stride) = asset.view(view)?;
    let length_with =
        |stride: usize| if count == 0 { 0 } else { (count - 1).saturating_mul(stride).saturating_add(size) };
    let (held, left) = (bytes.len(), bytes.len().saturating_sub(offset));
    // Exporters give the size of one number as the stride, or that of the vertices to a view of indices.
    let fits_only_packed = length_with(stride) > left && length_with(size).div_ceil(4) == left.div_ceil(4);
    if stride != 0 && (stride < size || fits_only_packed) {
        let cause = format!(
            "bufferViews[{view}]: its byteStride of {stride} cannot be that of {count} elements of {size} bytes"
        );
        asset.report(Fault(cause), "they are taken as packed");
        stride = 0;
    }
    let stride = if stride == 0 { size } else { stride };
    let length = length_with(stride);
    let too_long = || {
        Fault(format!(
            "its {count} elements need {length} bytes from byte {offset}, and bufferViews[{view}] has {held}"
        ))
    };
    Ok(Strided { bytes: bytes.part(offset, length).ok_or_else(too_long)?, stride })
}

fn substitutions(asset: &mut Asset, accessor: &Accessor, index: usize, size: usize) -> Checked<Substitutions> {
    let (count, elements) = (accessor.sparse_count, accessor.count);
    let indices = sound(&accessor.sparse_indices).within("indices")?;
    let values = sound(&accessor.sparse_values).within("values")?;
    let component = Component::from_code(indices.component_type)?;
    let stored = in_view(asset, indices.buffer_view, indices.byte_offset, count, component.size()).within("indices")?;
    let list =
        Elements { index, count, width: 1, component, is_normalized: false, stored: Some(stored), substitutions: None };
    let mut places: Vec<(u32, u32)> = list.indices(asset)?.into_iter().zip(0..).collect();
    places.sort_unstable();
    if let Some(&(last, _)) = places.last() {
        ensure!((last as usize) < elements, "it replaces element {last}, and there are only {elements}");
    }
    let values = in_view(asset, values.buffer_view, values.byte_offset, count, size).within("values")?;
    Ok(Substitutions { places, values })
}
