//! From the values of a column to colours.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use ellipse_raster::Color;

use super::colormap::{Colormap, distinct_color};
use super::legend::{Legend, rounded};
use crate::table::Category;
use crate::{Cell, Column, Problem};

/// How numbers are spread over a colour map.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Norm {
    /// Equal differences are equal steps.
    #[default]
    Linear,
    /// Equal ratios are equal steps. A number that is not positive counts as missing.
    Log,
}

/// The number at one end of a colour map. It parses from a number, from a percentile such as `p99`,
/// or from nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Limit {
    /// The least number at the start of the map, or the greatest at its end.
    #[default]
    Extreme,
    /// This number.
    Value(f64),
    /// The number that this percentage of all is below.
    Percentile(f64),
}

impl FromStr for Limit {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self, Problem> {
        let number = |text: &str| text.parse().ok().filter(|number: &f64| number.is_finite());
        let limit = match text.trim() {
            "" => Some(Self::Extreme),
            text => match text.strip_prefix(['p', 'P']) {
                Some(rank) => {
                    number(rank).filter(|rank| (0.0..=100.0).contains(rank)).map(Self::Percentile)
                }
                None => number(text).map(Self::Value),
            },
        };
        limit.ok_or_else(|| {
            Problem::bad_value(
                "a colour limit",
                text,
                "but must be a number, or a percentile from p0 to p100",
            )
        })
    }
}

/// It displays as text that parses again.
impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Extreme => Ok(()),
            Self::Value(value) => write!(f, "{value}"),
            Self::Percentile(rank) => write!(f, "p{rank}"),
        }
    }
}

/// The choices that a [`ColorScale`] is fitted by.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Coloring {
    /// The colour map.
    pub colormap: Colormap,
    /// How numbers are spread over it.
    pub norm: Norm,
    /// The numbers at its start and at its end.
    pub limits: [Limit; 2],
    /// Gives categories colours that are easy to tell apart, and leaves the colour map to numbers.
    pub distinct_categories: bool,
    /// An earlier scale of the same column, whose categories keep their colours.
    pub previous: Option<ColorScale>,
}

/// The colour of each value of a column.
///
/// ```
/// use ellipse_scene::{Cell, ColorScale, Coloring, Column, Norm};
///
/// let mut coloring = Coloring::default();
/// coloring.norm = Norm::Log;
/// let scale = ColorScale::fit("flux", &Column::numbers(vec![1.0, 10.0, 100.0]), &coloring)?;
/// assert_eq!(scale.color(Cell::Number(10.0)), coloring.colormap.at(0.5));
/// assert_eq!(scale.color(Cell::Missing).to_string(), "#808080");
/// # Ok::<(), ellipse_scene::Problem>(())
/// ```
#[derive(Clone, Debug)]
pub struct ColorScale {
    title: String,
    colormap: Colormap,
    kind: Kind,
}

#[derive(Clone, Debug)]
enum Kind {
    /// No row has had a value.
    Empty,
    /// The two ends, as they are and under the norm.
    Numbers { range: [f64; 2], normed: [f64; 2], norm: Norm },
    /// The categories in their order.
    Categories(Arc<Vec<Entry>>),
}

#[derive(Clone, Debug)]
struct Entry {
    category: Category,
    color: Color,
    /// Whether the legend has it. One from an earlier scale may have no rows now.
    is_listed: bool,
}

impl Norm {
    #[inline]
    fn of(self, number: f64) -> f64 {
        match self {
            Self::Linear => number,
            Self::Log if number > 0.0 => number.ln(),
            Self::Log => f64::NAN,
        }
    }
}

