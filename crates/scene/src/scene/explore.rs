//! The rows behind a scene's shapes: their cells, and finding and saving them.

use std::io::{self, Write};

use super::Scene;
use super::pick::Picked;
use super::source::Showing;
use crate::camera::Polygon;
use crate::mapping::{Header, Origin};
use crate::table::{Place, Unit};
use crate::{ColorScale, Error, Filter, Problem, Table};

impl Scene {
    /// Returns the name and the text of the cells in a shape's row that do not describe the shape
    /// itself. The column that gives the colours comes first, and empty cells are left out.
    ///
    /// A file of text needs [`keep_cells`](crate::Settings::keep_cells). There are no cells for a
    /// scene that is not a table, nor for a large file that has changed since it was read.
    pub fn cells(&self, index: usize) -> Vec<(String, String)> {
        let Some((Origin { table, drawn, .. }, picked)) =
            self.origin.as_ref().zip(self.describe(index))
        else {
            return Vec::new();
        };
        let (place, mut cells) =
            (Place { row: picked.row as usize - 1, line: picked.line.unwrap_or(0) }, Vec::new());
        let title = self.color_scale().map(ColorScale::title);
        let _ = table.store.texts(&[place], &mut |texts| {
            let all = table.names().zip(texts).enumerate();
            let shown = all.filter(|(at, (name, text))| {
                !text.is_empty() && (Some(*name) == title || !drawn.contains(at))
            });
            // The shapes of a batch have no unit of their own to show these in.
            let unit = |at: usize| table.headings[at].unit.as_ref().filter(|_| drawn.is_empty());
            cells.extend(shown.map(|(at, (name, text))| {
                (
                    name.to_owned(),
                    unit(at).into_iter().fold(text, |text, unit| format!("{text} {unit}")),
                )
            }));
            Ok(())
        });
        cells.sort_by_key(|(name, _)| Some(name.as_str()) != title);
        cells
    }

    /// Returns the table that the scene was made from. Of a file of text, that needs
    /// [`keep_cells`](crate::Settings::keep_cells). The [row](Picked::row) of a shape is one more
    /// than its index there.
    pub fn table(&self) -> Option<&Table> {
        self.origin.as_ref().map(|origin| &origin.table)
    }

    /// Returns the scale of the column that the scene is [coloured by](crate::Settings::color_by).
    pub fn color_scale(&self) -> Option<&ColorScale> {
        self.dataset()?.scale.as_ref()
    }

    /// Returns the [rows](Picked::row) whose centres are within a polygon, in ascending order. It
    /// is in the scene's own units, and the shapes are those of the last [`update`](Self::update).
    #[doc(alias = "lasso", alias = "select")]
    pub fn rows_within(&self, polygon: &[[f64; 2]]) -> Vec<u32> {
        let polygon = Polygon::new(polygon);
        let Some(showing @ Showing { dataset, .. }) = self.showing() else {
            let all = (0..self.count()).filter_map(|index| self.describe(index));
            return all
                .filter(|picked| polygon.contains(picked.centre))
                .map(|picked| picked.row)
                .collect();
        };
        let inside =
            showing.rows().take(self.count()).filter(|&at| polygon.contains(dataset.centre(at)));
        inside.map(|at| dataset.number(at)).collect()
    }

    /// Returns the index of a [row](Picked::row)'s shape, if that shows as of the last
    /// [`update`](Self::update).
    pub fn index_of(&self, row: u32) -> Option<usize> {
        let index = match self.showing() {
            Some(showing) => showing.dataset.index_of(row, showing.rows())? - showing.rows().start,
            None => (row as usize).checked_sub(1)?,
        };
        (index < self.frame().len()).then_some(index)
    }

    /// Returns the ellipse of a file's [row](Picked::row), and the time at which it shows.
    pub fn locate(&self, row: u32) -> Option<(Picked, f64)> {
        let fps = self.settings.frame_rate();
        (0..self.dataset()?.frames.len().max(1)).find_map(|frame| {
            let (time, showing) =
                (frame as f64 / fps, self.source.showing(frame as f64 / fps, fps)?);
            let index = showing.dataset.index_of(row, showing.rows())? - showing.rows().start;
            Some((Picked::of_row(index, showing), time))
        })
    }

