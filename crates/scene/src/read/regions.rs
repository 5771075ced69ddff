//! The circles and ellipses of a DS9 region file.

use std::collections::BTreeMap;
use std::io::BufRead;

use ellipse_raster::{Color, Shape};

use crate::color::color_from;
use crate::data::{Dataset, Geometry};
use crate::report::Fault;
use crate::text::Lines;
use crate::{Notice, Problem, Settings, Units};

const IN_PIXELS: [&str; 2] = ["image", "physical"];
const OTHER_SYSTEMS: [&str; 11] = [
    "fk4",
    "fk5",
    "icrs",
    "galactic",
    "ecliptic",
    "b1950",
    "j2000",
    "wcs",
    "linear",
    "amplifier",
    "detector",
];
const OTHER_SHAPES: [&str; 16] = [
    "box",
    "polygon",
    "point",
    "line",
    "vector",
    "text",
    "ruler",
    "compass",
    "projection",
    "annulus",
    "panda",
    "epanda",
    "bpanda",
    "segment",
    "pie",
    "rotbox",
];

/// Splits a statement into its first word, in lower case, and the rest.
fn keyword(statement: &str) -> (String, &str) {
    let statement = statement.trim_start().trim_start_matches(['+', '-']);
    let len = statement.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(statement.len());
    (statement[..len].to_ascii_lowercase(), statement[len..].trim())
}

fn is_system(word: &str) -> bool {
    // `wcsa` to `wcsz` are a picture's alternative systems.
    IN_PIXELS.contains(&word)
        || OTHER_SYSTEMS.contains(&word)
        || (word.len() == 4 && word.starts_with("wcs"))
}

/// Returns whether a file that starts with these bytes holds DS9 regions.
pub(crate) fn recognises(start: &[u8]) -> bool {
    let start = String::from_utf8_lossy(start);
    let lines = || start.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    let mut statements =
        lines().filter(|line| !line.starts_with('#')).flat_map(|line| line.split(';'));
    let is_shape = |statement: &str| {
        let (word, rest) = keyword(statement);
        (["circle", "ellipse"].contains(&&*word) || OTHER_SHAPES.contains(&&*word))
            && rest
                .trim_start_matches(['(', ' '])
                .starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
    };
    let is_preamble = |statement: &&str| {
        let (word, rest) = keyword(statement);
        word == "global" || (is_system(&word) && rest.is_empty())
    };
    lines().next().is_some_and(|line| line.starts_with("# Region file format"))
        || statements.find(|statement| !is_preamble(statement)).is_some_and(is_shape)
}

/// What `global` and a region's own comment may set.
#[derive(Clone, Copy)]
struct Properties {
    color: Option<Color>,
    width: f32,
    is_filled: bool,
}

impl Properties {
    fn with(mut self, properties: &str) -> Self {
        // Labels and fonts are in braces or quotes, and may hold anything.
        let bare = properties.split(['{', '}', '"']).step_by(2).flat_map(str::split_whitespace);
        for (name, value) in bare.filter_map(|word| word.split_once('=')) {
            match name {
                // X11's green, which is DS9's default.
                "color" if value == "green" => self.color = Some(Color::rgb(0, 255, 0)),
                "color" => self.color = color_from(value).or(self.color),
                "width" => {
                    self.width =
                        value.parse().ok().filter(|width| *width >= 0.0).unwrap_or(self.width)
                }
                "fill" => self.is_filled = value == "1",
                _ => {}
            }
        }
        self
    }

    /// Returns a shape with this style. The user's own paint wins, because DS9 gives every region a
    /// colour.
    fn style(self, settings: &Settings) -> Shape {
        let (fill, stroke) = match self.color.filter(|_| settings.paint().is_none()) {
            Some(color) if self.is_filled || settings.is_solid() => (color, Color::TRANSPARENT),
            Some(color) => (Color::TRANSPARENT, color),
            None => settings.paint_or_outline(),
        };
        Shape::circle(0.0, 0.0, 0.0).with_fill(fill).with_stroke(stroke, self.width)
    }
}

