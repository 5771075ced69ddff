//! The ways to make a scene.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::{Arc, Mutex};

use ellipse_raster::{Batch, Finish, Shape};

use super::Scene;
use super::look::Look;
use super::snapshot::Snapshot;
use super::source::{Moment, Source};
use crate::data::Dataset;
use crate::mapping::{self, Made, Origin};
use crate::read::{self, Counted};
use crate::{Backdrop, Builtin, Column, Error, Notice, Problem, Settings, Table};

impl Scene {
    /// Creates a scene that shows one of the built-in animations.
    pub fn builtin(builtin: Builtin, settings: Settings) -> Self {
        Self::new(builtin.name(), Source::Builtin(builtin), settings)
    }

    /// Creates a scene from your own animation. For each frame, `animate` gets an empty list to
    /// push shapes onto.
    pub fn animated(
        name: &str,
        settings: Settings,
        mut animate: impl FnMut(Moment, &mut Vec<Shape>) + Send + 'static,
    ) -> Self {
        Self::animated_with_finishes(name, settings, move |moment, shapes, _| {
            animate(moment, shapes)
        })
    }

    /// Creates a scene from your own animation, with gradients and dashes. For each frame,
    /// `animate` gets an empty list of shapes and an empty list of finishes. See
    /// [`Batch::with_finishes`] for how they pair up.
    pub fn animated_with_finishes(
        name: &str,
        settings: Settings,
        mut animate: impl FnMut(Moment, &mut Vec<Shape>, &mut Vec<Finish>) + Send + 'static,
    ) -> Self {
        Self::animated_with_alphas(name, settings, move |moment, shapes, finishes, _| {
            animate(moment, shapes, finishes)
        })
    }

    /// Creates a scene as [`animated_with_finishes`](Self::animated_with_finishes) does, with an
    /// empty list of [exact alphas](Batch::with_exact_alphas) for each frame too.
    pub fn animated_with_alphas(
        name: &str,
        settings: Settings,
        animate: impl FnMut(Moment, &mut Vec<Shape>, &mut Vec<Finish>, &mut Vec<[f32; 2]>)
        + Send
        + 'static,
    ) -> Self {
        Self::new(name, Source::Custom(Arc::new(Mutex::new(Box::new(animate)))), settings)
    }

    /// Creates a still scene from a copy of your own shapes, with their finishes, exact alphas and
    /// the [residuals](Batch::with_residuals) of their centres. Like a table, they may be in any
    /// units. They can be coloured, filtered and played by `x`, `y`, `rx`, `ry` and `angle`, and
    /// any other name is a [notice](Self::notices).
    ///
    /// # Errors
    ///
    /// Fails if a number is not finite or is past 10³⁰, or if there are too many shapes.
    pub fn from_batch(name: &str, batch: Batch<'_>, settings: Settings) -> Result<Self, Error> {
        let dataset = settings.check().and_then(|()| Dataset::of_batch(batch, false));
        let mut dataset = dataset.map_err(|problem| problem.in_file(name))?;
        if settings.uses_columns() {
            let own = Arc::new(dataset);
            let (shapes, names) = (
                Arc::clone(&own),
                ["x", "y", "rx", "ry", "angle"].map(|name| (name.to_owned(), None)),
            );
            let table = Table::from_fn(names, own.shapes.len(), move |column, rows| {
                let number = |row: usize| {
                    let ([x, y], Shape { rx, ry, angle, .. }) =
                        (shapes.centre(row), shapes.shapes[row]);
                    [x, y, rx.into(), ry.into(), angle.into()][column]
                };
                Ok(Column::numbers(rows.map(number).collect()))
            });
            let error = match Self::of_styled(name, Arc::clone(&own), &table, settings.clone()) {
                Err(error) if matches!(*error.problem, Problem::UnknownColumn { .. }) => error,
                scene => return scene,
            };
            drop(table);
            dataset = Arc::unwrap_or_clone(own);
            dataset.notices.push(Notice::Assumed(format!(
                "{}; the shapes are drawn as they are",
                error.problem
            )));
        }
        dataset.widen_hairlines(settings.stroke_width);
        Ok(Self::of_dataset(name, dataset, settings))
    }

    /// Creates a scene as [`from_batch`](Self::from_batch) does, with a table that has a row for
    /// each shape. Its columns colour, filter and play the shapes, and are their
    /// [cells](Self::cells). A shape whose x is NaN is left out.
    ///
    /// # Errors
    ///
    /// Also fails if the table has another length, or lacks a column that the settings name.
    pub fn from_batch_and_table(
        name: &str,
        batch: Batch<'_>,
        table: &Table,
        settings: Settings,
    ) -> Result<Self, Error> {
        if let Some(rows) = table.store.rows().filter(|&rows| rows != batch.shapes().len()) {
            return Err(Problem::bad_value(
                "the length of the table",
                rows.to_string(),
                "but must be that of the shapes",
            )
            .in_file(name));
        }
        let dataset = settings.check().and_then(|()| Dataset::of_batch(batch, true));
        Self::of_styled(
            name,
            Arc::new(dataset.map_err(|problem| problem.in_file(name))?),
            table,
            settings,
        )
    }

