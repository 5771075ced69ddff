//! Pictures that are written byte by byte, in forms that the encoders at hand do not make.

use ellipse_scene::{Backdrop, Camera, Scene, Settings};

use crate::{geometry, pixels, read_with, settings, warnings};

fn open(bytes: &[u8]) -> Result<Backdrop, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    Backdrop::open(file.path()).map_err(|error| error.to_string())
}

/// Returns a TIFF file of one directory and one strip, whose first `len` bytes of `data` are the
/// picture. Each of `tags` has one number, and overrides the usual one.
fn tiff(
    [width, height]: [u32; 2],
    tags: &[(u16, u32)],
    (description, pixels_per_unit): (&str, u32),
    data: &[u8],
    len: u32,
) -> Vec<u8> {
    let text = format!("{description}     \0");
    let (text_at, data_at) = (264, 264 + text.len() as u32);
    let usual = [
        (256, width),
        (257, height),
        (258, 8),
        (262, 1),
        (273, data_at),
        (278, height),
        (279, len),
    ];
    let numbers = usual.iter().chain(tags).map(|&(tag, value)| (tag, (3u16, 1, value)));
    let entries: std::collections::BTreeMap<_, _> =
        numbers.chain([(270, (2, text.len() as u32, text_at)), (282, (5, 1, 256))]).collect();
    let mut file = [&b"II*\0\x08\0\0\0"[..], &(entries.len() as u16).to_le_bytes()].concat();
    for (tag, (kind, count, value)) in entries {
        file.extend(
            [
                &tag.to_le_bytes()[..],
                &kind.to_le_bytes(),
                &count.to_le_bytes(),
                &value.to_le_bytes(),
            ]
            .concat(),
        );
    }
    file.resize(256, 0);
    [&file[..], &pixels_per_unit.to_le_bytes(), &1u32.to_le_bytes(), text.as_bytes(), data].concat()
}

fn over(backdrop: &Backdrop, table: &str, change: impl FnOnce(&mut Settings)) -> Scene {
    read_with(
        table,
        settings(|settings| {
            settings.backdrop = Some(backdrop.clone());
            change(settings);
        }),
    )
    .unwrap()
}

/// Returns the first pixel behind each of three frames.
fn played(backdrop: &Backdrop) -> [u8; 3] {
    let mut scene =
        over(backdrop, "t,x,y,r,fill\n0,0,0,1,none\n1,0,0,1,none\n2,0,0,1,none", |settings| {
            settings.play = Some("t".into())
        });
    [0.0, 1.0, 2.0].map(|frame| {
        scene.update(frame / 30.0, backdrop.size(), Camera::default());
        pixels(&scene, backdrop.size())[0][0]
    })
}

#[test]
fn the_pages_of_a_stack_with_one_directory_follow_the_first() {
    let description = "ImageJ=1.53\nimages=6\nchannels=2\nframes=3\n";
    assert_eq!(
        played(&open(&tiff([1, 1], &[], (description, 1), &[10, 11, 20, 21, 30, 31], 1)).unwrap()),
        [10, 20, 30]
    );
}

#[test]
fn an_extra_sample_does_not_garble_the_predictor() {
    let file = tiff(
        [2, 1],
        &[(262, 2), (277, 4), (317, 2), (338, 0)],
        ("", 1),
        &[10, 20, 30, 99, 1, 2, 3, 50],
        8,
    );
    let backdrop = open(&file).unwrap();
    assert_eq!(
        pixels(&over(&backdrop, "x,y,r", |_| {}), backdrop.size()),
        [[10, 20, 30, 255], [11, 22, 33, 255]]
    );
}

#[test]
fn a_tiny_file_that_claims_a_huge_picture_is_refused_at_once() {
    let _limit = time_limit::TimeLimit::start();
    assert!(
        open(&tiff([16_000, 16_000], &[(258, 64)], ("", 1), &[0], 1))
            .unwrap_err()
            .contains("far too short")
    );
}

#[test]
fn imagejs_micrometres_origin_and_inverted_y_are_undone() {
    for (description, pixels_per_unit, row) in [
        ("", 20_000, "157.25,16.25,12.25,20,10,150"),
        ("ImageJ=1\nunit= \nxorigin=20\nyorigin=15\n", 1, "628,12.5,9.5,40,20,150"),
        ("ImageJ=1\nunit=um\ninverty=true\n", 2, "157.25,16.25,11.25,20,10,150"),
    ] {
        let backdrop = open(&tiff(
            [64, 48],
            &[(296, 3)],
            (description, pixels_per_unit),
            &[0; 64 * 48],
            64 * 48,
        ))
        .unwrap();
        let scene = over(&backdrop, &format!("Area,X,Y,Major,Minor,Angle\n{row}"), |_| {});
        assert_eq!(geometry(&scene), [[32.0, 24.0, 20.0, 10.0, -150.0]], "{description}");
        assert!(
            warnings(&over(&backdrop, "x,y,r\n9,9,0.05", |settings| settings.units.pixel_size =
                Some(1.0)))
            .contains("smaller than a pixel")
        );
    }
}

