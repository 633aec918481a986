//! Cuts a file into blocks for the threads, and joins their pieces in order.

use std::path::Path;

use super::cursor::PADDING;
use super::piece::{ABSENT, Piece};
use crate::import::obj::tidy::Tidy;
use crate::import::source::Source;
use crate::limits;
use crate::scene::{Attribute, Geometry, Numbering, Positions};

/// Small enough to stay in a core's cache from reading to joining. No line may be longer.
pub const BLOCK_BYTES: usize = 1 << 18;
/// More threads than this would only wait for the one that reads and joins.
const MOST_THREADS: usize = 8;

#[derive(Default)]
struct Block {
    bytes: Vec<u8>,
    /// How many of them are its lines and their padding; 0 after the end of the file.
    length: usize,
    piece: Piece,
    is_plain: bool,
}

/// The geometry of a plain file, and whether it stops in the middle of a line. `tidy` gets the other statements, and
/// keeps the ledger.
pub fn read(source: &mut Source, tidy: &mut Tidy, block_bytes: usize) -> Option<(Geometry, bool)> {
    let mut whole = Whole::new(&source.file);
    let mut blocks = Blocks { source, block_bytes, carried: Vec::new(), ends_mid_line: false };
    let batch = || -> Vec<Block> {
        std::iter::repeat_with(Block::default).take(2 * rayon::current_num_threads().min(MOST_THREADS)).collect()
    };
    let (mut ready, mut parsed) = (batch(), batch());
    // While the other threads parse one batch, this one joins the batch before it and reads the next in its place.
    loop {
        rayon::in_place_scope(|scope| {
            for block in ready.iter_mut().filter(|block| block.length > 0) {
                scope.spawn(|_| block.is_plain = block.piece.read(&block.bytes[..block.length]).is_some());
            }
            parsed.iter_mut().try_for_each(|block| {
                if block.length > 0 {
                    block.is_plain.then(|| whole.join(&block.piece, tidy))??;
                }
                blocks.refill(block)
            })
        })?;
        if ready[0].length == 0 && parsed[0].length == 0 {
            return Some((whole.finish()?, blocks.ends_mid_line));
        }
        std::mem::swap(&mut ready, &mut parsed);
    }
}

struct Blocks<'a, 'b> {
    source: &'a mut Source<'b>,
    block_bytes: usize,
    /// The start of a line, read with the block before.
    carried: Vec<u8>,
    ends_mid_line: bool,
}

impl Blocks<'_, '_> {
    fn refill(&mut self, block: &mut Block) -> Option<()> {
        let (bytes, start) = (&mut block.bytes, self.carried.len());
        bytes.resize(self.block_bytes + PADDING, 0);
        bytes[..start].copy_from_slice(&self.carried);
        let mut end = start + self.source.fill(&mut bytes[start..self.block_bytes]).ok()?;
        if end == 0 {
            block.length = 0;
            return Some(());
        }
        if end < self.block_bytes && bytes[end - 1] != b'\n' {
            let last_line = bytes[..end].rsplit(|&byte| byte == b'\n' || byte == b'\r').next()?;
            self.ends_mid_line = last_line.iter().any(|&byte| byte > b' ');
            bytes[end] = b'\n';
            end += 1;
        }
        let lines_end = memchr::memrchr(b'\n', &bytes[..end])? + 1;
        self.carried = bytes[lines_end..end].into();
        block.length = lines_end + PADDING;
        bytes[lines_end..block.length].fill(0);
        Some(())
    }
}

/// The pieces so far.
struct Whole {
    geometry: Geometry,
    lines: u32,
    positions: Vec<[f64; 3]>,
    uvs: Listed<[f32; 2]>,
    normals: Listed<[f32; 3]>,
}

impl Whole {
    fn new(file: &Path) -> Self {
        let geometry = Geometry::new(file, Numbering::Lines);
        Self { geometry, lines: 0, positions: Vec::new(), uvs: Listed::new(1), normals: Listed::new(2) }
    }

