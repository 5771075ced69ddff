//! Which convention a header follows, and which of its columns hold what.

use super::conventions::{Convention, FIRST_FINISH, MEASUREMENTS, STYLE};
use super::fields::{Fields, Separator};
use super::guess::Guess;
use super::missing::is_error_value;
use super::names::{Header, Match};
use crate::settings::normalised;
use crate::{Columns, Notice, Problem};

#[derive(Clone)]
pub(super) struct Layout {
    pub(super) separator: Separator,
    pub(super) convention: &'static Convention,
    pub(super) header: Header,
    /// The column of each of the convention's measurements.
    pub(super) measurements: [Option<usize>; MEASUREMENTS],
    /// The column of each of [`STYLE`].
    pub(super) style: [Option<usize>; STYLE.len()],
    /// Whether the header was a list of numbered columns, of which the last may be a vector.
    pub(super) is_catalogue: bool,
}

impl Header {
    /// Returns the layout of the convention that explains the most columns, among those that find
    /// all that they need.
    pub(super) fn layout(
        &self,
        columns: Option<&Columns>,
        separator: Separator,
    ) -> Result<Option<Layout>, Problem> {
        let best = |takes_channels| {
            let complete = self.matches(columns, takes_channels).into_iter().rev();
            complete.filter(|each| each.missing.is_empty()).max_by_key(Match::score)
        };
        // `r` beside `g` and `b` is a radius only if nothing else could be.
        let last_resort =
            || self.channels.filter(|_| Guess::new(self).sizes.is_none()).and_then(|_| best(true));
        let Some(Match { convention, mut measurements, style, .. }) =
            best(false).or_else(last_resort)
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
                && index.is_none_or(|[index, _]| other != index)
                && self.channels.is_none_or(|channels| !channels.contains(&other))
        };
        let mut used = measurements.iter().chain(&style[..FIRST_FINISH]).flatten();
        if let Some(&column) =
            used.find(|&&column| (0..spellings.len()).any(|other| is_twin(column, other)))
        {
            return Err(Problem::DuplicateColumn(self.names[column].clone()));
        }
        let header = self.clone();
        Ok(Some(Layout { separator, convention, header, measurements, style, is_catalogue: false }))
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
    pub(super) fn notices(&self) -> Vec<Notice> {
        let Self { header, measurements, .. } = self;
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
        let notices = [
            Some(Notice::Recognised(self.convention.name)),
            Some(Notice::Columns { position, size, angle: angle.into_iter().next() }),
            is_windowed.then_some(Notice::WindowedSizes),
            is_red.then_some(Notice::RedForRadius),
        ];
        notices.into_iter().flatten().collect()
    }
}
