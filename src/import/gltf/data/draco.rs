//! Primitives that Draco compressed.

use draco_core::{DataType, DecodeLimits, DecoderBuffer, DracoError, MeshDecoder, PointAttribute, PointIndex};

use super::accessors::{AccessorType, Component, Elements, width_of};
use super::asset::Asset;
use crate::import::gltf::fault::{Checked, Fault, Within, ensure, sound_entry};
use crate::import::gltf::schema::Draco;
use crate::import::text::quoted;
use crate::limits;

pub struct Decoded<'a> {
    extension: &'a Draco,
    mesh: draco_core::Mesh,
}

impl<'a> Decoded<'a> {
    pub fn new(asset: &mut Asset, extension: &'a Draco) -> Checked<Self> {
        let (stream, _) = asset.view(extension.buffer_view)?;
        // Decoding takes time even when it fails, and any number of primitives may name the same stream.
        asset.budget.spend(stream.len(), 1)?;
        let numbers = asset.budget.numbers_left();
        let most = (numbers / 3).min(limits::FILE_PRIMITIVES as u64);
        let ceilings = DecodeLimits::default()
            .with_max_points(most)
            .with_max_faces(most)
            .with_max_decoded_bytes(numbers * size_of::<f32>() as u64);
        let mut mesh = draco_core::Mesh::new();
        MeshDecoder::new()
            .decode(&mut DecoderBuffer::new(&stream).with_limits(ceilings), &mut mesh)
            .map_err(|cause: DracoError| Fault(format!("cannot be decoded: {cause}")))
            .within_entry("bufferViews", extension.buffer_view)?;
        asset.budget.spend(mesh.num_faces(), 3)?;
        Ok(Self { extension, mesh })
    }

    /// The three vertices of each triangle in turn.
    pub fn indices(&self) -> Vec<u32> {
        self.mesh.faces().as_flattened().iter().map(|point: &PointIndex| point.0).collect()
    }

    pub fn has(&self, name: &str) -> bool {
        self.extension.attributes.contains_key(name)
    }

    /// Reads an attribute that the stream has, and that accessor `index` describes. The stream's count is taken over
    /// the accessor's, since encoders split and merge vertices. So is its width, if that is one of `types`.
    pub fn attribute(&self, asset: &mut Asset, name: &str, index: usize, types: &[AccessorType]) -> Checked<Elements> {
        let (accessor, id) =
            (sound_entry(&asset.document.accessors, "accessors", index)?, self.extension.attributes[name]);
        let attribute = self.mesh.attribute_by_unique_id(id as u32);
        let attribute = attribute.ok_or_else(|| Fault(format!("the Draco stream has no attribute {id}")))?;
        let width = usize::from(attribute.num_components());
        let is_usable = types.iter().any(|kind: &AccessorType| kind.1 == width);
        ensure!(
            is_usable,
            "accessors[{index}]: the Draco stream has {width} numbers for each element, which cannot be used"
        );
        if width_of(accessor, types).ok() != Some(width) {
            let kind = quoted(accessor.kind.as_bytes());
            let cause = format!("its type is {kind}, and the Draco stream has {width} numbers for each element");
            asset.report(Fault(format!("accessors[{index}]: {cause}")), "the stream is believed");
        }
        let (count, component) = (self.mesh.num_points(), component_of(attribute.data_type())?);
        let size = width * component.size();
        asset.budget.spend_on_decompressing(count, size)?;
        Ok(Elements::packed(index, width, component, accessor.normalized, by_point(attribute, count, size)?))
    }
}

/// Draco stores each distinct value once. This lists a value of `size` bytes for every vertex.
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
        DataType::Int32 => Component::I32,
        DataType::Uint32 => Component::U32,
        DataType::Float32 => Component::F32,
        other => return Err(Fault(format!("the Draco stream holds {other:?}, which glTF does not have"))),
    })
}
