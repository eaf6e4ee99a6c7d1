//! Splits a network into regions: bands of equal load, in breadth-first order from a node at its
//! edge. It takes linear time, and on flat networks few routes cross from one band to the next.

use std::collections::VecDeque;

use crate::model::{Instance, NodeId};
use crate::problem::Problem;

/// Some groups of a problem, by their positions and as a problem of their own.
pub(super) struct Part<'a> {
    pub members: Vec<usize>,
    pub problem: Problem<'a>,
}

/// The groups of a problem, by where their routes lie.
pub(super) struct Partition<'a> {
    /// For each region, those that stay inside it.
    pub inside: Vec<Part<'a>>,
    pub crossing: Part<'a>,
}

impl<'a> Partition<'a> {
    pub fn new(problem: &Problem<'a>, regions: usize) -> Self {
        let region_of = regions_of_arcs(problem, regions);
        let mut inside = vec![Vec::new(); regions];
        let mut crossing = Vec::new();
        for (index, group) in problem.groups.iter().enumerate() {
            let arcs = problem.instance.route_arcs(group.route);
            let mut owners = arcs.map(|arc| region_of[arc.index()]);
            match owners.next().flatten() {
                Some(first) if owners.all(|other| other == Some(first)) => {
                    inside[first].push(index)
                }
                _ => crossing.push(index),
            }
        }

        // The load of an arc is its region's, but for what crosses.
        let crossing = Part {
            problem: problem.part(&crossing, problem.loads_of(&crossing)),
            members: crossing,
        };
        let part = |(region, members): (usize, Vec<usize>)| {
            let mut loads = vec![0; region_of.len()];
            for arc in problem.instance.arcs() {
                if region_of[arc.index()] == Some(region) {
                    loads[arc.index()] = problem.load(arc) - crossing.problem.load(arc);
                }
            }
            Part {
                problem: problem.part(&members, loads),
                members,
            }
        };
        let inside = inside.into_iter().enumerate().map(part).collect();
        Self { inside, crossing }
    }
}

fn regions_of_arcs(problem: &Problem, regions: usize) -> Vec<Option<usize>> {
    let instance = problem.instance;
    let at_the_edge = breadth_first(instance, NodeId::new(0))
        .pop()
        .unwrap_or_default();
    let total_load = instance.arcs().map(|arc| problem.load(arc)).sum::<u64>() + 1;
    let mut load_so_far = 0;
    let mut region_of = vec![None; instance.arc_count()];
    for node in breadth_first(instance, at_the_edge) {
        for exit in instance.exits(node) {
            let arc = instance.arc(exit.hop);
            if region_of[arc.index()].is_none() {
                region_of[arc.index()] = Some((load_so_far * regions as u64 / total_load) as usize);
                load_so_far += problem.load(arc);
            }
        }
    }
    region_of
}

/// All nodes, from `first` outwards, and then those that it does not reach.
fn breadth_first(instance: &Instance, first: NodeId) -> Vec<NodeId> {
    let mut order = Vec::new();
    let mut is_seen = vec![false; instance.nodes.len()];
    for start in std::iter::once(first).chain(instance.node_ids()) {
        let mut queue = VecDeque::from([start]);
        while let Some(node) = queue.pop_front() {
            if !is_seen[node.index()] {
                is_seen[node.index()] = true;
                order.push(node);
                queue.extend(instance.exits(node).iter().map(|exit| exit.to));
            }
        }
    }
    order
}
