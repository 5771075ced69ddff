//! Where frames are shown. Only this module knows winit.

mod app;
mod arrivals;
mod events;
mod keyboard;
#[cfg(target_os = "linux")]
mod libraries;
mod pacing;
mod sizing;
mod surface;

use std::io::Write;

use ellipse_scene::{Feed, Printable, Size};
use winit::event_loop::EventLoop;

use crate::files::Loader;
use crate::state::{Live, State};
use crate::{Error, Presenter};

#[derive(Debug, Default)]
pub(crate) struct Config {
    pub(crate) size: Option<Size>,
    pub(crate) frames: Option<u64>,
    pub(crate) presenter: Presenter,
    /// Whether advice names the command's flags.
    pub(crate) names_flags: bool,
}

pub(crate) fn run(mut state: State, config: Config, feed: Option<Feed>) -> Result<(), Error> {
    #[cfg(target_os = "linux")]
    libraries::check()?;
    let mut builder = EventLoop::with_user_event();
    // The default menu's Quit ends the process, so that `run` would never return.
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut builder, false);
    let events = builder.build().map_err(|error| match error {
        // The error's text starts with a location in winit's source, which is of no use to a user.
        winit::error::EventLoopError::Os(error) => {
            Error::NoDisplay(error.to_string().rsplit(": ").next().unwrap_or_default().to_owned())
        }
        other => Error::window(other),
    })?;
    let proxy = events.create_proxy();
    let live = feed.map(|feed| Live::start(feed, move || drop(proxy.send_event(None))));
    state.live = live.transpose().map_err(Error::window)?;
    let proxy = events.create_proxy();
    let loader =
        Loader::start(move |loaded| drop(proxy.send_event(Some(loaded)))).map_err(Error::window)?;
    loader.watch(&state.scene);
    let mut app = app::App::new(state, config, loader)?;
    let ended = events.run_app(&mut app);
    app.finish().and(ended.map_err(|_| Error::window("the connection to the display was lost")))
}

/// Writes a line to standard error, and ignores failure because that may well be closed.
fn tell(text: &str) {
    let _ = writeln!(std::io::stderr(), "{}", Printable(text));
}
