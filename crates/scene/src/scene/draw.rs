//! From the shapes of one frame to a canvas.

use std::sync::{Arc, Mutex, PoisonError};

use ellipse_raster::{Canvas, Color, Finish, Options, PixelFormat, Renderer, Shape};

use super::density::{Density, Scale};
use super::nearby::Nearby;
use super::shapes::{RUN, Shapes};
use super::snapshot::resize;
use super::source::Showing;
use super::trail::Trail;
use crate::color::blend_into;
use crate::data::Dataset;
use crate::parallel::{for_each_chunk, for_each_row};
use crate::{Error, Problem, Settings};

/// No pixel of a shape is farther than this from the box around it and its stroke.
const PIXEL_MARGIN: f64 = 4.0;

/// The working memory of a scene and its clones.
#[derive(Default)]
pub(super) struct Memory {
    density: Density,
    trail: Trail,
    excerpt: Excerpt,
}

/// A function that draws a frame's shapes.
type Draw<'a> = &'a mut dyn FnMut(Canvas<'_>, Options) -> Result<(), ellipse_raster::Error>;

/// The rows of a large table that may show on the canvas, and their shapes in pixels.
#[derive(Default)]
struct Excerpt {
    rows: Vec<u32>,
    shapes: Vec<Shape>,
    finishes: Vec<Finish>,
    alphas: Vec<[f32; 2]>,
}

/// One frame that is ready to be drawn.
pub(super) struct Drawing<'a> {
    /// The name of the scene, for errors.
    pub(super) name: &'a str,
    pub(super) shapes: Shapes<'a>,
    pub(super) options: Options,
    pub(super) settings: &'a Settings,
    /// The rows that the shapes came from, if the scene is a file.
    pub(super) showing: Option<Showing<'a>>,
    /// The spatial index, if the shapes are the first rows of a large table.
    pub(super) nearby: Option<&'a Nearby>,
    /// The frames of a feed before this one, with the oldest first.
    pub(super) earlier: &'a [Arc<Dataset>],
    pub(super) memory: &'a Mutex<Memory>,
    /// Where to note the scale of a density.
    pub(super) scale: &'a Mutex<Scale>,
}