impl ColorScale {
    /// Fits a scale to a column. It has categories if at least half of the values are text, or if a
    /// palette such as `tableau10` meets whole numbers or only a few. Limits always make it a scale
    /// of numbers.
    ///
    /// # Errors
    ///
    /// Fails if a limit of a logarithmic scale is not positive, or if there is not enough memory.
    pub fn fit(title: &str, column: &Column, coloring: &Coloring) -> Result<Self, Problem> {
        let numbers = column.numbers.iter().copied().filter(|number| number.is_finite());
        let texts = (0..column.codes.len())
            .filter(|&row| matches!(column.cell(row), Cell::Text(_)))
            .count();
        let is_free = coloring.limits == [Limit::Extreme; 2] && coloring.norm == Norm::Linear;
        let has_text = texts > 0 && texts >= numbers.clone().count();
        if !((has_text && (is_free || column.numbers.is_empty()))
            || coloring.takes_as_categories(numbers.clone()))
        {
            return Self::of_numbers(title, numbers, coloring);
        }
        let previous = coloring
            .previous
            .as_ref()
            .filter(|old| (&*old.title, old.colormap) == (title, coloring.colormap));
        let known = previous.map_or(&[][..], Self::entries).iter();
        let known = known.map(|entry| Entry { is_listed: false, ..entry.clone() }).collect();
        let mut scale = Self {
            title: title.to_owned(),
            colormap: coloring.colormap,
            kind: Kind::Categories(Arc::new(known)),
        };
        scale.add_categories(column, coloring)?;
        Ok(scale)
    }

    /// Fits a scale of numbers, which need not be in a column.
    ///
    /// # Errors
    ///
    /// Fails for the same reasons as [`fit`](Self::fit).
    pub fn of_numbers(
        title: &str,
        numbers: impl Iterator<Item = f64> + Clone,
        coloring: &Coloring,
    ) -> Result<Self, Problem> {
        let (norm, mut range) = (coloring.norm, [f64::INFINITY, f64::NEG_INFINITY]);
        let least = if norm == Norm::Log { 0.0 } else { f64::NEG_INFINITY };
        let (numbers, mut all) =
            (numbers.filter(|&number| number > least && number < f64::INFINITY), Vec::new());
        if coloring.limits.contains(&Limit::Extreme) {
            range = numbers
                .clone()
                .fold(range, |[low, high], number| [low.min(number), high.max(number)]);
        }
        for (end, limit) in range.iter_mut().zip(coloring.limits) {
            match limit {
                Limit::Extreme => {}
                Limit::Value(value) if value <= least => {
                    return Err(Problem::bad_value(
                        "a colour limit",
                        value.to_string(),
                        "but a logarithmic scale needs positive ones",
                    ));
                }
                Limit::Value(value) => *end = value,
                Limit::Percentile(rank) => {
                    if all.is_empty() {
                        let count = numbers.clone().count();
                        all.try_reserve_exact(count).map_err(|_| Problem::OutOfMemory(count))?;
                        all.extend(numbers.clone());
                    }
                    *end = percentile(&mut all, rank).unwrap_or(*end);
                }
            }
        }
        // If the one limit that was given is beyond all the numbers, they all get its colour.
        let room = |end: f64| if norm == Norm::Log { end / 2.0 } else { end.abs().max(1.0) };
        match coloring.limits.map(|limit| matches!(limit, Limit::Value(_))) {
            [true, false] if range[0] >= range[1] => range[1] = range[0] + room(range[0]),
            [false, true] if range[0] >= range[1] => range[0] = range[1] - room(range[1]),
            _ => {}
        }
        let has_ends = range.iter().all(|end| end.is_finite());
        let kind = if has_ends {
            Kind::Numbers { range, normed: range.map(|end| norm.of(end)), norm }
        } else {
            Kind::Empty
        };
        Ok(Self { title: title.to_owned(), colormap: coloring.colormap, kind })
    }

    /// Takes in the later rows of a pipe. New categories get colours, and the range of numbers
    /// stays. Returns whether numbers have outgrown a range that the user did not choose.
    pub(crate) fn follow(&mut self, column: &Column, coloring: &Coloring) -> Result<bool, Problem> {
        match self.kind {
            Kind::Empty => *self = Self::fit(&self.title, column, coloring)?,
            Kind::Categories(_) => self.add_categories(column, coloring)?,
            Kind::Numbers { range: [low, high], norm, .. } => {
                let [has_low, has_high] = coloring.limits.map(|limit| limit == Limit::Extreme);
                let mut numbers =
                    column.numbers.iter().filter(|&&number| norm.of(number).is_finite());
                return Ok(
                    numbers.any(|&number| (has_low && number < low) || (has_high && number > high))
                );
            }
        }
        Ok(false)
    }

