use std::{fmt, io};

use ellipse_raster::MAX_SHAPES;

/// A [`Problem`], and where it is.
#[derive(Debug)]
#[non_exhaustive]
pub struct Error {
    /// The name of the file or scene.
    pub name: String,
    /// The line of the file, from 1.
    pub line: Option<u64>,
    /// What is wrong.
    pub problem: Box<Problem>,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}, line {line}: {}", self.name, self.problem),
            None => write!(f, "{}: {}", self.name, self.problem),
        }
    }
}

impl std::error::Error for Error {}

/// What is wrong with a file, a setting or a scene.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Problem {
    /// Reading failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The file has no text in it.
    #[error("the file is empty")]
    Empty,
    /// The file is binary.
    #[error("this is not a text file; save a spreadsheet as CSV, and give a picture with --image")]
    NotText,
    /// The input has more of something than a reader takes.
    #[error("past the limit of {limit} {what}")]
    PastLimit {
        /// The most that is allowed.
        limit: u64,
        /// What is counted.
        what: &'static str,
    },
    /// No line names the columns of an ellipse.
    #[error(
        "no header names {missing}; the closest has the columns {}. \
         Name them with --columns x=NAME,y=NAME,rx=NAME,ry=NAME",
        Excerpt(found, 300)
    )]
    #[non_exhaustive]
    NoHeader {
        /// The columns that the closest line lacks.
        missing: String,
        /// The columns that it has.
        found: String,
    },
    /// A column that is needed appears twice.
    #[error("the header has two columns named {}", Excerpt(.0, 60))]
    DuplicateColumn(String),
    /// A row does not line up with the header.
    #[error("the row has {found} fields where {expected} are expected; {hint}")]
    #[non_exhaustive]
    FieldCount {
        /// The fields in the header.
        expected: usize,
        /// The fields in the row.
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
        /// The column or attribute.
        place: String,
        /// Its text.
        value: String,
        /// Why it cannot be used.
        reason: &'static str,
    },
    /// The file is not well-formed XML.
    #[error("not valid XML: {0}")]
    Xml(String),
    /// The file is XML, with this root element.
    #[error("the root element is {}, not svg", Excerpt(.0, 60))]
    NotSvg(String),
    /// A picture could not be decoded.
    #[error("cannot be read as a PNG, JPEG or TIFF picture: {0}")]
    Image(String),
    /// A shape is past the renderer's limits where the camera puts it.
    #[error(transparent)]
    Shape(ellipse_raster::ShapeError),
    /// The renderer refused the frame.
    #[error(transparent)]
    Draw(#[from] ellipse_raster::Error),
}

impl Problem {
    pub(crate) const TOO_MANY_SHAPES: Self =
        Self::PastLimit { limit: MAX_SHAPES as u64, what: "ellipses" };

    pub(crate) fn bad_value(
        place: impl Into<String>,
        value: impl Into<String>,
        reason: &'static str,
    ) -> Self {
        Self::BadValue { place: place.into(), value: value.into(), reason }
    }

    pub(crate) fn at(self, line: u64) -> Fault {
        Fault { line: Some(line), problem: Box::new(self) }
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

/// A file's text in a message: quoted, cut to a length, and with no control character left raw.
pub(crate) struct Excerpt<'a>(pub(crate) &'a str, pub(crate) usize);

impl fmt::Display for Excerpt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.char_indices().nth(self.1) {
            Some((cut, _)) => write!(f, "{:?}...", &self.0[..cut]),
            None => write!(f, "{:?}", self.0),
        }
    }
}
