//! Primitives that Draco compressed.

use draco_core::{DataType, DecodeLimits, DecoderBuffer, DracoError, MeshDecoder, PointAttribute, PointIndex};

use super::accessors::{Shape, width_of};
use super::asset::Asset;
use super::budget::Allowance;
use super::elements::{Component, Elements, Strided};
use crate::import::gltf::fault::{Checked, Fault, Within, ensure, entry};
use crate::import::gltf::schema::document::{Accessor, Draco};
use crate::import::gltf::schema::integer::Whole;
use crate::limits;

pub struct Decoded<'a> {
    extension: &'a Draco,
    mesh: draco_core::Mesh,
}

impl<'a> Decoded<'a> {
    pub fn new(asset: &mut Asset, extension: &'a Draco) -> Checked<Self> {
        let (stream, _) = asset.buffers.view(extension.buffer_view, &mut asset.allowance)?;
        let numbers = asset.allowance.numbers_left();
        let most = (numbers / 3).min(limits::FILE_PRIMITIVES as u64);
        let ceilings = DecodeLimits::default()
            .with_max_points(most)
            .with_max_faces(most)
            .with_max_decoded_bytes(numbers * size_of::<f32>() as u64);
        let mut mesh = draco_core::Mesh::new();
        MeshDecoder::new()
            .decode(&mut DecoderBuffer::new(&stream).with_limits(ceilings), &mut mesh)
            .map_err(|cause: DracoError| Fault(format!("cannot be decoded: {cause}")))
            .within_entry("bufferViews", extension.buffer_view.0)?;
        asset.allowance.spend(mesh.num_faces(), 3)?;
        Ok(Self { extension, mesh })
    }

    /// Three for each triangle.
    pub fn indices(&self) -> Vec<u32> {
        self.mesh.faces().as_flattened().iter().map(|point: &PointIndex| point.0).collect()
    }

    /// `None` if the attribute is not among the compressed ones.
    pub fn attribute(
        &self,
        asset: &mut Asset,
        name: &str,
        index: Whole,
        shapes: &[Shape],
    ) -> Option<Checked<Elements>> {
        let Whole(id) = *self.extension.attributes.get(name)?;
        let elements = entry(&asset.document.accessors, "accessors", index.0).and_then(|accessor: &Accessor| {
            self.elements(accessor, index.0, id, shapes, &mut asset.allowance).within_entry("accessors", index.0)
        });
        Some(elements)
    }

    /// The stream's count is taken over the accessor's, since encoders split and merge vertices.
    fn elements(
        &self,
        accessor: &Accessor,
        index: usize,
        id: usize,
        shapes: &[Shape],
        allowance: &mut Allowance,
    ) -> Checked<Elements> {
        let attribute = self.mesh.attribute_by_unique_id(id as u32);
        let attribute = attribute.ok_or_else(|| Fault(format!("the Draco stream has no attribute {id}")))?;
        let (width, held) = (width_of(accessor, shapes)?, usize::from(attribute.num_components()));
        ensure!(held == width, "its elements have {width} numbers, and those in the Draco stream {held}");
        let (count, component) = (self.mesh.num_points(), component_of(attribute.data_type())?);
        let stride = width * component.size();
        allowance.spend_on_decompressing(count, stride)?;
        let stored = Some(Strided { bytes: by_point(attribute, count, stride)?.into(), stride });
        Ok(Elements { index, count, width, component, is_normalized: accessor.normalized, stored, patches: None })
    }
}

/// Draco keeps each distinct value once.
fn by_point(attribute: &PointAttribute, points: usize, size: usize) -> Checked<Vec<u8>> {
    let (values, stride) = (attribute.buffer().data(), attribute.byte_stride() as usize);
    let mut bytes = Vec::with_capacity(points * size);
    for point in 0..points as u32 {
        let start = (attribute.mapped_index(PointIndex(point)).0 as usize).saturating_mul(stride);
        let value = values.get(start..start.saturating_add(size));
        bytes.extend(value.ok_or_else(|| Fault(format!("the Draco stream has no value for vertex {point}")))?);
    }
    Ok(bytes)
}

fn component_of(data_type: DataType) -> Checked<Component> {
    Ok(match data_type {
        DataType::Int8 => Component::I8,
        DataType::Uint8 => Component::U8,
        DataType::Int16 => Component::I16,
        DataType::Uint16 => Component::U16,
        DataType::Uint32 => Component::U32,
        DataType::Float32 => Component::F32,
        other => return Err(Fault(format!("the Draco stream holds {other:?}, which glTF does not have"))),
    })
}
