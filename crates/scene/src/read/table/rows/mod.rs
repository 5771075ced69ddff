//! From a row's fields to an ellipse.

mod fork;
mod notices;
mod style;
mod suspects;

use ellipse_raster::{Finish, Shape};

use super::coloring::{Coloring, Value};
use super::conventions::{FIRST_FINISH, MEASUREMENTS};
use super::evidence::{Evidence, other_sizes};
use super::fields::Fields;
use super::finishes::Finishes;
use super::grid::Grid;
use super::layout::Layout;
use super::missing::is_missing;
use super::numbers::{Knowledge, Numbers};
use super::summary::Moments;
use crate::data::{Dataset, Geometry};
use crate::report::{Fault, NOT_STRICTLY};
use crate::{Preview, Problem, Settings, Units};

/// The number of skipped rows whose lines a warning names.
const LINES_NAMED: usize = 5;

pub(super) struct Rows {
    pub(super) layout: Layout,
    pub(super) settings: Settings,
    /// The units of the settings, as far as they apply to this convention.
    units: Units,
    /// Whether the angle must be negated before `units` turn the picture over, so that it stays as
    /// it is.
    keeps_angle: bool,
    pub(super) numbers: Numbers,
    grid: Option<Grid>,
    /// The column that is played, and its text in the last row.
    played: Option<(usize, String)>,
    /// ImageJ's `Area`, and whether it has been a whole number in every row.
    area: Option<(usize, bool)>,
    evidence: Evidence,
    /// Two unused columns that look like sizes.
    other_sizes: Option<[usize; 2]>,
    moments: Moments,
    /// The line and the label of the first row that is drawn although it is labelled like a
    /// summary.
    drawn_summary: Option<(u64, String)>,
    /// The first [dotted](super::names::Header::is_dotted) column that had a value of another kind.
    foreign_column: Option<usize>,
    skipped: u64,
    first_skipped: Vec<u64>,
    summaries: Vec<(u64, String)>,
    summary_count: u64,
    has_unpainted: bool,
    /// The number of rows so far, including skipped ones.
    count: u32,
    finishes: Finishes,
    /// The line and the flaw of the first cell of a finish that was left out, and how many were.
    unused_finishes: Option<(u64, String, u64)>,
    /// The column to colour by, and its values in the rows that are stored but not yet coloured.
    coloring: Option<(usize, Coloring)>,
    values: Vec<Value>,
    /// What a fork was told about the rows before its own.
    assumed: (Knowledge, Option<Grid>),
}

/// The content of one row.
#[derive(Default)]
pub(super) struct Row {
    /// The value in the played column, if its text differs from that of the row before.
    pub(super) frame: Option<String>,
    /// The row's ellipse, or `None` if a measurement is missing.
    pub(super) ellipse: Option<Ellipse>,
}

pub(super) struct Ellipse {
    geometry: Geometry,
    /// A shape that only holds the paint and the sector.
    style: Shape,
    finish: Finish,
    value: Value,
    line: u64,
    number: u32,
}

struct Cells<'a> {
    fields: &'a Fields,
    shift: usize,
    line: u64,
}

impl Cells<'_> {
    #[inline(always)]
    fn get(&self, column: usize) -> &str {
        self.fields.get(column + self.shift)
    }

    /// Returns a column and its text, if the table has that column and the cell is not empty.
    #[inline(always)]
    fn filled(&self, column: Option<usize>) -> Option<(usize, &str)> {
        Some((column?, self.get(column?))).filter(|(_, text)| !text.is_empty())
    }
}

