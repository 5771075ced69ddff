//! The ellipses and circles of an SVG file.

mod arcs;
mod blend;
mod context;
mod css;
mod dashes;
mod document;
mod ellipse;
mod gradients;
mod isolation;
mod links;
mod omissions;
mod placement;
mod style;
mod transform;
mod viewport;
mod walk;

use std::io::Read;

pub(crate) use arcs::length_to_ray;
pub(crate) use blend::css_blend;

use crate::data::Dataset;
use crate::report::Fault;
use crate::{Problem, Settings};

pub(crate) fn read(input: impl Read, settings: &Settings) -> Result<Dataset, Fault> {
    let bytes = document::read_bounded(input)?;
    let text = crate::text::decode(&bytes);
    let document = document::parse(&text)?;
    match document.root_element().tag_name().name() {
        "svg" => walk::collect(&document, settings),
        other => Err(Problem::NotSvg(other.to_owned()).into()),
    }
}
