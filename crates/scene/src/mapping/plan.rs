//! Which columns a scene needs of a table, and what for.

use super::conventions::{FIRST_FINISH, Lengths, MEASUREMENTS, STYLE};
use super::conversion::Conversion;
use super::layout::Layout;
use crate::{Problem, Settings, Units};

/// Words in the name of a column that may name each row's picture, and the most that are looked at.
const PICTURE_WORDS: [&str; 7] = ["file", "image", "img", "picture", "path", "label", "name"];
const MAX_PICTURE_COLUMNS: usize = 6;

/// What a column is expected to hold. That matters where its cells are text that must be parsed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Numbers that an ellipse cannot do without, and those that it can.
    Measurement,
    Optional,
    /// Numbers or categories.
    Any,
    Text,
    /// Whatever a sheet has, without any parsing.
    Given,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Want {
    pub(crate) column: usize,
    pub(crate) kind: Kind,
}

/// The index of a column among those that are wanted, if the table has it.
pub(super) type Slot = Option<usize>;

/// The slot of each column that has a role.
pub(super) struct Slots {
    pub(super) measurements: [Slot; MEASUREMENTS],
    pub(super) extras: [Slot; 3],
    pub(super) style: [Slot; STYLE.len()],
    pub(super) played: Slot,
    pub(super) page: Slot,
    pub(super) colored: Slot,
    pub(super) filtered: Vec<usize>,
    /// The columns that are only clues: to units, to other sizes, to a tool's version, and to each
    /// row's picture.
    pub(super) area: Slot,
    pub(super) other_sizes: Option<[usize; 2]>,
    pub(super) witnesses: [Slot; 2],
    pub(super) pictures: Vec<usize>,
}

pub(super) struct Plan {
    pub(super) layout: Layout,
    pub(super) settings: Settings,
    pub(super) wanted: Vec<Want>,
    pub(super) slots: Slots,
    pub(super) conversion: Conversion,
    /// The units of the settings, as far as they apply to this convention.
    pub(super) units: Units,
}

impl Plan {
    pub(super) fn new(layout: Layout, settings: &Settings) -> Result<Self, Problem> {
        let (Layout { header, convention, .. }, mut wanted) = (&layout, Vec::new());
        let conversion = Conversion::new(&layout, settings);
        if conversion.sky.is_some() {
            settings.backdrop.as_ref().ok_or(Problem::NoWcs(None))?.wcs()?;
        }
        let mut want = |column: usize, kind| {
            let want = Want { column, kind };
            wanted.iter().position(|&known| known == want).unwrap_or_else(|| {
                wanted.push(want);
                wanted.len() - 1
            })
        };
        let named = |name: &String, unknown: fn(String, String) -> Problem| {
            header.named(name).ok_or_else(|| unknown(name.clone(), header.names.join(", ")))
        };
        let played = settings
            .play
            .as_ref()
            .map(|name| named(name, |name, found| Problem::NoColumn { name, found }))
            .transpose()?;
        let colored = settings
            .color_by
            .as_ref()
            .map(|name| named(name, |name, found| Problem::NoValues { name, found }))
            .transpose()?;
        let filtered = settings.filters.iter().map(|filter| {
            named(&filter.column, |name, found| Problem::UnknownColumn { name, found })
        });
        let filtered = filtered.collect::<Result<Vec<_>, _>>()?;

        let has_areas = matches!(
            convention.lengths,
            Lengths::PixelsIfWholeAreas | Lengths::Either { has_areas: true, .. }
        );
        let is_size_mapped =
            settings.columns.as_ref().is_some_and(|all| all.name_for(&["r", "rx"]).is_some());
        let earlier = convention
            .earlier
            .as_ref()
            .filter(|earlier| !earlier.unless.iter().any(|key| header.has(key)));
        let has_picture =
            settings.backdrop.as_ref().is_some_and(|backdrop| backdrop.file_name().is_some());
        let may_name_picture = |&at: &usize| {
            has_picture
                && PICTURE_WORDS.iter().any(|word| header.keys[at].contains(word))
                && !header.keys[at].ends_with("_image")
                && !filtered.contains(&at)
                && played != Some(at)
        };
        let slots = Slots {
            measurements: std::array::from_fn(|at| {
                let is_optional = at == MEASUREMENTS - 1 && convention.is_own;
                Some(want(
                    layout.measurements[at]?,
                    if is_optional { Kind::Optional } else { Kind::Measurement },
                ))
            }),
            extras: layout.extras.map(|column| Some(want(column?, Kind::Optional))),
            style: std::array::from_fn(|at| {
                Some(want(
                    layout.style[at]?,
                    if (2..FIRST_FINISH).contains(&at) { Kind::Optional } else { Kind::Text },
                ))
            }),
            played: played.map(|column| want(column, Kind::Text)),
            page: played
                .and(convention.page_column)
                .and_then(|name| Some(want(header.named(name)?, Kind::Any))),
            colored: colored.map(|column| want(column, Kind::Any)),
            area: header
                .named("Area")
                .filter(|_| has_areas && settings.backdrop.is_some())
                .map(|column| want(column, Kind::Any)),
            other_sizes: layout
                .other_sizes()
                .filter(|_| !is_size_mapped)
                .map(|both| both.map(|column| want(column, Kind::Any))),
            witnesses: [0, 1]
                .map(|axis| Some(want(header.named(earlier?.witnesses[axis])?, Kind::Any))),
            pictures: (0..header.keys.len())
                .filter(may_name_picture)
                .take(MAX_PICTURE_COLUMNS)
                .map(|column| want(column, Kind::Text))
                .collect(),
            filtered: filtered.iter().map(|&column| want(column, Kind::Any)).collect(),
        };

        let given = settings.units;
        let mut units = if convention.is_own {
            given
        } else {
            Units { origin: Some([convention.origin; 2]), ..given.of_picture() }
        };
        units.y_up = units.y_up.or(settings.bottom_up().filter(|_| !convention.measures_as_shown));
        Ok(Self { layout, settings: settings.clone(), wanted, slots, conversion, units })
    }

    /// Returns what takes the table's x and y to pixels, unless they are on the sky.
    pub(super) fn axes(&self) -> Option<[[f64; 2]; 2]> {
        let [across, down, ..] = self.conversion.factors;
        self.conversion.sky.is_none().then(|| self.units.axes([across, down]))
    }

    /// Returns the name of the column in a slot.
    pub(super) fn name(&self, slot: usize) -> &str {
        &self.layout.header.names[self.wanted[slot].column]
    }

    /// Returns whether the user has chosen the column for one of some roles.
    pub(super) fn is_mapped(&self, roles: &[&str]) -> bool {
        self.settings.columns.as_ref().is_some_and(|all| all.name_for(roles).is_some())
    }
}
