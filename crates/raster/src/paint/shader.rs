//! The shader stage, which finds a gradient's colour at each pixel's centre. It also blends that
//! colour into the pixel, if the mode is one that [`fixed`] supports.

use fearless_simd::prelude::*;

use super::blend::premultiplied;
use super::fixed::{self, MINUS_ONE, Planes};
use super::paints::Shader;
use super::positions::{Form, Positions};
use super::staging::{Access, Staging, pair, vectors};
use super::stops::{FEW_INTERVALS, Stops};
use super::{Compositor, Runs};
use crate::Color;
use crate::simd::{Floats, Lanes, Shorts};

/// The part of a gradient from one stop to the next. At a position p it adds `fall` times `(p -
/// start) · per_position` to the source, with that factor clamped between -1 and 0.
#[derive(Clone, Copy, Default)]
struct Interval {
    start: f32,
    per_position: f32,
    fall: Planes<[i16; 2]>,
}

#[derive(Default)]
pub(super) struct ShaderStage<'a> {
    positions: Positions,
    first: Planes<[i16; 2]>,
    intervals: [Interval; FEW_INTERVALS],
    interval_count: usize,
    /// Whether alpha changes along the gradient.
    fades: bool,
    /// The stops and the opacity of a gradient that has too many intervals to sum.
    many: Option<(&'a Stops, f32, Compositor)>,
}

/// Returns the colour at two vectors of positions, as the first stop plus the sum of all intervals.
#[inline(always)]
fn along<L: Lanes>(
    lanes: L,
    first: Planes<[i16; 2]>,
    (intervals, fades): (&[Interval], bool),
    positions: [Floats<L>; 2],
) -> Planes<Shorts<L>> {
    let mut source = [fixed::splat(lanes, first[0]); 5];
    for (plane, first) in source.iter_mut().zip(first) {
        *plane = fixed::splat(lanes, first);
    }
    // With a constant number of planes, each call is compiled for its own case.
    if fades {
        add_intervals(lanes, &mut source, intervals, positions);
    } else {
        add_intervals(lanes, &mut source[..3], intervals, positions);
    }
    source
}

#[inline(always)]
fn add_intervals<L: Lanes>(
    lanes: L,
    planes: &mut [Shorts<L>],
    intervals: &[Interval],
    [left, right]: [Floats<L>; 2],
) {
    for &Interval { start, per_position, fall } in intervals {
        let share = lanes.shorten([
            ((left - start) * per_position).min(0.0),
            ((right - start) * per_position).min(0.0),
        ]);
        for (plane, fall) in planes.iter_mut().zip(fall) {
            *plane += lanes.times(fixed::splat(lanes, fall), share);
        }
    }
}

impl<'a> ShaderStage<'a> {
    /// Sets the stage up for a layer with a gradient, where `color` is the layer's own colour.
    #[inline(always)]
    pub(super) fn set(
        &mut self,
        positions: Positions,
        (color, gain): (Color, f32),
        shader: Shader<'a>,
        compositor: Compositor,
    ) {
        let rim;
        (self.positions, self.many) = (positions, None);
        let (stops, opacity) = match shader {
            Shader::Rim(other, _) => {
                rim = [(0.0, premultiplied(color)), (1.0, premultiplied(other))];
                (&rim[..], gain)
            }
            Shader::Gradient(gradient) => {
                let (stops, opacity) = (gradient.prepared(), f32::from(color.a) / 255.0 * gain);
                if stops.premultiplied.len() > FEW_INTERVALS + 1 {
                    return self.many = Some((stops, opacity, compositor));
                }
                (&stops.premultiplied[..], opacity)
            }
        };
        let planes =
            |at: usize| fixed::planes(stops[at].1.map(|level| level * opacity), compositor);
        let mut from = planes(0);
        (self.first, self.interval_count, self.fades) = (twice(from), stops.len() - 1, false);
        for (at, interval) in self.intervals[..self.interval_count].iter_mut().enumerate() {
            let (start, end, to) = (stops[at].0, stops[at + 1].0, planes(at + 1));
            let fall = twice(std::array::from_fn(|plane| from[plane] - to[plane]));
            self.fades |= from[3..] != to[3..];
            (*interval, from) =
                (Interval { start, per_position: MINUS_ONE / (end - start).max(1e-20), fall }, to);
        }
    }

    /// Sets the stage up for a flat colour.
    #[inline(always)]
    pub(super) fn set_flat(&mut self, color: Color, compositor: Compositor) {
        (self.positions, self.many, self.interval_count) = (Positions::default(), None, 0);
        self.first = twice(fixed::planes(premultiplied(color), compositor));
    }

