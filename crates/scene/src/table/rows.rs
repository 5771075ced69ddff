//! From a row's fields to an ellipse.

use ellipse_raster::{Color, Shape};

use super::conventions::{Kind, MAX_MEASUREMENTS};
use super::fields::{Fields, Separator};
use super::header::Layout;
use super::numbers::{AMBIGUOUS, Numbers};
use crate::color::{NOT_A_COLOR, color_from};
use crate::error::Fault;
use crate::still::Still;
use crate::{Notice, Problem, Settings};

/// The outline of a row without paint: it shows on black, on white and on grey pictures.
const DEFAULT_OUTLINE: Color = Color::rgb(255, 64, 96);
/// Skipped rows that the warning names.
const LINES_NAMED: usize = 5;

pub(super) struct Rows<'a> {
    layout: &'a Layout,
    settings: &'a Settings,
    numbers: Numbers,
    /// The fields in the first row.
    width: Option<usize>,
    /// 1 if rows start with a number that has no name in the header.
    shift: usize,
    skipped: u64,
    first_skipped: Vec<u64>,
    has_unpainted: bool,
    still: Still,
}

impl<'a> Rows<'a> {
    pub(super) fn new(layout: &'a Layout, settings: &'a Settings) -> Self {
        Self {
            layout,
            settings,
            numbers: Numbers::new(settings.decimal, layout.separator, layout.names.len()),
            width: None,
            shift: 0,
            skipped: 0,
            first_skipped: Vec::new(),
            has_unpainted: false,
            still: Still::default(),
        }
    }

    pub(super) fn add(&mut self, fields: &Fields, line: u64) -> Result<(), Problem> {
        // Old DOS programs end a file with Ctrl-Z.
        if fields.iter().all(|field| field.is_empty() || field == "\u{1a}") {
            return Ok(());
        }
        self.check_width(fields)?;
        let (layout, mut row) = (self.layout, Row { fields, line, lacking: None });

        let mut values = [0.0; MAX_MEASUREMENTS];
        for ((value, wanted), &column) in
            values.iter_mut().zip(layout.convention.measurements).zip(&layout.measurements)
        {
            *value = self.number(
                &mut row,
                column,
                wanted.kind,
                (wanted.kind == Kind::Optional).then_some(0.0),
            )?;
        }
        let mut style = Shape::circle(0.0, 0.0, 0.0);
        let (fill, stroke) =
            (self.color(fields, layout.style[0])?, self.color(fields, layout.style[1])?);
        (style.fill, style.stroke) = if fill.is_none() && stroke.is_none() {
            self.has_unpainted = true;
            self.settings.paint().unwrap_or((Color::TRANSPARENT, DEFAULT_OUTLINE))
        } else {
            (fill.unwrap_or_default(), stroke.unwrap_or_default())
        };
        style.stroke_width = self.number(&mut row, layout.style[2], Kind::Size, Some(1.0))? as f32;
        let start = self.number(&mut row, layout.style[3], Kind::Signed, Some(0.0))?;
        let end = self.number(&mut row, layout.style[4], Kind::Signed, Some(360.0))?;
        (style.start, style.end) = (start as f32, end as f32);
        // Rounding to single precision must not turn a whole ellipse into a sliver.
        if (end - start - 360.0).abs() < 1e-9 && !style.is_whole() {
            (style.start, style.end) = (0.0, 360.0);
        }

        if let Some(column) = row.lacking {
            return self.skip(fields, column, line);
        }
        let mut geometry = (layout.convention.geometry)(values);
        if geometry.ry.is_nan() {
            let last = layout.measurements.iter().flatten().last().copied().unwrap_or_default();
            return Err(self.refuse(
                fields,
                last,
                "which with the other measurements makes no ellipse",
            ));
        }
        let scale = self.settings.radius_scale.unwrap_or(layout.convention.radius_scale);
        (geometry.rx, geometry.ry) = (geometry.rx * scale, geometry.ry * scale);
        self.still.push(geometry, style, line)
    }

