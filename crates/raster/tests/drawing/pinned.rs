//! Small pictures that are pinned byte for byte, so that a change of pixels is always deliberate.
//!
//! Other tests allow either answer at a tie, and an error of a few levels on a smooth edge. These
//! allow nothing. Each picture is a text file in `pinned/` with the red level of each pixel in
//! hexadecimal. To accept a change, run the tests with `PIN=1` and review the files.

use std::path::Path;
use std::{env, fs};

use super::picture::{HALF_WHITE, Picture, on_black};
use ellipse_raster::{Batch, Color, Dash, Falloff, Finish, PixelFormat, Shape};

const SIZE: [u32; 2] = [44, 26];

fn assert_pinned(name: &str, batch: Batch<'_>) {
    for (suffix, smooth) in [("crisp", false), ("smooth", true)] {
        let options = on_black().with_smooth(smooth);
        let picture = Picture::draw_every_way(batch, (PixelFormat::Rgba, &[[0; 4]]), SIZE, options);
        let level = |pixel: &[u8; 4]| {
            if pixel[0] == 0 { "..".to_owned() } else { format!("{:02x}", pixel[0]) }
        };
        let rows = picture.pixels.chunks(SIZE[0] as usize);
        let text: String =
            rows.map(|row| row.iter().map(level).collect::<String>() + "\n").collect();

        let path = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join(format!("tests/drawing/pinned/{name}-{suffix}.txt"));
        if env::var_os("PIN").is_some() {
            fs::write(&path, &text).unwrap();
        }
        let pinned = fs::read_to_string(&path).unwrap();
        assert!(text.lines().eq(pinned.lines()), "{} has changed to:\n{text}", path.display());
    }
}

#[test]
fn small_shapes_keep_their_pixels() {
    let shapes = [
        Shape::circle(5.5, 5.0, 4.2).with_fill(HALF_WHITE).with_stroke(Color::WHITE, 0.7),
        Shape::new(17.0, 5.3, 5.0, 2.5).with_angle(30.0).with_fill(HALF_WHITE),
        Shape::new(31.0, 6.0, 7.0, 3.0).with_angle(-15.0).with_stroke(HALF_WHITE, 2.0),
        Shape::new(41.4, 2.6, 0.7, 0.3).with_angle(50.0).with_fill(Color::WHITE),
        Shape::new(7.0, 17.0, 6.0, 5.0).with_sector(45.0, 270.0).with_fill(HALF_WHITE),
        Shape::new(17.0, 17.0, 5.0, 4.0).with_sector(300.0, 120.0).with_stroke(Color::WHITE, 1.0),
        Shape::new(32.0, 15.0, 11.0, 0.8).with_angle(12.0).with_stroke(HALF_WHITE, 1.0),
        Shape::new(35.0, 80.0, 70.0, 59.0).with_angle(5.0).with_fill(HALF_WHITE),
    ];
    assert_pinned("shapes", Batch::new(&shapes));
}

/// The dashes of these flat ellipses end exactly on pixel centres, where only a tie rule decides.
#[test]
fn dashes_and_gradients_keep_their_pixels() {
    let dashed = |lengths: &[f32]| Finish::new().with_dash(Dash::new(lengths).unwrap());
    let (shapes, finishes): (Vec<_>, Vec<_>) = [
        (
            Shape::new(22.0, 1.0, 20.0, 0.0).with_stroke(Color::WHITE, 1.0),
            dashed(&[3.0, 37.0, 2.0, 38.0]),
        ),
        (Shape::new(22.0, 3.0, 18.0, 0.0).with_stroke(Color::WHITE, 1.0), dashed(&[3.0, 3.0])),
        (Shape::new(1.0, 15.0, 0.0, 10.0).with_stroke(Color::WHITE, 1.0), dashed(&[2.0, 3.0])),
        (Shape::circle(13.0, 15.0, 8.0).with_stroke(Color::WHITE, 3.0), dashed(&[4.0, 3.0])),
        (Shape::new(33.0, 15.0, 9.0, 7.0).with_stroke(Color::WHITE, 1.0), dashed(&[2.0, 2.0])),
        (
            Shape::new(33.0, 15.0, 6.0, 4.0).with_fill(Color::WHITE),
            Finish::new().with_rim(Color::BLACK, Falloff::Linear),
        ),
    ]
    .into_iter()
    .unzip();
    assert_pinned("finishes", Batch::new(&shapes).with_finishes(&finishes));
}
