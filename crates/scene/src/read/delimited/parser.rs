//! From the fields of rows to typed columns. Rows that sum up the others are left out on the way.

use super::fields::Fields;
use super::format::Format;
use super::grid::Grid;
use super::numbers::{Knowledge, MixedMarks, Numbers};
use super::summary::{Label, MAX_BLOCK, Moments, Suspect};
use crate::mapping::{Kind, LINES_NAMED, Want};
use crate::report::{AMBIGUOUS, Fault, MIXED_MARKS};
use crate::table::{Chunk, Marks};
use crate::text::is_missing;
use crate::{Column, Decimal, Notice, Problem};

/// A chunk is full with this many rows, or with this many bytes of text in one column.
const CHUNK_ROWS: usize = 4096;
const CHUNK_BYTES: usize = 1 << 20;

pub(super) struct Parser {
    pub(super) format: Format,
    wanted: Vec<Want>,
    decimal: Option<Decimal>,
    numbers: Numbers,
    grid: Option<Grid>,
    /// The rows that have yet to be taken, and the number of all rows so far.
    pub(super) chunk: Chunk,
    pub(super) count: u64,
    /// The last rows, for as long as they are labelled like a summary.
    suspects: Vec<Suspect>,
    summaries: Summaries,
}

/// What tells a summary from a row, and which rows were found to be what.
#[derive(Default)]
struct Summaries {
    moments: Moments,
    /// The number of summary rows, and the lines and the labels of the first.
    count: u64,
    first: Vec<(u64, String)>,
    /// The line and the label of the first row that is drawn although it is labelled like one.
    drawn: Option<(u64, String)>,
}

/// All that the rows so far mean for reading the next.
pub(super) type Assumptions = (Knowledge, Option<Grid>);

impl Parser {
    pub(super) fn new(format: Format, wanted: Vec<Want>, decimal: Option<Decimal>) -> Self {
        let (is_from_tool, columns) =
            (!format.layout.convention.is_own, format.layout.header.names.len());
        Self {
            numbers: Numbers::new(decimal, format.separator, is_from_tool, columns),
            chunk: Chunk { columns: vec![Column::default(); wanted.len()], ..Chunk::default() },
            format,
            wanted,
            decimal,
            grid: None,
            count: 0,
            suspects: Vec::new(),
            summaries: Summaries::default(),
        }
    }

    /// Returns the number of fields before the first that the header names.
    pub(super) fn shift(&self) -> usize {
        self.grid.as_ref().map_or(0, |grid| grid.shift)
    }

    /// Returns whether every row that has been given is in a chunk, or was left out.
    pub(super) fn is_settled(&self) -> bool {
        self.suspects.is_empty()
    }

    /// Returns whether a row may need [`add`](Self::add), and cannot go straight to
    /// [`parse`](Self::parse).
    #[inline(always)]
    pub(super) fn may_be_summary(&self, fields: &Fields) -> bool {
        self.grid.as_ref().is_none_or(|grid| grid.statistic(fields).is_some())
    }

    /// Takes a row. One that is labelled like a summary waits for what follows it.
    pub(super) fn add(&mut self, fields: &Fields, line: u64) -> Result<(), Fault> {
        let grid = self.grid.get_or_insert_with(|| Grid::new(&self.format, fields));
        let statistic = grid.statistic(fields);
        if statistic.is_none() || self.suspects.len() == MAX_BLOCK {
            self.settle(false)?;
        }
        let Some((at, is_among_numbers)) = statistic else { return self.parse(fields, line) };
        self.suspects.push(Suspect { fields: fields.clone(), line, at, is_among_numbers });
        Ok(())
    }

    /// Adds the wanted fields of a row to the chunk. One that should be a number and is not stays
    /// text.
    #[inline(always)]
    pub(super) fn parse(&mut self, fields: &Fields, line: u64) -> Result<(), Fault> {
        let Self { format, wanted, numbers, grid, chunk, .. } = self;
        let grid = grid.get_or_insert_with(|| Grid::new(format, fields));
        grid.check(format, fields).map_err(|problem| problem.at(line))?;
        let (mut measured, mut is_complete) = ([0.0; 3], true);
        for (slot, (&Want { column: at, kind }, column)) in
            wanted.iter().zip(&mut chunk.columns).enumerate()
        {
            let text = fields.get(at + grid.shift);
            let number = match (kind, fields.number(at)) {
                (Kind::Text, _) => f64::NAN,
                (_, Some(number)) => number,
                _ if text.is_empty() || kind == Kind::Given => f64::NAN,
                (Kind::Any, _) => {
                    parse_any(numbers, (text, at, line), column);
                    continue;
                }
                _ => match numbers.parse(text, at, line) {
                    Err(MixedMarks) if kind == Kind::Measurement => {
                        return Err(Problem::bad_value(
                            format.layout.header.describe(at, grid.shift),
                            text,
                            MIXED_MARKS,
                        )
                        .at(line));
                    }
                    number => number.unwrap_or(f64::NAN),
                },
            };
            if number.is_nan() {
                column.push_text(text);
                is_complete &= kind != Kind::Measurement;
            } else {
                column.push_number(number);
                if let Some(measured) = measured.get_mut(slot).filter(|_| kind == Kind::Measurement)
                {
                    *measured = number;
                }
            }
        }
        if is_complete {
            self.summaries.moments.add(measured);
        }
        chunk.lines.push(u32::try_from(line).unwrap_or(u32::MAX));
        (chunk.len, self.count) = (chunk.len + 1, self.count + 1);
        Ok(())
    }

