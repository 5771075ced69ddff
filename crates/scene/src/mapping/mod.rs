//! From typed columns to ellipses: which columns those are, in which units, and how they are
//! coloured and filtered. Every table comes this way, whatever it was read from.

mod batch;
mod calibration;
mod conventions;
mod conversion;
mod evidence;
mod findings;
mod finishes;
mod guess;
mod header;
mod layout;
mod matching;
mod measure;
mod order;
mod origin;
mod paint;
mod pictures;
mod plan;
mod row;
mod sorter;
mod style;

pub(crate) use batch::style_batch;
pub(crate) use calibration::misfits;
use conventions::FIRST_FINISH;
use ellipse_raster::Finish;
pub(crate) use evidence::AngleRange;
use findings::Findings;
pub(crate) use findings::LINES_NAMED;
use finishes::Finishes;
pub(crate) use guess::Guess;
pub(crate) use header::Header;
pub(crate) use layout::Layout;
pub(crate) use order::Order;
pub(crate) use origin::{Made, Origin};
use paint::{filter, filter_notice, paint};
use pictures::Pictures;
use plan::Plan;
pub(crate) use plan::{Kind, Want};
use row::Row;
use sorter::Sorter;
use style::PlainPaint;

use crate::data::{Dataset, retain};
use crate::report::Fault;
use crate::table::{Chunk, Gatherer, Marks};
use crate::text::is_missing;
use crate::{ColorScale, Column, Notice, Preview, Problem, Settings};

/// Makes the ellipses of a table from the chunks of the columns that it [wants](Self::wanted).
pub(crate) struct Mapper {
    plan: Plan,
    findings: Findings,
    finishes: Finishes,
    pictures: Pictures,
    dataset: Dataset,
    /// The number of rows so far, including skipped ones, and that at the last preview.
    rows: u32,
    previewed: u32,
    /// The column to colour by and then those to filter by, each with a cell for every shape.
    kept: Vec<(usize, Gatherer)>,
    sorter: Option<Sorter>,
    marks: Marks,
    /// The scale of the earlier frames of a pipe.
    scale: Option<ColorScale>,
}

impl Mapper {
    pub(crate) fn new(layout: Layout, settings: &Settings) -> Result<Self, Problem> {
        let plan = Plan::new(layout, settings)?;
        let kept = plan.slots.colored.iter().chain(&plan.slots.filtered);
        Ok(Self {
            findings: Findings::default(),
            finishes: Finishes::default(),
            pictures: Pictures::default(),
            dataset: Dataset::default(),
            rows: 0,
            previewed: 0,
            kept: kept.map(|&slot| (slot, Gatherer::default())).collect(),
            sorter: plan.slots.played.map(|_| Sorter::default()),
            marks: Marks::default(),
            scale: None,
            plan,
        })
    }

    /// Makes a mapper for a pipe, whose frames are [finished](Self::finish_frame) one at a time.
    pub(crate) fn of_frames(layout: Layout, settings: &Settings) -> Result<Self, Problem> {
        Ok(Self { sorter: None, ..Self::new(layout, settings)? })
    }

    /// Returns the columns that a chunk must have, in their order. The measurements come first.
    pub(crate) fn wanted(&self) -> &[Want] {
        &self.plan.wanted
    }

    /// Returns the index among those of the played column, and of the one that tells its pages.
    pub(crate) fn played(&self) -> [Option<usize>; 2] {
        [self.plan.slots.played, self.plan.slots.page]
    }

    /// Returns the number that the table's tool gives to its first frame.
    pub(crate) fn first_frame(&self) -> Option<usize> {
        self.plan.layout.convention.first_frame
    }

    pub(crate) fn add(&mut self, chunk: Chunk) -> Result<(), Fault> {
        if self.rows == 0 {
            self.findings.version = measure::choose_version(&mut self.plan, &chunk);
        }
        let (mut drawn, mut run, mut at) = (Vec::with_capacity(chunk.len), Vec::new(), 0);
        let paint = PlainPaint::new(&self.plan, &chunk);
        while at < chunk.len {
            if paint.is_some() {
                measure::ordinary_run(&self.plan, (&chunk, at), &mut self.findings, &mut run);
            }
            if let Some(paint) = paint.as_ref().filter(|_| !run.is_empty()) {
                let rows = at..at + run.len();
                let lines = chunk.lines.get(rows.clone()).unwrap_or_default();
                self.dataset.extend(&run, |index| paint.style(at + index), lines, self.rows + 1)?;
                self.findings.has_unpainted =
                    self.findings.has_unpainted || rows.clone().any(|row| paint.is_unpainted(row));
                (self.rows, at) = (self.rows.saturating_add(run.len() as u32), rows.end);
                drawn.extend(rows);
                continue;
            }
            let line = chunk.lines.get(at).map_or(0, |&line| line.into());
            self.rows = self.rows.saturating_add(1);
            if self.add_row(&chunk, at).map_err(|problem| problem.at(line))? {
                drawn.push(at);
            }
            at += 1;
        }
        self.pictures.look(&self.plan, &chunk.columns, &drawn);
        for (slot, kept) in &mut self.kept {
            kept.extend(&chunk.columns[*slot], drawn.iter().copied())?;
        }
        self.marks = chunk.marks;
        self.leave_preview();
        Ok(())
    }

