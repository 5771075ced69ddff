//! From a scene's shapes to a canvas.

use std::sync::{MutexGuard, PoisonError};

use ellipse_raster::{Canvas, Color, PixelFormat, Renderer, Shape};
use rayon::prelude::*;

use crate::density::Density;
use crate::snapshot::Snapshot;
use crate::{Error, Framing, Moment, Problem, Scene, Size};

impl Scene {
    /// Checks [`shapes`](Self::shapes) against the renderer's limits, as [`draw`](Self::draw) does.
    ///
    /// # Errors
    ///
    /// Names the first shape that is past them, by its line if it came from a file, or says that
    /// there was no memory for the shapes.
    pub fn validate(&self) -> Result<(), Error> {
        self.check_memory(&self.snapshot)?;
        let check = |(index, shape): (usize, &Shape)| {
            shape
                .validate()
                .map_err(|cause| self.locate(ellipse_raster::Error::InvalidShape { index, cause }))
        };
        self.shapes().iter().enumerate().try_for_each(check)
    }

    /// Draws the background, the backdrop and the shapes from the last [`update`](Self::update).
    /// Before the first, it draws time 0 as [`Framing::Page`] puts it on this canvas.
    ///
    /// A canvas of labels or density gets the shapes alone. A table's labels are the numbers of its
    /// rows, from 1, with those that were skipped counted too.
    ///
    /// # Errors
    ///
    /// If there was no memory for them, the renderer refuses them, or a stack's page is unreadable.
    pub fn draw(&self, renderer: &mut Renderer, canvas: Canvas<'_>) -> Result<(), Error> {
        if self.is_updated {
            return self.draw_snapshot(&self.snapshot, renderer, canvas);
        }
        let (size, mut first) = (Size::new(canvas.width(), canvas.height()), Snapshot::default());
        first.take(self, Moment { time: 0.0, size }, self.camera(Framing::Page, size));
        self.draw_snapshot(&first, renderer, canvas)
    }

    fn draw_snapshot(
        &self,
        snapshot: &Snapshot,
        renderer: &mut Renderer,
        mut canvas: Canvas<'_>,
    ) -> Result<(), Error> {
        self.check_memory(snapshot)?;
        let (batch, mut options, format) = (snapshot.batch(self), self.options(), canvas.format());
        let single_thread = options.single_thread;
        if let Some(backdrop) = self.settings.backdrop.as_ref().filter(|_| format.is_color()) {
            let backdrop =
                self.page_of_stack().map_or(Ok(backdrop.clone()), |page| backdrop.page(page))?;
            let background = options.background.take().unwrap_or_default();
            backdrop.paint(&mut canvas, snapshot.camera, background, single_thread);
        }
        if self.settings.density && format.is_color() {
            // Not under the lock, for rayon may run another draw of this scene while this one waits.
            let (mut density, [x, y]) = (std::mem::take(&mut *self.density()), canvas.offset());
            let len = canvas.width() as usize * canvas.height() as usize;
            let more = len.saturating_sub(density.sums.len());
            (density.sums.try_reserve_exact(more)).map_err(|_| {
                Problem::Io(std::io::ErrorKind::OutOfMemory.into()).in_file(self.name())
            })?;
            density.sums.resize(len, 0.0);
            Canvas::density(&mut density.sums, canvas.width(), canvas.height())
                .and_then(|sums| {
                    renderer.draw_batch(
                        batch,
                        sums.with_offset(x, y)?,
                        options.with_background(Color::BLACK),
                    )
                })
                .map_err(|error| self.locate(error))?;
            density.fit(batch.shapes(), options.smooth, single_thread);
            density.paint(&mut canvas, self.settings.colormap, options.background, single_thread);
            *self.density() = density;
            return Ok(());
        }
        renderer
            .draw_batch(batch, canvas.reborrow(), options)
            .map_err(|error| self.locate(error))?;
        if let Some(still) = self.still().filter(|_| format == PixelFormat::Labels) {
            let rows = self.rows();
            if rows.start > 0 || batch.shapes().len() > rows.len() || still.is_renumbered() {
                for_each_row(&mut canvas, single_thread, |_, labels| {
                    for label in labels.as_chunks_mut().0 {
                        if let Some(index) = (u32::from_ne_bytes(*label) as usize).checked_sub(1) {
                            *label = still.number(rows.start + index % rows.len()).to_ne_bytes();
                        }
                    }
                });
            }
        }
        Ok(())
    }

    pub(crate) fn density(&self) -> MutexGuard<'_, Density> {
        self.density.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn check_memory(&self, snapshot: &Snapshot) -> Result<(), Error> {
        snapshot
            .unallocated
            .map_or(Ok(()), |count| Err(Problem::OutOfMemory(count).in_file(self.name())))
    }

    fn locate(&self, error: ellipse_raster::Error) -> Error {
        match (error, self.still()) {
            (ellipse_raster::Error::InvalidShape { index, cause }, Some(still)) => {
                Problem::Shape(cause).at(still.line(self.row(index))).in_file(self.name())
            }
            _ => Problem::Draw(error).in_file(self.name()),
        }
    }
}

pub(crate) fn for_each_row(
    canvas: &mut Canvas<'_>,
    single_thread: bool,
    work: impl Fn(usize, &mut [u8]) + Sync,
) {
    let rows = canvas.rows_mut().enumerate();
    if single_thread {
        rows.for_each(|(y, row)| work(y, row));
    } else {
        rows.collect::<Vec<_>>().into_par_iter().with_min_len(16).for_each(|(y, row)| work(y, row));
    }
}
