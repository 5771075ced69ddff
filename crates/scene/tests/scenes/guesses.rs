//! What is guessed from a header is checked against the values, is said, and changes no clean
//! table.

use ellipse_scene::{Scene, Settings};

use crate::{error, geometry, notices, read, read_with, settings, warnings};

const WANTED: [[f32; 5]; 1] = [[32.0, 24.0, 20.0, 10.0, 30.0]];

/// Reads a table with the flags that a message advises after `lead`.
fn advised(table: &str, message: &str, lead: &str) -> Scene {
    let advice = message
        .rsplit_once(lead)
        .unwrap_or_else(|| panic!("{message}"))
        .1
        .split(" ; ")
        .next()
        .unwrap();
    let mut settings = Settings::default();
    for flag in advice.trim().split("--").map(str::trim) {
        match flag.split_once(' ').unwrap_or((flag, "")) {
            ("columns", mapping) => {
                settings.columns = Some(mapping.trim_matches('\'').parse().unwrap())
            }
            ("diameters", _) => settings.units.diameters = true,
            ("radians", _) => settings.units.radians = true,
            ("anticlockwise", _) => settings.units.anticlockwise = true,
            ("radius", _) => settings.radius = Some(6.0),
            other => assert_eq!(other.0, ""),
        }
    }
    read_with(table, settings).unwrap()
}

/// Returns the geometry with the longer radius first, and the angle from 0 to 180.
fn canonical(scene: &Scene) -> Vec<[f32; 5]> {
    let order = |[x, y, rx, ry, angle]: [f32; 5]| {
        [x, y, rx.max(ry), rx.min(ry), (angle + if rx < ry { 90.0 } else { 0.0 }).rem_euclid(180.0)]
    };
    geometry(scene).into_iter().map(order).collect()
}

#[test]
fn a_title_an_unrelated_column_or_a_label_never_changes_a_clean_table() {
    let titles = [
        "Circle 1 measurements",
        "Line 3",
        "Point 1, 2",
        "<untitled>",
        "{\"run\": 4}",
        "image",
        "Ellipse 2 3 4 5",
        "Total",
        "# 2 runs",
    ];
    let names = [
        "fill.color",
        "radius.x",
        "center.y",
        "rotation.x",
        "stroke.width",
        "a",
        "b",
        "theta",
        "major",
        "ellipse_center_x",
        "position_x",
        "id",
        "Label",
        "state",
    ];
    let labels = [
        "SD",
        "mean",
        "Mean",
        "max",
        "Min",
        "sum",
        "median",
        "ND",
        "Anna",
        "cell7",
        "\"say \"\"hi\"\"\"",
    ];
    for seed in 0..2000 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let header = rng
            .choice(["x y r", "x y rx ry angle", "cx cy radius fill", "X Y Major Minor Angle"])
            .unwrap();
        let mut rows = vec![header.split(' ').map(str::to_owned).collect::<Vec<_>>()];
        for _ in 0..rng.usize(1..8) {
            let cell = |name| match name {
                "fill" => "teal".to_owned(),
                "Minor" => "1.5".to_owned(),
                _ => format!("{:.2}", 2.0 + 90.0 * rng.f64()),
            };
            rows.push(header.split(' ').map(cell).collect());
        }
        let separator = rng.choice([",", ";", "\t", " "]).unwrap();
        let text = |rows: &[Vec<String>]| {
            rows.iter().map(|row| row.join(separator) + "\n").collect::<String>()
        };
        let clean = read(text(&rows));

        let mut unused = names.to_vec();
        unused.retain(|name| !header.to_lowercase().contains(name) || name.len() == 1);
        rng.shuffle(&mut unused);
        for name in unused.into_iter().take(rng.usize(..4)) {
            let at = rng.usize(..=rows[0].len());
            rows[0].insert(at, name.to_owned());
            rows[1].insert(at, "first".to_owned());
            // ImageJ labels its rows by their picture, so any such word at the end is its summary.
            let last = rows.len() - usize::from(header.contains("Major"));
            for (number, row) in rows.iter_mut().enumerate().skip(2) {
                row.insert(
                    at,
                    rng.choice(labels).filter(|_| number < last).unwrap_or("last").to_owned(),
                );
            }
        }
        let table = format!("{}\n{}", rng.choice(titles).unwrap(), text(&rows));
        let scene = read_with(&table, Settings::default())
            .unwrap_or_else(|error| panic!("{error}\n{table}"));
        assert_eq!(scene.shapes(), clean.shapes(), "{table}");
    }
}

