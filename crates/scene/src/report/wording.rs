//! The words of each notice.

use std::fmt;

use super::message::{Excerpt, Printable, Setting, Spelling};
use super::notice::Notice;

/// Returns a count such as `3 rows`, and a list such as `lines 4, 7, 9`.
fn rows(count: u64, kind: &str, first: impl Iterator<Item = String>) -> [String; 2] {
    let (first, plural) = (first.collect::<Vec<_>>(), if count == 1 { "" } else { "s" });
    let more = if count > first.len() as u64 { ", ..." } else { "" };
    [format!("{count} {kind}{plural}"), format!("line{plural} {}{more}", first.join(", "))]
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.spelt(Spelling::of(f)).fmt(f)
    }
}

impl Notice {
    /// Returns the message, with the settings that it advises in a spelling of your choice.
    pub fn spelt(&self, spelling: Spelling) -> String {
        let set = |setting, value: &str| spelling.spell(setting, value);
        let text = match self {
            Self::Recognised(convention) => format!("recognised as {convention}"),
            Self::Columns { position, size, angle, others } => {
                let angle = angle.as_ref().map_or("no angle".to_owned(), |name| format!("angle from {name}"));
                let size = if size.is_empty() { set(Setting::Radius, "") } else { size.join(", ") };
                let others: String = others.iter().flat_map(|other| ["; ", other]).collect();
                format!("position from {}; size from {size}; {angle}{others}", position.join(", "))
            }
            Self::SkippedRows { count, first_lines } => {
                let [rows, lines] = rows(*count, "row", first_lines.iter().map(u64::to_string));
                let lines = if first_lines.is_empty() { String::new() } else { format!(" ({lines})") };
                format!("skipped {rows} with an empty or NaN measurement{lines}")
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
            Self::PaintUnused => format!("{} have no effect: every ellipse has its own paint", [Setting::Fill, Setting::Stroke].map(|each| set(each, "")).join(" and ")),
            Self::MaybeThousands { line, text } => format!(
                "numbers like {text} (line {line}) are read as fractions, not thousands; to be sure, choose with {}",
                spelling.either_mark()
            ),
            Self::MaybeDiameters(column) => format!(
                "{} is taken for a radius; if it goes all the way across, give {}",
                Excerpt(column, 60),
                set(Setting::Diameters, "")
            ),
            Self::MaybeRadians(column) => format!(
                "{} is taken for degrees, but stays under 6.3; if it is in radians, give {}",
                Excerpt(column, 60),
                set(Setting::Radians, "")
            ),
            Self::UnusedAngle(column) => format!(
                "no ellipse is turned; if {} is the angle, name it with {}",
                Excerpt(column, 60),
                set(Setting::Columns, &format!("angle={column}"))
            ),
            Self::RedForRadius => format!(
                "r is taken for the radius, but beside g and b it may be a red channel; another column can be named with {}",
                set(Setting::Columns, "r=NAME")
            ),
            Self::WindowedSizes => format!(
                "windowed sizes are smaller, about half of A_IMAGE and B_IMAGE; {} enlarges them",
                set(Setting::RadiusScale, "")
            ),
            Self::UnitsUnused => format!(
                "this tool's own sizes, angles and origin are used; to choose others, name the columns with {}",
                set(Setting::Columns, "x=NAME,y=NAME,rx=NAME,ry=NAME,angle=NAME")
            ),
            Self::Calibrated { unit, pixel_size } => format!(
                "taken to be in the picture's calibrated units, {pixel_size} {unit} a pixel; if it is in pixels, give {}",
                set(Setting::PixelSize, "1")
            ),
            Self::TakenAsPixels { unit, pixel_size } => format!(
                "taken to be in pixels; if it is in the picture's unit, {unit}, give {}",
                set(Setting::PixelSize, pixel_size)
            ),
            Self::OffPicture { count, total } => format!(
                "{count} of {total} centres fall off the picture; if the table is not in pixels, give {}",
                set(Setting::PixelSize, "SIZE")
            ),
            Self::FirstPage(pages) => format!("the picture is a stack of {pages} pages, and only the first page shows"),
            Self::FirstChannel(channels) => format!("the picture has {channels} channels, and only the first shows; choose with {}", set(Setting::Channel, "N")),
            Self::Playable(column) => format!("all rows show at once; to play them as frames, give {}", set(Setting::Play, column)),
            Self::Playing { column, frames } => format!("{frames} frame{} by {column}", if *frames == 1 { "" } else { "s" }),
            Self::Paged { value, page, pages } => format!("{value} goes with page {page} of {pages}, and so on"),
            Self::TooFewPages { frames, pages } => format!("the stack's {pages} pages end before the {frames} frames do; its last page stays"),
            Self::UnusedFinishes { count: 1, first } => format!("left out a gradient or dash; {first}"),
            Self::UnusedFinishes { count, first } => format!("left out {count} cells of gradients or dashes; the first is on {first}"),
            Self::Colored { column, values } => format!("coloured by {column}, {values}"),
            Self::Uncolored { column, count } => format!(
                "{count} row{} grey, for {column} is missing there or has no place on the scale",
                if *count == 1 { " is" } else { "s are" }
            ),
            Self::MaybeOtherConvention { reason, advice } => format!("{reason}, give {}", advice.spelt(spelling)),
            Self::OtherSizes { taken, others, advice } => {
                format!("the size is taken from {taken}; to take it from {}, give {}", others.join(" and "), advice.spelt(spelling))
            }
            Self::MaybeNotSectors => format!(
                "start and end are taken for the angles of a sector, but look like times or counts; if they are, give {}",
                set(Setting::Columns, "start=none,end=none")
            ),
            Self::MaybeSummary { line, label } => {
                format!("the row {} on line {line} is drawn; if it sums up other rows, delete it", Excerpt(label, 60))
            }
            Self::ForeignColumn(column) => format!("ignored values of {} that are no colours, widths or angles", Excerpt(column, 60)),
            Self::NumbersAsHeader => "the first line is taken for the names of the columns; if it is a row, put a header above it".to_owned(),
            Self::RadiusUnused => format!(
                "{} has no effect: the file has sizes of its own, which {} can scale",
                set(Setting::Radius, ""),
                set(Setting::RadiusScale, "")
            ),
            Self::OrderInDoubt(reading) => format!(
                "the order of the frames is in doubt; the played column is read as {reading}, and a column of plain numbers would settle it"
            ),
            Self::Specks => format!(
                "every ellipse is far smaller than a pixel; if the sizes are in other units than the positions, give {}",
                set(Setting::RadiusScale, "K")
            ),
            Self::BottomUp => "the picture has its first row at the bottom, so y and angles are turned over with it".to_owned(),
            Self::Sheet(name) => format!("the table is the sheet {}", Excerpt(name, 60)),
            Self::Isolated => "the ellipses blend with each other, and not with the background".to_owned(),
            Self::TooSmall { for_labels, .. } => format!(
                "some ellipses are too small to {}; to enlarge them, give {}",
                if *for_labels { "get a pixel" } else { "leave a mark" },
                set(Setting::MinRadius, "1")
            ),
            Self::TooFaint => format!(
                "paint this faint gives false colours where crisp ellipses pile up; for true ones, give {}",
                set(Setting::Smooth, "")
            ),
            Self::ShownAsDensity => "most rows are smaller than a pixel, so the window shows their density; the key D shows the shapes".to_owned(),
            Self::NoMatch(conditions) => format!("no row meets {}", conditions.join(" and ")),
            Self::Filtered { count, total } => format!("{count} of {total} rows meet the conditions"),
            Self::Outgrown(column) => format!(
                "{column} has left the range of the first frame, and gets the colours at its ends; to choose a range, give {}",
                set(Setting::ColorRange, "LOW..HIGH")
            ),
            Self::ManyPictures { column, name, are_left_out: true } => format!(
                "{column} names other pictures too, so only this one's rows are drawn, as with {}; to draw all, give {}",
                set(Setting::Filter, &format!("{column}={name}")),
                set(Setting::Filter, &format!("{column}!="))
            ),
            Self::ManyPictures { column, name, .. } => format!(
                "the rows of other pictures are drawn too, as {column} shows; for this one's alone, give {}",
                set(Setting::Filter, &format!("{column}={name}"))
            ),
            Self::Assumed(what) => what.clone(),
            Self::Converted(what) => format!("converted {what}"),
            Self::OffSky(count) => format!("left out {count} that the picture's projection does not reach"),
            Self::Unsorted => "the played column went down; a pipe is played as it comes, and only a file is sorted".to_owned(),
        };
        Printable(&text).to_string()
    }
}
