//! A plan. These types are the JSON format.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

use super::lenient::{maybe_name, maybe_names, maybe_whole, maybe_wholes, name, total, whole};
use super::spec::{Grid, Meta};
use super::{Certificate, FORMAT, Objective};

/// Whether a plan is proved to be the best.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// The bound equals the value.
    Optimal,
    /// The plan is valid, and the bound is below its value.
    #[default]
    Feasible,
}

impl Status {
    /// The status of a plan with this value and bound.
    pub fn of(value: u64, bound: u64) -> Self {
        if value == bound {
            Self::Optimal
        } else {
            Self::Feasible
        }
    }

    /// Its name in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
        }
    }
}

/// Which path of a protected lightpath or demand an entry is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Role {
    /// The path in use.
    Working,
    /// The k-th backup of an item protects its k-th working path.
    Backup,
}

/// Wavelengths for every lightpath, and a proven bound on how good any plan can be.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(expecting = "a plan: an object with objective, status, value, bound and lightpaths")]
#[schemars(title = "Wavelane plan")]
#[non_exhaustive]
pub struct Plan {
    /// The version of the format: 1.
    #[serde(default = "current_format", deserialize_with = "whole")]
    pub format: u32,
    /// What the plan minimises.
    #[serde(default)]
    pub objective: Objective,
    /// `optimal` exactly when `bound` equals `value`.
    pub status: Status,
    /// The plan's converters, blocked lightpaths, highest wavelength, retuned lightpaths or cost.
    #[serde(deserialize_with = "total")]
    pub value: u64,
    /// No plan has a lower value.
    #[serde(default, deserialize_with = "total")]
    pub bound: u64,
    /// Whether an old plan was held in place. The bound then holds only with those lightpaths kept.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub kept: bool,
    /// The theorem that gave the plan, where it needed no search.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub construction: Option<String>,
    /// The grid on which its wavelengths are numbered, if the instance has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub grid: Option<Grid>,
    /// The instance's `meta`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub meta: Option<Meta>,
    /// One entry per copy, in the order of the instance: lightpaths, then demands.
    pub lightpaths: Vec<Entry>,
    /// Under retuning, each moved path once, in the order of work. New lightpaths come up after the
    /// last.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub steps: Option<Vec<Retune>>,
    /// What `verify` needs to derive the bound again. A bound of 0 needs none.
    #[serde(
        default,
        deserialize_with = "super::certificate::lenient",
        skip_serializing_if = "Option::is_none"
    )]
    pub certificate: Option<Certificate>,
    /// What the tables that it was read from state beside its entries, and those entries
    /// contradict.
    #[doc(hidden)]
    #[serde(skip)]
    pub misstated: Vec<String>,
}

pub(super) fn current_format() -> u32 {
    FORMAT
}

impl Plan {
    /// A plan that claims no bound.
    pub fn new(objective: Objective, value: u64, lightpaths: Vec<Entry>) -> Self {
        let status = Status::of(value, 0);
        Self {
            format: FORMAT,
            objective,
            status,
            value,
            bound: 0,
            kept: false,
            construction: None,
            grid: None,
            meta: None,
            lightpaths,
            steps: None,
            certificate: None,
            misstated: Vec::new(),
        }
    }
}

/// One step of a retuning: a path leaves its old wavelength.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(expecting = "a step: an object with entry and hitless")]
#[non_exhaustive]
pub struct Retune {
    /// The position of the path in the plan's `lightpaths`, from 0.
    #[serde(deserialize_with = "whole")]
    pub entry: u32,
    /// Whether its new channel is free once the earlier steps are done. If not, it goes dark until
    /// the last path in its way has left.
    pub hitless: bool,
}

impl Retune {
    /// The step of one entry.
    pub fn new(entry: u32, hitless: bool) -> Self {
        Self { entry, hitless }
    }
}

/// One copy of a lightpath, or one path of a demand.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(expecting = "an entry: an object with id and wavelengths")]
#[non_exhaustive]
pub struct Entry {
    /// The id of its lightpath or demand.
    #[serde(deserialize_with = "name")]
    pub id: Arc<str>,
    /// For a protected lightpath or demand, which of its two paths this is.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub role: Option<Role>,
    /// Its nodes; null for a blocked copy of a demand. Optional where the instance gives the route.
    #[serde(default, deserialize_with = "maybe_names")]
    pub route: Option<Arc<[Arc<str>]>>,
    /// Its link ids, where some hop has several links.
    #[serde(
        default,
        deserialize_with = "maybe_names",
        skip_serializing_if = "Option::is_none"
    )]
    pub links: Option<Arc<[Arc<str>]>>,
    /// The id of its mode, if its lightpath or demand has `gbps` and it is carried.
    #[serde(
        default,
        deserialize_with = "maybe_name",
        skip_serializing_if = "Option::is_none"
    )]
    pub mode: Option<Arc<str>>,
    /// The adjacent wavelengths that it takes, where that is more than one.
    #[serde(
        default,
        deserialize_with = "maybe_whole",
        skip_serializing_if = "Option::is_none"
    )]
    pub width: Option<u32>,
    /// One wavelength per hop, from 1, and with a `width` the lowest of its block; null for a
    /// blocked copy.
    #[serde(deserialize_with = "maybe_wholes")]
    pub wavelengths: Option<Vec<u32>>,
    /// One fiber per hop, from 1. Optional.
    #[serde(
        default,
        deserialize_with = "maybe_wholes",
        skip_serializing_if = "Option::is_none"
    )]
    pub fibers: Option<Vec<u32>>,
    /// The nodes at which it is regenerated. A change of wavelength counts whether it is listed or
    /// not.
    #[serde(
        default,
        deserialize_with = "maybe_names",
        skip_serializing_if = "Option::is_none"
    )]
    pub regenerators: Option<Arc<[Arc<str>]>>,
    /// The signal quality of each stretch, where its mode has figures for that. Optional.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub signal: Option<Box<[Quality]>>,
    /// The `meta` of its lightpath or demand.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub meta: Option<Meta>,
}

/// The signal quality of one stretch.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Quality {
    /// The signal-to-noise ratio of the worst channel in 0.1 nm, in the direction of its lightpath or
    /// demand.
    pub snr_db: f64,
    /// By how much that, less all penalties, is above what its mode needs. Where the way back has to
    /// pass too, it is the lesser of the two.
    pub margin_db: f64,
}

impl Quality {
    /// The quality that a plan states for a stretch.
    pub fn new(snr_db: f64, margin_db: f64) -> Self {
        Self { snr_db, margin_db }
    }
}

impl Entry {
    /// The `width` of an entry whose path is so wide.
    pub(crate) fn written_width(width: u32) -> Option<u32> {
        (width > 1).then_some(width)
    }

    /// The number of times that it changes wavelength.
    pub fn converters(&self) -> usize {
        let wavelengths = self.wavelengths.as_deref().unwrap_or_default();
        wavelengths
            .windows(2)
            .filter(|pair| pair[0] != pair[1])
            .count()
    }
}
