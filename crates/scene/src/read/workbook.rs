//! Excel workbooks. A sheet is written out as CSV with a line for each row, and read as any other
//! table.

use std::fmt::Write;
use std::io::{self, Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::table;
use crate::data::Dataset;
use crate::report::Fault;
use crate::{Notice, Problem, Settings};

/// The most bytes of a workbook once it is unpacked, and of a sheet as text.
const MAX_BYTES: u64 = 1 << 30;
/// Sheets pack to about a tenth of their size, so a workbook that grows by more than this is made
/// to exhaust memory.
const MAX_GROWTH: u64 = 200;
/// Any workbook may grow to this many bytes.
const SMALL: u64 = 16 << 20;
const TOO_LARGE: Problem = Problem::PastLimit {
    limit: MAX_BYTES,
    what: "bytes in an unpacked workbook, or 200 times its packed size",
};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Reads the first visible sheet that has a header. Returns `None` for a zip archive that is no
/// workbook.
pub(super) fn read(input: impl Read, settings: &Settings) -> Result<Option<Dataset>, Fault> {
    let mut bytes = Vec::new();
    input.take(MAX_BYTES).read_to_end(&mut bytes)?;
    let limit = (bytes.len() as u64 * MAX_GROWTH).clamp(SMALL, MAX_BYTES);
    if !is_workbook(&bytes, limit)? {
        return Ok(None);
    }
    // The `calamine` crate has indices that a damaged file can put out of bounds.
    let found = catch_unwind(AssertUnwindSafe(|| first_table(&bytes, limit, settings)));
    let (name, text) = found.unwrap_or_else(|_| Err(unreadable("it is damaged")))?;
    let mut dataset = table::read(text.as_bytes(), settings, None)?;
    dataset.notices.extend(name.map(Notice::Sheet));
    Ok(Some(dataset))
}

fn unreadable(cause: impl ToString) -> Problem {
    Problem::Workbook(cause.to_string())
}

/// Returns whether an archive is a workbook, and fails if its XML unpacks to more than `limit`
/// bytes.
fn is_workbook(bytes: &[u8], mut limit: u64) -> Result<bool, Problem> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    if !archive
        .file_names()
        .flatten()
        .any(|name| name.to_ascii_lowercase().ends_with("workbook.xml"))
    {
        return Ok(false);
    }
    // The sizes that an archive declares may be false.
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(unreadable)?;
        let len = io::copy(&mut entry.take(limit + 1), &mut io::sink()).map_err(unreadable)?;
        limit = limit.checked_sub(len).ok_or(TOO_LARGE)?;
    }
    Ok(true)
}

/// Returns the text of the first sheet that has a header, or else of the first that has anything.
/// Its name comes with it if there are other sheets.
fn first_table(
    bytes: &[u8],
    limit: u64,
    settings: &Settings,
) -> Result<(Option<String>, String), Problem> {
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(unreadable)?;
    let sheets = workbook.sheets_metadata().iter().filter(|sheet| {
        sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
    });
    let (names, mut first, mut room) =
        (sheets.map(|sheet| sheet.name.clone()).collect::<Vec<_>>(), String::new(), limit as usize);
    for name in &names {
        let text = as_csv(&mut workbook, name, &mut room)?;
        if table::has_header(text.as_bytes(), settings) {
            return Ok(((names.len() > 1).then(|| name.clone()), text));
        }
        if first.is_empty() {
            first = text;
        }
    }
    Ok((None, first))
}

/// Writes a sheet out as text, and takes its length from `room`.
fn as_csv(workbook: &mut Workbook<'_>, sheet: &str, room: &mut usize) -> Result<String, Problem> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(unreadable)?;
    let (mut text, mut field, mut at) = (String::new(), String::new(), (0, 0));
    while let Some(cell) = cells.next_cell().map_err(unreadable)? {
        field.clear();
        write_cell(&mut field, cell.get_value()).map_err(unreadable)?;
        let (row, column) = cell.get_position();
        if field.is_empty() {
            continue;
        }
        if (row, column) < at {
            return Err(unreadable("its cells are out of order"));
        }
        let (lines, commas) =
            ((row - at.0) as usize, (column - if row == at.0 { at.1 } else { 0 }) as usize);
        let len = lines + commas + field.len();
        *room = room.checked_sub(len).ok_or(TOO_LARGE)?;
        text.try_reserve(len).map_err(|_| Problem::Io(io::ErrorKind::OutOfMemory.into()))?;
        text.extend(std::iter::repeat_n('\n', lines).chain(std::iter::repeat_n(',', commas)));
        text += &field;
        at = (row, column);
    }
    Ok(text)
}

fn write_cell(out: &mut String, value: &DataRef<'_>) -> std::fmt::Result {
    let quoted = |out: &mut String, text: &str| match text.replace(['\n', '\r'], " ") {
        text if text.contains([',', '"']) => write!(out, "\"{}\"", text.replace('"', "\"\"")),
        text => out.write_str(&text),
    };
    match value {
        DataRef::Int(number) => write!(out, "{number}"),
        DataRef::Float(number) => {
            write!(out, "{number}")?;
            // A fourth decimal shows that the point does not group thousands.
            out.write_str(if out.rfind('.').is_some_and(|point| point + 4 == out.len()) {
                "0"
            } else {
                ""
            })
        }
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            quoted(out, text)
        }
        DataRef::SharedString(text) => quoted(out, text),
        DataRef::Bool(value) => write!(out, "{value}"),
        DataRef::DateTime(time) if time.is_duration() => {
            write!(out, "{:.4}", 86_400.0 * time.as_f64())
        }
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            write!(out, "{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}.{milli:03}")
        }
        DataRef::Error(_) => out.write_str("#N/A"),
        DataRef::Empty => Ok(()),
    }
}
