//! Pies and arcs: the wedge between two rays from the centre.

use super::{Edges, Point};
use crate::Shape;
use crate::geometry::{Band, Spans};

pub(crate) struct Sector {
    x: f64,
    y: f64,
    /// Degrees from the screen's x axis to the ellipse's own.
    angle: f64,
    /// Degrees from the ellipse's own x axis, in `0..360`.
    start: f64,
    end: f64,
}

impl Sector {
    /// For a shape that is not whole.
    pub(crate) fn new(shape: &Shape) -> Self {
        let turn = |degrees: f32| f64::from(degrees).rem_euclid(360.0) % 360.0;
        let (angle, start, end) = (turn(shape.angle), turn(shape.start), turn(shape.end));
        Self { x: shape.x.into(), y: shape.y.into(), angle, start, end }
    }

    fn sweep(&self) -> f64 {
        (self.end - self.start).rem_euclid(360.0)
    }

    fn ray(&self, degrees: f64) -> Point {
        Point::at_angle(self.angle + degrees)
    }

    /// The pixels whose centres are in the wedge, in at most two runs a row.
    ///
    /// Each ray splits the pixels in the same way whether a sector starts or ends there, so
    /// neighbouring slices tile.
    pub(crate) fn spans(&self, band: &Band) -> [Spans; 2] {
        let [after_start, before_start] = self.split(self.start, band);
        let [_, before_end] = self.split(self.end, band);
        if self.sweep() <= 180.0 {
            [after_start.intersection(&before_end), Spans::NOWHERE]
        } else {
            [after_start, before_start.intersection(&before_end)]
        }
    }

    /// The pixels in the half turn from a ray on, and all the others.
    fn split(&self, degrees: f64, band: &Band) -> [Spans; 2] {
        let ray = self.ray(degrees);
        // The centre counts as lying on the ellipse's own x axis.
        let holds_centre = degrees == 0.0 || degrees > 180.0;
        let (far_left, far_right) = (Spans::EVERYWHERE.left[0], Spans::EVERYWHERE.right[0]);
        let [mut inside, mut outside] = [Spans::EVERYWHERE; 2];
        let slope = ray.x / ray.y;
        for row in 0..band.height as usize {
            let dy = f64::from(band.top + row as i32) - self.y;
            // Where the ray's line meets the row, on which side the half turn lies, and whether a
            // pixel right there belongs to it.
            let (x, lies_left, holds_tie) = match (dy == 0.0, ray.y == 0.0) {
                (true, true) => (self.x, ray.x < 0.0, holds_centre),
                (true, false) => (self.x, ray.y > 0.0, holds_centre),
                (false, true) => (f64::INFINITY, ray.x * dy > 0.0, true),
                (false, false) => (self.x + slope * dy, ray.y > 0.0, ray.y * dy > 0.0),
            };
            let cut = if lies_left == holds_tie { x.floor() + 1.0 } else { x.ceil() };
            let cut = (cut as i32).clamp(far_left, far_right);
            if lies_left {
                (inside.right[row], outside.left[row]) = (cut, cut);
            } else {
                (outside.right[row], inside.left[row]) = (cut, cut);
            }
        }
        [inside, outside]
    }

    /// Passes on the part of a closed outline that lies in the wedge.
    pub(crate) fn clip<'a, E: Edges>(&self, edges: &'a mut E) -> Wedge<'a, E> {
        let (start, end, sweep) = (self.ray(self.start), self.ray(self.end), self.sweep());
        if sweep <= 180.0 {
            return Wedge { rays: [start, end, end], parts: usize::from(sweep > 0.0), edges };
        }
        Wedge { rays: [start, self.ray(self.start + sweep / 2.0), end], parts: 2, edges }
    }
}

/// Clips edges to a sector, in convex parts between neighbouring rays.
pub(crate) struct Wedge<'a, E> {
    rays: [Point; 3],
    parts: usize,
    edges: &'a mut E,
}

impl<E: Edges> Edges for Wedge<'_, E> {
    fn edge(&mut self, from: Point, to: Point) {
        for part in self.rays[..=self.parts].windows(2) {
            let back = Point { x: -part[1].x, y: -part[1].y };
            clip_to_half_turn(part[0], from, to, |from, to| {
                clip_to_half_turn(back, from, to, |from, to| self.edges.edge(from, to));
            });
        }
    }

    /// An edge that crosses a ray's line decides where that ray's own edge ends.
    fn needs_detail(&self, corners: [Point; 4]) -> bool {
        self.rays.iter().any(|ray| {
            let sides = corners.map(|corner| ray.cross(corner) >= 0.0);
            sides.contains(&true) && sides.contains(&false)
        })
    }
}

/// Keeps what is clockwise of `ray`. An outline that leaves goes to the centre, and one that comes
/// back starts from there, so the result is closed although each edge is clipped alone.
fn clip_to_half_turn(ray: Point, from: Point, to: Point, mut keep: impl FnMut(Point, Point)) {
    let (depth_from, depth_to) = (ray.cross(from), ray.cross(to));
    match (depth_from >= 0.0, depth_to >= 0.0) {
        (true, true) => keep(from, to),
        (false, false) => {}
        (leaves, _) => {
            let share = depth_from / (depth_from - depth_to);
            let cut =
                Point { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
            let path = if leaves { [from, cut, Point::CENTRE] } else { [Point::CENTRE, cut, to] };
            keep(path[0], path[1]);
            keep(path[1], path[2]);
        }
    }
}
