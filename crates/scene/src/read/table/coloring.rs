//! Colouring the rows by the values of a column.

use std::collections::{BTreeMap, BTreeSet};

use ellipse_raster::{Color, Shading};

use crate::data::{Dataset, FrameValue};
use crate::{Colormap, Legend, Notice, Settings};

/// The colour of a row without a value.
const MISSING: Color = Color::rgb(128, 128, 128);

/// What a row has in the column.
#[derive(Clone, Copy, Default)]
pub(super) enum Value {
    #[default]
    Missing,
    Number(f64),
    /// A text, numbered in the order in which the texts first appeared.
    Text(u32),
}

pub(super) struct Coloring {
    column: String,
    colormap: Colormap,
    range: Option<[f64; 2]>,
    texts: BTreeMap<String, u32>,
    /// The scale is chosen from the first rows that have values, so that all frames of a pipe
    /// agree.
    scale: Option<Scale>,
}

enum Scale {
    Numbers([f64; 2]),
    Categories(BTreeMap<FrameValue, Color>),
}

impl Coloring {
    pub(super) fn new(column: String, settings: &Settings) -> Self {
        Self {
            column,
            colormap: settings.colormap,
            range: settings.color_range,
            texts: BTreeMap::new(),
            scale: None,
        }
    }

    pub(super) fn text(&mut self, text: &str) -> Value {
        let next = self.texts.len() as u32;
        Value::Text(
            self.texts
                .get(text)
                .copied()
                .unwrap_or_else(|| *self.texts.entry(text.to_owned()).or_insert(next)),
        )
    }

    /// Returns this colouring's value for each text that another one has numbered.
    pub(super) fn adopt(&mut self, other: &Self) -> Vec<Value> {
        let mut values = vec![Value::Missing; other.texts.len()];
        other.texts.iter().for_each(|(text, &at)| values[at as usize] = self.text(text));
        values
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
    pub(super) fn apply(&mut self, dataset: &mut Dataset, values: &[Value]) {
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
                dataset.legend = Some(Legend::of_scale(&column, colormap, |position| {
                    low + position * (high - low)
                }));
                dataset.notices.push(Notice::Colored {
                    column: column.clone(),
                    values: format!("from {low} to {high}"),
                });
            }
            Some(Scale::Categories(colors)) => {
                let mut names = vec![FrameValue::Number(0.0); self.texts.len()];
                self.texts
                    .iter()
                    .for_each(|(text, &at)| names[at as usize] = FrameValue::new(text, None));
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
                colors.extend(
                    new.into_iter()
                        .zip(known..)
                        .map(|(name, index)| (name, colormap.of_category(index, foreseen))),
                );
                let of_texts: Vec<_> = names.iter().map(|name| colors[name]).collect();
                paint(dataset, &|value| match value {
                    Value::Missing => None,
                    Value::Number(number) => Some(colors[&FrameValue::new("", Some(number))]),
                    Value::Text(at) => Some(of_texts[at as usize]),
                });
                let entries: Vec<_> = colors
                    .iter()
                    .take(Legend::MAX_ENTRIES)
                    .map(|(name, &color)| (name.to_string(), color))
                    .collect();
                let (count, more) = (colors.len(), colors.len() - entries.len());
                dataset.legend = Some(Legend { title: column.clone(), scale: None, entries, more });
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
