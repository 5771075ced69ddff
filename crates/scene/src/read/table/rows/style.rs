//! A row's paint, sector and finish.

use ellipse_raster::{Color, Finish, Shading, Shape};

use super::{Cells, Rows};
use crate::Problem;
use crate::color::{NOT_A_COLOR, color_from, keep_faint};
use crate::read::table::conventions::{FIRST_FINISH, STYLE};
use crate::read::table::finishes::Flaw;
use crate::read::table::missing::is_missing_color;
use crate::settings::DEFAULT_COLOR;

impl Rows {
    pub(super) fn finish(&mut self, cells: &Cells<'_>) -> Result<Finish, Problem> {
        let columns: [_; 3] = std::array::from_fn(|at| self.layout.style[FIRST_FINISH + at]);
        let texts = columns.map(|column| column.map_or("", |column| cells.get(column)));
        let (finish, flaws) = self.finishes.read(texts, self.numbers.has_commas());
        for (at, flaw) in flaws.into_iter().enumerate() {
            let Some((flaw, column)) = flaw.zip(columns[at]) else { continue };
            let is_mapped = self
                .settings
                .columns
                .as_ref()
                .is_some_and(|all| all.name_for(STYLE[FIRST_FINISH + at]).is_some());
            match (flaw, &mut self.unused_finishes) {
                (Flaw::Foreign(_), Some((.., count))) if !is_mapped => *count += 1,
                (Flaw::Foreign(reason), _) if !(is_mapped || self.settings.strict) => {
                    self.unused_finishes =
                        Some((cells.line, self.refuse(cells, column, reason).to_string(), 1));
                }
                (Flaw::Foreign(reason) | Flaw::BadDash(reason), _) => {
                    return Err(self.refuse(cells, column, reason));
                }
            }
        }
        Ok(finish)
    }

    /// Sets the paint and the sector of `style`.
    #[inline(always)]
    pub(super) fn style(
        &mut self,
        cells: &Cells<'_>,
        finish: &Finish,
        style: &mut Shape,
    ) -> Result<(), Problem> {
        let [fill, stroke, width, start, end, ..] = self.layout.style;
        (style.fill, style.stroke) =
            match (self.color(cells, fill, "fill")?, self.color(cells, stroke, "stroke")?) {
                (None, None) => {
                    self.has_unpainted = true;
                    match (&finish.fill, self.settings.paint()) {
                        (Some(Shading::Rim(rim, _)), None) if rim.a > 0 => Default::default(),
                        (Some(_), None) => (DEFAULT_COLOR, Color::TRANSPARENT),
                        _ => self.settings.paint_or_outline(),
                    }
                }
                (fill, stroke) => (fill.unwrap_or_default(), stroke.unwrap_or_default()),
            };
        let usual = width.and(self.settings.stroke_width).unwrap_or(1.0);
        style.stroke_width =
            self.optional(cells, width, "stroke_width")?.map_or(usual, |own| own as f32);
        let (start, end) =
            (self.optional(cells, start, "start")?, self.optional(cells, end, "end")?);
        if start.is_some() || end.is_some() {
            self.evidence.add_sector(start.unwrap_or(0.0), end.unwrap_or(360.0));
            [style.start, style.end] = self.units.sector(start, end);
        }
        Ok(())
    }

    #[inline(always)]
    fn optional(
        &mut self,
        cells: &Cells<'_>,
        column: Option<usize>,
        role: &'static str,
    ) -> Result<Option<f64>, Problem> {
        self.number(cells, column, role == "stroke_width")
            .or_else(|problem| self.excuse(column, role, problem).map(|()| None))
    }

    #[inline(always)]
    fn color(
        &mut self,
        cells: &Cells<'_>,
        column: Option<usize>,
        role: &'static str,
    ) -> Result<Option<Color>, Problem> {
        let Some((column, text)) = cells.filled(column) else { return Ok(None) };
        match color_from(text) {
            None if !is_missing_color(text) => self
                .excuse(Some(column), role, self.refuse(cells, column, NOT_A_COLOR))
                .map(|()| None),
            Some(color @ Color { a: 0, .. }) if self.settings.keeps_faint_colors() => {
                Ok(Some(keep_faint(color, text)))
            }
            color => Ok(color),
        }
    }
}
