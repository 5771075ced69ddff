//! Columns of numbers in NumPy's memory, read a block at a time as double precision.

use numpy::ndarray::{ArrayView1, Axis};
use numpy::{Element, PyArray1, PyArrayMethods, PyReadonlyArray1, PyUntypedArrayMethods};
use prefetch_index::prefetch_index;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::error::Error;
use crate::runtime;

/// The rows of a block. All of its columns then fit in the first-level cache.
pub(crate) const BLOCK: usize = 256;
const CACHE_LINE: usize = 64;
/// The rows that a thread takes at a time.
const TASK: usize = 8192;
/// Fewer rows than this are converted faster than a thread wakes.
pub(crate) const SHARED_ROWS: usize = 16_384;

/// Defines a column's storage for each type of number that is read without a copy.
macro_rules! storage {
    ($($variant:ident($number:ty)),*) => {
        enum Borrowed<'py> {
            Scalar(f64),
            $($variant(PyReadonlyArray1<'py, $number>)),*
        }

        /// A view of a borrowed column, which can be read without the GIL.
        #[derive(Clone)]
        enum Numbers<'a> {
            Scalar(f64),
            $($variant(ArrayView1<'a, $number>)),*
        }

        impl<'py> Borrowed<'py> {
            fn new(data: &Bound<'py, PyAny>) -> PyResult<Self> {
                if let Ok(number) = data.cast::<pyo3::types::PyFloat>() {
                    return Ok(Self::Scalar(number.value()));
                }
                $(if let Ok(array) = data.cast::<PyArray1<$number>>() {
                    let array = aligned(array)?;
                    return runtime::borrow(data.py(), || array.try_readonly()).map(Self::$variant);
                })*
                data.extract().map(Self::Scalar)
            }

            fn numbers(&self) -> Numbers<'_> {
                match self {
                    Self::Scalar(number) => Numbers::Scalar(*number),
                    $(Self::$variant(array) => Numbers::$variant(array.as_array())),*
                }
            }
        }

        impl Numbers<'_> {
            #[inline(always)]
            fn read(&self, first: usize, out: &mut [f64]) {
                match self {
                    Self::Scalar(number) => out.fill(*number),
                    $(Self::$variant(all) => {
                        let part = all.slice_axis(Axis(0), (first..first + out.len()).into());
                        // Fetching a later block now lets memory work while this one is converted.
                        if let Some(all) = all.as_slice() {
                            let ahead = first + 2 * BLOCK..all.len().min(first + 3 * BLOCK);
                            ahead.step_by(CACHE_LINE / size_of::<$number>()).for_each(|at| prefetch_index(all, at));
                        }
                        match part.as_slice() {
                            Some(part) => out.iter_mut().zip(part).for_each(|(out, &n)| *out = n as f64),
                            None => out.iter_mut().zip(part).for_each(|(out, &n)| *out = n as f64),
                        }
                    })*
                }
            }
        }
    };
}
storage!(F64(f64), F32(f32), I64(i64), I32(i32), U8(u8));

/// Returns the array, or a copy of it if the addresses of its numbers are not multiples of their
/// size. Rust must not read such numbers, which packed records and dask's messages can hold.
fn aligned<'py, T: Element>(array: &Bound<'py, PyArray1<T>>) -> PyResult<Bound<'py, PyArray1<T>>> {
    // NumPy's own flag will not do, because it calls every empty array aligned.
    if array.data().is_aligned() && array.strides()[0] % size_of::<T>() as isize == 0 {
        return Ok(array.clone());
    }
    Ok(array.call_method0("copy")?.cast_into()?)
}

/// One argument, with the range that its values must be in.
#[derive(FromPyObject)]
pub(crate) struct Argument<'py> {
    name: String,
    #[pyo3(from_py_with = Borrowed::new)]
    data: Borrowed<'py>,
    limits: Limits,
}

#[derive(FromPyObject)]
struct Limits {
    low: f64,
    high: f64,
    expected: String,
}

#[derive(Clone)]
struct Column<'a> {
    name: &'a str,
    numbers: Numbers<'a>,
    limits: &'a Limits,
}

