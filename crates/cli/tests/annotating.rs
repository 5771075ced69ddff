//! Trails, stroke widths, legends, and what a benchmark says of its work.

mod common;

use common::Folder;
use serde_json::Value;

const TRACK: &str = "t,x,y,r,kind\n0,5,5,2,a\n1,15,5,2,b\n2,25,5,2,a\n3,35,5,2,b\n";

#[test]
fn a_trail_fades_behind_a_table_and_a_pipe_alike() {
    let folder = Folder::new();
    folder.write("track.csv", TRACK);
    let flags = "--play t --fps 1 --frames 1 --size 40x10 --fill white --trail 2 --format png";
    for (time, wanted) in [(0, [255, 0, 0, 0]), (1, [128, 255, 0, 0]), (3, [0, 64, 128, 255])] {
        let picture = folder.render(&format!("track.csv {flags} --time {time}"));
        assert_eq!([5, 15, 25, 35].map(|x| picture[(x, 5)][0]), wanted);

        let mut command = folder.command(&format!("render - {flags} --time {time} -o piped.png"));
        let mut child = command.stdin(std::process::Stdio::piped()).spawn().unwrap();
        std::io::Write::write_all(&mut child.stdin.take().unwrap(), TRACK.as_bytes()).unwrap();
        assert!(child.wait().unwrap().success());
        assert!(image::open(folder.path("piped.png")).unwrap().into_rgba8() == picture);
    }
}

#[test]
fn a_stroke_width_is_in_pixels_and_leaves_a_rows_own_alone() {
    let folder = Folder::new();
    let render = |table: &str, flags: &str| {
        folder.write("a.csv", table);
        folder.render(&format!("a.csv --size 41x41 {flags}"))
    };
    let wanted = render("x,y,r,stroke_width\n20,20,9,1\n20,20,15,4", "");
    assert!(render("x,y,r,stroke_width\n20,20,9,1\n20,20,15,", "--stroke-width 4") == wanted);
    let wanted = render("x,y,r,stroke_width\n20,20,15,4", "");
    assert!(render("x,y,r\n20,20,15", "--stroke-width 4") == wanted);
    assert!(render("image\ncircle(21,21,15)", "--stroke-width 4") == wanted);
    let fitted = |table| render(table, "--stroke-width 4 --fit");
    assert!(fitted("x,y,r\n0,0,0.125") == fitted("x,y,r\n0,0,512"));
}

#[test]
fn the_legend_and_the_frame_go_into_their_corners_of_the_picture() {
    let folder = Folder::new();
    folder.write("track.csv", TRACK);
    let flags = "track.csv --size 600x300 --color-by kind --colormap tableau10 --play t --frames 1 --format png";
    let [plain, first, second] = ["", "--legend", "--legend --time 0.07"]
        .map(|more| folder.render(&format!("{flags} {more}")));
    let changed = |a: &image::RgbaImage, b: &image::RgbaImage, [left, top]: [u32; 2]| {
        (left..left + 200).any(|x| (top..top + 100).any(|y| a[(x, y)] != b[(x, y)]))
    };
    let corners = [[0, 0], [400, 0], [0, 200], [400, 200]];
    assert_eq!(corners.map(|corner| changed(&plain, &first, corner)), [false, true, true, false]);
    assert_eq!(corners.map(|corner| changed(&first, &second, corner)), [true, false, true, false]);
    assert!(first.enumerate_pixels().any(|(x, _, color)| x > 400 && *color == plain[(5, 5)]));

    for (arguments, message) in [
        ("track.csv --legend -o a.png", "nothing to show"),
        ("track.csv --legend --density -o a.tif", "--legend needs a picture in colour"),
        ("track.csv --play t --trail 3 -o a.svg", "--trail needs a picture in colour"),
    ] {
        let output = folder.command(&format!("render {arguments}")).output().unwrap();
        assert!(
            output.status.code() == Some(2)
                && String::from_utf8_lossy(&output.stderr).contains(message),
            "{arguments}"
        );
    }
}

#[test]
fn a_baseline_of_other_work_is_named() {
    let folder = Folder::new();
    let json = |arguments: &str| -> Value {
        serde_json::from_slice(&folder.run(&format!("{arguments} --size 64x64 --count 50 --json")))
            .unwrap()
    };
    let differences = |saved: &Value, arguments: &str| {
        folder.write("saved.json", &saved.to_string());
        json(&format!("bench {arguments} --seconds 0.01 --baseline saved.json"))["baseline_differs"]
            .to_string()
    };
    let mut saved = json("bench swarm --seconds 0.01");
    assert_eq!(differences(&saved, "swarm --style fill --radius 4..16"), "[]");
    assert_eq!(
        differences(&saved, "swarm --style pie --radius 1..4 --blend add"),
        r#"["blend","style","radius"]"#
    );
    assert_eq!(differences(&saved, "swarm --density"), r#"["density","colormap"]"#);

    // An older release recorded only these.
    let old =
        ["scene", "count", "median_radius", "smooth", "median_ms", "noise", "width", "height"];
    saved.as_object_mut().unwrap().retain(|field, _| old.contains(&field.as_str()));
    assert_eq!(differences(&saved, "swarm"), "[]");
    assert_eq!(differences(&saved, "swarm --radius 1..4"), r#"["median_radius"]"#);

    folder.write("track.csv", TRACK);
    assert_eq!(
        differences(&json("bench track.csv --seconds 0.01"), "track.csv --diameters"),
        r#"["checksum"]"#
    );
    let stress = json("stress swarm --style pie --fps 1000000");
    assert_eq!((&stress["style"], &stress["radius"]), (&"pie".into(), &"4..16".into()));
}
