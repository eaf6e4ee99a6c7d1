//! The lengths of edges: which attribute holds them, in what unit, and what coordinates say.

use wavelane::text::quoted;

use super::{Graph, Place};
use crate::draft::Draft;
use crate::options::argument;
use crate::table::{SUSPICIOUS_KM, Unit, header_key};

const EARTH_RADIUS_KM: f64 = 6_371.0;
/// A length over its great circle in kilometres is near 1 if it is in kilometres, and near 1,000 if
/// it is in metres. This lies far from both, and above any real detour.
const RATIO_OF_METRES: f64 = 300.0;
/// No cable on earth is so long.
const IMPOSSIBLE_KM: f64 = 40_000.0;

/// The usual names of a length, the clearest first.
const NAMES: [&str; 7] = [
    "km",
    "lengthkm",
    "distancekm",
    "lengthinkm",
    "length",
    "distance",
    "dist",
];

/// The great circle between two vertices in kilometres, if both have a place on earth.
pub(super) fn distance(graph: &Graph, ends: [usize; 2]) -> Option<f64> {
    if graph.schematic {
        return None;
    }
    let [from, to] = ends.map(|end| graph.vertices[end].place);
    Some(great_circle_km(from?, to?))
}

/// By the haversine formula, to a tenth of a kilometre.
fn great_circle_km(from: Place, to: Place) -> f64 {
    let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    let narrowing = from.lat.to_radians().cos() * to.lat.to_radians().cos();
    let of_arc = haversine(to.lat - from.lat) + narrowing * haversine(to.lon - from.lon);
    let half_arc = of_arc.sqrt().min(1.0).asin();
    (10.0 * 2.0 * EARTH_RADIUS_KM * half_arc).round() / 10.0
}

/// Why an attribute is taken for a length, the best reason first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// `--column` says so.
    Told,
    /// Its name has this position in [`NAMES`].
    Usual(usize),
    /// Its name ends in a unit, as in `length_miles`.
    WithUnit,
}

/// An attribute that holds lengths.
pub(super) struct LengthAttribute {
    pub name: String,
    pub key: String,
    rank: Rank,
    /// `None` if neither its name nor an option says.
    pub unit: Option<Unit>,
}

/// The attributes that hold lengths, the one to prefer first.
pub(super) fn length_attributes(names: &[String], draft: &Draft) -> Vec<LengthAttribute> {
    let mut attributes: Vec<LengthAttribute> = names
        .iter()
        .filter_map(|name| as_length(name, draft))
        .collect();
    attributes.sort_by_key(|attribute| attribute.rank);
    attributes
}

fn as_length(name: &str, draft: &Draft) -> Option<LengthAttribute> {
    let key = header_key(name);
    let attribute = |rank: Rank, unit: Option<Unit>| LengthAttribute {
        name: name.into(),
        key: key.clone(),
        rank,
        unit,
    };
    // `--column length=metres` names a unit. If the option names none, this is no length.
    if let Some(field) = draft.options.field_for(name) {
        let unit = Unit::named_in(field)?;
        return Some(attribute(Rank::Told, Some(unit)));
    }
    if let Some(at) = NAMES.iter().position(|usual| *usual == key) {
        return Some(attribute(
            Rank::Usual(at),
            key.ends_with("km").then_some(Unit::Km),
        ));
    }
    let suffix = ["length", "distance", "dist"]
        .iter()
        .find_map(|stem| key.strip_prefix(stem))?;
    let unit = Unit::named_in(suffix.strip_prefix("in").unwrap_or(suffix))?;
    Some(attribute(Rank::WithUnit, Some(unit)))
}

/// A length without a unit, and the distance between its ends where that is known.
pub(super) struct Measure {
    /// The position of its edge among the graph's edges.
    pub edge: usize,
    pub length: f64,
    pub great_circle_km: Option<f64>,
}

/// The unit of the attribute `name`, by its values.
pub(super) fn unit_of(name: &str, measures: &[Measure], draft: &mut Draft) -> Unit {
    let mut ratios = Vec::new();
    for measure in measures {
        if let Some(km) = measure.great_circle_km.filter(|&km| km > 0.0) {
            ratios.push(measure.length / km);
        }
    }
    ratios.sort_by(f64::total_cmp);
    let longest = measures
        .iter()
        .map(|measure| measure.length)
        .fold(0.0, f64::max);
    let [metres, km] = ["metres", "km"].map(|unit| format!("--column {}", argument(name, unit)));
    let name = quoted(name);
    // Without coordinates there is no ratio, and only the size can tell.
    let median_ratio = ratios.get(ratios.len() / 2);
    match median_ratio {
        Some(&ratio) if ratio >= RATIO_OF_METRES => {
            draft.note(format_args!(
                "by the coordinates, {name} is in metres; for kilometres, pass {km}"
            ));
            Unit::Metres
        }
        None if longest > IMPOSSIBLE_KM => {
            draft.warn(format_args!(
                "{name} has no unit, and {longest} is read as metres. Pass {metres} or {km}"
            ));
            Unit::Metres
        }
        None if longest > SUSPICIOUS_KM => {
            draft.warn(format_args!(
                "{name} has no unit, and {longest} is read as kilometres. Pass {metres} or {km}"
            ));
            Unit::Km
        }
        _ => Unit::Km,
    }
}
