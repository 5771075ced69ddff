//! The commonest small smooth layer, an unsliced fill, from its area straight to quads.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i16x8, i32x8};

use super::integral::Area;
use super::{MAX_QUADS, STRIP, Scratch, most_coverage};
use crate::cover::Output;
use crate::geometry::{BAND_ROWS, Measures};
use crate::simd::{FULL_COVERAGE, PerRow, counting};

/// Covers the ellipse at an index of `measures`.
#[inline(always)]
pub(in crate::cover) fn cover_dot<S: Simd>(
    simd: S,
    out: &mut Output<'_>,
    measures: &Measures,
    at: usize,
    scratch: &mut Scratch,
) {
    let (Measures { origin, centre, starts, ends, .. }, band) = (measures, out.band);
    let rows = (band.rows_between(starts[1][at], ends[1][at]) & out.visible.rows).bounds();
    let (left, right) = (starts[0][at].max(0), ends[0][at].min(band.width));
    if rows.is_empty() || left >= right {
        return;
    }
    // Eight pixel borders along an axis, from the ellipse's centre.
    let borders = |axis: usize, first: i32| (first - origin[axis][at], centre[axis][at] + 0.5);
    let (area, count) = (Area::measured(measures, at), rows.len().min(BAND_ROWS));
    let Scratch { lines, beside, places, coverage, .. } = scratch;
    for line in (0..count + 1).step_by(8) {
        let (first, centre) = borders(1, band.top + (rows.start + line) as i32);
        area.chords(f32x8::from_ints(counting(simd, first)) - centre, lines, line, false);
    }

    out.flush_masks();
    let (addressing, mut len) = (out.addressing, 0);
    // From right to left, since a strip's last pixel ends at the first border of the next.
    for strip in (0..(right - left) / STRIP as i32 + 1).rev() {
        let x = left + STRIP as i32 * strip;
        let (first, centre) = borders(0, x);
        let column = f32x8::from_ints(counting(simd, first)) - centre;
        let (column, most) = ([column, area.half_area(column)], most_coverage(simd, right - x));
        let quads = ((right - x) as usize).div_ceil(4).min(2);
        let (mut place, second) = (addressing.place(rows.start as i32, x), addressing.place(0, 4));
        let (mut above, first_quad) = (area.unsliced(column, lines, 0), len);
        for (row, beside) in beside[..count].iter_mut().enumerate() {
            let below = area.unsliced(column, lines, row + 1);
            let in_row = (below - above) * f32::from(FULL_COVERAGE);
            let shares = in_row.slide::<1>(f32x8::load_array_ref(simd, beside)) - in_row;
            (above, *beside) = (below, *in_row);
            let (low, high) = shares.to_int::<i32x8<S>>().split();
            let shares: i16x8<S> = low.saturating_narrow(high);
            let slot = len % MAX_QUADS;
            shares.max(0).min(most).store_slice(coverage[slot..slot + 2].as_flattened_mut());
            places[slot..slot + 2].copy_from_slice(&[place, place.wrapping_add(second)]);
            (place, len) = (place.wrapping_add(addressing.row_step), len + quads);
        }
        if x + 4 * quads as i32 > band.width {
            for (row, shares) in rows.clone().zip(coverage[first_quad..len].chunks(quads)) {
                out.clipped_quads(row as i32, x, shares.as_flattened());
            }
            len = first_quad;
        }
    }
    out.sink.quads(out.color, &places[..len], &coverage[..len]);
}
