//! Typed tables, their colour scale and their filters.

use ellipse_raster::{Batch, Color, Shape};
use ellipse_scene::{
    Camera, Cell, ColorScale, Coloring, Colormap, Column, Feed, Filter, Limit, Norm, Scene,
    Settings, Size, Table,
};

use crate::{geometry, notices, read_with, settings, warnings};

const CELLS: &str = "x,y,r,kind,area,id\n1,1,1,T,10,9007199254740993\n2,2,NaN,B,5,2\n3,3,1,B,,9007199254740992\n4,4,1,tumour 10,1000,4\n5,5,1,tumour 9,100,5";

fn filtered(conditions: &[&str]) -> Result<Scene, String> {
    read_with(
        CELLS,
        settings(|s| {
            s.color_by = Some("kind".into());
            s.filters = conditions.iter().map(|text| text.parse().unwrap()).collect();
        }),
    )
}

#[test]
fn conditions_keep_the_colours_and_the_numbers_of_the_whole_table() {
    let rows =
        |scene: &Scene| {
            Vec::from_iter((0..scene.count()).map(|at| {
                scene.describe(at).map(|picked| (picked.row, picked.shape.fill)).unwrap()
            }))
        };
    let all = rows(&filtered(&[]).unwrap());
    for (conditions, wanted) in [
        (&["kind=B"][..], &[3][..]),
        (&["Kind != B", "area<=100"], &[1, 5]),
        (&["area>10"], &[4, 5]),
        (&["area>=10", "area<100"], &[1]),
        (&["area="], &[3]),
        (&["kind>'tumour 9'"], &[4]),
        (&["id=9007199254740993"], &[1]),
    ] {
        let wanted = Vec::from_iter(all.iter().copied().filter(|(row, _)| wanted.contains(row)));
        assert_eq!(rows(&filtered(conditions).unwrap()), wanted, "{conditions:?}");
    }
    assert!(warnings(&filtered(&["kind=NK"]).unwrap()).contains("no row meets kind=NK"));
    assert!(
        filtered(&["type=B"]).unwrap_err().contains("the columns are \"x, y, r, kind, area, id")
    );
    assert!(filtered(&["area>big"]).unwrap_err().contains("holds numbers"));
}

#[test]
fn a_condition_parses_from_its_own_text() {
    for (column, value) in
        [("a", "b"), ("p<0.05", "<5 years"), ("a", " b"), ("a", "'b'"), ("a", "")]
    {
        let filter = Filter::new(column, false, value);
        assert_eq!(filter.to_string().parse::<Filter>().unwrap(), filter);
    }
}

#[test]
fn scales_are_linear_or_logarithmic_between_extremes_values_or_percentiles() {
    let column = Column::numbers((0..=100).map(f64::from).chain([f64::NAN]).collect());
    let fit = |norm, limits| {
        let mut coloring = Coloring::default();
        (coloring.norm, coloring.limits) = (norm, limits);
        ColorScale::fit("v", &column, &coloring).unwrap()
    };
    let (map, open) = (Colormap::default(), Limit::Extreme);
    assert_eq!(
        fit(Norm::Linear, [Limit::Percentile(1.5), Limit::Value(50.0)]).range(),
        Some([1.5, 50.0])
    );
    let log = fit(Norm::Log, [open; 2]);
    assert_eq!(
        [0.0, 1.0, 10.0].map(|number| log.color(Cell::Number(number))),
        [map.missing(), map.at(0.0), map.at(0.5)]
    );
    assert_eq!(
        fit(Norm::Linear, [Limit::Value(500.0), open]).color(Cell::Number(7.0)),
        map.at(0.0)
    );
}

#[test]
fn a_category_keeps_its_colour_when_a_file_is_read_again_without_others() {
    let before = filtered(&[]).unwrap();
    let again = settings(|s| {
        (s.color_by, s.previous_colors) = (Some("kind".into()), before.color_scale().cloned())
    });
    let after = read_with("x,y,r,kind\n1,1,1,tumour 9", again).unwrap();
    assert_eq!(
        (after.shapes()[0].fill, after.legend().unwrap().entries.len()),
        (before.shapes()[3].fill, 1)
    );
}

#[test]
fn a_pipe_warns_once_when_its_values_outgrow_the_first_frame() {
    let played = settings(|s| (s.play, s.color_by) = (Some("t".into()), Some("v".into())));
    let feed = Feed::new(
        "pipe",
        "t,x,y,r,v\n0,1,1,1,1\n0,1,1,1,2\n1,1,1,1,2\n2,1,1,1,9\n3,1,1,1,10".as_bytes(),
        played,
    );
    assert!(
        feed.map(|frame| warnings(&frame.unwrap()).contains("--color-range"))
            .eq([false, false, true, false])
    );
}

