//! Tables as people save them: as text with any separator, or as the rows of a sheet.

mod blocks;
mod fields;
mod format;
mod grid;
mod lookahead;
mod numbered;
mod numbers;
mod parser;
mod parts;
mod records;
mod search;
#[cfg(feature = "xlsx")]
pub(super) mod sheet;
mod stored;
mod stream;
mod summary;
#[cfg(test)]
mod tests;
mod transcript;

use std::io::BufRead;
use std::sync::Arc;

use blocks::{BLOCK_BYTES, Blocks};
#[cfg(feature = "xlsx")]
pub(super) use fields::Fields;
use parser::Parser;
use records::Records;
use stored::Stored;
pub(crate) use stream::Stream;
pub(crate) use transcript::Original;
use transcript::Recorder;

use crate::mapping::{Made, Mapper};
use crate::report::Fault;
use crate::text::Lines;
use crate::{Problem, Settings};

/// Reads a table. `original` is a file with the same text, which spares keeping a copy of it.
pub(crate) fn read(
    input: impl BufRead,
    settings: &Settings,
    original: Option<Original>,
) -> Result<Made, Fault> {
    let input: Box<dyn BufRead + '_> = Box::new(input);
    read_in_blocks(Recorder::new(input, settings.keep_cells, original), settings, BLOCK_BYTES)
}

/// Returns whether a file that starts with these bytes has a table's header.
pub(crate) fn has_header(start: &[u8], settings: &Settings) -> bool {
    search::in_lines(&mut Lines::new(start), settings).is_ok()
}

fn read_in_blocks(
    input: Recorder<impl BufRead>,
    settings: &Settings,
    block_bytes: usize,
) -> Result<Made, Fault> {
    let mut lines = Lines::new(Blocks::new(input));
    let (format, first_row) = search::in_lines(&mut lines, settings)?;
    let mut mapper = Mapper::new(format.layout.clone(), settings)?;
    let parser = Parser::new(format, mapper.wanted().to_vec(), settings.decimal);
    let mut records = Records::new(lines, Some(first_row), parser);
    records.read_all((!settings.single_thread).then_some(block_bytes), &mut |chunk| {
        mapper.add(chunk)
    })?;

    let dataset = mapper.finish(records.parser.notices()?)?;
    let transcript = records.lines.input_mut().input_mut().cut().map(Arc::new);
    let mut origin =
        Stored::origin(&records.parser, Vec::from_iter(transcript.clone()), Some(settings));
    if let Some((origin, transcript)) = origin.as_mut().zip(transcript) {
        origin.remake = Some(Arc::new(move |settings: &Settings| {
            Ok(transcript.read_all(|input| read(input, settings, None)).ok_or(Problem::Changed)??.0)
        }));
    }
    Ok((dataset, origin))
}
