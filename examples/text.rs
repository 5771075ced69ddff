//! An ellipse as text, from the `no_std` core.

use ellipse_core::{Ellipse, Error, Point};

fn main() -> Result<(), Error> {
    let ellipse = Ellipse::from_box(Point::new(0, 0), Point::new(47, 12))?;
    for row in ellipse.rows() {
        let sign = |x| match row.hole {
            Some(hole) if hole.columns().contains(&x) => '.',
            _ if x >= row.fill.left => '#',
            _ => ' ',
        };
        println!("{}", (0..=row.fill.right).map(sign).collect::<String>());
    }
    Ok(())
}
