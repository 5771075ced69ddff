//! Exploring a table: which input belongs to that, and the work that other threads do for it.

use std::time::Instant;

use ellipse_overlay::Area;
use ellipse_scene::{Error, Scene, Settings};

use super::finding::Found;
use super::prompt::Prompt;
use super::selecting::{Outline, Selection};
use super::{State, is_file};
use crate::errand::Errand;
use crate::input::{Input, Key, TableCommand, Tool};

#[derive(Default)]
pub(crate) struct Exploring {
    pub(crate) prompt: Option<Prompt>,
    /// The tool that the next drag selects with, and the outline of such a drag.
    pub(super) tool: Option<Tool>,
    pub(crate) outline: Option<Outline>,
    pub(super) has_shift: bool,
    pub(crate) selection: Selection,
    pub(crate) found: Option<Found>,
    /// Each category of the legend, with its line as that was last drawn.
    pub(crate) categories: Vec<(String, Area)>,
    /// The settings that the rows were coloured and filtered by, while the scene has newer ones.
    pub(super) applied: Option<Box<Settings>>,
    /// Whether the settings have changed since `restyling` began, or since the file was last
    /// watched.
    pub(super) is_outdated: bool,
    pub(crate) needs_watching: bool,
    pub(super) restyling: Option<Errand<Option<Result<Scene, Error>>>>,
    pub(super) selecting: Option<Errand<Vec<u32>>>,
    pub(super) finding: Option<Errand<Result<Found, String>>>,
    pub(super) saving: Vec<Errand<String>>,
}

fn take_done<T: Send + 'static>(errand: &mut Option<Errand<T>>) -> Option<T> {
    errand.take_if(|errand| errand.is_done_by(Instant::now()))?.result()
}

impl Exploring {
    /// Returns whether the pointer or the keys are in use.
    pub(super) fn is_busy(&self) -> bool {
        self.prompt.is_some() || self.outline.is_some()
    }

    pub(crate) fn is_working(&self) -> bool {
        self.restyling.is_some()
            || self.selecting.is_some()
            || self.finding.is_some()
            || !self.saving.is_empty()
    }

    /// Gives up all that refers to the scene that was shown.
    pub(super) fn forget_scene(&mut self) {
        (self.prompt, self.found, self.applied, self.is_outdated) = (None, None, None, false);
        (self.restyling, self.selecting, self.finding) = (None, None, None);
    }

    pub(super) fn forget_rows(&mut self) {
        (self.selection, self.found, self.selecting, self.finding) = Default::default();
    }

    /// Waits until every file is saved, and returns what there is to say of each.
    pub(crate) fn finish(&mut self) -> Vec<String> {
        self.saving.drain(..).filter_map(Errand::wait).collect()
    }
}

impl State {
    /// Handles input that is for a prompt, a selection or the legend, and returns whether it was.
    pub(super) fn explore(&mut self, input: Input) -> bool {
        let is_on_rows = is_file(&self.scene) && !self.is_on_track();
        let exploring = &mut self.exploring;
        if matches!(input, Input::Button(true) | Input::Wheel(_)) {
            exploring.found.iter_mut().for_each(|found| found.is_pinned = false);
        }
        match input {
            Input::Shift(is_down) => {
                exploring.has_shift = is_down;
                false
            }
            _ if exploring.prompt.is_some() => self.answer(input),
            Input::Key(Key::Escape) if exploring.tool.is_some() || exploring.outline.is_some() => {
                (exploring.tool, exploring.outline, self.message) = (None, None, None);
                true
            }
            Input::Button(true) if is_on_rows => self.click_legend() || self.begin_outline(),
            Input::Pointer(Some(to)) if exploring.outline.is_some() => {
                self.extend_outline(to);
                true
            }
            Input::Button(false) => self.close_outline(),
            _ => false,
        }
    }

    pub(super) fn obey_on_table(&mut self, command: TableCommand) {
        match command {
            _ if self.loading.is_some() => {}
            TableCommand::Ask(question) => self.ask(question),
            _ if !is_file(&self.scene) => self.say("an animation has no rows to select".into()),
            TableCommand::Select(tool) => {
                self.exploring.tool = Some(tool);
                self.say_until_dismissed("drag around the rows to select; Esc cancels".into());
            }
            TableCommand::Save => self.save_selection(),
            TableCommand::ShowAll => {
                self.select(Vec::new());
                if !self.scene.settings().filters.is_empty() {
                    self.restyle(|settings| settings.filters.clear());
                }
            }
        }
    }

    /// Takes the results of the work that is done.
    pub(super) fn attend(&mut self) {
        if let Some(restyled) = take_done(&mut self.exploring.restyling) {
            self.take_restyled(restyled);
        }
        if let Some(rows) = take_done(&mut self.exploring.selecting) {
            self.select(rows);
        }
        match take_done(&mut self.exploring.finding) {
            Some(Ok(found)) => self.go_to(found),
            Some(Err(failure)) => self.say(failure),
            None => {}
        }
        let saved =
            self.exploring.saving.extract_if(.., |errand| errand.is_done_by(Instant::now()));
        Vec::from_iter(saved.filter_map(Errand::result))
            .into_iter()
            .for_each(|text| self.tell(text));
    }
}
