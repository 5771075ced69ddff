//! From the state to a frame's pixels.

use std::time::Instant;

use ellipse_raster::{Canvas, PixelFormat, Renderer};
use ellipse_scene::Size;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::overlay::{self, Font, Pen};
use crate::state::{FrameTimes, State};
use crate::{Error, inspector};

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

    /// Fills `pixels`, which has the state's size, with opaque RGBA or BGRA.
    pub(crate) fn compose(
        &mut self,
        state: &mut State,
        (pixels, format): (&mut [u8], PixelFormat),
        display: &Display<'_>,
    ) -> Result<FrameTimes, Error> {
        let times = match (&state.inspector, state.one_thread) {
            (Some(_), _) => FrameTimes::default(),
            (None, false) => draw_scene(&mut self.scene, state, pixels, format)?,
            (None, true) => {
                self.one_thread.install(|| draw_scene(&mut self.scene, state, pixels, format))?
            }
        };
        let mut pen = Pen::new(
            (pixels, format),
            state.size,
            display.scale_factor,
            &mut self.overlay,
            &mut self.font,
        );
        let has_timeline = state.hud && state.inspector.is_none();
        match &state.inspector {
            Some(inspector) => inspector::draw(&mut pen, inspector)?,
            None if state.hud => {
                overlay::legend(&mut pen, state);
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
    format: PixelFormat,
) -> Result<FrameTimes, Error> {
    let start = Instant::now();
    state.update_scene();
    let update = start.elapsed();
    let (Size { width, height }, options) = (state.size, state.scene.options());
    state
        .scene
        .draw(renderer, Canvas::with_format(pixels, width, height, 4 * width as usize, format)?)?;
    let draw = start.elapsed() - update;
    if options.background.is_none_or(|background| background.a < 255)
        || !options.blend.keeps_opaque()
    {
        ellipse_scene::export::flatten(pixels);
    }
    Ok(FrameTimes { update, draw, ..Default::default() })
}

#[cfg(test)]
mod tests {
    use ellipse_scene::{Builtin, Framing, Scene, Settings};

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
