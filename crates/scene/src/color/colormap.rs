use std::fmt;

use colorous::Gradient;
use ellipse_raster::Color;

/// A colour map, which turns values into colours. The default is viridis.
///
/// ```
/// let magma = ellipse_scene::Colormap::named("magma").unwrap();
/// assert_eq!(magma.at(0.0).to_string(), "#000004");
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Colormap(usize);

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
    /// Returns every colour map.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..ALL.len()).map(Self)
    }

    /// Returns the colour map with this [name](Self::name), if there is one.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|colormap| colormap.name() == name)
    }

    /// Returns the colour map's name, in lower case.
    pub fn name(self) -> &'static str {
        ALL[self.0].0
    }

    /// Returns the colour at a position from 0 to 1. Other positions get the colour of the nearer
    /// end.
    pub fn at(self, position: f64) -> Color {
        let position = if position > 0.0 { position.min(1.0) } else { 0.0 };
        let colorous::Color { r, g, b } = match ALL[self.0].1 {
            Colors::Continuous(gradient) => gradient.eval_continuous(position),
            Colors::Distinct(colors) => {
                colors[((position * colors.len() as f64) as usize).min(colors.len() - 1)]
            }
        };
        Color::rgb(r, g, b)
    }

    /// Returns whether the map is made for categories. Numbers are then taken as categories too.
    pub(crate) fn is_distinct(self) -> bool {
        matches!(ALL[self.0].1, Colors::Distinct(_))
    }

    /// Returns the colour of one of `count` categories. An `index` past `count` is a category that
    /// a pipe sent later.
    pub(crate) fn of_category(self, index: usize, count: usize) -> Color {
        self.at(match ALL[self.0].1 {
            Colors::Distinct(colors) => ((index % colors.len()) as f64 + 0.5) / colors.len() as f64,
            // Stay short of the ends, which may be black, white or equal to each other.
            Colors::Continuous(_) if index < count => (index as f64 + 0.5) / count as f64,
            Colors::Continuous(_) => (index as f64 * GOLDEN_RATIO).fract(),
        })
    }
}

/// Returns a colour for a category that is far from those of its neighbours, however many there
/// are.
pub(crate) fn distinct_color(index: usize) -> Color {
    let hue = || colorous::SINEBOW.eval_continuous((index as f64 * GOLDEN_RATIO).fract());
    let colorous::Color { r, g, b } = colorous::TABLEAU10.get(index).copied().unwrap_or_else(hue);
    Color::rgb(r, g, b)
}

impl fmt::Debug for Colormap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Colormap({})", self.name())
    }
}
