//! The world coordinate system of a FITS header.
//!
//! The `wcs` crate takes the sphere to the plane. The step from there to pixels is done here,
//! because its `mapproj` 0.4 transposes the inverse of the matrix and has the wrong powers in SIP.

use std::f64::consts::TAU;

use wcs::coo_system::CooSystem;
use wcs::{LonLat, WCSProj};

use super::sky::{Sky, SkyMap};
use crate::fits::Hdu;

/// The projections that are tested against astropy. The crate's PAR disagrees with it.
const PROJECTIONS: [&str; 12] =
    ["TAN", "TPV", "SIN", "ARC", "STG", "ZEA", "CAR", "MER", "CEA", "SFL", "MOL", "AIT"];

/// The terms `c · xⁱ · yʲ · rᵏ` that a distortion adds to each axis.
type Distortion = [Vec<(f64, [i32; 3])>; 2];

pub(super) struct Wcs {
    projection: WCSProj,
    /// The distortion of the plane that SCAMP writes as `PV` keywords, and SIP's of the pixels.
    tpv: Distortion,
    sip: Distortion,
    /// The rows of the matrix from the plane's degrees to pixels.
    inverse: [[f64; 2]; 2],
    reference: [f64; 2],
    height: f64,
}

impl Wcs {
    /// The error says why the header gives no sky coordinates, and follows a "but".
    pub(super) fn read(hdu: &Hdu) -> Result<Box<dyn SkyMap>, String> {
        let types = ["CTYPE1", "CTYPE2"].map(|keyword| hdu.text(keyword).unwrap_or_default());
        let unsupported = |what: &str| {
            format!(
                "the picture's WCS is {what}, which is not supported; reproject it to ICRS and TAN"
            )
        };
        let (lon, lat) = match types.map(|each| each.get(..4).unwrap_or_default()) {
            ["RA--", "DEC-"] | ["GLON", "GLAT"] => (1, 2),
            ["DEC-", "RA--"] | ["GLAT", "GLON"] => (2, 1),
            _ if types[0].len() >= 8 && types[0].contains('-') => {
                return Err(unsupported(types[0]));
            }
            _ => return Err("the picture has no WCS".to_owned()),
        };
        let (name, code) = (types[lon - 1], types[lon - 1].get(5..8).unwrap_or_default());
        let number = |keyword: String| hdu.number(&keyword);
        let frame = hdu.text("RADESYS").or(hdu.text("RADECSYS")).unwrap_or("FK5");
        let equinox =
            hdu.number("EQUINOX").filter(|&year| year != 2000.0 && year != 0.0 && frame != "ICRS");
        if name.starts_with("RA") && (equinox.is_some() || !["ICRS", "FK5"].contains(&frame)) {
            return Err(unsupported(
                &equinox.map_or(format!("in {frame}"), |year| format!("for the equinox {year}")),
            ));
        }
        let is_tpv = ["TAN", "TPV"].contains(&code) && !name.ends_with("-SIP");
        let is_parameter = |key: &&str| {
            key.starts_with("PV")
                && hdu
                    .number(key)
                    .is_some_and(|value| value != 0.0 && (code, value) != ("CEA", 1.0))
        };
        let has_parameters = !code.starts_with('T') && hdu.keywords().any(|key| is_parameter(&key));
        if !PROJECTIONS.contains(&code)
            || !matches!(name.get(8..), Some("" | "-SIP"))
            || has_parameters
        {
            return Err(unsupported(&format!(
                "{name}{}",
                if has_parameters { " with PV keywords" } else { "" }
            )));
        }

        let per_unit = [lon, lat].map(|axis| {
            match hdu.text(&format!("CUNIT{axis}")).and_then(crate::table::Unit::parse) {
                Some(crate::table::Unit::Angle(degrees)) => degrees,
                _ => 1.0,
            }
        });
        let [[a, b], [c, d]] =
            [0, 1].map(|at| matrix_row(hdu, [lon, lat][at], lat).map(|part| part * per_unit[at]));
        let determinant = Some(a * d - b * c).filter(|determinant| determinant.is_normal());
        let determinant = determinant.ok_or("the picture's WCS has a matrix without an inverse")?;
        let centre = [0, 1]
            .map(|at| number(format!("CRVAL{}", [lon, lat][at])).unwrap_or(0.0) * per_unit[at]);
        let plane = serde_json::json!({
            "NAXIS": 2, "CTYPE1": name[..8].replace("TPV", "TAN"), "CRVAL1": centre[0].rem_euclid(360.0), "CRVAL2": centre[1].clamp(-90.0, 90.0),
            "LONPOLE": hdu.number("LONPOLE"), "LATPOLE": hdu.number("LATPOLE"),
        });
        let parameters =
            serde_json::from_value(plane).map_err(|error| unsupported(&error.to_string()))?;
        Ok(Box::new(Self {
            projection: WCSProj::new(1, 1, &parameters)
                .map_err(|_| unsupported(&format!("{name} with this LONPOLE")))?,
            tpv: [(lon, false), (lat, true)].map(|(axis, is_swapped)| {
                if is_tpv { tpv(hdu, axis, is_swapped) } else { Vec::new() }
            }),
            sip: ["A", "B"].map(|letter| sip(hdu, letter)),
            inverse: [[d, -b], [-c, a]].map(|row| row.map(|part| part / determinant)),
            reference: [1, 2].map(|axis| number(format!("CRPIX{axis}")).unwrap_or(0.0)),
            height: hdu.axes[1] as f64,
        }))
    }
}

