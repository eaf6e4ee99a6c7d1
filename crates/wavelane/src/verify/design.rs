//! Checks a design: that its fibers hold its routes, what they cost, and its bound.
//!
//! The bound is weak duality. Each channel of a link has a price, and so has each fiber that a cut
//! needs. A design costs what those prices come to, plus, for each of its fibers, what that costs
//! beyond them.

use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;
use std::collections::BTreeMap;

use super::bound::divided;
use super::flow::arc_prices;
use super::routes::least_payments;
use super::{Allowance, Counting, DEAREST, Open, rejection};
use crate::error::WrongPlan;
use crate::model::{
    ArcId, Band, Design, DesignProof, Exit, FiberCut, Instance, LinkId, NodeId, Objective, Prices,
    free_stretches, limits,
};
use crate::text::{counted, quoted};

/// Costs are floating-point numbers. Two that differ by less than this share are the same.
const TOLERANCE: f64 = 1e-9;

/// Checks a design for the demands of `instance`: its routes, its fibers, its cost and its bound.
///
/// # Errors
/// What is wrong with the design.
pub fn verify_design(instance: &Instance, design: &Design) -> Result<(), WrongPlan> {
    check_layout(instance, design)?;
    let in_groups = match design.certificate.factor {
        Some(factor) => divided(instance, Objective::Converters, factor)?,
        None => Cow::Borrowed(instance),
    };
    let derived = least_cost(&in_groups, &design.prices, &design.certificate, &|| false)
        .map_err(|why| rejection(&why))?;
    if design.bound > derived * (1.0 + TOLERANCE) {
        let bound = design.bound;
        return Err(format!(
            "the design claims the bound {bound}, but its certificate proves only {derived}"
        )
        .into());
    }
    Ok(())
}

/// Checks all of a design but its certificate.
pub(crate) fn check_layout(instance: &Instance, design: &Design) -> Result<(), String> {
    if instance.has_modes() {
        return Err("the instance has modes, for which there is no design".into());
    }
    if instance.has_diverse_demands() {
        return Err(
            "the instance has demands in a diverse group, for which there is no design".into(),
        );
    }
    let allowance = Allowance::new(u64::MAX, &|| false);
    let open = Open::new(
        instance,
        instance.wavelengths,
        Counting::Converters,
        &allowance,
    );
    let plant = Plant::new(&open, &design.prices)?;
    let mut added = vec![0; instance.links.len()];
    for addition in &design.add {
        let link = instance.link_of(open.arc(&addition.link)?);
        added[link.index()] += i64::from(addition.fibers);
    }
    let mut blocks = routed_blocks(instance, design)?;
    let loads: Vec<i64> = blocks.iter().map(slots_of).collect();
    for (link, &added) in instance.link_ids().zip(&added) {
        let label = || instance.link_label(link);
        if added > plant.room[link.index()] {
            return Err(format!(
                "link {} would be past the limit of 1,024 fibers",
                label()
            ));
        }
        let shortfalls = instance
            .link_arcs(link)
            .map(|arc| loads[arc.index()] - plant.spare[arc.index()]);
        let needed = plant.fibers_for(shortfalls);
        if added < needed {
            return Err(format!(
                "link {} needs {}, and the design adds {added}",
                label(),
                counted(needed, "more fiber")
            ));
        }
    }
    if open.is_flexible {
        for given in open.routes() {
            for arc in instance.route_arcs(given.route) {
                *blocks[arc.index()].entry(given.width as u32).or_default() += given.copies;
            }
        }
        check_blocks_fit(instance, &design.prices, &added, &blocks)?;
    }
    let cost: f64 = added
        .iter()
        .zip(&plant.prices)
        .map(|(&fibers, price)| fibers as f64 * price)
        .sum();
    check_figures(design, cost)
}

/// Checks the cost, the bound and the gap that a design states, against what its fibers cost.
fn check_figures(design: &Design, cost: f64) -> Result<(), String> {
    if (cost - design.cost).abs() > TOLERANCE * cost {
        return Err(format!(
            "the design states the cost {}, but its fibers cost {cost}",
            design.cost
        ));
    }
    if !(0.0..=design.cost).contains(&design.bound) {
        return Err(format!(
            "the bound {} is not between 0 and the cost {}",
            design.bound, design.cost
        ));
    }
    let gap = if cost > 0.0 {
        (cost - design.bound) / cost
    } else {
        0.0
    };
    if (gap - design.gap).abs() > 2.0 * TOLERANCE {
        return Err(format!(
            "the design states the gap {}, but it has {gap}",
            design.gap
        ));
    }
    Ok(())
}

/// The blocks on one arc: how many there are of each width.
type Blocks = BTreeMap<u32, u64>;

