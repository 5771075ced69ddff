//! What each tool calls its columns, and how they become an ellipse. To add a tool, add an entry.

use crate::data::Geometry;

/// The number of measurements in a row: two coordinates, two sizes, and the angle or a third
/// moment.
pub(super) const MEASUREMENTS: usize = 5;

pub(super) struct Convention {
    pub(super) name: &'static str,
    /// The names of each measurement as [`normalised`](crate::settings::normalised) gives them, the
    /// preferred one first.
    pub(super) measurements: [&'static [&'static str]; MEASUREMENTS],
    /// Computes the two radii and the clockwise angle from the last three measurements.
    pub(super) form: fn([f64; 3]) -> [f64; 3],
    /// The x and y that the tool gives to the centre of the first pixel.
    pub(super) origin: f64,
    pub(super) radius_scale: f64,
}

impl Convention {
    /// Returns whether this is the project's own convention, whose angle is optional and whose
    /// columns can be renamed.
    pub(super) fn is_own(&self) -> bool {
        self.name == OWN.name
    }

    pub(super) fn is_imagej(&self) -> bool {
        self.name == IMAGEJ.name
    }
}

/// Sizes that are RMS values are by custom drawn this many times as large.
const SIGMAS: f64 = 3.0;

pub(super) const OWN: Convention = Convention {
    name: "an Ellipses table",
    measurements: [
        &["x", "cx", "center_x", "centre_x"],
        &["y", "cy", "center_y", "centre_y"],
        &["rx", "radius_x", "radius", "r"],
        &["ry", "radius_y", "radius", "r"],
        &["angle", "rotation"],
    ],
    form: |form| form,
    origin: 0.0,
    radius_scale: 1.0,
};

const IMAGEJ: Convention = Convention {
    name: "ImageJ results",
    measurements: [&["x", "xm"], &["y", "ym"], &["major"], &["minor"], &["angle"]],
    form: anticlockwise_diameters,
    origin: 0.5,
    radius_scale: 1.0,
};

fn anticlockwise_diameters([major, minor, angle]: [f64; 3]) -> [f64; 3] {
    [major / 2.0, minor / 2.0, -angle]
}

const SEXTRACTOR_X: &[&str] = &["x_image", "xwin_image"];
const SEXTRACTOR_Y: &[&str] = &["y_image", "ywin_image"];

/// Every known convention. If several match a header equally well, the first is taken.
pub(super) static ALL: [Convention; 9] = [
    OWN,
    IMAGEJ,
    // Rows come before columns, and the orientation is in radians from the row axis.
    Convention {
        name: "scikit-image regionprops",
        measurements: [
            &["centroid_1"],
            &["centroid_0"],
            &["axis_major_length", "major_axis_length"],
            &["axis_minor_length", "minor_axis_length"],
            &["orientation"],
        ],
        form: |[major, minor, angle]| [major / 2.0, minor / 2.0, 90.0 - angle.to_degrees()],
        origin: 0.0,
        radius_scale: 1.0,
    },
    Convention {
        name: "MATLAB regionprops",
        measurements: [
            &["centroid_1"],
            &["centroid_2"],
            &["majoraxislength"],
            &["minoraxislength"],
            &["orientation"],
        ],
        form: anticlockwise_diameters,
        origin: 1.0,
        radius_scale: 1.0,
    },
    Convention {
        name: "CellProfiler measurements",
        measurements: [
            &["areashape_center_x", "location_center_x"],
            &["areashape_center_y", "location_center_y"],
            &["areashape_majoraxislength"],
            &["areashape_minoraxislength"],
            &["areashape_orientation"],
        ],
        form: |[major, minor, angle]| [major / 2.0, minor / 2.0, 90.0 - angle],
        origin: 0.0,
        radius_scale: 1.0,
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
        form: |form| form,
        origin: 1.0,
        radius_scale: SIGMAS,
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
        origin: 1.0,
        radius_scale: SIGMAS,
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
        form: |form| form,
        origin: 0.0,
        radius_scale: SIGMAS,
    },
    Convention {
        name: "a sep catalogue",
        measurements: [&["x"], &["y"], &["a"], &["b"], &["theta"]],
        form: |[a, b, theta]| [a, b, theta.to_degrees()],
        origin: 0.0,
        radius_scale: SIGMAS,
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

/// Columns that usually number the frames of a recording.
pub(super) const TIMES: [&str; 7] =
    ["frame", "t", "time", "slice", "position_t", "timepoint", "imagenumber"];
