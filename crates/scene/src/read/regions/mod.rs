//! The circles and ellipses of a DS9 region file.

mod measures;
mod syntax;

use std::collections::BTreeMap;
use std::io::BufRead;

use ellipse_raster::{Color, Dash, Finish, Shape};
use measures::Frame;
use syntax::{IN_PIXELS, OTHER_SHAPES, Statement, is_system, keyword, statements};
pub(crate) use syntax::{MARK, recognises};

use crate::color::color_from;
use crate::data::Dataset;
use crate::report::Fault;
use crate::text::{Lines, check_idle_lines};
use crate::{Notice, Problem, Settings, Units};

/// What `global` and a region's own comment may set.
#[derive(Clone, Copy)]
struct Properties {
    color: Option<Color>,
    width: f32,
    is_filled: bool,
    is_included: bool,
    is_dashed: bool,
    /// The lengths of a dash and of a gap.
    dashes: [f32; 2],
}

impl Properties {
    const INITIAL: Self = Self {
        color: None,
        width: 1.0,
        is_filled: false,
        is_included: true,
        is_dashed: false,
        dashes: [8.0, 3.0],
    };

    fn with(mut self, properties: &str) -> Self {
        // Labels and fonts are in braces or quotes, and may hold anything.
        let bare = properties.split(['{', '}', '"']).step_by(2).flat_map(str::split_whitespace);
        let next_words = bare.clone().skip(1).chain([""]);
        for (word, next) in bare.zip(next_words) {
            // DS9 draws a region that measures the background with dashes.
            self.is_dashed |= word == "background";
            let Some((name, value)) = word.split_once('=') else { continue };
            match name {
                // X11's green, which is DS9's default.
                "color" if value == "green" => self.color = Some(Color::rgb(0, 255, 0)),
                "color" => self.color = color_from(value).or(self.color),
                "width" => {
                    self.width =
                        value.parse().ok().filter(|width| *width >= 0.0).unwrap_or(self.width)
                }
                "fill" => self.is_filled = value == "1",
                "include" => self.is_included = value != "0",
                "dash" => self.is_dashed = value == "1",
                "dashlist" => {
                    self.dashes =
                        value.parse().ok().zip(next.parse().ok()).map_or(self.dashes, Into::into)
                }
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

/// What the statements so far have set and drawn.
struct Reader<'a> {
    settings: &'a Settings,
    units: Units,
    system: String,
    global: Properties,
    left_out: BTreeMap<String, u64>,
    dataset: Dataset,
}

pub(crate) fn read(input: impl BufRead, settings: &Settings) -> Result<Dataset, Fault> {
    let y_up = settings.units.y_up.or(settings.bottom_up());
    let mut reader = Reader {
        settings,
        units: Units { origin: Some([1.0; 2]), y_up, ..settings.units.of_picture() },
        system: "physical".to_owned(),
        global: Properties::INITIAL,
        left_out: BTreeMap::new(),
        dataset: Dataset::default(),
    };
    let (mut lines, mut line, mut count) = (Lines::new(input), String::new(), 0);
    while lines.append_to(&mut line)? {
        let number = lines.number();
        check_idle_lines(number, count).map_err(|problem| problem.at(number))?;
        // DS9 writes the shapes that other programs lack as comments.
        let (word, rest) = keyword(line.trim_start().strip_prefix('#').unwrap_or_default());
        if rest.starts_with('(') && OTHER_SHAPES.contains(&&*word) {
            reader.leave_out(&word);
        }
        for statement in statements(&line) {
            reader.obey(statement, number).map_err(|problem| problem.at(number))?;
            count += 1;
        }
        line.clear();
    }
    let Reader { mut dataset, left_out, system, units, .. } = reader;
    dataset.axes = IN_PIXELS.contains(&&*system).then(|| units.axes([1.0; 2]));
    dataset.notices.push(Notice::Recognised("DS9 regions"));
    dataset.notices.extend(
        (y_up != settings.units.y_up && IN_PIXELS.contains(&&*system)).then_some(Notice::BottomUp),
    );
    dataset.notices.extend(Notice::left_out(left_out));
    dataset.notices.extend(crate::mapping::misfits(&dataset, settings));
    Ok(dataset)
}

impl Reader<'_> {
    fn leave_out(&mut self, what: &str) {
        *self.left_out.entry(what.to_owned()).or_default() += 1;
    }

    fn obey(&mut self, statement: Statement<'_>, line: u64) -> Result<(), Problem> {
        let Statement { word, arguments, .. } = &statement;
        match word.as_str() {
            "global" => self.global = self.global.with(arguments),
            "tile" if arguments.trim() == "1" => {}
            "tile" => self.leave_out("position of a mosaic's tile"),
            // The members of a composite follow, each with its own position.
            "composite" => {}
            _ if is_system(word) => self.system.clone_from(word),
            _ if OTHER_SHAPES.contains(&word.as_str()) || keyword(arguments).0 == "point" => {
                self.leave_out(word)
            }
            "circle" | "ellipse" => return self.draw(&statement, line),
            _ => {
                return Err(Problem::bad_value(
                    "the region",
                    statement.text,
                    "which DS9 does not define",
                ));
            }
        }
        Ok(())
    }

    fn draw(&mut self, statement: &Statement<'_>, line: u64) -> Result<(), Problem> {
        let frame = Frame::new(&self.system, self.settings.backdrop.as_ref(), self.units)?;
        let Some(mut geometry) = frame.read(&statement.word, statement.arguments)? else {
            self.leave_out("elliptical annulus");
            return Ok(());
        };
        let (properties, scale) =
            (self.global.with(statement.properties), self.settings.radius_scale.unwrap_or(1.0));
        if statement.is_excluded || !properties.is_included {
            self.leave_out("exclusion of a region");
        } else if statement.is_intersected {
            self.leave_out("intersection of regions");
        }
        (geometry.rx, geometry.ry) = (geometry.rx * scale, geometry.ry * scale);
        let Some(geometry) = frame.to_pixels(geometry) else {
            self.leave_out("that the picture's projection does not reach");
            return Ok(());
        };
        let (style, mut finish) = (properties.style(self.settings), Finish::new());
        finish.dash = (properties.is_dashed && style.stroke.a > 0)
            .then(|| Dash::new(&properties.dashes).ok())
            .flatten();
        self.dataset.push(geometry, style, line)?;
        self.dataset.annotate(finish, self.dataset.shapes.len() as u32)
    }
}
