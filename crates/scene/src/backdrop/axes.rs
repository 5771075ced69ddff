//! How the pages of a stack go through channels, slices and time.

/// One dimension of a stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Axis {
    /// The step in pages from one position to the next.
    pub(crate) stride: usize,
    pub(crate) len: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Axes {
    pub(super) channels: Axis,
    pub(super) slices: Axis,
    pub(super) times: Axis,
}

impl Axes {
    /// Returns the axes of pages that simply follow each other.
    pub(super) fn plain(pages: usize) -> Self {
        let single = Axis { stride: 1, len: 1 };
        Self { channels: single, slices: Axis { stride: 1, len: pages }, times: single }
    }

    /// Takes each dimension's letter and length, with the one that changes fastest first. Returns
    /// the axes and their number of pages, unless that is zero or overflows.
    pub(super) fn of(dimensions: impl IntoIterator<Item = (char, usize)>) -> Option<(Self, usize)> {
        let (mut axes, mut stride) = (Self::plain(1), 1usize);
        for (letter, len) in dimensions {
            match letter {
                'C' => axes.channels = Axis { stride, len },
                'T' => axes.times = Axis { stride, len },
                _ if len > 1 => axes.slices = Axis { stride, len },
                _ => {}
            }
            stride = stride.checked_mul(len).filter(|&pages| pages > 0)?;
        }
        Some((axes, stride))
    }
}
