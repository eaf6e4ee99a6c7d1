//! The least that the free paths of one copy pay, each under the tariff that suits it best.

use rustc_hash::FxHashMap;

use super::search::{Search, floors};
use super::tariff::Tariff;
use crate::model::{Band, Case, Circuit, CircuitPath, Course, Hop, LinkId, NodeId};
use crate::text::quoted;
use crate::verify::Open;
use crate::verify::routes::cheapest_pair;
use crate::verify::unserved::{Bars, each_leaf};

pub(super) struct Payer<'a> {
    open: &'a Open<'a>,
    tariffs: &'a [Tariff<'a>],
    /// For each arc, its lowest price in any tariff.
    lowest: Vec<Option<u64>>,
    /// By the position of a tariff, and the end of a demand.
    floors: FxHashMap<(usize, NodeId), Vec<u64>>,
}

/// Paths that take one wavelength, with the position of each among the two of a pair.
struct Party<'a> {
    paths: Vec<(usize, CircuitPath<'a>)>,
    /// The tariffs that they can tune to, each after a floor on what they pay there, lowest first.
    offers: Vec<(u64, usize)>,
}

impl<'a> Payer<'a> {
    pub fn new(open: &'a Open<'a>, tariffs: &'a [Tariff<'a>]) -> Self {
        let lowest_on = |arc| tariffs.iter().filter_map(|own| own.prices[arc]).min();
        Self {
            open,
            tariffs,
            lowest: (0..open.instance.arc_count()).map(lowest_on).collect(),
            floors: FxHashMap::default(),
        }
    }

    /// What a copy pays at least for one wavelength, if it can pay `instead` and go without.
    pub fn least(
        &mut self,
        circuit: &Circuit,
        tree: Option<&[Case]>,
        instead: u64,
    ) -> Result<u64, String> {
        let parties = self.parties(circuit)?;
        let pair = match circuit.working.course {
            Course::Chosen(_, demand) if demand.is_protected() => demand,
            _ if tree.is_some() => {
                return Err(format!("{} has no pair to find", quoted(circuit.id)));
            }
            _ => return self.in_case(&parties, &[], instead),
        };
        let open = self.open;
        let lowest = |hop: Hop| self.lowest[open.instance.arc(hop).index()];
        let loose = cheapest_pair(open, pair, &lowest)?.unwrap_or(instead);
        let mut least = instead;
        each_leaf(open, pair, tree.unwrap_or(&[Case::Both]), |_, _, bars| {
            least = self.in_case(&parties, bars, least)?;
            Ok(())
        })?;
        Ok(least.max(loose).min(instead))
    }

    fn parties<'c>(&mut self, circuit: &Circuit<'c>) -> Result<Vec<Party<'c>>, String> {
        let rules = circuit.rules;
        let pin = circuit.paths().find_map(|path| path.pin);
        let shared = pin.filter(|_| rules.same_wavelength);
        let suits = |&wavelength: &u32| {
            let slot = Band::of_block(wavelength, 1);
            rules.tunes_to(slot) && shared.is_none_or(|pin| pin.band(0).overlaps(slot))
        };
        let mut usable = Vec::new();
        for (position, tariff) in self.tariffs.iter().enumerate() {
            let first = tariff.wavelengths.iter().position(suits);
            let tried = first.unwrap_or(tariff.wavelengths.len());
            self.open.allowance.spend(10 * (1 + tried))?;
            usable.extend(first.map(|_| position));
        }
        let numbered = circuit.paths().enumerate();
        let free: Vec<_> = numbered.filter(|(_, path)| path.pin.is_none()).collect();
        let mut parties = Vec::new();
        for paths in free.chunks(if rules.same_wavelength { 2 } else { 1 }) {
            let mut offers = Vec::new();
            for &tariff in &usable {
                let mut floor = 0;
                for (_, path) in paths {
                    floor += self.floor(path, tariff)?;
                }
                offers.push((floor, tariff));
            }
            offers.sort_unstable();
            let paths = paths.to_vec();
            parties.push(Party { paths, offers });
        }
        Ok(parties)
    }

    fn floor(&mut self, path: &CircuitPath, position: usize) -> Result<u64, String> {
        let tariff = &self.tariffs[position];
        match path.course {
            Course::Given(_, given) => {
                self.open.allowance.spend(10 * given.route.len())?;
                Ok(tariff.price_of(self.open.instance, &given.route))
            }
            Course::Chosen(_, demand) => {
                let key = (position, demand.to);
                if !self.floors.contains_key(&key) {
                    let table = floors(self.open, tariff, demand.to)?;
                    self.floors.insert(key, table);
                }
                Ok(self.floors[&key][demand.from.index()])
            }
        }
    }

    /// What all parties pay where `bars` hold, or `most` if that is less.
    fn in_case(&self, parties: &[Party], bars: &Bars, most: u64) -> Result<u64, String> {
        let mut total = 0;
        for party in parties {
            let mut least = most - total;
            for &(floor, tariff) in &party.offers {
                if floor >= least {
                    break;
                }
                least = self.under(tariff, party, bars, least)?;
            }
            total += least;
        }
        Ok(total)
    }

    /// What a party pays under one tariff, or `most` if that is less.
    fn under(&self, position: usize, party: &Party, bars: &Bars, most: u64) -> Result<u64, String> {
        let tariff = &self.tariffs[position];
        let mut total = 0;
        for &(side, path) in &party.paths {
            let left = most - total;
            total += match path.course {
                Course::Given(_, given) => {
                    left.min(tariff.price_of(self.open.instance, &given.route))
                }
                Course::Chosen(_, demand) => {
                    let may_use =
                        |link: LinkId| bars.get(link.index()).is_none_or(|bars| bars[side] == 0);
                    let search = Search {
                        open: self.open,
                        tariff,
                        demand,
                        role: path.role,
                        may_use: &may_use,
                        floors: &self.floors[&(position, demand.to)],
                    };
                    search.least(left)?
                }
            };
        }
        Ok(total)
    }
}
