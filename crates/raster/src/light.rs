//! Following the light from front to back, to find the [floors](crate::cover::Floors) of a canvas.
//!
//! A floor depends on all the shapes in front of it, so the search reads ahead through later
//! passes.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};
use rayon::prelude::*;

use crate::cover::{CELL, CELLS_AT_ONCE, Floors, choice};
use crate::geometry::{Oval, Point, Sector, Shift};
use crate::simd::{Lanes, WithLanes, dispatch, float, floor, lane_numbers, set_bits};
use crate::source::Source;
use crate::{Canvas, MAX_SHAPES, Options, Shape, SimdLevel, Stop};

/// Less light than this cannot change a pixel by a level.
const DARK: f32 = 1.0 / 255.0;
/// A floor only pays if this many veils are behind it.
const HIDDEN: i32 = 3;
/// During the search a cell holds the bits of its light. Once it is dark, it holds the sum of
/// `i32::MIN`, the index of its floor, and a step for each veil that it still needs behind that.
const STEP: i32 = MAX_SHAPES.next_power_of_two() as i32;
const SETTLED: i32 = i32::MIN + STEP;
/// The shapes that one task reads, and the tasks after which the search asks whether all is dark.
const TASK: usize = 1024;
const TASKS_PER_ROUND: usize = 32;
/// The rows of cells that one thread dims. One vector holds their chords.
const SLAB: usize = 16;
const SIDE: f32 = CELL as f32;
/// A distance beyond any veil.
const FAR: f32 = 1e7;
/// After this many veils, a slab looks for rows in which every cell is settled.
const VEILS_PER_LOOK: usize = 32;

/// A translucent fill. Lengths are in pixels, from its centre.
#[derive(Clone, Copy)]
struct Veil {
    index: u32,
    /// The share of the light that it lets through.
    transmittance: f32,
    /// The cell of the centre, and the distance from that cell's first border to the centre.
    cell: [i32; 2],
    centre: [f32; 2],
    /// The formula of [`Chords`](crate::geometry::Chords).
    half_height: f32,
    slope: f32,
    stretch: f32,
    /// A point is in the sector if it is in both half planes that these point into, or in either if
    /// the sector `is_reflex`. They are zero for a whole ellipse.
    normals: [[f32; 2]; 2],
    is_reflex: bool,
}

impl Veil {
    fn of(source: &Source<'_>, shape: &Shape, index: usize) -> Option<Self> {
        if shape.validate().is_err()
            || source.batch.finish(index).is_some_and(|finish| finish.fill.is_some())
        {
            return None;
        }
        let alpha = source.batch.exact_alpha(index, false);
        let oval = Oval::new(shape, Shift::default());
        let cell = [oval.x, oval.y].map(|at| floor((at + 0.5) / f64::from(CELL)));
        let (mut normals, mut is_reflex) = ([[0.0; 2]; 2], false);
        if let Some(Sector { rays: [first, second], is_gap, .. }) = Sector::of(shape) {
            let sign = if is_gap { -1.0 } else { 1.0 };
            let normal = |Point { x, y }, sign: f64| [(-y * sign) as f32, (x * sign) as f32];
            (normals, is_reflex) = ([normal(first, sign), normal(second, -sign)], is_gap);
        }
        let per_square = oval.half_height.powi(2).recip();
        Some(Self {
            index: index as u32,
            transmittance: 1.0 - alpha.unwrap_or(f32::from(shape.fill.a) / 255.0),
            cell,
            centre: [(oval.x, cell[0]), (oval.y, cell[1])]
                .map(|(at, cell)| (at + 0.5 - f64::from(cell * CELL)) as f32),
            half_height: oval.half_height as f32,
            slope: (oval.skew * per_square) as f32,
            stretch: (oval.rx * oval.ry * per_square) as f32,
            normals,
            is_reflex,
        })
    }

