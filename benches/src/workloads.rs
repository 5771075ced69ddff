//! The scenes that are timed: the everyday scenes, ten headline workloads, a grid of every style at
//! every size, and some of them under each paint.

use std::borrow::Cow;

use ellipse_raster::{Blend, Color, Course, Dash, Falloff, Finish, Gradient, Options, Shape};

use crate::Everyday;

/// How a workload's ellipses are placed and painted.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// The style's name. If it starts with `smooth`, the ellipses are anti-aliased.
    pub name: &'static str,
    fill_alpha: u8,
    /// The width of an opaque stroke, or zero for no stroke.
    stroke_width: f32,
    geometry: Geometry,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Geometry {
    /// The ellipses are unrotated, and their centres and radii are whole numbers.
    Upright,
    /// The ellipses are rotated, and off the pixel grid.
    Turned,
    /// The ellipses are rotated, and cut to a sector of 30 to 330 degrees from a random ray.
    Sliced,
}

const fn style(name: &'static str, fill_alpha: u8, stroke_width: f32, geometry: Geometry) -> Style {
    Style { name, fill_alpha, stroke_width, geometry }
}

const OPAQUE: Style = style("opaque", 255, 0.0, Geometry::Upright);
const FILL: Style = style("fill", 128, 0.0, Geometry::Upright);
const OUTLINE: Style = style("outline", 0, 1.0, Geometry::Upright);
const SMOOTH_FILL: Style = style("smooth-fill", 128, 0.0, Geometry::Turned);
const SMOOTH_STROKE: Style = style("smooth-stroke", 0, 2.0, Geometry::Turned);

/// The rows of the grid.
pub const STYLES: [Style; 13] = [
    FILL,
    OUTLINE,
    style("thick", 0, 3.0, Geometry::Upright),
    style("turned-fill", 128, 0.0, Geometry::Turned),
    style("turned-outline", 0, 1.0, Geometry::Turned),
    style("turned-thick", 0, 3.0, Geometry::Turned),
    style("pie", 128, 0.0, Geometry::Sliced),
    SMOOTH_FILL,
    style("smooth-outline", 0, 1.0, Geometry::Turned),
    style("smooth-thick", 0, 3.0, Geometry::Turned),
    style("smooth-marker", 128, 1.0, Geometry::Turned),
    style("smooth-pie", 128, 0.0, Geometry::Sliced),
    style("smooth-arc", 0, 2.0, Geometry::Sliced),
];

/// The columns of the grid: a name, the count, and the smallest and largest radius.
pub const SIZES: [(&str, usize, [u32; 2]); 5] = [
    ("tiny", 40_000, [1, 4]),
    ("small", 16_000, [4, 16]),
    ("medium", 4_000, [16, 64]),
    ("large", 1_000, [64, 256]),
    ("huge", 200, [256, 1024]),
];

/// How a workload's colours vary and blend.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Paint {
    /// Flat colours, under this blend mode.
    Flat(Blend),
    /// A gradient from each shape's colour at its centre to transparent on its curve.
    Rim(Falloff),
    /// A gradient through the three [`STOPS`], along each shape's own x axis.
    Linear,
    /// A gradient through the three [`STOPS`], from the [`FOCUS`] to each shape's curve.
    Focal,
    /// Strokes with the lengths of [`DASH`].
    Dashed,
}

/// The gradient stops of [`Paint::Linear`] and [`Paint::Focal`].
pub const STOPS: [(f32, Color); 3] =
    [(0.0, Color::WHITE), (0.4, Color::rgb(240, 90, 20)), (1.0, Color::rgb(10, 20, 110))];
/// Where the gradient of [`Paint::Focal`] starts, in a shape's own coordinates.
pub const FOCUS: [f64; 2] = [-0.4, -0.4];
/// The lengths in pixels of a dash and of a gap of [`Paint::Dashed`].
pub const DASH: [f32; 2] = [6.0, 4.0];

