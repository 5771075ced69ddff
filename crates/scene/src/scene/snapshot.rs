//! A scene's shapes at one moment, on the canvas.

use std::ops::Range;
use std::sync::{Arc, OnceLock, PoisonError};

use ellipse_raster::{Batch, Finish, MAX_LENGTH, Shape, View};

use super::look::Look;
use super::source::{Moment, Showing, Source};
use super::trail::Trail;
use crate::camera::Strokes;
use crate::data::Dataset;
use crate::parallel::for_each_chunk;
use crate::{Camera, Settings, Survey};

/// From this many rows on, a file is not copied through the camera unless someone asks for the
/// copy.
pub(super) const LARGE: usize = if cfg!(test) { 100 } else { 1 << 16 };

/// All that decides the shapes of one frame.
pub(super) struct Request<'a> {
    pub(super) source: &'a Source,
    pub(super) settings: &'a Settings,
    pub(super) look: Look,
    pub(super) moment: Moment,
    pub(super) camera: Camera,
    /// The number of shapes, unless the source is a custom animation.
    pub(super) count: usize,
    /// The frames of a feed before this one, with the oldest first.
    pub(super) earlier: &'a [Arc<Dataset>],
}

/// The shapes of one frame. Its vectors are kept from frame to frame, so that they are not
/// allocated again.
#[derive(Default)]
pub(super) struct Snapshot {
    pub(super) camera: Camera,
    look: Look,
    /// The least radius in pixels.
    pub(super) min_radius: f32,
    single_thread: bool,
    shapes: Vec<Shape>,
    finishes: Vec<Finish>,
    /// The exact alphas of a custom animation.
    alphas: Vec<[f32; 2]>,
    /// If the shapes are a range of a file's rows that has not been copied to `shapes`, that range.
    pub(super) uncopied: Option<Range<usize>>,
    /// Those rows in pixels, once someone has asked for them.
    copy: OnceLock<Vec<Shape>>,
    /// If the finishes are a range of the file's own, that range.
    finishes_of_file: Option<Range<usize>>,
    /// The number of shapes that were asked for, if there was no memory for them.
    pub(super) unallocated: Option<usize>,
    trail: Trail,
}

impl Snapshot {
    pub(super) fn take(&mut self, request: Request<'_>) {
        let Request { source, settings, look, moment, camera, count, earlier } = request;
        let mut trail = std::mem::take(&mut self.trail);
        let (mut shapes, mut finishes) =
            (std::mem::take(&mut self.shapes), std::mem::take(&mut self.finishes));
        let (mut alphas, min_radius) =
            (std::mem::take(&mut self.alphas), settings.min_radius.unwrap_or(0.0));
        alphas.clear();
        *self = Self {
            camera,
            look,
            min_radius,
            single_thread: settings.single_thread,
            ..Self::default()
        };
        finishes.clear();
        let rows = source.showing(moment.time, settings.frame_rate()).map_or(0..0, Showing::rows);
        match source {
            Source::File(_) if count <= rows.len() && (self.is_plain() || count >= LARGE) => {
                self.uncopied = Some(rows.start..rows.start + count);
            }
            Source::File(_) | Source::Builtin(_) if !resize(&mut shapes, count) => {
                self.unallocated = Some(count);
            }
            Source::File(dataset) => {
                self.project_rows(dataset, &mut shapes, |index| rows.start + index % rows.len());
            }
            Source::Builtin(builtin) => {
                let generator =
                    builtin.generator(moment.time, moment.size, count, settings.variant());
                for_each_chunk(&mut shapes, self.single_thread, |first, shapes| {
                    generator.fill(first, shapes);
                    restyle(shapes, settings);
                    self.project_animation(shapes, settings);
                });
            }
            Source::Custom(animate) => {
                shapes.clear();
                animate.lock().unwrap_or_else(PoisonError::into_inner)(
                    moment,
                    &mut shapes,
                    &mut finishes,
                    &mut alphas,
                );
                if !self.is_plain() || settings.radius_scale.is_some() {
                    for_each_chunk(&mut shapes, self.single_thread, |_, shapes| {
                        self.project_animation(shapes, settings);
                    });
                }
            }
        }
        match source.dataset().filter(|dataset| !dataset.finishes.is_empty()) {
            _ if look != Look::Own => finishes.clear(),
            None => {}
            Some(_) if count <= rows.len() => self.finishes_of_file = Some(rows),
            Some(_) if finishes.try_reserve_exact(count).is_err() => self.unallocated = Some(count),
            Some(dataset) => {
                finishes.extend(dataset.finishes[rows].iter().cycle().take(count).cloned())
            }
        }
        trail.clear();
        if let Some(showing) = source.showing(moment.time, settings.frame_rate()) {
            self.unallocated =
                self.unallocated.or(self.lay_trail(&mut trail, showing, earlier, settings).err());
        }
        (self.shapes, self.finishes, self.alphas, self.trail) = (shapes, finishes, alphas, trail);
    }

