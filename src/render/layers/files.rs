//! Layers as NumPy, OpenEXR and PNG files, and their camera as JSON.

use exr::prelude::{AnyChannel, AnyChannels, Encoding, FlatSamples, Image, WritableImage};
use png::{BitDepth, ColorType};
use serde_json::{Value, json};

use super::data::{Layer, Layers};
use crate::error::{Error, Result, require};
use crate::math::{Intrinsics, Window};
use crate::picture::encode_png;

/// The greatest value of a 16-bit PNG.
const WHITE: f64 = u16::MAX as f64;
/// An `f32` holds every whole number under this, and so do three bytes.
const WHOLE_NUMBERS: i32 = 1 << 24;

/// The kind of file that a layer is written as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum LayerFormat {
    /// NumPy arrays of float32 or int32.
    #[default]
    Npy,
    /// OpenEXR with 32-bit floats.
    Exr,
    /// Whole numbers, whose scale is in the camera's JSON.
    Png,
}

impl LayerFormat {
    /// How its files' names end, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Npy => "npy",
            Self::Exr => "exr",
            Self::Png => "png",
        }
    }
}

/// The values of one layer.
#[derive(Clone, Copy)]
enum Values<'a> {
    Depths(&'a [f32]),
    Normals(&'a [[f32; 3]]),
    Faces(&'a [i32]),
    Objects(&'a [i32]),
}

impl Layers {
    /// The bytes of a layer's file. It is an error if the layer was not drawn, or if the format cannot hold its values.
    pub fn encode(&self, layer: Layer, format: LayerFormat) -> Result<Vec<u8>> {
        let values = match layer {
            Layer::Depth => self.depth.as_deref().map(Values::Depths),
            Layer::Normal => self.normal.as_deref().map(Values::Normals),
            Layer::Face => self.face.as_deref().map(Values::Faces),
            Layer::Object => self.object.as_deref().map(Values::Objects),
        };
        let values = values.ok_or_else(|| Error::Invalid(format!("the {} layer was not drawn", layer.name())))?;
        let [width, height] = self.size;
        require!(values.len() == width as usize * height as usize, "the layer is not of {width}x{height} pixels");
        match format {
            LayerFormat::Npy => Ok(npy(values, self.size)),
            LayerFormat::Exr => exr(values, self.size),
            LayerFormat::Png => png(values, self.size),
        }
    }

    /// The text of `NAME.camera.json`: the camera, and for PNG files what their numbers mean.
    pub fn camera_json(&self, format: LayerFormat) -> String {
        format!("{:#}\n", self.with_scales(self.camera_fields(), format))
    }

    pub(crate) fn camera_fields(&self) -> Value {
        let (matrices, [width, height]) = (&self.matrices, self.size);
        let Window { left, right, bottom, top } = matrices.camera.window;
        json!({
            "width": width,
            "height": height,
            "intrinsics": matrices.intrinsics.map(Intrinsics::rows),
            "extrinsics": matrices.extrinsics.camera_from_world().transpose().to_cols_array_2d(),
            "projection": matrices.projection.transpose().to_cols_array_2d(),
            "focal": matrices.camera.focal,
            "window": [left, right, bottom, top],
            "near": matrices.near,
            "far": matrices.far,
        })
    }

    /// Adds what turns a PNG's numbers back into each layer's values: number × scale + offset.
    pub(crate) fn with_scales(&self, mut fields: Value, format: LayerFormat) -> Value {
        let scales = [
            ("depth_scale", self.depth.as_deref().map(depth_scale)),
            ("normal_scale", self.normal.as_ref().map(|_| 2.0 / WHITE)),
            ("normal_offset", self.normal.as_ref().map(|_| -1.0)),
            ("face_offset", self.face.as_ref().map(|_| -1.0)),
            ("object_offset", self.object.as_ref().map(|_| -1.0)),
        ];
        for (name, value) in scales {
            if let (LayerFormat::Png, Some(value)) = (format, value) {
                fields[name] = value.into();
            }
        }
        fields
    }
}

impl Values<'_> {
    fn len(self) -> usize {
        match self {
            Self::Depths(depths) => depths.len(),
            Self::Normals(normals) => normals.len(),
            Self::Faces(numbers) | Self::Objects(numbers) => numbers.len(),
        }
    }
}

/// Version 1.0 of NumPy's format: a signature, the header's length, a Python dictionary as the header, and the values.
fn npy(values: Values, [width, height]: [u32; 2]) -> Vec<u8> {
    const SIGNATURE: &[u8] = b"\x93NUMPY\x01\x00";
    let (kind, channels, data): (&str, &str, &[u8]) = match values {
        Values::Depths(depths) => ("f4", "", bytemuck::cast_slice(depths)),
        Values::Normals(normals) => ("f4", ", 3", bytemuck::cast_slice(normals)),
        Values::Faces(numbers) | Values::Objects(numbers) => ("i4", "", bytemuck::cast_slice(numbers)),
    };
    let order = if cfg!(target_endian = "little") { '<' } else { '>' };
    let header =
        format!("{{'descr': '{order}{kind}', 'fortran_order': False, 'shape': ({height}, {width}{channels}), }}");
    // Spaces and a newline end the header, so that the values start at a multiple of 64 bytes.
    let before = SIGNATURE.len() + size_of::<u16>();
    let padded = (before + header.len() + 1).next_multiple_of(64) - before;
    let header = format!("{header:0$}\n", padded - 1);
    [SIGNATURE, &(padded as u16).to_le_bytes(), header.as_bytes(), data].concat()
}

/// A layer of one number is the channel Y, which readers take for a grey picture.
fn exr(values: Values, size: [u32; 2]) -> Result<Vec<u8>> {
    let channel = |name: &str, samples: Vec<f32>| AnyChannel::new(name, FlatSamples::F32(samples));
    let channels: Vec<AnyChannel<FlatSamples>> = match values {
        Values::Depths(depths) => vec![channel("Y", depths.to_vec())],
        Values::Normals(normals) => {
            let along = |axis: usize| normals.iter().map(|normal| normal[axis]).collect();
            vec![channel("R", along(0)), channel("G", along(1)), channel("B", along(2))]
        }
        Values::Faces(numbers) | Values::Objects(numbers) => {
            check_under(WHOLE_NUMBERS, numbers, "EXR")?;
            vec![channel("Y", numbers.iter().map(|&number| number as f32).collect())]
        }
    };
    let (size, channels) = ((size[0] as usize, size[1] as usize), AnyChannels::sort(channels.into()));
    let mut bytes = std::io::Cursor::new(Vec::new());
    let image = Image::from_encoded_channels(size, Encoding::SMALL_LOSSLESS, channels);
    image.write().to_buffered(&mut bytes).map_err(|cause| Error::Invalid(format!("cannot encode the EXR: {cause}")))?;
    Ok(bytes.into_inner())
}

/// In every layer, 0 stands for nothing.
fn png(values: Values, size: [u32; 2]) -> Result<Vec<u8>> {
    let sixteen_bits = |level: f64| (level.round() as u16).to_be_bytes();
    let (color, bits, bytes): (ColorType, BitDepth, Vec<u8>) = match values {
        Values::Depths(depths) => {
            let is_behind = depths.iter().any(|&depth| depth < 0.0);
            require!(!is_behind, "a PNG cannot hold the depth of what is behind the eye; use npy or exr");
            let scale = depth_scale(depths);
            let level = |&depth: &f32| if depth == 0.0 { 0.0 } else { (f64::from(depth) / scale).max(1.0) };
            (ColorType::Grayscale, BitDepth::Sixteen, depths.iter().map(level).flat_map(sixteen_bits).collect())
        }
        Values::Normals(normals) => {
            let level = |coordinate: f32| (f64::from(coordinate) + 1.0) * WHITE / 2.0;
            let levels = |&normal: &[f32; 3]| if normal == [0.0; 3] { [0.0; 3] } else { normal.map(level) };
            (ColorType::Rgb, BitDepth::Sixteen, normals.iter().flat_map(levels).flat_map(sixteen_bits).collect())
        }
        Values::Faces(faces) => {
            check_under(WHOLE_NUMBERS - 1, faces, "PNG")?;
            let lowest_in_red = |&face: &i32| (face + 1).to_le_bytes().into_iter().take(3);
            (ColorType::Rgb, BitDepth::Eight, faces.iter().flat_map(lowest_in_red).collect())
        }
        Values::Objects(objects) => {
            check_under(u16::MAX.into(), objects, "PNG")?;
            let levels = objects.iter().map(|&object| f64::from(object + 1));
            (ColorType::Grayscale, BitDepth::Sixteen, levels.flat_map(sixteen_bits).collect())
        }
    };
    encode_png(size, color, bits, &bytes)
}

/// The depth of one level of a PNG, such that the farthest pixel is white.
fn depth_scale(depths: &[f32]) -> f64 {
    let farthest = depths.iter().copied().fold(0.0, f32::max);
    if farthest > 0.0 { f64::from(farthest) / WHITE } else { 1.0 }
}

fn check_under(limit: i32, numbers: &[i32], format: &str) -> Result<()> {
    let greatest = numbers.iter().copied().max().unwrap_or(0);
    require!(greatest < limit, "the layer has the number {greatest}, which is too large for {format}; use npy");
    Ok(())
}
