//! The frames before the current one, fading behind it.

use std::ops::Range;

use ellipse_raster::{Batch, Color, Finish, MAX_SHAPES, Shading, Shape};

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
    pub(super) fn clear(&mut self) {
        self.shapes.clear();
        self.finishes.clear();
    }

    /// Adds the rows of a frame that is `age` frames old, in a trail of `length` frames. `project`
    /// takes a row to pixels. If there is no room for the frame, this fails with the number of
    /// shapes that it would make.
    pub(super) fn push(
        &mut self,
        (dataset, rows): (&Dataset, Range<usize>),
        finishes: &[Finish],
        [age, length]: [usize; 2],
        project: impl Fn(&Dataset, usize) -> Shape,
    ) -> Result<(), usize> {
        let (before, total) = (self.shapes.len(), self.shapes.len() + rows.len());
        if total > MAX_SHAPES || self.shapes.try_reserve(rows.len()).is_err() {
            return Err(total);
        }
        let opacity = NEWEST * (length - (age - 1)) as f32 / length as f32;
        let faded = |color: Color| color.with_alpha((f32::from(color.a) * opacity).ceil() as u8);
        self.shapes.extend(rows.clone().map(|row| {
            let mut shape = project(dataset, row);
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