impl Column<'_> {
    fn is_scalar(&self) -> bool {
        matches!(self.numbers, Numbers::Scalar(_))
    }

    #[inline(always)]
    fn allows(&self, value: f64) -> bool {
        // A column without a lower limit may have gaps too.
        ((value >= self.limits.low) & (value <= self.limits.high))
            | (self.limits.low == f64::NEG_INFINITY)
    }

    #[inline(always)]
    fn allows_all(&self, values: &[f64]) -> bool {
        // The loop has no branch, and so is vectorised.
        values.iter().fold(0_u64, |bad, &value| bad | u64::from(!self.allows(value))) == 0
    }
}

/// The columns of one call. Each is a scalar, or has a number for every row.
pub(crate) struct Table<'a> {
    columns: Vec<Column<'a>>,
    pub(crate) rows: usize,
}

impl<'a> Table<'a> {
    pub(crate) fn new(arguments: &'a [Argument<'_>], rows: usize) -> Self {
        let column = |Argument { name, data, limits }: &'a Argument<'_>| Column {
            name,
            numbers: data.numbers(),
            limits,
        };
        Self { columns: arguments.iter().map(column).collect(), rows }
    }

    /// Returns the table of the first rows.
    pub(crate) fn first(&self, rows: usize) -> Self {
        Self { columns: self.columns.clone(), rows }
    }

    pub(crate) fn is_scalar(&self, column: usize) -> bool {
        self.columns[column].is_scalar()
    }

    /// Returns the value of a column that has one for all rows.
    pub(crate) fn scalar(&self, column: usize) -> Option<f64> {
        if let Numbers::Scalar(number) = self.columns[column].numbers { Some(number) } else { None }
    }

    /// Returns the numbers of a column.
    pub(crate) fn numbers(&self, column: usize) -> impl Iterator<Item = f64> + Clone {
        (0..self.rows).step_by(BLOCK).flat_map(move |first| {
            let (mut block, len) = ([0.0; BLOCK], BLOCK.min(self.rows - first));
            self.columns[column].numbers.read(first, &mut block[..len]);
            block.into_iter().take(len)
        })
    }

    /// Returns the least and the greatest number of a column, and whether any is NaN.
    pub(crate) fn extremes(&self, column: usize) -> ([f64; 2], bool) {
        let (mut lows, mut highs, mut gaps) =
            ([f64::INFINITY; BLOCK], [f64::NEG_INFINITY; BLOCK], 0_u64);
        vectorized(
            #[inline(always)]
            || {
                let mut block = [0.0; BLOCK];
                for first in (0..self.rows).step_by(BLOCK) {
                    let block = &mut block[..BLOCK.min(self.rows - first)];
                    self.columns[column].numbers.read(first, block);
                    for ((low, high), &number) in lows.iter_mut().zip(&mut highs).zip(&*block) {
                        (*low, *high) = (
                            if number < *low { number } else { *low },
                            if number > *high { number } else { *high },
                        );
                        gaps |= u64::from(number.is_nan());
                    }
                }
            },
        );
        (
            [
                lows.into_iter().fold(f64::INFINITY, f64::min),
                highs.into_iter().fold(f64::NEG_INFINITY, f64::max),
            ],
            gaps > 0,
        )
    }

    /// Returns the words for one value in an error, such as `rx[7]`.
    pub(crate) fn name(&self, column: usize, row: usize) -> String {
        let column = &self.columns[column];
        if column.is_scalar() { column.name.to_owned() } else { format!("{}[{row}]", column.name) }
    }

    /// Calls `convert` for each block of the rows from `first` on that there are `items` for. Only
    /// the `wanted` columns are read.
    pub(crate) fn visit<T>(
        &self,
        wanted: &dyn Fn(usize) -> bool,
        (first, items): (usize, &mut [T]),
        mut convert: impl FnMut(&Block<'_, '_>, &mut [T]),
    ) {
        let mut block = Block::new(self, items.len());
        for (first, items) in (first..).step_by(BLOCK).zip(items.chunks_mut(BLOCK)) {
            block.load(first, items.len(), wanted);
            convert(&block, items);
        }
    }

    /// Makes `out` a list with an item for each row. `convert` overwrites the items of one block,
    /// in which only the `wanted` columns are read. A large table is shared out in the current
    /// rayon pool.
    pub(crate) fn map<T: Clone + Send>(
        &self,
        wanted: impl Fn(usize) -> bool + Sync,
        (out, blank): (&mut Vec<T>, T),
        convert: impl Fn(&Block<'_, '_>, &mut [T]) + Sync,
    ) -> Result<(), Error> {
        // The items of an earlier call are left in place, because clearing them would cost as much
        // again.
        out.truncate(self.rows);
        let missing = self.rows - out.len();
        out.try_reserve_exact(missing).map_err(|_| Error::OutOfMemory(self.rows))?;
        let convert_part = |(number, part): (usize, &mut [T])| {
            self.visit(&wanted, (number * TASK, part), &convert)
        };
        if self.rows < SHARED_ROWS {
            out.resize(self.rows, blank);
            out.chunks_mut(TASK).enumerate().for_each(convert_part);
        } else {
            out.par_extend(rayon::iter::repeat_n(blank, missing));
            out.par_chunks_mut(TASK).enumerate().for_each(convert_part);
        }
        Ok(())
    }
}

