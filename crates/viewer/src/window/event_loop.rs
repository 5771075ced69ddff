//! The event loop. winit allows one in a process, so it is kept for the next window.

use std::cell::Cell;
use std::mem::ManuallyDrop;

use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::platform::run_on_demand::EventLoopExtRunOnDemand;
use winit::window::WindowId;

use crate::Error;
use crate::files::Loaded;

pub(super) type Events = EventLoop<Option<Loaded>>;

thread_local! {
    /// It is never dropped, because by then the libraries that it calls may have been unloaded.
    static KEPT: Cell<Option<ManuallyDrop<Events>>> = const { Cell::new(None) };
}

pub(super) fn with_event_loop<T>(
    work: impl FnOnce(&mut Events) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut events = KEPT.take().map_or_else(|| build().map(ManuallyDrop::new), Ok)?;
    let result = work(&mut events);
    // A window only disappears once the loop has run again.
    if !matches!(result, Err(Error::Window(_))) {
        let _ = events.run_app_on_demand(&mut OneTurn);
    }
    KEPT.set(Some(events));
    result
}

fn build() -> Result<Events, Error> {
    let mut builder = EventLoop::with_user_event();
    // An embedded interpreter may call its own thread the main one, where winit would panic.
    #[cfg(target_os = "linux")]
    winit::platform::x11::EventLoopBuilderExtX11::with_any_thread(&mut builder, true);
    // The default menu's Quit ends the process, so that `run` would never return.
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut builder, false);
    builder.build().map_err(|error| match error {
        // The error's text starts with a location in winit's source, which is of no use to a user.
        winit::error::EventLoopError::Os(error) => {
            Error::NoDisplay(error.to_string().rsplit(": ").next().unwrap_or_default().to_owned())
        }
        other => Error::window(other),
    })
}

/// A handler that lets the loop go round once.
struct OneTurn;

impl ApplicationHandler<Option<Loaded>> for OneTurn {
    fn resumed(&mut self, _: &ActiveEventLoop) {}

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, _: WindowEvent) {}

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        events.exit();
    }
}