impl Rows {
    pub(super) fn new(layout: Layout, settings: &Settings) -> Result<Self, Problem> {
        let played = settings.play.as_ref().map(|name| {
            let found = layout.header.names.join(", ");
            let column = layout.header.named(name);
            column
                .map(|at| (at, String::new()))
                .ok_or(Problem::NoColumn { name: name.clone(), found })
        });
        let coloring = settings.color_by.as_ref().map(|name| {
            let (header, found) = (&layout.header, layout.header.names.join(", "));
            let column = header.named(name).ok_or(Problem::NoValues { name: name.clone(), found });
            column.map(|at| (at, Coloring::new(header.names[at].clone(), settings)))
        });
        let (is_own, given) = (layout.convention.is_own(), settings.units);
        let origin = Some([layout.convention.origin; 2]);
        let mut units = if is_own { given } else { Units { origin, ..given.of_picture() } };
        // ImageJ measures a picture as it is shown, and its angles stay as on the screen when y
        // goes up.
        let is_imagej = layout.convention.is_imagej();
        units.y_up = units.y_up.or(settings.bottom_up().filter(|_| !is_imagej));
        let is_size_mapped =
            settings.columns.as_ref().is_some_and(|all| all.name_for(&["r", "rx"]).is_some());
        Ok(Self {
            units,
            keeps_angle: is_imagej && units.y_up.is_some(),
            numbers: Numbers::new(
                settings.decimal,
                layout.separator,
                !is_own,
                layout.header.names.len(),
            ),
            grid: None,
            played: played.transpose()?,
            area: layout
                .header
                .named("Area")
                .filter(|_| layout.convention.is_imagej())
                .map(|at| (at, true)),
            evidence: Evidence::default(),
            other_sizes: other_sizes(&layout).filter(|_| !is_size_mapped),
            moments: Moments::default(),
            drawn_summary: None,
            foreign_column: None,
            skipped: 0,
            first_skipped: Vec::new(),
            summaries: Vec::new(),
            summary_count: 0,
            has_unpainted: false,
            count: 0,
            finishes: Finishes::default(),
            unused_finishes: None,
            coloring: coloring.transpose()?,
            values: Vec::new(),
            assumed: Default::default(),
            settings: settings.clone(),
            layout,
        })
    }

    /// Reads a row. The error is boxed, so that it shares few bytes with the row and the row can
    /// stay in registers.
    #[inline(always)]
    pub(super) fn parse(&mut self, fields: &Fields, line: u64) -> Result<Row, Box<Problem>> {
        let grid = self.grid.get_or_insert_with(|| Grid::new(&self.layout, fields));
        grid.check(&self.layout, fields)?;
        let cells = &Cells { fields, shift: grid.shift, line };
        self.count = self.count.saturating_add(1);

        let (mut values, mut lacking) = ([0.0; MEASUREMENTS], None);
        for (i, value) in values.iter_mut().enumerate() {
            let column = self.layout.measurements[i];
            let is_optional = i == MEASUREMENTS - 1 && self.layout.convention.is_own();
            match self.number(cells, column, matches!(i, 2 | 3)) {
                Ok(Some(number)) => *value = number,
                Ok(None) if is_optional => {}
                Ok(None) => lacking = lacking.or(column),
                Err(problem) if is_optional => self.excuse(column, "angle", problem)?,
                Err(problem) => return Err(problem.into()),
            }
        }
        if self.layout.extras != [None; 3] {
            lacking = self.apply_extras(cells, &mut values, lacking)?;
        }
        let has_finishes = self.layout.style[FIRST_FINISH..].iter().any(Option::is_some);
        let finish = if has_finishes { self.finish(cells)? } else { Finish::new() };
        let mut style = Shape::circle(0.0, 0.0, 0.0);
        self.style(cells, &finish, &mut style)?;
        let mut frame = None;
        if let Some((column, last)) = &mut self.played {
            let text = cells.get(*column);
            if text.is_empty() || (text != last && is_missing(text)) {
                lacking = lacking.or(Some(*column));
            } else if text != last {
                text.clone_into(last);
                frame = Some(text.to_owned());
            }
        }
        if let Some(column) = lacking {
            self.skip(cells, column)?;
            return Ok(Row { frame, ellipse: None });
        }
        if let Some((column, is_whole @ true)) = &mut self.area {
            *is_whole = Numbers::peek(cells.get(*column)).is_none_or(|area| area.fract() == 0.0);
        }
        let (geometry, value) = (self.geometry(cells, values)?, self.value(cells));
        Ok(Row {
            frame,
            ellipse: Some(Ellipse { geometry, style, finish, value, line, number: self.count }),
        })
    }

