//! Styles in SVG. Each result is what Chromium shows.

use crate::{geometry, notices, page, read};

/// A sheet, and the attributes of a circle that is the second child of a group.
fn styled(sheet: &str, attributes: &str) -> String {
    let group = "class='outer' fill='blue' color='lime' font-size='10' style='--near: #010203'";
    page(&format!(
        "<style>{sheet}</style><g {group}><desc/><circle id='c' class='a b' cx='40' cy='30' r='10' {attributes}/></g>"
    ))
}

const FILLS: [(&str, &str, &str); 27] = [
    ("", "fill='red' style='fill: no-such-colour'", "#ff0000"),
    ("", "fill='bleu'", "#0000ff"),
    ("", "style='--k: {a; b}; *zoom: 1; : ; FILL: /* x */ red'", "#ff0000"),
    (".a { color: ; background: url(\"a;b\"); fill: red; fill: 12px }", "", "#ff0000"),
    ("a:::b, $ { fill: lime } @unknown x { y } .b { fill: red }", "", "#ff0000"),
    (".a { fill: red !important } #c { fill: lime }", "style='fill: white'", "#ff0000"),
    ("#c { fill: red } .a.b { fill: lime }", "", "#ff0000"),
    ("@layer base { #c { fill: lime } } circle { fill: red }", "", "#ff0000"),
    (
        "@media screen { .a { fill: red } } @media (prefers-color-scheme: dark) { .a { fill: lime } }",
        "",
        "#ff0000",
    ),
    ("circle:hover, .outer > :nth-child(2):not(.c) { fill: red }", "", "#ff0000"),
    (":where(:root) :is(g, a) desc + circle:last-of-type { fill: red }", "", "#ff0000"),
    ("g:has([r^='1']) { fill: red } circle:first-child { fill: lime }", "", "#ff0000"),
    (".a { g:hover { fill: lime } fill: red }", "", "#ff0000"),
    ("", "style='fill: var(--near)'", "#010203"),
    (
        ":root { --ink: var(--base); --base: red } .a { --base: lime }",
        "fill='var(--ink)'",
        "#ff0000",
    ),
    ("", "style='fill: var(--absent, var(--none, rgb(1, 2, 3)))'", "#010203"),
    ("", "style='--rgb: 1, 2, 3; fill: rgba(var(--rgb), 1)'", "#010203"),
    ("", "fill='red' style='fill: var(--absent)'", "#0000ff"),
    ("", "fill='red' style='--a: var(--b); --b: var(--a); fill: var(--a)'", "#0000ff"),
    ("", "style='fill: light-dark(rgb(255, 0, 0), white)'", "#ff0000"),
    (":root { color-scheme: dark }", "style='fill: light-dark(red, white)'", "#ffffff"),
    ("", "fill='red' style='fill: inherit'", "#0000ff"),
    ("", "fill='red' style='fill: unset'", "#0000ff"),
    ("", "fill='red' style='fill: revert'", "#0000ff"),
    ("", "fill='red' style='fill: initial'", "#000000"),
    ("", "style='fill: currentcolor; color: currentcolor'", "#00ff00"),
    ("", "style='fill: url(#absent) red'", "#ff0000"),
];

const PLACES: [(&str, &str, [f32; 4]); 14] = [
    ("", "style='transform: translate(5, 5)'", [40.0, 30.0, 10.0, 10.0]),
    ("", "transform='translate(5px, 5px)'", [40.0, 30.0, 10.0, 10.0]),
    ("", "style='r: 2em'", [40.0, 30.0, 20.0, 20.0]),
    (
        ":root { font: bold 8px/2 serif }",
        "style='r: 2rem; font-size: 200%; cx: 3em'",
        [60.0, 30.0, 16.0, 16.0],
    ),
    ("", "style='r: -4px; cx: calc(50% - 2 * 5px)'", [90.0, 30.0, 10.0, 10.0]),
    ("", "transform='spin(3)'", [40.0, 30.0, 10.0, 10.0]),
    (
        "",
        "transform='scale(2)' style='transform: translateX(1em) translate(10%, 10%)'",
        [70.0, 40.0, 10.0, 10.0],
    ),
    ("", "transform='scale(2)' style='transform: none'", [40.0, 30.0, 10.0, 10.0]),
    ("", "style='transform: rotate(0.5turn); transform-origin: center'", [160.0, 70.0, 10.0, 10.0]),
    (
        "",
        "style='transform: scale(2, 50%); transform-origin: 50% 50%; transform-box: fill-box'",
        [40.0, 30.0, 20.0, 5.0],
    ),
    (
        "",
        "style='transform: scale(2); transform-origin: bottom right; transform-box: fill-box'",
        [30.0, 20.0, 20.0, 20.0],
    ),
    ("", "transform='scale(2)' transform-origin='40 20'", [40.0, 40.0, 20.0, 20.0]),
    ("", "style='scale: 2; translate: 5px 6px'", [85.0, 66.0, 20.0, 20.0]),
    ("", "style='transform: matrix(1, 0, 0, 2, 3, 4)'", [43.0, 64.0, 10.0, 20.0]),
];

#[test]
fn the_cascade_skips_only_what_is_bad() {
    for (sheet, attributes, fill) in FILLS {
        assert_eq!(
            read(styled(sheet, attributes)).shapes()[0].fill.to_string(),
            fill,
            "{sheet} {attributes}"
        );
    }
}

#[test]
fn lengths_and_transforms_may_be_those_of_css() {
    for (sheet, attributes, [x, y, rx, ry]) in PLACES {
        let found = geometry(&read(styled(sheet, attributes)))[0];
        assert_eq!(found[..4], [x - 0.5, y - 0.5, rx, ry], "{sheet} {attributes}");
    }
}

/// If each rule met each circle, this would pass the limit of steps fifty times over.
#[test]
fn class_rules_cost_linear_time() {
    let _limit = time_limit::TimeLimit::start();
    let rules: String = (0..50_000).map(|i| format!(".c{i} {{ fill: #{i:06x} }}")).collect();
    let circles: String = (0..50_000).map(|i| format!("<circle class='c{i}' r='1'/>")).collect();
    let scene = read(page(&format!("<style>{rules}</style><g>{circles}</g>")));
    assert_eq!(
        (scene.shapes()[49_999].fill.to_string(), notices(&scene)),
        ("#00c34f".to_owned(), vec![])
    );
}

#[test]
fn variables_cannot_multiply_without_end() {
    let _limit = time_limit::TimeLimit::start();
    let doubling: String =
        (1..30).map(|i| format!("--v{i}: var(--v{0}) var(--v{0});", i - 1)).collect();
    let scene =
        read(styled(&format!(":root {{ --v0: red; {doubling} }}"), "style='fill: var(--v29)'"));
    assert_eq!(scene.shapes()[0].fill.to_string(), "#0000ff");
}

#[test]
fn the_styles_of_observable_plot_need_no_warning() {
    let scene = read(
        "<svg class='plot' width='64' height='40' viewBox='0 0 64 40' fill='currentColor'>\
         <style>:where(.plot) { --plot-background: white; display: block; height: auto; height: intrinsic }</style>\
         <circle r='3' fill='var(--plot-background)'/></svg>",
    );
    assert_eq!(
        (scene.shapes()[0].fill.to_string(), notices(&scene)),
        ("#ffffff".to_owned(), vec![])
    );
    assert_eq!(scene.natural_size().to_string(), "64x40");
}
