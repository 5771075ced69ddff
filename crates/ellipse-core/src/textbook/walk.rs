use core::iter::FusedIterator;

use super::{Increment, Parameter, Region, Step};
use crate::ellipse::check_radius;
use crate::word::{ByWidth, NARROW_RADIUS, Word};
use crate::{Error, Point};

/// An iterator over the steps of the textbook walk through one quadrant. The pixel at
/// [`start`](Self::start) is lit without a step.
#[derive(Clone, Debug)]
pub struct Walk {
    start: Point,
    state: ByWidth<State<i64>, State<i128>>,
}

impl Walk {
    /// Creates a walk that starts at `(0, ry)`.
    ///
    /// # Errors
    ///
    /// Fails if a radius is above [`MAX_RADIUS`](crate::MAX_RADIUS).
    pub fn new(rx: u32, ry: u32) -> Result<Self, Error> {
        check_radius(rx.max(ry))?;
        let state = if rx.max(ry) <= NARROW_RADIUS {
            ByWidth::Narrow(State::new(rx.into(), ry.into()))
        } else {
            ByWidth::Wide(State::new(rx.into(), ry.into()))
        };
        Ok(Self { start: Point::new(0, ry as i32), state })
    }

    /// Returns the first pixel, `(0, ry)`.
    pub const fn start(&self) -> Point {
        self.start
    }
}

impl Iterator for Walk {
    type Item = Step;

    #[inline]
    fn next(&mut self) -> Option<Step> {
        match &mut self.state {
            ByWidth::Narrow(state) => state.step(),
            ByWidth::Wide(state) => state.step(),
        }
    }
}

impl FusedIterator for Walk {}

/// The textbook's variables. Each `W` holds four times its value, which keeps ¼ rx² whole.
#[derive(Clone, Debug)]
struct State<W> {
    region: Region,
    k: u32,
    at: Point,
    p: W,
    rx2: W,
    ry2: W,
    two_ry2_x: W,
    two_rx2_y: W,
}

impl<W: Word> State<W> {
    fn new(rx: i64, ry: i64) -> Self {
        let (rx2, ry2) = (W::from(4 * rx * rx), W::from(4 * ry * ry));
        Self {
            region: Region::One,
            k: 0,
            at: Point::new(0, ry as i32),
            // p1₀ = ry² + ¼ rx² - rx² ry
            p: ry2 + W::from(rx * rx) - rx2 * W::from(ry),
            rx2,
            ry2,
            two_ry2_x: W::ZERO,
            two_rx2_y: rx2 * W::from(2 * ry),
        }
    }

    #[inline(always)]
    fn step(&mut self) -> Option<Step> {
        if self.at.y == 0 {
            return None;
        }
        // The slope reaches -1 where 2 ry² x ≥ 2 rx² y.
        if self.region == Region::One && self.two_ry2_x >= self.two_rx2_y {
            self.enter_region_two();
        }
        let from = self.at;
        let (increment, change) = match self.region {
            Region::One if self.p < W::ZERO => {
                self.grow_x();
                (Increment::A, self.two_ry2_x + self.ry2)
            }
            Region::One => {
                self.grow_x();
                self.drop_y();
                (Increment::B, self.two_ry2_x - self.two_rx2_y + self.ry2)
            }
            Region::Two if self.p > W::ZERO => {
                self.drop_y();
                (Increment::C, self.rx2 - self.two_rx2_y)
            }
            Region::Two => {
                self.grow_x();
                self.drop_y();
                (Increment::D, self.two_ry2_x - self.two_rx2_y + self.rx2)
            }
        };
        let step = Step {
            region: self.region,
            k: self.k,
            parameter: Parameter(self.p.into()),
            from,
            pixel: self.at,
            increment,
            change: Parameter(change.into()),
        };
        self.p += change;
        self.k += 1;
        Some(step)
    }

    /// p2₀ = ry² (x₀ + ½)² + rx² (y₀ - 1)² - rx² ry²
    #[inline(always)]
    fn enter_region_two(&mut self) {
        let (rx2, ry2) = (self.rx2.into() / 4, self.ry2.into() / 4);
        let (x, y) = (i128::from(self.at.x), i128::from(self.at.y));
        self.p = W::narrow(ry2 * (2 * x + 1).pow(2) + 4 * rx2 * (y - 1).pow(2) - 4 * rx2 * ry2);
        self.region = Region::Two;
        self.k = 0;
    }

    #[inline(always)]
    fn grow_x(&mut self) {
        self.at.x += 1;
        self.two_ry2_x += self.ry2 + self.ry2;
    }

    #[inline(always)]
    fn drop_y(&mut self) {
        self.at.y -= 1;
        self.two_rx2_y -= self.rx2 + self.rx2;
    }
}
