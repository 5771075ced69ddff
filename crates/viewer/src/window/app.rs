//! The event loop's handler: it feeds input to the state, and shows frames when they are due.

use std::sync::Arc;
use std::time::{Duration, Instant};

use ellipse_scene::Size;
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::window::{Fullscreen, Window, WindowId};

use super::keyboard::Keyboard;
use super::pacing::{Pace, Pacer};
use super::surface::{Gpu, Software, Surface};
use super::{Config, events, sizing, tell};
use crate::errand::Wake;
use crate::files::{Loaded, Loader};
use crate::input::Input;
use crate::state::{FrameTimes, Request, Selection, State, lock};
use crate::studio::{Display, Studio};
use crate::{Error, Presenter, hooks};

/// How often the window looks at the progress of the first load, and asks whether it should close.
const POLL: Duration = Duration::from_millis(40);

pub(super) struct App {
    pub(super) state: State,
    pub(super) config: Config,
    studio: Studio,
    pub(super) loader: Loader,
    /// This comes before the window, so that it is dropped first.
    surface: Option<Box<dyn Surface>>,
    window: Option<Arc<Window>>,
    title: String,
    /// The size that the window opened with, until its first change of scale.
    opening_size: Option<PhysicalSize<u32>>,
    keyboard: Keyboard,
    occluded: bool,
    pacer: Pacer,
    /// When the state's time was last advanced. It is `None` until the first frame, which so starts
    /// on time.
    clock: Option<Instant>,
    /// When the last true frame was shown, if the scene has moved ever since.
    last_frame: Option<Instant>,
    failure: Option<Error>,
}

impl App {
    pub(super) fn new(
        mut state: State,
        config: Config,
        loader: Loader,
        wake: Wake,
    ) -> Result<Self, Error> {
        state.wake = Arc::clone(&wake);
        Ok(Self {
            title: state.title(),
            state,
            config,
            studio: Studio::new(wake)?,
            loader,
            surface: None,
            window: None,
            opening_size: None,
            keyboard: Keyboard::default(),
            occluded: false,
            pacer: Pacer::new(Instant::now()),
            clock: None,
            last_frame: None,
            failure: None,
        })
    }

    /// Returns the selection, or why the window closed by itself.
    pub(super) fn finish(mut self) -> Result<Selection, Error> {
        self.state.lines.iter().chain(&self.state.exploring.finish()).for_each(|line| tell(line));
        self.failure.map_or(Ok(self.state.exploring.selection), Err)
    }

    fn wanted_size(&mut self, events: &ActiveEventLoop) -> PhysicalSize<u32> {
        let panels = |size, density| self.studio.panels(&self.state, size, density);
        match self.config.size {
            Some(size) => PhysicalSize::new(size.width, size.height),
            None => sizing::fitting(events, &self.state.scene, panels),
        }
    }

    fn open(&mut self, events: &ActiveEventLoop) -> Result<(), Error> {
        let size = self.wanted_size(events);
        self.opening_size = Some(size);
        let attributes = Window::default_attributes().with_title(&self.title).with_inner_size(size);
        let window = Arc::new(events.create_window(attributes).map_err(Error::window)?);
        let size = window.inner_size();
        self.state.handle(Input::Resize(Size::new(size.width, size.height)));
        self.window = Some(Arc::clone(&window));
        self.read_refresh_rate();
        if self.config.presenter == Presenter::Software {
            self.surface = Some(Box::new(Software::new(window)?));
            return Ok(());
        }
        match Gpu::new(Arc::clone(&window), self.state.size) {
            // Copying a frame through an emulated GPU takes twice as long as showing it directly.
            Ok(gpu) if !gpu.waits_for_screen() && self.config.presenter == Presenter::Auto => {
                let cause = format!("{} is the processor itself", gpu.name());
                drop(gpu);
                self.fall_back(&window, Error::Gpu(cause))?;
            }
            Ok(gpu) => self.surface = Some(Box::new(gpu)),
            Err(error) => self.fall_back(&window, error)?,
        }
        Ok(())
    }

    /// Takes the first scene once it has been read. If that has a size of its own, so does the
    /// window then.
    fn follow_loading(&mut self, events: &ActiveEventLoop) -> Result<(), Error> {
        let blank_size = self.state.loading.is_some().then(|| self.wanted_size(events));
        if self.state.follow_loading()? {
            self.loader.watch(&self.state.scene);
            let size = self.wanted_size(events);
            if let Some(window) = self.window.as_ref().filter(|_| blank_size != Some(size))
                && let Some(size) = window.request_inner_size(size)
            {
                self.state.handle(Input::Resize(Size::new(size.width, size.height)));
            }
        }
        Ok(())
    }

