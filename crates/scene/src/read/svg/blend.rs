//! The names that CSS has for blend modes.

use ellipse_raster::Blend;

/// The value of `mix-blend-mode` for a blend, if CSS has it.
pub(crate) fn css_blend(blend: Blend) -> Option<&'static str> {
    match blend {
        Blend::Over => Some("normal"),
        Blend::Add => Some("plus-lighter"),
        _ => blend.keeps_opaque().then_some(blend.name()),
    }
}
