//! Straight edges across eight rows, and the coverage of the pixels along them.
//!
//! Count k inward from where a line starts to cross a row, and let s be its slope. The area that is
//! behind it and before k is a triangle of `k² / 2s` up to k = s, and then grows by 1 for each
//! unit. With t = min(k, s), that is `k + t (t / 2s - 1)`. A pixel has the difference between its
//! borders.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f32x16, i32x16, mask32x16, u32x16};

use crate::cover::{Output, Visible};
use crate::geometry::BAND_ROWS;
use crate::simd::{FULL_COVERAGE, Lanes, counting, pack_quads, set_bits};

const FULL: f32 = FULL_COVERAGE as f32;

/// A region's left side in eight rows, followed by its right side. The left side is mirrored, so
/// that x counts outward for both.
#[derive(Clone, Copy)]
pub(super) struct Line<S: Simd> {
    /// Where the side crosses the middle of the row.
    pub(super) x: f32x16<S>,
    /// The number of columns that the side moves in one row, without a sign.
    pub(super) slope: f32x16<S>,
}

impl<S: Simd> Line<S> {
    #[inline(always)]
    pub(super) fn on_screen(self) -> f32x16<S> {
        let (left, right) = self.x.split();
        (-left).combine(right)
    }

    /// Returns the pixel in which the side is furthest out if `share` is 0.5, or furthest in if it
    /// is -0.5.
    #[inline(always)]
    pub(super) fn column(self, share: f32) -> i32x16<S> {
        /// This column is off every canvas, but still converts to an integer.
        const LIMIT: f32 = 1e7;
        (self.x + (self.slope * share + 0.5)).max(-LIMIT).min(LIMIT).floor().to_int()
    }

    /// Returns the rows in which the left side is left of the right one, in both halves of the
    /// vector.
    #[inline(always)]
    pub(super) fn encloses(self) -> mask32x16<S> {
        (self.x + swapped(self.x)).simd_gt(0.0)
    }

    /// Returns the sides of the intersection of two regions.
    #[inline(always)]
    pub(super) fn nearer(self, other: Self) -> Self {
        let slope = other.x.simd_lt(self.x).select(other.slope, self.slope);
        Self { x: self.x.min(other.x), slope }
    }

    /// Returns what lies left of `gap`, and what lies right of it.
    #[inline(always)]
    pub(super) fn without(self, gap: Self) -> [Self; 2] {
        // Where there is no gap, it is as if it lay far to the right.
        let far = f32x8::splat(self.x.simd, f32::MAX);
        let x = gap.encloses().select(-swapped(gap.x), (-far).combine(far));
        let cut = self.nearer(Self { x, slope: swapped(gap.slope) });
        [self.up_to(cut), cut.up_to(self)]
    }

    /// Returns the region from this one's left side to the right side of `other`.
    #[inline(always)]
    fn up_to(self, other: Self) -> Self {
        Self {
            x: self.x.split().0.combine(other.x.split().1),
            slope: self.slope.split().0.combine(other.slope.split().1),
        }
    }
}

#[inline(always)]
fn swapped<S: Simd>(sides: f32x16<S>) -> f32x16<S> {
    let (left, right) = sides.split();
    right.combine(left)
}

/// The quads along the two sides of a [`Line`], whose coverage is yet to be computed.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Flanks {
    /// For the outer and the inner edge: k at the outermost pixel border, and the slope.
    edges: [[[f32; 16]; 2]; 2],
    /// Where the outermost quads start on the canvas.
    columns: [i32; 16],
    quads: [i32; 16],
    /// The band's row of the first lane.
    top: usize,
}

impl Flanks {
    /// The most quads on one side in one row. Few rows have more, and each costs a round for all
    /// sixteen lanes.
    pub(super) const MAX_QUADS: i32 = 4;

    /// Stores the sides. Each has `quads` from its `last` pixel inward, and columns count from
    /// `origin`.
    #[inline(always)]
    pub(super) fn set<S: Simd>(
        &mut self,
        edges: [Line<S>; 2],
        last: i32x16<S>,
        quads: i32x16<S>,
        (top, origin): (usize, i32),
    ) {
        let (pixel, (left, right)) = (last.to_float::<f32x16<S>>(), last.split());
        for (kept, Line { x, slope }) in self.edges.iter_mut().zip(edges) {
            *kept = [*(x - pixel + (slope * 0.5 - 0.5)), *slope];
        }
        self.columns = *(-left + origin).combine(right + (origin - 3));
        (self.quads, self.top) = (*quads, top);
    }
}

