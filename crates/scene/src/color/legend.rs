use ellipse_raster::Color;

use super::colormap::Colormap;

/// The number of ticks on a scale.
const TICKS: u32 = 5;

/// What a scene's colours stand for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Legend {
    /// The name of the column that gives the colours, or `density`.
    pub title: String,
    /// The colour map, if the entries are evenly spaced ticks along it. It is `None` for
    /// categories.
    pub scale: Option<Colormap>,
    /// Each value as text, with its colour. These are the ticks, or the first hundred categories.
    pub entries: Vec<(String, Color)>,
    /// The number of further categories that `entries` has no room for.
    pub more: usize,
}

impl Legend {
    pub(crate) const MAX_ENTRIES: usize = 100;

    /// Makes the legend of a continuous scale. `value_at` gives the value at a position from 0 to
    /// 1.
    pub(crate) fn of_scale(title: &str, colormap: Colormap, value_at: impl Fn(f64) -> f64) -> Self {
        let positions = (0..TICKS).map(|tick| f64::from(tick) / f64::from(TICKS - 1));
        let span = (value_at(1.0) - value_at(0.0)).abs();
        let entries = positions
            .map(|position| (rounded(value_at(position), span), colormap.at(position)))
            .collect();
        Self { title: title.to_owned(), scale: Some(colormap), entries, more: 0 }
    }
}

/// Formats a tick with three significant digits of itself or of its scale's `span`, whichever is
/// finer.
fn rounded(value: f64, span: f64) -> String {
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
