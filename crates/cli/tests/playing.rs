//! Tables as animations, the swarm, and comparing benchmarks.

mod common;

use std::fs::{self, File};
use std::io::{BufReader, Read, Write};
use std::process::Stdio;

use common::Folder;
use image::codecs::{gif::GifDecoder, png::PngDecoder};
use image::{AnimationDecoder, RgbaImage};
use serde_json::Value;

const TRACKS: &str = "frame,x,y,r\n0,2,2,1\n0,6,6,2\n1,3,2,1\n2,4,2,1\n";
const PLAYED: &str = "--play frame --size 12x10";

fn frames_of(folder: &Folder, name: &str) -> Vec<RgbaImage> {
    let file = BufReader::new(File::open(folder.path(name)).unwrap());
    let frames = if name.ends_with("gif") {
        GifDecoder::new(file).unwrap().into_frames()
    } else {
        PngDecoder::new(file).unwrap().apng().unwrap().into_frames()
    };
    frames.map(|frame| frame.unwrap().into_buffer()).collect()
}

/// Runs the binary on piped input, and returns its exit code and standard error.
fn piped(folder: &Folder, arguments: &str, input: &str) -> (Option<i32>, String) {
    let mut child =
        folder.command(arguments).stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn a_file_and_a_pipe_record_all_their_frames_unless_told_otherwise() {
    let folder = Folder::new();
    folder.write("tracks.csv", TRACKS);
    let wanted = ["2,2,1\n6,6,2", "3,2,1", "4,2,1"].map(|rows| {
        folder.write("one.csv", &format!("x,y,r\n{rows}"));
        folder.render("one.csv --size 12x10")
    });
    for name in ["a.gif", "a.apng"] {
        folder.run(&format!("render tracks.csv {PLAYED} -o {name}"));
        assert!(frames_of(&folder, name) == wanted, "{name}");
        for (flags, range) in
            [("", 0..3), ("--frames 2", 0..2), ("--frames 9 --fps 1 --time 1", 1..3)]
        {
            assert_eq!(
                piped(&folder, &format!("render - {PLAYED} {flags} -o {name}"), TRACKS).0,
                Some(0)
            );
            assert!(frames_of(&folder, name) == wanted[range], "{name} {flags}");
        }
    }
    folder.run(&format!("render tracks.csv {PLAYED} -o new/f%3d.png"));
    assert!(image::open(folder.path("new/f002.png")).unwrap().into_rgba8() == wanted[2]);
    assert_eq!(fs::read_dir(folder.path("new")).unwrap().count(), 3);

    let (code, said) =
        piped(&folder, &format!("render - {PLAYED} -o bad.gif"), &format!("{TRACKS}3,oops,1,1\n"));
    assert!(
        code == Some(1)
            && said.contains("standard input, line 6")
            && !folder.path("bad.gif").exists(),
        "{said}"
    );
}

#[test]
fn a_piped_frame_comes_out_before_the_next_goes_in() {
    let folder = Folder::new();
    let mut child = folder
        .command(&format!("render - {PLAYED} -o -"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let (mut input, mut output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    input.write_all(b"frame,x,y,r\n0,2,2,1\n\n").unwrap();
    let mut frame = [0; 57 + 6 + 3 * 12 * 10];
    output.read_exact(&mut frame).unwrap();
    drop(input);
    assert!(frame[57..].starts_with(b"FRAME\n") && child.wait().unwrap().success());
}

#[test]
fn bench_and_stress_give_the_median_radius() {
    let folder = Folder::new();
    folder.write("tracks.csv", TRACKS);
    for (arguments, radius) in [
        (
            "bench swarm --radius 3 --style pie --count 50 --size 32x32 --seconds 0.01".to_owned(),
            3.0,
        ),
        ("stress swarm --radius 2..2 --count 1 --fps 1000000".to_owned(), 2.0),
        (format!("bench tracks.csv {PLAYED} --count 1 --seconds 0.01"), 1.0),
    ] {
        let report: Value =
            serde_json::from_slice(&folder.run(&format!("{arguments} --json"))).unwrap();
        assert_eq!(report["median_radius"], radius, "{arguments}");
    }
}

#[test]
fn the_suite_is_compared_with_a_saved_run() {
    let (folder, suite) = (Folder::new(), "bench --suite --size 1x1 --seconds 0.001");
    let mut saved: Value = serde_json::from_slice(&folder.run(&format!("{suite} --json"))).unwrap();
    assert!(
        saved["cells"].as_array().unwrap().len() == 65
            && saved["processor"].as_str().unwrap().len() > 2
    );
    assert_eq!(
        (&saved["cells"][64]["name"], &saved["cells"][64]["count"]),
        (&"smooth-arc.huge".into(), &200.into())
    );
    // Noise hides every change but two, which no machine is slow or fast enough to miss.
    for cell in saved["cells"].as_array_mut().unwrap() {
        (cell["median_ms"], cell["noise"]) = (1e6.into(), 1e6.into());
    }
    saved["cells"][0] = serde_json::json!({"name": "fill.tiny", "median_ms": 1e200});
    saved["cells"][9] = serde_json::json!({"name": "outline.huge", "median_ms": 1e-9});
    folder.write("saved.json", &saved.to_string());
    let gate = format!("{suite} --baseline saved.json --max-slowdown 10% --chart c.svg");
    let output = folder.command(&gate).output().unwrap();
    let [table, said] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    assert!(table.contains("-100%*") && table.matches("%*").count() == 2, "{table}");
    assert!(output.status.code() == Some(3) && said.contains("10%: outline.huge +"), "{said}");
    assert!(fs::read_to_string(folder.path("c.svg")).unwrap().contains("smooth-arc.huge"));
}
