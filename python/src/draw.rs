//! Drawing on an array.

use std::cell::Cell;

use ellipse_raster::{
    Batch, Blend, Canvas, Finish, MAX_LENGTH, Options, PixelFormat, Reduce, Renderer, Rule, Shape,
    Stop,
};
use numpy::{IntoPyArray, PyArray1, PyArrayMethods};
use pyo3::prelude::*;

use crate::columns::{Block, SHARED_ROWS, Table, low_bits};
use crate::error::{Error, choose};
use crate::lookout::Lookout;
use crate::paint::unpack;
use crate::recipe::{FirstError, Recipe, Shapes};
use crate::runtime::{self, Call};

/// A picture that is larger than a canvas may be is drawn in tiles of this side.
const TILE: usize = 16_384;
/// Under both of these numbers, of shapes and of pixels, a call is over before a thread could wake.
const SMALL_CALL: (usize, usize) = (200, 512 * 512);
/// After a call with more shapes than this, its working memory is given back.
const KEPT_SHAPES: usize = 2_000_000;

/// A thread's working memory, which is kept from call to call.
#[derive(Default)]
struct Workspace {
    renderer: Renderer,
    shapes: Vec<Shape>,
    extras: Extras,
}

/// The lists that go with the shapes.
#[derive(Default)]
struct Extras {
    finishes: Vec<Finish>,
    labels: Vec<u32>,
    weights: Vec<f32>,
    alphas: Vec<[f32; 2]>,
}

impl Extras {
    fn batch<'a>(&'a self, shapes: &'a [Shape]) -> Batch<'a> {
        let batch =
            Batch::new(shapes).with_finishes(&self.finishes).with_exact_alphas(&self.alphas);
        batch.with_labels(&self.labels).with_weights(&self.weights)
    }
}

thread_local!(static WORKSPACE: Cell<Option<Box<Workspace>>> = const { Cell::new(None) });

/// What to draw, and how.
#[derive(FromPyObject)]
pub(crate) struct Method {
    format: String,
    /// How Gaussians are combined, or `None` to draw ellipses.
    reduce: Option<String>,
    smooth: bool,
    blend: String,
    rule: String,
    background: Option<u32>,
}

impl Method {
    pub(crate) fn options(&self) -> Result<Options, Error> {
        let blends = Blend::ALL.iter().map(|&blend| (blend.name(), blend));
        let rules = [("exact", Rule::Exact), ("textbook", Rule::Textbook)];
        let mut options = Options::new()
            .with_smooth(self.smooth)
            .with_blend(choose("blend", &self.blend, blends)?)
            .with_rule(choose("rule", &self.rule, rules)?);
        options.background = self.background.map(unpack);
        Ok(options)
    }

    fn format(&self) -> Result<PixelFormat, Error> {
        let formats = [
            ("grey", PixelFormat::Grey),
            ("rgb", PixelFormat::Rgb),
            ("rgba", PixelFormat::StraightRgba),
            ("labels", PixelFormat::Labels),
            ("density", PixelFormat::Density),
        ];
        choose("format", &self.format, formats)
    }

    fn reduce(&self) -> Result<Option<Reduce>, Error> {
        let choices = [("sum", Reduce::Sum), ("max", Reduce::Max)];
        self.reduce.as_ref().map(|name| choose("reduce", name, choices)).transpose()
    }
}

/// Draws on the bytes of a picture of `size`, whose first pixel is at `offset`. Both have the row
/// first. Returns warnings about what the picture does not show well.
#[pyfunction]
pub(crate) fn draw(
    py: Python<'_>,
    bytes: &Bound<'_, PyArray1<u8>>,
    size: [usize; 2],
    offset: [i32; 2],
    shapes: &Bound<'_, PyAny>,
    method: Method,
) -> PyResult<Vec<String>> {
    let (format, reduce, options) = (method.format()?, method.reduce()?, method.options()?);
    let (_call, mut workspace) = (Call::begin(py), WORKSPACE.take().unwrap_or_default());
    let shapes: Shapes<'_> = shapes.extract()?;
    let (table, recipe) = (shapes.table(), &shapes.recipe);
    let count = table.rows;
    let is_small = count < SMALL_CALL.0 && size[0] * size[1] <= SMALL_CALL.1;
    let options = options.with_single_thread(is_small);
    let mut lookout = Lookout::new(size, format, options);
    let stop = Stop::new();
    workspace.renderer.stop_on(stop.clone());
    let drawn = if reduce.is_none()
        && let Ok(mut bytes) = bytes.try_readwrite()
    {
        let picture = Picture { bytes: bytes.as_slice_mut()?, size, offset, format };
        runtime::run_until(py, (!is_small, &stop), || {
            workspace.draw_rows((&table, recipe), picture, options, &mut lookout)
        })
    } else {
        // Another thread is reading the picture, and may be waiting for one of these columns.
        // Gaussians need all their shapes in any case.
        runtime::run(py, !is_small, || workspace.convert((&table, recipe), format, &mut lookout))?;
        drop(shapes);
        let mut bytes = runtime::borrow(py, || bytes.try_readwrite())?;
        let picture = Picture { bytes: bytes.as_slice_mut()?, size, offset, format };
        runtime::run_until(py, (!is_small, &stop), || {
            workspace.draw_converted(picture, reduce, options)
        })
    };
    WORKSPACE.set(Some(workspace).filter(|_| count <= KEPT_SHAPES));
    drawn.map(|()| lookout.warnings())
}