#[cfg(feature = "fits")]
#[test]
fn a_fits_picture_has_its_first_row_at_the_bottom_and_so_do_tables_over_it() {
    let unit = |cards: &str, data: &[u8]| {
        let card = |card: &str| {
            card.split_once('=')
                .map(|(key, value)| format!("{:80}", format!("{key:8}= {value:>20}")))
                .unwrap()
        };
        let mut bytes =
            format!("{:2880}", cards.split(' ').map(card).collect::<String>() + "END").into_bytes();
        bytes.extend(data);
        bytes.resize(bytes.len().next_multiple_of(2880), 0);
        bytes
    };
    let data = [0i16, 100, 40, 0, 100, 0].map(|value| (-value).to_be_bytes()).concat();
    let cards = "XTENSION='IMAGE' BITPIX=16 NAXIS=3 NAXIS1=1 NAXIS2=2 NAXIS3=3 PCOUNT=0 GCOUNT=1 BZERO=32768 BSCALE=-2.0";
    let file = [unit("SIMPLE=T BITPIX=8 NAXIS=0", &[]), unit(cards, &data)].concat();
    let backdrop = open(&file).unwrap();
    assert_eq!(
        pixels(&over(&backdrop, "x,y,r", |_| {}), backdrop.size()),
        [[255; 4], [0, 0, 0, 255]]
    );
    assert_eq!(played(&backdrop), [255, 0, 0]);
    for table in [
        "X_IMAGE,Y_IMAGE,A_IMAGE,B_IMAGE,THETA_IMAGE\n1,1,2,1,30",
        "ellipse(1,1,6,3,30)",
        "x,y,rx,ry,angle\n0,0,6,3,30",
    ] {
        assert_eq!(
            geometry(&over(&backdrop, table, |_| {})),
            [[0.0, 1.0, 6.0, 3.0, -30.0]],
            "{table}"
        );
    }
    assert!(open(&file[..2 * 2880 + 5]).unwrap_err().contains("ends before"));
    assert!(open(&file[..2880]).unwrap_err().contains("no picture"));
}

#[test]
fn a_range_and_a_channel_choose_what_shows_and_values_stay_the_files_own() {
    let first_pixel =
        |backdrop: &Backdrop| pixels(&over(backdrop, "x,y,r", |_| {}), backdrop.size())[0];
    // Two channels of three time points, in pages of one pixel.
    let pages = tiff(
        [1, 1],
        &[],
        ("ImageJ=1\nimages=6\nchannels=2\nframes=3\n", 1),
        &[10, 110, 20, 120, 30, 130],
        1,
    );
    let stack = open(&pages).unwrap();
    assert_eq!((stack.channel(), stack.channels(), played(&stack)), (Some(1), 2, [10, 20, 30]));
    let second = stack.with_channel(Some(2)).unwrap().with_range(Some([100.0, 151.0])).unwrap();
    assert_eq!((played(&second), second.values_at([0.4, -0.4])), ([50, 100, 150], vec![110.0]));
    assert_eq!(played(&second.with_range(None).unwrap()), [110, 120, 130]);
    assert!(warnings(&over(&stack, "x,y,r", |_| {})).contains("--channel"));
    assert!(!warnings(&over(&second, "x,y,r", |_| {})).contains("--channel"));
    assert!(
        stack
            .with_channel(Some(3))
            .unwrap_err()
            .to_string()
            .contains("no channel 3; the picture has 2")
    );
    assert!(stack.with_range(Some([1.0, 1.0])).is_err() && stack.with_channel(Some(0)).is_err());

    // Channels that lie side by side: of grey, and of RGB.
    for (meaning, whole) in [(1, [5, 5, 5, 255]), (2, [5, 60, 200, 255])] {
        let picture =
            open(&tiff([1, 1], &[(262, meaning), (277, 3)], ("", 1), &[5, 60, 200], 3)).unwrap();
        assert_eq!((picture.channels(), first_pixel(&picture)), (3, whole));
        let inverted =
            picture.with_channel(Some(3)).unwrap().with_range(Some([255.0, 0.0])).unwrap();
        assert_eq!(
            (first_pixel(&inverted), inverted.values_at([0.0; 2])),
            ([55, 55, 55, 255], vec![200.0])
        );
    }
}
