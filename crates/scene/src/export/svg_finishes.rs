//! Gradients and dashes as SVG writes them.

use std::io::{self, Write};

use ellipse_raster::{Color, Course, Dash, Falloff, Gradient, Shape, Spread};

use crate::color::{mixed, steps_between};
use crate::read::length_to_ray;

/// The number of straight pieces that follow a Gaussian to within a level.
const BELL_STEPS: u32 = 24;

/// Returns the radial gradient that looks the same as a rim.
pub(super) fn of_rim(centre: Color, rim: Color, falloff: Falloff) -> Option<Gradient> {
    let (steps, fall) = (if falloff == Falloff::Gaussian { BELL_STEPS } else { 1 }, |t: f64| {
        (-4.5 * t * t).exp_m1()
    });
    let stop = |step: u32| {
        let t = f64::from(step) / f64::from(steps);
        (t as f32, mixed(centre, rim, fall(t) / fall(1.0)))
    };
    let stops: Vec<_> = (0..=steps).map(stop).collect();
    Gradient::new(Course::Radial { centre: [0.0; 2], radius: 1.0 }, &stops).ok()
}

/// Defines a shape's gradient, in the coordinates of an element that is turned as the shape is.
pub(super) fn write_gradient(
    out: &mut impl Write,
    id: &str,
    shape: &Shape,
    gradient: &Gradient,
) -> io::Result<()> {
    let circle = |[x, y]: [f64; 2], radius| format!(r#"cx="{x}" cy="{y}" r="{radius}""#);
    let (name, course) = match gradient.course() {
        Course::Linear { from: [x1, y1], to: [x2, y2] } => {
            ("linearGradient", format!(r#"x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}""#))
        }
        Course::Radial { centre, radius } => ("radialGradient", circle(centre, radius)),
        Course::Focal { focus: [x, y], focus_radius, centre, radius } => (
            "radialGradient",
            format!(r#"{} fx="{x}" fy="{y}" fr="{focus_radius}""#, circle(centre, radius)),
        ),
        _ => return Err(io::ErrorKind::Unsupported.into()),
    };
    let spread = match gradient.spread() {
        Spread::Repeat => r#" spreadMethod="repeat""#,
        Spread::Reflect => r#" spreadMethod="reflect""#,
        _ => "",
    };
    let ([a, b, c, d, e, f], [x, y, rx, ry]) =
        (gradient.transform(), [shape.x, shape.y, shape.rx, shape.ry].map(f64::from));
    let matrix = [rx * a, ry * b, rx * c, ry * d, x + rx * e, y + ry * f]
        .map(|part| (part as f32).to_string())
        .join(" ");
    write!(
        out,
        r#"<{name} id="{id}" gradientUnits="userSpaceOnUse" gradientTransform="matrix({matrix})" {course}{spread}>"#
    )?;
    let mut last = None;
    for stop in straight_stops(gradient.stops()).filter(|&stop| last.replace(stop) != Some(stop)) {
        let (position, color, opacity) =
            (stop.0, stop.1.with_alpha(255), f32::from(stop.1.a) / 255.0);
        write!(
            out,
            r#"<stop offset="{position}" stop-color="{color}" stop-opacity="{opacity:.4}"/>"#
        )?;
    }
    writeln!(out, "</{name}>")
}

/// Returns stops that look the same in SVG, which mixes straight colours. Some stops come twice.
fn straight_stops(stops: &[(f32, Color)]) -> impl Iterator<Item = (f32, Color)> {
    let legs = stops.iter().zip(stops.iter().skip(usize::from(stops.len() > 1)));
    legs.flat_map(|(&(start, from), &(end, to))| {
        // A transparent end has no colour of its own.
        let ends = [(from, to), (to, from)]
            .map(|(own, other)| if own.a == 0 { other.with_alpha(0) } else { own });
        // The straight colour changes fastest at the fainter end, so writing needs more steps than
        // reading.
        let steps = 2 * steps_between(ends[0], ends[1]) - 1;
        let between = (1..steps).map(move |step| {
            let share = step as f32 / steps as f32;
            (start + share * (end - start), mixed(from, to, share.into()))
        });
        [(start, ends[0])].into_iter().chain(between).chain([(end, ends[1])])
    })
}

/// Returns the attributes for a dashed stroke.
pub(super) fn dash_attributes(shape: &Shape, dash: &Dash, scale: f64) -> String {
    let lengths: Vec<_> = dash
        .lengths()
        .iter()
        .map(|&length| ((f64::from(length) * scale) as f32).to_string())
        .collect();
    // An arc starts at its ray, but an ellipse on its own x axis.
    let start = if shape.is_whole() {
        length_to_ray(shape, (f64::from(shape.start) + 180.0).rem_euclid(360.0) - 180.0)
    } else {
        0.0
    };
    let offset = (f64::from(dash.offset()) * scale - start) as f32;
    let offset =
        if offset == 0.0 { String::new() } else { format!(r#" stroke-dashoffset="{offset}""#) };
    format!(r#" stroke-dasharray="{}"{offset}"#, lengths.join(" "))
}
