use std::{fmt, io};

use ellipse_raster::MAX_SHAPES;

use super::message::{Advice, Excerpt, Printable, Setting, Spelling};
use crate::Size;

/// The reasons for a [`Problem::BadValue`] that a setting can remove.
pub(crate) const MIXED_MARKS: &str = "but earlier numbers have the other decimal mark";
pub(crate) const AMBIGUOUS: &str = "which could be a fraction or thousands";
pub(crate) const NOT_STRICTLY: &str = "but no measurement may be empty or NaN";

/// An error from reading or drawing a scene: a [`Problem`], and where it is.
///
/// Where a setting would help, the message names it. Formatted as `{:#}`, it names the flag of the
/// `ellipses` command instead.
#[derive(Debug)]
#[non_exhaustive]
pub struct Error {
    /// The name of the file or scene.
    pub name: String,
    /// The line of the file, counted from 1, if the problem is on one.
    pub line: Option<u64>,
    /// What is wrong.
    pub problem: Box<Problem>,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.spelt(Spelling::of(f)).fmt(f)
    }
}

impl Error {
    /// Returns the message, with the settings that it advises in a spelling of your choice.
    pub fn spelt(&self, spelling: Spelling) -> String {
        let line = self.line.map(|line| format!(", line {line}")).unwrap_or_default();
        let advice = self.problem.advice(spelling).unwrap_or_default();
        Printable(&format!("{}{line}: {}{advice}", self.name, self.problem)).to_string()
    }
}

impl std::error::Error for Error {}

