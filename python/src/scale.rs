//! Python's keywords for colour by value, as the library's colour scale.

use ellipse_raster::Color;
use ellipse_scene::{ColorScale, Coloring, Colormap, Limit, Norm, Settings};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::columns::{Argument, Table};
use crate::error::{Error, choose};
use crate::paint::unpack;
use crate::table::Cells;

#[derive(FromPyObject)]
enum Map {
    Named(String),
    /// RGBA bytes, and the colour of a missing value.
    Listed(Vec<u8>, u32),
}

#[derive(FromPyObject)]
enum End {
    Value(f64),
    Percentile(String),
}

#[derive(FromPyObject)]
pub(crate) struct Keywords {
    cmap: Map,
    norm: String,
    limits: [Option<End>; 2],
    /// The categories that the column declares. Each keeps its colour, whether or not a row has it.
    declared: Vec<String>,
    is_distinct: bool,
}

fn named(name: &str) -> Result<Colormap, Error> {
    choose("cmap", name, Colormap::all().map(|colormap| (colormap.name(), colormap)))
}

impl Keywords {
    fn coloring(&self, title: &str) -> Result<Coloring, Error> {
        let mut coloring = Coloring::default();
        coloring.colormap = match &self.cmap {
            Map::Named(name) => named(name)?,
            Map::Listed(bytes, missing) => Colormap::from_colors(
                &Vec::from_iter(bytes.as_chunks::<4>().0.iter().map(|&color| Color::from(color))),
                unpack(*missing),
            ),
        };
        coloring.norm = choose("norm", &self.norm, [("linear", Norm::Linear), ("log", Norm::Log)])?;
        for (limit, end) in coloring.limits.iter_mut().zip(&self.limits) {
            *limit = match end {
                None => Limit::Extreme,
                Some(End::Value(value)) => Limit::Value(*value),
                Some(End::Percentile(text)) => text.parse()?,
            };
        }
        coloring.distinct_categories = self.is_distinct;
        if !self.declared.is_empty() {
            let names =
                ellipse_scene::Column::texts(self.declared.iter().map(|name| Some(name.as_str())));
            coloring.previous = Some(ColorScale::fit(title, &names, &coloring)?);
        }
        Ok(coloring)
    }

    /// Makes a scene colour its rows by a column, if one is named.
    pub(crate) fn apply(
        &self,
        column: Option<String>,
        settings: &mut Settings,
    ) -> Result<(), Error> {
        let coloring = self.coloring(column.as_deref().unwrap_or_default())?;
        (settings.colormap, settings.color_norm, settings.color_limits) =
            (coloring.colormap, coloring.norm, coloring.limits);
        (settings.distinct_categories, settings.previous_colors, settings.color_by) =
            (self.is_distinct, coloring.previous, column);
        Ok(())
    }
}

/// A scale of numbers whose limits are known.
pub(crate) struct Fitted {
    pub(crate) scale: ColorScale,
    /// Whether all its colours are equally opaque, and whether that of a missing value is so too.
    pub(crate) has_one_alpha: [bool; 2],
}

impl Fitted {
    pub(crate) fn new(keywords: &Bound<'_, PyAny>) -> PyResult<Self> {
        let keywords: Keywords = keywords.extract()?;
        let scale = ColorScale::of_numbers("", std::iter::empty(), &keywords.coloring("")?)
            .map_err(Error::from)?;
        let has_one_alpha = match &keywords.cmap {
            Map::Named(_) => [true; 2],
            Map::Listed(bytes, missing) => {
                let is_even =
                    bytes.iter().skip(3).step_by(4).all(|alpha| Some(alpha) == bytes.get(3));
                [is_even, is_even && bytes.get(3) == Some(&unpack(*missing).a)]
            }
        };
        Ok(Self { scale, has_one_alpha })
    }
}

/// What a column of numbers makes of a scale.
#[derive(IntoPyObject)]
pub(crate) struct Fit {
    are_categories: bool,
    limits: Option<[f64; 2]>,
    has_gaps: bool,
}

#[pyfunction]
pub(crate) fn fit(
    py: Python<'_>,
    values: Argument<'_>,
    rows: usize,
    keywords: Keywords,
) -> PyResult<Fit> {
    let (coloring, values) = (keywords.coloring("")?, [values]);
    let table = Table::new(&values, rows);
    Ok(py
        .detach(|| {
            if coloring.takes_as_categories(table.numbers(0)) {
                return Ok(Fit { are_categories: true, limits: None, has_gaps: true });
            }
            // The two extremes stand for all the numbers, unless a percentile or a logarithm needs
            // others.
            let ([least, greatest], has_nan) = table.extremes(0);
            let has_others =
                !(greatest - least).is_finite() || (coloring.norm == Norm::Log && least <= 0.0);
            let scale = match has_others
                || coloring.limits.iter().any(|limit| matches!(limit, Limit::Percentile(_)))
            {
                true => ColorScale::of_numbers("", table.numbers(0), &coloring),
                false => ColorScale::of_numbers("", [least, greatest].into_iter(), &coloring),
            };
            scale.map(|scale| Fit {
                are_categories: false,
                limits: scale.range(),
                has_gaps: has_nan || has_others,
            })
        })
        .map_err(Error::from)?)
}

type Entries = Vec<(String, i32)>;

/// Returns the packed colour of each cell, and the first entries of the legend.
#[pyfunction]
pub(crate) fn category_colors<'py>(
    py: Python<'py>,
    cells: Cells<'_>,
    keywords: Keywords,
) -> PyResult<(Bound<'py, PyArray1<i32>>, Entries)> {
    let (column, coloring, packed) =
        (cells.column()?, keywords.coloring("")?, |color: Color| i32::from_le_bytes(color.into()));
    let (colors, legend) = py.detach(|| {
        let (scale, mut colors) = (ColorScale::fit("", &column, &coloring)?, Vec::new());
        colors.try_reserve_exact(column.len()).map_err(|_| Error::OutOfMemory(column.len()))?;
        colors.extend(scale.colors(&column).map(packed));
        Ok::<_, Error>((colors, scale.legend()))
    })?;
    let entries = legend
        .into_iter()
        .flat_map(|legend| legend.entries)
        .map(|(name, color)| (name, packed(color)));
    Ok((colors.into_pyarray(py), entries.collect()))
}

/// Returns the RGBA bytes of a colour map in equal steps. Ten and twelve divide their number, so
/// the colours of a palette get equal shares.
#[pyfunction]
pub(crate) fn colormap(name: &str) -> Result<Vec<u8>, Error> {
    const STEPS: u16 = 2040;
    let colormap = named(name)?;
    Ok((0..STEPS)
        .flat_map(|step| <[u8; 4]>::from(colormap.at(f64::from(step) / f64::from(STEPS - 1))))
        .collect())
}
