//! The probe, with which tests steer a frame and see which paths it took. Without the feature
//! `__probe` it compiles to nothing.

#![cfg_attr(not(feature = "__probe"), allow(unreachable_pub, reason = "the feature exports them"))]

#[cfg(feature = "__probe")]
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::Strategy;

/// A way to save time. Only a probe can tell for sure that it ran.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortcut {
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
    /// A translucent fill was painted as the floor of a cell.
    Floor,
    /// A layer was behind the floors of all its cells in a band, and was dropped.
    BehindFloors,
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
    /// Equal boxes were counted at their corners, and spread once.
    CountedBoxes,
    /// Specks were summed without order.
    SummedSpecks,
}

/// How a band deals with overdraw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overdraw {
    /// Everything is painted.
    Painted,
    /// Hidden layers are found first, and skipped.
    Culled,
    /// Each stretch of equal pixels is blended once.
    Segmented,
}

/// Steers and watches the frames of one renderer.
#[derive(Debug, Default)]
pub struct Probe {
    /// Whether the renderer was made for a test. Any other runs as it does without the feature.
    #[cfg(feature = "__probe")]
    pub(crate) is_on: bool,
    /// Forces this strategy on every layer that it accepts.
    #[cfg(feature = "__probe")]
    pub strategy: Option<Strategy>,
    /// Forces this way with overdraw on every band.
    #[cfg(feature = "__probe")]
    pub overdraw: Option<Overdraw>,
    /// A bit for each strategy that ran, and for each shortcut that was taken.
    #[cfg(feature = "__probe")]
    seen: [AtomicU32; 2],
}

#[cfg(not(feature = "__probe"))]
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
    pub(crate) fn shortened(&self, usual: usize, _: usize) -> usize {
        usual
    }

    #[inline(always)]
    pub(crate) fn ran(&self, _: Strategy) {}

    #[inline(always)]
    pub(crate) fn took(&self, _: Shortcut) {}
}

#[cfg(feature = "__probe")]
impl Probe {
    pub(crate) fn forced_strategy(&self) -> Option<Strategy> {
        self.strategy
    }

    pub(crate) fn forced_overdraw(&self) -> Option<Overdraw> {
        self.overdraw
    }

    /// Chooses the length of a pass or a task, so that a test needs few shapes to have several.
    pub(crate) fn shortened(&self, usual: usize, short: usize) -> usize {
        if self.is_on { short } else { usual }
    }

    pub(crate) fn ran(&self, strategy: Strategy) {
        if self.is_on {
            self.seen[0].fetch_or(1 << strategy as u32, Relaxed);
        }
    }

    pub(crate) fn took(&self, shortcut: Shortcut) {
        if self.is_on {
            self.seen[1].fetch_or(1 << shortcut as u32, Relaxed);
        }
    }

    /// Returns the strategies that have run.
    pub fn strategies(&self) -> Vec<Strategy> {
        let seen = self.seen[0].load(Relaxed);
        Strategy::ALL.into_iter().filter(|&strategy| seen >> strategy as u32 & 1 == 1).collect()
    }

    /// Returns whether a shortcut has been taken.
    pub fn has_taken(&self, shortcut: Shortcut) -> bool {
        self.seen[1].load(Relaxed) >> shortcut as u32 & 1 == 1
    }
}
