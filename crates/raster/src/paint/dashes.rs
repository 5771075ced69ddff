//! The share of each staged pixel of a stroke that its dashes keep.
//!
//! A point of a stroke is as far *along* as the nearest point of the curve. Let P(z) be the length
//! that is on, up to z in the pattern. Within a pixel the stroke is a straight strip, and a line
//! along it from z₀ to z₁ has P(z₁) - P(z₀) on. So the area that is on is P summed round the
//! pixel's sides where the strip has them, whatever the number of dashes in it.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::Coats;
use super::stage::{CAPACITY, SPARE, Stage, vectors};
use crate::geometry::{Arcs, Distance, Local, Oval, Point};
use crate::simd::{Lanes, Real, baseline, set_bits};
use crate::{Dash, MAX_DASH_LENGTHS, Shape};

/// The largest radius, stroke included, at which single precision has lengths within 0.005 px.
const SINGLE_PRECISION: f64 = 1024.0;
/// A crisp pixel that is exactly at the end of a dash or gap belongs to what follows.
const TIE_MARGIN: f64 = 2e-3;
/// A pixel where the stroke turns tighter than this radius is looked at in 16 parts.
const TIGHT_RADIUS: f64 = 4.0;

#[expect(clippy::large_enum_variant, reason = "each band has one, and boxing would allocate")]
pub(super) enum Dashes {
    /// Too fine to see: this share everywhere.
    Blurred(f32),
    Sharp(Pattern),
}

pub(super) struct Pattern {
    local: Local,
    arcs: Arcs,
    half_width: f64,
    smooth: bool,
    /// Where each dash starts in the period, and its length.
    dashes: [[f64; 2]; MAX_DASH_LENGTHS / 2 + 2],
    count: usize,
    period: f64,
    /// The *seam*, where the pattern's end meets its start: how far from the major axis it is, and
    /// how far into the pattern the start is.
    seam: f64,
    offset: f64,
}

impl Dashes {
    pub(super) fn new(
        shape: &Shape,
        oval: &Oval,
        local: &Local,
        dash: &Dash,
        coats: &Coats<'_>,
    ) -> Self {
        let (scale, smooth) = (coats.batch.dash_scale, coats.smooth);
        if let Some(duty) = dash.blurred(scale, smooth) {
            return Self::Blurred(duty as f32);
        }
        let arcs = Arcs::new(local);
        let (perimeter, [start, end]) = (arcs.perimeter(), ends(shape, oval, local, &arcs));
        // A sector's seam is in the middle of what it leaves out.
        let lead = if shape.is_whole() { 0.0 } else { (start - end).rem_euclid(perimeter) / 2.0 };
        let (whole_period, offset) = (
            dash.period() * scale,
            f64::from(dash.offset()) * scale % (dash.period() * scale) - lead,
        );

        // Of a longer period only the part that the curve has is kept, so that precision is not lost.
        let period = whole_period.min(perimeter + 8.0);
        let (first, offset) = if period < whole_period {
            (offset - 4.0, 4.0)
        } else {
            (0.0, offset.rem_euclid(period))
        };
        let mut pattern = Pattern {
            local: *local,
            arcs,
            half_width: f64::from(shape.stroke_width) / 2.0,
            smooth,
            dashes: [[0.0; 2]; _],
            count: 0,
            period,
            seam: start - lead - if smooth { 0.0 } else { TIE_MARGIN },
            offset,
        };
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
                if let Some(slot) =
                    pattern.dashes.get_mut(pattern.count).filter(|_| to - from > 1e-9)
                {
                    (*slot, pattern.count) = ([from, to - from], pattern.count + 1);
                }
                at += on + off;
            }
        }
        Self::Sharp(pattern)
    }

    /// Scales the stage's coverage.
    pub(super) fn cut<L: Lanes>(&self, lanes: L, stage: &mut Stage) {
        match self {
            Self::Blurred(duty) => {
                stage.coverage[..stage.len].iter_mut().for_each(|share| *share *= duty)
            }
            Self::Sharp(pattern)
                if pattern.local.major + pattern.half_width <= SINGLE_PRECISION =>
            {
                pattern.cut::<L, L::Floats>(lanes, stage);
            }
            Self::Sharp(pattern) => pattern.cut::<L, f64x8<_>>(lanes, stage),
        }
    }
}

