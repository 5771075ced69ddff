//! From the state to a frame's pixels.

mod finder;
mod marking;
mod painter;
mod picture;
mod stage;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::time::{Duration, Instant};

use ellipse_raster::{PixelFormat, Renderer};
use ellipse_scene::{Camera, Scene, Size};
use finder::Finder;
use stage::Stage;

use crate::errand::Wake;
use crate::files::save_screenshot;
use crate::overlay::{self, Area, Font, Pen, Target};
use crate::state::{Found, FrameTimes, Panels, State};
use crate::{Error, inspector};

/// Going through this many shapes takes about a millisecond.
const FEW_SHAPES: usize = 1 << 17;

/// What the presenter tells of itself.
pub(crate) struct Display<'a> {
    pub(crate) adapter: &'a str,
    /// The scale that the overlay sizes its text by.
    pub(crate) scale_factor: f64,
    /// The format of its pixels, which is RGBA or BGRA.
    pub(crate) format: PixelFormat,
    /// The time between two refreshes of the screen.
    pub(crate) refresh: Duration,
}

pub(crate) struct Studio {
    stage: Stage,
    finder: Finder,
    /// The overlay has a renderer of its own, so that its few shapes do not resize the scene's
    /// bins.
    overlay: Renderer,
    font: Font,
    /// Whether a scene that stands still is drawn again and again, as in a run of so many frames.
    pub(crate) redraws: bool,
}

impl Studio {
    pub(crate) fn new(wake: Wake) -> Result<Self, Error> {
        let (stage, finder) = (Stage::new(wake.clone())?, Finder::new(wake)?);
        Ok(Self { stage, finder, overlay: Renderer::new(), font: Font::default(), redraws: false })
    }

    /// Returns the room that the overlay would take in a window of some size.
    pub(crate) fn panels(&mut self, state: &State, size: Size, scale_factor: f64) -> Panels {
        self.font.scale_to(scale_factor);
        overlay::measure(&mut self.font, state, size)
    }

    /// Returns whether a new picture would differ from the last. It also gives up a frame that is
    /// out of date, so call it again by the [`deadline`](Self::deadline).
    pub(crate) fn has_news(&mut self, state: &State) -> bool {
        self.stage.abandon(state);
        state.overlay_is_stale
            || match state.inspector {
                Some(_) => state.stale || state.is_moving() || self.redraws,
                None => self.stage.has_news(state, self.redraws) || self.finder.has_news(),
            }
    }

    pub(crate) fn is_drawing(&self) -> bool {
        self.stage.painter.job.is_some()
    }

    /// Returns whether other threads are looking for what is under the pointer.
    pub(crate) fn is_looking(&self) -> bool {
        self.finder.is_working()
    }

    pub(crate) fn deadline(&self, state: &State) -> Option<Instant> {
        self.stage.deadline(state)
    }

    /// Returns whether the last picture was the true frame, and no stand-in.
    pub(crate) fn is_true(&self, state: &State) -> bool {
        state.inspector.is_some() || self.stage.is_true()
    }

    /// Returns how much of the last [`compose`](Self::compose) went to drawing its frame.
    pub(crate) fn drawn_in_place(&self, times: FrameTimes) -> Duration {
        if self.stage.is_direct { times.draw } else { Duration::ZERO }
    }

    /// Moves the scene on, and starts or takes its frame, for the next [`compose`](Self::compose).
    /// It needs no pixels, so it can run while the last frame is still being presented.
    pub(crate) fn prepare(
        &mut self,
        state: &mut State,
        display: &Display<'_>,
    ) -> Result<(), Error> {
        state.make_room(self.panels(state, state.size, display.scale_factor));
        state.overlay_is_stale = false;
        if state.inspector.is_some() {
            state.stale = false;
            return Ok(());
        }
        self.stage.prepare(state, display.format, (display.refresh, self.redraws))
    }

    /// Fills `pixels`, which has the state's size, with an opaque picture. If that has a new true
    /// frame, this returns how long it took to move and to draw.
    pub(crate) fn compose(
        &mut self,
        state: &mut State,
        pixels: &mut [u8],
        display: &Display<'_>,
    ) -> Result<Option<FrameTimes>, Error> {
        let times = match state.inspector {
            Some(_) => Some(FrameTimes::default()),
            None => self.stage.paint(state, pixels)?,
        };
        if times.is_some() {
            self.finder.note_new_picture();
            // The legend of a density is only known now, and may need more room.
            state.make_room(self.panels(state, state.size, display.scale_factor));
        }
        let is_true = self.is_true(state);
        let mut pen = Pen::new(
            (pixels, display.format),
            state.size,
            display.scale_factor,
            &mut self.overlay,
            &mut self.font,
        );
        let hover = match target(state, self.stage.shown(state)) {
            Some((scene, camera, target)) => {
                self.finder.find(scene, camera, target, state.hooks.describer.clone())
            }
            None => {
                self.finder.forget();
                None
            }
        };
        // The panels are drawn over the ring, and the card over them.
        hover.map_or(Ok(()), |hover| hover.draw_ring(&mut pen, state))?;
        overlay::outline(&mut pen, state);
        state.track = None;
        state.covered.clear();
        state.exploring.categories.clear();
        if state.inspector.is_none() {
            overlay::legend(&mut pen, state);
        }
        let (mut area, mut message) = (pen.frame, state.message.as_ref());
        match &state.inspector {
            // A message that stays is about the scene, and one that passes goes where it hides no
            // pixel.
            Some(inspector) => {
                area = inspector::draw(&mut pen, inspector)?;
                message = message.filter(|message| message.time_left.is_some());
            }
            None if state.hud => {
                let panel = overlay::hud(&mut pen, state, display.adapter, is_true);
                state.covered.push(panel);
                state.track = overlay::timeline(&mut pen, state)?;
                area = Area {
                    height: state.track.map_or(area.height, |track| track.top as i32),
                    ..area
                };
            }
            None => {}
        }
        if let Some(message) = message.filter(|_| state.hud || state.loading.is_some()) {
            overlay::message(&mut pen, &message.text, area);
        }
        if let Some(page) = state.help {
            state.help_pages = overlay::help(&mut pen, state, page);
        }
        hover.into_iter().for_each(|hover| hover.draw_card(&mut pen, state));
        overlay::prompt(&mut pen, state);
        if is_true && std::mem::take(&mut state.wants_screenshot) {
            // Swapping red and blue is its own inverse.
            let rgba = Vec::from_iter(
                pixels.as_chunks().0.iter().map(|&pixel| display.format.encode(pixel)),
            );
            state.tell(match save_screenshot(Path::new("."), rgba.as_flattened(), state.size) {
                Ok(name) => format!("saved {name}"),
                Err(error) => format!("error: cannot save a screenshot here: {error}"),
            });
        }
        Ok(times)
    }
}

/// Returns what to describe in the scene that shows: the row that was found, or what is under the
/// pointer.
fn target<'a>(
    state: &State,
    shown: Option<(&'a Scene, Camera)>,
) -> Option<(&'a Scene, Camera, Target)> {
    let ((scene, camera), now) = (shown?, state.camera());
    let found = state
        .exploring
        .found
        .as_ref()
        .and_then(Found::pinned)
        .filter(|_| state.inspector.is_none());
    let point = state
        .hover_point()
        .map(|at| if now == camera { at } else { camera.to_canvas(now.to_scene(at)) });
    Some((scene, camera, found.map(Target::Row).or(point.map(Target::Point))?))
}