    fn add_categories(&mut self, column: &Column, coloring: &Coloring) -> Result<(), Problem> {
        let Kind::Categories(entries) = &mut self.kind else { return Ok(()) };
        let (mut is_used, mut numbers) = (vec![false; column.names.len()], BTreeSet::new());
        for row in 0..column.len() {
            match (
                column.codes.get(row).and_then(|&code| is_used.get_mut(code as usize)),
                column.cell(row),
            ) {
                (Some(is_used), _) => *is_used = true,
                (None, Cell::Number(number)) => _ = numbers.insert((number + 0.0).to_bits()),
                _ => {}
            }
        }
        let (entries, mut found) = (Arc::make_mut(entries), Vec::new());
        let (known, most) = (entries.len(), is_used.len() + numbers.len());
        found
            .try_reserve_exact(most)
            .and(entries.try_reserve(most))
            .map_err(|_| Problem::OutOfMemory(column.len()))?;
        if is_used.len() > Legend::MAX_ENTRIES {
            // Each name gets a string of its own.
            Problem::check_room(column.names.text.len() + 32 * is_used.len(), column.len())?;
        }
        found.extend(numbers.into_iter().map(|bits| Category::Number(f64::from_bits(bits))));
        found.extend(
            column
                .names
                .iter()
                .zip(is_used)
                .filter(|(_, is_used)| *is_used)
                .map(|(name, _)| Category::new(name, None)),
        );
        found.sort_unstable();
        found.dedup();
        let foreseen = if known == 0 { found.len() } else { 0 };
        for category in found {
            match entries[..known].binary_search_by(|entry| entry.category.cmp(&category)) {
                Ok(at) => entries[at].is_listed = true,
                Err(_) => {
                    let color = match coloring.distinct_categories {
                        true => distinct_color(entries.len()),
                        false => self.colormap.of_category(entries.len(), foreseen),
                    };
                    entries.push(Entry { category, color, is_listed: true });
                }
            }
        }
        entries.sort_unstable_by(|a, b| a.category.cmp(&b.category));
        Ok(())
    }

    fn entries(&self) -> &[Entry] {
        if let Kind::Categories(entries) = &self.kind { entries } else { &[] }
    }

    /// Returns the numbers at the start and the end of the colour map, if the scale has numbers.
    pub fn range(&self) -> Option<[f64; 2]> {
        if let Kind::Numbers { range, .. } = self.kind { Some(range) } else { None }
    }

    /// Returns the colour of a value. One that is not on the scale gets the colour map's
    /// [colour for missing values](Colormap::missing).
    #[inline]
    pub fn color(&self, cell: Cell<'_>) -> Color {
        self.own_color(cell).unwrap_or(self.colormap.missing())
    }

    #[inline]
    fn own_color(&self, cell: Cell<'_>) -> Option<Color> {
        match (&self.kind, cell) {
            (&Kind::Numbers { normed: [low, high], norm, .. }, Cell::Number(number)) => {
                let value = Some(norm.of(number)).filter(|value| !value.is_nan())?;
                Some(self.colormap.at(if low == high { 0.5 } else { (value - low) / (high - low) }))
            }
            (Kind::Categories(_), Cell::Number(number)) => {
                self.of_category(&Category::new("", Some(number)))
            }
            (Kind::Categories(_), Cell::Text(text)) => self.of_category(&Category::new(text, None)),
            _ => None,
        }
    }

    fn of_category(&self, category: &Category) -> Option<Color> {
        let entries = self.entries();
        entries
            .binary_search_by(|entry| entry.category.cmp(category))
            .ok()
            .map(|at| entries[at].color)
    }

