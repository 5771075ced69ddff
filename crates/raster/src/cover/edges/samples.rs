//! A batch of points, and what each pass has found out about them.
//!
//! Short passes over many points overlap their square roots and divisions far better than one long
//! chain of dependencies for each.

use crate::geometry::{Distance, Lead};
use crate::simd::{Lanes, Real};

/// The most samples in a batch, so that a set of them fits in one word.
pub(super) const CAPACITY: usize = u64::BITS as usize;

pub(super) type Values = [f32; CAPACITY];

/// What is known about each sample's [foot](crate::geometry::Distance::foot), apart from its
/// distance.
#[derive(Clone, Copy)]
pub(super) struct Feet {
    pub(super) normal: [Values; 2],
    pub(super) across: Values,
    pub(super) off_axis: Values,
    pub(super) support: Values,
}

#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Samples {
    pub(super) x: Values,
    pub(super) y: Values,
    /// How far each sample is inside the outer and the inner edge. These are subtracted before
    /// rounding to single precision, in which a giant stroke's width would swamp them.
    pub(super) depths: [Values; 2],
    pub(super) feet: Feet,
    pub(super) coverage: Values,
}

impl Default for Samples {
    fn default() -> Self {
        let all = [0.0; _];
        let feet = Feet { normal: [all; 2], across: all, off_axis: all, support: all };
        Self { x: all, y: all, depths: [all; 2], feet, coverage: all }
    }
}

impl Samples {
    /// Finds the feet of the first `len` points. The spare lanes of the last vector must hold
    /// points near them.
    #[inline(never)]
    pub(super) fn measure<L: Lanes, F: Real<L::Math>>(
        &mut self,
        lanes: L,
        distance: &Distance<F>,
        [outer, inner]: [f64; 2],
        len: usize,
    ) {
        lanes.vectorize(
            #[inline(always)]
            move || {
                let (simd, feet) = (lanes.math(), &mut self.feet);
                // In single precision this takes two passes, and three of the feet's arrays hold
                // the leads in between.
                for at in vectors(len, F::LEN).filter(|_| F::IS_SINGLE) {
                    let Lead { u, v, tau } =
                        distance.lead(F::read(simd, &self.x[at..]), F::read(simd, &self.y[at..]));
                    u.write(&mut feet.across[at..]);
                    v.write(&mut feet.off_axis[at..]);
                    tau.write(&mut feet.support[at..]);
                }
                for at in vectors(len, F::LEN) {
                    let read = |values: &Values| F::read(simd, &values[at..]);
                    let foot = distance.foot(if F::IS_SINGLE {
                        Lead {
                            u: read(&feet.across),
                            v: read(&feet.off_axis),
                            tau: read(&feet.support),
                        }
                    } else {
                        distance.lead(read(&self.x), read(&self.y))
                    });
                    (F::of(simd, outer) - foot.distance).write(&mut self.depths[0][at..]);
                    (F::of(simd, inner) - foot.distance).write(&mut self.depths[1][at..]);
                    foot.normal[0].write(&mut feet.normal[0][at..]);
                    foot.normal[1].write(&mut feet.normal[1][at..]);
                    foot.across.write(&mut feet.across[at..]);
                    foot.off_axis.write(&mut feet.off_axis[at..]);
                    foot.support.write(&mut feet.support[at..]);
                }
            },
        );
    }
}

/// Returns the start of each vector of the first `len` samples, in a form that needs no bounds
/// checks.
#[inline(always)]
pub(super) fn vectors(len: usize, lanes: usize) -> impl Iterator<Item = usize> {
    (0..len.min(CAPACITY).div_ceil(lanes)).map(move |vector| vector * lanes % CAPACITY)
}

/// Returns the set of the first `len` samples, where `len` is at least 1.
#[inline(always)]
pub(super) fn first(len: usize) -> u64 {
    u64::MAX >> (CAPACITY - len)
}
