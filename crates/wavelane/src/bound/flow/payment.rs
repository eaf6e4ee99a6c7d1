//! Prices on arcs, and the bounds that follow from what all traffic pays at them.

use crate::model::{ArcId, Certificate, FlowProof};
use crate::problem::{Problem, Supply};

/// The price of one blocked lightpath.
pub(super) const BLOCKED: u64 = 1 << 24;
/// The same where nothing may be blocked: so high that no route is dearer.
pub(super) const NEVER_BLOCKED: u64 = BLOCKED << 16;

/// What all traffic pays at some prices, each copy on its cheapest routes.
pub(crate) struct Payment {
    /// For each arc, the price of one channel.
    pub prices: Vec<u64>,
    /// If each lightpath may be blocked instead.
    pub(super) with_blocking: u128,
    pub(super) without_blocking: u128,
}

impl Payment {
    fn priced_arcs(&self) -> impl Iterator<Item = (ArcId, u64)> {
        let arcs = (0..).map(ArcId::new).zip(self.prices.iter().copied());
        arcs.filter(|&(_, price)| price > 0)
    }

    /// What all channels are worth together. No plan pays more for the lightpaths that it carries.
    fn worth_of(&self, supply: &Supply) -> u128 {
        self.priced_arcs()
            .map(|(arc, price)| u128::from(price) * u128::from(supply.capacity(arc)))
            .sum()
    }

    /// The lightpaths that must be blocked, as a fraction.
    pub fn blocked(&self, supply: &Supply) -> f64 {
        (self.with_blocking as f64 - self.worth_of(supply) as f64) / BLOCKED as f64
    }

    /// Whether `supply` cannot carry everything.
    pub fn overloads(&self, supply: &Supply) -> bool {
        self.without_blocking > self.worth_of(supply)
    }

    /// How many times `supply` it takes, at least, to carry everything.
    pub(super) fn congestion(&self, supply: &Supply) -> f64 {
        self.without_blocking as f64 / self.worth_of(supply).max(1) as f64
    }

    /// The certificate for [`Payment::blocked`].
    pub fn blocking_certificate(&self, problem: &Problem) -> Certificate {
        self.certificate(problem, BLOCKED)
    }

    /// The certificate for [`Payment::overloads`].
    pub fn overload_certificate(&self, problem: &Problem) -> Certificate {
        self.certificate(problem, NEVER_BLOCKED)
    }

    fn certificate(&self, problem: &Problem, denominator: u64) -> Certificate {
        let links = self
            .priced_arcs()
            .map(|(arc, price)| (problem.instance.arc_ref(arc), price));
        Certificate::Flow(FlowProof {
            denominator,
            links: links.collect(),
            unserved: problem.unserved(),
        })
    }
}