    fn counts(&self) -> [usize; 3] {
        [self.positions.len(), self.uvs.values.len(), self.normals.values.len()]
    }

    fn join(&mut self, piece: &Piece, tidy: &mut Tidy) -> Option<()> {
        self.counts().iter().zip(&piece.needed).all(|(count, needed)| count >= needed).then_some(())?;
        let first_line = self.lines + 1;
        self.lines = self.lines.checked_add(piece.lines).filter(|&lines| lines < u32::MAX)?;
        for color in &piece.colors {
            let position = self.positions.len() + color.position as usize;
            tidy.plain.ledger.colors.add(position, first_line + color.line, color.rgb.into_iter().map(f64::from));
        }
        self.positions.extend_from_slice(&piece.positions);
        let elements = &mut self.geometry.elements;
        self.uvs.extend(&piece.uvs, &piece.corners, &elements.corners);
        self.normals.extend(&piece.normals, &piece.corners, &elements.corners);
        let sizes = piece.faces.iter().map(|face| face.corners);
        elements.extend(sizes, piece.corners.iter().map(|corner| corner[0]));

        let lines = |faces: std::ops::Range<usize>| piece.faces[faces].iter().map(|face| first_line + face.line);
        let mut noted = 0;
        for other in &piece.others {
            tidy.note_faces(lines(noted..other.faces_before));
            tidy.statement(first_line + other.line, &other.text).ok()?;
            noted = other.faces_before;
        }
        tidy.note_faces(lines(noted..piece.faces.len()));
        tidy.plain.ledger.counts = self.counts();
        tidy.plain.primitives += piece.corners.len() - 2 * piece.faces.len();
        self.counts()
            .into_iter()
            .chain([tidy.plain.primitives])
            .all(|count| count <= limits::FILE_PRIMITIVES)
            .then_some(())
    }

    fn finish(self) -> Option<Geometry> {
        let (uvs, normals) = (self.uvs.finish(), self.normals.finish());
        let geometry = Geometry { positions: Positions::Double(self.positions), uvs, normals, ..self.geometry };
        (!geometry.elements.corners.is_empty()).then_some(geometry)
    }
}

/// The `vt` or `vn` list, and the corners' indices into it. Those are seldom worth keeping.
struct Listed<T> {
    /// Its place in a corner.
    column: usize,
    values: Vec<T>,
    /// Empty for as long as all are absent, or all are the same as the positions'.
    indices: Vec<u32>,
    are_absent: bool,
    are_same: bool,
}

impl<T: Copy + Default> Listed<T> {
    fn new(column: usize) -> Self {
        Self { column, values: Vec::new(), indices: Vec::new(), are_absent: true, are_same: true }
    }

    fn extend(&mut self, values: &[T], corners: &[[u32; 3]], earlier_positions: &[u32]) {
        self.values.extend_from_slice(values);
        let (column, were_absent, were_same) = (self.column, self.are_absent, self.are_same);
        self.are_absent = were_absent && corners.iter().all(|corner| corner[column] == ABSENT);
        self.are_same = were_same && corners.iter().all(|corner| corner[column] == corner[0]);
        if self.are_absent || self.are_same {
            return;
        }
        if were_absent {
            self.indices = vec![ABSENT; earlier_positions.len()];
        } else if were_same {
            self.indices = earlier_positions.into();
        }
        self.indices.extend(corners.iter().map(|corner| corner[column]));
    }

    fn finish(self) -> Attribute<T> {
        match self {
            Self { are_absent: true, .. } => Attribute::Absent,
            Self { are_same: true, values, .. } => Attribute::PerVertex(values),
            Self { mut values, mut indices, .. } => {
                // As tobj is told, a corner without one has zero.
                indices.iter_mut().for_each(|index| *index = (values.len() as u32).min(*index));
                values.push(T::default());
                Attribute::Indexed { values, indices }
            }
        }
    }
}
