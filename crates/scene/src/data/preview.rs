//! Handing the rows that have been read so far to another thread.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use super::Dataset;

/// A place where a reader leaves a sample of a large table, for
/// [`Scene::preview`](crate::Scene::preview). Its clones are the same place.
#[derive(Clone, Default)]
pub struct Preview(Arc<Mutex<Option<Dataset>>>);

impl Preview {
    /// The most rows in a sample.
    pub(crate) const ROWS: usize = 1 << 18;

    pub(crate) fn replace(&self, sample: Option<Dataset>) -> Option<Dataset> {
        std::mem::replace(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner), sample)
    }
}

impl fmt::Debug for Preview {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Preview").finish_non_exhaustive()
    }
}
