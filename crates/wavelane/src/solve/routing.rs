//! The first step of every run with demands: one way to serve each, or the proof that there is none.

use super::footprint::Footprint;
use super::obstacles::{NoPlan, Obstacle};
use crate::budget::Budget;
use crate::error::SolveError;
use crate::model::{Case, Certificate, Demand, FlowProof, Objective, Unserved};
use crate::problem::Problem;
use crate::route::{Miss, Router, why_unroutable};
use crate::text::quoted;

/// The searches for a protected pair in the first round. Each further round allows four times as many.
const FIRST_EFFORT: u64 = 200;

/// Gives each request its shortest routes. Under blocking, those without any are left so.
///
/// Hard demands take turns with growing effort, so that none of them keeps another from its routes or its proof.
pub(crate) fn find_routes(problem: &mut Problem, budget: &Budget) -> Result<(), NoPlan> {
    if !problem.routing() {
        return Ok(());
    }
    let may_block = problem.objective == Objective::Blocking;
    let mut router = Router::new(problem.instance);
    let length = router.length();
    let cost = |hop| Some(length(hop));
    let mut open: Vec<usize> = (0..problem.requests.len()).filter(|&index| problem.requests[index].count > 0).collect();
    open.sort_by_key(|&index| (problem.requests[index].demand.width(), problem.requests[index].demand.source()));
    let (mut effort, mut explored, mut hops, mut too_large) = (FIRST_EFFORT, None, 0, None);
    while !open.is_empty() {
        // Where the hard demands can be blocked, the others need time to be planned.
        let gives_way = may_block && effort > FIRST_EFFORT;
        let stop = || if gives_way { budget.part_passed(2) } else { budget.overdue() };
        for index in std::mem::take(&mut open) {
            let demand = problem.requests[index].demand;
            if stop() && gives_way {
                return Ok(());
            } else if stop() {
                return Err(budget.out_of_time(&format!("routes were found for {}", name_of(demand))).into());
            }
            let routes = if demand.width() == 1 {
                if explored != Some(demand.source()) {
                    explored = Some(demand.source());
                    router.explore(demand, None, &cost, u64::MAX);
                }
                router.explored_route(demand)
            } else {
                router.serve(demand, &cost, effort, &stop)
            };
            match routes {
                Ok(routes) => {
                    hops += routes.iter().map(Vec::len).sum::<usize>();
                    budget.afford(Footprint::of_routes(hops), "the demands' routes")?;
                    problem.requests[index].routes = Some(routes);
                }
                Err(Miss::Impossible(tree)) if may_block => problem.requests[index].unserved = Some(tree),
                Err(Miss::Impossible(tree)) => return Err(unmet(&mut router, demand, tree).into()),
                Err(Miss::GaveUp) => open.push(index),
                Err(Miss::TooLarge) => too_large = Some(demand),
            }
        }
        effort = effort.saturating_mul(4);
    }
    match too_large.filter(|_| !may_block) {
        None => Ok(()),
        Some(demand) => {
            let name = name_of(demand);
            let reason = format!("the search for the routes of {name} is past its limit on partial routes and cases");
            Err(SolveError::Unknown(format!("{reason}. Give its route, or loosen its max_km or max_hops")).into())
        }
    }
}

fn name_of(demand: &Demand) -> String {
    let kind = if demand.guards.is_some() { "the protection of lightpath" } else { "demand" };
    format!("{kind} {}", quoted(&demand.id))
}

fn unmet(router: &mut Router, demand: &Demand, tree: Vec<Case>) -> Obstacle {
    let reason = format!("{} cannot be met: {}", name_of(demand), why_unroutable(router, demand, &tree));
    let unserved = vec![Unserved { id: demand.id.to_string(), tree }];
    Obstacle::new(reason, Certificate::Flow(FlowProof { denominator: 1, links: Vec::new(), unserved }))
}
