//! Everything that the viewer knows. No window is needed.

mod commands;
mod exploring;
mod finding;
mod live;
mod overview;
mod panels;
mod picture;
mod playback;
mod prompt;
mod ramp;
mod restyling;
mod selecting;
mod stats;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use ellipse_overlay::{Area, counted};
use ellipse_scene::{Camera, Framing, Legend, Look, Scene, Size};
use exploring::Exploring;
pub(crate) use finding::Found;
pub(crate) use live::Live;
use overview::Overview;
pub(crate) use panels::Panels;
pub(crate) use playback::Track;
pub(crate) use prompt::Prompt;
pub(crate) use ramp::Ramp;
pub(crate) use selecting::Selection;
pub(crate) use stats::{FrameTimes, Stats};

use crate::controls::{Control, Controls};
use crate::errand::Wake;
use crate::hooks::Hooks;
use crate::inspector::Inspector;
use crate::loading::Loading;

/// The largest radius in pixels that the wheel zooms to.
const MAX_REACH: f64 = ellipse_raster::MAX_LENGTH as f64 / 8.0;
const MESSAGE_TIME: Duration = Duration::from_secs(4);

/// What only the window can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Request {
    Quit,
    Fullscreen,
    Vsync(bool),
}

pub(crate) struct Message {
    pub(crate) text: String,
    /// How much longer the message shows. It is `None` for a problem, which stays until it is
    /// mended or the user moves on.
    pub(crate) time_left: Option<Duration>,
}

pub(crate) fn lock(controls: &Mutex<Controls>) -> MutexGuard<'_, Controls> {
    controls.lock().unwrap_or_else(PoisonError::into_inner)
}

fn is_file(scene: &Scene) -> bool {
    !scene.is_animated() || scene.timeline().is_some()
}

pub(crate) struct State {
    pub(crate) scene: Scene,
    /// A file's scene, while the built-in ones are shown.
    shelved: Option<Scene>,
    pub(crate) size: Size,
    framing: Framing,
    /// The camera, once the user has panned or zoomed.
    camera: Option<Camera>,
    pub(crate) time: f64,
    pub(crate) paused: bool,
    /// The number of the scene's seconds that pass in one real second.
    pub(crate) speed: f64,
    pub(crate) track: Option<Track>,
    /// The times at the two ends of the timeline, while it is held.
    scrubbing: Option<[f64; 2]>,
    pub(crate) live: Option<Live>,
    /// The first scene, while it is being read.
    pub(crate) loading: Option<Loading>,
    /// The controls, which are shared with an interactive animation.
    pub(crate) controls: Arc<Mutex<Controls>>,
    pub(crate) hooks: Hooks,
    pub(crate) look: Look,
    pub(crate) overview: Overview,
    pub(crate) one_thread: bool,
    pub(crate) vsync: bool,
    pub(crate) hud: bool,
    /// Whether the legend shows and the timing panel is large, once the user has chosen.
    pub(crate) shows_legend: Option<bool>,
    large_timings: Option<bool>,
    /// Where the panels were last drawn.
    pub(crate) covered: Vec<Area>,
    pub(crate) exploring: Exploring,
    /// The range that the user has given to each channel of the backdrop.
    contrasts: BTreeMap<Option<usize>, [f64; 2]>,
    /// The value of the frame to go to, once the table has been read.
    pub(crate) first_frame: Option<String>,
    pub(crate) wants_screenshot: bool,
    /// The lines that the presenter has yet to print.
    pub(crate) lines: Vec<String>,
    pub(crate) wake: Wake,
    /// The page of the list of keys that shows, and the number of its pages when it was last drawn.
    pub(crate) help: Option<usize>,
    pub(crate) help_pages: usize,
    panels: Panels,
    pub(crate) pointer: Option<[f64; 2]>,
    pub(crate) dragging: bool,
    pub(crate) ramp: Option<Ramp>,
    pub(crate) inspector: Option<Inspector>,
    pub(crate) message: Option<Message>,
    pub(crate) stats: Stats,
    /// The legend of the last frame that was drawn.
    pub(crate) drawn_legend: Option<Legend>,
    /// Whether the animation follows the pointer, even while it is paused.
    pub(crate) is_interactive: bool,
    /// It counts the times that another scene has taken the place of the one before.
    pub(crate) edition: u64,
    /// Whether the scene, its time or its style has changed since the last frame was begun.
    pub(crate) stale: bool,
    /// Whether the overlay has changed, which by itself needs no new frame of the scene.
    pub(crate) overlay_is_stale: bool,
    /// The scene's [largest reach](Scene::largest_reach), once the wheel has asked for it in this
    /// frame.
    largest_reach: Option<f64>,
}