    fn of_styled(
        name: &str,
        shapes: Arc<Dataset>,
        table: &Table,
        settings: Settings,
    ) -> Result<Self, Error> {
        let (own, plain) = (table.clone(), Arc::clone(&shapes));
        let remake =
            Arc::new(move |settings: &Settings| mapping::style_batch(&plain, &own, settings));
        let is_plain = !settings.uses_columns() && settings.stroke_width.is_none();
        let styled = if is_plain {
            shapes
        } else {
            Arc::new(remake(&settings).map_err(|fault| fault.in_file(name))?)
        };
        let origin = Origin { table: table.clone(), drawn: Vec::new(), remake: Some(remake) };
        Ok(Self::of_frame(name, styled, settings, Some(origin), Vec::new()))
    }

    /// Creates a scene from a table, whose columns are recognised and read as those of a file are.
    ///
    /// # Errors
    ///
    /// Fails if no columns describe an ellipse, if a value is bad, or if there are too many rows.
    pub fn from_table(name: &str, table: &Table, settings: Settings) -> Result<Self, Error> {
        let made = read::of_table(table, &settings).map_err(|fault| fault.in_file(name))?;
        Ok(Self::of_made(name, made, settings))
    }

    /// Reads a table as text, in an Excel workbook, in Parquet or in FITS, or else an SVG file or
    /// DS9 regions. Any may be packed with gzip. The content decides the format, and the file's
    /// name does not.
    ///
    /// # Errors
    ///
    /// Fails if the file cannot be opened, or for the same reasons as [`read`](Self::read).
    pub fn open(path: impl AsRef<Path>, settings: Settings) -> Result<Self, Error> {
        Self::open_with_progress(path, settings, |_| {})
    }

    /// Reads a file as [`open`](Self::open) does, and calls `progress` now and then with the number
    /// of bytes read so far.
    ///
    /// # Errors
    ///
    /// Fails for the same reasons as [`open`](Self::open).
    pub fn open_with_progress(
        path: impl AsRef<Path>,
        settings: Settings,
        progress: impl FnMut(u64),
    ) -> Result<Self, Error> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Problem::Io(error).in_file(&name))?;
        let made = read::dataset(&mut Counted::new(file, progress), Some(path), &settings);
        let made = made.map_err(|fault| fault.in_file(&name))?;
        Ok(Self { path: Some(path.to_owned()), ..Self::of_made(&name, made, settings) })
    }

    /// Reads a table, an SVG file or DS9 regions from a stream, to its end. `name` stands for the
    /// stream in errors and notices.
    ///
    /// # Errors
    ///
    /// Fails if reading fails, if the content is not understood, if a value is bad, or if the input
    /// is past a limit.
    pub fn read(name: &str, mut input: impl Read, settings: Settings) -> Result<Self, Error> {
        let made =
            read::dataset(&mut input, None, &settings).map_err(|fault| fault.in_file(name))?;
        Ok(Self::of_made(name, made, settings))
    }

    /// Reads a stream as [`read`](Self::read) does, and calls `progress` now and then with the
    /// number of bytes read so far.
    ///
    /// # Errors
    ///
    /// Fails for the same reasons as [`read`](Self::read).
    pub fn read_with_progress(
        name: &str,
        input: impl Read,
        settings: Settings,
        progress: impl FnMut(u64),
    ) -> Result<Self, Error> {
        Self::read(name, Counted::new(input, progress), settings)
    }

    pub(crate) fn of_dataset(name: &str, dataset: Dataset, settings: Settings) -> Self {
        Self::of_made(name, (dataset, None), settings)
    }

    fn of_made(name: &str, (dataset, origin): Made, settings: Settings) -> Self {
        Self::of_frame(name, Arc::new(dataset), settings, origin, Vec::new())
    }

    pub(crate) fn of_frame(
        name: &str,
        frame: Arc<Dataset>,
        settings: Settings,
        origin: Option<Origin>,
        earlier: Vec<Arc<Dataset>>,
    ) -> Self {
        Self { origin, earlier, ..Self::new(name, Source::File(frame), settings) }
    }

    fn new(name: &str, source: Source, settings: Settings) -> Self {
        Self {
            name: name.to_owned(),
            path: None,
            source,
            origin: None,
            earlier: Vec::new(),
            notices: settings.backdrop.iter().flat_map(Backdrop::notices).collect(),
            settings,
            look: Look::Own,
            snapshot: Snapshot::default(),
            time: 0.0,
            is_updated: false,
            density: Mutex::default(),
            nearby: Arc::default(),
            memory: Arc::default(),
        }
    }

    /// Makes the scene of a table again under other settings, such as another column to colour by.
    /// That takes about as long as reading it did. Returns `None` for a scene without a
    /// [table](Self::table), and for a frame of a feed.
    pub fn restyled(&self, settings: Settings) -> Option<Result<Self, Error>> {
        let remake = self.origin.as_ref()?.remake.as_ref()?;
        let quiet = Settings { keep_cells: false, preview: None, ..settings.clone() };
        let dataset = settings.check().map_err(Into::into).and_then(|()| remake(&quiet));
        Some(dataset.map_err(|fault| fault.in_file(&self.name)).map(|dataset| {
            let made = (read::with_last_notices(dataset, &settings), self.origin.clone());
            Self { path: self.path.clone(), ..Self::of_made(&self.name, made, settings) }
        }))
    }
}
