//! What each tool calls its columns, and how they become an ellipse. To add a tool, add an entry.

use crate::data::Geometry;

/// The number of measurements in a row: two coordinates, two sizes, and the angle or a third
/// moment.
pub(super) const MEASUREMENTS: usize = 5;

/// Names of columns as [`normalised`](crate::settings::normalised) gives them, the preferred one
/// first.
type Names = &'static [&'static str];

pub(super) struct Convention {
    pub(super) name: &'static str,
    pub(super) tool: Tool,
    /// The names of each measurement. A tool that has no angle has no names for it.
    pub(super) measurements: [Names; MEASUREMENTS],
    /// Computes the two radii and the clockwise angle from the last three measurements.
    pub(super) form: fn([f64; 3]) -> [f64; 3],
    /// The x and y that the tool gives to the centre of the first pixel.
    pub(super) origin: f64,
    pub(super) radius_scale: f64,
    pub(super) claim: Claim,
}

/// The tools that are treated specially in some way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tool {
    /// The project's own convention, whose angle is optional and whose columns can be renamed.
    Own,
    ImageJ,
    Scikit,
    Sep,
    TrackMate,
    Other,
}

/// When a convention may take a header that has all of its measurements.
#[derive(Clone, Copy)]
pub(super) enum Claim {
    Always,
    /// Its names are common words, so it only beats the project's own convention if the header also
    /// has one of these columns.
    Generic(Names),
    /// Only if the header also has this column.
    Beside(&'static str),
    /// Only if no other convention fits. A new convention gets this, so that it changes no table
    /// that opened before.
    LastResort,
}

impl Convention {
    pub(super) fn is_own(&self) -> bool {
        self.tool == Tool::Own
    }

    pub(super) fn is_imagej(&self) -> bool {
        self.tool == Tool::ImageJ
    }
}

/// Sizes that are RMS values are by custom drawn this many times as large.
const SIGMAS: f64 = 3.0;

/// What the entries below leave unsaid: radii and clockwise degrees, with the first pixel at 0.
const USUAL: Convention = Convention {
    name: "",
    tool: Tool::Other,
    measurements: [&[]; MEASUREMENTS],
    form: |form| form,
    origin: 0.0,
    radius_scale: 1.0,
    claim: Claim::Always,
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

const SEXTRACTOR_X: Names = &["x_image", "xwin_image"];
const SEXTRACTOR_Y: Names = &["y_image", "ywin_image"];
const CELLPROFILER: [Names; MEASUREMENTS] = [
    &["areashape_center_x", "location_center_x"],
    &["areashape_center_y", "location_center_y"],
    &["areashape_majoraxislength"],
    &["areashape_minoraxislength"],
    &["areashape_orientation"],
];

/// TrackMate's columns for how far an ellipse's centre is from its spot's position, and for the
/// radius of a spot that has no ellipse.
pub(super) const TRACKMATE_EXTRAS: [&str; 3] = ["ellipse_x0", "ellipse_y0", "radius"];

/// Every known convention. If several match a header equally well, the first is taken.
pub(super) static ALL: [Convention; 13] = [
    Convention {
        name: "an Ellipses table",
        tool: Tool::Own,
        measurements: [
            &["x", "cx", "center_x", "centre_x"],
            &["y", "cy", "center_y", "centre_y"],
            &["rx", "radius_x", "radius", "r"],
            &["ry", "radius_y", "radius", "r"],
            &["angle", "rotation"],
        ],
        ..USUAL
    },
    Convention {
        name: "ImageJ results",
        tool: Tool::ImageJ,
        measurements: [&["x", "xm"], &["y", "ym"], &["major"], &["minor"], &["angle"]],
        form: anticlockwise_diameters,
        origin: 0.5,
        ..USUAL
    },
    // Rows come before columns, and the orientation is in radians from the row axis.
    Convention {
        name: "scikit-image regionprops",
        tool: Tool::Scikit,
        measurements: [
            &["centroid_1"],
            &["centroid_0"],
            &["axis_major_length", "major_axis_length"],
            &["axis_minor_length", "minor_axis_length"],
            &["orientation"],
        ],
        form: |[major, minor, angle]| [major / 2.0, minor / 2.0, 90.0 - angle.to_degrees()],
        ..USUAL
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
        ..USUAL
    },
    // From version 4 on, only volumes have a z, and those have no orientation.
    Convention {
        name: "CellProfiler measurements from before version 4",
        measurements: CELLPROFILER,
        form: clockwise_diameters,
        claim: Claim::Beside("areashape_center_z"),
        ..USUAL
    },
    Convention {
        name: "CellProfiler measurements",
        measurements: CELLPROFILER,
        form: |[major, minor, angle]| [major / 2.0, minor / 2.0, 90.0 - angle],
        ..USUAL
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
        origin: 1.0,
        radius_scale: SIGMAS,
        ..USUAL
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
        ..USUAL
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
        tool: Tool::Sep,
        measurements: [&["x"], &["y"], &["a"], &["b"], &["theta"]],
        form: radians,
        radius_scale: SIGMAS,
        claim: Claim::Generic(&["npix", "tnpix", "cflux", "cpeak", "xcpeak", "cxx", "thresh"]),
        ..USUAL
    },
    Convention {
        name: "TrackMate spots",
        tool: Tool::TrackMate,
        measurements: [
            &["position_x"],
            &["position_y"],
            &["ellipse_major"],
            &["ellipse_minor"],
            &["ellipse_theta"],
        ],
        form: radians,
        claim: Claim::LastResort,
        ..USUAL
    },
    Convention {
        name: "TrackMate spots",
        tool: Tool::TrackMate,
        measurements: [&["position_x"], &["position_y"], &["radius"], &["radius"], &[]],
        claim: Claim::LastResort,
        ..USUAL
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
pub(super) const TIMES: [&str; 8] =
    ["frame", "t", "time", "slice", "position_t", "timepoint", "imagenumber", "world_index"];
