//! DS9 region files.

use ellipse_raster::Color;

use crate::{error, geometry, read, read_with, settings, warnings};

const REGIONS: &str = "# Region file format: DS9 version 4.1
global color=green dashlist=8 3 width=1 font=\"helvetica 10 normal\" select=1
image
ellipse(21,11,6,3,45) # color=red width=2 text={a; b color=blue}
-circle(5,6,7);box(1,2,3,4,0)
# text(1,2) text={note}
ellipse(1,1,2,3,4,6,0)
physical; ellipse 2i 3i 4 5
";

#[test]
fn circles_and_ellipses_count_from_one_and_the_rest_is_left_out() {
    let scene = read(REGIONS);
    assert_eq!(
        geometry(&scene),
        [[20.0, 10.0, 6.0, 3.0, 45.0], [4.0, 5.0, 7.0, 7.0, 0.0], [1.0, 2.0, 4.0, 5.0, 0.0]]
    );
    assert_eq!(
        warnings(&scene),
        "left out: 1 box, 1 elliptical annulus, 1 exclusion of a region, 1 text\n"
    );
    let strokes: Vec<_> = scene
        .shapes()
        .iter()
        .map(|shape| format!("{} {}", shape.stroke, shape.stroke_width))
        .collect();
    assert_eq!(strokes, ["#ff0000 2", "#00ff00 1", "#00ff00 1"]);
    assert_eq!(
        read_with(REGIONS, settings(|s| s.fill = Some(Color::WHITE))).unwrap().shapes()[0].fill,
        Color::WHITE
    );
    assert_eq!((read("circle(1,2,3)").count(), read("circle,x,y,r\n1,1,2,3").count()), (1, 1));
}

#[test]
fn sky_coordinates_and_bad_regions_are_refused_by_name() {
    for (text, message) in [
        ("fk5\ncircle(13:29:52.7,+47:11:43,5\")", "file, line 2: the ellipses are in sky"),
        ("fk4\ncircle(1,2,3)", "\"fk4\" is in coordinates that are not read"),
        ("image;circle(1,2,5')", "need a FITS picture with a WCS"),
        ("image\ncircle(1,2)", "wrong count of numbers"),
        ("circle(1,2,3)\nblob(1,2)", "line 2: the region is \"blob(1,2)\""),
    ] {
        assert!(error(text).contains(message), "{}", error(text));
    }
}
