//! A layer's source at each pixel's centre, and for the blends of [`fine`] the pixel itself.

use fearless_simd::prelude::*;

use super::blend::premultiplied;
use super::coat::Shade;
use super::course::{Form, Places};
use super::fine::{self, MINUS_ONE, Planes};
use super::stage::{Access, Stage, pair, vectors};
use super::stops::{FEW_LEGS, Stops};
use super::{Paint, Runs};
use crate::Color;
use crate::simd::{Floats, Lanes, Shorts};

/// From one stop to the next. At a place p the source has fallen by the negative fraction
/// `(p - start) · per_place` of `fall`, within -1 and 0.
#[derive(Clone, Copy, Default)]
struct Leg {
    start: f32,
    per_place: f32,
    fall: Planes<[i16; 2]>,
}

#[derive(Default)]
pub(super) struct Shader<'a> {
    places: Places,
    first: Planes<[i16; 2]>,
    legs: [Leg; FEW_LEGS],
    leg_count: usize,
    /// Whether alpha changes along them.
    fades: bool,
    /// In place of the legs, if those are too many: with the opacity.
    many: Option<(&'a Stops, f32, Paint)>,
}

/// The sum of the legs at two vectors of places.
#[inline(always)]
fn along<L: Lanes>(
    lanes: L,
    first: Planes<[i16; 2]>,
    (legs, fades): (&[Leg], bool),
    places: [Floats<L>; 2],
) -> Planes<Shorts<L>> {
    let mut source = [fine::splat(lanes, first[0]); 5];
    for (plane, first) in source.iter_mut().zip(first) {
        *plane = fine::splat(lanes, first);
    }
    // Each is compiled for its own case.
    if fades {
        add_legs(lanes, &mut source, legs, places);
    } else {
        add_legs(lanes, &mut source[..3], legs, places);
    }
    source
}

#[inline(always)]
fn add_legs<L: Lanes>(
    lanes: L,
    planes: &mut [Shorts<L>],
    legs: &[Leg],
    [left, right]: [Floats<L>; 2],
) {
    for &Leg { start, per_place, fall } in legs {
        let share = lanes.shorten([
            ((left - start) * per_place).min(0.0),
            ((right - start) * per_place).min(0.0),
        ]);
        for (plane, fall) in planes.iter_mut().zip(fall) {
            *plane += lanes.times(fine::splat(lanes, fall), share);
        }
    }
}

impl<'a> Shader<'a> {
    /// For a layer of this colour.
    #[inline(always)]
    pub(super) fn set(&mut self, places: Places, color: Color, shade: Shade<'a>, paint: Paint) {
        let rim;
        (self.places, self.many) = (places, None);
        let (stops, opacity) = match shade {
            Shade::Rim(other, _) => {
                rim = [(0.0, premultiplied(color)), (1.0, premultiplied(other))];
                (&rim[..], 1.0)
            }
            Shade::Gradient(gradient) => {
                let (stops, opacity) = (gradient.prepared(), f32::from(color.a) / 255.0);
                if stops.premultiplied.len() > FEW_LEGS + 1 {
                    return self.many = Some((stops, opacity, paint));
                }
                (&stops.premultiplied[..], opacity)
            }
        };
        let planes = |at: usize| fine::planes(stops[at].1.map(|level| level * opacity), paint);
        let mut from = planes(0);
        (self.first, self.leg_count, self.fades) = (twice(from), stops.len() - 1, false);
        for (at, leg) in self.legs[..self.leg_count].iter_mut().enumerate() {
            let (start, end, to) = (stops[at].0, stops[at + 1].0, planes(at + 1));
            let fall = twice(std::array::from_fn(|plane| from[plane] - to[plane]));
            self.fades |= from[3..] != to[3..];
            (*leg, from) =
                (Leg { start, per_place: MINUS_ONE / (end - start).max(1e-20), fall }, to);
        }
    }

    /// For one colour everywhere.
    #[inline(always)]
    pub(super) fn set_flat(&mut self, color: Color, paint: Paint) {
        (self.places, self.many, self.leg_count) = (Places::default(), None, 0);
        self.first = twice(fine::planes(premultiplied(color), paint));
    }

