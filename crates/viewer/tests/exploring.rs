//! Exploring a table, through the viewer that has no window.

use ellipse_raster::{Canvas, Renderer};
use ellipse_scene::{Camera, Colormap, Norm};
use ellipse_viewer::{Activity, Embedded, Framing, Input, Key, Scene, Settings, Size, Viewer};

const SIZE: Size = Size::new(640, 400);
const CELLS: &str = "x,y,r,kind,signal,id\n100,100,20,B,1,c17\n200,100,20,T,10,c18\n200,200,20,B,100,c19\n300,300,0.5,NK,5,c20";

fn settings(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    (settings.keep_cells, settings.color_by) = (true, Some("kind".into()));
    change(&mut settings);
    settings
}

fn rendered(change: impl FnOnce(&mut Settings)) -> Vec<u8> {
    let (mut scene, mut pixels) =
        (Scene::read("cells", CELLS.as_bytes(), settings(change)).unwrap(), vec![0; 640 * 400 * 4]);
    scene.update(0.0, SIZE, Camera::default());
    scene.draw(&mut Renderer::new(), Canvas::new(&mut pixels, 640, 400).unwrap()).unwrap();
    pixels
}

struct User {
    viewer: Embedded,
    pixels: Vec<u8>,
}

impl User {
    fn new() -> Self {
        let scene = Scene::read("cells", CELLS.as_bytes(), settings(|_| {})).unwrap();
        let viewer =
            Viewer::new(scene).with_size(SIZE).with_framing(Framing::Pixels).with_hud(false);
        let mut user = Self { viewer: viewer.embed().unwrap(), pixels: Vec::new() };
        user.does([]);
        user
    }

    /// Gives some input, and waits for all that follows from it.
    fn does(&mut self, inputs: impl IntoIterator<Item = Input>) {
        let _limit = time_limit::TimeLimit::start();
        inputs.into_iter().for_each(|input| self.viewer.handle(input));
        loop {
            match self.viewer.poll().unwrap() {
                Activity::Changed => self.viewer.draw(&mut self.pixels, 1.0).unwrap(),
                _ if self.viewer.is_exact() && !self.viewer.is_working() => return,
                _ => std::thread::yield_now(),
            }
        }
    }

    fn types(&mut self, text: &str) {
        let key = |c: char| {
            if c == '\n' {
                Input::Key(Key::Enter)
            } else {
                Input::Typed(c, Some(Key::Char(c.to_ascii_lowercase())))
            }
        };
        self.does(text.chars().map(key));
    }

    fn drags(&mut self, points: &[[f64; 2]]) {
        let moves = points.iter().map(|&at| Input::Pointer(Some(at)));
        self.does(
            [Input::Pointer(Some(points[0])), Input::Button(true)]
                .into_iter()
                .chain(moves)
                .chain([Input::Button(false)]),
        );
    }

    fn at(&self, x: usize, y: usize) -> &[u8] {
        &self.pixels[4 * (640 * y + x)..][..4]
    }
}

#[test]
fn the_column_the_map_and_the_scale_are_chosen_while_it_runs() {
    let mut user = User::new();
    assert!(user.pixels == rendered(|_| {}));
    user.types("kSig\n");
    assert!(user.pixels == rendered(|s| s.color_by = Some("signal".into())));
    user.types("jlog\nmmag\n");
    let magma = Colormap::named("magma").unwrap();
    assert!(
        user.pixels
            == rendered(|s| (s.color_by, s.color_norm, s.colormap) =
                (Some("signal".into()), Norm::Log, magma))
    );
    user.types("knone\n");
    assert!(user.pixels == rendered(|s| s.color_by = None));
}

#[test]
fn a_click_in_the_legend_hides_a_category_or_shows_it_alone() {
    let mut user = User::new();
    let (color, plain) = (user.at(100, 100).to_vec(), user.pixels.clone());
    user.types("y");
    let swatch = (0..100)
        .flat_map(|y| (500..640).map(move |x| (x, y)))
        .find(|&(x, y)| user.at(x, y) == color)
        .unwrap();
    for (has_shift, count) in [(false, 2), (false, 4), (true, 2), (true, 4), (true, 2)] {
        user.does([Input::Shift(has_shift)]);
        user.drags(&[[swatch.0 as f64, swatch.1 as f64]]);
        assert_eq!(
            (user.viewer.scene().count(), user.at(100, 100) == color),
            (count, has_shift || count == 4)
        );
    }
    user.types("ay");
    assert!(user.pixels == plain);
}

#[test]
fn a_box_or_a_lasso_selects_and_marks_rows() {
    let mut user = User::new();
    let plain = [user.at(100, 100).to_vec(), user.at(200, 200).to_vec()];
    user.types("b");
    user.drags(&[[50.0, 50.0], [250.0, 150.0]]);
    assert_eq!(*user.viewer.selected_rows(), [1, 2]);
    assert!(user.at(100, 100) == plain[0] && user.at(200, 200) != plain[1]);
    user.does([Input::Shift(true)]);
    user.drags(&[[150.0, 170.0], [400.0, 190.0], [300.0, 390.0]]);
    assert_eq!(*user.viewer.selected_rows(), [3, 4]);
    user.types("a");
    assert!(user.viewer.selected_rows().is_empty() && user.pixels == rendered(|_| {}));
}

#[test]
fn a_row_is_found_by_its_number_or_a_value_and_comes_to_the_middle() {
    let mut user = User::new();
    for (text, row) in
        [("g2\n", 2), ("gc20\n", 4), ("gkind=B\n", 1), ("g\n", 3), ("gno such row\n", 3)]
    {
        user.types(text);
        let picked = user.viewer.scene().pick([320.0, 200.0]).unwrap();
        assert!(
            picked.row == row && user.viewer.scene().shape(picked.index).unwrap().rx >= 11.9,
            "{text}"
        );
    }
}