#[test]
fn a_table_in_memory_is_read_as_its_file_is() {
    let table = Table::new([
        ("X", Column::numbers(vec![20.5, f64::NAN])),
        ("Y", Column::numbers(vec![10.5, 1.0])),
        ("Major", Column::integers([Some(12), Some(1)])),
        ("Minor", Column::integers([Some(6u8), None])),
        ("Angle", Column::numbers(vec![-0.5, 0.0]).with_unit("rad")),
    ]);
    let mut scene = Scene::from_table("cells", &table.unwrap(), Settings::default()).unwrap();
    scene.update(0.0, Size::new(9, 9), Camera::default());
    assert_eq!(geometry(&scene), [[20.0, 10.0, 6.0, 3.0, 28.648]]);
    assert!(notices(&scene)[0].contains("ImageJ") && warnings(&scene).contains("skipped 1 row"));
    assert!(Table::new([("a", Column::numbers(vec![1.0])), ("b", Column::default())]).is_err());
}

#[test]
fn a_batch_is_coloured_filtered_and_played() {
    let shapes =
        [3.0, f32::NAN, 1.0, 2.0].map(|x| Shape::circle(x, 0.0, 1.0).with_fill(Color::WHITE));
    let table = Table::new([("t", Column::numbers(vec![1.0, 5.0, 0.0, 1.0]))]).unwrap();
    let played = settings(|s| (s.play, s.color_by) = (Some("t".into()), Some("t".into())));
    let mut scene =
        Scene::from_batch_and_table("own", Batch::new(&shapes), &table, played).unwrap();
    scene.update(1.0 / 30.0, Size::new(9, 9), Camera::default());
    assert_eq!(
        Vec::from_iter(scene.shapes().iter().map(|shape| (shape.x, shape.fill))),
        [3.0, 2.0].map(|x| (x, Colormap::default().at(1.0)))
    );
    assert_eq!(
        (scene.describe(1).unwrap().row, scene.cells(1)),
        (4, vec![("t".into(), "1".into())])
    );

    let alone = |name: &str| {
        Scene::from_batch(
            "own",
            Batch::new(&shapes[2..]),
            settings(|s| s.color_by = Some(name.into())),
        )
        .unwrap()
    };
    assert_eq!(alone("x").color_scale().unwrap().range(), Some([1.0, 2.0]));
    assert!(warnings(&alone("kind")).contains("no column \"kind\"") && alone("kind").count() == 2);
}

/// An empty column of fills sends every row the slow way.
#[test]
fn runs_of_ordinary_rows_give_what_single_rows_do() {
    let mut rng = fastrand::Rng::with_seed(1);
    for header in [
        "x,y,rx,ry,angle",
        "X,Y,Major,Minor,Angle",
        "X_IMAGE,Y_IMAGE,A_IMAGE,B_IMAGE,THETA_IMAGE",
        "x,y,r,a,b",
    ] {
        let mut field = |at| match rng.u32(..900) {
            0 => "NaN".to_owned(),
            _ => format!(
                "{:.4}",
                [
                    5e6 * rng.f64(),
                    90.0 * rng.f64(),
                    5.0 + rng.f64(),
                    4.0 * rng.f64(),
                    90.0 * rng.f64()
                ][at]
            ),
        };
        let rows = Vec::from_iter((0..3000).map(|row| {
            [0, 1, 2, 3, 4].map(&mut field).join(",")
                + if row % 700 == 0 { "END\n# note" } else { "END" }
        }));
        let [fast, slow] = [["", ""], [",fill", ","]].map(|[name, cell]| {
            let text = format!("{header}{name}\n{}", rows.join("\n").replace("END", cell));
            let scene = read_with(
                text,
                settings(|s| (s.units.y_up, s.radius_scale) = (Some(99), Some(2.0))),
            )
            .unwrap();
            let picked = Vec::from_iter((0..scene.count()).map(|at| scene.describe(at)));
            (
                picked,
                warnings(&scene),
                scene.refitted_camera(Size::new(99, 99)),
                scene.largest_reach(),
            )
        });
        assert!(fast == slow && fast.0.len() > 2900, "{header}");
    }
}

#[test]
fn rows_that_are_mapped_in_runs_equal_those_that_are_mapped_alone() {
    let mut rng = fastrand::Rng::with_seed(1);
    let colors = ["", "NA", "none", "teal", "#00808080", "#12345678", "#12a45678"];
    let rows = Vec::from_iter((0..9000).map(|row| {
        let radius = if rng.u8(..) == 0 { f64::NAN } else { rng.f64() };
        let [fill, stroke] = [(); 2].map(|()| rng.choice(colors).unwrap());
        format!("{row},{},{radius},{fill},{stroke}\n", rng.f64() * 1e4)
    }));
    // A column of sectors, even an empty one, leaves no run.
    let [runs, alone] = ["", ",start"].map(|more| {
        let mut scene = crate::read(format!("x,y,r,fill,stroke{more}\n{}", rows.concat()));
        let size = Size::new(99, 99);
        scene.update(0.0, size, scene.camera(ellipse_scene::Framing::Whole, size));
        (scene.shapes().to_vec(), scene.describe(8000).unwrap().row)
    });
    assert!(runs.0.len() > 8900 && runs == alone);
}
