//! A row's paint, sector and finish.

use ellipse_raster::{Color, Finish, Shading, Shape};

use super::conventions::{FIRST_FINISH, STYLE};
use super::findings::Findings;
use super::finishes::{Finishes, Flaw};
use super::plan::Plan;
use super::row::{Row, color_in};
use crate::Problem;
use crate::settings::DEFAULT_COLOR;
use crate::table::Chunk;

/// The paint of a chunk whose only style is colours. Each of its texts is parsed once.
pub(super) struct PlainPaint<'a> {
    /// For the fill and the stroke, each row's code and the colour of each code.
    columns: [(&'a [u32], Vec<Option<Color>>); 2],
    unpainted: (Color, Color),
}

impl<'a> PlainPaint<'a> {
    /// Returns nothing if the rows have any other style or are played, or if a cell is no colour.
    pub(super) fn new(plan: &Plan, chunk: &'a Chunk) -> Option<Self> {
        let [fill, stroke, others @ ..] = plan.slots.style;
        if others.iter().chain([&plan.slots.played]).any(Option::is_some) {
            return None;
        }
        let parse = |slot: Option<usize>| {
            let Some(column) = slot.map(|slot| &chunk.columns[slot]) else {
                return Some((&[][..], Vec::new()));
            };
            let colors = column.names.iter().map(|text| color_in(text, &plan.settings).ok());
            let colors = colors.collect::<Option<_>>().filter(|_| column.numbers.is_empty())?;
            Some((&column.codes[..], colors))
        };
        let unpainted = plan.settings.paint_or_outline();
        Some(Self { columns: [parse(fill)?, parse(stroke)?], unpainted })
    }

    #[inline(always)]
    fn own(&self, row: usize) -> [Option<Color>; 2] {
        let color = |(codes, colors): &(&[u32], Vec<_>)| *colors.get(*codes.get(row)? as usize)?;
        [color(&self.columns[0]), color(&self.columns[1])]
    }

    pub(super) fn is_unpainted(&self, row: usize) -> bool {
        self.own(row) == [None; 2]
    }

    /// Does what [`style`] does.
    #[inline(always)]
    pub(super) fn style(&self, row: usize) -> Shape {
        let (fill, stroke) = match self.own(row) {
            [None, None] => self.unpainted,
            [fill, stroke] => (fill.unwrap_or_default(), stroke.unwrap_or_default()),
        };
        Shape::circle(0.0, 0.0, 0.0).with_fill(fill).with_stroke(stroke, 1.0)
    }
}

pub(super) fn finish(
    row: Row<'_>,
    finishes: &mut Finishes,
    findings: &mut Findings,
) -> Result<Finish, Box<Problem>> {
    let slots: [_; 3] = std::array::from_fn(|at| row.plan.slots.style[FIRST_FINISH + at]);
    let texts = slots.map(|slot| row.text(slot));
    let (finish, flaws) =
        finishes.read(texts.each_ref().map(|text| &**text), row.chunk.marks.has_commas);
    for (at, flaw) in flaws.into_iter().enumerate() {
        let Some((flaw, slot)) = flaw.zip(slots[at]) else { continue };
        let is_mapped = row.plan.is_mapped(STYLE[FIRST_FINISH + at]);
        match (flaw, &mut findings.unused_finishes) {
            (Flaw::Foreign(_), Some((_, count))) if !is_mapped => *count += 1,
            (Flaw::Foreign(reason), unused) if !(is_mapped || row.plan.settings.strict) => {
                let line =
                    if row.line() > 0 { format!("line {}: ", row.line()) } else { String::new() };
                *unused = Some((format!("{line}{}", row.refuse(slot, reason)), 1));
            }
            (Flaw::Foreign(reason) | Flaw::BadDash(reason), _) => {
                return Err(row.refuse(slot, reason));
            }
        }
    }
    Ok(finish)
}

/// Returns a shape that only holds the paint and the sector.
#[inline(always)]
pub(super) fn style(
    row: Row<'_>,
    finish: &Finish,
    findings: &mut Findings,
) -> Result<Shape, Box<Problem>> {
    let (plan, settings, mut style) = (row.plan, &row.plan.settings, Shape::circle(0.0, 0.0, 0.0));
    let [fill, stroke, width, start, end, ..] = plan.slots.style;
    let mut color = |slot, role| {
        row.color(slot).or_else(|problem| findings.excuse(plan, (slot, role), problem))
    };
    (style.fill, style.stroke) = match (color(fill, "fill")?, color(stroke, "stroke")?) {
        (None, None) => {
            findings.has_unpainted = true;
            match (&finish.fill, settings.paint()) {
                (Some(Shading::Rim(rim, _)), None) if rim.a > 0 => Default::default(),
                (Some(_), None) => (DEFAULT_COLOR, Color::TRANSPARENT),
                _ => settings.paint_or_outline(),
            }
        }
        (fill, stroke) => (fill.unwrap_or_default(), stroke.unwrap_or_default()),
    };
    if [width, start, end] == [None; 3] {
        return Ok(style);
    }
    let mut optional = |slot, role| {
        row.number(slot, role == "stroke_width")
            .or_else(|problem| findings.excuse(plan, (slot, role), problem))
    };
    let usual = width.and(settings.stroke_width).unwrap_or(1.0);
    style.stroke_width = optional(width, "stroke_width")?.map_or(usual, |own| own as f32);
    let (start, end) = (optional(start, "start")?, optional(end, "end")?);
    if start.is_some() || end.is_some() {
        findings.evidence.add_sector(start.unwrap_or(0.0), end.unwrap_or(360.0));
        [style.start, style.end] = plan.units.sector(start, end);
    }
    Ok(style)
}