    /// Fills `trail` with the frames before the one that is showing: those of its table, or else a
    /// feed's.
    fn lay_trail(
        &self,
        trail: &mut Trail,
        showing: Showing<'_>,
        earlier: &[Arc<Dataset>],
        settings: &Settings,
    ) -> Result<(), usize> {
        let before = showing.frame().map_or(earlier.len(), |(number, _)| number);
        for number in before.saturating_sub(settings.trail)..before {
            let (dataset, mut rows) = match earlier.get(number) {
                Some(frame) => (&**frame, 0..frame.shapes.len()),
                None => (showing.dataset, showing.dataset.frames[number].rows.clone()),
            };
            rows.end = rows.start + rows.len().min(settings.count.unwrap_or(usize::MAX));
            let finishes = if self.look == Look::Own { &dataset.finishes[..] } else { &[] };
            let project = |dataset: &Dataset, row| self.project_row(dataset, row);
            trail.push((dataset, rows), finishes, [before - number, settings.trail], project)?;
        }
        Ok(())
    }

    /// Returns the earlier frames that fade behind this one, if there are any.
    pub(super) fn trail(&self) -> Option<Batch<'_>> {
        self.trail.batch(self.dash_scale())
    }

    fn dash_scale(&self) -> f64 {
        Some(self.camera.scale().abs()).filter(|scale| scale.is_normal()).unwrap_or(1.0)
    }

    /// Returns whether the source's shapes are drawn just as they are.
    pub(super) fn is_plain(&self) -> bool {
        self.camera == Camera::default() && self.look == Look::Own && self.min_radius == 0.0
    }

    #[inline]
    fn view(&self, strokes: Strokes) -> View {
        self.camera.view(strokes).with_min_radius(self.min_radius)
    }

    /// Returns one of a file's shapes in pixels.
    #[inline]
    fn project_row(&self, dataset: &Dataset, row: usize) -> Shape {
        let view = self.view(dataset.strokes);
        self.look.apply(view.project(dataset.shapes[row], dataset.residual(row)))
    }

    /// Fills `shapes` with a file's shapes in pixels. `row_of` gives the row for each index.
    pub(super) fn project_rows(
        &self,
        dataset: &Dataset,
        shapes: &mut [Shape],
        row_of: impl Fn(usize) -> usize + Sync,
    ) {
        for_each_chunk(shapes, self.single_thread, |first, shapes| {
            for (shape, index) in shapes.iter_mut().zip(first..) {
                *shape = self.project_row(dataset, row_of(index));
            }
        });
    }

    /// Takes an animation's shapes to pixels in place, with the user's radius scale.
    fn project_animation(&self, shapes: &mut [Shape], settings: &Settings) {
        if let Some(scale) = settings.radius_scale.map(|scale| scale as f32) {
            for shape in shapes.iter_mut() {
                (shape.rx, shape.ry) = (shape.rx * scale, shape.ry * scale);
            }
        }
        if !self.is_plain() {
            let view = self.view(settings.strokes());
            shapes
                .iter_mut()
                .for_each(|shape| *shape = self.look.apply(view.project(*shape, [0.0; 2])));
        }
    }

    /// Pairs the snapshot with the file that it was taken of, if any.
    pub(super) fn of<'a>(&'a self, dataset: Option<&'a Dataset>) -> Shapes<'a> {
        Shapes { snapshot: self, dataset }
    }
}

/// The shapes of a snapshot in pixels, whether they have been copied or not.
#[derive(Clone, Copy)]
pub(super) struct Shapes<'a> {
    pub(super) snapshot: &'a Snapshot,
    dataset: Option<&'a Dataset>,
}

impl<'a> Shapes<'a> {
    /// Returns the file and the range of its rows, if the shapes have not been copied from there.
    pub(super) fn uncopied(self) -> Option<(&'a Dataset, Range<usize>)> {
        self.dataset.zip(self.snapshot.uncopied.clone())
    }

    pub(super) fn len(self) -> usize {
        self.snapshot.uncopied.as_ref().map_or(self.snapshot.shapes.len(), Range::len)
    }

    /// Returns the shape at an index, which must be below [`len`](Self::len).
    #[inline]
    pub(super) fn get(self, index: usize) -> Shape {
        match self.uncopied() {
            Some((dataset, rows)) if self.snapshot.is_plain() => dataset.shapes[rows.start + index],
            Some((dataset, rows)) => self.snapshot.project_row(dataset, rows.start + index),
            None => self.snapshot.shapes[index],
        }
    }

