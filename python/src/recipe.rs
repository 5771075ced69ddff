//! From columns of numbers to shapes.

use std::sync::{Mutex, PoisonError};

use ellipse_raster::{Dash, Falloff, Finish, MAX_LENGTH, Shape, View};
use pyo3::prelude::*;

use crate::columns::{Argument, BLOCK, Block, Table, vectorized};
use crate::error::{Error, choose};
use crate::paint::{Encoding, Finishes, Paint, swapped_finish, unpack};
use crate::transpose::assemble;

// The columns start with x, y, rx, ry, angle, stroke_width, start, end and alpha.
const X: usize = 0;
const Y: usize = 1;
const RX: usize = 2;
const RY: usize = 3;
const ANGLE: usize = 4;
const START: usize = 6;
const END: usize = 7;
const ALPHA: usize = 8;

/// The largest width or height of a picture. A shape that stays further than this from the origin
/// shows in none.
pub(crate) const MAX_SIDE: f32 = MAX_LENGTH / 4.0;

/// What takes the place of a row that is left out, so that the other rows keep their indices.
pub(crate) const HIDDEN: Shape = Shape::circle(-MAX_LENGTH, -MAX_LENGTH, 0.0);

/// The shapes of one call, as the Python layer describes them.
#[derive(FromPyObject)]
pub(crate) struct Shapes<'py> {
    rows: usize,
    columns: Vec<Argument<'py>>,
    pub(crate) recipe: Recipe,
}

impl Shapes<'_> {
    pub(crate) fn table(&self) -> Table<'_> {
        Table::new(&self.columns, self.rows)
    }
}

/// How the rows of a table become shapes.
#[derive(FromPyObject)]
pub(crate) struct Recipe {
    fill: Paint,
    stroke: Paint,
    rim: Option<Paint>,
    falloff: String,
    dash: Option<(Vec<f32>, f32)>,
    finishes: Option<Py<Finishes>>,
    /// The column of labels or weights.
    value: Option<usize>,
    #[pyo3(from_py_with = view_of)]
    placement: Option<View>,
    is_bgr: bool,
    skips_invalid: bool,
    /// The least radius in pixels.
    min_radius: f32,
    /// Whether faint colours get exact alphas.
    is_exact: bool,
}

/// Takes a matrix, and whether it applies to radii and angles too.
fn view_of(placement: &Bound<'_, PyAny>) -> PyResult<Option<View>> {
    Ok(placement.extract::<Option<([f64; 6], bool)>>()?.map(|(matrix, scales_radii)| {
        if scales_radii {
            View::with_matrix(matrix)
        } else {
            View::with_matrix(matrix).with_fixed_radii()
        }
    }))
}

/// The error of the first row that has one, among those that threads have converted so far.
#[derive(Default)]
pub(crate) struct FirstError(Mutex<Option<(usize, Error)>>);

impl FirstError {
    fn note(&self, row: usize, error: Error) {
        let mut first = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if first.as_ref().is_none_or(|(other, _)| row < *other) {
            *first = Some((row, error));
        }
    }

    pub(crate) fn into_result(self) -> Result<(), Error> {
        let first = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        first.map_or(Ok(()), |(_, error)| Err(error))
    }
}

impl Recipe {
    /// Makes a shape of each row. `limit` is the largest coordinate or radius that may result.
    pub(crate) fn shapes(
        &self,
        table: &Table<'_>,
        limit: f32,
        out: &mut Vec<Shape>,
    ) -> Result<(), Error> {
        let error = FirstError::default();
        table.map(
            |_| true,
            (out, HIDDEN),
            |block, shapes| self.fill(table, block, (limit, &error), shapes),
        )?;
        error.into_result()
    }

    /// Makes the shapes of a block. A row that is an error gets a shape that no renderer takes.
    pub(crate) fn fill(
        &self,
        table: &Table<'_>,
        block: &Block<'_, '_>,
        (limit, first_error): (f32, &FirstError),
        shapes: &mut [Shape],
    ) {
        let is_sure = self.convert(block, limit, shapes);
        if self.min_radius > 0.0 {
            let view = View::new(1.0, [0.0; 2]).with_min_radius(self.min_radius);
            shapes.iter_mut().for_each(|shape| *shape = view.project(*shape, [0.0; 2]));
        }
        if let Some((row, error)) =
            (!is_sure).then(|| self.screen(table, block, limit, shapes)).flatten()
        {
            shapes[row - block.first].x = f32::NAN;
            first_error.note(row, error);
        }
    }

    fn encoding(&self) -> Encoding {
        Encoding { alpha: ALPHA, is_bgr: self.is_bgr, is_exact: self.is_exact }
    }

