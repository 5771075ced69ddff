//! Drawing from a [`Source`], one *pass* of shapes at a time.
//!
//! A pass is projected while it is binned, and its bins stay in the cache until it is drawn.
//! So the shapes are read from memory only once and in order, however many there are, and the
//! working memory does not grow with the scene. Passes follow each other on the canvas as shapes
//! do, and nothing is rounded between them that would not be within one.

use std::collections::TryReserveError;

use crate::cover::Probe;
use crate::frame::{Engine, Pass};
use crate::paint::{Compositor, RemainderStore, Target, load_row, store_rows};
use crate::source::Source;
use crate::{Canvas, Error, Options, PixelFormat, Shape};

/// The fewest shapes in a full pass. With their bins they take 7 MB, which fits a shared cache.
const LEAST_PASS: usize = 1 << 17;
/// Each pass goes over the whole canvas, so it has at least one shape for this many pixels.
const PIXELS_PER_SHAPE: usize = 16;
/// Passes are this many times as long where entries need no shapes, or where remainders make a
/// pixel take three times the memory.
const LONG_PASS: usize = 4;
/// The number of shapes that one task takes.
const TASK: usize = 4096;

/// The shapes of a full pass, and of a task.
#[derive(Clone, Copy)]
pub(crate) struct Lengths {
    pub(crate) pass: usize,
    pub(crate) task: usize,
}

impl Lengths {
    pub(crate) fn new(probe: &Probe, canvas: &Canvas<'_>) -> Self {
        let pixels = canvas.width as usize * canvas.height as usize;
        let pass = probe.shortened(LEAST_PASS, 500).max(pixels / PIXELS_PER_SHAPE);
        Self { pass, task: probe.shortened(TASK, 96) }
    }
}

/// What a canvas held before the first pass, in case a later one fails. Keeping it is much cheaper
/// than checking all the shapes beforehand.
#[derive(Default)]
pub(crate) struct Backup(Vec<u8>);

impl Backup {
    pub(crate) fn save(&mut self, canvas: &mut Canvas<'_>) -> Result<(), TryReserveError> {
        self.0.clear();
        let pixels = canvas.width as usize * canvas.height as usize;
        self.0.try_reserve_exact(pixels * canvas.format.size())?;
        canvas.rows_mut().for_each(|row| self.0.extend_from_slice(row));
        Ok(())
    }

    pub(crate) fn restore(&self, canvas: &mut Canvas<'_>) {
        let mut rest = &self.0[..];
        for row in canvas.rows_mut() {
            let (saved, later) = rest.split_at(row.len());
            row.copy_from_slice(saved);
            rest = later;
        }
    }
}

/// The working memory for drawing in passes.
#[derive(Default)]
pub(crate) struct Passes {
    room: Vec<Shape>,
    remainders: RemainderStore,
    backup: Backup,
    /// The premultiplied pixels of a canvas that has straight alpha.
    premultiplied: Vec<[u8; 4]>,
}

impl Passes {
    pub(crate) fn draw(
        &mut self,
        engine: &mut Engine,
        source: Source<'_>,
        mut canvas: Canvas<'_>,
        options: Options,
    ) -> Result<(), Error> {
        let no_memory = |_| Error::OutOfMemory(source.count);
        if source.count <= Lengths::new(&engine.probe, &canvas).pass || canvas.bytes.is_empty() {
            return self.draw_each(engine, source, canvas, (options, false));
        }
        let size @ [width, height] = [canvas.width, canvas.height].map(|side| side as usize);
        let keeps =
            options.smooth && Compositor::new(canvas.format, options.blend).keeps_remainders();
        self.remainders.reset(if keeps { size } else { [0; 2] }).map_err(no_memory)?;
        if canvas.format != PixelFormat::StraightRgba || options.leaves_opaque() {
            self.backup.save(&mut canvas).map_err(no_memory)?;
            let drawn = self.draw_each(engine, source, canvas.reborrow(), (options, keeps));
            return drawn.inspect_err(|_| self.backup.restore(&mut canvas));
        }

        // Straight alpha would be rounded after each pass, so they all draw on a premultiplied
        // copy.
        let (mut pixels, lanes) =
            (std::mem::take(&mut self.premultiplied), crate::simd::portable());
        pixels
            .try_reserve_exact((width * height).saturating_sub(pixels.len()))
            .map_err(no_memory)?;
        pixels.resize(width * height, [0; 4]);
        let is_cleared = options.background.is_some();
        for (row, pixels) in canvas.rows_mut().zip(pixels.chunks_mut(width)).filter(|_| !is_cleared)
        {
            load_row(lanes, PixelFormat::StraightRgba, row, pixels);
        }
        let (bytes, format) = (pixels.as_flattened_mut(), PixelFormat::Rgba);
        let copy = Canvas { bytes, stride: 4 * width, format, ..canvas.reborrow() };
        self.draw_each(engine, source, copy, (options, keeps))?;
        let target = Target { bytes: canvas.bytes, stride: canvas.stride, width, height };
        store_rows(
            lanes,
            (canvas.format, is_cleared),
            (&pixels, &mut self.remainders.kept()),
            target,
        );
        self.premultiplied = pixels;
        Ok(())
    }

    fn draw_each(
        &mut self,
        engine: &mut Engine,
        source: Source<'_>,
        mut canvas: Canvas<'_>,
        (mut options, keeps_remainders): (Options, bool),
    ) -> Result<(), Error> {
        let (count, short) = (source.count, Lengths::new(&engine.probe, &canvas).pass);
        let (mut first, mut pass) = (0, short);
        // Even an empty batch has one pass, which clears the canvas.
        while first < count.max(1) {
            let len = pass.min(count - first);
            let missing = len.saturating_sub(self.room.len());
            self.room.try_reserve_exact(missing).map_err(|_| Error::OutOfMemory(count))?;
            self.room.resize(self.room.len() + missing, Shape::circle(0.0, 0.0, 0.0));
            let remainders = keeps_remainders.then(|| self.remainders.kept());
            let work =
                Pass { source, first, room: Some(&mut self.room[..len]), remainders, specks: &[] };
            engine.draw(work, canvas.reborrow(), options).map_err(|error| match error {
                Error::InvalidShape { index, cause } => {
                    Error::InvalidShape { index: first + index, cause }
                }
                Error::OutOfMemory(_) => Error::OutOfMemory(count),
                other => other,
            })?;
            (first, options.background) = (first + pass, None);
            let has_remainders = keeps_remainders && self.remainders.are_mostly_in_use();
            pass = if has_remainders || !engine.bins.mostly_refer() {
                LONG_PASS * short
            } else {
                short
            };
        }
        Ok(())
    }
}
