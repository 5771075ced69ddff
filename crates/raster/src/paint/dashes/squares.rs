//! The share of a stroke that is on, in pixels and in their parts.
//!
//! A point of a stroke is as far *along* as the nearest point of the curve. Let P(z) be the length
//! that is on, up to z in the pattern. Within a pixel the stroke is a straight strip, and a line
//! along it from z₀ to z₁ has P(z₁) - P(z₀) on. So the area that is on is P summed round the
//! pixel's sides where the strip has them, whatever the number of dashes in it.

use fearless_simd::prelude::*;

use super::Dashes;
use crate::geometry::{Distance, Lead, Local};
use crate::simd::{Lanes, Real, set_bits};

/// A square where the stroke turns within this many of its sides is looked at in quarters.
const TIGHT_RADIUS: f64 = 2.5;
const FINEST_SIDE: f64 = 0.25;
/// Squares at a time, so that a set of them fits a word.
pub(super) const BATCH: usize = 64;

/// Values for a batch of squares. Short passes over them overlap their roots and divisions.
pub(super) type PerSquare<E> = [E; BATCH];

/// Where squares are: how far along, the curve's radius there, their distance from it, and its normal.
type Sites<E> = [PerSquare<E>; 5];

#[inline(always)]
fn read<S: Simd, F: Real<S>>(simd: S, values: &PerSquare<F::Element>, at: usize) -> F {
    F::from_slice(simd, &values[at..at + F::LEN])
}

#[inline(always)]
fn vectors(len: usize, lanes: usize) -> impl Iterator<Item = usize> {
    (0..len.div_ceil(lanes)).map(move |vector| vector * lanes % BATCH)
}

/// The set of so many squares, of which there is at least one.
#[inline(always)]
fn first(len: usize) -> u64 {
    u64::MAX >> (BATCH - len)
}

impl Dashes {
    /// For the first `len` squares: the share of the stroke that is on, and unless they are whole
    /// pixels, the stroke's area.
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
                // Spare lanes repeat a square: a stray position could take many steps to measure.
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
                // A part is weighed by its area, whether or not it is cut.
                let (cut, mut count) = (if side < 1.0 { first(len) } else { cut & !tight }, 0);

                // Those that the end of a dash may cut move up, so that no lane is idle.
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

    /// Fills in the `sites`, and 1 or 0 for whether each centre `is_on`. Returns the squares that the
    /// end of a dash may cut, and those of them in which the stroke is tight.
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
        let (mut us, mut vs) = ([zero; BATCH], [zero; BATCH]);
        for at in vectors(len, F::LEN) {
            let Lead { u, v, tau } =
                distance.lead(F::read(simd, &x[at..]), F::read(simd, &y[at..]));
            // Between the centres of the two tips' curvature, the nearest point jumps sides.
            let is_split = v.abs().simd_lt(of(0.71 * side))
                & u.abs().simd_lt(of(major - minor * minor / major + 0.71 * side));
            split |= is_split.to_bitmask() << at;
            for (value, array) in [(u, &mut us), (v, &mut vs), (tau, &mut *alongs)] {
                value.store_slice(&mut array[at..at + F::LEN]);
            }
        }
        for at in vectors(len, F::LEN) {
            let lead = Lead {
                u: read::<_, F>(simd, &us, at),
                v: read(simd, &vs, at),
                tau: read(simd, alongs, at),
            };
            let foot = distance.foot(lead);
            // The foot is at (a² nu, b² nv) over the support.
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
            let length =
                self.pattern.arcs.length_to(read::<_, F>(simd, &us, at), read(simd, &vs, at));
            length.store_slice(&mut alongs[at..at + F::LEN]);
        }
        for at in vectors(len, F::LEN) {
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
                // Away from a tip the radius grows, so there a square may reach further than that.
                tight |= (own_radius.simd_lt(of(TIGHT_RADIUS * side))
                    & room.simd_lt(of(4.0 * side)))
                .to_bitmask()
                    << at;
            }
        }
        [cut, if self.smooth { tight | split } else { 0 }]
    }

    /// Of a square, the area of the stroke that is on, and all of it. The curve has this `radius` of
    /// curvature where it is nearest.
    #[inline(always)]
    fn areas<S: Simd, F: Real<S>>(
        &self,
        along: F,
        radius: F,
        (distance, normal): (F, [F; 2]),
        side: f64,
    ) -> [F; 2] {
        /// Gauss's two points on a line, from its start.
        const POINTS: [f64; 2] = [0.211_324_865_4, 0.788_675_134_6];
        let of = |value: f64| F::of(along.token(), value);
        let (nx, ny) = (normal[0].abs().max(of(1e-3)), normal[1].abs().max(of(1e-3)));
        // Count w outward and t along. A square that the strip misses keeps its nearest sliver.
        let reach = (nx + ny) * of(side / 2.0);
        let (h, inside) = (of(self.half_width.max(0.005)), reach - of(0.01 * side));
        let (low, high) =
            ((-h - distance).max(-reach).min(inside), (h - distance).min(reach).max(-inside));
        // Mirrored as need be, the square's front is t = min(a + w nx / ny, b - w ny / nx), with its
        // corner where both are the same. Its back is the same for -w and -t.
        let flip = of(1.0).copysign(normal[0] * normal[1]);
        let (low, high) = ((low * flip).min(high * flip), (low * flip).max(high * flip));
        let (per_x, per_y, corner) = (nx.recip(), ny.recip(), (ny - nx) * of(side / 2.0));
        let lines = [[per_y * of(side / 2.0), nx * per_y], [per_x * of(side / 2.0), -ny * per_x]];

        let stretch = (radius
            / (radius + distance + (low + high) * flip * of(0.5)).max(of(side / 2.0)))
        .max(of(0.02));
        let perimeter = self.pattern.arcs.perimeter();
        let is_late = along.simd_gt(of(perimeter / 2.0));
        let (to_seam, turn) =
            (is_late.select(of(perimeter), of(0.0)) - along, is_late.select(of(1.0), of(-1.0)));
        let is_at_seam = to_seam.abs().simd_lt(reach * stretch);
        let is_seamed = is_at_seam.any_true();
        let phase = self.pattern.periods(along + of(self.pattern.offset)).1;
        // Past the seam the pattern is this much earlier, and P goes on from where it was.
        let (jump, mut carry) = (turn * of(self.pattern.jump), of(0.0));
        if is_seamed {
            carry = self.pattern.length_on(phase + to_seam)
                - self.pattern.length_on(phase + to_seam - jump);
        }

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
