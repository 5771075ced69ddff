//! Looking through the shapes of a picture for those that it will not show well.

use std::f32::consts::PI;

use ellipse_raster::{Blend, Options, PixelFormat, Shape};

use super::notice::Notice;
use crate::Size;

/// Crisp paint with a lower alpha can stop more than 3 levels short of its colour.
const FAINT_ALPHA: u8 = 43;
/// Each blend is out by at most half a level, so it takes this many to be out by over 3.
const PILE: u64 = 7;
/// With both radii above this, a shape covers half of some pixel wherever it is.
const SMALL_RADIUS: f32 = 0.8;
/// With fewer shapes than this, a picture of their density would say no more than their own.
const CROWD: u64 = 100;

/// A count of the shapes on a canvas that are too small or too faint for it.
///
/// ```
/// use ellipse_raster::{Color, Options, PixelFormat, Shape};
/// use ellipse_scene::{Notice, Size, Survey};
///
/// let mut survey = Survey::new(Size::new(9, 9), PixelFormat::Rgba, Options::new().with_smooth(true));
/// survey.add(&[Shape::circle(4.0, 4.0, 0.01).with_fill(Color::WHITE)]);
/// assert!(matches!(survey.notices()[..], [Notice::TooSmall { count: 1, .. }]));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Survey {
    size: Size,
    format: PixelFormat,
    options: Options,
    /// Whether the shapes are rows of a table that is not yet drawn as density.
    pub(crate) may_suggest: bool,
    /// The numbers of shapes on the canvas, of those that are under a pixel across, of those that
    /// leave no mark, and of those whose crisp paint is faint.
    shown: u64,
    specks: u64,
    unseen: u64,
    faint: u64,
    /// The levels that the unseen shapes would add up to, and the greatest -x, -y, x and y of them.
    unseen_levels: f64,
    unseen_box: [f32; 4],
}

impl Survey {
    /// Starts a survey for a canvas.
    pub fn new(size: Size, format: PixelFormat, options: Options) -> Self {
        let unseen_box = [f32::MIN; 4];
        Self {
            size,
            format,
            options,
            may_suggest: true,
            shown: 0,
            specks: 0,
            unseen: 0,
            faint: 0,
            unseen_levels: 0.0,
            unseen_box,
        }
    }

    /// Looks at shapes that are in pixels.
    pub fn add(&mut self, shapes: &[Shape]) {
        let half_sides = [self.size.width, self.size.height].map(|side| side as f32 / 2.0);
        let is_faint = |alpha: u8| (1..FAINT_ALPHA).contains(&alpha);
        for shape in shapes {
            let major = if shape.rx > shape.ry { shape.rx } else { shape.ry };
            let is_near = |at: f32, half: f32| (at + 0.5 - half).abs() <= half + major;
            let is_painted = shape.fill.a | shape.stroke.a > 0;
            let shows =
                is_near(shape.x, half_sides[0]) & is_near(shape.y, half_sides[1]) & is_painted;
            self.shown += u64::from(shows);
            self.specks += u64::from(shows & (major < 0.5));
            if !self.options.smooth {
                self.faint +=
                    u64::from(shows & (is_faint(shape.fill.a) | is_faint(shape.stroke.a)));
            } else if shows & ((shape.rx < SMALL_RADIUS) | (shape.ry < SMALL_RADIUS)) {
                self.add_small(shape);
            }
        }
    }

    #[inline]
    fn add_small(&mut self, shape: &Shape) {
        let rim = if shape.stroke.a > 0 { shape.stroke_width / 2.0 } else { 0.0 };
        let [rx, ry] = [shape.rx + rim, shape.ry + rim];
        if self.format == PixelFormat::Labels {
            // A rectangle of the same area stands for the shape, in the pixel of its centre.
            let share = |centre: f32, radius: f32| {
                let (half, off) = (radius * PI.sqrt() / 2.0, (centre - centre.round()).abs());
                (off + half).min(0.5) - (off - half).max(-0.5)
            };
            self.unseen += u64::from(share(shape.x, rx) * share(shape.y, ry) < 0.5);
            return;
        }
        let levels = PI * rx * ry * f32::from(shape.fill.a.max(shape.stroke.a));
        if levels < 0.5 {
            (self.unseen, self.unseen_levels) =
                (self.unseen + 1, self.unseen_levels + f64::from(levels));
            self.include([-shape.x, -shape.y, shape.x, shape.y]);
        }
    }

    fn include(&mut self, other: [f32; 4]) {
        self.unseen_box = std::array::from_fn(|side| self.unseen_box[side].max(other[side]));
    }

    /// Adds the counts of another survey for the same canvas.
    pub fn merge(&mut self, other: &Self) {
        self.shown += other.shown;
        self.specks += other.specks;
        self.unseen += other.unseen;
        self.faint += other.faint;
        self.unseen_levels += other.unseen_levels;
        self.include(other.unseen_box);
    }

    /// Returns whether there is a crowd of shapes, most of them under a pixel across. Their density
    /// then says more than their own paint.
    pub fn suggests_density(&self) -> bool {
        self.may_suggest && self.shown >= CROWD && 2 * self.specks > self.shown
    }

    /// Returns the warnings for the shapes so far.
    pub fn notices(&self) -> Vec<Notice> {
        let (is_color, for_labels) = (self.format.is_color(), self.format == PixelFormat::Labels);
        let [left, top, right, bottom] = self.unseen_box.map(f64::from);
        // Shapes that leave no mark one by one still show if they are crowded enough.
        let pile_up = self.unseen_levels >= (left + right + 1.0) * (top + bottom + 1.0);
        let is_small = self.unseen > 0 && (for_labels || (is_color && !pile_up));
        let is_faint = is_color
            && self.faint >= PILE
            && matches!(self.options.blend, Blend::Over | Blend::Add);
        let small = is_small.then_some(Notice::TooSmall { count: self.unseen, for_labels });
        small.into_iter().chain(is_faint.then_some(Notice::TooFaint)).collect()
    }
}
