//! Labels, density, colour by value, and other kinds of canvas.

use ellipse_raster::{Canvas, Color, PixelFormat, Renderer};
use ellipse_scene::{Backdrop, Camera, Colormap, Feed, Scene, Settings, Size};

use crate::{notices, page, pixels, read_with, settings, warnings};

fn colored(table: &str, change: impl FnOnce(&mut Settings)) -> Scene {
    let mut all = settings(|all| all.color_by = Some("v".into()));
    change(&mut all);
    read_with(table, all).unwrap()
}

fn fills(scene: &Scene) -> Vec<Color> {
    scene.shapes().iter().map(|shape| shape.fill).collect()
}

fn keys(scene: &Scene) -> Vec<String> {
    scene.legend().unwrap().entries.into_iter().map(|(key, _)| key).collect()
}

fn labels(scene: &Scene) -> [u32; 6] {
    let mut labels = [9; 6];
    scene.draw(&mut Renderer::new(), Canvas::labels(&mut labels, 6, 1).unwrap()).unwrap();
    labels
}

#[test]
fn labels_are_the_rows_of_the_file() {
    let table = "t,x,y,r\n2,0,0,0\n1,NaN,0,0\n\n1,3,0,1\n2,5,0,0";
    assert_eq!(
        labels(&read_with(table, settings(|all| all.solid = true)).unwrap()),
        [1, 0, 3, 3, 3, 4]
    );
    let mut played =
        read_with(table, settings(|all| (all.play, all.count) = (Some("t".into()), Some(3))))
            .unwrap();
    assert_eq!(labels(&played), [0, 0, 3, 0, 3, 0]);
    played.update(1.0 / 30.0, Size::new(6, 1), Camera::default());
    assert_eq!((labels(&played), played.pick([5.0, 0.0]).unwrap().row), ([1, 0, 0, 0, 0, 4], 4));
}

#[test]
fn density_shows_one_shape_beside_thousands() {
    let table = format!("x,y,r\n1,0,0\n{}{}", "2,0,0\n".repeat(30), "3,0,0\n".repeat(2000));
    let scene = read_with(
        table,
        settings(|all| (all.density, all.background) = (true, Some(Color::WHITE))),
    )
    .unwrap();
    let drawn = pixels(&scene, Size::new(4, 1));
    assert_eq!(drawn[0], [255; 4]);
    for (pixel, sum) in drawn[1..].iter().zip([1.0, 30.0, 2000.0f64]) {
        let wanted = Colormap::default().at(sum.ln_1p() / 2000f64.ln_1p()).premultiplied();
        assert!(pixel.iter().zip(wanted).all(|(got, wanted)| got.abs_diff(wanted) <= 2), "{sum}");
    }
    assert_eq!(keys(&scene), ["0", "5.69", "43.7", "298", "2000"]);
}

#[test]
fn numbers_span_the_colour_map_and_keep_their_alpha() {
    let viridis = Colormap::default();
    assert_eq!(
        [viridis.at(0.0), viridis.at(1.0)].map(|color| color.to_string()),
        ["#440154", "#fde725"]
    );
    let table = "x;y;r;v;fill\n1;1;1;10;\n1;1;1;12,5;#ffffff80\n1;1;1;20;\n1;1;1;NA;\n1;1;1;<3;";
    let (scene, grey) = (colored(table, |_| {}), Color::rgb(128, 128, 128));
    assert_eq!(
        fills(&scene),
        [viridis.at(0.0), viridis.at(0.25).with_alpha(128), viridis.at(1.0), grey, grey]
    );
    assert_eq!(keys(&scene), ["10", "12.5", "15", "17.5", "20"]);
    assert!(
        notices(&scene).contains(&"coloured by v, from 10 to 20".into())
            && warnings(&scene).contains("2 rows are grey")
    );
    assert_eq!(
        fills(&colored(table, |all| all.color_range = Some([15.0, 5.0])))[..3],
        [viridis.at(0.5), viridis.at(0.25).with_alpha(128), viridis.at(0.0)]
    );
    let outlined = colored(table, |all| all.stroke = Some(Color::WHITE));
    assert_eq!((outlined.shapes()[0].stroke, outlined.shapes()[0].fill.a), (viridis.at(0.0), 0));
}

