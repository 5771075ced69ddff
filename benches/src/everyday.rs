//! Scenes as users have them: circles, repeated sizes, clusters, specks and close-ups.

use std::f32::consts::TAU;

use ellipse_raster::{Color, Shape};

/// The colours of the eight clusters, from matplotlib's default cycle.
const PALETTE: [u32; 8] =
    [0x1f77b4, 0xff7f0e, 0x2ca02c, 0xd62728, 0x9467bd, 0x8c564b, 0xe377c2, 0x17becf];
const YELLOW: Color = Color::rgb(255, 255, 0);

/// A kind of picture that people draw with very many ellipses. All are anti-aliased.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Everyday {
    /// A scatter plot, with one size of circle and a white edge.
    Scatter,
    /// Faint dots of one size, as in a t-SNE or UMAP plot.
    Embedding,
    /// A bubble chart, with many small circles and a few large ones.
    Bubbles,
    /// A particle simulation, with opaque discs that nearly touch.
    Grains,
    /// The outlines of measured cells.
    Nuclei,
    /// A sky survey seen whole. Sizes follow a power law, and most are around a pixel.
    Catalogue,
    /// The error ellipses of strongly correlated values.
    Needles,
    /// A close look at a large table, of which one shape in 400 is on the canvas.
    Zoomed,
    /// The faint confidence ellipses of many fits, hundreds deep.
    Posteriors,
}

impl Everyday {
    /// Each scene with its name and its number of shapes on a 1920x1080 canvas.
    pub(crate) const ALL: [(Self, &str, usize); 9] = [
        (Self::Scatter, "scatter", 100_000),
        (Self::Embedding, "embedding", 1_000_000),
        (Self::Bubbles, "bubbles", 20_000),
        (Self::Grains, "grains", 321 * 181),
        (Self::Nuclei, "nuclei", 161 * 91),
        (Self::Catalogue, "catalogue", 200_000),
        (Self::Needles, "needles", 10_000),
        (Self::Zoomed, "zoomed", 1_000_000),
        (Self::Posteriors, "posteriors", 20_000),
    ];

    pub(crate) fn shapes(self, count: usize, size: [u32; 2], seed: u64) -> Vec<Shape> {
        let mut random = Random::new(size, seed);
        (0..count).map(|index| self.shape(index, &mut random)).collect()
    }

    fn shape(self, index: usize, random: &mut Random) -> Shape {
        let [width, height] = random.size;
        match self {
            Self::Scatter => {
                let ([x, y], color) = random.clustered();
                let marker = Shape::circle(x, y, 4.2).with_fill(color.with_alpha(0xb0));
                marker.with_stroke(Color::WHITE, 0.7)
            }
            Self::Embedding => {
                let ([x, y], color) = random.clustered();
                Shape::circle(x, y, 1.5).with_fill(color.with_alpha(0x30))
            }
            Self::Bubbles => {
                let (([x, y], color), radius) = (random.clustered(), random.normal(1.8, 0.7).exp());
                let bubble = Shape::circle(x, y, radius).with_fill(color.with_alpha(0x90));
                bubble.with_stroke(Color::rgb(32, 32, 32), 1.0)
            }
            Self::Grains => {
                let [x, y] = random.on_lattice(index, 6.0, 0.6);
                let color = palette_color(random.rng.usize(..PALETTE.len()));
                Shape::circle(x, y, random.between(2.2, 3.0)).with_fill(color)
            }
            Self::Nuclei => {
                let (centre, major) =
                    (random.on_lattice(index, 12.0, 2.0), random.between(4.0, 8.0));
                random.ellipse(centre, major, 0.45).with_stroke(YELLOW, 1.0)
            }
            Self::Catalogue => {
                let centre = [random.between(0.0, width), random.between(0.0, height)];
                let major = (0.5 * (1.0 - random.rng.f32()).powf(-1.0 / 1.5)).min(200.0);
                random.ellipse(centre, major, 0.25).with_stroke(Color::rgba(64, 255, 128, 192), 1.0)
            }
            Self::Needles => {
                let (([x, y], color), major) = (random.clustered(), random.between(8.0, 50.0));
                Shape::new(x, y, major, major * random.between(0.02, 0.2))
                    .with_angle(random.normal(-30.0, 8.0))
                    .with_fill(color.with_alpha(0x40))
                    .with_stroke(color, 1.0)
            }
            Self::Zoomed => {
                let centre = [width, height].map(|side| side * random.between(-10.0, 10.0));
                let major = random.between(6.0, 14.0);
                random.ellipse(centre, major, 0.5).with_stroke(YELLOW, 1.0)
            }
            Self::Posteriors => {
                let (([x, y], color), major) = (random.clustered(), random.between(30.0, 120.0));
                Shape::new(x, y, major, major * random.between(0.3, 0.8))
                    .with_angle(random.normal(-30.0, 15.0))
                    .with_fill(color.with_alpha(0x30))
            }
        }
    }
}

fn palette_color(index: usize) -> Color {
    let [_, r, g, b] = PALETTE[index].to_be_bytes();
    Color::rgb(r, g, b)
}

/// Seeded places and sizes on a canvas.
struct Random {
    rng: fastrand::Rng,
    size: [f32; 2],
    cluster_centres: [[f32; 2]; PALETTE.len()],
}

impl Random {
    fn new(size: [u32; 2], seed: u64) -> Self {
        let (rng, size) = (fastrand::Rng::with_seed(seed), size.map(|side| side as f32));
        let mut random = Self { rng, size, cluster_centres: [[0.0; 2]; _] };
        random.cluster_centres = [(); _].map(|()| {
            [random.between(300.0, size[0] - 300.0), random.between(250.0, size[1] - 250.0)]
        });
        random
    }

    fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.rng.f32()
    }

    /// Draws from a normal distribution, by the Box-Muller transform.
    fn normal(&mut self, mean: f32, deviation: f32) -> f32 {
        let radius = (-2.0 * (1.0 - self.rng.f32()).ln()).sqrt();
        mean + deviation * radius * (TAU * self.rng.f32()).cos()
    }

    /// Returns a point of one of the Gaussian clusters, and that cluster's colour.
    fn clustered(&mut self) -> ([f32; 2], Color) {
        let cluster = self.rng.usize(..PALETTE.len());
        let deviation = 60.0 + 15.0 * cluster as f32;
        let centre = self.cluster_centres[cluster];
        (centre.map(|mean| self.normal(mean, deviation)), palette_color(cluster))
    }

    /// Returns points row after row, as measuring tools list what they find.
    fn on_lattice(&mut self, index: usize, pitch: f32, jitter: f32) -> [f32; 2] {
        let columns = (self.size[0] / pitch) as usize + 1;
        [index % columns, index / columns]
            .map(|step| step as f32 * pitch + self.between(-jitter, jitter))
    }

    /// Returns an ellipse at any angle, whose radii have at least the ratio `flattest`.
    fn ellipse(&mut self, [x, y]: [f32; 2], major: f32, flattest: f32) -> Shape {
        Shape::new(x, y, major, major * self.between(flattest, 1.0))
            .with_angle(self.between(0.0, 180.0))
    }
}
