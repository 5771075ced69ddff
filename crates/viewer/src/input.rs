//! What the user does, apart from any window system, and which key means what.

use ellipse_scene::Size;

/// One thing that the user does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Input {
    /// A key has gone down.
    Key(Key),
    /// A key that is still held repeats.
    Repeat(Key),
    /// A key has gone up.
    Release(Key),
    /// A key has gone down and typed a character. The key only counts if no text is being asked
    /// for.
    Typed(char, Option<Key>),
    /// Shift has gone down, or up.
    Shift(bool),
    /// The pointer has moved to a point of the canvas, or out of the window.
    Pointer(Option<[f64; 2]>),
    /// The button that drags has gone down, or up.
    Button(bool),
    /// The wheel has turned this many notches away from the user.
    Wheel(f64),
    /// The canvas has another size.
    Resize(Size),
}

/// A key of the keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Key {
    /// A key that types an ASCII character, in lower case, or the space bar. A key of another
    /// script counts as the character that a US keyboard has in its position.
    Char(char),
    /// The left arrow.
    Left,
    /// The right arrow.
    Right,
    /// The up arrow.
    Up,
    /// The down arrow.
    Down,
    /// The Home key.
    Home,
    /// The End key.
    End,
    /// The Tab key.
    Tab,
    /// The Enter or Return key.
    Enter,
    /// The Escape key.
    Escape,
    /// The F11 key.
    F11,
    /// The Backspace key.
    Backspace,
}

/// A command that works everywhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Global {
    Inspector,
    Fullscreen,
    Screenshot,
    Help,
    Quit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SceneCommand {
    Pause,
    Step,
    StepBack,
    Slower,
    Faster,
    NextScene,
    More,
    Fewer,
    Look,
    Smooth,
    Density,
    Threads,
    Vsync,
    Fit,
    Stress,
    Hud,
    Timings,
    Legend,
    Echo,
}

/// A command for the rows of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TableCommand {
    Ask(Question),
    Select(Tool),
    Save,
    ShowAll,
}

/// What a prompt asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Question {
    Column,
    Map,
    Scale,
    Row,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tool {
    Box,
    Lasso,
}

/// A command for the backdrop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PictureCommand {
    /// Moves the value that shows as black, which is end 0 of the range, or as white.
    Move {
        end: usize,
        is_up: bool,
    },
    Automatic,
    NextChannel,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InspectorCommand {
    Play,
    Forward,
    Back,
    First,
    Last,
    Resize(i32, i32),
    Compare,
}

/// Some keys, what they do, and the line of help that says so.
pub(crate) struct Binding<C: 'static> {
    keys: &'static [Key],
    command: C,
    pub(crate) help: (&'static str, &'static str),
}

const fn bind<C>(
    keys: &'static [Key],
    command: C,
    label: &'static str,
    text: &'static str,
) -> Binding<C> {
    Binding { keys, command, help: (label, text) }
}

pub(crate) fn command_for<C: Copy>(bindings: &[Binding<C>], key: Key) -> Option<C> {
    bindings.iter().find(|binding| binding.keys.contains(&key)).map(|binding| binding.command)
}

/// Returns whether a held key goes on acting. Keys that switch something or save a file act only
/// once.
pub(crate) fn repeats(key: Key, in_inspector: bool) -> bool {
    use InspectorCommand::{Back, Forward, Resize};
    if in_inspector {
        matches!(command_for(INSPECTOR_KEYS, key), Some(Forward | Back | Resize(..)))
    } else {
        matches!(command_for(SCENE_KEYS, key), Some(SceneCommand::Step | SceneCommand::StepBack))
            || matches!(command_for(PICTURE_KEYS, key), Some(PictureCommand::Move { .. }))
    }
}

use Key::Char;

pub(crate) const GLOBAL_KEYS: &[Binding<Global>] = &[
    bind(&[Char('i')], Global::Inspector, "I", "the algorithm step by step, or back"),
    bind(&[Key::F11], Global::Fullscreen, "F11", "fullscreen"),
    bind(&[Char('p')], Global::Screenshot, "P", "save a screenshot"),
    bind(&[Char('?'), Char('/')], Global::Help, "?", "this list"),
    bind(&[Key::Escape, Char('q')], Global::Quit, "Esc or Q", "quit"),
];

