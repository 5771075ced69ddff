//! The pixel rules, a pixel at a time. Nothing here shares code or method with the renderer.

use ellipse_raster::{Blend, Color, Shape};

/// What the rules ask of a pixel. Near a tie they allow either answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Dark,
    Either,
    Lit,
}

fn at_most(value: f64, limit: f64, slack: f64) -> Verdict {
    match value - limit {
        excess if excess < -slack => Verdict::Lit,
        excess if excess > slack => Verdict::Dark,
        _ => Verdict::Either,
    }
}

pub(super) struct Ideal {
    shape: Shape,
    centre: [f64; 2],
    radii: [f64; 2],
    sin: f64,
    cos: f64,
}

impl Ideal {
    pub(super) fn new(shape: Shape) -> Self {
        let (sin, cos) = f64::from(shape.angle).to_radians().sin_cos();
        let (centre, radii) =
            ([shape.x, shape.y].map(f64::from), [shape.rx, shape.ry].map(f64::from));
        Self { shape, centre, radii, sin, cos }
    }

    fn is_stroked(&self) -> bool {
        self.shape.stroke.a > 0
    }

    pub(super) fn local(&self, x: f64, y: f64) -> [f64; 2] {
        let (dx, dy) = (x - self.centre[0], y - self.centre[1]);
        [dx * self.cos + dy * self.sin, dy * self.cos - dx * self.sin]
    }

    /// Returns the distance to the curve, which is negative inside.
    pub(super) fn distance(&self, x: f64, y: f64) -> f64 {
        let ([u, v], [a, b]) = (self.local(x, y).map(f64::abs), self.radii);
        let (cos, sin) = self.nearest(x, y);
        let distance = ((u - a * cos).powi(2) + (v - b * sin).powi(2)).sqrt();
        if (u / a).powi(2) + (v / b).powi(2) < 1.0 { -distance } else { distance }
    }

    /// The nearest point of the curve, mirrored into the first quadrant and over the radii. There
    /// the distance has one minimum along the curve.
    pub(super) fn nearest(&self, x: f64, y: f64) -> (f64, f64) {
        let ([u, v], [a, b]) = (self.local(x, y).map(f64::abs), self.radii);
        let on_circle = |t: f64| ((1.0 - t * t) / (1.0 + t * t), 2.0 * t / (1.0 + t * t));
        let (mut low, mut high) = (0.0, 1.0);
        for _ in 0..if a.max(b) > 100.0 { 44 } else { 22 } {
            let (cos, sin) = on_circle(f64::midpoint(low, high));
            let approaches = (u - a * cos) * -a * sin + (v - b * sin) * b * cos > 0.0;
            *if approaches { &mut low } else { &mut high } = f64::midpoint(low, high);
        }
        on_circle(low)
    }

    pub(super) fn crisp(&self, x: i32, y: i32) -> Verdict {
        let (fx, fy) = (f64::from(x), f64::from(y));
        let mut verdict =
            if self.shape.angle % 90.0 == 0.0 { self.upright(x, y) } else { self.rotated(fx, fy) };
        if self.is_stroked() && self.shape.stroke_width > 1.0 {
            let half_width = f64::from(self.shape.stroke_width) / 2.0;
            // The rule allows 0.1 px either way. The renderer only errs on the wide side.
            verdict = verdict.max(at_most(self.distance(fx, fy).abs(), half_width + 0.035, 0.036));
        }
        verdict.min(at_most(self.outside_sector(fx, fy), 0.0, 1e-6))
    }

    fn upright(&self, x: i32, y: i32) -> Verdict {
        let [rx, ry] = self.radii;
        let radii = if self.shape.angle % 180.0 == 0.0 { [rx, ry] } else { [ry, rx] };
        let [(u, a), (v, b)] = [(0, x), (1, y)].map(|(axis, at)| {
            let first = (self.centre[axis] - radii[axis] - 0.5).ceil() as i128;
            let last = (self.centre[axis] + radii[axis] + 0.5).floor() as i128;
            ((2 * i128::from(at) - first - last).abs(), last - first)
        });
        let holds = |u: i128, v: i128| {
            u <= a && v <= b && (b * u).pow(2) + (a * v).pow(2) <= (a * b).pow(2)
        };
        let by_column = holds(u, (v - 1).max(0)) && !(self.is_stroked() && holds(u, v + 1));
        let by_row = holds((u - 1).max(0), v) && !(self.is_stroked() && holds(u + 1, v));
        if by_column || by_row { Verdict::Lit } else { Verdict::Dark }
    }