    /// Moves TrackMate's ellipse off its spot's position, or takes the spot's radius if it has no
    /// ellipse. Returns the column of a measurement that is still lacking.
    fn apply_extras(
        &mut self,
        cells: &Cells<'_>,
        values: &mut [f64; MEASUREMENTS],
        lacking: Option<usize>,
    ) -> Result<Option<usize>, Problem> {
        let [across, down, radius] = self.layout.extras;
        if lacking.is_none() {
            values[0] += self.number(cells, across, false)?.unwrap_or(0.0);
            values[1] += self.number(cells, down, false)?.unwrap_or(0.0);
        } else if !self.layout.measurements[..2].contains(&lacking)
            && let Some(radius) = self.number(cells, radius, true)?
        {
            values[2..].copy_from_slice(&[radius, radius, 0.0]);
            return Ok(None);
        }
        Ok(lacking)
    }

    /// Handles a bad value in an optional column. It is ignored if the column's name is only a
    /// loose fit, and is otherwise an error that tells how to leave the column unused.
    #[cold]
    fn excuse(
        &mut self,
        column: Option<usize>,
        role: &'static str,
        mut problem: Problem,
    ) -> Result<(), Problem> {
        let is_mapped =
            self.settings.columns.as_ref().is_some_and(|all| all.name_for(&[role]).is_some());
        if let Some(column) =
            column.filter(|&column| self.layout.header.is_dotted(column) && !is_mapped)
        {
            self.foreign_column.get_or_insert(column);
            return Ok(());
        }
        if let Problem::BadValue { optional_role, value, .. } = &mut problem {
            // A number, or a mistyped `#rrggbb`, shows that the column does have this role.
            let is_slip = value.starts_with('#')
                || (!matches!(role, "fill" | "stroke") && Numbers::peek(value).is_some());
            *optional_role = (!is_mapped && !is_slip).then_some(role);
        }
        Err(problem)
    }

    #[inline(always)]
    pub(super) fn store(&mut self, ellipse: Ellipse, dataset: &mut Dataset) -> Result<(), Fault> {
        let Ellipse { geometry, style, finish, value, line, number } = ellipse;
        if self.coloring.is_some() {
            self.values.try_reserve(1).map_err(|_| Problem::OutOfMemory(self.values.len() + 1))?;
            self.values.push(value);
        }
        (dataset.push(geometry, style, line).and_then(|()| dataset.annotate(finish, number)))
            .map_err(|problem| problem.at(line))
    }

    /// Gives the shapes that were stored since the last call their colours by value, and the user's
    /// stroke width. `dataset` must hold only those.
    pub(super) fn restyle(&mut self, dataset: &mut Dataset) {
        if let Some((_, coloring)) = &mut self.coloring {
            coloring.apply(dataset, &mut self.values, &self.numbers);
            self.values.clear();
        }
        let [_, _, widths, ..] = self.layout.style;
        dataset.widen_hairlines(self.settings.stroke_width.filter(|_| widths.is_none()));
    }

    /// Leaves a sample of the shapes that have been stored so far, if a preview is wanted.
    pub(super) fn leave_preview(&self, dataset: &Dataset) {
        let Some(preview) = self.settings.preview.as_ref().filter(|_| self.played.is_none()) else {
            return;
        };
        let step = dataset.shapes.len().div_ceil(Preview::ROWS).max(1);
        let Ok(mut sample) = dataset.sample(step) else { return };
        if let Some((_, coloring)) = &self.coloring {
            let mut values = Vec::from_iter(self.values.iter().step_by(step).copied());
            coloring.clone().apply(&mut sample, &mut values, &self.numbers);
        }
        preview.replace(Some(sample));
    }

    /// Returns the columns that a hover shows, with the one that gives the colours first.
    pub(super) fn other_columns(&self) -> Vec<(usize, String)> {
        let Layout { header, measurements, style, .. } = &self.layout;
        let colored = self.coloring.as_ref().map(|(column, _)| *column);
        let is_other = |&column: &usize| {
            !measurements
                .iter()
                .chain(&style[..FIRST_FINISH])
                .chain([&colored])
                .any(|&used| used == Some(column))
        };
        let columns = colored.into_iter().chain((0..header.names.len()).filter(is_other));
        let named = columns.map(|column| (column + self.shift(), header.names[column].clone()));
        // R writes each row's name in a first field that the header lacks.
        let all = named.chain((0..self.shift()).map(|field| (field, String::new())));
        all.map(|(field, name)| {
            (field, if name.is_empty() { format!("column {}", field + 1) } else { name })
        })
        .collect()
    }

