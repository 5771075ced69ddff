use std::collections::BTreeMap;

use super::message::{Advice, Printable};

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
        /// The lines of the first few, if the file has lines.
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
        /// What else shapes the picture, each as a phrase such as "fill from color".
        others: Vec<String>,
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
    /// Some rows are grey, because they have no value in the column that gives the colours, or one
    /// that has no place on the scale.
    #[non_exhaustive]
    Uncolored {
        /// The name of the column.
        column: String,
        /// The number of grey rows.
        count: u64,
    },
    /// The table was read by a convention that its names or values cast doubt on.
    #[non_exhaustive]
    MaybeOtherConvention {
        /// What casts the doubt.
        reason: String,
        /// The settings for the other likely reading.
        advice: Advice,
    },
    /// One column was taken for the radius, although others could give the size too.
    #[non_exhaustive]
    OtherSizes {
        /// The column that was taken.
        taken: String,
        /// The columns that were not.
        others: Vec<String>,
        /// The settings that would take those.
        advice: Advice,
    },
    /// The columns `start` and `end` were taken for a sector, but their values look like something
    /// else.
    MaybeNotSectors,
    /// A row is drawn although it is labelled like a summary.
    #[non_exhaustive]
    MaybeSummary {
        /// The line of the first such row.
        line: u64,
        /// That row's label.
        label: String,
    },
    /// This column is named almost like one for paint or angles, but has other values, which are
    /// ignored.
    ForeignColumn(String),
    /// The first line holds only numbers, and was taken for the names of the columns.
    NumbersAsHeader,
    /// A [radius](crate::Settings::radius) was given, but the file has sizes of its own.
    RadiusUnused,
    /// The values of the played column can be put in more than one order. This says how they were
    /// read.
    OrderInDoubt(&'static str),
    /// Every ellipse over the backdrop is far smaller than a pixel.
    Specks,
    /// The backdrop has its first row at the bottom, so the file's y goes up.
    BottomUp,
    /// The table is the sheet of a workbook with this name.
    Sheet(String),
    /// The ellipses of an SVG file blend with each other, and not with its background. Only
    /// [`Scene::draw`](crate::Scene::draw) does that.
    Isolated,
    /// Smooth shapes on the canvas are too small to leave a mark, or to get a label.
    #[non_exhaustive]
    TooSmall {
        /// The number of such shapes, among those that were looked at.
        count: u64,
        /// Whether the canvas holds labels.
        for_labels: bool,
    },
    /// Crisp shapes have paint so faint that a pile of them gets a false colour.
    TooFaint,
    /// Most rows are smaller than a pixel, so the window shows their density.
    ShownAsDensity,
    /// No row meets these [conditions](crate::Settings::filters).
    NoMatch(Vec<String>),
    /// Only the rows that meet the [conditions](crate::Settings::filters) are drawn.
    #[non_exhaustive]
    Filtered {
        /// The number of those rows.
        count: u64,
        /// The number of rows that have an ellipse.
        total: u64,
    },
    /// The numbers of a [`Feed`](crate::Feed) in this column have left the range that its first
    /// frame gave the colours.
    Outgrown(String),
    /// The table holds the rows of the backdrop and of other pictures.
    #[non_exhaustive]
    ManyPictures {
        /// The column that names each row's picture.
        column: String,
        /// What it has for the backdrop.
        name: String,
        /// Whether the rows of the other pictures are left out.
        are_left_out: bool,
    },
    /// The file leaves something open, and this says what was assumed.
    Assumed(String),
    /// Columns state units of their own. This says which were converted.
    Converted(String),
    /// This many ellipses are on a part of the sky that the backdrop's projection does not reach.
    OffSky(u64),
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
                | Self::BottomUp
                | Self::Sheet(_)
                | Self::Isolated
                | Self::ShownAsDensity
                | Self::Filtered { .. }
                | Self::Converted(_)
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
