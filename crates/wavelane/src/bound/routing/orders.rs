//! The traffic as the routing LP sees it: the copies of each lightpath or demand, each with its one
//! or two free paths.

use crate::model::{Course, Demand, Hop, Role, Rules};
use crate::problem::{Item, PathNumbers, Problem};

/// How one path of an order gets its route.
#[derive(Clone, Copy)]
pub(super) enum Side<'a> {
    Given(&'a [Hop]),
    Chosen(&'a Demand, Role),
}

/// Copies that are alike, and are each carried or blocked as a whole.
pub(super) struct Order<'a> {
    /// The free paths of a copy, the working path first.
    pub sides: Vec<Side<'a>>,
    /// For each copy, the problem's numbers of those paths.
    pub copies: Vec<Vec<usize>>,
    /// The position of its request, if it has a route to choose.
    pub request: Option<usize>,
    /// What it counts for to leave a copy out: its paths, or else one converter.
    pub worth: u64,
    pub rules: &'a Rules,
    /// The wavelength of a pinned partner that it has to share, from 0.
    bound_to: Option<usize>,
    /// Whether it is proved that no routes serve it.
    pub is_unserved: bool,
}

impl<'a> Order<'a> {
    /// The demand, if the two routes are chosen together.
    pub fn pair(&self) -> Option<&'a Demand> {
        match self.sides[..] {
            [Side::Chosen(demand, _), Side::Chosen(..)] => Some(demand),
            _ => None,
        }
    }

    /// Whether it has two paths that take one wavelength.
    pub fn are_twins(&self) -> bool {
        self.sides.len() == 2 && self.rules.same_wavelength
    }

    pub fn limits_tuning(&self) -> bool {
        self.bound_to.is_some() || self.rules.tunable.is_some()
    }

    pub fn tunes_to(&self, wavelength: usize) -> bool {
        self.bound_to.is_none_or(|only| only == wavelength)
            && self.rules.tunes_to(wavelength as u32 + 1)
    }
}

pub(super) fn orders<'a>(problem: &Problem<'a>) -> Vec<Order<'a>> {
    let mut numbers = PathNumbers::new(problem);
    let mut orders: Vec<Order> = Vec::new();
    let mut last_kind = None;
    for circuit in problem.instance.circuits() {
        let mut items = Vec::new();
        let mut sides = Vec::new();
        for path in circuit.paths().filter(|path| path.pin.is_none()) {
            match path.course {
                Course::Given(index, _) => {
                    let group = problem.group_of[index] as usize;
                    items.push(Item::Group(group));
                    sides.push(Side::Given(problem.groups[group].route));
                }
                Course::Chosen(index, demand) => {
                    items.push(Item::Request(index));
                    sides.push(Side::Chosen(demand, path.role));
                }
            }
        }
        if items.is_empty() {
            continue;
        }
        let pin = circuit.paths().find_map(|path| path.pin);
        let bound_to = pin
            .filter(|_| circuit.rules.same_wavelength)
            .map(|pin| pin.wavelengths[0] as usize - 1);
        let paths = items.iter().map(|&item| numbers.take(item)).collect();
        let request = items.iter().find_map(|item| match *item {
            Item::Group(_) => None,
            Item::Request(request) => Some(request),
        });
        let is_unserved = request.is_some_and(|at| problem.requests[at].unserved.is_some());
        let kind = Some((items, bound_to));
        match orders.last_mut() {
            Some(order) if kind == last_kind => order.copies.push(paths),
            _ => orders.push(Order {
                request,
                worth: if problem.allowed.conversion {
                    1
                } else {
                    sides.len() as u64
                },
                sides,
                copies: vec![paths],
                rules: circuit.rules,
                bound_to,
                is_unserved,
            }),
        }
        last_kind = kind;
    }
    orders
}
