//! How input changes the state.

use std::sync::PoisonError;

use ellipse_raster::MAX_SHAPES;
use ellipse_scene::{Builtin, Framing, Look, Scene};

use super::{MAX_REACH, Ramp, Request, State, is_file, lock};
use crate::controls::Control;
use crate::input::{
    GLOBAL_KEYS, Global, INSPECTOR_KEYS, Input, Key, PICTURE_KEYS, SCENE_KEYS, SceneCommand,
    TABLE_KEYS, command_for, repeats,
};
use crate::inspector::Inspector;

const ZOOM_PER_NOTCH: f64 = 1.25;
/// How far out and in the wheel goes, from the framed view.
const ZOOM_RANGE: (f64, f64) = (1.0 / 64.0, 1e6);

impl State {
    pub(crate) fn handle(&mut self, input: Input) -> Option<Request> {
        let in_scene = self.inspector.is_none();
        if in_scene && self.explore(input) {
            self.overlay_is_stale = true;
            return None;
        }
        match input {
            Input::Typed(_, key) => return self.handle(Input::Key(key?)),
            Input::Shift(_) => return None,
            Input::Key(key) | Input::Release(key) => {
                let is_down = matches!(input, Input::Key(_));
                lock(&self.controls).set(Control::Key(key), is_down);
                let is_claimed = self.is_claimed(Control::Key(key));
                self.stale |= is_claimed && !self.is_moving();
                self.overlay_is_stale |= is_down;
                return if is_down && !is_claimed { self.press(key) } else { None };
            }
            Input::Repeat(key)
                if repeats(key, !in_scene) && !self.is_claimed(Control::Key(key)) =>
            {
                self.press(key);
            }
            Input::Repeat(_) => return None,
            Input::Pointer(to) => {
                let from = std::mem::replace(&mut self.pointer, to);
                if let (Some(from), Some(to), true) = (from, to, self.dragging) {
                    // Pan by whole pixels, so that crisp shapes keep their form as they move.
                    self.camera =
                        Some(self.camera().panned([0, 1].map(|i| to[i].round() - from[i].round())));
                }
                self.scrub();
                self.stale |= in_scene && self.is_interactive && !self.is_moving();
                self.overlay_is_stale |= in_scene && self.hud;
                return None;
            }
            Input::Button(true) if in_scene && self.is_on_track() => {
                self.scrubbing = Some(self.span());
                self.scrub();
            }
            Input::Button(is_down) => {
                lock(&self.controls).set(Control::Button, is_down);
                self.stale |= self.is_claimed(Control::Button) && !self.is_moving();
                (self.dragging, self.scrubbing) =
                    (is_down && in_scene && !self.is_claimed(Control::Button), None);
            }
            // A pinch may be NaN.
            Input::Wheel(notches) if in_scene && !notches.is_nan() => {
                self.zoom(ZOOM_PER_NOTCH.powf(notches))
            }
            Input::Wheel(_) => {}
            Input::Resize(size) => self.size = size,
        }
        self.overlay_is_stale = true;
        None
    }

    /// Returns whether an interactive animation has claimed a key or the button.
    pub(crate) fn is_claimed(&self, control: Control) -> bool {
        self.inspector.is_none() && lock(&self.controls).owns(control)
    }

    pub(super) fn zoom(&mut self, factor: f64) {
        // Many notches may come between two frames, so none of them may go through the shapes
        // again.
        if self.scene.shape(0).is_none() {
            self.update_scene();
        }
        let largest = *self.largest_reach.get_or_insert_with(|| self.scene.largest_reach());
        // The frame of a feed may be far larger or smaller than the first one.
        let (camera, first) = (self.camera(), self.scene.camera(Framing::Whole, self.size).scale());
        let own = self.scene.refitted_camera(self.size).scale();
        let most = (ZOOM_RANGE.1 * first.max(own)).min(MAX_REACH / largest);
        let most = (most / camera.scale()).max(1.0);
        let least = (ZOOM_RANGE.0 * first.min(own) / camera.scale()).min(1.0);
        let middle = [self.size.width, self.size.height].map(|side| f64::from(side) / 2.0 - 0.5);
        self.camera =
            Some(camera.zoomed(factor.max(least).min(most), self.pointer.unwrap_or(middle)));
    }