    /// Leaves out the suspects that are a summary, and parses the others as rows.
    pub(super) fn settle(&mut self, is_at_end: bool) -> Result<(), Fault> {
        let block = std::mem::take(&mut self.suspects);
        let [x, y, size, ..] = self
            .format
            .layout
            .measurements
            .map(|column| column.map(|column| column + self.shift()));
        let start = self.summaries.moments.start_of_summary(&block, is_at_end, [x, y, size]);
        for (index, suspect @ Suspect { fields, line, at, .. }) in block.iter().enumerate() {
            // A row with a word for its position, or without one, is no ellipse wherever it stands.
            let has_no_position = [x, y].into_iter().flatten().any(|column| {
                column == *at || !fields.get(column).contains(|c: char| c.is_ascii_digit())
            });
            let is_extreme =
                Label::of(suspect.word()) == Label::Extreme && !suspect.is_among_numbers;
            let (Summaries { count, first, drawn, .. }, label) =
                (&mut self.summaries, || (*line, suspect.word().to_owned()));
            if index >= start || (has_no_position && !is_extreme) {
                *count += 1;
                first.extend((first.len() < LINES_NAMED).then(label));
                continue;
            }
            if !is_extreme {
                drawn.get_or_insert_with(label);
            }
            self.parse(fields, *line)?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        let has_much_text =
            || self.chunk.columns.iter().any(|column| column.names.text.len() > CHUNK_BYTES);
        self.chunk.len >= CHUNK_ROWS || (self.chunk.len.is_multiple_of(16) && has_much_text())
    }

    /// Returns the first `len` rows of the chunk, and keeps the rest.
    pub(super) fn take(&mut self, len: usize) -> Chunk {
        let rest = len..self.chunk.len;
        let columns = self.chunk.columns.iter().map(|column| column.select(rest.clone())).collect();
        let rest = Chunk {
            len: rest.len(),
            columns,
            lines: self.chunk.lines.split_off(len),
            ..Chunk::default()
        };
        let taken = std::mem::replace(&mut self.chunk, rest);
        Chunk { len, shift: self.shift(), marks: self.numbers.marks(), ..taken }
    }

    pub(super) fn marks(&self) -> Marks {
        self.numbers.marks()
    }

    pub(super) fn assumptions(&self) -> Assumptions {
        (self.numbers.knowledge(), self.grid.clone())
    }

    /// Returns a parser for later rows, which knows what this one has learnt so far.
    pub(super) fn fork(&self) -> Self {
        let mut fork = Self::new(self.format.clone(), self.wanted.clone(), self.decimal);
        fork.numbers.learn(self.numbers.knowledge());
        Self { grid: self.grid.clone(), ..fork }
    }

    /// Takes over the rows of a fork, which follow the first `lines` lines. The chunk must be
    /// empty.
    pub(super) fn join(&mut self, fork: Self, lines: u64) {
        self.numbers.merge(fork.numbers, lines);
        (self.grid, self.chunk, self.count) = (fork.grid, fork.chunk, self.count + fork.count);
        let before = u32::try_from(lines).unwrap_or(u32::MAX);
        self.chunk.lines.iter_mut().for_each(|line| *line = line.saturating_add(before));

        let (own, later, moved) =
            (&mut self.summaries, fork.summaries, |(line, word)| (lines + line, word));
        own.moments.merge(later.moments);
        own.count += later.count;
        own.first.extend(later.first.into_iter().map(moved));
        own.first.truncate(LINES_NAMED);
        own.drawn = own.drawn.take().or(later.drawn.map(moved));
    }

    /// Returns the notices about the text of the rows so far.
    pub(super) fn notices(&self) -> Result<Vec<Notice>, Fault> {
        let Summaries { count, first, drawn, .. } = &self.summaries;
        let doubt = self.numbers.doubt();
        if let Some((column, doubt, true)) = doubt {
            let place = self.format.layout.header.describe(column, self.shift());
            return Err(Problem::bad_value(place, &doubt.text, AMBIGUOUS).at(doubt.line));
        }
        let notices = [
            doubt.map(|(_, doubt, _)| Notice::MaybeThousands {
                line: doubt.line,
                text: doubt.text.clone(),
            }),
            drawn.clone().map(|(line, label)| Notice::MaybeSummary { line, label }),
            (self.shift() == 1).then_some(Notice::RowNumbers),
            (*count > 0).then(|| Notice::SummaryRows { count: *count, first: first.clone() }),
        ];
        Ok(notices.into_iter().flatten().collect())
    }
}

/// Adds a field to a column that may hold numbers or categories.
#[inline]
fn parse_any(numbers: &mut Numbers, (text, at, line): (&str, usize, u64), column: &mut Column) {
    /// A whole number of more digits than this may not fit a double.
    const DIGITS: usize = 15;
    if text.len() > DIGITS
        && let Ok(number) = text.parse()
    {
        return column.push_integer(number);
    }
    match numbers.parse_loosely(text, at, line) {
        Some(number) => column.push_number(number),
        None if is_missing(text) => column.push_missing(),
        None => column.push_text(text),
    }
}
