//! The parts of errors and notices: users' text made safe to print, and the names of settings.

use std::fmt::{self, Write};

/// A file's text in a message: quoted, cut to a length, and with no control character left raw.
pub(crate) struct Excerpt<'a>(pub(crate) &'a str, pub(crate) usize);

impl fmt::Display for Excerpt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.char_indices().nth(self.1) {
            Some((cut, _)) => write!(f, "{:?}...", &self.0[..cut]),
            None => write!(f, "{:?}", self.0),
        }
    }
}

/// Displays text with its control characters spelt out, so that it cannot steer a terminal.
///
/// ```
/// assert_eq!(ellipse_scene::Printable("a\u{1b}[2J.csv").to_string(), "a\\u{1b}[2J.csv");
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Printable<'a>(pub &'a str);

impl fmt::Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| {
            if c.is_control() { c.escape_debug().fmt(f) } else { f.write_char(c) }
        })
    }
}

/// A setting that a message advises. Each is a field of [`Settings`](crate::Settings) or of its
/// [`Units`](crate::Units), or a choice about the backdrop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is named after its field")]
pub enum Setting {
    Anticlockwise,
    Backdrop,
    Channel,
    ColorRange,
    Columns,
    Decimal,
    Diameters,
    Fill,
    Filter,
    MinRadius,
    Origin,
    PixelSize,
    Play,
    Radians,
    Radius,
    RadiusScale,
    Smooth,
    Strict,
    Stroke,
}

impl Setting {
    /// Returns the command's flag, without its dashes.
    pub fn flag(self) -> &'static str {
        self.names()[0]
    }

    fn names(self) -> [&'static str; 2] {
        match self {
            Self::Anticlockwise => ["anticlockwise", "Units::anticlockwise"],
            Self::Backdrop => ["image", "Settings::backdrop"],
            Self::Channel => ["channel", "Backdrop::with_channel"],
            Self::ColorRange => ["color-range", "Settings::color_range"],
            Self::Columns => ["columns", "Settings::columns"],
            Self::Decimal => ["decimal", "Settings::decimal"],
            Self::Diameters => ["diameters", "Units::diameters"],
            Self::Fill => ["fill", "Settings::fill"],
            Self::Filter => ["where", "Settings::filters"],
            Self::MinRadius => ["min-radius", "Settings::min_radius"],
            Self::Origin => ["origin", "Units::origin"],
            Self::PixelSize => ["pixel-size", "Units::pixel_size"],
            Self::Play => ["play", "Settings::play"],
            Self::Radians => ["radians", "Units::radians"],
            Self::Radius => ["radius", "Settings::radius"],
            Self::RadiusScale => ["radius-scale", "Settings::radius_scale"],
            Self::Smooth => ["smooth", "Settings::smooth"],
            Self::Strict => ["strict", "Settings::strict"],
            Self::Stroke => ["stroke", "Settings::stroke"],
        }
    }
}

/// How a front end writes the settings that a message advises.
#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    spell: fn(Setting, &str) -> String,
    between: &'static str,
}

impl Spelling {
    /// As fields of [`Settings`](crate::Settings), which is how errors and notices display.
    pub const FIELDS: Self = Self::new(as_field, " and ");
    /// As flags of the `ellipses` command, which is how they display with `{:#}`.
    pub const FLAGS: Self = Self::new(as_flag, " ");

    /// Creates a spelling of your own. `spell` gets a setting and its value. That is empty if there
    /// is none, and a word in capitals if the user must choose it. `between` joins several
    /// settings.
    pub const fn new(spell: fn(Setting, &str) -> String, between: &'static str) -> Self {
        Self { spell, between }
    }

    pub(super) fn of(f: &fmt::Formatter<'_>) -> Self {
        if f.alternate() { Self::FLAGS } else { Self::FIELDS }
    }

    pub(super) fn either_mark(self) -> String {
        ["point", "comma"].map(|mark| self.spell(Setting::Decimal, mark)).join(" or ")
    }

    pub(super) fn spell(self, setting: Setting, value: &str) -> String {
        (self.spell)(setting, value)
    }
}

fn as_field(setting: Setting, value: &str) -> String {
    let [_, field] = setting.names();
    if value.is_empty() { format!("`{field}`") } else { format!("`{field}` as {value:?}") }
}

fn as_flag(setting: Setting, value: &str) -> String {
    let flag = setting.flag();
    match value {
        "" => format!("--{flag}"),
        _ if value.chars().all(|c| c.is_alphanumeric() || "=,._-".contains(c)) => {
            format!("--{flag} {value}")
        }
        _ => format!("--{flag} '{}'", value.replace('\'', "'\\''")),
    }
}

/// The settings that would read a file in another way.
///
/// It displays as fields of [`Settings`](crate::Settings). Formatted as `{:#}`, it displays as
/// flags of the `ellipses` command.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Advice(Vec<(Setting, String)>);

impl Advice {
    pub(crate) fn new<'a>(settings: impl IntoIterator<Item = (Setting, &'a str)>) -> Self {
        Self(settings.into_iter().map(|(setting, value)| (setting, value.to_owned())).collect())
    }

    /// Returns each setting with its value, which is empty for one that is only switched on.
    pub fn settings(&self) -> impl Iterator<Item = (Setting, &str)> {
        self.0.iter().map(|(setting, value)| (*setting, value.as_str()))
    }

    pub(super) fn spelt(&self, spelling: Spelling) -> String {
        Vec::from_iter(self.settings().map(|(setting, value)| spelling.spell(setting, value)))
            .join(spelling.between)
    }
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printable(&self.spelt(Spelling::of(f))).fmt(f)
    }
}
