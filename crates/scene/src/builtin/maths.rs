//! Randomness, motion and colour from plain arithmetic, which is the same on every platform and
//! which the compiler can vectorise.

use ellipse_raster::Color;

/// Scrambles the bits of a number, one to one.
#[inline(always)]
pub(super) fn mix(mut bits: u32) -> u32 {
    bits = (bits ^ bits >> 16).wrapping_mul(0x85eb_ca6b);
    bits = (bits ^ bits >> 13).wrapping_mul(0xc2b2_ae35);
    bits ^ bits >> 16
}

/// One shape's own stream of random numbers.
pub(super) struct Random(u32);

impl Random {
    #[inline(always)]
    pub(super) fn new(seed: u32, index: u32) -> Self {
        Self(mix(index) ^ seed)
    }

    #[inline(always)]
    pub(super) fn bits(&mut self) -> u32 {
        self.0 = self.0.wrapping_add(0x9e37_79b9);
        mix(self.0)
    }

    /// Returns a number from 0 up to 1.
    #[inline(always)]
    pub(super) fn unit(&mut self) -> f32 {
        fraction(self.bits())
    }

    #[inline(always)]
    pub(super) fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.unit()
    }

    /// Returns a number from -1 to 1 that is mostly near 0.
    #[inline(always)]
    pub(super) fn bell(&mut self) -> f32 {
        let bits = self.bits();
        ((bits & 1023) + (bits >> 10 & 1023) + (bits >> 20 & 1023)) as i32 as f32 / 1534.5 - 1.0
    }
}

#[inline(always)]
fn fraction(bits: u32) -> f32 {
    (bits >> 8) as i32 as f32 / (1 << 24) as f32
}

/// Time in whole ticks, so that a phase is exact however long a scene has run.
#[derive(Clone, Copy)]
pub(super) struct Clock(i64);

impl Clock {
    const TICKS_PER_SECOND: f64 = 4096.0;

    pub(super) fn at(seconds: f64) -> Self {
        Self((seconds * Self::TICKS_PER_SECOND).round() as i64)
    }

    /// Returns how far one tick turns, in units of 2⁻³² turns. The rate must be positive and below
    /// 4 turns a second.
    #[inline(always)]
    fn step(turns_per_second: f32) -> u32 {
        // Adding 2²³ leaves the rounded number in the low bits, which unlike a cast vectorises.
        (turns_per_second * (1 << 20) as f32 + (1 << 23) as f32).to_bits() & 0x7f_ffff
    }

    /// Returns the phase, from 0 up to 1, of something that turns at this rate and started at the
    /// phase `start` / 2³².
    #[inline(always)]
    pub(super) fn phase(self, turns_per_second: f32, start: u32) -> f32 {
        fraction((self.0 as u32).wrapping_mul(Self::step(turns_per_second)).wrapping_add(start))
    }

    /// Returns the number of whole turns that go with [`phase`](Self::phase).
    #[inline(always)]
    pub(super) fn laps(self, turns_per_second: f32, start: u32) -> u32 {
        (self.0.wrapping_mul(Self::step(turns_per_second).into()).wrapping_add(start.into()) >> 32)
            as u32
    }
}

/// Returns the sine of an angle in turns, to about 0.001.
#[inline(always)]
pub(super) fn sin(turns: f32) -> f32 {
    let t = turns - nearest(turns);
    let parabola = 8.0 * t - 16.0 * t * t.abs();
    parabola * (0.775 + 0.225 * parabola.abs())
}

#[inline(always)]
pub(super) fn cos(turns: f32) -> f32 {
    sin(turns + 0.25)
}

/// Rounds a value of up to 2²² to the nearest whole number, with no library call on any processor.
#[inline(always)]
pub(super) fn nearest(value: f32) -> f32 {
    const SHIFT: f32 = (3 << 22) as f32;
    value + SHIFT - SHIFT
}

/// Returns the colour at a `position` from 0 to 1 along evenly spaced stops, multiplied by
/// `brightness`.
#[inline(always)]
pub(super) fn gradient(stops: &[[u8; 3]], position: f32, brightness: f32) -> Color {
    let scaled = position.clamp(0.0, 0.9999) * (stops.len() - 1) as f32;
    let (from, to, share) =
        (stops[scaled as usize], stops[scaled as usize + 1], scaled - scaled as usize as f32);
    let channel = |i: usize| {
        ((f32::from(from[i]) * (1.0 - share) + f32::from(to[i]) * share) * brightness) as u8
    };
    Color::rgb(channel(0), channel(1), channel(2))
}