    /// Where the curve meets the line through (`x`, `y`) along a screen axis, measured from there.
    fn crossings(&self, x: f64, y: f64, [dx, dy]: [f64; 2]) -> Option<[f64; 2]> {
        let ([u, v], [a, b]) = (self.local(x, y), self.radii);
        let (p, d) = (
            [u / a, v / b],
            [(dx * self.cos + dy * self.sin) / a, (dy * self.cos - dx * self.sin) / b],
        );
        let square = d[0] * d[0] + d[1] * d[1];
        let room = square - (p[0] * d[1] - p[1] * d[0]).powi(2);
        (room >= 0.0).then(|| {
            [-1.0, 1.0].map(|sign| (sign * room.sqrt() - p[0] * d[0] - p[1] * d[1]) / square)
        })
    }

    fn rotated(&self, x: f64, y: f64) -> Verdict {
        let [cx, cy] = self.centre;
        let meets = |x: f64, y: f64, along| self.crossings(x, y, along).is_some();
        if !meets(cx, cy.round(), [1.0, 0.0]) && !meets(cx.round(), cy, [0.0, 1.0]) {
            return at_most((x - cx).abs().max((y - cy).abs()), 0.5, 1e-4);
        }
        // A fill holds a pixel if its row or column is inside the curve within half a pixel of it.
        let verdict = |[near, far]: [f64; 2]| {
            let gap = if self.is_stroked() { near.abs().min(far.abs()) } else { near.max(-far) };
            at_most(gap, 0.5, 1e-4)
        };
        let lines = [[1.0, 0.0], [0.0, 1.0]].map(|along| self.crossings(x, y, along));
        lines.into_iter().flatten().map(verdict).max().unwrap_or(Verdict::Dark)
    }

    /// Returns the distance from the sector's wedge, which is negative inside it.
    fn outside_sector(&self, x: f64, y: f64) -> f64 {
        if self.shape.is_whole() {
            return f64::NEG_INFINITY;
        }
        let [u, v] = self.local(x, y);
        let turn = (v.atan2(u).to_degrees() - f64::from(self.shape.start)).rem_euclid(360.0);
        let sweep = (f64::from(self.shape.end) - f64::from(self.shape.start)).rem_euclid(360.0);
        let from_rays = turn.min(360.0 - turn).min((turn - sweep).abs()).min(90.0);
        u.hypot(v) * from_rays.to_radians().sin() * if turn < sweep { -1.0 } else { 1.0 }
    }

    /// Returns the share of a pixel's square that the shape covers, found by subdivision.
    pub(super) fn coverage(&self, x: i32, y: i32) -> f64 {
        self.share_of_square(x.into(), y.into(), 1.0)
    }

    /// Returns whether an edge passes through a pixel or close by.
    pub(super) fn is_near_an_edge(&self, x: i32, y: i32) -> bool {
        self.outside_layer(x.into(), y.into()).abs() < 0.8
    }

    /// Returns how far a point is from the fill or stroke. That is negative inside it.
    pub(super) fn outside_layer(&self, x: f64, y: f64) -> f64 {
        let distance = self.distance(x, y);
        let half_width = f64::from(self.shape.stroke_width) / 2.0;
        let outside = if self.is_stroked() { distance.abs() - half_width } else { distance };
        outside.max(self.outside_sector(x, y))
    }

    fn share_of_square(&self, x: f64, y: f64, side: f64) -> f64 {
        let outside = self.outside_layer(x, y);
        if outside.abs() > 0.71 * side || side < 0.04 {
            return (0.5 - outside / side).clamp(0.0, 1.0);
        }
        let quarter = |i: usize| {
            let [dx, dy] = [i % 2, i / 2].map(|half| (half as f64 - 0.5) * side / 2.0);
            self.share_of_square(x + dx, y + dy, side / 2.0)
        };
        (0..4).map(quarter).sum::<f64>() / 4.0
    }
}

pub(super) fn blended(under: [u8; 4], color: Color, blend: Blend) -> [u8; 4] {
    let (source, a) = ([color.r, color.g, color.b, 255].map(f64::from), f64::from(color.a));
    std::array::from_fn(|i| {
        let (src, dst) = (source[i], f64::from(under[i]));
        match blend {
            Blend::Add => (dst + (src * a / 255.0).round()).min(255.0) as u8,
            _ => ((src * a + dst * (255.0 - a)) / 255.0).round() as u8,
        }
    })
}
