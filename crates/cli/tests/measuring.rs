//! Benchmarks and stress tests as a script uses them. No test depends on how fast the machine is:
//! a baseline is given a time that no machine can meet, or that none can miss.

mod common;

use common::Folder;
use serde_json::{Value, json};

const BENCH: &str = "bench swarm --size 32x32 --count 20 --seconds 0.005";

fn json(folder: &Folder, arguments: &str) -> Value {
    serde_json::from_slice(&folder.run(&format!("{arguments} --json"))).unwrap()
}

/// Returns the exit code, the standard output and the standard error.
fn outcome(folder: &Folder, arguments: &str) -> (Option<i32>, String, String) {
    let output = folder.command(arguments).output().unwrap();
    let [out, error] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    (output.status.code(), out, error)
}

fn column(table: &str, name: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    let at = reader.headers().unwrap().iter().position(|header| header == name).unwrap();
    reader.records().map(|record| record.unwrap()[at].to_owned()).collect()
}

#[test]
fn a_slowdown_past_the_limit_exits_with_3_once_it_is_confirmed() {
    let folder = Folder::new();
    let mut saved = json(&folder, BENCH);
    for (median, flags, code, timings) in
        [(1e-12, "--max-slowdown 10%", 3, 5), (1e-12, "", 0, 3), (1e12, "--max-slowdown 10%", 0, 3)]
    {
        (saved["median_ms"], saved["noise"]) = (median.into(), 0.into());
        folder.write("saved.json", &saved.to_string());
        let (exit, out, said) =
            outcome(&folder, &format!("{BENCH} --baseline saved.json --json {flags}"));
        let report: Value = serde_json::from_str(&out).unwrap();
        assert_eq!(exit, Some(code), "{said}");
        assert_eq!(report["too_slow"] == true, code == 3);
        assert_eq!(said.contains("slower than the baseline by more than 10%: swarm +"), code == 3);
        assert!(code == 0 || report["timings"] == timings);
    }
}

#[test]
fn lists_give_a_result_for_each_combination_and_are_compared_with_their_own() {
    let (folder, lists) = (Folder::new(), format!("{BENCH} --threads 1,3 --simd scalar,portable"));
    let table = outcome(&folder, &format!("{lists} --csv")).1;
    assert_eq!(column(&table, "threads"), ["1", "1", "3", "3"]);
    assert_eq!(column(&table, "simd"), ["scalar", "portable", "scalar", "portable"]);
    assert_eq!(outcome(&folder, &lists).1.matches("frames a second").count(), 4);

    let mut saved = json(&folder, &lists);
    for (run, median) in [1e12, 1e12, 1e-12, 1e12].into_iter().enumerate() {
        saved[run]["median_ms"] = median.into();
    }
    folder.write("saved.json", &saved.to_string());
    let gate = "--baseline saved.json --max-slowdown 25";
    let (code, _, said) = outcome(&folder, &format!("{lists} {gate}"));
    assert!(code == Some(3) && said.contains("25%: swarm (3 threads, scalar) +"), "{said}");
    assert_eq!(outcome(&folder, &format!("{BENCH} --threads 3 --simd portable {gate}")).0, Some(0));
    let (code, _, said) = outcome(&folder, &format!("{BENCH} --threads 2 {gate}"));
    assert!(code == Some(1) && said.contains("none of its runs"), "{said}");
}

#[test]
fn a_handful_of_frames_has_neither_noise_nor_p99() {
    let slow = "bench swarm --count 100k --size 900x900 --seconds 0.001";
    let report = json(&Folder::new(), slow);
    assert_eq!(
        [&report["frames"], &report["noise"], &report["p99_ms"]],
        [&json!(5), &Value::Null, &Value::Null]
    );
}

#[test]
fn a_chart_keeps_names_as_text_and_overwrites_no_input() {
    let folder = Folder::new();
    let (name, scene) = ("=a&b.svg", "<svg width='9' height='9'><circle r='3'/></svg>");
    folder.write(name, scene);
    let table = outcome(&folder, &format!("bench {name} --seconds 0.001 --csv --chart c.svg")).1;
    assert_eq!(column(&table, "scene"), ["'=a&b.svg"]);
    let chart = std::fs::read_to_string(folder.path("c.svg")).unwrap();
    assert!(chart.starts_with("<svg") && chart.contains("=a&amp;b.svg, 1 ellipse"), "{chart}");
    for (flags, code, message) in [
        ("--chart =a&b.svg", 1, "is an input"),
        ("--chart absent/c.svg", 1, "there is no folder absent"),
        ("--chart c.png", 2, "must end in .svg"),
        ("--max-slowdown 10%", 2, "--baseline"),
        ("--baseline c.svg --max-slowdown 0.1", 2, "with its sign"),
        ("--baseline c.svg --max-slowdown -5%", 2, "from 0 up"),
    ] {
        let (exit, out, said) = outcome(&folder, &format!("bench {name} {flags}"));
        assert!(exit == Some(code) && out.is_empty() && said.contains(message), "{flags}: {said}");
    }
    assert_eq!(std::fs::read_to_string(folder.path(name)).unwrap(), scene);
}

#[test]
fn a_stress_test_has_a_table_a_chart_and_a_gate() {
    // No machine clears this canvas in a microsecond.
    let (folder, stress) = (Folder::new(), "stress --count 1 --fps 1000000");
    let saved = json!({"count": 50, "fps": 1e6, "curve": [{"count": 50, "median_ms": 1e-12}]});
    folder.write("saved.json", &saved.to_string());
    let flags = "--csv --chart c.svg --baseline saved.json --max-slowdown 10%";
    let (code, table, said) = outcome(&folder, &format!("{stress} {flags}"));
    assert!(code == Some(3) && said.contains("ellipses stress swarm"), "{said}");
    assert_eq!(said.matches(" 1 ellipse: ").count(), 3, "a miss is confirmed: {said}");
    let row = ["count", "holds", "max_count", "baseline_count"].map(|name| column(&table, name));
    assert_eq!(row.concat(), ["1", "false", "0", "50"]);
    assert!(std::fs::read_to_string(folder.path("c.svg")).unwrap().contains("baseline"));
    assert_eq!(outcome(&folder, "bench --baseline saved.json").0, Some(1));
}
