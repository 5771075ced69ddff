use ellipse_raster::Color;

use super::colormap::Colormap;

/// The number of evenly spaced entries on a scale.
const ENTRIES: u32 = 5;
/// Ticks are at least this share of a scale apart, so that their labels do not touch.
const TICK_GAP: f64 = 0.125;

/// What a scene's colours stand for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Legend {
    /// The name of the column that gives the colours, or `density`.
    pub title: String,
    /// The colour map, if the entries are evenly spaced values along it. It is `None` for
    /// categories.
    pub scale: Option<Colormap>,
    /// Each value as text, with its colour. These are five values along the scale, or the first
    /// hundred categories.
    pub entries: Vec<(String, Color)>,
    /// The number of further categories that `entries` has no room for.
    pub more: usize,
    /// The round numbers on the scale, from its start. There are none for categories.
    pub ticks: Vec<Tick>,
    /// The round numbers on the scale of density, if that sets [how strongly](Self::strength_at)
    /// the colours show. The legend may then have nothing else.
    pub density: Vec<Tick>,
}

/// A round number on a [`Legend`]'s scale.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tick {
    /// The number as text.
    pub label: String,
    /// Where the number is on the colour map, from 0 to 1.
    pub position: f64,
}

// A position is never NaN.
impl Eq for Tick {}

impl Legend {
    pub(crate) const MAX_ENTRIES: usize = 100;

    /// Returns the opacity of a colour at a position from 0 to 1 on the scale of
    /// [`density`](Self::density). It starts above zero, so that a row by itself shows.
    pub fn strength_at(position: f64) -> f64 {
        0.25 + 0.75 * position.clamp(0.0, 1.0)
    }

    /// Makes the legend of a scale that goes evenly from one number to another.
    pub(crate) fn linear(title: &str, colormap: Colormap, [from, to]: [f64; 2]) -> Self {
        let span = (to - from).abs();
        let step = round_numbers(span).take_while(|step| *step >= TICK_GAP * span).last();
        let mut ticks: Vec<_> = match step.filter(|_| span.is_normal()) {
            Some(step) => {
                let first = (from.min(to) / step - 1e-9).ceil();
                let values = (0..=8).map(|count| (first + f64::from(count)) * step);
                let on_scale = values.take_while(|value| *value <= from.max(to) + 1e-9 * step);
                on_scale.map(|value| Tick::new(value, step, (value - from) / (to - from))).collect()
            }
            None => vec![Tick::new(from, 0.0, 0.5)],
        };
        ticks.sort_by(|a, b| a.position.total_cmp(&b.position));
        Self::of_scale(title, colormap, ticks, |position| from + position * (to - from))
    }

    /// Makes the legend of a scale on which equal ratios are equal steps. Both ends must be
    /// positive.
    pub(super) fn of_ratios(title: &str, colormap: Colormap, [from, to]: [f64; 2]) -> Self {
        let (low, high, length) = (from.min(to), from.max(to), (to / from).ln());
        let on_scale =
            round_numbers(high * 1.000_001).take_while(|value| *value >= low * 0.999_999);
        let is_wanted = |value: &f64| {
            high / low < 1000.0 || (value.log10() - value.log10().round()).abs() < 1e-9
        };
        let mut ticks: Vec<Tick> = Vec::new();
        for value in on_scale.filter(is_wanted) {
            let position = (value / from).ln() / length;
            if ticks.last().is_none_or(|last| (last.position - position).abs() >= TICK_GAP * 0.7) {
                ticks.push(Tick::new(value, value, position));
            }
        }
        if ticks.len() < 2 {
            ticks = vec![Tick::new(from, low.min(high - low), 0.0), Tick::new(to, high - low, 1.0)];
        }
        ticks.sort_by(|a, b| a.position.total_cmp(&b.position));
        Self::of_scale(title, colormap, ticks, |position| from * (position * length).exp())
    }