#[test]
fn a_summary_is_a_block_at_the_end_whose_values_sum_up_the_rows() {
    let states = "state,x,y,r\nND,10,20,3\nNE,30,60,5\n";
    for (last, count) in [
        ("SD,70,11,4", 3),
        ("SD,14.1,28.3,1.41", 2),
        ("Mean,20,40,4\nSD,1,1,1", 2),
        ("Mean,20,40,4\nWY,1,1,1", 4),
        ("SD,70,11,4\nSum,110,91,12", 3),
        ("Total,1,1,1", 2),
    ] {
        assert_eq!(read(format!("{states}{last}")).count(), count, "{last}");
    }
    assert!(warnings(&read(format!("{states}SD,70,11,4"))).contains("\"SD\" on line 4 is drawn"));
}

#[test]
fn a_reading_that_the_values_rule_out_stops_with_the_flags_that_draw_it_right() {
    for (table, cause) in [
        ("x,y,a,b,theta\n32,24,20,10,30", "degrees"),
        ("x,y,major,minor,angle\n32,24,20,40,120", "OpenCV"),
        ("ID,X,Y,Max,Min,Area,R,Phi\n1,32,24,20,10,628.32,2.0,30", "ratio"),
        (
            "centroid-0,centroid-1,axis_major_length,axis_minor_length,orientation\n24,32,40,20,60",
            "degrees",
        ),
        (
            "Centroid X µm\tCentroid Y µm\tMax diameter µm\tMin diameter µm\tAngle\n32\t24\t40\t20\t30",
            "Centroid X µm",
        ),
    ] {
        let message = error(table);
        assert!(message.contains(cause), "{message}");
        assert_eq!(canonical(&advised(table, &message, "Try ")), WANTED, "{message}");
    }
}

#[test]
fn a_doubtful_reading_warns_with_the_flags_for_the_other() {
    for table in ["x,y,major,minor,angle\n32,24,40,20,30", "x,y,r,a,b,theta\n32,24,7,20,10,30"] {
        assert_eq!(canonical(&advised(table, &warnings(&read(table)), "give ")), WANTED, "{table}");
    }
    let table = "x,y,r,start,end\n20,24,8,3,17";
    assert!(advised(table, &warnings(&read(table)), "give ").shapes()[0].is_whole());
    let table = "x,y,r,radius\n20,24,8,3";
    let warning = warnings(&read(table));
    assert!(warning.contains("taken from radius"));
    assert_eq!(advised(table, &warning, "give ").shapes()[0].rx, 8.0);
    let table = "x,y,r,color\n20,24,8,groupA";
    assert_eq!(advised(table, &error(table), "give ").count(), 1);
}

#[test]
fn every_column_that_shapes_the_picture_is_named() {
    assert_eq!(
        notices(&read("x,y,r,Colour,start,end,stroke_dash\n1,2,3,red,0,90.5,"))[1],
        "position from x, y; size from r; no angle; fill from Colour; sector from start, end; dashes from stroke_dash"
    );
}

