use std::fmt;
use std::sync::{Mutex, PoisonError};

use colorous::Gradient;
use ellipse_raster::Color;

/// A colour map, which turns values into colours. The default is viridis.
///
/// ```
/// let magma = ellipse_scene::Colormap::named("magma").unwrap();
/// assert_eq!(magma.at(0.0).to_string(), "#000004");
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Colormap(Map);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Map {
    /// An index in [`ALL`].
    Named(usize),
    Listed(&'static Listed),
}

#[derive(PartialEq, Eq, Hash)]
struct Listed {
    colors: Vec<Color>,
    missing: Color,
}

impl Default for Colormap {
    fn default() -> Self {
        Self(Map::Named(0))
    }
}

/// A list of at most this many colours is a palette for categories.
const MAX_PALETTE: usize = 20;

/// The multiples of this ratio fall evenly between each other.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

enum Colors {
    Continuous(Gradient),
    Distinct(&'static [colorous::Color]),
}

static ALL: [(&str, Colors); 12] = [
    ("viridis", Colors::Continuous(colorous::VIRIDIS)),
    ("magma", Colors::Continuous(colorous::MAGMA)),
    ("inferno", Colors::Continuous(colorous::INFERNO)),
    ("plasma", Colors::Continuous(colorous::PLASMA)),
    ("cividis", Colors::Continuous(colorous::CIVIDIS)),
    ("turbo", Colors::Continuous(colorous::TURBO)),
    ("greys", Colors::Continuous(colorous::GREYS)),
    ("red-blue", Colors::Continuous(colorous::RED_BLUE)),
    ("spectral", Colors::Continuous(colorous::SPECTRAL)),
    ("sinebow", Colors::Continuous(colorous::SINEBOW)),
    ("tableau10", Colors::Distinct(&colorous::TABLEAU10)),
    ("paired", Colors::Distinct(&colorous::PAIRED)),
];

impl Colormap {
    /// Returns every colour map that has a name.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..ALL.len()).map(Map::Named).map(Self)
    }

    /// Returns the colour map with this [name](Self::name), if there is one.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|colormap| colormap.name() == name)
    }

    /// Creates a map that gives each of your own colours an equal share, as matplotlib's do. Up to
    /// twenty are a palette for categories. Each distinct map is kept until the process ends.
    pub fn from_colors(colors: &[Color], missing: Color) -> Self {
        static KEPT: Mutex<Vec<&Listed>> = Mutex::new(Vec::new());
        let listed = Listed {
            colors: if colors.is_empty() { vec![missing] } else { colors.to_vec() },
            missing,
        };
        let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        let at = kept.iter().position(|known| **known == listed).unwrap_or_else(|| {
            kept.push(Box::leak(Box::new(listed)));
            kept.len() - 1
        });
        Self(Map::Listed(kept[at]))
    }

    /// Returns the colour map's name in lower case, which is `custom` for one of your own colours.
    pub fn name(self) -> &'static str {
        if let Map::Named(index) = self.0 { ALL[index].0 } else { "custom" }
    }

    /// Returns the colour of a missing value, which is grey unless the map is your own.
    #[inline]
    pub fn missing(self) -> Color {
        if let Map::Listed(listed) = self.0 { listed.missing } else { Color::rgb(128, 128, 128) }
    }

    /// Returns the colour at a position from 0 to 1. Other positions get the colour of the nearer
    /// end.
    #[inline]
    pub fn at(self, position: f64) -> Color {
        let position = if position > 0.0 { position.min(1.0) } else { 0.0 };
        let share = |len: usize| ((position * len as f64) as usize).min(len - 1);
        let colorous::Color { r, g, b } = match self.0 {
            Map::Listed(Listed { colors, .. }) => return colors[share(colors.len())],
            Map::Named(index) => match ALL[index].1 {
                Colors::Continuous(gradient) => gradient.eval_continuous(position),
                Colors::Distinct(colors) => colors[share(colors.len())],
            },
        };
        Color::rgb(r, g, b)
    }

    /// Returns the number of colours, if the map is a palette for categories.
    pub(super) fn palette_len(self) -> Option<usize> {
        match self.0 {
            Map::Listed(listed) => Some(listed.colors.len()).filter(|&len| len <= MAX_PALETTE),
            Map::Named(index) => {
                if let Colors::Distinct(colors) = ALL[index].1 {
                    Some(colors.len())
                } else {
                    None
                }
            }
        }
    }

    /// Returns the colour of one of `count` categories. An `index` past `count` is a category that
    /// came later.
    pub(super) fn of_category(self, index: usize, count: usize) -> Color {
        self.at(match self.palette_len() {
            Some(len) => ((index % len) as f64 + 0.5) / len as f64,
            // Stay short of the ends, which may be black, white or equal to each other.
            None if index < count => (index as f64 + 0.5) / count as f64,
            None => (index as f64 * GOLDEN_RATIO).fract(),
        })
    }
}

/// Returns a colour for a category that is far from those of its neighbours, however many there
/// are.
pub(super) fn distinct_color(index: usize) -> Color {
    let hue = || colorous::SINEBOW.eval_continuous((index as f64 * GOLDEN_RATIO).fract());
    let colorous::Color { r, g, b } = colorous::TABLEAU10.get(index).copied().unwrap_or_else(hue);
    Color::rgb(r, g, b)
}

impl fmt::Debug for Colormap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Colormap({})", self.name())
    }
}
