use ellipse_raster::Color;
use ellipse_scene::Size;

use crate::{error, geometry, notices, page, read};

#[test]
fn pixel_centres_move_by_a_half_and_the_default_is_smooth_black_on_nothing() {
    let scene = read(page("<circle cx='10' cy='50%' r='3pt'/><ellipse rx='2'/><circle r='0'/>"));
    assert_eq!(geometry(&scene), [[9.5, 49.5, 4.0, 4.0, 0.0], [-0.5, -0.5, 2.0, 2.0, 0.0]]);
    assert_eq!((scene.shapes()[0].fill, scene.natural_size()), (Color::BLACK, Size::new(200, 100)));
    assert_eq!(
        (scene.options().smooth, scene.options().background),
        (true, Some(Color::TRANSPARENT))
    );
}

#[test]
fn the_view_box_scales_and_aligns() {
    let circle = |attributes: &str| {
        geometry(&read(format!(
            "<svg viewBox='10 10 10 10' {attributes}><circle cx='15' cy='15' r='1'/></svg>"
        )))[0]
    };
    assert_eq!(circle("width='200' height='100'"), [99.5, 49.5, 10.0, 10.0, 0.0]);
    assert_eq!(
        circle("width='200' height='100' preserveAspectRatio='xMinYMin slice'"),
        [99.5, 99.5, 20.0, 20.0, 0.0]
    );
    assert_eq!(
        circle("width='200' height='100' preserveAspectRatio='none'"),
        [99.5, 49.5, 20.0, 10.0, 0.0]
    );
    assert_eq!(circle("width='100%' height='1in'"), [47.5, 47.5, 9.6, 9.6, 0.0]);
}

#[test]
fn points_of_a_transformed_ellipse_lie_on_the_result() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let [a, b, c, d] = [(); 4].map(|()| 4.0 * rng.f64() - 2.0);
        let body = format!(
            "<g transform='translate(7 9)'><g transform='matrix({a} {b} {c} {d} 0 0)'><ellipse cx='1' rx='3' ry='2' transform='scale(2)'/></g></g>"
        );
        let shape = read(page(&body)).shapes()[0];
        for (sin, cos) in [0.0, 1.0, 2.5].map(f64::sin_cos) {
            let (u, v) = (2.0 + 6.0 * cos, 4.0 * sin);
            let (dx, dy) =
                ((a * u + c * v + 6.5) as f32 - shape.x, (b * u + d * v + 8.5) as f32 - shape.y);
            let (sin, cos) = shape.angle.to_radians().sin_cos();
            let level = ((dx * cos + dy * sin) / shape.rx).hypot((dy * cos - dx * sin) / shape.ry);
            assert!((level - 1.0).abs() < 1e-3, "{body}");
        }
    }
}

#[test]
fn paint_is_inherited_and_overridden_in_the_order_of_css() {
    let scene = read(page(
        "<style>.warm { fill: red }</style>\
         <g fill='blue' stroke='currentColor' color='lime' stroke-width='2' opacity='.5' transform='scale(3)'>\
           <circle r='1' fill-opacity='50%'/>\
           <circle r='1' fill='white' class='warm' stroke='none'/>\
           <circle r='1' fill='white' class='warm' style='fill:#010203; opacity:0.5'/>\
           <circle r='1' visibility='hidden'/><g style='display:none'><circle r='1'/></g>\
         </g><defs><circle r='1'/></defs>",
    ));
    let paints: Vec<_> =
        scene.shapes().iter().map(|shape| format!("{} {}", shape.fill, shape.stroke)).collect();
    assert_eq!(paints, ["#0000ff40 #00ff0080", "#ff000080 #00000000", "#01020340 #00ff0040"]);
    assert_eq!(scene.shapes()[0].stroke_width, 6.0);
}

#[test]
fn a_full_rectangle_is_the_background_and_one_warning_counts_the_rest() {
    let scene = read(page(
        "<rect width='100%' height='100%' fill='teal'/><rect width='5' height='5'/><path d='M0 0'/><path d='M0 0'/>\
         <g filter='url(#blur)'><circle r='1' fill='url(#shade) red'/></g><rect width='200' height='100'/>",
    ));
    assert_eq!(scene.options().background, Some(Color::rgb(0, 128, 128)));
    assert_eq!(notices(&scene), ["left out: 1 filter, 2 path, 2 rect"]);
}

