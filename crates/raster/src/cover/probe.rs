//! The probe, with which tests steer a frame and see which paths it took. Outside tests it compiles
//! to nothing.

#[cfg(test)]
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::Strategy;

/// A way to save time that never changes a pixel, so that only a probe can tell that it ran.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shortcut {
    /// Small shapes were binned sixteen at a time.
    VectorBinning,
    /// Sixteen shapes were found to be off the canvas, and nothing more was done for them.
    OffCanvasGroup,
    /// The blocks of a small layer reached outside its band, and were clipped.
    ClippedBlocks,
    /// Single precision could not decide a speck, and left it to double precision.
    DoubtfulSpeck,
    /// Crisp specks were found to be runs of one or two pixels while they were binned.
    SpeckRun,
    /// Sixteen specks were covered while they were binned, and became pairs of pixels.
    SpeckPairs,
    /// An entry carried its box, so that its shape was not read again.
    BoxEntry,
    /// Tall shapes were stored once, and not in each band.
    UnsortedChunk,
    /// A hidden layer was dropped.
    HiddenLayer,
    /// A band was found covered, and all behind was skipped.
    CoveredBand,
    /// A narrow layer without a stamp was painted as masks.
    NarrowMasks,
    /// Smooth edges were taken for straight lines.
    StraightRows,
    /// The coverage of smooth edges was estimated a quad at a time.
    WholeQuads,
    /// A band was blended a segment at a time.
    Segments,
    /// A band had too many segments, and the rest of it was painted plainly.
    SegmentOverflow,
    /// Stamps were painted as masks.
    StampMasks,
    /// Stamps were painted a pixel at a time.
    StampPixels,
}

/// How a band deals with overdraw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overdraw {
    /// Everything is painted.
    Painted,
    /// Hidden layers are found first, and skipped.
    Culled,
    /// Each stretch of equal pixels is blended once.
    Segmented,
}

#[derive(Default)]
pub(crate) struct Probe {
    /// Forces this strategy on every layer that it accepts.
    #[cfg(test)]
    pub(crate) strategy: Option<Strategy>,
    /// Forces this way with overdraw on every band.
    #[cfg(test)]
    pub(crate) overdraw: Option<Overdraw>,
    /// A bit for each strategy that ran, and for each shortcut that was taken.
    #[cfg(test)]
    seen: [AtomicU32; 2],
}

#[cfg(not(test))]
impl Probe {
    #[inline(always)]
    pub(crate) fn forced_strategy(&self) -> Option<Strategy> {
        None
    }

    #[inline(always)]
    pub(crate) fn forced_overdraw(&self) -> Option<Overdraw> {
        None
    }

    #[inline(always)]
    pub(crate) fn ran(&self, _: Strategy) {}

    #[inline(always)]
    pub(crate) fn took(&self, _: Shortcut) {}
}

#[cfg(test)]
impl Probe {
    pub(crate) fn forced_strategy(&self) -> Option<Strategy> {
        self.strategy
    }

    pub(crate) fn forced_overdraw(&self) -> Option<Overdraw> {
        self.overdraw
    }

    pub(crate) fn ran(&self, strategy: Strategy) {
        self.seen[0].fetch_or(1 << strategy as u32, Relaxed);
    }

    pub(crate) fn took(&self, shortcut: Shortcut) {
        self.seen[1].fetch_or(1 << shortcut as u32, Relaxed);
    }

    pub(crate) fn strategies(&self) -> Vec<Strategy> {
        let seen = self.seen[0].load(Relaxed);
        Strategy::ALL.into_iter().filter(|&strategy| seen >> strategy as u32 & 1 == 1).collect()
    }

    pub(crate) fn has_taken(&self, shortcut: Shortcut) -> bool {
        self.seen[1].load(Relaxed) >> shortcut as u32 & 1 == 1
    }
}
