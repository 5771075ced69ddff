//! Which frame to draw next, and what to show until it is there.
//!
//! A moving scene that draws within a refresh goes straight into the window. Any other is drawn on
//! other threads. If that takes longer than a refresh, the last picture is moved and scaled to
//! stand in for it, in front of an *overview* of the whole scene.

use std::sync::Arc;
use std::time::{Duration, Instant};

use ellipse_raster::{Color, PixelFormat};
use ellipse_scene::{Camera, Scene};

use super::painter::{Painter, Purpose};
use super::picture::{self, Picture, Shot};
use crate::errand::Wake;
use crate::state::{FrameTimes, Selection, State};
use crate::{Error, hooks};

/// While the user holds the picture, an out-of-date frame is still finished, because it is a better
/// stand-in. That ends once they have been still for this long.
const REST: Duration = Duration::from_millis(30);
/// How long to wait for a frame that has no stand-in, before the background shows by itself.
const BLANK_AFTER: Duration = Duration::from_millis(40);

pub(super) struct Stage {
    pub(super) painter: Painter,
    /// The last true frame, and the last one of the whole scene. They may be the same.
    last: Option<Arc<Picture>>,
    overview: Option<Arc<Picture>>,
    /// The revision for which an overview was last begun.
    overview_begun: Option<u64>,
    /// The frame that should show, and since when.
    wanted: Option<(Shot, Instant)>,
    /// The shot that the scene was last moved to.
    updated: Option<Shot>,
    /// The [edition](State::edition) of the scene that the pictures show.
    edition: u64,
    /// How long the last true frame of this scene took.
    cost: Option<Duration>,
    /// The times of a true frame that has yet to be shown.
    fresh: Option<FrameTimes>,
    /// Whether the frame that was last prepared goes straight into the window.
    pub(super) is_direct: bool,
}

fn subject(state: &State) -> (Scene, Selection) {
    (state.scene.clone(), Arc::clone(&state.exploring.selection))
}

impl Stage {
    pub(super) fn new(wake: Wake) -> Result<Self, Error> {
        Ok(Self {
            painter: Painter::new(wake)?,
            last: None,
            overview: None,
            overview_begun: None,
            wanted: None,
            updated: None,
            edition: 0,
            cost: None,
            fresh: None,
            is_direct: false,
        })
    }

    /// Brings the picture as far up to date as it can within about one `refresh`. If it `redraws`,
    /// even a true picture is drawn again.
    pub(super) fn prepare(
        &mut self,
        state: &mut State,
        format: PixelFormat,
        (refresh, redraws): (Duration, bool),
    ) -> Result<(), Error> {
        let shot = self.want(state, format);
        self.is_direct = false;
        self.abandon(state);
        let is_stopped = self.painter.job.as_ref().is_some_and(|job| job.stop.is_requested());
        let is_quick = self.cost.is_some_and(|cost| cost < refresh);
        self.collect(
            state,
            Instant::now() + if is_stopped && is_quick { refresh } else { Duration::ZERO },
        )?;

        let is_due = self.fresh.is_none() && (state.is_moving() || redraws);
        if self.painter.job.is_none() && (is_due || !self.shows(shot)) {
            let update = self.update(state, shot, state.is_moving() || redraws);
            if is_quick && state.is_running() {
                self.retire();
                (self.fresh, self.is_direct) =
                    (Some(FrameTimes { update, ..Default::default() }), true);
                return Ok(());
            }
            self.painter.start(subject(state), shot, Purpose::Frame { update }, state.one_thread);
            hooks::call(&mut state.hooks.while_drawing);
        }
        if let Some(job) = self.painter.job.as_ref().filter(|_| self.fresh.is_none()) {
            let patience = match self.cost {
                _ if self.last.is_none() => BLANK_AFTER,
                Some(cost) if cost > refresh => Duration::ZERO,
                _ => refresh,
            };
            self.collect(state, job.started + patience)?;
        }
        self.work_ahead(state, shot, refresh);
        Ok(())
    }

    /// Notes the frame that should show now.
    fn want(&mut self, state: &mut State, format: PixelFormat) -> Shot {
        if std::mem::replace(&mut self.edition, state.edition) != state.edition {
            (self.overview, self.cost, self.fresh) = (None, None, None);
            self.retire();
            self.painter.job.iter().for_each(|job| job.stop.request());
        }
        let before = self.wanted.map_or(0, |(shot, _)| shot.revision);
        let revision = before + u64::from(std::mem::take(&mut state.stale));
        let shot = Shot { revision, camera: state.camera(), size: state.size, format };
        self.wanted = self.wanted.filter(|(old, _)| *old == shot).or(Some((shot, Instant::now())));
        shot
    }

    /// Returns when to give up the frame that is being drawn, if it is out of date.
    pub(super) fn deadline(&self, state: &State) -> Option<Instant> {
        let (job, (wanted, since)) = (self.painter.job.as_ref()?, self.wanted?);
        let is_useful = match job.purpose {
            Purpose::Overview => self.shows(wanted) && !state.is_moving(),
            // Each frame of a moving scene is out of date when it is done.
            Purpose::Frame { .. } if state.is_moving() => job.shot.revision == wanted.revision,
            Purpose::Frame { .. } => job.shot == wanted,
        };
        let grace =
            if state.is_held() && job.purpose != Purpose::Overview { REST } else { Duration::ZERO };
        (!is_useful && !job.stop.is_requested()).then_some(since + grace)
    }