fn slots_of(blocks: &Blocks) -> i64 {
    let slots = blocks
        .iter()
        .map(|(&width, count)| u64::from(width) * count);
    slots.sum::<u64>() as i64
}

/// Checks that on each arc the blocks go into the free stretches of its fibers, the widest first and
/// each into the first with room.
fn check_blocks_fit(
    instance: &Instance,
    prices: &Prices,
    added: &[i64],
    blocks: &[Blocks],
) -> Result<(), String> {
    let claims = instance.claims_of(instance.pins());
    for (arc, claims) in instance.arcs().zip(claims) {
        let mut rooms = Vec::new();
        if !prices.greenfield {
            let stretches = free_stretches(instance.arc_fibers(arc), &claims, instance.wavelengths);
            rooms.extend(stretches.into_iter().map(Band::width));
        }
        let new_fibers = added[instance.link_of(arc).index()] as usize;
        rooms.resize(rooms.len() + new_fibers, instance.wavelengths);
        for (&width, &count) in blocks[arc.index()].iter().rev() {
            let mut waiting = count;
            for room in &mut rooms {
                let fitting = waiting.min((*room / width).into());
                *room -= fitting as u32 * width;
                waiting -= fitting;
            }
            if waiting > 0 {
                return Err(format!(
                    "the fibers of link {} have no room for {} of width {width}",
                    instance.arc_label(arc),
                    counted(waiting, "block")
                ));
            }
        }
    }
    Ok(())
}

/// The blocks that a design's routes put on each arc, if they serve every demand.
fn routed_blocks(instance: &Instance, design: &Design) -> Result<Vec<Blocks>, String> {
    let by_id: FxHashMap<&str, usize> = instance
        .demands
        .iter()
        .map(|demand| &*demand.id)
        .zip(0..)
        .collect();
    let mut served = vec![0; instance.demands.len()];
    let mut blocks = vec![Blocks::new(); instance.arc_count()];
    for chosen in &design.routes {
        let of_demand = |fault: String| format!("demand {}: {fault}", quoted(&chosen.id));
        let &index = by_id
            .get(chosen.id.as_str())
            .ok_or_else(|| of_demand("the instance does not have it".into()))?;
        let mut routes = Vec::new();
        for path in &chosen.paths {
            routes.push(
                instance
                    .resolve(&path.route, path.links.as_deref())
                    .map_err(|flaw| of_demand(flaw.cause))?,
            );
        }
        let routes: Vec<_> = routes.iter().map(|route| &**route).collect();
        instance
            .serves(&instance.demands[index], &routes)
            .map_err(of_demand)?;
        let width = instance.demands[index].width;
        for &hop in routes.into_iter().flatten() {
            *blocks[instance.arc(hop).index()].entry(width).or_default() += u64::from(chosen.count);
        }
        served[index] += u64::from(chosen.count);
    }
    for (demand, served) in instance.demands.iter().zip(served) {
        let wanted = u64::from(demand.free_copies());
        if served != wanted {
            let id = quoted(&demand.id);
            return Err(format!(
                "demand {id}: the instance asks for {wanted} of it, and the design routes {served}"
            ));
        }
    }
    Ok(blocks)
}

/// The network before any fiber is added.
struct Plant {
    wavelengths: i64,
    /// For each arc, the channels that the given routes leave; negative if they overload it.
    spare: Vec<i64>,
    /// For each link, the price of a fiber and the most that may be added.
    prices: Vec<f64>,
    room: Vec<i64>,
}

impl Plant {
    fn new(open: &Open, prices: &Prices) -> Result<Self, String> {
        let instance = open.instance;
        let mut spare = vec![0; instance.arc_count()];
        let mut room = vec![i64::from(limits::FIBERS); instance.links.len()];
        if !prices.greenfield {
            for (arc, spare) in spare.iter_mut().enumerate() {
                *spare = open.channels(ArcId::new(arc))? as i64;
            }
            for (room, link) in room.iter_mut().zip(&instance.links) {
                *room -= i64::from(link.fibers.count());
            }
        }
        for given in open.routes() {
            for arc in instance.route_arcs(given.route) {
                spare[arc.index()] -= (given.copies * given.width) as i64;
            }
        }
        let prices = prices
            .of_fibers(instance)
            .map_err(|fault| format!("{}: {}", fault.place, fault.cause))?;
        Ok(Self {
            wavelengths: instance.wavelengths.into(),
            spare,
            prices,
            room,
        })
    }

    /// The fibers that make up for the largest of these shortfalls of channels.
    fn fibers_for(&self, shortfalls: impl IntoIterator<Item = i64>) -> i64 {
        let shortfall = shortfalls.into_iter().fold(0, i64::max);
        (shortfall + self.wavelengths - 1) / self.wavelengths
    }
}