impl State {
    pub(crate) fn new(scene: Scene, framing: Framing, size: Size) -> Self {
        Self {
            scene,
            shelved: None,
            size,
            framing,
            camera: None,
            time: 0.0,
            paused: false,
            speed: 1.0,
            track: None,
            scrubbing: None,
            live: None,
            loading: None,
            largest_reach: None,
            overlay_is_stale: false,
            controls: Arc::default(),
            hooks: Hooks::default(),
            look: Look::Own,
            overview: Overview::default(),
            one_thread: false,
            vsync: true,
            hud: true,
            shows_legend: None,
            large_timings: None,
            covered: Vec::new(),
            exploring: Exploring::default(),
            contrasts: BTreeMap::new(),
            first_frame: None,
            wants_screenshot: false,
            lines: Vec::new(),
            wake: Arc::new(|| {}),
            help: None,
            help_pages: 1,
            panels: Panels::default(),
            pointer: None,
            dragging: false,
            ramp: None,
            inspector: None,
            message: None,
            stats: Stats::default(),
            drawn_legend: None,
            is_interactive: false,
            edition: 0,
            stale: true,
        }
    }

    pub(crate) fn camera(&self) -> Camera {
        let fit = |size| self.scene.camera(self.framing, size);
        let is_fitted = is_file(&self.scene) && !self.is_cropped();
        self.camera.unwrap_or_else(|| {
            if is_fitted { self.panels.fit_clear(self.size, fit) } else { fit(self.size) }
        })
    }

    /// Returns whether a camera is the one that the scene was framed by, and has all of it in view.
    pub(crate) fn frames_whole(&self, camera: Camera) -> bool {
        self.camera.is_none() && !self.is_cropped() && camera == self.camera()
    }

    fn is_cropped(&self) -> bool {
        let has_region = self.scene.settings().region.is_some() && self.framing != Framing::Whole;
        has_region || (self.framing == Framing::Pixels && is_file(&self.scene))
    }

    /// Returns whether the timing panel is large. Nothing is timed in a still table, so there it
    /// starts small.
    pub(crate) fn has_large_timings(&self) -> bool {
        self.large_timings
            .unwrap_or(self.scene.is_animated() || self.live.is_some() || self.ramp.is_some())
    }

    /// Returns what the colours stand for. The scale of a density is only known once it is drawn.
    pub(crate) fn legend(&self) -> Option<Legend> {
        if !self.shows_legend.unwrap_or(self.hud) {
            return None;
        }
        let drawn = self.drawn_legend.as_ref().filter(|_| self.scene.settings().density);
        drawn.cloned().or_else(|| self.scene.legend())
    }

    /// Returns whether the user is steering the picture with the pointer.
    pub(crate) fn is_held(&self) -> bool {
        self.dragging || self.scrubbing.is_some() || self.is_interactive
    }

    /// Returns the pointer, if what is under it should be described.
    pub(crate) fn hover_point(&self) -> Option<[f64; 2]> {
        let is_busy = self.dragging || self.is_on_track() || self.is_claimed(Control::Button);
        let is_free = self.help.is_none() && self.inspector.is_none() && !self.exploring.is_busy();
        let is_covered = |at: &[f64; 2]| self.covered.iter().any(|panel| panel.contains(*at));
        self.pointer.filter(|at| self.hud && !is_busy && is_free && !is_covered(at))
    }

    /// Takes note that another scene shows now.
    fn begin_edition(&mut self) {
        (self.edition, self.stats, self.stale) = (self.edition + 1, Stats::default(), true);
        (self.drawn_legend, self.largest_reach) = (None, None);
        self.exploring.forget_scene();
    }