    /// Makes the exact alphas of the fills and the strokes: none if bytes hold them, or one pair
    /// for all shapes, or one for each. Returns whether any paint is lost because only bytes are
    /// drawn.
    pub(crate) fn alphas(&self, table: &Table<'_>, out: &mut Vec<[f32; 2]>) -> Result<bool, Error> {
        let [fills, strokes] = [&self.fill, &self.stroke].map(|paint| paint.own_alphas_are(table));
        if fills[1] && strokes[1] && table.scalar(ALPHA) == Some(1.0) {
            out.clear();
            return Ok(false);
        }
        let convert = |block: &Block<'_, '_>, out: &mut [[f32; 2]]| {
            let [fills, strokes] =
                [&self.fill, &self.stroke].map(|paint| paint.exact_alphas(block, ALPHA));
            out.iter_mut()
                .zip(fills.into_iter().zip(strokes))
                .for_each(|(out, both)| *out = both.into());
        };
        let rows = if fills[0] && strokes[0] && table.is_scalar(ALPHA) {
            table.rows.min(1)
        } else {
            table.rows
        };
        table.first(rows).map(|column| column >= ALPHA, (out, [0.0; 2]), convert)?;
        if out.iter().all(|both| *both == out[0]) {
            out.truncate(1);
        }
        let is_lost = !self.is_exact
            && out.as_flattened().iter().any(|&alpha| alpha > 0.0 && alpha < 0.5 / 255.0);
        let is_byte = |alpha: &f32| *alpha == f32::from((alpha * 255.0 + 0.5) as u8) / 255.0;
        if !self.is_exact || out.as_flattened().iter().all(is_byte) {
            out.clear();
        }
        Ok(is_lost)
    }

    /// Makes the shapes of a block, and returns whether all of them are sure to be valid.
    fn convert(&self, block: &Block<'_, '_>, limit: f32, shapes: &mut [Shape]) -> bool {
        // Step 1: take each column to pixels and to single precision, in loops that are vectorised.
        let mut numbers = [[0.0; BLOCK]; 8];
        let fits = vectorized(
            #[inline(always)]
            || {
                let placed = if self.placement.is_some() { ANGLE + 1 } else { 0 };
                for (column, singles) in numbers.iter_mut().enumerate().skip(placed) {
                    singles
                        .iter_mut()
                        .zip(block.column(column))
                        .for_each(|(single, &double)| *single = double as f32);
                }
                if let Some(view) = &self.placement {
                    let [x, y, rx, ry, angle, ..] = &mut numbers;
                    view.place_columns(
                        [X, Y, RX, RY, ANGLE].map(|at| block.column(at)),
                        [x, y, rx, ry, angle],
                    );
                }
                let lengths = numbers[..=RY].as_flattened().iter();
                lengths.fold(u32::MAX, |all, length| all & u32::from(length.abs() <= limit)) != 0
            },
        );

        // Step 2: put the shapes together.
        let [fills, strokes] =
            [&self.fill, &self.stroke].map(|paint| paint.colors(block, self.encoding()));
        assemble(&numbers, [&fills, &strokes], shapes);

        // Step 3: mend the sectors and the axes, where there is any need.
        if !(block.is_scalar(START) && block.is_scalar(END) && numbers[START][0] == 0.0) {
            // Rounding must not turn a whole ellipse into a sliver.
            let sweeps = block.column(START).iter().zip(block.column(END));
            for (shape, (start, end)) in shapes.iter_mut().zip(sweeps) {
                if end - start > 360.0 - 1e-9 && !shape.is_whole() {
                    shape.end = shape.start + 361.0;
                }
            }
        }
        let has_finishes = self.dash.is_some() || self.finishes.is_some();
        let are_whole = block.is_scalar(START)
            && block.is_scalar(END)
            && shapes.first().is_some_and(Shape::is_whole);
        let Some(view) = self.placement.filter(|_| has_finishes || !are_whole) else {
            return fits && block.is_valid;
        };
        for (row, shape) in
            shapes.iter_mut().enumerate().filter(|(_, shape)| has_finishes || !shape.is_whole())
        {
            let [x, y, rx, ry, angle] = [X, Y, RX, RY, ANGLE].map(|at| block.column(at)[row]);
            *shape = view.place(shape.with_angle(angle as f32), [x, y], [rx, ry]);
        }
        fits && block.is_valid && shapes.iter().all(|shape| shape.rx.max(shape.ry) <= limit)
    }

