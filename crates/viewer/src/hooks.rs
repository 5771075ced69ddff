//! Functions of the program around the viewer, which the window calls on its own thread.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use ellipse_scene::{Scene, Size};

type Hook<T> = Option<Mutex<Box<dyn FnMut() -> T + Send>>>;

type Echo = Box<dyn FnMut(&Scene, Size, f64) + Send>;
/// It gives the lines that describe the shape at an index. Any thread may call it.
pub(crate) type Describer = Arc<Mutex<dyn FnMut(usize) -> Vec<(String, String)> + Send>>;

/// The mutexes keep a viewer `Sync`.
#[derive(Default)]
pub(crate) struct Hooks {
    pub(crate) close_when: Hook<bool>,
    pub(crate) while_drawing: Hook<()>,
    pub(crate) echo: Option<Mutex<Echo>>,
    pub(crate) describer: Option<Describer>,
}

/// Calls a hook, if there is one.
pub(crate) fn call<T>(hook: &mut Hook<T>) -> Option<T> {
    hook.as_mut().map(|hook| hook.get_mut().unwrap_or_else(PoisonError::into_inner)())
}

impl fmt::Debug for Hooks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Hooks").finish_non_exhaustive()
    }
}
