//! `ellipse-raster` inside your own pixels and winit loop: rings that follow the pointer.

use std::error::Error;
use std::sync::Arc;

use ellipse_raster::{Canvas, Color, Options, Renderer, Shape};
use pixels::{Pixels, SurfaceTexture};
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

const WIDTH: u32 = 640;
const HEIGHT: u32 = 480;

#[derive(Default)]
struct App {
    screen: Option<(Pixels<'static>, Arc<Window>)>,
    /// Kept between frames, so that drawing allocates nothing.
    renderer: Renderer,
    pointer: [f32; 2],
    failure: Option<Box<dyn Error>>,
}

impl App {
    fn open(&mut self, events: &ActiveEventLoop) -> Result<(), Box<dyn Error>> {
        let attributes = Window::default_attributes()
            .with_inner_size(PhysicalSize::new(WIDTH, HEIGHT))
            .with_resizable(false);
        let window = Arc::new(events.create_window(attributes)?);
        let pixels =
            Pixels::new(WIDTH, HEIGHT, SurfaceTexture::new(WIDTH, HEIGHT, Arc::clone(&window)))?;
        self.screen = Some((pixels, window));
        Ok(())
    }

    fn draw(&mut self) -> Result<(), Box<dyn Error>> {
        let (Some((pixels, _)), [x, y]) = (&mut self.screen, self.pointer) else { return Ok(()) };
        let shapes: [Shape; 60] = std::array::from_fn(|i| {
            Shape::new(x, y, 12.0 * i as f32, 8.0 * i as f32)
                .with_stroke(Color::rgb(4 * i as u8, 200, 255), 2.0)
        });
        let options = Options::new().with_background(Color::BLACK).with_smooth(true);
        self.renderer.draw(&shapes, Canvas::new(pixels.frame_mut(), WIDTH, HEIGHT)?, options)?;
        Ok(pixels.render()?)
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.failure = self.open(events).err();
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match (event, &self.screen) {
            (WindowEvent::CloseRequested, _) => events.exit(),
            (WindowEvent::RedrawRequested, _) => self.failure = self.draw().err(),
            (WindowEvent::CursorMoved { position, .. }, Some((_, window))) => {
                self.pointer = position.into();
                window.request_redraw();
            }
            _ => {}
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if self.failure.is_some() {
            events.exit();
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.screen = None;
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut app = App::default();
    EventLoop::new()?.run_app(&mut app)?;
    app.failure.map_or(Ok(()), Err)
}
