//! The columns of a data frame, which stay in Python until some rows are needed.

use ellipse_scene::{Column, Problem, Table};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::error::Error;

/// Some cells of one column.
#[derive(FromPyObject)]
pub(crate) enum Cells<'py> {
    Numbers(PyReadonlyArray1<'py, f64>),
    Categories {
        codes: PyReadonlyArray1<'py, u32>,
        names: Vec<String>,
    },
    /// Whole numbers that a double would round.
    Integers(Vec<Option<i128>>),
}

fn copied<T: Copy>(items: &[T]) -> Result<Vec<T>, Error> {
    let mut copy = Vec::new();
    copy.try_reserve_exact(items.len()).map_err(|_| Error::OutOfMemory(items.len()))?;
    copy.extend_from_slice(items);
    Ok(copy)
}

impl Cells<'_> {
    pub(crate) fn column(self) -> PyResult<Column> {
        Ok(match self {
            Self::Numbers(numbers) => Column::numbers(copied(numbers.as_slice()?)?),
            Self::Categories { codes, names } => {
                Column::categories(copied(codes.as_slice()?)?, names.iter().map(String::as_str))
            }
            Self::Integers(numbers) => Column::integers(numbers),
        })
    }
}

#[derive(FromPyObject)]
pub(crate) struct Frame {
    /// The name and the unit of each column.
    headings: Vec<(String, Option<String>)>,
    rows: usize,
    /// It takes a column's index, and the start and the end of some rows.
    fetch: Py<PyAny>,
}

impl Frame {
    pub(crate) fn into_table(self) -> Table {
        let Self { headings, rows, fetch } = self;
        Table::from_fn(headings, rows, move |column, rows| {
            let cells = Python::try_attach(|py| {
                fetch
                    .bind(py)
                    .call1((column, rows.start, rows.end))?
                    .extract::<Cells<'_>>()?
                    .column()
            });
            cells
                .ok_or(Problem::Changed)?
                .map_err(|error| Problem::Io(std::io::Error::other(error)))
        })
    }
}
