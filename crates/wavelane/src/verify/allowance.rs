//! The work that checking a certificate may take. It is counted in steps of about a nanosecond, and
//! never by the clock, so that every machine accepts the same certificates.

use std::cell::Cell;

use crate::model::{Branch, Certificate, Instance, SlotCase};
use crate::text::grouped;

/// What any certificate may take.
const BASE: u64 = 500_000_000;
/// For each node, link and hop of a given route.
const PER_ITEM: u64 = 256;
/// For each demand: one search for routes in a network of a few thousand links.
const PER_DEMAND: u64 = 100_000;
/// For each mode of each lightpath or demand with a rate: searches that tell routes apart by reach.
const PER_MODE: u64 = 1_000_000;
/// A case of a `modes` certificate counts as so many numbers.
const NUMBERS_PER_CASE: usize = 1_000;
/// For each number in the certificate. One number can stand for a row with an entry for each of the
/// solver's at most 4,000 subpaths.
const PER_NUMBER: u64 = 4_096;
/// A case of a `routing` certificate counts as a number for each tariff, up to so many.
const MOST_TARIFFS_PER_CASE: usize = 100;
/// The steps between two looks at `stop`.
const BETWEEN_LOOKS: u64 = 5_000_000;

pub(crate) struct Allowance<'a> {
    most: u64,
    spent: Cell<u64>,
    stop: &'a dyn Fn() -> bool,
}

impl<'a> Allowance<'a> {
    pub fn new(most: u64, stop: &'a dyn Fn() -> bool) -> Self {
        Self {
            most,
            spent: Cell::new(0),
            stop,
        }
    }

    /// The allowance for a certificate that holds so many numbers.
    pub(super) fn for_input(
        instance: &Instance,
        numbers: usize,
        stop: &'a dyn Fn() -> bool,
    ) -> Self {
        let hops: usize = instance
            .lightpaths
            .iter()
            .map(|path| path.route.len())
            .sum();
        let items = instance.nodes.len() + instance.links.len() + hops;
        let for_instance = PER_ITEM * items as u64 + PER_DEMAND * instance.demands.len() as u64;
        let for_modes = PER_MODE * instance.fitting_count() as u64;
        Self::new(
            BASE + for_instance + for_modes + PER_NUMBER * numbers as u64,
            stop,
        )
    }

    /// Takes `steps` before they are done.
    pub fn spend(&self, steps: usize) -> Result<(), String> {
        let before = self.spent.get();
        let spent = before.saturating_add(steps as u64);
        self.spent.set(spent);
        if spent > self.most {
            return Err(format!(
                "checking it is past the limit of {} steps for this input",
                grouped(self.most)
            ));
        }
        if spent / BETWEEN_LOOKS != before / BETWEEN_LOOKS && (self.stop)() {
            return Err("the run ended before it was checked".into());
        }
        Ok(())
    }
}

/// The size of a certificate.
pub(super) fn numbers_in(certificate: &Certificate) -> usize {
    match certificate {
        Certificate::Stars { sets } => sets.iter().map(|set| 3 + set.links.len()).sum(),
        Certificate::Prices(proof) => {
            let in_subpaths: usize = proof
                .subpaths
                .iter()
                .map(|subpath| subpath.links.len())
                .sum();
            let in_cuts: usize = proof.cuts.iter().map(Vec::len).sum();
            let mut numbers = proof.links.len() + in_subpaths + in_cuts;
            for packing in &proof.packings {
                numbers += packing.wavelengths.len();
                for branch in &packing.tree {
                    numbers += match branch {
                        Branch::Split(..) => 2,
                        Branch::Leaf(row_prices) => 1 + 2 * row_prices.len(),
                    };
                }
            }
            numbers
        }
        Certificate::Flow(proof) => {
            let cases: usize = proof
                .unserved
                .iter()
                .map(|unserved| unserved.tree.len())
                .sum();
            proof.links.len() + cases
        }
        Certificate::Routing(proof) => {
            let mut numbers = proof.links.len();
            for tariff in &proof.tariffs {
                let in_sets: usize = tariff.sets.iter().map(|(set, _)| 1 + set.len()).sum();
                numbers += tariff.wavelengths.len() + 2 * tariff.links.len() + in_sets;
            }
            let of_pairs = proof.pairs.iter().map(|pair| pair.tree.len());
            let of_unserved = proof.unserved.iter().map(|unserved| unserved.tree.len());
            let cases: usize = of_pairs.chain(of_unserved).sum();
            // Each case is looked into under each tariff.
            numbers + cases * proof.tariffs.len().min(MOST_TARIFFS_PER_CASE)
        }
        Certificate::Slots(proof) => {
            let numbers = |case: &SlotCase| match case {
                SlotCase::Prices(leaf) => 1 + 3 * leaf.slots.len() + 2 * leaf.cliques.len(),
                _ => 3,
            };
            let in_cliques = proof.cliques.iter().map(|(_, paths)| 1 + paths.len());
            proof.tree.iter().map(numbers).chain(in_cliques).sum()
        }
        // Each line has many numbers, but each of those takes only a few steps.
        Certificate::Sat(proof) => proof.steps.iter().map(|line| 1 + line.len() / 100).sum(),
        Certificate::Modes(proof) => {
            let cases: usize = proof.pairs.iter().map(|pair| pair.tree.len()).sum();
            proof.links.len() + proof.nodes.len() + NUMBERS_PER_CASE * cases
        }
        Certificate::Divided { certificate, .. } | Certificate::Narrowest { certificate } => {
            numbers_in(certificate)
        }
        Certificate::Search | Certificate::Unreadable => 0,
    }
}
