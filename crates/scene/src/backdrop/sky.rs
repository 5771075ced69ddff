//! Where the sky is on a picture.

use std::panic::{RefUnwindSafe, UnwindSafe};

use ellipse_raster::Shape;

/// A system of sky coordinates. FK5 at the equinox J2000 is within 0.03 arcseconds of ICRS.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sky {
    Icrs,
    Galactic,
}

/// The step in radians by which the picture's scale and direction are measured at a point.
const STEP: f64 = 1e-6;

/// A picture's world coordinate system.
pub(crate) trait SkyMap: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Takes a longitude and a latitude in radians to the picture as it shows, with y down.
    fn project(&self, sky: Sky, position: [f64; 2]) -> Option<[f64; 2]>;

    /// Returns the scale at the reference point.
    fn pixels_per_degree(&self) -> f64;

    /// Returns the centre and the form of an ellipse on the picture, unless the projection does not
    /// reach it. All is in degrees, and the first radius is `angle` east of north.
    fn place(
        &self,
        sky: Sky,
        centre: [f64; 2],
        radii: [f64; 2],
        angle: f64,
    ) -> Option<([f64; 2], Shape)> {
        let centre = centre.map(f64::to_radians);
        let ([(sin_lon, cos_lon), (sin_lat, cos_lat)], at) =
            (centre.map(f64::sin_cos), self.project(sky, centre)?);
        // Step along the sphere in vectors, which stay true at a pole.
        let slope = |bearing: f64, step: f64| {
            let (east, north) = bearing.to_radians().sin_cos();
            let (outwards, east) = (cos_lat - sin_lat * north * step, east * step);
            let (x, y) = (outwards * cos_lon - east * sin_lon, outwards * sin_lon + east * cos_lon);
            let near = self
                .project(sky, [y.atan2(x), (sin_lat + cos_lat * north * step).atan2(x.hypot(y))])?;
            Some([0, 1].map(|axis| (near[axis] - at[axis]) / step.to_degrees()))
        };
        // One of the two directions may cross the seam of a map of the whole sky.
        let length = |[x, y]: &[f64; 2]| x.hypot(*y);
        let either = |bearing| {
            [STEP, -STEP]
                .into_iter()
                .filter_map(|step| slope(bearing, step))
                .min_by(|a, b| length(a).total_cmp(&length(b)))
        };
        let ([a, b], [c, d]) = (either(angle)?, either(angle + 90.0)?);
        let shape = Shape::new(0.0, 0.0, radii[0] as f32, radii[1] as f32)
            .transformed([a, b, c, d, 0.0, 0.0]);
        Some((at, shape.with_sector(0.0, 360.0)))
    }
}
