//! Workbooks, formats that are only named, and files that are made to exhaust time or memory.

use ellipse_raster::{Canvas, Renderer};
use ellipse_scene::Size;

use crate::{error, geometry, page, pixels, read, read_with, settings, warnings};

#[test]
fn formats_that_are_not_read_are_named_with_a_remedy() {
    for (start, said) in [
        (&b"PAR1\x15\x04\0\0"[..], "Parquet"),
        (b"Iout\0\xe4\x02\0", "ROI Manager"),
        (b"ITEM: TIMESTEP\n0\nITEM: ATOMS id x y radius\n1 2 3 4", "LAMMPS"),
        (b"[{\"x\": 1, \"y\": 2, \"r\": 3}]", "JSON"),
        (b"{\n \"x\": [1],\n \"y\": [2]}", "JSON"),
    ] {
        assert!(error(start).contains(said), "{}", error(start));
    }
}

#[cfg(feature = "xlsx")]
#[test]
fn the_first_sheet_with_a_header_is_read_with_its_rows_as_lines() {
    use std::io::Write;

    let workbook = |rows: &str| {
        let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        let relations =
            "xmlns:r='http://schemas.openxmlformats.org/officeDocument/2006/relationships'";
        let kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        for (name, text) in [
            (
                "_rels/.rels",
                format!(
                    "<Relationships><Relationship Id='w' Type='{kind}/officeDocument' Target='xl/workbook.xml'/></Relationships>"
                ),
            ),
            (
                "xl/workbook.xml",
                format!(
                    "<workbook {relations}><sheets><sheet name='Notes' r:id='a'/><sheet name='Cells' r:id='b'/></sheets></workbook>"
                ),
            ),
            (
                "xl/_rels/workbook.xml.rels",
                format!(
                    "<Relationships><Relationship Id='a' Type='{kind}/worksheet' Target='worksheets/a.xml'/><Relationship Id='b' Type='{kind}/worksheet' Target='worksheets/b.xml'/></Relationships>"
                ),
            ),
            (
                "xl/worksheets/a.xml",
                "<worksheet><sheetData><row><c><v>7</v></c></row></sheetData></worksheet>"
                    .to_owned(),
            ),
            (
                "xl/worksheets/b.xml",
                format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
            ),
        ] {
            zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
            zip.write_all(text.as_bytes()).unwrap();
        }
        zip.finish().unwrap().into_inner()
    };
    let text = |cell, text| format!("<c r='{cell}' t='inlineStr'><is><t>{text}</t></is></c>");
    let header = format!(
        "<row r='3'>{}</row>",
        [text("B3", "a, \"b\""), text("C3", "x"), text("D3", "y"), text("F3", "r")].concat()
    );
    let row = |number, radius| {
        format!(
            "<row r='{number}'><c r='C{number}'><v>1.125</v></c><c r='D{number}'><v>980</v></c><c r='F{number}'><v>{radius}</v></c></row>"
        )
    };
    let scene = read(workbook(&(header.clone() + &row(4, 3))));
    assert_eq!(
        (geometry(&scene), warnings(&scene)),
        (vec![[1.125, 980.0, 3.0, 3.0, 0.0]], String::new())
    );
    assert!(crate::notices(&scene).concat().contains("sheet \"Cells\""));
    assert!(error(workbook(&(header + &row(9, -3)))).contains("line 9: column 6 (r)"));
    assert!(error(workbook(&" ".repeat(20 << 20))).contains("unpacked workbook"));
}

#[test]
fn millions_of_empty_lines_or_tags_are_refused() {
    let _limit = time_limit::TimeLimit::start();
    for start in ["x,y,r\n1,2,3", "image\ncircle(1,2,3)"] {
        assert!(error(start.to_owned() + &"\n".repeat(4_100_000)).contains("empty lines"));
    }
    assert!(error(page(&"<".repeat(16_000_001))).contains("tags"));
}

#[test]
fn all_the_forms_of_ds9_are_read() {
    let ellipse = [32.0, 24.0, 20.0, 10.0, 30.0];
    for (regions, count) in [
        ("global color=#ff0000 font=\"a b\"; image; ellipse(33,25,20,10,30d)", 1),
        ("tile 1\nimage\nellipse 33 25 20 10 0.5235988r # text={a; b#c}", 1),
        (
            "# Region file format: DS9\n# composite(1,1,0) || composite=1\nellipse(33,25,20,10,30) || # color=red\nellipse(33,25,20,10,30)",
            2,
        ),
        ("ellipse(33,25,20,10,30) # color=red; ellipse(33,25,20,10,30) # so; it ends", 2),
        ("ellipse(33,25,20,10,30) || ellipse(33,25,20,10,30)", 2),
    ] {
        let scene = read(regions);
        assert_eq!(
            (geometry(&scene), warnings(&scene)),
            (vec![ellipse; count], String::new()),
            "{regions}"
        );
    }
    let scene =
        read("circle(5,5,3) && circle(6,5,3)\n-circle(1,1,1)\ncircle(1,1,1) # dash=1 dashlist=4 2");
    assert_eq!(scene.batch().finish(3).unwrap().dash.as_ref().unwrap().lengths(), [4.0, 2.0]);
    assert!(["1 exclusion", "1 intersection"].iter().all(|said| warnings(&scene).contains(said)));
}

