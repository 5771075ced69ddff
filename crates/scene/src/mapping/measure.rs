//! From a row's measurements to its ellipse.

use super::conventions::MEASUREMENTS;
use super::evidence::MANY_ROWS;
use super::findings::Findings;
use super::plan::{Plan, Slots};
use super::row::Row;
use crate::data::{Geometry, MAX_VALUE};
use crate::table::Chunk;
use crate::{Notice, Problem, Units};

/// The measurements of a row, or the slot of one that it lacks.
pub(super) type Measured = Result<[f64; MEASUREMENTS], usize>;

#[inline(always)]
pub(super) fn measurements(
    row: Row<'_>,
    findings: &mut Findings,
) -> Result<Measured, Box<Problem>> {
    let (Slots { measurements: slots, extras, .. }, is_own) =
        (&row.plan.slots, row.plan.layout.convention.is_own);
    let (mut values, mut lacking) = ([0.0; MEASUREMENTS], None);
    for (at, (value, &slot)) in values.iter_mut().zip(slots).enumerate() {
        let is_optional = at == MEASUREMENTS - 1 && is_own;
        match row.number(slot, matches!(at, 2 | 3)) {
            Ok(Some(number)) => *value = number,
            Ok(None) if is_optional => {}
            Ok(None) => lacking = lacking.or(slot),
            Err(problem) if is_optional => {
                _ = findings.excuse::<()>(row.plan, (slot, "angle"), problem)?
            }
            Err(problem) => return Err(problem),
        }
    }
    // Move the ellipse off its position, or take the radius of a row that has no ellipse.
    if let [across, down, radius] = *extras
        && *extras != [None; 3]
    {
        if lacking.is_none() {
            values[0] += row.number(across, false)?.unwrap_or(0.0);
            values[1] += row.number(down, false)?.unwrap_or(0.0);
        } else if !slots[..2].contains(&lacking)
            && let Some(radius) = row.number(radius, true)?
        {
            values[2..].copy_from_slice(&[radius, radius, 0.0]);
            lacking = None;
        }
    }
    Ok(lacking.map_or(Ok(values), Err))
}

/// All that takes a row's measurements to its ellipse.
#[derive(Clone, Copy)]
struct Formula {
    factors: [f64; MEASUREMENTS],
    size: Size,
    scale: f64,
    is_mirrored: bool,
    units: Units,
}

#[derive(Clone, Copy)]
enum Size {
    Form(fn([f64; 3]) -> [f64; 3]),
    Area,
    Radius(f64),
}

impl Formula {
    #[inline(always)]
    fn of(Plan { layout, settings, slots, conversion, units, .. }: &Plan) -> Self {
        let convention = layout.convention;
        let (size, scale, diameters) = match slots.measurements[2] {
            _ if layout.has_areas => (Size::Area, 1.0, false),
            None => (Size::Radius(settings.radius.unwrap_or_default()), 1.0, false),
            Some(_) => (Size::Form(convention.form), convention.radius_scale, units.diameters),
        };
        Self {
            factors: conversion.factors,
            size,
            scale: settings.radius_scale.unwrap_or(scale),
            is_mirrored: convention.measures_as_shown && units.y_up.is_some(),
            units: Units { diameters, ..*units },
        }
    }

    /// Returns the ellipse in the table's units.
    #[inline(always)]
    fn ellipse(&self, [x, y, first, second, angle]: [f64; MEASUREMENTS]) -> Geometry {
        let Self { factors, scale, .. } = *self;
        let circle = |radius| [radius, radius, 0.0];
        let [rx, ry, angle] = match self.size {
            Size::Form(form) => form([first * factors[2], second * factors[3], angle * factors[4]]),
            Size::Area => circle((first / std::f64::consts::PI).sqrt() * factors[2]),
            Size::Radius(radius) => circle(radius),
        };
        let angle = if self.is_mirrored { -angle } else { angle };
        Geometry { x: x * factors[0], y: y * factors[1], rx: rx * scale, ry: ry * scale, angle }
    }
}