    /// Fits the current frame of a feed. The camera then holds still again.
    fn refit(&mut self) {
        self.camera =
            Some(self.panels.fit_clear(self.size, |size| self.scene.refitted_camera(size)));
    }

    /// Takes note of the room that the overlay needs. The legend keeps the most that it has had,
    /// because the scene would jump each time that its labels changed.
    pub(crate) fn make_room(&mut self, panels: Panels) {
        let legend = if panels.legend == 0 { 0 } else { panels.legend.max(self.panels.legend) };
        self.panels = Panels { legend, ..panels };
    }

    /// Returns whether frames change without any input.
    pub(crate) fn is_moving(&self) -> bool {
        match &self.inspector {
            Some(inspector) => inspector.is_playing(),
            None => {
                let has_next = self.shows_feed() && self.live.as_ref().is_some_and(Live::has_next);
                self.ramp.is_some() || (self.is_playing() && (self.scene.is_animated() || has_next))
            }
        }
    }

    fn is_playing(&self) -> bool {
        !self.paused && self.scrubbing.is_none()
    }

    /// Returns whether the scene is a frame of a feed that has not ended.
    pub(crate) fn shows_feed(&self) -> bool {
        self.shelved.is_none() && self.live.as_ref().is_some_and(|live| !live.has_ended)
    }

    /// Returns whether another frame follows without any input, though perhaps only when a feed
    /// sends it.
    pub(crate) fn is_running(&self) -> bool {
        self.is_moving() || (self.shows_feed() && !self.paused)
    }

    pub(crate) fn title(&self) -> String {
        let paused = if self.paused && (self.scene.is_animated() || self.shows_feed()) {
            " (paused)"
        } else {
            ""
        };
        match &self.inspector {
            Some(Inspector { rx, ry, .. }) => format!("Ellipses - midpoint walk {rx} x {ry}"),
            // The window system takes no NUL, and a file's name may have any character.
            None => {
                format!("Ellipses - {}{paused}", self.scene.name().replace(char::is_control, " "))
            }
        }
    }

    /// Lets real time pass.
    pub(crate) fn advance(&mut self, elapsed: Duration) {
        self.attend();
        let is_playing = self.is_playing();
        match &mut self.inspector {
            Some(inspector) => self.stale |= inspector.advance(elapsed),
            None if is_playing && self.loading.is_none() => {
                self.time += self.speed * elapsed.as_secs_f64()
            }
            None => {}
        }
        if let Some(Message { time_left: Some(left), .. }) = &mut self.message {
            *left = left.saturating_sub(elapsed);
            if left.is_zero() {
                (self.message, self.overlay_is_stale) = (None, true);
            }
        }
    }

    pub(crate) fn update_scene(&mut self) {
        let pointer = self.pointer.map(|at| self.camera().to_scene(at).map(|at| at as f32));
        lock(&self.controls).pointer = pointer;
        self.largest_reach = None;
        self.scene.set_look(self.look);
        self.scene.update(self.time, self.size, self.camera());
    }

    /// Records a finished frame. During a stress test, a frame must fit in `budget` to hold the
    /// frame rate. Returns the result of a stress test that has just ended.
    pub(crate) fn record(&mut self, times: FrameTimes, budget: Duration) -> Option<String> {
        if self.inspector.is_some() {
            return None;
        }
        self.stats.push(times);
        // A frame's times are only known once it is shown. If no other follows, the overlay must
        // catch up.
        self.overlay_is_stale |= self.hud && !self.is_running();
        self.live.iter_mut().for_each(|live| live.is_fresh = false);
        let ramp = self.ramp.as_mut()?;
        let next = ramp.record(
            self.scene.settings().count.unwrap_or(self.scene.count()),
            times.update + times.draw,
            budget,
        );
        self.scene.settings_mut().count = Some(next.unwrap_or(ramp.held()).max(1));
        self.stale = true;
        if next.is_some() {
            return None;
        }
        let (held, rate) = (counted(ramp.held(), "ellipse"), 1.0 / budget.as_secs_f64());
        let radius = self.scene.median_radius();
        let result = format!(
            "stress test: {rate:.0} fps holds up to {held} of median radius {radius:.1}, presenting aside"
        );
        self.ramp = None;
        self.say_until_dismissed(result.clone());
        Some(result)
    }

