//! Guessing which columns of an unknown table describe an ellipse. A guess only ever leads to
//! advice.

use super::evidence::AngleRange;
use super::header::Header;
use super::matching::Match;
use crate::text::peek_number;
use crate::{Advice, Columns, Problem, Setting};

/// Each list holds words that may appear in a column's name, with the likeliest first.
const X: &[&str] = &[
    "x",
    "xc",
    "cx",
    "px",
    "xpos",
    "posx",
    "xcentroid",
    "xcenter",
    "xcentre",
    "east",
    "easting",
    "col",
    "column",
    "lon",
    "lng",
    "longitude",
];
const Y: &[&str] = &[
    "y",
    "yc",
    "cy",
    "py",
    "ypos",
    "posy",
    "ycentroid",
    "ycenter",
    "ycentre",
    "north",
    "northing",
    "row",
    "lat",
    "latitude",
];
const PAIRS: [[&[&str]; 2]; 6] = [
    [&["rx"], &["ry"]],
    [
        &["semimajor", "major", "majoraxis", "maj", "smaj"],
        &["semiminor", "minor", "minoraxis", "smin"],
    ],
    [&["long"], &["short"]],
    [&["length"], &["width"]],
    [&["width", "w"], &["height", "h"]],
    [&["a"], &["b"]],
];
const ROUND: &[&str] = &["radius", "diameter", "diam", "r", "d", "size"];
const ANGLE: &[&str] =
    &["angle", "orientation", "theta", "rotation", "phi", "pa", "tilt", "ang", "rot"];
/// Words that make a size a radius, and words that make a position the centre.
const RADIAL: &[&str] = &["rx", "r", "a", "radius", "semi", "semimajor", "smaj", "half", "sigma"];
const CENTRAL: &[&str] = &["center", "centre", "centroid", "position", "pos"];
/// Words that make a column something other than the measurement itself.
const OTHER: &[&str] = &[
    "array",
    "grid",
    "index",
    "bbox",
    "box",
    "bounding",
    "min",
    "max",
    "err",
    "error",
    "std",
    "feret",
    "start",
    "velocity",
    "vel",
    "speed",
    "norm",
    "normalized",
    "normalised",
];

/// Words that make a width, a height or a size that of the whole picture.
const PICTURES: &[&str] =
    &["image", "img", "picture", "frame", "canvas", "screen", "page", "tile", "file", "pixel"];

/// Words that may stand beside `max` and `min` in the names of two sizes.
const SIZES: &[&str] = &["diameter", "diam", "radius", "axis", "caliper", "length"];

pub(crate) struct Guess {
    position: [Option<usize>; 2],
    pub(super) sizes: Option<[usize; 2]>,
    pub(crate) angle: Option<usize>,
    /// Sets of columns that fit one role equally well. The first of each is above.
    ties: Vec<Vec<usize>>,
}

/// Splits a name into lower-case words, at every character that is not a letter and before the
/// capitals of camel case.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (previous, c) in std::iter::once(' ').chain(name.chars()).zip(name.chars()) {
        if c.is_uppercase() && previous.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(c.to_lowercase());
    }
    spaced
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

fn has_any(words: &[String], wanted: &[&str]) -> bool {
    words.iter().any(|word| wanted.contains(&word.as_str()))
}

/// Returns whether a column's name says that it holds diameters.
pub(super) fn is_diameter(name: &str) -> bool {
    let words = words(name);
    let across = [
        "major",
        "minor",
        "majoraxis",
        "minoraxis",
        "maj",
        "long",
        "length",
        "width",
        "height",
        "w",
        "diameter",
        "diam",
        "d",
        "caliper",
    ];
    has_any(&words, &across) && !has_any(&words, RADIAL)
}

impl Guess {
    pub(crate) fn new(header: &Header) -> Self {
        let words: Vec<_> = header.names.iter().map(|name| words(name)).collect();
        let is_usable = |&at: &usize| {
            let is_of_picture = has_any(&words[at], PICTURES)
                && has_any(&words[at], &["width", "height", "w", "h", "size"]);
            !is_of_picture
                && !has_any(&words[at], OTHER)
                && header.channels.is_none_or(|rgb| !rgb.contains(&at))
        };
        let ties = std::cell::RefCell::new(Vec::<Vec<_>>::new());
        let find = |wanted: &[&str]| {
            wanted.iter().find_map(|word| {
                let found = (0..words.len()).filter(|&at| has_any(&words[at], &[word]));
                let (found, rank) = (found.filter(is_usable), |at: usize| {
                    (!has_any(&words[at], CENTRAL), words[at].len())
                });
                let best = found.clone().min_by_key(|&at| rank(at))?;
                ties.borrow_mut().push(found.filter(|&at| rank(at) == rank(best)).collect());
                Some(best)
            })
        };
        let pair = PAIRS.iter().find_map(|[first, second]| Some([find(first)?, find(second)?]));
        let extreme = |wanted: &str| {
            words.iter().position(|words| {
                has_any(words, &[wanted]) && (words.len() == 1 || has_any(words, SIZES))
            })
        };
        let sizes = pair
            .or_else(|| Some([extreme("max")?, extreme("min")?]))
            .or_else(|| find(ROUND).map(|column| [column; 2]));
        let (position, angle) = ([find(X), find(Y)], find(ANGLE));
        Self {
            position,
            sizes,
            angle,
            ties: ties.take().into_iter().filter(|tie| tie.len() > 1).collect(),
        }
    }

