//! A layer's source at each pixel's centre, and for the blends of [`fine`] the pixel itself.

use fearless_simd::prelude::*;

use super::blend::premultiplied;
use super::coat::Shade;
use super::course::{Form, Places};
use super::fine::{self, Floats, MINUS_ONE, Planes, Words};
use super::stage::{Access, Stage, vectors};
use super::stops::{FEW_LEGS, Stops};
use super::{Paint, Runs};
use crate::Color;
use crate::simd::{Lanes, Shorts};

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
    /// In place of the legs, if those are too many: with the opacity.
    many: Option<(&'a Stops, f32, Paint)>,
}

/// The sum of the legs at each of several vectors of places, whose long chains of steps so overlap.
#[inline(always)]
fn along<L: Lanes, const N: usize>(
    lanes: L,
    first: Planes<[i16; 2]>,
    legs: &[Leg],
    places: [Floats<L>; N],
) -> [Planes<Shorts<L>>; N] {
    let mut sources = [[
        fine::splat(lanes, first[0]),
        fine::splat(lanes, first[1]),
        fine::splat(lanes, first[2]),
    ]; N];
    for leg in legs {
        for (source, place) in sources.iter_mut().zip(places) {
            let share =
                fine::fraction::<L>(((place - leg.start) * leg.per_place).min(0.0).max(MINUS_ONE));
            for (plane, fall) in source.iter_mut().zip(leg.fall) {
                *plane += lanes.times(fine::splat(lanes, fall), share);
            }
        }
    }
    sources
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
        (self.first, self.leg_count) = (from, stops.len() - 1);
        for (at, leg) in self.legs[..self.leg_count].iter_mut().enumerate() {
            let (start, end, to) = (stops[at].0, stops[at + 1].0, planes(at + 1));
            let fall =
                std::array::from_fn(|plane| [0, 1].map(|half| from[plane][half] - to[plane][half]));
            (*leg, from) =
                (Leg { start, per_place: MINUS_ONE / (end - start).max(1e-20), fall }, to);
        }
    }

    /// For one colour everywhere.
    #[inline(always)]
    pub(super) fn set_flat(&mut self, color: Color, paint: Paint) {
        (self.places, self.many, self.leg_count) = (Places::default(), None, 0);
        self.first = fine::planes(premultiplied(color), paint);
    }

    #[inline(always)]
    fn source<L: Lanes>(&self, lanes: L, stage: &Stage, at: usize) -> Planes<Shorts<L>> {
        let [x, y] = stage.positions(lanes.math(), at);
        let place = self.places.at(self.places.form, x, y);
        let Some((stops, opacity, paint)) = self.many else {
            return along(lanes, self.first, &self.legs[..self.leg_count.min(FEW_LEGS)], [place])
                [0];
        };
        let (planes, len) = (look_up(stops, opacity, paint, place.as_slice()), Shorts::<L>::LEN);
        let read = |plane: usize| {
            Shorts::<L>::from_slice(lanes.math(), &planes[plane].as_flattened()[..len])
        };
        [read(0), read(1), read(2)]
    }

    /// Fills in the stage's colours, for a blend in floats.
    #[inline(never)]
    pub(super) fn shade<L: Lanes>(&self, lanes: L, stage: &mut Stage) {
        lanes.vectorize(
            #[inline(always)]
            || {
                for at in vectors(stage.len, Floats::<L>::LEN) {
                    for (level, plane) in fine::levels::<L>(self.source(lanes, stage, at))
                        .into_iter()
                        .zip(&mut stage.colors)
                    {
                        level.store_slice(&mut plane[at..at + Floats::<L>::LEN]);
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
                for at in vectors(stage.len, len) {
                    let mut source = self.source(lanes, stage, at);
                    if has_coverage {
                        source = fine::covering(
                            lanes,
                            source,
                            Floats::<L>::from_slice(simd, &stage.coverage[at..at + len]),
                        );
                    }
                    let pixels = &mut stage.pixels[at..at + len];
                    fine::blend(lanes, source, Words::<L>::from_slice(simd, pixels))
                        .store_slice(pixels);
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
            ($form:expr, $legs:expr) => {{
                lanes.vectorize(
                    #[inline(always)]
                    || {
                        // Copies, which no store to a pixel can change, stay in registers.
                        let (places, first, legs) = (self.places, self.first, $legs);
                        access.rewrite_runs(
                            lanes,
                            runs.among(set),
                            #[inline(always)]
                            |[left, right], y| {
                                [places.at($form, left, y), places.at($form, right, y)]
                            },
                            #[inline(always)]
                            |places, under| {
                                let [left, right] = along(lanes, first, &legs[..], places);
                                [
                                    fine::blend(lanes, left, under[0]),
                                    fine::blend(lanes, right, under[1]),
                                ]
                            },
                        )
                    },
                )
            }};
        }
        match (self.places.form, &self.legs[..self.leg_count]) {
            (Form::Radial, &[leg @ Leg { start: 0.0, .. }]) => {
                paint!(Form::Radial, [Leg { start: 0.0, ..leg }])
            }
            (Form::Gaussian, &[leg]) => paint!(Form::Gaussian, [Leg { start: 0.0, ..leg }]),
            (Form::Linear, legs) => paint!(Form::Linear, legs),
            (Form::Focal, legs) => paint!(Form::Focal, legs),
            (_, legs) => paint!(Form::Radial, legs),
        }
    }
}

/// The planes at each of some places.
#[inline(never)]
fn look_up(stops: &Stops, opacity: f32, paint: Paint, places: &[f32]) -> Planes<[[i16; 2]; 16]> {
    let mut planes = [[[0; 2]; 16]; 3];
    for (lane, &place) in places.iter().enumerate().take(16) {
        let own = fine::planes(stops.color_at(place).map(|level| level * opacity), paint);
        planes.iter_mut().zip(own).for_each(|(plane, pair)| plane[lane] = pair);
    }
    planes
}
