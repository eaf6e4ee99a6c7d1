//! Reads the tariffs of a certificate, and works out what the network is worth under each.

use std::collections::BTreeMap;

use crate::model::{ArcId, Hop, Instance, RoutingProof, TariffProof};
use crate::verify::{DEAREST, Open};

/// One bit for each set of a tariff.
pub(super) type Sets = u128;
/// No route that pays more is of interest, and sums of this stay far inside 64 bits.
pub(super) const UNAFFORDABLE: u64 = 4 * DEAREST;

pub(super) struct Tariff<'a> {
    /// From 1.
    pub wavelengths: &'a [u32],
    /// For each arc; `None` if it has no free fiber on any of the wavelengths.
    pub prices: Vec<Option<u64>>,
    tolls: Vec<u64>,
    /// For each arc, the sets that hold it.
    sets_of: Vec<Sets>,
    /// The most that all paths on these wavelengths can pay together.
    pub worth: i128,
}

impl Tariff<'_> {
    pub fn has_tolls(&self) -> bool {
        !self.tolls.is_empty()
    }

    pub fn tolls_of(&self, mut sets: Sets) -> u64 {
        let mut sum = 0;
        while sets != 0 {
            let set = sets.trailing_zeros();
            sum += self.tolls[set as usize];
            sets ^= 1 << set;
        }
        sum
    }

    /// What a path pays for one more arc. `unpaired` are the sets in which it has taken an odd number
    /// of arcs.
    pub fn charge(&self, arc: ArcId, unpaired: &mut Sets) -> Option<u64> {
        let sets = self.sets_of[arc.index()];
        let due = self.tolls_of(*unpaired & sets);
        *unpaired ^= sets;
        Some(self.prices[arc.index()]? + due)
    }

    pub fn price_of(&self, instance: &Instance, route: &[Hop]) -> u64 {
        let mut paid = 0;
        let mut unpaired = 0;
        for arc in instance.route_arcs(route) {
            let charge = self.charge(arc, &mut unpaired).unwrap_or(UNAFFORDABLE);
            paid = UNAFFORDABLE.min(paid + charge);
        }
        paid
    }
}

pub(super) fn read<'a>(open: &Open, proof: &'a RoutingProof) -> Result<Vec<Tariff<'a>>, String> {
    let mut listed: Vec<u32> = Vec::new();
    for tariff in &proof.tariffs {
        listed.extend(&tariff.wavelengths);
    }
    listed.sort_unstable();
    let has_empty = (proof.tariffs.iter()).any(|tariff| tariff.wavelengths.is_empty());
    if has_empty || !listed.into_iter().eq(1..=open.wavelengths) {
        return Err(format!(
            "its tariffs do not divide up the wavelengths from 1 to {}",
            open.wavelengths
        ));
    }
    let mut network = Network {
        open,
        arcs: Vec::new(),
        supplies: Vec::new(),
    };
    for link in &proof.links {
        network.arcs.push(open.arc(link)?);
    }
    for arc in open.instance.arcs() {
        network.supplies.push(open.supply(arc)?);
    }
    let tariffs = proof.tariffs.iter();
    tariffs.map(|tariff| network.tariff(tariff)).collect()
}

struct Network<'n> {
    open: &'n Open<'n>,
    /// Those that the certificate lists.
    arcs: Vec<ArcId>,
    /// For each arc, its free fibers in each column.
    supplies: Vec<Vec<u16>>,
}

impl Network<'_> {
    fn arc(&self, position: u32) -> Result<ArcId, String> {
        let arc = self.arcs.get(position as usize).copied();
        arc.ok_or_else(|| "a tariff names a link that is not listed".into())
    }

    fn tariff<'a>(&self, proof: &'a TariffProof) -> Result<Tariff<'a>, String> {
        if proof.sets.len() > Sets::BITS as usize {
            return Err(format!("a tariff has more than {} sets", Sets::BITS));
        }
        let on_links = proof.links.iter().map(|(_, price)| price);
        let on_sets = proof.sets.iter().map(|(_, toll)| toll);
        if on_links.chain(on_sets).any(|&price| price > DEAREST) {
            return Err("a price is out of range".into());
        }
        // For each column, how many of the wavelengths have it.
        let mut columns: BTreeMap<usize, i128> = BTreeMap::new();
        for &wavelength in &proof.wavelengths {
            *columns.entry(self.open.column(wavelength)).or_default() += 1;
        }
        // Each arc also takes memory for as long as the check runs.
        (self.open.allowance).spend((64 + columns.len()) * self.supplies.len())?;
        let is_open = |supply: &Vec<u16>| columns.keys().any(|&column| supply[column] > 0);
        let mut tariff = Tariff {
            wavelengths: &proof.wavelengths,
            prices: (self.supplies.iter())
                .map(|supply| is_open(supply).then_some(0))
                .collect(),
            tolls: Vec::new(),
            sets_of: vec![0; self.supplies.len()],
            worth: 0,
        };
        let mut is_priced = vec![false; self.supplies.len()];
        for &(position, price) in &proof.links {
            let arc = self.arc(position)?.index();
            if std::mem::replace(&mut is_priced[arc], true) {
                return Err("a tariff prices a link twice".into());
            }
            tariff.prices[arc] = tariff.prices[arc].map(|_| price);
            for (&column, times) in &columns {
                tariff.worth += times * i128::from(price) * i128::from(self.supplies[arc][column]);
            }
        }
        for (positions, toll) in &proof.sets {
            (self.open.allowance).spend(positions.len() * columns.len())?;
            let bit = 1 << tariff.tolls.len();
            let mut supplies = Vec::new();
            for &position in positions {
                let arc = self.arc(position)?.index();
                if tariff.sets_of[arc] & bit != 0 {
                    return Err("a set has a link twice".into());
                }
                tariff.sets_of[arc] |= bit;
                supplies.push(&self.supplies[arc]);
            }
            for (&column, times) in &columns {
                let fibers: i128 = supplies.iter().map(|own| i128::from(own[column])).sum();
                tariff.worth += times * i128::from(*toll) * (fibers / 2);
            }
            tariff.tolls.push(*toll);
        }
        Ok(tariff)
    }
}
