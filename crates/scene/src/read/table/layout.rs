//! Which convention a header follows, and which of its columns hold what.

use super::conventions::{Convention, FIRST_FINISH, MEASUREMENTS, STYLE, TRACKMATE_EXTRAS, Tool};
use super::fields::{Fields, Separator};
use super::guess::Guess;
use super::missing::is_error_value;
use super::names::{Header, Match};
use crate::settings::normalised;
use crate::{Notice, Problem, Settings};

#[derive(Clone)]
pub(super) struct Layout {
    pub(super) separator: Separator,
    pub(super) convention: &'static Convention,
    pub(super) header: Header,
    /// The column of each of the convention's measurements.
    pub(super) measurements: [Option<usize>; MEASUREMENTS],
    /// The column of each of [`STYLE`].
    pub(super) style: [Option<usize>; STYLE.len()],
    /// The column of each of [`TRACKMATE_EXTRAS`].
    pub(super) extras: [Option<usize>; 3],
    /// The unit of the positions, if a row below the header gives it.
    pub(super) unit: Option<String>,
    /// Whether the header was a list of numbered columns, of which the last may be a vector.
    pub(super) is_catalogue: bool,
}

impl Header {
    /// Returns the layout of the convention that explains the most columns, among those that find
    /// all that they need.
    pub(super) fn layout(
        &self,
        settings: &Settings,
        separator: Separator,
    ) -> Result<Option<Layout>, Problem> {
        let columns = settings.columns.as_ref();
        let best = |takes_channels| {
            let complete = self.matches(columns, takes_channels).into_iter().rev();
            complete.filter(|each| each.missing.is_empty()).max_by_key(|each| each.rank(self))
        };
        // `r` beside `g` and `b` is a radius only if nothing else could be.
        let may_be_red = || {
            self.channels.filter(|_| Guess::new(self).sizes.is_none() && settings.radius.is_none())
        };
        let found = best(false).or_else(|| may_be_red().and_then(|_| best(true)));
        let Some(Match { convention, mut measurements, style, .. }) =
            found.or_else(|| self.points(settings))
        else {
            return Ok(None);
        };
        let index = self.index_of_r(measurements[1]).filter(|&[index, _]| {
            measurements[0] == Some(index)
                && columns.is_none_or(|columns| columns.name_for(&["x"]).is_none())
        });
        if let Some([_, x]) = index {
            measurements[0] = Some(x);
        }
        let spellings = if columns.is_some() { &self.names } else { &self.keys };
        let is_twin = |column: usize, other: usize| {
            other != column
                && spellings[other] == spellings[column]
                && self.is_dotted(other) == self.is_dotted(column)
                && index.is_none_or(|[index, _]| other != index)
                && self.channels.is_none_or(|channels| !channels.contains(&other))
        };
        let mut used = measurements.iter().chain(&style[..FIRST_FINISH]).flatten();
        if let Some(&column) =
            used.find(|&&column| (0..spellings.len()).any(|other| is_twin(column, other)))
        {
            return Err(Problem::DuplicateColumn(self.names[column].clone()));
        }
        let has_extras = convention.tool == Tool::TrackMate && measurements[4].is_some();
        let (header, extras) =
            (self.clone(), TRACKMATE_EXTRAS.map(|name| self.named(name).filter(|_| has_extras)));
        Ok(Some(Layout {
            separator,
            convention,
            header,
            measurements,
            style,
            extras,
            unit: None,
            is_catalogue: false,
        }))
    }

    /// Returns the convention that finds the positions, if the user has given a radius for a table
    /// without sizes.
    fn points(&self, settings: &Settings) -> Option<Match> {
        settings.radius?;
        let columns = settings.columns.as_ref();
        let has_all_named = |each: &Match| {
            each.missing.iter().all(|name| {
                each.convention.measurements[2..]
                    .iter()
                    .any(|usual| usual.first() == Some(&name.as_str()))
            })
        };
        let mut found = self.matches(columns, false);
        found.retain(has_all_named);
        // ImageJ's results start with a column that has no name.
        let is_imagej = self.is_like_imagej()
            || (self.names[0].is_empty() && self.names.iter().any(|name| name == "Area"));
        let at =
            found.iter().position(|each| is_imagej && each.convention.is_imagej()).unwrap_or(0);
        let mut points = found.into_iter().nth(at)?;
        points.measurements[2..].fill(None);
        Some(points)
    }