    fn read_refresh_rate(&mut self) {
        let millihertz = self
            .window
            .as_ref()
            .and_then(|window| window.current_monitor()?.refresh_rate_millihertz());
        if let Some(millihertz) = millihertz.filter(|rate| *rate >= 20_000) {
            self.pacer.period = Duration::from_secs(1000) / millihertz;
        }
    }

    fn fall_back(&mut self, window: &Arc<Window>, error: Error) -> Result<(), Error> {
        if !matches!((&error, self.config.presenter), (Error::Gpu(_), Presenter::Auto)) {
            return Err(error);
        }
        tell(&format!("{error}; showing frames in software instead"));
        self.surface = None;
        self.surface = Some(Box::new(Software::new(Arc::clone(window))?));
        self.state.overlay_is_stale = true;
        Ok(())
    }

    fn tick(&mut self) -> Instant {
        let now = Instant::now();
        if let Some(last) = &mut self.clock {
            self.state.advance(now - std::mem::replace(last, now));
        }
        now
    }

    fn redraw(&mut self, window: &Window) -> Result<(), Error> {
        self.appraise();
        if cfg!(windows) {
            std::thread::sleep(self.pacer.delay(Instant::now()));
        }
        let start = self.tick();
        self.follow_feed()?;
        self.clock.get_or_insert(start);
        let (size, Some(surface)) = (self.state.size, &mut self.surface) else { return Ok(()) };
        if size.width == 0
            || size.height == 0
            || self.occluded
            || window.is_minimized() == Some(true)
        {
            self.pacer.started(start, Pace::Hidden);
            // A hidden frame still counts, or a run of so many frames would never end.
            self.config.frames = self
                .config
                .frames
                .map(|left| left.saturating_sub(self.state.loading.is_none().into()));
            self.last_frame = None;
            return Ok(());
        }

        let adapter = surface.name().to_owned();
        let (format, refresh) = (surface.format(), self.pacer.period);
        let display =
            Display { adapter: &adapter, scale_factor: window.scale_factor(), format, refresh };
        self.studio.prepare(&mut self.state, &display)?;
        let (prepared, mut times) = (Instant::now(), None);
        let is_shown = surface.show(size, &mut |pixels| {
            times = self.studio.compose(&mut self.state, pixels, &display)?;
            // On Wayland this makes the next frame wait for the screen.
            if self.state.vsync {
                window.pre_present_notify();
            }
            Ok(())
        })?;
        let pace = match (is_shown, self.state.vsync, surface.waits_for_screen()) {
            (true, false, _) => Pace::Unlimited,
            (true, true, true) => Pace::Hardware,
            _ => Pace::Timer,
        };
        self.pacer.started(start, pace);
        self.state.overlay_is_stale |= !is_shown;
        if let Some(mut times) = times {
            // Presenting is the rest: waiting for the window's buffer, the overlay, and handing the
            // buffer over.
            times.present = prepared.elapsed().saturating_sub(self.studio.drawn_in_place(times));
            self.count_frame(times, start);
        }
        self.last_frame.take_if(|_| !self.state.is_running());
        // While its window is dragged, Windows runs a loop of its own that has no `about_to_wait`.
        if cfg!(windows) && self.state.is_moving() && self.config.frames != Some(0) {
            window.request_redraw();
        }
        Ok(())
    }

    fn count_frame(&mut self, mut times: FrameTimes, start: Instant) {
        times.interval = self.last_frame.replace(start).map(|last| start - last);
        let counts = self.state.loading.is_none()
            && self.state.live.as_ref().is_none_or(|live| live.is_fresh || live.has_ended);
        self.config.frames = self.config.frames.map(|left| left.saturating_sub(counts.into()));
        if let Some(result) = self.state.record(times, self.pacer.period) {
            tell(&result);
        }
    }

    fn serve(&mut self, request: Request, window: &Window, events: &ActiveEventLoop) {
        match request {
            Request::Quit => events.exit(),
            Request::Fullscreen => window.set_fullscreen(
                window.fullscreen().is_none().then_some(Fullscreen::Borderless(None)),
            ),
            Request::Vsync(vsync) => {
                self.surface.iter_mut().for_each(|surface| surface.set_vsync(vsync))
            }
        }
    }

