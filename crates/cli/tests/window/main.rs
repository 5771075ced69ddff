//! The real window under Xvfb, on both presenters.

#![cfg(all(target_os = "linux", feature = "viewer"))]

#[path = "../common/mod.rs"]
mod common;
mod desktop;

use std::io::Write;
use std::process::Stdio;

use common::eventually;
use desktop::Desktop;

fn on_both_presenters(test: impl Fn(&Desktop, &str)) {
    if let Some(desktop) = Desktop::start() {
        test(&desktop, "--present gpu");
        test(&desktop, "--present software");
    }
}

#[test]
fn the_window_shows_what_render_draws_as_keys_change_it() {
    on_both_presenters(|desktop, present| {
        let window = desktop.open(&format!("view --size 320x200 --paused --no-hud {present}"));
        window.shows("bounce --size 320x200");
        window.goes_idle();
        window.send("key minus s t v period period period");
        window.shows("bounce --size 320x200 --count 5000 --smooth --time 0.05");
        window.send("key n");
        window.is_titled("Ellipses - galaxy (paused)");
        window.shows("galaxy --size 320x200 --time 0.05");

        let bare = window.screenshot();
        // In so small a window the list of keys has two pages.
        for (key, back) in [("h", "h"), ("question", "question question"), ("i", "i")] {
            window.send(&format!("key {key}"));
            eventually("an overlay shows", || window.screenshot() != bare);
            window.send(&format!("key {back}"));
            eventually("it is gone", || window.screenshot() == bare);
        }
        window.send("key p");
        eventually("a screenshot is saved", || window.log().ends_with(".png\n"));
        let saved = desktop.folder.path(window.log().split_whitespace().last().unwrap());
        assert!(Some(image::open(saved).unwrap().into_rgba8()) == bare);
        window.closes_on_escape();
    });
}

#[test]
fn zoom_and_pan_draw_afresh_and_a_changed_file_reloads() {
    on_both_presenters(|desktop, present| {
        let table =
            |name, row: &str| desktop.folder.write(name, &format!("x,y,rx,ry,stroke\n{row},lime"));
        table("live.csv", "120,100,40,20");
        let window = desktop.open(&format!("live.csv --size 320x200 --no-hud {present}"));
        window.shows("live.csv --size 320x200");

        window.send("mousemove --window WINDOW 100 100 click 4");
        let unzoomed = Some(desktop.folder.render("live.csv --size 320x200"));
        eventually("the picture grows", || window.screenshot() != unzoomed);
        let extremes = |picture: image::RgbaImage| {
            let lit = || {
                picture.enumerate_pixels().filter(|(.., pixel)| pixel[1] == 255).map(|(x, ..)| x)
            };
            (lit().min(), lit().max())
        };
        let lit_columns =
            || window.screenshot().map(extremes).and_then(|(first, last)| first.zip(last));
        // winit takes both the press and the release of a simulated wheel for a notch.
        eventually("it has grown by a quarter twice", || {
            lit_columns().is_some_and(|(first, last)| (125..=126).contains(&(last - first)))
        });
        let (first, last) = lit_columns().unwrap();
        window.send("mousedown 1 mousemove_relative 30 10 sleep 0.1 mouseup 1");
        eventually("it has moved", || lit_columns() == Some((first + 30, last + 30)));

        window.send("key f");
        window.shows("live.csv --size 320x200 --fit");
        table("good.csv", "5,5,10,30");
        table("live.csv", "5,5,10,30");
        window.shows("good.csv --size 320x200 --fit");
        table("live.csv", "5,5,oops,30");
        eventually("the error is reported", || {
            window.log().contains("keeping the last good scene")
        });
        window.shows("good.csv --size 320x200 --fit");
        window.goes_idle();
        window.closes_on_escape();
    });
}

#[test]
fn the_window_survives_resizes_fullscreen_and_being_minimised() {
    on_both_presenters(|desktop, present| {
        let window = desktop.open(&format!("view ripples --size 320x200 --count 300 {present}"));
        let resize = |i: u32| {
            format!("windowsize WINDOW {} {} sleep 0.005 ", 40 + i * 37 % 500, 30 + i * 53 % 400)
        };
        window.send(&(0..200).map(resize).collect::<String>());
        let has_size = |size| {
            eventually(&format!("the size is {size:?}"), || {
                window.screenshot().is_some_and(|picture| picture.dimensions() == size)
            })
        };
        for size in [(1, 1), (300, 180)] {
            window.send(&format!("windowsize WINDOW {} {}", size.0, size.1));
            has_size(size);
        }
        for size in [(1024, 768), (300, 180)].repeat(3) {
            window.send("key F11");
            has_size(size);
        }
        window.send("windowminimize WINDOW");
        window.goes_idle();
        window.send("windowactivate --sync WINDOW");
        let before = window.screenshot();
        eventually("it moves again", || window.screenshot() != before);
        window.send("key space");
        window.is_titled("Ellipses - ripples (paused)");
        window.closes_on_escape();
    });
}

#[test]
fn the_inspector_opens_from_trace_and_takes_keys() {
    on_both_presenters(|desktop, present| {
        let window = desktop.open(&format!("trace 12 7 --view {present}"));
        window.send("key Right d w w");
        window.is_titled("Ellipses - midpoint walk 13 x 9");
        window.closes_on_escape();
    });
}

