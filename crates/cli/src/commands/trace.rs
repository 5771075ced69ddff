//! The textbook walk as text. Steps stream out, since there may be a billion.

use std::io::{self, Write};

use ellipse_core::textbook::{Increment, Region, Step, Walk};
use ellipse_core::{Ellipse, Point};

use crate::arguments::{Trace, TraceFormat};
use crate::{Failure, terminal};

/// The largest quadrant that is drawn, in characters.
const PICTURE: (u32, u32) = (72, 36);

pub(crate) fn run(arguments: &Trace) -> Result<(), Failure> {
    let Trace { rx, ry, .. } = *arguments;
    if arguments.view {
        return super::view::inspect(arguments);
    }
    let usage = |error: ellipse_core::Error| Failure::Usage(error.to_string());
    let (walk, exact) =
        (Walk::new(rx, ry).map_err(usage)?, Ellipse::new(Point::default(), rx, ry).map_err(usage)?);
    terminal::print(|out| match arguments.format {
        TraceFormat::Csv => write_csv(out, walk),
        TraceFormat::Json => write_json(out, walk, rx, ry),
        TraceFormat::Table => {
            write_table(out, walk.clone(), rx, ry)?;
            write_picture(out, walk, &exact)
        }
    })
}

fn write_csv(out: &mut dyn Write, mut walk: Walk) -> io::Result<()> {
    writeln!(out, "region,k,p,x,y,increment,change")?;
    walk.try_for_each(
        |Step { region, k, parameter, pixel: Point { x, y }, increment, change, .. }| {
            writeln!(
                out,
                "{},{k},{parameter},{x},{y},{},{change}",
                region.number(),
                increment.letter()
            )
        },
    )
}

/// Writes JSON by hand, because a parameter has more digits than a JSON library's numbers keep.
fn write_json(out: &mut dyn Write, walk: Walk, rx: u32, ry: u32) -> io::Result<()> {
    write!(out, r#"{{"rx": {rx}, "ry": {ry}, "start": {{"x": 0, "y": {ry}}}, "steps": ["#)?;
    let mut separator = "";
    for Step { region, k, parameter, pixel: Point { x, y }, increment, change, .. } in walk {
        let (region, letter) = (region.number(), increment.letter());
        write!(out, "{separator}\n  ")?;
        write!(
            out,
            r#"{{"region": {region}, "k": {k}, "p": {parameter}, "x": {x}, "y": {y}, "increment": "{letter}", "change": {change}}}"#
        )?;
        separator = ",";
    }
    writeln!(out, "\n]}}")
}

fn write_table(out: &mut dyn Write, walk: Walk, rx: u32, ry: u32) -> io::Result<()> {
    writeln!(out, "The midpoint walk for rx = {rx}, ry = {ry}, from (0, {ry}).")?;
    writeln!(
        out,
        "p is F(x, y) = ry^2 x^2 + rx^2 y^2 - rx^2 ry^2 at the midpoint; its sign chooses the pixel.\n"
    )?;
    let digits = rx.max(ry).to_string().len();
    let (narrow, wide) = (digits + 2, 3 * digits + 6);
    writeln!(
        out,
        "region{:>narrow$}{:>wide$}{:>narrow$}{:>narrow$}  increment",
        "k", "p", "x", "y"
    )?;
    for Step { region, k, parameter, pixel: Point { x, y }, increment, change, .. } in walk {
        let (region, parameter) = (region.number(), parameter.to_string());
        writeln!(
            out,
            "{region:6}{k:narrow$}{parameter:>wide$}{x:narrow$}{y:narrow$}  ({}) {change}",
            increment.letter()
        )?;
    }
    writeln!(out)?;
    [Increment::A, Increment::B, Increment::C, Increment::D]
        .iter()
        .try_for_each(|increment| writeln!(out, "({}) {}", increment.letter(), increment.formula()))
}

fn write_picture(out: &mut dyn Write, walk: Walk, exact: &Ellipse) -> io::Result<()> {
    let [rx, ry] = [exact.bottom_right().x, exact.bottom_right().y].map(i32::unsigned_abs);
    let block = (rx / PICTURE.0).max(ry / PICTURE.1) + 1;
    let mut rows = vec![vec!['.'; (rx / block + 1) as usize]; (ry / block + 1) as usize];
    let mut mark = |pixel: Point, sign: char| {
        rows[(pixel.y as u32 / block) as usize][(pixel.x as u32 / block) as usize] = sign
    };
    if block == 1 {
        exact
            .outline_points()
            .starting_at(0)
            .filter(|pixel| pixel.x >= 0)
            .for_each(|pixel| mark(pixel, '+'));
    }
    mark(walk.start(), '1');
    walk.for_each(|step| mark(step.pixel, if step.region == Region::One { '1' } else { '2' }));

    let scale = if block > 1 {
        format!(", {block} by {block} pixels to a character")
    } else {
        String::new()
    };
    writeln!(out, "\nThe quadrant, with each pixel's region{scale}:")?;
    let gap = if rx / block < PICTURE.0 / 2 { " " } else { "" };
    for (y, row) in rows.iter().enumerate().rev() {
        let row: Vec<_> = row.iter().map(char::to_string).collect();
        writeln!(
            out,
            "{:>width$}  {}",
            y as u32 * block,
            row.join(gap),
            width = ry.to_string().len() + 1
        )?;
    }
    if rows.iter().flatten().any(|&sign| sign == '+') {
        writeln!(out, "+ marks a pixel of the exact rule that the textbook misses.")?;
    }
    Ok(())
}
