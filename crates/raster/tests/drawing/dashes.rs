//! Dashes, against lengths that are summed along the curve.

use std::f64::consts::TAU;

use super::blends::finished_coverage as coverage;
use super::definition::Ideal;
use super::picture::{Picture, on_black};
use super::random::{Dice, Pose, SIZES};
use ellipse_raster::{
    Batch, Canvas, Color, Dash, Error, Finish, FinishError, Options, PixelFormat, Renderer, Shape,
};

const SIZE: [u32; 2] = [36, 30];
const STEPS: usize = 1 << 13;

struct Dashed {
    ideal: Ideal,
    radii: [f64; 2],
    dash: Dash,
    /// The length up to each step of the angle on the circle that is stretched into the ellipse.
    lengths: Vec<f64>,
    start: f64,
    /// How far before the start the pattern begins.
    lead: f64,
}

impl Dashed {
    fn new(shape: Shape, dash: Dash) -> Self {
        let radii @ [a, b] = [shape.rx, shape.ry].map(f64::from);
        let mut dashed = Self {
            ideal: Ideal::new(shape),
            radii,
            dash,
            lengths: vec![0.0],
            start: 0.0,
            lead: 0.0,
        };
        for step in 0..STEPS {
            let length = dashed.length_to(TAU * step as f64 / STEPS as f64, TAU / STEPS as f64);
            dashed.lengths.push(dashed.lengths[step] + length);
        }
        let [start, end] =
            [shape.start, shape.end].map(|ray| f64::from(ray).to_radians().sin_cos());
        let [start, end] = [start, end].map(|(sin, cos)| dashed.along((a * sin).atan2(b * cos)));
        let gap =
            if shape.is_whole() { 0.0 } else { (start - end).rem_euclid(dashed.lengths[STEPS]) };
        Self { start, lead: gap / 2.0, ..dashed }
    }

    /// Integrates the arc length by Simpson's rule.
    fn length_to(&self, from: f64, by: f64) -> f64 {
        let speed = |t: f64| (self.radii[0] * t.sin()).hypot(self.radii[1] * t.cos());
        by / 6.0 * (speed(from) + 4.0 * speed(from + by / 2.0) + speed(from + by))
    }

    fn along(&self, angle: f64) -> f64 {
        let (angle, side) = (angle.rem_euclid(TAU), TAU / STEPS as f64);
        let step = (angle / side) as usize;
        self.lengths[step] + self.length_to(step as f64 * side, angle - step as f64 * side)
    }

    /// Returns whether the pattern is on, `further` along than the point nearest (`x`, `y`).
    fn is_on(&self, x: f64, y: f64, further: f64) -> bool {
        let ([u, v], (cos, sin)) = (self.ideal.local(x, y), self.ideal.nearest(x, y));
        let along = self.along(sin.copysign(v).atan2(cos.copysign(u))) + further - self.start;
        let along = (along + self.lead).rem_euclid(self.lengths[STEPS]) - self.lead;
        let lengths = self.dash.lengths().iter().map(|&length| f64::from(length));
        let mut rest = (along + f64::from(self.dash.offset())).rem_euclid(lengths.clone().sum());
        let passed = lengths.take_while(|length| {
            rest -= length;
            rest >= 0.0
        });
        passed.count() % 2 == 0
    }

    /// Whether a pixel is so near the inner part of the major axis that many points are about as
    /// near.
    fn is_crowded(&self, x: i32, y: i32, within: f64) -> bool {
        let ([u, v], [a, b]) = (self.ideal.local(x.into(), y.into()).map(f64::abs), self.radii);
        let (along, across, a, b) = if a > b { (u, v, a, b) } else { (v, u, b, a) };
        across < within && along < a - b * b / a + within
    }

    /// The share of the stroke in a pixel that is on, from a lattice of points.
    fn share(&self, x: i32, y: i32) -> f64 {
        let lattice =
            (0..233).map(|i| [i, i * 144 % 233].map(|at| (f64::from(at) + 0.5) / 233.0 - 0.5));
        let points = lattice.map(|[dx, dy]| (f64::from(x) + dx, f64::from(y) + dy));
        let inside: Vec<_> =
            points.filter(|&(x, y)| self.ideal.outside_layer(x, y) <= 0.0).collect();
        inside.iter().filter(|&&(x, y)| self.is_on(x, y, 0.0)).count() as f64
            / inside.len().max(1) as f64
    }
}

fn draw(shape: Shape, dash: &Dash, smooth: bool) -> Picture {
    let (shapes, finishes) = ([shape], [Finish::new().with_dash(dash.clone())]);
    let batch = Batch::new(&shapes).with_finishes(&finishes);
    Picture::draw_every_way(
        batch,
        (PixelFormat::Rgba, &[[0; 4]]),
        SIZE,
        on_black().with_smooth(smooth),
    )
}

fn any_stroke(dice: &mut Dice, round: usize) -> Shape {
    let pose = dice.pick(&Pose::ALL);
    let mut shape = dice.posed(pose, SIZE, SIZES[1 + round % 6]);
    if shape.is_whole() && dice.0.bool() {
        shape = shape.with_sector(100.0, 460.0);
    }
    shape.with_stroke(Color::WHITE, dice.pick(&[1.0, 0.6, 2.3, 7.0]))
}

