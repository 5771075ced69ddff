//! Crisp strokes wider than a pixel: where each row crosses the two offset curves.
//!
//! An offset curve is close to an ellipse, whose chords are the first guess. If that may be too far
//! off, the guess is widened to hold the curve, and each end then steps inward by its distance.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, mask32x8};

use super::crisp::Tracer;
use super::precise::only_pixel;
use crate::geometry::{Chords, Distance, Local, Oval, Ring, Shift, Spans, Upright};
use crate::simd::PerRow;

/// This is added to the half width, so that rounding never drops a pixel that is exactly at the
/// edge.
pub(super) const TIE_MARGIN: f64 = 0.005;
/// How much wider still a side may come out. Together with the margin, it is within the 0.1 px that
/// the rule allows.
const TOLERANCE: f64 = 0.06;
/// From this half width on, a stroke holds every pixel of a snapped or textbook outline, which is
/// within 1.25 px of the true curve. Any other outline is within the thinnest stroke.
const HOLDS_SNAPPED_OUTLINE: f64 = 1.5;

pub(super) struct Thick<F> {
    bounds: [Range<i32>; 2],
    origin: [i32; 2],
    centre: [F; 2],
    outer: Offset<F>,
    hole: Option<Offset<F>>,
    /// How much to widen the outer guess. The hole's already holds its curve.
    slack: F,
    /// Measures the distance to the curve, if the first guess may be too far off.
    distance: Option<Distance<F>>,
    /// The outline to add, if the stroke may lack some of its pixels.
    pub(super) outline: Option<Upright>,
}

/// The region within a signed distance of the ellipse.
struct Offset<F> {
    distance: F,
    guess: Chords<F>,
}

impl<F: Copy> Thick<F> {
    /// Prepares a stroke. `moved` is the box of its outline, if that does not lie on the true
    /// curve.
    #[inline(always)]
    pub(super) fn new<S: Simd>(
        simd: S,
        oval: &Oval,
        shift: Shift,
        (half_width, is_hollow): (f64, bool),
        moved: Option<Upright>,
    ) -> Self
    where
        F: PerRow<S>,
    {
        let (local, reach) = (Local::new(oval, shift), half_width + TIE_MARGIN);
        let has_hole = is_hollow && local.minor > reach;
        let (outer_slack, hole_slack) =
            (local.slack(reach), if has_hole { local.slack(-reach) } else { 0.0 });
        // See whether grown ellipses are close enough to the two edges. The slack grows with the
        // offset, which the second test allows for.
        let is_close =
            hole_slack.max(outer_slack) <= TOLERANCE && local.slack(reach + TOLERANCE) <= TOLERANCE;
        let mut thick = Self {
            bounds: oval.bounds(reach + TOLERANCE),
            origin: local.origin,
            centre: [F::of(simd, local.centre.x), F::of(simd, local.centre.y)],
            outer: Offset {
                distance: F::of(simd, reach),
                guess: Chords::new(
                    simd,
                    &oval.grown(if is_close { reach + outer_slack } else { reach }),
                ),
            },
            hole: None,
            slack: F::of(simd, outer_slack),
            distance: None,
            outline: None,
        };
        if has_hole {
            let shrink =
                if is_close { (reach + hole_slack).min(local.minor * 0.999_999) } else { reach };
            let guess = Chords::new(simd, &oval.grown(-shrink));
            thick.hole = Some(Offset { distance: F::of(simd, -reach - TOLERANCE / 2.0), guess });
        }
        if !is_close {
            thick.distance = Some(Distance::new(simd, &local, [-reach - 1.0, reach + 1.0]));
        }
        if half_width < HOLDS_SNAPPED_OUTLINE
            && let Some(upright) = moved.or_else(|| only_pixel(oval).map(Upright::pixel))
        {
            let Upright { left, top, size } = upright;
            for (own, (start, len)) in
                thick.bounds.iter_mut().zip([(left, size.width), (top, size.height)])
            {
                *own = own.start.min(start)..own.end.max(start + len);
            }
            thick.outline = Some(upright);
        }
        thick
    }

    /// Moves both ends of each span inward until they are within `offset` of the ellipse.
    #[inline(always)]
    fn trim<S: Simd>(
        &self,
        distance: &Distance<F>,
        offset: F,
        y: F,
        mut spans: Spans<S>,
    ) -> Spans<S>
    where
        F: PerRow<S>,
    {
        let simd = y.token();
        let (least_slope, longest) = (F::of(simd, 1e-6), F::of(simd, 1e6));
        let allowed = offset + F::of(simd, TOLERANCE / 2.0);
        loop {
            let left = distance.lead(F::from_ints(spans.left), y);
            let right = distance.lead(F::from_ints(spans.right - 1), y);
            let (left, right) = (distance.foot(left), distance.foot(right));
            let is_outside: [mask32x8<S>; 2] = [
                (left.distance - allowed).is_at_least_zero() & spans.has_pixels(),
                (right.distance - allowed).is_at_least_zero() & spans.has_pixels(),
            ];
            if !(is_outside[0] | is_outside[1]).any_true() {
                return spans;
            }
            // Distance is convex along a row, so a step to where the tangent is at the offset
            // passes over no pixel of the region. A tangent that leads away empties the row.
            let steps = [
                ((left.distance - offset) / (-left.normal[0]).max(least_slope)).min(longest),
                ((right.distance - offset) / right.normal[0].max(least_slope)).min(longest),
            ];
            spans.left += steps[0].ceil_to_int() & is_outside[0].to_vector();
            spans.right -= steps[1].ceil_to_int() & is_outside[1].to_vector();
        }
    }
}

impl<S: Simd, F: PerRow<S>> Tracer<S> for Thick<F> {
    #[inline(always)]
    fn bounds(&self) -> [Range<i32>; 2] {
        self.bounds.clone()
    }

    #[inline(always)]
    fn ring(&self, y: i32x8<S>) -> Ring<S> {
        let (Self { outer, centre: [x, _], .. }, row) = (self, F::from_ints(y - self.origin[1]));
        let dy = row - self.centre[1];
        let mut ring = Ring::solid(match self.distance {
            None => outer.guess.holding(*x, dy),
            Some(_) => outer.guess.squares(*x, dy, self.slack)[0],
        });
        if let Some(hole) = &self.hole {
            ring.hole = hole.guess.holding(*x, dy);
        }
        if let Some(distance) = &self.distance {
            for (offset, spans) in
                [(Some(outer), &mut ring.outer), (self.hole.as_ref(), &mut ring.hole)]
            {
                if let Some(offset) = offset {
                    *spans = self.trim(distance, offset.distance, row, *spans);
                }
            }
        }
        Ring { outer: ring.outer.shifted(self.origin[0]), hole: ring.hole.shifted(self.origin[0]) }
    }
}
