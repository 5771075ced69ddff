use std::io::{self, Write};

use ellipse_raster::{
    Batch, Color, Course, Dash, Falloff, Finish, Gradient, MAX_DASH_LENGTHS, Shading, Shape, Spread,
};

use super::loss::Loss;
use crate::color::mean_color;

/// Writes shapes as a CSV table that reads back to the same shapes.
///
/// # Errors
///
/// Fails if writing to `out` fails.
pub fn write_csv(out: impl Write, shapes: &[Shape]) -> io::Result<()> {
    write_batch_csv(out, Batch::new(shapes)).map(drop)
}

/// Writes a batch as a CSV table, with its rims and dashes. Returns what a table cannot hold.
///
/// # Errors
///
/// Fails if writing to `out` fails.
pub fn write_batch_csv(mut out: impl Write, batch: Batch<'_>) -> io::Result<Vec<Loss>> {
    let has_finishes = (0..batch.shapes().len()).any(|index| batch.finish(index).is_some());
    let more = if has_finishes { ",fill_rim,fill_falloff,stroke_dash" } else { "" };
    writeln!(out, "x,y,rx,ry,angle,fill,stroke,stroke_width,start,end{more}")?;
    let (plain, mut flattened, mut moved) = (Finish::new(), 0, 0);
    for (index, &shape) in batch.shapes().iter().enumerate() {
        let finish = batch.finish(index).unwrap_or(&plain);
        let (shape, rim, is_lossy) = without_stops(shape, finish);
        flattened += usize::from(is_lossy);
        let Shape { x, y, rx, ry, angle, fill, stroke, stroke_width, start, end, .. } = shape;
        write!(out, "{x},{y},{rx},{ry},{angle},")?;
        match (fill.a > 0, stroke.a > 0) {
            (true, true) => write!(out, "{fill},{stroke}"),
            (true, false) => write!(out, "{fill},"),
            (false, true) => write!(out, ",{stroke}"),
            // Two empty fields would read back as the default outline.
            (false, false) => write!(out, "none,none"),
        }?;
        write!(out, ",{stroke_width},{start},{end}")?;
        match rim {
            Some((rim, Falloff::Gaussian)) => write!(out, ",{rim},gaussian,")?,
            Some((rim, _)) => write!(out, ",{rim},linear,")?,
            None if has_finishes => write!(out, ",,,")?,
            None => {}
        }
        if let Some(dash) = &finish.dash {
            let lengths = from_offset(dash).unwrap_or_else(|| {
                moved += 1;
                dash.lengths().iter().map(|&length| length.into()).collect()
            });
            let lengths: Vec<_> = lengths
                .iter()
                .map(|length| ((length * batch.dash_scale()) as f32).to_string())
                .collect();
            write!(out, "{}", lengths.join(" "))?;
        }
        writeln!(out)?;
    }
    let losses = [
        (flattened > 0).then_some(Loss::Gradients(flattened)),
        (moved > 0).then_some(Loss::DashOffsets(moved)),
    ];
    Ok(losses.into_iter().flatten().collect())
}

/// Returns the shape and the rim that come nearest to a finish with gradients, and whether anything
/// was lost.
fn without_stops(mut shape: Shape, finish: &Finish) -> (Shape, Option<(Color, Falloff)>, bool) {
    let faded = |color: Color, by: Color| {
        color.with_alpha(((u32::from(color.a) * u32::from(by.a) + 127) / 255) as u8)
    };
    let (mut rim, mut is_lossy) = (None, finish.stroke.is_some());
    if let Some(gradient) = &finish.stroke {
        shape.stroke = faded(mean_color(gradient.stops()), shape.stroke);
    }
    match &finish.fill {
        Some(Shading::Rim(color, falloff)) => rim = Some((*color, *falloff)),
        Some(Shading::Gradient(gradient)) => match as_rim(gradient) {
            Some(ends) => {
                let [centre, edge] = ends.map(|color| faded(color, shape.fill));
                (shape.fill, rim) = (centre, Some((edge, Falloff::Linear)));
            }
            None => {
                (shape.fill, is_lossy) = (faded(mean_color(gradient.stops()), shape.fill), true)
            }
        },
        _ => {}
    }
    (shape, rim, is_lossy)
}

/// Returns the two colours of a gradient that is the same as a linear rim.
fn as_rim(gradient: &Gradient) -> Option<[Color; 2]> {
    let (&[(0.0, first), (1.0, last)], Course::Radial { centre: [x, y], radius }) =
        (gradient.stops(), gradient.course())
    else {
        return None;
    };
    let [a, b, c, d, e, f] = gradient.transform();
    let errors = [
        a * x + c * y + e,
        b * x + d * y + f,
        radius * a.hypot(b) - 1.0,
        radius * c.hypot(d) - 1.0,
        radius * radius * (a * c + b * d),
    ];
    (gradient.spread() == Spread::Pad && errors.iter().all(|error| error.abs() < 1e-4))
        .then_some([first, last])
}

/// Returns lengths that give the same dashes without an offset, unless they would be too many.
fn from_offset(dash: &Dash) -> Option<Vec<f64>> {
    let lengths: Vec<_> = dash.lengths().iter().map(|&length| f64::from(length)).collect();
    let (mut rest, mut at) = (f64::from(dash.offset()).rem_euclid(lengths.iter().sum()), 0);
    if rest == 0.0 {
        return Some(lengths);
    }
    while rest > lengths[at] && at + 1 < lengths.len() {
        (rest, at) = (rest - lengths[at], at + 1);
    }
    // The length that the offset cuts comes first and last, with an empty one to keep on and off
    // apart.
    let (is_on, tail) = (at % 2 == 0, (lengths[at] - rest).max(0.0));
    let parts: [&[f64]; 6] = [
        &[0.0][..usize::from(!is_on)],
        &[tail],
        &lengths[at + 1..],
        &lengths[..at],
        &[rest],
        &[0.0][..usize::from(is_on)],
    ];
    Some(parts.concat()).filter(|lengths| lengths.len() <= MAX_DASH_LENGTHS)
}