#[test]
fn an_isolated_group_blends_only_with_itself() {
    let circles = |count| {
        "<circle cx='9' cy='9' r='8' fill='#008080' style='mix-blend-mode:screen'/>".repeat(count)
    };
    let centre = |body: String| pixels(&read(page(&body)), Size::new(20, 20))[9 * 20 + 9];
    let (white, isolate) =
        ("<rect width='200' height='100' fill='white'/>", "<g style='isolation:isolate'>");
    assert_eq!(centre(format!("{white}{isolate}{}</g>", circles(1))), [0, 128, 128, 255]);
    assert_eq!(centre(format!("{white}{isolate}{}</g>", circles(2))), [0, 192, 192, 255]);
    assert_eq!(centre(format!("{isolate}{white}{}</g>", circles(2))), [255; 4]);
    assert!(
        warnings(&read(page(&format!("{isolate}{0}</g>{isolate}{0}</g>", circles(2)))))
            .contains("isolation")
    );
}

#[test]
fn caps_belong_to_the_dashes_that_are_on_the_curve() {
    // The curve starts at the pixel (50, 50), runs down from there, and is all but straight.
    let column = |radius: f64, dashes: &str, offset: f64, transform: &str| {
        let stroke = format!(
            "stroke='red' stroke-width='8' stroke-linecap='square' stroke-dasharray='{dashes}' stroke-dashoffset='{offset}'"
        );
        let circle = format!(
            "<circle cx='{}' cy='50' r='{radius}' fill='none' {stroke} transform='{transform}'/>",
            50.5 - radius
        );
        let pixels = pixels(&read(page(&circle)), Size::new(100, 100));
        (40..66).map(|y| if pixels[100 * y + 50][3] > 127 { '#' } else { '.' }).collect::<String>()
    };
    // The curve is 4,000 long. A period of 70 ends it with a dash, and one of 75 in a gap.
    let radius = 4000.0 / std::f64::consts::TAU;
    for (dashes, offset, wanted) in [
        ("10 9000", 0.0, "......##################.."),
        ("10 9000", 11.0, ".........................."),
        ("0 9000", 0.0, "......########............"),
        ("10 60", 0.0, "########################.."),
        ("10 65", 0.0, "......##################.."),
        ("10 65", 11.0, ".........................."),
    ] {
        assert_eq!(column(radius, dashes, offset, ""), wanted, "{dashes} from {offset}");
    }
    for (dashes, wanted) in
        [("10 9000", "##############............"), ("10 65", "##############.......#####")]
    {
        assert_eq!(column(radius, dashes, 0.0, "matrix(1 0 0 -1 0 100)"), wanted, "{dashes}");
    }
}

#[test]
fn a_gradient_inherits_no_position_from_the_other_kind() {
    let draw = |attribute: &str| {
        let template = format!(
            "<radialGradient id='a' {attribute}><stop stop-color='white'/><stop offset='1'/></radialGradient>"
        );
        pixels(
            &read(page(&format!(
                "{template}<linearGradient id='b' href='#a'/><circle cx='9' cy='9' r='9' fill='url(#b)'/>"
            ))),
            Size::new(20, 20),
        )
    };
    assert!(draw("y2='1'") == draw(""));
}

#[test]
fn a_colour_whose_alpha_rounds_to_zero_still_has_a_label() {
    for file in [
        "x,y,r,fill\n1,1,3,\"rgba(0,0,0,0.001)\"".to_owned(),
        page("<circle r='4' opacity='0.001'/>"),
        page("<circle r='4' fill='rgb(0 0 0 / 0.1%)'/>"),
    ] {
        let (scene, mut labels) =
            (read_with(&file, settings(|settings| settings.solid = true)).unwrap(), [0]);
        scene.draw(&mut Renderer::new(), Canvas::labels(&mut labels, 1, 1).unwrap()).unwrap();
        assert_eq!(labels, [1], "{file}");
    }
}
