//! The size of a picture's pixels, as ImageJ or OME states it.

use crate::table::Unit;

/// ImageJ turns centimetres into micrometres from this many pixels in a centimetre on.
const MICROSCOPIC: f64 = 1000.0;

#[derive(Clone)]
pub(crate) struct Calibration {
    pub(crate) pixels_per_unit: [f64; 2],
    /// The origin of the units, in pixels.
    pub(crate) origin: [f64; 2],
    /// Whether y goes up. Angles stay as they are on the screen.
    pub(crate) inverts_y: bool,
    pub(crate) unit: String,
}

impl Calibration {
    /// Returns the calibration in another unit, if both are lengths.
    pub(crate) fn in_unit(&self, unit: &str) -> Option<Self> {
        let factor = Unit::parse(unit)?.per(Unit::parse(&self.unit)?)?;
        Some(Self {
            pixels_per_unit: self.pixels_per_unit.map(|pixels| pixels * factor),
            unit: unit.to_owned(),
            ..*self
        })
    }

    /// Returns the calibration in micrometres, if ImageJ converts it to those.
    pub(crate) fn in_micrometres(&self) -> Option<Self> {
        (self.unit == "cm" && self.pixels_per_unit[0] >= MICROSCOPIC).then(|| self.in_unit("µm"))?
    }
}
