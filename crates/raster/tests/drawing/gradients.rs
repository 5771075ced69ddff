//! Gradients, against their definition in double precision.

use super::blends::{composited, coverage, straight};
use super::definition::Ideal;
use super::picture::{Picture, changed, painted};
use super::random::{Dice, Pose, SIZES};
use ellipse_raster::{
    Batch, Blend, Color, Course, Falloff, Finish, FinishError, Gradient, Options, PixelFormat,
    Shape, Spread,
};

const SIZE: [u32; 2] = [47, 38];

/// Mixes straight colours with their alphas multiplied in.
fn mixed(from: Color, to: Color, share: f64) -> [f64; 4] {
    let (from, to) = (straight(from), straight(to));
    let weights = [from[3] * (1.0 - share), to[3] * share];
    let alpha = weights[0] + weights[1];
    let channel = |i: usize| (from[i] * weights[0] + to[i] * weights[1]) / alpha.max(1e-300);
    [channel(0), channel(1), channel(2), alpha]
}

fn position_on(gradient: &Gradient, [u, v]: [f64; 2]) -> f64 {
    let [a, b, c, d, e, f] = gradient.transform();
    let [x, y] =
        [d * (u - e) - c * (v - f), a * (v - f) - b * (u - e)].map(|at| at / (a * d - b * c));
    match gradient.course() {
        Course::Linear { from, to } => {
            let [dx, dy] = [to[0] - from[0], to[1] - from[1]];
            ((x - from[0]) * dx + (y - from[1]) * dy) / (dx * dx + dy * dy)
        }
        Course::Radial { centre, radius } => (x - centre[0]).hypot(y - centre[1]) / radius,
        // The circles grow and each holds those before it, so bisection finds the one at the point.
        Course::Focal { focus, focus_radius, centre, radius } => {
            let mut range = [-1.0, 1e4];
            for _ in 0..50 {
                let t = f64::midpoint(range[0], range[1]);
                let at = |from: f64, to: f64| from + t * (to - from);
                let apart = (x - at(focus[0], centre[0])).hypot(y - at(focus[1], centre[1]));
                range[usize::from(apart <= at(focus_radius, radius))] = t;
            }
            range[0]
        }
        other => panic!("{other:?} has no definition here"),
    }
}

fn color_at(gradient: &Gradient, position: f64) -> [f64; 4] {
    let position = match gradient.spread() {
        Spread::Pad => position,
        Spread::Repeat => position.rem_euclid(1.0),
        Spread::Reflect => 1.0 - (position.rem_euclid(2.0) - 1.0).abs(),
        other => panic!("{other:?} has no definition here"),
    };
    let stops = gradient.stops();
    let before = stops.iter().rfind(|stop| f64::from(stop.0) <= position).unwrap_or(&stops[0]);
    let after = stops.iter().find(|stop| f64::from(stop.0) > position).unwrap_or(before);
    let share = (position - f64::from(before.0)) / f64::from(after.0 - before.0).max(1e-30);
    mixed(before.1, after.1, share.clamp(0.0, 1.0))
}

/// `colors` gives those that a point in the shape's own coordinates may have.
#[track_caller]
fn assert_shaded<const N: usize>(
    dice: &mut Dice,
    (shape, finish): (Shape, Finish),
    colors: impl Fn([f64; 2]) -> [[f64; 4]; N],
) {
    let mode = dice.pick(&[Blend::Over, Blend::Over, Blend::Screen, Blend::Replace, Blend::Erase]);
    let (options, under) =
        (Options::new().with_blend(mode).with_smooth(dice.0.bool()), dice.pixels(47 * 38));
    let (shapes, finishes) = ([shape], [finish]);
    let batch = Batch::new(&shapes).with_finishes(&finishes);
    let drawn = Picture::draw_every_way(batch, (PixelFormat::Rgba, &under), SIZE, options);
    let solid = if shape.stroke.a > 0 { shape } else { shape.with_fill(Color::WHITE) };
    let all =
        drawn.levels().zip(&drawn.pixels).zip(under).zip(coverage(solid, SIZE, options.smooth));
    for ((((x, y, _), pixel), under), share) in all {
        let [u, v] = Ideal::new(shape).local(x.into(), y.into());
        let wanted = colors([u / f64::from(shape.rx), v / f64::from(shape.ry)])
            .map(|color| composited(under, color, mode));
        for i in 0..4 {
            let levels = wanted.map(|full| {
                f64::from(under[i]) + (full[i] - f64::from(under[i])) * f64::from(share)
            });
            let level = f64::from(pixel[i]);
            let is_right = levels.iter().any(|&low| low - 0.6 <= level)
                && levels.iter().any(|&high| level <= high + 0.6);
            assert!(
                is_right,
                "({x}, {y}) is {pixel:?}, not {levels:?}: {options:?} {shape:?} {finishes:?}"
            );
        }
    }
}

