use std::str::FromStr;

use crate::Problem;

const ROLES: [&str; 14] = [
    "x",
    "y",
    "rx",
    "ry",
    "r",
    "angle",
    "fill",
    "stroke",
    "stroke_width",
    "start",
    "end",
    "fill_rim",
    "fill_falloff",
    "stroke_dash",
];

/// Which columns of a table stand for which of the project's own.
///
/// ```
/// let columns: ellipse_scene::Columns = "x=East,y=North,r=Radius (m)".parse()?;
/// # Ok::<(), ellipse_scene::Problem>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns(Vec<(&'static str, String)>);

impl Columns {
    /// Whether it maps the position, size or angle, which makes a table the project's own.
    pub(crate) fn names_geometry(&self) -> bool {
        self.name_for(&ROLES[..6]).is_some()
    }

    /// The name given to a column that usually goes by one of `names`.
    pub(crate) fn name_for(&self, names: &[&str]) -> Option<&str> {
        names
            .iter()
            .find_map(|name| self.0.iter().find(|(role, _)| role == name))
            .map(|(_, name)| name.as_str())
    }
}

impl FromStr for Columns {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self, Problem> {
        let mut pairs: Vec<(&str, String)> = Vec::new();
        for pair in text.split(',') {
            let refuse = |reason| Problem::bad_value("a column mapping", pair, reason);
            let (role, name) = (pair.split_once('='))
                .filter(|(_, name)| !name.trim().is_empty())
                .ok_or_else(|| refuse("which is not of the form x=NAME"))?;
            let role = ROLES.into_iter().find(|known| *known == normalised(role)).ok_or_else(|| {
                refuse("but only x, y, rx, ry, r, angle, fill, stroke, stroke_width, start, end, fill_rim, fill_falloff and stroke_dash can be mapped")
            })?;
            if pairs.iter().any(|(mapped, _)| *mapped == role) {
                return Err(refuse("but that column is mapped already"));
            }
            pairs.push((role, name.trim().to_owned()));
        }
        Ok(Self(pairs))
    }
}

/// A column's name in lower case, with each run of spaces, hyphens, underscores and the points
/// that R puts for those as one `_`.
pub(crate) fn normalised(name: &str) -> String {
    let words =
        name.split(|c: char| c.is_whitespace() || matches!(c, '-' | '_' | '.' | '\u{feff}'));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_").to_lowercase()
}