    /// Returns the likely column for each of a convention's measurements.
    fn columns(&self) -> [Option<usize>; 5] {
        let size = |i: usize| self.sizes.map(|sizes| sizes[i]);
        [self.position[0], self.position[1], size(0), size(1), self.angle]
    }

    pub(crate) fn count(&self) -> usize {
        self.columns().iter().flatten().count()
    }

    /// Returns the error that says why a header cannot be used, and what to do about it.
    pub(crate) fn refusal(
        &self,
        header: &Header,
        columns: Option<&Columns>,
        angles: AngleRange,
    ) -> Problem {
        let (mut matches, likely) = (header.matches(columns, false), self.columns());
        if let Some(Match { convention, measurements, missing, .. }) =
            self.incomplete_tool(header, &matches)
        {
            let area = header
                .keys
                .iter()
                .position(|key| ["area", "areashape_area"].contains(&key.as_str()));
            let area = area.map(|at| format!("area={}", header.names[at]));
            let circles =
                area.as_deref().map_or((Setting::Radius, "R"), |area| (Setting::Columns, area));
            return Problem::Incomplete {
                tool: convention.name,
                missing: missing.join(", "),
                remedy: (convention.remedy)(&missing[0]),
                circles: measurements[0].and(measurements[1]).map(|_| Advice::new([circles])),
            };
        }

        // The likely columns come first, since a long header is cut short.
        let (first, rest): (Vec<_>, Vec<_>) =
            (0..header.names.len()).partition(|&at| likely.contains(&Some(at)));
        let order = if header.names.len() > 12 {
            [first, rest].concat()
        } else {
            (0..header.names.len()).collect()
        };
        let found: Vec<_> = order.into_iter().map(|at| header.names[at].as_str()).collect();
        let (missing, found) = (matches.swap_remove(0).missing.join(", "), found.join(", "));
        if let Some(first) = header
            .names
            .windows(2)
            .position(|two| two.iter().all(|name| peek_number(name).is_some()))
        {
            // There is no header, so the columns go by their numbers.
            let roles = ["x", "y", "r"].into_iter().zip(first + 1..=header.names.len());
            let columns: Vec<_> = roles.map(|(role, number)| format!("{role}={number}")).collect();
            let (lacks_sizes, columns) = (columns.len() == 2, columns.join(","));
            return Problem::NoHeader {
                missing,
                found,
                columns,
                has_diameters: false,
                has_radians: false,
                lacks_sizes,
                candidates: Vec::new(),
            };
        }
        let lacks_sizes = self.sizes.is_none() && self.position.iter().all(Option::is_some);
        let is_round = self.sizes.is_some_and(|[first, second]| first == second);
        let roles = if lacks_sizes {
            ["x", "y", "", "", ""]
        } else if is_round {
            ["x", "y", "r", "", ""]
        } else {
            ["x", "y", "rx", "ry", "angle"]
        };
        let mut candidates = Vec::new();
        let mapping: Vec<_> = (roles.into_iter().zip(likely))
            .filter(|(role, _)| !role.is_empty())
            .map(|(role, column)| {
                let tie = self.ties.iter().find(|tie| Some(tie[0]) == column);
                let names = tie.map(|tie| {
                    Vec::from_iter(tie.iter().take(6).map(|&at| header.names[at].as_str()))
                });
                candidates
                    .extend(names.map(|names| format!("{role} could be {}", names.join(" or "))));
                format!(
                    "{role}={}",
                    column.filter(|_| tie.is_none()).map_or("NAME", |at| &header.names[at])
                )
            })
            .filter(|pair| pair != "angle=NAME" || self.sizes.is_none())
            .collect();
        Problem::NoHeader {
            missing,
            found,
            lacks_sizes,
            candidates,
            columns: mapping.join(","),
            has_diameters: self.sizes.is_some_and(|[size, _]| is_diameter(&header.names[size])),
            has_radians: !is_round && angles.suggests_radians(),
        }
    }

    /// Finds a tool whose own column names the header has, if no other column could stand for those
    /// that are missing.
    fn incomplete_tool<'a>(&self, header: &Header, matches: &'a [Match]) -> Option<&'a Match> {
        let is_telling = |each: &&Match| {
            let found = || each.measurements.iter().flatten().map(|&at| &header.names[at]);
            let is_spelt_so = if let Some(is_own) = each.convention.signature {
                is_own(header) && found().count() >= 2 && !each.missing.is_empty()
            } else {
                // Tools share `centroid_1`, so half a position says nothing.
                let has_whole_position =
                    each.measurements[0].is_some() == each.measurements[1].is_some();
                !each.convention.is_own
                    && has_whole_position
                    && !each.missing.is_empty()
                    && (found().filter(|name| name.len() > 6).count() >= 3
                        || (found().filter(|name| name.len() > 9).count() == 2
                            && each.measurements[0].is_some()))
            };
            let mut roles = each.measurements.iter().zip(self.columns());
            is_spelt_so && roles.all(|(known, likely)| known.is_some() || likely.is_none())
        };
        matches.iter().filter(is_telling).min_by_key(|each| each.missing.len())
    }
}
