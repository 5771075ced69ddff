//! The frames before the current one, fading behind it.

use std::ops::Range;
use std::sync::Arc;

use ellipse_raster::{Batch, Color, Finish, MAX_SHAPES, Shading, Shape};

use super::look::Look;
use super::snapshot::Snapshot;
use super::source::Showing;
use crate::Settings;
use crate::data::Dataset;

/// The opacity of the newest frame of a trail. It is well under 1, so that the current frame stands
/// out.
const NEWEST: f32 = 0.5;

/// The shapes of a trail in pixels, with the oldest first.
#[derive(Default)]
pub(super) struct Trail {
    shapes: Vec<Shape>,
    /// It is empty if no shape has a finish.
    finishes: Vec<Finish>,
}

impl Trail {
    /// Takes the frames before the one that is showing: those of its table, or else the `earlier`
    /// ones of a feed. If there is no room, this fails with the number of shapes.
    pub(super) fn lay(
        &mut self,
        snapshot: &Snapshot,
        (showing, earlier): (Showing<'_>, &[Arc<Dataset>]),
        settings: &Settings,
    ) -> Result<(), usize> {
        self.shapes.clear();
        self.finishes.clear();
        let before = showing.frame().map_or(earlier.len(), |(number, _)| number);
        for number in before.saturating_sub(settings.trail)..before {
            let (dataset, mut rows) = match earlier.get(number) {
                Some(frame) => (&**frame, 0..frame.shapes.len()),
                None => (showing.dataset, showing.dataset.frames[number].rows.clone()),
            };
            rows.end = rows.start + rows.len().min(settings.count.unwrap_or(usize::MAX));
            self.push(snapshot, (dataset, rows), [before - number, settings.trail])?;
        }
        Ok(())
    }

    /// Adds the rows of a frame that is `age` frames old, in a trail of `length` frames.
    fn push(
        &mut self,
        snapshot: &Snapshot,
        (dataset, rows): (&Dataset, Range<usize>),
        [age, length]: [usize; 2],
    ) -> Result<(), usize> {
        let finishes = if snapshot.look == Look::Own { &dataset.finishes[..] } else { &[] };
        let (before, total) = (self.shapes.len(), self.shapes.len() + rows.len());
        if total > MAX_SHAPES || self.shapes.try_reserve(rows.len()).is_err() {
            return Err(total);
        }
        let opacity = NEWEST * (length - (age - 1)) as f32 / length as f32;
        let faded = |color: Color| color.with_alpha((f32::from(color.a) * opacity).ceil() as u8);
        self.shapes.extend(rows.clone().map(|row| {
            let mut shape = snapshot.project(dataset.shapes[row], dataset.residual(row));
            (shape.fill, shape.stroke) = (faded(shape.fill), faded(shape.stroke));
            // The camera only has to suit the current frame, so an older shape may be past the
            // limits.
            if shape.validate().is_ok() { shape } else { Shape::circle(0.0, 0.0, 0.0) }
        }));

        if !(finishes.is_empty() && self.finishes.is_empty()) {
            self.finishes.try_reserve(total - self.finishes.len()).map_err(|_| total)?;
            self.finishes.resize(before, Finish::new());
            self.finishes.extend(rows.map(|row| {
                let mut finish = finishes.get(row).cloned().unwrap_or_default();
                if let Some(Shading::Rim(rim, _)) = &mut finish.fill {
                    *rim = faded(*rim);
                }
                finish
            }));
        }
        Ok(())
    }

    /// Returns the batch that draws the trail, or `None` if it is empty.
    pub(super) fn batch(&self, dash_scale: f64) -> Option<Batch<'_>> {
        let batch =
            Batch::new(&self.shapes).with_finishes(&self.finishes).with_dash_scale(dash_scale);
        (!self.shapes.is_empty()).then_some(batch)
    }
}
