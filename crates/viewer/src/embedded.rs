//! The viewer for a presenter that is not a window of its own.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ellipse_raster::{Canvas, PixelFormat};
use ellipse_scene::{Feed, Notice, Scene, Size};

use crate::state::{Live, State, lock};
use crate::studio::{Display, Studio};
use crate::{Error, Input};

/// How long a picture may wait for its true frame.
const REFRESH: Duration = Duration::from_millis(16);

/// What a presenter should do next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Activity {
    /// Nothing changes until there is input.
    Idle,
    /// Something will change by itself, so ask again soon.
    Working,
    /// There is a new picture to take.
    Changed,
}

/// A viewer whose input and pictures go through you, from [`Viewer::embed`](crate::Viewer::embed).
/// It does all that the window does, except to follow changes to a file.
///
/// ```
/// use ellipse_viewer::{Activity, Input, Scene, Settings, Size, Viewer};
///
/// let scene = Scene::read("cells", "x,y,r\n1,2,3".as_bytes(), Settings::default())?;
/// let mut viewer = Viewer::new(scene).with_size(Size::new(300, 200)).embed()?;
/// viewer.handle(Input::Wheel(2.0));
/// let mut rgba = Vec::new();
/// loop {
///     match viewer.poll()? {
///         Activity::Changed => viewer.draw(&mut rgba, 1.0)?,
///         Activity::Working => std::thread::yield_now(),
///         _ => break,
///     }
/// }
/// assert!(viewer.is_exact() && rgba.len() == 300 * 200 * 4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Embedded {
    state: State,
    studio: Studio,
    /// When the state's time was last advanced, once the first picture has been drawn.
    clock: Option<Instant>,
    last_frame: Option<Instant>,
}

impl Embedded {
    pub(crate) fn new(mut state: State, feed: Option<Feed>) -> Result<Self, Error> {
        state.live =
            feed.map(|feed| Live::start(feed, || {})).transpose().map_err(Error::window)?;
        Ok(Self { state, studio: Studio::new(Arc::new(|| {}))?, clock: None, last_frame: None })
    }

    fn tick(&mut self) {
        if let Some(last) = &mut self.clock {
            let now = Instant::now();
            self.state.advance(now - std::mem::replace(last, now));
        }
    }

    /// Takes one thing that the user has done. The keys that quit or fill the screen do nothing.
    pub fn handle(&mut self, input: Input) {
        self.tick();
        self.state.handle(input);
    }

    /// Lets time pass, and takes the results of other threads.
    ///
    /// # Errors
    ///
    /// Fails if the scene cannot be loaded, or if a feed has a bad row.
    pub fn poll(&mut self) -> Result<Activity, Error> {
        self.tick();
        let state = &mut self.state;
        state.follow_loading()?;
        let notices = state.follow_feed()?;
        state.lines.extend(Notice::lines(state.scene.name(), &notices, false));
        state.paused |= std::mem::take(&mut lock(&state.controls).has_quit);
        let is_waiting = state.loading.is_some()
            || state.is_running()
            || state.message.as_ref().is_some_and(|message| message.time_left.is_some());
        Ok(if self.studio.has_news(state) {
            Activity::Changed
        } else if is_waiting || self.is_working() || self.studio.is_drawing() {
            Activity::Working
        } else {
            Activity::Idle
        })
    }

    /// Replaces `pixels` by the opaque RGBA bytes of the picture, which has the current
    /// [`size`](Self::size). `scale_factor` enlarges the text. It does not wait long for a slow
    /// scene.
    ///
    /// # Errors
    ///
    /// Fails if the size is not one that a canvas may have, or if the scene cannot be drawn.
    pub fn draw(&mut self, pixels: &mut Vec<u8>, scale_factor: f64) -> Result<(), Error> {
        let (Self { state, studio, .. }, start) = (&mut *self, Instant::now());
        pixels.resize(Canvas::byte_len(state.size.width, state.size.height)?, 0);
        if pixels.is_empty() {
            return Ok(());
        }
        state.appraise();
        let display = Display {
            adapter: "embedded",
            scale_factor,
            format: PixelFormat::Rgba,
            refresh: REFRESH,
        };
        studio.prepare(state, &display)?;
        if let Some(mut times) = studio.compose(state, pixels, &display)? {
            times.interval = self.last_frame.replace(start).map(|last| start - last);
            let result = self.state.record(times, REFRESH);
            self.state.lines.extend(result);
        }
        self.last_frame.take_if(|_| !self.state.is_running());
        self.clock.get_or_insert(start);
        Ok(())
    }

    /// Returns the size of the pictures.
    pub fn size(&self) -> Size {
        self.state.size
    }

    /// Returns whether the last picture was a true frame, and not one that stands in for it.
    pub fn is_exact(&self) -> bool {
        self.studio.is_true(&self.state)
    }

    /// Returns whether other threads are still going through the rows, for something that the user
    /// has asked for.
    pub fn is_working(&self) -> bool {
        self.state.exploring.is_working() || self.studio.is_looking()
    }

    /// Returns whether nothing is being dragged or played.
    pub fn is_at_rest(&self) -> bool {
        !(self.state.dragging || self.state.is_running() || self.state.exploring.outline.is_some())
    }

    /// Pauses an animation, or lets it go on.
    pub fn set_paused(&mut self, paused: bool) {
        self.state.overlay_is_stale |= std::mem::replace(&mut self.state.paused, paused) != paused;
    }

    /// Returns the numbers of the selected rows, from 1 and in ascending order. While the selection
    /// stays the same, so does the pointer.
    pub fn selected_rows(&self) -> Arc<[u32]> {
        Arc::clone(&self.state.exploring.selection)
    }

    /// Selects rows by their numbers, from 1.
    pub fn select_rows(&mut self, mut rows: Vec<u32>) {
        rows.sort_unstable();
        rows.dedup();
        self.state.select(rows);
    }

    /// Shows another scene, in the same view or fitted anew. The selection stays.
    pub fn set_scene(&mut self, scene: Scene, keeps_view: bool) {
        self.state.replace(scene, keeps_view);
    }

    /// Returns the scene that shows.
    pub fn scene(&self) -> &Scene {
        &self.state.scene
    }

    /// Returns the lines that the window would have printed since the last call.
    pub fn take_lines(&mut self) -> Vec<String> {
        std::mem::take(&mut self.state.lines)
    }
}

impl fmt::Debug for Embedded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Embedded").field("scene", &self.state.scene).finish_non_exhaustive()
    }
}
