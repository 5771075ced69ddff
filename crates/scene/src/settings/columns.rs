use std::fmt;
use std::str::FromStr;

use crate::Problem;
use crate::text::normalised;

const ROLES: [&str; 15] = [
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
    "area",
];

/// A mapping that says which columns of a table hold the position, the size and so on. It is parsed
/// from pairs such as `x=East`. A table without a header takes the numbers of its columns, from 1,
/// as in `x=1`. The name `none` leaves an optional column unused, as in `start=none`. With
/// `area=NAME`, each row is a circle of that area.
///
/// ```
/// let columns: ellipse_scene::Columns = "x=East,y=North,r=Radius (m)".parse()?;
/// # Ok::<(), ellipse_scene::Problem>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns(Vec<(&'static str, String)>);

impl Columns {
    /// Returns whether the mapping names the position, size or angle. Such a table is read by the
    /// project's own convention.
    pub(crate) fn names_geometry(&self) -> bool {
        self.geometry().any(|name| name != "none")
    }

    /// Returns the columns that the position, size and angle are mapped to.
    pub(crate) fn geometry(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|(role, _)| ROLES[..6].contains(role)).map(|(_, name)| name.as_str())
    }

    /// Returns the column that the user has mapped to one of the roles in `names`.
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
            // A comma within brackets is part of a name, as in `Radius (m, mean)`.
            if let Some((_, name)) = pairs.last_mut().filter(|(_, name)| {
                name.matches(['(', '[']).count() > name.matches([')', ']']).count()
            }) && !pair.contains('=')
            {
                *name = format!("{name},{}", pair.trim_end());
                continue;
            }
            let refuse = |reason| Problem::bad_value("a column mapping", pair, reason);
            let (role, name) = (pair.split_once('='))
                .filter(|(_, name)| !name.trim().is_empty())
                .ok_or_else(|| refuse("which is not of the form x=NAME"))?;
            let role = ROLES.into_iter().find(|known| *known == normalised(role)).ok_or_else(|| {
                refuse("but only x, y, rx, ry, r, area, angle, fill, stroke, stroke_width, start, end, fill_rim, fill_falloff and stroke_dash can be mapped")
            })?;
            if pairs.iter().any(|(mapped, _)| *mapped == role) {
                return Err(refuse("but that column is mapped already"));
            }
            pairs.push((role, name.trim().to_owned()));
        }
        let columns = Self(pairs);
        if columns.name_for(&["area"]).and(columns.name_for(&["r", "rx", "ry"])).is_some() {
            return Err(Problem::bad_value(
                "a column mapping",
                text,
                "but the size must come from the area or from radii, not both",
            ));
        }
        Ok(columns)
    }
}

/// It displays as text that parses again.
impl fmt::Display for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            &Vec::from_iter(self.0.iter().map(|(role, name)| format!("{role}={name}"))).join(","),
        )
    }
}
