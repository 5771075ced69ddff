//! From the state to a frame's pixels.

use std::time::{Duration, Instant};

use ellipse_raster::{Canvas, PixelFormat, Renderer};
use ellipse_scene::{Scene, Size};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::overlay::{self, Area, Font, Pen};
use crate::state::{Panels, State};
use crate::{Error, hooks, inspector};

/// The name of the presenter, and the scale that the overlay sizes its text by.
pub(crate) struct Display<'a> {
    pub(crate) adapter: &'a str,
    pub(crate) scale_factor: f64,
}

pub(crate) struct Studio {
    scene: Renderer,
    /// The overlay has a renderer of its own, so that its few shapes do not resize the scene's
    /// bins.
    overlay: Renderer,
    font: Font,
    one_thread: ThreadPool,
    /// The picture of a scene that stands still, to put behind an overlay that changes. It is empty
    /// while the scene moves.
    kept: Vec<u8>,
}

impl Studio {
    pub(crate) fn new() -> Result<Self, Error> {
        let one_thread = ThreadPoolBuilder::new().num_threads(1).build().map_err(Error::window)?;
        Ok(Self {
            scene: Renderer::new(),
            overlay: Renderer::new(),
            font: Font::default(),
            one_thread,
            kept: Vec::new(),
        })
    }

    /// Returns whether the scene's picture has been kept, and is still true.
    pub(crate) fn has_picture(&self, state: &State) -> bool {
        !(self.kept.is_empty() || state.stale || state.is_moving())
    }

    /// Returns the room that the overlay would take in a window of some size.
    pub(crate) fn panels(&mut self, state: &State, size: Size, scale_factor: f64) -> Panels {
        self.font.scale_to(scale_factor);
        overlay::measure(&mut self.font, state, size)
    }

    /// Moves the scene to the state's time, for the next [`compose`](Self::compose) to draw. It
    /// needs no pixels, so it can run while the last frame is still being presented.
    pub(crate) fn update(&mut self, state: &mut State, scale_factor: f64) {
        self.kept.clear();
        state.make_room(self.panels(state, state.size, scale_factor));
        match (&state.inspector, state.one_thread) {
            (Some(_), _) => {}
            (None, false) => state.update_scene(),
            (None, true) => self.one_thread.install(|| state.update_scene()),
        }
    }

    /// Fills `pixels`, which has the state's size, with opaque RGBA or BGRA. Returns how long the
    /// scene took to draw.
    pub(crate) fn compose(
        &mut self,
        state: &mut State,
        (pixels, format): (&mut [u8], PixelFormat),
        display: &Display<'_>,
    ) -> Result<Duration, Error> {
        let is_kept = self.kept.len() == pixels.len();
        let draw = match state.inspector {
            Some(_) => Duration::ZERO,
            None if is_kept => {
                pixels.copy_from_slice(&self.kept);
                Duration::ZERO
            }
            None => self.draw(state, pixels, format)?,
        };
        if !is_kept && state.inspector.is_none() && !state.is_running() {
            pixels.clone_into(&mut self.kept);
        }
        let mut pen = Pen::new(
            (pixels, format),
            state.size,
            display.scale_factor,
            &mut self.overlay,
            &mut self.font,
        );
        let (mut area, mut message) = (pen.frame, state.message.as_ref());
        state.track = None;
        match &state.inspector {
            // A message that stays is about the scene, and one that passes goes where it hides no
            // pixel.
            Some(inspector) => {
                area = inspector::draw(&mut pen, inspector)?;
                message = message.filter(|message| message.time_left.is_some());
            }
            None if state.hud => {
                overlay::legend(&mut pen, state);
                overlay::hud(&mut pen, state, display.adapter);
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
        } else if state.hud && state.inspector.is_none() {
            overlay::hover(&mut pen, state)?;
        }
        Ok(draw)
    }

    /// Draws the scene, and returns how long that took.
    fn draw(
        &mut self,
        state: &mut State,
        pixels: &mut [u8],
        format: PixelFormat,
    ) -> Result<Duration, Error> {
        let (State { scene, size, one_thread, hooks, .. }, start) = (state, Instant::now());
        let mut draw =
            || draw_scene(&mut self.scene, scene, *size, pixels, format).map(|()| start.elapsed());
        let mut draw = || if *one_thread { self.one_thread.install(&mut draw) } else { draw() };
        if hooks.while_drawing.is_none() {
            return draw();
        }
        let mut drawn = Ok(Duration::ZERO);
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| drawn = draw());
            hooks::call(&mut hooks.while_drawing);
        });
        drawn
    }
}

