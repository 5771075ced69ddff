//! The numbers of a region, from its coordinate system to pixels.

use ellipse_raster::Shape;

use super::syntax::words;
use crate::backdrop::{Sky, SkyMap};
use crate::data::Geometry;
use crate::text::sexagesimal;
use crate::{Backdrop, Problem, Units};

/// The marks of angles, and the degrees in each.
const MARKS: [(char, f64); 4] =
    [('d', 1.0), ('r', 180.0 / std::f64::consts::PI), ('\'', 1.0 / 60.0), ('"', 1.0 / 3600.0)];

/// A coordinate system, over a picture or none.
pub(super) struct Frame<'a> {
    backdrop: Option<&'a Backdrop>,
    sky: Option<(Sky, &'a dyn SkyMap)>,
    is_physical: bool,
    units: Units,
}

fn wcs_of(backdrop: Option<&Backdrop>) -> Result<&dyn SkyMap, Problem> {
    backdrop.ok_or(Problem::NoWcs(None))?.wcs()
}

impl<'a> Frame<'a> {
    pub(super) fn new(
        system: &str,
        backdrop: Option<&'a Backdrop>,
        units: Units,
    ) -> Result<Self, Problem> {
        let sky = match system {
            "image" | "physical" => None,
            "icrs" | "fk5" | "j2000" => Some((Sky::Icrs, wcs_of(backdrop)?)),
            "galactic" => Some((Sky::Galactic, wcs_of(backdrop)?)),
            _ => return Err(Problem::SkyCoordinates(system.to_owned())),
        };
        Ok(Self { backdrop, sky, is_physical: system == "physical", units })
    }

    /// Parses the arguments of a circle or an ellipse, in this system's degrees or pixels. Returns
    /// `None` for an annulus, which has several pairs of radii.
    pub(super) fn read(&self, shape: &str, arguments: &str) -> Result<Option<Geometry>, Problem> {
        let count = words(arguments).count();
        let number = |(at, text)| {
            self.number(
                shape,
                text,
                at,
                shape == "ellipse" && at >= 4 && at % 2 == 0 && at + 1 == count,
            )
        };
        let refuse = |reason| {
            Problem::bad_value(format!("the {shape}"), arguments.trim_start_matches('('), reason)
        };
        let [x, y, rx, ry, angle] = match (
            shape,
            &words(arguments).enumerate().map(number).collect::<Result<Vec<_>, _>>()?[..],
        ) {
            ("circle", &[x, y, radius]) => [x, y, radius, radius, 0.0],
            ("ellipse", &[x, y, rx, ry]) => [x, y, rx, ry, 0.0],
            ("ellipse", &[x, y, rx, ry, angle]) => [x, y, rx, ry, angle],
            ("ellipse", [_, _, _, _, _, _, ..]) => return Ok(None),
            _ => return Err(refuse("which has the wrong count of numbers")),
        };
        if rx.min(ry) < 0.0 {
            return Err(refuse("but a radius must not be negative"));
        }
        if self.sky.is_some() && y.abs() > 90.0 {
            return Err(refuse("which is past a pole"));
        }
        Ok(Some(Geometry { x, y, rx, ry, angle }))
    }

    /// Parses the argument at an index.
    fn number(&self, shape: &str, text: &str, at: usize, is_angle: bool) -> Result<f64, Problem> {
        let refuse = |reason| Problem::bad_value(format!("a number of the {shape}"), text, reason);
        let plain = |text: &str| {
            text.parse()
                .ok()
                .filter(|number: &f64| number.is_finite())
                .ok_or_else(|| refuse("which is not a number"))
        };
        let degrees = MARKS
            .into_iter()
            .find_map(|(mark, degrees)| Some(plain(text.strip_suffix(mark)?).ok()? * degrees));
        let (in_parts, pixels) = (sexagesimal(text), text.strip_suffix(['i', 'p']));
        match (self.sky, degrees, (at, in_parts, pixels)) {
            (_, Some(degrees), _) if is_angle || self.sky.is_some() => Ok(degrees),
            (Some((sky, _)), _, (0..2, Some(value), _)) => {
                let is_in_hours =
                    text.contains('h') || (at == 0 && sky == Sky::Icrs && !text.contains('d'));
                Ok(if is_in_hours { 15.0 * value } else { value })
            }
            (Some(_), _, (2.., _, Some(pixels))) => {
                Ok(plain(pixels)? / self.pixels_per_degree(text.ends_with('p'))?)
            }
            (Some(_), ..) => plain(text),
            (None, Some(degrees), (2.., ..)) => {
                Ok(degrees * self.pixels_per_degree(self.is_physical)?)
            }
            (None, ..) if degrees.or(in_parts).is_some() => {
                Err(refuse("which is on the sky, but no line such as \"fk5\" names its system"))
            }
            (None, ..) => plain(pixels.unwrap_or(text)),
        }
    }

    fn pixels_per_degree(&self, is_physical: bool) -> Result<f64, Problem> {
        let physical = self.backdrop.and_then(Backdrop::physical).filter(|_| is_physical);
        Ok(wcs_of(self.backdrop)?.pixels_per_degree()
            / physical.map_or(1.0, |[a, b, c, d, ..]| (a * d - b * c).abs().sqrt()))
    }

    /// Returns an ellipse in pixels, unless it is on a part of the sky that the picture cannot
    /// show.
    pub(super) fn to_pixels(&self, geometry: Geometry) -> Option<Geometry> {
        let Geometry { x, y, rx, ry, angle } = geometry;
        if let Some((sky, wcs)) = self.sky {
            // DS9 measures angles from the west towards the north.
            return wcs
                .place(sky, [x, y], [rx, ry], angle - 90.0)
                .map(|(centre, shape)| Geometry::at(centre, shape));
        }
        let matrix = self
            .backdrop
            .and_then(Backdrop::physical)
            .filter(|matrix| self.is_physical && *matrix != [1.0, 0.0, 0.0, 1.0, 0.0, 0.0]);
        Some(self.units.to_pixels(matrix.map_or(geometry, |matrix @ [a, b, c, d, e, f]| {
            let shape = Shape::new(0.0, 0.0, rx as f32, ry as f32).with_angle(angle as f32);
            Geometry::at([a * x + c * y + e, b * x + d * y + f], shape.transformed(matrix))
        })))
    }
}
