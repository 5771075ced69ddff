//! A table that is read one frame at a time, while it is being written.

use std::cmp::Ordering;
use std::io::BufRead;
use std::sync::Arc;

use super::order::Order;
use super::records::{End, Next, Table};
use super::rows::Row;
use super::transcript::{Recorder, Transcript};
use super::{calibration, lookup};
use crate::data::{Dataset, FrameValue};
use crate::report::Fault;
use crate::{Notice, Settings};

pub(crate) struct Stream<R> {
    table: Table<Recorder<R>>,
    /// The text of the last frame, which may end with the first row of this one.
    transcript: Option<Arc<Transcript>>,
    /// The text of the played column in the current frame.
    value: Option<String>,
    /// A row that has been read but not added, because it may start the next frame.
    waiting: Option<Row>,
    /// The number of rows in the last frame, which the next is likely to have too.
    usual_len: usize,
    has_fallen: bool,
}

impl<R: BufRead> Stream<R> {
    pub(crate) fn open(input: R, settings: &Settings) -> Result<Self, Fault> {
        let mut table = Table::open(Recorder::new(input, settings.keep_cells, None), settings)?;
        table.end = End::OfFrame;
        Ok(Self {
            table,
            transcript: None,
            value: None,
            waiting: None,
            usual_len: 0,
            has_fallen: false,
        })
    }

    /// Reads the next frame, and no further than it must. Returns the frame with all notices so
    /// far, and its value.
    pub(crate) fn next_frame(&mut self) -> Result<Option<(Dataset, Option<FrameValue>)>, Fault> {
        let (mut dataset, mut has_begun) = (Dataset::with_capacity(self.usual_len), false);
        loop {
            if has_begun {
                self.continue_frame(&mut dataset)?;
            }
            let next = match self.waiting.take() {
                Some(row) => Some(Next::Row(row)),
                None => self.table.next()?,
            };
            match next {
                None if !has_begun => return Ok(None),
                Some(Next::EmptyLine) if !has_begun => {}
                None | Some(Next::EmptyLine) => break,
                Some(Next::Row(row)) if has_begun && self.step_to(&row).is_ne() => {
                    self.has_fallen |= self.step_to(&row).is_lt();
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
        self.table.rows.restyle(&mut dataset);
        dataset.notices.extend(self.has_fallen.then_some(Notice::Unsorted));
        if self.usual_len == 0 {
            dataset.notices.extend(calibration::unapplied(&self.table.rows));
            dataset.notices.extend(calibration::misfits(&dataset, &self.table.rows.settings));
        }
        self.usual_len = dataset.shapes.len();
        let own = self.table.lines.input_mut().cut().map(Arc::new);
        let before = std::mem::replace(&mut self.transcript, own.clone());
        dataset.cells = lookup::cells(&self.table.rows, own.into_iter().chain(before));
        dataset.value.clone_from(&self.value);
        let value = self
            .value
            .as_deref()
            .and_then(|text| Order::of(&[text], &self.table.rows.numbers).values.pop());
        Ok(Some((dataset, value)))
    }

    /// Adds the ordinary rows that follow. One whose played column changes is left waiting.
    #[inline(never)]
    fn continue_frame(&mut self, dataset: &mut Dataset) -> Result<(), Fault> {
        while let Some(Row { frame, ellipse }) = self.table.next_ordinary()? {
            if frame.is_some() {
                self.waiting = Some(Row { frame, ellipse });
                break;
            }
            if let Some(ellipse) = ellipse {
                self.table.rows.store(ellipse, dataset)?;
            }
        }
        Ok(())
    }

    /// Compares a row's value with that of the current frame.
    #[inline]
    fn step_to(&self, row: &Row) -> Ordering {
        let Some(next) = &row.frame else { return Ordering::Equal };
        let Some(current) = &self.value else { return Ordering::Greater };
        let ranks = Order::of(&[current, next], &self.table.rows.numbers).ranks;
        ranks[1].cmp(&ranks[0])
    }

    pub(crate) fn counts_from_one(&self) -> bool {
        self.table.rows.layout.convention.origin > 0.0
    }
}
