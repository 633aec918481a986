//! Reads one OBJ: by the fast path if it can, and otherwise through tobj.

use std::io::{self, BufRead, Read};
use std::path::Path;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use super::annotations::Annotations;
use super::libraries::Libraries;
use super::normalise::Normaliser;
use super::{assemble, fast};
use crate::error::{Error, Result};
use crate::import::load::Load;
use crate::import::source::Source;
use crate::import::text::Text;
use crate::input::unreadable;
use crate::scene::Mesh;

/// A smaller file takes tobj no more than a few milliseconds.
const LARGE_BYTES: u64 = 1 << 18;
const HANDED_OVER_BYTES: usize = 1 << 17;

/// `own_library` stands in for whatever `mtllib` names, for a model that is not on a disk.
pub fn read(mut source: Source, own_library: Option<&'static [u8]>, load: &mut Load) -> Result<Mesh> {
    if source.length.is_none_or(|length| length >= LARGE_BYTES) && own_library.is_none() {
        let warnings_before = load.warnings.clone();
        if let Some(mesh) = read_plain(&mut source, fast::BLOCK_BYTES, load) {
            return mesh;
        }
        (load.warnings, source) = (warnings_before, source.restart()?);
    }
    read_any(source, own_library, load)
}

/// `None` if the file is not plainly written.
pub(super) fn read_plain(source: &mut Source, block_bytes: usize, load: &mut Load) -> Option<Result<Mesh>> {
    let (file, mut libraries) = (&source.file.clone(), Libraries::new(None));
    let mut normaliser = Normaliser::new(file, load, &mut libraries);
    let (geometry, ends_mid_line) = fast::read(source, &mut normaliser, block_bytes)?;
    Some(
        normaliser
            .finish(ends_mid_line)
            .and_then(|(_, annotations)| assemble::mesh(geometry, annotations, &mut libraries, load)),
    )
}

/// This thread normalises the text while another runs tobj on it.
pub(super) fn read_any(source: Source, own_library: Option<&'static [u8]>, load: &mut Load) -> Result<Mesh> {
    let file = &source.file.clone();
    let text = Text::new(source).map_err(|cause| unreadable(file, &cause))?;
    let mut libraries = Libraries::new(own_library);
    let (sender, receiver) = sync_channel(8);
    let (annotations, models) = std::thread::scope(|scope| {
        let parser = scope.spawn(|| parse(receiver));
        (normalise(text, file, load, &mut libraries, sender), parser.join())
    });
    let mut annotations = annotations?;
    let models =
        models.map_err(|_| "it stopped".to_owned()).and_then(|parsed| parsed.map_err(|cause| cause.to_string()));
    let models = models.map_err(|cause| Error::in_file(file, format!("the parser failed: {cause}")))?;
    let geometry = assemble::geometry(file, models, &mut annotations);
    assemble::mesh(geometry, annotations, &mut libraries, load)
}

fn normalise(
    text: Text<impl Read>,
    file: &Path,
    load: &mut Load,
    libraries: &mut Libraries,
    parser: SyncSender<Vec<u8>>,
) -> Result<Annotations> {
    // If the parser has gone, its own error is the one to report.
    let hand_over = |plain: Vec<u8>| drop(parser.send(plain));
    let mut normaliser = Normaliser::new(file, load, libraries);
    let ends_mid_line = text.for_each_statement(file, |line, statement| {
        normaliser.statement(line, statement)?;
        if normaliser.plain.output.len() >= HANDED_OVER_BYTES {
            hand_over(std::mem::replace(&mut normaliser.plain.output, Vec::with_capacity(HANDED_OVER_BYTES + 256)));
        }
        Ok(())
    })?;
    let (rest, annotations) = normaliser.finish(ends_mid_line)?;
    hand_over(rest);
    Ok(annotations)
}

fn parse(chunks: Receiver<Vec<u8>>) -> std::result::Result<Vec<tobj::Model>, tobj::LoadError> {
    let options =
        tobj::LoadOptions { single_index: true, triangulate: false, ignore_points: false, ignore_lines: false };
    let mut lines = PlainLines { chunks, chunk: Vec::new(), taken: 0 };
    Ok(tobj::load_obj_buf(&mut lines, &options, |_| Ok(Default::default()))?.0)
}

/// Chunks of whole lines, as a reader.
struct PlainLines {
    chunks: Receiver<Vec<u8>>,
    chunk: Vec<u8>,
    taken: usize,
}

impl Read for PlainLines {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(into).inspect(|&count| self.consume(count))
    }
}

impl BufRead for PlainLines {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.taken == self.chunk.len()
            && let Ok(chunk) = self.chunks.recv()
        {
            (self.chunk, self.taken) = (chunk, 0);
        }
        Ok(&self.chunk[self.taken..])
    }

    fn consume(&mut self, count: usize) {
        self.taken += count;
    }
}