/// Fills `run` with the ellipses of the rows from `first` on, for as long as each is only five good
/// numbers. Such rows are nearly all of a large table, and this is several times as fast as
/// [`geometry`].
pub(super) fn ordinary_run(
    plan: &Plan,
    (chunk, first): (&Chunk, usize),
    findings: &mut Findings,
    run: &mut Vec<Geometry>,
) {
    static ZEROS: [f64; 512] = [0.0; _];
    run.clear();
    let Plan { slots, conversion, .. } = plan;
    let needs_clues = (slots.other_sizes.is_some() && findings.evidence.may_be_ratio())
        || (slots.area.is_some() && findings.has_whole_areas != Some(false));
    if needs_clues || conversion.sky.is_some() || slots.extras != [None; 3] {
        return;
    }
    let [x, y, a, b, c] = slots.measurements.map(|slot| {
        slot.map_or(&ZEROS[..], |slot| chunk.columns[slot].numbers.get(first..).unwrap_or_default())
    });
    let (formula, mut evidence) = (Formula::of(plan), findings.evidence);
    for ((((&x, &y), &a), &b), &c) in x.iter().zip(y).zip(a).zip(b).zip(c).take(ZEROS.len()) {
        let geometry = formula.units.to_pixels(formula.ellipse([x, y, a, b, c]));
        // The sum is NaN if any number is.
        let given = x.abs() + y.abs() + a + b + c.abs();
        let made = geometry.x.abs()
            + geometry.y.abs()
            + geometry.rx.abs()
            + geometry.ry.abs()
            + geometry.angle.abs();
        if !((a >= 0.0) & (b >= 0.0) & (given + made <= MAX_VALUE)) {
            break;
        }
        evidence.add([a, b, c]);
        run.push(geometry);
    }
    findings.evidence = evidence;
}

/// Returns a row's ellipse in pixels, unless it is on a part of the sky that the picture cannot
/// show.
#[inline(always)]
pub(super) fn geometry(
    row: Row<'_>,
    values @ [_, _, form @ ..]: [f64; MEASUREMENTS],
    findings: &mut Findings,
) -> Result<Option<Geometry>, Box<Problem>> {
    let Plan { settings, slots, conversion, .. } = row.plan;
    let formula @ Formula { units, .. } = Formula::of(row.plan);
    let geometry = formula.ellipse(values);
    if geometry.ry.is_nan() {
        let last = slots.measurements[MEASUREMENTS - 1].unwrap_or_default();
        return Err(row.refuse(last, "which with the other measurements makes no ellipse"));
    }

    if let Some(others) = slots.other_sizes.filter(|_| findings.evidence.may_be_ratio()) {
        findings
            .evidence
            .add_ratio(form[0], others.map(|slot| row.clue(Some(slot)).unwrap_or(f64::NAN)));
    }
    findings.evidence.add(form);
    if slots.area.is_some() && findings.has_whole_areas != Some(false) {
        findings.has_whole_areas =
            Some(row.clue(slots.area).is_none_or(|area| area.fract() == 0.0));
    }

    let Some((sky, backdrop)) = conversion.sky.zip(settings.backdrop.as_ref()) else {
        return Ok(Some(units.to_pixels(geometry)));
    };
    let Geometry { x, y, rx, ry, angle } =
        Units { origin: None, y_up: None, ..units }.to_pixels(geometry);
    if y.abs() > 90.0 {
        return Err(row.refuse(slots.measurements[1].unwrap_or_default(), "which is past a pole"));
    }
    let placed = backdrop.wcs()?.place(sky, [x, y], [rx, ry], angle);
    findings.off_sky += u64::from(placed.is_none());
    Ok(placed.map(|(centre, shape)| Geometry::at(centre, shape)))
}

/// Decides from the first rows whether a table is from an earlier version of its tool, where the
/// header leaves that open.
pub(super) fn choose_version(plan: &mut Plan, chunk: &Chunk) -> Option<Notice> {
    let convention = plan.layout.convention;
    let earlier = convention
        .earlier
        .as_ref()
        .filter(|earlier| !earlier.unless.iter().any(|key| plan.layout.header.has(key)))?;
    let (Slots { witnesses, measurements, .. }, mut whole, mut apart) = (&plan.slots, 0, 0);
    let mut has_fraction = false;
    for row in (0..chunk.len).map(|at| Row { plan, chunk, at, number: 0 }) {
        for (own, centroid) in
            (0..2).filter_map(|axis| row.clue(witnesses[axis]).zip(row.clue(measurements[axis])))
        {
            has_fraction |= own.fract() != 0.0;
            (whole, apart) = (whole + 1, apart + u64::from((own - centroid).abs() > 0.01));
        }
    }
    let is_earlier = !has_fraction && (apart > 0 || whole >= 2 * MANY_ROWS);
    if is_earlier {
        plan.layout.convention = earlier.convention;
    }
    let (assumed, other) = if is_earlier {
        (earlier.convention, convention)
    } else {
        (convention, earlier.convention)
    };
    (!has_fraction && apart == 0).then(|| {
        Notice::Assumed(format!(
            "the version is in doubt; these are taken for {}, and {} have other angles",
            assumed.name, other.name
        ))
    })
}
