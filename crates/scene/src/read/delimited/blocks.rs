//! Input that can be read ahead in blocks of whole lines, so that other threads can parse those.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read};
use std::sync::Arc;

/// The bytes of a table that one task parses. With the columns that they give, they fit an L2
/// cache.
pub(super) const BLOCK_BYTES: usize = 256 << 10;
/// The most bytes that are added to a block to complete its last row.
const MAX_OVERHANG: usize = 16 << 10;

/// Some consecutive bytes of the input. Blocks are numbered from 0.
#[derive(Clone)]
pub(super) struct Block {
    pub(super) number: u64,
    pub(super) bytes: Arc<Vec<u8>>,
}

/// A reader that gives the same bytes as its input, whatever has been read ahead.
pub(super) struct Blocks<R> {
    input: R,
    queue: VecDeque<Block>,
    /// The number of bytes of the first block that have been consumed.
    consumed: usize,
    /// The number of blocks that have been read ahead so far.
    count: u64,
    /// An error that reading ahead met. It is reported once the bytes before it are consumed.
    error: Option<io::Error>,
    has_ended: bool,
}

impl<R: BufRead> Blocks<R> {
    pub(super) fn new(input: R) -> Self {
        Self { input, queue: VecDeque::new(), consumed: 0, count: 0, error: None, has_ended: false }
    }

    /// Reads the next block of about `len` bytes, unless the input has ended or failed.
    pub(super) fn read_ahead(&mut self, len: usize) -> Option<Block> {
        if self.has_ended {
            return None;
        }
        let mut bytes = Vec::new();
        self.error = fill(&mut self.input, &mut bytes, len).err();
        self.has_ended = self.error.is_some() || bytes.len() < len;
        let block = Some(Block { number: self.count, bytes: Arc::new(bytes) })
            .filter(|block| !block.bytes.is_empty())?;
        self.queue.push_back(block.clone());
        self.count += 1;
        Some(block)
    }

    pub(super) fn input_mut(&mut self) -> &mut R {
        &mut self.input
    }

    /// Returns whether every byte of a block has been consumed.
    pub(super) fn has_passed(&self, number: u64) -> bool {
        self.queue.front().is_none_or(|block| block.number > number)
    }

    /// Returns whether the next byte is the first of a block.
    pub(super) fn is_at_start_of(&self, number: u64) -> bool {
        self.consumed == 0 && self.queue.front().is_some_and(|block| block.number == number)
    }
}

/// Reads `len` bytes, and then on to what is likely to be the end of a row. That is a line end
/// after an even number of quotes. A wrong guess only costs time.
fn fill(input: &mut impl BufRead, bytes: &mut Vec<u8>, len: usize) -> io::Result<()> {
    let count_quotes = |bytes: &[u8]| memchr::memchr_iter(b'"', bytes).count();
    bytes.try_reserve_exact(len + MAX_OVERHANG).map_err(|_| io::ErrorKind::OutOfMemory)?;
    if input.take(len as u64).read_to_end(bytes)? < len {
        return Ok(());
    }
    let (mut quotes, mut overhang) = (count_quotes(bytes), input.take(MAX_OVERHANG as u64));
    while !bytes.ends_with(b"\n") || (quotes % 2 == 1 && bytes.len() < len + MAX_OVERHANG / 2) {
        let start = bytes.len();
        if overhang.read_until(b'\n', bytes)? == 0 {
            break;
        }
        quotes += count_quotes(&bytes[start..]);
    }
    Ok(())
}

impl<R: BufRead> BufRead for Blocks<R> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        match self.queue.front() {
            Some(block) => Ok(&block.bytes[self.consumed..]),
            None if self.has_ended => self.error.take().map_or(Ok(&[]), Err),
            None => self.input.fill_buf(),
        }
    }

    #[inline]
    fn consume(&mut self, amount: usize) {
        match self.queue.front() {
            Some(block) if self.consumed + amount == block.bytes.len() => {
                self.queue.pop_front();
                self.consumed = 0;
            }
            Some(_) => self.consumed += amount,
            None => self.input.consume(amount),
        }
    }
}

impl<R: BufRead> Read for Blocks<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}
