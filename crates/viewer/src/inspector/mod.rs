//! The textbook walk, step by step. Every step and pixel shown comes from `ellipse-core`.

mod grid;
mod sidebar;

use std::collections::BTreeSet;
use std::time::Duration;

use ellipse_core::textbook::{Step, Walk};
use ellipse_core::{Ellipse, Point};

use crate::Error;
use crate::input::InspectorCommand;
use crate::overlay::{Area, Pen};

/// The largest radius in the inspector. A larger curve would pass the renderer's limits once it is
/// magnified.
pub(crate) const MAX_RADIUS: u32 = 10_000;

pub(crate) struct Inspector {
    pub(crate) rx: u32,
    pub(crate) ry: u32,
    steps: Vec<Step>,
    /// The index of the step shown.
    current: usize,
    /// Pixels of the quadrant that just one of the two rules lights.
    only_textbook: Vec<Point>,
    only_exact: Vec<Point>,
    compare: bool,
    /// While playing, the time since the last step.
    playing: Option<Duration>,
}

impl Default for Inspector {
    fn default() -> Self {
        Self::new(8, 6).expect("the radii are small")
    }
}

impl Inspector {
    pub(crate) fn new(rx: u32, ry: u32) -> Result<Self, Error> {
        let too_large = || Error::InspectorRadius(rx.max(ry));
        let walk =
            Walk::new(rx, ry).ok().filter(|_| rx.max(ry) <= MAX_RADIUS).ok_or_else(too_large)?;
        let ellipse = Ellipse::new(Point::default(), rx, ry).map_err(|_| too_large())?;
        let exact: BTreeSet<_> =
            ellipse.outline_points().starting_at(0).filter(|point| point.x >= 0).collect();
        let textbook: BTreeSet<_> =
            walk.clone().map(|step| step.pixel).chain([walk.start()]).collect();
        Ok(Self {
            rx,
            ry,
            steps: walk.collect(),
            current: 0,
            only_textbook: textbook.difference(&exact).copied().collect(),
            only_exact: exact.difference(&textbook).copied().collect(),
            compare: true,
            playing: None,
        })
    }

    pub(crate) fn is_playing(&self) -> bool {
        self.playing.is_some()
    }

    /// Returns the current step. There is none if `ry` is zero.
    fn step(&self) -> Option<&Step> {
        self.steps.get(self.current)
    }

    fn last(&self) -> usize {
        self.steps.len().saturating_sub(1)
    }

    /// Returns the pixels of the quadrant up to that of the current step.
    fn lit(&self) -> impl Iterator<Item = Point> {
        let start = Point::new(0, self.ry as i32);
        [start].into_iter().chain(self.steps.iter().take(self.current + 1).map(|step| step.pixel))
    }

    /// Lets time pass, and returns whether that changed the step.
    pub(crate) fn advance(&mut self, elapsed: Duration) -> bool {
        let Some(waited) = self.playing.map(|waited| waited + elapsed) else { return false };
        // Play slowly enough to read, unless the whole walk would then take over half a minute.
        let pause =
            Duration::from_millis(600).min(Duration::from_secs(30) / (self.last() as u32 + 1));
        let steps = waited.div_duration_f64(pause) as usize;
        self.current = (self.current + steps).min(self.last());
        self.playing =
            (self.current < self.last()).then(|| waited.saturating_sub(pause * steps as u32));
        steps > 0
    }

    pub(crate) fn obey(&mut self, command: InspectorCommand) {
        let was_playing = self.playing.take().is_some();
        match command {
            InspectorCommand::Forward => self.current = (self.current + 1).min(self.last()),
            InspectorCommand::Back => self.current = self.current.saturating_sub(1),
            InspectorCommand::First => self.current = 0,
            InspectorCommand::Last => self.current = self.last(),
            InspectorCommand::Compare => self.compare = !self.compare,
            InspectorCommand::Play if was_playing => {}
            InspectorCommand::Play => {
                self.current = if self.current == self.last() { 0 } else { self.current };
                self.playing = Some(Duration::ZERO);
            }
            InspectorCommand::Resize(dx, dy) => {
                if let Ok(resized) =
                    Self::new(self.rx.saturating_add_signed(dx), self.ry.saturating_add_signed(dy))
                {
                    // A walk that was at its last step stays at its last step, so that whole
                    // outlines can be compared.
                    let wanted =
                        if self.current == self.last() { usize::MAX } else { self.current };
                    *self = Self {
                        current: wanted.min(resized.last()),
                        compare: self.compare,
                        ..resized
                    };
                }
            }
        }
    }
}

/// Draws the inspector, with smaller text in a small window. Returns the area of its sidebar.
pub(crate) fn draw(
    pen: &mut Pen<'_>,
    inspector: &Inspector,
) -> Result<Area, ellipse_raster::Error> {
    let frame = pen.frame;
    pen.font.shrink_to((frame.width / 2 / sidebar::COLUMNS).min(frame.height / 2 / sidebar::LINES));
    let width = (sidebar::COLUMNS * pen.em()).min(3 * frame.width / 4);
    let side = Area { x: frame.width - width, width, ..frame };
    grid::draw_magnified(pen, inspector, Area { width: side.x, ..frame })?;
    sidebar::draw(pen, inspector, side)?;
    pen.clip_to(frame);
    Ok(side)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_go_both_ways_and_stop_at_the_ends() {
        let mut inspector = Inspector::default();
        let mut parameter_after = |command| {
            inspector.obey(command);
            inspector.step().unwrap().parameter.to_string()
        };
        use InspectorCommand::{Back, Forward, Last};
        assert_eq!(
            [Back, Forward, Last, Forward, Back].map(&mut parameter_after),
            ["-332", "-224", "297", "297", "361"]
        );
    }

    #[test]
    fn playing_runs_to_the_end_and_stops() {
        let mut inspector = Inspector::default();
        inspector.obey(InspectorCommand::Play);
        assert!(!inspector.advance(Duration::from_millis(500)));
        assert!(inspector.advance(Duration::from_millis(800)) && inspector.current == 2);
        inspector.advance(Duration::from_secs(3600));
        assert_eq!(
            (inspector.lit().last(), inspector.is_playing()),
            (Some(Point::new(8, 0)), false)
        );
    }

    #[test]
    fn the_missing_tip_of_a_flat_ellipse_is_marked() {
        let inspector = Inspector::new(100, 1).unwrap();
        assert!(inspector.only_exact.iter().copied().eq((88..=100).map(|x| Point::new(x, 0))));
        assert!(inspector.only_textbook.is_empty() && Inspector::new(MAX_RADIUS + 1, 1).is_err());
    }
}