    /// Returns whether the row has an ellipse.
    #[inline(always)]
    fn add_row(&mut self, chunk: &Chunk, at: usize) -> Result<bool, Box<Problem>> {
        let Self { plan, findings, finishes, dataset, sorter, .. } = self;
        let (row, slots) = (Row { plan, chunk, at, number: self.rows }, &plan.slots);
        let mut measured = measure::measurements(row, findings)?;
        let has_finishes = slots.style[FIRST_FINISH..] != [None; 3];
        let finish =
            if has_finishes { style::finish(row, finishes, findings)? } else { Finish::new() };
        let style = style::style(row, &finish, findings)?;
        if let Some(slot) = slots.played {
            let value = row.text(Some(slot));
            if value.is_empty() || is_missing(&value) {
                measured = measured.and(Err(slot));
            } else if let Some(sorter) = sorter {
                sorter.arrive(&value, row.clue(slots.page));
            }
        }
        let geometry = match measured {
            Ok(values) => measure::geometry(row, values, findings)?,
            Err(slot) => findings.skip(row, slot).map(|()| None)?,
        };
        let Some(geometry) = geometry else { return Ok(false) };
        dataset.push(geometry, style, row.line())?;
        dataset.annotate(finish, row.number)?;
        sorter.iter_mut().for_each(Sorter::add_shape);
        Ok(true)
    }

    /// Leaves a sample of the shapes so far, if a preview is wanted. The rows grow by a share
    /// between two previews, so that those take little time in all.
    fn leave_preview(&mut self) {
        let (settings, is_due) =
            (&self.plan.settings, self.rows / 4 > self.previewed.max(1 << 14) / 3);
        let Some(preview) = settings.preview.clone().filter(|_| is_due && settings.play.is_none())
        else {
            return;
        };
        self.previewed = self.rows;
        let (len, step) =
            (self.dataset.shapes.len(), self.dataset.shapes.len().div_ceil(Preview::ROWS).max(1));
        let columns =
            self.kept.iter().map(|(_, kept)| kept.column.select((0..len).step_by(step))).collect();
        if let Ok(mut sample) = self.dataset.sample(step)
            && self.style(&mut sample, columns, None).is_ok()
        {
            preview.replace(Some(sample));
        }
    }

    /// Colours the shapes by the first of the kept `columns` if that is wanted, and filters them by
    /// the others. `scale` is that of earlier frames. Returns which shapes are left, if not all.
    fn style(
        &self,
        dataset: &mut Dataset,
        mut columns: Vec<Column>,
        scale: Option<ColorScale>,
    ) -> Result<Option<Vec<bool>>, Problem> {
        let Plan { settings, slots, wanted, .. } = &self.plan;
        for (column, &(slot, _)) in columns.iter_mut().zip(&self.kept) {
            dataset.notices.extend(self.marks.settle(wanted[slot].column, column)?);
        }
        let mut columns = columns.into_iter();
        if let Some((name, column)) =
            slots.colored.and_then(|slot| Some((self.plan.name(slot), columns.next()?)))
        {
            paint(dataset, (name, &column), scale, settings)?;
        }
        dataset.widen_hairlines(settings.stroke_width.filter(|_| slots.style[2].is_none()));
        filter(dataset, &settings.filters, columns)
    }

    /// Returns the shapes that were added since the last call, with their colours and notices.
    fn take(&mut self, notices: Vec<Notice>) -> Result<(Dataset, Option<Vec<bool>>), Problem> {
        let mut dataset = std::mem::take(&mut self.dataset);
        dataset.notices = self.findings.notices(&self.plan)?;
        dataset.notices.extend(notices);
        let columns = self.kept.iter_mut().map(|(_, kept)| std::mem::take(kept).column).collect();
        let scale = self.scale.take();
        let passes = self.style(&mut dataset, columns, scale)?;
        Ok((dataset, passes))
    }

    /// Returns the ellipses of the whole table. `notices` are those of its reader.
    pub(crate) fn finish(mut self, notices: Vec<Notice>) -> Result<Dataset, Problem> {
        self.dataset.axes = self.plan.axes();
        // The units are judged by all the rows, so that a filter does not move any.
        calibration::line_up(&mut self.dataset, &self.plan, self.findings.has_whole_areas)?;
        let notices = [notices, std::mem::take(&mut self.dataset.notices)].concat();
        let ((mut dataset, passes), settings) = (self.take(notices)?, &self.plan.settings);
        let mut own = self.pictures.own_rows(&self.plan, &mut dataset.notices);
        if let Some(passes) = &passes {
            dataset.notices.push(filter_notice(&dataset, &settings.filters, passes.len()));
            own.iter_mut().for_each(|own| retain(own, passes));
        }
        own.as_ref().map_or(Ok(()), |own| dataset.retain(own))?;
        for keeps in passes.iter().chain(&own) {
            self.sorter.iter_mut().for_each(|sorter| retain(&mut sorter.of_shapes, keeps));
        }
        if let Some((sorter, slot)) = self.sorter.zip(self.plan.slots.played) {
            let first_frame = self.plan.layout.convention.first_frame;
            sorter.sort(
                &mut dataset,
                (self.plan.name(slot), &self.marks),
                first_frame,
                settings.backdrop.as_ref(),
            )?;
        }
        Ok(dataset)
    }

    /// Returns the ellipses of one frame of a pipe, with all notices so far.
    pub(crate) fn finish_frame(
        &mut self,
        notices: Vec<Notice>,
        is_first: bool,
    ) -> Result<Dataset, Problem> {
        let (mut dataset, _) = self.take(notices)?;
        dataset.axes = self.plan.axes();
        dataset.notices.extend(self.pictures.warn_of_frame(&self.plan));
        // The next frame is likely to have as many rows.
        (self.dataset, self.scale) =
            (Dataset::with_capacity(dataset.shapes.len()), dataset.scale.clone());
        if is_first {
            dataset.notices.extend(calibration::unapplied(&self.plan));
            dataset.notices.extend(misfits(&dataset, &self.plan.settings));
        }
        Ok(dataset)
    }
}
