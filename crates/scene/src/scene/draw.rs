//! From the shapes of one frame to a canvas.

use std::sync::{Mutex, PoisonError};

use ellipse_raster::{Batch, Canvas, Color, Options, PixelFormat, Renderer};

use super::density::Density;
use super::source::Showing;
use crate::parallel::for_each_row;
use crate::{Camera, Error, Problem, Settings};

/// One frame that is ready to be drawn.
pub(super) struct Drawing<'a> {
    /// The name of the scene, for errors.
    pub(super) name: &'a str,
    pub(super) batch: Batch<'a>,
    pub(super) camera: Camera,
    pub(super) options: Options,
    pub(super) settings: &'a Settings,
    /// The rows that the shapes came from, if the scene is a file.
    pub(super) showing: Option<Showing<'a>>,
    pub(super) density: &'a Mutex<Density>,
}

impl Drawing<'_> {
    /// Checks each shape against the renderer's limits.
    pub(super) fn validate(&self) -> Result<(), Error> {
        self.batch.shapes().iter().enumerate().try_for_each(|(index, shape)| {
            let error = |cause| ellipse_raster::Error::InvalidShape { index, cause };
            shape.validate().map_err(|cause| self.locate(error(cause)))
        })
    }

    /// Draws the backdrop, and then the shapes or their density.
    pub(super) fn draw(
        mut self,
        renderer: &mut Renderer,
        mut canvas: Canvas<'_>,
    ) -> Result<(), Error> {
        let format = canvas.format();
        if let Some(backdrop) = self.settings.backdrop.as_ref().filter(|_| format.is_color()) {
            let page = self.showing.and_then(Showing::page_of_stack);
            let backdrop = page.map_or(Ok(backdrop.clone()), |page| backdrop.page(page))?;
            // The backdrop takes the background, so that the renderer does not clear it away.
            let background = self.options.background.take().unwrap_or_default();
            backdrop.paint(&mut canvas, self.camera, background, self.options.single_thread);
        }
        if self.settings.density && format.is_color() {
            return self.draw_density(renderer, canvas);
        }
        renderer
            .draw_batch(self.batch, canvas.reborrow(), self.options)
            .map_err(|error| self.locate(error))?;
        if let Some(showing) = self.showing.filter(|_| format == PixelFormat::Labels) {
            self.renumber_labels(showing, &mut canvas);
        }
        Ok(())
    }

    fn draw_density(&self, renderer: &mut Renderer, mut canvas: Canvas<'_>) -> Result<(), Error> {
        let Options { smooth, background, single_thread, .. } = self.options;
        let lock = || self.density.lock().unwrap_or_else(PoisonError::into_inner);
        // The lock is not held, because rayon may run another draw of this scene while this one waits.
        let (mut density, [x, y]) = (std::mem::take(&mut *lock()), canvas.offset());
        let len = canvas.width() as usize * canvas.height() as usize;
        (density.sums.try_reserve_exact(len.saturating_sub(density.sums.len())))
            .map_err(|_| Problem::Io(std::io::ErrorKind::OutOfMemory.into()).in_file(self.name))?;
        density.sums.resize(len, 0.0);

        let options = self.options.with_background(Color::BLACK);
        Canvas::density(&mut density.sums, canvas.width(), canvas.height())
            .and_then(|sums| renderer.draw_batch(self.batch, sums.with_offset(x, y)?, options))
            .map_err(|error| self.locate(error))?;
        density.fit(self.batch.shapes(), smooth, single_thread);
        density.paint(&mut canvas, self.settings.colormap, background, single_thread);
        *lock() = density;
        Ok(())
    }

    /// The renderer labels a shape by its index. This turns those labels into the numbers of rows.
    fn renumber_labels(&self, showing: Showing<'_>, canvas: &mut Canvas<'_>) {
        let (dataset, rows) = (showing.dataset, showing.rows());
        if rows.start == 0 && self.batch.shapes().len() <= rows.len() && !dataset.is_renumbered() {
            return;
        }
        for_each_row(canvas, self.options.single_thread, |_, labels| {
            for label in labels.as_chunks_mut().0 {
                if let Some(index) = (u32::from_ne_bytes(*label) as usize).checked_sub(1) {
                    *label = dataset.number(showing.row(index)).to_ne_bytes();
                }
            }
        });
    }

    /// Adds the scene's name to an error of the renderer, and the line if a file's shape is at fault.
    fn locate(&self, error: ellipse_raster::Error) -> Error {
        match (error, self.showing) {
            (ellipse_raster::Error::InvalidShape { index, cause }, Some(showing)) => {
                let line = showing.dataset.line(showing.row(index));
                Problem::Shape(cause).at(line).in_file(self.name)
            }
            _ => Problem::Draw(error).in_file(self.name),
        }
    }
}
