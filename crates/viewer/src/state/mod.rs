//! Everything that the viewer knows, and how input changes it. No window is needed.

mod ramp;
mod stats;
#[cfg(test)]
mod tests;

use std::time::Duration;

use ellipse_raster::{MAX_LENGTH, MAX_SHAPES};
use ellipse_scene::{Builtin, Camera, Framing, Look, Scene, Size};
pub(crate) use ramp::Ramp;
pub(crate) use stats::{FrameTimes, Stats};

use crate::input::{
    GLOBAL_KEYS, Global, INSPECTOR_KEYS, Input, Key, SCENE_KEYS, SceneCommand, command_for,
};
use crate::inspector::Inspector;
use crate::overlay::thousands;

const STEP_SECONDS: f64 = 1.0 / 60.0;
const ZOOM_PER_NOTCH: f64 = 1.25;
/// How far out and in the wheel goes, from the framed view.
const ZOOM_RANGE: (f64, f64) = (1.0 / 64.0, 1e6);
const MESSAGE_TIME: Duration = Duration::from_secs(4);

/// What only the window can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Request {
    Quit,
    Fullscreen,
    Screenshot,
    Vsync(bool),
}

pub(crate) struct Message {
    pub(crate) text: String,
    /// `None` for a problem, which stays until it is mended or the user moves on.
    pub(crate) time_left: Option<Duration>,
}

