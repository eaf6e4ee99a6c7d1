//! Why no mode carries a lightpath or demand, in words that name the link or the stretch to blame.

use super::orders::Orders;
use crate::model::{Circuit, CircuitPath, Course, Fitting, Hop, Instance, Role};
use crate::route::{Lengths, Router};
use crate::text::{counted, quoted};

impl Orders<'_> {
    /// The reason for an order that has no way, with its name and a remedy.
    pub fn why_unserved(&self, order: usize, wavelengths: u32) -> String {
        let circuit = &self.all[order].circuit;
        let kind = match circuit.working.course {
            Course::Given(..) => "lightpath",
            Course::Chosen(..) => "demand",
        };
        let may_regenerate = self.problem.allowed.conversion;
        let why = why_out_of_reach(self.instance, circuit, wavelengths, may_regenerate);
        let why = why.unwrap_or_else(|| {
            "no routes that keep apart are within reach of its modes. Add a mode that reaches \
             farther, or loosen its rules"
                .into()
        });
        format!("{kind} {} cannot be met: {why}", quoted(circuit.id))
    }
}

/// What keeps one of the free paths of a circuit out of reach, judged on the route that comes closest.
/// `None` if that route is within reach.
pub(crate) fn why_out_of_reach(
    instance: &Instance,
    circuit: &Circuit,
    wavelengths: u32,
    may_regenerate: bool,
) -> Option<String> {
    let mut free = circuit.paths().filter(|path| path.pin.is_none());
    free.find_map(|path| {
        let mut fittings = circuit.fittings(path);
        let narrowest = fittings.iter().map(|own| own.width).min()?;
        fittings.retain(|own| circuit.has_room_for(own.width, wavelengths));
        if fittings.is_empty() {
            return Some(format!(
                "it takes at least {}, and has no room for so many side by side. Widen the \
                 spectrum or its tuning range, or split it into copies",
                counted(narrowest, "wavelength")
            ));
        }
        let examiner = Examiner {
            instance,
            circuit,
            fittings,
            may_regenerate: may_regenerate && !circuit.rules.same_wavelength,
        };
        examiner.why(path)
    })
}

struct Examiner<'a> {
    instance: &'a Instance,
    circuit: &'a Circuit<'a>,
    fittings: Vec<Fitting>,
    may_regenerate: bool,
}

impl Examiner<'_> {
    fn why(&self, path: CircuitPath) -> Option<String> {
        let instance = self.instance;
        let mut route = self.closest_route(path)?;
        if instance.tail(route[0]) != self.circuit.ends[0] {
            route = route.iter().rev().map(|hop| hop.reversed()).collect();
        }
        let whose = match (path.given_route(), path.role) {
            (Some(_), Role::Working) => "its route",
            (Some(_), Role::Backup) => "its backup",
            (None, Role::Working) => "its most direct route",
            (None, Role::Backup) => "the most direct route for its backup",
        };
        if let Some(&hop) = route.iter().find(|&&hop| !self.is_passable(hop)) {
            let link = instance.arc_label(instance.arc(hop));
            return Some(format!(
                "{whose} takes link {link}, which is too long for every mode: {}. Add a mode that \
                 reaches farther, or a site on that link",
                self.shortfall(&[hop])?
            ));
        }
        let has_room = |node| self.may_regenerate && instance.node(node).cap != Some(0);
        let regenerators: Vec<_> = instance
            .inner_nodes(&route)
            .filter(|&own| has_room(own))
            .collect();
        let stretches = instance.stretches(&route, &regenerators).into_iter();
        let too_long = stretches
            .map(|own| &route[own])
            .find(|hops| !self.reaches(hops))?;
        let [from, to] = instance
            .ends(too_long)
            .map(|node| instance.node_label(node));
        let remedy = if self.may_regenerate {
            "Allow converters at a node between them"
        } else if self.circuit.rules.same_wavelength {
            "Add a mode that reaches farther, or drop same_wavelength"
        } else {
            "To allow regenerators, plan with --objective cost or converters"
        };
        Some(format!(
            "on {whose}, the stretch from {from} to {to} is too long for every mode: {}. {remedy}",
            self.shortfall(too_long)?
        ))
    }

    /// The shortest among the routes with the fewest links that no mode crosses.
    fn closest_route(&self, path: CircuitPath) -> Option<Vec<Hop>> {
        let Course::Chosen(_, demand) = path.course else {
            return path.route().map(<[Hop]>::to_vec);
        };
        let lengths = Lengths::new(self.instance);
        let links = self.instance.link_ids();
        let longest = links.map(|link| lengths.of_hop(Hop::along(link))).max()?;
        let detour = longest
            .saturating_mul(self.instance.nodes.len() as u64)
            .min(1 << 50);
        let cost = |hop| Some(lengths.of_hop(hop) + if self.is_passable(hop) { 0 } else { detour });
        let mut router = Router::new(self.instance);
        let side = usize::from(demand.is_protected() && path.role == Role::Backup);
        let mut routes = router.serve_quickly(demand, &cost)?;
        if !demand.has_distinct_roles() {
            routes.sort_by_key(|route| lengths.of_route(route));
        }
        Some(routes.swap_remove(side))
    }

    fn reach(&self, fitting: &Fitting, hops: &[Hop]) -> usize {
        (self.instance).reach_along(fitting.mode, hops, self.instance.tail(hops[0]))[0]
    }

    fn reaches(&self, hops: &[Hop]) -> bool {
        self.fittings
            .iter()
            .any(|own| self.reach(own, hops) == hops.len())
    }

    fn is_passable(&self, hop: Hop) -> bool {
        self.reaches(&[hop])
    }

    /// How the mode that comes closest fails on these hops.
    fn shortfall(&self, hops: &[Hop]) -> Option<String> {
        let modes = self.fittings.iter().filter_map(|own| own.mode);
        let closest = modes.max_by_key(|&mode| self.instance.staying_power(mode, hops))?;
        Some(self.instance.why_out_of_reach(closest, hops))
    }
}
