//! Checking the reading that a header suggests against the table's values.

use super::conventions::{Claim, Tool};
use super::guess::{AngleRange, Guess, is_diameter};
use super::layout::Layout;
use crate::report::Setting;
use crate::{Advice, Notice, Problem};

/// With this many rows, it is no accident if all their angles stay under a turn in radians.
const MANY_ROWS: u64 = 5;

/// What the rows so far have shown.
#[derive(Clone, Copy, Default)]
pub(super) struct Evidence {
    rows: u64,
    /// The angles as the table has them.
    pub(super) angles: AngleRange,
    /// The numbers of rows whose first size is longer than the second, and shorter.
    longer: u64,
    shorter: u64,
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

    pub(super) fn merge(&mut self, later: Self) {
        self.angles.merge(later.angles);
        (self.rows, self.ratios) = (self.rows + later.rows, self.ratios + later.ratios);
        (self.longer, self.shorter) = (self.longer + later.longer, self.shorter + later.shorter);
        self.has_fractional_sector |= later.has_fractional_sector;
        self.has_huge_sector |= later.has_huge_sector;
        self.widest_sweep = self.widest_sweep.max(later.widest_sweep);
    }

    /// Returns whether `start` and `end` look like the times of a track, or like counts.
    pub(super) fn doubts_sectors(&self, layout: &Layout) -> bool {
        let has_times = ["track", "track_id", "duration"].iter().any(|key| layout.header.has(key));
        let are_counts = !self.has_fractional_sector && (self.widest_sweep < 30.0 || has_times);
        self.has_huge_sector || (are_counts && self.widest_sweep > 0.0)
    }

    /// Fails if the values rule out the layout's convention, and returns a warning if they only
    /// cast doubt on it.
    pub(super) fn judge(&self, layout: &Layout) -> Result<Option<Notice>, Problem> {
        let Layout { convention, header, measurements, .. } = layout;
        let [x, y, Some(first), Some(second), angle] = *measurements else { return Ok(None) };
        let name = |column: usize| &header.names[column];
        let mapping = |columns: [Option<usize>; 5]| {
            let pairs = ["x", "y", "rx", "ry", "angle"].into_iter().zip(columns);
            let pairs: Vec<_> = pairs
                .filter_map(|(role, column)| Some(format!("{role}={}", name(column?))))
                .collect();
            pairs.join(",")
        };
        let advice = |columns, more: &[Setting<'_>]| {
            Advice::new(
                [Setting::Columns(&mapping(columns))].into_iter().chain(more.iter().copied()),
            )
        };
        let refuse = |reason, advice| Err(Problem::Contradicted { reason, advice });
        let doubt = |reason, advice| Ok(Some(Notice::MaybeOtherConvention { reason, advice }));
        let (tool, [major, minor], theta) =
            (convention.name, [first, second].map(name), angle.map_or("", |at| name(at)));
        let in_degrees = || {
            format!(
                "the header is that of {tool}, whose angles are radians, but {theta} goes past 6.3, as degrees do"
            )
        };
        let (is_wide, as_opencv) =
            (self.angles.is_wide(), advice(*measurements, &[Setting::Diameters]));

        match convention.tool {
            Tool::Own => {
                let Some([long, short]) = other_sizes(layout) else { return Ok(None) };
                let diameters = &[Setting::Diameters][..is_diameter(name(long)).into()];
                let advice = advice(
                    [x, y, Some(long), Some(short), angle.or(Guess::new(header).angle)],
                    diameters,
                );
                let (long, short) = (name(long).clone(), name(short).clone());
                if self.rows > 0 && self.may_be_ratio() {
                    return refuse(
                        format!("{major} is no radius, but the ratio of {long} and {short}"),
                        advice,
                    );
                }
                Ok(Some(Notice::OtherSizes {
                    taken: major.clone(),
                    others: vec![long, short],
                    advice,
                }))
            }
            Tool::Sep | Tool::TrackMate if is_wide => {
                refuse(in_degrees(), advice(*measurements, &[]))
            }
            // Its angle counts from the vertical, which swapping the sizes makes up for.
            Tool::Scikit if is_wide => refuse(
                in_degrees(),
                advice(
                    [x, y, Some(second), Some(first), angle],
                    &[Setting::Diameters, Setting::Anticlockwise],
                ),
            ),
            Tool::Sep if !matches!(convention.claim, Claim::Generic(others) if others.iter().any(|key| header.has(key))) => {
                doubt(
                    format!(
                        "{major} and {minor} are taken for sep's RMS sizes, and {theta} for radians; for radii and degrees"
                    ),
                    advice(*measurements, &[]),
                )
            }
            Tool::ImageJ if self.shorter > 0 && self.longer == 0 => refuse(
                format!(
                    "{major} is shorter than {minor}, as ImageJ never has it; OpenCV's ellipses do, and their angles go clockwise"
                ),
                as_opencv,
            ),
            Tool::ImageJ if self.rows >= MANY_ROWS && self.angles.suggests_radians() => doubt(
                format!(
                    "{theta} is taken for ImageJ's anticlockwise degrees, but stays under 6.3; for clockwise radians"
                ),
                advice(*measurements, &[Setting::Diameters, Setting::Radians]),
            ),
            Tool::ImageJ if self.shorter > 0 || !header.is_like_imagej() => doubt(
                format!(
                    "this may not be ImageJ's table; {theta} is taken to go anticlockwise, and if it goes clockwise as in OpenCV"
                ),
                as_opencv,
            ),
            Tool::Other
                if self.rows >= MANY_ROWS
                    && self.angles.suggests_radians()
                    && !theta.to_lowercase().starts_with("xy") =>
            {
                doubt(
                    format!(
                        "{theta} is taken for degrees, but stays under 6.3; for radians, beside the flags for this tool's sizes and direction"
                    ),
                    advice(*measurements, &[Setting::Radians]),
                )
            }
            _ => Ok(None),
        }
    }
}

/// Returns two columns that look like an ellipse's sizes, if the layout takes one radius instead.
pub(super) fn other_sizes(layout: &Layout) -> Option<[usize; 2]> {
    let [_, _, first, second, _] = layout.measurements;
    let is_round = layout.convention.is_own() && first.is_some() && first == second;
    let is_unused =
        |&[long, short]: &[usize; 2]| long != short && ![Some(long), Some(short)].contains(&first);
    is_round.then(|| Guess::new(&layout.header).sizes).flatten().filter(is_unused)
}
