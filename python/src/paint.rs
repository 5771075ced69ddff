//! Colours and finishes.

use ellipse_raster::{Color, Finish, Gradient, Shading};
use ellipse_scene::Cell;
use pyo3::prelude::*;

use crate::columns::{BLOCK, Block, Table, low_bits, vectorized};
use crate::scale::Fitted;

/// Where the colours of a fill, a stroke or a rim come from. A `usize` is the index of a column.
#[derive(FromPyObject)]
pub(crate) enum Paint {
    /// One colour, with red in the lowest byte.
    Flat(u32),
    /// A column of colours with red in the lowest byte.
    Packed { packed: usize },
    /// A column for each of red, green, blue and alpha, whose values are multiplied by `scale`.
    Channels { channels: [usize; 4], scale: f64 },
    /// A column of numbers that go through a colour scale.
    Mapped {
        values: usize,
        #[pyo3(from_py_with = Fitted::new)]
        coloring: Fitted,
        has_gaps: bool,
    },
}

/// From this alpha on, rounding it to a byte changes it by under a hundredth.
const STRONG_ALPHA: f64 = 0.25;

/// What becomes of a row's colour on its way to a shape.
#[derive(Clone, Copy)]
pub(crate) struct Encoding {
    /// The column that multiplies its alpha.
    pub(crate) alpha: usize,
    pub(crate) is_bgr: bool,
    /// Whether the renderer gets [exact alphas](Paint::exact_alphas), so that none may round to 0.
    pub(crate) is_exact: bool,
}

impl Paint {
    /// Returns the colours of a block's rows, with red in the lowest byte.
    pub(crate) fn colors(&self, block: &Block<'_, '_>, encoding: Encoding) -> [u32; BLOCK] {
        let Encoding { alpha, is_bgr, is_exact } = encoding;
        let mut all = self.own_colors(block);
        let words = &mut all[..block.len];
        if matches!(self, Self::Flat(0)) {
            return all;
        }
        vectorized(
            #[inline(always)]
            || {
                if let Self::Channels { channels: [.., own], .. } = self
                    && is_exact
                {
                    for (word, &own) in words.iter_mut().zip(block.column(*own)) {
                        *word |= u32::from((own > 0.0) & (*word >> 24 == 0)) << 24;
                    }
                }
                if !(block.is_scalar(alpha) && block.column(alpha).first() == Some(&1.0)) {
                    for (word, alpha) in words.iter_mut().zip(block.column(alpha)) {
                        let exact = f64::from((*word >> 24) as i32) * alpha;
                        *word = *word & 0xff_ffff
                            | low_bits(exact).max(u32::from(is_exact & (exact > 0.0))) << 24;
                    }
                }
                if is_bgr {
                    words.iter_mut().for_each(|word| *word = word.swap_bytes().rotate_right(8));
                }
            },
        );
        all
    }

    /// Returns the colours as they were given.
    fn own_colors(&self, block: &Block<'_, '_>) -> [u32; BLOCK] {
        let mut all = [0; BLOCK];
        let words = &mut all[..block.len];
        vectorized(
            #[inline(always)]
            || match self {
                Self::Flat(word) => words.fill(*word),
                Self::Packed { packed } => {
                    for (word, &number) in words.iter_mut().zip(block.column(*packed)) {
                        *word = low_bits(number);
                    }
                }
                Self::Channels { channels, scale } => {
                    for (shift, &channel) in (0..).step_by(8).zip(channels) {
                        for (word, level) in words.iter_mut().zip(block.column(channel)) {
                            *word |= (low_bits(level * scale) & 0xff) << shift;
                        }
                    }
                }
                Self::Mapped { values, coloring, .. } => {
                    for (word, &value) in words.iter_mut().zip(block.column(*values)) {
                        *word =
                            u32::from_le_bytes(coloring.scale.color(Cell::Number(value)).into());
                    }
                }
            },
        );
        all
    }

    /// Returns whether the alphas of the colours as they were given are all the same, and whether
    /// they are whole bytes.
    pub(crate) fn own_alphas_are(&self, table: &Table<'_>) -> [bool; 2] {
        match self {
            Self::Flat(_) => [true; 2],
            Self::Packed { packed } => [table.is_scalar(*packed), true],
            Self::Channels { channels, scale } => [table.is_scalar(channels[3]), *scale == 1.0],
            Self::Mapped { coloring, has_gaps, .. } => {
                [coloring.has_one_alpha[usize::from(*has_gaps)], true]
            }
        }
    }

    /// Returns the alphas of a block's rows from 0 to 1. Only the faint ones have more digits than
    /// their [colours](Self::colors).
    pub(crate) fn exact_alphas(&self, block: &Block<'_, '_>, alpha: usize) -> [f32; BLOCK] {
        let (mut alphas, colors) = ([0.0; BLOCK], self.own_colors(block));
        let levels = match self {
            Self::Channels { channels, scale } => Some((block.column(channels[3]), scale)),
            _ => None,
        };
        for (row, (alpha, factor)) in alphas.iter_mut().zip(block.column(alpha)).enumerate() {
            let byte = f64::from((colors[row] >> 24) as i32);
            let exact = levels.map_or(byte, |(levels, scale)| levels[row] * scale) * factor / 255.0;
            // A row with a bad value is left out or refused elsewhere.
            *alpha = if exact >= STRONG_ALPHA {
                low_bits(byte * factor).min(255) as f32 / 255.0
            } else {
                exact.max(0.0) as f32
            };
        }
        alphas
    }
}

/// Returns the colour that has red in the lowest byte of a word.
#[inline]
pub(crate) fn unpack(word: u32) -> Color {
    word.to_le_bytes().into()
}

/// Swaps red and blue. Every blend mode treats channels alike, so this draws on a BGR picture.
fn swapped(color: Color) -> Color {
    Color::rgba(color.b, color.g, color.r, color.a)
}

/// The gradients and dashes of the ellipses of a file.
#[pyclass(frozen, module = "ellipse_raster._native")]
pub(crate) struct Finishes(pub(crate) Vec<Finish>);

#[pymethods]
impl Finishes {
    fn __len__(&self) -> usize {
        self.0.len()
    }
}

/// Returns a finish with red and blue swapped.
pub(crate) fn swapped_finish(finish: &Finish) -> Finish {
    let gradient = |old: &Gradient| {
        let stops: Vec<_> = old.stops().iter().map(|&(at, color)| (at, swapped(color))).collect();
        // The parts were valid in the old gradient, so the new one is never refused.
        Gradient::new(old.course(), &stops)
            .and_then(|new| new.with_spread(old.spread()).with_transform(old.transform()))
            .unwrap_or_else(|_| old.clone())
    };
    let mut new = finish.clone();
    new.stroke = finish.stroke.as_ref().map(gradient);
    match &mut new.fill {
        Some(Shading::Rim(color, _)) => *color = swapped(*color),
        Some(Shading::Gradient(fill)) => *fill = gradient(fill),
        _ => {}
    }
    new
}

/// Returns a CSS colour with red in the lowest byte, or `None` if the text is not one.
#[pyfunction]
pub(crate) fn parse_color(text: &str) -> Option<u32> {
    ellipse_scene::parse_color(text).ok().map(|color| u32::from_le_bytes(color.into()))
}
