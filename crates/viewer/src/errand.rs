//! Work that other threads do while the window goes on.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::Instant;

use rayon::ThreadPool;

/// A function that tells the presenter that there is news. It may be called on any thread.
pub(crate) type Wake = Arc<dyn Fn() + Send + Sync>;

/// Work that is under way. Dropping it lets the work run on, and discards its result.
pub(crate) struct Errand<T> {
    inbox: Receiver<T>,
    result: Option<T>,
}

impl<T: Send + 'static> Errand<T> {
    /// Starts `work` in a pool, or else in rayon's global one.
    pub(crate) fn start(
        pool: Option<&ThreadPool>,
        wake: &Wake,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Self {
        Self::spawn(wake, work, |run| match pool {
            Some(pool) => pool.spawn(run),
            None => rayon::spawn(run),
        })
    }

    /// Starts long work on a thread of its own, so that no frame waits for it.
    pub(crate) fn start_apart(wake: &Wake, work: impl FnOnce() -> T + Send + 'static) -> Self {
        // Readers were written for the stack of a main thread.
        Self::spawn(wake, work, |run| {
            drop(std::thread::Builder::new().stack_size(8 << 20).spawn(run))
        })
    }

    fn spawn(
        wake: &Wake,
        work: impl FnOnce() -> T + Send + 'static,
        spawn: impl FnOnce(Box<dyn FnOnce() + Send>),
    ) -> Self {
        let ((sender, inbox), wake) = (mpsc::channel(), Arc::clone(wake));
        let run = move || {
            if sender.send(work()).is_ok() {
                wake();
            }
        };
        spawn(Box::new(run));
        Self { inbox, result: None }
    }

    /// Returns whether the work is done by a deadline, which may have passed.
    pub(crate) fn is_done_by(&mut self, deadline: Instant) -> bool {
        if self.result.is_none() {
            let patience = deadline.saturating_duration_since(Instant::now());
            self.result = self.inbox.recv_timeout(patience).ok();
        }
        self.result.is_some()
    }

    pub(crate) fn wait(self) -> Option<T> {
        self.result.or_else(|| self.inbox.recv().ok())
    }

    /// Returns the result, if the work has been seen to be done.
    pub(crate) fn result(self) -> Option<T> {
        self.result
    }
}
