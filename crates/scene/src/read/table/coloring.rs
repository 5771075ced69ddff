//! Colouring the rows by the values of a column.

use std::collections::{BTreeMap, BTreeSet};

use ellipse_raster::{Color, Shading};

use super::decimal::short_decimal;
use super::missing::is_missing;
use super::numbers::{Numbers, last_mark, may_be_thousands, parse_with};
use crate::color::distinct_color;
use crate::data::{Dataset, FrameValue, MAX_VALUE};
use crate::{Colormap, Decimal, Legend, Notice, Settings};

/// The colour of a row without a value.
const MISSING: Color = Color::rgb(128, 128, 128);

/// What a row has in the column.
#[derive(Clone, Copy, Default)]
pub(super) enum Value {
    #[default]
    Missing,
    Number(f64),
    /// A number like `1,200`, as a fraction. It is thousands if the decimal mark is not this one.
    Either(f64, Decimal),
    /// A text, numbered in the order in which the texts first appeared.
    Text(u32),
}

#[derive(Clone)]
pub(super) struct Coloring {
    column: String,
    colormap: Colormap,
    has_distinct_categories: bool,
    range: Option<[f64; 2]>,
    texts: BTreeMap<String, u32>,
    /// The texts that have no colour yet, and the colours of those before them.
    new_texts: Vec<String>,
    of_texts: Vec<Color>,
    /// The decimal mark that the user chose, and the one that the column's first sure number has.
    chosen: Option<Decimal>,
    proven: Option<Decimal>,
    /// The line and the text of the first number that could be a fraction or thousands.
    doubt: Option<(u64, String)>,
    scratch: String,
    /// The scale is chosen from the first rows that have values, so that all frames of a pipe
    /// agree.
    scale: Option<Scale>,
}

#[derive(Clone)]
enum Scale {
    Numbers([f64; 2]),
    Categories(BTreeMap<FrameValue, Color>),
}

impl Coloring {
    pub(super) fn new(column: String, settings: &Settings) -> Self {
        Self {
            column,
            colormap: settings.colormap,
            has_distinct_categories: settings.distinct_categories,
            range: settings.color_range,
            texts: BTreeMap::new(),
            new_texts: Vec::new(),
            of_texts: Vec::new(),
            chosen: settings.decimal,
            proven: None,
            doubt: None,
            scratch: String::new(),
            scale: None,
        }
    }

    /// Reads a cell. A number may have a percent sign or a currency's symbol.
    #[inline]
    pub(super) fn read(&mut self, cell: &str, line: u64) -> Value {
        match short_decimal(cell) {
            Some((number, false)) => return Value::Number(number),
            Some((number, true))
                if self.chosen.or(self.proven) == Some(Decimal::Point)
                    && !may_be_thousands(cell) =>
            {
                return Value::Number(number);
            }
            _ if cell.is_empty() || is_missing(cell) => return Value::Missing,
            _ => {}
        }
        let text = cell.trim_matches(['%', '$', '€', '£', '¥']).trim();
        let Some(last) = last_mark(text).filter(|_| self.chosen.is_none()) else {
            let number = parse_with(text, self.chosen.unwrap_or(Decimal::Point), &mut self.scratch);
            return self.number_or_text(number, cell);
        };
        let number = parse_with(text, last, &mut self.scratch);
        match number {
            Some(number) if may_be_thousands(text) => {
                self.doubt.get_or_insert_with(|| (line, cell.to_owned()));
                Value::Either(number, last)
            }
            Some(_) => {
                self.proven.get_or_insert(last);
                self.number_or_text(number, cell)
            }
            // The last mark of `1,200,000` is not decimal.
            None => {
                let other = if last == Decimal::Point { Decimal::Comma } else { Decimal::Point };
                let number = parse_with(text, other, &mut self.scratch);
                self.proven = self.proven.or(number.map(|_| other));
                self.number_or_text(number, cell)
            }
        }
    }

    fn number_or_text(&mut self, number: Option<f64>, cell: &str) -> Value {
        number
            .filter(|number| number.abs() <= MAX_VALUE)
            .map_or_else(|| self.text(cell), Value::Number)
    }

    fn text(&mut self, text: &str) -> Value {
        let next = self.texts.len() as u32;
        Value::Text(self.texts.get(text).copied().unwrap_or_else(|| {
            self.new_texts.push(text.to_owned());
            *self.texts.entry(text.to_owned()).or_insert(next)
        }))
    }

    /// Takes over what another colouring has found after the first `lines` lines. Returns this
    /// one's value for each text that the other has numbered.
    pub(super) fn adopt(&mut self, later: Self, lines: u64) -> Vec<Value> {
        self.proven = self.proven.or(later.proven);
        self.doubt = self.doubt.take().or(later.doubt.map(|(line, text)| (lines + line, text)));
        later.new_texts.iter().map(|text| self.text(text)).collect()
    }