    /// Makes the legend of a scale on which a value `v` is at
    /// `ln(1 + v / unit) / ln(1 + top / unit)`.
    pub(crate) fn logarithmic(title: &str, colormap: Colormap, unit: f64, top: f64) -> Self {
        let length = (top / unit).ln_1p();
        let values =
            round_numbers(top * 1.001).map(|value| (value, (value / unit).ln_1p() / length));
        let mut ticks: Vec<Tick> = Vec::new();
        for (value, position) in values.take_while(|(_, position)| *position >= TICK_GAP) {
            if ticks.last().is_none_or(|above| above.position - position >= TICK_GAP) {
                ticks.push(Tick::new(value, value, position));
            }
        }
        ticks.push(Tick::new(0.0, top, 0.0));
        ticks.reverse();
        Self::of_scale(title, colormap, ticks, |position| unit * (position * length).exp_m1())
    }

    /// Makes the legend of a continuous scale. `value_at` gives the value at a position from 0 to
    /// 1.
    fn of_scale(
        title: &str,
        colormap: Colormap,
        ticks: Vec<Tick>,
        value_at: impl Fn(f64) -> f64,
    ) -> Self {
        let positions = (0..ENTRIES).map(|entry| f64::from(entry) / f64::from(ENTRIES - 1));
        let span = (value_at(1.0) - value_at(0.0)).abs();
        let entries = positions
            .map(|position| (rounded(value_at(position), span), colormap.at(position)))
            .collect();
        Self {
            title: title.to_owned(),
            scale: Some(colormap),
            entries,
            more: 0,
            ticks,
            density: Vec::new(),
        }
    }
}

impl Tick {
    fn new(value: f64, step: f64, position: f64) -> Self {
        Self { label: rounded(value, step), position: position.clamp(0.0, 1.0) }
    }
}

/// Returns the numbers that are 1, 2 or 5 times a power of ten, falling from `most`.
fn round_numbers(most: f64) -> impl Iterator<Item = f64> {
    let highest = most.log10().ceil().clamp(-308.0, 308.0) as i32;
    let all = (-310..=highest)
        .rev()
        .flat_map(|power| [5.0, 2.0, 1.0].map(|digit| digit * 10f64.powf(power.into())));
    all.skip_while(move |number| *number > most)
}

/// Formats a tick with three significant digits of itself or of its scale's `span`, whichever is
/// finer.
pub(super) fn rounded(value: f64, span: f64) -> String {
    if value.abs() <= 1e-12 * span {
        return "0".to_owned();
    }
    let extra = if span > 0.0 {
        (value.abs().log10().floor() - span.log10().floor()).clamp(0.0, 14.0)
    } else {
        4.0
    };
    let value: f64 = format!("{value:.*e}", 2 + extra as usize).parse().unwrap_or(value);
    if (1e-4..1e9).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(legend: &Legend) -> String {
        Vec::from_iter(legend.ticks.iter().map(|tick| tick.label.as_str())).join(" ")
    }

    #[test]
    fn ticks_are_round_numbers_at_their_own_positions() {
        for (range, wanted) in [
            ([13.0, 1038.0], "200 400 600 800 1000"),
            ([0.3, -0.1], "0.3 0.25 0.2 0.15 0.1 0.05 0 -0.05 -0.1"),
            ([5_400_000.5, 5_400_009.05], "5400002 5400004 5400006 5400008"),
            ([7.25, 7.25], "7.25"),
        ] {
            let legend = Legend::linear("", Colormap::default(), range);
            assert_eq!(labels(&legend), wanted);
            for Tick { label, position } in legend.ticks {
                let value = range[0] + position * (range[1] - range[0]);
                assert!((value - label.parse::<f64>().unwrap()).abs() < 1e-6, "{label} at {value}");
            }
        }
        let density = Legend::logarithmic("", Colormap::default(), 1.0, 100.0);
        assert_eq!(labels(&density), "0 2 5 10 20 50 100");
        assert_eq!(density.ticks[3].position, 11f64.ln() / 101f64.ln());
    }

    #[test]
    fn ticks_have_enough_digits_to_differ() {
        let ticks = [
            (1234.5, 2e3),
            (5_400_012.34, 10.0),
            (0.25, 1.0),
            (1e-17, 2.0),
            (3.2e12, 9e12),
            (7.25, 0.0),
        ];
        let wanted = ["1230", "5400012.3", "0.25", "0", "3.2e12", "7.25"];
        assert_eq!(ticks.map(|(value, span)| super::rounded(value, span)), wanted);
    }
}
