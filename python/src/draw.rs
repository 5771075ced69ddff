//! Drawing on an array.

use std::cell::Cell;

use ellipse_raster::{
    Batch, Blend, Canvas, Finish, MAX_LENGTH, Options, PixelFormat, Reduce, Renderer, Rule, Shape,
};
use numpy::{IntoPyArray, PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::columns::{SHARED_ROWS, Table, low_bits};
use crate::error::{Error, choose};
use crate::paint::unpack;
use crate::recipe::{Recipe, Shapes};
use crate::runtime::{self, Call};

/// A picture that is larger than a canvas may be is drawn in tiles of this side.
const TILE: usize = 16_384;
/// Under both of these numbers, of shapes and of pixels, a call is over before a thread could wake.
const SMALL_CALL: (usize, usize) = (200, 512 * 512);
/// The shapes of a pass. Each pass goes over the whole picture, so a large picture gets more.
const LEAST_PASS: usize = 1 << 17;
const PIXELS_PER_SHAPE: usize = 16;
/// After a call with more shapes than this, its working memory is given back.
const KEPT_SHAPES: usize = 2_000_000;

/// A thread's working memory, which is kept from call to call.
#[derive(Default)]
struct Workspace {
    renderer: Renderer,
    shapes: Vec<Shape>,
    finishes: Vec<Finish>,
    labels: Vec<u32>,
    weights: Vec<f32>,
    backup: Vec<u8>,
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
/// first.
#[pyfunction]
pub(crate) fn draw(
    py: Python<'_>,
    bytes: &Bound<'_, PyArray1<u8>>,
    size: [usize; 2],
    offset: [i32; 2],
    shapes: &Bound<'_, PyAny>,
    method: Method,
) -> PyResult<()> {
    let (format, reduce, options) = (method.format()?, method.reduce()?, method.options()?);
    let (_call, mut workspace) = (Call::begin(py), WORKSPACE.take().unwrap_or_default());
    let shapes: Shapes<'_> = shapes.extract()?;
    let (table, recipe) = (shapes.table(), &shapes.recipe);
    let is_small = table.rows < SMALL_CALL.0 && size[0] * size[1] <= SMALL_CALL.1;
    let options = options.with_single_thread(is_small);
    let drawn = if let Ok(mut bytes) = bytes.try_readwrite() {
        let picture = Picture { bytes: bytes.as_slice_mut()?, size, offset, format, reduce };
        runtime::run(py, !is_small, || workspace.draw_in_passes(&table, recipe, picture, options))
    } else {
        // Another thread has the picture, or a column is a part of it and must be given back first.
        runtime::run(py, !is_small, || workspace.convert(&table, recipe, format))?;
        drop(shapes);
        let mut bytes = runtime::borrow(py, || bytes.try_readwrite())?;
        let mut picture = Picture { bytes: bytes.as_slice_mut()?, size, offset, format, reduce };
        runtime::run(py, !is_small, || workspace.draw(&mut picture, options))
    };
    WORKSPACE.set(Some(workspace).filter(|workspace| workspace.shapes.len() <= KEPT_SHAPES));
    drawn
}

struct Picture<'a> {
    bytes: &'a mut [u8],
    size: [usize; 2],
    offset: [i32; 2],
    format: PixelFormat,
    reduce: Option<Reduce>,
}

impl Workspace {
    /// Converts and draws a large table a part at a time, so that its shapes never leave the cache.
    fn draw_in_passes(
        &mut self,
        table: &Table<'_>,
        recipe: &Recipe,
        mut picture: Picture<'_>,
        mut options: Options,
    ) -> Result<(), Error> {
        // Straight alpha would be rounded after each pass.
        let is_rounded = picture.format == PixelFormat::StraightRgba && !options.leaves_opaque();
        let len = LEAST_PASS.max(picture.size[0] * picture.size[1] / PIXELS_PER_SHAPE);
        if is_rounded || table.rows <= 2 * len {
            self.convert(table, recipe, picture.format)?;
            return self.draw(&mut picture, options);
        }
        // A bad row may turn up after the first passes have been drawn.
        let kept = if recipe.skips_invalid { 0 } else { picture.bytes.len() };
        let missing = kept.saturating_sub(self.backup.len());
        self.backup.try_reserve_exact(missing).map_err(|_| Error::OutOfMemory(table.rows))?;
        self.backup.resize(kept, 0);
        let parts = self.backup.par_chunks_mut(1 << 20).zip(picture.bytes.par_chunks(1 << 20));
        parts.for_each(|(copy, bytes)| copy.copy_from_slice(&bytes[..copy.len()]));
        let drawn = (0..table.rows).step_by(len).try_for_each(|first| {
            let rows = first..table.rows.min(first + len);
            self.convert(&table.part(rows.clone()), recipe, picture.format)?;
            if picture.format == PixelFormat::Labels && self.labels.is_empty() {
                self.labels.extend(rows.map(|row| row as u32 + 1));
            }
            self.draw(&mut picture, options).map(|()| options.background = None)
        });
        drawn.inspect_err(|_| picture.bytes[..self.backup.len()].copy_from_slice(&self.backup))
    }

    fn convert(
        &mut self,
        table: &Table<'_>,
        recipe: &Recipe,
        format: PixelFormat,
    ) -> Result<(), Error> {
        recipe.shapes(table, MAX_LENGTH, &mut self.shapes)?;
        recipe.finishes(table, &mut self.finishes)?;
        if format == PixelFormat::Labels {
            self.weights.clear();
            return recipe.values(table, &mut self.labels, low_bits);
        }
        // Only a row that is left out can have a weight that is not finite.
        let weight = |weight: f64| Some(weight as f32).filter(|weight| weight.is_finite());
        self.labels.clear();
        recipe.values(table, &mut self.weights, |number| weight(number).unwrap_or(0.0))
    }

    fn draw(&mut self, picture: &mut Picture<'_>, options: Options) -> Result<(), Error> {
        let Picture { ref mut bytes, size: [height, width], offset, format, reduce } = *picture;
        let batch = Batch::new(&self.shapes)
            .with_finishes(&self.finishes)
            .with_labels(&self.labels)
            .with_weights(&self.weights);
        let stride = width * format.size();
        for top in (0..height).step_by(TILE) {
            for left in (0..width).step_by(TILE) {
                let tile = &mut bytes[top * stride + left * format.size()..];
                let [columns, rows] = [width - left, height - top].map(|len| len.min(TILE) as u32);
                let canvas = Canvas::with_format(tile, columns, rows, stride, format)?
                    .with_offset(offset[1] + left as i32, offset[0] + top as i32)?;
                match reduce {
                    Some(reduce) => self.renderer.draw_gaussians(batch, canvas, reduce, options)?,
                    None => self.renderer.draw_batch(batch, canvas, options)?,
                }
            }
        }
        Ok(())
    }
}

/// Checks the shapes and the method, and returns the left, top, right and bottom of each shape in
/// pixels. The radii are multiplied by `reach` first.
#[pyfunction]
pub(crate) fn boxes<'py>(
    py: Python<'py>,
    shapes: &Bound<'_, PyAny>,
    method: Method,
    reach: f32,
) -> PyResult<Bound<'py, PyArray1<f32>>> {
    let (format, ..) = (method.format()?, method.reduce()?, method.options()?);
    let (_call, mut workspace) = (Call::begin(py), Workspace::default());
    let shapes: Shapes<'_> = shapes.extract()?;
    let (table, recipe) = (shapes.table(), &shapes.recipe);
    let sides = runtime::run(py, table.rows >= SHARED_ROWS, || {
        workspace.convert(&table, recipe, format)?;
        let (mut sides, count) = (Vec::new(), workspace.shapes.len());
        sides.try_reserve_exact(4 * count).map_err(|_| Error::OutOfMemory(count))?;
        for mut shape in workspace.shapes {
            (shape.rx, shape.ry) = (shape.rx * reach, shape.ry * reach);
            sides.extend(shape.bounds().as_flattened());
        }
        Ok(sides)
    })?;
    Ok(sides.into_pyarray(py))
}