/// Where a workload's ellipses are, and how large.
#[derive(Clone, Copy, Debug)]
pub enum Layout {
    /// Uniformly random centres and colours in one style, with radii from the first to the second.
    Uniform(Style, [u32; 2]),
    /// One of the scenes that users have.
    Everyday(Everyday),
}

/// A scene to time, on an opaque background.
#[derive(Clone, Debug)]
pub struct Workload {
    /// The name that selects the workload. A cell of the grid is named `STYLE.SIZE`.
    pub name: Cow<'static, str>,
    /// The number of ellipses.
    pub count: usize,
    /// Where the ellipses are, and how large.
    pub layout: Layout,
    /// How the ellipses are painted.
    pub paint: Paint,
}

impl Workload {
    /// Returns the nine everyday scenes.
    pub fn everyday() -> impl Iterator<Item = Self> {
        Everyday::ALL.into_iter().map(|(scene, name, count)| Self {
            name: name.into(),
            count,
            layout: Layout::Everyday(scene),
            paint: Paint::Flat(Blend::Over),
        })
    }

    /// Returns the ten headline workloads.
    pub fn headline() -> impl Iterator<Item = Self> {
        [
            ("outline-small", 100_000, [2, 16], OUTLINE),
            ("outline-large", 2_000, [16, 256], OUTLINE),
            ("fill-sparse", 2_000, [4, 32], OPAQUE),
            ("fill-small", 100_000, [2, 16], OPAQUE),
            ("fill-large", 2_000, [16, 256], OPAQUE),
            ("blend", 10_000, [8, 64], FILL),
            ("dots", 1_000_000, [1, 4], FILL),
            ("smooth-fill", 10_000, [4, 64], SMOOTH_FILL),
            ("smooth-stroke", 10_000, [4, 64], SMOOTH_STROKE),
            ("smooth-dots", 100_000, [1, 6], SMOOTH_FILL),
        ]
        .into_iter()
        .map(|(name, count, radii, style)| Self {
            name: name.into(),
            count,
            layout: Layout::Uniform(style, radii),
            paint: Paint::Flat(Blend::Over),
        })
    }

    /// Returns the cells of the grid, row by row.
    pub fn grid() -> impl Iterator<Item = Self> {
        STYLES.into_iter().flat_map(|style| {
            SIZES.map(|(size, count, radii)| Self {
                name: format!("{}.{size}", style.name).into(),
                count,
                layout: Layout::Uniform(style, radii),
                paint: Paint::Flat(Blend::Over),
            })
        })
    }

    /// Returns each paint on the workloads that suit it. They are named `PAINT/WORKLOAD`.
    pub fn paints() -> impl Iterator<Item = Self> {
        let fills: &[&str] = &["blend", "smooth-dots", "smooth-fill", "smooth-fill.large"];
        let strokes = &[
            "outline.medium",
            "turned-thick.medium",
            "smooth-thick.small",
            "smooth-stroke",
            "smooth-thick.large",
        ];
        let paints = [
            ("rim", Paint::Rim(Falloff::Linear), fills),
            ("gaussian", Paint::Rim(Falloff::Gaussian), fills),
            ("linear", Paint::Linear, fills),
            ("focal", Paint::Focal, fills),
            ("dashed", Paint::Dashed, strokes),
            ("multiply", Paint::Flat(Blend::Multiply), fills),
            ("screen", Paint::Flat(Blend::Screen), fills),
            ("soft-light", Paint::Flat(Blend::SoftLight), fills),
            ("replace", Paint::Flat(Blend::Replace), fills),
            ("erase", Paint::Flat(Blend::Erase), fills),
        ];
        paints.into_iter().flat_map(|(name, paint, bases)| {
            bases.iter().map(move |base| Self {
                name: format!("{name}/{base}").into(),
                paint,
                ..Self::named(base)
            })
        })
    }

    /// Returns the workload of this name, which must exist.
    pub fn named(name: &str) -> Self {
        let mut all = Self::everyday().chain(Self::headline()).chain(Self::grid());
        all.find(|workload| workload.name == name).expect("a standard workload")
    }

