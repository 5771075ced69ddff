//! Gradients, dashes and blends in tables and SVG, and through export.

use ellipse_raster::{Blend, Color, Falloff, Finish, Shading, Shape};
use ellipse_scene::export::{Loss, write_batch_csv, write_batch_svg};
use ellipse_scene::{Camera, Look, Scene, Settings, Size};

use crate::{error, page, pixels, read, read_with, settings, warnings};

const SIZE: Size = Size::new(200, 100);

fn at(scene: &Scene, x: usize, y: usize) -> [u8; 4] {
    pixels(scene, SIZE)[200 * y + x]
}

fn dash(scene: &Scene, index: usize) -> Option<Vec<f32>> {
    Some(scene.batch().finish(index)?.dash.as_ref()?.lengths().to_vec())
}

fn worst_difference(a: &Scene, b: &Scene) -> u8 {
    let (a, b) = (pixels(a, SIZE), pixels(b, SIZE));
    a.as_flattened().iter().zip(b.as_flattened()).map(|(a, b)| a.abs_diff(*b)).max().unwrap()
}

#[test]
fn a_table_has_rims_and_falloffs() {
    let scene = read(
        "x,y,r,fill,fill_rim,fill_falloff\n20,20,10,red,blue,\n50,20,9,white,,Gaussian\n80,20,9,red,NA,\n110,20,9,,,linear\n140,20,9,,white,",
    );
    assert_eq!(
        [at(&scene, 20, 20), at(&scene, 22, 20), at(&scene, 30, 20)],
        [[255, 0, 0, 255], [204, 0, 51, 255], [0, 0, 255, 255]]
    );
    assert_eq!([at(&scene, 140, 20), at(&scene, 149, 20)], [[0, 0, 0, 255], [255; 4]]);
    // One sigma out: (e^-0.5 - e^-4.5) / (1 - e^-4.5).
    assert_eq!(at(&scene, 53, 20), [154, 154, 154, 255]);
    assert_eq!((scene.batch().finish(2), at(&scene, 110, 20)), (None, [255, 64, 96, 255]));
}

#[test]
fn dashes_are_read_as_programs_write_lists() {
    for text in ["4 2.5", "\"4,2.5\"", "\"[4, 2.5]\"", "4px 2.5px", "\"4 2,5\"", "4;2.5"] {
        assert_eq!(
            dash(&read(format!("x,y,r,stroke_dash\n1,2,3,{text}")), 0),
            Some(vec![4.0, 2.5]),
            "{text}"
        );
    }
    assert_eq!(dash(&read("x,y,r,stroke_dash\n1,2,3,\"4,2\""), 0), Some(vec![4.0, 2.0]));
    let german = read("x;y;r;stroke_dash\n1,5;2,25;3;4,2\n1;2;3;4,2 1");
    assert_eq!((dash(&german, 0), dash(&german, 1)), (None, Some(vec![4.2, 1.0])));
    assert!(warnings(&german).contains("could be one length or two"));
    let solid = read("x,y,r,stroke_dash\n1,2,3,0\n1,2,3,none\n1,2,3,\n1,2,3,5\n1,2,3,NA");
    assert_eq!(
        [0, 1, 2, 3, 4].map(|row| dash(&solid, row).is_some()),
        [false, false, false, true, false]
    );
    assert!(
        error("x,y,r,stroke_dash\n1,2,3,4\n1,2,3,4 -1")
            .contains("line 3: column 4 (stroke_dash) is \"4 -1\", but")
    );
}

#[test]
fn another_programs_columns_of_those_names_do_not_keep_a_table_from_opening() {
    let table = "x,y,r,fill_rim,fill_rim,fill_falloff,stroke_dash\n1,2,3,0.5,7,cubic,dotted";
    let scene = read(table);
    assert_eq!((scene.count(), scene.batch().finish(0)), (1, None));
    assert!(
        warnings(&scene)
            .contains("left out 3 cells of gradients or dashes; the first is on line 2: column 4")
    );
    assert!(read_with(table, settings(|all| all.strict = true)).is_err());
    assert!(
        read_with(table, settings(|all| all.columns = "stroke_dash=stroke_dash".parse().ok()))
            .is_err()
    );
}

