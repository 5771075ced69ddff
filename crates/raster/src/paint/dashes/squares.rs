//! The share of a stroke that its dashes keep, within a pixel or a smaller square.
//!
//! A point of a stroke is as far *along* as the nearest point of the curve. Within one pixel the
//! stroke is taken for a straight strip:
//!
//! ```text
//!             back      front
//!               ╲  ╱╲   ╱
//!   w ▲   ━━━━━━━╳━━━╲━╱━━━━━━━  outer edge of the stroke
//!     │         ╱z₀───╳z₁        one line along the strip
//!     │   ━━━━━━╲━━━━━╱━━━━━━━━  inner edge
//!     └──▶ t      ╲ ╱  the pixel, turned so that the curve runs along t
//! ```
//!
//! Let P(z) be the length of all dashes up to z. A line that enters the pixel at z₀ and leaves it
//! at z₁ has P(z₁) - P(z₀) within dashes. So the dashed area is the integral of P over the pixel's
//! front, less that over its back, however many dashes the pixel holds.

use fearless_simd::prelude::*;

use super::Dashes;
use crate::geometry::{Distance, Lead, Local};
use crate::simd::{Lanes, Real, set_bits};

/// A square is split into quarters if the stroke's radius of curvature there is less than this many
/// times its side.
const TIGHT_RADIUS: f64 = 2.5;
const FINEST_SIDE: f64 = 0.25;
/// The number of squares that are measured at a time, so that a set of them fits in one word.
pub(super) const BATCH: usize = 64;

/// One value for each square of a batch. Short passes over these let the processor overlap roots
/// and divisions.
pub(super) type PerSquare<E> = [E; BATCH];

/// For each square: how far along the curve it is, the radius of curvature there, its distance from
/// the curve, and the two parts of the normal.
type Sites<E> = [PerSquare<E>; 5];

#[inline(always)]
fn read<S: Simd, F: Real<S>>(simd: S, values: &PerSquare<F::Element>, at: usize) -> F {
    F::from_slice(simd, &values[at..at + F::LEN])
}

#[inline(always)]
fn vectors(len: usize, lanes: usize) -> impl Iterator<Item = usize> {
    (0..len.div_ceil(lanes)).map(move |vector| vector * lanes % BATCH)
}

/// Returns the set of the first `len` squares, where `len` is at least 1.
#[inline(always)]
fn first(len: usize) -> u64 {
    u64::MAX >> (BATCH - len)
}

impl Dashes {
    /// Measures the first `len` squares. Returns the share of the stroke that dashes keep in each,
    /// and the stroke's area in it. The area is only computed for squares smaller than a pixel.
    #[inline(never)]
    pub(super) fn measure<L: Lanes, F: Real<L::Math>>(
        &self,
        lanes: L,
        [x, y]: [&mut PerSquare<f32>; 2],
        len: usize,
        side: f64,
    ) -> [PerSquare<f32>; 2] {
        lanes.vectorize(
            #[inline(always)]
            || {
                // Fill the spare lanes with a real square, because a stray position could take many
                // steps to measure.
                for values in [&mut *x, &mut *y] {
                    let some = values[0];
                    values[len..len.next_multiple_of(F::LEN)].fill(some);
                }
                let (simd, zero) = (lanes.math(), F::of(lanes.math(), 0.0)[0]);
                let (mut sites, mut shares, mut areas) =
                    ([[zero; BATCH]; 5], [0.0; BATCH], [0.0; BATCH]);
                let [cut, tight] = self
                    .locate::<_, F>(simd, [x, y], (len, side), &mut sites, &mut shares)
                    .map(|set| set & first(len));
                let tight = if side > FINEST_SIDE { tight } else { 0 };
                // A quarter is weighted by its area, so that is needed even if no dash ends in it.
                let (cut, mut count) = (if side < 1.0 { first(len) } else { cut & !tight }, 0);

                // Pack the squares that the end of a dash may cut, so that no lane is idle, and
                // integrate over them.
                for from in set_bits(cut) {
                    sites.iter_mut().for_each(|values| values[count % BATCH] = values[from]);
                    count += 1;
                }
                let mut found = [[0.0; BATCH]; 2];
                for at in vectors(count, F::LEN) {
                    let [along, radius, distance, nx, ny] = &sites;
                    let site = (
                        read::<_, F>(simd, distance, at),
                        [read(simd, nx, at), read(simd, ny, at)],
                    );
                    let [on, all] =
                        self.areas(read(simd, along, at), read(simd, radius, at), site, side);
                    (on / all.max(F::of(simd, 1e-9)))
                        .max(F::of(simd, 0.0))
                        .min(F::of(simd, 1.0))
                        .write(&mut found[0][at..]);
                    all.write(&mut found[1][at..]);
                }
                for (from, to) in set_bits(cut).enumerate() {
                    (shares[to], areas[to]) = (found[0][from % BATCH], found[1][from % BATCH]);
                }
                if tight != 0 {
                    self.quarter::<L, F>(lanes, [x, y], (tight, side), &mut shares);
                }
                [shares, areas]
            },
        )
    }