pub(crate) fn read(input: impl BufRead, settings: &Settings) -> Result<Dataset, Fault> {
    let (mut lines, mut line, mut dataset) = (Lines::new(input), String::new(), Dataset::default());
    let (mut system, mut global) =
        ("physical".to_owned(), Properties { color: None, width: 1.0, is_filled: false });
    let (mut left_out, units) = (
        BTreeMap::<_, u64>::new(),
        Units { origin: Some([1.0; 2]), ..settings.units.of_picture() },
    );
    while lines.append_to(&mut line)? {
        let number = lines.number();
        if let ("global", properties) = (&*keyword(&line).0, keyword(&line).1) {
            global = global.with(properties);
            line.clear();
            continue;
        }
        let (code, comment) = line.split_once('#').unwrap_or((&line, ""));
        // DS9 writes the shapes that other programs lack as comments.
        let is_hidden_shape = code.trim().is_empty() && keyword(comment).1.starts_with('(');
        let hidden = Some(keyword(comment).0)
            .filter(|word| is_hidden_shape && OTHER_SHAPES.contains(&&**word));
        hidden.into_iter().for_each(|word| *left_out.entry(word).or_default() += 1);

        for statement in
            code.split('{').next().unwrap_or(code).split(';').filter(|text| !text.trim().is_empty())
        {
            let (word, rest) = keyword(statement);
            if is_system(&word) {
                system = word;
            } else if OTHER_SHAPES.contains(&&*word) || keyword(rest).0 == "point" {
                *left_out.entry(word).or_default() += 1;
            } else if !["circle", "ellipse"].contains(&&*word) {
                return Err(Problem::bad_value(
                    "the region",
                    statement.trim(),
                    "which DS9 does not define",
                )
                .at(number));
            } else if !IN_PIXELS.contains(&&*system) {
                return Err(Problem::SkyCoordinates(system).at(number));
            } else if let Some(mut geometry) =
                geometry(&word, rest).map_err(|problem| problem.at(number))?
            {
                let scale = settings.radius_scale.unwrap_or(1.0);
                (geometry.rx, geometry.ry) = (geometry.rx * scale, geometry.ry * scale);
                let style = global.with(comment).style(settings);
                dataset
                    .push(units.to_pixels(geometry), style, number)
                    .map_err(|problem| problem.at(number))?;
            } else {
                *left_out.entry("elliptical annulus".to_owned()).or_default() += 1;
            }
        }
        line.clear();
    }
    dataset.notices.push(Notice::Recognised("DS9 regions"));
    dataset.notices.extend(Notice::left_out(left_out));
    dataset.notices.extend(super::table::strays(&dataset, settings));
    Ok(dataset)
}

/// Parses the arguments of a circle or an ellipse. Returns `None` for an annulus, which has several
/// pairs of radii.
fn geometry(shape: &str, arguments: &str) -> Result<Option<Geometry>, Problem> {
    let number = |text: &str| {
        if text.ends_with(['"', '\'', 'd', 'r', 's']) || text.contains(':') {
            return Err(Problem::SkyCoordinates(text.to_owned()));
        }
        let number = text
            .trim_end_matches(['i', 'p'])
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite());
        number.ok_or_else(|| {
            Problem::bad_value(format!("a number of the {shape}"), text, "which is not a number")
        })
    };
    let words = arguments.split(['(', ')', ',', ' ', '\t', '|']).filter(|word| !word.is_empty());
    let [x, y, rx, ry, angle] =
        match (shape, &words.map(number).collect::<Result<Vec<_>, _>>()?[..]) {
            ("circle", &[x, y, radius]) => [x, y, radius, radius, 0.0],
            ("ellipse", &[x, y, rx, ry]) => [x, y, rx, ry, 0.0],
            ("ellipse", &[x, y, rx, ry, angle]) => [x, y, rx, ry, angle],
            ("ellipse", [_, _, _, _, _, _, ..]) => return Ok(None),
            _ => {
                return Err(Problem::bad_value(
                    format!("the {shape}"),
                    arguments,
                    "which has the wrong count of numbers",
                ));
            }
        };
    if rx.min(ry) < 0.0 {
        return Err(Problem::bad_value(
            format!("the {shape}"),
            arguments,
            "but a radius must not be negative",
        ));
    }
    Ok(Some(Geometry { x, y, rx, ry, angle }))
}
