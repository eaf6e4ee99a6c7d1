//! Holds the kernel to the same recurrences in scalar code, at each vector level that this machine
//! has.

use proptest::collection::vec;
use proptest::prelude::{Just, Strategy, any, prop_oneof, proptest};
use proptest::test_runner::{Config, RngSeed};
use std::collections::BTreeSet;

use super::*;

/// The best level, and each below it.
fn levels() -> Vec<Level> {
    let best = Level::new();
    let mut levels = vec![Level::baseline(), best];
    #[cfg(target_arch = "x86_64")]
    {
        levels.extend(best.as_sse2().map(Level::Sse2));
        levels.extend(best.as_sse4_2().map(Level::Sse4_2));
        levels.extend(best.as_avx2().map(Level::Avx2));
    }
    levels.sort_by_key(|level| format!("{level:?}"));
    levels.dedup_by_key(|level| format!("{level:?}"));
    levels
}

fn seeded() -> Config {
    Config {
        cases: 1_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

fn row(length: usize) -> impl Strategy<Value = Vec<Lanes>> {
    let cost = prop_oneof![Just(0), 0..50_u16, any::<u16>(), Just(FORBIDDEN)];
    vec(proptest::array::uniform(cost).prop_map(Lanes), length)
}

fn flat(row: &[Lanes]) -> Vec<u16> {
    row.iter().flat_map(|lanes| lanes.0).collect()
}

#[derive(Clone, Debug)]
struct Hop {
    toll: u16,
    costs: Vec<Lanes>,
}

fn route() -> impl Strategy<Value = Vec<Hop>> {
    let hop = |length| {
        let toll = prop_oneof![Just(0), 0..40_u16, Just(FORBIDDEN)];
        (toll, row(length)).prop_map(|(toll, costs)| Hop { toll, costs })
    };
    (1..9_usize).prop_flat_map(move |length| vec(hop(length), 1..12))
}

/// For each hop, the least cost of arriving on each wavelength.
fn scalar_sweep(route: &[Hop]) -> Vec<Vec<u16>> {
    let mut rows = Vec::new();
    let mut before = vec![0_u16; route[0].costs.len() * LANES];
    for hop in route {
        let by_converting = before.iter().min().unwrap().saturating_add(hop.toll);
        let mut row = flat(&hop.costs);
        for (entry, &staying) in row.iter_mut().zip(&before) {
            *entry = entry.saturating_add(staying.min(by_converting));
        }
        before.clone_from(&row);
        rows.push(row);
    }
    rows
}

fn cost_of(route: &[Hop], wavelengths: &[u16]) -> u16 {
    let mut total = 0;
    for (at, hop) in route.iter().enumerate() {
        total += cost_at(&hop.costs, wavelengths[at].into());
        if at > 0 && wavelengths[at] != wavelengths[at - 1] {
            total += hop.toll;
        }
    }
    total
}

#[test]
fn vector_sweep_equals_scalar_sweep_and_its_trace_costs_what_it_says() {
    proptest!(seeded(), |(route in route(), seed in any::<u64>())| check_sweep(&route, seed));
}

fn check_sweep(route: &[Hop], seed: u64) {
    let table: Vec<Lanes> = route.iter().flat_map(|hop| hop.costs.clone()).collect();
    let expected = scalar_sweep(route);
    let least_of = |row: &Vec<u16>| *row.iter().min().unwrap();
    let least = least_of(&expected[route.len() - 1]);
    // The sweep ends at the first hop that nothing gets past.
    let swept = expected
        .iter()
        .take_while(|row| least_of(row) < FORBIDDEN)
        .count();
    for level in levels() {
        let mut sweep = Sweep {
            level,
            ..Sweep::new(route[0].costs.len())
        };
        for (arc, hop) in route.iter().enumerate() {
            sweep.push(arc, hop.toll);
        }
        let found = sweep.run(&table, u32::MAX);
        assert_eq!(found, (least < FORBIDDEN).then_some(least), "{level:?}");
        for (leg, row) in expected.iter().enumerate().take(swept + 1) {
            assert_eq!(&flat(sweep.row_of(leg)), row, "{level:?}");
        }
        if found.is_none() {
            continue;
        }
        for ties in [Ties::Lowest, Ties::Random(&mut Rng::with_seed(seed))] {
            let mut chosen = Vec::new();
            sweep.trace(ties, &mut chosen);
            assert_eq!(cost_of(route, &chosen), least, "{level:?}");
        }
        if least > 0 {
            assert_eq!(sweep.run(&table, u32::from(least) - 1), None, "{level:?}");
        }
    }
}

#[test]
fn vector_relax_equals_scalar_relax() {
    proptest!(seeded(), |(rows in row(9), fare in 0..30_u16)| {
        check_relax(&rows[..3], &rows[3..6], &rows[6..], fare);
    });
}

fn check_relax(old: &[Lanes], before: &[Lanes], costs: &[Lanes], fare: u16) {
    let mut expected = flat(old);
    let mut least_lowered = FORBIDDEN;
    for (wavelength, entry) in expected.iter_mut().enumerate() {
        let offer = cost_at(before, wavelength)
            .saturating_add(cost_at(costs, wavelength))
            .saturating_add(fare);
        if offer < *entry {
            *entry = offer;
            least_lowered = least_lowered.min(offer);
        }
    }
    for level in levels() {
        let mut row = old.to_vec();
        let lowered = dispatch!(level, simd => relax(simd, &mut row, before, costs, fare));
        assert_eq!(
            (lowered, &flat(&row)),
            (least_lowered, &expected),
            "{level:?}"
        );
    }
}

#[test]
fn every_level_finds_the_same_wavelength_among_equals() {
    proptest!(seeded(), |(row in row(5), at in 0..5 * LANES, seed in any::<u64>())| {
        check_ties(&row, cost_at(&row, at), seed);
    });
}

fn check_ties(row: &[Lanes], cost: u16, seed: u64) {
    let equals: Vec<usize> = (0..row.len() * LANES)
        .filter(|&at| cost_at(row, at) == cost)
        .collect();
    let drawn = equals[Rng::with_seed(seed).u32(..equals.len() as u32) as usize];
    for level in levels() {
        let find =
            |mut ties: Ties| dispatch!(level, simd => wavelength_with(simd, row, cost, &mut ties));
        assert_eq!(find(Ties::Lowest), equals[0], "{level:?}");
        assert_eq!(
            find(Ties::Random(&mut Rng::with_seed(seed))),
            drawn,
            "{level:?}"
        );
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_block_costs_the_sum_of_its_slots(costs in (1..6_usize).prop_flat_map(row), width in 1..90_u16) {
        let slots = flat(&costs);
        let sum_from = |first: usize| match slots.get(first..first + usize::from(width)) {
            Some(block) => block.iter().copied().fold(0, u16::saturating_add),
            None => FORBIDDEN,
        };
        let expected: Vec<u16> = (0..slots.len()).map(sum_from).collect();
        for level in levels() {
            let mut slider = Slider::new(costs.len());
            slider.level = level;
            let mut blocks = vec![OPEN; costs.len()];
            let least = slider.slide(&costs, &[0], width, &mut blocks);
            assert_eq!(Some(&least), expected.iter().min());
            assert_eq!(flat(&blocks), expected);
        }
    }

    #[test]
    fn a_snug_tie_is_any_end_of_a_run(is_cheapest in vec(proptest::bool::weighted(0.8), 3 * LANES)) {
        let mut costs = vec![CLOSED; 3];
        let is_in_run = |at: usize| is_cheapest.get(at) == Some(&true);
        let runs = (0..3 * LANES).filter(|&at| is_in_run(at));
        for at in runs.clone() {
            set_cost_at(&mut costs, at, 7);
        }
        let is_an_end = |&at: &usize| at == 0 || !is_in_run(at - 1) || !is_in_run(at + 1);
        let mut rng = Rng::with_seed(1);
        let picks = (0..1_000).filter_map(|_| cheapest_of(&costs, 7, Ties::Snug(&mut rng)));
        let picked: BTreeSet<usize> = picks.map(|(wavelength, _)| wavelength.into()).collect();
        assert_eq!(picked, runs.filter(is_an_end).collect());
    }
}
