//! The frames of a feed, which a thread of their own reads just ahead of the window.

use std::io;
use std::sync::mpsc::{self, Receiver, TryRecvError};

use ellipse_scene::{Error, Feed, Notice, Scene};

use super::{MAX_REACH, State};

/// The frame rate that a feed without a rate of its own is slowed down from.
const USUAL_FPS: f64 = 60.0;

pub(crate) struct Live {
    /// The channel holds one frame, so a writer that is further ahead has to wait.
    arrivals: Receiver<Result<Scene, Error>>,
    next: Option<Result<Scene, Error>>,
    /// The scene's time from which the next frame may show.
    due: f64,
    /// The number of frames that the user has asked for by stepping. It starts at 1, so that a
    /// paused window is not blank.
    pub(super) steps: u32,
    pub(crate) taken: u64,
    /// Whether the last frame taken has yet to be drawn.
    pub(crate) is_fresh: bool,
    pub(crate) has_ended: bool,
    /// Whether the user has been told how to fit the frames again.
    has_advised: bool,
}

impl Live {
    /// Starts reading a feed. `wake` is called whenever there is something new.
    pub(crate) fn start(feed: Feed, wake: impl Fn() + Send + 'static) -> io::Result<Self> {
        let (sender, arrivals) = mpsc::sync_channel(1);
        std::thread::Builder::new().name("feed".into()).spawn(move || {
            feed.map_while(|frame| sender.send(frame).ok()).for_each(|()| wake());
            drop(sender);
            wake();
        })?;
        Ok(Self {
            arrivals,
            next: None,
            due: f64::MIN,
            steps: 1,
            taken: 0,
            is_fresh: false,
            has_ended: false,
            has_advised: false,
        })
    }

    pub(super) fn has_next(&self) -> bool {
        self.next.is_some()
    }
}

impl State {
    /// Takes the feed's next frame if that is there and due, and returns its notices.
    pub(crate) fn follow_feed(&mut self) -> Result<Vec<Notice>, Error> {
        let is_shown = self.shelved.is_none() && self.inspector.is_none();
        let Some(live) = self.live.as_mut().filter(|live| is_shown && !live.has_ended) else {
            return Ok(Vec::new());
        };
        if live.next.is_none() {
            match live.arrivals.try_recv() {
                Ok(frame) => live.next = Some(frame),
                Err(TryRecvError::Disconnected) => (live.has_ended, self.stale) = (true, true),
                Err(TryRecvError::Empty) => {}
            }
        }
        let is_due = !live.is_fresh && (live.steps > 0 || (!self.paused && self.time >= live.due));
        let Some(mut scene) = live.next.take_if(|_| is_due).transpose()? else {
            return Ok(Vec::new());
        };
        let fps = self.scene.settings().fps.or((self.speed < 1.0).then_some(USUAL_FPS));
        // Count from when the frame was due, so that the screen's refresh does not lower the rate.
        live.due = fps.map_or(f64::MIN, |fps| live.due.max(self.time - 0.5 / fps) + fps.recip());
        (live.steps, live.taken, live.is_fresh) =
            (live.steps.saturating_sub(1), live.taken + 1, true);
        *scene.settings_mut() = self.scene.settings().clone();
        (self.scene, self.stale) = (scene, true);
        // A camera that suited the first frame may magnify this one past the renderer's limits.
        if self.scene.largest_reach() * self.camera().scale() > 4.0 * MAX_REACH {
            self.refit();
        }
        let has_spread = self.camera.is_none()
            && self.scene.refitted_camera(self.size).scale() < self.camera().scale() / 2.0;
        if self
            .live
            .as_mut()
            .is_some_and(|live| has_spread && !std::mem::replace(&mut live.has_advised, true))
        {
            self.say("the ellipses have spread past the window; F fits them".into());
        }
        Ok(self.scene.notices().to_vec())
    }
}