#[test]
fn finishes_follow_their_rows_through_playing_repeating_zooming_and_looks() {
    let table = "t,x,y,r,stroke_dash\n2,1,1,1,5\n1,1,1,1,\n1,2,2,1,3";
    let mut scene =
        read_with(table, settings(|all| (all.play, all.count) = (Some("t".into()), Some(5))))
            .unwrap();
    assert_eq!(
        [0, 1, 2, 3, 4].map(|index| dash(&scene, index).map(|all| all[0])),
        [None, Some(3.0), None, Some(3.0), None]
    );
    scene.update(1.0 / 30.0, SIZE, Camera::default().zoomed(4.0, [0.0; 2]));
    assert_eq!((dash(&scene, 4), scene.batch().dash_scale()), (Some(vec![5.0; 2]), 4.0));
    scene.set_look(Look::Outline);
    scene.update(0.0, SIZE, Camera::default());
    assert_eq!(dash(&scene, 1), None);
}

#[test]
fn svg_gradients_take_their_box_units_templates_and_styles() {
    let stops = "<stop stop-color='currentColor'/><stop offset='100%' class='last'/>";
    let defs = format!(
        "<style>.last {{ stop-color: var(--end) }}</style><defs color='red' style='--end: blue'><linearGradient id='a'>{stops}</linearGradient></defs>"
    );
    let circle = |more: &str, id: &str| {
        read(page(&format!("{defs}{more}<circle cx='50.5' cy='50.5' r='50' fill='url({id})'/>")))
    };
    let plain = circle("", "#a");
    assert_eq!([at(&plain, 20, 50), at(&plain, 80, 40)], [[204, 0, 51, 255], [51, 0, 204, 255]]);
    assert_eq!(warnings(&plain), "");
    for (gradient, [x, y]) in [
        ("<linearGradient id='b' href='#a' gradientTransform='rotate(90)'/>", [40, 20]),
        (
            "<linearGradient id='b' href='#a' gradientUnits='userSpaceOnUse' x1='60.5' x2='70.5' spreadMethod='reflect'/>",
            [78, 50],
        ),
        ("<radialGradient id='b' href='#a'/>", [56, 58]),
        ("<radialGradient id='b' href='#a' fx='.25'/>", [40, 50]),
    ] {
        assert_eq!(at(&circle(gradient, "\"#b\""), x, y), [204, 0, 51, 255], "{gradient}");
    }
    assert_eq!(
        at(&circle("<radialGradient id='b' href='#a' r='0'/>", "#b"), 50, 50),
        [0, 0, 255, 255]
    );
    assert_eq!(at(&circle("<radialGradient id='b' href='#b'/>", "#b"), 50, 50), [0; 4]);
    assert!(warnings(&circle("<pattern id='b'/>", "#b")).contains("1 pattern"));
}

#[test]
fn svg_mixes_straight_colours() {
    let gradient = "<linearGradient id='a'><stop stop-color='red'/><stop offset='1' stop-color='blue' stop-opacity='0'/></linearGradient>";
    let middle = at(
        &read(page(&format!("{gradient}<circle cx='50.5' cy='50.5' r='50' fill='url(#a)'/>"))),
        50,
        50,
    );
    assert!(
        middle.iter().zip([64, 0, 64, 128]).all(|(got, wanted)| got.abs_diff(wanted) <= 1),
        "{middle:?}"
    );
}

#[test]
fn svg_dashes_turn_and_mirror_with_their_element() {
    let ring = |more: &str| {
        let ring =
            format!("<ellipse rx='40' ry='30' fill='none' stroke='red' stroke-width='4' {more}/>");
        read(page(&format!("<g transform='translate(100 50)'>{ring}</g>")))
    };
    let pattern = "stroke-dasharray='13,4 2' stroke-dashoffset='5'";
    let (plain, mirrored) = (
        pixels(&ring(pattern), SIZE),
        pixels(&ring(&format!("{pattern} transform='scale(1 -1)'")), SIZE),
    );
    assert!(
        plain.chunks(200).rev().flatten().zip(&mirrored).all(|(a, b)| a[3].abs_diff(b[3]) <= 12)
    );
    let half = ring("pathLength='2' stroke-dasharray='1'");
    assert_eq!([at(&half, 100, 80)[3], at(&half, 100, 20)[3]], [255, 0]);
    let capped = ring("stroke-dasharray='0 10' stroke-linecap='square'");
    assert_eq!(
        (&dash(&capped, 0).unwrap()[..4], &*warnings(&capped)),
        (&[2.0, 6.0, 4.0, 6.0][..], "")
    );
    assert!(
        warnings(&ring("stroke-dasharray='0 10' stroke-linecap='round'")).contains("roundness")
    );
}

