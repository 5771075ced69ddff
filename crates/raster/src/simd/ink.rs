//! The three ways to put a colour on pixels, and the span kernel that they share.

use super::{FULL_COVERAGE, Lanes};

use crate::Blend;
use crate::color::{Packed, div_255};

#[derive(Clone, Copy)]
pub(crate) struct Paint {
    pub(crate) color: Packed,
    pub(crate) blend: Blend,
}

impl Paint {
    /// The blending rules, to the letter. Every vector kernel gives these bytes.
    #[inline(always)]
    pub(crate) fn on(self, under: [u8; 4]) -> [u8; 4] {
        let (source, alpha) = (self.color.source(), u32::from(self.color.alpha()));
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
        let alpha = (share as u32 * u32::from(self.color.alpha()) + full / 2) / full;
        Self { color: self.color.with_alpha(alpha as u8), ..self }
    }

    /// Runs `work` with the cheapest ink that gives this paint.
    #[inline(always)]
    pub(crate) fn apply<L: Lanes>(self, lanes: L, work: impl WithInk<L>) {
        match self.blend {
            Blend::Over if self.color.alpha() == 255 => work.run(Opaque::new(lanes, self.color)),
            Blend::Over => work.run(Over::new(lanes, self.color)),
            Blend::Add => work.run(Add::new(lanes, self.color)),
        }
    }

    /// Sets every pixel of `row` to `pixel`.
    #[inline(always)]
    pub(crate) fn clear<L: Lanes>(lanes: L, row: &mut [u8], pixel: [u8; 4]) {
        // In two parts, so that no store of the long one straddles a cache line.
        let (ink, lead) = (
            Opaque::new(lanes, Packed(u32::from_le_bytes(pixel))),
            row.as_ptr().align_offset(64) & !3,
        );
        let (head, body) = row.split_at_mut(lead.min(row.len()));
        head.as_chunks_mut().0.fill(pixel);
        ink.span(body, body.len() / 4);
    }
}

/// A closure that is generic over the ink.
pub(crate) trait WithInk<L: Lanes> {
    fn run<I: Ink<L>>(self, ink: I);
}

/// A paint, prepared for one level's vectors.
pub(crate) trait Ink<L: Lanes>: Copy {
    const BLEND: Blend = Blend::Over;

    fn new(lanes: L, color: Packed) -> Self;
    fn lanes(self) -> L;
    fn on(self, under: L::Pixels) -> L::Pixels;

    /// Whether it paints `color` rightly.
    #[inline(always)]
    fn takes(_color: Packed) -> bool {
        true
    }

    /// Paints pixel `i` of `bytes` if bit `first + i` of `mask` is set, for one vector.
    #[inline(always)]
    fn masked(self, bytes: &mut [u8], mask: u32, first: usize) {
        let lanes = self.lanes();
        lanes.store_masked(bytes, self.on(lanes.load(bytes)), mask, first);
    }

    /// The pixel that it leaves, if that does not depend on the one under it.
    #[inline(always)]
    fn solid(self) -> Option<[u8; 4]> {
        None
    }

    /// Paints all of `run`, which is at least a vector long.
    #[inline(always)]
    fn long_span(self, run: &mut [u8]) {
        // The last vector overlaps the one before it. Reading it first keeps that harmless.
        let (lanes, last) = (self.lanes(), run.len() - L::BYTES);
        let tail = self.on(lanes.load(&run[last..]));
        let mut rest = &mut *run;
        while rest.len() > L::BYTES {
            lanes.store(rest, self.on(lanes.load(rest)));
            rest = &mut rest[L::BYTES..];
        }
        lanes.store(&mut run[last..], tail);
    }

    /// Paints the first `len` pixels of `bytes`. What follows them may be rewritten unchanged.
    #[inline(always)]
    fn span(self, bytes: &mut [u8], len: usize) {
        if len >= L::COUNT {
            self.long_span(&mut bytes[..4 * len]);
        } else if bytes.len() >= L::BYTES {
            self.masked(bytes, (1 << len) - 1, 0);
        } else {
            for pixel in bytes[..4 * len].as_chunks_mut::<4>().0 {
                let (lanes, mut vector) = (self.lanes(), [0; 64]);
                lanes.store(&mut vector, self.on(lanes.splat(*pixel)));
                pixel.copy_from_slice(&vector[..4]);
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Opaque<L: Lanes> {
    lanes: L,
    pixel: [u8; 4],
}

impl<L: Lanes> Ink<L> for Opaque<L> {
    #[inline(always)]
    fn new(lanes: L, color: Packed) -> Self {
        Self { lanes, pixel: color.0.to_le_bytes() }
    }

    #[inline(always)]
    fn takes(color: Packed) -> bool {
        color.alpha() == 255
    }

    #[inline(always)]
    fn lanes(self) -> L {
        self.lanes
    }

    #[inline(always)]
    fn on(self, _: L::Pixels) -> L::Pixels {
        self.lanes.splat(self.pixel)
    }

    #[inline(always)]
    fn solid(self) -> Option<[u8; 4]> {
        Some(self.pixel)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Over<L: Lanes> {
    lanes: L,
    color: L::Translucent,
}

impl<L: Lanes> Ink<L> for Over<L> {
    #[inline(always)]
    fn new(lanes: L, color: Packed) -> Self {
        Self { lanes, color: lanes.translucent(color) }
    }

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
pub(crate) struct Add<L: Lanes> {
    lanes: L,
    light: L::Pixels,
}

impl<L: Lanes> Ink<L> for Add<L> {
    const BLEND: Blend = Blend::Add;

    #[inline(always)]
    fn new(lanes: L, color: Packed) -> Self {
        Self { lanes, light: lanes.over(lanes.splat([0; 4]), lanes.translucent(color)) }
    }

    #[inline(always)]
    fn lanes(self) -> L {
        self.lanes
    }

    #[inline(always)]
    fn on(self, under: L::Pixels) -> L::Pixels {
        self.lanes.saturating_add(under, self.light)
    }
}
