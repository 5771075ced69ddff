//! The table behind a dataset.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use crate::data::Dataset;
use crate::report::Fault;
use crate::{Settings, Table};

type Remake =
    dyn Fn(&Settings) -> Result<Dataset, Fault> + Send + Sync + UnwindSafe + RefUnwindSafe;

/// The table that some shapes came from, if its cells are still within reach.
#[derive(Clone)]
pub(crate) struct Origin {
    pub(crate) table: Table,
    /// The columns that the shapes themselves show, as their geometry or their paint.
    pub(crate) drawn: Vec<usize>,
    /// It makes the shapes again under other settings.
    pub(crate) remake: Option<Arc<Remake>>,
}

/// What a reader returns.
pub(crate) type Made = (Dataset, Option<Origin>);
