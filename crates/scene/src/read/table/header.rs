//! Finding the header among titles and comments.

use std::io::BufRead;

use super::conventions::Tool;
use super::fields::{Fields, Separator};
use super::guess::{AngleRange, Guess};
use super::layout::Layout;
use super::names::Header;
use super::numbered;
use super::numbers::Numbers;
use crate::report::Fault;
use crate::text::Lines;
use crate::{Problem, Settings};

/// The header must appear within this many lines.
const MAX_PREAMBLE: u64 = 2000;
/// The header must also appear within this many bytes, because each line is split in several ways.
const MAX_PREAMBLE_BYTES: usize = 2 << 20;
/// The highest column number in a catalogue, whose vector columns may be whole image cut-outs.
const MAX_CATALOGUE_COLUMN: usize = 100_000;

/// TrackMate follows its header with long names, short names and units.
const TRACKMATE_SUBHEADINGS: usize = 3;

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
    /// Returns whether a line has a field for each name, and a number among them.
    fn has_row(&self, line: &str) -> bool {
        let mut fields = Fields::default();
        fields.split(line, self.separator).is_ok()
            && fields.len() == self.header.names.len().max(2)
            && !line.starts_with('#')
            && fields.iter().any(|field| Numbers::peek(field).is_some())
    }
}

/// Returns whether a line is one of TrackMate's further header rows, and notes the unit if it has
/// one.
fn take_subheading(layout: &mut Layout, line: &str) -> bool {
    let mut fields = Fields::default();
    if layout.convention.tool != Tool::TrackMate || fields.split(line, layout.separator).is_err() {
        return false;
    }
    let x = layout.measurements[0].map_or("", |column| fields.get(column));
    if let Some(unit) = x.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
        layout.unit = Some(unit.to_owned());
    }
    !x.is_empty() && !x.contains(|c: char| c.is_ascii_digit()) && !super::missing::is_missing(x)
}

/// Finds the header. It reads on to the first row, and leaves that in `line`.
pub(super) fn find(
    lines: &mut Lines<impl BufRead>,
    line: &mut String,
    settings: &Settings,
) -> Result<Layout, Fault> {
    let mut search = Search { settings, near_miss: None };
    let (mut found, mut catalogue, mut bytes) = (None::<(Layout, bool)>, Vec::new(), 0);
    let (mut above, mut subheadings) = (String::new(), 0);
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
            continue;
        }
        if has_line && !is_too_far && line.trim().is_empty() {
            continue;
        }
        if let Some((layout, _)) = found.as_mut().filter(|_| subheadings < TRACKMATE_SUBHEADINGS)
            && take_subheading(layout, line)
        {
            subheadings += 1;
            continue;
        }
        if found.is_none()
            && comment.is_none()
            && let Some(layout) =
                numbered::layout(&above, line, settings).map_err(|problem| problem.at(number))?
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
            found = layout.map(|layout| (Layout { is_catalogue: true, ..layout }, false));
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
                    miss.guess.refusal(&miss.header, settings.columns.as_ref(), miss.angles)
                }
                _ if has_line => Problem::PastLimit { limit: MAX_PREAMBLE, what },
                _ => Problem::Empty,
            }
            .into());
        }
    }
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

struct Search<'a> {
    settings: &'a Settings,
    near_miss: Option<NearMiss>,
}

impl Search<'_> {
    fn in_line(&mut self, line: &str) -> Result<Option<Layout>, Problem> {
        let mut fields = Fields::default();
        if let Some(NearMiss {
            separator, guess: Guess { angle: Some(column), .. }, angles, ..
        }) = &mut self.near_miss
            && fields.split(line, *separator).is_ok()
            && let Ok(angle) = fields.get(*column).replace(',', ".").parse()
        {
            angles.add(angle);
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
    fn in_names(
        &mut self,
        names: Vec<String>,
        separator: Separator,
        is_plausible: bool,
    ) -> Result<Option<Layout>, Problem> {
        let words = names.iter().filter(|name| name.starts_with(char::is_alphabetic)).count();
        // A line without words is a row of numbers, unless the user has named columns by numbers.
        if words == 0
            && self.near_miss.as_ref().is_some_and(|miss| miss.score > (0, 2))
            && self.settings.columns.is_none()
        {
            return Ok(None);
        }
        let header = Header::new(names);
        if let Some(layout) = header.layout(self.settings, separator)? {
            return Ok(Some(layout));
        }
        let guess = Guess::new(&header);
        // A header that is split at the wrong separator has a few long names, which hold every
        // word.
        let is_unsplit =
            header.names.iter().any(|name| name.matches([',', ';', '\t', '|']).count() > 1);
        let numbers = header.names.iter().filter(|name| Numbers::peek(name).is_some()).count();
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
