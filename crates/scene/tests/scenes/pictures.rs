//! TIFF files, their calibration and their pages.

use std::fs::File;

use ellipse_scene::{Backdrop, Camera, Scene, Settings};
use tiff::encoder::colortype::{ColorType, Gray8, Gray16, Gray32, Gray32Float, GrayI16, RGBA8};
use tiff::encoder::{DirectoryEncoder, Rational, TiffEncoder, TiffKindStandard, TiffValue};
use tiff::tags::Tag;

use crate::{geometry, notices, pixels, read_with, settings, warnings};

type Tags<'a> = DirectoryEncoder<'a, File, TiffKindStandard>;

fn open(write: impl FnOnce(File)) -> Result<Backdrop, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    write(file.reopen().unwrap());
    Backdrop::open(file.path()).map_err(|error| error.to_string())
}

fn stack<C: ColorType>(
    size: [u32; 2],
    pages: &[&[C::Inner]],
    tag: impl Fn(&mut Tags<'_>),
) -> Result<Backdrop, String>
where
    [C::Inner]: TiffValue,
{
    open(|file| {
        let mut encoder = TiffEncoder::new(file).unwrap();
        for page in pages {
            let mut image = encoder.new_image::<C>(size[0], size[1]).unwrap();
            tag(image.encoder());
            image.write_data(page).unwrap();
        }
    })
}

fn over(backdrop: &Backdrop, table: &str, change: impl FnOnce(&mut Settings)) -> Scene {
    let mut settings = settings(change);
    (settings.backdrop, settings.background) = (Some(backdrop.clone()), Some(Default::default()));
    read_with(table, settings).unwrap()
}

fn shown(backdrop: Result<Backdrop, String>) -> Vec<[u8; 4]> {
    let backdrop = backdrop.unwrap();
    pixels(&over(&backdrop, "x,y,r", |_| {}), backdrop.size())
}

fn greys(backdrop: Result<Backdrop, String>) -> Vec<u8> {
    shown(backdrop).iter().map(|pixel| pixel[0]).collect()
}

fn short(tags: &mut Tags<'_>, tag: Tag, value: u16) {
    tags.write_tag(tag, value).unwrap();
}

#[test]
fn every_kind_of_sample_is_stretched_from_black_to_white() {
    assert_eq!(
        greys(stack::<Gray32Float>([4, 1], &[&[-2.0, -1.0, f32::NAN, 3.0]], |_| {})),
        [0, 51, 0, 255]
    );
    assert_eq!(greys(stack::<GrayI16>([3, 1], &[&[-200, -100, 300]], |_| {})), [0, 51, 255]);
    assert_eq!(
        greys(stack::<Gray32>([3, 1], &[&[0, 1, 5].map(|value| 4_000_000_000 + value)], |_| {})),
        [0, 51, 255]
    );
    let inverted = stack::<GrayI16>([3, 1], &[&[-200, -100, 300]], |tags| {
        short(tags, Tag::PhotometricInterpretation, 0)
    });
    assert_eq!(greys(inverted), [255, 204, 0]);
}

#[test]
fn one_hot_pixel_does_not_darken_the_rest_and_one_bead_still_shows() {
    let mut values: Vec<u16> = (0..600).map(|i| 100 + i % 6 * 10).collect();
    values[599] = u16::MAX;
    assert_eq!(
        greys(stack::<Gray16>([30, 20], &[&values], |_| {}))[..6],
        [0, 51, 102, 153, 204, 255]
    );
    let bead: Vec<u16> = (0..600).map(|i| if i == 1 { 40 } else { 7 }).collect();
    assert_eq!(greys(stack::<Gray16>([30, 20], &[&bead], |_| {}))[..3], [0, 255, 0]);
}

#[test]
fn colour_tables_and_both_kinds_of_alpha_are_applied() {
    let map: Vec<u16> = (0..768)
        .map(|i| {
            if i < 256 {
                257 * i
            } else if i < 512 {
                0
            } else {
                0xffff
            }
        })
        .collect();
    let with_map = |meaning: u16| {
        let map = &map;
        move |tags: &mut Tags<'_>| {
            short(tags, Tag::PhotometricInterpretation, meaning);
            tags.write_tag(Tag::ColorMap, &map[..]).unwrap();
        }
    };
    assert_eq!(
        shown(stack::<Gray8>([2, 1], &[&[7, 200]], with_map(3))),
        [[7, 0, 255, 255], [200, 0, 255, 255]]
    );
    assert_eq!(
        shown(stack::<Gray16>([2, 1], &[&[7, 200]], with_map(1))),
        [[0, 0, 255, 255], [255, 0, 255, 255]]
    );

    for (kind, wanted) in [(1, [100, 0, 0, 128]), (2, [50, 0, 0, 128])] {
        assert_eq!(
            shown(stack::<RGBA8>([1, 1], &[&[100, 0, 0, 128]], |tags| short(
                tags,
                Tag::ExtraSamples,
                kind
            ))),
            [wanted]
        );
    }
    let grey_with_alpha = stack::<Gray8>([2, 1], &[&[100, 128]], |tags| {
        [(Tag::ImageWidth, 1), (Tag::SamplesPerPixel, 2), (Tag::ExtraSamples, 2)]
            .into_iter()
            .for_each(|(tag, value)| short(tags, tag, value));
    });
    assert_eq!(shown(grey_with_alpha), [[50, 50, 50, 128]]);
}

