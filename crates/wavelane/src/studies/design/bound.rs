//! A lower bound on a design's cost: the flow LP with fractional fibers, and whole fibers across
//! small cuts.
//!
//! The LP's prices are the certificate. They give a bound by weak duality, so the LP may be stopped
//! at any time. Each round adds the routes that are cheap at those prices, with one search for each
//! demand, and the cuts that are broken most.
//!
//! The LP has a row for each arc, then for each request, and then for each active cut. Its first
//! columns are the fibers added to each link. Costs count the dearest fiber as 1.

use wavelane_lp::{FREE, Line, Program, Simplex};

use super::cuts::{Cut, cuts};
use super::plant::Plant;
use crate::budget::{Stop, Stopped, unless};
use crate::model::{DesignProof, Hop};
use crate::problem::Request;
use crate::route::Router;
use crate::verify::DEAREST;

/// The most rows for which the LP is set up.
const MOST_ROWS: usize = 20_000;
/// More cuts at once would slow the LP more than they raise it.
const CUTS_PER_ROUND: usize = 20;
/// Less than this is noise from the simplex method: what a cut lacks, and what a new route saves.
const LEAST_SHORTFALL: f64 = 1e-4;
const LEAST_SAVING: f64 = 1e-9;
/// The router needs whole numbers, so it gets prices in so many parts.
const PRICE_PARTS: f64 = (1_u64 << 40) as f64;
/// Two to this power is still a floating-point number. It is the scale where all fibers are free.
const LARGEST_SCALE: f64 = 1_000.0;

/// The proof with no prices at all: each link needs the fibers for its given routes.
pub(super) fn evident_proof(plant: &Plant) -> DesignProof {
    // The dearest fiber costs up to half of the largest price that a certificate may have.
    let units_per_cost = (DEAREST / 2) as f64 / plant.dearest_fiber();
    DesignProof {
        scale: units_per_cost.log2().floor().min(LARGEST_SCALE) as i32,
        ..DesignProof::default()
    }
}

/// The best prices that the LP reaches before `stop`.
pub(super) fn best_proof(plant: &Plant, stop: Stop) -> DesignProof {
    let problem = plant.problem;
    let mut proof = evident_proof(plant);
    let is_too_large = problem.instance.arc_count() + problem.requests.len() > MOST_ROWS;
    if is_too_large || plant.dearest_fiber() == 0.0 || !problem.has_routes_to_choose() {
        return proof;
    }
    let mut lp = DesignLp::new(plant, stop);
    let mut best = plant.cost(&lp.fewest_fibers);
    while lp.program.solve(Simplex::Primal, &mut |_| !stop()) {
        let duals = lp.duals();
        let Ok(round) = lp.price(&duals, stop) else {
            break;
        };
        if round.bound * lp.unit > best {
            best = round.bound * lp.unit;
            proof = lp.proof(&duals);
        }
        let new_cuts = lp.activate_broken_cuts();
        if round.new_columns.is_empty() && new_cuts == 0 {
            break;
        }
        lp.program.add_columns(round.new_columns);
    }
    proof
}

/// The prices of a solution of the LP.
struct Duals {
    arcs: Vec<f64>,
    requests: Vec<f64>,
    cuts: Vec<f64>,
}

/// What routing every request at some prices has shown.
struct Round {
    bound: f64,
    new_columns: Vec<Line>,
}

struct DesignLp<'a> {
    plant: &'a Plant<'a>,
    /// The cost that the LP counts as 1.
    unit: f64,
    /// For each link, the fibers that its given routes need.
    fewest_fibers: Vec<u32>,
    program: Program,
    router: Router<'a>,
    active_cuts: Vec<Cut>,
    waiting_cuts: Vec<Cut>,
}

impl<'a> DesignLp<'a> {
    fn new(plant: &'a Plant<'a>, stop: Stop) -> Self {
        let instance = plant.problem.instance;
        let requests = &plant.problem.requests;
        let unit = plant.dearest_fiber();
        let fewest_fibers = plant.fibers_needed(&vec![0; instance.arc_count()]);
        let mut program = Program::new();
        program.add_rows(
            plant
                .spare
                .iter()
                .map(|&spare| Line::row(-spare as f64, FREE, Vec::new())),
        );
        program.add_rows(
            requests
                .iter()
                .map(|request| Line::row(channels_of(request), FREE, Vec::new())),
        );
        program.add_columns(instance.link_ids().map(|link| {
            let channels = instance
                .link_arcs(link)
                .map(|arc| (arc.index(), plant.channels_per_fiber as f64));
            Line::column(plant.prices[link.index()] / unit, channels.collect())
        }));
        for (link, &fewest) in fewest_fibers.iter().enumerate() {
            program.bound_column(link, fewest.into(), FREE);
        }
        let mut shortest = Vec::new();
        for (index, request) in requests.iter().enumerate() {
            if let Some(routes) = &request.routes {
                shortest.push(column_of(plant, index, routes));
            }
        }
        program.add_columns(shortest);
        Self {
            plant,
            unit,
            fewest_fibers,
            program,
            router: Router::new(instance),
            active_cuts: Vec::new(),
            waiting_cuts: cuts(plant, stop),
        }
    }

    fn duals(&self) -> Duals {
        let problem = self.plant.problem;
        let mut arcs: Vec<f64> = self
            .program
            .duals()
            .iter()
            .map(|dual| dual.max(0.0))
            .collect();
        let mut requests = arcs.split_off(problem.instance.arc_count());
        let cuts = requests.split_off(problem.requests.len());
        Duals {
            arcs,
            requests,
            cuts,
        }
    }

