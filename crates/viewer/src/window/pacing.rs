//! When the next frame may start.
//!
//! Presenting cannot be trusted to wait: softbuffer has no vsync, and wgpu returns at once for a
//! window that does not show.

use std::time::{Duration, Instant};

pub(super) struct Pacer {
    /// The time between two refreshes of the screen.
    pub(super) period: Duration,
    next: Instant,
}

/// What holds frames back.
#[derive(Clone, Copy)]
pub(super) enum Pace {
    Unlimited,
    /// A GPU's vsync should hold them back. The timer only steps in if it does not, so that the two
    /// never interfere.
    Hardware,
    Timer,
    /// The window is hidden, and is only looked at now and then.
    Hidden,
}

impl Pacer {
    pub(super) fn new(now: Instant) -> Self {
        Self { period: Duration::from_secs(1) / 60, next: now }
    }

    pub(super) fn next(&self) -> Instant {
        self.next
    }

    pub(super) fn started(&mut self, start: Instant, pace: Pace) {
        self.next = match pace {
            Pace::Unlimited => start,
            Pace::Hardware => start + self.period / 2,
            // Count from when the frame was due, so that waking late does not lower the rate.
            Pace::Timer if start < self.next + self.period => self.next.min(start) + self.period,
            Pace::Timer => start + self.period,
            Pace::Hidden => start + Duration::from_millis(250),
        };
    }

    /// Returns how long to sleep before a frame that was asked for without a timer. It is at most
    /// one period, so that a hidden window does not hold up its events.
    pub(super) fn delay(&self, now: Instant) -> Duration {
        self.next.saturating_duration_since(now).min(self.period)
    }

    /// Lets a frame start at once, for a window that has just come back.
    pub(super) fn wake(&mut self, now: Instant) {
        self.next = self.next.min(now + self.period);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_timer_keeps_its_rate_and_never_catches_up_in_a_burst() {
        let start = Instant::now();
        let mut pacer = Pacer::new(start);
        for _ in 0..60 {
            pacer.started(pacer.next() + Duration::from_millis(2), Pace::Timer);
        }
        assert_eq!(pacer.next() - start, pacer.period * 60);
        let late = start + Duration::from_secs(9);
        pacer.started(late, Pace::Timer);
        assert_eq!(pacer.next(), late + pacer.period);
    }

    #[test]
    fn a_frame_without_a_timer_sleeps_until_it_is_due_but_never_for_long() {
        let (start, millisecond) = (Instant::now(), Duration::from_millis(1));
        let mut pacer = Pacer::new(start);
        pacer.started(start, Pace::Timer);
        assert_eq!(pacer.delay(start + millisecond), pacer.period - millisecond);
        pacer.started(start, Pace::Hidden);
        assert_eq!(pacer.delay(start), pacer.period);
    }
}
