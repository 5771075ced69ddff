//! Loading the first scene on a thread of its own, so that the window need not wait for it.

use std::fmt;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use ellipse_scene::Scene;

use crate::Error;

type Outcome = Result<Scene, Box<dyn std::error::Error + Send + Sync>>;
type Load = dyn FnOnce(&mut dyn FnMut(u64, Option<u64>)) -> Outcome + Send;

/// A function that loads a scene, before it has been started. The mutex keeps a viewer `Sync`.
pub(crate) struct Pending(pub(crate) Mutex<Box<Load>>);

impl fmt::Debug for Pending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pending").finish_non_exhaustive()
    }
}

/// A load that is under way. Dropping it lets the thread run on, and discards its result.
pub(crate) struct Loading {
    outcome: Receiver<Outcome>,
    /// The number of bytes read, and of all bytes if that is known.
    progress: Arc<Mutex<(u64, Option<u64>)>>,
}

impl Loading {
    pub(crate) fn start(Pending(load): Pending) -> Result<Self, Error> {
        let ((sender, outcome), progress) = (mpsc::channel(), Arc::<Mutex<_>>::default());
        let shared = Arc::clone(&progress);
        let run = move || {
            let mut report =
                |read, all| drop(shared.lock().map(|mut progress| *progress = (read, all)));
            if let Ok(load) = load.into_inner() {
                let _ = sender.send(load(&mut report));
            }
        };
        // Readers were written for the stack of a main thread.
        let thread = std::thread::Builder::new().name("first load".into()).stack_size(8 << 20);
        thread.spawn(run).map_err(Error::window)?;
        Ok(Self { outcome, progress })
    }

    /// Returns the scene if it is ready within `patience`.
    pub(crate) fn wait(&self, patience: Duration) -> Result<Option<Scene>, Error> {
        match self.outcome.recv_timeout(patience) {
            Ok(outcome) => outcome.map(Some).map_err(Error::Load),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => {
                Err(Error::Load("loading the scene panicked".into()))
            }
        }
    }

    /// Returns the progress in words.
    pub(crate) fn describe(&self, name: &str) -> String {
        let (read, all) = self.progress.lock().map(|progress| *progress).unwrap_or_default();
        let megabytes = |bytes: u64| crate::overlay::thousands((bytes / 1_000_000) as usize);
        match all {
            Some(all) => {
                format!("reading {name}: {}% of {} MB", 100 * read / all.max(1), megabytes(all))
            }
            None => format!("reading {name}: {} MB", megabytes(read)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_load_tells_its_progress_and_then_its_error() {
        let ((started, has_started), (go_on, may_go_on)) = (mpsc::channel(), mpsc::channel());
        let loading = Loading::start(Pending(Mutex::new(Box::new(move |progress| {
            progress(50_000_000, Some(200_000_000));
            started.send(())?;
            may_go_on.recv().map(|()| Err("a bad row".into()))?
        }))))
        .unwrap();
        has_started.recv().unwrap();
        assert!(loading.wait(Duration::ZERO).unwrap().is_none());
        assert_eq!(loading.describe("big.csv"), "reading big.csv: 25% of 200 MB");
        go_on.send(()).unwrap();
        assert_eq!(loading.wait(Duration::from_secs(60)).unwrap_err().to_string(), "a bad row");
    }
}