    /// A row that is longer than the header, or shorter where blanks separate, would put values
    /// under the wrong names.
    fn check_width(&mut self, fields: &Fields) -> Result<(), Problem> {
        let (named, found) = (self.layout.names.len(), fields.len());
        let is_first = self.width.is_none();
        let width = *self.width.get_or_insert(found);
        if self.layout.separator != Separator::Blanks {
            let is_padded = || found == width && fields.iter().skip(named).all(str::is_empty);
            let hint =
                "put quotes around a value that holds the separator, such as a decimal comma";
            return if found <= named || is_padded() {
                Ok(())
            } else {
                Err(Problem::FieldCount { expected: named, found, hint })
            };
        }
        if is_first
            && !self.layout.is_catalogue
            && found == named + 1
            && matches!(fields.get(0), "0" | "1")
        {
            self.shift = 1;
        }
        let expected = if self.layout.is_catalogue { width.max(named) } else { named + self.shift };
        let hint =
            "between blanks, write NaN or \"\" for a missing value, and quote text with spaces";
        if found == expected { Ok(()) } else { Err(Problem::FieldCount { expected, found, hint }) }
    }

    /// The number in a column. Without a `default`, an empty field leaves the row lacking.
    #[inline]
    fn number(
        &mut self,
        row: &mut Row<'_>,
        column: Option<usize>,
        kind: Kind,
        default: Option<f64>,
    ) -> Result<f64, Problem> {
        let Some(column) = column else { return Ok(default.unwrap_or_default()) };
        let value = match row.fields.get(column + self.shift) {
            "" => default.unwrap_or(f64::NAN),
            text => self
                .numbers
                .parse(text, column, row.line)
                .map_err(|reason| self.refuse(row.fields, column, reason))?,
        };
        if value.is_nan() {
            row.lacking.get_or_insert(column);
        } else if kind == Kind::Size && value < 0.0 {
            return Err(self.refuse(row.fields, column, "but must not be negative"));
        }
        Ok(value)
    }

    #[inline]
    fn color(&self, fields: &Fields, column: Option<usize>) -> Result<Option<Color>, Problem> {
        let Some(column) = column else { return Ok(None) };
        match fields.get(column + self.shift) {
            "" => Ok(None),
            text => {
                color_from(text).map(Some).ok_or_else(|| self.refuse(fields, column, NOT_A_COLOR))
            }
        }
    }

    fn skip(&mut self, fields: &Fields, column: usize, line: u64) -> Result<(), Problem> {
        if self.settings.strict {
            return Err(self.refuse(
                fields,
                column,
                "and --strict allows no empty or NaN measurement",
            ));
        }
        self.skipped += 1;
        if self.first_skipped.len() < LINES_NAMED {
            self.first_skipped.push(line);
        }
        Ok(())
    }

    #[cold]
    fn refuse(&self, fields: &Fields, column: usize, reason: &'static str) -> Problem {
        Problem::bad_value(self.place(column), fields.get(column + self.shift), reason)
    }

    fn place(&self, column: usize) -> String {
        format!("column {} ({})", column + self.shift + 1, self.layout.names[column].escape_debug())
    }

    pub(super) fn finish(mut self) -> Result<Still, Fault> {
        if let Some((column, doubt)) = self.numbers.doubt() {
            return Err(
                Problem::bad_value(self.place(column), &doubt.text, AMBIGUOUS).at(doubt.line)
            );
        }
        let skipped = Notice::SkippedRows { count: self.skipped, first_lines: self.first_skipped };
        let notices = [
            Some(Notice::Recognised(self.layout.convention.name)),
            (self.shift == 1).then_some(Notice::RowNumbers),
            (self.skipped > 0).then_some(skipped),
            (self.settings.paint().is_some() && !self.has_unpainted).then_some(Notice::PaintUnused),
        ];
        self.still.notices.extend(notices.into_iter().flatten());
        Ok(self.still)
    }
}

struct Row<'a> {
    fields: &'a Fields,
    line: u64,
    /// The first column whose measurement is empty or NaN.
    lacking: Option<usize>,
}
