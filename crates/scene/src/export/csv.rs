use std::io::{self, Write};

use ellipse_raster::Shape;

/// Writes the project's own table, which reads back to the same shapes.
///
/// # Errors
///
/// If writing fails.
pub fn write_csv(mut out: impl Write, shapes: &[Shape]) -> io::Result<()> {
    writeln!(out, "x,y,rx,ry,angle,fill,stroke,stroke_width,start,end")?;
    for &Shape { x, y, rx, ry, angle, fill, stroke, stroke_width, start, end, .. } in shapes {
        write!(out, "{x},{y},{rx},{ry},{angle},")?;
        match (fill.a > 0, stroke.a > 0) {
            (true, true) => write!(out, "{fill},{stroke}"),
            (true, false) => write!(out, "{fill},"),
            (false, true) => write!(out, ",{stroke}"),
            // Two empty fields would read back as the default outline.
            (false, false) => write!(out, "none,none"),
        }?;
        writeln!(out, ",{stroke_width},{start},{end}")?;
    }
    Ok(())
}
