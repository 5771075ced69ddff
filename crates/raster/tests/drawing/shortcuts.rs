//! Shortcuts are taken where they should be, and only where they are safe.

use super::picture::{HALF_WHITE, Picture, changed, on_black, painted};
use super::random::{Dice, Pose};
use ellipse_raster::probe::{Overdraw, Shortcut};
use ellipse_raster::{Blend, Color, Options, Renderer, Rule, Shape};

const CANVAS: [u32; 2] = [120, 200];

fn batch(count: usize, radii: [f32; 2], color: Color, width: f32) -> Vec<Shape> {
    let mut dice = Dice::new(1);
    (0..count).map(|_| painted(dice.posed(Pose::OnGrid, CANVAS, radii), color, width)).collect()
}

fn takes(shortcut: Shortcut, shapes: &[Shape], options: Options) -> bool {
    let mut renderer = Renderer::probed();
    Picture::draw_with(&mut renderer, shapes, CANVAS, options);
    renderer.probe().has_taken(shortcut)
}

#[test]
fn each_shortcut_is_taken_by_the_scene_that_it_is_for() {
    for (shortcut, shapes) in [
        (Shortcut::VectorBinning, batch(40, [1.0, 4.0], HALF_WHITE, 0.0)),
        (Shortcut::VectorBinning, batch(40, [10.0, 19.0], HALF_WHITE, 1.0)),
        (Shortcut::StampMasks, batch(40, [1.0, 4.0], HALF_WHITE, 0.0)),
        (Shortcut::StampPixels, batch(40, [2.0, 16.0], Color::WHITE, 1.0)),
        (Shortcut::Segments, batch(60, [300.0, 600.0], HALF_WHITE, 0.0)),
        (Shortcut::NarrowMasks, batch(40, [1.0, 4.0], HALF_WHITE, 5.0)),
        (Shortcut::BoxEntry, batch(40, [30.0, 60.0], HALF_WHITE, 0.0)),
        (Shortcut::UnsortedChunk, batch(40, [300.0, 600.0], HALF_WHITE, 0.0)),
        (Shortcut::HiddenLayer, batch(4000, [2.0, 16.0], Color::WHITE, 0.0)),
        (Shortcut::CoveredBand, batch(4000, [2.0, 16.0], Color::WHITE, 0.0)),
        (Shortcut::CoveredBand, batch(400, [30.0, 60.0], Color::WHITE, 0.0)),
    ] {
        assert!(takes(shortcut, &shapes, on_black()), "{shortcut:?}: {:?}", shapes[0]);
    }
}

#[test]
fn gentle_smooth_edges_are_not_shaded_pixel_by_pixel() {
    let oval = Shape::new(60.0, 100.0, 50.0, 40.0);
    let (ring, pie) = (oval.with_stroke(Color::WHITE, 1.0), oval.with_fill(Color::WHITE));
    for shape in [ring, ring.with_sector(20.0, 300.0), pie.with_sector(20.0, 300.0)] {
        for shortcut in [Shortcut::StraightRows, Shortcut::WholeQuads] {
            assert!(takes(shortcut, &[shape], on_black().with_smooth(true)), "{shortcut:?}");
        }
    }
}

#[test]
fn few_or_small_fills_are_painted_plainly() {
    for shapes in
        [batch(2, [300.0, 600.0], HALF_WHITE, 0.0), batch(4000, [1.0, 4.0], HALF_WHITE, 0.0)]
    {
        assert!(!takes(Shortcut::Segments, &shapes, on_black()), "{:?}", shapes[0]);
    }
    assert!(!takes(Shortcut::HiddenLayer, &batch(30, [4.0, 16.0], Color::WHITE, 0.0), on_black()));
}

/// Checks that segments give the bytes of plain painting, and returns whether they overflowed.
fn segments_overflow(shapes: &[Shape], size: [u32; 2], options: Options) -> bool {
    let mut renderer = Renderer::probed();
    let [plain, segmented] = [Overdraw::Painted, Overdraw::Segmented].map(|overdraw| {
        renderer.probe().overdraw = Some(overdraw);
        Picture::draw_with(&mut renderer, shapes, size, options)
    });
    assert!(plain == segmented, "{} on {size:?}, {options:?}", shapes.len());
    renderer.probe().has_taken(Shortcut::SegmentOverflow)
}

/// A canvas that is not cleared has no segments.
#[test]
fn segments_give_the_bytes_of_plain_painting() {
    let mut dice = Dice::new(3);
    for (count, size) in [(40, [1, 9]), (40, [63, 40]), (60, [64, 40]), (200, [391, 70])] {
        let shapes = dice.scene(count, size, &[255, 128, 9]);
        for options in [
            on_black(),
            on_black().with_smooth(true),
            on_black().with_blend(Blend::Add),
            Options::new(),
        ] {
            assert!(!segments_overflow(&shapes, size, options));
        }
    }
}

/// On one thread the canvas is a single band, so the record overflows on any machine.
#[test]
fn segments_that_overflow_give_the_bytes_of_plain_painting() {
    const SIZE: [u32; 2] = [130, 32];
    let (mut shapes, alone) =
        (Dice::new(3).scene(24_000, SIZE, &[255, 128, 9]), on_black().with_single_thread(true));
    // Large translucent fills would hide most of the others.
    shapes.retain(|shape| shape.rx + shape.ry < 96.0 || shape.fill.a < 10);
    for options in [alone, alone.with_smooth(true)] {
        assert!(segments_overflow(&shapes, SIZE, options), "{options:?}");
    }
}

