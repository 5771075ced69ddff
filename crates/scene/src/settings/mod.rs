//! The user's choices for reading and drawing a scene.

mod columns;
mod units;

pub use columns::Columns;
pub(crate) use columns::normalised;
use ellipse_raster::{Blend, Color, Options, Rule, SimdLevel};
pub use units::Units;

use crate::builtin::Variant;
use crate::{Backdrop, Colormap, Problem, Radii, Style};

/// It shows on black, on white and on grey pictures.
pub(crate) const DEFAULT_COLOR: Color = Color::rgb(255, 64, 96);

/// The mark between a number's whole part and its fraction. The other one may group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Decimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// The user's choices for a scene. What is left at its default, the scene decides.
///
/// ```
/// let mut settings = ellipse_scene::Settings::default();
/// settings.count = Some(500);
/// settings.smooth = Some(true);
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The number of ellipses. A file gives its first so many, and repeats if it has fewer.
    pub count: Option<usize>,
    /// Picks one of a built-in scene's arrangements.
    pub seed: u64,
    /// The colour behind everything.
    pub background: Option<Color>,
    /// A picture behind the ellipses, in their coordinates.
    pub backdrop: Option<Backdrop>,
    /// Whether edges are anti-aliased.
    pub smooth: Option<bool>,
    /// How colours combine.
    pub blend: Option<Blend>,
    /// The pixel rule.
    pub rule: Rule,
    /// The instructions to draw with.
    pub simd: Option<SimdLevel>,
    /// The fill of a table's rows that have no paint, and of a built-in scene's shapes.
    pub fill: Option<Color>,
    /// The stroke of the same shapes.
    pub stroke: Option<Color>,
    /// Multiplies every radius. The default is 3 for catalogues of RMS sizes, and otherwise 1.
    pub radius_scale: Option<f64>,
    /// Which of a table's columns hold what, if its header is not one that is recognised.
    pub columns: Option<Columns>,
    /// A table's decimal mark, if its numbers leave that open.
    pub decimal: Option<Decimal>,
    /// Makes a row without a measurement an error, instead of skipping it.
    pub strict: bool,
    /// What a table's numbers mean.
    pub units: Units,
    /// The column of a table whose values, in ascending order, are the frames of an animation.
    pub play: Option<String>,
    /// The rate of those frames. The default is 30 a second.
    pub fps: Option<f64>,
    /// The radii of [`Builtin::Swarm`](crate::Builtin::Swarm).
    pub radii: Option<Radii>,
    /// How its ellipses are placed and painted.
    pub style: Option<Style>,
    /// Fills the rows of a file that have no paint, where they would be outlined, as labels need.
    pub solid: bool,
    /// Shows how many shapes cover each pixel, through the colour map and in place of their colours.
    pub density: bool,
    /// The column of a table whose numbers or categories colour each fill, or else stroke.
    pub color_by: Option<String>,
    /// The numbers at the ends of the colour map. The default is the least and the greatest.
    pub color_range: Option<[f64; 2]>,
    /// For density and for that column.
    pub colormap: Colormap,
    /// Updates and draws on the calling thread only. See [`Options::with_single_thread`].
    pub single_thread: bool,
}

impl Settings {
    /// Refuses numbers that no file could be read by.
    pub(crate) fn check(&self) -> Result<(), Problem> {
        let is_positive = |number: f64| number > 0.0 && number.is_finite();
        for (name, number, allows_zero) in [
            ("the radius scale", self.radius_scale, true),
            ("the pixel size", self.units.pixel_size, false),
            ("the frame rate", self.fps, false),
        ] {
            if let Some(number) =
                number.filter(|&number| !(is_positive(number) || (allows_zero && number == 0.0)))
            {
                let reason =
                    if allows_zero { "but must be 0 or more" } else { "but must be more than 0" };
                return Err(Problem::bad_value(name, number.to_string(), reason));
            }
        }
        match self.color_range {
            Some([low, high]) if !(high - low).is_normal() => Err(Problem::bad_value(
                "the colour range",
                format!("{low}..{high}"),
                "but must be two different numbers",
            )),
            _ => Ok(()),
        }
    }

    /// Returns the choices that apply to a built-in animation.
    pub(crate) fn variant(&self) -> Variant {
        let (style, radii) = (self.style.unwrap_or_default(), self.radii.unwrap_or_default());
        Variant { seed: self.seed, style, radii }
    }

    /// A scene's own options, with these choices on top.
    pub(crate) fn over(&self, mut options: Options) -> Options {
        options.background = self.background.or(options.background).or(Some(Color::BLACK));
        options.smooth = self.smooth.unwrap_or(options.smooth);
        options.blend = self.blend.unwrap_or(options.blend);
        (options.rule, options.simd) = (self.rule, self.simd);
        options.with_single_thread(self.single_thread)
    }

    pub(crate) fn frame_rate(&self) -> f64 {
        self.fps.unwrap_or(30.0)
    }

    /// The paint of a row that has none.
    pub(crate) fn paint_or_outline(&self) -> (Color, Color) {
        let (none, pink) = (Color::TRANSPARENT, DEFAULT_COLOR);
        self.paint().unwrap_or(if self.is_solid() { (pink, none) } else { (none, pink) })
    }

    /// Whether rows without paint are filled. Colour by value does not hide a backdrop.
    pub(crate) fn is_solid(&self) -> bool {
        self.solid || self.density || (self.color_by.is_some() && self.backdrop.is_none())
    }

    /// The fill and stroke that were asked for, if either was.
    pub(crate) fn paint(&self) -> Option<(Color, Color)> {
        self.fill
            .or(self.stroke)
            .map(|_| (self.fill.unwrap_or_default(), self.stroke.unwrap_or_default()))
    }
}
