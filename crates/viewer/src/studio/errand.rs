//! Work that other threads do while the window goes on.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::Instant;

use rayon::ThreadPool;

/// A function that tells the presenter that there is news. It may be called on any thread.
pub(crate) type Wake = Arc<dyn Fn() + Send + Sync>;

/// Work that is under way. Dropping it lets the work run on, and discards its result.
pub(super) struct Errand<T> {
    inbox: Receiver<T>,
    result: Option<T>,
}

impl<T: Send + 'static> Errand<T> {
    /// Starts `work` in a pool, or else in rayon's global one.
    pub(super) fn start(
        pool: Option<&ThreadPool>,
        wake: &Wake,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Self {
        let ((sender, inbox), wake) = (mpsc::channel(), Arc::clone(wake));
        let run = move || {
            if sender.send(work()).is_ok() {
                wake();
            }
        };
        match pool {
            Some(pool) => pool.spawn(run),
            None => rayon::spawn(run),
        }
        Self { inbox, result: None }
    }

    /// Returns whether the work is done by a deadline, which may have passed.
    pub(super) fn is_done_by(&mut self, deadline: Instant) -> bool {
        if self.result.is_none() {
            let patience = deadline.saturating_duration_since(Instant::now());
            self.result = self.inbox.recv_timeout(patience).ok();
        }
        self.result.is_some()
    }

    /// Returns the result, if the work has been seen to be done.
    pub(super) fn result(self) -> Option<T> {
        self.result
    }
}
