//! Parquet files and FITS tables. The Python package's tests compare many more with pyarrow and
//! astropy.

#![cfg(all(feature = "fits", feature = "parquet"))]

use std::io::Write;

use ellipse_scene::Backdrop;

use crate::{error, geometry, read_with, settings};

/// pyarrow and astropy wrote these from the same three rows.
const SAMPLES: [&[u8]; 2] =
    [include_bytes!("samples/cells.parquet"), include_bytes!("samples/cells.fits")];

fn header(cards: &str) -> Vec<u8> {
    let card = |pair: &str| {
        pair.split_once('=').map(|(key, value)| format!("{key:8}= {value:>20}{:50}", "")).unwrap()
    };
    let text = String::from_iter(cards.split(' ').map(card)) + "END";
    format!("{text:2880}").into_bytes()
}

#[test]
fn both_formats_give_their_rows_categories_and_cells() {
    for bytes in SAMPLES {
        let scene = read_with(bytes, settings(|s| s.color_by = Some("kind".into()))).unwrap();
        assert_eq!(geometry(&scene), [[10.0, 5.0, 2.0, 2.0, 0.0], [30.5, 7.0, 4.0, 4.0, 0.0]]);
        let cells =
            Vec::from_iter(scene.cells(1).into_iter().map(|(name, text)| format!("{name}={text}")));
        assert_eq!(cells, ["kind=T cell", "id=9007199254740993", "flux=[5, 6.5]"]);
        let refused = read_with(bytes, settings(|s| s.color_by = Some("flux".into()))).unwrap_err();
        assert!(refused.contains("one number or text in each row"), "{refused}");
    }
}

#[test]
fn damage_gives_a_scene_or_a_plain_error() {
    let (_limit, mut rng) = (time_limit::TimeLimit::start(), fastrand::Rng::with_seed(1));
    for sample in SAMPLES {
        let telling = Vec::from_iter(
            (32..sample.len()).filter(|&at| !matches!(sample[at - 1..=at], [b' ', b' '] | [0, 0])),
        );
        let mut errors = 0;
        for _ in 0..3000 {
            let mut bytes = sample.to_vec();
            bytes[*rng.choice(&telling).unwrap()] =
                if rng.bool() { rng.u8(..) } else { rng.u8(b'0'..=b'9') };
            bytes.truncate(if rng.u8(..20) == 0 {
                rng.usize(32..sample.len())
            } else {
                sample.len()
            });
            match read_with(bytes, settings(|s| s.color_by = Some("kind".into()))) {
                Ok(scene) => (0..scene.count()).for_each(|index| drop(scene.cells(index))),
                Err(message) => errors += u32::from(!message.is_empty()),
            }
        }
        assert!((300..2900).contains(&errors), "{errors}");
        assert!(error(&sample[..sample.len() / 2]).contains("cannot be read as"));
    }
}

#[test]
fn a_header_past_the_limits_is_refused_at_once() {
    let _limit = time_limit::TimeLimit::start();
    let table = |cards: &str| {
        [
            header("SIMPLE=T BITPIX=8 NAXIS=0"),
            header(&format!("XTENSION='BINTABLE' BITPIX=8 NAXIS=2 {cards}")),
        ]
        .concat()
    };
    assert!(error(table("NAXIS1=4 NAXIS2=0 TFIELDS=100000000000000")).contains("at most 999"));
    assert!(error(table("NAXIS1=4 NAXIS2=4000000000 TFIELDS=1")).contains("ends before its table"));
}

#[test]
fn a_packed_picture_is_only_unpacked_as_far_as_it_reaches() {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed
        .write_all(
            &[header("SIMPLE=T BITPIX=8 NAXIS=2 NAXIS1=2 NAXIS2=2"), vec![7; 1 << 20]].concat(),
        )
        .unwrap();
    let (bytes, file) = (packed.finish().unwrap(), tempfile::NamedTempFile::new().unwrap());
    // Unpacking all of it would meet the cut.
    std::fs::write(&file, &bytes[..bytes.len() - 20]).unwrap();
    assert_eq!(Backdrop::open(&file).unwrap().values_at([1.0, 1.0]), [7.0]);
}