#[test]
fn trackmate_pupil_and_old_cellprofiler_are_read() {
    let names = "LABEL,POSITION_X,POSITION_Y,RADIUS,ELLIPSE_X0,ELLIPSE_Y0,ELLIPSE_MAJOR,ELLIPSE_MINOR,ELLIPSE_THETA\n";
    let more = "Label,X,Y,Radius,x0,y0,long,short,angle\nLabel,X,Y,R,x0,y0,l,s,a\n,(pixel),(pixel),(pixel),,,,,(radians)\n";
    for table in [
        format!("{names}{more}ID1,31,26,14,1,-2,20,10,0.5235988"),
        format!("{names}ID1,31,26,14,1,-2,20,10,0.5235988"),
        "norm_pos_x,norm_pos_y,diameter,ellipse_center_x,ellipse_center_y,ellipse_axis_a,ellipse_axis_b,ellipse_angle\n.5,.5,40,32,24,20,40,120".to_owned(),
        "AreaShape_Center_X,AreaShape_Center_Y,AreaShape_Center_Z,AreaShape_MajorAxisLength,AreaShape_MinorAxisLength,AreaShape_Orientation\n32,24,1,40,20,30".to_owned(),
    ] {
        assert_eq!(canonical(&read(&table)), WANTED, "{table}");
    }
    for table in [
        format!("{names}ID1,3,4,5,NaN,NaN,NaN,NaN,None"),
        "POSITION_X,POSITION_Y,RADIUS\nX,Y,R\n3,4,5".to_owned(),
    ] {
        assert_eq!(geometry(&read(table)), [[3.0, 4.0, 5.0, 5.0, 0.0]]);
    }
}

#[test]
fn a_table_may_lack_sizes_or_a_header() {
    let circle = [[20.0, 24.0, 6.0, 6.0, 0.0]];
    for table in ["x,y\n20,24", "Name,Lat,Lon\na,24,20", "20,24,6", "a;20;24;6", "20 24"] {
        assert_eq!(geometry(&advised(table, &error(table), "Try ")), circle, "{table}");
    }
    let with_radius =
        |table| read_with(table, settings(|settings| settings.radius = Some(6.0))).unwrap();
    for table in
        ["X_IMAGE,Y_IMAGE\n21,25", "centroid-0,centroid-1\n24,20", " ,Area,X,Y\n1,9,20.5,24.5"]
    {
        assert_eq!(geometry(&with_radius(table)), circle, "{table}");
    }
    assert!(warnings(&with_radius("x,y,r\n1,2,3")).contains("--radius has no effect"));

    let numbered = |table, mapping: &str| {
        read_with(table, settings(|settings| settings.columns = mapping.parse().ok())).unwrap()
    };
    for table in ["3,1,2\n3,1,2", "title\nlength,across,down\n3,1,2\n3,1,2"] {
        assert_eq!(
            geometry(&numbered(table, "r=1,x=2,y=3")),
            [[1.0, 2.0, 3.0, 3.0, 0.0]; 2],
            "{table}"
        );
    }
    // pandas heads unnamed columns by their numbers.
    assert_eq!(geometry(&numbered("0,1,2\n20,24,6", "x=0,y=1,r=2")), circle);
    assert_eq!(geometry(&numbered(",0,1,2,3\n0,9,20,24,6", "x=1,y=2,r=3")), circle);
}

#[test]
fn a_long_table_with_an_unknown_header_is_told_to_name_its_columns() {
    let table = "Name,Lat,Lon,Note\n".to_owned()
        + &"p,1,2,a dry and flat pit that was seen once\n".repeat(3000);
    assert!(error(table).contains("--columns x=Lon,y=Lat"));
}

#[test]
fn y_up_turns_angles_over_with_the_positions() {
    let flipped = |table, anticlockwise| {
        geometry(
            &read_with(
                table,
                settings(|settings| {
                    (settings.units.y_up, settings.units.anticlockwise) = (Some(48), anticlockwise)
                }),
            )
            .unwrap(),
        )
    };
    for anticlockwise in [false, true] {
        assert_eq!(flipped("x,y,rx,ry,angle\n32,23,20,10,-30", anticlockwise), WANTED);
    }
    assert_eq!(flipped("image\nellipse(33,24,20,10,-30)", false), WANTED);
    assert_eq!(flipped("X,Y,Major,Minor,Angle\n32.5,23.5,40,20,-30", false), WANTED);
}

#[test]
fn three_decimals_between_blanks_are_a_fraction_unless_thousands_carry_on_from_the_rest() {
    let scene = read("x y r\n40 24 6\n12.125 24 6");
    assert_eq!((scene.shapes()[1].x, warnings(&scene).contains("thousands")), (12.125, true));
    assert!(error("x y r\n980 24 6\n1.200 24 6").contains("--decimal"));
}
