//! Drawing where the order of the shapes makes no difference: under `average`, and for density.
//!
//! The threads *sift* the shapes. They take those that the [pile](crate::pile) has a faster way
//! for, and the rest are then drawn as a pass.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use crate::cover::Shortcut;
use crate::frame::{Engine, Pass};
use crate::geometry::{Shift, Size};
use crate::paint::Compositor;
use crate::passes::{Backup, Lengths};
use crate::pile::{self, Counts, Left, Sieve, Specks, Taker};
use crate::source::Source;
use crate::{Batch, Canvas, Error, Finish, Options, PixelFormat, Shape, SimdLevel};

/// The threads meet after this many passes' worth of shapes, to put what they left in order.
const PASSES_PER_ROUND: usize = 4;
/// Counting goes over every pixel several times. It pays from one shape for this many pixels on.
const PIXELS_PER_COUNT: usize = 8;
/// Crisp density is only sifted if most of this many shapes would be taken.
const SAMPLES: usize = 32;

/// What is taken out of the shapes.
#[derive(Clone, Copy)]
pub(crate) enum Route {
    Specks,
    /// Crisp fills whose box has this size.
    Boxes(Size),
}

impl Route {
    /// Returns nothing if the shapes are to be drawn in their order.
    pub(crate) fn choose(
        source: Source<'_>,
        canvas: &mut Canvas<'_>,
        options: Options,
    ) -> Option<Self> {
        if Compositor::new(canvas.format, options.blend).sums_colors() {
            return Some(Self::Specks);
        }
        // Weights are floats, whose sum depends on their order.
        if canvas.format != PixelFormat::Density || !source.batch.weights.is_empty() {
            return None;
        }
        // A smooth speck must take the same way in any batch, so that the parts of a picture join.
        // Crisp counts are exact either way.
        if options.smooth {
            return Some(Self::Specks);
        } else if source.count < 16 * SAMPLES {
            return None;
        }
        let mut sample = [Shape::circle(0.0, 0.0, 0.0); SAMPLES];
        for (number, shape) in sample.chunks_mut(1).enumerate() {
            source.fill(number * (source.count / SAMPLES), shape, options);
        }
        let pixels = canvas.width as usize * canvas.height as usize;
        let is_whole = |sum: &[u8; 4]| {
            let sum = f32::from_ne_bytes(*sum);
            sum == sum as i32 as f32
        };
        // Whether it pays depends on the canvas, so it must not change how a fraction is rounded.
        if source.count * PIXELS_PER_COUNT >= pixels
            && let Some(size) = pile::common_box(&sample, options)
            && (options.background.is_some()
                || canvas.rows_mut().all(|row| row.as_chunks().0.iter().all(is_whole)))
        {
            return Some(Self::Boxes(size));
        }
        pile::are_mostly_specks(&sample).then_some(Self::Specks)
    }
}

/// The working memory. The first three lists have an item for each thread.
#[derive(Default)]
pub(crate) struct Unordered {
    sifters: Vec<Sifter>,
    specks: Vec<Specks>,
    counts: Vec<Counts>,
    /// The counts of all threads, summed along their rows.
    row_sums: Vec<u32>,
    rest: Rest,
    backup: Backup,
}

#[derive(Default)]
#[repr(align(128))]
struct Sifter {
    buffer: Vec<Shape>,
    left: Left,
    /// The first shape of each task that left any, and its range in `left`.
    tasks: Vec<(usize, Range<usize>)>,
}

/// The shapes that no thread took, in their order and in pixels.
#[derive(Default)]
struct Rest {
    shapes: Vec<Shape>,
    finishes: Vec<Finish>,
    alphas: Vec<[f32; 2]>,
    /// The first shape, the sifter and the range of each task.
    tasks: Vec<(usize, usize, Range<usize>)>,
}

impl Rest {
    fn clear(&mut self) {
        self.shapes.clear();
        self.finishes.clear();
        self.alphas.clear();
    }

    /// Adds what the sifters left. Returns nothing if there is no memory for it.
    fn gather(&mut self, sifters: &[Sifter], batch: Batch<'_>) -> Option<()> {
        fn pick<T: Clone>(all: &[T], indices: &[u32], picked: &mut Vec<T>) -> Option<()> {
            if let [_, .., last] = all {
                picked.try_reserve(indices.len()).ok()?;
                picked
                    .extend(indices.iter().map(|&at| all.get(at as usize).unwrap_or(last).clone()));
            }
            Some(())
        }
        self.tasks.clear();
        for (number, sifter) in sifters.iter().enumerate() {
            self.tasks
                .extend(sifter.tasks.iter().map(|(first, range)| (*first, number, range.clone())));
        }
        self.tasks.sort_unstable_by_key(|&(first, ..)| first);
        for (_, sifter, range) in &self.tasks {
            let Left { shapes, indices } = &sifters[*sifter].left;
            self.shapes.try_reserve(range.len()).ok()?;
            self.shapes.extend_from_slice(&shapes[range.clone()]);
            pick(batch.finishes, &indices[range.clone()], &mut self.finishes)?;
            pick(batch.alphas, &indices[range.clone()], &mut self.alphas)?;
        }
        Some(())
    }

    fn batch<'a>(&'a self, of: Batch<'a>) -> Batch<'a> {
        let mut batch = of.pass(0, &self.shapes);
        if !self.finishes.is_empty() {
            batch.finishes = &self.finishes;
        }
        if !self.alphas.is_empty() {
            batch.alphas = &self.alphas;
        }
        batch
    }
}