    pub(super) fn abandon(&mut self, state: &State) {
        if self.deadline(state).is_some_and(|deadline| deadline <= Instant::now()) {
            self.painter.job.iter().for_each(|job| job.stop.request());
            self.overview_begun = None;
        }
    }

    /// Takes the picture of a job that is done by a deadline.
    fn collect(&mut self, state: &mut State, deadline: Instant) -> Result<(), Error> {
        let is_stopped = self.painter.job.as_ref().is_some_and(|job| job.stop.is_requested());
        let drawn = self.painter.collect(deadline)?.filter(|_| !is_stopped);
        let Some((picture, purpose, draw)) = drawn else { return Ok(()) };
        let picture = Arc::new(picture);
        let Purpose::Frame { update } = purpose else {
            self.overview = Some(picture);
            return Ok(());
        };
        self.retire();
        if state.is_running() {
            self.overview = None;
        } else if state.frames_whole(picture.shot.camera) {
            self.overview = Some(Arc::clone(&picture));
        }
        state.drawn_legend = picture.scene.legend();
        (self.last, self.cost) = (Some(picture), Some(update + draw));
        self.fresh = Some(FrameTimes { update, draw, ..Default::default() });
        Ok(())
    }

    /// Gives up the last picture, and keeps its memory for the next.
    fn retire(&mut self) {
        if let Some(picture) = self.last.take().and_then(Arc::into_inner) {
            self.painter.spare = picture.pixels;
        }
    }

    /// Moves the scene to a shot, and returns how long that took.
    fn update(&mut self, state: &mut State, shot: Shot, has_moved: bool) -> Duration {
        let (start, last) = (Instant::now(), self.updated.replace(shot));
        if !has_moved && last.is_some_and(|last| Shot { camera: shot.camera, ..last } == shot) {
            state.scene.set_camera(shot.camera);
        } else if state.one_thread {
            self.painter.one_thread.install(|| state.update_scene());
        } else {
            state.update_scene();
        }
        start.elapsed()
    }

    /// Gives the idle threads of a slow scene its next frame to draw, or else its overview.
    fn work_ahead(&mut self, state: &mut State, shot: Shot, refresh: Duration) {
        if self.painter.job.is_some() || !self.shows(shot) {
            return;
        }
        let is_slow = self.cost.is_some_and(|cost| cost > refresh);
        if state.is_running() {
            // Any other scene would notice that it is a frame ahead.
            if is_slow && state.scene.as_builtin().is_some() && state.ramp.is_none() {
                let purpose = Purpose::Frame { update: self.update(state, shot, true) };
                self.painter.start(subject(state), shot, purpose, state.one_thread);
            }
        } else if (is_slow || state.scene.count() > super::FEW_SHAPES)
            && !state.is_held()
            && self.overview.as_ref().is_none_or(|old| old.shot.revision != shot.revision)
            && self.overview_begun.replace(shot.revision) != Some(shot.revision)
        {
            let (mut whole, camera) = (subject(state), state.scene.refitted_camera(shot.size));
            whole.0.set_camera(camera);
            self.painter.start(whole, Shot { camera, ..shot }, Purpose::Overview, state.one_thread);
        }
    }

    fn shows(&self, shot: Shot) -> bool {
        self.last.as_ref().is_some_and(|last| last.shot == shot)
    }

    /// Returns whether what has been prepared is the true frame.
    pub(super) fn is_true(&self) -> bool {
        self.is_direct || self.wanted.is_some_and(|(shot, _)| self.shows(shot))
    }

    /// Returns whether [`prepare`](Self::prepare) has anything to do.
    pub(super) fn has_news(&mut self, state: &State, redraws: bool) -> bool {
        let has_changed = self
            .wanted
            .is_none_or(|(shot, _)| (shot.camera, shot.size) != (state.camera(), state.size));
        let is_idle = self.painter.job.is_none();
        state.stale
            || has_changed
            || self.painter.is_done_by(Instant::now())
            || (is_idle && (state.is_moving() || redraws))
    }

    /// Fills `pixels` with what has been prepared. Returns the times of a new true frame.
    pub(super) fn paint(
        &mut self,
        state: &mut State,
        pixels: &mut [u8],
    ) -> Result<Option<FrameTimes>, Error> {
        let Some((shot, _)) = self.wanted else { return Ok(None) };
        if let Some(times) = self.fresh.as_mut().filter(|_| self.is_direct) {
            let meanwhile = || hooks::call(&mut state.hooks.while_drawing).unwrap_or_default();
            times.draw = self.painter.draw_now(
                ((&state.scene, &state.exploring.selection), shot, state.one_thread),
                pixels,
                meanwhile,
            )?;
            (self.cost, state.drawn_legend) =
                (Some(times.update + times.draw), state.scene.legend());
        } else {
            let [red, green, blue, _] =
                state.scene.options().background.unwrap_or(Color::BLACK).premultiplied();
            let pictures =
                Vec::from_iter([&self.last, &self.overview].into_iter().flatten().map(Arc::as_ref));
            picture::stand_in(&pictures, [red, green, blue, 255], shot, pixels);
        }
        Ok(self.fresh.take())
    }

    /// Returns the scene that shows, with the camera that it was drawn through.
    pub(super) fn shown<'a>(&'a self, state: &'a State) -> Option<(&'a Scene, Camera)> {
        if self.is_direct {
            return Some((&state.scene, self.wanted?.0.camera));
        }
        self.last.as_ref().map(|last| (&last.scene, last.shot.camera))
    }
}
