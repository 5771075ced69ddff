//! Drawing true frames on other threads, one at a time.

use std::time::{Duration, Instant};

use ellipse_raster::{Canvas, Renderer, Stop};
use ellipse_scene::Scene;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::picture::{self, Picture, Shot};
use crate::Error;
use crate::errand::{Errand, Wake};
use crate::state::Selection;

/// What a frame is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Purpose {
    /// It is to be shown. Moving the scene took this long.
    Frame { update: Duration },
    /// It shows the whole scene, to go behind stand-ins.
    Overview,
}

/// A frame that is being drawn.
pub(super) struct Job {
    pub(super) shot: Shot,
    pub(super) purpose: Purpose,
    pub(super) started: Instant,
    pub(super) stop: Stop,
    errand: Errand<(Box<Renderer>, Picture, Result<Duration, Error>)>,
}

pub(super) struct Painter {
    /// A job has it meanwhile.
    renderer: Option<Box<Renderer>>,
    pub(super) job: Option<Job>,
    pub(super) one_thread: ThreadPool,
    /// The memory of a picture that is no longer needed.
    pub(super) spare: Vec<u8>,
    wake: Wake,
}

impl Painter {
    pub(super) fn new(wake: Wake) -> Result<Self, Error> {
        let one_thread = ThreadPoolBuilder::new().num_threads(1).build().map_err(Error::window)?;
        Ok(Self { renderer: None, job: None, one_thread, spare: Vec::new(), wake })
    }

    /// Starts to draw a scene as it is now. There must be no job.
    pub(super) fn start(
        &mut self,
        (scene, selection): (Scene, Selection),
        shot: Shot,
        purpose: Purpose,
        is_one_thread: bool,
    ) {
        let (mut renderer, stop) = (self.renderer.take().unwrap_or_default(), Stop::new());
        renderer.stop_on(stop.clone());
        let mut pixels = std::mem::take(&mut self.spare);
        let errand =
            Errand::start(is_one_thread.then_some(&self.one_thread), &self.wake, move || {
                let drawn = Canvas::byte_len(shot.size.width, shot.size.height)
                    .map_err(Error::from)
                    .and_then(|len| {
                        pixels.resize(len, 0);
                        let start = Instant::now();
                        picture::draw(&mut renderer, (&scene, &selection), shot, &mut pixels)
                            .map(|()| start.elapsed())
                    });
                (renderer, Picture { shot, scene, pixels }, drawn)
            });
        self.job = Some(Job { shot, purpose, started: Instant::now(), stop, errand });
    }

    pub(super) fn is_done_by(&mut self, deadline: Instant) -> bool {
        self.job.as_mut().is_some_and(|job| job.errand.is_done_by(deadline))
    }

    /// Ends the job if it is done by a deadline. Returns its picture and how long that took to
    /// draw, unless it was stopped.
    pub(super) fn collect(
        &mut self,
        deadline: Instant,
    ) -> Result<Option<(Picture, Purpose, Duration)>, Error> {
        let job = self.job.take_if(|job| job.errand.is_done_by(deadline));
        let Some(Job { purpose, stop, errand, .. }) = job else { return Ok(None) };
        let Some((mut renderer, picture, drawn)) = errand.result() else { return Ok(None) };
        renderer.stop_on(Stop::new());
        self.renderer = Some(renderer);
        if drawn.is_err() && (stop.is_requested() || purpose == Purpose::Overview) {
            self.spare = picture.pixels;
            return Ok(None);
        }
        Ok(Some((picture, purpose, drawn?)))
    }

    /// Draws a frame straight into the window's buffer. There must be no job. `meanwhile` runs on
    /// this thread. Returns how long the frame took.
    pub(super) fn draw_now(
        &mut self,
        (scene, shot, is_one_thread): ((&Scene, &[u32]), Shot, bool),
        pixels: &mut [u8],
        meanwhile: impl FnOnce(),
    ) -> Result<Duration, Error> {
        let (renderer, start) = (self.renderer.get_or_insert_default(), Instant::now());
        let mut drawn = Ok(Duration::ZERO);
        let mut draw =
            || drawn = picture::draw(renderer, scene, shot, pixels).map(|()| start.elapsed());
        let pool = is_one_thread.then_some(&self.one_thread);
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| if let Some(pool) = pool { pool.install(draw) } else { draw() });
            meanwhile();
        });
        drawn
    }
}

impl Drop for Painter {
    fn drop(&mut self) {
        self.job.iter().for_each(|job| job.stop.request());
    }
}