/// What is wrong with a file, a setting or a scene.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Problem {
    /// The operating system could not read the input.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The file has no text in it.
    #[error("the file is empty")]
    Empty,
    /// The file is binary, and not text.
    #[error("this is not a text file; save a spreadsheet as CSV or .xlsx")]
    NotText,
    /// The file is in a known format that is not read.
    #[error("this is {format}, which is not read; {remedy}")]
    #[non_exhaustive]
    OtherFormat {
        /// The name of the format.
        format: &'static str,
        /// How to get a file that is read.
        remedy: &'static str,
    },
    /// An Excel workbook could not be decoded.
    #[error("cannot be read as an Excel workbook: {0}; save the sheet as CSV")]
    Workbook(String),
    /// The header fits a convention, but the values show that the table does not follow it.
    #[error("{reason}")]
    #[non_exhaustive]
    Contradicted {
        /// What speaks against the convention.
        reason: String,
        /// The settings that would probably read the table rightly.
        advice: Advice,
    },
    /// The input is past one of the reader's limits.
    #[error("past the limit of {limit} {what}")]
    PastLimit {
        /// The most that is allowed.
        limit: u64,
        /// What the limit counts, such as "ellipses".
        what: &'static str,
    },
    /// No line names the columns of an ellipse.
    #[error("no header names {missing}; the closest has the columns {}", Excerpt(found, 300))]
    #[non_exhaustive]
    NoHeader {
        /// The columns that the line most like a header lacks.
        missing: String,
        /// The columns that this line has.
        found: String,
        /// A likely mapping of those columns, in the form that [`Columns`](crate::Columns) parses.
        columns: String,
        /// Whether the likely size columns look like diameters.
        has_diameters: bool,
        /// Whether the angles look like radians.
        has_radians: bool,
        /// Whether the table seems to have positions, but no sizes.
        lacks_sizes: bool,
        /// For each role that several columns fit equally well, a phrase that lists them.
        candidates: Vec<String>,
    },
    /// The table is a known tool's, but lacks some of an ellipse's columns.
    #[error("this looks like {tool} without {missing}")]
    #[non_exhaustive]
    Incomplete {
        /// The name of the tool's convention.
        tool: &'static str,
        /// The columns that the table lacks.
        missing: String,
        /// What to do in that tool to get them.
        remedy: &'static str,
        /// The settings that would draw circles instead, if the table has positions.
        circles: Option<Advice>,
    },
    /// The table lacks the column that [`Settings::play`](crate::Settings::play) names.
    #[error(
        "there is no column {} to play; the columns are {}",
        Excerpt(name, 60),
        Excerpt(found, 300)
    )]
    #[non_exhaustive]
    NoColumn {
        /// The name that was asked for.
        name: String,
        /// The columns that the table has.
        found: String,
    },
    /// A column was to be played, and the file is not a table.
    #[error("only a table has a column to play")]
    NotPlayable,
    /// The table lacks the column that [`Settings::color_by`](crate::Settings::color_by) names.
    #[error(
        "there is no column {} to colour by; the columns are {}",
        Excerpt(name, 60),
        Excerpt(found, 300)
    )]
    #[non_exhaustive]
    NoValues {
        /// The name that was asked for.
        name: String,
        /// The columns that the table has.
        found: String,
    },
    /// A column was to be coloured by, and the file is not a table.
    #[error("only a table has a column to colour by")]
    NotColorable,
    /// A DS9 region is in this coordinate system or unit, which is not read.
    #[error(
        "{} is in coordinates that are not read; save the regions from DS9 with the coordinate system \"image\" or \"icrs\"",
        Excerpt(.0, 60)
    )]
    SkyCoordinates(String),
    /// There is not enough memory for this many ellipses.
    #[error("out of memory for {0} ellipses")]
    OutOfMemory(usize),
    /// The header has this column twice, and the ellipses need it.
    #[error("the header has two columns named {}", Excerpt(.0, 60))]
    DuplicateColumn(String),
    /// A row does not line up with the header.
    #[error("the row has {found} fields where {expected} are expected; {hint}")]
    #[non_exhaustive]
    FieldCount {
        /// The number of fields that the header calls for.
        expected: usize,
        /// The number of fields in the row.
        found: usize,
        /// The likely cause.
        hint: &'static str,
    },
    /// A quoted field does not end properly.
    #[error("a quoted field is not closed, or has text after its closing quote")]
    BrokenQuote,
    /// A field or attribute cannot be used.
    #[error("{place} is {}, {reason}", Excerpt(value, 60))]
    #[non_exhaustive]
    BadValue {
        /// The name of the column or attribute.
        place: String,
        /// The text that it holds.
        value: String,
        /// Why that text cannot be used.
        reason: &'static str,
        /// The role of a table's column, if the table can do without it.
        optional_role: Option<&'static str>,
    },
    /// The file is not well-formed XML.
    #[error("not valid XML: {0}")]
    Xml(String),
    /// The file is XML, but has this root element instead of `svg`.
    #[error("the root element is {}, not svg", Excerpt(.0, 60))]
    NotSvg(String),
    /// A picture could not be decoded.
    #[error("cannot be read as a PNG, JPEG, TIFF, FITS, BMP or PGM picture: {0}")]
    Image(String),
    /// Bytes from memory are not a picture of the size that was given.
    #[error("{len} bytes are not an RGBA picture of {size}")]
    #[non_exhaustive]
    WrongPictureSize {
        /// The number of bytes.
        len: usize,
        /// The size that was given.
        size: Size,
    },
    /// A channel was asked for that the picture does not have.
    #[error("there is no channel {channel}; the picture has {channels}, counted from 1")]
    #[non_exhaustive]
    NoChannel {
        /// The channel that was asked for.
        channel: usize,
        /// The number of the picture's channels.
        channels: usize,
    },
    /// A shape is past the renderer's limits where the camera puts it.
    #[error(transparent)]
    Shape(ellipse_raster::ShapeError),
    /// The renderer refused the frame.
    #[error(transparent)]
    Draw(#[from] ellipse_raster::Error),
    /// The table lacks a column that was asked for, as by a [condition](crate::Settings::filters).
    #[error("there is no column {}; the columns are {}", Excerpt(name, 60), Excerpt(found, 300))]
    #[non_exhaustive]
    UnknownColumn {
        /// The name that was asked for.
        name: String,
        /// The columns that the table has.
        found: String,
    },
    /// No frame of a played table has the value that was asked for.
    #[error("there is no frame {}; they go from {} to {}", Excerpt(value, 60), ends[0], ends[1])]
    #[non_exhaustive]
    NoFrame {
        /// That value.
        value: String,
        /// The values of the first frame and of the last.
        ends: [String; 2],
    },
    /// Rows were to be filtered, and the file is not a table.
    #[error("only a table has columns to filter by")]
    NotFilterable,
    /// A column that is needed holds something other than one number or text in each row.
    #[error(
        "the column {} holds {kind}, but must have one number or text in each row",
        Excerpt(name, 60)
    )]
    #[non_exhaustive]
    ColumnType {
        /// The name of the column.
        name: String,
        /// What it holds.
        kind: String,
    },
    /// A file in a binary format could not be decoded.
    #[error("cannot be read as {format}: {cause}")]
    #[non_exhaustive]
    Damaged {
        /// The name of the format.
        format: &'static str,
        /// What is wrong.
        cause: String,
    },
    /// More of a file was needed, and it is no longer what was read.
    #[error("the file has changed since it was read")]
    Changed,
    /// The ellipses are in sky coordinates, and the backdrop cannot place them. This says why,
    /// unless there is no backdrop.
    #[error("the ellipses are in sky coordinates, {}", .0.as_ref().map_or("so they need a FITS picture with a WCS".to_owned(), |why| format!("but {why}")))]
    NoWcs(Option<String>),
}

