//! Finding the header among titles and comments.

use std::io::BufRead;

use super::fields::{Fields, Separator};
use super::format::Format;
use super::numbered;
use crate::mapping::{AngleRange, Guess, Header, Layout};
use crate::report::Fault;
use crate::table::Unit;
use crate::text::{Lines, is_missing, peek_number};
use crate::{Problem, Settings};

/// The header must appear within this many lines.
pub(super) const MAX_PREAMBLE: u64 = 2000;
/// The header must also appear within this many bytes, because each line is split in several ways.
const MAX_PREAMBLE_BYTES: usize = 2 << 20;
/// The highest column number in a catalogue, whose vector columns may be whole image cut-outs.
const MAX_CATALOGUE_COLUMN: usize = 100_000;

/// The closest that a line came to being a header.
struct NearMiss {
    /// The number of the line's likely columns, and twice the number of its fields that start
    /// with a letter.
    score: (usize, usize),
    header: Header,
    separator: Separator,
    guess: Guess,
    /// The range of the likely angle column in the lines that followed.
    angles: AngleRange,
}

impl NearMiss {
    fn refusal(&self, settings: &Settings) -> Problem {
        self.guess.refusal(&self.header, settings.columns.as_ref(), self.angles)
    }

    /// Returns whether a line has a field for each name, and a number among them.
    fn has_row(&self, line: &str) -> bool {
        let mut fields = Fields::default();
        fields.split(line, self.separator).is_ok()
            && fields.len() == self.header.names.len().max(2)
            && !line.starts_with('#')
            && fields.iter().any(|field| peek_number(field).is_some())
    }
}

/// Returns whether a row only gives units, or is one of the tool's further rows of names. It notes
/// the units. `before` is the number of such rows above it.
pub(super) fn take_subheading(layout: &mut Layout, fields: &Fields, before: usize) -> bool {
    let cells = layout.measurements.into_iter().flatten().map(|column| fields.get(column));
    let mut filled = cells.filter(|cell| !cell.is_empty()).peekable();
    let x = layout.measurements[0].map_or("", |column| fields.get(column));
    let are_units = before <= layout.convention.subheadings
        && filled.peek().is_some()
        && filled.all(|cell| Unit::parse(cell).is_some());
    let is_tools = before < layout.convention.subheadings
        && !x.is_empty()
        && !x.contains(|c: char| c.is_ascii_digit())
        && !is_missing(x);
    if are_units || (is_tools && x.starts_with('(')) {
        for (unit, cell) in
            layout.header.units.iter_mut().zip(fields.iter()).filter(|(_, cell)| !cell.is_empty())
        {
            *unit = Some(cell.trim_matches(['(', ')', '[', ']']).to_owned());
        }
    }
    are_units || is_tools
}

/// The names and the units that the comments of an ECSV file or of a catalogue give its columns.
#[derive(Default)]
struct StatedUnits(Vec<(String, Option<String>)>);

impl StatedUnits {
    /// Reads a comment such as `- {name: x, unit: pix}`, whose entries may also have a line each.
    fn read_ecsv(&mut self, comment: &str) {
        let entries = comment.split([',', '{', '}']).filter_map(|entry| entry.split_once(':'));
        for (key, value) in entries.map(|(key, value)| {
            (key.trim_matches([' ', '-']), value.trim().trim_matches(['"', '\'']))
        }) {
            match (key, self.0.last_mut()) {
                ("name", _) => self.0.push((value.to_owned(), None)),
                ("unit", Some((_, unit @ None))) => *unit = Some(value.to_owned()),
                _ => {}
            }
        }
    }

    fn apply(self, mut format: Format) -> Format {
        let header = &mut format.layout.header;
        for (name, unit) in self.0.into_iter().filter(|(_, unit)| unit.is_some()) {
            if let Some(at) = header.names.iter().position(|known| *known == name) {
                header.units[at] = unit;
            }
        }
        format
    }
}

/// Finds the header. It reads on to the first row, and returns that too.
pub(super) fn in_lines(
    lines: &mut Lines<impl BufRead>,
    settings: &Settings,
) -> Result<(Format, String), Fault> {
    let (mut line, mut units) = (String::new(), StatedUnits::default());
    let format = find(lines, &mut line, &mut units, settings)?;
    Ok((units.apply(format), line))
}

