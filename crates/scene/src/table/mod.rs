//! Typed, named columns with units and missing values. Readers end here, and all else starts here.

mod category;
mod column;
mod filter;
mod gatherer;
mod marks;
mod store;
mod unit;

use std::fmt;
use std::ops::Range;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, PoisonError, Weak};

pub(crate) use category::Category;
pub use column::{Cell, Column};
pub use filter::Filter;
pub(crate) use gatherer::Gatherer;
pub(crate) use marks::{Ambiguity, Marks};
use store::{Borrowed, Memory};
pub(crate) use store::{Chunk, Place, Sink, Store};
#[cfg(feature = "parquet")]
pub(crate) use store::{Columnar, Cursor};
pub(crate) use unit::Unit;

use crate::report::Fault;
use crate::{Error, Problem};

/// Named columns of one length. Those of a file are only read when they are needed, and a clone
/// copies none.
///
/// ```
/// use ellipse_scene::{Column, Scene, Settings, Table};
///
/// let table = Table::new([
///     ("x", Column::numbers(vec![10.0, 30.0])),
///     ("y", Column::numbers(vec![20.0, 20.0])),
///     ("r", Column::numbers(vec![4.0, 6.0])),
///     ("kind", Column::texts([Some("T cell"), Some("tumour")])),
/// ])?;
/// let mut settings = Settings::default();
/// settings.color_by = Some("kind".into());
/// settings.filters.push("r > 5".parse()?);
/// let scene = Scene::from_table("cells", &table, settings)?;
/// assert_eq!((scene.count(), scene.legend().unwrap().entries.len()), (1, 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[doc(alias = "DataFrame")]
pub struct Table {
    pub(crate) headings: Arc<[Heading]>,
    pub(crate) store: Arc<dyn Store>,
    /// Each column that someone is holding, so that it is not read twice.
    held: Arc<Mutex<Vec<Weak<Column>>>>,
}

#[derive(Clone)]
pub(crate) struct Heading {
    pub(crate) name: String,
    pub(crate) unit: Option<String>,
}

impl Table {
    /// Creates a table from columns and their names.
    ///
    /// # Errors
    ///
    /// Fails if the columns differ in length.
    pub fn new<N: Into<String>>(
        columns: impl IntoIterator<Item = (N, Column)>,
    ) -> Result<Self, Problem> {
        let named = |(name, column): (N, Column)| {
            (Heading { name: name.into(), unit: column.unit.clone() }, Arc::new(column))
        };
        let (headings, columns): (Vec<_>, Vec<_>) = columns.into_iter().map(named).unzip();
        if let Some(at) = columns.iter().position(|column| column.len() != columns[0].len()) {
            let place = format!("the length of {}", headings[at].name);
            return Err(Problem::bad_value(
                place,
                columns[at].len().to_string(),
                "but all columns must be as long as the first",
            ));
        }
        Ok(Self::of_store(headings, Memory(columns)))
    }

    /// Creates a table of so many rows whose cells stay where they are. `columns` gives the name of
    /// each column, and its unit if it has one. `fetch` gets a column's index and some rows, and
    /// returns their cells. It may be called on any thread.
    pub fn from_fn(
        columns: impl IntoIterator<Item = (String, Option<String>)>,
        rows: usize,
        fetch: impl Fn(usize, Range<usize>) -> Result<Column, Problem> + Send + Sync + 'static,
    ) -> Self {
        let headings =
            Vec::from_iter(columns.into_iter().map(|(name, unit)| Heading { name, unit }));
        let size = [rows, headings.len()];
        Self::of_store(headings, Borrowed(AssertUnwindSafe(Box::new(fetch)), size))
    }

    pub(crate) fn of_store(headings: Vec<Heading>, store: impl Store + 'static) -> Self {
        let held = Arc::new(Mutex::new(headings.iter().map(|_| Weak::new()).collect()));
        Self { headings: headings.into(), store: Arc::new(store), held }
    }

    /// Returns the names of the columns.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.headings.iter().map(|heading| heading.name.as_str())
    }

    /// Returns the column that has exactly this name, and reads it if need be.
    ///
    /// # Errors
    ///
    /// Fails if there is no such column, if it holds neither numbers nor text, or if its file has
    /// changed or cannot be read.
    pub fn column(&self, name: &str) -> Result<Arc<Column>, Error> {
        let found = || Vec::from_iter(self.names()).join(", ");
        let index = self.names().position(|own| own == name);
        let index = index
            .ok_or_else(|| Problem::UnknownColumn { name: name.to_owned(), found: found() }.into());
        index.and_then(|index| self.column_at(index)).map_err(|fault| fault.in_file("the table"))
    }

    /// Goes through some columns from the first row to the last.
    pub(crate) fn scan(
        &self,
        columns: &[usize],
        is_shared: bool,
        each: Sink<'_, Chunk>,
    ) -> Result<(), Fault> {
        columns.iter().find_map(|&at| self.store.refusal(at)).map_or(Ok(()), Err)?;
        self.store.scan(columns, is_shared, each)
    }

    pub(crate) fn column_at(&self, index: usize) -> Result<Arc<Column>, Fault> {
        let held = || self.held.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(column) = held()[index].upgrade() {
            return Ok(column);
        }
        let (mut all, mut marks) = (Gatherer::default(), Marks::default());
        self.scan(&[index], true, &mut |chunk| {
            marks = chunk.marks;
            Ok(all.extend(&chunk.columns[0], 0..chunk.len)?)
        })?;
        marks.settle(index, &mut all.column)?;
        all.column.unit.clone_from(&self.headings[index].unit);
        let column = Arc::new(all.column);
        held()[index] = Arc::downgrade(&column);
        Ok(column)
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Table").field(&Vec::from_iter(self.names())).finish()
    }
}