    /// Returns a function that gives the colour of a column's row, unless that is missing.
    pub(crate) fn of_rows<'a>(
        &'a self,
        column: &'a Column,
    ) -> impl Fn(usize) -> Option<Color> + Sync + 'a {
        let names = column.names.iter().filter(|_| !self.entries().is_empty());
        let of_names = Vec::from_iter(names.map(|name| self.own_color(Cell::Text(name))));
        move |row| {
            let of_name = column.codes.get(row).and_then(|&code| *of_names.get(code as usize)?);
            of_name.or_else(|| self.own_color(column.cell(row)))
        }
    }

    /// Returns the colour of each row of a column.
    pub fn colors<'a>(&'a self, column: &'a Column) -> impl Iterator<Item = Color> + 'a {
        (0..column.len())
            .map(self.of_rows(column))
            .map(|color| color.unwrap_or(self.colormap.missing()))
    }

    pub(crate) fn title(&self) -> &str {
        &self.title
    }

    pub(crate) fn colormap(&self) -> Colormap {
        self.colormap
    }

    /// Returns what the colours stand for, unless no row has a value.
    pub fn legend(&self) -> Option<Legend> {
        Some(match self.kind {
            Kind::Empty => return None,
            Kind::Numbers { range, norm: Norm::Log, .. } if range[0] != range[1] => {
                Legend::of_ratios(&self.title, self.colormap, range)
            }
            Kind::Numbers { range, .. } => Legend::linear(&self.title, self.colormap, range),
            Kind::Categories(_) => {
                let mut listed = self.entries().iter().filter(|entry| entry.is_listed);
                let named = listed
                    .by_ref()
                    .take(Legend::MAX_ENTRIES)
                    .map(|entry| (entry.category.to_string(), entry.color));
                let entries = named.collect();
                Legend {
                    title: self.title.clone(),
                    scale: None,
                    entries,
                    more: listed.count(),
                    ticks: Vec::new(),
                    density: Vec::new(),
                }
            }
        })
    }

    /// Describes the range or the categories in a few words.
    pub(crate) fn describe(&self) -> Option<String> {
        let legend = self.legend()?;
        let Kind::Numbers { range: [low, high], norm, .. } = self.kind else {
            let count = legend.entries.len() + legend.more;
            return Some(format!("in {count} categor{}", if count == 1 { "y" } else { "ies" }));
        };
        let [low, high] =
            [low, high].map(|end| rounded(end, end.abs().min((high - low).abs()) / 10.0));
        Some(format!(
            "from {low} to {high}{}",
            if norm == Norm::Log { " on a logarithmic scale" } else { "" }
        ))
    }
}

impl Coloring {
    /// Returns whether numbers are categories: under a palette and no limits, if they are whole or
    /// no more than its colours.
    pub fn takes_as_categories(&self, numbers: impl Iterator<Item = f64> + Clone) -> bool {
        let is_free = self.limits == [Limit::Extreme; 2] && self.norm == Norm::Linear;
        let Some(most) = self.colormap.palette_len().filter(|_| is_free) else { return false };
        let (mut numbers, mut seen) =
            (numbers.filter(|number| number.is_finite()), BTreeSet::new());
        let are_few = numbers.clone().all(|number| {
            seen.insert(number.to_bits());
            seen.len() <= most
        });
        !seen.is_empty() && (are_few || numbers.all(|number| number.fract() == 0.0))
    }
}

/// Returns a percentile as NumPy does, between the two nearest numbers. It reorders them.
fn percentile(numbers: &mut [f64], rank: f64) -> Option<f64> {
    let position = numbers.len().checked_sub(1)? as f64 * (rank / 100.0).clamp(0.0, 1.0);
    let (_, &mut below, rest) = numbers.select_nth_unstable_by(position as usize, f64::total_cmp);
    let above = rest.iter().copied().reduce(f64::min).unwrap_or(below);
    Some(below + (above - below) * position.fract())
}
