//! The certificate of the kind `modes`. `docs/proofs.md` explains it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{LinkRef, PairCases};

/// Integer prices on the slots of links and on regenerators, which every choice of routes, modes and
/// regenerators has to pay.
///
/// Its layout is described by the plan schema and in `docs/proofs.md`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct ModesProof {
    /// The price of one unit of the objective.
    pub(crate) denominator: u64,
    /// Links, and the price of one slot on each. All others are free.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) links: Vec<(LinkRef, u64)>,
    /// Surcharges on regenerators at capped nodes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) nodes: Vec<(String, u64)>,
    /// Protected demands that pay more than their two cheapest paths show.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) pairs: Vec<PairCases>,
}
