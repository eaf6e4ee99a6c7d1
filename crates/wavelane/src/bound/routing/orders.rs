//! The traffic as the routing LP sees it: the copies of each lightpath or demand, each with its one
//! or two free paths. The LP splits a wide copy into *slices* of width 1, which share its worth.

use crate::model::{Band, Course, Demand, Hop, Role, Rules};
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
    pub width: u16,
    /// What it counts for to leave a slice out, at the [scale](Scale) of the LP.
    pub worth: f64,
    pub rules: &'a Rules,
    /// The block of a pinned partner that it has to share.
    bound_to: Option<Band>,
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

    pub fn slices(&self) -> usize {
        self.copies.len() * usize::from(self.width)
    }

    /// Whether a slice can lie on a wavelength, which counts from 0.
    pub fn tunes_to(&self, wavelength: usize) -> bool {
        let slot = Band::of_block(wavelength as u32 + 1, 1);
        self.bound_to.is_none_or(|block| block.overlaps(slot)) && self.rules.tunes_to(slot)
    }
}

/// What one blocked path or converter is worth in the LP. That makes a usual slice worth about 1,
/// which all the LP's tolerances are made for.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub per_path: u64,
    /// Where the only question is whether all fits, every slice is worth 1. That leaves the answer
    /// the same, and the LP is easier.
    has_equal_slices: bool,
}

impl Scale {
    pub fn of(problem: &Problem) -> Self {
        let has_equal_slices = problem.allowed.widening;
        let width = if has_equal_slices {
            problem.widest()
        } else {
            problem.usual_width()
        };
        Self {
            per_path: width.into(),
            has_equal_slices,
        }
    }

    fn of_slice(self, width: u32) -> f64 {
        if self.has_equal_slices {
            1.0
        } else {
            self.per_path as f64 / f64::from(width)
        }
    }

    /// A value of the LP as the converters or blocked paths that it proves, or where all must fit,
    /// as an amount that is positive unless it does.
    pub fn in_paths(self, value: f64) -> f64 {
        if self.has_equal_slices {
            value
        } else {
            value / self.per_path as f64
        }
    }
}

pub(super) fn orders<'a>(problem: &Problem<'a>) -> Vec<Order<'a>> {
    let scale = Scale::of(problem);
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
            .map(|pin| pin.band(0));
        let paths = items.iter().map(|&item| numbers.take(item)).collect();
        let request = items.iter().find_map(|item| match *item {
            Item::Group(_) => None,
            Item::Request(request) => Some(request),
        });
        let is_unserved = request.is_some_and(|at| problem.requests[at].unserved.is_some());
        let kind = Some((items, bound_to));
        // One converter is all that a copy is sure to need.
        let counted = if problem.allowed.conversion {
            1
        } else {
            sides.len()
        };
        match orders.last_mut() {
            Some(order) if kind == last_kind => order.copies.push(paths),
            _ => orders.push(Order {
                request,
                width: circuit.width as u16,
                worth: counted as f64 * scale.of_slice(circuit.width),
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
