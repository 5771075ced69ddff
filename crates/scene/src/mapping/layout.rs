//! Which convention a header follows, and which of its columns hold what.

use super::conventions::{Convention, FIRST_FINISH, MEASUREMENTS, STYLE};
use super::guess::Guess;
use super::header::Header;
use super::matching::Match;
use crate::text::normalised;
use crate::{Notice, Problem, Settings};

#[derive(Clone)]
pub(crate) struct Layout {
    pub(crate) convention: &'static Convention,
    pub(crate) header: Header,
    /// The column of each of the convention's measurements.
    pub(crate) measurements: [Option<usize>; MEASUREMENTS],
    /// Whether the two sizes are one column of areas, and not the convention's own.
    pub(super) has_areas: bool,
    /// The column of each of [`STYLE`].
    pub(super) style: [Option<usize>; STYLE.len()],
    /// The column of each of the convention's extras.
    pub(super) extras: [Option<usize>; 3],
}

impl Header {
    /// Returns the layout of the convention that explains the most columns, among those that find
    /// all that they need. Names may end in a unit, if they fit none as they stand.
    pub(crate) fn layout(&self, settings: &Settings) -> Result<Option<Layout>, Problem> {
        match self.layout_by_keys(settings)? {
            None if self.units.iter().any(Option::is_some) => {
                self.without_units().layout_by_keys(settings)
            }
            layout => Ok(layout),
        }
    }

    fn layout_by_keys(&self, settings: &Settings) -> Result<Option<Layout>, Problem> {
        let columns = settings.columns.as_ref();
        let best = |takes_channels| {
            let complete = self.matches(columns, takes_channels).into_iter().rev();
            complete.filter(|each| each.missing.is_empty()).max_by_key(|each| each.rank(self))
        };
        // `r` beside `g` and `b` is a radius only if nothing else could be.
        let may_be_red = || {
            self.channels.filter(|_| Guess::new(self).sizes.is_none() && settings.radius.is_none())
        };
        let area = columns.and_then(|columns| columns.name_for(&["area"]));
        let found = match area {
            Some(_) => self.points(settings),
            None => (best(false).or_else(|| may_be_red().and_then(|_| best(true))))
                .or_else(|| settings.radius.and_then(|_| self.points(settings))),
        };
        let Some(Match { convention, mut measurements, style, .. }) = found else {
            return Ok(None);
        };
        if let Some(name) = area {
            let unknown =
                || Problem::UnknownColumn { name: name.to_owned(), found: self.names.join(", ") };
            measurements[2..4].fill(Some(self.named(name).ok_or_else(unknown)?));
        }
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
        let extras = convention.extras.filter(|_| measurements[4].is_some());
        let extras = extras.map_or([None; 3], |names| names.map(|name| self.named(name)));
        Ok(Some(Layout {
            convention,
            header: self.clone(),
            measurements,
            has_areas: area.is_some(),
            style,
            extras,
        }))
    }

    /// Returns the convention that finds the positions, whether or not the table has its sizes.
    fn points(&self, settings: &Settings) -> Option<Match> {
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
        let is_signed = |each: &Match| each.convention.signature.is_some_and(|is_own| is_own(self));
        let at = found.iter().position(is_signed).unwrap_or(0);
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
    /// Returns the columns that the shapes show by themselves.
    pub(crate) fn drawn(&self) -> Vec<usize> {
        self.measurements.iter().chain(&self.style[..FIRST_FINISH]).flatten().copied().collect()
    }

    /// Returns two columns that look like an ellipse's sizes, if the layout takes one radius
    /// instead.
    pub(super) fn other_sizes(&self) -> Option<[usize; 2]> {
        let [_, _, first, second, _] = self.measurements;
        let is_round =
            self.convention.is_own && first.is_some() && first == second && !self.has_areas;
        let is_unused = |&[long, short]: &[usize; 2]| {
            long != short && ![Some(long), Some(short)].contains(&first)
        };
        is_round.then(|| Guess::new(&self.header).sizes).flatten().filter(is_unused)
    }

    /// Returns the notices that follow from the header alone.
    pub(super) fn notices(&self, settings: &Settings) -> Vec<Notice> {
        let Self { header, measurements, style, extras, has_areas, convention } = self;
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
        let scale = Some(self.convention.radius_scale).filter(|&scale| {
            scale != 1.0 && settings.radius_scale.is_none() && !size.is_empty() && !has_areas
        });
        others.extend(scale.map(|scale| format!("sizes drawn {scale} times as large")));
        others.extend(has_areas.then(|| "circles of that area".to_owned()));
        let rough = convention
            .rough_position
            .filter(|(key, _)| measurements[0].is_some_and(|x| header.keys[x] == *key));
        let is_unnamed =
            header.names.iter().all(|name| name.parse::<u32>().is_ok_and(|number| number > 0));
        let has_sizes = !size.is_empty();
        let notices = [
            Some(Notice::Recognised(self.convention.name)),
            Some(Notice::Columns { position, size, angle: angle.into_iter().next(), others }),
            (is_unnamed && !header.is_numbered).then_some(Notice::NumbersAsHeader),
            (has_sizes && settings.radius.is_some()).then_some(Notice::RadiusUnused),
            is_windowed.then_some(Notice::WindowedSizes),
            rough.map(|(_, warning)| Notice::Assumed(warning.to_owned())),
            is_red.then_some(Notice::RedForRadius),
        ];
        notices.into_iter().flatten().collect()
    }
}
