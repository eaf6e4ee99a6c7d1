//! What rules out every plan: the proof, and the reason in plain words.

use super::blame::blame;
use crate::bound::{Site, stars};
use crate::budget::Budget;
use crate::error::SolveError;
use crate::model::{ArcId, Certificate, Hop, Instance, NodeId, Objective, Refutation};
use crate::problem::{Problem, Supply};
use crate::text::{counted, listed, quoted};
use crate::verify::check_no_plan;

/// A proof that no plan exists, which has yet to pass `verify`.
pub(crate) struct Obstacle {
    /// `None` where the proof does not show what is to blame.
    pub reason: Option<String>,
    pub certificate: Box<Certificate>,
}

impl Obstacle {
    pub fn new(reason: String, certificate: Certificate) -> Self {
        Self { reason: Some(reason), certificate: certificate.into() }
    }

    pub fn unexplained(certificate: Certificate) -> Self {
        Self { reason: None, certificate: certificate.into() }
    }
}

/// Why a run has no plan.
pub(crate) enum NoPlan {
    Obstacle(Obstacle),
    Error(SolveError),
}

impl From<Obstacle> for NoPlan {
    fn from(obstacle: Obstacle) -> Self {
        Self::Obstacle(obstacle)
    }
}

impl From<SolveError> for NoPlan {
    fn from(error: SolveError) -> Self {
        Self::Error(error)
    }
}

impl NoPlan {
    /// The answer for the caller. This is the only place that says "infeasible", and only once `verify` agrees.
    pub fn answer(self, instance: &Instance, objective: Objective, budget: &Budget) -> SolveError {
        let Obstacle { reason, certificate } = match self {
            Self::Obstacle(obstacle) => obstacle,
            Self::Error(error) => return error,
        };
        match check_no_plan(instance, objective, &certificate, &|| budget.exhausted()) {
            Ok(_) => {}
            Err(_) if budget.exhausted() => return budget.out_of_time("a proof that none exists was checked"),
            Err(why) => return SolveError::Unknown(format!("it seems that none exists, but {why}")),
        }
        let mut reason = reason.unwrap_or_else(|| blame(instance, objective, budget));
        if instance.keeps {
            reason.push_str(". An old plan is kept in place, and without it there may be a plan");
        }
        budget.monitor.refuted(&Refutation::new(instance, objective, reason.clone(), *certificate));
        SolveError::Infeasible(reason)
    }
}

/// The links that have more lightpaths than channels. For the fewest wavelengths, only those that list their spectra can.
pub(crate) fn overloaded_links(problem: &Problem, supply: &Supply) -> Result<(), Obstacle> {
    let instance = problem.instance;
    let is_limited = |arc: ArcId| {
        problem.objective != Objective::Wavelengths
            || matches!(instance.arc_fibers(arc), crate::model::Fibers::Listed(_))
    };
    let excess = |arc: ArcId| problem.loads[arc.index()].saturating_sub(supply.capacity(arc));
    let mut arcs: Vec<ArcId> = (0..problem.loads.len()).map(ArcId::new).collect();
    arcs.retain(|&arc| is_limited(arc) && excess(arc) > 0);
    arcs.sort_by_cached_key(|&arc| std::cmp::Reverse(excess(arc)));
    let Some(&worst) = arcs.first() else { return Ok(()) };
    let describe = |&arc: &ArcId| {
        let users = instance.lightpaths.iter().filter(|path| path.route.iter().any(|&hop| instance.arc(hop) == arc));
        let capacity = instance.arc_link(arc).fibers.channels(supply.wavelengths as u32);
        let (link, users) = (instance.arc_label(arc), listed(users.map(|path| quoted(&path.id)), 5));
        format!(
            "link {link} is overloaded: its load is {} lightpaths and its capacity {capacity}; it carries {users}",
            capacity + excess(arc)
        )
    };
    let mut parts: Vec<String> = arcs.iter().take(3).map(describe).collect();
    parts.extend((arcs.len() > 3).then(|| format!("{} overloaded too", counted(arcs.len() - 3, "further link"))));
    let reason = format!("{}. Add fibers, move lightpaths, or plan with --objective blocking", parts.join("; "));
    Err(Obstacle::new(reason, stars::certificate(&[Site::of_link(worst, excess(worst))], problem, supply)))
}

