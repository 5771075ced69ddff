//! Crisp density of shapes that all have the same pixels, as the markers of a scatter plot do.
//!
//! Each shape only adds 1 to a count at the corner of its box. The counts are then spread over the
//! canvas once, which takes the same time however many shapes there are.

use fearless_simd::i32x16;
use fearless_simd::prelude::*;
use rayon::prelude::*;

use super::sieve::{Offer, Sieve};
use crate::geometry::{GROUP, Shift, Size, Upright};
use crate::simd::{Lanes, baseline};
use crate::{Canvas, Options, Rule, Shape};

/// Spreading takes a step for each row of the box, so a taller one is left to the passes.
const MAX_SIDE: i32 = 32;
/// Counts are far apart in memory. So those of this many groups are fetched before any is raised.
const MAX_PENDING: usize = 16;
/// A count is back at zero after this many boxes.
const WRAP: u32 = 1 << u8::BITS;

/// Returns the size of the box that most of some crisp fills have, if they can be counted.
pub(crate) fn common_box(sample: &[Shape], options: Options) -> Option<Size> {
    let size = |shape: &Shape| {
        let is_plain =
            shape.fill.a > 0 && shape.stroke.a == 0 && shape.angle == 0.0 && shape.is_whole();
        shape.validate().ok().filter(|()| is_plain)?;
        Some(Upright::of(baseline(), shape, Rule::Exact, Shift::default())?.size)
    };
    let is_common = |wanted: &Size| {
        2 * sample.iter().filter_map(size).filter(|size| size == wanted).count() > sample.len()
    };
    let common = sample.iter().filter_map(size).find(is_common)?;
    (options.rule == Rule::Exact && common.width.max(common.height) <= MAX_SIDE).then_some(common)
}

/// One thread's number of boxes that end at each pixel.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct Counts {
    /// The width and the height of the box.
    shape: [i32; 2],
    /// A count for each bottom right corner of a box that meets the canvas. Each row has a zero
    /// before its first, and after the last row a spare count takes the boxes that do not meet it.
    /// They are bytes, because with larger counts nearly every shape would miss the cache.
    counts: Vec<u8>,
    /// The index of a count, for each time that it has wrapped around.
    carries: Vec<u32>,
    stride: usize,
    len: usize,
    /// The cells that are being fetched, and have yet to be counted.
    pending: Vec<[i32; GROUP]>,
}

impl Counts {
    /// Returns nothing if there is no memory for this many shapes on a canvas of this size.
    pub(crate) fn reset(
        &mut self,
        (shape, count): (Size, usize),
        [width, height]: [i32; 2],
    ) -> Option<()> {
        (self.shape, self.stride) = ([shape.width, shape.height], (width + shape.width) as usize);
        self.len = self.stride * (height + shape.height - 1) as usize + 1;
        self.counts.clear();
        self.pending.clear();
        self.carries.clear();
        // The unused lanes of a group are counted too.
        self.carries.try_reserve_exact(2 * count / WRAP as usize).ok()?;
        self.counts.try_reserve_exact(self.len).ok()
    }

    /// Makes room for the sums of [`spread`].
    pub(crate) fn make_room(&self, sums: &mut Vec<u32>) -> Option<()> {
        sums.try_reserve_exact(self.len.saturating_sub(sums.len())).ok()?;
        sums.resize(self.len, 0);
        Some(())
    }

    /// Takes the fills that have the box, and returns a bit for each.
    #[inline(always)]
    pub(super) fn take<S: Simd, L: Lanes<Math = S>>(
        &mut self,
        lanes: L,
        sieve: &Sieve<'_>,
        offer: &Offer<'_, S>,
    ) -> u64 {
        let (&Offer { group, colors: [fills, strokes], .. }, Shift([x, y])) = (offer, sieve.shift);
        let ([left, top, right, bottom], [width, height]) = (group.snapped(), self.shape);
        let is_plain =
            (fills >> 24).simd_ne(0) & (strokes >> 24).simd_eq(0) & group.angle.simd_eq(0.0);
        let has_box = (right - left).simd_eq(width - 1) & (bottom - top).simd_eq(height - 1);
        let taken = offer.lanes & is_plain & group.is_whole() & has_box;
        let meets = right.simd_ge(x)
            & left.simd_lt(x + sieve.size[0])
            & bottom.simd_ge(y)
            & top.simd_lt(y + sieve.size[1]);
        let cells = (bottom - y) * self.stride as i32 + (right - (x - 1));
        let cells = *(taken & meets).select(cells, i32x16::splat(cells.simd, self.len as i32 - 1));
        for cell in cells {
            lanes.prefetch(self.counts.as_ptr().wrapping_add(cell as u32 as usize));
        }
        self.pending.push(cells);
        if self.pending.len() == MAX_PENDING {
            self.count_pending();
        }
        taken.to_bitmask()
    }