#[test]
fn a_blend_that_all_ellipses_share_is_the_scenes() {
    let circles = |second: &str| {
        read(page(&format!(
            "<circle r='5' style='mix-blend-mode:screen'/><circle r='5' style='mix-blend-mode:{second}'/>"
        )))
    };
    assert_eq!(
        (circles("screen").options().blend, warnings(&circles("screen"))),
        (Blend::Screen, String::new())
    );
    assert_eq!(circles("normal").options().blend, Blend::Over);
    assert!(warnings(&circles("hue")).contains("2 mix-blend-mode"));
}

#[test]
fn rims_dashes_and_blends_survive_export() {
    let table =
        "x,y,rx,ry,angle,fill,fill_rim,fill_falloff,stroke,stroke_width,stroke_dash,start,end
        40,50,35,20,30,red,#0000ff40,,,,,,
        90,50,20,40,-70,#ffff00c0,,gaussian,,,,,
        150,50,25,40,100,,,,#40ff40,3,9 4 2 4,,
        170,30,15,15,0,none,white,,,,,,";
    let look = settings(|all| (all.smooth, all.blend) = (Some(true), Some(Blend::Screen)));
    let scene = read_with(table, look.clone()).unwrap();
    let (mut csv, mut svg) = (Vec::new(), Vec::new());
    assert_eq!(write_batch_csv(&mut csv, scene.batch()).unwrap(), []);
    assert_eq!(write_batch_svg(&mut svg, scene.batch(), SIZE, scene.options()).unwrap(), []);
    assert_eq!(worst_difference(&scene, &read_with(csv, look).unwrap()), 0);
    assert!(worst_difference(&scene, &read(&svg)) <= 3 && warnings(&read(&svg)).is_empty());
}

#[test]
fn an_export_says_what_it_lost() {
    let stops = "<stop stop-color='red'/><stop offset='1' stop-color='blue'/>";
    let gradients = format!(
        "<radialGradient id='a'>{stops}</radialGradient><linearGradient id='b'>{stops}</linearGradient>"
    );
    let shapes = "<ellipse cx='50' cy='50' rx='40' ry='20' fill='url(#a)' stroke='red' stroke-dasharray='7 3' stroke-dashoffset='8'/>";
    let (kept, lost) = (
        read(page(&format!("{gradients}{shapes}"))),
        read(page(&format!("{gradients}<circle cx='30' cy='30' r='20' fill='url(#b)'/>"))),
    );
    let (mut csv, mut svg) = (Vec::new(), Vec::new());
    assert_eq!(write_batch_csv(&mut csv, kept.batch()).unwrap(), []);
    let look =
        settings(|all| (all.smooth, all.background) = (Some(true), Some(Color::TRANSPARENT)));
    assert!(worst_difference(&kept, &read_with(csv, look).unwrap()) <= 1);
    assert_eq!(write_batch_csv(Vec::new(), lost.batch()).unwrap(), [Loss::Gradients(1)]);
    let erasing = lost.options().with_blend(Blend::Erase);
    assert_eq!(
        write_batch_svg(&mut svg, lost.batch(), SIZE, erasing).unwrap(),
        [Loss::Blend(Blend::Erase)]
    );
    assert!(worst_difference(&lost, &read(svg)) <= 1);
}

#[test]
fn an_animation_has_finishes_and_a_radius_scale_and_draws_before_any_update() {
    let mut scene = Scene::animated_with_finishes(
        "glow",
        settings(|all| all.radius_scale = Some(2.0)),
        |moment, shapes, finishes| {
            shapes.push(
                Shape::circle(moment.size.width as f32 / 2.0, 50.0, 5.0).with_fill(Color::WHITE),
            );
            finishes.push(Finish::new().with_rim(Color::BLACK, Falloff::Linear));
        },
    );
    assert_eq!(at(&scene, 108, 50), [51, 51, 51, 255]);
    scene.update(0.0, SIZE, Camera::default());
    assert_eq!(scene.shapes()[0].rx, 10.0);
    assert_eq!(
        scene.batch().finish(0).unwrap().fill,
        Some(Shading::Rim(Color::BLACK, Falloff::Linear))
    );

    let unseen = Scene::read("file", &b"x,y,r,fill\n7,7,1,red"[..], Settings::default()).unwrap();
    assert_eq!(at(&unseen, 100, 50), [255, 0, 0, 255]);
}
