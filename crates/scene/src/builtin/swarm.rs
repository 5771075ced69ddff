//! Ellipses that are spread evenly and move in straight lines, for tests whose count means
//! something.

use std::str::FromStr;

use ellipse_raster::{Color, MAX_LENGTH, Shape};

use super::bounce::SUNSET;
use super::maths::{gradient, nearest};
use super::stage::{BLOCK, Stage};
use super::style::{Pose, Style};
use crate::Problem;

/// Speeds along each axis, in pixels a second.
const SLOWEST: f32 = 15.0;
const FASTEST: f32 = 110.0;
const COLORS: usize = 32;

/// The range from which each radius of [`Builtin::Swarm`](crate::Builtin::Swarm) is drawn at
/// random. The default is 4 to 16 pixels.
///
/// ```
/// use ellipse_scene::Radii;
///
/// assert_eq!("1..4".parse::<Radii>()?, Radii::new(1.0, 4.0)?);
/// assert!("4..1".parse::<Radii>().is_err());
/// # Ok::<(), ellipse_scene::Problem>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Radii {
    least: f32,
    greatest: f32,
}

const NOT_RADII: &str = "but must be MIN..MAX or one number, from 0 to 4194304, such as 1..4";

impl Radii {
    /// Creates the range from `least` to `greatest` pixels.
    ///
    /// # Errors
    ///
    /// Fails if `least` is negative or more than `greatest`, or if `greatest` is past
    /// [`MAX_LENGTH`].
    pub fn new(least: f32, greatest: f32) -> Result<Self, Problem> {
        if 0.0 <= least && least <= greatest && greatest <= MAX_LENGTH {
            Ok(Self { least, greatest })
        } else {
            Err(Problem::bad_value("the radius", format!("{least}..{greatest}"), NOT_RADII))
        }
    }
}

/// It displays as `MIN..MAX`, which parses again.
impl std::fmt::Display for Radii {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}..{}", self.least, self.greatest)
    }
}

impl Default for Radii {
    fn default() -> Self {
        Self { least: 4.0, greatest: 16.0 }
    }
}

impl FromStr for Radii {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self, Problem> {
        let (least, greatest) = text.split_once("..").unwrap_or((text, text));
        let number = |part: &str| {
            part.trim().parse().map_err(|_| Problem::bad_value("the radius", text, NOT_RADII))
        };
        Self::new(number(least)?, number(greatest)?)
    }
}

/// Returns the low and the high half of a random word, each as a number from 0 up to 1.
#[inline(always)]
fn halves(bits: u32) -> [f32; 2] {
    [bits & 0xffff, bits >> 16].map(|half| (half as i32 as f32 + 0.5) / 65_536.0)
}

#[inline(always)]
pub(super) fn fill(stage: &Stage, style: Style, radii: Radii, first: u32, shapes: &mut [Shape]) {
    let is_on_grid = style.pose == Pose::OnGrid;
    let snap = |length: f32| if is_on_grid { nearest(length) } else { length };
    // On the grid, every whole number from the least to the greatest is as likely.
    let rim = if is_on_grid { 0.5 } else { 0.0 };
    let (least, range) =
        (snap(radii.least) - rim, snap(radii.greatest) - snap(radii.least) + 2.0 * rim);
    let rooms = [stage.width, stage.height].map(|side| (side - 1.0).max(1.0));
    let templates: [Shape; COLORS] = std::array::from_fn(|i| {
        let color = gradient(&SUNSET, i as f32 / (COLORS - 1) as f32, 1.0);
        let fill = if style.is_filled { color.with_alpha(128) } else { Color::TRANSPARENT };
        let shape = Shape::circle(0.0, 0.0, 0.0).with_fill(fill);
        if style.stroke_width > 0.0 { shape.with_stroke(color, style.stroke_width) } else { shape }
    });

    for (shapes, first) in shapes.chunks_mut(BLOCK).zip((first..).step_by(BLOCK)) {
        let (mut geometries, mut colors) = ([[0.0; 4]; BLOCK], [0; BLOCK]);
        for i in 0..BLOCK {
            let mut random = stage.random(first + i as u32);
            let (starts, speeds, sizes) =
                ([random.bits(), random.bits()], halves(random.bits()), halves(random.bits()));
            for axis in 0..2 {
                let speed = SLOWEST + (FASTEST - SLOWEST) * speeds[axis];
                let phase =
                    stage.clock.phase(speed * (0.5 / rooms[axis]).min(1.0 / FASTEST), starts[axis]);
                geometries[i][axis] = snap((2.0 * phase - 1.0).abs() * rooms[axis]);
                geometries[i][2 + axis] = snap(least + range * sizes[axis]);
            }
            colors[i] = starts[0];
        }
        for ((shape, [x, y, rx, ry]), color) in shapes.iter_mut().zip(geometries).zip(colors) {
            *shape = templates[color as usize % COLORS];
            (shape.x, shape.y, shape.rx, shape.ry) = (x, y, rx, ry);
        }
        if !is_on_grid {
            turn(stage, style.pose == Pose::Sliced, first, shapes);
        }
    }
}

#[inline(always)]
fn turn(stage: &Stage, is_sliced: bool, first: u32, shapes: &mut [Shape]) {
    for (shape, index) in shapes.iter_mut().zip(first..) {
        // Use other random numbers than those that gave the position.
        let mut random = stage.random(!index);
        let spin = random.between(-0.2, 0.2);
        shape.angle = 360f32.copysign(spin) * stage.clock.phase(spin.abs(), random.bits());
        if is_sliced {
            let [start, sweep] = halves(random.bits());
            (shape.start, shape.end) = (360.0 * start, 360.0 * start + 30.0 + 300.0 * sweep);
        }
    }
}
