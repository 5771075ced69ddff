//! The box or the lasso that is being dragged.

use ellipse_raster::Color;

use super::{Area, Pen};
use crate::state::State;

pub(crate) fn outline(pen: &mut Pen<'_>, state: &State) {
    let Some(outline) = &state.exploring.outline else { return };
    let (camera, unit) = (state.camera(), pen.unit());
    let corners = Vec::from_iter(
        outline.corners.iter().map(|&at| camera.to_canvas(at).map(|at| at.clamp(-1e4, 4e4))),
    );
    // A dark line under a light one shows on any picture.
    for (rim, color) in [(unit, Color::BLACK), (0, Color::WHITE)] {
        for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let steps = (to[0] - from[0]).abs().max((to[1] - from[1]).abs()).ceil().max(1.0);
            for step in 0..=steps as i32 {
                let [x, y] = [0, 1].map(|axis| {
                    (from[axis] + (to[axis] - from[axis]) * f64::from(step) / steps) as i32
                });
                pen.fill(Area::new(x - rim, y - rim, unit + 2 * rim, unit + 2 * rim), color);
            }
        }
    }
}
