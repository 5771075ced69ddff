use std::fmt;

/// Something that the user should hear about a file that did load.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notice {
    /// The table follows this convention.
    Recognised(&'static str),
    /// Rows lacked a measurement, and are not drawn.
    #[non_exhaustive]
    SkippedRows {
        /// How many.
        count: u64,
        /// Where the first few are.
        first_lines: Vec<u64>,
    },
    /// Each row has one field more than the header, which is taken to be a row number.
    RowNumbers,
    /// The SVG has this many of each of these things, which are not drawn or not drawn exactly.
    LeftOut(Vec<(u64, String)>),
    /// The file has no ellipse.
    NoEllipses,
    /// A fill or stroke was given for shapes without paint, and there are none.
    PaintUnused,
}

impl Notice {
    /// Whether the picture may differ from what the user expects.
    pub fn is_warning(&self) -> bool {
        !matches!(self, Self::Recognised(_))
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Recognised(convention) => write!(f, "recognised as {convention}"),
            Self::SkippedRows { count, first_lines } => {
                let lines: Vec<_> = first_lines.iter().map(u64::to_string).collect();
                let plural = if *count == 1 { "" } else { "s" };
                let more = if *count > lines.len() as u64 { ", ..." } else { "" };
                let lines = lines.join(", ");
                write!(
                    f,
                    "skipped {count} row{plural} with an empty or NaN measurement (line{plural} {lines}{more})"
                )
            }
            Self::RowNumbers => f.write_str(
                "rows have one more field than the header; the first is taken as a row number",
            ),
            Self::LeftOut(things) => {
                let things: Vec<_> =
                    things.iter().map(|(count, what)| format!("{count} {what}")).collect();
                write!(f, "left out: {}", things.join(", "))
            }
            Self::NoEllipses => f.write_str("there are no ellipses to draw"),
            Self::PaintUnused => {
                f.write_str("--fill and --stroke have no effect: every ellipse has its own paint")
            }
        }
    }
}