/// Runs `work` with the best vector instructions of this processor. All that it calls must be
/// inlined.
#[inline(always)]
pub(crate) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    fearless_simd::dispatch!(fearless_simd::Level::new(), _simd => work())
}

/// Some consecutive rows of a table.
pub(crate) struct Block<'a, 'n> {
    table: &'a Table<'n>,
    /// The values of each column in turn, `capacity` apart.
    values: Vec<f64>,
    capacity: usize,
    pub(crate) first: usize,
    pub(crate) len: usize,
    are_scalars_valid: bool,
    /// Whether every value that was read is within its limits.
    pub(crate) is_valid: bool,
}

impl<'a, 'n> Block<'a, 'n> {
    fn new(table: &'a Table<'n>, rows: usize) -> Self {
        let capacity = rows.clamp(1, BLOCK);
        let (mut values, mut are_scalars_valid) = (vec![0.0; capacity * table.columns.len()], true);
        for (column, values) in table.columns.iter().zip(values.chunks_mut(capacity)) {
            if column.is_scalar() {
                column.numbers.read(0, values);
                are_scalars_valid &= column.allows(values[0]);
            }
        }
        Self { table, values, capacity, first: 0, len: 0, are_scalars_valid, is_valid: true }
    }

    #[inline(never)]
    fn load(&mut self, first: usize, len: usize, wanted: &dyn Fn(usize) -> bool) {
        (self.first, self.len) = (first, len);
        self.is_valid = self.are_scalars_valid;
        let columns = self.table.columns.iter().zip(self.values.chunks_mut(self.capacity));
        for (index, (column, values)) in columns.enumerate() {
            if !column.is_scalar() && wanted(index) {
                let values = &mut values[..self.len];
                self.is_valid &= vectorized(
                    #[inline(always)]
                    || {
                        column.numbers.read(first, values);
                        column.allows_all(values)
                    },
                );
            }
        }
    }

    #[inline(always)]
    pub(crate) fn column(&self, column: usize) -> &[f64] {
        &self.values[column * self.capacity..][..self.len]
    }

    pub(crate) fn is_scalar(&self, column: usize) -> bool {
        self.table.is_scalar(column)
    }

    /// Returns the first column whose value in a row of the block is outside its limits.
    pub(crate) fn bad_column(&self, row: usize) -> Option<usize> {
        let columns = &self.table.columns;
        (0..columns.len()).find(|&column| !columns[column].allows(self.column(column)[row]))
    }

    pub(crate) fn error(&self, column: usize, row: usize) -> Error {
        Error::Value {
            name: self.table.name(column, self.first + row),
            value: self.column(column)[row],
            expected: self.table.columns[column].limits.expected.clone(),
        }
    }
}

/// Rounds a number of less than 2⁵¹ to the nearest whole one, and returns its low 32 bits. Unlike a
/// cast, it is vectorised.
#[inline(always)]
pub(crate) fn low_bits(number: f64) -> u32 {
    /// Beside this, a double has no room for a fraction, so its last bits are the whole number.
    const SHIFTER: f64 = 1.5 * (1_u64 << 52) as f64;
    (number + SHIFTER).to_bits() as u32
}
