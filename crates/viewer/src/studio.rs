//! From the state to a frame's pixels.

use std::time::Instant;

use ellipse_raster::{Canvas, Renderer};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::overlay::{self, Font, Pen};
use crate::state::{FrameTimes, State};
use crate::{Error, inspector};

/// What the overlay says about the window, and sizes its text by.
pub(crate) struct Display<'a> {
    pub(crate) adapter: &'a str,
    pub(crate) scale_factor: f64,
}

pub(crate) struct Studio {
    scene: Renderer,
    /// Apart, so that the few shapes of the overlay do not resize the scene's bins.
    overlay: Renderer,
    font: Font,
    one_thread: ThreadPool,
}

impl Studio {
    pub(crate) fn new() -> Result<Self, Error> {
        let one_thread = ThreadPoolBuilder::new().num_threads(1).build().map_err(Error::window)?;
        Ok(Self {
            scene: Renderer::new(),
            overlay: Renderer::new(),
            font: Font::new()?,
            one_thread,
        })
    }

    /// Fills `pixels`, which has the state's size, with opaque RGBA.
    pub(crate) fn compose(
        &mut self,
        state: &mut State,
        pixels: &mut [u8],
        display: &Display<'_>,
    ) -> Result<FrameTimes, Error> {
        let times = match (&state.inspector, state.one_thread) {
            (Some(_), _) => FrameTimes::default(),
            (None, false) => draw_scene(&mut self.scene, state, pixels)?,
            (None, true) => {
                self.one_thread.install(|| draw_scene(&mut self.scene, state, pixels))?
            }
        };
        let mut pen =
            Pen::new(pixels, state.size, display.scale_factor, &mut self.overlay, &mut self.font);
        let has_timeline = state.hud && state.inspector.is_none();
        match &state.inspector {
            Some(inspector) => inspector::draw(&mut pen, inspector)?,
            None if state.hud => {
                overlay::hover(&mut pen, state)?;
                overlay::hud(&mut pen, state, display.adapter);
            }
            None => {}
        }
        state.track = if has_timeline { overlay::timeline(&mut pen, state)? } else { None };
        if let Some(message) = state.message.as_ref().filter(|_| state.hud) {
            overlay::message(&mut pen, &message.text, state.track.is_some());
        }
        if state.help {
            overlay::help(&mut pen, state.inspector.is_some());
        }
        Ok(times)
    }
}

fn draw_scene(
    renderer: &mut Renderer,
    state: &mut State,
    pixels: &mut [u8],
) -> Result<FrameTimes, Error> {
    let start = Instant::now();
    state.update_scene();
    let update = start.elapsed();
    state.scene.draw(renderer, Canvas::new(pixels, state.size.width, state.size.height)?)?;
    let draw = start.elapsed() - update;
    if state.scene.options().background.is_none_or(|background| background.a < 255) {
        ellipse_scene::export::flatten(pixels);
    }
    Ok(FrameTimes { update, draw, ..Default::default() })
}

#[cfg(test)]
mod tests {
    use ellipse_scene::{Builtin, Framing, Scene, Settings, Size};

    use super::*;
    use crate::input::{Input, Key};

    #[test]
    fn every_overlay_fits_any_window_and_leaves_it_opaque() {
        let mut studio = Studio::new().unwrap();
        for (width, height, scale_factor) in
            [(1, 1, 1.0), (3, 500, 2.0), (500, 2, 1.5), (330, 240, 1.0), (900, 600, 3.0)]
        {
            let mut settings = Settings::default();
            (settings.count, settings.background) =
                (Some(300), Some(ellipse_raster::Color::TRANSPARENT));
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
                studio
                    .compose(&mut state, &mut pixels, &Display { adapter: "none", scale_factor })
                    .unwrap();
                assert!(
                    pixels.chunks(4).all(|pixel| pixel[3] == 255),
                    "{width}x{height} after {key}"
                );
            }
        }
    }
}
