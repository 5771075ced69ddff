//! Parquet files. Each leaf of the schema is a column, with a name such as `centre.x`.

use std::io::{BufReader, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use bytes::Bytes;
use chrono::{DateTime, NaiveDate, NaiveTime};
use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor};

use super::file::{Reader, SharedFile};
use crate::table::{Columnar, Cursor, Heading};
use crate::{Column, Problem, Table};

type Outcome<T> = Result<T, ParquetError>;

struct ParquetFile {
    file: Arc<SharedFile>,
    metadata: AssertUnwindSafe<ParquetMetaData>,
    rows: usize,
}

/// Opens a file, and reads only its footer.
pub(super) fn open(file: SharedFile) -> Result<Table, Problem> {
    let metadata = guarded(|| ParquetMetaDataReader::new().parse_and_finish(&file))?;
    let rows = metadata
        .row_groups()
        .iter()
        .fold(0usize, |all, group| all.saturating_add(group.num_rows().max(0) as usize));
    let leaves = metadata.file_metadata().schema_descr().columns();
    let headings = leaves.iter().map(|leaf| Heading { name: name_of(leaf), unit: None }).collect();
    Ok(Table::of_store(
        headings,
        ParquetFile { file: Arc::new(file), metadata: AssertUnwindSafe(metadata), rows },
    ))
}

fn name_of(leaf: &ColumnDescriptor) -> String {
    leaf.path().string().replace(".list.element", "").replace(".list.item", "")
}

/// Calls the `parquet` crate, whose decoders panic on some damaged files.
fn guarded<T>(decode: impl FnOnce() -> Outcome<T>) -> Result<T, Problem> {
    let cause = match catch_unwind(AssertUnwindSafe(decode)) {
        Ok(Ok(decoded)) => return Ok(decoded),
        Ok(Err(ParquetError::General(cause) | ParquetError::NYI(cause))) => cause,
        Ok(Err(ParquetError::External(cause))) => cause.to_string(),
        Ok(Err(_)) => "it is cut short or damaged".to_owned(),
        Err(_) => "it is damaged".to_owned(),
    };
    Err(Problem::Damaged { format: "Parquet", cause })
}

fn cut_short() -> ParquetError {
    ParquetError::EOF(String::new())
}

impl Length for SharedFile {
    fn len(&self) -> u64 {
        self.len()
    }
}

impl ChunkReader for SharedFile {
    type T = BufReader<Reader>;

    fn get_read(&self, start: u64) -> Outcome<Self::T> {
        Ok(BufReader::with_capacity(1 << 10, self.at(start)))
    }

    fn get_bytes(&self, start: u64, len: usize) -> Outcome<Bytes> {
        if start.saturating_add(len as u64) > self.len() {
            return Err(cut_short());
        }
        let mut bytes = vec![0; len];
        self.at(start).read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}

/// Pages whose dictionary cannot claim more memory than its bytes account for.
struct CheckedPages(SerializedPageReader<SharedFile>);

impl Iterator for CheckedPages {
    type Item = Outcome<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}

impl PageReader for CheckedPages {
    fn get_next_page(&mut self) -> Outcome<Option<Page>> {
        match self.0.get_next_page()? {
            Some(Page::DictionaryPage { buf, num_values, .. })
                if num_values as usize > buf.len() + 1 =>
            {
                Err(cut_short())
            }
            page => Ok(page),
        }
    }

    fn peek_next_page(&mut self) -> Outcome<Option<PageMetadata>> {
        self.0.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Outcome<()> {
        self.0.skip_next_page()
    }
}

impl ParquetFile {
    fn leaf(&self, column: usize) -> ColumnDescPtr {
        self.metadata.file_metadata().schema_descr().column(column)
    }
}

impl Columnar for ParquetFile {
    fn size(&self) -> [usize; 2] {
        [self.rows, self.metadata.file_metadata().schema_descr().num_columns()]
    }

    fn refusal(&self, column: usize) -> Option<Problem> {
        let leaf = self.leaf(column);
        (leaf.max_rep_level() > 0)
            .then(|| Problem::ColumnType { name: name_of(&leaf), kind: "lists".to_owned() })
    }

    fn cursor(&self, column: usize) -> Result<Box<dyn Cursor + '_>, Problem> {
        self.file.check()?;
        Ok(Box::new(LeafCursor { source: self, column, next_group: 0, left: 0, reader: None }))
    }
}

struct LeafCursor<'a> {
    source: &'a ParquetFile,
    column: usize,
    next_group: usize,
    /// The rows of the current row group that are still to come.
    left: usize,
    reader: Option<ColumnReader>,
}

