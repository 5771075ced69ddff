use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, mpsc};

use ellipse_raster::{Canvas, Color, Shape};
use ellipse_scene::{Builtin, Framing, Scene, Settings};

use super::*;
use crate::input::{Input, Key};

const SIZE: Size = Size::new(300, 200);

struct Rig {
    studio: Studio,
    state: State,
    scale_factor: f64,
    /// The number of true frames so far.
    frames: usize,
}

impl Rig {
    fn new(scene: Scene, size: Size) -> Self {
        let (studio, state) =
            (Studio::new(Arc::new(|| {})).unwrap(), State::new(scene, Framing::Pixels, size));
        Self { studio, state, scale_factor: 1.0, frames: 0 }
    }

    fn of_table(text: &str) -> Self {
        let mut rig =
            Self::new(Scene::read("table", text.as_bytes(), Settings::default()).unwrap(), SIZE);
        rig.state.hud = false;
        rig
    }

    fn turn(&mut self) -> Vec<u8> {
        let (format, refresh) = (PixelFormat::Rgba, Duration::from_millis(16));
        let display = Display { adapter: "none", scale_factor: self.scale_factor, format, refresh };
        let mut pixels = vec![0; (4 * self.state.size.width * self.state.size.height) as usize];
        self.studio.prepare(&mut self.state, &display).unwrap();
        let times = self.studio.compose(&mut self.state, &mut pixels, &display).unwrap();
        self.frames += usize::from(times.is_some());
        pixels
    }

    fn settle(&mut self) -> Vec<u8> {
        let _limit = time_limit::TimeLimit::start();
        loop {
            let pixels = self.turn();
            if self.studio.is_true(&self.state) {
                return pixels;
            }
        }
    }

    /// Keeps frames from being drawn until the result is dropped.
    fn hold_up(&mut self) -> mpsc::Sender<()> {
        let (release, is_released) = mpsc::channel();
        self.state.one_thread = true;
        self.studio.stage.painter.one_thread.spawn(move || is_released.recv().unwrap_or_default());
        release
    }

    fn input(&mut self, inputs: &[Input]) {
        inputs.iter().for_each(|&input| assert!(self.state.handle(input).is_none()));
    }

    fn drag(&mut self, [dx, dy]: [f64; 2]) {
        let [from, to] =
            [[150.0, 100.0], [150.0 + dx, 100.0 + dy]].map(|at| Input::Pointer(Some(at)));
        self.input(&[from, Input::Button(true), to, Input::Button(false)]);
    }

    fn rendered(&self) -> Vec<u8> {
        let (mut scene, mut pixels) = (self.state.scene.clone(), vec![0; 4 * 300 * 200]);
        scene.update(self.state.time, SIZE, self.state.camera());
        scene.draw(&mut Renderer::new(), Canvas::new(&mut pixels, 300, 200).unwrap()).unwrap();
        pixels
    }
}

fn at(pixels: &[u8], x: usize, y: usize) -> [u8; 4] {
    pixels.as_chunks().0[300 * y + x]
}

const RED: [u8; 4] = [255, 0, 0, 255];
const BLACK: [u8; 4] = [0, 0, 0, 255];

#[test]
fn a_drag_and_the_wheel_show_before_the_frame_and_end_in_the_true_one() {
    let mut rig = Rig::of_table("x,y,r,fill\n150,100,20,red\n-20,100,9,red");
    rig.settle();
    let release = rig.hold_up();
    rig.drag([40.0, 0.0]);
    let moved = rig.turn();
    assert_eq!(
        [at(&moved, 205, 100), at(&moved, 165, 100), at(&moved, 20, 100)],
        [RED, BLACK, BLACK]
    );
    rig.input(&[Input::Wheel(1.0)]);
    let zoomed = rig.turn();
    assert_eq!([at(&zoomed, 214, 100), at(&zoomed, 218, 100)], [RED, BLACK]);
    assert!(!rig.studio.is_true(&rig.state) && rig.frames == 1);
    drop(release);
    assert!(rig.settle() == rig.rendered());
    assert_eq!(rig.frames, 2, "the frame of the drag was given up");
}

#[test]
fn the_whole_scene_is_behind_a_close_up() {
    let mut rig = Rig::of_table("x,y,r,fill\n0,0,10,red\n100,0,10,red");
    rig.input(&[Input::Key(Key::Char('f'))]);
    rig.settle();
    rig.input(&[Input::Wheel(9.0)]);
    assert!(!rig.settle().as_chunks().0.contains(&RED));
    let _release = rig.hold_up();
    rig.input(&[Input::Wheel(-9.0)]);
    assert_eq!(at(&rig.turn(), 30, 100), RED);
}

#[test]
fn hovering_and_keys_that_only_change_the_overlay_draw_no_frame() {
    let mut rig = Rig::of_table("x,y,r,fill\n50,50,20,red");
    rig.state.hud = true;
    let plain = rig.settle();
    let _release = rig.hold_up();
    for input in [Input::Pointer(Some([50.0, 50.0])), Input::Key(Key::Char('?'))] {
        rig.input(&[input]);
        assert!(rig.studio.has_news(&rig.state) && rig.turn() != plain);
        assert!(rig.studio.is_true(&rig.state) && !rig.studio.has_news(&rig.state));
    }
}

#[test]
fn a_paused_animation_is_not_asked_again_for_another_view() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counted = Arc::clone(&calls);
    let scene = Scene::animated("dot", Settings::default(), move |_, shapes| {
        counted.fetch_add(1, Relaxed);
        shapes.push(Shape::circle(150.0, 100.0, 9.0).with_fill(Color::rgb(255, 0, 0)));
    });
    let mut rig = Rig::new(scene, SIZE);
    (rig.state.paused, rig.state.hud) = (true, false);
    rig.settle();
    rig.drag([50.0, 0.0]);
    assert_eq!((at(&rig.settle(), 200, 100), calls.load(Relaxed)), (RED, 1));
}

#[test]
fn every_overlay_fits_any_window_and_leaves_it_opaque() {
    for (width, height, scale_factor) in
        [(1, 1, 1.0), (3, 500, 2.0), (500, 2, 1.5), (330, 240, 1.0), (900, 600, 3.0)]
    {
        let mut settings = Settings::default();
        (settings.count, settings.background) = (Some(300), Some(Color::TRANSPARENT));
        settings.density = width != 500;
        let mut rig = Rig::new(Scene::builtin(Builtin::Bounce, settings), Size::new(width, height));
        rig.scale_factor = scale_factor;
        rig.state.say("a long message with ünïcödé and 日本語 ".repeat(20));
        rig.state.handle(Input::Pointer(Some([1.0, 1.0])));
        for key in "x?iessssssaaaaaaaaa ".chars() {
            rig.state.handle(Input::Key(Key::Char(key)));
            assert!(
                rig.turn().chunks(4).all(|pixel| pixel[3] == 255),
                "{width}x{height} after {key}"
            );
        }
    }
}
