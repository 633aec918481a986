//! The types that a PLY value can have.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
}

/// Where the values of one property lie among records that are all of one size.
#[derive(Clone, Copy)]
pub struct Strided<'a> {
    pub records: &'a [u8],
    pub record_size: usize,
    /// How many bytes into a record its first value is.
    pub offset: usize,
    /// How many values a record has.
    pub length: usize,
}

impl Scalar {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "char" | "int8" => Self::I8,
            "uchar" | "uint8" | "byte" => Self::U8,
            "short" | "int16" => Self::I16,
            "ushort" | "uint16" => Self::U16,
            "int" | "int32" => Self::I32,
            "uint" | "uint32" => Self::U32,
            "int64" => Self::I64,
            "uint64" => Self::U64,
            "float" | "float32" => Self::F32,
            "double" | "float64" => Self::F64,
            _ => return None,
        })
    }

    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    /// Appends the values. The type is looked at once, not once for each of them.
    pub fn decode(self, strided: Strided, order: ByteOrder, values: &mut Vec<f64>) {
        match self {
            Self::I8 => strided.decode(order, values, |bytes: [u8; 1]| i8::from_le_bytes(bytes).into()),
            Self::U8 => strided.decode(order, values, |bytes: [u8; 1]| u8::from_le_bytes(bytes).into()),
            Self::I16 => strided.decode(order, values, |bytes: [u8; 2]| i16::from_le_bytes(bytes).into()),
            Self::U16 => strided.decode(order, values, |bytes: [u8; 2]| u16::from_le_bytes(bytes).into()),
            Self::I32 => strided.decode(order, values, |bytes: [u8; 4]| i32::from_le_bytes(bytes).into()),
            Self::U32 => strided.decode(order, values, |bytes: [u8; 4]| u32::from_le_bytes(bytes).into()),
            Self::I64 => strided.decode(order, values, |bytes: [u8; 8]| i64::from_le_bytes(bytes) as f64),
            Self::U64 => strided.decode(order, values, |bytes: [u8; 8]| u64::from_le_bytes(bytes) as f64),
            Self::F32 => strided.decode(order, values, |bytes: [u8; 4]| f32::from_le_bytes(bytes).into()),
            Self::F64 => strided.decode(order, values, f64::from_le_bytes),
        }
    }
}

impl Strided<'_> {
    fn decode<const N: usize>(self, order: ByteOrder, values: &mut Vec<f64>, from_little: impl Fn([u8; N]) -> f64) {
        let value = |mut bytes: [u8; N]| {
            if order == ByteOrder::Big {
                bytes.reverse();
            }
            from_little(bytes)
        };
        for record in self.records.chunks_exact(self.record_size) {
            for &bytes in record[self.offset..][..self.length * N].as_chunks::<N>().0 {
                values.push(value(bytes));
            }
        }
    }
}