#[test]
fn a_crisp_pixel_is_on_if_its_nearest_point_is() {
    let mut dice = Dice::new(1);
    for round in 0..240 {
        let (shape, dash) = (any_stroke(&mut dice, round), dice.dash());
        let dashed = Dashed::new(shape, dash.clone());
        for ((x, y, level), solid) in
            draw(shape, &dash, false).levels().zip(coverage(shape, SIZE, false))
        {
            let nearby = [-1e-3, 1e-3]
                .into_iter()
                .flat_map(|step| [-0.02, 0.0, 0.02].map(|further| (step, further)));
            let mut allowed = nearby.map(|(step, further)| {
                solid > 0.0 && dashed.is_on(f64::from(x) + step, f64::from(y) + step, further)
            });
            assert!(
                dashed.is_crowded(x, y, 0.01)
                    || allowed.any(|is_on| level == 255 * u8::from(is_on)),
                "({x}, {y}) is {level}: {shape:?} {dash:?}"
            );
        }
    }
}

#[test]
fn a_smooth_pixel_keeps_the_share_that_is_on() {
    let (mut dice, mut errors) = (Dice::new(2), Vec::new());
    for round in 0..72 {
        let (shape, dash) = (any_stroke(&mut dice, round), dice.dash());
        let dashed = Dashed::new(shape, dash.clone());
        let whole = coverage(shape.with_sector(0.0, 360.0), SIZE, true);
        let solids = coverage(shape, SIZE, true).into_iter().zip(whole);
        for ((x, y, level), (solid, whole)) in draw(shape, &dash, true).levels().zip(solids) {
            let wanted =
                if solid > 0.0 { 255.0 * f64::from(solid) * dashed.share(x, y) } else { 0.0 };
            let error = (f64::from(level) - wanted).abs();
            // A ray of the sector and the end of a dash are taken to cut a pixel independently.
            let allowed =
                if whole - solid > 0.03 || dashed.is_crowded(x, y, 1.0) { 64.0 } else { 12.0 };
            assert!(error <= allowed, "({x}, {y}) is {level}, not {wanted:.1}: {shape:?} {dash:?}");
            errors.extend((solid > 0.0 && allowed < 64.0).then_some(error));
        }
    }
    let (mean, worst) = (
        errors.iter().sum::<f64>() / errors.len() as f64,
        errors.iter().copied().fold(0.0, f64::max),
    );
    println!("dashes: worst {worst:.1}, mean {mean:.2}");
    assert!(mean < 1.0 && errors.len() > 3000);
}

#[test]
fn a_dash_starts_on_the_own_x_axis_and_runs_clockwise() {
    let shape = Shape::circle(3.0, 3.0, 3.0).with_stroke(Color::WHITE, 1.0);
    let art = draw(shape, &Dash::new(&[5.0, 4.0, 2.0, 1e30]).unwrap(), false).art();
    let corner: Vec<_> = art[..7].iter().map(|row| &row[..7]).collect();
    assert_eq!(
        corner,
        [".......", ".......", "#......", "#.....#", "......#", ".....#.", "...##.."]
    );
}

#[test]
fn too_fine_a_dash_is_a_fainter_stroke() {
    let shape = Shape::new(17.0, 15.0, 14.0, 9.0).with_stroke(Color::WHITE, 3.0);
    for (smooth, on) in [(false, 0.19), (true, 0.04), (true, 1e-30)] {
        let faint = shape.with_stroke(Color::WHITE.with_alpha(51), 3.0);
        let wanted = Picture::draw(&[faint], SIZE, on_black().with_smooth(smooth));
        assert!(draw(shape, &Dash::new(&[on, 4.0 * on]).unwrap(), smooth) == wanted, "{on}");
    }
}

#[test]
fn the_dash_scale_multiplies_lengths_and_offset() {
    let shapes = [Shape::new(17.0, 15.0, 14.0, 9.0).with_stroke(Color::WHITE, 2.5)];
    let dash =
        |scale: f32| Dash::new(&[scale, scale / 2.0]).unwrap().with_offset(scale / 4.0).unwrap();
    let finishes = [Finish::new().with_dash(dash(0.5))];
    let batch = Batch::new(&shapes).with_finishes(&finishes).with_dash_scale(8.0);
    let scaled = Picture::draw_every_way(batch, (PixelFormat::Rgba, &[[0; 4]]), SIZE, on_black());
    assert!(scaled == draw(shapes[0], &dash(4.0), false));

    let mut pixel = [9; 4];
    let canvas = Canvas::new(&mut pixel, 1, 1).unwrap();
    let refused = Renderer::probed().draw_batch(batch.with_dash_scale(0.0), canvas, Options::new());
    assert_eq!((refused, pixel), (Err(Error::DashScale(0.0)), [9; 4]));
}

#[test]
fn a_bad_dash_is_refused_with_its_cause() {
    assert_eq!(Dash::new(&[]), Err(FinishError::EmptyDash));
    assert_eq!(Dash::new(&[0.0, 0.0]), Err(FinishError::EmptyDash));
    assert_eq!(Dash::new(&[3.0, -1.0]), Err(FinishError::DashLength(-1.0)));
    assert!(matches!(Dash::new(&[f32::NAN]), Err(FinishError::DashLength(_))));
    assert_eq!(Dash::new(&[1.0; 33]), Err(FinishError::TooManyDashLengths(66)));
    assert_eq!(
        Dash::new(&[1.0]).unwrap().with_offset(f32::INFINITY),
        Err(FinishError::DashOffset(f32::INFINITY))
    );
}