    #[inline(never)]
    fn count_pending(&mut self) {
        // Each thread zeroes its own counts, when it first has shapes.
        self.counts.resize(self.len, 0);
        let counts = &mut self.counts[..];
        for &cell in self.pending.as_flattened() {
            let count = &mut counts[cell as u32 as usize];
            *count = count.wrapping_add(1);
            if *count == 0 {
                self.carries.push(cell as u32);
            }
        }
        self.pending.clear();
    }

    /// Adds the counts from an index on to a row. The carries must be sorted.
    fn add_row(&self, first: usize, row: &mut [u32]) {
        let counts = self.counts.get(first..).unwrap_or_default();
        row.iter_mut().zip(counts).for_each(|(sum, &count)| *sum += u32::from(count));
        let [start, end] = [first, first + row.len()]
            .map(|bound| self.carries.partition_point(|&cell| (cell as usize) < bound));
        self.carries[start..end].iter().for_each(|&cell| row[cell as usize - first] += WRAP);
    }
}

/// Adds the boxes of all threads to a canvas of density.
pub(crate) fn spread(
    (all, sums): (&mut [Counts], &mut [u32]),
    canvas: &mut Canvas<'_>,
    is_shared: bool,
) {
    all.iter_mut().filter(|counts| !counts.pending.is_empty()).for_each(Counts::count_pending);
    all.iter_mut().for_each(|counts| counts.carries.sort_unstable());
    let Some(&Counts { stride, shape: [width, height], .. }) =
        all.first().filter(|_| !canvas.bytes.is_empty())
    else {
        return;
    };

    // Step 1: gather the counts, and sum each row from the left.
    let sum_row = |(number, row): (usize, &mut [u32])| {
        row.fill(0);
        all.iter().for_each(|counts| counts.add_row(number * stride, row));
        let mut sum = 0;
        for count in row {
            sum += *count;
            *count = sum;
        }
    };
    if is_shared {
        sums.par_chunks_exact_mut(stride).enumerate().with_min_len(16).for_each(sum_row);
    } else {
        sums.chunks_exact_mut(stride).enumerate().for_each(sum_row);
    }

    // Step 2: the boxes that light a pixel with one of their rows end in a stretch of one row of
    // the counts, whose total is the difference of two sums.
    let spans = Size { width, height, rule: Rule::Exact }.ellipse().fill_spans();
    let columns = canvas.width as usize;
    let add_row = |(y, row): (usize, &mut [u8])| {
        const AT_ONCE: usize = 256;
        for (x, pixels) in
            (0..).step_by(AT_ONCE).zip(row[..4 * columns].as_chunks_mut().0.chunks_mut(AT_ONCE))
        {
            let totals = &mut [0; AT_ONCE][..pixels.len()];
            for span in spans.clone() {
                let sums = &sums[(y + (height - 1 - span.y) as usize) * stride + x..];
                let ends = sums[(width - span.left) as usize..]
                    .iter()
                    .zip(&sums[(width - 1 - span.right) as usize..]);
                totals
                    .iter_mut()
                    .zip(ends)
                    .for_each(|(total, (last, before))| *total += (last - before) as i32);
            }
            for (pixel, &total) in pixels.iter_mut().zip(&*totals) {
                *pixel = (f32::from_ne_bytes(*pixel) + total as f32).to_ne_bytes();
            }
        }
    };
    if is_shared {
        canvas.bytes.par_chunks_mut(canvas.stride).enumerate().with_min_len(16).for_each(add_row);
    } else {
        canvas.bytes.chunks_mut(canvas.stride).enumerate().for_each(add_row);
    }
}
