//! What the rows of a table have shown so far, and the notices that follow from it.

use super::evidence::{Case, Evidence, Verdict};
use super::guess::{Guess, is_diameter};
use super::plan::Plan;
use super::row::Row;
use crate::report::NOT_STRICTLY;
use crate::text::peek_number;
use crate::{Advice, Notice, Problem, Setting};

/// The number of rows whose lines a warning names.
pub(crate) const LINES_NAMED: usize = 5;

#[derive(Default)]
pub(super) struct Findings {
    pub(super) evidence: Evidence,
    /// Whether every area has been a whole number, if there have been any.
    pub(super) has_whole_areas: Option<bool>,
    pub(super) has_unpainted: bool,
    /// The count of the rows that lack a measurement, and the lines of the first.
    skipped: (u64, Vec<u64>),
    pub(super) off_sky: u64,
    /// The first [dotted](super::header::Header::is_dotted) column that had a value of another
    /// kind.
    foreign_slot: Option<usize>,
    /// What is wrong with the first cell of a finish that was left out, and how many were.
    pub(super) unused_finishes: Option<(String, u64)>,
    /// The version of its tool that the table was taken for, if that is in doubt.
    pub(super) version: Option<Notice>,
}

impl Findings {
    /// Notes a row that lacks the measurement in a slot.
    pub(super) fn skip(&mut self, row: Row<'_>, slot: usize) -> Result<(), Box<Problem>> {
        if row.plan.settings.strict {
            return Err(row.refuse(slot, NOT_STRICTLY));
        }
        let (count, lines) = &mut self.skipped;
        *count += 1;
        lines.extend(Some(row.line()).filter(|&line| line > 0 && lines.len() < LINES_NAMED));
        Ok(())
    }

    /// Handles a bad value in an optional column. It is ignored if the column's name is only a
    /// loose fit, and is otherwise an error that tells how to leave the column unused.
    #[cold]
    pub(super) fn excuse<T>(
        &mut self,
        plan: &Plan,
        (slot, role): (Option<usize>, &'static str),
        mut problem: Box<Problem>,
    ) -> Result<Option<T>, Box<Problem>> {
        let is_mapped = plan.is_mapped(&[role]);
        if let Some(slot) = slot
            .filter(|&slot| plan.layout.header.is_dotted(plan.wanted[slot].column) && !is_mapped)
        {
            self.foreign_slot.get_or_insert(slot);
            return Ok(None);
        }
        if let Problem::BadValue { optional_role, value, .. } = &mut *problem {
            // A number, or a mistyped `#rrggbb`, shows that the column does have this role.
            let is_slip = value.starts_with('#')
                || (!matches!(role, "fill" | "stroke") && peek_number(value).is_some());
            *optional_role = (!is_mapped && !is_slip).then_some(role);
        }
        Err(problem)
    }

    /// Checks the values against the convention, or against columns that may be the true sizes.
    fn judge(&self, plan: &Plan) -> Verdict {
        let (layout, evidence) = (&plan.layout, &self.evidence);
        let (header, [x, y, first, _, angle]) = (&layout.header, layout.measurements);
        if plan.is_mapped(&["r", "rx", "area"]) || first.is_none() {
            return Ok(None);
        }
        let case =
            Case { tool: layout.convention.name, header, columns: layout.measurements, evidence };
        let Some([long, short]) = layout.other_sizes() else {
            return if plan.conversion.has_angle_unit {
                Ok(None)
            } else {
                (layout.convention.judge)(&case)
            };
        };
        let other = Case {
            columns: [x, y, Some(long), Some(short), angle.or(Guess::new(header).angle)],
            ..case
        };
        let ([taken, ..], [long, short, _]) = (case.names(), other.names());
        let diameters = &[Setting::Diameters][..is_diameter(long).into()];
        if evidence.rows > 0 && evidence.may_be_ratio() {
            return other.refuse(
                format!("{taken} is no radius, but the ratio of {long} and {short}"),
                diameters,
            );
        }
        Ok(Some(Notice::OtherSizes {
            taken: taken.into(),
            others: vec![long.into(), short.into()],
            advice: other.advice(diameters),
        }))
    }

    /// Returns the notices about the header and the rows so far.
    pub(super) fn notices(&self, plan: &Plan) -> Result<Vec<Notice>, Problem> {
        let Plan { layout, settings, conversion, .. } = plan;
        let (header, is_own) = (&layout.header, layout.convention.is_own);
        let name = |column: usize| header.names[column].clone();
        let [.., first_size, second_size, angle] = layout.measurements;
        let is_radius = |&column: &usize| ["r", "radius"].contains(&header.keys[column].as_str());
        let is_channel =
            |column: usize| header.channels.is_some_and(|channels| channels.contains(&column));
        let twin = (0..header.keys.len())
            .filter(is_radius)
            .find(|&column| Some(column) != first_size && !is_channel(column));
        let twins =
            first_size.filter(is_radius).zip(twin).filter(|_| !plan.is_mapped(&["r", "rx"]));
        let may_be_diameters = is_own
            && !settings.units.diameters
            && settings.radius_scale.is_none()
            && !layout.has_areas;
        let may_be_radians =
            plan.is_mapped(&["angle"]) && !settings.units.radians && !conversion.has_angle_unit;
        let has_no_angle =
            angle.is_none() && !plan.is_mapped(&["angle"]) && first_size != second_size;
        let (skipped, first_lines) = self.skipped.clone();
        let others = [
            self.version.clone(),
            self.judge(plan)?,
            twins.map(|(taken, twin)| Notice::OtherSizes {
                taken: name(taken),
                others: vec![name(twin)],
                advice: Advice::new([(Setting::Columns, &*format!("r={}", name(twin)))]),
            }),
            (self.evidence.doubts_sectors(header)
                && !plan.is_mapped(&["start"])
                && !settings.units.radians)
                .then_some(Notice::MaybeNotSectors),
            self.foreign_slot.map(|slot| Notice::ForeignColumn(plan.name(slot).to_owned())),
            (plan.units.y_up.is_some()
                && settings.units.y_up.is_none()
                && conversion.sky.is_none())
            .then_some(Notice::BottomUp),
            (skipped > 0).then_some(Notice::SkippedRows { count: skipped, first_lines }),
            (self.off_sky > 0).then_some(Notice::OffSky(self.off_sky)),
            self.unused_finishes
                .clone()
                .map(|(first, count)| Notice::UnusedFinishes { count, first }),
            (settings.paint().is_some() && !self.has_unpainted).then_some(Notice::PaintUnused),
            first_size
                .map(name)
                .filter(|name| may_be_diameters && is_diameter(name))
                .map(Notice::MaybeDiameters),
            angle
                .filter(|_| may_be_radians && self.evidence.angles.suggests_radians())
                .map(name)
                .map(Notice::MaybeRadians),
            has_no_angle
                .then(|| Guess::new(header).angle)
                .flatten()
                .map(name)
                .map(Notice::UnusedAngle),
            (!is_own && settings.units != settings.units.of_picture())
                .then_some(Notice::UnitsUnused),
            header
                .time_column()
                .filter(|_| settings.play.is_none())
                .map(name)
                .map(Notice::Playable),
        ];
        let mut notices = layout.notices(settings);
        notices.extend(conversion.notices.iter().cloned().chain(others.into_iter().flatten()));
        Ok(notices)
    }
}
