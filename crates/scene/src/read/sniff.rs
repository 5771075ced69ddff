//! Telling formats apart by the first bytes of a file.

use crate::Problem;

/// The bytes that a file starts with, the name of its format, and how to get a file that is read.
const OTHER_FORMATS: [(&[u8], &str, &str); 7] = [
    (
        PARQUET_MARK,
        "a Parquet file",
        "save it as CSV, as pandas does with read_parquet(NAME).to_csv(OTHER)",
    ),
    (
        b"ARROW1\0",
        "an Arrow or Feather file",
        "save it as Parquet, as pandas does with read_feather(NAME).to_parquet(OTHER)",
    ),
    (b"\x93NUMPY", "a NumPy array", "save it as text with numpy.savetxt, or draw it from Python"),
    (b"\x89HDF", "an HDF5 file", "save its table as CSV"),
    (b"Iout\0", "an ImageJ ROI", MEASURE_ROIS),
    (
        b"\xd0\xcf\x11\xe0",
        "an old or encrypted Excel workbook",
        "save it as .xlsx without a password, or as CSV",
    ),
    (
        FITS_MARK,
        "a FITS file",
        "give a picture as the image, and save a table as CSV, for example with TOPCAT",
    ),
];
const MEASURE_ROIS: &str = "in ImageJ, tick \"Centroid\" and \"Fit ellipse\" in Analyze > Set Measurements, press Measure in the ROI Manager, and save the results";

pub(super) const PARQUET_MARK: &[u8] = b"PAR1\x15";
pub(super) const FITS_MARK: &[u8] = b"SIMPLE  =                    T";
pub(super) const ZIP_MARK: &[u8] = b"PK\x03\x04";

/// Returns whether a file that starts with these bytes may be XML.
pub(super) fn is_markup(start: &[u8]) -> bool {
    start.trim_ascii_start().starts_with(b"<")
}

/// Returns whether a file starts as only XML does, and no title of a table.
pub(super) fn is_surely_markup(start: &[u8]) -> bool {
    ["<?xml", "<!", "<svg"].iter().any(|mark| start.trim_ascii_start().starts_with(mark.as_bytes()))
}

/// Names a format that is known by its first bytes, but is not read.
pub(super) fn other_format(start: &[u8]) -> Option<Problem> {
    let known = OTHER_FORMATS.into_iter().find(|(mark, ..)| start.starts_with(mark));
    let has = |text: &[u8]| memchr::memmem::find(start, text).is_some();
    let (format, remedy) = match known {
        Some((_, format, remedy)) => (format, remedy),
        None if [&b"TIME"[..], b"UNITS"]
            .iter()
            .any(|item| start.starts_with(&[b"ITEM: ", *item].concat())) =>
        {
            (
                "a LAMMPS dump",
                "keep the atoms' lines of one step under the names that follow ITEM: ATOMS, and delete the rest",
            )
        }
        None if !start.starts_with(ZIP_MARK) => return None,
        None if has(b".roi") => ("a set of ImageJ ROIs", MEASURE_ROIS),
        None if has(b"opendocument") => ("an OpenDocument file", "save the sheet as .xlsx or CSV"),
        None => ("a zip archive", "unpack it, or save the sheet of a workbook as CSV"),
    };
    Some(Problem::OtherFormat { format, remedy })
}

/// Names XML that other tools save their ellipses in.
pub(super) fn other_markup(start: &[u8]) -> Option<Problem> {
    const ROOTS: [(&str, &str, &str); 2] = [
        (
            "<TrackMate",
            "a TrackMate session",
            "open it in TrackMate, press Spots, and export that table to CSV",
        ),
        (
            "<annotations",
            "CVAT's XML",
            "save the cx, cy, rx, ry and rotation of its ellipses as CSV, as pandas does with read_xml(NAME, xpath='//ellipse').to_csv(OTHER)",
        ),
    ];
    let has = |text: &str| memchr::memmem::find(start, text.as_bytes()).is_some();
    let (_, format, remedy) =
        ROOTS.into_iter().find(|(root, ..)| is_markup(start) && has(root) && !has("<svg"))?;
    Some(Problem::OtherFormat { format, remedy })
}

/// Names JSON, for a file that has no table's header.
pub(super) fn json(start: &[u8]) -> Option<Problem> {
    let mut marks = start.iter().filter(|byte| !byte.is_ascii_whitespace());
    let is_json =
        matches!((marks.next()?, marks.next()?), (b'{', b'"' | b'}') | (b'[', b'{' | b'[' | b']'));
    let remedy = "save its records as CSV with a header such as x,y,r, as pandas does with read_json(NAME).to_csv(OTHER)";
    is_json.then_some(Problem::OtherFormat { format: "JSON", remedy })
}
