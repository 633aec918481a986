//! Text that another thread unpacks a chunk at a time, so that unpacking and parsing overlap.

use std::io::{self, BufRead, Read};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::Scope;

use crate::import::text::Text;
use crate::limits;

/// How far the unpacking may run ahead of the parsing.
const CHUNKS_AHEAD: usize = 8;

type Chunk = io::Result<Vec<u8>>;

pub struct Chunks {
    receiver: Receiver<Chunk>,
    chunk: Vec<u8>,
    taken: usize,
    /// How many lines ended in the chunks before this one.
    earlier_lines: usize,
    /// The bytes taken since [`Self::start_item`].
    item_bytes: usize,
}

impl Chunks {
    pub fn start<'scope>(scope: &'scope Scope<'scope, '_>, bytes: impl Read + Send + 'scope) -> Self {
        let (sender, receiver) = sync_channel(CHUNKS_AHEAD);
        scope.spawn(move || send_all(bytes, &sender).or_else(|cause: io::Error| sender.send(Err(cause))));
        Self { receiver, chunk: Vec::new(), taken: 0, earlier_lines: 0, item_bytes: 0 }
    }

    /// Says that a tag, comment or run of text begins. The parser holds each whole, so its length needs a limit.
    pub fn start_item(&mut self) {
        self.item_bytes = 0;
    }

    /// What is left of the chunk in hand.
    pub fn ahead(&self) -> &[u8] {
        &self.chunk[self.taken..]
    }

    /// The line that has been reached, counted from 1.
    pub fn line(&self) -> usize {
        1 + self.earlier_lines + memchr::memchr_iter(b'\n', &self.chunk[..self.taken]).count()
    }

    #[cold]
    fn receive(&mut self) -> io::Result<()> {
        if self.item_bytes > limits::LINE_BYTES {
            let cause = format!("a tag or text is longer than the limit of {} MiB", limits::LINE_BYTES >> 20);
            return Err(io::Error::other(cause));
        }
        if let Ok(chunk) = self.receiver.recv() {
            (self.earlier_lines, self.chunk, self.taken) = (self.line() - 1, chunk?, 0);
        }
        Ok(())
    }
}

/// Sends the text as UTF-8, until it ends or nobody listens.
fn send_all(bytes: impl Read, sender: &SyncSender<Chunk>) -> io::Result<()> {
    let mut text = Text::new(bytes)?;
    loop {
        let chunk = text.next_chunk()?;
        if chunk.is_empty() || sender.send(Ok(chunk)).is_err() {
            return Ok(());
        }
    }
}

impl BufRead for Chunks {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.taken == self.chunk.len() {
            self.receive()?;
        }
        Ok(self.ahead())
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        self.taken += count;
        self.item_bytes += count;
    }
}

impl Read for Chunks {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(into)?;
        self.consume(count);
        Ok(count)
    }
}
