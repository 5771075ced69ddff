//! The notices about a table's rows.

use super::Rows;
use crate::read::table::guess::{Guess, is_diameter};
use crate::report::{AMBIGUOUS, Fault, Setting};
use crate::{Advice, Notice, Problem};

impl Rows {
    /// Returns the notices about the header and the rows so far.
    pub(in crate::read::table) fn notices(&self) -> Result<Vec<Notice>, Fault> {
        let (mut notices, Self { layout, settings, .. }) =
            (self.layout.notices(&self.settings), self);
        if let Some((column, doubt, is_grave)) = self.numbers.doubt() {
            if is_grave {
                return Err(Problem::bad_value(self.describe(column), &doubt.text, AMBIGUOUS)
                    .at(doubt.line));
            }
            notices.push(Notice::MaybeThousands { line: doubt.line, text: doubt.text.clone() });
        }
        let name = |column: usize| layout.header.names[column].clone();
        let is_mapped =
            |role| settings.columns.as_ref().is_some_and(|all| all.name_for(&[role]).is_some());
        let [.., first_size, second_size, angle] = layout.measurements;
        let diameter = first_size.map(name).filter(|name| is_diameter(name));
        let unused_angle =
            || Guess::new(&layout.header).angle.filter(|_| first_size != second_size);
        let is_own = layout.convention.is_own();
        let is_size_chosen = is_mapped("r") || is_mapped("rx");
        let verdict = if is_size_chosen { None } else { self.evidence.judge(layout)? };
        let is_radius =
            |&column: &usize| ["r", "radius"].contains(&layout.header.keys[column].as_str());
        let is_channel = |column: usize| {
            layout.header.channels.is_some_and(|channels| channels.contains(&column))
        };
        let twin = (0..layout.header.keys.len())
            .filter(is_radius)
            .find(|&column| Some(column) != first_size && !is_channel(column));
        let twins = first_size.filter(is_radius).zip(twin).filter(|_| !is_size_chosen);
        let others = [
            verdict,
            twins.map(|(taken, twin)| Notice::OtherSizes {
                taken: name(taken),
                others: vec![name(twin)],
                advice: Advice::new([Setting::Columns(&format!("r={}", name(twin)))]),
            }),
            (self.evidence.doubts_sectors(layout)
                && !is_mapped("start")
                && !settings.units.radians)
                .then_some(Notice::MaybeNotSectors),
            self.drawn_summary.clone().map(|(line, label)| Notice::MaybeSummary { line, label }),
            self.foreign_column.map(name).map(Notice::ForeignColumn),
            (self.units.y_up.is_some() && settings.units.y_up.is_none())
                .then_some(Notice::BottomUp),
            (self.shift() == 1).then_some(Notice::RowNumbers),
            (self.skipped > 0).then(|| Notice::SkippedRows {
                count: self.skipped,
                first_lines: self.first_skipped.clone(),
            }),
            (self.summary_count > 0).then(|| Notice::SummaryRows {
                count: self.summary_count,
                first: self.summaries.clone(),
            }),
            self.unused_finishes.clone().map(|(line, flaw, count)| Notice::UnusedFinishes {
                count,
                first: format!("line {line}: {flaw}"),
            }),
            (settings.paint().is_some() && !self.has_unpainted).then_some(Notice::PaintUnused),
            diameter
                .filter(|_| is_own && !settings.units.diameters && settings.radius_scale.is_none())
                .map(Notice::MaybeDiameters),
            angle
                .filter(|_| {
                    is_mapped("angle")
                        && !settings.units.radians
                        && self.evidence.angles.suggests_radians()
                })
                .map(name)
                .map(Notice::MaybeRadians),
            (angle.is_none() && !is_mapped("angle"))
                .then(unused_angle)
                .flatten()
                .map(name)
                .map(Notice::UnusedAngle),
            (!is_own && settings.units != settings.units.of_picture())
                .then_some(Notice::UnitsUnused),
            layout
                .header
                .time_column()
                .filter(|_| self.played.is_none())
                .map(name)
                .map(Notice::Playable),
        ];
        notices.extend(others.into_iter().flatten());
        Ok(notices)
    }
}