    /// Returns the colour of the two vectors of staged pixels from `at` on.
    #[inline(always)]
    fn source<L: Lanes>(&self, lanes: L, staging: &Staging, at: usize) -> Planes<Shorts<L>> {
        let (simd, form) = (lanes.math(), self.positions.form);
        let positions =
            self.positions.at(form, pair(simd, &staging.x, at), pair(simd, &staging.y, at));
        let Some(many) = self.many else {
            let intervals = &self.intervals[..self.interval_count.min(FEW_INTERVALS)];
            return along(lanes, self.first, (intervals, self.fades), positions);
        };
        let [left, right] =
            [look_up(many, positions[0].as_slice()), look_up(many, positions[1].as_slice())];
        let (mut source, len) = ([Shorts::<L>::splat(simd, 0); 5], Floats::<L>::LEN);
        for (at, plane) in source.iter_mut().enumerate() {
            *plane = -lanes.shorten([
                Floats::<L>::from_slice(simd, &left[at][..len]),
                Floats::<L>::from_slice(simd, &right[at][..len]),
            ]);
        }
        source
    }

    /// Fills in the staged colours, for a blend mode that works in floats.
    #[inline(never)]
    pub(super) fn shade<L: Lanes>(&self, lanes: L, staging: &mut Staging) {
        lanes.vectorize(
            #[inline(always)]
            || {
                let len = Floats::<L>::LEN;
                for at in vectors(staging.len, 2 * len) {
                    let levels = fixed::levels(lanes, self.source(lanes, staging, at));
                    for ([left, right], plane) in levels.into_iter().zip(&mut staging.colors) {
                        left.store_slice(&mut plane[at..at + len]);
                        right.store_slice(&mut plane[at + len..at + 2 * len]);
                    }
                }
            },
        );
    }

    /// Blends the gradient into the staged pixels.
    #[inline(never)]
    pub(super) fn paint_staged<L: Lanes>(
        &self,
        lanes: L,
        staging: &mut Staging,
        has_coverage: bool,
    ) {
        lanes.vectorize(
            #[inline(always)]
            || {
                let (simd, len) = (lanes.math(), Floats::<L>::LEN);
                for at in vectors(staging.len, 2 * len) {
                    let mut source = self.source(lanes, staging, at);
                    if has_coverage {
                        source = fixed::covering(lanes, source, pair(simd, &staging.coverage, at));
                    }
                    let [left, right] =
                        fixed::blend(lanes, source, pair(simd, &staging.pixels, at));
                    left.store_slice(&mut staging.pixels[at..at + len]);
                    right.store_slice(&mut staging.pixels[at + len..at + 2 * len]);
                }
            },
        );
    }

    /// Returns whether the stage can [paint runs in place](Self::paint_runs).
    pub(super) fn is_simple(&self) -> bool {
        self.many.is_none()
    }

    /// Blends in place into a `set` of runs that are each at least a vector long.
    pub(super) fn paint_runs<L: Lanes>(
        &self,
        lanes: L,
        access: &mut Access<'_>,
        runs: &Runs,
        set: u64,
    ) {
        /// Makes a loop for each kind of gradient. A rim has only one interval, which then stays in
        /// registers.
        macro_rules! paint {
            ($form:expr, $intervals:expr, $fades:expr) => {{
                lanes.vectorize(
                    #[inline(always)]
                    || {
                        // These copies can stay in registers, because no store to a pixel can
                        // change them.
                        let (positions, first, intervals, fades) =
                            (self.positions, self.first, $intervals, $fades);
                        access.rewrite_runs(
                            lanes,
                            runs.among(set),
                            #[inline(always)]
                            |x, y| positions.at($form, x, [y; 2]),
                            #[inline(always)]
                            |positions, under| {
                                let source =
                                    along(lanes, first, (&intervals[..], fades), positions);
                                fixed::blend(lanes, source, under)
                            },
                        )
                    },
                )
            }};
        }
        match (self.positions.form, &self.intervals[..self.interval_count]) {
            (Form::Radial, &[interval @ Interval { start: 0.0, .. }]) => {
                paint!(Form::Radial, [Interval { start: 0.0, ..interval }], true)
            }
            (Form::Gaussian, &[interval]) => {
                paint!(Form::Gaussian, [Interval { start: 0.0, ..interval }], true)
            }
            (Form::Linear, intervals) => paint!(Form::Linear, intervals, self.fades),
            (Form::Focal, intervals) => paint!(Form::Focal, intervals, self.fades),
            (_, intervals) => paint!(Form::Radial, intervals, self.fades),
        }
    }
}

#[inline(always)]
fn twice(planes: Planes<i16>) -> Planes<[i16; 2]> {
    planes.map(|plane| [plane; 2])
}

/// Looks up a gradient with many stops, one position at a time. Returns the planes negated.
#[inline(never)]
fn look_up(
    (stops, opacity, compositor): (&Stops, f32, Compositor),
    positions: &[f32],
) -> Planes<[f32; 16]> {
    let mut planes = [[0.0; 16]; 5];
    for (lane, &position) in positions.iter().enumerate().take(16) {
        let own = fixed::planes(stops.color_at(position).map(|level| level * opacity), compositor);
        planes.iter_mut().zip(own).for_each(|(plane, own)| plane[lane] = -f32::from(own));
    }
    planes
}
