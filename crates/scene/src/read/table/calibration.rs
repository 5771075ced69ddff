//! Deciding whether a table is in its picture's calibrated units or in pixels. No table says which.

use super::rows::Rows;
use crate::backdrop::Calibration;
use crate::data::Dataset;
use crate::{Notice, Problem, Settings, Size};

/// Under the right reading, at most this share of the centres is off the picture.
const FEW: f64 = 0.05;
/// If more than this share of the centres is off the picture, the user is warned.
const MANY: f64 = 0.2;
/// With this many rows, it is no accident if they all crowd into a corner of the picture.
const CROWD: usize = 5;

/// Rescales the table if it is in the picture's units, and adds notices.
pub(super) fn line_up(dataset: &mut Dataset, rows: &Rows) -> Result<(), Problem> {
    let (settings, convention) = (&rows.settings, rows.layout.convention);
    // The other tools always measure in pixels.
    let is_open = (convention.is_imagej() || convention.is_own())
        && settings.units.of_picture() == Default::default()
        && settings.units.origin.is_none()
        && !dataset.shapes.is_empty();
    if let Some(backdrop) = settings.backdrop.as_ref().filter(|_| is_open)
        && let Some(Calibration { pixels_per_unit: scale, origin, unit }) = backdrop.calibration()
    {
        // Try both readings, and count the centres that each leaves off the picture.
        let shift = [0, 1].map(|i| convention.origin * (scale[i] - 1.0) + origin[i]);
        let scaled = |at: [f64; 2]| [0, 1].map(|i| at[i] * scale[i] + shift[i]);
        let (size, count) = (backdrop.size(), dataset.shapes.len());
        let (off_as_pixels, off_as_units) =
            (count_off(dataset, size, |at| at), count_off(dataset, size, scaled));
        let fits = |off: usize| off as f64 <= FEW * count as f64;
        let both_fit = fits(off_as_pixels) && fits(off_as_units);
        let is_calibrated = match rows.has_whole_areas() {
            // An area in pixels is a whole number, so a fraction speaks for units.
            Some(false) => 2 * off_as_units <= count || off_as_units < off_as_pixels,
            _ if !both_fit => fits(off_as_units),
            Some(true) => false,
            // Objects lie all over a picture, so the reading that spreads them wider is likelier.
            None if convention.is_imagej() => scale[0] > 1.0,
            None => scale[0] >= 2.0 && count >= CROWD,
        };
        let (unit, pixel_size) = (unit.clone(), format!("{}", scale[0].recip() as f32));
        if is_calibrated {
            dataset.rescale(*scale, shift)?;
            dataset.notices.push(Notice::Calibrated { unit, pixel_size });
        } else if both_fit {
            dataset.notices.push(Notice::TakenAsPixels { unit, pixel_size });
        }
    }
    dataset.notices.extend(strays(dataset, settings));
    Ok(())
}

/// Returns a warning if many centres are off the picture.
pub(crate) fn strays(dataset: &Dataset, settings: &Settings) -> Option<Notice> {
    let (count, total) =
        (count_off(dataset, settings.backdrop.as_ref()?.size(), |at| at), dataset.shapes.len());
    (count as f64 > MANY * total as f64)
        .then_some(Notice::OffPicture { count: count as u64, total: total as u64 })
}

fn count_off(dataset: &Dataset, size: Size, transform: impl Fn([f64; 2]) -> [f64; 2]) -> usize {
    let is_on = |[x, y]: [f64; 2]| {
        (-1.0..=size.width.into()).contains(&x) && (-1.0..=size.height.into()).contains(&y)
    };
    (0..dataset.shapes.len()).filter(|&row| !is_on(transform(dataset.centre(row)))).count()
}
