//! The rows of the path-packing LP: the distinct subpaths, and how each splits into two.
//!
//! Koster's model (6)-(10) has a variable for each subpath of each route. Letting any subpath be
//! cut in two, at the price of one converter, gives the same LP with one row per distinct subpath.
//! Subpaths of one link need no row. A route of h hops has O(h²) subpaths and O(h³) splits.

use rustc_hash::FxHashMap;
use std::ops::Range;
use wavelane_lp::{FREE, Line, Program};

use crate::model::{ArcId, Hop, NodeId};
use crate::problem::{Class, Problem, Supply};

/// What one converter past a node's cap costs in the LP, which keeps it feasible.
const OVERFLOW: f64 = 1_000.0;
/// A smaller price is noise from the simplex method.
const LEAST_PRICE: f64 = 1e-8;
/// With more pieces, the simplex method takes longer over the bound than a dive takes.
const MANY_PIECES: usize = 300;
/// Among whole routes, one that is left out costs the converters that it will need: one for about
/// every full arc. An arc counts as full by this power of its load's share, and any route costs at
/// least this share of the mean.
const FULLNESS_POWER: i32 = 4;
const LEAST_LOSS: f64 = 0.1;

pub(super) struct Piece {
    /// Positions in [`Pieces::arcs`], along the piece.
    pub links: Vec<usize>,
    /// The free copies whose whole route it is.
    pub demand: u32,
    /// Its splits are these of [`Pieces::splits`], after one link, two links and so on.
    pub splits: Range<usize>,
}

pub(super) struct Split {
    pub whole: usize,
    /// `None` for a part of one link.
    pub parts: [Option<usize>; 2],
    pub node: NodeId,
}

impl Split {
    /// The parts that are pieces.
    pub fn pieces(&self) -> impl Iterator<Item = usize> + use<> {
        self.parts.into_iter().flatten()
    }

    pub fn worth(&self, prices: &[f64]) -> f64 {
        self.pieces().map(|part| prices[part]).sum()
    }
}

/// Each split has two columns in the LP.
#[derive(Clone, Copy)]
pub(super) enum SplitOf {
    /// A path is cut in two, at the price of a converter.
    Path,
    /// The two parts use a place that is packed for the whole. That changes no optimum, but
    /// steadies the prices.
    Place,
}

impl SplitOf {
    pub fn column(self, split: usize) -> usize {
        2 * split + self as usize
    }
}

/// A column of the LP that is no packing.
pub(super) struct BaseColumn {
    pub cost: f64,
    pub entries: Vec<(usize, f64)>,
}

pub(super) struct Cap {
    pub node: NodeId,
    pub converters: u32,
}

#[derive(Default)]
pub(crate) struct Pieces {
    pub(super) arcs: Vec<ArcId>,
    /// Parts come before the pieces that hold them.
    pub(super) all: Vec<Piece>,
    pub(super) splits: Vec<Split>,
    /// For each group, the piece that is its whole route.
    of_group: Vec<Option<usize>>,
    pub(super) classes: Vec<Class>,
    /// For each class, the supply of each link.
    pub(super) supplies: Vec<Vec<u32>>,
    /// Sorted by node. Their rows follow those of the pieces.
    pub(super) caps: Vec<Cap>,
    pub(super) may_convert: bool,
    /// The columns of the splits first.
    base_columns: Vec<BaseColumn>,
}

/// Collects the distinct pieces.
struct Collector<'a> {
    problem: &'a Problem<'a>,
    pieces: Pieces,
    link_of: FxHashMap<ArcId, usize>,
    /// By the canonical form of the piece.
    known: FxHashMap<Vec<Hop>, usize>,
}

