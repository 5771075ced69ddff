//! Reading a table of text again, for a row or a column that was not needed at first.

use std::io::BufRead;
use std::sync::Arc;

use super::blocks::{BLOCK_BYTES, Blocks};
use super::fields::{Fields, Separator};
use super::parser::Parser;
use super::records::Records;
use super::search;
use super::transcript::Transcript;
use crate::mapping::{Kind, Origin, Want};
use crate::report::Fault;
use crate::table::{Chunk, Heading, Place, Sink, Store};
use crate::text::Lines;
use crate::{Problem, Settings, Table};

pub(super) struct Stored {
    transcripts: Vec<Arc<Transcript>>,
    separator: Separator,
    /// The field of each column. A field that the header lacks, in which R names each row, comes
    /// last.
    fields: Vec<usize>,
    /// The settings that found the header, if the first transcript is all of the table.
    settings: Option<Settings>,
}

impl Stored {
    /// Returns the table of the rows that `parser` has read, if there is a transcript of them.
    pub(super) fn origin(
        parser: &Parser,
        transcripts: Vec<Arc<Transcript>>,
        settings: Option<&Settings>,
    ) -> Option<Origin> {
        transcripts.first()?;
        let (layout, shift) = (&parser.format.layout, parser.shift());
        let mut headings = layout.header.headings(shift);
        let fields = (shift..shift + headings.len()).chain(0..shift).collect();
        headings.extend(
            (0..shift).map(|field| Heading { name: format!("column {}", field + 1), unit: None }),
        );
        let settings = settings.map(|all| Settings {
            columns: all.columns.clone(),
            radius: all.radius,
            decimal: all.decimal,
            ..Settings::default()
        });
        let stored = Self { transcripts, separator: parser.format.separator, fields, settings };
        Some(Origin {
            table: Table::of_store(headings, stored),
            drawn: layout.drawn(),
            remake: None,
        })
    }
}

impl Store for Stored {
    fn scan(&self, columns: &[usize], is_shared: bool, each: Sink<'_, Chunk>) -> Result<(), Fault> {
        let settings = self.settings.as_ref().ok_or(Problem::Changed)?;
        let read = self.transcripts[0].read_all(|input| {
            let mut lines = Lines::new(Blocks::new(input));
            let (format, first_row) = search::in_lines(&mut lines, settings)?;
            // The measurements tell summaries from rows, and settle the decimal mark.
            let mut measurements = Vec::from_iter(format.layout.measurements.into_iter().flatten());
            measurements.dedup();
            let before = measurements.len();
            let kinds =
                measurements.iter().zip([Kind::Measurement; 4].into_iter().chain([Kind::Optional]));
            let wanted = kinds.chain(columns.iter().map(|column| (column, Kind::Any)));
            let parser = Parser::new(
                format,
                wanted.map(|(&column, kind)| Want { column, kind }).collect(),
                settings.decimal,
            );
            Records::new(lines, Some(first_row), parser).read_all(
                is_shared.then_some(BLOCK_BYTES),
                &mut |mut chunk| {
                    chunk.columns.drain(..before);
                    each(chunk)
                },
            )
        });
        read.unwrap_or(Err(Problem::Changed.into()))
    }

    fn refusal(&self, column: usize) -> Option<Problem> {
        let name = format!("column {}", self.fields[column] + 1);
        (self.fields[column] < column)
            .then(|| Problem::ColumnType { name, kind: "names that the header lacks".to_owned() })
    }

    fn texts(&self, mut rows: &[Place], each: Sink<'_, Vec<String>>) -> Result<(), Fault> {
        /// Reading on through this many lines takes about as long as finding one again.
        const NEAR: u64 = 1000;
        let (mut fields, mut text) = (Fields::default(), String::new());
        while let Some(&first) = rows.first() {
            let mut read = |lines: &mut Lines<Box<dyn BufRead + '_>>, before: u64| {
                let at_first = rows.len();
                while let Some(place) = rows.first().filter(|place| {
                    place.line <= before + lines.number() + NEAR || rows.len() == at_first
                }) {
                    while before + lines.number() < place.line {
                        text.clear();
                        lines.append_to(&mut text).ok().filter(|&has_line| has_line)?;
                    }
                    fields.read(&mut text, lines, self.separator).ok()?;
                    rows = &rows[1..];
                    if let Err(fault) = each(
                        self.fields.iter().map(|&field| fields.get(field).to_owned()).collect(),
                    ) {
                        return Some(Err(fault));
                    }
                }
                Some(Ok(()))
            };
            let (left, line) = (first.row, first.line);
            let found = self
                .transcripts
                .iter()
                .find_map(|transcript| transcript.read_near(line, &mut read));
            match found {
                Some(result) => result?,
                // The rows of a pipe's frame may be in two transcripts.
                None if rows.first().is_some_and(|next| next.row != left) => {}
                None => return Err(Problem::Changed.into()),
            }
        }
        Ok(())
    }
}