#[test]
fn honest_entities_work_and_bombs_are_refused() {
    let _limit = time_limit::TimeLimit::start();
    let with_entities =
        |entities: &str, body: &str| format!("<!DOCTYPE svg [{entities}]>{}", page(body));
    assert_eq!(
        read(with_entities("<!ENTITY st 'fill:red'>", "<circle r='1' style='&st;'/>")).shapes()[0]
            .fill,
        Color::rgb(255, 0, 0)
    );
    let laughs: String = (1..10)
        .map(|i| format!("<!ENTITY e{i} '{}'>", format!("&e{};", i - 1).repeat(10)))
        .collect();
    assert!(error(with_entities(&format!("<!ENTITY e0 'ha'>{laughs}"), "&e9;")).contains("entity"));
    let long = format!("<!ENTITY e '{}'>", "a".repeat(100_000));
    assert!(error(with_entities(&long, &"&e;".repeat(100_000))).contains("entity expansion"));
}

#[test]
fn errors_name_the_cause() {
    let _limit = time_limit::TimeLimit::start();
    let nested = |depth: usize, inner: &str| {
        page(&format!("{}{inner}{}", "<g>".repeat(depth), "</g>".repeat(depth)))
    };
    let doubling: String = (1..40)
        .map(|i| format!("<g id='g{i}'><use href='#g{0}'/><use href='#g{0}'/></g>", i - 1))
        .collect();
    let slow_selector = format!(
        "<style>{}a{} {{ fill: red }}</style><circle r='1'/>",
        ":is(".repeat(12),
        " *)".repeat(12)
    );
    for (text, message) in [
        (page("\n\n<circle r='1e20' transform='scale(1e20)'/>"), "line 3: rx is"),
        (page("<circle"), "not valid XML"),
        ("<html/>".to_owned(), "the root element is \"html\", not svg"),
        (nested(100_000, ""), "256 nested SVG elements"),
        (
            page(&format!("<defs><g id='g0'/>{doubling}</defs><use href='#g39'/>")),
            "elements that <use> repeats",
        ),
        (nested(100, &slow_selector), "steps of matching style sheets"),
    ] {
        assert!(error(&text).contains(message), "{message}: {}", error(&text));
    }
}

#[test]
fn use_places_and_styles_what_it_names_and_switch_takes_the_first_that_applies() {
    let scene = read(page(
        "<use href='#dot' x='10' y='20' fill='red' transform='scale(2)'/><use href='#none'/><g id='loop'><use href='#loop'/></g>\
         <use xmlns:l='http://www.w3.org/1999/xlink' l:href='#icon' x='100' width='40' height='40'/>\
         <switch><circle systemLanguage='fr' r='9'/><circle requiredExtensions='urn:x' r='9'/><circle r='4'/><circle r='9'/></switch>\
         <style>defs circle { fill: lime }</style><defs><circle id='dot' r='3'/></defs><symbol id='icon' viewBox='-1 -1 2 2'><circle r='1'/></symbol>",
    ));
    assert_eq!(
        geometry(&scene),
        [[19.5, 39.5, 6.0, 6.0, 0.0], [119.5, 19.5, 20.0, 20.0, 0.0], [-0.5, -0.5, 4.0, 4.0, 0.0]]
    );
    assert_eq!(scene.shapes()[0].fill, Color::rgb(255, 0, 0));
    assert_eq!(notices(&scene), ["left out: 2 use of something missing, external or circular"]);
}

#[test]
fn the_pages_of_graphviz_and_matplotlib_are_backgrounds() {
    for page_shape in [
        "<polygon fill='teal' stroke='none' points='-4,4 -4,-96 196,-96 196,4 -4,4'/>",
        "<path d='M -4 4 L 196 4 L 196 -96 L -4 -96 z' style='fill: teal'/>",
    ] {
        let scene = read(page(&format!(
            "<g transform='scale(1 1) rotate(0) translate(4 96)'>{page_shape}<circle r='1'/></g>"
        )));
        assert_eq!(
            (scene.options().background, notices(&scene)),
            (Some(Color::rgb(0, 128, 128)), vec![])
        );
    }
    assert_eq!(
        notices(&read(page("<polygon points='0,0 200,100 200,0 0,100'/><circle r='1'/>"))),
        ["left out: 1 polygon"]
    );
}

#[test]
fn what_a_browser_would_show_otherwise_is_counted() {
    for (body, what) in [
        ("<line x2='9' marker-end='url(#m)'/>", "1 marker"),
        (
            "<svg width='10' height='10'><circle cx='5' cy='5' r='5'/><circle r='5'/></svg>",
            "1 clip of a nested viewport",
        ),
        (
            "<circle r='1' stroke='red' opacity='.5'/><circle r='1' opacity='.5'/>",
            "1 opacity of a fill and stroke as a whole",
        ),
        ("<g opacity='.5'><circle r='1'/><circle r='2'/></g>", "1 opacity of a group as a whole"),
        ("<style>@media (min-width: 9px) { * { fill: red } }</style>", "1 media query"),
        ("<circle r='big'/>", "1 value of r that is not understood"),
    ] {
        assert_eq!(notices(&read(page(body)))[0], format!("left out: {what}"));
    }
}
