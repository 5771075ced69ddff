//! The ellipses of a file.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use ellipse_raster::{Batch, Color, Finish, MAX_LENGTH, MAX_SHAPES, Options, Shading, Shape};

use super::frames::Frame;
use super::geometry::{Geometry, MAX_VALUE, TOO_LARGE};
use super::numbering::Numbering;
use super::paging::Paging;
use crate::camera::{Bounds, Camera, Strokes};
use crate::parallel::for_each_chunk;
use crate::{Backdrop, ColorScale, Notice, Problem};

/// The ellipses of one file, or of one frame of a pipe, with all that reading them turned up.
#[derive(Clone, Default)]
pub(crate) struct Dataset {
    pub(crate) shapes: Vec<Shape>,
    /// The finish of each shape. It is empty if no shape has one.
    pub(crate) finishes: Vec<Finish>,
    /// The [exact alphas](Batch::with_exact_alphas) of shapes that came from a batch.
    pub(crate) alphas: Vec<[f32; 2]>,
    /// The number of each shape's row.
    numbers: Numbering,
    pub(crate) scale: Option<ColorScale>,
    /// The line of the file that each shape came from.
    lines: Numbering,
    /// What single precision lost of each centre. It is empty if no centre lost anything. Without
    /// it, small ellipses at map coordinates would land on a coarse grid.
    pub(crate) residuals: Vec<[f32; 2]>,
    pub(crate) bounds: Option<Bounds>,
    /// The largest sum of a radius and a stroke's width that scales with the camera.
    pub(crate) largest: f32,
    /// The largest width of a stroke that the camera does not scale, in pixels.
    pub(crate) widest_fixed: f32,
    /// An SVG's width and height.
    pub(crate) page: Option<[f64; 2]>,
    pub(crate) strokes: Strokes,
    pub(crate) options: Options,
    /// Whether the shapes blend only with each other, and the result then goes over the background.
    pub(crate) is_isolated: bool,
    pub(crate) notices: Vec<Notice>,
    /// The frames, if the table is played. The shapes are then sorted by frame.
    pub(crate) frames: Vec<Frame>,
    pub(crate) paging: Paging,
    /// The page of a stack that goes with one frame of a feed.
    pub(crate) page_of_stack: Option<usize>,
    /// The value of the played column, for one frame of a feed.
    pub(crate) value: Option<String>,
    /// The box that the camera frames in place of `bounds`, so that it holds still during a feed.
    pub(crate) framed: Option<Bounds>,
    /// The factors and the shift that took the file's own x and y to those of the shapes.
    pub(crate) axes: Option<[[f64; 2]; 2]>,
}

impl Dataset {
    pub(crate) fn with_capacity(len: usize) -> Self {
        Self { shapes: Vec::with_capacity(len), ..Self::default() }
    }

    /// Copies shapes that come from no file, and so have the line 0. If it `has_gaps`, one whose x
    /// is NaN is left out.
    pub(crate) fn of_batch(batch: Batch<'_>, has_gaps: bool) -> Result<Self, Problem> {
        let (mut dataset, alphas, len) =
            (Self::default(), batch.exact_alphas(), batch.shapes().len());
        let room = dataset
            .alphas
            .try_reserve_exact(alphas.len())
            .and(dataset.shapes.try_reserve_exact(len.min(MAX_SHAPES)));
        room.map_err(|_| Problem::OutOfMemory(len))?;
        for (index, &shape) in
            batch.shapes().iter().enumerate().filter(|(_, shape)| !(has_gaps && shape.x.is_nan()))
        {
            if alphas.len() > 1 || dataset.alphas.is_empty() {
                dataset.alphas.extend(alphas.get(index).or(alphas.last()));
            }
            let [dx, dy] = batch.residual(index).map(f64::from);
            dataset.push(
                Geometry::at([f64::from(shape.x) + dx, f64::from(shape.y) + dy], shape),
                shape,
                0,
            )?;
            dataset.annotate(batch.finish(index).cloned().unwrap_or_default(), index as u32 + 1)?;
        }
        Ok(dataset)
    }

    /// Does what `clone` does, unless there is no memory for it.
    pub(crate) fn try_clone(&self) -> Result<Self, Problem> {
        let bytes = size_of_val(&*self.shapes)
            + size_of_val(&*self.residuals)
            + size_of_val(&*self.finishes)
            + 16 * self.shapes.len();
        Problem::check_room(bytes, self.shapes.len()).map(|()| self.clone())
    }

