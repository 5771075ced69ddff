//! `stroke-dasharray`, and what else decides where dashes fall.

use std::collections::HashMap;

use ellipse_raster::{Dash, FinishError, MAX_DASH_LENGTHS, Shape};

use super::arcs::{perimeter, ray_after};
use super::css::values::{Ruler, items};

/// The index of a list of dash lengths among those of the file.
#[derive(Clone, Copy)]
pub(super) struct ListId(usize);

/// Holds each distinct list of dash lengths once, so that a style stays small.
#[derive(Default)]
pub(super) struct Lists {
    all: Vec<Vec<f64>>,
    indices: HashMap<Vec<u64>, usize>,
}

impl Lists {
    /// Parses `stroke-dasharray`. The inner `None` stands for a solid stroke.
    pub(super) fn parse(
        &mut self,
        text: &str,
        ruler: &Ruler,
        diagonal: f64,
    ) -> Option<Option<ListId>> {
        if text.eq_ignore_ascii_case("none") {
            return Some(None);
        }
        let words = items(text, true).into_iter().flat_map(|part| items(part, false));
        let lengths: Vec<_> =
            words.map(|word| ruler.size(word, diagonal)).collect::<Option<_>>()?;
        if lengths.iter().all(|&length| length == 0.0) {
            return Some(None);
        }
        let index = *self
            .indices
            .entry(lengths.iter().map(|length| length.to_bits()).collect())
            .or_insert(self.all.len());
        if index == self.all.len() {
            self.all.push(lengths);
        }
        Some(Some(ListId(index)))
    }

    /// Returns the dash pattern in pixels, with `scale` pixels to a unit. Each dash grows by `cap`
    /// pixels at both ends. If the element `is_mirrored`, the pattern runs anticlockwise. It may
    /// move the shape's start, to make room for a cap.
    pub(super) fn dash(
        &self,
        ListId(index): ListId,
        [offset, scale, cap]: [f64; 3],
        shape: &mut Shape,
        is_mirrored: bool,
    ) -> Result<Dash, FinishError> {
        let list = &self.all[index];
        if list.len() > MAX_DASH_LENGTHS {
            return Err(FinishError::TooManyDashLengths(list.len()));
        }
        let mut lengths: Vec<_> =
            list.repeat(1 + list.len() % 2).iter().map(|length| length * scale).collect();
        let mut offset = offset * scale;
        if cap > 0.0 {
            let pattern = Pattern { lengths: &lengths, offset, cap, perimeter: perimeter(shape) };
            if let Some(whole) = pattern.unrolled() {
                (lengths, offset) = (whole, 0.0);
            } else {
                let direction = if is_mirrored { -1.0 } else { 1.0 };
                let (start, moved) = ray_after(shape, direction * pattern.seam());
                *shape = shape.with_sector(start, start + 360.0);
                offset += cap + direction * moved;
                for [on, off] in lengths.as_chunks_mut().0 {
                    let growth = (2.0 * cap).min(*off);
                    (*on, *off) = (*on + growth, *off - growth);
                }
            }
        }
        if is_mirrored {
            // In reverse the pattern would start with its last gap, so that gap moves to the end.
            lengths.reverse();
            offset = -offset - perimeter(shape) - lengths[0];
            lengths.rotate_left(1);
        }
        Dash::new(&lengths.iter().map(|&length| length as f32).collect::<Vec<_>>())?
            .with_offset(offset as f32)
    }
}

/// A pattern with caps on a closed curve, in pixels along it.
///
/// SVG cuts the pattern to the curve first, and then caps each dash. So the caps of the first and
/// the last dash reach across the curve's start, and a dash beyond either end has none.
struct Pattern<'a> {
    lengths: &'a [f64],
    offset: f64,
    cap: f64,
    perimeter: f64,
}

impl Pattern<'_> {
    /// Returns the ends of each dash, from a whole period before the position `at` on.
    fn dashes_from(&self, at: f64) -> impl Iterator<Item = [f64; 2]> {
        let period: f64 = self.lengths.iter().sum();
        let first = at - (at + self.offset).rem_euclid(period) - period;
        self.lengths.as_chunks().0.iter().cycle().scan(first, |start, [on, off]| {
            let dash = [*start, *start + on];
            *start += on + off;
            Some(dash)
        })
    }

    /// Returns the ends of the dashes around a position: the last that is over by then, and the
    /// next.
    fn around(&self, at: f64) -> [[f64; 2]; 2] {
        let dashes = || self.dashes_from(at).take(self.lengths.len() + 1);
        let is_over = |&[start, end]: &[f64; 2]| end <= at && start < at;
        [dashes().take_while(is_over).last(), dashes().find(|dash| !is_over(dash))]
            .map(|dash| dash.unwrap_or([at; 2]))
    }

    /// Returns lengths that spell out the whole curve with its caps, unless they would be too many.
    fn unrolled(&self) -> Option<Vec<f64>> {
        let Self { cap, perimeter, .. } = *self;
        let on_curve = self
            .dashes_from(0.0)
            .take(self.lengths.len() + MAX_DASH_LENGTHS)
            .filter(|&[start, end]| end > 0.0 || start == 0.0);
        let (mut spans, mut is_complete) = (Vec::new(), false);
        for [start, end] in on_curve {
            is_complete = start >= perimeter;
            if is_complete {
                break;
            }
            let [start, end] = [start.max(0.0) - cap, end.min(perimeter) + cap];
            let turns = [-perimeter, 0.0, perimeter]
                .map(|turn| [(start + turn).max(0.0), (end + turn).min(perimeter)]);
            spans.extend(turns.into_iter().filter(|[start, end]| start < end));
        }
        spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
        // Join the spans that overlap. The last gap is long, so that rounding cannot start the
        // pattern again.
        let (mut lengths, mut reached) = (vec![0.0], 0.0);
        for [start, end] in spans {
            if start > reached {
                lengths.extend([start - reached, 0.0]);
                reached = start;
            }
            *lengths.last_mut()? += (end - reached).max(0.0);
            reached = end.max(reached);
        }
        *lengths.last_mut()? += if reached == perimeter { 1.0 } else { 0.0 };
        lengths.push(perimeter - reached + 1.0);
        (is_complete && lengths.len() <= MAX_DASH_LENGTHS).then_some(lengths)
    }

    /// Returns where a pattern that repeats should start, so that it keeps the caps that reach
    /// across the curve's start and loses those of the dashes beyond its ends.
    fn seam(&self) -> f64 {
        let Self { cap, perimeter, .. } = *self;
        let ([before, first], [last, after]) = (self.around(0.0), self.around(perimeter));
        if first[0] <= 0.0 {
            return -cap;
        }
        if after[0] < perimeter {
            return cap;
        }
        let (least, most) =
            (before[1].max(last[1] - perimeter) + cap, first[0].min(after[0] - perimeter) - cap);
        if least <= most { 0f64.max(least).min(most) } else { least.midpoint(most) }
    }
}
