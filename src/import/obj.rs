//! Reads one OBJ: this thread tidies while another runs tobj.

use std::io::{self, BufRead, Read};
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use super::ledger::Ledger;
use super::libraries::Libraries;
use super::text::Text;
use super::tidy::Tidy;
use super::{Load, Progress, assemble, sniff};
use crate::error::{Error, Result};
use crate::scene::Mesh;

const HANDED_OVER_BYTES: usize = 1 << 17;

/// `own_library` stands in for whatever `mtllib` names, for a model that is not on a disk.
pub fn read(source: impl Read, file: &Path, own_library: Option<&'static [u8]>, load: &mut Load) -> Result<Mesh> {
    let text = Text::new(Counted { source, progress: &load.options.progress });
    let text = text.map_err(|cause| Error::in_file(file, format!("cannot be read: {cause}")))?;
    if let Some(cause) = sniff::refusal(&text.buffer) {
        return Err(Error::in_file(file, cause));
    }
    let mut libraries = Libraries::new(own_library);
    let (sender, receiver) = sync_channel(8);
    let (ledger, models) = std::thread::scope(|scope| {
        let parser = scope.spawn(|| parse(receiver));
        (tidy(text, file, load, &mut libraries, sender), parser.join())
    });
    let ledger = ledger?;
    let models =
        models.map_err(|_| "it stopped".to_owned()).and_then(|parsed| parsed.map_err(|cause| cause.to_string()));
    let models = models.map_err(|cause| Error::in_file(file, format!("the parser failed: {cause}")))?;
    assemble::mesh(file, models, ledger, &mut libraries, load)
}

fn tidy(
    text: Text<impl Read>,
    file: &Path,
    load: &mut Load,
    libraries: &mut Libraries,
    parser: SyncSender<String>,
) -> Result<Ledger> {
    // The output is ASCII. If the parser has gone, its own error is the one to report.
    let hand_over = |plain: Vec<u8>| drop(parser.send(String::from_utf8(plain).unwrap_or_default()));
    let mut tidy = Tidy::new(file, load, libraries);
    let ends_mid_line = text.for_each_statement(file, |line, statement| {
        tidy.statement(line, statement)?;
        if tidy.output.len() >= HANDED_OVER_BYTES {
            hand_over(std::mem::replace(&mut tidy.output, Vec::with_capacity(HANDED_OVER_BYTES + 256)));
        }
        Ok(())
    })?;
    let (rest, ledger) = tidy.finish()?;
    hand_over(rest);
    if ends_mid_line {
        load.warnings.suspect(file, "it stops in the middle of a line");
    }
    Ok(ledger)
}

fn parse(chunks: Receiver<String>) -> std::result::Result<Vec<tobj::Model>, tobj::LoadError> {
    let options =
        tobj::LoadOptions { single_index: true, triangulate: false, ignore_points: false, ignore_lines: false };
    let mut lines = PlainLines { chunks, chunk: String::new(), taken: 0 };
    Ok(tobj::load_obj_buf(&mut lines, &options, |_| Ok(Default::default()))?.0)
}

/// Reports progress, and fails once the load is cancelled.
struct Counted<'a, R> {
    source: R,
    progress: &'a Progress,
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if self.progress.is_cancelled.load(Relaxed) {
            return Err(io::Error::other("the load was cancelled"));
        }
        self.source.read(into).inspect(|&count| _ = self.progress.bytes_read.fetch_add(count as u64, Relaxed))
    }
}

/// Chunks of whole lines, as a reader.
struct PlainLines {
    chunks: Receiver<String>,
    chunk: String,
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
        Ok(&self.chunk.as_bytes()[self.taken..])
    }

    fn consume(&mut self, count: usize) {
        self.taken += count;
    }

    /// tobj takes every line through this. The default would check each for UTF-8 again.
    fn read_line(&mut self, line: &mut String) -> io::Result<usize> {
        let rest = self.fill_buf()?;
        let length = memchr::memchr(b'\n', rest).map_or(rest.len(), |end| end + 1);
        line.push_str(&self.chunk[self.taken..self.taken + length]);
        self.consume(length);
        Ok(length)
    }
}
