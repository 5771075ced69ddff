//! Parsing XML, with limits on its size and its entities.

use std::io::Read;

use roxmltree::{Document, ParsingOptions};

use crate::Problem;

const MAX_BYTES: u64 = 256 << 20;
const MAX_EXPANSION: u64 = 16 << 20;
const MAX_ELEMENTS: u64 = 16_000_000;
/// About the bytes that reading takes for each tag, with the text that follows it, and for each
/// attribute.
const BYTES_PER_TAG: usize = 280;
const BYTES_PER_ATTRIBUTE: usize = 72;
/// The most entity references that the XML parser follows from within one entity.
const NESTED_REFERENCES: u64 = 256;

pub(super) fn read_bounded(input: impl Read) -> Result<Vec<u8>, Problem> {
    let mut bytes = Vec::new();
    if input.take(MAX_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_BYTES {
        return Err(Problem::PastLimit { limit: MAX_BYTES, what: "bytes in an SVG file" });
    }
    let [tags, attributes] = [b'<', b'='].map(|mark| memchr::memchr_iter(mark, &bytes).count());
    if tags as u64 > MAX_ELEMENTS {
        return Err(Problem::PastLimit { limit: MAX_ELEMENTS, what: "tags in an SVG file" });
    }
    // The parser aborts the process if memory runs out, so see first whether there is enough.
    bytes.shrink_to_fit();
    let needed = tags
        .saturating_mul(BYTES_PER_TAG)
        .saturating_add(attributes.saturating_mul(BYTES_PER_ATTRIBUTE));
    let mut probe = Vec::<u8>::new();
    let decoding = if bytes.is_ascii() { 0 } else { 3 * bytes.len() };
    probe
        .try_reserve_exact(needed.saturating_add(decoding))
        .map_err(|_| Problem::Io(std::io::ErrorKind::OutOfMemory.into()))?;
    std::hint::black_box(probe);
    Ok(bytes)
}

pub(super) fn parse(text: &str) -> Result<Document<'_>, Problem> {
    if worst_expansion(text) > MAX_EXPANSION {
        return Err(Problem::PastLimit { limit: MAX_EXPANSION, what: "bytes of entity expansion" });
    }
    // Illustrator declares its namespaces and styles as entities. External ones are never fetched.
    let options = ParsingOptions { allow_dtd: true, ..Default::default() };
    Document::parse_with_options(text, options).map_err(|error| Problem::Xml(error.to_string()))
}

/// Returns an upper bound on the bytes that entities expand to. The parser limits how deeply they
/// nest, but not how often one long entity is used.
fn worst_expansion(text: &str) -> u64 {
    let (mut longest, mut is_nested, mut scanned) = (0, false, 0);
    for (at, _) in text.match_indices("<!ENTITY") {
        let Some(open) = text[at..].find(['"', '\'']).map(|offset| at + offset) else { break };
        let value = text[open + 1..].split(&text[open..=open]).next().unwrap_or_default();
        (longest, is_nested) = (longest.max(value.len()), is_nested || value.contains('&'));
        // No real file has overlapping declarations, and they would make this search quadratic.
        scanned += open - at + value.len();
        if scanned > 2 * text.len() {
            return u64::MAX;
        }
    }
    let references = if longest == 0 { 0 } else { text.matches('&').count() as u64 };
    (references * longest as u64).saturating_mul(if is_nested { NESTED_REFERENCES } else { 1 })
}
