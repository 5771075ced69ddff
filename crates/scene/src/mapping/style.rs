//! A row's paint, sector and finish.

use ellipse_raster::{Color, Finish, Shading, Shape};

use super::conventions::{FIRST_FINISH, STYLE};
use super::findings::Findings;
use super::finishes::{Finishes, Flaw};
use super::row::Row;
use crate::Problem;
use crate::settings::DEFAULT_COLOR;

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
