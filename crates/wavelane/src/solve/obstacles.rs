//! Reasons why no plan exists, in plain words.

use crate::bound::Site;
use crate::model::{ArcId, Hop, NodeId};
use crate::problem::{Problem, Supply};
use crate::text::{counted, listed, quoted};

/// The links that have more lightpaths than channels.
pub(crate) fn overloaded_links(problem: &Problem, supply: &Supply) -> Option<String> {
    let instance = problem.instance;
    let excess = |arc: ArcId| problem.loads[arc.index()].saturating_sub(supply.capacity(arc));
    let mut arcs: Vec<ArcId> = (0..problem.loads.len()).map(ArcId::new).filter(|&arc| excess(arc) > 0).collect();
    arcs.sort_by_key(|&arc| std::cmp::Reverse(excess(arc)));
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
    (!arcs.is_empty())
        .then(|| format!("{}. Add fibers, move lightpaths, or plan with --objective blocking", parts.join("; ")))
}

/// A node that must hold more converters than its cap allows.
pub(crate) fn broken_cap(problem: &Problem, sites: &[Site]) -> Option<String> {
    let instance = problem.instance;
    let mut needed: Vec<u64> = problem.pinned_converters.iter().map(|&count| count.into()).collect();
    sites
        .iter()
        .filter_map(|site| Some((site.node?, site.set.excess)))
        .for_each(|(node, excess)| needed[node.index()] += excess);
    instance.nodes.iter().zip(needed).enumerate().find_map(|(index, (node, needed))| {
        let cap = node.cap.filter(|&cap| needed > cap.into())?;
        let (node, needed) = (instance.node_label(NodeId::new(index)), counted(needed, "converter"));
        Some(format!(
            "{node} needs at least {needed}, and its converter cap is {cap}. Raise the cap, or add a fiber there"
        ))
    })
}

/// The reason where a proof says no more than that no plan exists.
pub(super) fn by_exhaustion(problem: &Problem) -> String {
    let capped = problem.instance.nodes.iter().enumerate().filter(|(_, node)| node.cap.is_some());
    let capped = listed(capped.map(|(index, _)| problem.instance.node_label(NodeId::new(index))), 6);
    match problem.converting() {
        true if capped.is_empty() => "no choice of routes fits the links. Add fibers, or plan with --objective blocking".into(),
        true => format!("the converter caps at {capped} allow no assignment. Raise a cap, add fibers, or plan with --objective blocking"),
        false => "without conversion the lightpaths fit in no spectrum that the links offer. Widen the spectra, or allow converters".into(),
    }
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