impl Cursor for LeafCursor<'_> {
    fn read(&mut self, mut skipped: usize, len: usize) -> Result<Column, Problem> {
        let (leaf, mut cells) = (self.source.leaf(self.column), Column::default());
        guarded(|| {
            while cells.len() < len {
                let Some(reader) = self.reader.as_mut().filter(|_| self.left > skipped) else {
                    skipped -= self.left;
                    self.open_next_group()?;
                    continue;
                };
                let count = (len - cells.len()).min(self.left - skipped);
                Run { leaf: &leaf, skipped, count, cells: &mut cells }.read(reader)?;
                (self.left, skipped) = (self.left - skipped - count, 0);
            }
            Ok(())
        })?;
        Ok(cells)
    }
}

impl LeafCursor<'_> {
    fn open_next_group(&mut self) -> Outcome<()> {
        let group = self.source.metadata.row_groups().get(self.next_group).ok_or_else(cut_short)?;
        (self.next_group, self.left) = (self.next_group + 1, group.num_rows().max(0) as usize);
        let pages = SerializedPageReader::new(
            Arc::clone(&self.source.file),
            group.column(self.column),
            self.left,
            None,
        )?;
        self.reader =
            Some(get_column_reader(self.source.leaf(self.column), Box::new(CheckedPages(pages))));
        Ok(())
    }
}

/// Some rows of one row group, and the column to add them to.
struct Run<'a> {
    leaf: &'a ColumnDescriptor,
    skipped: usize,
    count: usize,
    cells: &'a mut Column,
}

impl Run<'_> {
    fn read(self, reader: &mut ColumnReader) -> Outcome<()> {
        let meaning = Meaning::of(self.leaf);
        match reader {
            ColumnReader::BoolColumnReader(reader) => self
                .add(reader, |cells, &truth| cells.push_text(if truth { "true" } else { "false" })),
            ColumnReader::FloatColumnReader(reader) => {
                self.add(reader, |cells, &number| cells.push_number(number.into()))
            }
            ColumnReader::DoubleColumnReader(reader) => {
                self.add(reader, |cells, &number| cells.push_number(number))
            }
            ColumnReader::Int32ColumnReader(reader) => {
                self.add(reader, |cells, &number| meaning.push_integer(cells, number.into(), 32))
            }
            ColumnReader::Int64ColumnReader(reader) => {
                self.add(reader, |cells, &number| meaning.push_integer(cells, number.into(), 64))
            }
            ColumnReader::Int96ColumnReader(reader) => self.add(reader, |cells, time| {
                Meaning::Moment(1000).push_integer(cells, time.to_micros().into(), 64)
            }),
            ColumnReader::ByteArrayColumnReader(reader) if self.leaf.max_rep_level() == 0 => {
                // The rows of one entry of a dictionary share its bytes, so it is decoded only
                // once.
                let mut known = [((0, 0), 0); 256];
                self.add(reader, |cells, bytes| {
                    let place = (bytes.data().as_ptr().addr(), bytes.len());
                    let slot = &mut known[place.0 / 4 % 256];
                    if slot.0 == place {
                        return cells.push_parts(None, Some(slot.1));
                    }
                    meaning.push_bytes(cells, bytes.data());
                    if let (Meaning::Plain, Some(&code)) =
                        (meaning, cells.codes.get(cells.len() - 1))
                    {
                        *slot = (place, code);
                    }
                })
            }
            ColumnReader::ByteArrayColumnReader(reader) => {
                self.add(reader, |cells, bytes| meaning.push_bytes(cells, bytes.data()))
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                self.add(reader, |cells, bytes| meaning.push_bytes(cells, bytes.data()))
            }
        }
    }

    fn add<T: DataType>(
        self,
        reader: &mut ColumnReaderImpl<T>,
        mut push: impl FnMut(&mut Column, &T::T),
    ) -> Outcome<()> {
        let Self { leaf, skipped, count, cells } = self;
        if leaf.max_rep_level() > 0 {
            // `skip_records` of parquet 60 never returns from a damaged page of lists.
            for first in (0..skipped).step_by(1024) {
                Records::read(reader, (skipped - first).min(1024))?;
            }
        } else if reader.skip_records(skipped)? != skipped {
            return Err(cut_short());
        }
        let Records { values, levels, repeats } = Records::read(reader, count)?;
        if values.len() == count && leaf.max_rep_level() == 0 {
            values.iter().for_each(|value| push(cells, value));
            return Ok(());
        }
        // A value that is null at any level of nesting is not stored.
        let (mut values, mut levels) = (values.iter(), levels.into_iter());
        let mut push_next = |cells: &mut Column| match (levels.next() == Some(leaf.max_def_level()))
            .then(|| values.next())
        {
            Some(Some(value)) => push(cells, value),
            _ => cells.push_missing(),
        };
        if leaf.max_rep_level() == 0 {
            (0..count).for_each(|_| push_next(cells));
        }
        for list in repeats.chunk_by(|_, &next| next > 0) {
            let mut items = Column::default();
            list.iter().for_each(|_| push_next(&mut items));
            cells.push_text(&format!(
                "[{}]",
                Vec::from_iter((0..list.len()).map(|at| items.text(at))).join(", ")
            ));
        }
        Ok(())
    }
}

