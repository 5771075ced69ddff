//! Asking the user to pick from a list, or to type.

use ellipse_overlay::Area;
use ellipse_scene::{Colormap, Limit, Norm, Settings};

use super::State;
use crate::input::{Input, Key, Question};

const NO_COLUMN: &str = "(none)";
const DISTINCT: &str = "distinct colours";
const TRIMMED: [Limit; 2] = [Limit::Percentile(1.0), Limit::Percentile(99.0)];
const SCALES: [(&str, Norm, [Limit; 2]); 4] = [
    ("linear", Norm::Linear, [Limit::Extreme; 2]),
    ("linear, p1..p99", Norm::Linear, TRIMMED),
    ("log", Norm::Log, [Limit::Extreme; 2]),
    ("log, p1..p99", Norm::Log, TRIMMED),
];

pub(crate) struct Prompt {
    question: Question,
    pub(crate) title: &'static str,
    pub(crate) typed: String,
    choices: Vec<String>,
    /// The position of the choice that Enter takes, among those that match.
    pub(crate) at: usize,
    /// The position of each choice that was last drawn, and its line.
    pub(crate) lines: Vec<(usize, Area)>,
}

impl Prompt {
    /// Returns the choices that contain what was typed, with an exact match first.
    pub(crate) fn matches(&self) -> Vec<&str> {
        let typed = self.typed.to_lowercase();
        let mut matches = Vec::from_iter(
            self.choices
                .iter()
                .map(String::as_str)
                .filter(|choice| choice.to_lowercase().contains(&typed)),
        );
        matches.sort_by_key(|choice| choice.to_lowercase() != typed);
        matches
    }
}

impl State {
    pub(super) fn ask(&mut self, question: Question) {
        let (settings, scale) = (self.scene.settings(), self.scene.color_scale());
        let has_categories = scale.is_some_and(|scale| scale.range().is_none());
        let (title, choices, current): (_, Vec<&str>, _) =
            match (question, self.scene.table().filter(|_| self.live.is_none())) {
                (Question::Row, _) if super::is_file(&self.scene) => {
                    let title = if self.exploring.found.is_some() {
                        "go to a row, or the next match"
                    } else {
                        "go to a number, a value or NAME=VALUE"
                    };
                    (title, Vec::new(), None)
                }
                (Question::Column, Some(table)) => (
                    "colour by",
                    [NO_COLUMN].into_iter().chain(table.names()).collect(),
                    settings.color_by.as_deref(),
                ),
                (Question::Map, table)
                    if table.and(scale).is_some() || (settings.density && scale.is_none()) =>
                {
                    let names = has_categories
                        .then_some(DISTINCT)
                        .into_iter()
                        .chain(Colormap::all().map(Colormap::name));
                    let is_distinct = has_categories && settings.distinct_categories;
                    (
                        "colour map",
                        names.collect(),
                        Some(if is_distinct { DISTINCT } else { settings.colormap.name() }),
                    )
                }
                (Question::Scale, Some(_)) if scale.is_some() => {
                    let current = SCALES.into_iter().find(|scale| {
                        (scale.1, scale.2) == (settings.color_norm, settings.color_limits)
                    });
                    (
                        "colour scale",
                        SCALES.map(|scale| scale.0).into(),
                        current.map(|scale| scale.0),
                    )
                }
                (_, Some(_)) => {
                    return self.say("first choose a column to colour by, with K".into());
                }
                _ => {
                    return self.say(
                        "that needs a table, and one that is not being played from a pipe".into(),
                    );
                }
            };
        let at = choices.iter().position(|&choice| Some(choice) == current).unwrap_or(0);
        let choices = choices.into_iter().map(str::to_owned).collect();
        self.exploring.prompt =
            Some(Prompt { question, title, typed: String::new(), choices, at, lines: Vec::new() });
        (self.help, self.message) = (None, None);
    }

    /// Gives input to the prompt, and returns whether it took it.
    pub(super) fn answer(&mut self, input: Input) -> bool {
        let Some(prompt) = &mut self.exploring.prompt else { return false };
        let last = prompt.matches().len().saturating_sub(1);
        match input {
            Input::Typed(character, _) | Input::Key(Key::Char(character)) => {
                prompt.typed.push(character);
                prompt.at = 0;
            }
            Input::Key(key) | Input::Repeat(key) => match key {
                Key::Backspace => (_, prompt.at) = (prompt.typed.pop(), 0),
                Key::Up => prompt.at = prompt.at.saturating_sub(1),
                Key::Down | Key::Tab => prompt.at = last.min(prompt.at + 1),
                Key::Enter => self.accept_answer(),
                Key::Escape => self.exploring.prompt = None,
                _ => {}
            },
            Input::Wheel(notches) => {
                prompt.at = last.min(prompt.at.saturating_add_signed(-notches.signum() as isize))
            }
            Input::Button(true) => match prompt
                .lines
                .iter()
                .find(|(_, line)| self.pointer.is_some_and(|at| line.contains(at)))
            {
                Some(&(at, _)) => {
                    prompt.at = at;
                    self.accept_answer();
                }
                None => self.exploring.prompt = None,
            },
            _ => return false,
        }
        true
    }

    fn accept_answer(&mut self) {
        let Some(prompt) = self.exploring.prompt.take() else { return };
        match (prompt.question, prompt.matches().get(prompt.at).copied()) {
            (Question::Row, _) => self.find(prompt.typed.trim()),
            (_, None) => self.exploring.prompt = Some(prompt),
            (Question::Column, Some(name)) => self.restyle(|settings| {
                settings.color_by = (name != NO_COLUMN).then(|| name.to_owned());
                settings.colored_density = false;
                // The old limits were in the units of the old column.
                set_scale(settings, SCALES[0].0);
            }),
            (Question::Map, Some(name)) => self.restyle(|settings| {
                settings.colormap = Colormap::named(name).unwrap_or_default();
                (settings.distinct_categories, settings.previous_colors) = (name == DISTINCT, None);
            }),
            (Question::Scale, Some(name)) => self.restyle(|settings| set_scale(settings, name)),
        }
    }
}

fn set_scale(settings: &mut Settings, name: &str) {
    if let Some((_, norm, limits)) = SCALES.into_iter().find(|scale| scale.0 == name) {
        (settings.color_norm, settings.color_limits, settings.color_range) = (norm, limits, None);
    }
}
