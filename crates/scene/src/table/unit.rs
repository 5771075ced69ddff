//! The units that columns and pictures state.

/// What a unit measures, and how large it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    Pixel,
    /// A length of this many metres.
    Length(f64),
    /// An angle of this many degrees.
    Angle(f64),
}

const UNITS: [(&[&str], Unit); 16] = [
    (&["px", "pix", "pixel", "pixels"], Unit::Pixel),
    (&["km", "kilometer", "kilometre"], Unit::Length(1e3)),
    (&["m", "meter", "metre", "meters", "metres"], Unit::Length(1.0)),
    (&["in", "inch", "inches"], Unit::Length(0.0254)),
    (&["cm", "centimeter", "centimetre"], Unit::Length(1e-2)),
    (&["mm", "millimeter", "millimetre"], Unit::Length(1e-3)),
    (
        &["µm", "μm", "um", "\\u00b5m", "micron", "microns", "micrometer", "micrometre"],
        Unit::Length(1e-6),
    ),
    (&["nm", "nanometer", "nanometre"], Unit::Length(1e-9)),
    (&["å", "angstrom"], Unit::Length(1e-10)),
    (&["pm", "picometer", "picometre"], Unit::Length(1e-12)),
    (&["deg", "degree", "degrees", "°"], Unit::Angle(1.0)),
    (&["rad", "radian", "radians"], Unit::Angle(180.0 / std::f64::consts::PI)),
    (&["hourangle"], Unit::Angle(15.0)),
    (&["arcmin", "amin", "'"], Unit::Angle(1.0 / 60.0)),
    (&["arcsec", "asec", "\""], Unit::Angle(1.0 / 3600.0)),
    (&["mas"], Unit::Angle(1.0 / 3.6e6)),
];

/// Without brackets, these mean something else more often than not.
const WORDS: [&str; 4] = ["m", "in", "pm", "mas"];

impl Unit {
    /// Parses a unit, which may be in brackets. That of an area gives the unit of its sides.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let bare = text.trim_matches(['(', ')', '[', ']', ' ']).to_lowercase();
        let name = bare.trim_end_matches(['2', '²']).trim_end_matches(['^', '*']);
        UNITS.into_iter().find(|(names, _)| names.contains(&name)).map(|(_, unit)| unit)
    }

    /// Splits a column's name such as `Centroid X µm`, `r_px` or `x [m]` into the rest and its
    /// unit.
    pub(crate) fn split_off(name: &str) -> Option<(&str, &str)> {
        let (rest, unit) = match name.strip_suffix([')', ']']) {
            Some(open) => open.rsplit_once(['(', '['])?,
            None => name
                .rsplit_once([' ', '_', '.', '/'])
                .filter(|(_, unit)| !WORDS.contains(&&*unit.to_lowercase()))?,
        };
        Self::parse(unit).map(|_| (rest.trim_end(), unit))
    }

    /// Returns how many of another unit this one is, if both measure the same thing.
    pub(crate) fn per(self, other: Self) -> Option<f64> {
        match (self, other) {
            (Self::Pixel, Self::Pixel) => Some(1.0),
            (Self::Length(own), Self::Length(other)) | (Self::Angle(own), Self::Angle(other)) => {
                Some(own / other)
            }
            _ => None,
        }
    }
}