    /// Finds the shares of a set of squares from their quarters.
    #[inline(never)]
    fn quarter<L: Lanes, F: Real<L::Math>>(
        &self,
        lanes: L,
        [x, y]: [&PerSquare<f32>; 2],
        (mut set, side): (u64, f64),
        shares: &mut PerSquare<f32>,
    ) {
        let (step, mut parts) = (side as f32 / 4.0, [[0.0; BATCH]; 2]);
        while set != 0 {
            let (parents, count) =
                (set_bits(set).take(BATCH / 4), (set.count_ones() as usize).min(BATCH / 4));
            for (at, parent) in (0..).step_by(4).zip(parents) {
                parts[0][at..at + 4]
                    .copy_from_slice(&[-step, step, -step, step].map(|step| x[parent] + step));
                parts[1][at..at + 4]
                    .copy_from_slice(&[-step, -step, step, step].map(|step| y[parent] + step));
            }
            let [of_parts, areas] =
                self.measure::<L, F>(lanes, parts.each_mut(), 4 * count, side / 2.0);
            for (of_parts, areas) in of_parts.chunks(4).zip(areas.chunks(4)).take(count) {
                let on: f32 = of_parts.iter().zip(areas).map(|(share, area)| share * area).sum();
                shares[set.trailing_zeros() as usize] =
                    (on / areas.iter().sum::<f32>().max(1e-9)).clamp(0.0, 1.0);
                set &= set - 1;
            }
        }
    }

    /// Fills in `sites`, and sets `is_on` to 1 or 0 for whether each centre is within a dash.
    /// Returns the set of squares that the end of a dash may cut, and the set in which the stroke
    /// turns tightly.
    #[inline(always)]
    fn locate<S: Simd, F: Real<S>>(
        &self,
        simd: S,
        [x, y]: [&PerSquare<f32>; 2],
        (len, side): (usize, f64),
        sites: &mut Sites<F::Element>,
        is_on: &mut PerSquare<f32>,
    ) -> [u64; 2] {
        let (of, Local { major, minor, axis, .. }) = (|value: f64| F::of(simd, value), self.local);
        let (reach, [alongs, radii, distances, nx, ny]) = (self.half_width + 3.0, sites);
        let distance = Distance::<F>::new(simd, &self.local, [-reach, reach]).exacting();
        let (major, minor, perimeter) =
            (major.max(1e-3), minor.max(1e-3), self.pattern.arcs.perimeter());
        let (zero, mut split, mut cut, mut tight) = (of(0.0)[0], 0, 0, 0);
        // Pass 1: take each centre into the ellipse's own frame, and start the search for its foot.
        let (mut us, mut vs) = ([zero; BATCH], [zero; BATCH]);
        for at in vectors(len, F::LEN) {
            let Lead { u, v, tau } =
                distance.lead(F::read(simd, &x[at..]), F::read(simd, &y[at..]));
            // Near the major axis, between the centres of curvature of the two tips, the nearest
            // point jumps from one side of the curve to the other.
            let is_split = v.abs().simd_lt(of(0.71 * side))
                & u.abs().simd_lt(of(major - minor * minor / major + 0.71 * side));
            split |= is_split.to_bitmask() << at;
            for (value, array) in [(u, &mut us), (v, &mut vs), (tau, &mut *alongs)] {
                value.store_slice(&mut array[at..at + F::LEN]);
            }
        }
        for at in vectors(len, F::LEN) {
            // Pass 2: find the foot, and the normal and the radius of curvature there.
            let lead = Lead {
                u: read::<_, F>(simd, &us, at),
                v: read(simd, &vs, at),
                tau: read(simd, alongs, at),
            };
            let foot = distance.foot(lead);
            // The foot is at (a² nu, b² nv) divided by the support.
            let per_support = foot.support.max(of(minor)).recip();
            let u = (foot.normal[0] * of(axis.x) + foot.normal[1] * of(axis.y))
                * of(major)
                * per_support;
            let v = foot.across.copysign(lead.v) * of(minor) * per_support;
            let radius = per_support * per_support * per_support * of((major * minor).powi(2));
            let arrays = [&mut us, &mut vs, &mut *radii, &mut *distances, &mut *nx, &mut *ny];
            for (value, array) in [u, v, radius, foot.distance, foot.normal[0], foot.normal[1]]
                .into_iter()
                .zip(arrays)
            {
                value.store_slice(&mut array[at..at + F::LEN]);
            }
        }
        for at in vectors(len, F::LEN) {
            // Pass 3: measure the arc length to the foot.
            let length =
                self.pattern.arcs.length_to(read::<_, F>(simd, &us, at), read(simd, &vs, at));
            length.store_slice(&mut alongs[at..at + F::LEN]);
        }
        for at in vectors(len, F::LEN) {
            // Pass 4: look that length up in the pattern.
            let length = read::<_, F>(simd, alongs, at) - of(self.pattern.seam);
            let along = length - (length * of(perimeter.recip())).floor() * of(perimeter);
            let (state, room) = self.pattern.state(along + of(self.pattern.offset));
            state.write(&mut is_on[at..]);
            if self.smooth {
                along.store_slice(&mut alongs[at..at + F::LEN]);
                let (radius, room) =
                    (read::<_, F>(simd, radii, at), room.min(along).min(of(perimeter) - along));
                let own_radius = radius + read::<_, F>(simd, distances, at);
                let reach = (read::<_, F>(simd, nx, at).abs() + read::<_, F>(simd, ny, at).abs())
                    * of(side / 2.0);
                cut |= (room * (own_radius - reach)).simd_lt(reach * radius).to_bitmask() << at;
                // The radius of curvature grows away from a tip, so near one a square may reach
                // further than estimated above.
                tight |= (own_radius.simd_lt(of(TIGHT_RADIUS * side))
                    & room.simd_lt(of(4.0 * side)))
                .to_bitmask()
                    << at;
            }
        }
        [cut, if self.smooth { tight | split } else { 0 }]
    }