    /// Returns the workload of this name, or all of the group `everyday`, `headline`, `grid` or
    /// `paints`.
    ///
    /// # Errors
    ///
    /// Fails with a message that lists the names, if nothing has this one.
    pub fn select(name: &str) -> Result<Vec<Self>, String> {
        let named = || Self::everyday().chain(Self::headline());
        let all = named().chain(Self::grid()).chain(Self::paints());
        let chosen: Vec<_> = match name {
            "everyday" => Self::everyday().collect(),
            "headline" => Self::headline().collect(),
            "grid" => Self::grid().collect(),
            "paints" => Self::paints().collect(),
            _ => all.filter(|workload| workload.name == name).collect(),
        };
        if chosen.is_empty() {
            let names = Vec::from_iter(named().map(|workload| workload.name)).join(", ");
            return Err(format!(
                "no workload is named {name}: try everyday, headline, grid, paints, a cell such as pie.small, or {names}"
            ));
        }
        Ok(chosen)
    }

    /// Returns the options with which the workload is drawn.
    pub fn options(&self) -> Options {
        let smooth = match self.layout {
            Layout::Uniform(style, _) => style.name.starts_with("smooth"),
            Layout::Everyday(_) => true,
        };
        let blend = if let Paint::Flat(blend) = self.paint { blend } else { Blend::Over };
        // Black would stay black under most blends.
        let background =
            if blend == Blend::Over { Color::BLACK } else { Color::rgb(150, 150, 150) };
        Options::new().with_background(background).with_smooth(smooth).with_blend(blend)
    }

    /// Returns a finish for each shape, or none if the colours are flat.
    pub fn finishes(&self) -> Vec<Finish> {
        let filled = |course| {
            Finish::new().with_fill(Gradient::new(course, &STOPS).expect("a valid gradient"))
        };
        let finish = match self.paint {
            Paint::Flat(_) => return Vec::new(),
            Paint::Rim(falloff) => Finish::new().with_rim(Color::TRANSPARENT, falloff),
            Paint::Linear => filled(Course::Linear { from: [-1.0, 0.0], to: [1.0, 0.0] }),
            Paint::Focal => filled(Course::Focal {
                focus: FOCUS,
                focus_radius: 0.0,
                centre: [0.0; 2],
                radius: 1.0,
            }),
            Paint::Dashed => Finish::new().with_dash(Dash::new(&DASH).expect("a valid dash")),
        };
        vec![finish; self.count]
    }

    /// Returns the workload's shapes, with their centres spread over a canvas of this size.
    pub fn shapes(&self, [width, height]: [u32; 2], seed: u64) -> Vec<Shape> {
        let (Style { fill_alpha, stroke_width, geometry, .. }, radii) = match self.layout {
            Layout::Uniform(style, radii) => (style, radii),
            Layout::Everyday(scene) => return scene.shapes(self.count, [width, height], seed),
        };
        let mut rng = fastrand::Rng::with_seed(seed);
        let shape = |_| {
            let [x, y, rx, ry] =
                [[0, width - 1], [0, height - 1], radii, radii].map(|[low, high]| match geometry {
                    Geometry::Upright => rng.u32(low..=high) as f32,
                    _ => low as f32 + (high - low) as f32 * rng.f32(),
                });
            let mut color = |alpha| Color::from(rng.u32(..).to_le_bytes()).with_alpha(alpha);
            let mut shape = Shape::new(x, y, rx, ry).with_fill(color(fill_alpha));
            if stroke_width > 0.0 {
                shape = shape.with_stroke(color(255), stroke_width);
            }
            if geometry != Geometry::Upright {
                shape.angle = 180.0 * rng.f32();
            }
            if geometry == Geometry::Sliced {
                let start = rng.u32(0..360);
                shape = shape.with_sector(start as f32, (start + rng.u32(30..=330)) as f32);
            }
            shape
        };
        (0..self.count).map(shape).collect()
    }
}