fn draw_scene(
    renderer: &mut Renderer,
    scene: &Scene,
    Size { width, height }: Size,
    pixels: &mut [u8],
    format: PixelFormat,
) -> Result<(), Error> {
    scene
        .draw(renderer, Canvas::with_format(pixels, width, height, 4 * width as usize, format)?)?;
    if !scene.options().leaves_opaque() {
        ellipse_scene::export::flatten(pixels);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use ellipse_scene::{Builtin, Framing, Settings};

    use super::*;
    use crate::input::{Input, Key};

    #[test]
    fn a_hover_over_the_kept_picture_gives_the_pixels_of_a_new_frame() {
        let scene =
            Scene::read("table", "x,y,r,fill\n50,50,20,red".as_bytes(), Settings::default())
                .unwrap();
        let (mut studio, mut state) =
            (Studio::new().unwrap(), State::new(scene, Framing::Pixels, Size::new(300, 200)));
        let compose = |studio: &mut Studio, state: &mut State| {
            let (mut pixels, display) =
                (vec![0; 4 * 300 * 200], Display { adapter: "none", scale_factor: 1.0 });
            studio.compose(state, (&mut pixels, PixelFormat::Rgba), &display).unwrap();
            state.stale = false;
            pixels
        };
        studio.update(&mut state, 1.0);
        let plain = compose(&mut studio, &mut state);
        state.handle(Input::Pointer(Some([50.0, 50.0])));
        assert!(state.overlay_is_stale && studio.has_picture(&state));
        let hovered = compose(&mut studio, &mut state);
        studio.update(&mut state, 1.0);
        assert!(hovered != plain && hovered == compose(&mut studio, &mut state));
        state.handle(Input::Wheel(1.0));
        assert!(!studio.has_picture(&state));
    }

    #[test]
    fn every_overlay_fits_any_window_and_leaves_it_opaque() {
        let mut studio = Studio::new().unwrap();
        for (width, height, scale_factor) in
            [(1, 1, 1.0), (3, 500, 2.0), (500, 2, 1.5), (330, 240, 1.0), (900, 600, 3.0)]
        {
            let mut settings = Settings::default();
            (settings.count, settings.background) =
                (Some(300), Some(ellipse_raster::Color::TRANSPARENT));
            settings.density = width != 500;
            let mut state = State::new(
                Scene::builtin(Builtin::Bounce, settings),
                Framing::Page,
                Size::new(width, height),
            );
            state.say("a long message with ünïcödé and 日本語 ".repeat(20));
            state.handle(Input::Pointer(Some([1.0, 1.0])));
            for key in "x?iessssssaaaaaaaaa ".chars() {
                state.handle(Input::Key(Key::Char(key)));
                let mut pixels = vec![0; (width * height * 4) as usize];
                studio.update(&mut state, 1.0);
                studio
                    .compose(
                        &mut state,
                        (&mut pixels, PixelFormat::Bgra),
                        &Display { adapter: "none", scale_factor },
                    )
                    .unwrap();
                assert!(
                    pixels.chunks(4).all(|pixel| pixel[3] == 255),
                    "{width}x{height} after {key}"
                );
            }
        }
    }
}
