use std::collections::BTreeMap;
use std::fmt;

use super::message::{Excerpt, Printable, Setting};

/// Something that the user should hear about a file that did load.
///
/// Where a setting would help, the message names it. Formatted as `{:#}`, it names the flag of the
/// `ellipses` command instead.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias = "Warning")]
pub enum Notice {
    /// The file was recognised as following the convention with this name.
    Recognised(&'static str),
    /// Rows lacked a measurement, and are not drawn.
    #[non_exhaustive]
    SkippedRows {
        /// The number of skipped rows.
        count: u64,
        /// The lines of the first few.
        first_lines: Vec<u64>,
    },
    /// Each row has one field more than the header, which is taken to be its number or name.
    RowNumbers,
    /// The file has features that are not drawn, or not drawn exactly. Each is listed with how
    /// often it occurs.
    LeftOut(Vec<(u64, String)>),
    /// The file has no ellipse.
    NoEllipses,
    /// A fill or stroke was given for shapes without paint, but every shape has its own.
    PaintUnused,
    /// These columns were taken for the ellipses' measurements.
    #[non_exhaustive]
    Columns {
        /// The columns for x and y.
        position: Vec<String>,
        /// The one or two columns for the size.
        size: Vec<String>,
        /// The column for the angle, if there is one.
        angle: Option<String>,
    },
    /// Rows that sum up the others are not drawn.
    #[non_exhaustive]
    SummaryRows {
        /// The number of summary rows.
        count: u64,
        /// The lines and labels of the first few.
        first: Vec<(u64, String)>,
    },
    /// Numbers that could be in thousands were read as fractions.
    #[non_exhaustive]
    MaybeThousands {
        /// The line of the first such number.
        line: u64,
        /// That number as it is written.
        text: String,
    },
    /// This column was taken for a radius, but is named like a diameter.
    MaybeDiameters(String),
    /// This column was taken for degrees, but its values look like radians.
    MaybeRadians(String),
    /// This column is named like an angle, and is not used.
    UnusedAngle(String),
    /// The column `r` was taken for the radius, although there are `g` and `b` too.
    RedForRadius,
    /// Source Extractor's windowed sizes were taken.
    WindowedSizes,
    /// [`Units`](crate::Units) were given, but the table is a known tool's and uses that tool's
    /// units.
    UnitsUnused,
    /// The table was taken to be in the calibrated units of its backdrop.
    #[non_exhaustive]
    Calibrated {
        /// The name of the unit.
        unit: String,
        /// The side of a pixel in that unit.
        pixel_size: String,
    },
    /// The table was taken to be in pixels, although its picture's units would fit too.
    #[non_exhaustive]
    TakenAsPixels {
        /// The name of the backdrop's unit.
        unit: String,
        /// The side of a pixel in that unit.
        pixel_size: String,
    },
    /// Many centres are not on the backdrop.
    #[non_exhaustive]
    OffPicture {
        /// The number of centres that are off the backdrop.
        count: u64,
        /// The number of ellipses in all.
        total: u64,
    },
    /// The backdrop has this many pages, and only the first shows.
    FirstPage(usize),
    /// The backdrop has this many channels, and only the first shows.
    FirstChannel(usize),
    /// This column looks as if it numbered frames, and is not played.
    Playable(String),
    /// The table is played as an animation.
    #[non_exhaustive]
    Playing {
        /// The column whose values are the frames.
        column: String,
        /// The number of frames.
        frames: usize,
    },
    /// The pages of a stack follow the frames.
    #[non_exhaustive]
    Paged {
        /// The played column's name, and its value in the first frame.
        value: String,
        /// The page that goes with that frame, counted from 1.
        page: usize,
        /// The number of pages in the stack.
        pages: usize,
    },
    /// The stack ends before the table does, and its last page stays.
    #[non_exhaustive]
    TooFewPages {
        /// The number of frames in the table.
        frames: usize,
        /// The number of pages in the stack.
        pages: usize,
    },
    /// The value in the played column of a [`Feed`](crate::Feed) went down. A feed is played as it
    /// comes.
    Unsorted,
    /// Cells of `fill_rim`, `fill_falloff` or `stroke_dash` hold something else, and are left out.
    #[non_exhaustive]
    UnusedFinishes {
        /// The number of cells that were left out.
        count: u64,
        /// The line of the first such cell, and what is wrong with it.
        first: String,
    },
    /// The table is coloured by a column.
    #[non_exhaustive]
    Colored {
        /// The name of the column.
        column: String,
        /// The range of the column's numbers, or the count of its categories.
        values: String,
    },
    /// Some rows are grey, because they have no value in the column that gives the colours, or have
    /// text among numbers.
    #[non_exhaustive]
    Uncolored {
        /// The name of the column.
        column: String,
        /// The number of grey rows.
        count: u64,
    },
}

impl Notice {
    /// Returns whether the notice warns that the picture may differ from what the user expects.
    pub fn is_warning(&self) -> bool {
        !matches!(
            self,
            Self::Recognised(_)
                | Self::Columns { .. }
                | Self::Calibrated { .. }
                | Self::TakenAsPixels { .. }
                | Self::Playable(_)
                | Self::Playing { .. }
                | Self::Paged { .. }
                | Self::Colored { .. }
        )
    }