pub(crate) struct State {
    pub(crate) scene: Scene,
    /// A file's scene, while the built-in ones are shown.
    shelved: Option<Scene>,
    pub(crate) size: Size,
    framing: Framing,
    /// Once the user has panned or zoomed.
    camera: Option<Camera>,
    pub(crate) time: f64,
    pub(crate) paused: bool,
    pub(crate) look: Look,
    pub(crate) one_thread: bool,
    pub(crate) vsync: bool,
    pub(crate) hud: bool,
    pub(crate) help: bool,
    pub(crate) pointer: Option<[f64; 2]>,
    pub(crate) dragging: bool,
    pub(crate) ramp: Option<Ramp>,
    pub(crate) inspector: Option<Inspector>,
    pub(crate) message: Option<Message>,
    pub(crate) stats: Stats,
    /// Whether the window shows something that is no longer true.
    pub(crate) stale: bool,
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
            look: Look::Own,
            one_thread: false,
            vsync: true,
            hud: true,
            help: false,
            pointer: None,
            dragging: false,
            ramp: None,
            inspector: None,
            message: None,
            stats: Stats::default(),
            stale: true,
        }
    }

    pub(crate) fn camera(&self) -> Camera {
        self.camera.unwrap_or_else(|| self.scene.camera(self.framing, self.size))
    }

    /// Whether frames differ with no input.
    pub(crate) fn is_moving(&self) -> bool {
        match &self.inspector {
            Some(inspector) => inspector.is_playing(),
            None => self.ramp.is_some() || (self.scene.is_animated() && !self.paused),
        }
    }

    pub(crate) fn title(&self) -> String {
        let paused = if self.paused && self.scene.is_animated() { " (paused)" } else { "" };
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
        match &mut self.inspector {
            Some(inspector) => self.stale |= inspector.advance(elapsed),
            None if !self.paused => self.time += elapsed.as_secs_f64(),
            None => {}
        }
        if let Some(Message { time_left: Some(left), .. }) = &mut self.message {
            *left = left.saturating_sub(elapsed);
            if left.is_zero() {
                (self.message, self.stale) = (None, true);
            }
        }
    }

    pub(crate) fn update_scene(&mut self) {
        self.scene.set_look(self.look);
        self.scene.update(self.time, self.size, self.camera());
    }

    /// Notes a finished frame. One that follows another within `budget` holds the frame rate.
    pub(crate) fn record(&mut self, times: FrameTimes, budget: Duration) {
        if self.inspector.is_some() {
            return;
        }
        self.stats.push(times);
        let Some(ramp) = &mut self.ramp else { return };
        let next = ramp.record(self.scene.count(), times.update + times.draw, budget);
        self.scene.settings_mut().count = Some(next.unwrap_or(ramp.held()).max(1));
        if next.is_none() {
            let (held, rate) = (thousands(ramp.held()), 1.0 / budget.as_secs_f64());
            self.ramp = None;
            self.say_until_dismissed(format!(
                "stress test: {held} ellipses hold {rate:.0} fps, presenting aside"
            ));
        }
    }

    pub(crate) fn say(&mut self, text: String) {
        (self.message, self.stale) = (Some(Message { text, time_left: Some(MESSAGE_TIME) }), true);
    }

    pub(crate) fn say_until_dismissed(&mut self, text: String) {
        (self.message, self.stale) = (Some(Message { text, time_left: None }), true);
    }

    /// The scene that came from a file, whether or not it is the one shown.
    pub(crate) fn file_scene(&self) -> Option<&Scene> {
        self.shelved.as_ref().or(Some(&self.scene)).filter(|scene| !scene.is_animated())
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
        self.say(format!("loaded {} ellipses from {}", thousands(scene.count()), scene.name()));
        if is_reload && self.shelved.is_some() {
            self.shelved = Some(scene);
        } else {
            (self.scene, self.shelved, self.framing, self.camera) = (scene, None, framing, camera);
            self.inspector.take_if(|_| !is_reload);
        }
        Ok(())
    }

    pub(crate) fn handle(&mut self, input: Input) -> Option<Request> {
        let in_scene = self.inspector.is_none();
        match input {
            Input::Key(key) => {
                self.stale = true;
                return self.press(key);
            }
            Input::Pointer(to) => {
                let from = std::mem::replace(&mut self.pointer, to);
                if let (Some(from), Some(to), true) = (from, to, self.dragging) {
                    // Whole pixels, so that crisp shapes keep their form as they move.
                    self.camera =
                        Some(self.camera().panned([0, 1].map(|i| to[i].round() - from[i].round())));
                }
                self.stale |= in_scene && (self.dragging || self.hud);
                return None;
            }
            Input::Button(is_down) => self.dragging = is_down && in_scene,
            Input::Wheel(notches) if in_scene => self.zoom(ZOOM_PER_NOTCH.powf(notches)),
            Input::Wheel(_) => {}
            Input::Resize(size) => self.size = size,
        }
        self.stale = true;
        None
    }

    fn zoom(&mut self, factor: f64) {
        // Several notches may come between two frames, and the limit needs the current radii.
        self.update_scene();
        let largest =
            self.scene.shapes().iter().fold(1.0, |most: f32, shape| {
                most.max(shape.rx.max(shape.ry) + shape.stroke_width)
            });
        let (camera, framed) =
            (self.camera(), self.scene.camera(Framing::Whole, self.size).scale());
        let most = (ZOOM_RANGE.1 * framed / camera.scale())
            .min(f64::from(MAX_LENGTH / 8.0 / largest))
            .max(1.0);
        let least = (ZOOM_RANGE.0 * framed / camera.scale()).min(1.0);
        let middle = [self.size.width, self.size.height].map(|side| f64::from(side) / 2.0 - 0.5);
        self.camera =
            Some(camera.zoomed(factor.max(least).min(most), self.pointer.unwrap_or(middle)));
    }

    fn press(&mut self, key: Key) -> Option<Request> {
        match command_for(GLOBAL_KEYS, key) {
            Some(Global::Quit) => return Some(Request::Quit),
            Some(Global::Fullscreen) => return Some(Request::Fullscreen),
            Some(Global::Screenshot) => return Some(Request::Screenshot),
            Some(Global::Help) => self.help = !self.help,
            Some(Global::Inspector) => {
                self.inspector = self.inspector.is_none().then(Inspector::default)
            }
            None => match &mut self.inspector {
                Some(inspector) => inspector.obey(command_for(INSPECTOR_KEYS, key)?),
                None => return self.obey(command_for(SCENE_KEYS, key)?),
            },
        }
        None
    }

    fn obey(&mut self, command: SceneCommand) -> Option<Request> {
        let (count, smooth) = (self.scene.count(), self.scene.options().smooth);
        match command {
            SceneCommand::Pause => self.paused = !self.paused,
            SceneCommand::Step => (self.paused, self.time) = (true, self.time + STEP_SECONDS),
            SceneCommand::NextScene => self.next_scene(),
            SceneCommand::More => self.set_count((2 * count).clamp(1, MAX_SHAPES)),
            SceneCommand::Fewer => self.set_count(count.div_ceil(2)),
            SceneCommand::Look => {
                self.look = match self.look {
                    Look::Own => Look::Outline,
                    Look::Outline => Look::Fill,
                    _ => Look::Own,
                }
            }
            SceneCommand::Smooth => self.scene.settings_mut().smooth = Some(!smooth),
            SceneCommand::Threads => self.one_thread = !self.one_thread,
            SceneCommand::Vsync => {
                self.vsync = !self.vsync;
                return Some(Request::Vsync(self.vsync));
            }
            SceneCommand::Fit => (self.framing, self.camera) = (Framing::Whole, None),
            SceneCommand::Stress if self.ramp.is_some() => self.ramp = None,
            SceneCommand::Stress if self.is_custom() || count == 0 => {
                self.say("this scene decides its own count".into())
            }
            SceneCommand::Stress => (self.ramp, self.message) = (Some(Ramp::default()), None),
            SceneCommand::Hud => self.hud = !self.hud,
        }
        None
    }

    fn is_custom(&self) -> bool {
        self.scene.is_animated() && self.scene.as_builtin().is_none()
    }

    fn set_count(&mut self, count: usize) {
        (self.scene.settings_mut().count, self.ramp, self.message) = (Some(count), None, None);
    }

    /// Through the built-in scenes, and back to the file if there is one.
    fn next_scene(&mut self) {
        if self.is_custom() {
            return;
        }
        let current = self.scene.as_builtin();
        let place = Builtin::ALL
            .iter()
            .position(|&builtin| Some(builtin) == current)
            .map_or(0, |place| place + 1);
        // Each scene has its own count and style; only the choices about the renderer carry over.
        let (old, mut settings) = (self.scene.settings(), ellipse_scene::Settings::default());
        (settings.seed, settings.rule, settings.simd) = (old.seed, old.rule, old.simd);
        let next = self.shelved.take_if(|_| place == Builtin::ALL.len());
        let next = next
            .unwrap_or_else(|| Scene::builtin(Builtin::ALL[place % Builtin::ALL.len()], settings));
        let previous = std::mem::replace(&mut self.scene, next);
        if current.is_none() {
            self.shelved = Some(previous);
        }
        (self.camera, self.ramp, self.message, self.stats) = (None, None, None, Stats::default());
    }
}
