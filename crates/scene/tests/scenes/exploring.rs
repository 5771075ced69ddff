//! Finding, selecting and saving rows, and regions of the view.

use ellipse_scene::{Camera, Framing, Scene, Size};

use crate::{pixels, read_with, settings};

const CELLS: &str = "id;x;y;r;kind;t\nA-1;1,5;1;1;\"a;b\";2\nA-2;2;NaN;1;c;1\n# note\n007;3;3;1;c;1\nA-4;9;9;1;=1+1;2\n";

fn cells() -> Scene {
    read_with(CELLS, settings(|s| s.keep_cells = true)).unwrap()
}

#[test]
fn a_lasso_takes_the_centres_that_it_winds_around() {
    let mut rng = fastrand::Rng::with_seed(3);
    let points =
        Vec::from_iter((0..2000).map(|_| [rng.f64(), rng.f64()].map(|at| 200.0 * at - 100.0)));
    let scene = read_with(
        format!("x,y,r\n{}", String::from_iter(points.iter().map(|[x, y]| format!("{x},{y},1\n")))),
        Default::default(),
    )
    .unwrap();
    // A flower, whose inside has a formula, is drawn once and a half.
    let radius = |angle: f64| 60.0 + 30.0 * (5.0 * angle).sin();
    for steps in [4000, 8000] {
        let outline = (0..steps)
            .map(|step| f64::from(step) * std::f64::consts::TAU / 4000.0)
            .map(|at| [radius(at) * at.cos(), radius(at) * at.sin()]);
        let inside = (1..)
            .zip(&points)
            .filter(|(_, [x, y])| x.hypot(*y) < radius(y.atan2(*x)))
            .map(|(row, _)| row);
        assert_eq!(scene.rows_within(&Vec::from_iter(outline)), Vec::from_iter(inside));
    }
    assert!(scene.rows_within(&[]).is_empty() && scene.rows_within(&[[1.0; 2]]).is_empty());
}

#[test]
fn rows_are_found_by_any_value_and_saved_with_their_own_text() {
    let scene = cells();
    assert_eq!(
        ["A-4", "kind=c", "x>2", "nothing"].map(|text| scene.find(text).unwrap()),
        [&[4][..], &[2, 3], &[3, 4], &[]]
    );
    assert_eq!([2, 3].map(|row| scene.index_of(row)), [None, Some(1)]);
    let mut saved = Vec::new();
    assert_eq!(scene.write_rows(&mut saved, &[1, 2, 3, 4]).unwrap(), 3);
    assert_eq!(saved, b"id,x,y,r,kind,t\nA-1,\"1,5\",1,1,a;b,2\n007,3,3,1,c,1\nA-4,9,9,1,=1+1,2\n");
    assert_eq!(read_with(saved, Default::default()).unwrap().shapes(), scene.shapes());
}

#[test]
fn a_scene_is_restyled_as_if_it_had_been_read_so() {
    let changed =
        settings(|s| (s.color_by, s.filters) = (Some("kind".into()), vec!["t=2".parse().unwrap()]));
    let (mut restyled, size) =
        (cells().restyled(changed.clone()).unwrap().unwrap(), Size::new(12, 12));
    restyled.update(0.0, size, Camera::default());
    assert!(pixels(&restyled, size) == pixels(&read_with(CELLS, changed.clone()).unwrap(), size));
    assert_eq!((restyled.count(), &*restyled.cells(1)[0].1), (2, "=1+1"));
    assert!(read_with(CELLS, Default::default()).unwrap().restyled(changed).is_none());
}

#[test]
fn a_played_row_and_a_frame_have_their_times() {
    let scene =
        read_with(CELLS, settings(|s| (s.play, s.fps) = (Some("t".into()), Some(4.0)))).unwrap();
    assert_eq!((scene.locate(4).unwrap().1, scene.time_of_frame("2.0").unwrap()), (0.25, 0.25));
    assert!(scene.time_of_frame("3").unwrap_err().to_string().contains("go from 1 to 2"));
}

#[test]
fn a_region_is_in_the_files_own_units_and_comes_back_from_its_camera() {
    let size = Size::new(80, 40);
    for (table, y_up) in [
        ("x,y,r\n12,7,1", None),
        ("x,y,r\n12,7,1", Some(50)),
        ("X,Y,Major,Minor,Angle\n12,7,2,2,0", None),
    ] {
        let region = [10.0, 6.0, 18.0, 10.0];
        let mut scene = read_with(
            table,
            settings(|s| {
                (s.region, s.units.pixel_size, s.units.y_up) = (Some(region), Some(0.5), y_up)
            }),
        )
        .unwrap();
        let camera = scene.camera(Framing::Page, size);
        scene.update(0.0, size, camera);
        let shape = scene.shapes()[0];
        assert_eq!(
            [shape.x, shape.y, shape.rx],
            [19.5, if y_up.is_some() { 29.5 } else { 9.5 }, 10.0],
            "{table}"
        );
        assert_eq!(scene.region(camera, size), region);
    }
}
