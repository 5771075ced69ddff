//! Finding what is under the pointer, on other threads if the scene is large.

use std::time::{Duration, Instant};

use ellipse_scene::{Camera, Scene};
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::FEW_SHAPES;
use crate::Error;
use crate::errand::{Errand, Wake};
use crate::hooks::Describer;
use crate::overlay::{Hover, Target};

/// How long the window waits for an answer before it shows the last one.
const PATIENCE: Duration = Duration::from_millis(5);

pub(super) struct Finder {
    /// The global pool may be busy with a frame.
    pool: ThreadPool,
    wake: Wake,
    errand: Option<Errand<Hover>>,
    /// What was last asked about, unless the picture has changed since.
    asked: Option<Target>,
    answer: Option<Hover>,
}

impl Finder {
    pub(super) fn new(wake: Wake) -> Result<Self, Error> {
        let pool = ThreadPoolBuilder::new().num_threads(2).build().map_err(Error::window)?;
        Ok(Self { pool, wake, errand: None, asked: None, answer: None })
    }

    pub(super) fn note_new_picture(&mut self) {
        self.asked = None;
    }

    pub(super) fn forget(&mut self) {
        (self.errand, self.asked, self.answer) = (None, None, None);
    }

    pub(super) fn is_working(&self) -> bool {
        self.errand.is_some()
    }

    pub(super) fn has_news(&mut self) -> bool {
        self.errand.as_mut().is_some_and(|errand| errand.is_done_by(Instant::now()))
    }

    /// Returns what is at a target in a scene that was drawn through `camera`, or else the last
    /// answer.
    pub(super) fn find(
        &mut self,
        scene: &Scene,
        camera: Camera,
        target: Target,
        describer: Option<Describer>,
    ) -> Option<&Hover> {
        self.collect(Instant::now());
        if self.errand.is_none() && self.asked.replace(target) != Some(target) {
            if scene.count() <= FEW_SHAPES {
                self.answer =
                    Some(self.pool.install(|| Hover::at(scene, camera, target, describer)));
            } else {
                let scene = scene.clone();
                let work = move || Hover::at(&scene, camera, target, describer);
                self.errand = Some(Errand::start(Some(&self.pool), &self.wake, work));
                self.collect(Instant::now() + PATIENCE);
            }
        }
        self.answer.as_ref()
    }

    fn collect(&mut self, deadline: Instant) {
        if let Some(errand) = self.errand.take_if(|errand| errand.is_done_by(deadline)) {
            self.answer = errand.result();
        }
    }
}