    #[inline(always)]
    fn value(&mut self, cells: &Cells<'_>) -> Value {
        let Some((column, coloring)) = &mut self.coloring else { return Value::Missing };
        coloring.read(cells.get(*column), cells.line)
    }

    #[inline(always)]
    fn geometry(
        &mut self,
        cells: &Cells<'_>,
        [x, y, form @ ..]: [f64; MEASUREMENTS],
    ) -> Result<Geometry, Problem> {
        let [rx, ry, angle] = (self.layout.convention.form)(form);
        if ry.is_nan() {
            let last = self.layout.measurements[MEASUREMENTS - 1].unwrap_or_default();
            return Err(self.refuse(
                cells,
                last,
                "which with the other measurements makes no ellipse",
            ));
        }
        if let Some(columns) = self.other_sizes.filter(|_| self.evidence.may_be_ratio()) {
            self.evidence.add_ratio(
                rx,
                columns.map(|column| Numbers::peek(cells.get(column)).unwrap_or(f64::NAN)),
            );
        }
        self.evidence.add(form);
        self.moments.add([x, y, form[0]]);
        if self.layout.measurements[2].is_none() {
            let radius = self.settings.radius.unwrap_or_default()
                * self.settings.radius_scale.unwrap_or(1.0);
            let units = Units { diameters: false, ..self.units };
            return Ok(units.to_pixels(Geometry { x, y, rx: radius, ry: radius, angle: 0.0 }));
        }
        let scale = self.settings.radius_scale.unwrap_or(self.layout.convention.radius_scale);
        let angle = if self.keeps_angle { -angle } else { angle };
        Ok(self.units.to_pixels(Geometry { x, y, rx: rx * scale, ry: ry * scale, angle }))
    }

    #[inline(always)]
    fn number(
        &mut self,
        cells: &Cells<'_>,
        column: Option<usize>,
        is_size: bool,
    ) -> Result<Option<f64>, Problem> {
        let Some((column, text)) = cells.filled(column) else { return Ok(None) };
        match self.numbers.parse(text, column, cells.line) {
            Ok(value) if is_size && value < 0.0 => {
                Err(self.refuse(cells, column, "but must not be negative"))
            }
            Ok(value) => Ok((!value.is_nan()).then_some(value)),
            // Python and TrackMate write this for no value.
            Err(_) if text == "None" => Ok(None),
            Err(reason) => Err(self.refuse(cells, column, reason)),
        }
    }

    fn skip(&mut self, cells: &Cells<'_>, column: usize) -> Result<(), Problem> {
        if self.settings.strict {
            return Err(self.refuse(cells, column, NOT_STRICTLY));
        }
        self.skipped += 1;
        self.first_skipped.extend((self.first_skipped.len() < LINES_NAMED).then_some(cells.line));
        Ok(())
    }

    #[cold]
    fn refuse(&self, cells: &Cells<'_>, column: usize, reason: &'static str) -> Problem {
        Problem::bad_value(self.describe(column), cells.get(column), reason)
    }

    fn shift(&self) -> usize {
        self.grid.as_ref().map_or(0, |grid| grid.shift)
    }

    fn describe(&self, column: usize) -> String {
        let (number, name) =
            (format!("column {}", column + self.shift() + 1), &self.layout.header.names[column]);
        if *name == number { number } else { format!("{number} ({})", name.escape_debug()) }
    }

    /// Returns the name of the played column, as the header spells it.
    pub(super) fn played(&self) -> Option<&str> {
        self.played.as_ref().map(|(column, _)| self.layout.header.names[*column].as_str())
    }

    /// Returns whether ImageJ's areas were all whole numbers, if the table has them.
    pub(super) fn has_whole_areas(&self) -> Option<bool> {
        self.area.map(|(_, is_whole)| is_whole)
    }
}