struct Picture<'a> {
    bytes: &'a mut [u8],
    size: [usize; 2],
    offset: [i32; 2],
    format: PixelFormat,
}

impl Picture<'_> {
    fn for_each_tile(
        self,
        mut draw: impl FnMut(Canvas<'_>) -> Result<(), ellipse_raster::Error>,
    ) -> Result<(), Error> {
        let Self { bytes, size: [height, width], offset, format } = self;
        let stride = width * format.size();
        for top in (0..height).step_by(TILE) {
            for left in (0..width).step_by(TILE) {
                let tile = &mut bytes[top * stride + left * format.size()..];
                let [columns, rows] = [width - left, height - top].map(|len| len.min(TILE) as u32);
                let canvas = Canvas::with_format(tile, columns, rows, stride, format)?;
                draw(canvas.with_offset(offset[1] + left as i32, offset[0] + top as i32)?)?;
            }
        }
        Ok(())
    }
}

type Rows<'a> = (&'a Table<'a>, &'a Recipe);

impl Workspace {
    /// Draws rows that are converted as the renderer asks for them, so that their shapes never
    /// leave the cache.
    fn draw_rows(
        &mut self,
        rows @ (table, recipe): Rows<'_>,
        picture: Picture<'_>,
        options: Options,
        lookout: &mut Lookout,
    ) -> Result<(), Error> {
        if picture.bytes.is_empty() {
            // No tile would look at the rows, which must still be checked.
            return self.convert(rows, picture.format, lookout);
        }
        self.convert_extras(rows, picture.format, lookout)?;
        let (error, lookout) = (FirstError::default(), &*lookout);
        let generate = |first: usize, shapes: &mut [Shape]| {
            let fill = |block: &Block<'_, '_>, shapes: &mut [Shape]| {
                recipe.fill(table, block, (MAX_LENGTH, &error), shapes)
            };
            table.visit(&|_| true, (first, shapes), fill);
            lookout.add(shapes);
        };
        let Self { renderer, extras, .. } = self;
        let drawn = picture.for_each_tile(|canvas| {
            renderer.draw_generated(table.rows, &generate, extras.batch(&[]), canvas, options)
        });
        error.into_result().and(drawn)
    }

    fn draw_converted(
        &mut self,
        picture: Picture<'_>,
        reduce: Option<Reduce>,
        options: Options,
    ) -> Result<(), Error> {
        let batch = self.extras.batch(&self.shapes);
        picture.for_each_tile(|canvas| match reduce {
            Some(reduce) => self.renderer.draw_gaussians(batch, canvas, reduce, options),
            None => self.renderer.draw_batch(batch, canvas, options),
        })
    }

    fn convert(
        &mut self,
        rows @ (table, recipe): Rows<'_>,
        format: PixelFormat,
        lookout: &mut Lookout,
    ) -> Result<(), Error> {
        recipe.shapes(table, MAX_LENGTH, &mut self.shapes)?;
        lookout.add(&self.shapes);
        self.convert_extras(rows, format, lookout)
    }

    /// Converts all that goes with the shapes.
    fn convert_extras(
        &mut self,
        (table, recipe): Rows<'_>,
        format: PixelFormat,
        lookout: &mut Lookout,
    ) -> Result<(), Error> {
        let Extras { finishes, labels, weights, alphas } = &mut self.extras;
        recipe.finishes(table, finishes)?;
        lookout.has_lost_paint = recipe.alphas(table, alphas)?;
        if format == PixelFormat::Labels {
            weights.clear();
            return recipe.values(table, labels, low_bits);
        }
        // Only a row that is left out or refused can have a weight that is not finite.
        let weight = |weight: f64| Some(weight as f32).filter(|weight| weight.is_finite());
        labels.clear();
        recipe.values(table, weights, |number| weight(number).unwrap_or(0.0))
    }
}

/// Checks the shapes and the method, and returns the left, top, right and bottom of each shape in
/// pixels, with the warnings for a picture of `size`. The radii are multiplied by `reach` first.
#[pyfunction]
pub(crate) fn boxes<'py>(
    py: Python<'py>,
    shapes: &Bound<'_, PyAny>,
    method: Method,
    reach: f32,
    size: [usize; 2],
) -> PyResult<(Bound<'py, PyArray1<f32>>, Vec<String>)> {
    let (format, _, options) = (method.format()?, method.reduce()?, method.options()?);
    let mut lookout = Lookout::new(size, format, options);
    let (_call, mut workspace) = (Call::begin(py), Workspace::default());
    let shapes: Shapes<'_> = shapes.extract()?;
    let (table, recipe) = (shapes.table(), &shapes.recipe);
    let sides = runtime::run(py, table.rows >= SHARED_ROWS, || {
        workspace.convert((&table, recipe), format, &mut lookout)?;
        let (mut sides, count) = (Vec::new(), workspace.shapes.len());
        sides.try_reserve_exact(4 * count).map_err(|_| Error::OutOfMemory(count))?;
        for mut shape in workspace.shapes {
            (shape.rx, shape.ry) = (shape.rx * reach, shape.ry * reach);
            sides.extend(shape.bounds().as_flattened());
        }
        Ok(sides)
    })?;
    Ok((sides.into_pyarray(py), lookout.warnings()))
}
