//! Certificates: what `verify` needs to derive a bound again. `docs/proofs.md` explains each kind.

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};

use super::{ModesProof, RoutingProof, SlotProof};

/// The proof of a plan's bound, or that no plan exists.
///
/// Under the wavelengths objective, a certificate for bound B shows that B - 1 wavelengths block
/// some lightpath.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Certificate {
    /// Overfull sets of links, whose excesses add up (Koster's Theorems 9, 11, 14 and 15).
    #[non_exhaustive]
    Stars {
        /// The sets. With none, the bound is what the fixed lightpaths cost by themselves.
        #[serde(default)]
        sets: Vec<OverfullSet>,
    },
    /// Prices for the path-packing LP.
    Prices(PriceProof),
    /// Prices on links, which hold for every routing.
    Flow(FlowProof),
    /// A refutation of the formula that a better plan would satisfy.
    Sat(SatProof),
    /// Prices on the wavelengths of links, in a tree of cases.
    Slots(SlotProof),
    /// Prices on the channels of links and tolls on sets of links, which hold for every routing.
    Routing(RoutingProof),
    /// All widths share a factor, so the spectrum can be counted in groups of so many wavelengths.
    #[non_exhaustive]
    Divided {
        /// The wavelengths in a group.
        factor: u32,
        /// The certificate for the instance that is counted so.
        certificate: Box<Certificate>,
    },
    /// Prices on links and regenerators, which hold for every choice of routes and modes.
    Modes(ModesProof),
    /// The bound holds even if every path has its narrowest mode and reaches any distance.
    #[non_exhaustive]
    Narrowest {
        /// The certificate for that instance.
        certificate: Box<Certificate>,
    },
    /// The bound came from an exhaustive search whose proof was not kept. It is a claim that cannot
    /// be checked.
    Search,
    /// A certificate that this release cannot read. It proves nothing.
    #[serde(other)]
    Unreadable,
}

impl Certificate {
    /// The `kind` that it has in a file.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Stars { .. } => "stars",
            Self::Prices(_) => "prices",
            Self::Flow(_) => "flow",
            Self::Sat(_) => "sat",
            Self::Slots(_) => "slots",
            Self::Routing(_) => "routing",
            Self::Divided { .. } => "divided",
            Self::Modes(_) => "modes",
            Self::Narrowest { .. } => "narrowest",
            Self::Search => "search",
            Self::Unreadable => "unreadable",
        }
    }

    /// A certificate for an instance in groups of `factor` wavelengths, as one for the instance itself.
    pub(crate) fn multiplied(self, factor: u32) -> Self {
        if self == Self::Search || self == Self::empty() {
            return self;
        }
        Self::Divided {
            factor,
            certificate: self.into(),
        }
    }

    /// A certificate for the narrowest form of an instance, as one for the instance itself.
    pub(crate) fn widened(self) -> Self {
        if self == Self::Search {
            return self;
        }
        Self::Narrowest {
            certificate: self.into(),
        }
    }

    /// The factor that it divides out, which may be 1, and what it says then.
    pub(crate) fn undivided(&self) -> (u32, &Self) {
        match self {
            Self::Divided {
                factor,
                certificate,
            } => {
                let (further, inner) = certificate.undivided();
                (factor.saturating_mul(further), inner)
            }
            _ => (1, self),
        }
    }

    /// The certificate of a bound that the fixed lightpaths reach by themselves.
    pub(crate) fn empty() -> Self {
        Self::Stars { sets: Vec::new() }
    }
}

/// A malformed certificate makes the plan wrong, not the file unreadable.
pub(super) fn lenient<'de, D: Deserializer<'de>>(
    input: D,
) -> Result<Option<Certificate>, D::Error> {
    let value = Option::<serde_json::Value>::deserialize(input)?;
    Ok(value.map(|value| Certificate::deserialize(value).unwrap_or(Certificate::Unreadable)))
}

/// A link by name; in a directed network, one direction of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct LinkRef {
    /// One end.
    pub from: String,
    /// The other end.
    pub to: String,
    /// Its id, if it has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
}

