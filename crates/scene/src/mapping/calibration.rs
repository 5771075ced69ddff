//! Deciding whether a table is in its picture's calibrated units or in pixels. Few say which.

use super::conventions::{Convention, Lengths};
use super::plan::Plan;
use crate::backdrop::Calibration;
use crate::data::Dataset;
use crate::table::Unit;
use crate::{Advice, Notice, Problem, Setting, Settings, Size};

/// Under the right reading, at most this share of the centres is off the picture.
const FEW: f64 = 0.05;
/// If more than this share of the centres is off the picture, the user is warned.
const MANY: f64 = 0.2;
/// With this many rows, it is no accident if they all crowd into a corner of the picture.
const CROWD: usize = 5;

/// If every radius is below this many pixels, the user is warned.
const SPECK: f32 = 0.3;

/// Returns the calibration of the backdrop, if the table may be in its units and the user has not
/// said.
fn open_calibration(plan: &Plan, has_whole_areas: Option<bool>) -> Option<(Calibration, Size)> {
    let units = plan.settings.units;
    let is_unsaid = units.of_picture() == Default::default() && units.origin.is_none();
    let backdrop = plan
        .settings
        .backdrop
        .as_ref()
        .filter(|_| is_unsaid && plan.may_be_in_units(has_whole_areas))?;
    let calibration = backdrop.calibration()?;
    let stated = plan.conversion.unit.as_deref().and_then(|unit| calibration.in_unit(unit));
    Some((stated.unwrap_or_else(|| calibration.clone()), backdrop.size()))
}

impl Plan {
    fn may_be_in_units(&self, has_whole_areas: Option<bool>) -> bool {
        match (&self.conversion.unit, self.layout.convention.lengths) {
            _ if self.conversion.sky.is_some() => false,
            (Some(unit), _) => Unit::parse(unit) != Some(Unit::Pixel),
            (None, Lengths::PixelsIfWholeAreas) => has_whole_areas == Some(false),
            (None, lengths) => matches!(lengths, Lengths::Either { .. }),
        }
    }
}

/// Returns the notice that a calibration is not applied, as it is not to a pipe.
pub(super) fn unapplied(plan: &Plan) -> Option<Notice> {
    let (calibration, _) = open_calibration(plan, None)?;
    let pixel_size = format!("{}", calibration.pixels_per_unit[0].recip() as f32);
    Some(Notice::TakenAsPixels { unit: calibration.unit.clone(), pixel_size })
}

/// Returns the factors and the shift that take a table's centres from calibrated units to pixels.
fn to_pixels(calibration: &Calibration, convention: &Convention, size: Size) -> [[f64; 2]; 2] {
    let Calibration { pixels_per_unit: mut factors, mut origin, inverts_y, .. } = *calibration;
    if !matches!(convention.lengths, Lengths::Either { has_origin: true, .. }) {
        return [factors, factors.map(|factor| convention.origin * (factor - 1.0))];
    }
    if inverts_y {
        factors[1] = -factors[1];
        origin[1] = if origin[1] == 0.0 { f64::from(size.height) - 1.0 } else { origin[1] };
    }
    [factors, [0, 1].map(|axis| convention.origin * (factors[axis] - 1.0) + origin[axis])]
}

/// Rescales the table if it is in the picture's units, and adds notices.
pub(super) fn line_up(
    dataset: &mut Dataset,
    plan: &Plan,
    has_whole_areas: Option<bool>,
) -> Result<(), Problem> {
    let stated = plan.conversion.unit.as_ref();
    if let Some((calibration, size)) =
        open_calibration(plan, has_whole_areas).filter(|_| !dataset.shapes.is_empty())
    {
        // Try each reading, and count the centres that it leaves off the picture.
        let (convention, count) = (plan.layout.convention, dataset.shapes.len());
        let fits = |off: usize| off as f64 <= FEW * count as f64;
        let off_under = |calibration: &Calibration| {
            let [factors, shift] = to_pixels(calibration, convention, size);
            count_off(dataset, size, |at| [0, 1].map(|axis| at[axis] * factors[axis] + shift[axis]))
        };
        let converted = calibration
            .in_micrometres()
            .filter(|_| stated.is_none() && !fits(off_under(&calibration)));
        let calibration = converted.unwrap_or(calibration);
        let (off_as_pixels, off_as_units) =
            (count_off(dataset, size, |at| at), off_under(&calibration));
        let (both_fit, scale) =
            (fits(off_as_pixels) && fits(off_as_units), calibration.pixels_per_unit[0]);
        let is_calibrated = match has_whole_areas {
            _ if stated.is_some() => true,
            // An area in pixels is a whole number, so a fraction speaks for units.
            Some(false) => 2 * off_as_units <= count || off_as_units < off_as_pixels,
            _ if !both_fit => fits(off_as_units),
            // ImageJ always takes the origin off, and where a unit is a pixel the areas say
            // nothing.
            _ if scale == 1.0 => {
                matches!(convention.lengths, Lengths::Either { has_areas: true, .. })
            }
            Some(true) => false,
            // Objects lie all over a picture, so the reading that spreads them wider is likelier.
            None if !convention.is_own => scale > 1.0,
            None => scale >= 2.0 && count >= CROWD,
        };
        let (unit, pixel_size) = (calibration.unit.clone(), format!("{}", scale.recip() as f32));
        if is_calibrated {
            let [factors, shift] = to_pixels(&calibration, convention, size);
            dataset.rescale(factors, shift)?;
            dataset.notices.push(Notice::Calibrated { unit, pixel_size });
        } else if both_fit && scale != 1.0 {
            dataset.notices.push(Notice::TakenAsPixels { unit, pixel_size });
        }
    } else if plan.may_be_in_units(has_whole_areas)
        && (stated.is_some() || has_whole_areas == Some(false))
        && plan.settings.backdrop.as_ref().is_some_and(|backdrop| backdrop.calibration().is_none())
        && plan.settings.units.pixel_size.is_none()
    {
        let unit = stated.map_or("other units than pixels, to judge by its areas,", String::as_str);
        let reason = format!(
            "the table is in {unit} and the picture has no calibration, so a unit is taken for a pixel; otherwise"
        );
        dataset.notices.push(Notice::MaybeOtherConvention {
            reason,
            advice: Advice::new([(Setting::PixelSize, "SIZE")]),
        });
    }
    dataset.notices.extend(misfits(dataset, &plan.settings));
    Ok(())
}

/// Returns a warning if many centres are off the picture, or else if all ellipses are specks on it.
pub(crate) fn misfits(dataset: &Dataset, settings: &Settings) -> Option<Notice> {
    let (count, total) =
        (count_off(dataset, settings.backdrop.as_ref()?.size(), |at| at), dataset.shapes.len());
    if count as f64 > MANY * total as f64 {
        return Some(Notice::OffPicture { count: count as u64, total: total as u64 });
    }
    let largest =
        dataset.shapes.iter().fold(0.0, |largest, shape| shape.rx.max(shape.ry).max(largest));
    (largest > 0.0 && largest < SPECK).then_some(Notice::Specks)
}

fn count_off(dataset: &Dataset, size: Size, transform: impl Fn([f64; 2]) -> [f64; 2]) -> usize {
    let is_on = |[x, y]: [f64; 2]| {
        (-1.0..=size.width.into()).contains(&x) && (-1.0..=size.height.into()).contains(&y)
    };
    (0..dataset.shapes.len()).filter(|&row| !is_on(transform(dataset.centre(row)))).count()
}
