//! Which convention a header follows, and which of its columns hold what.

use super::Columns;
use super::columns::normalised;
use super::conventions::{self, Convention, FIRST_FINISH, MEASUREMENTS, STYLE, TIMES};
use super::fields::{Fields, Separator};
use super::guess::Guess;
use super::missing::is_error_value;
use crate::{Notice, Problem};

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

/// The names of the columns.
#[derive(Clone)]
pub(super) struct Header {
    pub(super) names: Vec<String>,
    /// The same, [`normalised`].
    keys: Vec<String>,
    /// The columns `r`, `g` and `b`, if there are all three.
    pub(super) channels: Option<[usize; 3]>,
}

/// What a header has of one convention.
pub(super) struct Match {
    pub(super) convention: &'static Convention,
    pub(super) measurements: [Option<usize>; MEASUREMENTS],
    style: [Option<usize>; STYLE.len()],
    pub(super) missing: Vec<String>,
}

impl Header {
    pub(super) fn new(names: Vec<String>) -> Self {
        let keys: Vec<_> = names.iter().map(|name| normalised(name)).collect();
        let position = |key: &str| keys.iter().rposition(|known| known == key);
        let channels = match keys.windows(3).position(|three| three == ["r", "g", "b"]) {
            Some(red) => Some([red, red + 1, red + 2]),
            None => (|| Some([position("r")?, position("g")?, position("b")?]))(),
        };
        Self { names, keys, channels }
    }

    /// The column that a user means by a name. Its exact spelling tells `X` from `x`.
    pub(super) fn named(&self, name: &str) -> Option<usize> {
        let key = normalised(name);
        (self.names.iter().position(|known| known == name))
            .or_else(|| self.keys.iter().position(|known| *known == key))
    }

    /// A column that looks as if it numbered frames.
    pub(super) fn time_column(&self) -> Option<usize> {
        TIMES.iter().find_map(|time| self.keys.iter().position(|key| key == time))
    }

    /// How well each convention fits, the colour channels aside unless `takes_channels`.
    pub(super) fn matches(&self, columns: Option<&Columns>, takes_channels: bool) -> Vec<Match> {
        let is_renamed = columns.is_some_and(Columns::names_geometry);
        let candidates = conventions::ALL.iter().filter(|each| each.is_own() || !is_renamed);
        let hidden = self.channels.filter(|_| !takes_channels);
        let is_usable = |column: &usize| hidden.is_none_or(|hidden| !hidden.contains(column));
        let fit = |convention: &'static Convention| {
            let mut missing = Vec::new();
            let mut locate = |usual: &[&str], is_required: bool| {
                let given = columns.and_then(|columns| columns.name_for(usual));
                let column = match given {
                    Some(given) => self.named(given),
                    None => usual.iter().find_map(|name| {
                        (0..self.keys.len()).filter(is_usable).find(|&at| self.keys[at] == *name)
                    }),
                };
                if column.is_none() && (is_required || given.is_some()) {
                    missing.push(given.unwrap_or(usual[0]).to_owned());
                }
                column
            };
            let measurements = std::array::from_fn(|i| {
                locate(convention.measurements[i], i < MEASUREMENTS - 1 || !convention.is_own())
            });
            let style = STYLE.map(|usual| locate(usual, false));
            missing.dedup();
            Match { convention, measurements, style, missing }
        };
        candidates.map(fit).collect()
    }

    /// The layout of the convention that explains the most columns, if any has all that it needs.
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

    /// R calls an unnamed index column `X` or `X.`, and then may call a real `X` `X.1`. Returns
    /// that index, and the x that is next to the column `y` or spelt like it.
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

impl Match {
    /// The columns that it explains. Two radii by the project's own names beat anything.
    fn score(&self) -> usize {
        let has_two_sizes = self.measurements[2] != self.measurements[3];
        let bonus = if self.convention.is_own() { 3 } else { 1 };
        self.measurements.iter().flatten().count() + bonus * usize::from(has_two_sizes)
    }
}

impl Layout {
    /// A line that starts with `#` is a comment, unless that could be a first field's own text,
    /// such as a colour, a label or a spreadsheet's error value, and the line has a row's fields.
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

    /// What the header alone tells.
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
