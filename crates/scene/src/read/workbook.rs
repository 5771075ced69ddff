//! Excel workbooks.

use std::io::{self, Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::delimited::{self, Fields, sheet};
use crate::mapping::Made;
use crate::report::Fault;
use crate::{Notice, Problem, Settings};

/// The most bytes of a workbook once it is unpacked, and of the text in its cells.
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

/// The most columns that Excel allows.
const MAX_COLUMNS: usize = 16_384;
/// What stands for a formula whose result the file does not have. Only a column that needs a number
/// refuses it.
const NO_RESULT: &str = "a formula without a result; save the file from Excel";

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Reads the first visible sheet that has a header. Returns `None` for a zip archive that is no
/// workbook.
pub(super) fn read(input: impl Read, settings: &Settings) -> Result<Option<Made>, Fault> {
    let mut bytes = Vec::new();
    input.take(MAX_BYTES).read_to_end(&mut bytes)?;
    let limit = (bytes.len() as u64 * MAX_GROWTH).clamp(SMALL, MAX_BYTES);
    let Some(largest) = largest_part(&bytes, limit)? else { return Ok(None) };
    // Any number of sheets may name the same part, so only as many are read as the limit allows
    // for.
    let most_sheets = (4 * limit / largest.max(1)) as usize;
    let read = move |settings: &Settings| {
        // The `calamine` crate has indices that a damaged file can put out of bounds.
        let read =
            catch_unwind(AssertUnwindSafe(|| first_table(&bytes, (limit, most_sheets), settings)));
        read.unwrap_or_else(|_| Err(unreadable("it is damaged").into()))
    };
    let (dataset, mut origin) = read(settings)?;
    if let Some(origin) = &mut origin {
        origin.remake = Some(Arc::new(move |settings: &Settings| Ok(read(settings)?.0)));
    }
    Ok(Some((dataset, origin)))
}

fn unreadable(cause: impl ToString) -> Problem {
    Problem::Workbook(cause.to_string())
}

/// Returns the length of the largest part, if an archive is a workbook. Fails if all its parts
/// unpack to more than `limit` bytes.
fn largest_part(bytes: &[u8], mut limit: u64) -> Result<Option<u64>, Problem> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    if !archive
        .file_names()
        .flatten()
        .any(|name| name.to_ascii_lowercase().ends_with("workbook.xml"))
    {
        return Ok(None);
    }
    // The sizes that an archive declares may be false.
    let mut largest = 0;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(unreadable)?;
        let len = io::copy(&mut entry.take(limit + 1), &mut io::sink()).map_err(unreadable)?;
        (limit, largest) = (limit.checked_sub(len).ok_or(TOO_LARGE)?, largest.max(len));
    }
    Ok(Some(largest))
}

/// Reads the first sheet that has a header. If none has, the error is that of the first with any
/// cell.
fn first_table(
    bytes: &[u8],
    (mut room, most_sheets): (u64, usize),
    settings: &Settings,
) -> Result<Made, Fault> {
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(unreadable)?;
    let sheets = workbook.sheets_metadata().iter().filter(|sheet| {
        sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
    });
    let (names, mut refusal) =
        (Vec::from_iter(sheets.map(|sheet| sheet.name.clone())), Problem::Empty);
    for name in names.iter().take(most_sheets) {
        let read = with_rows(&mut workbook, name, &mut room, |rows| {
            // A file of text that Excel opened at the wrong separator has each line in one cell.
            let mut text = Some(String::new());
            let mut noting = || {
                let row = rows()?;
                match (&row, text.as_mut()) {
                    (Some((_, fields)), Some(text)) if fields.len() == 1 => {
                        text.extend([fields.get(0), "\n"])
                    }
                    (Some(_), _) => text = None,
                    _ => {}
                }
                Ok(row)
            };
            Ok(match sheet::find_header(&mut noting, settings)? {
                Ok(start) => Ok(sheet::read(start, rows, settings)?),
                Err(problem) => {
                    match text.filter(|text| delimited::has_header(text.as_bytes(), settings)) {
                        Some(mut text) => {
                            while let Some((_, fields)) = rows()? {
                                text.extend([fields.get(0), "\n"]);
                            }
                            Ok(delimited::read(text.as_bytes(), settings, None)?)
                        }
                        None => Err(problem),
                    }
                }
            })
        })?;
        match read {
            Ok((mut dataset, origin)) => {
                dataset.notices.extend((names.len() > 1).then(|| Notice::Sheet(name.clone())));
                return Ok((dataset, origin));
            }
            Err(problem) if matches!(refusal, Problem::Empty) => refusal = problem,
            Err(_) => {}
        }
    }
    Err(if names.len() > most_sheets { TOO_LARGE } else { refusal }.into())
}

/// Lends `read` the rows of a sheet, and takes the length of their text from `room`.
fn with_rows<T>(
    workbook: &mut Workbook<'_>,
    sheet: &str,
    room: &mut u64,
    read: impl FnOnce(sheet::Rows<'_>) -> Result<T, Fault>,
) -> Result<T, Fault> {
    let (mut cells, mut open) =
        (workbook.worksheet_cells_reader(sheet).map_err(unreadable)?, None::<sheet::Row>);
    let mut has_ended = false;
    read(&mut || loop {
        let cell =
            if has_ended { None } else { cells.next_cell_with_formula().map_err(unreadable)? };
        let Some(cell) = cell else {
            has_ended = true;
            return Ok(open.take());
        };
        let ((row, column), (mut text, number)) = (cell.pos, content(&cell.value));
        if let (DataRef::Empty, Some(_)) = (&cell.value, &cell.formula) {
            text = NO_RESULT.to_owned();
        }
        if text.is_empty() {
            continue;
        }
        let (line, column) = (u64::from(row) + 1, column as usize);
        let done = open.take_if(|(own, _)| *own < line);
        let (own, fields) = open.get_or_insert_with(|| (line, Fields::default()));
        if *own > line || column < fields.len() || column >= MAX_COLUMNS {
            return Err(unreadable("its cells are out of order"));
        }
        *room = room.checked_sub((column - fields.len() + text.len()) as u64).ok_or(TOO_LARGE)?;
        fields.push(column, &text, number);
        if done.is_some() {
            return Ok(done);
        }
    })
}

/// Returns a cell as text, and as a number if it is one.
fn content(value: &DataRef<'_>) -> (String, Option<f64>) {
    let number = match value {
        DataRef::Int(number) => *number as f64,
        DataRef::Float(number) => *number,
        DataRef::DateTime(time) if time.is_duration() => {
            (86_400.0 * time.as_f64() * 1e4).round() / 1e4
        }
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            return (
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}.{milli:03}"),
                None,
            );
        }
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            return (text.replace(['\n', '\r'], " "), None);
        }
        DataRef::SharedString(text) => return (text.replace(['\n', '\r'], " "), None),
        DataRef::Bool(value) => return (value.to_string(), None),
        DataRef::Error(_) => return ("#N/A".to_owned(), None),
        DataRef::Empty => return (String::new(), None),
    };
    (number.to_string(), Some(number))
}
