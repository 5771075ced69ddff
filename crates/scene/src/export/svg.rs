use std::fmt;
use std::io::{self, Write};

use ellipse_raster::{Blend, Color, Options, Shape};

use crate::Size;

/// Writes the shapes' ideal geometry, and the background and blending of `options`, as SVG.
/// Sectors become paths. A zero radius, for which SVG draws nothing, is widened to show as it does
/// here.
///
/// # Errors
///
/// If writing fails.
pub fn write_svg(
    mut out: impl Write,
    shapes: &[Shape],
    size: Size,
    options: Options,
) -> io::Result<()> {
    let Size { width, height } = size;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
    )?;
    if options.blend == Blend::Add {
        writeln!(out, "<style>ellipse, path {{ mix-blend-mode: plus-lighter }}</style>")?;
    }
    if let Some(background) = options.background.filter(|color| color.a > 0) {
        writeln!(out, r#"<rect width="100%" height="100%"{}/>"#, Paint("fill", background))?;
    }
    // SVG has its pixel centres at +0.5.
    writeln!(out, r#"<g transform="translate(0.5 0.5)" fill="none">"#)?;
    for shape in shapes.iter().filter(|shape| shape.fill.a | shape.stroke.a > 0) {
        write_shape(&mut out, &widened(*shape, options.smooth))?;
    }
    writeln!(out, "</g>\n</svg>")
}

fn widened(mut shape: Shape, is_smooth: bool) -> Shape {
    /// A stroke around a sliver is a line with round ends, and a crisp fill is a pixel wide.
    const SLIVER: f32 = 0.01;
    let least = match (shape.fill.a > 0 && !is_smooth, shape.stroke.a > 0) {
        (true, _) => 0.5,
        (false, true) => SLIVER,
        (false, false) => 0.0,
    };
    [shape.rx, shape.ry] =
        [shape.rx, shape.ry].map(|radius| if radius == 0.0 { least } else { radius });
    shape
}

fn write_shape(out: &mut impl Write, shape: &Shape) -> io::Result<()> {
    let Shape { x, y, rx, ry, angle, stroke_width, .. } = *shape;
    let (fill, stroke) = (Paint("fill", shape.fill), Paint("stroke", shape.stroke));
    let width = if stroke_width == 1.0 {
        String::new()
    } else {
        format!(r#" stroke-width="{stroke_width}""#)
    };
    let turn = if angle == 0.0 {
        String::new()
    } else {
        format!(r#" transform="rotate({angle} {x} {y})""#)
    };
    if shape.is_whole() {
        return writeln!(
            out,
            r#"<ellipse cx="{x}" cy="{y}" rx="{rx}" ry="{ry}"{turn}{fill}{stroke}{width}/>"#
        );
    }
    let on_ray = |degrees: f64| {
        let ((sin, cos), [x, y, rx, ry]) =
            (degrees.to_radians().sin_cos(), [x, y, rx, ry].map(f64::from));
        let reach = rx * ry / (ry * cos).hypot(rx * sin).max(f64::MIN_POSITIVE);
        format!("{} {}", (x + reach * cos) as f32, (y + reach * sin) as f32)
    };
    // SVG finds an arc's centre from its ends, which fails where they nearly meet or are opposite.
    let (start, sweep) =
        (f64::from(shape.start), (f64::from(shape.end) - f64::from(shape.start)).rem_euclid(360.0));
    let parts = (sweep / 90.0).ceil();
    let mut arc = format!("M{}", on_ray(start));
    for part in 1..=parts as u32 {
        arc += &format!(" A{rx} {ry} 0 0 1 {}", on_ray(start + sweep * f64::from(part) / parts));
    }
    if shape.fill.a > 0 {
        writeln!(out, r#"<path d="{arc} L{x} {y} Z"{turn}{fill}/>"#)?;
    }
    if shape.stroke.a > 0 {
        writeln!(out, r#"<path d="{arc}"{turn}{stroke}{width}/>"#)?;
    }
    Ok(())
}

/// The attributes for a fill or stroke. Opacity stands apart, as SVG 1.1 has no `#rrggbbaa`.
struct Paint(&'static str, Color);

impl fmt::Display for Paint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(name, color) = *self;
        match color.a {
            0 => Ok(()),
            255 => write!(f, r#" {name}="{color}""#),
            a => write!(
                f,
                r#" {name}="{}" {name}-opacity="{:.4}""#,
                color.with_alpha(255),
                f32::from(a) / 255.0
            ),
        }
    }
}
