//! Where frames are shown. Only this module knows winit.

mod app;
mod arrivals;
mod event_loop;
mod events;
mod keyboard;
#[cfg(target_os = "linux")]
mod libraries;
mod pacing;
mod sizing;
mod surface;

use std::io::Write;
use std::sync::Arc;

use ellipse_scene::{Feed, Printable, Size};
use event_loop::{Events, with_event_loop};
use winit::platform::run_on_demand::EventLoopExtRunOnDemand;

use crate::files::Loader;
use crate::state::{Live, Selection, State};
use crate::{Error, Presenter};

#[derive(Debug, Default)]
pub(crate) struct Config {
    pub(crate) size: Option<Size>,
    pub(crate) frames: Option<u64>,
    pub(crate) presenter: Presenter,
    /// Whether advice names the command's flags.
    pub(crate) names_flags: bool,
}

pub(crate) fn run(state: State, config: Config, feed: Option<Feed>) -> Result<Selection, Error> {
    #[cfg(target_os = "linux")]
    libraries::check()?;
    with_event_loop(|events| show(events, state, config, feed))
}

fn show(
    events: &mut Events,
    mut state: State,
    config: Config,
    feed: Option<Feed>,
) -> Result<Selection, Error> {
    let proxy = events.create_proxy();
    let live = feed.map(|feed| Live::start(feed, move || drop(proxy.send_event(None))));
    state.live = live.transpose().map_err(Error::window)?;
    let proxy = events.create_proxy();
    let loader =
        Loader::start(move |loaded| drop(proxy.send_event(Some(loaded)))).map_err(Error::window)?;
    loader.watch(&state.scene);
    let proxy = events.create_proxy();
    let wake = move || drop(proxy.send_event(None));
    let mut app = app::App::new(state, config, loader, Arc::new(wake))?;
    let ended = events.run_app_on_demand(&mut app);
    let selection = app.finish()?;
    ended.map(|()| selection).map_err(|_| Error::window("the connection to the display was lost"))
}

/// Writes a line to standard error, and ignores failure because that may well be closed.
fn tell(text: &str) {
    let _ = writeln!(std::io::stderr(), "{}", Printable(text));
}