    /// Hides the shapes of a block that cannot be drawn. Returns the first that is an error, with
    /// its row.
    fn screen(
        &self,
        table: &Table<'_>,
        block: &Block<'_, '_>,
        limit: f32,
        shapes: &mut [Shape],
    ) -> Option<(usize, Error)> {
        let fits = |shape: &Shape| {
            let lengths = [shape.x, shape.y, shape.rx, shape.ry];
            lengths.iter().fold(true, |fits, length| fits & (length.abs() <= limit))
        };
        for (row, shape) in shapes.iter_mut().enumerate() {
            let bad_column = if block.is_valid { None } else { block.bad_column(row) };
            if bad_column.is_none() && fits(shape) {
                continue;
            }
            let index = block.first + row;
            match bad_column {
                _ if self.skips_invalid => {}
                Some(column) => return Some((index, block.error(column, row))),
                None if shape.x.abs().max(shape.y.abs())
                    - shape.rx.max(shape.ry)
                    - shape.stroke_width
                    > MAX_SIDE => {}
                None => {
                    let (column, radius) =
                        if shape.ry > shape.rx { (RY, shape.ry) } else { (RX, shape.rx) };
                    let name = table.name(column, index);
                    return Some((index, Error::TooLarge { name, radius, limit }));
                }
            }
            *shape = HIDDEN;
        }
        None
    }

    /// Makes the finishes: none, one for all shapes, or one for each.
    pub(crate) fn finishes(&self, table: &Table<'_>, out: &mut Vec<Finish>) -> Result<(), Error> {
        out.clear();
        if let Some(Finishes(own)) = self.finishes.as_ref().map(Py::get) {
            let own = own.get(..table.rows).unwrap_or_default();
            out.try_reserve_exact(own.len()).map_err(|_| Error::OutOfMemory(own.len()))?;
            out.extend(own.iter().map(if self.is_bgr { swapped_finish } else { Finish::clone }));
            return Ok(());
        }
        let falloffs = [("linear", Falloff::Linear), ("gaussian", Falloff::Gaussian)];
        let (falloff, mut plain) = (choose("falloff", &self.falloff, falloffs)?, Finish::new());
        if let Some((lengths, offset)) = &self.dash {
            let dash = Dash::new(lengths).and_then(|dash| dash.with_offset(*offset));
            plain.dash = Some(dash.map_err(Error::Dash)?);
        }
        let Some(rim) = &self.rim else {
            out.extend(Some(plain).filter(|finish| !finish.is_plain()));
            return Ok(());
        };
        let convert = |block: &Block<'_, '_>, finishes: &mut [Finish]| {
            for (finish, word) in finishes.iter_mut().zip(rim.colors(block, self.encoding())) {
                *finish = plain.clone().with_rim(unpack(word), falloff);
            }
        };
        let is_shared = matches!(rim, Paint::Flat(_)) && table.is_scalar(ALPHA);
        let rows = if is_shared { table.rows.min(1) } else { table.rows };
        table.first(rows).map(|column| column >= ALPHA, (out, Finish::new()), convert)
    }

    /// Returns the digits of each centre that a shape has no room for, so that a window can zoom in
    /// far.
    pub(crate) fn residuals(&self, table: &Table<'_>) -> Result<Vec<[f32; 2]>, Error> {
        let residual = |at: f64| Some((at - f64::from(at as f32)) as f32).filter(|r| r.is_finite());
        let convert = |block: &Block<'_, '_>, out: &mut [[f32; 2]]| {
            for (out, (&x, &y)) in out.iter_mut().zip(block.column(X).iter().zip(block.column(Y))) {
                let centre = self.placement.map_or([x, y], |view| view.place_point([x, y]));
                *out = centre.map(|at| residual(at).unwrap_or(0.0));
            }
        };
        let mut residuals = Vec::new();
        table.map(|column| column <= Y, (&mut residuals, [0.0; 2]), convert).map(|()| residuals)
    }

    /// Converts each row's label or weight, or the one that all rows share.
    pub(crate) fn values<T: Clone + Default + Send>(
        &self,
        table: &Table<'_>,
        out: &mut Vec<T>,
        convert: impl Fn(f64) -> T + Sync,
    ) -> Result<(), Error> {
        let Some(value) = self.value else {
            out.clear();
            return Ok(());
        };
        let rows = if table.is_scalar(value) { table.rows.min(1) } else { table.rows };
        let convert = |block: &Block<'_, '_>, out: &mut [T]| {
            out.iter_mut()
                .zip(block.column(value))
                .for_each(|(out, &number)| *out = convert(number));
        };
        table.first(rows).map(|column| column == value, (out, T::default()), convert)
    }
}
