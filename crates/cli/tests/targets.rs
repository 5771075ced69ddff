//! Labels, density and colour by value, through the command.

mod common;

use std::io::Cursor;

use common::Folder;
use tiff::decoder::{Decoder, DecodingResult};

const TABLE: &str = "t,x,y,r,kind\n0,1,0,1,a\n0,,0,1,a\n1,3,0,1,b\n";

fn pages(folder: &Folder, flags: &str) -> Vec<DecodingResult> {
    folder.write("in.csv", TABLE);
    folder.run(&format!("render in.csv --size 6x1 -o out.tif {flags}"));
    let mut decoder =
        Decoder::new(Cursor::new(std::fs::read(folder.path("out.tif")).unwrap())).unwrap();
    let mut pages = vec![decoder.read_image().unwrap()];
    while decoder.more_images() {
        decoder.next_image().unwrap();
        pages.push(decoder.read_image().unwrap());
    }
    pages
}

#[test]
fn a_tiff_holds_labels_density_or_colours() {
    use DecodingResult::{F32, U8, U32};
    let folder = Folder::new();
    assert!(matches!(&pages(&folder, "--labels")[..], [U32(all)] if all == &[1, 1, 3, 3, 3, 0]));
    assert!(
        matches!(&pages(&folder, "--density")[..], [F32(all)] if all == &[1.0, 1.0, 2.0, 1.0, 1.0, 0.0])
    );
    let played = pages(&folder, "--labels --play t");
    assert!(
        matches!(&played[..], [U32(a), U32(b)] if a == &[1, 1, 1, 0, 0, 0] && b == &[0, 0, 3, 3, 3, 0])
    );
    let colors = pages(&folder, "--fill #ff000080 --background transparent --blend replace");
    assert!(
        matches!(&colors[..], [U8(all)] if all[8..12] == [255, 0, 0, 128] && all[20..] == [0; 4])
    );
}

#[test]
fn a_flag_whose_alpha_rounds_to_zero_counts_but_does_not_show() {
    use DecodingResult::{F32, U8, U32};
    let folder = Folder::new();
    let drawn = |flags: &str| match pages(&folder, flags).remove(0) {
        U8(all) => all.into_iter().map(f64::from).collect::<Vec<_>>(),
        U32(all) => all.into_iter().map(f64::from).collect(),
        F32(all) => all.into_iter().map(f64::from).collect(),
        other => panic!("{other:?}"),
    };
    for flags in ["--labels --fill", "--density --fill", "--labels --stroke"] {
        let faint = drawn(&format!("{flags} rgba(255,0,0,0.001)"));
        assert_eq!(faint, drawn(&format!("{flags} red")));
        assert!(drawn(&format!("{flags} none")).iter().all(|&pixel| pixel == 0.0));
    }
    assert_eq!(drawn("--fill rgba(255,0,0,0.001)"), drawn("--fill none"));
}

#[test]
fn other_pictures_get_the_colour_map() {
    let folder = Folder::new();
    folder.write("in.csv", TABLE);
    assert_eq!(
        folder.render("in.csv --size 6x1 --density --colormap magma")[(2, 0)].0,
        [252, 253, 191, 255]
    );
    assert_eq!(
        folder.render("in.csv --size 6x1 --color-by kind --colormap tableau10")[(0, 0)].0,
        [78, 121, 167, 255]
    );
}

#[test]
fn flags_that_cannot_work_together_are_refused() {
    let folder = Folder::new();
    for (flags, cause) in [
        ("--labels -o a.png", "need a .tif"),
        ("--density -o a.svg", "makes a picture"),
        ("--color-by x -o a.png", "is for a table"),
        ("--colormap magma -o a.png", "--density"),
        ("--labels --density -o a.tif", "cannot be used"),
    ] {
        let output = folder.command(&format!("render bounce {flags}")).output().unwrap();
        assert!(
            output.status.code() == Some(2)
                && String::from_utf8_lossy(&output.stderr).contains(cause),
            "{flags}"
        );
    }
}