    fn stop_on(&mut self, result: Result<(), Error>, events: &ActiveEventLoop) {
        if let Err(error) = result {
            self.failure = Some(error);
            events.exit();
        }
    }
}

/// An event without a file says that a feed or the studio has news.
impl ApplicationHandler<Option<Loaded>> for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.window.is_none() {
            let opened = self.open(events);
            self.stop_on(opened, events);
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        // The last events of an earlier window may arrive only now.
        let Some(window) =
            self.window.clone().filter(|window| window.id() == id && !events.exiting())
        else {
            return;
        };
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => events.exit(),
            WindowEvent::RedrawRequested => {
                let drawn = self.redraw(&window).or_else(|error| self.fall_back(&window, error));
                self.stop_on(drawn, events);
            }
            WindowEvent::ModifiersChanged(modifiers) => {
                self.keyboard.modifiers = modifiers.state();
                self.state.handle(Input::Shift(modifiers.state().shift_key()));
            }
            WindowEvent::Focused(false) => {
                for input in self.keyboard.release_all() {
                    self.state.handle(input);
                }
            }
            WindowEvent::Occluded(occluded) => {
                (self.occluded, self.state.overlay_is_stale) = (occluded, true);
                self.pacer.wake(Instant::now());
            }
            WindowEvent::ScaleFactorChanged { mut inner_size_writer, .. } => {
                // On Wayland a window may open at scale 1, and learn its screen's only now.
                let is_unchanged = |size: &PhysicalSize<u32>| {
                    Size::new(size.width, size.height) == self.state.size
                };
                if let Some(size) = self.opening_size.take().filter(is_unchanged) {
                    let _ = inner_size_writer.request_inner_size(size);
                }
                self.read_refresh_rate();
                self.state.overlay_is_stale = true;
            }
            WindowEvent::Focused(true) => {
                self.read_refresh_rate();
                self.state.overlay_is_stale = true;
                self.pacer.wake(Instant::now());
            }
            WindowEvent::DroppedFile(path) => {
                self.state.say(format!("reading {}", path.display()));
                self.loader
                    .open(path, self.state.file_scene().unwrap_or(&self.state.scene).settings());
            }
            _ => {
                self.tick();
                let input = events::translate(&event, &mut self.keyboard);
                if let Some(request) = input.and_then(|input| self.state.handle(input)) {
                    self.serve(request, &window, events);
                }
            }
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, loaded: Option<Loaded>) {
        self.tick();
        loaded.into_iter().for_each(|loaded| self.receive(loaded));
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let is_done = hooks::call(&mut self.state.hooks.close_when);
        if self.config.frames == Some(0)
            || lock(&self.state.controls).has_quit
            || is_done == Some(true)
        {
            return events.exit();
        }
        let now = self.tick();
        let followed = self.follow_feed().and_then(|()| self.follow_loading(events));
        self.stop_on(followed, events);
        self.state.lines.drain(..).for_each(|line| tell(&line));
        if std::mem::take(&mut self.state.exploring.needs_watching) {
            self.loader.watch(&self.state.scene);
        }
        let Some(window) = self.window.as_ref().filter(|_| !events.exiting()) else { return };
        let title = self.state.title();
        if title != self.title {
            window.set_title(&title);
            self.title = title;
        }
        self.studio.redraws = self.config.frames.is_some()
            && !self.state.shows_feed()
            && self.state.loading.is_none();
        let wants_frame = self.studio.has_news(&self.state);
        let message_ends = self
            .state
            .message
            .as_ref()
            .and_then(|message| message.time_left)
            .map(|left| now + left);
        let polls = (self.state.loading.is_some() || is_done.is_some()).then_some(now + POLL);
        let next =
            [message_ends, polls, self.studio.deadline(&self.state)].into_iter().flatten().min();
        events.set_control_flow(match next {
            _ if wants_frame && now >= self.pacer.next() => {
                window.request_redraw();
                ControlFlow::Wait
            }
            _ if wants_frame => ControlFlow::WaitUntil(self.pacer.next().min(now + 2 * POLL)),
            Some(next) => ControlFlow::WaitUntil(next),
            None => ControlFlow::Wait,
        });
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // Drop both while the display's connection is still open, because Wayland drivers crash
        // otherwise.
        (self.surface, self.window) = (None, None);
    }
}