    /// The part of the bound that does not depend on routes: what cuts and fibers come to, less the
    /// spare channels.
    fn bound_without_routes(&self, duals: &Duals) -> f64 {
        let plant = self.plant;
        let instance = plant.problem.instance;
        // For each link, what a fiber costs beyond the prices of its channels and its cuts.
        let mut beyond = Vec::new();
        for link in instance.link_ids() {
            let per_channel: f64 = instance
                .link_arcs(link)
                .map(|arc| duals.arcs[arc.index()])
                .sum();
            beyond.push(
                plant.prices[link.index()] / self.unit
                    - per_channel * plant.channels_per_fiber as f64,
            );
        }
        let spare_worth: f64 = plant
            .spare
            .iter()
            .zip(&duals.arcs)
            .map(|(&spare, price)| spare as f64 * price)
            .sum();
        let mut bound = -spare_worth;
        for (cut, price) in self.active_cuts.iter().zip(&duals.cuts) {
            bound += cut.fibers * price;
            for link in &cut.links {
                beyond[link.index()] -= price;
            }
        }
        let mut for_fibers = 0.0;
        for (link, beyond) in beyond.into_iter().enumerate() {
            let fibers = if beyond < 0.0 {
                plant.room[link]
            } else {
                self.fewest_fibers[link]
            };
            for_fibers += beyond * f64::from(fibers);
        }
        bound + for_fibers
    }

    fn price(&mut self, duals: &Duals, stop: Stop) -> Result<Round, Stopped> {
        let problem = self.plant.problem;
        let instance = problem.instance;
        let parts_of = |hop: Hop| (duals.arcs[instance.arc(hop).index()] * PRICE_PARTS) as u64;
        let price_of = |routes: &[Vec<Hop>]| {
            let parts: u64 = routes.iter().flatten().map(|&hop| parts_of(hop)).sum();
            parts as f64 / PRICE_PARTS
        };
        // Each hop costs one part more, so that routes stay short. That can hide as many parts of a
        // cheaper route.
        let cost = |hop| Some(parts_of(hop) + 1);
        let hidden = 2.0 * instance.nodes.len() as f64 / PRICE_PARTS;

        let mut round = Round {
            bound: self.bound_without_routes(duals),
            new_columns: Vec::new(),
        };
        for (index, request) in problem.requests.iter().enumerate() {
            if request.count == 0 {
                continue;
            }
            let routes = self.router.serve_quickly(request.demand, &cost);
            // The bound may use only what `verify` can: a pair that ignores risks and limits.
            let relaxed = if request.demand.is_protected() {
                self.router.disjoint_pair(request.demand, &cost)
            } else {
                routes.clone()
            };
            if let Some(relaxed) = relaxed {
                round.bound += channels_of(request) * (price_of(&relaxed) - hidden).max(0.0);
            }
            if let Some(routes) = routes
                && price_of(&routes) < duals.requests[index] - LEAST_SAVING
            {
                round
                    .new_columns
                    .push(column_of(self.plant, index, &routes));
            }
            unless(stop)?;
        }
        Ok(round)
    }

    /// Adds the cuts that the last solution breaks most, and returns their number.
    fn activate_broken_cuts(&mut self) -> usize {
        let fibers = self.program.values();
        let shortfall = |cut: &Cut| {
            let present: f64 = cut.links.iter().map(|link| fibers[link.index()]).sum();
            cut.fibers - present
        };
        // In millionths, so that noise does not decide between cuts that are broken alike.
        self.waiting_cuts
            .sort_by_cached_key(|cut| (shortfall(cut) * 1e6) as i64);
        let worst_first = self.waiting_cuts.iter().rev().take(CUTS_PER_ROUND);
        let count = worst_first
            .take_while(|cut| shortfall(cut) > LEAST_SHORTFALL)
            .count();
        let broken = self.waiting_cuts.split_off(self.waiting_cuts.len() - count);
        self.program.add_rows(broken.iter().map(|cut| {
            let entries = cut.links.iter().map(|link| (link.index(), 1.0));
            Line::row(cut.fibers, FREE, entries.collect())
        }));
        self.active_cuts.extend(broken);
        count
    }

    /// The prices in whole numbers.
    fn proof(&self, duals: &Duals) -> DesignProof {
        let instance = self.plant.problem.instance;
        let mut proof = evident_proof(self.plant);
        let factor = self.unit * 2_f64.powi(proof.scale);
        let whole = |price: f64| ((price * factor) as u64).min(DEAREST);
        for (arc, &price) in instance.arcs().zip(&duals.arcs) {
            if whole(price) > 0 {
                proof.links.push((instance.arc_ref(arc), whole(price)));
            }
        }
        for (cut, &price) in self.active_cuts.iter().zip(&duals.cuts) {
            if whole(price) > 0 {
                proof.cuts.push(cut.priced(instance, whole(price)));
            }
        }
        proof
    }
}

/// The channels that a request takes of a route.
fn channels_of(request: &Request) -> f64 {
    f64::from(request.count) * f64::from(request.width())
}

/// The column for channels of a request on these routes.
fn column_of(plant: &Plant, request: usize, routes: &[Vec<Hop>]) -> Line {
    let instance = plant.problem.instance;
    let hops = routes.iter().flatten();
    let mut entries: Vec<_> = hops.map(|&hop| (instance.arc(hop).index(), -1.0)).collect();
    entries.push((instance.arc_count() + request, 1.0));
    Line::column(0.0, entries)
}