#[test]
fn without_an_adapter_it_falls_back_in_one_line() {
    let Some(desktop) = Desktop::start() else { return };
    let run = |present: &str| {
        let mut command =
            desktop.command(&format!("view --size 99x99 --frames 3 --present {present}"));
        let output = command
            .env("WGPU_BACKEND", "vulkan")
            .env("VK_ICD_FILENAMES", "none.json")
            .env("VK_DRIVER_FILES", "none.json")
            .output()
            .unwrap();
        (output.status.code(), String::from_utf8(output.stderr).unwrap())
    };
    let (code, said) = run("auto");
    assert!(
        code == Some(0) && said.lines().count() == 1 && said.contains("in software instead"),
        "{said}"
    );
    let (code, said) = run("gpu");
    assert!(code == Some(1) && said.contains("--present software"), "{said}");
}

#[test]
fn an_adapter_that_is_the_processor_is_passed_over() {
    let Some(desktop) = Desktop::start() else { return };
    let mut command = desktop.command("view --size 99x99 --frames 3");
    let output = command
        .env("WGPU_BACKEND", "vulkan")
        .env("WGPU_ADAPTER_NAME", "llvmpipe")
        .output()
        .unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.status.success()
            && said.contains("is the processor itself; showing frames in software"),
        "{said}"
    );
}

#[test]
fn a_pipe_is_shown_as_it_comes_and_its_last_frame_stays() {
    on_both_presenters(|desktop, present| {
        let mut window = desktop
            .open_reading(&format!("- --play t --size 320x200 --no-hud {present}"), Stdio::piped());
        let mut input = window.input();
        writeln!(input, "t,x,y,r").unwrap();
        for t in [40, 90] {
            writeln!(input, "{t},{t},50,20\n").unwrap();
            desktop.folder.write("frame.csv", &format!("x,y,r\n{t},50,20"));
            window.shows("frame.csv --size 320x200");
        }
        window.goes_idle();
        window.send("key s");
        drop(input);
        window.shows("frame.csv --size 320x200 --smooth");
        window.goes_idle();
        window.closes_on_escape();
    });
}

#[test]
fn the_timeline_is_dragged_and_a_held_key_acts_once() {
    let Some(desktop) = Desktop::start() else { return };
    let rows: String = (0..5).map(|t| format!("{t},{},50,20\n", 50 * t)).collect();
    desktop.folder.write("tracks.csv", &format!("t,x,y,r\n{rows}"));
    let scene = "tracks.csv --play t --fps 1 --size 320x200";
    let window = desktop.open(&format!("{scene} --paused --present software"));
    let bar_shows = |picture: image::RgbaImage| picture[(160, 195)][2] > 0;
    eventually("the timeline shows", || window.screenshot().is_some_and(bar_shows));
    window.send("mousemove --window WINDOW 30 190 mousedown 1 mousemove --window WINDOW 231 100 sleep 0.1 mouseup 1 key h");
    window.shows(&format!("{scene} --time 3 --format png"));
    window.send("key comma");
    window.shows(&format!("{scene} --time 2 --format png"));
    window.send("keydown p sleep 1.2 keyup p key period");
    window.shows(&format!("{scene} --time 3 --format png"));
    assert_eq!(window.log().matches("saved").count(), 1);
    window.closes_on_escape();
}

#[test]
fn a_table_of_specks_opens_as_its_coloured_density_and_a_key_shows_the_shapes() {
    let Some(desktop) = Desktop::start() else { return };
    let row =
        |at: u32| format!("{},{},0.2,{}\n", at % 300, at % 170, ["a", "b", "c"][at as usize % 3]);
    desktop
        .folder
        .write("t.csv", &format!("x,y,r,kind\n{}", (0..9000).map(row).collect::<String>()));
    let scene = "t.csv --size 320x200 --color-by kind --colormap tableau10";
    let window = desktop.open(&format!("{scene} --no-hud --present software"));
    window.shows(&format!("{scene} --density"));
    assert!(window.log().contains("the key D shows the shapes"), "{}", window.log());
    window.send("key d");
    window.shows(scene);
    window.closes_on_escape();
}

#[test]
fn a_table_is_explored_and_the_printed_command_draws_the_same() {
    let Some(desktop) = Desktop::start() else { return };
    let table = "x,y,r,Größe,id\n60,60,20,1,a\n120,70,30,10,\"b,c\"\n200,150,25,100,d\n";
    desktop.folder.write("cells.csv", table);
    desktop.folder.write("selection-0001.csv", "mine");
    let window = desktop.open("cells.csv --size 320x200 --no-hud --present software");
    window.shows("cells.csv --size 320x200");
    window.send("key k g r Return");
    window.shows("cells.csv --size 320x200 --color-by Größe");

    window.send("key b mousemove --window WINDOW 90 20 mousedown 1 mousemove --window WINDOW 300 190 mouseup 1");
    let plain = Some(desktop.folder.render("cells.csv --size 320x200 --color-by Größe"));
    eventually("the selection is marked", || {
        window
            .screenshot()
            .is_some_and(|shown| Some(shown[(0, 0)]) != plain.as_ref().map(|plain| plain[(0, 0)]))
    });
    window.send("key w");
    eventually("it is saved", || window.log().contains("saved 2 rows in selection-0002.csv"));
    let read = |name| std::fs::read_to_string(desktop.folder.path(name)).unwrap();
    assert_eq!(
        [read("selection-0001.csv"), read("selection-0002.csv")],
        ["mine".to_owned(), table.replace("60,60,20,1,a\n", "")]
    );

    window.send("key a mousemove --window WINDOW 111 77 click 4 click 4 click 4 key e");
    eventually("a command is printed", || window.log().contains("ellipses render"));
    let command =
        window.log().split("ellipses render ").nth(1).unwrap().trim().replace("-o view.png", "");
    window.shows(&command);
    window.closes_on_escape();
}