fn any_shape(dice: &mut Dice, round: usize) -> Shape {
    let pose = dice.pick(&Pose::ALL);
    let shape = dice.posed(pose, SIZE, SIZES[round % SIZES.len()]);
    changed(shape, |it| (it.rx, it.ry) = (shape.rx.max(0.2), shape.ry.max(0.2)))
}

#[test]
fn a_rim_follows_the_elliptical_radius() {
    let mut dice = Dice::new(1);
    for round in 0..140 {
        let (centre, rim) = (dice.color(&[255, 100, 0]), dice.color(&[255, 7]));
        let (centre, rim) = dice.pick(&[(centre, rim), (rim, centre)]);
        let falloff = dice.pick(&[Falloff::Linear, Falloff::Gaussian]);
        let shaded =
            (any_shape(&mut dice, round).with_fill(centre), Finish::new().with_rim(rim, falloff));
        assert_shaded(&mut dice, shaded, |[u, v]| {
            let (t, bell) = (u.hypot(v).min(1.0), |t: f64| (-(3.0 * t).powi(2) / 2.0).exp());
            [mixed(
                centre,
                rim,
                if falloff == Falloff::Linear { t } else { (1.0 - bell(t)) / (1.0 - bell(1.0)) },
            )]
        });
    }
}

#[test]
fn fills_and_strokes_follow_their_stops() {
    let mut dice = Dice::new(2);
    for round in 0..280 {
        let (gradient, color) = (dice.gradient(&[255, 255, 60, 0]), dice.color(&[255, 130]));
        let width = dice.pick(&[0.0, 0.0, 1.0, 5.0]);
        let finish = if width == 0.0 { Finish::with_fill } else { Finish::with_stroke };
        let shaded = (
            painted(any_shape(&mut dice, round), color, width),
            finish(Finish::new(), gradient.clone()),
        );
        assert_shaded(&mut dice, shaded, |point| {
            let position = position_on(&gradient, point);
            // Single precision may put a pixel on either side of a step.
            [-1.0, 0.0, 1.0].map(|side| {
                let [r, g, b, a] =
                    color_at(&gradient, position + side * 1e-5 * position.abs().max(1.0));
                [r, g, b, a * straight(color)[3]]
            })
        });
    }
}

#[test]
fn a_bad_gradient_is_refused_with_its_cause() {
    let (radial, white) = (|radius| Course::Radial { centre: [0.0; 2], radius }, Color::WHITE);
    let refusal = |course, positions: &[f32]| {
        Gradient::new(
            course,
            &positions.iter().map(|&position| (position, white)).collect::<Vec<_>>(),
        )
        .unwrap_err()
    };
    assert_eq!(refusal(radial(1.0), &[]), FinishError::NoStops);
    assert_eq!(
        refusal(radial(1.0), &[0.5, 0.4]),
        FinishError::StopOutOfOrder { index: 1, place: 0.4 }
    );
    for position in [-0.1, 1.1, f32::NAN] {
        assert!(matches!(
            refusal(radial(1.0), &[position]),
            FinishError::StopOutOfOrder { index: 0, .. }
        ));
    }
    let point = Course::Linear { from: [1.0; 2], to: [1.0; 2] };
    for course in [radial(0.0), radial(-1.0), radial(f64::NAN), radial(f64::INFINITY), point] {
        assert_eq!(refusal(course, &[0.0]), FinishError::BadCourse);
    }
    for (x, focus_radius) in [(1.0, 0.0), (0.5, 0.5), (0.0, -0.1), (f64::NAN, 0.0)] {
        let course = Course::Focal { focus: [x, 0.0], focus_radius, centre: [0.0; 2], radius: 1.0 };
        assert_eq!(refusal(course, &[0.0]), FinishError::FocusOutside);
    }
    let gradient = Gradient::new(radial(1.0), &[(0.0, white)]).unwrap();
    assert_eq!(
        gradient.with_transform([1.0, 2.0, 2.0, 4.0, 0.0, 0.0]),
        Err(FinishError::BadTransform)
    );
}
