//! Finding a row by its number or by a value, and going there.

use ellipse_overlay::thousands;
use ellipse_scene::Scene;

use super::State;
use crate::errand::Errand;

/// The least and the greatest radius in pixels that a found row is shown at.
const RADII: [f64; 2] = [12.0, 120.0];

pub(crate) struct Found {
    /// The rows that match and have an ellipse, and the position of the one that was gone to.
    rows: Vec<u32>,
    at: usize,
    /// Whether that one is described in place of what is under the pointer.
    pub(super) is_pinned: bool,
}

impl Found {
    pub(crate) fn pinned(&self) -> Option<u32> {
        self.is_pinned.then(|| self.rows[self.at])
    }
}

/// `first` is the number that the user gives to the first row. A number that no row has is looked
/// for as a value.
fn search(scene: &Scene, text: &str, first: u32) -> Result<Found, String> {
    let numbered = text.parse::<u32>().ok().and_then(|number| number.checked_add(1 - first));
    let mut rows = match numbered.filter(|&row| scene.locate(row).is_some()) {
        Some(row) => vec![row],
        None if scene.table().is_none() => Vec::new(),
        None => scene.find(text).map_err(|error| format!("error: {error}"))?,
    };
    let matches = rows.len();
    rows.retain(|&row| {
        scene.index_of(row).is_some() || (scene.is_animated() && scene.locate(row).is_some())
    });
    match (rows.len(), matches) {
        (0, 0) => Err(format!("no row that is drawn matches {text}")),
        (0, _) => Err(format!("the rows that match {text} are hidden, or have no ellipse")),
        _ => Ok(Found { rows, at: 0, is_pinned: true }),
    }
}

impl State {
    /// Starts to look for some text, or without any goes to the next match.
    pub(super) fn find(&mut self, text: &str) {
        if text.is_empty() {
            let next = self.exploring.found.take().map(|found| Found {
                at: (found.at + 1) % found.rows.len(),
                is_pinned: true,
                ..found
            });
            return next.into_iter().for_each(|found| self.go_to(found));
        }
        let (scene, text, first) =
            (self.scene.clone(), text.to_owned(), u32::from(self.hooks.describer.is_none()));
        self.say_until_dismissed(format!("looking for {text}..."));
        self.exploring.finding =
            Some(Errand::start_apart(&self.wake, move || search(&scene, &text, first)));
    }

    pub(super) fn go_to(&mut self, found: Found) {
        let Some((picked, time)) = self.scene.locate(found.rows[found.at]) else { return };
        if self.scene.is_animated() {
            (self.time, self.paused, self.stale) = (time, true, true);
        }
        let radius = f64::from(picked.shape.rx.max(picked.shape.ry)) * self.camera().scale();
        if radius > 0.0 {
            self.zoom(radius.clamp(RADII[0], RADII[1]) / radius);
        }
        let (at, sides) =
            (self.camera().to_canvas(picked.centre), [self.size.width, self.size.height]);
        self.camera = Some(
            self.camera()
                .panned([0, 1].map(|axis| (f64::from(sides[axis]) / 2.0 - at[axis]).round())),
        );
        self.message = None;
        if found.rows.len() > 1 {
            self.say(format!(
                "match {} of {}; G and Enter go to the next",
                thousands(found.at + 1),
                thousands(found.rows.len())
            ));
        }
        (self.exploring.found, self.overlay_is_stale) = (Some(found), true);
    }
}
