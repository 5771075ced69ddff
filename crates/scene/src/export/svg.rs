use std::io::{self, Write};

use ellipse_raster::{Batch, Blend, Color, Finish, Gradient, Options, Shading, Shape};

use super::loss::Loss;
use super::svg_finishes::{dash_attributes, of_rim, write_gradient};
use crate::Size;

/// Writes shapes as SVG, with the background and the blend mode of `options`. Sectors become paths.
/// SVG draws nothing for a zero radius, so that is widened to show as it does here.
///
/// # Errors
///
/// Fails if writing to `out` fails.
pub fn write_svg(
    out: impl Write,
    shapes: &[Shape],
    size: Size,
    options: Options,
) -> io::Result<()> {
    write_batch_svg(out, Batch::new(shapes), size, options).map(drop)
}

/// Writes a batch as SVG, with its gradients and dashes. Returns what SVG cannot hold.
///
/// # Errors
///
/// Fails if writing to `out` fails.
pub fn write_batch_svg(
    mut out: impl Write,
    batch: Batch<'_>,
    size: Size,
    options: Options,
) -> io::Result<Vec<Loss>> {
    let Size { width, height } = size;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
    )?;
    let mode = crate::read::css_blend(options.blend);
    if let Some(mode) = mode.filter(|_| options.blend != Blend::Over) {
        writeln!(out, "<style>ellipse, path {{ mix-blend-mode: {mode} }}</style>")?;
    }
    if let Some(background) = options.background.filter(|color| color.a > 0) {
        writeln!(out, r#"<rect width="100%" height="100%"{}/>"#, paint("fill", background, None))?;
    }
    // SVG has its pixel centres at +0.5.
    let (plain, mut sectors) = (Finish::new(), 0);
    writeln!(out, r#"<g transform="translate(0.5 0.5)" fill="none">"#)?;
    for (index, &shape) in batch.shapes().iter().enumerate() {
        let finish = batch.finish(index).unwrap_or(&plain);
        let (shape, gradient) = match &finish.fill {
            Some(Shading::Rim(rim, falloff)) if shape.fill.a | rim.a > 0 => {
                (shape.with_fill(Color::WHITE), of_rim(shape.fill, *rim, *falloff))
            }
            Some(Shading::Gradient(gradient)) => (shape, Some(gradient.clone())),
            _ => (shape, None),
        };
        if shape.fill.a | shape.stroke.a == 0 {
            continue;
        }
        let shape = widened(shape, options.smooth);
        let mut define = |name: &str, color: Color, gradient: Option<&Gradient>| {
            let gradient = gradient
                .filter(|_| color.a > 0)
                .map(|gradient| (format!("{name}{index}"), gradient));
            gradient
                .iter()
                .try_for_each(|(id, gradient)| write_gradient(&mut out, id, &shape, gradient))?;
            io::Result::Ok(paint(name, color, gradient.map(|(id, _)| id)))
        };
        let (fill, mut stroke) = (
            define("fill", shape.fill, gradient.as_ref())?,
            define("stroke", shape.stroke, finish.stroke.as_ref())?,
        );
        stroke.extend(
            finish.dash.as_ref().map(|dash| dash_attributes(&shape, dash, batch.dash_scale())),
        );
        write_shape(&mut out, &shape, &fill, &stroke)?;
        sectors += usize::from(!shape.is_whole());
    }
    writeln!(out, "</g>\n</svg>")?;
    let losses = [
        mode.is_none().then_some(Loss::Blend(options.blend)),
        (sectors > 0).then_some(Loss::Sectors(sectors)),
    ];
    Ok(losses.into_iter().flatten().collect())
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

fn write_shape(out: &mut impl Write, shape: &Shape, fill: &str, stroke: &str) -> io::Result<()> {
    let Shape { x, y, rx, ry, angle, stroke_width, .. } = *shape;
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

/// Returns the attributes for a fill or stroke in a colour, or in the gradient with that id. The
/// opacity is an attribute of its own, because SVG 1.1 has no `#rrggbbaa`.
fn paint(name: &str, color: Color, gradient: Option<String>) -> String {
    let paint = gradient.map_or(color.with_alpha(255).to_string(), |id| format!("url(#{id})"));
    match color.a {
        0 => String::new(),
        255 => format!(r#" {name}="{paint}""#),
        a => format!(r#" {name}="{paint}" {name}-opacity="{:.4}""#, f32::from(a) / 255.0),
    }
}
