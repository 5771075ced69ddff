//! Every style at every size.

use ellipse_scene::{Radii, Settings, Style};

/// A column of the suite: its name, its count, and its least and greatest radius.
pub(super) type Column = (&'static str, usize, [f32; 2]);

pub(super) const SIZES: [Column; 5] = [
    ("tiny", 40_000, [1.0, 4.0]),
    ("small", 16_000, [4.0, 16.0]),
    ("medium", 4_000, [16.0, 64.0]),
    ("large", 1_000, [64.0, 256.0]),
    ("huge", 200, [256.0, 1024.0]),
];

#[derive(Clone, Copy)]
pub(super) struct Cell(Style, Column);

impl Cell {
    /// Returns the cells row by row.
    pub(super) fn all() -> impl Iterator<Item = Self> {
        Style::ALL.iter().flat_map(|&style| SIZES.map(|size| Self(style, size)))
    }

    pub(super) fn name(self) -> String {
        format!("{}.{}", self.0.name(), self.1.0)
    }

    /// Makes the swarm draw this cell.
    pub(super) fn apply(self, settings: &mut Settings) {
        let Self(style, (_, count, [least, greatest])) = self;
        settings.style = Some(style);
        settings.count = Some(count);
        settings.radii = Radii::new(least, greatest).ok();
    }
}
