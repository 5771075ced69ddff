//! A dash pattern as it lies on one ellipse.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use crate::geometry::{Arcs, Local, Oval, Point};
use crate::simd::{Real, baseline};
use crate::{Dash, MAX_DASH_LENGTHS, Shape};

/// A crisp pixel that is exactly at the end of a dash or gap belongs to what follows.
const TIE_MARGIN: f64 = 2e-3;
/// How far beyond the ends of the curve the pattern may be looked up, in pixels.
const OVERHANG: f64 = 4.0;

pub(super) struct Pattern {
    pub(super) arcs: Arcs,
    /// Where each dash starts in the period, and its length.
    dashes: [[f64; 2]; MAX_DASH_LENGTHS / 2 + 2],
    count: usize,
    period: f64,
    per_period: f64,
    /// The *seam* is where the pattern has gone once round the curve and meets its own start.
    /// `seam` is its arc length from the major axis. `offset` is the phase of the pattern just
    /// after it, and `jump` is how much further the phase is just before it.
    pub(super) seam: f64,
    pub(super) offset: f64,
    pub(super) jump: f64,
}

impl Default for Pattern {
    fn default() -> Self {
        Self {
            arcs: Arcs::default(),
            dashes: [[0.0; 2]; _],
            count: 0,
            period: 1.0,
            per_period: 1.0,
            seam: 0.0,
            offset: 0.0,
            jump: 0.0,
        }
    }
}

/// Reduces a length to one period. It is faster than `rem_euclid`, and as accurate within a few
/// periods.
#[inline(always)]
fn wrapped(length: f64, period: f64) -> f64 {
    length - (length / period).floor() * period
}

/// Returns the arc lengths from the major axis to the start and the end of a shape's sector.
fn ends(shape: &Shape, oval: &Oval, local: &Local, arcs: &Arcs) -> [f64; 2] {
    if shape.start == 0.0 && shape.is_whole() {
        return [if oval.rx < oval.ry { -arcs.perimeter() / 4.0 } else { 0.0 }; 2];
    }
    let [(u0, v0), (u1, v1)] = [shape.start, shape.end].map(|degrees| {
        let ray = Point::at_angle(f64::from(shape.angle) + f64::from(degrees));
        let (u, v) = (local.axis.dot(ray) / local.major, local.axis.cross(ray) / local.minor);
        let length = (u * u + v * v).sqrt();
        (u / length, v / length)
    });
    let pair = |first: f64, second: f64| {
        f64x8::from_fn(baseline(), |lane| if lane == 0 { first } else { second })
    };
    let lengths = arcs.length_to(pair(u0, u1), pair(v0, v1));
    [lengths[0], lengths[1]]
}

impl Pattern {
    #[inline(always)]
    pub(super) fn set(
        &mut self,
        (shape, oval, local): (&Shape, &Oval, &Local),
        dash: &Dash,
        scale: f64,
        smooth: bool,
    ) {
        self.arcs = Arcs::new(local);
        let (perimeter, [start, end]) =
            (self.arcs.perimeter(), ends(shape, oval, local, &self.arcs));
        // A sector's seam is in the middle of what it leaves out.
        let lead = if shape.is_whole() { 0.0 } else { wrapped(start - end, perimeter) / 2.0 };
        let (whole_period, offset) = (dash.period() * scale, f64::from(dash.offset()) * scale);
        let offset =
            if offset.abs() < whole_period { offset } else { offset % whole_period } - lead;

        // If the period is longer than the curve, keep only the part that lies on the curve, so
        // that no precision is lost.
        let period = whole_period.min(perimeter + 2.0 * OVERHANG);
        let first = if period < whole_period { offset - OVERHANG } else { 0.0 };
        self.offset = if period < whole_period { OVERHANG } else { wrapped(offset, period) };
        (self.period, self.per_period, self.jump, self.count) =
            (period, period.recip(), wrapped(perimeter, period), 0);
        self.seam = start - lead - if smooth { 0.0 } else { TIE_MARGIN };
        // List the dashes within the period that is kept, which may span two rounds of the pattern.
        for round in [0.0, 1.0].map(|next| (first / whole_period).floor() + next) {
            let mut at = round * whole_period - first;
            for [on, off] in dash
                .lengths()
                .as_chunks()
                .0
                .iter()
                .map(|pair| pair.map(|length| f64::from(length) * scale))
            {
                let (from, to) = (at.max(0.0), (at + on).min(period));
                if let Some(slot) = self.dashes.get_mut(self.count).filter(|_| to - from > 1e-9) {
                    (*slot, self.count) = ([from, to - from], self.count + 1);
                }
                at += on + off;
            }
        }
    }

    /// Splits a length z into whole periods and a phase.
    #[inline(always)]
    pub(super) fn periods<S: Simd, F: Real<S>>(&self, z: F) -> (F, F) {
        let periods = (z * F::of(z.token(), self.per_period)).floor();
        (periods, z - periods * F::of(z.token(), self.period))
    }

    /// Returns P(z), the total length of the dashes from the start of the pattern up to z.
    #[inline(always)]
    pub(super) fn length_on<S: Simd, F: Real<S>>(&self, z: F) -> F {
        let of = |value: f64| F::of(z.token(), value);
        let ((periods, z), mut length) = (self.periods(z), of(0.0));
        for &[start, on] in &self.dashes[..self.count.min(self.dashes.len())] {
            length += (z - of(start)).max(of(0.0)).min(of(on)) + periods * of(on);
        }
        length
    }

    /// Returns 1 if z is within a dash and 0 if it is in a gap, and the distance from z to the
    /// nearest place where that may change.
    #[inline(always)]
    pub(super) fn state<S: Simd, F: Real<S>>(&self, z: F) -> (F, F) {
        let of = |value: f64| F::of(z.token(), value);
        let z = self.periods(z).1.max(of(0.0));
        let (mut is_on, mut room) = (of(0.0), z.min(of(self.period) - z));
        for &[start, on] in &self.dashes[..self.count.min(self.dashes.len())] {
            let (after, before) = (z - of(start), of(start + on) - z);
            is_on = (after.simd_ge(of(0.0)) & before.simd_gt(of(0.0))).select(of(1.0), is_on);
            room = room.min(after.min(before).abs());
        }
        (is_on, room)
    }
}
