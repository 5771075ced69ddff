use std::io::{Read, Write};

use ellipse_raster::{Color, Shape};
use ellipse_scene::{Decimal, Scene, Settings};

use crate::{error, geometry, notices, read, read_with, settings, warnings};

const CLEAN: &str = "x,y,rx,ry,fill,note\n10.5,-20,3,4.25,#ff000080,café\n1200,6,7,8,teal,b\n";

#[test]
fn the_own_table_has_all_its_columns_in_any_order() {
    let scene =
        read("end,start,stroke_width,stroke,fill,angle,ry,rx,y,x\n90,10,2.5,blue,,30,4,3,2,1");
    let wanted =
        Shape::new(1.0, 2.0, 3.0, 4.0).with_angle(30.0).with_stroke(Color::rgb(0, 0, 255), 2.5);
    assert_eq!(scene.shapes(), [wanted.with_sector(10.0, 90.0)]);
    assert_eq!(
        read("CX,cy,Radius,Color\n1,2,3,\"rgb(9, 8, 7)\"").shapes(),
        [Shape::circle(1.0, 2.0, 3.0).with_fill(Color::rgb(9, 8, 7))]
    );
}

#[test]
fn rows_without_paint_take_the_flags_or_a_visible_outline() {
    let table = "x,y,r,fill\n1,2,3,\n1,2,3,none";
    let paints = |scene: Scene| {
        scene.shapes().iter().map(|shape| [shape.fill.a, shape.stroke.a]).collect::<Vec<_>>()
    };
    assert_eq!(paints(read(table)), [[0, 255], [0, 0]]);
    assert_eq!(
        paints(read_with(table, settings(|s| s.fill = Some(Color::WHITE))).unwrap()),
        [[255, 0], [0, 0]]
    );
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let quoted = |line: &str| format!("\"{}\"\n", line.replace(',', "\" , \""));
    let texts = [
        CLEAN.replace(',', ";"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "|"),
        CLEAN.replace(',', "   "),
        CLEAN.replace(',', " , "),
        CLEAN.replace(',', ";").replace('.', ","),
        CLEAN.replace(',', " ").replace('.', ","),
        CLEAN.replace("10.5", "\"10,5\"").replace("4.25", "\"4,25\""),
        CLEAN.replace("1200", "\"1,200.0\"").replace('-', "−"),
        CLEAN.replace("1200", "1.2E+03").replace(",6,", ",+6,"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', ",\n\n,,,,,\n  \n"),
        CLEAN.replace("x,y,rx,ry", " X ,Y,RX,\u{a0}Ry"),
        CLEAN.replace("café", "\"two\nlines, \"\"quoted\"\"\""),
        CLEAN.replace("café", "5\" wide") + "# the end\n#1,2,3,4,red,gone\n\u{1a}",
        CLEAN.lines().map(quoted).collect(),
        CLEAN.trim_end().to_owned(),
        format!("\u{feff}{CLEAN}"),
        format!("# {CLEAN}"),
        format!("sep=,\nCells, \"run 3\n\n# x,y,rx,ry\n{CLEAN}"),
    ];
    let marked = format!("\u{feff}{CLEAN}");
    let encoded = [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        CLEAN.chars().map(|c| c as u8).collect(),
    ];
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(&encoded[0]).unwrap();
    let packed = packed.finish().unwrap();
    assert!(error(&packed[..packed.len() - 9]).contains("cannot unpack gzip"));
    let clean = read(CLEAN);
    assert_eq!(geometry(&clean), [[10.5, -20.0, 3.0, 4.25, 0.0], [1200.0, 6.0, 7.0, 8.0, 0.0]]);
    for bytes in texts.into_iter().map(String::into_bytes).chain(encoded).chain([packed]) {
        let shapes = read_with(&bytes, Settings::default()).map(|scene| scene.shapes().to_vec());
        assert_eq!(shapes.as_deref(), Ok(clean.shapes()), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn a_first_field_may_start_with_a_hash() {
    for table in [
        "fill,x,y,r\n#ff0000,1,2,3\n# a comment, with, many, commas",
        "label,x,y,r\n#1,1,2,3",
        "#,x,y,r\n1,1,2,3",
        "fill x y r\n#f00 1 2 3\n#the end",
    ] {
        assert_eq!(geometry(&read(table)), [[1.0, 2.0, 3.0, 3.0, 0.0]], "{table}");
    }
}

#[test]
fn unnamed_row_numbers_between_blanks_are_skipped_and_reported() {
    let scene = read("   x  y  r\n0  5  6  7\n1  8  9  1");
    assert_eq!(geometry(&scene)[1], [8.0, 9.0, 1.0, 1.0, 0.0]);
    assert!(warnings(&scene).contains("row number"));
}

#[test]
fn thousands_are_never_taken_for_decimals_silently() {
    let table = "x\ty\tr\n980\t5\t5\n1,020\t5\t5";
    assert!(error(table).starts_with(
        "file, line 3: column 1 (x) is \"1,020\", which could be a fraction or thousands"
    ));
    for separator in [";", "\t", " "] {
        assert!(error("x;y;r\n980;5;5\n1.020;5;5".replace(';', separator)).contains("thousands"));
    }
    for (doubtful, is_told) in [
        ("x,y,r\n980,5,5\n1.020,5,5", true),
        ("x;y;r\n1,200;1,350;5,000", true),
        ("x,y,r\n1.200,1.350,5.000", false),
        ("X\tY\tMajor\tMinor\tAngle\n1.200\t1\t1\t1\t0\n980\t1\t1\t1\t0", false),
    ] {
        assert_eq!(warnings(&read(doubtful)).contains("not thousands"), is_told, "{doubtful}");
    }
    let second_x =
        |mark| read_with(table, settings(|s| s.decimal = Some(mark))).unwrap().shapes()[1].x;
    assert_eq!([second_x(Decimal::Point), second_x(Decimal::Comma)], [1020.0, 1.02]);
    assert_eq!(geometry(&read("x\ty\tr\n116,564\t36,528\t5,000"))[0][0], 116.564);
    assert_eq!(
        geometry(&read("x;y;r\n435.000;4.722;3.828\n388.087;8.683;3"))[0][..3],
        [435.0, 4.722, 3.828]
    );
    assert_eq!(
        geometry(&read(format!("x;y;r\n{}1;1;568", "1;1;3.828\n1;1;0\n".repeat(30))))[0][2],
        3.828
    );
}

#[test]
fn rows_that_lack_a_measurement_are_skipped_with_one_warning() {
    let table = format!("x,y,r\n1,2,3\n,2,3\n\n1,NaN,3\n1,2\n#N/A,2,3\n{}", "1,2,NA\n".repeat(4));
    let scene = read(&table);
    assert_eq!(
        (scene.count(), &*notices(&scene)[2]),
        (1, "skipped 8 rows with an empty or NaN measurement (lines 3, 5, 6, 7, 8, ...)")
    );
    assert!(
        read_with(&table, settings(|s| s.strict = true))
            .unwrap_err()
            .starts_with("file, line 3: column 1 (x) is \"\"")
    );
}

#[test]
fn errors_name_the_line_the_column_and_the_value() {
    for (table, message) in [
        ("x,y,r\n\n1,2,abc", "file, line 3: column 3 (r) is \"abc\", which is not a number"),
        ("x,y,r\n,2,1.2.3", "file, line 2: column 3 (r) is \"1.2.3\", which is not a number"),
        ("x,y,r\n1,2,1 2", "file, line 2: column 3 (r) is \"1 2\", which is not a number"),
        (
            "x,y,r,fill\n1,2,3,#FF00GG",
            "file, line 2: column 4 (fill) is \"#FF00GG\", which is not a CSS",
        ),
        ("x,y,r\n1,2,-3", "file, line 2: column 3 (r) is \"-3\", but must not be negative"),
        ("x,y,r\n1,inf,3", "file, line 2: column 2 (y) is \"inf\", which is not a finite number"),
        ("x,y,r\n1e99,2,3", "file, line 2: column 1 (x) is \"1e99\", which is past the limit"),
        (
            "x,y,r,fill\n1,2,3,123",
            "file, line 2: column 4 (fill) is \"123\", which is not a CSS colour",
        ),
        ("x,y,r,fill\n1,2,3,\u{1b}[2J", "file, line 2: column 4 (fill) is \"\\u{1b}[2J\""),
        (
            "x;y;r\n1,5;2.5;3",
            "file, line 2: column 2 (y) is \"2.5\", but earlier numbers have the other",
        ),
        ("x,y,r\n1,5,2,3", "file, line 2: the row has 4 fields where 3 are expected"),
        ("x y r z\n1 2 3", "file, line 2: the row has 3 fields where 4 are expected"),
        ("x,y,r,n\n1,2,3,\"open\n4,5,6,b", "file, line 2: a quoted field is not closed"),
        ("x,y,r,x\n1,2,3,4", "file, line 1: the header has two columns named \"x\""),
        (
            "X_IMAGE Y_IMAGE X2_IMAGE Y2_IMAGE XY_IMAGE\n1 1 1 1 5",
            "file, line 2: column 5 (XY_IMAGE) is \"5\", which with",
        ),
        ("X,Y,Major,Minor\n1,2,3,4", "file: this looks like ImageJ results without angle"),
        ("1,2,3\n4,5,6", "file: no header names x, y, rx, ry"),
        (" \n", "file: the file is empty"),
        ("\u{7f}ELF\0\0", "file: this is not a text file"),
    ] {
        assert!(error(table).starts_with(message), "{table}: {}", error(table));
    }
}

#[test]
fn endless_input_is_refused() {
    let _limit = time_limit::TimeLimit::start();
    for (start, byte, message) in [
        ("", b'x', "bytes in a line"),
        ("", b'\n', "above the header"),
        ("x,y,r\n\"", b'\n', "bytes in a line"),
        ("", 0, "not a text"),
    ] {
        let endless = start.as_bytes().chain(std::io::repeat(byte));
        assert!(
            Scene::read("file", endless, Settings::default())
                .unwrap_err()
                .to_string()
                .contains(message),
            "{message}"
        );
    }
}

#[test]
fn a_spreadsheets_errors_are_missing_values_in_any_language_and_column() {
    for error in [
        "#NV",
        "#DIV/0!",
        "#¡VALOR!",
        "#Н/Д",
        "#ИМЯ?",
        "####",
        "Err:502",
        "Fehler:508",
        "#HIÁNYZIK",
    ] {
        let scene = read(format!(
            "x;y;r;fill\n{error};2;3;red\n1;{error};3;red\n1;2;3;{error}\n#TODO;check;these"
        ));
        assert!(scene.count() == 1 && warnings(&scene).starts_with("skipped 2 rows"), "{error}");
    }
}

#[test]
fn a_missing_value_in_an_optional_column_is_empty() {
    let empty = read("x,y,r,angle,fill,stroke,stroke_width,start,end\n1,2,3,,red,,,,");
    for missing in ["NA", "NaN", "nan", "<NA>"] {
        let scene = read(format!(
            "x,y,r,angle,fill,stroke,stroke_width,start,end\n1,2,3,{missing},red{}",
            format!(",{missing}").repeat(4)
        ));
        assert_eq!((scene.shapes(), &*warnings(&scene)), (empty.shapes(), ""));
    }
}

#[test]
fn summary_rows_are_skipped_but_names_and_categories_are_not() {
    let scene =
        read("n,Label,x,y,r\n1,a.tif,1,2,3\n2,Mean,1,2,3\n3,SD,0,0,0\n4,Min,1,2,3\n5,Max,1,2,3");
    assert_eq!(
        (scene.count(), &*warnings(&scene)),
        (1, "skipped 4 summary rows (lines 3: Mean, 4: SD, 5: Min, 6: Max)\n")
    );
    assert_eq!(read("x,y,r\n1,2,3\nTotal:,2").count(), 1);
    assert_eq!(read("Label,X,Y,Major,Minor,Angle\na.tif,1,1,1,1,1\nMax,1,1,1,1,1").count(), 1);
    assert_eq!(read("name,x,y,r\nAnna,1,2,3\nMax,1,2,3").count(), 2);
    assert_eq!(read("kind,x,y,r\nmean,1,2,3\nmedian,1,2,3").count(), 2);
}

#[test]
fn the_row_names_of_r_are_skipped_under_any_separator() {
    for table in [
        "\"x\"\t\"y\"\t\"r\"\n\"7\"\t4\t5\t6",
        "\"x\",\"y\",\"r\"\n\"Fiat 128\",4,5,6",
        "x;y;r\n1;4;5;6",
        "x y r\ncell_a 4 5 6",
    ] {
        assert_eq!(geometry(&read(table)), [[4.0, 5.0, 6.0, 6.0, 0.0]], "{table}");
    }
}
