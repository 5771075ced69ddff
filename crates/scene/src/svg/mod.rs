//! The ellipses and circles of an SVG file.

mod document;
mod style;
mod transform;
mod walk;

use std::io::Read;

use crate::error::Fault;
use crate::still::Still;
use crate::{Problem, Settings};

pub(crate) fn read(input: impl Read, settings: &Settings) -> Result<Still, Fault> {
    let bytes = document::read_bounded(input)?;
    let text = crate::text::decode(&bytes);
    let document = document::parse(&text)?;
    match document.root_element().tag_name().name() {
        "svg" => walk::collect(&document, settings),
        other => Err(Problem::NotSvg(other.to_owned()).into()),
    }
}