fn find(
    lines: &mut Lines<impl BufRead>,
    line: &mut String,
    units: &mut StatedUnits,
    settings: &Settings,
) -> Result<Format, Fault> {
    let mut search = Search::new(settings);
    let (mut found, mut catalogue, mut bytes) = (None::<(Format, bool)>, Vec::new(), 0);
    let (mut above, mut subheadings, mut is_ecsv) = (String::new(), 0, false);
    loop {
        line.clear();
        let has_line = lines.append_to(line)?;
        let number = lines.number();
        let comment = line.trim_start().strip_prefix('#');
        bytes += line.len();
        let is_too_far = number > MAX_PREAMBLE || bytes > MAX_PREAMBLE_BYTES;

        if let Some((column, name)) = comment.and_then(catalogue_column).filter(|_| !is_too_far) {
            catalogue.resize(catalogue.len().max(column), String::new());
            name.clone_into(&mut catalogue[column - 1]);
            let unit = line.trim_end().strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
            units.0.push((name.to_owned(), unit.map(|(_, unit)| unit.to_owned())));
            continue;
        }
        is_ecsv |= line.starts_with("# %ECSV");
        if let Some(comment) = comment.filter(|_| is_ecsv && found.is_none()) {
            units.read_ecsv(comment);
        }
        if has_line && !is_too_far && line.trim().is_empty() {
            continue;
        }
        let mut fields = Fields::default();
        if let Some((format, _)) = &mut found
            && fields.split(comment.unwrap_or(line), format.separator).is_ok()
            && take_subheading(&mut format.layout, &fields, subheadings)
        {
            subheadings += 1;
            continue;
        }
        if found.is_none()
            && comment.is_none()
            && let Some(layout) =
                by_numbers(&above, line, settings).map_err(|problem| problem.at(number))?
        {
            return Ok(layout);
        }
        comment.unwrap_or(line).clone_into(&mut above);
        // Of several lines that could be the header, such as a comment that lists the columns and
        // the real one below it, the last before the rows counts.
        if let Some(layout) =
            search.in_line(comment.unwrap_or(line)).map_err(|problem| problem.at(number))?
            && (comment.is_none() || found.as_ref().is_none_or(|(_, was_comment)| *was_comment))
            && !is_too_far
        {
            found = Some((layout, comment.is_some()));
            continue;
        }
        if found.is_none() && comment.is_none() && !catalogue.is_empty() {
            let layout =
                search.in_names(std::mem::take(&mut catalogue), Separator::Blanks, true)?;
            found = layout.map(|format| (Format { is_catalogue: true, ..format }, false));
        }
        if let Some((layout, _)) =
            found.take_if(|(layout, _)| is_too_far || !layout.is_comment(line))
        {
            return Ok(layout);
        }
        if !has_line || is_too_far {
            let what = "lines or 2 MiB above the header of a table; delete what is above it";
            return Err(match search.near_miss {
                // Rows of numbers without a header, or under an unknown one, are no preamble.
                Some(miss)
                    if !has_line || miss.score.0 >= 2 || is_numbers(line) || miss.has_row(line) =>
                {
                    miss.refusal(settings)
                }
                _ if has_line => Problem::PastLimit { limit: MAX_PREAMBLE, what },
                _ => Problem::Empty,
            }
            .into());
        }
    }
}

/// Returns the format if the settings number the columns, and `line` is the first row.
fn by_numbers(above: &str, line: &str, settings: &Settings) -> Result<Option<Format>, Problem> {
    let Some(columns) = numbered::columns(settings) else { return Ok(None) };
    let (mut names, mut fields) = (Fields::default(), Fields::default());
    let is_row = |&separator: &Separator| {
        fields.split(line, separator).is_ok() && numbered::is_row(&fields, &columns)
    };
    let Some(separator) = Separator::ALL.into_iter().find(is_row) else { return Ok(None) };
    if names.split(above, separator).is_err() {
        names = Fields::default();
    }
    let layout = numbered::header(&names, &fields, &columns)
        .map_or(Ok(None), |header| header.layout(settings))?;
    Ok(layout.map(|layout| Format { layout, separator, is_catalogue: false }))
}

