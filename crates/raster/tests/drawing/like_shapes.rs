//! Batches of like shapes against the definition. Fast paths start only on runs of like shapes,
//! which one shape at a time or a mixed scene never gives them.

use rayon::prelude::*;

use super::expected::{Expected, Shares};
use super::picture::{Picture, on_black};
use super::random::{Dice, Pose, SIZES};
use ellipse_raster::probe::Overdraw::{Culled, Painted, Segmented};
use ellipse_raster::{Blend, Color, Renderer, Shape, SimdLevel};

const CANVAS: [u32; 2] = [59, 43];
/// Whether there is a fill, and the width of the stroke if there is one.
const LAYERS: [(bool, Option<f32>); 5] =
    [(true, None), (false, Some(1.0)), (true, Some(1.0)), (false, Some(1.4)), (true, Some(5.0))];

fn check(
    seed: u64,
    pose: Pose,
    radii: [f32; 2],
    (fills, stroke): (bool, Option<f32>),
    smooth: bool,
) {
    let mut dice = Dice::new(seed);
    let count = if radii[1] < 20.0 && !smooth { 21 } else { 6 };
    let mut shape = |_| {
        let mut shape = dice.posed(pose, CANVAS, radii);
        shape.fill.a = u8::from(fills);
        stroke.map_or(shape, |width| shape.with_stroke(Color::WHITE, width))
    };
    let mut shapes: Vec<Shape> = (0..count).map(&mut shape).collect();
    let shares: Vec<_> = shapes.iter().map(|&shape| Shares::of(shape, CANVAS, smooth)).collect();

    let mut renderer = Renderer::probed();
    for blend in [Blend::Over, Blend::Add] {
        for alphas in [&[255][..], &[128], &[255, 30]] {
            for color in shapes.iter_mut().flat_map(|shape| [&mut shape.fill, &mut shape.stroke]) {
                if color.a > 0 {
                    // The colours are dark, so that added light does not soon saturate.
                    let Color { r, g, b, a } = dice.color(alphas);
                    *color = Color::rgba(r, g / 4, b / 16, a);
                }
            }
            let expected = Expected::new(&shapes, &shares, CANVAS, blend);
            for (level, overdraw) in SimdLevel::available()
                .flat_map(|l| [Painted, Culled, Segmented].map(|way| (l, way)))
            {
                let options = on_black().with_smooth(smooth).with_blend(blend).with_simd(level);
                renderer.probe().overdraw = Some(overdraw);
                let picture = Picture::draw_with(&mut renderer, &shapes, CANVAS, options);
                if let Some(fault) =
                    expected.fault_in(&picture, if smooth { count as u8 } else { 0 })
                {
                    panic!("{fault}, {overdraw:?} with {options:?}: {shapes:?}");
                }
            }
        }
    }
}

fn check_all(poses: &[Pose], smooth: bool) {
    let styles = poses.iter().flat_map(|&pose| LAYERS.map(|layers| (pose, layers)));
    let cases: Vec<_> = styles.flat_map(|style| SIZES.map(|radii| (style, radii))).collect();
    cases.into_par_iter().enumerate().for_each(|(seed, ((pose, layers), radii))| {
        check(seed as u64, pose, radii, layers, smooth);
    });
}

#[test]
fn crisp_batches_follow_the_definition_at_every_size_and_under_every_blend() {
    check_all(&Pose::ALL, false);
}

#[test]
fn smooth_batches_follow_the_definition_at_every_size_and_under_every_blend() {
    check_all(&[Pose::OnGrid, Pose::Rotated, Pose::Sliced], true);
}
