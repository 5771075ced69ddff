//! A table that is too fine for the screen, shown by its density.

use ellipse_raster::PixelFormat;
use ellipse_scene::Notice;

use super::{State, is_file};

/// The number of shapes that tell whether a scene has more than one colour.
const SAMPLES: usize = 255;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Overview {
    /// Whether the viewer may choose density by itself.
    pub(crate) is_allowed: bool,
    /// Whether it has done so for the file that is open.
    pub(super) is_chosen: bool,
    /// Whether that file has been looked at.
    pub(super) is_decided: bool,
    pub(crate) began_as_density: bool,
}

impl State {
    /// Decides how a file that has just arrived is shown. Returns what the user should hear of it.
    pub(crate) fn appraise(&mut self) -> Vec<Notice> {
        if self.overview.is_decided
            || (self.loading.is_some() && self.scene.count() == 0)
            || self.live.is_some()
            || !is_file(&self.scene)
        {
            return Vec::new();
        }
        if std::mem::take(&mut self.overview.is_chosen) {
            let settings = self.scene.settings_mut();
            (settings.density, settings.colored_density) = (false, false);
        }
        self.overview.is_decided = true;
        self.update_scene();
        let survey = self.scene.survey(self.size, PixelFormat::Rgba);
        self.overview.is_chosen = self.overview.is_allowed && survey.suggests_density();
        if self.overview.is_chosen {
            self.toggle_density();
        }
        if self.loading.is_some() {
            return Vec::new();
        } else if !self.overview.is_chosen {
            return survey.notices();
        }
        self.say_until_dismissed(
            "most rows are under a pixel, so this is their density; D shows the shapes".into(),
        );
        vec![Notice::ShownAsDensity]
    }

    /// Goes between the shapes and their density, which keeps their colours if they have several.
    pub(super) fn toggle_density(&mut self) {
        let (scene, count) = (&self.scene, self.scene.count());
        let color = |index| scene.shape(index).map(|shape| (shape.fill, shape.stroke));
        let has_colors =
            (0..count).step_by((count / SAMPLES) | 1).any(|index| color(index) != color(0));
        let settings = self.scene.settings_mut();
        settings.density = !settings.density;
        // A density that the settings began with comes back as it was.
        settings.colored_density |=
            has_colors && settings.density && !self.overview.began_as_density;
        self.message.take_if(|_| self.loading.is_none());
        (self.drawn_legend, self.stale) = (None, true);
    }
}
