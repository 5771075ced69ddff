#![no_main]

use std::io::Write;

const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

// The input is the XML of a sheet, because mutations of a whole archive would only break its
// checksums.
libfuzzer_sys::fuzz_target!(init: ellipse_fuzz::allow_caught_panics(), |sheet: &[u8]| {
    let relation = |kind, target| {
        format!("<Relationships><Relationship Id='a' Type='{RELATIONS}/{kind}' Target='{target}'/></Relationships>")
    };
    let book = format!("<workbook xmlns:r='{RELATIONS}'><sheets><sheet name='a' r:id='a'/></sheets></workbook>");
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in [
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml").as_bytes()),
        ("xl/workbook.xml", book.as_bytes()),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/a.xml").as_bytes()),
        ("xl/worksheets/a.xml", sheet),
    ] {
        zip.start_file(name, stored).unwrap();
        zip.write_all(bytes).unwrap();
    }
    ellipse_fuzz::read_and_draw(&zip.finish().unwrap().into_inner());
});
