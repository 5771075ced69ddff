//! The ellipses of a file.

use ellipse_raster::{Finish, MAX_SHAPES, Options, Shape};

use super::frames::Frame;
use super::geometry::{Geometry, MAX_VALUE, TOO_LARGE};
use super::paging::Paging;
use crate::camera::{Bounds, Strokes};
use crate::{Backdrop, Legend, Notice, Problem};

/// The ellipses of one file, or of one frame of a pipe, with all that reading them turned up.
#[derive(Default)]
pub(crate) struct Dataset {
    pub(crate) shapes: Vec<Shape>,
    /// The finish of each shape. It is empty if no shape has one.
    pub(crate) finishes: Vec<Finish>,
    /// The number of each shape's row. It is empty if shape i is row i + 1.
    numbers: Vec<u32>,
    pub(crate) legend: Option<Legend>,
    /// The line of the file that each shape came from.
    lines: Vec<u32>,
    /// What single precision lost of each centre, up to the last centre that lost anything. Without
    /// it, small ellipses at map coordinates would land on a coarse grid.
    residuals: Vec<[f32; 2]>,
    pub(crate) bounds: Option<Bounds>,
    /// An SVG's width and height.
    pub(crate) page: Option<[f64; 2]>,
    pub(crate) strokes: Strokes,
    pub(crate) options: Options,
    pub(crate) notices: Vec<Notice>,
    /// The frames, if the table is played. The shapes are then sorted by frame.
    pub(crate) frames: Vec<Frame>,
    pub(crate) paging: Paging,
    /// The page of a stack that goes with one frame of a feed.
    pub(crate) page_of_stack: Option<usize>,
}

impl Dataset {
    pub(crate) fn with_capacity(len: usize) -> Self {
        Self { shapes: Vec::with_capacity(len), lines: Vec::with_capacity(len), ..Self::default() }
    }

    /// Stretches the plane along x and y, and then shifts it.
    pub(crate) fn rescale(&mut self, factors: [f64; 2], shift: [f64; 2]) -> Result<(), Problem> {
        let mut scaled = Self::default();
        for (index, &style @ Shape { rx, ry, angle, .. }) in self.shapes.iter().enumerate() {
            let ([x, y], [rx, ry, angle]) = (self.centre(index), [rx, ry, angle].map(f64::from));
            let moved = Geometry { x, y, rx, ry, angle }.scaled(factors);
            scaled.push(
                Geometry { x: moved.x + shift[0], y: moved.y + shift[1], ..moved },
                style,
                self.line(index),
            )?;
        }
        (self.shapes, self.residuals, self.bounds) =
            (scaled.shapes, scaled.residuals, scaled.bounds);
        Ok(())
    }

    /// Moves each shape to the index that `destinations` has for it. No two destinations may be the
    /// same.
    pub(crate) fn rearrange(&mut self, mut destinations: Vec<u32>) {
        self.residuals.resize(self.shapes.len(), [0.0; 2]);
        self.numbers.extend(self.numbers.len() as u32 + 1..=self.shapes.len() as u32);
        for index in 0..destinations.len() {
            while destinations[index] as usize != index {
                let destination = destinations[index] as usize;
                self.shapes.swap(index, destination);
                self.lines.swap(index, destination);
                self.residuals.swap(index, destination);
                self.numbers.swap(index, destination);
                if !self.finishes.is_empty() {
                    self.finishes.swap(index, destination);
                }
                destinations.swap(index, destination);
            }
        }
    }

