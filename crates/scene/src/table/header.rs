//! Finding the header among titles and comments, and what its columns hold.

use std::io::BufRead;

use super::Columns;
use super::columns::normalised;
use super::conventions::{self, Convention, Kind, STYLE};
use super::fields::{Fields, Separator};
use crate::Problem;
use crate::error::Fault;
use crate::text::Lines;

/// Lines in which the header must appear.
const MAX_PREAMBLE: u64 = 2000;
/// Bytes of them, since each is split in several ways.
const MAX_PREAMBLE_BYTES: usize = 2 << 20;
/// The highest column number in a catalogue, whose vector columns may be whole image cut-outs.
const MAX_CATALOGUE_COLUMN: usize = 100_000;

pub(super) struct Layout {
    pub(super) separator: Separator,
    pub(super) convention: &'static Convention,
    pub(super) names: Vec<String>,
    /// The column of each of the convention's measurements.
    pub(super) measurements: Vec<Option<usize>>,
    /// The column of each of [`STYLE`].
    pub(super) style: Vec<Option<usize>>,
    /// Whether the header was a list of numbered columns, of which the last may be a vector.
    pub(super) is_catalogue: bool,
}

impl Layout {
    /// A line that starts with `#` is a comment, unless that could be a first field's own text,
    /// such as a colour or a label, and the line has a row's fields.
    #[inline]
    pub(super) fn is_comment(&self, line: &str) -> bool {
        let Some(rest) = line.trim_ascii_start().strip_prefix('#') else { return false };
        if self.is_catalogue || rest.starts_with(' ') {
            return true;
        }
        let mut fields = Fields::default();
        let is_row = fields.split(line, self.separator).is_ok() && fields.len() > 2;
        // A spreadsheet writes `#N/A`, `#DIV/0!`, `#NAME?` or `####` where it has no number.
        let is_failed_cell = |field: &str| {
            field.eq_ignore_ascii_case("#n/a")
                || (field.len() > 1 && field.ends_with(['!', '?', '#']))
        };
        !is_row || (self.measurements.contains(&Some(0)) && !is_failed_cell(fields.get(0)))
    }
}

/// The closest that a line came to being a header.
#[derive(Default)]
struct NearMiss {
    matched: usize,
    missing: Vec<String>,
    names: Vec<String>,
}

/// Reads up to the first row, which it leaves in `line`.
pub(super) fn find(
    lines: &mut Lines<impl BufRead>,
    line: &mut String,
    columns: Option<&Columns>,
) -> Result<Layout, Fault> {
    let mut search = Search { columns, near_miss: None };
    let (mut found, mut catalogue, mut bytes) = (None, Vec::new(), 0);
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
            let layout = search.in_names(std::mem::take(&mut catalogue), Separator::Blanks)?;
            found = layout.map(|layout| (Layout { is_catalogue: true, ..layout }, false));
        }
        if let Some((layout, _)) =
            found.take_if(|(layout, _)| is_too_far || !layout.is_comment(line))
        {
            return Ok(layout);
        }
        if !has_line || is_too_far {
            let miss = search.near_miss.ok_or(Problem::Empty)?;
            return Err(Problem::NoHeader {
                missing: miss.missing.join(", "),
                found: miss.names.join(", "),
            }
            .into());
        }
    }
}

/// The number and name in a Source Extractor header line, such as `  5 X_IMAGE  Object position`.
fn catalogue_column(comment: &str) -> Option<(usize, &str)> {
    let mut words = comment.split_whitespace();
    let column =
        words.next()?.parse().ok().filter(|column| (1..=MAX_CATALOGUE_COLUMN).contains(column))?;
    Some((column, words.next().filter(|name| name.starts_with(char::is_alphabetic))?))
}

struct Search<'a> {
    columns: Option<&'a Columns>,
    near_miss: Option<NearMiss>,
}

impl Search<'_> {
    fn in_line(&mut self, line: &str) -> Result<Option<Layout>, Problem> {
        let mut fields = Fields::default();
        for separator in Separator::ALL {
            if !line.trim().is_empty()
                && fields.split(line, separator).is_ok()
                && let Some(layout) =
                    self.in_names(fields.iter().map(str::to_owned).collect(), separator)?
            {
                return Ok(Some(layout));
            }
        }
        Ok(None)
    }

    fn in_names(
        &mut self,
        names: Vec<String>,
        separator: Separator,
    ) -> Result<Option<Layout>, Problem> {
        let keys: Vec<_> = names.iter().map(|name| normalised(name)).collect();
        let position = |name: &str| keys.iter().position(|key| key == name);
        let candidates = if self.columns.is_some() {
            std::slice::from_ref(conventions::OWN)
        } else {
            conventions::ALL
        };
        for convention in candidates {
            let mut missing = Vec::new();
            let mut locate = |usual: &[&str], is_required: bool| {
                let given = self.columns.and_then(|columns| columns.name_for(usual));
                let column = match given {
                    Some(given) => names
                        .iter()
                        .position(|name| name == given)
                        .or_else(|| position(&normalised(given))),
                    None => usual.iter().find_map(|name| position(name)),
                };
                if column.is_none() && (is_required || given.is_some()) {
                    missing.push(given.unwrap_or(usual[0]).to_owned());
                }
                column
            };
            let measurements: Vec<_> = convention
                .measurements
                .iter()
                .map(|wanted| locate(wanted.names, wanted.kind != Kind::Optional))
                .collect();
            let style: Vec<_> = STYLE.iter().map(|usual| locate(usual, false)).collect();

            if missing.is_empty() {
                // A name that the user spelled out tells `X` from `x`.
                let spellings = if self.columns.is_some() { &names } else { &keys };
                let is_repeated = |&&column: &&usize| {
                    spellings.iter().filter(|name| **name == spellings[column]).count() > 1
                };
                if let Some(&column) = measurements.iter().chain(&style).flatten().find(is_repeated)
                {
                    return Err(Problem::DuplicateColumn(names[column].clone()));
                }
                return Ok(Some(Layout {
                    separator,
                    convention,
                    names,
                    measurements,
                    style,
                    is_catalogue: false,
                }));
            }
            let matched = measurements.iter().flatten().count();
            let is_words = |names: &[String]| {
                names.iter().filter(|name| name.starts_with(char::is_alphabetic)).count()
            };
            if self.near_miss.as_ref().is_none_or(|miss| {
                (matched, is_words(&names)) > (miss.matched, is_words(&miss.names))
            }) {
                missing.dedup();
                self.near_miss = Some(NearMiss { matched, missing, names: names.clone() });
            }
        }
        Ok(None)
    }
}
