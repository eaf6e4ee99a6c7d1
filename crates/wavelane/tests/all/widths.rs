//! Gives the traffic of a random network widths, and pins some of what is in service to fibers.

use proptest::collection::vec;
use proptest::option::weighted as maybe;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::random::{Block, Network, Path};
use crate::strategies::Family;

#[derive(Clone, Debug)]
struct Choice {
    width: usize,
    /// One for each hop.
    fibers: Option<Vec<Index>>,
}

pub fn widened(
    family: &Family,
    networks: impl Strategy<Value = Network> + 'static,
) -> BoxedStrategy<Network> {
    let choice = (select(family.widths), maybe(0.5, vec(any::<Index>(), 8)))
        .prop_map(|(width, fibers)| Choice { width, fibers });
    let choices = vec(choice, family.lightpaths.end() + family.demands.end);
    let widen = |(mut network, choices): (Network, Vec<Choice>)| {
        let mut choices = choices.iter();
        for (demand, choice) in network.demands.iter_mut().zip(&mut choices) {
            demand.order.further_slots = choice.width - 1;
        }
        let mut in_service = vec![Vec::new(); 2 * network.links.len()];
        let mut paths = std::mem::take(&mut network.paths);
        for (path, choice) in paths.iter_mut().zip(choices) {
            path.order.further_slots = choice.width - 1;
            pin_if_it_fits(&network, path, choice, &mut in_service);
            if let Some(backup) = &mut path.backup {
                pin_if_it_fits(&network, backup, choice, &mut in_service);
            }
        }
        network.paths = paths;
        network
    };
    (networks, choices).prop_map(widen).boxed()
}

/// A fixed path whose block no longer fits beside those `in_service` is set free.
fn pin_if_it_fits(
    network: &Network,
    path: &mut Path,
    choice: &Choice,
    in_service: &mut [Vec<Block>],
) {
    let Some(fixed) = path.fixed.take() else {
        return;
    };
    let fibers = choice.fibers.as_ref().map(|picks| {
        let hops = path.hops.iter().zip(picks);
        Vec::from_iter(hops.map(|(hop, pick)| pick.index(network.links[hop.0].fibers.len())))
    });
    let mut with_it = in_service.to_vec();
    for (at, &hop) in path.hops.iter().enumerate() {
        let blocks = &mut with_it[network.arc(hop)];
        blocks.push(Block {
            first: fixed[at],
            width: choice.width,
            fiber: fibers.as_ref().map(|fibers| fibers[at]),
        });
        if fixed[at] + choice.width > network.wavelengths || !network.can_deal(hop.0, blocks) {
            return;
        }
    }
    in_service.clone_from_slice(&with_it);
    (path.fixed, path.fixed_fibers) = (Some(fixed), fibers);
}