    /// Returns the left and the right end of the chords that are `dy` below the centre.
    #[inline(always)]
    fn chords<S: Simd>(&self, dy: f32x16<S>) -> [f32x16<S>; 2] {
        let room = (dy + self.half_height) * (-dy + self.half_height);
        let (middle, reach) = (dy * self.slope, room.max(0.0).sqrt() * self.stretch);
        [middle - reach, middle + reach]
    }
}

/// The working memory: the shapes and the veils of each task.
#[derive(Default)]
pub(crate) struct Light(Vec<(Vec<Shape>, Vec<Veil>)>);

impl Light {
    /// Finds the floors of a canvas among the shapes at some indices. Returns nothing if there is
    /// no memory for them.
    pub(crate) fn find_floors(
        &mut self,
        (floors, canvas): (&mut Floors, &Canvas<'_>),
        (source, mut indices): (Source<'_>, Range<usize>),
        (options, is_shared): (Options, bool),
        stop: &Stop,
    ) -> Option<()> {
        let size = [canvas.width as i32, canvas.height as i32];
        floors.reset(Shift(canvas.offset), size, 1f32.to_bits().cast_signed())?;
        let level = options.simd.unwrap_or_else(SimdLevel::detect);
        let (stride, [columns, rows]) = (floors.stride(), floors.extent.clone());
        let is_lit = |row: &[i32]| is_unsettled(row, &columns);
        while !indices.is_empty() && !stop.is_requested() && floors.cells.chunks(stride).any(is_lit)
        {
            let count = indices.len().div_ceil(TASK).min(TASKS_PER_ROUND);
            self.0.resize_with(self.0.len().max(count), Default::default);
            let find = |(number, (shapes, veils)): (usize, &mut (Vec<Shape>, Vec<Veil>))| {
                let end = indices.end - number * TASK;
                let first = end.saturating_sub(TASK).max(indices.start);
                shapes.resize(end - first, Shape::circle(0.0, 0.0, 0.0));
                source.fill(first, shapes, options);
                let large = (first..end).zip(&*shapes).filter(|(_, shape)| choice::veils(shape));
                veils.clear();
                veils.extend(large.rev().filter_map(|(at, shape)| Veil::of(&source, shape, at)));
            };
            let tasks = &mut self.0[..count];
            if is_shared {
                tasks.par_iter_mut().enumerate().for_each(find);
            } else {
                tasks.iter_mut().enumerate().for_each(find);
            }
            let dim = |(number, cells): (usize, &mut [i32])| {
                let top = rows.start + (number * SLAB) as i32;
                dispatch(
                    level,
                    Slab { cells, stride, columns: columns.clone(), top, tasks, unsettled: 0 },
                );
            };
            if is_shared {
                floors.cells.par_chunks_mut(SLAB * stride).enumerate().for_each(dim);
            } else {
                floors.cells.chunks_mut(SLAB * stride).enumerate().for_each(dim);
            }
            indices.end = indices.end.saturating_sub(count * TASK);
        }
        for cell in &mut floors.cells {
            *cell = if *cell < SETTLED { !(*cell & (STEP - 1)) } else { 0 };
        }
        Some(())
    }
}

#[inline(always)]
fn is_unsettled(row: &[i32], columns: &Range<i32>) -> bool {
    row[..columns.len()]
        .chunks(CELLS_AT_ONCE)
        .any(|cells| cells.iter().fold(false, |any, &cell| any | (cell >= SETTLED)))
}

struct Slab<'a> {
    cells: &'a mut [i32],
    stride: usize,
    /// The columns and the first row of the cells, counted in the plane.
    columns: Range<i32>,
    top: i32,
    tasks: &'a [(Vec<Shape>, Vec<Veil>)],
    /// A bit for each row that may have a cell which is not settled.
    unsettled: u64,
}

impl WithLanes for Slab<'_> {
    type Output = ();

    fn run<L: Lanes>(self, lanes: L) {
        self.dim_all(lanes.finder());
    }
}

