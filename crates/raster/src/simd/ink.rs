//! The three ways to put a colour on pixels, and the span kernel that they share.

use super::{FULL_COVERAGE, Lanes};
use crate::color::div_255;
use crate::{Blend, Color};

#[derive(Clone, Copy)]
pub(crate) struct Paint {
    pub(crate) color: Color,
    pub(crate) blend: Blend,
}

impl Paint {
    /// The blending rules, to the letter. Every vector kernel gives these bytes.
    #[inline(always)]
    pub(crate) fn on(self, under: [u8; 4]) -> [u8; 4] {
        let (source, alpha) = (self.color.source(), u32::from(self.color.a));
        let mut painted = under;
        for (dst, src) in painted.iter_mut().zip(source) {
            let weighted = u32::from(src) * alpha;
            *dst = match self.blend {
                Blend::Over => div_255(weighted + u32::from(*dst) * (255 - alpha)),
                Blend::Add => dst.saturating_add(div_255(weighted)),
            };
        }
        painted
    }

    /// The paint for a pixel of which a shape covers `share`.
    #[inline(always)]
    pub(crate) fn covering(self, share: i16) -> Self {
        let full = FULL_COVERAGE as u32;
        let alpha = (share as u32 * u32::from(self.color.a) + full / 2) / full;
        Self { color: self.color.with_alpha(alpha as u8), ..self }
    }

    /// Runs `work` with the cheapest ink that gives this paint.
    #[inline(always)]
    pub(crate) fn apply<L: Lanes>(self, lanes: L, work: impl WithInk<L>) {
        match self.blend {
            Blend::Over if self.color.a == 255 => work.run(Opaque::new(lanes, self.color.into())),
            Blend::Over => work.run(Over { lanes, color: lanes.translucent(self.color) }),
            Blend::Add => {
                let light = lanes.over(lanes.splat([0; 4]), lanes.translucent(self.color));
                work.run(Add { lanes, light });
            }
        }
    }

    /// Sets every pixel of `row` to `pixel`.
    #[inline(always)]
    pub(crate) fn clear<L: Lanes>(lanes: L, row: &mut [u8], pixel: [u8; 4]) {
        Opaque::new(lanes, pixel).span(row, row.len() / 4);
    }
}

/// A closure that is generic over the ink.
pub(crate) trait WithInk<L: Lanes> {
    fn run<I: Ink<L>>(self, ink: I);
}

/// A paint, prepared for one level's vectors.
pub(crate) trait Ink<L: Lanes>: Copy {
    fn lanes(self) -> L;
    fn on(self, under: L::Pixels) -> L::Pixels;

    /// Paints pixel `i` of `bytes` if bit `first + i` of `mask` is set, for one vector.
    #[inline(always)]
    fn masked(self, bytes: &mut [u8], mask: u64, first: usize) {
        let lanes = self.lanes();
        lanes.store_masked(bytes, self.on(lanes.load(bytes)), mask, first);
    }

    /// Paints the first `len` pixels of `bytes`. What follows them may be rewritten unchanged.
    #[inline(always)]
    fn span(self, bytes: &mut [u8], len: usize) {
        let lanes = self.lanes();
        if len >= L::COUNT {
            // The last vector overlaps the one before it. Reading it first keeps that harmless.
            let last = 4 * len - L::BYTES;
            let run = &mut bytes[..4 * len];
            let tail = self.on(lanes.load(&run[last..]));
            let mut at = 0;
            while at < last {
                let vector = &mut run[at..at + L::BYTES];
                lanes.store(vector, self.on(lanes.load(vector)));
                at += L::BYTES;
            }
            lanes.store(&mut run[last..], tail);
        } else if bytes.len() >= L::BYTES {
            self.masked(bytes, (1 << len) - 1, 0);
        } else {
            let mut padded = [0; 64];
            padded[..4 * len].copy_from_slice(&bytes[..4 * len]);
            self.masked(&mut padded, u64::MAX, 0);
            bytes[..4 * len].copy_from_slice(&padded[..4 * len]);
        }
    }
}

#[derive(Clone, Copy)]
struct Opaque<L: Lanes> {
    lanes: L,
    pixels: L::Pixels,
}

impl<L: Lanes> Opaque<L> {
    #[inline(always)]
    fn new(lanes: L, pixel: [u8; 4]) -> Self {
        Self { lanes, pixels: lanes.splat(pixel) }
    }
}

impl<L: Lanes> Ink<L> for Opaque<L> {
    #[inline(always)]
    fn lanes(self) -> L {
        self.lanes
    }

    #[inline(always)]
    fn on(self, _: L::Pixels) -> L::Pixels {
        self.pixels
    }
}

#[derive(Clone, Copy)]
struct Over<L: Lanes> {
    lanes: L,
    color: L::Translucent,
}

impl<L: Lanes> Ink<L> for Over<L> {
    #[inline(always)]
    fn lanes(self) -> L {
        self.lanes
    }

    #[inline(always)]
    fn on(self, under: L::Pixels) -> L::Pixels {
        self.lanes.over(under, self.color)
    }
}

#[derive(Clone, Copy)]
struct Add<L: Lanes> {
    lanes: L,
    light: L::Pixels,
}

impl<L: Lanes> Ink<L> for Add<L> {
    #[inline(always)]
    fn lanes(self) -> L {
        self.lanes
    }

    #[inline(always)]
    fn on(self, under: L::Pixels) -> L::Pixels {
        self.lanes.saturating_add(under, self.light)
    }
}
