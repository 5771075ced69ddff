//! The statements of a DS9 region file.

/// What DS9 writes in the first line.
pub(crate) const MARK: &str = "# Region file format";

pub(super) const IN_PIXELS: [&str; 2] = ["image", "physical"];
const OTHER_SYSTEMS: [&str; 11] = [
    "fk4",
    "fk5",
    "icrs",
    "galactic",
    "ecliptic",
    "b1950",
    "j2000",
    "wcs",
    "linear",
    "amplifier",
    "detector",
];
pub(super) const OTHER_SHAPES: [&str; 16] = [
    "box",
    "polygon",
    "point",
    "line",
    "vector",
    "text",
    "ruler",
    "compass",
    "projection",
    "annulus",
    "panda",
    "epanda",
    "bpanda",
    "segment",
    "pie",
    "rotbox",
];

/// One statement of a line.
pub(super) struct Statement<'a> {
    pub(super) text: &'a str,
    /// The first word, in lower case.
    pub(super) word: String,
    pub(super) arguments: &'a str,
    /// The comment that follows, which holds a region's properties.
    pub(super) properties: &'a str,
    /// Whether a minus or an exclamation mark takes the region away from the others.
    pub(super) is_excluded: bool,
    /// Whether `&` asks for the overlap with the region before.
    pub(super) is_intersected: bool,
}

/// Splits text into its first word, in lower case, and the rest.
pub(super) fn keyword(text: &str) -> (String, &str) {
    let text = text.trim_start_matches(['+', '-', '!', '&', '|', '*', ' ', '\t']);
    let len = text.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(text.len());
    (text[..len].to_ascii_lowercase(), text[len..].trim())
}

pub(super) fn is_system(word: &str) -> bool {
    // `wcsa` to `wcsz` are a picture's alternative systems.
    IN_PIXELS.contains(&word)
        || OTHER_SYSTEMS.contains(&word)
        || (word.len() == 4 && word.starts_with("wcs"))
}

fn is_shape(word: &str) -> bool {
    ["circle", "ellipse"].contains(&word) || OTHER_SHAPES.contains(&word)
}

/// Splits text at the first of `ends` that is not within braces. The end belongs to the rest.
fn split_bare<'a>(text: &'a str, ends: &[char]) -> (&'a str, &'a str) {
    let mut is_label = false;
    let is_end = |c: char| {
        is_label = (is_label || c == '{') && c != '}';
        !is_label && ends.contains(&c)
    };
    text.split_at(text.find(is_end).unwrap_or(text.len()))
}

/// Returns the statements of a line, up to a comment that follows none.
pub(super) fn statements(mut line: &str) -> impl Iterator<Item = Statement<'_>> {
    std::iter::from_fn(move || {
        let text = line.trim_start_matches([';', ' ', '\t', '|', ')']);
        let (word, rest) = keyword(text);
        if word.is_empty() && (rest.is_empty() || rest.starts_with('#')) {
            return None;
        }
        // A colour such as `#ff0000` is no comment.
        let ends: &[char] = if word == "global" { &[';'] } else { &[';', '#', '|', '&', ')'] };
        let (arguments, after) = split_bare(rest, ends);
        let (mut properties, trailing) = ("", after.trim_start_matches([')', '|', '&', ' ', '\t']));
        line = after;
        if let Some(comment) = trailing.strip_prefix('#') {
            (properties, line) = split_bare(comment, &[';']);
            // A semicolon in a remark does not start a statement.
            let (next, rest) = keyword(line.trim_start_matches(';'));
            if !(is_system(&next)
                || (is_shape(&next) && rest.starts_with(|c: char| c == '(' || c.is_ascii_digit())))
            {
                (properties, line) = (comment, "");
            }
        } else if trailing.starts_with('{') {
            line = split_bare(trailing, &[';']).1;
        }
        let own = text.trim_end().len() - after.strip_prefix(')').unwrap_or(after).len();
        let signs = &text[..text.find(char::is_alphanumeric).unwrap_or(0)];
        let arguments =
            arguments.split('{').next().filter(|_| word != "global").unwrap_or(arguments);
        Some(Statement {
            text: text.get(..own).unwrap_or(text),
            word,
            arguments,
            properties,
            is_excluded: signs.contains(['-', '!']),
            is_intersected: signs.contains(['&', '*']),
        })
    })
}

/// Returns the words of a shape's arguments.
pub(super) fn words(arguments: &str) -> impl Iterator<Item = &str> {
    arguments.split(['(', ',', ' ', '\t']).filter(|word| !word.is_empty())
}

/// Returns whether a file that starts with these bytes holds DS9 regions.
pub(crate) fn recognises(start: &[u8]) -> bool {
    let start = String::from_utf8_lossy(start);
    let is_preamble = |Statement { word, arguments, .. }: &Statement<'_>| {
        word == "global" || word == "tile" || (is_system(word) && arguments.is_empty())
    };
    let is_number =
        |word: &&str| word.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
    let first =
        start.split(['\n', '\r']).flat_map(statements).find(|statement| !is_preamble(statement));
    start.trim_start().starts_with(MARK)
        || first.is_some_and(|first| {
            is_shape(&first.word) && words(first.arguments).take(2).filter(is_number).count() == 2
        })
}
