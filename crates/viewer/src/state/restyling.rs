//! Colouring and filtering a table anew, on another thread.

use ellipse_scene::{Error, Filter, Notice, Scene, Settings};

use super::State;
use crate::errand::Errand;

impl State {
    /// Changes how the rows are coloured or filtered. The old picture stays until the new one is
    /// there.
    pub(super) fn restyle(&mut self, change: impl FnOnce(&mut Settings)) {
        let before = Box::new(self.scene.settings().clone());
        change(self.scene.settings_mut());
        let after = self.scene.settings();
        if before.color_by.is_none() && after.color_by.is_none() && before.filters == after.filters
        {
            self.stale = true;
            return;
        }
        if before.filters != after.filters {
            // Fewer rows would be fitted otherwise.
            self.camera = Some(self.camera());
        }
        self.exploring.applied.get_or_insert(before);
        self.exploring.is_outdated = true;
        if self.exploring.restyling.is_none() {
            self.begin_restyling();
        }
    }

    fn begin_restyling(&mut self) {
        let (scene, mut settings) = (self.scene.clone(), self.scene.settings().clone());
        // A file that has been reloaded may have kept the colours of categories that are gone.
        let is_same_map = |old: &Settings| old.distinct_categories == settings.distinct_categories;
        if self.exploring.applied.as_deref().is_some_and(is_same_map) {
            settings.previous_colors = scene.color_scale().cloned();
        }
        self.exploring.restyling =
            Some(Errand::start_apart(&self.wake, move || scene.restyled(settings)));
        self.exploring.is_outdated = false;
        self.say_until_dismissed("going through the rows...".into());
    }

    pub(super) fn take_restyled(&mut self, restyled: Option<Result<Scene, Error>>) {
        if self.exploring.is_outdated {
            return self.begin_restyling();
        }
        let applied = self.exploring.applied.take();
        let cause = match restyled {
            Some(Ok(mut scene)) => {
                *scene.settings_mut() = self.scene.settings().clone();
                let is_news = |notice: &&Notice| {
                    matches!(notice, Notice::Uncolored { .. } | Notice::NoMatch(_))
                };
                let news = scene.notices().iter().find(is_news).map(ToString::to_string);
                (self.scene, self.stale, self.largest_reach) = (scene, true, None);
                (self.drawn_legend, self.message, self.exploring.needs_watching) =
                    (None, None, true);
                self.panels.legend = 0;
                return news.into_iter().for_each(|text| self.say(text));
            }
            Some(Err(error)) => error.to_string(),
            None => "the table is no longer at hand".to_owned(),
        };
        applied.into_iter().for_each(|settings| *self.scene.settings_mut() = *settings);
        self.say_until_dismissed(format!("error: {cause}"));
    }

    /// Returns whether the rows of a category of the legend are drawn.
    pub(crate) fn shows_category(&self, column: &str, name: &str) -> bool {
        self.scene
            .settings()
            .filters
            .iter()
            .filter(|filter| filter.is_on(column))
            .all(|filter| filter.admits(name))
    }

    /// Hides or shows the category under the pointer, or with Shift shows it alone. Returns whether
    /// there is one.
    pub(super) fn click_legend(&mut self) -> bool {
        let clicked = self
            .exploring
            .categories
            .iter()
            .find(|(_, line)| self.pointer.is_some_and(|at| line.contains(at)));
        let Some(((clicked, _), legend)) = clicked.cloned().zip(self.legend()) else {
            return false;
        };
        if self.scene.table().is_none() || self.live.is_some() || self.loading.is_some() {
            return false;
        }
        let (column, names) = (&legend.title, legend.entries.iter().map(|(name, _)| name));
        let is_alone =
            names.clone().all(|name| self.shows_category(column, name) == (*name == clicked));
        let filters = match (self.exploring.has_shift, is_alone) {
            (true, true) => Vec::new(),
            (true, false) => vec![Filter::new(column, true, &clicked)],
            (false, _) => {
                let hidden =
                    names.filter(|&name| self.shows_category(column, name) == (*name == clicked));
                hidden.map(|name| Filter::new(column, false, name)).collect()
            }
        };
        self.restyle(|settings| {
            settings.filters.retain(|filter| !filter.is_on(column));
            settings.filters.extend(filters);
        });
        true
    }
}
