//! Where frames are shown. Only this module knows winit.

mod app;
mod events;
#[cfg(target_os = "linux")]
mod libraries;
mod pacing;
mod surface;

use std::io::Write;

use ellipse_scene::Size;
use winit::event_loop::EventLoop;

use crate::files::Loader;
use crate::state::State;
use crate::{Error, Presenter};

#[derive(Debug, Default)]
pub(crate) struct Config {
    pub(crate) size: Option<Size>,
    pub(crate) frames: Option<u64>,
    pub(crate) presenter: Presenter,
}

pub(crate) fn run(state: State, config: Config) -> Result<(), Error> {
    #[cfg(target_os = "linux")]
    libraries::check()?;
    let events = EventLoop::with_user_event().build().map_err(|error| match error {
        // Its text starts with a place in winit's source.
        winit::error::EventLoopError::Os(error) => {
            Error::NoDisplay(error.to_string().rsplit(": ").next().unwrap_or_default().to_owned())
        }
        other => Error::window(other),
    })?;
    let proxy = events.create_proxy();
    let loader =
        Loader::start(move |loaded| drop(proxy.send_event(loaded))).map_err(Error::window)?;
    loader.watch(&state.scene);
    let mut app = app::App::new(state, config, loader)?;
    let ended = events.run_app(&mut app);
    app.finish().and(ended.map_err(|_| Error::window("the connection to the display was lost")))
}

/// A line on standard error, which may well be closed.
fn tell(text: &str) {
    let _ = writeln!(std::io::stderr(), "{text}");
}