#[test]
fn categories_are_sorted_and_told_apart() {
    let scene = colored("x,y,r,v\n1,1,1,well10\n1,1,1,well2\n1,1,1,7\n1,1,1,well10", |_| {});
    assert_eq!(keys(&scene), ["7", "well2", "well10"]);
    assert_eq!(
        fills(&scene),
        [5.0, 3.0, 1.0, 5.0].map(|sixths| Colormap::default().at(sixths / 6.0))
    );
    let numbered = colored("x,y,r,v\n1,1,1,300\n1,1,1,1\n1,1,1,2", |all| {
        all.colormap = Colormap::named("tableau10").unwrap()
    });
    assert_eq!(
        fills(&numbered).iter().map(Color::to_string).collect::<Vec<_>>(),
        ["#e15759", "#4e79a7", "#f28e2c"]
    );
}

#[test]
fn a_pipe_keeps_the_colours_of_its_first_frame() {
    let frames = |table: &'static str| {
        let feed = Feed::new(
            "pipe",
            table.as_bytes(),
            settings(|all| (all.color_by, all.play) = (Some("v".into()), Some("t".into()))),
        );
        let shown = |mut scene: Scene| {
            scene.update(0.0, Size::new(9, 9), Camera::default());
            fills(&scene)
        };
        feed.map(|scene| shown(scene.unwrap())).collect::<Vec<_>>()
    };
    let numbers = frames("t,x,y,r,v\n0,1,1,1,0\n0,1,1,1,4\n1,1,1,1,1\n1,1,1,1,9");
    assert_eq!(numbers[1], [0.25, 1.0].map(|place| Colormap::default().at(place)));
    let texts = frames("t,x,y,r,v\n0,1,1,1,b\n0,1,1,1,c\n1,1,1,1,a\n1,1,1,1,b");
    assert!(texts[1][1] == texts[0][0] && !texts[0].contains(&texts[1][0]));
}

#[test]
fn only_a_column_of_a_table_can_colour() {
    let refusal =
        |text: &str| read_with(text, settings(|all| all.color_by = Some("v".into()))).unwrap_err();
    assert!(
        refusal("x,y,r\n1,1,1")
            .contains("no column \"v\" to colour by; the columns are \"x, y, r\"")
    );
    assert!(refusal(&page("")).contains("only a table"));
}

#[test]
fn a_backdrop_from_memory_follows_the_format_and_the_offset() {
    let backdrop =
        Backdrop::from_rgba(&[0, 0, 0, 255, 255, 0, 0, 255, 0, 0, 255, 51], Size::new(3, 1))
            .unwrap();
    let all = settings(|all| (all.backdrop, all.single_thread) = (Some(backdrop), true));
    let scene = read_with("x,y,r,fill\n3,0,0,lime", all).unwrap();
    let draw = |format: PixelFormat| {
        let mut bytes = vec![0; 3 * format.size()];
        let canvas =
            Canvas::with_format(&mut bytes, 3, 1, 12, format).unwrap().with_offset(1, 0).unwrap();
        scene.draw(&mut Renderer::new(), canvas).unwrap();
        bytes
    };
    assert_eq!(draw(PixelFormat::Bgra), [0, 0, 255, 255, 51, 0, 0, 255, 0, 255, 0, 255]);
    assert_eq!(draw(PixelFormat::Grey), [54, 4, 182]);
    let refusal = Backdrop::from_rgba(&[0; 7], Size::new(2, 1)).unwrap_err();
    assert_eq!(refusal.to_string(), "7 bytes are not an RGBA picture of 2x1");
}

#[test]
fn distinct_categories_differ_from_their_neighbours_and_numbers_keep_the_map() {
    let table: String = (0..30).map(|row| format!("\n0,0,1,c{row},{row}")).collect();
    let fills = |column: &str, is_distinct| {
        let settings = settings(|settings| {
            (settings.color_by, settings.distinct_categories) = (Some(column.into()), is_distinct)
        });
        let scene = read_with(format!("x,y,r,kind,size{table}"), settings).unwrap();
        Vec::from_iter(scene.shapes().iter().map(|shape| <[u8; 4]>::from(shape.fill)))
    };
    let distance = |pair: &[[u8; 4]]| {
        (0..3).map(|at| u32::from(pair[0][at].abs_diff(pair[1][at]))).sum::<u32>()
    };
    assert!(fills("kind", true).windows(2).all(|pair| distance(pair) > 80));
    assert_eq!(fills("size", true), fills("size", false));
}