    fn choose(&self, values: &[Value]) -> Option<Scale> {
        let numbers = values.iter().filter_map(|value| {
            if let Value::Number(number) = *value { Some(number) } else { None }
        });
        let texts = values.iter().filter(|value| matches!(value, Value::Text(_))).count();
        if self.range.is_none() && (texts >= numbers.clone().count() || self.colormap.is_distinct())
        {
            return (texts > 0 || numbers.count() > 0).then(|| Scale::Categories(BTreeMap::new()));
        }
        let extremes = || {
            numbers.fold([f64::MAX, f64::MIN], |[low, high], number| {
                [low.min(number), high.max(number)]
            })
        };
        Some(Scale::Numbers(self.range.unwrap_or_else(extremes)))
    }

    /// Colours the shapes, each of which has a value, and adds the legend and notices.
    pub(super) fn apply(&mut self, dataset: &mut Dataset, values: &mut [Value], numbers: &Numbers) {
        let mark = self.proven.or(numbers.certain_mark());
        for value in values.iter_mut() {
            if let Value::Either(number, own) = *value {
                let is_thousands = mark.is_some_and(|mark| mark != own);
                *value =
                    Value::Number(if is_thousands { (1000.0 * number).round() } else { number });
            }
        }
        let is_open = |(_, text): &(u64, String)| {
            mark.is_none() && (text.contains(',') || !numbers.expects_points())
        };
        dataset.notices.extend(
            self.doubt
                .clone()
                .filter(is_open)
                .map(|(line, text)| Notice::MaybeThousands { line, text }),
        );
        let values = &*values;
        if self.scale.is_none() {
            self.scale = self.choose(values);
        }
        let (colormap, column, mut missing) = (self.colormap, self.column.clone(), 0);
        let mut paint = |dataset: &mut Dataset, color_of: &dyn Fn(Value) -> Option<Color>| {
            for (index, &value) in values.iter().enumerate() {
                let color = color_of(value);
                missing += u64::from(color.is_none());
                recolor(dataset, index, color.unwrap_or(MISSING));
            }
        };
        match &mut self.scale {
            None => paint(dataset, &|_| None),
            &mut Some(Scale::Numbers([low, high])) => {
                let position =
                    |number: f64| if low == high { 0.5 } else { (number - low) / (high - low) };
                paint(dataset, &|value| {
                    if let Value::Number(number) = value {
                        Some(colormap.at(position(number)))
                    } else {
                        None
                    }
                });
                dataset.legend = Some(Legend::linear(&column, colormap, [low, high]));
                dataset.notices.push(Notice::Colored {
                    column: column.clone(),
                    values: format!("from {low} to {high}"),
                });
            }
            Some(Scale::Categories(colors)) => {
                let names: Vec<_> = self.new_texts.drain(..).map(FrameValue::Text).collect();
                let numbers = values.iter().filter_map(|value| {
                    if let Value::Number(number) = *value {
                        Some(FrameValue::new("", Some(number)))
                    } else {
                        None
                    }
                });
                let new: BTreeSet<_> = names
                    .iter()
                    .cloned()
                    .chain(numbers)
                    .filter(|name| !colors.contains_key(name))
                    .collect();
                let (known, foreseen) =
                    (colors.len(), if colors.is_empty() { new.len() } else { 0 });
                let color = |index| match self.has_distinct_categories {
                    true => distinct_color(index),
                    false => colormap.of_category(index, foreseen),
                };
                colors.extend(new.into_iter().zip((known..).map(color)));
                self.of_texts.extend(names.iter().map(|name| colors[name]));
                paint(dataset, &|value| match value {
                    Value::Missing | Value::Either(..) => None,
                    Value::Number(number) => Some(colors[&FrameValue::new("", Some(number))]),
                    Value::Text(at) => Some(self.of_texts[at as usize]),
                });
                let entries: Vec<_> = colors
                    .iter()
                    .take(Legend::MAX_ENTRIES)
                    .map(|(name, &color)| (name.to_string(), color))
                    .collect();
                let (count, more) = (colors.len(), colors.len() - entries.len());
                dataset.legend = Some(Legend {
                    density: Vec::new(),
                    title: column.clone(),
                    scale: None,
                    entries,
                    more,
                    ticks: Vec::new(),
                });
                let values = format!("in {count} categor{}", if count == 1 { "y" } else { "ies" });
                dataset.notices.push(Notice::Colored { column: column.clone(), values });
            }
        }
        dataset
            .notices
            .extend((missing > 0).then_some(Notice::Uncolored { column, count: missing }));
    }
}

/// Gives a shape another colour. It keeps the alphas, so that a glow still fades.
fn recolor(dataset: &mut Dataset, index: usize, color: Color) {
    let shape = &mut dataset.shapes[index];
    let mut has_fill = shape.fill.a > 0;
    if let Some(Shading::Rim(rim, _)) =
        dataset.finishes.get_mut(index).and_then(|finish| finish.fill.as_mut())
        && !has_fill
    {
        (*rim, has_fill) = (color.with_alpha(rim.a), rim.a > 0);
    }
    let own = if has_fill { &mut shape.fill } else { &mut shape.stroke };
    *own = color.with_alpha(own.a);
}
