//! Deciding whether a table is in its picture's calibrated units or in pixels. No table says which.

use super::conventions::{Convention, Tool};
use super::rows::Rows;
use crate::backdrop::Calibration;
use crate::data::Dataset;
use crate::report::Setting;
use crate::{Advice, Notice, Problem, Settings, Size};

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
fn open_calibration(rows: &Rows) -> Option<(&Calibration, Size)> {
    let (settings, layout) = (&rows.settings, &rows.layout);
    // The other tools always measure in pixels.
    let is_open = matches!(layout.convention.tool, Tool::Own | Tool::ImageJ | Tool::TrackMate)
        && layout.unit.as_ref().is_none_or(|unit| !unit.starts_with("pixel"))
        && settings.units.of_picture() == Default::default()
        && settings.units.origin.is_none();
    let backdrop = settings.backdrop.as_ref().filter(|_| is_open)?;
    Some((backdrop.calibration()?, backdrop.size()))
}

/// Returns the notice that a calibration is not applied, as it is not to a pipe.
pub(super) fn unapplied(rows: &Rows) -> Option<Notice> {
    let (calibration, _) = open_calibration(rows)?;
    let pixel_size = format!("{}", calibration.pixels_per_unit[0].recip() as f32);
    Some(Notice::TakenAsPixels { unit: calibration.unit.clone(), pixel_size })
}

/// Returns the factors and the shift that take a table's centres from calibrated units to pixels.
fn to_pixels(calibration: &Calibration, convention: &Convention, size: Size) -> [[f64; 2]; 2] {
    let Calibration { pixels_per_unit: mut factors, mut origin, inverts_y, .. } = *calibration;
    if convention.tool == Tool::TrackMate {
        return [factors, [0.0; 2]];
    }
    if inverts_y {
        factors[1] = -factors[1];
        origin[1] = if origin[1] == 0.0 { f64::from(size.height) - 1.0 } else { origin[1] };
    }
    [factors, [0, 1].map(|axis| convention.origin * (factors[axis] - 1.0) + origin[axis])]
}

/// Rescales the table if it is in the picture's units, and adds notices.
pub(super) fn line_up(dataset: &mut Dataset, rows: &Rows) -> Result<(), Problem> {
    if let Some((calibration, size)) = open_calibration(rows).filter(|_| !dataset.shapes.is_empty())
    {
        // Try each reading, and count the centres that it leaves off the picture.
        let (convention, count) = (rows.layout.convention, dataset.shapes.len());
        let fits = |off: usize| off as f64 <= FEW * count as f64;
        let off_under = |calibration: &Calibration| {
            let [factors, shift] = to_pixels(calibration, convention, size);
            count_off(dataset, size, |at| [0, 1].map(|axis| at[axis] * factors[axis] + shift[axis]))
        };
        let calibration = calibration
            .in_micrometres()
            .filter(|_| !fits(off_under(calibration)))
            .unwrap_or(calibration.clone());
        let (off_as_pixels, off_as_units) =
            (count_off(dataset, size, |at| at), off_under(&calibration));
        let (both_fit, scale) =
            (fits(off_as_pixels) && fits(off_as_units), calibration.pixels_per_unit[0]);
        let is_calibrated = match rows.has_whole_areas() {
            _ if rows.layout.unit.is_some() => true,
            // An area in pixels is a whole number, so a fraction speaks for units.
            Some(false) => 2 * off_as_units <= count || off_as_units < off_as_pixels,
            _ if !both_fit => fits(off_as_units),
            // ImageJ always takes the origin off, and where a unit is a pixel the areas say
            // nothing.
            _ if scale == 1.0 => convention.is_imagej(),
            Some(true) => false,
            // Objects lie all over a picture, so the reading that spreads them wider is likelier.
            None if !convention.is_own() => scale > 1.0,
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
    } else if let Some(unit) = rows.layout.unit.clone().filter(|unit| !unit.starts_with("pixel"))
        && rows.settings.backdrop.is_some()
        && rows.settings.units.pixel_size.is_none()
    {
        let reason = format!(
            "the table is in {unit} and the picture has no calibration, so a unit is taken for a pixel; otherwise"
        );
        dataset.notices.push(Notice::MaybeOtherConvention {
            reason,
            advice: Advice::new([Setting::PixelSize("SIZE")]),
        });
    }
    dataset.notices.extend(misfits(dataset, &rows.settings));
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