impl Problem {
    /// Checks that there is memory for some allocations that would abort without it, and a margin
    /// for those of other threads.
    pub(crate) fn check_room(bytes: usize, ellipses: usize) -> Result<(), Self> {
        const MARGIN: usize = 8 << 20;
        let mut room = Vec::<u8>::new();
        room.try_reserve_exact(bytes.saturating_add(MARGIN))
            .map_err(|_| Self::OutOfMemory(ellipses))?;
        std::hint::black_box(room);
        Ok(())
    }

    pub(crate) const TOO_MANY_SHAPES: Self =
        Self::PastLimit { limit: MAX_SHAPES as u64, what: "ellipses" };

    pub(crate) fn bad_value(
        place: impl Into<String>,
        value: impl Into<String>,
        reason: &'static str,
    ) -> Self {
        Self::BadValue { place: place.into(), value: value.into(), reason, optional_role: None }
    }

    /// Returns the end of the message, which names a setting that would help.
    fn advice(&self, spelling: Spelling) -> Option<String> {
        let set = |setting, value: &str| spelling.spell(setting, value);
        Some(match self {
            Self::NotText => format!(", and give a picture with {}", set(Setting::Backdrop, "")),
            Self::NoWcs(None) => format!(
                "; give it with {}, or save them in the coordinate system \"image\"",
                set(Setting::Backdrop, "")
            ),
            Self::BadValue { reason: MIXED_MARKS | AMBIGUOUS, .. } => {
                format!("; choose with {}", spelling.either_mark())
            }
            Self::BadValue { reason: NOT_STRICTLY, .. } => {
                format!(" under {}", set(Setting::Strict, ""))
            }
            Self::BadValue { optional_role: Some(role), .. } => {
                format!(
                    "; if the column means something else, give {}",
                    set(Setting::Columns, &format!("{role}=none"))
                )
            }
            Self::Contradicted { advice, .. } => format!(". Try {}", advice.spelt(spelling)),
            Self::Incomplete { remedy, circles: None, .. } => format!("; {remedy}"),
            Self::Incomplete { remedy, circles: Some(circles), .. } => {
                format!(
                    ". To draw circles, try {} ; for ellipses, {remedy}",
                    circles.spelt(spelling)
                )
            }
            Self::NoHeader {
                columns, has_diameters, has_radians, lacks_sizes, candidates, ..
            } => {
                let choices = [
                    (Setting::Diameters, *has_diameters),
                    (Setting::Radians, *has_radians),
                    (Setting::Anticlockwise, false),
                    (Setting::Origin, false),
                    (Setting::PixelSize, false),
                ];
                let list = |wanted: bool| {
                    choices
                        .iter()
                        .filter(move |choice| choice.1 == wanted)
                        .map(|choice| (choice.0, ""))
                };
                let radius = lacks_sizes.then_some((Setting::Radius, "R"));
                let likely = Advice::new(
                    [(Setting::Columns, &**columns)].into_iter().chain(radius).chain(list(true)),
                );
                let otherwise = if *lacks_sizes {
                    "if a column holds the sizes, add r=NAME or area=NAME instead".to_owned()
                } else {
                    let others =
                        Vec::from_iter(list(false).map(|(setting, value)| set(setting, value)));
                    format!("if the numbers mean something else, see {}", others.join(", "))
                };
                let candidates: String = candidates.iter().flat_map(|each| [each, "; "]).collect();
                format!(". Try {} ; {candidates}{otherwise}", likely.spelt(spelling))
            }
            _ => return None,
        })
    }

    /// Puts the problem on a line. The line 0 is none.
    pub(crate) fn at(self, line: u64) -> Fault {
        Fault { line: Some(line).filter(|&line| line > 0), problem: Box::new(self) }
    }

    pub(crate) fn in_file(self, name: &str) -> Error {
        Fault::from(self).in_file(name)
    }
}

/// An [`Error`] from a reader, which does not know the file's name.
#[derive(Debug)]
pub(crate) struct Fault {
    line: Option<u64>,
    problem: Box<Problem>,
}

impl Fault {
    pub(crate) fn in_file(self, name: &str) -> Error {
        Error { name: name.to_owned(), line: self.line, problem: self.problem }
    }
}

impl<P: Into<Problem>> From<P> for Fault {
    fn from(problem: P) -> Self {
        Self { line: None, problem: Box::new(problem.into()) }
    }
}