/// Returns how one world axis changes with the two axes of the pixels. `lat` is the latitude's
/// axis.
fn matrix_row(hdu: &Hdu, axis: usize, lat: usize) -> [f64; 2] {
    let part = |name: &str, i: usize, j: usize| {
        hdu.number(&format!("{name}{i}_{j}")).or(hdu.number(&format!("{name}00{i}00{j}")))
    };
    let has = |name| {
        [(1, 1), (1, 2), (2, 1), (2, 2)].into_iter().any(|(i, j)| part(name, i, j).is_some())
    };
    let step = |axis: usize| hdu.number(&format!("CDELT{axis}")).unwrap_or(1.0);
    let (sin, cos) = hdu.number(&format!("CROTA{lat}")).unwrap_or(0.0).to_radians().sin_cos();
    [1, 2].map(|j| match (has("PC"), has("CD")) {
        (true, _) => step(axis) * part("PC", axis, j).unwrap_or(f64::from(axis == j)),
        (_, true) => part("CD", axis, j).unwrap_or(0.0),
        _ if axis == j => step(j) * cos,
        _ => step(j) * if axis == lat { sin } else { -sin },
    })
}

fn sip(hdu: &Hdu, letter: &str) -> Vec<(f64, [i32; 3])> {
    let order = hdu.count(&format!("{letter}_ORDER"), 9).map_or(-1, |order| order as i32);
    let powers = (0..=order).flat_map(|i| (0..=order - i).map(move |j| (i, j)));
    powers
        .filter_map(|(i, j)| Some((hdu.number(&format!("{letter}_{i}_{j}"))?, [i, j, 0])))
        .collect()
}

/// Each degree has its terms by rising powers of the other axis, and an odd one then a radial term.
fn tpv(hdu: &Hdu, axis: usize, is_swapped: bool) -> Vec<(f64, [i32; 3])> {
    let of_degree = |degree| {
        (0..=degree)
            .map(move |other| [degree - other, other, 0])
            .chain((degree % 2 == 1).then_some([0, 0, degree]))
    };
    let term = |(index, [own, other, radial]): (usize, [i32; 3])| {
        let factor = hdu.number(&format!("PV{axis}_{index}"))? - f64::from(index == 1);
        Some((factor, if is_swapped { [other, own, radial] } else { [own, other, radial] }))
    };
    (0..=7).flat_map(of_degree).enumerate().filter_map(term).collect()
}

/// Finds the point that a distortion moves to `target`. Far off the picture there may be none.
fn undistort(distortion: &Distortion, target: [f64; 2], tolerance: f64) -> Option<[f64; 2]> {
    let mut point = target;
    for _ in 0..100 {
        let [x, y] = point;
        let term = |&(factor, [i, j, k]): &(f64, [i32; 3])| {
            factor * x.powi(i) * y.powi(j) * if k == 0 { 1.0 } else { x.hypot(y).powi(k) }
        };
        point = [0, 1].map(|axis| target[axis] - distortion[axis].iter().map(term).sum::<f64>());
        if (point[0] - x).abs() + (point[1] - y).abs() < tolerance {
            return Some(point);
        }
    }
    None
}

impl SkyMap for Wcs {
    fn pixels_per_degree(&self) -> f64 {
        let [[a, b], [c, d]] = self.inverse;
        (a * d - b * c).abs().sqrt()
    }

    fn project(&self, sky: Sky, [lon, lat]: [f64; 2]) -> Option<[f64; 2]> {
        let system = if sky == Sky::Galactic { CooSystem::GALACTIC } else { CooSystem::EQUATORIAL };
        let plane = self
            .projection
            .proj_lonlat(&system.to_icrs(LonLat::new(lon.rem_euclid(TAU) % TAU, lat)))?;
        let [x, y] = undistort(&self.tpv, [plane.x(), plane.y()], 1e-12)?;
        let [u, v] = undistort(&self.sip, self.inverse.map(|[a, b]| a * x + b * y), 1e-8)?;
        // FITS counts pixels from 1, and its first row shows at the bottom.
        Some([u + self.reference[0] - 1.0, self.height - (v + self.reference[1])])
    }
}
