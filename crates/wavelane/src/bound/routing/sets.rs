//! Finding the sets of arcs that a solution of the routing LP overfills.
//!
//! On one wavelength, a path that takes two arcs of a set takes two of its fibers. With an odd number
//! of fibers one is left over, whatever the routes are. Koster's overfull sets are those at one node.
//! Here any arcs will do, such as the three links that lead into a region.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::master::Master;
use super::zones::Zone;
use crate::bound::parity::{Member, Parity, Point};
use crate::budget::{Pace, Stopped};
use crate::model::{ArcId, Hop, Instance};

/// A leg that is used less than this in a zone is overlooked there.
const LEAST_USE: f64 = 1e-3;
/// Rounding down gains at most 1 on each wavelength, so an arc with this much slack on each is of no
/// use in a set.
const MOST_SLACK: f64 = 0.6;
/// The work of counting a route's arcs in a set.
const WORK_PER_ROUTE: u64 = 20;

/// The sets that are overfull in a zone by more than `least` paths, the most telling first.
pub(super) fn overfull(
    master: &Master,
    zone: usize,
    least: f64,
    rng: &mut Rng,
    pace: Pace,
) -> Result<Vec<Vec<ArcId>>, Stopped> {
    let load = Load::new(master, zone);
    let members = load.tight_arcs();
    let starts = 0..members.len();
    let point = Point {
        packed: &load.uses,
        class_sizes: &load.zone.class_sizes,
    };
    let mut parity = Parity::new(members, point);
    let mut found = FxHashSet::default();
    for start in starts {
        found.extend(parity.search_from(start, 2.0 * least, rng));
        pace(std::mem::take(&mut parity.work))?;
    }
    let mut sets = Vec::new();
    for arcs in found {
        let set: Vec<ArcId> = arcs.into_iter().map(ArcId::new).collect();
        let excess = load.excess(&set);
        if excess > least {
            // A small set that is as overfull cuts deeper, and is easier to price and to read.
            sets.push((excess / (set.len() as f64).sqrt(), set));
        }
        pace(WORK_PER_ROUTE * load.routes.len() as u64)?;
    }
    sets.sort_by(|(one, _), (other, _)| other.total_cmp(one));
    Ok(sets.into_iter().map(|(_, set)| set).collect())
}

/// The routes that the LP uses in one zone.
struct Load<'m> {
    instance: &'m Instance,
    zone: &'m Zone,
    routes: Vec<&'m [Hop]>,
    /// One for each route.
    uses: Vec<f64>,
}

impl<'m> Load<'m> {
    fn new(master: &'m Master, zone: usize) -> Self {
        let mut load = Self {
            instance: master.instance,
            zone: &master.zones[zone],
            routes: Vec::new(),
            uses: Vec::new(),
        };
        let legs = master.accounts.iter().flat_map(|account| &account.legs);
        for leg in legs.filter(|leg| leg.uses[zone] >= LEAST_USE) {
            for route in &leg.routes {
                load.routes.push(route);
                load.uses.push(leg.uses[zone]);
            }
        }
        load
    }

    fn tight_arcs(&self) -> Vec<Member> {
        let mut users: Vec<Vec<u32>> = vec![Vec::new(); self.instance.arc_count()];
        for (position, route) in (0..).zip(&self.routes) {
            for arc in self.instance.route_arcs(route) {
                users[arc.index()].push(position);
            }
        }
        let mut members = Vec::new();
        for (arc, users) in self.instance.arcs().zip(users) {
            let load: f64 = users.iter().map(|&user| self.uses[user as usize]).sum();
            let slack = self.zone.channels[arc.index()] as f64 - load;
            if load > 0.0 && slack < MOST_SLACK * self.zone.wavelengths.len() as f64 {
                members.push(Member {
                    row: arc.index(),
                    slack: slack.max(0.0) as f32,
                    odd_pieces: users,
                    odd_classes: self.zone.odd_classes(arc),
                });
            }
        }
        members
    }

    fn excess(&self, set: &[ArcId]) -> f64 {
        let mut passing = 0.0;
        for (route, uses) in self.routes.iter().zip(&self.uses) {
            let arcs = self.instance.route_arcs(route);
            passing += (arcs.filter(|arc| set.contains(arc)).count() / 2) as f64 * uses;
        }
        passing - self.zone.passes(set) as f64
    }
}
