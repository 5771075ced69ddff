//! The units in which ImageJ measures a picture.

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
    /// Returns the calibration in micrometres, if ImageJ converts it to those.
    pub(crate) fn in_micrometres(&self) -> Option<Self> {
        (self.unit == "cm" && self.pixels_per_unit[0] >= MICROSCOPIC).then(|| Self {
            pixels_per_unit: self.pixels_per_unit.map(|pixels| pixels / 1e4),
            unit: "µm".to_owned(),
            ..*self
        })
    }
}