    /// Returns the index of the shape of a row, among some whose numbers ascend.
    pub(crate) fn index_of(&self, number: u32, among: Range<usize>) -> Option<usize> {
        self.numbers.position(number, among)
    }

    /// Returns one shape in every `step`, with its line and its number.
    pub(crate) fn sample(&self, step: usize) -> Result<Self, Problem> {
        let mut sample = Self { strokes: self.strokes, ..Self::default() };
        for (index, &shape) in self.shapes.iter().enumerate().step_by(step) {
            sample.push(Geometry::at(self.centre(index), shape), shape, self.line(index))?;
            sample.annotate(
                self.finishes.get(index).cloned().unwrap_or_default(),
                self.number(index),
            )?;
        }
        Ok(sample)
    }

    /// Stretches the plane along x and y, and then shifts it. A negative factor mirrors the
    /// centres, and leaves the angles as they are.
    pub(crate) fn rescale(&mut self, factors: [f64; 2], shift: [f64; 2]) -> Result<(), Problem> {
        let mut scaled = Self { strokes: self.strokes, ..Self::default() };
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
        self.largest = scaled.largest;
        let [before, moved] = self.axes.unwrap_or([[1.0; 2], [0.0; 2]]);
        self.axes = Some([
            [0, 1].map(|i| before[i] * factors[i]),
            [0, 1].map(|i| moved[i] * factors[i] + shift[i]),
        ]);
        Ok(())
    }

    /// Moves each shape to the index that `destinations` has for it. No two destinations may be the
    /// same.
    pub(crate) fn rearrange(&mut self, mut destinations: Vec<u32>) -> Result<(), Problem> {
        let no_memory = |_| Problem::OutOfMemory(self.shapes.len());
        self.residuals.resize(self.shapes.len(), [0.0; 2]);
        let lines = self.lines.listed_with_room(0).map_err(no_memory)?;
        let numbers = self.numbers.listed_with_room(0).map_err(no_memory)?;
        for index in 0..destinations.len() {
            while destinations[index] as usize != index {
                let destination = destinations[index] as usize;
                self.shapes.swap(index, destination);
                if !lines.is_empty() {
                    lines.swap(index, destination);
                }
                self.residuals.swap(index, destination);
                numbers.swap(index, destination);
                if !self.finishes.is_empty() {
                    self.finishes.swap(index, destination);
                }
                if self.alphas.len() > 1 {
                    self.alphas.swap(index, destination);
                }
                destinations.swap(index, destination);
            }
        }
        Ok(())
    }

    /// Adds an ellipse with the paint and sector of `style`.
    #[inline(always)]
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
        let no_memory = |_| Problem::OutOfMemory(len + 1);
        self.shapes.try_reserve(1).map_err(no_memory)?;
        let Geometry { x, y, rx, ry, angle } = geometry;
        let numbers = [x, y, rx, ry, angle, style.stroke_width.into()];
        let is_within = |number: &f64| number.abs() <= MAX_VALUE;
        if !numbers.iter().fold(true, |all, number| all & is_within(number)) {
            let i = numbers.iter().take_while(|number| is_within(number)).count();
            let name = ["x", "y", "rx", "ry", "the angle", "the stroke width"][i];
            return Err(Problem::bad_value(name, format!("{:e}", numbers[i]), TOO_LARGE));
        }
        [style.x, style.y, style.rx, style.ry, style.angle] =
            [x, y, rx, ry, angle].map(|n| n as f32);