impl Slab<'_> {
    #[inline(never)]
    fn dim_all<L: Lanes>(mut self, lanes: L) {
        lanes.vectorize(
            #[inline(always)]
            || {
                let mut count = 0;
                for veil in self.tasks.iter().flat_map(|(_, veils)| veils) {
                    let middle = (self.top + SLAB as i32 / 2 - veil.cell[1]) as f32;
                    if (middle.abs() - (SLAB / 2 + 1) as f32) * SIDE < veil.half_height {
                        if count % VEILS_PER_LOOK == 0 {
                            let rows = self
                                .cells
                                .chunks(self.stride)
                                .map(|row| is_unsettled(row, &self.columns));
                            self.unsettled = rows.rfold(0, |bits, row| bits << 1 | u64::from(row));
                        }
                        self.dim(lanes.math(), veil);
                        count += 1;
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn dim<S: Simd>(&mut self, simd: S, veil: &Veil) {
        // Step 1: find the cells of each row that are between the ends of its top and bottom chord.
        let numbers = lane_numbers(simd);
        let tops = float(numbers + (self.top - veil.cell[1])) * SIDE - veil.centre[1];
        let (upper, lower) = (veil.chords(tops), veil.chords(tops + SIDE));
        let mut span = [upper[0].max(lower[0]), upper[1].min(lower[1])];

        // Step 2: a sector narrows that span, or else leaves a gap in it.
        let far = f32x16::splat(simd, FAR);
        let mut gap = if veil.is_reflex { [-far, far] } else { [far; 2] };
        for [a, b] in veil.normals.into_iter().filter(|&normal| normal != [0.0; 2]) {
            let least = (tops * b).min((tops + SIDE) * b);
            let border = (least / -a.abs().max(1e-9).copysign(a)).max(-FAR).min(FAR);
            match (veil.is_reflex, a.is_sign_positive()) {
                (false, true) => span[0] = span[0].max(border),
                (false, false) => span[1] = span[1].min(border),
                (true, true) => gap[1] = gap[1].min(border),
                (true, false) => gap[0] = gap[0].max(border),
            }
        }
        let (origin, width) = (veil.cell[0] - self.columns.start, self.columns.len() as i32);
        let [mut starts, mut ends, mut gap_starts, mut gap_ends] = [numbers; 4];
        for (cells, x, is_start) in [
            (&mut starts, span[0], true),
            (&mut ends, span[1], false),
            (&mut gap_starts, gap[0], false),
            (&mut gap_ends, gap[1], true),
        ] {
            let x = (x + veil.centre[0]) * SIDE.recip();
            *cells = (if is_start { x.ceil() } else { x.floor() }.to_int::<i32x16<S>>() + origin)
                .max(0)
                .min(width);
        }
        let crosses = tops.simd_ge(-veil.half_height) & (tops + SIDE).simd_le(veil.half_height);
        let has_gap = gap_starts.simd_lt(gap_ends);
        let parts = [
            [starts, has_gap.select(ends.min(gap_starts), ends)],
            [has_gap.select(starts.max(gap_ends), ends), ends],
        ];

        // Step 3: dim the cells that are not settled.
        let own = i32x16::splat(simd, i32::MIN + HIDDEN * STEP + veil.index as i32);
        for &[starts, ends] in &parts[..1 + usize::from(veil.is_reflex)] {
            let rows = (crosses & starts.simd_lt(ends)).to_bitmask() & self.unsettled;
            let (starts, ends) = (*starts, *ends);
            for row in set_bits(rows).map(|row| row % SLAB) {
                let mut at = starts[row];
                while at < ends[row] {
                    let slot = &mut self.cells[row * self.stride + at as usize..][..CELLS_AT_ONCE];
                    let old = i32x16::from_slice(simd, slot);
                    let dims = old.simd_ge(SETTLED) & numbers.simd_lt(ends[row] - at);
                    let light = old.max(0).bitcast::<f32x16<S>>() * veil.transmittance;
                    let new = light.simd_lt(DARK).select(own, light.bitcast());
                    dims.select(old.simd_lt(0).select(old - STEP, new), old).store_slice(slot);
                    at += CELLS_AT_ONCE as i32;
                }
            }
        }
    }
}