    /// Returns the area of the stroke within a square that dashes keep, and the stroke's whole area
    /// there. `radius` is the radius of curvature at the nearest point of the curve. See the
    /// diagram at the top of this file.
    #[inline(always)]
    fn areas<S: Simd, F: Real<S>>(
        &self,
        along: F,
        radius: F,
        (distance, normal): (F, [F; 2]),
        side: f64,
    ) -> [F; 2] {
        /// The two points of Gauss-Legendre quadrature on the interval from 0 to 1.
        const POINTS: [f64; 2] = [0.211_324_865_4, 0.788_675_134_6];
        let of = |value: f64| F::of(along.token(), value);
        let (nx, ny) = (normal[0].abs().max(of(1e-3)), normal[1].abs().max(of(1e-3)));
        // Step 1: find the range of w, across the stroke, in which the strip overlaps the square. A
        // square that the strip misses keeps its nearest sliver.
        let reach = (nx + ny) * of(side / 2.0);
        let (h, inside) = (of(self.half_width.max(0.005)), reach - of(0.01 * side));
        let (low, high) =
            ((-h - distance).max(-reach).min(inside), (h - distance).min(reach).max(-inside));
        // Step 2: describe the square's outline. After mirroring, its front is t = min(a + w nx /
        // ny, b - w ny / nx), with a corner where the two lines meet. Its back is the same with -w
        // and -t.
        let flip = of(1.0).copysign(normal[0] * normal[1]);
        let (low, high) = ((low * flip).min(high * flip), (low * flip).max(high * flip));
        let (per_x, per_y, corner) = (nx.recip(), ny.recip(), (ny - nx) * of(side / 2.0));
        let lines = [[per_y * of(side / 2.0), nx * per_y], [per_x * of(side / 2.0), -ny * per_x]];

        // Step 3: convert lengths in the square to lengths along the curve. They are shorter on the
        // outside of a bend, and longer on the inside.
        let stretch = (radius
            / (radius + distance + (low + high) * flip * of(0.5)).max(of(side / 2.0)))
        .max(of(0.02));
        // Step 4: see whether the seam runs through the square.
        let perimeter = self.pattern.arcs.perimeter();
        let is_late = along.simd_gt(of(perimeter / 2.0));
        let (to_seam, turn) =
            (is_late.select(of(perimeter), of(0.0)) - along, is_late.select(of(1.0), of(-1.0)));
        let is_at_seam = to_seam.abs().simd_lt(reach * stretch);
        let is_seamed = is_at_seam.any_true();
        let phase = self.pattern.periods(along + of(self.pattern.offset)).1;
        // Past the seam the phase is earlier by `jump`. `carry` keeps P continuous across it.
        let (jump, mut carry) = (turn * of(self.pattern.jump), of(0.0));
        if is_seamed {
            carry = self.pattern.length_on(phase + to_seam)
                - self.pattern.length_on(phase + to_seam - jump);
        }

        // Step 5: integrate P and t over the two straight pieces of the front, and then of the
        // back.
        let (middle, mut on, mut all) = (self.pattern.length_on(phase), of(0.0), of(0.0));
        for (sign, [low, high]) in [(1.0, [low, high]), (-1.0, [-high, -low])] {
            let corner = corner.max(low).min(high);
            for ([from, to], [a, slope]) in [[low, corner], [corner, high]].into_iter().zip(lines) {
                for point in POINTS {
                    let t = (a + (from + (to - from) * of(point)) * slope) * stretch;
                    let (mut z, mut length) = (phase + t * of(sign), -middle);
                    if is_seamed {
                        let is_past =
                            ((t * of(sign) - to_seam) * turn).simd_gt(of(0.0)) & is_at_seam;
                        (z, length) =
                            (is_past.select(z - jump, z), is_past.select(carry - middle, length));
                    }
                    on += (self.pattern.length_on(z) + length) * (to - from) * of(sign);
                    all += t * (to - from);
                }
            }
        }
        let per_stretch = stretch.recip();
        [on * per_stretch, all * per_stretch]
    }
}