    pub(crate) fn say(&mut self, text: String) {
        self.message = Some(Message { text, time_left: Some(MESSAGE_TIME) });
        self.overlay_is_stale = true;
    }

    /// Says something, and has the presenter print it too.
    pub(crate) fn tell(&mut self, text: String) {
        self.lines.push(text.clone());
        self.say(text);
    }

    /// Goes to the frame that was asked for at the start.
    pub(crate) fn go_to_first_frame(&mut self) -> Result<(), ellipse_scene::Error> {
        if let Some(value) = self.first_frame.take_if(|_| self.loading.is_none()) {
            self.time = self.scene.time_of_frame(&value)?;
        }
        Ok(())
    }

    pub(crate) fn say_until_dismissed(&mut self, text: String) {
        (self.message, self.overlay_is_stale) = (Some(Message { text, time_left: None }), true);
    }

    /// Returns the scene that came from a file, whether or not it is the one shown.
    pub(crate) fn file_scene(&self) -> Option<&Scene> {
        self.shelved.as_ref().or(Some(&self.scene)).filter(|scene| is_file(scene))
    }

    /// Takes the first scene if it has been read, and returns whether it did. Until then it shows
    /// the progress.
    pub(crate) fn follow_loading(&mut self) -> Result<bool, crate::Error> {
        let Some(loading) = &self.loading else { return Ok(false) };
        let Some(scene) = loading.wait(Duration::ZERO)? else {
            let text = loading.describe(self.file_scene().unwrap_or(&self.scene).name());
            self.overlay_is_stale |=
                self.message.as_ref().is_none_or(|message| message.text != text);
            self.message = Some(Message { text, time_left: None });
            if let Some(rows) = self.scene.preview().filter(|_| self.shelved.is_none()) {
                (self.scene, self.stale, self.largest_reach) = (rows, true, None);
                self.overview.is_decided = false;
            }
            return Ok(false);
        };
        // A preview stands in until the whole file is drawn, and the user may have moved it.
        if self.shelved.take().is_some() || self.scene.count() == 0 {
            self.camera = None;
            self.begin_edition();
        }
        (self.scene, self.loading, self.message, self.stale) = (scene, None, None, true);
        (self.overview.is_decided, self.largest_reach) = (false, None);
        self.go_to_first_frame()?;
        Ok(true)
    }

    /// Shows another scene of the caller's, in the same view.
    pub(crate) fn replace(&mut self, scene: Scene, keeps_view: bool) {
        self.camera = keeps_view.then(|| self.camera());
        (self.scene, self.shelved, self.stale, self.largest_reach) = (scene, None, true, None);
        self.exploring.forget_scene();
        self.overview.is_decided = false;
    }

    /// Takes a newly read file, unless it cannot be drawn. A reload keeps the view.
    pub(crate) fn accept(
        &mut self,
        mut scene: Scene,
        is_reload: bool,
    ) -> Result<(), ellipse_scene::Error> {
        let framing = if is_reload { self.framing } else { Framing::Page };
        let camera = self.camera.filter(|_| is_reload && self.shelved.is_none());
        if let Some(old) = self.file_scene().filter(|_| is_reload) {
            *scene.settings_mut() = old.settings().clone();
        }
        scene.update(0.0, self.size, camera.unwrap_or(scene.camera(framing, self.size)));
        scene.validate()?;
        self.say(format!("loaded {} from {}", counted(scene.count(), "ellipse"), scene.name()));
        if is_reload && self.shelved.is_some() {
            self.shelved = Some(scene);
        } else {
            (self.scene, self.shelved, self.framing, self.camera) = (scene, None, framing, camera);
            self.inspector.take_if(|_| !is_reload);
            self.overview.is_decided &= is_reload;
            (self.live, self.loading, self.stats, self.stale) =
                (None, None, Stats::default(), true);
            // The rows of the new file may have other numbers.
            self.exploring.forget_rows();
            if !is_reload {
                self.begin_edition();
            }
        }
        Ok(())
    }
}
