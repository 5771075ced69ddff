//! From a file or a data frame to arrays.

use std::path::PathBuf;

use ellipse_raster::{Finish, Options, View};
use ellipse_scene::{Backdrop, Camera, Decimal, Notice, Scene, Settings};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::advice::KEYWORDS;
use crate::error::{Error, choose};
use crate::paint::Finishes;
use crate::runtime::{self, Call};
use crate::scale;
use crate::table::Frame;

#[derive(FromPyObject)]
pub(crate) enum Source {
    File(PathBuf),
    Frame(Frame),
}

/// The keywords of `read`, which are named after the command's flags.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Keywords {
    image: Option<PathBuf>,
    columns: Option<String>,
    radius: Option<f64>,
    radius_scale: Option<f64>,
    diameters: bool,
    radians: bool,
    anticlockwise: bool,
    origin: Option<[f64; 2]>,
    y_up: Option<u32>,
    pixel_size: Option<f64>,
    decimal: Option<String>,
    strict: bool,
    color_by: Option<String>,
    coloring: scale::Keywords,
    filters: Vec<String>,
}

impl Keywords {
    fn settings(self) -> Result<Settings, Error> {
        let mut settings = Settings::default();
        let marks = [("point", Decimal::Point), ("comma", Decimal::Comma)];
        settings.decimal = self.decimal.map(|name| choose("decimal", &name, marks)).transpose()?;
        settings.backdrop = self.image.map(Backdrop::open).transpose()?;
        settings.columns = self.columns.map(|columns| columns.parse()).transpose()?;
        (settings.radius, settings.radius_scale) = (self.radius, self.radius_scale);
        self.coloring.apply(self.color_by, &mut settings)?;
        settings.filters =
            self.filters.iter().map(|text| text.parse()).collect::<Result<_, _>>()?;
        settings.strict = self.strict;
        let units = &mut settings.units;
        (units.diameters, units.radians) = (self.diameters, self.radians);
        (units.anticlockwise, units.origin) = (self.anticlockwise, self.origin);
        (units.y_up, units.pixel_size) = (self.y_up, self.pixel_size);
        Ok(settings)
    }
}

#[derive(IntoPyObject)]
pub(crate) struct Contents<'py> {
    /// The columns x, y, rx, ry, angle, stroke_width, start and end, one after the other.
    numbers: Bound<'py, PyArray1<f64>>,
    /// The RGBA bytes of all fills, and then of all strokes.
    colors: Bound<'py, PyArray1<u8>>,
    rows: Bound<'py, PyArray1<i32>>,
    finishes: Option<Finishes>,
    smooth: bool,
    blend: &'static str,
    size: [u32; 2],
    /// Each notice's text, and whether it is a warning.
    notices: Vec<(String, bool)>,
}

fn zeros<T: Clone + Default>(rows: usize, columns: usize) -> Result<Vec<T>, Error> {
    let mut zeros = Vec::new();
    zeros.try_reserve_exact(rows * columns).map_err(|_| Error::OutOfMemory(rows))?;
    zeros.resize(rows * columns, T::default());
    Ok(zeros)
}

#[pyfunction]
pub(crate) fn read(py: Python<'_>, source: Source, keywords: Keywords) -> PyResult<Contents<'_>> {
    // A pipe may be written by a child that has yet to be forked, so only a file holds forks up.
    let _call =
        (!matches!(&source, Source::File(path) if !path.is_file())).then(|| Call::begin(py));
    let (scene, numbers, colors, rows, finishes) = runtime::run(py, true, || {
        let settings = keywords.settings()?;
        // An array of a FITS picture has its first row at the top, so the ellipses are turned back.
        let turned = settings
            .backdrop
            .as_ref()
            .filter(|picture| picture.is_bottom_up() && settings.units.y_up.is_none());
        let turn = turned.map(|picture| {
            View::with_scales([1.0, -1.0], [0.0, f64::from(picture.size().height) - 1.0])
        });
        let mut scene = match source {
            Source::File(path) => Scene::open(path, settings)?,
            Source::Frame(frame) => Scene::from_table("the table", &frame.into_table(), settings)?,
        };
        scene.update(0.0, scene.natural_size(), Camera::default());
        let (count, batch) = (scene.count(), scene.batch());
        let (mut numbers, mut colors) = (zeros::<f64>(count, 8)?, zeros::<[u8; 4]>(count, 2)?);
        let mut rows = zeros::<i32>(count, 1)?;
        for picked in (0..count).filter_map(|index| scene.describe(index)) {
            let (index, shape) = (
                picked.index,
                turn.map_or(picked.shape, |turn| {
                    turn.place(
                        picked.shape,
                        [0.0; 2],
                        [picked.shape.rx, picked.shape.ry].map(f64::from),
                    )
                }),
            );
            let centre = turn.map_or(picked.centre, |turn| turn.place_point(picked.centre));
            let rest =
                [shape.rx, shape.ry, shape.angle, shape.stroke_width, shape.start, shape.end];
            for (column, number) in centre.into_iter().chain(rest.map(f64::from)).enumerate() {
                numbers[column * count + index] = number;
            }
            (colors[index], colors[count + index]) = (shape.fill.into(), shape.stroke.into());
            rows[index] = picked.row as i32;
        }
        let mut finishes = Vec::new();
        if (0..count).any(|index| batch.finish(index).is_some()) {
            finishes = zeros::<Finish>(count, 1)?;
            for (index, finish) in finishes.iter_mut().enumerate() {
                *finish = batch.finish(index).cloned().unwrap_or_default();
            }
        }
        Ok((scene, numbers, colors, rows, finishes))
    })?;
    let (Options { smooth, blend, .. }, size) = (scene.options(), scene.natural_size());
    // All rows are returned and no picture is shown, so some notices do not apply.
    let notices = scene.notices().iter().filter(|notice| {
        !matches!(
            notice,
            Notice::Playable(_) | Notice::FirstPage(_) | Notice::FirstChannel(_) | Notice::BottomUp
        )
    });
    Ok(Contents {
        numbers: numbers.into_pyarray(py),
        colors: colors.into_flattened().into_pyarray(py),
        rows: rows.into_pyarray(py),
        finishes: Some(Finishes(finishes)).filter(|finishes| !finishes.0.is_empty()),
        smooth,
        blend: blend.name(),
        size: [size.height, size.width],
        notices: notices.map(|notice| (notice.spelt(KEYWORDS), notice.is_warning())).collect(),
    })
}