/// The cost that no design can go below, by this proof.
pub(crate) fn least_cost(
    instance: &Instance,
    prices: &Prices,
    proof: &DesignProof,
    stop: &dyn Fn() -> bool,
) -> Result<f64, String> {
    let in_cuts: usize = proof.cuts.iter().map(|cut| 1 + cut.nodes.len()).sum();
    let allowance = Allowance::for_input(instance, proof.links.len() + in_cuts, stop);
    let open = Open::new(
        instance,
        instance.wavelengths,
        Counting::Converters,
        &allowance,
    );
    let plant = Plant::new(&open, prices)?;
    // Multiplying by a power of two is exact, and rounding down only lowers the bound.
    let unit = 2_f64.powi(proof.scale);
    if !unit.is_normal()
        || plant
            .prices
            .iter()
            .any(|price| price * unit > DEAREST as f64)
    {
        return Err("its scale is out of range".into());
    }
    let fiber_prices: Vec<i128> = plant
        .prices
        .iter()
        .map(|price| (price * unit) as i128)
        .collect();
    let total = least_total(&open, &plant, proof, &fiber_prices)?.max(0) as u128;
    // Where all fibers have one price, the cost is a multiple of it.
    if fiber_prices[0] > 0 && plant.prices.iter().all(|&price| price == plant.prices[0]) {
        return Ok(total.div_ceil(fiber_prices[0] as u128) as f64 * plant.prices[0]);
    }
    Ok(total as f64 / unit)
}

/// The same in the whole units of the proof, in which the links have these `fiber_prices`.
fn least_total(
    open: &Open,
    plant: &Plant,
    proof: &DesignProof,
    fiber_prices: &[i128],
) -> Result<i128, String> {
    let instance = open.instance;
    let channel_prices = arc_prices(open, &proof.links)?;
    let mut total = 0;
    if !proof.links.is_empty() {
        for (demand, pays) in instance
            .demands
            .iter()
            .zip(least_payments(open, &channel_prices)?)
        {
            let channels = i128::from(demand.free_copies()) * i128::from(demand.width);
            total += channels * i128::from(pays.unwrap_or(0));
        }
    }
    // For each link, what a fiber costs beyond the prices of its channels and its cuts.
    let mut beyond = fiber_prices.to_vec();
    for (arc, &price) in instance.arcs().zip(&channel_prices) {
        total -= i128::from(price) * i128::from(plant.spare[arc.index()]);
        beyond[instance.link_of(arc).index()] -= i128::from(price) * i128::from(plant.wavelengths);
    }
    for cut in &proof.cuts {
        if cut.price > DEAREST {
            return Err("a price is out of range".into());
        }
        let (links, fibers) = need_of(open, plant, cut)?;
        total += i128::from(cut.price) * i128::from(fibers);
        for link in links {
            beyond[link.index()] -= i128::from(cut.price);
        }
    }
    for (link, beyond) in instance.link_ids().zip(beyond) {
        let fibers = if beyond < 0 {
            plant.room[link.index()]
        } else {
            plant.fibers_for(
                instance
                    .link_arcs(link)
                    .map(|arc| -plant.spare[arc.index()]),
            )
        };
        total += beyond * i128::from(fibers);
    }
    Ok(total)
}

/// The links of a cut, and the fibers that must be added to them in all.
fn need_of(open: &Open, plant: &Plant, cut: &FiberCut) -> Result<(Vec<LinkId>, i64), String> {
    let instance = open.instance;
    let inside: FxHashSet<NodeId> = cut
        .nodes
        .iter()
        .map(|id| open.node(id))
        .collect::<Result<_, _>>()?;
    let left_out = match &cut.without {
        Some(link) => Some(instance.link_of(open.arc(link)?)),
        None => None,
    };
    let mut links = Vec::new();
    let mut shortfall = 0;
    for &node in &inside {
        open.allowance.spend(10 * instance.exits(node).len())?;
        for &Exit { to: next, hop } in instance.exits(node) {
            if !inside.contains(&next) && Some(hop.link()) != left_out {
                links.push(hop.link());
                let crossing = if cut.inwards { hop.reversed() } else { hop };
                shortfall -= plant.spare[instance.arc(crossing).index()];
            }
        }
    }
    open.allowance.spend(10 * instance.demands.len())?;
    for demand in &instance.demands {
        let starts_inside = inside.contains(&demand.from);
        let ends_inside = inside.contains(&demand.to);
        if starts_inside != ends_inside && (!instance.directed || ends_inside == cut.inwards) {
            // One path of each copy may take the link that is left out.
            let paths = demand.paths_per_copy() - usize::from(left_out.is_some());
            shortfall += i64::from(demand.free_copies()) * paths as i64 * i64::from(demand.width);
        }
    }
    Ok((links, plant.fibers_for([shortfall])))
}