    fn press(&mut self, key: Key) -> Option<Request> {
        match command_for(GLOBAL_KEYS, key) {
            Some(Global::Quit) => return Some(Request::Quit),
            Some(Global::Fullscreen) => return Some(Request::Fullscreen),
            Some(Global::Screenshot) => self.wants_screenshot = true,
            Some(Global::Help) => {
                self.help = Some(self.help.map_or(0, |page| page + 1))
                    .filter(|&page| page < self.help_pages)
            }
            Some(Global::Inspector) => {
                self.inspector = self.inspector.is_none().then(Inspector::default);
                self.stale = true;
            }
            None => match &mut self.inspector {
                Some(inspector) => inspector.obey(command_for(INSPECTOR_KEYS, key)?),
                None => match (command_for(PICTURE_KEYS, key), command_for(TABLE_KEYS, key)) {
                    (Some(command), _) => self.adjust_picture(command),
                    (_, Some(command)) => self.obey_on_table(command),
                    _ => return self.obey(command_for(SCENE_KEYS, key)?),
                },
            },
        }
        None
    }

    fn obey(&mut self, command: SceneCommand) -> Option<Request> {
        let (count, smooth) = (self.scene.count(), self.scene.options().smooth);
        use SceneCommand::{Echo, Faster, Fit, Hud, Legend, Slower, Timings, Vsync};
        self.stale |=
            !matches!(command, Slower | Faster | Vsync | Fit | Hud | Timings | Legend | Echo);
        match command {
            SceneCommand::Pause => self.paused = !self.paused,
            SceneCommand::Step | SceneCommand::StepBack => self.step(command == SceneCommand::Step),
            SceneCommand::Slower => self.change_speed(0.5),
            SceneCommand::Faster => self.change_speed(2.0),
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
            SceneCommand::Density => self.toggle_density(),
            SceneCommand::Threads => self.one_thread = !self.one_thread,
            SceneCommand::Vsync => {
                self.vsync = !self.vsync;
                return Some(Request::Vsync(self.vsync));
            }
            SceneCommand::Fit if self.live.is_some() && self.shelved.is_none() => self.refit(),
            SceneCommand::Fit => (self.framing, self.camera) = (Framing::Whole, None),
            SceneCommand::Stress if self.ramp.is_some() => self.ramp = None,
            SceneCommand::Stress if self.is_custom() || count == 0 => {
                self.say("this scene decides its own count".into())
            }
            SceneCommand::Stress => (self.ramp, self.message) = (Some(Ramp::default()), None),
            SceneCommand::Hud => self.hud = !self.hud,
            SceneCommand::Timings => {
                (self.large_timings, self.hud) =
                    (Some(!(self.hud && self.has_large_timings())), true)
            }
            SceneCommand::Legend => {
                self.shows_legend = Some(!self.shows_legend.unwrap_or(self.hud))
            }
            SceneCommand::Echo => self.echo(),
        }
        None
    }

    /// Hands the view to the program around the viewer.
    fn echo(&mut self) {
        let mut scene = self.scene.clone();
        scene.settings_mut().region = Some(scene.region(self.camera(), self.size));
        let Some(echo) = &mut self.hooks.echo else {
            return self.say("only the command's own window prints a command".into());
        };
        echo.get_mut().unwrap_or_else(PoisonError::into_inner)(&scene, self.size, self.time);
        // The region is rounded, so the window moves to it, by far less than a pixel.
        self.camera = Some(scene.camera(Framing::Page, self.size));
        let but = if self.look == Look::Own {
            ""
        } else {
            ", but with the scene's own fills and outlines"
        };
        self.say(format!("printed the render command for this view{but}"));
    }

    fn is_custom(&self) -> bool {
        !is_file(&self.scene) && self.scene.as_builtin().is_none()
    }

    fn set_count(&mut self, count: usize) {
        (self.scene.settings_mut().count, self.ramp, self.message) = (Some(count), None, None);
    }

    /// Goes to the next built-in scene, or after the last one back to the file if there is one.
    fn next_scene(&mut self) {
        if self.is_custom() || self.hooks.describer.is_some() {
            return;
        }
        let current = self.scene.as_builtin();
        self.exploring.forget_rows();
        let index = Builtin::ALL
            .iter()
            .position(|&builtin| Some(builtin) == current)
            .map_or(0, |index| index + 1);
        // Each scene has its own count and style; only the choices about the renderer carry over.
        let (old, mut settings) = (self.scene.settings(), ellipse_scene::Settings::default());
        (settings.seed, settings.rule, settings.simd) = (old.seed, old.rule, old.simd);
        (settings.style, settings.radii) = (old.style, old.radii);
        (settings.density, settings.colormap) =
            (old.density && !self.overview.is_chosen, old.colormap);
        let next = self.shelved.take_if(|_| index == Builtin::ALL.len());
        let next = next
            .unwrap_or_else(|| Scene::builtin(Builtin::ALL[index % Builtin::ALL.len()], settings));
        let previous = std::mem::replace(&mut self.scene, next);
        if current.is_none() {
            self.shelved = Some(previous);
        }
        (self.camera, self.ramp, self.message) = (None, None, None);
        self.begin_edition();
        self.panels.legend = 0;
    }
}
