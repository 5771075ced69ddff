//! Cameras and backdrops.

use ellipse_scene::{Backdrop, Framing, Scene, Size};
use image::{ImageBuffer, Luma};

use crate::{geometry, pixels, read, read_with, settings};

fn framed(mut scene: Scene, framing: Framing, size: Size) -> Scene {
    scene.update(0.0, size, scene.camera(framing, size));
    scene
}

#[test]
fn a_table_is_shown_whole_whatever_its_coordinates() {
    let picture = |origin: f64, unit: f64| {
        let row = |x: f64, y: f64| {
            format!("{},{},{},red\n", origin + x * unit, origin + y * unit, 0.5 * unit)
        };
        let scene = framed(
            read(format!("x,y,r,stroke\n{}{}", row(0.0, 0.0), row(8.4, 1.0))),
            Framing::Page,
            Size::new(100, 100),
        );
        assert_eq!(scene.shapes()[0].stroke_width, 1.0);
        geometry(&scene)
    };
    for (origin, unit) in
        [(0.0, 1.0), (-500.0, 1.0), (0.0, 1e-12), (0.0, 1e20), (5_400_000.3, 0.01)]
    {
        assert_eq!(
            picture(origin, unit),
            [[7.5, 44.5, 5.0, 5.0, 0.0], [91.5, 54.5, 5.0, 5.0, 0.0]],
            "{origin} {unit}"
        );
    }
    assert_eq!(
        geometry(&framed(read("x,y,r\n-7,3,0"), Framing::Page, Size::new(11, 11))),
        [[5.0, 5.0, 0.0, 0.0, 0.0]]
    );
}

#[test]
fn in_pixels_a_value_past_the_limit_is_named_by_its_line() {
    let error = read("x,y,r\n1,2,3\n\n1,2,5e6").validate().unwrap_err();
    assert_eq!(
        error.to_string(),
        "file, line 4: rx is 5000000, which is past the limit of 4194304"
    );
}

fn backdrop(name: &str, values: [u16; 4]) -> Backdrop {
    let folder = tempfile::tempdir().unwrap();
    ImageBuffer::<Luma<u16>, _>::from_raw(2, 2, values.to_vec())
        .unwrap()
        .save(folder.path().join(name))
        .unwrap();
    Backdrop::open(folder.path().join(name)).unwrap()
}

fn greys(backdrop: Backdrop, framing: Framing, size: Size) -> Vec<u8> {
    let scene = read_with("x,y,r", settings(|s| s.backdrop = Some(backdrop))).unwrap();
    assert_eq!(scene.natural_size(), Size::new(2, 2));
    pixels(&framed(scene, framing, size), size).iter().map(|pixel| pixel[0]).collect()
}

#[test]
fn sixteen_bit_grey_is_stretched_only_if_it_would_be_dark() {
    for name in ["cells.png", "cells.tif"] {
        assert_eq!(
            greys(
                backdrop(name, [10, 20, 30, 200].map(|v| 257 * v)),
                Framing::Page,
                Size::new(2, 2)
            ),
            [10, 20, 30, 200]
        );
        assert_eq!(
            greys(backdrop(name, [500, 600, 900, 1010]), Framing::Page, Size::new(2, 2)),
            [0, 50, 200, 255]
        );
    }
}

#[test]
fn the_backdrop_moves_with_the_camera() {
    let picture = || backdrop("cells.png", [10, 20, 30, 200].map(|v| 257 * v));
    assert_eq!(greys(picture(), Framing::Pixels, Size::new(3, 2)), [10, 20, 0, 30, 200, 0]);
    assert_eq!(
        greys(picture(), Framing::Page, Size::new(6, 4))[6..18],
        [0, 10, 10, 20, 20, 0, 0, 30, 30, 200, 200, 0]
    );
}

#[test]
fn a_picture_past_the_limit_or_broken_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("wide.png");
    image::GrayImage::new(40_000, 1).save(&path).unwrap();
    assert!(Backdrop::open(&path).unwrap_err().to_string().contains("40000x1 is past the limit"));
    std::fs::write(&path, "no picture").unwrap();
    assert!(Backdrop::open(&path).unwrap_err().to_string().contains("cannot be read as a PNG"));
}