/// Links with more lightpaths among them than their fibers can pass unconverted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct OverfullSet {
    /// The node where the links meet. Absent for one overloaded link, or for a set of the whole
    /// link graph.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub node: Option<String>,
    /// The links.
    pub links: Vec<LinkRef>,
    /// The lightpaths that pass from one of the links to another; for a single link, those on it.
    pub lightpaths: u64,
    /// On a flexible grid, their widths added up.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slots: Option<u64>,
    /// How many of them the fibers can carry without conversion; on a flexible grid, how many slots.
    pub capacity: u64,
    /// `lightpaths` minus `capacity`. On a flexible grid, the fewest lightpaths without which the
    /// others fit.
    pub excess: u64,
}

impl OverfullSet {
    /// A set of an instance that is counted in groups of `factor` wavelengths, in single ones again.
    pub(crate) fn multiplied(&self, factor: u32) -> Self {
        let factor = u64::from(factor);
        if factor == 1 {
            return self.clone();
        }
        Self {
            slots: Some(factor * self.slots.unwrap_or(self.lightpaths)),
            capacity: factor * self.capacity,
            ..self.clone()
        }
    }
}

/// Integer prices on subpaths, with a proof of the most that one wavelength's load can be worth.
///
/// Its rows are `links`, then `cuts`. Its layout is described by the plan schema and in
/// `docs/proofs.md`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct PriceProof {
    /// The price of one converter or blocked lightpath.
    pub(crate) denominator: u64,
    /// The links that subpaths and rows refer to, by position from 0.
    pub(crate) links: Vec<LinkRef>,
    /// Subpaths and their prices. All others are free.
    pub(crate) subpaths: Vec<SubpathPrice>,
    /// Surcharges on converters at capped nodes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) nodes: Vec<(String, u64)>,
    /// Each cut is half the sum of the earlier rows listed, rounded down on both sides.
    pub(crate) cuts: Vec<Vec<u32>>,
    /// For each distinct supply, the proof of its dearest packing.
    pub(crate) packings: Vec<PackingProof>,
}

/// A subpath and its price.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct SubpathPrice {
    /// Positions in the certificate's `links`, in the order of the path.
    pub links: Vec<u32>,
    /// In units of one over the denominator.
    pub price: u64,
}

/// A branching tree that limits the worth of one wavelength's load.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct PackingProof {
    /// The wavelengths that it covers, from 1.
    pub wavelengths: Vec<u32>,
    /// The tree in preorder: each split is followed by its "at least" side, then by its "fewer"
    /// side.
    pub tree: Vec<Branch>,
}

/// A node of a branching tree.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Branch {
    /// A subpath and a number: the packing holds at least so many of it, or fewer.
    Split(u32, u32),
    /// Rows and their prices.
    Leaf(Vec<(u32, u64)>),
}

/// Integer prices on links: every route costs at least its demand's shortest path, and links hold
/// only so much.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct FlowProof {
    /// The price of one blocked lightpath.
    pub(crate) denominator: u64,
    /// Links and their prices. All others are free.
    pub(crate) links: Vec<(LinkRef, u64)>,
    /// Demands that no routes serve, however many channels are free.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) unserved: Vec<Unserved>,
}

impl FlowProof {
    /// The proof that prices no link, and only names demands without routes.
    pub(crate) fn of_unserved(unserved: Vec<Unserved>) -> Self {
        Self {
            denominator: 1,
            links: Vec::new(),
            unserved,
        }
    }
}

/// The proof that a demand has no route, or no pair of routes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Unserved {
    /// The id of the demand, or of the lightpath whose backup is sought.
    pub id: String,
    /// A tree of cases in preorder. What a pair may not share is followed by the case that the
    /// first route keeps off it, and then by the case that the second does.
    pub tree: Vec<Case>,
}

/// A node of a tree of cases.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Case {
    /// At most one of the routes uses this link.
    Link(LinkRef),
    /// At most one of the routes passes this node.
    Node(String),
    /// At most one of the routes has this risk.
    Risk(String),
    /// A leaf: there is no first route.
    First,
    /// A leaf: there is no second route.
    Second,
    /// A leaf: the links that either route may use hold no two disjoint routes.
    Both,
}

/// A proof by unit propagation that a formula has no solution. `docs/proofs.md` defines the
/// formula.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct SatProof {
    /// Lines in the LRAT format: a clause's number, its literals, 0, the clauses that imply it, and
    /// 0.
    pub(crate) steps: Vec<String>,
}