    /// R calls an unnamed index column `X` or `X.`, and may then rename a real `X` to `X.1`. This
    /// returns the index column, and the real x column that is next to `y` or spelt like it.
    fn index_of_r(&self, y: Option<usize>) -> Option<[usize; 2]> {
        let (y, names) = (y?, &self.names);
        let index = names.iter().take(3).position(|name| name == "X" || name == "X.")?;
        let is_x = |&at: &usize| match names[at].as_str() {
            "x" => names[y] == "y",
            "X" => names[index] == "X.",
            "X.1" => at + 1 == y,
            _ => false,
        };
        Some([index, (index + 1..names.len()).find(is_x)?])
    }
}

impl Layout {
    /// Returns whether a line is a comment. A line that starts with `#` is one, unless it has a
    /// row's fields and the `#` could belong to the first of them, as in a colour, a label or a
    /// spreadsheet's error value.
    #[inline]
    pub(super) fn is_comment(&self, line: &str) -> bool {
        let Some(rest) = line.trim_ascii_start().strip_prefix('#') else { return false };
        if self.is_catalogue || rest.starts_with(' ') {
            return true;
        }
        let mut fields = Fields::default();
        let is_row = fields.split(line, self.separator).is_ok() && fields.len() > 2;
        let is_failed_row = is_error_value(fields.get(0))
            && fields.iter().skip(1).any(|field| !field.starts_with(char::is_alphabetic));
        !is_row || (self.measurements.contains(&Some(0)) && !is_failed_row)
    }

    /// Returns the notices that follow from the header alone.
    pub(super) fn notices(&self, settings: &Settings) -> Vec<Notice> {
        let Self { header, measurements, style, extras, .. } = self;
        let names = |columns: &[Option<usize>]| {
            let mut names: Vec<_> =
                columns.iter().flatten().map(|&column| header.names[column].clone()).collect();
            names.dedup();
            names
        };
        let (position, size, angle) =
            (names(&measurements[..2]), names(&measurements[2..4]), names(&measurements[4..]));
        let is_windowed = size.iter().any(|name| normalised(name).ends_with("win_image"));
        let is_red = header.channels.is_some_and(|[red, ..]| measurements[2] == Some(red));
        let roles = [
            ("offset", &extras[..2]),
            ("radius without an ellipse", &extras[2..]),
            ("fill", &style[..1]),
            ("stroke", &style[1..2]),
            ("stroke width", &style[2..3]),
            ("sector", &style[3..5]),
            ("gradient", &style[5..7]),
            ("dashes", &style[7..]),
        ];
        let used = roles
            .into_iter()
            .map(|(role, columns)| (role, names(columns)))
            .filter(|(_, names)| !names.is_empty());
        let mut others: Vec<_> =
            used.map(|(role, names)| format!("{role} from {}", names.join(", "))).collect();
        let scale = Some(self.convention.radius_scale)
            .filter(|&scale| scale != 1.0 && settings.radius_scale.is_none() && !size.is_empty());
        others.extend(scale.map(|scale| format!("sizes drawn {scale} times as large")));
        let is_unnamed =
            header.names.iter().all(|name| name.parse::<u32>().is_ok_and(|number| number > 0));
        let has_sizes = !size.is_empty();
        let notices = [
            Some(Notice::Recognised(self.convention.name)),
            Some(Notice::Columns { position, size, angle: angle.into_iter().next(), others }),
            (is_unnamed && !header.is_numbered).then_some(Notice::NumbersAsHeader),
            (has_sizes && settings.radius.is_some()).then_some(Notice::RadiusUnused),
            is_windowed.then_some(Notice::WindowedSizes),
            is_red.then_some(Notice::RedForRadius),
        ];
        notices.into_iter().flatten().collect()
    }
}