    /// Formats notices as lines for a terminal, each starting with the `name` of the file or scene.
    /// With `names_flags`, their advice names the flags of the `ellipses` command.
    pub fn lines<'a>(
        name: &str,
        notices: impl IntoIterator<Item = &'a Self>,
        names_flags: bool,
    ) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for notice in notices {
            let text = if names_flags { format!("{notice:#}") } else { notice.to_string() };
            match lines.last_mut() {
                Some(line) if matches!(notice, Self::Columns { .. }) => {
                    *line += &format!(": {text}")
                }
                _ if notice.is_warning() => {
                    lines.push(format!("warning: {}: {text}", Printable(name)))
                }
                _ => lines.push(format!("{}: {text}", Printable(name))),
            }
        }
        lines
    }

    pub(crate) fn left_out(counts: BTreeMap<impl Into<String>, u64>) -> Option<Self> {
        let things: Vec<_> = counts.into_iter().map(|(what, count)| (count, what.into())).collect();
        (!things.is_empty()).then_some(Self::LeftOut(things))
    }
}

/// Returns a count such as `3 rows`, and a list such as `lines 4, 7, 9`.
fn rows(count: u64, kind: &str, first: impl Iterator<Item = String>) -> [String; 2] {
    let (first, plural) = (first.collect::<Vec<_>>(), if count == 1 { "" } else { "s" });
    let more = if count > first.len() as u64 { ", ..." } else { "" };
    [format!("{count} {kind}{plural}"), format!("line{plural} {}{more}", first.join(", "))]
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names_flags = f.alternate();
        let set = |setting: Setting<'_>| setting.spelt(names_flags);
        let text = match self {
            Self::Recognised(convention) => format!("recognised as {convention}"),
            Self::Columns { position, size, angle } => {
                let angle = angle.as_ref().map_or("no angle".to_owned(), |name| format!("angle from {name}"));
                format!("position from {}; size from {}; {angle}", position.join(", "), size.join(", "))
            }
            Self::SkippedRows { count, first_lines } => {
                let [rows, lines] = rows(*count, "row", first_lines.iter().map(u64::to_string));
                format!("skipped {rows} with an empty or NaN measurement ({lines})")
            }
            Self::SummaryRows { count, first } => {
                let first = first.iter().map(|(line, label)| format!("{line}: {label}"));
                let [rows, lines] = rows(*count, "summary row", first);
                format!("skipped {rows} ({lines})")
            }
            Self::RowNumbers => "rows have one more field than the header; the first is taken as a row number or name".to_owned(),
            Self::LeftOut(things) => {
                let things: Vec<_> = things.iter().map(|(count, what)| format!("{count} {what}")).collect();
                format!("left out: {}", things.join(", "))
            }
            Self::NoEllipses => "there are no ellipses to draw".to_owned(),
            Self::PaintUnused => format!("{} have no effect: every ellipse has its own paint", set(Setting::Paint)),
            Self::MaybeThousands { line, text } => format!(
                "numbers like {text} (line {line}) are read as fractions, not thousands; to be sure, choose with {}",
                set(Setting::Decimal)
            ),
            Self::MaybeDiameters(column) => format!(
                "{} is taken for a radius; if it goes all the way across, give {}",
                Excerpt(column, 60),
                set(Setting::Diameters)
            ),
            Self::MaybeRadians(column) => format!(
                "{} is taken for degrees, but stays under 6.3; if it is in radians, give {}",
                Excerpt(column, 60),
                set(Setting::Radians)
            ),
            Self::UnusedAngle(column) => format!(
                "no ellipse is turned; if {} is the angle, name it with {}",
                Excerpt(column, 60),
                set(Setting::Columns(&format!("angle={column}")))
            ),
            Self::RedForRadius => format!(
                "r is taken for the radius, but beside g and b it may be a red channel; another column can be named with {}",
                set(Setting::Columns("r=NAME"))
            ),
            Self::WindowedSizes => format!(
                "windowed sizes are smaller, about half of A_IMAGE and B_IMAGE; {} enlarges them",
                set(Setting::RadiusScale)
            ),
            Self::UnitsUnused => format!(
                "this tool's own sizes, angles and origin are used; to choose others, name the columns with {}",
                set(Setting::Columns("x=NAME,y=NAME,rx=NAME,ry=NAME,angle=NAME"))
            ),
            Self::Calibrated { unit, pixel_size } => format!(
                "taken to be in the picture's calibrated units, {pixel_size} {unit} a pixel; if it is in pixels, give {}",
                set(Setting::PixelSize("1"))
            ),
            Self::TakenAsPixels { unit, pixel_size } => format!(
                "taken to be in pixels; if it is in the picture's unit, {unit}, give {}",
                set(Setting::PixelSize(pixel_size))
            ),
            Self::OffPicture { count, total } => format!(
                "{count} of {total} centres fall off the picture; if the table is not in pixels, give {}",
                set(Setting::PixelSize("SIZE"))
            ),
            Self::FirstPage(pages) => format!("the picture is a stack of {pages} pages, and only the first page shows"),
            Self::FirstChannel(channels) => format!("the picture has {channels} channels, and only the first shows"),
            Self::Playable(column) => format!("all rows show at once; to play them as frames, give {}", set(Setting::Play(column))),
            Self::Playing { column, frames } => format!("{frames} frame{} by {column}", if *frames == 1 { "" } else { "s" }),
            Self::Paged { value, page, pages } => format!("{value} goes with page {page} of {pages}, and so on"),
            Self::TooFewPages { frames, pages } => format!("the stack's {pages} pages end before the {frames} frames do; its last page stays"),
            Self::UnusedFinishes { count: 1, first } => format!("left out a gradient or dash; {first}"),
            Self::UnusedFinishes { count, first } => format!("left out {count} cells of gradients or dashes; the first is on {first}"),
            Self::Colored { column, values } => format!("coloured by {column}, {values}"),
            Self::Uncolored { column, count } => format!(
                "{count} row{} grey, for {column} is missing there or is text among numbers",
                if *count == 1 { " is" } else { "s are" }
            ),
            Self::Unsorted => "the played column went down; a pipe is played as it comes, and only a file is sorted".to_owned(),
        };
        Printable(&text).fmt(f)
    }
}
