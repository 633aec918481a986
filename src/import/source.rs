//! The bytes of a model: from a file, standard input or memory, and unpacked if they are gzipped.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use flate2::read::MultiGzDecoder;

use super::format::STDIN_NAME;
use super::loader::Progress;
use crate::error::{Error, Result};
use crate::input::{is_stdin, open_regular, stdin_bytes, unreadable};
use crate::limits;

/// How much of the start is read ahead, to tell the format by.
const HEAD_BYTES: u64 = 1 << 17;
const GZIP_SIGNATURE: &[u8] = b"\x1f\x8b\x08";

pub struct Source<'a> {
    pub file: PathBuf,
    /// How many bytes it has; `None` if that is known only by unpacking it.
    pub length: Option<u64>,
    /// The bytes, if they come from memory and not from the file.
    memory: Option<&'a [u8]>,
    head: Vec<u8>,
    rest: Box<dyn Read + Send + 'a>,
    /// Bytes read so far, of the head and then of the rest.
    taken: u64,
    progress: Arc<Progress>,
}

impl<'a> Source<'a> {
    pub fn open(file: &Path, progress: &Arc<Progress>) -> Result<Self> {
        if is_stdin(file) {
            let name = Path::new(STDIN_NAME);
            return Self::of_bytes(name, stdin_bytes().map_err(|cause| Error::in_file(name, cause))?, progress);
        }
        let opened = open_regular(file)?;
        let length = opened.metadata().map_err(|cause| unreadable(file, &cause))?.len();
        Self::new(file, opened, length, progress)
    }

    pub fn of_bytes(name: &Path, bytes: &'a [u8], progress: &Arc<Progress>) -> Result<Self> {
        Ok(Self { memory: Some(bytes), ..Self::new(name, bytes, bytes.len() as u64, progress)? })
    }

    /// The same bytes, from the first.
    pub fn restart(self) -> Result<Self> {
        match self.memory {
            Some(bytes) => Self::of_bytes(&self.file, bytes, &self.progress),
            None => Self::open(&self.file, &self.progress),
        }
    }

    fn new(file: &Path, stored: impl Read + Send + 'a, length: u64, progress: &Arc<Progress>) -> Result<Self> {
        if length > limits::MODEL_BYTES {
            return Err(Error::in_file(file, format!("over the limit of {} GiB", limits::MODEL_BYTES >> 30)));
        }
        progress.bytes_known.fetch_add(length, Relaxed);
        let rest = Box::new(Counted { stored, progress: progress.clone() });
        let (head, progress) = (Vec::new(), progress.clone());
        let mut source = Self { file: file.into(), length: Some(length), memory: None, head, rest, taken: 0, progress };
        source.read_head()?;
        if source.head.starts_with(GZIP_SIGNATURE) {
            let packed = io::Cursor::new(std::mem::take(&mut source.head)).chain(source.rest);
            (source.rest, source.length) = (Box::new(Unpacked(MultiGzDecoder::new(packed))), None);
            source.read_head()?;
        }
        Ok(source)
    }

    fn read_head(&mut self) -> Result<()> {
        let read = self.rest.by_ref().take(HEAD_BYTES).read_to_end(&mut self.head);
        let count = read.map_err(|cause| unreadable(&self.file, &cause))? as u64;
        if count < HEAD_BYTES {
            self.length = Some(count);
        }
        Ok(())
    }

    /// The first 128 KiB, however much has been read.
    pub fn head(&self) -> &[u8] {
        &self.head
    }

    /// All that has not been read yet.
    pub fn into_bytes(mut self) -> Result<Vec<u8>> {
        // Memory that comes zeroed from the system is not cleared again, as `read_to_end` would clear it.
        let mut bytes = vec![0; self.length.unwrap_or(0).saturating_sub(self.taken) as usize];
        let read = self.fill(&mut bytes).and_then(|count| {
            bytes.truncate(count);
            self.read_to_end(&mut bytes)
        });
        read.map(|_| bytes).map_err(|cause| unreadable(&self.file, &cause))
    }

    /// Reads until the buffer is full or the bytes end, and returns how many there were.
    pub fn fill(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while filled < buffer.len() {
            match self.read(&mut buffer[filled..]) {
                Ok(0) => break,
                Ok(count) => filled += count,
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(cause),
            }
        }
        Ok(filled)
    }
}

impl Read for Source<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if self.progress.is_cancelled() {
            return Err(io::Error::other("the load was cancelled"));
        }
        let count = match self.head.get(self.taken.min(HEAD_BYTES) as usize..) {
            Some(mut ahead @ [_, ..]) => ahead.read(into)?,
            _ => self.rest.read(into)?,
        };
        self.taken += count as u64;
        if self.taken > limits::MODEL_BYTES {
            return Err(io::Error::other(format!("it unpacks to over the limit of {} GiB", limits::MODEL_BYTES >> 30)));
        }
        Ok(count)
    }
}

/// Reports progress through the bytes as they are stored.
struct Counted<R> {
    stored: R,
    progress: Arc<Progress>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.stored.read(into).inspect(|&count| _ = self.progress.bytes_read.fetch_add(count as u64, Relaxed))
    }
}

/// Says that a fault is the archive's, so that a reader does not take it for the end of the model.
struct Unpacked<R>(MultiGzDecoder<R>);

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.0.read(into).map_err(|cause| io::Error::other(format!("its gzip data is damaged or cut short ({cause})")))
    }
}