    /// For the stage's two vectors of pixels from `at` on.
    #[inline(always)]
    fn source<L: Lanes>(&self, lanes: L, stage: &Stage, at: usize) -> Planes<Shorts<L>> {
        let (simd, form) = (lanes.math(), self.places.form);
        let places = self.places.at(form, pair(simd, &stage.x, at), pair(simd, &stage.y, at));
        let Some(many) = self.many else {
            let legs = &self.legs[..self.leg_count.min(FEW_LEGS)];
            return along(lanes, self.first, (legs, self.fades), places);
        };
        let [left, right] =
            [look_up(many, places[0].as_slice()), look_up(many, places[1].as_slice())];
        let (mut source, len) = ([Shorts::<L>::splat(simd, 0); 5], Floats::<L>::LEN);
        for (at, plane) in source.iter_mut().enumerate() {
            *plane = -lanes.shorten([
                Floats::<L>::from_slice(simd, &left[at][..len]),
                Floats::<L>::from_slice(simd, &right[at][..len]),
            ]);
        }
        source
    }

    /// Fills in the stage's colours, for a blend in floats.
    #[inline(never)]
    pub(super) fn shade<L: Lanes>(&self, lanes: L, stage: &mut Stage) {
        lanes.vectorize(
            #[inline(always)]
            || {
                let len = Floats::<L>::LEN;
                for at in vectors(stage.len, 2 * len) {
                    let levels = fine::levels(lanes, self.source(lanes, stage, at));
                    for ([left, right], plane) in levels.into_iter().zip(&mut stage.colors) {
                        left.store_slice(&mut plane[at..at + len]);
                        right.store_slice(&mut plane[at + len..at + 2 * len]);
                    }
                }
            },
        );
    }

    /// Blends into the stage's pixels.
    #[inline(never)]
    pub(super) fn paint_stage<L: Lanes>(&self, lanes: L, stage: &mut Stage, has_coverage: bool) {
        lanes.vectorize(
            #[inline(always)]
            || {
                let (simd, len) = (lanes.math(), Floats::<L>::LEN);
                for at in vectors(stage.len, 2 * len) {
                    let mut source = self.source(lanes, stage, at);
                    if has_coverage {
                        source = fine::covering(lanes, source, pair(simd, &stage.coverage, at));
                    }
                    let [left, right] = fine::blend(lanes, source, pair(simd, &stage.pixels, at));
                    left.store_slice(&mut stage.pixels[at..at + len]);
                    right.store_slice(&mut stage.pixels[at + len..at + 2 * len]);
                }
            },
        );
    }

    /// Whether it can [paint runs in place](Self::paint_runs).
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
        /// A loop for each kind of gradient, with a rim's one leg in registers.
        macro_rules! paint {
            ($form:expr, $legs:expr, $fades:expr) => {{
                lanes.vectorize(
                    #[inline(always)]
                    || {
                        // Copies, which no store to a pixel can change, stay in registers.
                        let (places, first, legs, fades) = (self.places, self.first, $legs, $fades);
                        access.rewrite_runs(
                            lanes,
                            runs.among(set),
                            #[inline(always)]
                            |x, y| places.at($form, x, [y; 2]),
                            #[inline(always)]
                            |places, under| {
                                let source = along(lanes, first, (&legs[..], fades), places);
                                fine::blend(lanes, source, under)
                            },
                        )
                    },
                )
            }};
        }
        match (self.places.form, &self.legs[..self.leg_count]) {
            (Form::Radial, &[leg @ Leg { start: 0.0, .. }]) => {
                paint!(Form::Radial, [Leg { start: 0.0, ..leg }], true)
            }
            (Form::Gaussian, &[leg]) => paint!(Form::Gaussian, [Leg { start: 0.0, ..leg }], true),
            (Form::Linear, legs) => paint!(Form::Linear, legs, self.fades),
            (Form::Focal, legs) => paint!(Form::Focal, legs, self.fades),
            (_, legs) => paint!(Form::Radial, legs, self.fades),
        }
    }
}

#[inline(always)]
fn twice(planes: Planes<i16>) -> Planes<[i16; 2]> {
    planes.map(|plane| [plane; 2])
}

/// The planes at each of some places, negated.
#[inline(never)]
fn look_up((stops, opacity, paint): (&Stops, f32, Paint), places: &[f32]) -> Planes<[f32; 16]> {
    let mut planes = [[0.0; 16]; 5];
    for (lane, &place) in places.iter().enumerate().take(16) {
        let own = fine::planes(stops.color_at(place).map(|level| level * opacity), paint);
        planes.iter_mut().zip(own).for_each(|(plane, own)| plane[lane] = -f32::from(own));
    }
    planes
}
