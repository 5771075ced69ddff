//! What each tool calls its columns, and how they become an ellipse. To add a tool, add an entry.

use crate::still::Geometry;

pub(super) const MAX_MEASUREMENTS: usize = 5;

pub(super) struct Convention {
    pub(super) name: &'static str,
    pub(super) measurements: &'static [Measurement],
    /// From the measurements, in their order.
    pub(super) geometry: fn([f64; MAX_MEASUREMENTS]) -> Geometry,
    pub(super) radius_scale: f64,
}

pub(super) struct Measurement {
    /// Its names as [`normalised`](super::columns::normalised) gives them, the preferred one first.
    pub(super) names: &'static [&'static str],
    pub(super) kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Signed,
    /// Never negative.
    Size,
    /// Zero if the column is absent or the field is empty.
    Optional,
}

const fn signed(names: &'static [&'static str]) -> Measurement {
    Measurement { names, kind: Kind::Signed }
}

const fn size(names: &'static [&'static str]) -> Measurement {
    Measurement { names, kind: Kind::Size }
}

/// The project's own, which is the one that [`Columns`](super::Columns) renames.
pub(super) const OWN: &Convention = &ALL[0];

const SEXTRACTOR_X: Measurement = signed(&["x_image", "xwin_image"]);
const SEXTRACTOR_Y: Measurement = signed(&["y_image", "ywin_image"]);

/// The first whose columns are all there is taken.
pub(super) const ALL: &[Convention] = &[
    Convention {
        name: "an Ellipses table",
        measurements: &[
            signed(&["x", "cx", "center_x", "centre_x"]),
            signed(&["y", "cy", "center_y", "centre_y"]),
            size(&["rx", "radius_x", "r", "radius"]),
            size(&["ry", "radius_y", "r", "radius"]),
            Measurement { names: &["angle", "rotation"], kind: Kind::Optional },
        ],
        geometry: |[x, y, rx, ry, angle]| Geometry { x, y, rx, ry, angle },
        radius_scale: 1.0,
    },
    // Pixel centres are at +0.5, axes are whole, and angles go anticlockwise.
    Convention {
        name: "ImageJ results",
        measurements: &[
            signed(&["x", "xm"]),
            signed(&["y", "ym"]),
            size(&["major"]),
            size(&["minor"]),
            signed(&["angle"]),
        ],
        geometry: |[x, y, major, minor, angle]| Geometry {
            x: x - 0.5,
            y: y - 0.5,
            rx: major / 2.0,
            ry: minor / 2.0,
            angle: -angle,
        },
        radius_scale: 1.0,
    },
    // Rows come before columns, and the orientation is in radians from the row axis.
    Convention {
        name: "scikit-image regionprops",
        measurements: &[
            signed(&["centroid_1"]),
            signed(&["centroid_0"]),
            size(&["axis_major_length", "major_axis_length"]),
            size(&["axis_minor_length", "minor_axis_length"]),
            signed(&["orientation"]),
        ],
        geometry: |[x, y, major, minor, orientation]| Geometry {
            x,
            y,
            rx: major / 2.0,
            ry: minor / 2.0,
            angle: 90.0 - orientation.to_degrees(),
        },
        radius_scale: 1.0,
    },
    // The first pixel is (1, 1). Sizes are RMS values, by custom drawn three times as large.
    Convention {
        name: "a Source Extractor catalogue",
        measurements: &[
            SEXTRACTOR_X,
            SEXTRACTOR_Y,
            size(&["a_image", "awin_image"]),
            size(&["b_image", "bwin_image"]),
            signed(&["theta_image", "thetawin_image"]),
        ],
        geometry: |[x, y, rx, ry, angle]| Geometry { x: x - 1.0, y: y - 1.0, rx, ry, angle },
        radius_scale: 3.0,
    },
    Convention {
        name: "a Source Extractor catalogue with second moments",
        measurements: &[
            SEXTRACTOR_X,
            SEXTRACTOR_Y,
            size(&["x2_image", "x2win_image"]),
            size(&["y2_image", "y2win_image"]),
            signed(&["xy_image", "xywin_image"]),
        ],
        geometry: |[x, y, xx, yy, xy]| {
            // Printed digits can leave the determinant of a flat object just below zero.
            let determinant = xx * yy - xy * xy;
            let determinant =
                if determinant > -1e-3 * xx * yy { determinant.max(0.0) } else { determinant };
            Geometry::from_moments([x - 1.0, y - 1.0], [xx, yy, xy], determinant)
        },
        radius_scale: 3.0,
    },
];

/// The optional columns that any table may have: fill, stroke, stroke width, start and end.
pub(super) const STYLE: [&[&str]; 5] = [
    &["fill", "color", "colour", "fill_color"],
    &["stroke", "stroke_color"],
    &["stroke_width"],
    &["start"],
    &["end"],
];