impl Drawing<'_> {
    /// Checks each shape against the renderer's limits.
    pub(super) fn validate(&self) -> Result<(), Error> {
        if self.shapes.are_drawable() {
            return Ok(());
        }
        let check = |(index, shape): (usize, &Shape)| {
            let error = |cause| ellipse_raster::Error::InvalidShape { index, cause };
            shape.validate().map_err(|cause| self.locate(error(cause)))
        };
        (0..self.shapes.len()).step_by(RUN).try_for_each(|first| {
            let indices = first..self.shapes.len().min(first + RUN);
            self.shapes.with_run(indices, |run| (first..).zip(run).try_for_each(check))
        })
    }

    /// Draws the backdrop and the trail, and then the shapes or their density.
    pub(super) fn draw(self, renderer: &mut Renderer, canvas: Canvas<'_>) -> Result<(), Error> {
        // The lock is not held meanwhile, because rayon may run another draw of the same scene on
        // this thread while it waits.
        let shared = self.memory;
        let lock = || shared.lock().unwrap_or_else(PoisonError::into_inner);
        let mut memory = std::mem::take(&mut *lock());
        let drawn = self.draw_with(&mut memory, renderer, canvas);
        *lock() = memory;
        drawn
    }

    fn draw_with(
        mut self,
        Memory { density, trail, excerpt }: &mut Memory,
        renderer: &mut Renderer,
        mut canvas: Canvas<'_>,
    ) -> Result<(), Error> {
        let format = canvas.format();
        if let Some(backdrop) = self.settings.backdrop.as_ref().filter(|_| format.is_color()) {
            let page = self.showing.and_then(Showing::page_of_stack);
            let backdrop = page.map_or(Ok(backdrop.clone()), |page| backdrop.page(page))?;
            // The backdrop takes the background, so that the renderer does not clear it away.
            let background = self.options.background.take().unwrap_or_default();
            backdrop.paint(
                &mut canvas,
                self.shapes.snapshot.camera,
                background,
                self.options.single_thread,
            );
        }
        if let Some(showing) = self.showing.filter(|_| format.is_color() && !self.settings.density)
        {
            (trail.lay(self.shapes.snapshot, (showing, self.earlier), self.settings))
                .map_err(|count| Problem::OutOfMemory(count).in_file(self.name))?;
            if let Some(trail) = trail.batch(self.shapes.snapshot.dash_scale()) {
                (renderer.draw_batch(trail, canvas.reborrow(), self.options))
                    .map_err(|error| Problem::Draw(error).in_file(self.name))?;
                self.options.background = None;
            }
        }
        let excerpt = self.excerpt(&canvas, excerpt).then_some(&*excerpt);
        let is_isolated = self.showing.is_some_and(|showing| showing.dataset.is_isolated);
        let is_isolated = is_isolated && self.settings.blend.is_none() && !self.settings.density;
        if is_isolated && format.is_color() {
            renderer
                .draw(&[], canvas.reborrow(), self.options)
                .map_err(|error| self.locate(error))?;
        }
        let draw: Draw<'_> = &mut |canvas, options| match excerpt {
            Some(Excerpt { shapes, finishes, alphas, .. }) => {
                let batch = self.shapes.with_finishes_on(shapes).with_finishes(finishes);
                renderer.draw_batch(batch.with_exact_alphas(alphas), canvas, options)
            }
            None => self.shapes.draw(renderer, canvas, options),
        };
        if self.settings.density && format.is_color() {
            return self.draw_density(draw, density, canvas);
        } else if is_isolated && format.is_color() {
            return self.draw_isolated(draw, canvas);
        }
        draw(canvas.reborrow(), self.options).map_err(|error| self.locate(error))?;
        if let Some(showing) = self.showing.filter(|_| format == PixelFormat::Labels) {
            self.renumber_labels(showing, excerpt.map(|excerpt| &excerpt.rows[..]), &mut canvas);
        }
        Ok(())
    }

    /// Fills `excerpt` with the rows that may show on the canvas. Returns `false` if all rows
    /// should be drawn instead, which is also how an invalid one among them gets reported.
    fn excerpt(&self, canvas: &Canvas<'_>, excerpt: &mut Excerpt) -> bool {
        let Some((nearby, (dataset, _))) = self.nearby.zip(self.shapes.rows()) else {
            return false;
        };
        let (Excerpt { rows, shapes, finishes, alphas }, snapshot) =
            (excerpt, self.shapes.snapshot);
        let [left, top] = canvas.offset().map(f64::from);
        let corners =
            [[left, top], [left + f64::from(canvas.width()), top + f64::from(canvas.height())]];
        let region = snapshot.camera.region(
            corners,
            PIXEL_MARGIN + f64::from(snapshot.min_radius + dataset.widest_fixed / 2.0),
        );
        if !(self.shapes.are_drawable()
            && nearby.find(region, self.shapes.len(), rows)
            && resize(shapes, rows.len()))
        {
            return false;
        }
        for_each_chunk(shapes, snapshot.single_thread, |first, shapes| {
            for (shape, row) in shapes.iter_mut().zip(rows[first..].iter().map(|&row| row as usize))
            {
                *shape = snapshot.project(dataset.shapes[row], dataset.residual(row));
            }
        });
        let all = self.shapes.finishes();
        finishes.clear();
        finishes.extend(rows.iter().map_while(|&row| all.get(row as usize).cloned()));
        let all = self.shapes.alphas();
        alphas.clear();
        alphas.extend(rows.iter().map_while(|&row| all.get(row as usize).or(all.last())));
        true
    }

    /// Draws the shapes on a clear canvas of their own, and then puts that over the background.
    fn draw_isolated(&self, draw: Draw<'_>, mut canvas: Canvas<'_>) -> Result<(), Error> {
        let (width, height, [x, y], format) =
            (canvas.width(), canvas.height(), canvas.offset(), canvas.format());
        let mut pixels: Vec<[u8; 4]> = bytemuck::allocation::try_zeroed_vec(
            width as usize * height as usize,
        )
        .map_err(|()| Problem::Io(std::io::ErrorKind::OutOfMemory.into()).in_file(self.name))?;
        Canvas::new(pixels.as_flattened_mut(), width, height)
            .and_then(|own| {
                draw(own.with_offset(x, y)?, self.options.with_background(Color::TRANSPARENT))
            })
            .map_err(|error| self.locate(error))?;
        for_each_row(&mut canvas, self.options.single_thread, |y, row| {
            for (old, &new) in
                row.chunks_exact_mut(format.size()).zip(&pixels[y * width as usize..])
            {
                blend_into(old, format, new);
            }
        });
        Ok(())
    }

    fn draw_density(
        &self,
        draw: Draw<'_>,
        density: &mut Density,
        mut canvas: Canvas<'_>,
    ) -> Result<(), Error> {
        let (Options { smooth, background, single_thread, .. }, [x, y]) =
            (self.options, canvas.offset());
        let is_colored = self.settings.colored_density
            || self.showing.is_some_and(|showing| showing.dataset.scale.is_some());
        let sums =
            (density.canvas(canvas.width(), canvas.height(), is_colored)).ok_or_else(|| {
                Problem::Io(std::io::ErrorKind::OutOfMemory.into()).in_file(self.name)
            })?;
        let options = self.options.with_background(Color::BLACK);
        (sums.with_offset(x, y).and_then(|sums| draw(sums, options)))
            .map_err(|error| self.locate(error))?;
        density.fit(self.shapes, smooth, single_thread);
        *self.scale.lock().unwrap_or_else(PoisonError::into_inner) = density.scale;
        density.paint(&mut canvas, self.settings.colormap, background, single_thread);
        Ok(())
    }

    /// The renderer labels a shape by its index. This turns those labels into the numbers of rows.
    fn renumber_labels(
        &self,
        showing: Showing<'_>,
        selected: Option<&[u32]>,
        canvas: &mut Canvas<'_>,
    ) {
        let (dataset, rows) = (showing.dataset, showing.rows());
        if selected.is_none()
            && rows.start == 0
            && self.shapes.len() <= rows.len()
            && !dataset.is_renumbered()
        {
            return;
        }
        for_each_row(canvas, self.options.single_thread, |_, labels| {
            for label in labels.as_chunks_mut().0 {
                if let Some(index) = (u32::from_ne_bytes(*label) as usize).checked_sub(1) {
                    let row =
                        selected.map_or_else(|| showing.row(index), |rows| rows[index] as usize);
                    *label = dataset.number(row).to_ne_bytes();
                }
            }
        });
    }

    /// Adds the scene's name to an error of the renderer, and the line if a file's shape is at
    /// fault.
    fn locate(&self, error: ellipse_raster::Error) -> Error {
        match (error, self.showing) {
            (ellipse_raster::Error::InvalidShape { index, cause }, Some(showing)) => {
                let line = showing.dataset.line(showing.row(index));
                Error {
                    line: Some(line).filter(|&line| line > 0),
                    ..Problem::Shape(cause).in_file(self.name)
                }
            }
            _ => Problem::Draw(error).in_file(self.name),
        }
    }
}