/// The values of some rows, with Parquet's definition and repetition levels.
struct Records<T: DataType> {
    values: Vec<T::T>,
    levels: Vec<i16>,
    repeats: Vec<i16>,
}

impl<T: DataType> Records<T> {
    fn read(reader: &mut ColumnReaderImpl<T>, count: usize) -> Outcome<Self> {
        let (mut levels, mut repeats) = (Vec::new(), Vec::new());
        let mut values = Vec::with_capacity(count);
        let (read, ..) =
            reader.read_records(count, Some(&mut levels), Some(&mut repeats), &mut values)?;
        (read == count).then_some(Self { values, levels, repeats }).ok_or_else(cut_short)
    }
}

/// What a column's whole numbers or bytes stand for.
#[derive(Clone, Copy)]
enum Meaning {
    Plain,
    Unsigned,
    Half,
    /// A number with this many decimal places.
    Decimal(i32),
    Date,
    /// A time of day or since 1970, in steps of this many nanoseconds.
    Time(i128),
    Moment(i128),
}

impl Meaning {
    fn of(leaf: &ColumnDescriptor) -> Self {
        let step = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 1_000_000,
            TimeUnit::MICROS => 1000,
            TimeUnit::NANOS => 1,
        };
        match (leaf.logical_type_ref(), leaf.converted_type()) {
            (Some(LogicalType::Float16), _) => Self::Half,
            (Some(LogicalType::Time(time)), _) => Self::Time(step(&time.unit)),
            (Some(LogicalType::Timestamp(time)), _) => Self::Moment(step(&time.unit)),
            (_, ConvertedType::TIMESTAMP_MILLIS) => Self::Moment(1_000_000),
            (_, ConvertedType::TIMESTAMP_MICROS) => Self::Moment(1000),
            (_, ConvertedType::UINT_32 | ConvertedType::UINT_64) => Self::Unsigned,
            (_, ConvertedType::DECIMAL) => Self::Decimal(leaf.type_scale()),
            (_, ConvertedType::DATE) => Self::Date,
            _ => Self::Plain,
        }
    }

    #[inline]
    fn push_integer(self, cells: &mut Column, number: i128, bits: u32) {
        let split = |step: i128| {
            (
                (number * step).div_euclid(1_000_000_000),
                (number * step).rem_euclid(1_000_000_000) as u32,
            )
        };
        let text = match self {
            Self::Unsigned => return cells.push_integer(number.rem_euclid(1 << bits)),
            Self::Decimal(places @ 1..) => {
                return cells.push_number(number as f64 / 10f64.powi(places));
            }
            Self::Date => NaiveDate::from_epoch_days(number as i32).map(|date| date.to_string()),
            Self::Time(step) => {
                NaiveTime::from_num_seconds_from_midnight_opt(split(step).0 as u32, split(step).1)
                    .map(|time| time.to_string())
            }
            Self::Moment(step) => DateTime::from_timestamp(split(step).0 as i64, split(step).1)
                .map(|time| time.naive_utc().to_string()),
            _ => return cells.push_integer(number),
        };
        cells.push_text(&text.unwrap_or_default());
    }

    #[inline]
    fn push_bytes(self, cells: &mut Column, bytes: &[u8]) {
        match (self, bytes) {
            (Self::Half, &[low, high]) => {
                cells.push_number(half::f16::from_le_bytes([low, high]).into())
            }
            (Self::Decimal(_), &[first, ref rest @ ..]) => {
                let number = rest
                    .iter()
                    .fold(i128::from(first as i8), |number, &byte| number << 8 | i128::from(byte));
                self.push_integer(cells, number, 128);
            }
            _ => match str::from_utf8(bytes) {
                Ok(text) => cells.push_text(text),
                Err(_) => cells
                    .push_text(&String::from_iter(bytes.iter().map(|byte| format!("{byte:02x}")))),
            },
        }
    }
}
