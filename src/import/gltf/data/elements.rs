//! An accessor's elements where they lie, and turning them into numbers.

use super::budget::Allowance;
use super::bytes::Bytes;
use crate::import::gltf::fault::{Checked, Fault, Within, ensure};
use crate::import::gltf::schema::integer::Whole;

/// How one number is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl Component {
    /// The codes are OpenGL's.
    pub fn from_code(Whole(code): Whole) -> Checked<Self> {
        Ok(match code {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5125 => Self::U32,
            5126 => Self::F32,
            _ => return Err(Fault(format!("{code} is not a componentType"))),
        })
    }

    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    /// What stands for 1 when it is normalised.
    fn largest(self) -> Option<f32> {
        match self {
            Self::I8 => Some(i8::MAX.into()),
            Self::U8 => Some(u8::MAX.into()),
            Self::I16 => Some(i16::MAX.into()),
            Self::U16 => Some(u16::MAX.into()),
            Self::U32 => Some(u32::MAX as f32),
            Self::F32 => None,
        }
    }
}

/// Elements at even steps. The bytes hold them all.
pub struct Strided {
    pub bytes: Bytes,
    pub stride: usize,
}

impl Strided {
    fn at(&self, element: usize) -> &[u8] {
        &self.bytes[element * self.stride..]
    }
}

/// A sparse accessor's replacements.
pub struct Patches {
    /// Each element that is replaced, in order, and which of the values it becomes.
    pub places: Vec<(u32, u32)>,
    pub values: Strided,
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
    /// The accessor's, for faults.
    pub index: usize,
    pub count: usize,
    /// Numbers in each.
    pub width: usize,
    pub component: Component,
    /// Whether integers stand for fractions.
    pub is_normalized: bool,
    /// `None` if they are all zero, but for the patches.
    pub stored: Option<Strided>,
    pub patches: Option<Patches>,
}

impl Elements {
    pub fn all(&self) -> Selection {
        Selection::First(self.count)
    }

    /// The selection must be within the count. Numbers that an element lacks are zero.
    pub fn floats<const N: usize>(&self, selection: &Selection, allowance: &mut Allowance) -> Checked<Vec<[f32; N]>> {
        allowance.spend(selection.len(), N).within_entry("accessors", self.index)?;
        let mut values = match self.component {
            Component::I8 => self.gather(selection, |bytes: [u8; 1]| i8::from_le_bytes(bytes).into()),
            Component::U8 => self.gather(selection, |bytes: [u8; 1]| u8::from_le_bytes(bytes).into()),
            Component::I16 => self.gather(selection, |bytes: [u8; 2]| i16::from_le_bytes(bytes).into()),
            Component::U16 => self.gather(selection, |bytes: [u8; 2]| u16::from_le_bytes(bytes).into()),
            Component::U32 => self.gather(selection, |bytes: [u8; 4]| u32::from_le_bytes(bytes) as f32),
            Component::F32 => self.gather(selection, f32::from_le_bytes),
        };
        if let Some(largest) = self.component.largest().filter(|_| self.is_normalized) {
            // A signed type has one more negative number than positive ones.
            values.as_flattened_mut().iter_mut().for_each(|value: &mut f32| *value = (*value / largest).max(-1.0));
        }
        Ok(values)
    }

    /// As [`Self::floats`], for what makes no sense as infinity or NaN.
    pub fn finite<const N: usize>(&self, selection: &Selection, allowance: &mut Allowance) -> Checked<Vec<[f32; N]>> {
        let values = self.floats::<N>(selection, allowance)?;
        let Some(number) = values.as_flattened().iter().position(|value: &f32| !value.is_finite()) else {
            return Ok(values);
        };
        let element = match selection {
            Selection::First(_) => number / N,
            Selection::These(elements) => elements[number / N] as usize,
        };
        Err(Fault(format!("accessors[{}]: element {element} has {}", self.index, values.as_flattened()[number])))
    }

    pub fn indices(&self, allowance: &mut Allowance) -> Checked<Vec<u32>> {
        let (all, index) = (&self.all(), self.index);
        ensure!(self.component != Component::F32, "accessors[{index}]: indices cannot be floats");
        allowance.spend(self.count, 1).within_entry("accessors", index)?;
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
            // The usual case, in a form that compiles to a plain copy.
            (Some(stored), &Selection::First(count)) if self.width == N && stored.stride == N * SIZE => {
                let packed = &stored.bytes.as_chunks::<SIZE>().0.as_chunks::<N>().0[..count];
                packed.iter().map(|numbers: &[[u8; SIZE]; N]| numbers.map(&number)).collect()
            }
            (Some(stored), &Selection::First(count)) => (0..count).map(|i: usize| element(stored.at(i))).collect(),
            (Some(stored), Selection::These(chosen)) => {
                chosen.iter().map(|&i: &u32| element(stored.at(i as usize))).collect()
            }
        };
        let Some(Patches { places, values: replacements }) = &self.patches else { return values };
        match selection {
            Selection::First(count) => {
                for &(place, replacement) in places.iter().filter(|patch: &&(u32, u32)| (patch.0 as usize) < *count) {
                    values[place as usize] = element(replacements.at(replacement as usize));
                }
            }
            Selection::These(chosen) => {
                for (value, place) in values.iter_mut().zip(chosen) {
                    if let Ok(found) = places.binary_search_by_key(place, |patch: &(u32, u32)| patch.0) {
                        *value = element(replacements.at(places[found].1 as usize));
                    }
                }
            }
        }
        values
    }
}
