//! Checking the reading that a header suggests against the table's values.

use super::header::Header;
use crate::{Advice, Notice, Problem, Setting};

/// With this many rows, it is no accident if they all have something in common.
pub(super) const MANY_ROWS: u64 = 5;

/// Tells whether angles look like radians: none is past a turn, and some are not whole.
#[derive(Clone, Copy, Default)]
pub(crate) struct AngleRange {
    has_fraction: bool,
    is_wide: bool,
}

impl AngleRange {
    #[inline]
    pub(crate) fn add(&mut self, angle: f64) {
        self.has_fraction |= angle != f64::from(angle as i32);
        self.is_wide |= angle.abs() > 6.3;
    }

    /// Returns whether an angle is past a turn in radians.
    pub(super) fn is_wide(self) -> bool {
        self.is_wide
    }

    pub(super) fn suggests_radians(self) -> bool {
        self.has_fraction && !self.is_wide
    }
}

/// What the rows so far have shown.
#[derive(Clone, Copy, Default)]
pub(super) struct Evidence {
    pub(super) rows: u64,
    /// The angles as the table has them.
    pub(super) angles: AngleRange,
    /// The numbers of rows whose first size is longer than the second, and shorter.
    pub(super) longer: u64,
    pub(super) shorter: u64,
    /// The number of rows whose radius is the ratio of two other columns.
    ratios: u64,
    /// Whether an end of a sector has a fraction or is past two turns, and the widest sweep.
    has_fractional_sector: bool,
    has_huge_sector: bool,
    widest_sweep: f64,
}

impl Evidence {
    #[inline]
    pub(super) fn add(&mut self, [first, second, angle]: [f64; 3]) {
        self.rows += 1;
        self.angles.add(angle);
        self.longer += u64::from(first > second);
        self.shorter += u64::from(first < second);
    }

    /// Returns whether the radius has been a ratio in every row so far.
    #[inline]
    pub(super) fn may_be_ratio(&self) -> bool {
        self.ratios == self.rows
    }

    /// Notes whether the radius of the next row is the ratio of two sizes, to a few percent.
    pub(super) fn add_ratio(&mut self, radius: f64, [first, second]: [f64; 2]) {
        let is_near = |ratio: f64| (radius / ratio - 1.0).abs() < 0.03;
        self.ratios += u64::from(is_near(first / second) || is_near(second / first));
    }

    pub(super) fn add_sector(&mut self, start: f64, end: f64) {
        self.has_fractional_sector |= start.fract() != 0.0 || end.fract() != 0.0;
        self.has_huge_sector |= start.abs().max(end.abs()) > 720.0;
        self.widest_sweep = self.widest_sweep.max((end - start).abs());
    }

    /// Returns whether `start` and `end` look like the times of a track, or like counts.
    pub(super) fn doubts_sectors(&self, header: &Header) -> bool {
        let has_times = ["track", "track_id", "duration"].iter().any(|key| header.has(key));
        let are_counts = !self.has_fractional_sector && (self.widest_sweep < 30.0 || has_times);
        self.has_huge_sector || (are_counts && self.widest_sweep > 0.0)
    }

    /// Returns whether there are many rows, and all their angles look like radians.
    pub(super) fn has_only_radians(&self) -> bool {
        self.rows >= MANY_ROWS && self.angles.suggests_radians()
    }
}

/// An error if the values rule a convention out, or a warning if they only cast doubt on it.
pub(super) type Verdict = Result<Option<Notice>, Problem>;

/// A table as one convention reads it.
pub(super) struct Case<'a> {
    pub(super) tool: &'static str,
    pub(super) header: &'a Header,
    /// The columns of x, y, the two sizes and the angle.
    pub(super) columns: [Option<usize>; 5],
    pub(super) evidence: &'a Evidence,
}

impl Case<'_> {
    /// Returns the names of the two sizes and of the angle.
    pub(super) fn names(&self) -> [&str; 3] {
        [2, 3, 4].map(|at| self.columns[at].map_or("", |column| &self.header.names[column]))
    }

    /// Advises to map the columns by name, and to switch some settings on.
    pub(super) fn advice(&self, switches: &[Setting]) -> Advice {
        let roles = ["x", "y", "rx", "ry", "angle"].into_iter().zip(self.columns);
        let pairs = roles
            .filter_map(|(role, column)| Some(format!("{role}={}", self.header.names[column?])));
        let mapping = Vec::from_iter(pairs).join(",");
        Advice::new(
            [(Setting::Columns, &*mapping)]
                .into_iter()
                .chain(switches.iter().map(|&each| (each, ""))),
        )
    }

    pub(super) fn doubt(&self, reason: String, switches: &[Setting]) -> Verdict {
        Ok(Some(Notice::MaybeOtherConvention { reason, advice: self.advice(switches) }))
    }

    pub(super) fn refuse(&self, reason: String, switches: &[Setting]) -> Verdict {
        Err(Problem::Contradicted { reason, advice: self.advice(switches) })
    }

    /// Refuses angles that should be radians, and go past a turn.
    pub(super) fn refuse_degrees(&self, switches: &[Setting]) -> Verdict {
        let (tool, [.., theta]) = (self.tool, self.names());
        if !self.evidence.angles.is_wide() {
            return Ok(None);
        }
        let reason = format!(
            "the header is that of {tool}, whose angles are radians, but {theta} goes past 6.3, as degrees do"
        );
        self.refuse(reason, switches)
    }
}
