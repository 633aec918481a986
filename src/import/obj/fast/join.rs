//! Cuts a file into blocks for the threads, and joins what they parse in order.

use std::path::Path;

use super::parse::{ABSENT, Parsed};
use crate::import::obj::normalise::Normaliser;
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
    /// How many of them are its lines; 0 after the end of the file.
    length: usize,
    parsed: Parsed,
    is_plain: bool,
}

/// The geometry of a plain file, and whether it stops in the middle of a line. The normaliser gets the statements
/// that are neither vertices nor faces, and keeps the annotations.
pub fn read(source: &mut Source, normaliser: &mut Normaliser, block_bytes: usize) -> Option<(Geometry, bool)> {
    let mut joined = Joined::new(&source.file);
    let mut blocks = Blocks { source, block_bytes, carried: Vec::new(), ends_mid_line: false };
    let batch = || -> Vec<Block> {
        std::iter::repeat_with(Block::default).take(2 * rayon::current_num_threads().min(MOST_THREADS)).collect()
    };
    let (mut ready, mut finished) = (batch(), batch());
    // While the other threads parse one batch, this one joins the batch before it and reads the next in its place.
    loop {
        rayon::in_place_scope(|scope| {
            for block in ready.iter_mut().filter(|block| block.length > 0) {
                scope.spawn(|_| block.is_plain = block.parsed.read(&block.bytes[..block.length]).is_some());
            }
            finished.iter_mut().try_for_each(|block| {
                if block.length > 0 {
                    block.is_plain.then(|| joined.join(&block.parsed, normaliser))??;
                }
                blocks.refill(block)
            })
        })?;
        if ready[0].length == 0 && finished[0].length == 0 {
            return Some((joined.finish()?, blocks.ends_mid_line));
        }
        std::mem::swap(&mut ready, &mut finished);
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
        bytes.resize(self.block_bytes, 0);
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
        block.length = lines_end;
        Some(())
    }
}

/// The blocks that have been joined so far.
struct Joined {
    geometry: Geometry,
    lines: u32,
    positions: Vec<[f64; 3]>,
    uvs: IndexedList<[f32; 2]>,
    normals: IndexedList<[f32; 3]>,
}

impl Joined {
    fn new(file: &Path) -> Self {
        let geometry = Geometry::new(file, Numbering::Lines);
        Self { geometry, lines: 0, positions: Vec::new(), uvs: IndexedList::new(1), normals: IndexedList::new(2) }
    }

    fn counts(&self) -> [usize; 3] {
        [self.positions.len(), self.uvs.values.len(), self.normals.values.len()]
    }

    fn join(&mut self, parsed: &Parsed, normaliser: &mut Normaliser) -> Option<()> {
        self.counts().iter().zip(&parsed.needed).all(|(count, needed)| count >= needed).then_some(())?;
        let first_line = self.lines + 1;
        self.lines = self.lines.checked_add(parsed.lines).filter(|&lines| lines < u32::MAX)?;
        for color in &parsed.colors {
            let position = self.positions.len() + color.position as usize;
            normaliser.plain.annotations.colors.add(
                position,
                first_line + color.line,
                color.rgb.into_iter().map(f64::from),
            );
        }
        self.positions.extend_from_slice(&parsed.positions);
        let elements = &mut self.geometry.elements;
        self.uvs.extend(&parsed.uvs, &parsed.corners, &elements.corners);
        self.normals.extend(&parsed.normals, &parsed.corners, &elements.corners);
        let sizes = parsed.faces.iter().map(|face| face.corners);
        elements.extend(sizes, parsed.corners.iter().map(|corner| corner[0]));

        let lines = |faces: std::ops::Range<usize>| parsed.faces[faces].iter().map(|face| first_line + face.line);
        let mut noted = 0;
        for other in &parsed.others {
            normaliser.note_faces(lines(noted..other.faces_before));
            normaliser.statement(first_line + other.line, &other.text).ok()?;
            noted = other.faces_before;
        }
        normaliser.note_faces(lines(noted..parsed.faces.len()));
        normaliser.plain.annotations.counts = self.counts();
        normaliser.plain.primitives += parsed.corners.len() - 2 * parsed.faces.len();
        self.counts()
            .into_iter()
            .chain([normaliser.plain.primitives])
            .all(|count| count <= limits::FILE_PRIMITIVES)
            .then_some(())
    }

    fn finish(self) -> Option<Geometry> {
        let (uvs, normals) = (self.uvs.finish(), self.normals.finish());
        let geometry = Geometry { positions: Positions::Double(self.positions), uvs, normals, ..self.geometry };
        (!geometry.elements.corners.is_empty()).then_some(geometry)
    }
}

/// The `vt` or `vn` list, and the corners' indices into it. Most files need no indices of their own for it.
struct IndexedList<T> {
    /// Which of a corner's three indices is into this list.
    column: usize,
    values: Vec<T>,
    /// Empty for as long as all are absent, or all are the same as the positions'.
    indices: Vec<u32>,
    are_absent: bool,
    are_same: bool,
}

impl<T: Copy + Default> IndexedList<T> {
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