/// A node that must hold more converters than its cap allows.
pub(crate) fn broken_cap(problem: &Problem, supply: &Supply, sites: &[Site]) -> Result<(), Obstacle> {
    let instance = problem.instance;
    let mut needed: Vec<u64> = problem.pinned_converters.iter().map(|&count| count.into()).collect();
    for site in sites {
        if let Some(node) = site.node {
            needed[node.index()] += site.set.excess;
        }
    }
    for (index, (node, needed)) in instance.nodes.iter().zip(needed).enumerate() {
        let Some(cap) = node.cap.filter(|&cap| needed > cap.into()) else { continue };
        let own: Vec<Site> = sites.iter().filter(|site| site.node == Some(NodeId::new(index))).cloned().collect();
        // No fiber helps where the lightpaths in service are too many by themselves.
        let remedy = if problem.pinned_converters[index] > cap {
            "Raise the cap, or release fixed lightpaths that convert there"
        } else {
            "Raise the cap, or add a fiber there"
        };
        let (node, needed) = (instance.node_label(NodeId::new(index)), counted(needed, "converter"));
        let reason = format!("{node} needs at least {needed}, and its converter cap is {cap}. {remedy}");
        return Err(Obstacle::new(reason, stars::certificate(&own, problem, supply)));
    }
    Ok(())
}

/// The cut that is too small, read from flow prices which prove that the traffic does not fit.
pub(super) fn small_cut(problem: &Problem, supply: &Supply, prices: &[u64]) -> String {
    let instance = problem.instance;
    let price = |hop: Hop| prices[instance.arc(hop).index()];
    let dearest = prices.iter().copied().max().unwrap_or(0);
    let priced = || (0..prices.len()).map(ArcId::new).filter(|arc| prices[arc.index()] > dearest / 1_000);
    let remedy = "Add fibers there, or plan with --objective blocking";
    // A cut is what lies around the nodes that can be reached without paying much.
    let starts = priced()
        .take(20)
        .map(|arc| arc.hop(instance.directed))
        .flat_map(|hop| [instance.tail(hop), instance.head(hop)]);
    for (start, threshold) in starts.flat_map(|start| [2, 10, 1_000].map(|part| (start, dearest / part))) {
        let (mut inside, mut open) = (vec![false; instance.nodes.len()], vec![start]);
        while let Some(node) = open.pop() {
            if !std::mem::replace(&mut inside[node.index()], true) {
                open.extend(
                    instance
                        .exits(node)
                        .iter()
                        .filter(|exit| price(exit.1).max(price(exit.1.reversed())) <= threshold)
                        .map(|exit| exit.0),
                );
            }
        }
        let leaves = |from: NodeId, to: NodeId| {
            inside[from.index()] != inside[to.index()] && (inside[from.index()] || !instance.directed)
        };
        let hop = |arc: ArcId| arc.hop(instance.directed);
        let cut: Vec<ArcId> = (0..prices.len())
            .map(ArcId::new)
            .filter(|&arc| leaves(instance.tail(hop(arc)), instance.head(hop(arc))))
            .collect();
        let crossing = problem.requests.iter().filter(|request| leaves(request.demand.from, request.demand.to));
        let needed = crossing.map(|request| u64::from(request.count) * request.demand.width() as u64).sum::<u64>()
            + cut.iter().map(|arc| problem.loads[arc.index()]).sum::<u64>();
        let capacity: u64 = cut.iter().map(|&arc| supply.capacity(arc)).sum();
        if needed > capacity {
            let links = listed(cut.iter().map(|&arc| instance.arc_label(arc)), 8);
            return format!(
                "the cut of {links} is too small: {needed} lightpaths must cross it, and it has {}. {remedy}",
                counted(capacity, "free channel")
            );
        }
    }
    format!(
        "however the demands are routed, together they overload {}. {remedy}",
        listed(priced().map(|arc| instance.arc_label(arc)), 8)
    )
}