impl Collector<'_> {
    fn find(&self, hops: &[Hop]) -> Option<usize> {
        self.known
            .get(&*self.problem.instance.canonical(hops))
            .copied()
    }

    /// Adds a piece, unless it is known. Its parts must be.
    fn add(&mut self, hops: &[Hop]) {
        if self.find(hops).is_some() {
            return;
        }
        let instance = self.problem.instance;
        let hops = instance.canonical(hops);
        let whole = self.pieces.len();
        let first_split = self.pieces.splits.len();
        if self.pieces.may_convert {
            for cut in 1..hops.len() {
                let parts = [self.find(&hops[..cut]), self.find(&hops[cut..])];
                self.pieces.splits.push(Split {
                    whole,
                    parts,
                    node: instance.tail(hops[cut]),
                });
            }
        }
        let mut links = Vec::new();
        for arc in instance.route_arcs(&hops) {
            let link = *self.link_of.entry(arc).or_insert(self.pieces.arcs.len());
            if link == self.pieces.arcs.len() {
                self.pieces.arcs.push(arc);
            }
            links.push(link);
        }
        self.pieces.all.push(Piece {
            links,
            demand: 0,
            splits: first_split..self.pieces.splits.len(),
        });
        self.known.insert(hops.into_owned(), whole);
    }
}

impl Pieces {
    /// `None` if there are none, or more than `most`.
    pub fn new(problem: &Problem, supply: &Supply, most: usize) -> Option<Self> {
        let mut pieces = Self::collect(problem, supply, problem.allowed.conversion, most)?;
        pieces.add_base_columns(&vec![1.0; pieces.len()]);
        Some(pieces)
    }

    /// The whole routes alone, where paths may convert but there are too many pieces. Their LP is no
    /// bound, and only good for dives.
    pub fn of_routes(problem: &Problem, supply: &Supply, most: usize) -> Option<Self> {
        let mut pieces = Self::collect(problem, supply, false, most)?;
        let fullness = |&link: &usize| {
            let arc = pieces.arcs[link];
            let share = problem.load(arc) as f64 / supply.capacity(arc).max(1) as f64;
            share.powi(FULLNESS_POWER)
        };
        // The fullest arc sets the wavelength, and each other may force a change.
        let changes = |piece: &Piece| {
            let fullest = piece.links.iter().map(fullness).fold(0.0, f64::max);
            piece.links.iter().map(fullness).sum::<f64>() - fullest
        };
        let changes: Vec<f64> = pieces.all.iter().map(changes).collect();
        let mean = (changes.iter().sum::<f64>() / changes.len() as f64).max(LEAST_PRICE);
        let loss = |changes: &f64| LEAST_LOSS + (1.0 - LEAST_LOSS) * changes / mean;
        pieces.add_base_columns(&Vec::from_iter(changes.iter().map(loss)));
        Some(pieces)
    }

    /// Whether they are all that a plan can cut its paths into.
    pub fn are_complete(&self, problem: &Problem) -> bool {
        self.may_convert == problem.allowed.conversion
    }

    fn collect(problem: &Problem, supply: &Supply, may_convert: bool, most: usize) -> Option<Self> {
        let mut collector = Collector {
            problem,
            pieces: Self {
                may_convert,
                ..Self::default()
            },
            link_of: FxHashMap::default(),
            known: FxHashMap::default(),
        };
        for group in problem.free_groups() {
            if problem.allowed.conversion && group.route.len() == 1 {
                continue;
            }
            let shortest = if may_convert { 2 } else { group.route.len() };
            let lengths = shortest..=group.route.len();
            for hops in lengths.flat_map(|length| group.route.windows(length)) {
                collector.add(hops);
                if collector.pieces.len() > most {
                    return None;
                }
            }
        }
        let of_group: Vec<_> = problem
            .groups
            .iter()
            .map(|group| collector.find(group.route))
            .collect();
        let mut pieces = Self {
            of_group,
            ..collector.pieces
        };
        for (group, whole) in problem.groups.iter().zip(&pieces.of_group) {
            if let Some(whole) = *whole {
                pieces.all[whole].demand += group.count;
            }
        }
        pieces.classes = supply.classes(&pieces.arcs);
        for class in &pieces.classes {
            let fibers = pieces
                .arcs
                .iter()
                .map(|&arc| supply.on(arc)[class[0]].into());
            pieces.supplies.push(fibers.collect());
        }
        for node in problem.instance.node_ids() {
            if let Some(converters) = problem.cap(node).filter(|_| may_convert) {
                pieces.caps.push(Cap { node, converters });
            }
        }
        (!pieces.all.is_empty() && !pieces.classes.is_empty()).then_some(pieces)
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    pub fn are_many(&self) -> bool {
        self.len() > MANY_PIECES
    }

    pub(super) fn wavelengths(&self) -> usize {
        self.classes.iter().map(Vec::len).sum()
    }

    pub(super) fn links_of(&self, piece: usize) -> &[usize] {
        &self.all[piece].links
    }

    pub(super) fn splits_of(&self, piece: usize) -> &[Split] {
        &self.splits[self.all[piece].splits.clone()]
    }

    /// For each path of the problem's groups, its route and the piece that is all of it.
    pub(super) fn of_paths<'a>(
        &self,
        problem: &Problem<'a>,
    ) -> impl Iterator<Item = (&'a [Hop], Option<usize>)> {
        let groups = problem.groups.iter().zip(&self.of_group);
        groups.flat_map(|(group, &whole)| {
            std::iter::repeat_n((group.route, whole), group.count as usize)
        })
    }

