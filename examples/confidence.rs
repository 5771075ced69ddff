//! Confidence ellipses over a scatter plot, saved as `confidence.png`.

use ellipse_raster::{Color, Options, Renderer, Shape};

/// The standard deviations that enclose 50%, 95% and 99% of a normal distribution in the plane.
const LEVELS: [f32; 3] = [1.177, 2.448, 3.035];

/// Normally distributed points, spread along two vectors.
fn cloud(rng: &mut fastrand::Rng, centre: [f32; 2], [u, v]: [[f32; 2]; 2]) -> Vec<[f32; 2]> {
    let point = |_| {
        let (reach, (sin, cos)) =
            ((-2.0 * (1.0 - rng.f32()).ln()).sqrt(), (std::f32::consts::TAU * rng.f32()).sin_cos());
        [0, 1].map(|i| centre[i] + reach * (cos * u[i] + sin * v[i]))
    };
    (0..3000).map(point).collect()
}

fn mean_and_covariance(points: &[[f32; 2]]) -> ([f32; 2], [[f32; 2]; 2]) {
    let count = points.len() as f32;
    let mean = [0, 1].map(|i| points.iter().map(|point| point[i]).sum::<f32>() / count);
    let moment = |i: usize, j: usize| {
        points.iter().map(|point| (point[i] - mean[i]) * (point[j] - mean[j])).sum::<f32>()
    };
    (mean, [0, 1].map(|i| [0, 1].map(|j| moment(i, j) / (count - 1.0))))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut rng, mut shapes) = (fastrand::Rng::with_seed(1), Vec::new());
    for (centre, spread, color) in [
        ([290.0, 270.0], [[70.0, -50.0], [15.0, 25.0]], Color::rgb(30, 100, 220)),
        ([540.0, 360.0], [[55.0, 35.0], [-20.0, 40.0]], Color::rgb(220, 80, 30)),
    ] {
        let points = cloud(&mut rng, centre, spread);
        shapes.extend(
            points.iter().map(|&[x, y]| Shape::circle(x, y, 1.6).with_fill(color.with_alpha(90))),
        );
        let (mean, covariance) = mean_and_covariance(&points);
        for deviations in LEVELS {
            shapes.push(
                Shape::from_covariance(mean, covariance, deviations)?
                    .with_fill(color.with_alpha(14))
                    .with_stroke(color, 2.0),
            );
        }
    }

    let mut image = image::RgbaImage::new(800, 600);
    Renderer::new().draw_image(
        &shapes,
        &mut image,
        Options::new().with_background(Color::WHITE).with_smooth(true),
    )?;
    image.save("confidence.png")?;
    println!("wrote confidence.png");
    Ok(())
}
