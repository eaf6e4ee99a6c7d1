//! Gives a random network modes, and most of its traffic a rate in place of a width.

use proptest::bool::weighted;
use proptest::collection::vec;
use proptest::option::weighted as maybe;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::random::{Mode, Network, Order, Path};
use crate::strategies::Family;

#[derive(Clone, Debug)]
struct Choice {
    gbps: Option<usize>,
    /// A bit for each mode that it may not take.
    barred: u8,
    regenerated: Option<Index>,
}

fn modes() -> impl Strategy<Value = Mode> {
    let limits = (maybe(0.7, 3..10_u32), maybe(0.3, 3..10_u32), weighted(0.5));
    (select(&[100, 200, 300][..]), 1..3_usize, 0..6_usize, limits).prop_map(
        |(gbps, width, cost, (reach_km, most_noise, both_ways))| Mode {
            gbps,
            width,
            cost,
            reach_km,
            most_noise,
            both_ways,
        },
    )
}

pub fn with_modes(family: &Family, networks: BoxedStrategy<Network>) -> BoxedStrategy<Network> {
    let gbps = maybe(0.85, select(&[100, 100, 200, 250][..]));
    let choice = (gbps, any::<[u8; 2]>(), maybe(0.3, any::<Index>())).prop_map(
        |(gbps, [one, other], regenerated)| Choice {
            gbps,
            barred: one & other,
            regenerated,
        },
    );
    let choices = vec(choice, family.lightpaths.end() + family.demands.end);
    let noises = vec(
        [1..6_u32, 1..6_u32],
        family.nodes.end + family.extra_links.end,
    );
    (networks, vec(modes(), 1..4), noises, choices)
        .prop_map(|(mut network, modes, noises, choices)| {
            for (link, noise) in network.links.iter_mut().zip(noises) {
                link.noise = noise;
            }
            let mut choices = choices.iter();
            for (demand, choice) in network.demands.iter_mut().zip(&mut choices) {
                demand.order.rate = free_rate(&modes, choice);
            }
            for (path, choice) in network.paths.iter_mut().zip(choices) {
                take_rate(path, &modes, choice);
            }
            network.modes = modes;
            network
        })
        .boxed()
}

fn free_rate(modes: &[Mode], choice: &Choice) -> Option<(usize, Vec<usize>)> {
    let mut allowed = Vec::from_iter((0..modes.len()).filter(|at| choice.barred >> at & 1 == 0));
    if allowed.is_empty() {
        allowed.push(0);
    }
    Some((choice.gbps?, allowed))
}

/// What is in service keeps its width, so it gets a rate only if some mode gives that.
fn fixed_rate(modes: &[Mode], order: &Order) -> Option<(usize, Vec<usize>)> {
    let mode = modes
        .iter()
        .position(|own| order.width().is_multiple_of(own.width))?;
    Some((
        order.width() / modes[mode].width * modes[mode].gbps,
        vec![mode],
    ))
}

fn take_rate(path: &mut Path, modes: &[Mode], choice: &Choice) {
    let has_fixed_backup = path.backup.as_ref().is_some_and(|own| own.fixed.is_some());
    path.order.rate = if path.fixed.is_some() || has_fixed_backup {
        choice.gbps.and(fixed_rate(modes, &path.order))
    } else {
        free_rate(modes, choice)
    };
    if path.fixed.is_some() && path.hops.len() > 1 {
        path.regenerated = choice
            .regenerated
            .map(|at| 1 + at.index(path.hops.len() - 1));
    }
}