fn is_numbers(line: &str) -> bool {
    !line.starts_with('#') && 2 * line.bytes().filter(u8::is_ascii_digit).count() > line.len()
}

/// Parses the number and the name in a Source Extractor header line, such as `  5 X_IMAGE  Object
/// position`.
fn catalogue_column(comment: &str) -> Option<(usize, &str)> {
    let mut words = comment.split_whitespace();
    let column =
        words.next()?.parse().ok().filter(|column| (1..=MAX_CATALOGUE_COLUMN).contains(column))?;
    Some((column, words.next().filter(|name| name.starts_with(char::is_alphabetic))?))
}

pub(super) struct Search<'a> {
    settings: &'a Settings,
    near_miss: Option<NearMiss>,
}

impl<'a> Search<'a> {
    pub(super) fn new(settings: &'a Settings) -> Self {
        Self { settings, near_miss: None }
    }

    /// Returns why no row so far is a header.
    #[cfg(feature = "xlsx")]
    pub(super) fn refusal(&self) -> Problem {
        self.near_miss.as_ref().map_or(Problem::Empty, |miss| miss.refusal(self.settings))
    }

    /// Notes the angle in a row under the near miss.
    pub(super) fn note_angle(&mut self, fields: &Fields) {
        if let Some(NearMiss { guess: Guess { angle: Some(column), .. }, angles, .. }) =
            &mut self.near_miss
            && let Some(angle) = peek_number(fields.get(*column))
        {
            angles.add(angle);
        }
    }

    fn in_line(&mut self, line: &str) -> Result<Option<Format>, Problem> {
        let mut fields = Fields::default();
        if self.near_miss.as_ref().is_some_and(|miss| fields.split(line, miss.separator).is_ok()) {
            self.note_angle(&fields);
        }
        let mut is_delimited = false;
        for separator in Separator::ALL {
            if line.trim().is_empty() || fields.split(line, separator).is_err() {
                continue;
            }
            // Where a separator splits the line, its spaces are parts of names.
            let is_plausible = !(is_delimited && separator == Separator::Blanks);
            is_delimited |= fields.iter().filter(|field| !field.is_empty()).count() > 2;
            let names = fields.iter().map(str::to_owned).collect();
            if let Some(layout) = self.in_names(names, separator, is_plausible)? {
                return Ok(Some(layout));
            }
        }
        Ok(None)
    }

    /// Returns the layout of these names. If they have none and `is_plausible`, they may be the
    /// near miss.
    pub(super) fn in_names(
        &mut self,
        names: Vec<String>,
        separator: Separator,
        is_plausible: bool,
    ) -> Result<Option<Format>, Problem> {
        let words = names.iter().filter(|name| name.starts_with(char::is_alphabetic)).count();
        // A line without words is a row of numbers, unless the user has named columns by numbers.
        if words == 0
            && self.near_miss.as_ref().is_some_and(|miss| miss.score > (0, 2))
            && self.settings.columns.is_none()
        {
            return Ok(None);
        }
        let header = Header::new(names);
        if let Some(layout) = header.layout(self.settings)? {
            return Ok(Some(Format { layout, separator, is_catalogue: false }));
        }
        let guess = Guess::new(&header);
        // A header that is split at the wrong separator has a few long names, which hold every
        // word.
        let is_unsplit =
            header.names.iter().any(|name| name.matches([',', ';', '\t', '|']).count() > 1);
        let numbers = header.names.iter().filter(|name| peek_number(name).is_some()).count();
        let score = if is_unsplit || !is_plausible {
            (0, 0)
        } else if 2 * words < header.names.len() || numbers >= 2 {
            // A row of numbers beats a title of one word, and loses to any longer line of names.
            (0, if numbers >= 2 { 3 } else { 0 })
        } else {
            (guess.count().min(header.names.len()), 2 * words)
        };
        let is_better = |miss: &NearMiss| {
            score > miss.score
                && (separator != Separator::Blanks
                    || score.0 > miss.score.0
                    || miss.header.names.len() < 3)
        };
        if self.near_miss.as_ref().is_none_or(is_better) {
            self.near_miss =
                Some(NearMiss { score, header, separator, guess, angles: AngleRange::default() });
        }
        Ok(None)
    }
}