    /// Returns the time of the frame that has this value in the [played](crate::Settings::play)
    /// column.
    ///
    /// # Errors
    ///
    /// Fails if no frame has it.
    pub fn time_of_frame(&self, value: &str) -> Result<f64, Error> {
        let (frames, wanted) = (
            self.dataset().map_or(&[][..], |dataset| &dataset.frames),
            Filter::new("", true, value),
        );
        let frame = frames.iter().position(|frame| wanted.admits(&frame.value.to_string()));
        frame.map(|frame| frame as f64 / self.settings.frame_rate()).ok_or_else(|| {
            let ends = frames
                .first()
                .zip(frames.last())
                .map(|(first, last)| [first, last].map(|frame| frame.value.to_string()));
            ends.map_or(Problem::NotPlayable, |ends| Problem::NoFrame {
                value: value.to_owned(),
                ends,
            })
            .in_file(&self.name)
        })
    }

    /// Returns the [rows](Picked::row) of the [table](Self::table) that meet a condition such as
    /// `id=17`, or else that have this value in any column. Some of them may have no ellipse.
    ///
    /// # Errors
    ///
    /// Fails if there is no table, or if it cannot be read again.
    #[doc(alias = "search")]
    pub fn find(&self, text: &str) -> Result<Vec<u32>, Error> {
        let table = self.table().ok_or_else(|| Problem::NotFilterable.in_file(&self.name))?;
        let header = Header::new(table.names().map(str::to_owned).collect());
        let named = text
            .parse()
            .ok()
            .and_then(|filter: Filter| Some((vec![header.named(&filter.column)?], filter)));
        let any =
            || (0..header.names.len()).filter(|&at| table.store.refusal(at).is_none()).collect();
        let (columns, filter) =
            named.unwrap_or_else(|| (any(), Filter::new("", true, text.trim())));
        let (mut rows, mut first) = (Vec::new(), 1);
        let scanned = table.scan(&columns, !self.settings.single_thread, &mut |mut chunk| {
            let mut found = vec![false; chunk.len];
            for (column, &index) in chunk.columns.iter_mut().zip(&columns) {
                let mut passes = vec![true; chunk.len];
                chunk
                    .marks
                    .settle(index, column)
                    .and_then(|_| filter.apply(column, &mut passes))?;
                found.iter_mut().zip(passes).for_each(|(found, passes)| *found |= passes);
            }
            rows.extend((first..).zip(found).filter_map(|(row, is_found)| is_found.then_some(row)));
            first += chunk.len as u32;
            Ok(())
        });
        scanned.map(|()| rows).map_err(|fault| fault.in_file(&self.name))
    }

    /// Writes some [rows](Picked::row) of the [table](Self::table) as CSV, with all its own columns
    /// and values. The rows must ascend. Those without an ellipse are left out, and this returns
    /// the number of the others.
    ///
    /// # Errors
    ///
    /// Fails if there is no table, if it cannot be read again, or if writing fails.
    pub fn write_rows(&self, out: impl Write, rows: &[u32]) -> Result<usize, Error> {
        let (Origin { table, drawn, .. }, dataset) = self
            .origin
            .as_ref()
            .zip(self.dataset())
            .ok_or_else(|| Problem::NotFilterable.in_file(&self.name))?;
        let chosen =
            (0..dataset.shapes.len()).filter(|&at| rows.binary_search(&dataset.number(at)).is_ok());
        let mut places = Vec::from_iter(
            chosen.map(|at| Place { row: dataset.number(at) as usize - 1, line: dataset.line(at) }),
        );
        places.sort_unstable_by_key(|place| place.row);
        // Without a unit that only the format stated, the ellipses would be read back wrongly.
        let units =
            Vec::from_iter(table.headings.iter().map(|heading| {
                heading.unit.as_deref().filter(|unit| !heading.name.contains(unit))
            }));
        let is_unusual = |&at: &usize| {
            units[at]
                .and_then(Unit::parse)
                .is_some_and(|unit| ![Unit::Pixel, Unit::Angle(1.0)].contains(&unit))
        };
        let mut out = csv::Writer::from_writer(out);
        let mut write = || {
            out.write_record(table.names()).map_err(io::Error::from)?;
            if drawn.iter().any(is_unusual) {
                out.write_record(units.iter().map(|unit| unit.unwrap_or_default()))
                    .map_err(io::Error::from)?;
            }
            table.store.texts(&places, &mut |cells| {
                Ok(out.write_record(cells).map_err(io::Error::from)?)
            })?;
            Ok(out.flush()?)
        };
        write()
            .map(|()| places.len())
            .map_err(|fault: crate::report::Fault| fault.in_file(&self.name))
    }
}
