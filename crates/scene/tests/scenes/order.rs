//! Values of the columns that are played or coloured by, as people write them.

use ellipse_scene::{Camera, Feed, Scene, Size};

use crate::{notices, read_with, settings, warnings};

/// Returns a table whose rows have these values in the column `t`, and their index as x.
fn table(values: &[&str]) -> String {
    let rows = values.iter().enumerate().map(|(index, value)| format!("\"{value}\",{index},0,1\n"));
    "t,x,y,r\n".to_owned() + &rows.collect::<String>()
}

/// Returns the index of the first row of each frame, and the warnings.
fn played(values: &[&str]) -> (Vec<usize>, String) {
    let mut scene =
        read_with(table(values), settings(|settings| settings.play = Some("t".into()))).unwrap();
    let frames = scene.timeline().unwrap().frames;
    let first = |frame| {
        scene.update(frame as f64 / 30.0, Size::new(9, 9), Camera::default());
        scene.shapes()[0].x as usize
    };
    ((0..frames).map(first).collect(), warnings(&scene))
}

#[test]
fn frames_are_in_the_order_of_what_their_values_mean() {
    let ascending: [&[&str]; 10] = [
        &["999", "1,000.5", "1,001"],
        &["0.25 s", "500 ms", "0.75 s", "1 min"],
        &["2024-01-01 10:00:00", "2024-01-01 10:00:00.25", "2024-01-01 10:00:00.5"],
        &["2024-03-31T01:30:00+01:00", "2024-03-31T03:00:00+02:00", "2024-03-31T01:30:00Z"],
        &["30/12/2023", "02/01/2024", "15/01/2024", "01/02/2024"],
        &["12/30/23 11:00 PM", "1/2/24 9:05 AM", "1/2/24 1:05 PM"],
        &["3 Jan 2024", "1 Feb 2024", "2 April 2024"],
        &["1700000000000000001", "1700000000000000002", "1700000000000000010"],
        &["1700000000.000000001", "1700000000.000000002", "1700000001"],
        &["img9", "img10", "img100"],
    ];
    for values in ascending {
        let reversed: Vec<_> = values.iter().copied().rev().collect();
        assert_eq!(played(values), ((0..values.len()).collect(), String::new()), "{values:?}");
        assert_eq!(played(&reversed).0, (0..values.len()).rev().collect::<Vec<_>>(), "{values:?}");

        let input = std::io::Cursor::new(table(values));
        let feed = Feed::new("pipe", input, settings(|settings| settings.play = Some("t".into())));
        let frames: Vec<Scene> = feed.map(Result::unwrap).collect();
        assert_eq!(
            (frames.len(), frames.iter().map(warnings).collect::<String>()),
            (values.len(), String::new()),
            "{values:?}"
        );
    }
    assert_eq!(played(&["1", "1.0", "2"]).0, [0, 2]);
}

#[test]
fn an_order_that_is_in_doubt_follows_the_file_and_is_said() {
    for values in [
        ["998", "1,000", "1,001"],
        ["01/02/2024", "01/03/2024", "02/01/2024"],
        ["t=0.25", "t=0.5", "t=1"],
    ] {
        let (order, warnings) = played(&values);
        assert!(
            order == [0, 1, 2] && warnings.contains("in doubt"),
            "{values:?}: {order:?}, {warnings}"
        );
    }
    assert!(played(&["Jan", "Feb", "Mar"]).1.contains("alphabetical"));
}

#[test]
fn numbers_to_colour_by_may_be_grouped_or_be_percentages() {
    let colored = |table: &str| {
        notices(
            &read_with(table, settings(|settings| settings.color_by = Some("v".into()))).unwrap(),
        )
        .join("\n")
    };
    for (table, said) in [
        ("x;y;r;v\n1;1;1;1.200\n0,5;1;1;980", "from 980 to 1200"),
        ("x,y,r,v\n1,1,1,12.5%\n1,1,1,7 %", "from 7 to 12.5"),
        ("x,y,r,v\n1,1,1,\"$1,200,000\"\n1,1,1,\"$1,300\"", "from 1300 to 1200000"),
        ("x;y;r;v\n1;1;1;1.200\n1;1;1;980", "not thousands"),
    ] {
        assert!(colored(table).contains(said), "{}", colored(table));
    }
}

#[test]
fn doubled_quotes_are_one() {
    let scene = read_with(
        "x,y,r,\"the \"\"kind\"\"\"\n1,1,1,\"5\"\" disc\"",
        settings(|settings| settings.color_by = Some("the \"kind\"".into())),
    );
    assert_eq!(scene.unwrap().legend().unwrap().entries[0].0, "5\" disc");
}