    /// Adds an ellipse with the paint and sector of `style`.
    #[inline]
    pub(crate) fn push(
        &mut self,
        geometry: Geometry,
        mut style: Shape,
        line: u64,
    ) -> Result<(), Problem> {
        if self.shapes.len() == MAX_SHAPES {
            return Err(Problem::TOO_MANY_SHAPES);
        }
        let len = self.shapes.len();
        (self.shapes.try_reserve(1).and(self.lines.try_reserve(1)))
            .map_err(|_| Problem::OutOfMemory(len + 1))?;
        let Geometry { x, y, rx, ry, angle } = geometry;
        let numbers = [x, y, rx, ry, angle, style.stroke_width.into()];
        if let Some(i) =
            numbers.iter().position(|number| number.is_nan() || number.abs() > MAX_VALUE)
        {
            let name = ["x", "y", "rx", "ry", "the angle", "the stroke width"][i];
            return Err(Problem::bad_value(name, format!("{:e}", numbers[i]), TOO_LARGE));
        }
        [style.x, style.y, style.rx, style.ry, style.angle] =
            [x, y, rx, ry, angle].map(|n| n as f32);

        let residual = [(x - f64::from(style.x)) as f32, (y - f64::from(style.y)) as f32];
        if residual != [0.0; 2] {
            (self.residuals.try_reserve(len + 1 - self.residuals.len()))
                .map_err(|_| Problem::OutOfMemory(len + 1))?;
            self.residuals.resize(len, [0.0; 2]);
            self.residuals.push(residual);
        }
        let rim =
            if self.strokes.scale(&style) { f64::from(style.stroke_width) / 2.0 } else { 0.0 };
        // Most shapes are well inside the bounds so far. The circle around them shows that without
        // a sine.
        if self.bounds.is_none_or(|all| !all.contains(geometry.box_of([rx.max(ry) + rim; 2]))) {
            let bounds = geometry.bounds(rim);
            self.bounds = Some(self.bounds.map_or(bounds, |all| all.union(bounds)));
        }
        self.shapes.push(style);
        self.lines.push(u32::try_from(line).unwrap_or(u32::MAX));
        Ok(())
    }

    /// Sets the finish and the row number of the shape that was just [pushed](Self::push). A reader
    /// that calls it must do so for every shape.
    #[inline]
    pub(crate) fn annotate(&mut self, finish: Finish, number: u32) -> Result<(), Problem> {
        let len = self.shapes.len();
        let no_memory = |_| Problem::OutOfMemory(len);
        if !(finish.is_plain() && self.finishes.is_empty()) {
            self.finishes.try_reserve(len - self.finishes.len()).map_err(no_memory)?;
            self.finishes.resize(len - 1, Finish::new());
            self.finishes.push(finish);
        }
        if number as usize != len || self.is_renumbered() {
            self.numbers.try_reserve(len - self.numbers.len()).map_err(no_memory)?;
            self.numbers.extend(self.numbers.len() as u32 + 1..len as u32);
            self.numbers.push(number);
        }
        Ok(())
    }

    /// Adds notices about the parts of the backdrop's file that are not shown.
    pub(crate) fn add_notices_of(&mut self, backdrop: Option<&Backdrop>) {
        let is_paged = !self.frames.is_empty() || self.page_of_stack.is_some();
        let notices = backdrop.into_iter().flat_map(Backdrop::notices);
        self.notices
            .extend(notices.filter(|notice| !(is_paged && matches!(notice, Notice::FirstPage(_)))));
    }

    #[inline]
    pub(crate) fn is_renumbered(&self) -> bool {
        !self.numbers.is_empty()
    }

    /// Returns the number of a shape's row, counted from 1.
    pub(crate) fn number(&self, index: usize) -> u32 {
        self.numbers.get(index).copied().unwrap_or(index as u32 + 1)
    }

    #[inline]
    pub(crate) fn centre(&self, index: usize) -> [f64; 2] {
        let (shape, [dx, dy]) =
            (&self.shapes[index], self.residuals.get(index).copied().unwrap_or_default());
        [f64::from(shape.x) + f64::from(dx), f64::from(shape.y) + f64::from(dy)]
    }

    pub(crate) fn line(&self, index: usize) -> u64 {
        self.lines[index].into()
    }
}