impl Unordered {
    pub(crate) fn draw(
        &mut self,
        engine: &mut Engine,
        (source, route): (Source<'_>, Route),
        mut canvas: Canvas<'_>,
        options: Options,
    ) -> Result<(), Error> {
        let mut is_saved = false;
        let drawn =
            self.sift_and_draw(engine, (source, route), &mut canvas, options, &mut is_saved);
        if drawn.is_err() && is_saved {
            self.backup.restore(&mut canvas);
        }
        drawn.map_err(|error| {
            // Free the lists, because the caller needs some memory to report the error.
            *self = Self::default();
            if let Error::OutOfMemory(_) = error { Error::OutOfMemory(source.count) } else { error }
        })
    }

    fn sift_and_draw(
        &mut self,
        engine: &mut Engine,
        (source, route): (Source<'_>, Route),
        canvas: &mut Canvas<'_>,
        mut options: Options,
        is_saved: &mut bool,
    ) -> Result<(), Error> {
        const NO_MEMORY: Error = Error::OutOfMemory(0);
        let (count, lengths) = (source.count, Lengths::new(&engine.probe, canvas));
        let size = [canvas.width as i32, canvas.height as i32];
        let pool = if options.single_thread || count <= 2 * lengths.task {
            1
        } else {
            rayon::current_num_threads()
        };
        let threads = self.prepare(route, size, (count, pool)).ok_or(NO_MEMORY)?;
        let sieve =
            Sieve { source, options, format: canvas.format, shift: Shift(canvas.offset), size };

        for first in (0..count).step_by(PASSES_PER_ROUND * lengths.pass) {
            engine.stop.check()?;
            let round = first..count.min(first + PASSES_PER_ROUND * lengths.pass);
            self.sift(&sieve, (route, threads), round.clone(), lengths.task)?;
            self.rest.gather(&self.sifters[..threads], source.batch).ok_or(NO_MEMORY)?;
            // Colours are only known once all are summed, but a density can take the rest in parts.
            if canvas.format == PixelFormat::Density
                && round.end < count
                && self.rest.shapes.len() >= lengths.pass
            {
                if !*is_saved {
                    self.backup.save(canvas).map_err(|_| NO_MEMORY)?;
                    *is_saved = true;
                }
                engine.draw(Pass::of(self.rest.batch(source.batch)), canvas.reborrow(), options)?;
                self.rest.clear();
                options.background = None;
            }
        }

        let specks = if let Route::Specks = route { &self.specks[..threads] } else { &[] };
        engine.draw(
            Pass { specks, ..Pass::of(self.rest.batch(source.batch)) },
            canvas.reborrow(),
            options,
        )?;
        if let Route::Boxes(_) = route {
            engine.probe.took(Shortcut::CountedBoxes);
            pile::spread((&mut self.counts[..threads], &mut self.row_sums), canvas, pool > 1);
        } else if specks.iter().any(|specks| specks.len() > 0) {
            engine.probe.took(Shortcut::SummedSpecks);
        }
        Ok(())
    }

    /// Empties the memory of as many threads as pay, and returns their number.
    fn prepare(
        &mut self,
        route: Route,
        size: [i32; 2],
        (count, pool): (usize, usize),
    ) -> Option<usize> {
        fn first<T: Default>(list: &mut Vec<T>, len: usize) -> &mut [T] {
            list.resize_with(list.len().max(len), T::default);
            &mut list[..len]
        }
        self.rest.clear();
        let mut threads = pool;
        if let Route::Boxes(shape) = route {
            // Each thread has counts for the whole canvas.
            threads = (count * PIXELS_PER_COUNT / (size[0] as usize * size[1] as usize).max(1))
                .clamp(1, pool);
            first(&mut self.counts, threads)
                .iter_mut()
                .try_for_each(|counts| counts.reset((shape, count), size))?;
            self.counts[0].make_room(&mut self.row_sums)?;
        }
        first(&mut self.specks, threads).iter_mut().for_each(|specks| specks.reset(size[1]));
        first(&mut self.counts, threads);
        first(&mut self.sifters, threads);
        Some(threads)
    }

    /// Sifts some rows, and fails with the first error among them.
    fn sift(
        &mut self,
        sieve: &Sieve<'_>,
        (route, threads): (Route, usize),
        rows: Range<usize>,
        task: usize,
    ) -> Result<(), Error> {
        let (next, level) =
            (AtomicUsize::new(rows.start), sieve.options.simd.unwrap_or_else(SimdLevel::detect));
        // Each thread stops at its first error. Tasks are taken in order, so the first error of all
        // is among those.
        let work = |((sifter, specks), counts): ((&mut Sifter, &mut Specks), &mut Counts)| {
            let Sifter { buffer, left, tasks } = sifter;
            left.shapes.clear();
            left.indices.clear();
            tasks.clear();
            loop {
                let first =
                    Some(next.fetch_add(task, Relaxed)).filter(|&first| first < rows.end)?;
                let shapes =
                    sieve.source.unprojected(first..rows.end.min(first + task), buffer, level);
                let taker = if let Route::Specks = route {
                    Taker::Specks(specks)
                } else {
                    Taker::Counts(counts)
                };
                let before = left.shapes.len();
                if let Err(error) = sieve.sift(level, (shapes, first), taker, left) {
                    return Some((first, error));
                }
                tasks.push((first, before..left.shapes.len()));
            }
        };
        let Self { sifters, specks, counts, .. } = self;
        let first_error = if threads == 1 {
            work(((&mut sifters[0], &mut specks[0]), &mut counts[0]))
        } else {
            let each = sifters[..threads].par_iter_mut().zip(specks).zip(counts).with_max_len(1);
            each.filter_map(work).min_by_key(|&(first, _)| first)
        };
        first_error.map_or(Ok(()), |(_, error)| Err(error))
    }
}
