//! The certificate of the kind `routing`. `docs/proofs.md` explains it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Case, LinkRef, Unserved};

/// Integer prices on the channels of links and tolls on sets of links, which every routing has to
/// pay.
///
/// Its layout is described by the plan schema and in `docs/proofs.md`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct RoutingProof {
    /// The price of one blocked lightpath, or of converting.
    pub(crate) denominator: u64,
    /// The links that tariffs refer to, by position from 0.
    pub(crate) links: Vec<LinkRef>,
    /// Each wavelength is in exactly one.
    pub(crate) tariffs: Vec<TariffProof>,
    /// Protected demands that pay more than their two cheapest routes show.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) pairs: Vec<PairCases>,
    /// Demands that no routes serve, however many channels are free.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) unserved: Vec<Unserved>,
}

/// What a path pays on some wavelengths. What is not listed is free.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct TariffProof {
    /// The wavelengths, from 1.
    pub wavelengths: Vec<u32>,
    /// Each a link and its price.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub links: Vec<(u32, u64)>,
    /// Each a set of links, and the toll for every two of them that a path takes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sets: Vec<(Vec<u32>, u64)>,
}

/// The cases in which the two routes of a protected demand are priced.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct PairCases {
    /// The id of the demand.
    pub id: String,
    /// A tree of cases in preorder, as for a demand that no routes serve. Each leaf is `both`.
    pub tree: Vec<Case>,
}
