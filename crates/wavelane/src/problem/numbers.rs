//! Which path of a problem each path of the instance is.

use super::{Item, Problem};
use crate::model::{Circuit, CircuitPath, Course};

/// A path of the instance that is a path of the problem.
#[derive(Clone, Copy)]
pub(crate) struct Numbered<'a> {
    pub number: usize,
    pub item: Item,
    pub circuit: Circuit<'a>,
    pub path: CircuitPath<'a>,
}

impl<'a> Problem<'a> {
    /// Its paths, in the order of the instance's circuits.
    pub fn numbered_paths(&self) -> impl Iterator<Item = Numbered<'a>> {
        let mut numbers = PathNumbers::new(self);
        let mut homes = self.first_home..;
        let circuits = self.instance.circuits();
        let paths = circuits.flat_map(|circuit| circuit.paths().map(move |path| (circuit, path)));
        paths.filter_map(move |(circuit, path)| {
            let item = match path.course {
                _ if self.allowed.moving && circuit.movable(path).is_some() => {
                    Item::Group(homes.next()?)
                }
                _ if path.pin.is_some() => return None,
                Course::Given(index, _) => Item::Group(self.group_of[index] as usize),
                Course::Chosen(index, _) => Item::Request(index),
            };
            Some(Numbered {
                number: numbers.take(item),
                item,
                circuit,
                path,
            })
        })
    }
}

/// Hands out the numbers of each item's paths, in their order.
pub(crate) struct PathNumbers {
    of_groups: Vec<usize>,
    of_requests: Vec<usize>,
}

impl PathNumbers {
    pub fn new(problem: &Problem) -> Self {
        let mut numbers = Self {
            of_groups: Vec::new(),
            of_requests: Vec::new(),
        };
        let mut first = 0;
        for item in problem.items() {
            match item {
                Item::Group(_) => numbers.of_groups.push(first),
                Item::Request(_) => numbers.of_requests.push(first),
            }
            first += problem.paths_of(item);
        }
        numbers
    }

    pub fn take(&mut self, item: Item) -> usize {
        let next = match item {
            Item::Group(group) => &mut self.of_groups[group],
            Item::Request(request) => &mut self.of_requests[request],
        };
        let path = *next;
        *next += 1;
        path
    }
}