#[test]
fn what_cannot_be_read_comes_with_a_remedy() {
    for (tag, value) in
        [(Tag::Compression, 34_712), (Tag::PhotometricInterpretation, 8), (Tag::ImageWidth, 9000)]
    {
        let error = stack::<Gray8>([2, 1], &[&[1, 2]], |tags| short(tags, tag, value)).unwrap_err();
        assert!(error.contains("save it as PNG"), "{error}");
    }
}

fn calibrated(pixels: u32, units: u32) -> Backdrop {
    let tag = |tags: &mut Tags<'_>| {
        tags.write_tag(Tag::ImageDescription, "ImageJ=1.54\nunit=micron\n").unwrap();
        for tag in [Tag::XResolution, Tag::YResolution] {
            tags.write_tag(tag, Rational { n: pixels, d: units }).unwrap();
        }
    };
    stack::<Gray8>([64, 48], &[&[0; 64 * 48]], tag).unwrap()
}

#[test]
fn a_table_lines_up_whether_it_is_in_the_pictures_units_or_in_pixels() {
    let (fine, coarse) = (calibrated(4, 1), calibrated(1, 2));
    for (picture, row, x, said) in [
        (&fine, "39.27,8.125,6.125,10,5,0", 32.0, "calibrated units, 0.25 micron a pixel"),
        (&fine, "628,32.5,24.5,40,20,0", 32.0, ""),
        (&fine, "628,8.5,6.5,40,20,0", 8.0, "taken to be in pixels"),
        (&coarse, "2512,65,89,80,40,0", 32.0, "calibrated units, 2 micron a pixel"),
    ] {
        let scene = over(picture, &format!("Area,X,Y,Major,Minor,Angle\n{row}"), |_| {});
        let ([found, _, rx, ..], notices) = (geometry(&scene)[0], notices(&scene));
        assert!(
            (found, rx) == (x, 20.0)
                && notices[2..].concat().contains(said)
                && notices.len() == 2 + usize::from(!said.is_empty()),
            "{row}: {notices:?}"
        );
    }
    let told =
        over(&fine, "X,Y,Major,Minor,Angle\n8.5,6.5,10,5,0", |s| s.units.pixel_size = Some(1.0));
    assert_eq!(geometry(&told)[0][0], 8.0);
    assert!(
        warnings(&over(&fine, "x,y,r\n1,1,1\n500,1,1", |_| {}))
            .starts_with("1 of 2 centres fall off the picture")
    );
}

#[test]
fn the_pages_of_a_stack_follow_the_frames_in_one_contrast() {
    let pages: [&[u16]; 4] = [&[100, 0], &[200, 0], &[300, 0], &[500, 0]];
    let plain = stack::<Gray16>([2, 1], &pages, |_| {}).unwrap();
    let describe = |tags: &mut Tags<'_>| {
        tags.write_tag(Tag::ImageDescription, "ImageJ=1.54\nchannels=2\nframes=2\n").unwrap()
    };
    let two_channels = stack::<Gray16>([2, 1], &pages, describe).unwrap();
    assert!(
        warnings(&over(&plain, "x,y,r\n0,0,0", |_| {}))
            .contains("stack of 4 pages, and only the first")
    );
    for (picture, column, values, wanted) in [
        (&plain, "Slice", [2.0, 4.0], [102, 255]),
        (&plain, "frame", [0.0, 2.0], [51, 153]),
        (&plain, "time", [0.5, 7.5], [51, 102]),
        (&two_channels, "frame", [1.0, 2.0], [85, 255]),
    ] {
        let table =
            format!("{column},x,y,r,fill\n{},0,0,0,none\n{},0,0,0,none", values[0], values[1]);
        let mut scene = over(picture, &table, |s| s.play = Some(column.to_owned()));
        let found = [0.0, 1.0 / 30.0].map(|time| {
            scene.update(time, picture.size(), Camera::default());
            pixels(&scene, picture.size())[0][0]
        });
        assert!(found == wanted && !warnings(&scene).contains("first page"), "{table}: {found:?}");
    }
}

#[test]
fn tiles_in_planes_may_reach_past_the_edge() {
    let backdrop = open(|file| {
        let mut encoder = TiffEncoder::new(file).unwrap();
        let mut tags = encoder.image_directory().unwrap();
        // Two tiles, one above the other, for each of red, green and blue.
        let offsets =
            [1u8, 2, 3, 4, 5, 6].map(|value| tags.write_data(&[value; 256][..]).unwrap() as u32);
        for (tag, value) in [
            (Tag::ImageWidth, 3),
            (Tag::ImageLength, 17),
            (Tag::BitsPerSample, 8),
            (Tag::PhotometricInterpretation, 2),
            (Tag::SamplesPerPixel, 3),
            (Tag::PlanarConfiguration, 2),
            (Tag::TileWidth, 16),
            (Tag::TileLength, 16),
        ] {
            short(&mut tags, tag, value);
        }
        tags.write_tag(Tag::TileOffsets, &offsets[..]).unwrap();
        tags.write_tag(Tag::TileByteCounts, &[256u32; 6][..]).unwrap();
        tags.finish().unwrap();
    });
    assert_eq!(shown(backdrop)[47..49], [[1, 3, 5, 255], [2, 4, 6, 255]]);
}
