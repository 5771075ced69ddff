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

/// A setting that a message advises, with its value.
#[derive(Clone, Copy)]
pub(crate) enum Setting<'a> {
    Anticlockwise,
    Backdrop,
    Channel,
    Columns(&'a str),
    Decimal,
    Diameters,
    MinRadius,
    Origin(&'a str),
    Paint,
    PixelSize(&'a str),
    Play(&'a str),
    Radians,
    Radius,
    RadiusScale(&'a str),
    Smooth,
    Strict,
}

impl Setting<'_> {
    /// Spells the setting as a flag of the command, or else as a field of `Settings`.
    pub(crate) fn spelt(self, as_flag: bool) -> String {
        let (flag, field, value) = match self {
            Self::Anticlockwise => ("--anticlockwise", "`Units::anticlockwise`", ""),
            Self::Backdrop => ("--image", "`Settings::backdrop`", ""),
            Self::Channel => ("--channel N", "`Backdrop::with_channel`", ""),
            Self::Columns(mapping) => ("--columns", "`Settings::columns`", mapping),
            Self::Decimal => ("--decimal point or --decimal comma", "`Settings::decimal`", ""),
            Self::Diameters => ("--diameters", "`Units::diameters`", ""),
            Self::MinRadius => ("--min-radius", "`Settings::min_radius`", "1"),
            Self::Origin(origin) => ("--origin", "`Units::origin`", origin),
            Self::Paint => ("--fill and --stroke", "`Settings::fill` and `Settings::stroke`", ""),
            Self::PixelSize(size) => ("--pixel-size", "`Units::pixel_size`", size),
            Self::Play(column) => ("--play", "`Settings::play`", column),
            Self::Radians => ("--radians", "`Units::radians`", ""),
            Self::Radius => ("--radius R", "`Settings::radius`", ""),
            Self::RadiusScale(scale) => ("--radius-scale", "`Settings::radius_scale`", scale),
            Self::Smooth => ("--smooth", "`Settings::smooth`", ""),
            Self::Strict => ("--strict", "`Settings::strict`", ""),
        };
        let is_one_word = value.chars().all(|c| c.is_alphanumeric() || "=,._-".contains(c));
        match (as_flag, value) {
            (true, "") => flag.to_owned(),
            (false, "") => field.to_owned(),
            (true, _) if is_one_word => format!("{flag} {value}"),
            (true, _) => format!("{flag} '{}'", value.replace('\'', "'\\''")),
            (false, _) => format!("{field} as {value:?}"),
        }
    }
}

/// The settings that would read a file in another way.
///
/// It displays as fields of [`Settings`](crate::Settings). Formatted as `{:#}`, it displays as
/// flags of the `ellipses` command.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Advice {
    flags: String,
    fields: String,
}

impl Advice {
    pub(crate) fn new<'a>(settings: impl IntoIterator<Item = Setting<'a>>) -> Self {
        let (flags, fields): (Vec<_>, Vec<_>) =
            settings.into_iter().map(|setting| (setting.spelt(true), setting.spelt(false))).unzip();
        Self { flags: flags.join(" "), fields: fields.join(" and ") }
    }

    pub(super) fn spelt(&self, as_flags: bool) -> &str {
        if as_flags { &self.flags } else { &self.fields }
    }
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printable(self.spelt(f.alternate())).fmt(f)
    }
}
