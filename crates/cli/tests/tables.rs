//! Choosing rows, regions and frames of a table.

mod common;

use common::Folder;
use image::imageops::{self, FilterType};

fn said(folder: &Folder, arguments: &str) -> String {
    String::from_utf8(
        folder.command(&format!("render {arguments} -o a.png")).output().unwrap().stderr,
    )
    .unwrap()
}

#[test]
fn a_region_of_a_picture_is_enlarged_exactly() {
    let folder = Folder::new();
    let picture = image::RgbaImage::from_fn(60, 40, |x, y| {
        [4 * x as u8, 6 * y as u8, (x * y) as u8, 255].into()
    });
    picture.save(folder.path("p.png")).unwrap();
    folder.write("far.csv", "x,y,r\n55,35,1");
    let crop = imageops::crop_imm(&picture, 10, 5, 20, 10).to_image();
    let region = "far.csv --image p.png --region 9.5,4.5,29.5,14.5";
    assert!(
        folder.render(&format!("{region} --size 80x40"))
            == imageops::resize(&crop, 80, 40, FilterType::Nearest)
    );
    let centred = folder.render(&format!("{region} --size 20x20"));
    assert!(centred == imageops::crop_imm(&picture, 10, 0, 20, 20).to_image());
}

#[test]
fn conditions_scales_and_frames_are_flags() {
    let folder = Folder::new();
    folder.write("all.csv", "x,y,r,v,t\n5,5,3,1,10\n15,5,3,10,20\n25,5,3,100,30");
    folder.write("middle.csv", "x,y,r,v\n15,5,3,0.5");
    let middle = folder.render("middle.csv --size 30x10 --color-by v --color-range 0..1");
    for flags in [
        "--color-scale log --where v>1 --where t!=30",
        "--color-scale log --play t --frame 20",
        "--color-range p25..14.5 --where v=10",
    ] {
        assert!(
            folder.render(&format!("all.csv --size 30x10 --color-by v {flags}")) == middle,
            "{flags}"
        );
    }
    assert!(
        said(&folder, "all.csv --play t --frame 25")
            .contains("no frame \"25\"; they go from 10 to 30")
    );
    assert!(said(&folder, "all.csv --play t --time 0.1").contains("--time 0.1 is outside"));
    assert!(!said(&folder, "all.csv --play t --time 0.09").contains("outside"));
}

#[test]
fn numbered_pictures_go_with_the_frames_of_their_numbers() {
    let folder = Folder::new();
    for number in [3, 4, 9] {
        image::RgbaImage::from_pixel(8, 8, [number, 0, 0, 255].into())
            .save(folder.path(&format!("f-{number:02}.png")))
            .unwrap();
    }
    folder.write("t.csv", "x,y,r,t\n7,7,1,4\n7,7,1,9");
    assert_eq!(
        [4, 9].map(|frame| folder
            .render(&format!("t.csv --image f-%02d.png --play t --frame {frame}"))[(0, 0)][0]),
        [4, 9]
    );
    assert!(said(&folder, "t.csv --image g-%02d.png").contains("no file has such a name"));
}
