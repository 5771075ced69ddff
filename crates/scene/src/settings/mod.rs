//! The user's choices for reading and drawing a scene.

mod columns;
mod units;

pub use columns::Columns;
use ellipse_raster::{Blend, Color, Options, Rule, SimdLevel};
pub use units::Units;

use crate::builtin::Variant;
use crate::camera::Strokes;
use crate::{
    Backdrop, ColorScale, Coloring, Colormap, Decimal, Filter, Limit, Norm, Preview, Problem,
    Radii, Style,
};

/// The colour of rows without paint. It shows on black, on white and on grey pictures.
pub(crate) const DEFAULT_COLOR: Color = Color::rgb(255, 64, 96);

/// The user's choices for a scene. The scene itself decides whatever is left at its default.
///
/// ```
/// let mut settings = ellipse_scene::Settings::default();
/// settings.count = Some(500);
/// settings.smooth = Some(true);
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The number of ellipses to draw. A file gives its first rows, and repeats them if it has too
    /// few.
    pub count: Option<usize>,
    /// The random seed of a built-in animation.
    pub seed: u64,
    /// The colour behind everything.
    pub background: Option<Color>,
    /// A picture behind the ellipses, in their coordinates.
    pub backdrop: Option<Backdrop>,
    /// The outer edges of the view as x, y, x and y, in the file's own units. It takes the place of
    /// any framing but [`Whole`](crate::Framing::Whole), and is centred on a canvas of another
    /// shape.
    pub region: Option<[f64; 4]>,
    /// Whether edges are anti-aliased.
    pub smooth: Option<bool>,
    /// The blend mode.
    pub blend: Option<Blend>,
    /// The rule for the pixels of crisp, unrotated ellipses.
    pub rule: Rule,
    /// The SIMD instructions to draw with, or `None` for the best that the processor has.
    pub simd: Option<SimdLevel>,
    /// The fill of a table's rows that have no paint, and of a built-in scene's shapes.
    pub fill: Option<Color>,
    /// The stroke of a table's rows that have no paint, and of a built-in scene's shapes.
    pub stroke: Option<Color>,
    /// The width of the strokes of a file that gives none, and of a built-in scene, in pixels of
    /// the canvas. If a table has a column of widths, this fills its empty cells. The default is 1.
    pub stroke_width: Option<f32>,
    /// Multiplies every radius. The default is 3 for catalogues of RMS sizes, and otherwise 1.
    pub radius_scale: Option<f64>,
    /// Enlarges each radius to at least this many pixels of the canvas, at any zoom.
    pub min_radius: Option<f32>,
    /// The radius of every ellipse of a table that has no sizes, in the table's units.
    pub radius: Option<f64>,
    /// Which of a table's columns hold what, if its header is not one that is recognised.
    pub columns: Option<Columns>,
    /// A table's decimal mark, if its numbers leave that open.
    pub decimal: Option<Decimal>,
    /// Makes a row without a measurement an error, instead of skipping it.
    pub strict: bool,
    /// The units of a table's numbers.
    pub units: Units,
    /// The column of a table whose values, in ascending order, are the frames of an animation.
    pub play: Option<String>,
    /// The frame rate of a played table. The default is 30 frames a second.
    pub fps: Option<f64>,
    /// The number of earlier frames that fade behind each frame of a played table or a
    /// [feed](crate::Feed).
    pub trail: usize,
    /// Keeps a table's rows within reach of [`Scene::cells`](crate::Scene::cells). Only a few
    /// megabytes of text stay in memory. The rest is read again from the file, or from a temporary
    /// copy.
    pub keep_cells: bool,
    /// The range of the radii in [`Builtin::Swarm`](crate::Builtin::Swarm).
    pub radii: Option<Radii>,
    /// How the ellipses of [`Builtin::Swarm`](crate::Builtin::Swarm) are placed and painted.
    pub style: Option<Style>,
    /// Fills the rows of a file that have no paint, instead of outlining them. Labels need that.
    pub solid: bool,
    /// Shows how many shapes cover each pixel, through the colour map and in place of their
    /// colours. With [`color_by`](Self::color_by), a pixel has the mean of their colours instead,
    /// and the density sets how strongly that shows.
    pub density: bool,
    /// Gives a [density](Self::density) the mean of the shapes' own colours too.
    pub colored_density: bool,
    /// The column of a table whose numbers or categories give each row its colour. That is the
    /// fill's colour, or the stroke's if there is no fill.
    pub color_by: Option<String>,
    /// The numbers at the ends of the colour map. The default is the least and the greatest.
    pub color_range: Option<[f64; 2]>,
    /// Those ends as percentiles, or only one of them. [`color_range`](Self::color_range) overrides
    /// it.
    pub color_limits: [Limit; 2],
    /// How numbers are spread over the colour map.
    pub color_norm: Norm,
    /// An earlier scale of the same column, whose categories keep their colours.
    pub previous_colors: Option<ColorScale>,
    /// The conditions that a table's row must all meet to be drawn. Colours and the numbers of rows
    /// stay those of the whole table.
    pub filters: Vec<Filter>,
    /// The colour map for [`density`](Self::density) and [`color_by`](Self::color_by).
    pub colormap: Colormap,
    /// Gives categories colours that are easy to tell apart, and leaves the colour map to numbers.
    pub distinct_categories: bool,
    /// Where to leave samples of a large table while it is being read.
    pub preview: Option<Preview>,
    /// Updates and draws on the calling thread only. See [`Options::with_single_thread`].
    pub single_thread: bool,
}