        let residual = [(x - f64::from(style.x)) as f32, (y - f64::from(style.y)) as f32];
        if !self.residuals.is_empty() || residual != [0.0; 2] {
            self.residuals.try_reserve(len + 1 - self.residuals.len()).map_err(no_memory)?;
            self.residuals.resize(len, [0.0; 2]);
            self.residuals.push(residual);
        }
        self.enclose(geometry, &style);
        if line > 0 {
            self.lines.push(u32::try_from(line).unwrap_or(u32::MAX)).map_err(no_memory)?;
        }
        self.shapes.push(style);
        Ok(())
    }

    /// Adds ellipses that are within the limits, with their lines if they have any. `style` gives
    /// the paint of each by its index in `run`. Their rows count up from `number`. None may have a
    /// finish.
    pub(crate) fn extend(
        &mut self,
        run: &[Geometry],
        style: impl Fn(usize) -> Shape,
        lines: &[u32],
        number: u32,
    ) -> Result<(), Problem> {
        let (first, len) = (self.shapes.len(), self.shapes.len() + run.len());
        if len > MAX_SHAPES {
            return Err(Problem::TOO_MANY_SHAPES);
        }
        let no_memory = |_| Problem::OutOfMemory(len);
        self.shapes.try_reserve(run.len()).map_err(no_memory)?;
        let shape = |(at, &Geometry { x, y, rx, ry, angle }): (usize, &Geometry)| {
            let mut shape = style(at);
            [shape.x, shape.y, shape.rx, shape.ry, shape.angle] =
                [x as f32, y as f32, rx as f32, ry as f32, angle as f32];
            shape
        };
        self.shapes.extend(run.iter().enumerate().map(shape));
        let lost = |at: f64| (at - f64::from(at as f32)) as f32;
        let residuals = run.iter().map(|geometry| [lost(geometry.x), lost(geometry.y)]);
        if !self.residuals.is_empty() || residuals.clone().any(|residual| residual != [0.0; 2]) {
            self.residuals.try_reserve(len - self.residuals.len()).map_err(no_memory)?;
            self.residuals.resize(first, [0.0; 2]);
            self.residuals.extend(residuals);
        }
        for (index, &geometry) in (first..).zip(run) {
            let shape = self.shapes[index];
            self.enclose(geometry, &shape);
        }
        self.lines.extend(lines.iter().copied()).map_err(no_memory)?;
        self.numbers
            .extend((0..run.len() as u32).map(|row| number.saturating_add(row)))
            .map_err(no_memory)
    }

    /// Grows the bounds and the largest sizes to hold a shape.
    #[inline(always)]
    fn enclose(&mut self, geometry: Geometry, style: &Shape) {
        let is_scaled = self.strokes.scale(style);
        let [scaled, fixed] =
            if is_scaled { [style.stroke_width, 0.0] } else { [0.0, style.stroke_width] };
        self.largest = larger(self.largest, larger(style.rx, style.ry) + scaled);
        self.widest_fixed = larger(self.widest_fixed, fixed);
        // Most shapes are well inside the bounds so far. The circle around them shows that without
        // a sine. It is a little larger than rounding, so that the order of the shapes does not
        // matter.
        let (rim, radius) =
            (f64::from(scaled) / 2.0, f64::from(larger(style.rx, style.ry)) * 1.000_001);
        if self.bounds.is_none_or(|all| !all.contains(geometry.box_of([radius + rim; 2]))) {
            self.include(geometry.bounds(rim));
        }
    }

    /// Keeps the shapes whose flag is set, with their lines and numbers. Frames keep their own.
    pub(crate) fn retain(&mut self, keeps: &[bool]) -> Result<(), Problem> {
        let no_memory = |_| Problem::OutOfMemory(keeps.len());
        retain(self.lines.listed_with_room(0).map_err(no_memory)?, keeps);
        retain(self.numbers.listed_with_room(0).map_err(no_memory)?, keeps);
        retain(&mut self.shapes, keeps);
        retain(&mut self.residuals, keeps);
        retain(&mut self.finishes, keeps);
        if self.alphas.len() > 1 {
            retain(&mut self.alphas, keeps);
        }
        let mut end = 0;
        for Frame { rows, .. } in &mut self.frames {
            *rows = end..end + keeps[rows.clone()].iter().filter(|&&keeps| keeps).count();
            end = rows.end;
        }
        (self.bounds, self.largest) = (None, 0.0);
        for index in 0..self.shapes.len() {
            let shape = self.shapes[index];
            self.enclose(Geometry::at(self.centre(index), shape), &shape);
        }
        Ok(())
    }

    /// Gives each shape the colour of its index, and the scale that those came from. A shape keeps
    /// its alphas, so that a glow still fades. Returns the number of shapes without a colour.
    pub(crate) fn recolor(
        &mut self,
        scale: ColorScale,
        color_of: impl Fn(usize) -> Option<Color> + Sync,
        single_thread: bool,
    ) -> u64 {
        let (missing, uncolored) = (scale.colormap().missing(), AtomicU64::new(0));
        let tinted = |color: Color, own: Color| {
            color.with_alpha((u32::from(color.a) * u32::from(own.a)).div_ceil(255) as u8)
        };
        let has_rim =
            |finish: &Finish| matches!(finish.fill, Some(Shading::Rim(rim, _)) if rim.a > 0);
        for_each_chunk(&mut self.shapes, single_thread, |first, shapes| {
            let mut count = 0;
            for (index, shape) in (first..).zip(shapes) {
                let has_fill = shape.fill.a > 0 || self.finishes.get(index).is_some_and(has_rim);
                let (own, color) =
                    (if has_fill { &mut shape.fill } else { &mut shape.stroke }, color_of(index));
                (*own, count) =
                    (tinted(color.unwrap_or(missing), *own), count + u64::from(color.is_none()));
            }
            uncolored.fetch_add(count, Relaxed);
        });
        for (index, finish) in self.finishes.iter_mut().enumerate() {
            if let (Some(Shading::Rim(rim, _)), 0) = (&mut finish.fill, self.shapes[index].fill.a) {
                *rim = tinted(color_of(index).unwrap_or(missing), *rim);
            }
        }
        self.scale = Some(scale);
        uncolored.into_inner()
    }

    fn include(&mut self, bounds: Bounds) {
        self.bounds = Some(self.bounds.map_or(bounds, |all| all.union(bounds)));
    }

    /// Sets the finish and the row number of the shape that was just [pushed](Self::push). A reader
    /// that calls it must do so for every shape.
    #[inline(always)]
    pub(crate) fn annotate(&mut self, finish: Finish, number: u32) -> Result<(), Problem> {
        let len = self.shapes.len();
        let no_memory = |_| Problem::OutOfMemory(len);
        if !(finish.is_plain() && self.finishes.is_empty()) {
            self.finishes.try_reserve(len - self.finishes.len()).map_err(no_memory)?;
            self.finishes.resize(len - 1, Finish::new());
            self.finishes.push(finish);
        }
        self.numbers.push(number).map_err(no_memory)
    }

    /// Gives the strokes of width 1 another width, which then does not scale either.
    pub(crate) fn widen_hairlines(&mut self, width: Option<f32>) {
        let Some(width) = width else { return };
        for shape in self.shapes.iter_mut().filter(|shape| shape.stroke_width == 1.0) {
            shape.stroke_width = width;
        }
        (self.strokes, self.widest_fixed) = (Strokes::Keep(width), self.widest_fixed.max(width));
    }

    /// Adds notices about the parts of the backdrop's file that are not shown.
    pub(crate) fn add_notices_of(&mut self, backdrop: Option<&Backdrop>) {
        let is_paged = !self.frames.is_empty() || self.page_of_stack.is_some();
        let notices = backdrop.into_iter().flat_map(Backdrop::notices);
        self.notices
            .extend(notices.filter(|notice| !(is_paged && matches!(notice, Notice::FirstPage(_)))));
    }

    /// Returns whether any shape's row has another number than its index plus 1.
    pub(crate) fn is_renumbered(&self) -> bool {
        !self.numbers.counts_from(1)
    }

    /// Returns the number of a shape's row, counted from 1.
    pub(crate) fn number(&self, index: usize) -> u32 {
        self.numbers.get(index).unwrap_or(index as u32 + 1)
    }

    #[inline]
    pub(crate) fn residual(&self, index: usize) -> [f32; 2] {
        self.residuals.get(index).copied().unwrap_or_default()
    }

    #[inline]
    pub(crate) fn centre(&self, index: usize) -> [f64; 2] {
        let (shape, [dx, dy]) = (&self.shapes[index], self.residual(index));
        [f64::from(shape.x) + f64::from(dx), f64::from(shape.y) + f64::from(dy)]
    }

    pub(crate) fn line(&self, index: usize) -> u64 {
        self.lines.get(index).unwrap_or_default().into()
    }

    /// Returns whether every shape is sure to be within the renderer's limits under a camera, or
    /// without one. That spares a large table from being checked shape by shape.
    pub(crate) fn is_drawable(&self, camera: Option<Camera>) -> bool {
        let limit = f64::from(MAX_LENGTH) / 2.0;
        let (scale, is_placed) = match camera {
            // A camera hides the shapes that land far away.
            Some(camera) => {
                (camera.scale(), camera.to_canvas([0.0; 2]).iter().all(|at| at.is_finite()))
            }
            None => {
                let allowed = Bounds { min: [-limit; 2], max: [limit; 2] };
                (1.0, self.bounds.is_none_or(|bounds| allowed.contains(bounds)))
            }
        };
        is_placed
            && scale > 0.0
            && f64::from(self.largest) * scale + f64::from(self.widest_fixed) <= limit
    }
}

/// Returns the larger of two numbers that are not NaN, which is faster than `f32::max`.
#[inline]
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// Keeps the items whose flag is set.
pub(crate) fn retain<T>(list: &mut Vec<T>, keeps: &[bool]) {
    let mut keeps = keeps.iter();
    list.retain(|_| keeps.next() == Some(&true));
}
