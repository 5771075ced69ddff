//! Reading a table on all cores, with exactly the result that one core gives.
//!
//! Other threads parse blocks of the input ahead of time, each into a *part*. They assume that the
//! block starts with a row, and that the rows before it teach the reader nothing new, such as the
//! decimal mark. The calling thread goes through the blocks in order. Where the assumptions have
//! come true, it takes the part over. Otherwise, and for every error, it reads the block itself.

use std::io::BufRead;

use super::blocks::{Block, Blocks};
use super::parser::{Assumptions, Parser};
use super::records::{Records, Step};
use crate::report::Fault;
use crate::table::{Chunk, Sink};
use crate::text::{Lines, check_idle_lines};

/// The blocks for each thread in one round. With fewer, threads would wait more at its end.
const BLOCKS_PER_THREAD: usize = 8;
/// The most blocks in one round, which bounds the memory on a machine with many cores.
const MAX_BLOCKS: usize = 128;
/// A typical length of a row in bytes.
const ROW_BYTES: usize = 40;

/// What a thread has made of one block.
struct Part {
    parser: Parser,
    /// What it took the rows before it to have shown.
    assumed: Assumptions,
    lines: u64,
    /// The number of bytes in the block.
    len: usize,
}

impl<R: BufRead> Records<Blocks<R>> {
    /// Reads all rows, and hands them on in chunks. With a length for `blocks`, the caller's rayon
    /// pool takes part if the table is longer than about two.
    pub(super) fn read_all(
        &mut self,
        blocks: Option<usize>,
        each: Sink<'_, Chunk>,
    ) -> Result<(), Fault> {
        let mut has_failed = false;
        let read =
            self.read_to_end(blocks, &mut |chunk| each(chunk).inspect_err(|_| has_failed = true));
        // The rows before a bad one go on too, because they may have an earlier fault.
        if has_failed { read } else { self.flush(each).and(read) }
    }

    fn read_to_end(&mut self, blocks: Option<usize>, each: Sink<'_, Chunk>) -> Result<(), Fault> {
        if let Some(block_bytes) = blocks.filter(|_| rayon::current_num_threads() > 1) {
            // The first rows settle what the parser learns, and are all that a small table has.
            let mut has_more = true;
            for _ in 0..=block_bytes / ROW_BYTES {
                has_more = has_more && self.advance(each)?;
            }
            if has_more {
                self.read_in_rounds(block_bytes, each)?;
            }
        }
        while self.advance(each)? {}
        self.parser.settle(true)
    }

    /// Reads the next line, and returns whether there was one.
    #[inline]
    fn advance(&mut self, each: Sink<'_, Chunk>) -> Result<bool, Fault> {
        if self.parser.is_full() {
            self.flush(each)?;
        }
        Ok(self.step()? != Step::End)
    }

    fn flush(&mut self, each: Sink<'_, Chunk>) -> Result<(), Fault> {
        let len = self.parser.chunk.len;
        if len == 0 { Ok(()) } else { each(self.parser.take(len)) }
    }

    /// In each round the pool parses one set of blocks. Meanwhile this thread takes over the set
    /// before it, and reads the set after it.
    fn read_in_rounds(&mut self, block_bytes: usize, each: Sink<'_, Chunk>) -> Result<(), Fault> {
        let per_round = (BLOCKS_PER_THREAD * rayon::current_num_threads()).min(MAX_BLOCKS);
        let (mut unparsed, mut parsed) = (Vec::<Block>::new(), Vec::new());
        loop {
            let mut parsing: Vec<_> = unparsed.iter().map(|block| (block.number, None)).collect();
            rayon::in_place_scope(|scope| {
                for (block, (_, slot)) in unparsed.drain(..).zip(&mut parsing) {
                    let fork = self.parser.fork();
                    scope.spawn(move |_| *slot = parse(&block.bytes, fork));
                }
                parsed
                    .drain(..)
                    .try_for_each(|(number, part)| self.take_over(number, part, each))?;
                let blocks = self.lines.input_mut();
                unparsed
                    .extend(std::iter::from_fn(|| blocks.read_ahead(block_bytes)).take(per_round));
                Ok::<_, Fault>(())
            })?;
            if unparsed.is_empty() && parsing.is_empty() {
                return Ok(());
            }
            parsed = parsing;
        }
    }

    /// Gets past a block: by its part if that is right, or else by reading its rows.
    fn take_over(
        &mut self,
        number: u64,
        part: Option<Part>,
        each: Sink<'_, Chunk>,
    ) -> Result<(), Fault> {
        let Self { lines, parser, .. } = &*self;
        if let Some(part) = part.filter(|_| parser.is_settled())
            && check_idle_lines(lines.number() + part.lines, parser.count).is_ok()
            && lines.input().is_at_start_of(number)
            && lines.is_between_lines()
            && part.assumed == parser.assumptions()
        {
            self.flush(each)?;
            self.parser.join(part.parser, self.lines.number());
            self.lines.skip(part.lines, part.len);
            self.flush(each)?;
            #[cfg(test)]
            super::tests::TAKEN_OVER.set(super::tests::TAKEN_OVER.get() + 1);
        }
        while !self.lines.input().has_passed(number) && self.advance(each)? {}
        Ok(())
    }
}

/// Parses a block by itself. Returns `None` if it ends within a row or in what may be a summary, or
/// has an error.
fn parse(bytes: &[u8], parser: Parser) -> Option<Part> {
    let assumed = bytes.ends_with(b"\n").then(|| parser.assumptions())?;
    let mut records = Records::new(Lines::new(bytes), None, parser);
    while records.step().ok()? != Step::End {}
    let Records { lines, parser, .. } = records;
    parser.is_settled().then(|| Part { parser, assumed, lines: lines.number(), len: bytes.len() })
}