/// How far along from the major axis a shape's sector starts and ends.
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
    #[inline(never)]
    fn cut<L: Lanes, F: Real<L::Math>>(&self, lanes: L, stage: &mut Stage) {
        let Stage { x, y, coverage, colors: [on, all, ..], len, .. } = stage;
        // Spare lanes repeat a pixel: a stray position could take many steps to measure.
        for positions in [&mut *x, &mut *y] {
            let last = positions[*len - 1];
            positions[*len..*len + SPARE].fill(last);
        }
        let mut tight = [0; CAPACITY / 64];
        self.measure::<L, F>(lanes, [&x[..*len + SPARE], y], 1.0, [on, all], &mut tight);
        for at in
            (0..).zip(tight).flat_map(|(word, bits)| set_bits(bits).map(move |bit| 64 * word + bit))
        {
            if at < *len && coverage[at] > 0.0 {
                let part = |at: f32, step: usize| at + (step as f32 - 1.5) / 4.0;
                let xs: [f32; 16 + SPARE] = std::array::from_fn(|i| part(x[at], i % 4));
                let ys: [f32; 16] = std::array::from_fn(|i| part(y[at], i / 4));
                let mut parts = [[0.0; 16]; 2];
                let [on_parts, all_parts] = &mut parts;
                self.measure::<L, F>(lanes, [&xs, &ys], 0.25, [on_parts, all_parts], &mut [0]);
                [on[at], all[at]] = parts.map(|parts| parts.iter().sum());
            }
        }
        lanes.vectorize(
            #[inline(always)]
            || {
                for at in vectors(*len, L::Floats::LEN) {
                    let read = |values: &[f32]| L::Floats::read(lanes.math(), &values[at..]);
                    let share = (read(on) / read(all).max(1e-9)).max(0.0).min(1.0);
                    (share * read(coverage)).write(&mut coverage[at..]);
                }
            },
        );
    }

    /// For squares around all positions but the last [`SPARE`]: how much of the stroke is on, how
    /// much there is, and a bit for those in which it is `tight`.
    #[inline(never)]
    fn measure<L: Lanes, F: Real<L::Math>>(
        &self,
        lanes: L,
        [x, y]: [&[f32]; 2],
        side: f64,
        [on, all]: [&mut [f32]; 2],
        tight: &mut [u64],
    ) {
        lanes.vectorize(
            #[inline(always)]
            || {
                let (simd, Local { major, minor, axis, .. }) = (lanes.math(), self.local);
                let of = |value: f64| F::of(simd, value);
                let reach = self.half_width + 3.0;
                let distance = Distance::<F>::new(simd, &self.local, [-reach, reach]).exacting();
                let (major, minor, perimeter) =
                    (major.max(1e-3), minor.max(1e-3), self.arcs.perimeter());
                for at in vectors(x.len() - SPARE, F::LEN) {
                    let lead = distance.lead(F::read(simd, &x[at..]), F::read(simd, &y[at..]));
                    let foot = distance.foot(lead);
                    // The foot is at (a² nu, b² nv) over the support.
                    let u = (foot.normal[0] * of(axis.x) + foot.normal[1] * of(axis.y)) * of(major);
                    let v = foot.across.copysign(lead.v) * of(minor);
                    let per_support = (u * u + v * v).sqrt().recip();
                    let length =
                        self.arcs.length_to(u * per_support, v * per_support) - of(self.seam);
                    let along = length - (length * of(perimeter.recip())).floor() * of(perimeter);
                    if !self.smooth {
                        self.is_on(along + of(self.offset)).write(&mut on[at..]);
                        of(1.0).write(&mut all[at..]);
                        continue;
                    }
                    let radius =
                        per_support * per_support * per_support * of((major * minor).powi(2));
                    // Between the centres of the two tips' curvature, the nearest point jumps sides.
                    let is_split = foot.off_axis.simd_lt(of(0.71))
                        & lead.u.abs().simd_lt(of(major - minor * minor / major + 0.71));
                    let is_tight = is_split | (radius + foot.distance).simd_lt(of(TIGHT_RADIUS));
                    tight[at / 64] |= is_tight.to_bitmask() << (at % 64);
                    let [area_on, area] =
                        self.areas(along, radius, (foot.distance, foot.normal), side);
                    area_on.write(&mut on[at..]);
                    area.write(&mut all[at..]);
                }
            },
        );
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
        let perimeter = self.arcs.perimeter();
        let is_late = along.simd_gt(of(perimeter / 2.0));
        let (to_seam, turn) =
            (is_late.select(of(perimeter), of(0.0)) - along, is_late.select(of(1.0), of(-1.0)));
        let is_seamed = to_seam.abs().simd_lt(reach * stretch).any_true();
        let place = along + of(self.offset);
        let place = place - (place * of(self.period.recip())).floor() * of(self.period);
        // Past the seam the pattern is this much earlier, and P goes on from where it was.
        let (jump, mut carry) = (turn * of(perimeter % self.period), of(0.0));
        if is_seamed {
            carry = self.length_on(place + to_seam) - self.length_on(place + to_seam - jump);
        }

        let (middle, mut on, mut all) = (self.length_on(place), of(0.0), of(0.0));
        for (sign, [low, high]) in [(1.0, [low, high]), (-1.0, [-high, -low])] {
            let corner = corner.max(low).min(high);
            for ([from, to], [a, slope]) in [[low, corner], [corner, high]].into_iter().zip(lines) {
                for point in POINTS {
                    let t = (a + (from + (to - from) * of(point)) * slope) * stretch;
                    let (mut z, mut length) = (place + t * of(sign), -middle);
                    if is_seamed {
                        let is_past = ((t * of(sign) - to_seam) * turn).simd_gt(of(0.0));
                        (z, length) =
                            (is_past.select(z - jump, z), is_past.select(carry - middle, length));
                    }
                    on += (self.length_on(z) + length) * (to - from) * of(sign);
                    all += t * (to - from);
                }
            }
        }
        let per_stretch = stretch.recip();
        [on * per_stretch, all * per_stretch]
    }

    /// P.
    #[inline(always)]
    fn length_on<S: Simd, F: Real<S>>(&self, z: F) -> F {
        let of = |value: f64| F::of(z.token(), value);
        let periods = (z * of(self.period.recip())).floor();
        let (z, mut length) = (z - periods * of(self.period), of(0.0));
        for &[start, on] in &self.dashes[..self.count.min(self.dashes.len())] {
            length += (z - of(start)).max(of(0.0)).min(of(on)) + periods * of(on);
        }
        length
    }

    /// 1 or 0.
    #[inline(always)]
    fn is_on<S: Simd, F: Real<S>>(&self, z: F) -> F {
        let of = |value: f64| F::of(z.token(), value);
        let z = (z - (z * of(self.period.recip())).floor() * of(self.period)).max(of(0.0));
        let mut is_on = of(0.0);
        for &[start, on] in &self.dashes[..self.count.min(self.dashes.len())] {
            is_on = (z.simd_ge(of(start)) & z.simd_lt(of(start + on))).select(of(1.0), is_on);
        }
        is_on
    }
}
