//! The names that CSS has for blend modes.

use ellipse_raster::Blend;

/// Returns the value of `mix-blend-mode` for a blend mode, if CSS has one.
pub(crate) fn css_blend(blend: Blend) -> Option<&'static str> {
    match blend {
        Blend::Over => Some("normal"),
        Blend::Add => Some("plus-lighter"),
        Blend::Average => None,
        _ => blend.keeps_opaque().then_some(blend.name()),
    }
}
