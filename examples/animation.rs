//! Your own live animation, from one closure: a sunflower that slowly twists.

use ellipse_viewer::{Color, Shape};

fn main() -> Result<(), ellipse_viewer::Error> {
    ellipse_viewer::animate(|moment, shapes| {
        let [x, y] = [moment.size.width, moment.size.height].map(|side| side as f32 / 2.0);
        let turn = 137.508 + 0.05 * (0.3 * moment.time).sin() as f32;
        shapes.extend((0..3000).map(|seed| {
            let (angle, reach) = (seed as f32 * turn, (seed as f32 / 3000.0).sqrt());
            let (sin, cos) = angle.to_radians().sin_cos();
            let color = Color::rgb(255, (90.0 + 140.0 * reach) as u8, 40);
            Shape::new(
                x + y * reach * cos,
                y + y * reach * sin,
                2.0 + 7.0 * reach,
                1.5 + 2.0 * reach,
            )
            .with_angle(angle)
            .with_fill(color)
        }));
    })
}
