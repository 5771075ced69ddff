//! A table that is read one frame at a time, while it is being written.

use std::io::BufRead;

use super::calibration;
use super::records::{Next, Table};
use super::rows::Row;
use crate::data::{Dataset, FrameValue};
use crate::report::Fault;
use crate::{Notice, Settings};

pub(crate) struct Stream<R> {
    table: Table<R>,
    value: Option<FrameValue>,
    /// The row that ended the last frame by starting the next.
    waiting: Option<Row>,
    /// The number of rows in the last frame, which the next is likely to have too.
    usual_len: usize,
    has_fallen: bool,
}

impl<R: BufRead> Stream<R> {
    pub(crate) fn open(input: R, settings: &Settings) -> Result<Self, Fault> {
        let table = Table::open(input, settings)?;
        Ok(Self { table, value: None, waiting: None, usual_len: 0, has_fallen: false })
    }

    /// Reads the next frame, and no further than it must. Returns the frame with all notices so
    /// far, and its value.
    pub(crate) fn next_frame(&mut self) -> Result<Option<(Dataset, Option<FrameValue>)>, Fault> {
        let (mut dataset, mut has_begun) = (Dataset::with_capacity(self.usual_len), false);
        loop {
            let next = match self.waiting.take() {
                Some(row) => Some(Next::Row(row)),
                None => self.table.next()?,
            };
            match next {
                None if !has_begun => return Ok(None),
                Some(Next::EmptyLine) if !has_begun => {}
                None | Some(Next::EmptyLine) => break,
                Some(Next::Row(row))
                    if has_begun && row.frame.is_some() && row.frame != self.value =>
                {
                    self.has_fallen |= row.frame < self.value;
                    self.waiting = Some(row);
                    break;
                }
                Some(Next::Row(Row { frame, ellipse })) => {
                    has_begun |= frame.is_some() || ellipse.is_some();
                    if frame.is_some() {
                        self.value = frame;
                    }
                    if let Some(ellipse) = ellipse {
                        self.table.rows.store(ellipse, &mut dataset)?;
                    }
                }
            }
        }
        dataset.notices = self.table.rows.notices()?;
        self.table.rows.color_by_value(&mut dataset);
        dataset.notices.extend(self.has_fallen.then_some(Notice::Unsorted));
        if self.usual_len == 0 {
            dataset.notices.extend(calibration::strays(&dataset, &self.table.rows.settings));
        }
        self.usual_len = dataset.shapes.len();
        Ok(Some((dataset, self.value.clone())))
    }

    pub(crate) fn counts_from_one(&self) -> bool {
        self.table.rows.layout.convention.origin > 0.0
    }
}
