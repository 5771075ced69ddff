//! Reading a table on all cores, with exactly the result that one core gives.
//!
//! Other threads parse blocks of the input ahead of time, each into a *part*. They assume that the
//! block starts with a row, and that the rows before it teach the reader nothing new, such as the
//! decimal mark. The calling thread goes through the blocks in order. Where the assumptions have
//! come true, it takes the part over. Otherwise, and for every error, it reads the block itself.

use std::io::BufRead;

use ellipse_raster::MAX_SHAPES;

use super::blocks::{Block, Blocks};
use super::records::{Next, Table};
use super::rows::{Row, Rows};
use super::sorter::Sorter;
use crate::Settings;
use crate::data::Dataset;
use crate::report::Fault;
use crate::text::check_idle_lines;

/// The blocks for each thread in one round. With fewer, threads would wait more at its end.
const BLOCKS_PER_THREAD: usize = 8;
/// The most blocks in one round, which bounds the memory on a machine with many cores.
const MAX_BLOCKS: usize = 128;
/// A typical length of a row in bytes.
const ROW_BYTES: usize = 40;

/// A table or a stretch of one, with the shapes of the rows that have been read.
pub(super) struct Part<R> {
    pub(super) table: Table<R>,
    pub(super) dataset: Dataset,
    pub(super) sorter: Option<Sorter>,
}

/// What a thread has made of one block.
struct Parsed {
    rows: Rows,
    dataset: Dataset,
    sorter: Option<Sorter>,
    lines: u64,
    /// The number of bytes in the block.
    len: usize,
}

impl<R: BufRead> Part<R> {
    fn new(table: Table<R>, dataset: Dataset) -> Self {
        Self { dataset, sorter: table.rows.played().map(|_| Sorter::default()), table }
    }

    /// Reads the next row or empty line, and returns whether there was one.
    #[inline(never)]
    fn step(&mut self) -> Result<bool, Fault> {
        // An ordinary row has a call of its own, so that it goes to its shape through registers.
        if let Some(row) = self.table.next_ordinary()? {
            return self.add(row).map(|()| true);
        }
        match self.table.next()? {
            Some(Next::Row(row)) => self.add(row).map(|()| true),
            next => Ok(next.is_some()),
        }
    }

    #[inline(always)]
    fn add(&mut self, Row { frame, ellipse }: Row) -> Result<(), Fault> {
        if let Some(sorter) = &mut self.sorter {
            sorter.add(frame, ellipse.is_some());
        }
        let Some(ellipse) = ellipse else { return Ok(()) };
        self.table.rows.store(ellipse, &mut self.dataset)
    }
}

/// Reads all rows of a table, in the caller's rayon pool if it is longer than about two blocks.
pub(super) fn read_all<R: BufRead>(
    input: R,
    settings: &Settings,
    block_bytes: usize,
) -> Result<Part<Blocks<R>>, Fault> {
    let mut whole = Part::new(Table::open(Blocks::new(input), settings)?, Dataset::default());
    // The first rows settle what the reader learns, and are all that a small table has.
    for _ in 0..=block_bytes / ROW_BYTES {
        if !whole.step()? {
            return Ok(whole);
        }
    }
    if !settings.single_thread && rayon::current_num_threads() > 1 {
        whole.read_in_rounds(block_bytes)?;
    }
    while whole.step()? {}
    Ok(whole)
}

impl<R: BufRead> Part<Blocks<R>> {
    /// In each round the pool parses one set of blocks. Meanwhile this thread takes over the set
    /// before it, and reads the set after it.
    fn read_in_rounds(&mut self, block_bytes: usize) -> Result<(), Fault> {
        let per_round = (BLOCKS_PER_THREAD * rayon::current_num_threads()).min(MAX_BLOCKS);
        let (mut unparsed, mut parsed) = (Vec::<Block>::new(), Vec::new());
        let mut previewed = 0;
        loop {
            // The rows grow by a share between two previews, so that those take little time in all.
            if self.dataset.shapes.len() > previewed + previewed / 3 {
                previewed = self.dataset.shapes.len();
                self.table.rows.leave_preview(&self.dataset);
            }
            let mut parsing: Vec<_> = unparsed.iter().map(|block| (block.number, None)).collect();
            rayon::in_place_scope(|scope| {
                for (block, (_, slot)) in unparsed.drain(..).zip(&mut parsing) {
                    let rows = self.table.rows.fork()?;
                    scope.spawn(move |_| *slot = parse(&block.bytes, rows));
                }
                parsed.drain(..).try_for_each(|(number, part)| self.take_over(number, part))?;
                let blocks = self.table.lines.input_mut();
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
    fn take_over(&mut self, number: u64, parsed: Option<Parsed>) -> Result<(), Fault> {
        let is_settled = self.table.is_settled();
        let Self { table: Table { lines, rows, .. }, dataset, sorter } = self;
        if let Some(part) = parsed.filter(|_| is_settled)
            && check_idle_lines(lines.number() + part.lines, rows.count().into()).is_ok()
            && lines.input().is_at_start_of(number)
            && lines.is_between_lines()
            && rows.agrees_with(&part.rows)
            && dataset.shapes.len() + part.dataset.shapes.len() <= MAX_SHAPES
        {
            dataset.append(&part.dataset, lines.number(), rows.count())?;
            rows.merge(part.rows, lines.number())?;
            sorter.iter_mut().zip(part.sorter).for_each(|(sorter, later)| sorter.append(later));
            lines.skip(part.lines, part.len);
            #[cfg(test)]
            super::tests::TAKEN_OVER.set(super::tests::TAKEN_OVER.get() + 1);
        }
        while !self.table.lines.input().has_passed(number) && self.step()? {}
        Ok(())
    }
}

/// Parses a block by itself. Returns `None` if it ends within a row or in what may be a summary, or
/// has an error.
fn parse(bytes: &[u8], rows: Rows) -> Option<Parsed> {
    if !bytes.ends_with(b"\n") {
        return None;
    }
    let mut part =
        Part::new(Table::continuing(bytes, rows), Dataset::with_capacity(bytes.len() / ROW_BYTES));
    while part.step().ok()? {}
    if !part.table.is_settled() {
        return None;
    }
    let Part { table: Table { lines, rows, .. }, dataset, sorter } = part;
    Some(Parsed { rows, dataset, sorter, lines: lines.number(), len: bytes.len() })
}