#[test]
fn shapes_off_the_canvas_are_only_checked() {
    let far = |x: f32| [Shape::circle(x, 50.0, 10.0).with_stroke(Color::WHITE, 8.0); 16];
    assert!(takes(Shortcut::OffCanvasGroup, &far(-19.0), on_black()));
    assert!(takes(Shortcut::OffCanvasGroup, &far(139.0), on_black().with_smooth(true)));
    for x in [-13.0, 132.0] {
        assert!(
            Picture::draw(&far(x), CANVAS, on_black()).levels().any(|pixel| pixel.2 > 0),
            "{x}"
        );
    }
}

#[test]
fn small_layers_take_the_slow_ways_only_when_they_must() {
    let (smooth, ring) = (
        on_black().with_smooth(true),
        Shape::new(0.0, 9.0, 6.0, 3.0).with_stroke(Color::WHITE, 1.0),
    );
    assert!(takes(Shortcut::VectorBinning, &[ring], smooth));
    assert!(takes(Shortcut::ClippedBlocks, &[ring], smooth));
    assert!(!takes(Shortcut::ClippedBlocks, &[changed(ring, |it| it.x = 20.0)], smooth));
    // This circle passes midway between two pixels.
    let tie = Shape::circle(9.0, 9.0, 1.5).with_angle(30.0).with_fill(Color::WHITE);
    assert!(takes(Shortcut::DoubtfulSpeck, &[tie], on_black()));
    assert!(!takes(Shortcut::DoubtfulSpeck, &[changed(tie, |it| it.rx = 1.3)], on_black()));
}

#[test]
fn small_shapes_follow_the_textbook_in_a_batch_as_they_do_alone() {
    // The walk of 19 by 1 loses two pixels at each end.
    let flat = |y: u8| Shape::new(19.0, f32::from(3 * y + 1), 19.0, 1.0).with_fill(HALF_WHITE);
    let art = Picture::draw(
        &(0..8).map(flat).collect::<Vec<_>>(),
        [39, 24],
        on_black().with_rule(Rule::Textbook),
    )
    .art();
    assert!(art.chunks(3).all(|rows| rows[1] == format!("..{}..", "#".repeat(35))), "{art:#?}");
}

#[test]
fn only_paint_that_hides_is_culled() {
    let [opaque, faint] = [Color::WHITE, HALF_WHITE].map(|c| batch(4000, [2.0, 16.0], c, 0.0));
    assert!(!takes(Shortcut::HiddenLayer, &faint, on_black()));
    assert!(!takes(Shortcut::HiddenLayer, &opaque, on_black().with_blend(Blend::Add)));
}

#[test]
fn culling_keeps_what_shows_where_the_textbook_stops_short() {
    // The walk of 100 by 1 ends at x = 87, so the dot at 92 is inside the curve but not covered.
    let dot = Shape::circle(92.0, 1.0, 0.0).with_fill(Color::rgb(9, 0, 0));
    let flat = Shape::new(0.0, 1.0, 100.0, 1.0).with_fill(Color::WHITE);
    let mut renderer = Renderer::probed();
    renderer.probe().overdraw = Some(Overdraw::Culled);
    for (rule, wanted) in [(Rule::Textbook, 9), (Rule::Exact, 255)] {
        let picture =
            Picture::draw_with(&mut renderer, &[dot, flat], [104, 3], on_black().with_rule(rule));
        assert_eq!(picture.pixels[104 + 92][0], wanted, "{rule:?}");
    }
}

/// Under every shape lies a carpet of single pixels, any of which culling could wrongly drop.
#[test]
fn culling_keeps_every_pixel_that_a_shape_leaves_uncovered() {
    const SIZE: [u32; 2] = [45, 38];
    let pixel = |i| Shape::circle((i % 45) as f32, (i / 45) as f32, 0.0).with_fill(HALF_WHITE);
    let mut shapes: Vec<_> = (0..45 * 38 + 1).map(pixel).collect();
    let (mut dice, mut renderer) = (Dice::new(2), Renderer::probed());
    for _ in 0..600 {
        let (pose, radii) = (dice.pick(&Pose::ALL), dice.pick(&super::random::SIZES));
        let mut shape =
            painted(dice.posed(pose, SIZE, radii), Color::BLACK, dice.pick(&[0.0, 0.0, 1.0, 6.0]));
        let options = on_black().with_rule(dice.pick(&[Rule::Exact, Rule::Textbook]));
        let options = options.with_smooth(dice.0.u8(..3) == 0);
        shape.fill = dice.pick(&[shape.fill, shape.fill, Color::rgb(0, 0, 99)]);
        // A smooth shape needs some area.
        shapes
            .iter_mut()
            .for_each(|dot| [dot.rx, dot.ry] = [if options.smooth { 0.3 } else { 0.0 }; 2]);
        shapes[45 * 38] = shape;
        let [plain, culled] = [Overdraw::Painted, Overdraw::Culled].map(|overdraw| {
            renderer.probe().overdraw = Some(overdraw);
            Picture::draw_with(&mut renderer, &shapes, SIZE, options)
        });
        assert!(plain == culled, "{shape:?} {options:?}");
    }
}
