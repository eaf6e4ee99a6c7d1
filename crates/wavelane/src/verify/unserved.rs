//! Checks that no routes serve a demand, by a tree of cases.
//!
//! The two routes of a protected copy share no link and no risk, and under node protection no inner
//! node. So for any one of those, the first route keeps off it or the second does. Every case must
//! end without a route or a pair.

use rustc_hash::FxHashMap;

use super::Open;
use super::routes::{cheapest_pair, cheapest_route};
use crate::model::spec::Protection;
use crate::model::{Case, Demand, Hop, LinkId, Role, Unserved};
use crate::text::quoted;

/// A case that is being followed: the route on `side` keeps off these links.
struct Assumption {
    links: Vec<usize>,
    side: usize,
}

/// For each link and each of the two routes, the assumptions that keep the route off it.
pub(super) type Bars = [[u32; 2]];

/// For each demand, whether one of the `proofs` shows that no routes serve it.
pub(super) fn check_all(open: &Open, proofs: &[Unserved]) -> Result<Vec<bool>, String> {
    let demands = &open.instance.demands;
    let by_id: FxHashMap<&str, usize> = demands.iter().map(|demand| &*demand.id).zip(0..).collect();
    let mut is_unserved = vec![false; demands.len()];
    for proof in proofs {
        let Some(&index) = by_id.get(proof.id.as_str()) else {
            return Err(format!(
                "this network has no routes to find for {}",
                quoted(&proof.id)
            ));
        };
        check(open, &demands[index], &proof.tree)?;
        is_unserved[index] = true;
    }
    Ok(is_unserved)
}

fn check(open: &Open, demand: &Demand, tree: &[Case]) -> Result<(), String> {
    each_leaf(open, demand, tree, |position, leaf, bars| {
        if is_dead_end(open, demand, leaf, bars)? {
            return Ok(());
        }
        Err(format!(
            "case {} for {} leaves routes open",
            position + 1,
            quoted(&demand.id)
        ))
    })
}

/// Checks that a tree covers every way to serve a demand, and visits each leaf with its position.
pub(super) fn each_leaf(
    open: &Open,
    demand: &Demand,
    tree: &[Case],
    mut visit: impl FnMut(usize, &Case, &Bars) -> Result<(), String>,
) -> Result<(), String> {
    let mut bars = vec![[0_u32; 2]; open.instance.links.len()];
    let mut trail: Vec<Assumption> = Vec::new();
    for (position, case) in tree.iter().enumerate() {
        open.allowance.spend(bars.len())?;
        if let Some(links) = unshared_links(open, demand, case)? {
            // Every assumption is held until its cases are done, so its memory is paid for too.
            open.allowance.spend(100 * links.len())?;
            for &link in &links {
                bars[link][0] += 1;
            }
            trail.push(Assumption { links, side: 0 });
            continue;
        }
        visit(position, case, &bars)?;
        while let Some(done) = trail.pop_if(|assumption| assumption.side == 1) {
            for link in done.links {
                bars[link][1] -= 1;
            }
        }
        match trail.last_mut() {
            Some(assumption) => {
                assumption.side = 1;
                for &link in &assumption.links {
                    bars[link][0] -= 1;
                    bars[link][1] += 1;
                }
            }
            None if position + 1 == tree.len() => return Ok(()),
            None => break,
        }
    }
    Err(format!(
        "the tree of cases for {} is incomplete",
        quoted(&demand.id)
    ))
}

/// The links of which only one of the two routes may use any; `None` for a leaf.
fn unshared_links(open: &Open, demand: &Demand, case: &Case) -> Result<Option<Vec<usize>>, String> {
    let instance = open.instance;
    if !demand.is_protected() && *case != Case::First {
        return Err(format!("{} has only one route to find", quoted(&demand.id)));
    }
    Ok(match case {
        Case::Link(link) => Some(vec![instance.link_of(open.arc(link)?).index()]),
        Case::Node(id) => {
            let node = open.node(id)?;
            if demand.protection != Protection::Node || node == demand.from || node == demand.to {
                return Err(format!(
                    "the routes of {} may share node {}",
                    quoted(&demand.id),
                    quoted(id)
                ));
            }
            Some(instance.links_at(node).map(LinkId::index).collect())
        }
        Case::Risk(risk) => {
            open.allowance
                .spend(instance.links.iter().map(|link| 4 * link.risks.len()).sum())?;
            Some(
                (0..instance.links.len())
                    .filter(|&link| instance.links[link].risks.contains(risk))
                    .collect(),
            )
        }
        Case::First | Case::Second | Case::Both => None,
    })
}

fn is_dead_end(open: &Open, demand: &Demand, leaf: &Case, bars: &Bars) -> Result<bool, String> {
    let may_use = |side: usize, hop: Hop| bars[hop.link().index()][side] == 0;
    let price = if *leaf == Case::Both {
        cheapest_pair(open, demand, &|hop| {
            (may_use(0, hop) || may_use(1, hop)).then_some(0)
        })?
    } else {
        let (side, role) = if *leaf == Case::First {
            (0, Role::Working)
        } else {
            (1, Role::Backup)
        };
        cheapest_route(open, demand, role, &|hop| may_use(side, hop).then_some(0))?
    };
    Ok(price.is_none())
}
