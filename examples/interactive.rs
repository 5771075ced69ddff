//! An animation that follows the user: a shoal that chases the pointer. Hold the button to scatter
//! it, press Space for more fish, and Enter to end.

use ellipse_viewer::{Color, Key, Shape};

struct Fish {
    place: [f32; 2],
    velocity: [f32; 2],
    eagerness: f32,
}

fn main() -> Result<(), ellipse_viewer::Error> {
    let (mut shoal, mut last_time) = (Vec::new(), 0.0);
    ellipse_viewer::animate_with(move |moment, controls, shapes| {
        let size = [moment.size.width as f32, moment.size.height as f32];
        if controls.was_pressed(Key::Char(' ')) || shoal.is_empty() {
            shoal.extend((0..2000).map(|_| Fish {
                place: size.map(|side| side * fastrand::f32()),
                velocity: [(); 2].map(|()| 400.0 * fastrand::f32() - 200.0),
                eagerness: 0.3 + 0.7 * fastrand::f32(),
            }));
        }
        if controls.was_pressed(Key::Enter) {
            controls.quit();
        }
        let goal = controls.pointer().unwrap_or(size.map(|side| side / 2.0));
        let pull = if controls.is_button_down() { -900.0 } else { 600.0 };
        let step =
            (moment.time - std::mem::replace(&mut last_time, moment.time)).clamp(0.0, 0.05) as f32;

        for Fish { place, velocity, eagerness } in &mut shoal {
            let way = [goal[0] - place[0], goal[1] - place[1]];
            let push = pull * *eagerness / (way[0].hypot(way[1]) + 20.0);
            for axis in 0..2 {
                let whim = 3000.0 * (fastrand::f32() - 0.5);
                velocity[axis] += (push * way[axis] + whim - 0.4 * velocity[axis]) * step;
                place[axis] += velocity[axis] * step;
            }
            let color = Color::rgb((255.0 * *eagerness) as u8, 190, 255);
            let heading = velocity[1].atan2(velocity[0]).to_degrees();
            shapes.push(
                Shape::new(place[0], place[1], 6.0, 2.0).with_angle(heading).with_fill(color),
            );
        }
    })
}
