//! A table that is read one frame at a time, while it is being written.

use std::cmp::Ordering;
use std::io::BufRead;
use std::sync::Arc;

use super::parser::Parser;
use super::records::{Records, Step};
use super::search;
use super::stored::Stored;
use super::transcript::{Recorder, Transcript};
use crate::data::Frame;
use crate::mapping::Made;
use crate::mapping::{Mapper, Order};
use crate::report::Fault;
use crate::table::Category;
use crate::text::{Lines, is_missing};
use crate::{Cell, Notice, Settings};

pub(crate) struct Stream<R> {
    records: Records<Recorder<R>>,
    mapper: Mapper,
    /// The text of the last frame, which may end with the first row of this one.
    transcript: Option<Arc<Transcript>>,
    /// The text of the played column in the current frame, and the page that its first row names.
    value: Option<(String, Option<f64>)>,
    /// The empty line or the end that follows the rows in the parser's chunk.
    pause: Option<Step>,
    has_had_shapes: bool,
    has_fallen: bool,
}

impl<R: BufRead> Stream<R> {
    pub(crate) fn open(input: R, settings: &Settings) -> Result<Self, Fault> {
        let mut lines = Lines::new(Recorder::new(input, settings.keep_cells, None));
        let (format, first_row) = search::in_lines(&mut lines, settings)?;
        let mapper = Mapper::of_frames(format.layout.clone(), settings)?;
        let parser = Parser::new(format, mapper.wanted().to_vec(), settings.decimal);
        Ok(Self {
            records: Records::new(lines, Some(first_row), parser),
            mapper,
            transcript: None,
            value: None,
            pause: None,
            has_had_shapes: false,
            has_fallen: false,
        })
    }

    /// Reads the next frame, and no further than it must. Returns its shapes with all notices so
    /// far, and its value if a column is played.
    pub(crate) fn next_frame(&mut self) -> Result<Option<(Made, Option<Frame>)>, Fault> {
        // These are the rows of the chunk that are known to be in the frame.
        let (mut len, mut has_begun) = (0, false);
        loop {
            if len < self.records.parser.chunk.len {
                if !self.joins(len, &mut has_begun) {
                    break;
                }
                len += 1;
                continue;
            }
            match self.pause.take_if(|step| *step != Step::End).or(self.pause) {
                Some(_) if has_begun => break,
                Some(Step::End) => return self.hand_on(len).map(|()| None),
                _ if self.records.parser.is_full() => self.hand_on(std::mem::take(&mut len))?,
                _ => {}
            }
            let step = self.records.step().or_else(|fault| self.hand_on(len).and(Err(fault)))?;
            if step != Step::Row {
                self.records.parser.settle(true)?;
                self.pause = Some(step);
            }
        }
        let marks = self.records.parser.marks();
        self.hand_on(len)?;
        let mut notices = self.records.parser.notices()?;
        notices.extend(self.has_fallen.then_some(Notice::Unsorted));
        let mut dataset = self.mapper.finish_frame(notices, !self.has_had_shapes)?;
        self.has_had_shapes |= !dataset.shapes.is_empty();

        let own = self.records.lines.input_mut().cut().map(Arc::new);
        let before = std::mem::replace(&mut self.transcript, own.clone());
        let origin =
            Stored::origin(&self.records.parser, own.into_iter().chain(before).collect(), None);
        dataset.value = self.value.as_ref().map(|(text, _)| text.clone());
        let frame = self.value.as_ref().and_then(|(text, page)| {
            let value = Order::of(&[text], &marks).values.pop()?;
            Some(Frame {
                index: page.map_or_else(|| value.clone(), Category::Number),
                value,
                rows: 0..0,
            })
        });
        Ok(Some(((dataset, origin), frame)))
    }

    fn hand_on(&mut self, len: usize) -> Result<(), Fault> {
        self.mapper.add(self.records.parser.take(len))
    }

    /// Returns whether a row of the chunk is in the current frame, which it begins if none has.
    #[inline]
    fn joins(&mut self, row: usize, has_begun: &mut bool) -> bool {
        let (parser, [played, page]) = (&self.records.parser, self.mapper.played());
        let Some(column) = played.map(|slot| &parser.chunk.columns[slot]) else {
            *has_begun = true;
            return true;
        };
        let current = self.value.as_ref().map(|(text, _)| text.as_str());
        let Some(text) =
            column.name(row).filter(|&text| Some(text) == current || !is_missing(text))
        else {
            return true;
        };
        if Some(text) != current {
            let ranks = current
                .filter(|_| *has_begun)
                .map(|current| Order::of(&[current, text], &parser.marks()).ranks);
            let step = ranks.map_or(Ordering::Equal, |ranks| ranks[1].cmp(&ranks[0]));
            if step.is_ne() {
                self.has_fallen |= step.is_lt();
                return false;
            }
            let page = page.and_then(|slot| {
                if let Cell::Number(page) = parser.chunk.columns[slot].cell(row) {
                    Some(page)
                } else {
                    None
                }
            });
            self.value = Some((text.to_owned(), page));
        }
        *has_begun = true;
        true
    }

    pub(crate) fn first_frame(&self) -> Option<usize> {
        self.mapper.first_frame()
    }
}