/// The area behind one edge. Lengths are scaled so that it comes out in units of coverage.
#[derive(Clone, Copy)]
struct Behind<S: Simd> {
    start: f32x16<S>,
    slope: f32x16<S>,
    triangle: f32x16<S>,
}

impl<S: Simd> Behind<S> {
    #[inline(always)]
    fn new(simd: S, [start, slope]: &[[f32; 16]; 2]) -> Self {
        let slope = (f32x16::load_array_ref(simd, slope) * FULL).max(0.01);
        let start = f32x16::load_array_ref(simd, start) * FULL;
        Self { start, slope, triangle: f32x16::splat(simd, 0.5) / slope }
    }

    /// Returns the area behind the edge, from the outermost pixel border up to `border`.
    #[inline(always)]
    fn up_to(&self, border: f32) -> f32x16<S> {
        let k = (self.start + border).max(0.0);
        let t = k.min(self.slope);
        k + t * (t * self.triangle - 1.0)
    }
}

/// The most quads of a layer in a band, where each row has up to two stretches with two sides each.
const CAPACITY: usize = 4 * Flanks::MAX_QUADS as usize * BAND_ROWS;

/// A thread's working memory: the quads of one layer in one band.
pub(super) struct Estimated {
    addresses: [u32; CAPACITY + 16],
    coverage: [[i16; 4]; CAPACITY + 16],
}

impl Default for Estimated {
    fn default() -> Self {
        Self { addresses: [0; _], coverage: [[0; 4]; _] }
    }
}

impl Estimated {
    /// Computes the coverage of the flanks, and paints it. They have an inner edge only if they
    /// `ARE_HOLLOW`.
    #[inline(always)]
    pub(super) fn paint<L: Lanes, const ARE_HOLLOW: bool>(
        &mut self,
        lanes: L,
        out: &mut Output<'_>,
        all: &[Flanks],
    ) {
        let (simd, width, mut len) = (lanes.math(), out.band.width, 0);
        let is_right = counting(simd, 0).combine(counting(simd, 8)).simd_ge(8);
        let inward = is_right.select(i32x16::splat(simd, -4), i32x16::splat(simd, 4));
        for flanks in all {
            let outer = Behind::new(simd, &flanks.edges[0]);
            let inner = Behind::new(simd, &flanks.edges[usize::from(ARE_HOLLOW)]);
            let rows = out.row_addresses(simd, flanks.top);
            let mut columns = i32x16::load_array_ref(simd, &flanks.columns);
            let mut quads = i32x16::load_array_ref(simd, &flanks.quads);
            let (mut border, mut before) = (0.0, f32x16::splat(simd, 0.0));
            while let waiting @ 1.. = quads.simd_gt(0).to_bitmask() {
                let mut shares = [i32x16::splat(simd, 0); 4];
                for share in &mut shares {
                    border += FULL;
                    let mut area = outer.up_to(border);
                    if ARE_HOLLOW {
                        area = (area - inner.up_to(border)).max(before);
                    }
                    (*share, before) = ((area - before).to_int(), area);
                }
                let mut rightward = shares;
                for (i, share) in rightward.iter_mut().enumerate() {
                    *share = is_right.select(shares[3 - i], *share);
                }
                let coverage = pack_quads(rightward);
                let addresses: u32x16<_> =
                    rows.combine(rows) + (columns.cast_unsigned() << out.addressing.column_shift);

                let whole = (columns.simd_ge(0) & columns.simd_le(width - 4)).to_bitmask();
                if waiting & !whole != 0 {
                    let shown = (columns.simd_gt(-4) & columns.simd_lt(width)).to_bitmask();
                    for lane in set_bits(waiting & !whole & shown).map(|lane| lane % 16) {
                        let row = (flanks.top + lane % 8) as i32;
                        out.clipped_quads(
                            row,
                            columns[lane],
                            &coverage[lane / 8].as_slice()[4 * (lane % 8)..][..4],
                        );
                    }
                }
                let Visible { left, right, .. } = out.visible;
                let shows =
                    columns.simd_gt(i32::from(left) - 4) & columns.simd_lt(i32::from(right));
                let (at, chosen) = (len % CAPACITY, (waiting & whole & shows.to_bitmask()) as u16);
                let slots = (&mut self.addresses[at..at + 16], &mut self.coverage[at..at + 16]);
                lanes.store_chosen_quads(slots, (addresses, coverage), chosen);
                len += chosen.count_ones() as usize;
                (columns, quads) = (columns + inward, quads - 1);
            }
        }
        if len > 0 {
            out.blitter.quads(out.ink, &self.addresses[..len], &self.coverage[..len]);
        }
    }
}
