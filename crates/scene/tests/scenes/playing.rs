//! Tables as animations, whole or as they are written.

use std::io::{self, Read};

use ellipse_scene::{Camera, Feed, Framing, Scene, Settings, Size};

use crate::{notices, page, read, read_with, settings, warnings};

const SIZE: Size = Size::new(100, 100);

fn by(column: &str) -> Settings {
    settings(|s| s.play = Some(column.to_owned()))
}

fn xs_at(scene: &mut Scene, time: f64) -> Vec<f32> {
    scene.update(time, SIZE, Camera::default());
    scene.shapes().iter().map(|shape| shape.x).collect()
}

#[test]
fn frames_ascend_by_value_keep_their_rows_in_order_and_start_again() {
    let table = "T,x,y,r\n10,1,0,1\n9,2,0,1\n10.0,3,0,1\n-1,4,0,1\n9,5,0,1\n9.5,,0,1\n,6,0,1";
    let mut scene = read_with(table, by("t")).unwrap();
    let frames = [0, 1, 2, 3, 4, -1].map(|frame| xs_at(&mut scene, f64::from(frame) / 30.0));
    assert_eq!(frames, [&[4.0][..], &[2.0, 5.0], &[], &[1.0, 3.0], &[4.0], &[1.0, 3.0]]);
    let timeline = scene.timeline().unwrap();
    assert_eq!(
        (timeline.frames, timeline.frame, &*timeline.value, scene.is_animated()),
        (4, 3, "10", true)
    );
    assert_eq!(scene.pick([3.0, 0.0]).unwrap().line, Some(4));
    assert!(warnings(&scene).starts_with("skipped 2 rows"));

    let mut named = read_with("t,x,y,r\nimg10,1,0,1\nimg9,2,0,1", by("t")).unwrap();
    assert_eq!(xs_at(&mut named, 0.0), [2.0]);
}

#[test]
fn every_frame_shows_at_its_own_time_in_one_framing() {
    let rows: String = (0..3000).map(|t| format!("{t},{t},0,1\n")).collect();
    let mut scene = read_with(
        format!("t,x,y,r\n{rows}"),
        settings(|s| (s.play, s.fps) = (Some("t".into()), Some(29.97))),
    )
    .unwrap();
    let camera = scene.camera(Framing::Page, SIZE);
    for frame in 0..3000 {
        assert_eq!(xs_at(&mut scene, f64::from(frame) / 29.97), [frame as f32]);
        assert_eq!(scene.camera(Framing::Page, SIZE), camera);
    }
}

#[test]
fn a_column_of_frames_earns_a_hint_and_a_wrong_one_an_error() {
    let scene = read("Slice,x,y,r\n1,1,1,1\n2,1,1,1");
    assert!(
        scene.count() == 2
            && notices(&scene)[2].ends_with("--play Slice")
            && warnings(&scene).is_empty()
    );
    assert!(
        read_with("x,y,r", by("t"))
            .unwrap_err()
            .contains("no column \"t\" to play; the columns are \"x, y, r\"")
    );
    assert!(read_with(page(""), by("t")).unwrap_err().contains("only a table"));
}

/// Stands for a writer that has nothing more yet.
struct Silence;

impl Read for Silence {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other("this would have waited"))
    }
}

#[test]
fn a_feed_has_each_frame_without_reading_past_its_end() {
    let _limit = time_limit::TimeLimit::start();
    for text in [
        "t,x,y,r\n0,1,0,1\n0,2,0,1\n1,3,0,1\n\n",
        "t,x,y,r\r\r\n0,1,0,1\r\r\n0,2,0,1\r\r\n\r\n\r\n0,3,0,1\r\n\r\n",
    ] {
        let mut feed = Feed::new("pipe", text.as_bytes().chain(Silence), by("t"));
        let [mut first, mut second] = [(); 2].map(|()| feed.next().unwrap().unwrap());
        assert_eq!((xs_at(&mut first, 0.0), xs_at(&mut second, 0.0)), (vec![1.0, 2.0], vec![3.0]));
        assert_eq!(first.camera(Framing::Page, SIZE), second.camera(Framing::Page, SIZE));
        assert!(!first.notices().is_empty() && second.notices().is_empty());
        assert!(feed.next().unwrap().unwrap_err().to_string().contains("would have waited"));
    }
}

#[test]
fn a_bad_row_ends_a_feed_with_its_line() {
    let _limit = time_limit::TimeLimit::start();
    let mut feed = Feed::new(
        "pipe",
        &b"t,x,y,r\n5,1,0,1\n\n4,1,0,1\n3,1,0,1\n3,oops,0,1\n2,1,0,1"[..],
        by("t"),
    );
    assert!(warnings(&feed.nth(1).unwrap().unwrap()).contains("went down"));
    assert_eq!(feed.next().unwrap().unwrap_err().line, Some(6));
    assert!(feed.next().is_none());
}
