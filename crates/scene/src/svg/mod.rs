//! The ellipses and circles of an SVG file.

mod css;
mod dashes;
mod document;
mod ellipse;
mod gradients;
mod links;
mod outlines;
mod placement;
mod style;
mod transform;
mod viewport;
mod walk;

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::Read;

pub(crate) use dashes::length_to_ray;
use ellipse_raster::Blend;

use crate::error::Fault;
use crate::still::Still;
use crate::{Problem, Settings};

/// How often each thing came up in which the picture differs from a browser's, or may.
#[derive(Default)]
pub(crate) struct Omissions(RefCell<BTreeMap<Cow<'static, str>, u64>>);

impl Omissions {
    fn add(&self, what: impl Into<Cow<'static, str>>) {
        *self.0.borrow_mut().entry(what.into()).or_default() += 1;
    }
}

/// The value of `mix-blend-mode` for a blend, if CSS has it.
pub(crate) fn css_blend(blend: Blend) -> Option<&'static str> {
    match blend {
        Blend::Over => Some("normal"),
        Blend::Add => Some("plus-lighter"),
        _ => blend.keeps_opaque().then_some(blend.name()),
    }
}

pub(crate) fn read(input: impl Read, settings: &Settings) -> Result<Still, Fault> {
    let bytes = document::read_bounded(input)?;
    let text = crate::text::decode(&bytes);
    let document = document::parse(&text)?;
    match document.root_element().tag_name().name() {
        "svg" => walk::collect(&document, settings),
        other => Err(Problem::NotSvg(other.to_owned()).into()),
    }
}
