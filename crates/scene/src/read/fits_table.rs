//! The binary and ASCII tables of a FITS file. Source Extractor's `FITS_LDAC` holds binary ones.

use std::io::Read;
use std::ops::Range;

use super::file::SharedFile;
use crate::fits::{self, Hdu, damaged, unreadable};
use crate::report::Fault;
use crate::table::{Chunk, Heading, Place, Sink, Store};
use crate::text::decode;
use crate::{Column, Problem, Table};

/// The most bytes of a row, and about those of the rows in a chunk.
const MAX_ROW: u64 = 1 << 24;
const CHUNK: usize = 1 << 20;

struct FitsTable {
    file: SharedFile,
    /// Where the rows start in the file, and the heap that has the cells of varying length.
    start: u64,
    heap: u64,
    row_len: usize,
    rows: usize,
    fields: Vec<Field>,
}

struct Field {
    name: String,
    /// Its bytes within a row.
    bytes: Range<usize>,
    /// The letter of its binary type, or `F` for a number that is written out.
    kind: u8,
    /// The bytes of each half of a cell that points into the heap, or else 0.
    pointer_len: usize,
    /// A stored number `n` stands for `zero + scale · n`, and `null` for no value.
    zero: f64,
    scale: f64,
    null: Option<String>,
}

/// Returns each table of a file, and reads only their headers.
pub(super) fn open(file: &SharedFile) -> Result<Vec<Table>, Problem> {
    let mut tables = Vec::new();
    for hdu in fits::units(file.at(0)) {
        let hdu = hdu?;
        if matches!(hdu.text("XTENSION"), Some("BINTABLE" | "A3DTABLE" | "TABLE"))
            && hdu.text("ZIMAGE").is_none()
        {
            tables.push(table(file, &hdu)?);
        }
    }
    Ok(tables)
}

fn table(file: &SharedFile, hdu: &Hdu) -> Result<Table, Problem> {
    if hdu.text("ZTABLE").is_some() {
        return Err(damaged("its table is compressed in tiles; unpack it with funpack"));
    }
    let (row_len, rows) = (hdu.count("NAXIS1", MAX_ROW)?, hdu.count("NAXIS2", u32::MAX.into())?);
    if rows > 0 && hdu.start + row_len * rows > file.len() {
        return Err(damaged("it ends before its table does"));
    }
    let (mut headings, mut fields) = (Vec::new(), Vec::<Field>::new());
    for number in 1..=hdu.count("TFIELDS", 999)? {
        let field = Field::new(hdu, number, fields.last().map_or(0, |last| last.bytes.end));
        let field = field.filter(|field| field.bytes.end as u64 <= row_len);
        let field = field.ok_or_else(|| {
            damaged(format!("TFORM{number} is no type that fits the table's rows"))
        })?;
        headings.push(Heading {
            name: field.name.clone(),
            unit: hdu.text(&format!("TUNIT{number}")).map(str::to_owned),
        });
        fields.push(field);
    }
    let heap = hdu.start + hdu.count("THEAP", file.len()).unwrap_or(row_len * rows);
    let (row_len, rows) = (row_len as usize, if row_len == 0 { 0 } else { rows as usize });
    Ok(Table::of_store(
        headings,
        FitsTable { file: file.clone(), start: hdu.start, heap, row_len, rows, fields },
    ))
}

/// Returns the bytes of one value of a type.
fn width(kind: u8) -> Option<usize> {
    [(&b"ABFLX"[..], 1), (b"I", 2), (b"EJ", 4), (b"CDKP", 8), (b"MQ", 16)]
        .into_iter()
        .find(|(kinds, _)| kinds.contains(&kind))
        .map(|(_, len)| len)
}

impl Field {
    /// `offset` is where the field before this one ends.
    fn new(hdu: &Hdu, number: u64, offset: usize) -> Option<Self> {
        let key = |name: &str| format!("{name}{number}");
        let form = hdu.text(&key("TFORM"))?.to_ascii_uppercase();
        let (repeat, rest) = form.split_at(form.find(|c: char| !c.is_ascii_digit())?);
        let (mut kind, mut pointer_len) = (rest.as_bytes()[0], 0);
        let (offset, len) = if hdu.text("XTENSION") == Some("TABLE") {
            kind = if kind == b'A' { kind } else { b'F' };
            let len: u32 = rest.get(1..)?.split('.').next()?.parse().ok()?;
            ((hdu.count(&key("TBCOL"), MAX_ROW).ok()? as usize).checked_sub(1)?, len as usize)
        } else {
            let repeat = if repeat.is_empty() { 1 } else { repeat.parse::<u32>().ok()? as usize };
            let len =
                if kind == b'X' { repeat.div_ceil(8) } else { repeat.checked_mul(width(kind)?)? };
            if matches!(kind, b'P' | b'Q') {
                (pointer_len, kind) = (
                    len / 2,
                    rest.as_bytes().get(1).copied().filter(|&kind| width(kind).is_some())?,
                );
            }
            (offset, len)
        };
        Some(Self {
            name: hdu.text(&key("TTYPE")).map_or_else(|| key("col"), str::to_owned),
            bytes: offset..offset.checked_add(len)?,
            kind,
            pointer_len,
            zero: hdu.number(&key("TZERO")).unwrap_or(0.0),
            scale: hdu.number(&key("TSCAL")).unwrap_or(1.0),
            null: hdu.text(&key("TNULL")).map(str::to_owned),
        })
    }

