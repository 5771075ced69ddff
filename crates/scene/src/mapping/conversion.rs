//! Bringing the columns of an ellipse into one unit. This is the one place that converts the units
//! which a table states.

use super::conventions::{DECLINATION, GALACTIC, MEASUREMENTS, RIGHT_ASCENSION};
use super::layout::Layout;
use crate::backdrop::Sky;
use crate::table::Unit;
use crate::{Advice, Notice, Setting, Settings};

const DEGREE: Unit = Unit::Angle(1.0);

pub(super) struct Conversion {
    /// What to multiply each measurement by. That of an area is for the radius that it gives.
    pub(super) factors: [f64; MEASUREMENTS],
    /// The unit that the positions and the sizes are then in, if any is stated.
    pub(super) unit: Option<String>,
    /// The sky system, if the positions are to be placed by the backdrop's WCS.
    pub(super) sky: Option<Sky>,
    /// Whether the positions are angles, which may be written in sexagesimal parts.
    pub(super) is_angular: bool,
    /// Whether the angle's column states its unit.
    pub(super) has_angle_unit: bool,
    pub(super) notices: Vec<Notice>,
}

impl Conversion {
    pub(super) fn new(layout: &Layout, settings: &Settings) -> Self {
        let Layout { header, convention, measurements, .. } = layout;
        let (bare, name) = (header.without_units(), |at: usize| {
            measurements[at].map_or("", |column| &header.names[column])
        });
        let stated = measurements.map(|column| header.units[column?].as_deref());
        let mut units = stated.map(|text| Unit::parse(text?));
        let are = |names: [&[&str]; 2]| {
            (0..2).all(|at| {
                measurements[at].is_some_and(|column| names[at].contains(&&*bare.keys[column]))
            })
        };
        let is_in_degrees = matches!(units[..2], [Some(Unit::Angle(_)), Some(Unit::Angle(_))]);
        let system = if are(GALACTIC) {
            Some(Sky::Galactic)
        } else {
            (are([RIGHT_ASCENSION, DECLINATION]) || is_in_degrees).then_some(Sky::Icrs)
        };
        // Without a picture they are drawn as they are, as they also are where the user places
        // them.
        let is_placed = settings.backdrop.is_some() && settings.units.pixel_size.is_none();
        let mut all = Self {
            factors: [1.0; _],
            unit: None,
            sky: system.filter(|_| is_placed),
            is_angular: system.is_some(),
            has_angle_unit: false,
            notices: Vec::new(),
        };

        // Step 1: choose the unit of the lengths. A size that ends in `rad` is a radius, not an
        // angle.
        if system.is_none() {
            units[2..4]
                .iter_mut()
                .for_each(|unit| _ = unit.take_if(|unit| unit.per(DEGREE) > Some(2.0)));
        }
        let lengths = if convention.angle_unit.is_some() { 0..4 } else { 0..2 };
        let chosen = lengths
            .clone()
            .find(|&at| matches!(units[at], Some(Unit::Length(_))))
            .filter(|_| stated[0].is_some())
            .unwrap_or(0);
        let (target, unit) = if system.is_some() {
            (Some(DEGREE), Some("deg"))
        } else {
            (units[chosen], stated[chosen])
        };
        all.unit = unit.map(|unit| unit.trim_matches(['(', ')', '[', ']']).to_owned());
        let calibration =
            settings.backdrop.as_ref().and_then(|backdrop| backdrop.calibration()?.in_unit(unit?));
        let pixel_size =
            settings.units.pixel_size.or(calibration.map(|all| all.pixels_per_unit[0].recip()));

        // Step 2: convert each length to it.
        let mut converted = Vec::new();
        for at in lengths.filter(|&at| measurements[at].is_some()) {
            let (name, own) = (name(at), stated[at].unwrap_or_default());
            let factor = match units[at].zip(target) {
                Some((Unit::Pixel, Unit::Length(_))) => pixel_size,
                Some((own, target)) => own.per(target),
                None if at == 2
                    && all.sky.is_some()
                    && convention.radius_scale == 1.0
                    && settings.radius_scale.is_none() =>
                {
                    let reason = format!(
                        "{name} states no unit, and is taken to be in degrees; for arcseconds"
                    );
                    let advice = Advice::new([(Setting::RadiusScale, "0.000277778")]);
                    all.notices.push(Notice::MaybeOtherConvention { reason, advice });
                    continue;
                }
                None => Some(1.0).filter(|_| !matches!(units[at], Some(Unit::Angle(_)))),
            };
            match factor {
                // The user has converted the sizes already.
                Some(factor)
                    if at >= 2
                        && settings
                            .radius_scale
                            .is_some_and(|scale| (scale / factor - 1.0).abs() < 0.01) => {}
                Some(1.0) => {}
                Some(factor) => {
                    all.factors[at] = factor;
                    converted.push(format!("{name} from {own}"));
                }
                None if at == 2 && settings.radius_scale.is_none() => {
                    let reason = format!(
                        "{name} is in {own}, which cannot be converted to the unit of the positions; to scale it"
                    );
                    let advice = Advice::new([(Setting::RadiusScale, "K")]);
                    all.notices.push(Notice::MaybeOtherConvention { reason, advice });
                }
                None => {}
            }
        }

        // Step 3: convert the angle to what the convention takes, unless the user has said what it
        // is.
        let factor = units[4].zip(convention.angle_unit).and_then(|(own, wanted)| own.per(wanted));
        if let Some(factor) = factor.filter(|_| !(convention.is_own && settings.units.radians)) {
            (all.factors[4], all.has_angle_unit) = (factor, true);
            converted.extend(
                (factor != 1.0)
                    .then(|| format!("{} from {}", name(4), stated[4].unwrap_or_default())),
            );
        }
        converted.dedup();
        all.notices
            .extend((!converted.is_empty()).then(|| Notice::Converted(converted.join(", "))));
        all
    }
}