impl Settings {
    /// Refuses settings whose numbers make no sense for any file.
    pub(crate) fn check(&self) -> Result<(), Problem> {
        let is_positive = |number: f64| number > 0.0 && number.is_finite();
        for (name, number, allows_zero) in [
            ("the radius scale", self.radius_scale, true),
            ("the radius", self.radius, true),
            ("the least radius", self.min_radius.map(f64::from), true),
            ("the stroke width", self.stroke_width.map(f64::from), true),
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

    pub(crate) fn uses_columns(&self) -> bool {
        self.color_by.is_some() || self.play.is_some() || !self.filters.is_empty()
    }

    /// Returns the choices that apply to [`color_by`](Self::color_by).
    pub(crate) fn coloring(&self) -> Coloring {
        Coloring {
            colormap: self.colormap,
            norm: self.color_norm,
            limits: self.color_range.map_or(self.color_limits, |range| range.map(Limit::Value)),
            distinct_categories: self.distinct_categories,
            previous: self.previous_colors.clone(),
        }
    }

    /// Returns the choices that apply to a built-in animation.
    pub(crate) fn variant(&self) -> Variant {
        let (style, radii) = (self.style.unwrap_or_default(), self.radii.unwrap_or_default());
        Variant { seed: self.seed, style, radii }
    }

    /// Returns a scene's own options, overridden by these settings.
    pub(crate) fn over(&self, mut options: Options) -> Options {
        options.background = self.background.or(options.background).or(Some(Color::BLACK));
        options.smooth = self.smooth.unwrap_or(options.smooth);
        options.blend = self.blend.unwrap_or(options.blend);
        (options.rule, options.simd) = (self.rule, self.simd);
        options.with_single_thread(self.single_thread)
    }

    /// Returns the height of the backdrop, if it shows its first row at the bottom.
    pub(crate) fn bottom_up(&self) -> Option<u32> {
        self.backdrop
            .as_ref()
            .filter(|backdrop| backdrop.is_bottom_up())
            .map(|backdrop| backdrop.size().height)
    }

    /// Returns whether a colour counts for as long as it has any alpha at all, as it does for
    /// labels and density.
    pub(crate) fn keeps_faint_colors(&self) -> bool {
        self.solid || self.density
    }

    /// Returns what zooming does to the strokes of an animation.
    pub(crate) fn strokes(&self) -> Strokes {
        self.stroke_width.map_or_else(Strokes::default, Strokes::Keep)
    }

    pub(crate) fn frame_rate(&self) -> f64 {
        self.fps.unwrap_or(30.0)
    }

    /// Returns the fill and the stroke for a row that has no paint.
    pub(crate) fn paint_or_outline(&self) -> (Color, Color) {
        let (none, pink) = (Color::TRANSPARENT, DEFAULT_COLOR);
        self.paint().unwrap_or(if self.is_solid() { (pink, none) } else { (none, pink) })
    }

    /// Returns whether rows without paint are filled. Colour by value uses outlines over a
    /// backdrop, so that it stays visible.
    pub(crate) fn is_solid(&self) -> bool {
        self.solid || self.density || (self.color_by.is_some() && self.backdrop.is_none())
    }

    /// Returns the fill and the stroke that the user asked for, if either was given.
    pub(crate) fn paint(&self) -> Option<(Color, Color)> {
        self.fill
            .or(self.stroke)
            .map(|_| (self.fill.unwrap_or_default(), self.stroke.unwrap_or_default()))
    }
}
