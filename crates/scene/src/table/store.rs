//! Where a table's cells are kept, and how they come out of there a chunk at a time.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use rayon::prelude::*;

use super::column::Column;
use super::marks::Marks;
use crate::Problem;
use crate::report::Fault;

/// The rows of a chunk that is decoded. Seven columns of them fit a second-level cache.
const CHUNK_ROWS: usize = 1 << 15;

/// Some consecutive rows of the columns that were asked for. Every reader produces these.
#[derive(Clone, Default)]
pub(crate) struct Chunk {
    pub(crate) len: usize,
    pub(crate) columns: Vec<Column>,
    /// The line of each row, if the file has lines.
    pub(crate) lines: Vec<u32>,
    /// The number of fields before the first column that the header names.
    pub(crate) shift: usize,
    pub(crate) marks: Marks,
}

/// A row by its index in the table, and by its line if it has one.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(crate) row: usize,
    pub(crate) line: u64,
}

pub(crate) type Sink<'a, T> = &'a mut dyn FnMut(T) -> Result<(), Fault>;

pub(crate) trait Store: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Goes through some columns from the first row to the last.
    fn scan(&self, columns: &[usize], is_shared: bool, each: Sink<'_, Chunk>) -> Result<(), Fault>;

    /// Gives every cell of some rows as text. The rows must ascend.
    fn texts(&self, rows: &[Place], each: Sink<'_, Vec<String>>) -> Result<(), Fault>;

    /// Returns the number of rows, if that is known without reading them.
    fn rows(&self) -> Option<usize> {
        None
    }

    /// Returns why a column's cells can be shown, but not scanned.
    fn refusal(&self, column: usize) -> Option<Problem>;
}

/// A store whose columns can be read apart, as those of any binary format can.
pub(crate) trait Columnar: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Returns the number of rows and of columns.
    fn size(&self) -> [usize; 2];
    fn cursor(&self, column: usize) -> Result<Box<dyn Cursor + '_>, Problem>;

    /// Returns why a column's cells can be shown, but not used.
    fn refusal(&self, _column: usize) -> Option<Problem> {
        None
    }
}

pub(crate) trait Cursor: Send {
    /// Skips some rows, and returns the `len` after them.
    fn read(&mut self, skipped: usize, len: usize) -> Result<Column, Problem>;
}

impl<T: Columnar> Store for T {
    /// The pool decodes each chunk while this thread hands on the one before.
    fn scan(&self, columns: &[usize], is_shared: bool, each: Sink<'_, Chunk>) -> Result<(), Fault> {
        let mut cursors =
            columns.iter().map(|&at| self.cursor(at)).collect::<Result<Vec<_>, _>>()?;
        let ([rows, _], mut ready) = (self.size(), None);
        for first in (0..rows).step_by(CHUNK_ROWS) {
            let (len, mut columns) = (CHUNK_ROWS.min(rows - first), Ok(Vec::new()));
            let read = |cursor: &mut Box<dyn Cursor + '_>| cursor.read(0, len);
            if is_shared && rows > CHUNK_ROWS {
                rayon::in_place_scope(|scope| {
                    scope.spawn(|_| columns = cursors.par_iter_mut().map(read).collect());
                    ready.take().map_or(Ok(()), &mut *each)
                })?;
            } else {
                ready.take().map_or(Ok(()), &mut *each)?;
                columns = cursors.iter_mut().map(read).collect();
            }
            ready = Some(Chunk { len, columns: columns?, ..Chunk::default() });
        }
        ready.map_or(Ok(()), each)
    }

    fn texts(&self, mut rows: &[Place], each: Sink<'_, Vec<String>>) -> Result<(), Fault> {
        let mut cursors =
            (0..self.size()[1]).map(|at| self.cursor(at)).collect::<Result<Vec<_>, _>>()?;
        let mut next = 0;
        while let Some(&Place { row: first, .. }) = rows.first() {
            let near;
            (near, rows) =
                rows.split_at(rows.partition_point(|place| place.row < first + CHUNK_ROWS));
            let end = near[near.len() - 1].row + 1;
            let read = |cursor: &mut Box<dyn Cursor + '_>| cursor.read(first - next, end - first);
            let columns = cursors.iter_mut().map(read).collect::<Result<Vec<_>, _>>()?;
            for place in near {
                each(
                    columns
                        .iter()
                        .map(|column| column.text(place.row - first).into_owned())
                        .collect(),
                )?;
            }
            next = end;
        }
        Ok(())
    }

    fn rows(&self) -> Option<usize> {
        Some(self.size()[0])
    }

    fn refusal(&self, column: usize) -> Option<Problem> {
        Columnar::refusal(self, column)
    }
}

/// Columns of one length, in memory.
pub(super) struct Memory(pub(super) Vec<Arc<Column>>);

impl Columnar for Memory {
    fn size(&self) -> [usize; 2] {
        [self.0.first().map_or(0, |column| column.len()), self.0.len()]
    }

    fn cursor(&self, column: usize) -> Result<Box<dyn Cursor + '_>, Problem> {
        Ok(Box::new((&*self.0[column], 0)))
    }
}

impl Cursor for (&Column, usize) {
    fn read(&mut self, skipped: usize, len: usize) -> Result<Column, Problem> {
        self.1 += skipped + len;
        Ok(self.0.slice(self.1 - len..self.1))
    }
}

type Fetch = dyn Fn(usize, Range<usize>) -> Result<Column, Problem> + Send + Sync;

/// Columns that the caller keeps, and their number of rows and of columns.
pub(super) struct Borrowed(pub(super) AssertUnwindSafe<Box<Fetch>>, pub(super) [usize; 2]);

impl Columnar for Borrowed {
    fn size(&self) -> [usize; 2] {
        self.1
    }

    fn cursor(&self, column: usize) -> Result<Box<dyn Cursor + '_>, Problem> {
        Ok(Box::new((self, column, 0)))
    }
}

impl Cursor for (&Borrowed, usize, usize) {
    fn read(&mut self, skipped: usize, len: usize) -> Result<Column, Problem> {
        let (Borrowed(fetch, _), column, end) = self;
        *end += skipped + len;
        Some(fetch.0(*column, *end - len..*end)?)
            .filter(|cells| cells.len() == len)
            .ok_or(Problem::Changed)
    }
}
