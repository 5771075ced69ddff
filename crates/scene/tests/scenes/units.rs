//! The units that tables state, and the conventions that are easy to mistake.

use ellipse_scene::{Backdrop, Size};

use crate::{error, geometry, read, read_with, settings, warnings};

#[test]
fn stated_units_are_converted() {
    for table in [
        "x,y,rx,ry,angle\nµm,µm,nm,nm,rad\n20,10,6000,3000,0.7853982",
        "x (mm),y (mm),rx (um),ry (um),angle (rad)\n20,10,6000,3000,0.7853982",
        "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: x, unit: pix}\n# - {name: angle, unit: rad, datatype: float64}\nx y rx ry angle\n20 10 6 3 0.7853982",
    ] {
        assert_eq!(geometry(&read(table)), [[20.0, 10.0, 6.0, 3.0, 45.0]], "{table}");
    }
}

#[test]
fn lengths_over_a_picture_without_a_calibration_are_a_warning() {
    let over =
        settings(|s| s.backdrop = Backdrop::from_values(&[0.0; 900], Size::new(30, 30)).ok());
    assert!(
        warnings(&read_with("x (µm),y (µm),r (µm)\n9,9,3", over).unwrap()).contains("--pixel-size")
    );
}

#[test]
fn an_area_is_a_circle() {
    let scene =
        read_with("x,y,Size\n1,2,314.15927", settings(|s| s.columns = "area=Size".parse().ok()));
    assert_eq!(geometry(&scene.unwrap()), [[1.0, 2.0, 10.0, 10.0, 0.0]]);
}

#[test]
fn the_version_of_cellprofiler_decides_the_centre_and_the_angle() {
    let header = "AreaShape_Center_X,AreaShape_Center_Y,AreaShape_MajorAxisLength,AreaShape_MinorAxisLength,AreaShape_Orientation";
    let old =
        read(format!("{header},Location_Center_X,Location_Center_Y\n22,9,12,6,30,20.25,10.5"));
    assert_eq!((geometry(&old), &*warnings(&old)), (vec![[20.25, 10.5, 6.0, 3.0, 30.0]], ""));
    assert_eq!(
        geometry(&read(format!("{header}\n20.25,10.5,12,6,30"))),
        [[20.25, 10.5, 6.0, 3.0, 60.0]]
    );
    assert!(warnings(&read(format!("{header}\n20,10,12,6,30"))).contains("in doubt"));
}

#[test]
fn advice_does_not_choose_a_column_that_would_be_wrong() {
    let visium = "barcode,array_row,array_col,pxl_row_in_fullres,pxl_col_in_fullres\nA,0,0,120,140";
    assert!(error(visium).contains("To draw circles, try --radius R"));
    let spots = read_with(visium, settings(|s| s.radius = Some(5.0))).unwrap();
    assert_eq!(geometry(&spots), [[140.0, 120.0, 5.0, 5.0, 0.0]]);
    assert!(error("<?xml version='1.0'?>\n<TrackMate version='7'/>").contains("TrackMate session"));
}

#[test]
fn a_table_of_many_pictures_is_drawn_with_the_rows_of_its_backdrop() {
    let folder = tempfile::tempdir().unwrap();
    image::GrayImage::new(9, 9).save(folder.path().join("b.png")).unwrap();
    let over = |filters: &[&str]| {
        settings(|s| {
            s.backdrop = Backdrop::open(folder.path().join("b.png")).ok();
            s.filters = filters.iter().map(|text| text.parse().unwrap()).collect();
        })
    };
    let table = "file,x,y,r\nin/a.png,1,1,1\nin/b.png,2,2,1\nin/b.png,3,3,2";
    let own = read_with(table, over(&["r>1"])).unwrap();
    assert!(
        own.count() == 1 && warnings(&own).contains("--where 'file=in/b.png'"),
        "{}",
        warnings(&own)
    );
    assert_eq!(
        [&[][..], &["file!="]].map(|filters| read_with(table, over(filters)).unwrap().count()),
        [2, 3]
    );
    let unsure = read_with(table.replace(".png", ""), over(&[])).unwrap();
    assert!(unsure.count() == 3 && warnings(&unsure).contains("--where"));
}
