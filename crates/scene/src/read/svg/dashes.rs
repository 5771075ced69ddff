//! `stroke-dasharray`, and what else decides where dashes fall.

use std::collections::HashMap;
use std::f64::consts::{PI, TAU};

use ellipse_raster::{Dash, FinishError, Shape};

use super::css::values::{Ruler, items};

/// The index of a list of dash lengths among those of the file.
#[derive(Clone, Copy)]
pub(super) struct ListId(usize);

/// Holds each distinct list of dash lengths once, so that a style stays small.
#[derive(Default)]
pub(super) struct Lists {
    all: Vec<Vec<f64>>,
    indices: HashMap<Vec<u64>, usize>,
}

impl Lists {
    /// Parses `stroke-dasharray`. The inner `None` stands for a solid stroke.
    pub(super) fn parse(
        &mut self,
        text: &str,
        ruler: &Ruler,
        diagonal: f64,
    ) -> Option<Option<ListId>> {
        if text.eq_ignore_ascii_case("none") {
            return Some(None);
        }
        let words = items(text, true).into_iter().flat_map(|part| items(part, false));
        let lengths: Vec<_> =
            words.map(|word| ruler.size(word, diagonal)).collect::<Option<_>>()?;
        if lengths.iter().all(|&length| length == 0.0) {
            return Some(None);
        }
        let index = *self
            .indices
            .entry(lengths.iter().map(|length| length.to_bits()).collect())
            .or_insert(self.all.len());
        if index == self.all.len() {
            self.all.push(lengths);
        }
        Some(Some(ListId(index)))
    }

    /// Returns the dash pattern in pixels, with `scale` pixels to a unit. Each dash grows by `cap`
    /// pixels at both ends. If the element `is_mirrored`, the pattern runs anticlockwise.
    pub(super) fn dash(
        &self,
        ListId(index): ListId,
        [offset, scale, cap]: [f64; 3],
        shape: &Shape,
        is_mirrored: bool,
    ) -> Result<Dash, FinishError> {
        let list = &self.all[index];
        if list.len() > ellipse_raster::MAX_DASH_LENGTHS {
            return Err(FinishError::TooManyDashLengths(list.len()));
        }
        let (mut lengths, mut offset) = (list.repeat(1 + list.len() % 2), offset * scale + cap);
        for [on, off] in lengths.as_chunks_mut().0 {
            let growth = (2.0 * cap).min(*off * scale);
            (*on, *off) = (*on * scale + growth, *off * scale - growth);
        }
        if is_mirrored {
            // In reverse the pattern would start with its last gap, so that gap moves to the end.
            lengths.reverse();
            offset = -offset - length_to_ray(shape, 360.0) - lengths[0];
            lengths.rotate_left(1);
        }
        Dash::new(&lengths.iter().map(|&length| length as f32).collect::<Vec<_>>())?
            .with_offset(offset as f32)
    }
}

/// Returns the signed arc length from a shape's own x axis to a ray, by Simpson's rule.
pub(crate) fn length_to_ray(shape: &Shape, degrees: f64) -> f64 {
    const STEPS: u32 = 256;
    let ((sin, cos), rx, ry) =
        (degrees.to_radians().sin_cos(), f64::from(shape.rx), f64::from(shape.ry));
    // Convert the ray's angle to the ellipse's parameter, and keep it in the same turn.
    let apart = (rx * sin).atan2(ry * cos) - degrees.to_radians();
    let step = (degrees.to_radians() + (apart + PI).rem_euclid(TAU) - PI) / f64::from(STEPS);
    if degrees == 0.0 || rx == ry {
        return degrees.to_radians() * rx;
    }
    let speed = |at: f64| (rx * (at * step).sin()).hypot(ry * (at * step).cos());
    (0..STEPS)
        .map(f64::from)
        .map(|at| speed(at) + 4.0 * speed(at + 0.5) + speed(at + 1.0))
        .sum::<f64>()
        * step
        / 6.0
}
