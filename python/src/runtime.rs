//! Sharing a process with Python's threads and forks.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::Duration;

use ellipse_raster::Stop;
use numpy::BorrowError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::Error;

/// The number of calls that are under way, and the number of forks that wait for them.
static CALLS: AtomicUsize = AtomicUsize::new(0);
static FORKS: AtomicUsize = AtomicUsize::new(0);

/// A call that is under way. A fork waits until it is dropped, because the child would inherit its
/// locks and borrows without the thread that releases them.
pub(crate) struct Call(());

impl Call {
    pub(crate) fn begin(py: Python<'_>) -> Self {
        while FORKS.load(SeqCst) > 0 {
            pause(py);
        }
        CALLS.fetch_add(1, SeqCst);
        Self(())
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        CALLS.fetch_sub(1, SeqCst);
    }
}

#[pyfunction]
pub(crate) fn before_fork(py: Python<'_>) {
    FORKS.fetch_add(1, SeqCst);
    while CALLS.load(SeqCst) > 0 {
        pause(py);
    }
}

#[pyfunction]
pub(crate) fn after_fork(is_child: bool) {
    let _ = FORKS.fetch_update(SeqCst, SeqCst, |forks| {
        Some(if is_child { 0 } else { forks.saturating_sub(1) })
    });
}

fn pause(py: Python<'_>) {
    py.detach(|| std::thread::sleep(Duration::from_micros(200)));
}

/// Borrows an array, and waits while another thread draws on it.
pub(crate) fn borrow<T>(
    py: Python<'_>,
    attempt: impl Fn() -> Result<T, BorrowError>,
) -> PyResult<T> {
    loop {
        match attempt() {
            Err(BorrowError::AlreadyBorrowed) => pause(py),
            result => return Ok(result?),
        }
        py.check_signals()?;
    }
}

/// Returns this process's threads. A forked child inherits a pool without its threads, where a job
/// would wait for ever, so it leaves that pool alone and starts its own.
pub(crate) fn pool() -> Result<&'static ThreadPool, Error> {
    static POOL: Mutex<Option<(u32, &ThreadPool)>> = Mutex::new(None);
    let mut kept = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    let process = std::process::id();
    if let Some((_, pool)) = kept.filter(|&(owner, _)| owner == process) {
        return Ok(pool);
    }
    let pool = ThreadPoolBuilder::new().thread_name(|_| "ellipse-raster".into()).build()?;
    Ok(kept.insert((process, Box::leak(Box::new(pool)))).1)
}

/// Runs `work` without the GIL, in the pool if it is to be `shared` and otherwise on this thread.
pub(crate) fn run<T: Send>(
    py: Python<'_>,
    is_shared: bool,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    Ok(py.detach(|| if is_shared { pool()?.install(work) } else { work() })?)
}

/// Runs `work` as [`run`] does. If it is shared, Ctrl-C requests `stop`, and is raised once the
/// work has given up.
pub(crate) fn run_until<T: Send>(
    py: Python<'_>,
    (is_shared, stop): (bool, &Stop),
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    if !is_shared {
        return run(py, false, work);
    }
    py.detach(|| {
        let (sender, result) = mpsc::channel();
        pool()?.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(work())));
            loop {
                match result.recv_timeout(Duration::from_millis(50)) {
                    Ok(result) => return Ok(result?),
                    Err(mpsc::RecvTimeoutError::Timeout) => {
                        Python::attach(|py| py.check_signals()).inspect_err(|_| stop.request())?
                    }
                    // The work has panicked, and the scope passes that on.
                    Err(_) => return Err(Error::Draw(ellipse_raster::Error::Stopped).into()),
                }
            }
        })
    })
}