pub(crate) const SCENE_KEYS: &[Binding<SceneCommand>] = &[
    bind(&[Char(' ')], SceneCommand::Pause, "Space", "pause or play"),
    bind(&[Char('.'), Key::Right], SceneCommand::Step, ". or Right", "one frame forward"),
    bind(&[Char(','), Key::Left], SceneCommand::StepBack, ", or Left", "one frame back"),
    bind(&[Char('[')], SceneCommand::Slower, "[", "half the speed"),
    bind(&[Char(']')], SceneCommand::Faster, "]", "twice the speed"),
    bind(&[Char('n'), Key::Tab], SceneCommand::NextScene, "N or Tab", "next scene"),
    bind(&[Char('+'), Char('='), Key::Up], SceneCommand::More, "+ or Up", "twice the ellipses"),
    bind(&[Char('-'), Key::Down], SceneCommand::Fewer, "- or Down", "half the ellipses"),
    bind(&[Char('o')], SceneCommand::Look, "O", "outlines, fills, or the scene's own"),
    bind(&[Char('s')], SceneCommand::Smooth, "S", "crisp or smooth"),
    bind(&[Char('d')], SceneCommand::Density, "D", "the shapes or their density"),
    bind(&[Char('t')], SceneCommand::Threads, "T", "one thread or all"),
    bind(&[Char('v')], SceneCommand::Vsync, "V", "vsync"),
    bind(&[Char('f'), Char('0'), Key::Home], SceneCommand::Fit, "F or 0", "fit the scene"),
    bind(&[Char('x')], SceneCommand::Stress, "X", "start or stop a stress test"),
    bind(&[Char('h')], SceneCommand::Hud, "H", "hide or show the overlay"),
    bind(&[Char('z')], SceneCommand::Timings, "Z", "the timing panel, large or small"),
    bind(&[Char('y')], SceneCommand::Legend, "Y", "hide or show the legend"),
    bind(&[Char('e')], SceneCommand::Echo, "E", "print the command for this view"),
];

pub(crate) const TABLE_KEYS: &[Binding<TableCommand>] = &[
    bind(&[Char('k')], TableCommand::Ask(Question::Column), "K", "choose the column to colour by"),
    bind(&[Char('m')], TableCommand::Ask(Question::Map), "M", "choose the colour map"),
    bind(&[Char('j')], TableCommand::Ask(Question::Scale), "J", "choose a linear or log scale"),
    bind(&[Char('g')], TableCommand::Ask(Question::Row), "G", "go to a row, by number or value"),
    bind(&[Char('b')], TableCommand::Select(Tool::Box), "B", "select with a box"),
    bind(&[Char('l')], TableCommand::Select(Tool::Lasso), "L or Shift", "select with a lasso"),
    bind(&[Char('w')], TableCommand::Save, "W", "save the selected rows"),
    bind(&[Char('a')], TableCommand::ShowAll, "A", "show all rows, and select none"),
];

pub(crate) const LEGEND_HELP: &[(&str, &str)] =
    &[("click", "hide or show a legend's category"), ("Shift click", "show that category alone")];

pub(crate) const PICTURE_KEYS: &[Binding<PictureCommand>] = &[
    bind(
        &[Char('1')],
        PictureCommand::Move { end: 0, is_up: false },
        "1",
        "lower the picture's black level",
    ),
    bind(&[Char('2')], PictureCommand::Move { end: 0, is_up: true }, "2", "raise its black level"),
    bind(
        &[Char('3')],
        PictureCommand::Move { end: 1, is_up: false },
        "3",
        "lower its white level: brighter",
    ),
    bind(
        &[Char('4')],
        PictureCommand::Move { end: 1, is_up: true },
        "4",
        "raise its white level: darker",
    ),
    bind(&[Char('r')], PictureCommand::Automatic, "R", "choose both levels automatically"),
    bind(&[Char('c')], PictureCommand::NextChannel, "C", "the picture's next channel"),
];

pub(crate) const MOUSE_HELP: &[(&str, &str)] = &[
    ("drag", "pan, or move along the timeline"),
    ("wheel", "zoom at the pointer"),
    ("hover", "an ellipse's row, a pixel's value"),
];

pub(crate) const INSPECTOR_KEYS: &[Binding<InspectorCommand>] = &[
    bind(&[Key::Right, Char('.')], InspectorCommand::Forward, "Right", "step forward"),
    bind(&[Key::Left, Char(',')], InspectorCommand::Back, "Left", "step back"),
    bind(&[Char(' ')], InspectorCommand::Play, "Space", "play or pause"),
    bind(&[Key::Home], InspectorCommand::First, "Home", "first step"),
    bind(&[Key::End], InspectorCommand::Last, "End", "last step"),
    bind(&[Char('d')], InspectorCommand::Resize(1, 0), "D", "wider"),
    bind(&[Char('a')], InspectorCommand::Resize(-1, 0), "A", "narrower"),
    bind(&[Char('w'), Key::Up], InspectorCommand::Resize(0, 1), "W or Up", "taller"),
    bind(&[Char('s'), Key::Down], InspectorCommand::Resize(0, -1), "S or Down", "flatter"),
    bind(&[Char('e')], InspectorCommand::Compare, "E", "mark where the exact rule differs"),
];

#[cfg(test)]
mod tests {
    use super::*;

    fn keys<C>(bindings: &[Binding<C>]) -> impl Iterator<Item = Key> {
        bindings.iter().flat_map(|binding| binding.keys.iter().copied())
    }

    #[test]
    fn no_key_has_two_meanings() {
        for own in [
            keys(SCENE_KEYS).chain(keys(PICTURE_KEYS)).chain(keys(TABLE_KEYS)).collect::<Vec<_>>(),
            keys(INSPECTOR_KEYS).collect(),
        ] {
            let all: Vec<_> = own.into_iter().chain(keys(GLOBAL_KEYS)).collect();
            assert!(all.iter().enumerate().all(|(i, key)| !all[..i].contains(key)), "{all:?}");
        }
    }
}
