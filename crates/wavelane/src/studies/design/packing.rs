//! On a flexible grid, enough channels are not always enough fibers: a block must fit into one free
//! stretch. That is bin packing, done here by first fit with the widest blocks first.

use crate::model::{ArcId, Band, Prices, free_stretches};
use crate::problem::Problem;

/// For each arc and each of the packer's widths, so many blocks.
#[derive(Clone, Default)]
pub(super) struct Blocks(Vec<i64>);

pub(super) struct Packer {
    /// The widths that occur, the largest first.
    widths: Vec<u16>,
    /// For each arc, the lengths of the free stretches of its installed fibers.
    stretches: Vec<Vec<i64>>,
    slots_per_fiber: i64,
    /// Those of the given routes.
    pub given: Blocks,
}

impl Packer {
    pub fn new(problem: &Problem, prices: &Prices) -> Self {
        let instance = problem.instance;
        let mut widths: Vec<u16> = problem.items().map(|item| problem.width_of(item)).collect();
        widths.sort_unstable_by(|a, b| b.cmp(a));
        widths.dedup();
        let mut stretches = vec![Vec::new(); instance.arc_count()];
        if !prices.greenfield {
            for (arc, claims) in instance.arcs().zip(instance.claims_of(instance.pins())) {
                let free = free_stretches(instance.arc_fibers(arc), &claims, instance.wavelengths);
                stretches[arc.index()] = free.into_iter().map(Band::width).map(i64::from).collect();
            }
        }
        let mut given = Blocks(vec![0; instance.arc_count() * widths.len()]);
        let mut packer = Self {
            widths,
            stretches,
            slots_per_fiber: instance.wavelengths.into(),
            given: Blocks::default(),
        };
        for group in problem.free_groups() {
            for arc in instance.route_arcs(group.route) {
                packer.add(&mut given, arc, group.width, group.count.into());
            }
        }
        packer.given = given;
        packer
    }

    /// Puts so many blocks on an arc, or takes them off.
    pub fn add(&self, blocks: &mut Blocks, arc: ArcId, width: u16, count: i64) {
        let position = self.widths.partition_point(|&wider| wider > width);
        blocks.0[arc.index() * self.widths.len() + position] += count;
    }

    /// The fibers that an arc needs beyond the installed ones. No block is wider than a fiber.
    pub fn fibers_needed(&self, blocks: &Blocks, arc: ArcId) -> u32 {
        let counts = &blocks.0[arc.index() * self.widths.len()..][..self.widths.len()];
        let mut rooms = self.stretches[arc.index()].clone();
        let installed = rooms.len();
        for (&width, &count) in self.widths.iter().zip(counts) {
            let width = i64::from(width);
            let mut waiting = count;
            let mut next = 0;
            while waiting > 0 {
                if next == rooms.len() {
                    rooms.push(self.slots_per_fiber);
                }
                let fitting = waiting.min(rooms[next] / width);
                rooms[next] -= fitting * width;
                waiting -= fitting;
                next += 1;
            }
        }
        (rooms.len() - installed) as u32
    }
}
