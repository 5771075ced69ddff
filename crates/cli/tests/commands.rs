//! The commands that need no window, as a user runs them.

mod common;

use std::fs;
use std::io::{BufReader, Read};
use std::process::Stdio;

use common::Folder;
use image::AnimationDecoder;
use image::codecs::{gif::GifDecoder, png::PngDecoder};

const SMALL: &str = "bounce --size 48x32 --count 20";

fn text(folder: &Folder, arguments: &str) -> String {
    String::from_utf8(folder.run(arguments)).unwrap()
}

fn json(arguments: &str) -> serde_json::Value {
    serde_json::from_slice(&Folder::new().run(arguments)).unwrap()
}

fn names(folder: &Folder) -> Vec<String> {
    let mut names: Vec<_> = fs::read_dir(folder.path(""))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn trace_has_three_formats() {
    let folder = Folder::new();
    let csv = text(&folder, "trace 8 6 --format csv");
    assert!(
        csv.starts_with("region,k,p,x,y,increment,change\n1,0,-332,1,6,a,108\n")
            && csv.ends_with("\n2,2,297,8,0,c,64\n")
    );
    assert_eq!(json("trace 3 2 --format json")["steps"][0]["p"], -11.75);
    assert_eq!(json("trace 5 0 --format json")["steps"], serde_json::json!([]));
    assert!(text(&folder, "trace 8 1").contains(" 1  1 1 1 1 1 1 1 . .\n 0  . . . . . . . 1 +\n"));
}

#[test]
fn a_transparent_png_has_straight_alpha() {
    let folder = Folder::new();
    folder.write("dot.csv", "x,y,r,fill\n1,1,1,#ff800080");
    let picture = folder.render("dot.csv --size 4x4 --background transparent");
    assert_eq!([picture[(1, 1)].0, picture[(3, 3)].0], [[255, 128, 0, 128], [0; 4]]);
}

#[test]
fn standard_input_is_a_scene_and_an_image_sets_the_size() {
    let folder = Folder::new();
    folder.write("cells.csv", "X,Y,Major,Minor,Angle\n10.5,5.5,8,4,0\n,,,,1");
    image::GrayImage::from_pixel(21, 13, [70].into()).save(folder.path("cells.png")).unwrap();
    let input = fs::File::open(folder.path("cells.csv")).unwrap();
    let output = folder
        .command("render - --image cells.png --stroke red -o out.png")
        .stdin(input)
        .output()
        .unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(
        said.contains("recognised as ImageJ")
            && said.contains("warning: standard input: skipped 1 row"),
        "{said}"
    );
    let picture = image::open(folder.path("out.png")).unwrap().into_rgb8();
    assert_eq!(
        (picture.dimensions(), picture[(14, 5)].0, picture[(10, 5)].0),
        ((21, 13), [255, 0, 0], [70; 3])
    );
}

#[test]
fn animations_hold_the_frames_that_render_alone() {
    let folder = Folder::new();
    let wanted = ["1", "1.1", "1.2"].map(|time| folder.render(&format!("{SMALL} --time {time}")));
    for name in ["a.gif", "a.png", "f%03d.png"] {
        folder.run(&format!("render {SMALL} --time 1 --fps 10 --frames 3 -o {name}"));
    }
    let open = |name| BufReader::new(fs::File::open(folder.path(name)).unwrap());
    for frames in [
        GifDecoder::new(open("a.gif")).unwrap().into_frames(),
        PngDecoder::new(open("a.png")).unwrap().apng().unwrap().into_frames(),
    ] {
        let frames = frames.collect_frames().unwrap();
        assert!(frames.iter().map(|frame| frame.buffer()).eq(&wanted));
        assert_eq!(std::time::Duration::from(frames[0].delay()).as_millis(), 100);
    }
    assert_eq!(names(&folder), ["a.gif", "a.png", "f010.png", "f011.png", "f012.png"]);
    assert!(image::open(folder.path("f012.png")).unwrap().into_rgba8() == wanted[2]);
}

#[test]
fn video_ranges_rendered_apart_join_up() {
    let folder = Folder::new();
    let header = b"YUV4MPEG2 W48 H32 F30:1 Ip A1:1 C444 XCOLORRANGE=LIMITED\n";
    let frames = |range: &str| {
        folder.run(&format!("render {SMALL} -o - {range}")).strip_prefix(header).unwrap().to_vec()
    };
    let whole = frames("--frames 20");
    assert_eq!(whole.len(), 20 * (6 + 3 * 48 * 32));
    assert!(whole == [frames("--frames 15"), frames("--frames 5 --time 0.5")].concat());
    assert!(
        folder
            .run("render bounce --count 0 --background red --size 1x1 --frames 1 -o -")
            .ends_with(&[81, 90, 240])
    );
}

#[test]
fn an_exported_table_reads_back_with_the_flags_that_are_printed() {
    let folder = Folder::new();
    let scene = "galaxy --count 900 --size 120x80 --time 2";
    let said = folder.command(&format!("render {scene} -o frame.csv")).output().unwrap().stderr;
    let flags = std::str::from_utf8(&said).unwrap().split_once("use: ").unwrap().1;
    assert!(folder.render(&format!("frame.csv {flags}")) == folder.render(scene));
}

#[test]
fn bench_and_stress_report_their_numbers() {
    let report = json(&format!("bench {SMALL} --seconds 0.01 --threads 3 --simd scalar --json"));
    let number = |key: &str| report[key].as_f64().unwrap();
    assert_eq!(
        (number("count"), number("threads"), report["simd"].as_str()),
        (20.0, 3.0, Some("scalar"))
    );
    assert!(report["p99_ms"].as_f64().is_none_or(|p99| p99 >= number("median_ms")));
    assert!((number("ellipses_per_second") - 20_000.0 / number("median_ms")).abs() <= 1.0);

    // No machine clears this canvas in a microsecond.
    let report = json("stress --count 2 --fps 1000000 --json");
    assert_eq!(
        (report["count"].as_u64(), report["curve"].as_array().map(Vec::len)),
        (Some(0), Some(2))
    );
}

#[test]
fn help_lists_the_scenes_and_completions_the_flags() {
    let folder = Folder::new();
    for help in ["--help", "view --help", "render -h"].map(|arguments| text(&folder, arguments)) {
        assert!(
            ["bounce", "galaxy", "ripples", "flow", "Examples:"]
                .iter()
                .all(|word| help.contains(word)),
            "{help}"
        );
    }
    assert!(text(&folder, "completions bash").contains("--radius-scale"));
}

#[test]
fn mistakes_exit_with_2_and_failures_with_1_and_change_no_file() {
    let folder = Folder::new();
    let files =
        [("bad.csv", "x,y,r\n1,2,x"), ("far.csv", "x,y,r\n1,9e9,3"), ("old.png", "precious")];
    files.iter().for_each(|(name, content)| folder.write(name, content));
    for (arguments, code, message) in [
        ("render bounce -o old.png --size 0x5", 2, "such as 1920x1080"),
        ("render bounce -o old.png --size 20000x20000", 2, "past the limit"),
        ("render bounce -o old.png --count 51M", 2, "at most 50000000"),
        ("render bounce -o old.png --fps NaN", 2, "expected a number"),
        ("render bounce -o old.png --background bleu", 2, "not a CSS colour"),
        ("render bounce -o old.bmp", 2, "cannot tell the format"),
        ("render bounce -o a.svg --frames 2", 2, "holds one frame"),
        ("render bounce -o old.png --count 100.000", 2, "for thousands, write 100000"),
        ("render bounce -o a.mp4", 2, "-o - | ffmpeg -i -"),
        ("render bounce -o a.jpg", 2, "use -o a.png"),
        ("render bounce -o f%04d.png --frames 2 --time -1", 2, "must not be negative"),
        ("render bounce -o old.png --play t", 2, "--play is for a table"),
        ("render bounce -o old.png --radius 2", 2, "for the scene swarm"),
        ("render swarm -o old.png --radius 4..1", 2, "MIN..MAX"),
        ("rendr galaxy -o a.png", 2, "try: ellipses render galaxy -o a.png"),
        ("bnech", 2, "try: ellipses bench"),
        ("galaxy -o a.png", 2, "use: ellipses render galaxy -o a.png"),
        ("bench --baseline bad.csv", 1, "not the output of `ellipses bench SCENE --json`"),
        ("render bounce -o old.png --image \u{1b}[2J.png", 1, "\\u{1b}[2J.png"),
        ("bench --threads 0", 2, "--threads"),
        ("trace 1073741825 1", 2, "1073741825"),
        ("trace -3 1", 2, "-3"),
        ("render bonce -o old.png", 1, "the built-in scenes are bounce, galaxy"),
        ("render bad.csv -o old.png", 1, "bad.csv, line 2: column 3 (r) is \"x\""),
        ("render far.csv -o old.png --size 9x9", 1, "far.csv, line 2: y is 9000000000"),
        ("render bounce -o old.png --radius-scale 1e9", 1, "past the limit"),
        ("render far.csv -o ./far.csv", 1, "is an input"),
        ("render far.csv --image old.png -o old.png", 1, "is an input"),
        ("render bounce -o absent/a.png", 1, "there is no folder absent"),
        #[cfg(target_os = "linux")]
        ("", 1, "ellipses render"),
        #[cfg(target_os = "linux")]
        ("render bounce --format png -o /dev/full", 1, "No space left"),
    ] {
        let output = folder.command(arguments).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(code)
                && said.contains(message)
                && output.stdout.is_empty(),
            "{arguments}: {said}"
        );
    }
    assert_eq!(names(&folder), files.map(|(name, _)| name));
    assert!(
        files
            .iter()
            .all(|(name, content)| fs::read_to_string(folder.path(name)).unwrap() == *content)
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let endless = format!("render {SMALL} -o - --frames 4000000");
    for arguments in [
        "trace 1000000000 1000000000".to_owned(),
        endless.clone(),
        format!("{endless} --format gif"),
        format!("{endless} --format apng"),
    ] {
        let folder = Folder::new();
        let mut child = folder
            .command(&arguments)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{arguments}: {output:?}");
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_the_old_file_and_no_other() {
    let folder = Folder::new();
    folder.write("a.gif", "precious");
    let ends = ["INT", "HUP", "QUIT", "TERM"]
        .into_iter()
        .chain(cfg!(target_os = "linux").then_some("KILL"));
    for signal in ends {
        let mut command =
            folder.command(&format!("render {SMALL} -o a.gif --frames 4000000 --fps 60"));
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        // The warning about the rate comes just before the file is begun.
        child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(200));
        assert!(shell(&folder, &format!("kill -{signal} {}", child.id())).status.success());
        // A shell's background jobs ignore some signals.
        std::thread::sleep(std::time::Duration::from_millis(100));
        let _ = child.kill();
        assert!(!child.wait().unwrap().success());
        let left: Vec<_> =
            names(&folder).into_iter().filter(|name| !name.starts_with("core")).collect();
        assert_eq!(
            (left, fs::read(folder.path("a.gif")).unwrap()),
            (vec!["a.gif".to_owned()], b"precious".to_vec()),
            "{signal}"
        );
    }
}

/// Runs a shell script in which `$0` is the binary.
#[cfg(unix)]
fn shell(folder: &Folder, script: &str) -> std::process::Output {
    let mut shell = std::process::Command::new("sh");
    shell
        .args([
            "-c",
            &script.replace("\"$0\"", "$ELLIPSES_TEST_RUNNER \"$0\""),
            env!("CARGO_BIN_EXE_ellipses"),
        ])
        .current_dir(folder.path(""))
        .output()
        .unwrap()
}

#[cfg(unix)]
#[test]
fn what_the_shell_has_opened_is_added_to_and_not_replaced() {
    let folder = Folder::new();
    for redirect in ["-o /dev/stdout >> log", "-o /dev/fd/3 --format png 3>> log"] {
        folder.write("log", "before");
        assert!(shell(&folder, &format!("\"$0\" render {SMALL} {redirect}")).status.success());
        assert!(fs::read(folder.path("log")).unwrap().starts_with(b"before\x89PNG"), "{redirect}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_is_an_error_that_leaves_nothing() {
    let folder = Folder::new();
    for scene in ["flow --count 50M --format csv", "flow --count 1 --size 16000x16000"] {
        let output = shell(
            &folder,
            &format!("ulimit -v 900000; \"$0\" render {scene} --threads 2 -o a.png"),
        );
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(1)
                && said.contains("out of memory")
                && names(&folder).is_empty(),
            "{said}"
        );
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu", target_arch = "x86_64"))]
#[test]
fn many_names_are_coloured_within_a_small_address_space() {
    let folder = Folder::new();
    let rows = (0..200_000).map(|row| format!("{},{},1,cell-{row}\n", row % 500, row / 500));
    folder.write("a.csv", &format!("x,y,r,id\n{}", String::from_iter(rows)));
    let script = "ulimit -v 220000; \"$0\" render a.csv --color-by id --threads 2 -o a.png";
    let output = shell(&folder, script);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[cfg(unix)]
#[test]
fn replacing_a_file_keeps_its_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new();
    folder.write("real.png", "old");
    fs::set_permissions(folder.path("real.png"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.png", folder.path("link.png")).unwrap();
    folder.run(&format!("render {SMALL} -o link.png"));
    assert!(folder.path("link.png").is_symlink() && image::open(folder.path("real.png")).is_ok());
    assert_eq!(fs::metadata(folder.path("real.png")).unwrap().permissions().mode() & 0o777, 0o640);
}
