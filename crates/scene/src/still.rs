//! The ellipses of a file.

use ellipse_raster::{MAX_SHAPES, Options, Shape};

use crate::camera::{Bounds, Strokes};
use crate::{Notice, Problem};

/// The largest number that a file may hold. A camera brings it within the renderer's limits.
pub(crate) const MAX_VALUE: f64 = 1e30;
pub(crate) const TOO_LARGE: &str = "which is past the limit of 1e30";

/// A centre, radii and an angle, as a reader computes them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Geometry {
    pub(crate) x: f64,
    pub(crate) y: f64,
    pub(crate) rx: f64,
    pub(crate) ry: f64,
    pub(crate) angle: f64,
}

impl Geometry {
    /// The ellipse whose squared radii are the eigenvalues of a symmetric matrix. Its determinant
    /// is given apart, since computing it here would cancel away a thin ellipse's short radius.
    pub(crate) fn from_moments([x, y]: [f64; 2], [xx, yy, xy]: [f64; 3], determinant: f64) -> Self {
        if xy == 0.0 {
            return Self { x, y, rx: xx.sqrt(), ry: yy.sqrt(), angle: 0.0 };
        }
        let largest = xx.midpoint(yy) + ((xx - yy) / 2.0).hypot(xy);
        let angle = (2.0 * xy).atan2(xx - yy).to_degrees() / 2.0;
        Self { x, y, rx: largest.sqrt(), ry: (determinant / largest).sqrt(), angle }
    }

    /// Half the sides of the box around it.
    fn half_sides(&self) -> [f64; 2] {
        if self.angle == 0.0 {
            return [self.rx, self.ry];
        }
        let (sin, cos) = self.angle.to_radians().sin_cos();
        [(cos, sin), (sin, cos)]
            .map(|(a, b)| ((self.rx * a).powi(2) + (self.ry * b).powi(2)).sqrt())
    }
}

#[derive(Default)]
pub(crate) struct Still {
    pub(crate) shapes: Vec<Shape>,
    /// The line of the file that each shape came from.
    lines: Vec<u32>,
    /// What single precision left out of each centre, up to the last one for which that is not
    /// zero. Without it, small ellipses at map coordinates would land on a coarse grid.
    residuals: Vec<[f32; 2]>,
    pub(crate) bounds: Option<Bounds>,
    /// An SVG's width and height.
    pub(crate) page: Option<[f64; 2]>,
    pub(crate) strokes: Strokes,
    pub(crate) options: Options,
    pub(crate) notices: Vec<Notice>,
}

impl Still {
    /// Adds an ellipse with the paint and sector of `style`.
    pub(crate) fn push(
        &mut self,
        geometry: Geometry,
        mut style: Shape,
        line: u64,
    ) -> Result<(), Problem> {
        if self.shapes.len() == MAX_SHAPES {
            return Err(Problem::TOO_MANY_SHAPES);
        }
        let Geometry { x, y, rx, ry, angle } = geometry;
        let numbers = [x, y, rx, ry, angle, style.stroke_width.into()];
        if let Some(i) =
            numbers.iter().position(|number| number.is_nan() || number.abs() > MAX_VALUE)
        {
            let name = ["x", "y", "rx", "ry", "the angle", "the stroke width"][i];
            return Err(Problem::bad_value(name, format!("{:e}", numbers[i]), TOO_LARGE));
        }
        [style.x, style.y, style.rx, style.ry, style.angle] =
            [x, y, rx, ry, angle].map(|n| n as f32);

        let residual = [(x - f64::from(style.x)) as f32, (y - f64::from(style.y)) as f32];
        if residual != [0.0; 2] {
            self.residuals.resize(self.shapes.len(), [0.0; 2]);
            self.residuals.push(residual);
        }
        let rim =
            if self.strokes.scale(&style) { f64::from(style.stroke_width) / 2.0 } else { 0.0 };
        let [across, down] = geometry.half_sides().map(|half| half + rim);
        let bounds = Bounds { min: [x - across, y - down], max: [x + across, y + down] };
        self.bounds = Some(self.bounds.map_or(bounds, |all| all.union(bounds)));
        self.shapes.push(style);
        self.lines.push(u32::try_from(line).unwrap_or(u32::MAX));
        Ok(())
    }

    #[inline]
    pub(crate) fn centre(&self, index: usize) -> [f64; 2] {
        let (shape, [dx, dy]) =
            (&self.shapes[index], self.residuals.get(index).copied().unwrap_or_default());
        [f64::from(shape.x) + f64::from(dx), f64::from(shape.y) + f64::from(dy)]
    }

    pub(crate) fn line(&self, index: usize) -> u64 {
        self.lines[index].into()
    }
}