    /// For each row, what the columns must at least add up to: those of the pieces, and then those of
    /// the caps.
    pub(super) fn needs(&self) -> Vec<f64> {
        let of_pieces = self.all.iter().map(|piece| f64::from(piece.demand));
        let of_caps = self.caps.iter().map(|cap| -f64::from(cap.converters));
        of_pieces.chain(of_caps).collect()
    }

    pub(super) fn base_columns(&self) -> &[BaseColumn] {
        &self.base_columns
    }

    /// Each piece must be packed, or else split or left out for its loss.
    fn add_base_columns(&mut self, losses: &[f64]) {
        let splits = self.splits.iter();
        let mut columns: Vec<BaseColumn> =
            splits.flat_map(|split| self.columns_of(split)).collect();
        let in_one_row = |cost, row| BaseColumn {
            cost,
            entries: vec![(row, 1.0)],
        };
        columns.extend((0..self.caps.len()).map(|cap| in_one_row(OVERFLOW, self.len() + cap)));
        if !self.may_convert {
            columns.extend(
                losses
                    .iter()
                    .enumerate()
                    .map(|(piece, &loss)| in_one_row(loss, piece)),
            );
        }
        self.base_columns = columns;
    }

    /// The LP without packings, for these [`needs`](Pieces::needs).
    pub(super) fn program(&self, needs: &[f64]) -> Program {
        let mut program = Program::new();
        program.add_rows(needs.iter().map(|&need| Line::row(need, FREE, Vec::new())));
        let columns = self.base_columns.iter();
        program.add_columns(columns.map(|own| Line::column(own.cost, own.entries.clone())));
        program
    }

    /// In the order of [`SplitOf`].
    fn columns_of(&self, split: &Split) -> [BaseColumn; 2] {
        let mut of_path = vec![(split.whole, 1.0)];
        let mut of_place = vec![(split.whole, -1.0)];
        for part in split.pieces() {
            of_path.push((part, -1.0));
            of_place.push((part, 1.0));
        }
        if let Ok(cap) = self.caps.binary_search_by_key(&split.node, |cap| cap.node) {
            of_path.push((self.len() + cap, -1.0));
        }
        [(1.0, of_path), (0.0, of_place)].map(|(cost, entries)| BaseColumn { cost, entries })
    }

    /// The prices of the pieces, then of the caps, in a solved [`Pieces::program`].
    pub(super) fn prices(&self, program: &Program) -> Vec<f64> {
        let duals = &program.duals()[..self.len() + self.caps.len()];
        duals
            .iter()
            .map(|&price| if price < LEAST_PRICE { 0.0 } else { price })
            .collect()
    }

    /// What the lightpaths pay at these prices, less the caps' share: the bound before packings are
    /// taken off.
    pub(super) fn revenue(&self, prices: &[f64]) -> f64 {
        let (of_pieces, of_caps) = prices.split_at(self.len());
        let paid: f64 = self
            .all
            .iter()
            .zip(of_pieces)
            .map(|(piece, price)| f64::from(piece.demand) * price)
            .sum();
        let refunded: f64 = self
            .caps
            .iter()
            .zip(of_caps)
            .map(|(cap, price)| f64::from(cap.converters) * price)
            .sum();
        paid - refunded
    }
}
