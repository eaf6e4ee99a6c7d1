//! A network design and the proof of its bound. These types are its JSON format.

use serde::{Deserialize, Serialize};

use super::{Fibers, Instance, LinkId, LinkRef};
use crate::error::Fault;

/// Any price lies below this, so that costs stay far from the limits of floating point.
const DEAREST_FIBER: f64 = 1e12;

/// What a fiber costs. Start from `Prices::default()`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Prices {
    /// For each fiber added. Default 1.
    pub per_fiber: f64,
    /// For each kilometre of it. Default 0.
    pub per_km: f64,
    /// Whether no fiber is installed yet, so that links are only places where fibers could go.
    /// Default false.
    pub greenfield: bool,
}

impl Default for Prices {
    fn default() -> Self {
        Self {
            per_fiber: 1.0,
            per_km: 0.0,
            greenfield: false,
        }
    }
}

impl Prices {
    /// The price of one more fiber on each link.
    pub(crate) fn of_fibers(&self, instance: &Instance) -> Result<Vec<f64>, Fault> {
        if [self.per_fiber, self.per_km]
            .iter()
            .any(|price| !(0.0..DEAREST_FIBER).contains(price))
        {
            return Err(Fault::new(
                "prices",
                "one is negative or out of range",
                "Give prices from 0 up.",
            ));
        }
        if self.greenfield && instance.pins().next().is_some() {
            return Err(Fault::new(
                "lightpaths",
                "some are fixed, so fibers are installed",
                "Leave out --greenfield.",
            ));
        }
        let mut prices = Vec::new();
        for (index, link) in instance.links.iter().enumerate() {
            let place = || format!("link {}", instance.link_label(LinkId::new(index)));
            if self.greenfield && matches!(link.fibers, Fibers::Listed(_)) {
                let cause = "it lists spectra, so it has fibers installed";
                return Err(Fault::new(place(), cause, "Leave out --greenfield."));
            }
            if link.km.is_none() && self.per_km != 0.0 {
                return Err(Fault::new(
                    place(),
                    "its length is unknown",
                    "Give its km, or no price per km.",
                ));
            }
            prices.push(self.per_fiber + self.per_km * link.km.unwrap_or(0.0));
        }
        Ok(prices)
    }
}

/// Fibers to add to one link.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Addition {
    /// The link.
    #[serde(flatten)]
    pub link: LinkRef,
    /// How many, each with the whole spectrum.
    pub fibers: u32,
}

/// A dimensioned and routed network. [`verify_design`](crate::verify_design()) checks it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Design {
    /// The price of the added fibers.
    pub cost: f64,
    /// No design costs less.
    pub bound: f64,
    /// `(cost - bound) / cost`; 0 if nothing is added.
    pub gap: f64,
    /// The fibers added.
    pub add: Vec<Addition>,
    /// The prices that it was made for.
    pub prices: Prices,
    /// The routes of all demands, and of the backups that were sought.
    pub(crate) routes: Vec<ChosenRoutes>,
    pub(crate) certificate: DesignProof,
    /// The network with those fibers, and each demand as routed lightpaths. It is no part of the
    /// JSON.
    #[serde(skip)]
    pub instance: Instance,
}

/// Copies of a demand that take the same routes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ChosenRoutes {
    pub id: String,
    pub count: u32,
    /// One path, or a working path and its backup.
    pub paths: Vec<ChosenPath>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ChosenPath {
    pub route: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub links: Option<Vec<String>>,
}

/// Integer prices on channels and on cuts, in a unit of which `2^scale` make one unit of cost.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(tag = "kind", rename = "design")]
pub(crate) struct DesignProof {
    pub scale: i32,
    /// If all widths share this factor, channels are groups of so many wavelengths.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub factor: Option<u32>,
    /// The price of one channel of a link. All others are free.
    pub links: Vec<(LinkRef, u64)>,
    pub cuts: Vec<FiberCut>,
}

/// The links around a set of nodes, which need whole fibers for all that must cross them.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct FiberCut {
    pub nodes: Vec<String>,
    /// In a directed network: whether it counts what enters the set, and not what leaves it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub inwards: bool,
    /// A link that is left out. The others must then carry one path of each protected copy.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub without: Option<LinkRef>,
    pub price: u64,
}
