//! All that is special to each tool: what it calls its columns, and how they become an ellipse. To
//! add a tool, add an entry.

use super::evidence::{Case, Verdict};
use super::header::Header;
use crate::Setting::{Anticlockwise, Diameters, Radians};
use crate::data::Geometry;
use crate::table::Unit;

/// The number of measurements in a row: two coordinates, two sizes, and the angle or a third
/// moment.
pub(super) const MEASUREMENTS: usize = 5;

/// Names of columns as [`normalised`](crate::text::normalised) gives them, the preferred one
/// first.
type Names = &'static [&'static str];

pub(crate) struct Convention {
    pub(super) name: &'static str,
    /// Whether it is the project's own, whose angle is optional and whose columns can be renamed.
    pub(crate) is_own: bool,
    pub(super) claim: Claim,
    /// The names of each measurement. A tool that has no angle has no names for it.
    pub(super) measurements: [Names; MEASUREMENTS],
    /// Computes the two radii and the clockwise angle from the last three measurements.
    pub(super) form: fn([f64; 3]) -> [f64; 3],
    /// The unit that `form` takes its angle in, or `None` if it takes second moments.
    pub(super) angle_unit: Option<Unit>,
    /// The x and y that the tool gives to the centre of the first pixel.
    pub(super) origin: f64,
    pub(super) radius_scale: f64,
    pub(super) lengths: Lengths,
    /// Whether the tool measures a FITS picture as it is shown, with its first row at the bottom.
    /// Its angles then also stay as on the screen when y goes up.
    pub(super) measures_as_shown: bool,
    /// The columns for how far an ellipse's centre is from its position, and for the radius of a
    /// row that has no ellipse.
    pub(super) extras: Option<[&'static str; 3]>,
    /// The number of its first frame, and a column that tells the page whichever one is played.
    pub(super) first_frame: Option<usize>,
    pub(super) page_column: Option<&'static str>,
    /// The most rows of further names and units under the header.
    pub(crate) subheadings: usize,
    /// Whether a row's label is the name of its picture, which is never a word such as `Max`.
    pub(crate) labels_by_picture: bool,
    /// Tells the tool's header where it lacks some measurements, if its names are too short to.
    pub(super) signature: Option<fn(&Header) -> bool>,
    /// Says how to get a measurement that is missing.
    pub(super) remedy: fn(&str) -> &'static str,
    pub(super) judge: fn(&Case<'_>) -> Verdict,
    pub(super) earlier: Option<Earlier>,
    /// Columns that only roughly give the position, and a warning for when they must do.
    pub(super) rough_position: Option<(&'static str, &'static str)>,
}

/// When a convention may take a header that has all of its measurements.
#[derive(Clone, Copy)]
pub(super) enum Claim {
    Always,
    /// Its names are common words, so it only beats the project's own convention if the rest of the
    /// header passes this test.
    Generic(fn(&Header) -> bool),
    /// Only if the header also has these columns.
    Beside(Names),
    /// Only if no other convention fits. A new convention gets this, so that it changes no table
    /// that opened before.
    LastResort,
}

/// What a tool's lengths are in, where a table does not say.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lengths {
    Pixels,
    /// Pixels, unless the numbers in the column `area` have fractions.
    PixelsIfWholeAreas,
    /// Pixels or the picture's calibrated units, which count from the calibration's origin if
    /// `has_origin`. The column `area` is a clue if it `has_areas`.
    Either {
        has_origin: bool,
        has_areas: bool,
    },
    /// Degrees on the sky. The angle then goes from north through east.
    Sky,
}

/// An earlier version of a tool, which has the same header and means something else by it.
pub(super) struct Earlier {
    pub(super) convention: &'static Convention,
    /// Columns that only the later version writes.
    pub(super) unless: Names,
    /// A position that the earlier version gives in whole pixels, and apart from the centroid.
    pub(super) witnesses: [&'static str; 2],
}

/// Sizes that are RMS values are by custom drawn this many times as large.
const SIGMAS: f64 = 3.0;
const RADIAN: Option<Unit> = Some(Unit::Angle(180.0 / std::f64::consts::PI));

/// What the entries below leave unsaid: radii in pixels and clockwise degrees, with the first pixel
/// at 0.
const USUAL: Convention = Convention {
    name: "",
    is_own: false,
    claim: Claim::Always,
    measurements: [&[]; MEASUREMENTS],
    form: |form| form,
    angle_unit: Some(Unit::Angle(1.0)),
    origin: 0.0,
    radius_scale: 1.0,
    lengths: Lengths::Pixels,
    measures_as_shown: false,
    extras: None,
    first_frame: None,
    page_column: None,
    subheadings: 0,
    labels_by_picture: false,
    signature: None,
    remedy: |_| "measure and save that too",
    judge: |case| {
        let [.., theta] = case.names();
        if !case.evidence.has_only_radians() {
            return Ok(None);
        }
        let reason = format!(
            "{theta} is taken for degrees, but stays under 6.3; for radians, beside the flags for this tool's sizes and direction"
        );
        case.doubt(reason, &[Radians])
    },
    earlier: None,
    rough_position: None,
};

fn anticlockwise_diameters([major, minor, angle]: [f64; 3]) -> [f64; 3] {
    [major / 2.0, minor / 2.0, -angle]
}

fn clockwise_diameters([first, second, angle]: [f64; 3]) -> [f64; 3] {
    [first / 2.0, second / 2.0, angle]
}

fn radians([rx, ry, angle]: [f64; 3]) -> [f64; 3] {
    [rx, ry, angle.to_degrees()]
}

fn is_like_imagej(header: &Header) -> bool {
    header.has_name("Major")
        || ["perim", "circ", "intden", "feret", "xm"].iter().any(|key| header.has(key))
}

const IMAGEJ: Convention = Convention {
    name: "ImageJ results",
    claim: Claim::Generic(|header| is_like_imagej(header) || header.has("area")),
    measurements: [&["x", "xm"], &["y", "ym"], &["major"], &["minor"], &["angle"]],
    form: anticlockwise_diameters,
    origin: 0.5,
    lengths: Lengths::Either { has_origin: true, has_areas: true },
    measures_as_shown: true,
    first_frame: Some(1),
    labels_by_picture: true,
    // Its results start with a column that has no name.
    signature: Some(|header| {
        is_like_imagej(header) || (header.names[0].is_empty() && header.has_name("Area"))
    }),
    remedy: |missing| match missing {
        "x" | "y" => "tick \"Centroid\" in Analyze > Set Measurements, and measure again",
        _ => "tick \"Fit ellipse\" in Analyze > Set Measurements, and measure again",
    },
    judge: |case| {
        let ([major, minor, theta], evidence) = (case.names(), case.evidence);
        if evidence.shorter > 0 && evidence.longer == 0 {
            let reason = format!(
                "{major} is shorter than {minor}, as ImageJ never has it; OpenCV's ellipses do, and their angles go clockwise"
            );
            case.refuse(reason, &[Diameters])
        } else if evidence.has_only_radians() {
            let reason = format!(
                "{theta} is taken for ImageJ's anticlockwise degrees, but stays under 6.3; for clockwise radians"
            );
            case.doubt(reason, &[Diameters, Radians])
        } else if evidence.shorter > 0 || !is_like_imagej(case.header) {
            let reason = format!(
                "this may not be ImageJ's table; {theta} is taken to go anticlockwise, and if it goes clockwise as in OpenCV"
            );
            case.doubt(reason, &[Diameters])
        } else {
            Ok(None)
        }
    },
    ..USUAL
};

/// Rows come before columns, and the orientation is in radians from the row axis.
const SCIKIT: Convention = Convention {
    name: "scikit-image regionprops",
    measurements: [
        &["centroid_1", "centroid_weighted_1", "weighted_centroid_1"],
        &["centroid_0", "centroid_weighted_0", "weighted_centroid_0"],
        &["axis_major_length", "major_axis_length"],
        &["axis_minor_length", "minor_axis_length"],
        &["orientation"],
    ],
    form: |[major, minor, angle]| [major / 2.0, minor / 2.0, 90.0 - angle.to_degrees()],
    angle_unit: RADIAN,
    lengths: Lengths::PixelsIfWholeAreas,
    // Its angle counts from the vertical, which swapping the sizes makes up for.
    judge: |case| {
        let [x, y, major, minor, angle] = case.columns;
        Case { columns: [x, y, minor, major, angle], ..*case }
            .refuse_degrees(&[Diameters, Anticlockwise])
    },
    ..USUAL
};

const CELLPROFILER: Convention = Convention {
    measurements: [
        &["location_center_x", "areashape_center_x"],
        &["location_center_y", "areashape_center_y"],
        &["areashape_majoraxislength"],
        &["areashape_minoraxislength"],
        &["areashape_orientation"],
    ],
    ..USUAL
};

const EARLY_CELLPROFILER: Convention = Convention {
    name: "CellProfiler measurements from before version 4",
    // From version 4 on, only volumes have a z, and those have no orientation.
    claim: Claim::Beside(&["areashape_center_z"]),
    form: clockwise_diameters,
    rough_position: Some((
        "areashape_center_x",
        "AreaShape_Center is taken for the centroid, but before version 4 it is the point farthest from any edge; export Location_Center too",
    )),
    ..CELLPROFILER
};

const SEXTRACTOR_X: Names = &["x_image", "xwin_image"];
const SEXTRACTOR_Y: Names = &["y_image", "ywin_image"];
const SEXTRACTOR: Convention =
    Convention { origin: 1.0, radius_scale: SIGMAS, first_frame: Some(1), ..USUAL };

fn is_like_sep(header: &Header) -> bool {
    ["npix", "tnpix", "cflux", "cpeak", "xcpeak", "cxx", "thresh"].iter().any(|key| header.has(key))
}

const TRACKMATE: Convention = Convention {
    name: "TrackMate spots",
    claim: Claim::LastResort,
    angle_unit: RADIAN,
    lengths: Lengths::Either { has_origin: false, has_areas: false },
    measures_as_shown: true,
    first_frame: Some(0),
    page_column: Some("frame"),
    subheadings: 3,
    judge: |case| case.refuse_degrees(&[]),
    ..USUAL
};

pub(super) const RIGHT_ASCENSION: Names = &[
    "ra",
    "raj2000",
    "ra_j2000",
    "ra_icrs",
    "radeg",
    "right_ascension",
    "alpha_j2000",
    "alphawin_j2000",
    "alpha_sky",
];
pub(super) const DECLINATION: Names = &[
    "dec",
    "dej2000",
    "decj2000",
    "dec_j2000",
    "de_icrs",
    "dec_icrs",
    "dedeg",
    "declination",
    "delta_j2000",
    "deltawin_j2000",
    "delta_sky",
];
pub(super) const GALACTIC: [Names; 2] = [&["glon", "gal_l"], &["glat", "gal_b"]];
const SKY: Convention = Convention {
    name: "a sky catalogue",
    claim: Claim::LastResort,
    lengths: Lengths::Sky,
    judge: |_| Ok(None),
    ..USUAL
};

/// Every known convention. If several match a header equally well, the first is taken.
pub(super) static ALL: [Convention; 19] = [
    Convention {
        name: "an Ellipses table",
        is_own: true,
        measurements: [
            &["x", "cx", "center_x", "centre_x"],
            &["y", "cy", "center_y", "centre_y"],
            &["rx", "radius_x", "radius", "r"],
            &["ry", "radius_y", "radius", "r"],
            &["angle", "rotation"],
        ],
        lengths: Lengths::Either { has_origin: true, has_areas: false },
        judge: |_| Ok(None),
        ..USUAL
    },
    IMAGEJ,
    // A volume has z, y and x, and no orientation.
    Convention {
        name: "scikit-image regionprops of a volume",
        claim: Claim::Beside(&["centroid_0", "centroid_2"]),
        measurements: [
            &["centroid_2"],
            &["centroid_1"],
            &["equivalent_diameter_area", "equivalent_diameter"],
            &["equivalent_diameter_area", "equivalent_diameter"],
            &[],
        ],
        form: clockwise_diameters,
        ..SCIKIT
    },
    SCIKIT,
    Convention {
        name: "MATLAB regionprops",
        measurements: [
            &["centroid_1", "weightedcentroid_1"],
            &["centroid_2", "weightedcentroid_2"],
            &["majoraxislength"],
            &["minoraxislength"],
            &["orientation"],
        ],
        form: anticlockwise_diameters,
        origin: 1.0,
        first_frame: Some(1),
        ..USUAL
    },
    EARLY_CELLPROFILER,
    Convention {
        name: "CellProfiler measurements",
        form: |[major, minor, angle]| [major / 2.0, minor / 2.0, 90.0 - angle],
        earlier: Some(Earlier {
            convention: &EARLY_CELLPROFILER,
            unless: &[
                "areashape_boundingboxarea",
                "areashape_boundingboxmaximum_x",
                "areashape_equivalentdiameter",
                "areashape_convexarea",
            ],
            witnesses: ["areashape_center_x", "areashape_center_y"],
        }),
        ..CELLPROFILER
    },
    Convention {
        name: "a Source Extractor catalogue",
        measurements: [
            SEXTRACTOR_X,
            SEXTRACTOR_Y,
            &["a_image", "awin_image"],
            &["b_image", "bwin_image"],
            &["theta_image", "thetawin_image"],
        ],
        ..SEXTRACTOR
    },
    Convention {
        name: "a Source Extractor catalogue with second moments",
        measurements: [
            SEXTRACTOR_X,
            SEXTRACTOR_Y,
            &["x2_image", "x2win_image"],
            &["y2_image", "y2win_image"],
            &["xy_image", "xywin_image"],
        ],
        form: |[xx, yy, xy]| {
            // Printed digits can leave the determinant of a flat object just below zero.
            let determinant = xx * yy - xy * xy;
            let determinant =
                if determinant > -1e-3 * xx * yy { determinant.max(0.0) } else { determinant };
            let Geometry { rx, ry, angle, .. } =
                Geometry::from_moments([0.0; 2], [xx, yy, xy], determinant);
            [rx, ry, angle]
        },
        angle_unit: None,
        judge: |_| Ok(None),
        ..SEXTRACTOR
    },
    Convention {
        name: "a photutils catalogue",
        measurements: [
            &["xcentroid", "x_centroid"],
            &["ycentroid", "y_centroid"],
            &["semimajor_axis_sigma", "semimajor_sigma", "semimajor_axis"],
            &["semiminor_axis_sigma", "semiminor_sigma", "semiminor_axis"],
            &["orientation"],
        ],
        radius_scale: SIGMAS,
        ..USUAL
    },
    Convention {
        name: "a sep catalogue",
        claim: Claim::Generic(is_like_sep),
        measurements: [&["x"], &["y"], &["a"], &["b"], &["theta"]],
        form: radians,
        angle_unit: RADIAN,
        radius_scale: SIGMAS,
        judge: |case| {
            let [major, minor, theta] = case.names();
            case.refuse_degrees(&[])?;
            if is_like_sep(case.header) {
                return Ok(None);
            }
            case.doubt(format!("{major} and {minor} are taken for sep's RMS sizes, and {theta} for radians; for radii and degrees"), &[])
        },
        ..USUAL
    },
    Convention {
        measurements: [
            &["position_x"],
            &["position_y"],
            &["ellipse_major"],
            &["ellipse_minor"],
            &["ellipse_theta"],
        ],
        form: radians,
        extras: Some(["ellipse_x0", "ellipse_y0", "radius"]),
        ..TRACKMATE
    },
    Convention {
        measurements: [&["position_x"], &["position_y"], &["radius"], &["radius"], &[]],
        ..TRACKMATE
    },
    Convention {
        name: "Pupil Labs pupil positions",
        measurements: [
            &["ellipse_center_x"],
            &["ellipse_center_y"],
            &["ellipse_axis_a"],
            &["ellipse_axis_b"],
            &["ellipse_angle"],
        ],
        form: clockwise_diameters,
        claim: Claim::LastResort,
        ..USUAL
    },
    // The names are MATLAB's, but the numbers are scikit-image's.
    Convention {
        name: "an MCMICRO table",
        claim: Claim::LastResort,
        measurements: [
            &["x_centroid"],
            &["y_centroid"],
            &["majoraxislength"],
            &["minoraxislength"],
            &["orientation"],
        ],
        ..SCIKIT
    },
    Convention {
        name: "Visium positions",
        claim: Claim::LastResort,
        measurements: [
            &["pxl_col_in_fullres"],
            &["pxl_row_in_fullres"],
            &["spot_diameter_fullres"],
            &["spot_diameter_fullres"],
            &[],
        ],
        form: clockwise_diameters,
        ..USUAL
    },
    Convention {
        name: "a Source Extractor catalogue in sky coordinates",
        measurements: [
            RIGHT_ASCENSION,
            DECLINATION,
            &["a_world", "awin_world"],
            &["b_world", "bwin_world"],
            &["theta_j2000", "thetawin_j2000", "theta_sky"],
        ],
        radius_scale: SIGMAS,
        ..SKY
    },
    Convention {
        measurements: [
            RIGHT_ASCENSION,
            DECLINATION,
            &["semimajor", "semi_major", "a"],
            &["semiminor", "semi_minor", "b"],
            &["pa", "position_angle"],
        ],
        ..SKY
    },
    Convention {
        measurements: [RIGHT_ASCENSION, DECLINATION, &["radius"], &["radius"], &[]],
        ..SKY
    },
];

/// The optional columns that any table may have.
pub(super) const STYLE: [&[&str]; 8] = [
    &["fill", "color", "colour", "fill_color"],
    &["stroke", "stroke_color"],
    &["stroke_width"],
    &["start"],
    &["end"],
    &["fill_rim"],
    &["fill_falloff"],
    &["stroke_dash"],
];
/// The index in [`STYLE`] of the first column that belongs to a [finish](super::finishes).
pub(super) const FIRST_FINISH: usize = 5;