    /// Returns the bytes of each number in a cell, or `None` if the cell is one text.
    fn part_len(&self) -> Option<usize> {
        let parts = if matches!(self.kind, b'C' | b'M') { 2 } else { 1 };
        width(self.kind).filter(|_| !matches!(self.kind, b'A' | b'F')).map(|len| len / parts)
    }

    fn is_array(&self) -> bool {
        self.part_len().is_some_and(|len| self.pointer_len > 0 || len != self.bytes.len())
    }

    /// Decodes single values.
    fn decode<'a>(&self, values: impl Iterator<Item = &'a [u8]>) -> Column {
        let (mut column, null) =
            (Column::default(), self.null.as_deref().and_then(|null| null.parse().ok()));
        let is_whole = self.scale == 1.0 && self.zero.fract() == 0.0 && self.zero.abs() < 1e30;
        for bytes in values {
            let (real, unsigned) =
                (|number: f64| self.zero + self.scale * number, || big_endian(bytes));
            match self.kind {
                b'A' | b'F' => {
                    let text = decode(
                        bytes.split(|&byte| byte == 0).next().unwrap_or_default().trim_ascii(),
                    );
                    match (self.kind == b'F').then(|| fits::number(&text)).flatten() {
                        _ if self.null.as_deref() == Some(&text) => column.push_missing(),
                        Some(number) => column.push_number(real(number)),
                        None => column.push_text(&text),
                    }
                }
                b'L' => column.push_text(
                    [(b"T", "true"), (b"F", "false")]
                        .iter()
                        .find(|truth| truth.0 == bytes)
                        .map_or("", |truth| truth.1),
                ),
                b'E' | b'C' => column.push_number(real(f32::from_bits(unsigned() as u32).into())),
                b'D' | b'M' => column.push_number(real(f64::from_bits(unsigned()))),
                _ => {
                    // Only bytes have no sign.
                    let spare = if bytes.len() == 1 { 0 } else { 64 - 8 * bytes.len() };
                    match (unsigned() as i64) << spare >> spare {
                        stored if Some(stored) == null => column.push_missing(),
                        stored if is_whole => {
                            column.push_integer(i128::from(stored) + self.zero as i128)
                        }
                        stored => column.push_number(real(stored as f64)),
                    }
                }
            }
        }
        column
    }
}

fn big_endian(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

impl FitsTable {
    fn read(&self, offset: u64, len: usize) -> Result<Vec<u8>, Problem> {
        let mut bytes = vec![0; len];
        self.file.at(offset).read_exact(&mut bytes).map_err(unreadable)?;
        Ok(bytes)
    }

    fn read_rows(&self, rows: Range<usize>) -> Result<Vec<u8>, Problem> {
        self.read(self.start + rows.start as u64 * self.row_len as u64, rows.len() * self.row_len)
    }

    /// Returns any cell as text. That of an array lists its values.
    fn text(&self, field: &Field, row: &[u8]) -> Result<String, Problem> {
        let (mut cell, from_heap) = (&row[field.bytes.clone()], &mut Vec::new());
        if field.pointer_len > 0 {
            let [count, offset] = <[_; 2]>::from(cell.split_at(field.pointer_len)).map(big_endian);
            let len = if field.kind == b'X' {
                count.div_ceil(8)
            } else {
                count.saturating_mul(width(field.kind).unwrap_or(1) as u64)
            };
            *from_heap =
                self.read(self.heap + offset.min(self.file.len()), len.min(MAX_ROW) as usize)?;
            cell = from_heap;
        }
        let values = field.decode(cell.chunks_exact(field.part_len().unwrap_or(cell.len()).max(1)));
        let text = Vec::from_iter((0..values.len()).map(|at| values.text(at))).join(", ");
        Ok(if field.is_array() { format!("[{text}]") } else { text })
    }
}

impl Store for FitsTable {
    fn scan(&self, columns: &[usize], _: bool, each: Sink<'_, Chunk>) -> Result<(), Fault> {
        self.file.check()?;
        let fields = Vec::from_iter(columns.iter().map(|&column| &self.fields[column]));
        let step = CHUNK.div_ceil(self.row_len.max(32));
        for first in (0..self.rows).step_by(step) {
            let len = step.min(self.rows - first);
            let bytes = self.read_rows(first..first + len)?;
            let decode = |field: &&Field| {
                field.decode(bytes.chunks(self.row_len).map(|row| &row[field.bytes.clone()]))
            };
            each(Chunk { len, columns: fields.iter().map(decode).collect(), ..Chunk::default() })?;
        }
        Ok(())
    }

    fn texts(&self, rows: &[Place], each: Sink<'_, Vec<String>>) -> Result<(), Fault> {
        self.file.check()?;
        for &Place { row, .. } in rows {
            let bytes = self.read_rows(row..row + 1)?;
            each(
                self.fields
                    .iter()
                    .map(|field| self.text(field, &bytes))
                    .collect::<Result<_, _>>()?,
            )?;
        }
        Ok(())
    }

    fn refusal(&self, column: usize) -> Option<Problem> {
        let field = &self.fields[column];
        (field.is_array() || field.pointer_len > 0)
            .then(|| Problem::ColumnType { name: field.name.clone(), kind: "arrays".to_owned() })
    }

    fn rows(&self) -> Option<usize> {
        Some(self.rows)
    }
}