    pub(super) fn median_radius(self) -> f32 {
        // An odd step does not line up with a pattern in the scene.
        let sample =
            (0..self.len()).step_by((self.len() / 1_000_000) | 1).map(|index| self.get(index));
        let mut radii: Vec<_> = sample.map(|shape| shape.rx.midpoint(shape.ry)).collect();
        let middle = radii.len() / 2;
        if radii.is_empty() { 0.0 } else { *radii.select_nth_unstable_by(middle, f32::total_cmp).1 }
    }

    /// Returns whether the shapes are sure to be valid, without looking at each.
    pub(super) fn are_drawable(self) -> bool {
        let camera = Some(self.snapshot.camera).filter(|_| !self.snapshot.is_plain());
        self.snapshot.min_radius <= MAX_LENGTH
            && self.dataset.is_some_and(|dataset| dataset.is_drawable(camera))
    }

    /// Returns other shapes with the finishes, the exact alphas and the dash scale of these.
    pub(super) fn with_finishes_on(self, shapes: &'a [Shape]) -> Batch<'a> {
        Batch::new(shapes)
            .with_finishes(self.finishes())
            .with_exact_alphas(self.alphas())
            .with_dash_scale(self.snapshot.dash_scale())
    }

    /// Returns the exact alphas, unless the shapes have been restyled or repeated since they got them.
    pub(super) fn alphas(self) -> &'a [[f32; 2]] {
        let alphas = self.dataset.map_or(&self.snapshot.alphas, |dataset| &dataset.alphas);
        let is_repeated = self.dataset.is_some_and(|dataset| self.len() > dataset.shapes.len());
        if self.snapshot.look != Look::Own || (is_repeated && alphas.len() > 1) {
            &[]
        } else {
            alphas
        }
    }

    /// Adds the shapes to a survey. Of over a million it takes a sample.
    pub(super) fn survey(self, survey: &mut Survey) {
        let sample = (0..self.len()).step_by((self.len() / 1_000_000) | 1);
        sample.for_each(|index| survey.add(&[self.get(index)]));
    }

    pub(super) fn finishes(self) -> &'a [Finish] {
        let of_file = self.dataset.zip(self.snapshot.finishes_of_file.clone());
        of_file.map_or(&self.snapshot.finishes, |(dataset, rows)| &dataset.finishes[rows])
    }

    /// Returns all the shapes in pixels, which for a large file makes a copy. Without memory for
    /// that there are none.
    pub(super) fn in_pixels(self) -> Batch<'a> {
        let snapshot = self.snapshot;
        self.with_finishes_on(match self.uncopied() {
            None => &snapshot.shapes,
            Some((dataset, rows)) if snapshot.is_plain() => &dataset.shapes[rows],
            Some((dataset, rows)) => snapshot.copy.get().unwrap_or_else(|| {
                // The copy is made before the cell is locked, because while this thread waits for
                // rayon's tasks it may run another that asks for the same.
                let mut copy = Vec::new();
                resize(&mut copy, rows.len());
                snapshot.project_rows(dataset, &mut copy, |index| rows.start + index);
                snapshot.copy.get_or_init(|| copy)
            }),
        })
    }

    /// Returns a batch that draws all the shapes. It leaves the camera to the renderer if it can.
    pub(super) fn to_draw(self) -> Batch<'a> {
        match self.uncopied() {
            Some((dataset, rows))
                if self.snapshot.look == Look::Own && !self.snapshot.is_plain() =>
            {
                Batch::new(&dataset.shapes[rows.clone()])
                    .with_residuals(dataset.residuals.get(rows).unwrap_or_default())
                    .with_finishes(self.finishes())
                    .with_exact_alphas(self.alphas())
                    .with_view(self.snapshot.view(dataset.strokes))
            }
            _ => self.in_pixels(),
        }
    }
}

/// Gives the shapes of a built-in scene the user's paint and stroke width.
fn restyle(shapes: &mut [Shape], settings: &Settings) {
    if let Some(paint) = settings.paint() {
        shapes.iter_mut().for_each(|shape| (shape.fill, shape.stroke) = paint);
    }
    if let Some(width) = settings.stroke_width {
        shapes.iter_mut().for_each(|shape| shape.stroke_width = width);
    }
}

/// Resizes the list of shapes, and returns whether there was memory for it. If not, the list is
/// empty.
pub(super) fn resize(shapes: &mut Vec<Shape>, count: usize) -> bool {
    let has_room = shapes.try_reserve_exact(count.saturating_sub(shapes.len())).is_ok();
    shapes.resize(if has_room { count } else { 0 }, Shape::circle(0.0, 0.0, 0.0));
    has_room
}
