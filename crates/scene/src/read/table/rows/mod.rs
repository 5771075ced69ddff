//! From a row's fields to an ellipse.

mod fork;
mod notices;
mod style;

use ellipse_raster::{Finish, Shape};

use super::coloring::{Coloring, Value};
use super::conventions::{FIRST_FINISH, MEASUREMENTS};
use super::fields::Fields;
use super::finishes::Finishes;
use super::grid::Grid;
use super::guess::AngleRange;
use super::layout::Layout;
use super::missing::is_missing;
use super::numbers::{Knowledge, Numbers};
use crate::data::{Dataset, FrameValue, Geometry};
use crate::report::{Fault, NOT_STRICTLY};
use crate::{Problem, Settings, Units};

/// The number of skipped rows whose lines a warning names.
const LINES_NAMED: usize = 5;

pub(super) struct Rows {
    pub(super) layout: Layout,
    pub(super) settings: Settings,
    /// The units of the settings, as far as they apply to this convention.
    units: Units,
    numbers: Numbers,
    grid: Option<Grid>,
    /// The column that is played, and its text in the last row.
    played: Option<(usize, String)>,
    /// ImageJ's `Area`, and whether it has been a whole number in every row.
    area: Option<(usize, bool)>,
    angles: AngleRange,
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
    pub(super) frame: Option<FrameValue>,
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
    #[inline]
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
        Ok(Self {
            units: if is_own { given } else { Units { origin, ..given.of_picture() } },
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
            angles: AngleRange::default(),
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

    #[inline]
    pub(super) fn parse(&mut self, fields: &Fields, line: u64) -> Result<Row, Problem> {
        // Old DOS programs end a file with Ctrl-Z.
        if fields.iter().all(|field| field.is_empty() || field == "\u{1a}") {
            return Ok(Row::default());
        }
        let grid = self.grid.get_or_insert_with(|| Grid::new(&self.layout, fields));
        if let Some(word) = grid.summary(fields) {
            self.summary_count += 1;
            self.summaries
                .extend((self.summaries.len() < LINES_NAMED).then(|| (line, word.to_owned())));
            return Ok(Row::default());
        }
        grid.check(&self.layout, fields)?;
        let cells = &Cells { fields, shift: grid.shift, line };
        self.count = self.count.saturating_add(1);

        let (mut values, mut lacking) = ([0.0; MEASUREMENTS], None);
        for (i, value) in values.iter_mut().enumerate() {
            let column = self.layout.measurements[i];
            match self.number(cells, column, matches!(i, 2 | 3))? {
                Some(number) => *value = number,
                None if i == MEASUREMENTS - 1 && self.layout.convention.is_own() => {}
                None => lacking = lacking.or(column),
            }
        }
        let has_finishes = self.layout.style[FIRST_FINISH..].iter().any(Option::is_some);
        let finish = if has_finishes { self.finish(cells)? } else { Finish::new() };
        let style = self.style(cells, &finish)?;
        let mut frame = None;
        if let Some((column, last)) = &mut self.played {
            let text = cells.get(*column);
            if text.is_empty() || (text != last && is_missing(text)) {
                lacking = lacking.or(Some(*column));
            } else if text != last {
                text.clone_into(last);
                frame = Some(FrameValue::new(text, Numbers::peek(text)));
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

    #[inline]
    pub(super) fn store(&mut self, ellipse: Ellipse, dataset: &mut Dataset) -> Result<(), Fault> {
        let Ellipse { geometry, style, finish, value, line, number } = ellipse;
        if self.coloring.is_some() {
            self.values.try_reserve(1).map_err(|_| Problem::OutOfMemory(self.values.len() + 1))?;
            self.values.push(value);
        }
        (dataset.push(geometry, style, line).and_then(|()| dataset.annotate(finish, number)))
            .map_err(|problem| problem.at(line))
    }

    /// Colours the shapes that were stored since the last call. `dataset` must hold only those.
    pub(super) fn color_by_value(&mut self, dataset: &mut Dataset) {
        if let Some((_, coloring)) = &mut self.coloring {
            coloring.apply(dataset, &self.values);
            self.values.clear();
        }
    }

    #[inline]
    fn value(&mut self, cells: &Cells<'_>) -> Value {
        let Some((column, coloring)) = &mut self.coloring else { return Value::Missing };
        match cells.get(*column) {
            "" => Value::Missing,
            text => match self.numbers.parse(text, *column, cells.line) {
                Ok(number) if number.is_nan() => Value::Missing,
                Ok(number) => Value::Number(number),
                Err(_) => coloring.text(text),
            },
        }
    }

    #[inline]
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
        self.angles.add(angle);
        let scale = self.settings.radius_scale.unwrap_or(self.layout.convention.radius_scale);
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
        format!(
            "column {} ({})",
            column + self.shift() + 1,
            self.layout.header.names[column].escape_debug()
        )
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
