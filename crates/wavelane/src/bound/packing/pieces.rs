//! The rows of the path-packing LP: the distinct subpaths, and how each splits into two.
//!
//! Koster's model (6)-(10) has a variable for each subpath of each route. Letting any subpath be cut in two, at the
//! price of one converter, gives the same LP with one row per distinct subpath. Subpaths of one link need no row.

use rustc_hash::FxHashMap;
use wavelane_lp::{FREE, Line, Program};

use crate::model::{ArcId, Hop, NodeId};
use crate::problem::{Class, Problem, Supply};

/// What one converter past a node's cap costs in the LP, which keeps it feasible.
const OVERFLOW: f64 = 1_000.0;

pub(super) struct Piece {
    /// Positions in [`Pieces::arcs`], along the piece.
    pub links: Vec<usize>,
    /// The free copies whose whole route it is.
    pub demand: u32,
    /// Its splits are these of [`Pieces::splits`], after one link, two links and so on.
    pub splits: std::ops::Range<usize>,
}

pub(super) struct Split {
    pub whole: usize,
    /// `None` for a part of one link.
    pub parts: [Option<usize>; 2],
    pub node: NodeId,
}

pub(super) struct Pieces {
    pub arcs: Vec<ArcId>,
    /// Parts come before the pieces that hold them.
    pub pieces: Vec<Piece>,
    pub splits: Vec<Split>,
    /// For each group, the piece that is its whole route.
    pub of_group: Vec<Option<usize>>,
    /// For each link, the pieces that use it.
    pub through: Vec<Vec<usize>>,
    pub classes: Vec<Class>,
    /// For each class, the supply of each link.
    pub supplies: Vec<Vec<u32>>,
    /// The capped nodes and their caps. Their rows follow those of the pieces.
    pub caps: Vec<(NodeId, u32)>,
    converting: bool,
}

impl Pieces {
    /// `None` if there are none, or more than `most`.
    pub fn new(problem: &Problem, supply: &Supply, most: usize) -> Option<Self> {
        let instance = problem.instance;
        let (mut arcs, mut pieces, mut splits, mut of_group) =
            (Vec::new(), Vec::<Piece>::new(), Vec::new(), Vec::new());
        let (mut links, mut known) = (FxHashMap::default(), FxHashMap::<Vec<Hop>, usize>::default());
        for group in &problem.groups {
            let hops = group.route.len();
            let shortest = if problem.converting() { 2 } else { hops };
            for part in (shortest..=hops).filter(|_| group.count > 0).flat_map(|length| group.route.windows(length)) {
                let part = instance.canonical(part);
                if known.contains_key(&*part) {
                    continue;
                }
                let first = splits.len();
                for cut in (1..part.len()).filter(|_| problem.converting()) {
                    let parts = [&part[..cut], &part[cut..]].map(|half| known.get(&*instance.canonical(half)).copied());
                    splits.push(Split { whole: pieces.len(), parts, node: instance.tail(part[cut]) });
                }
                let position = |&hop: &Hop| {
                    *links.entry(instance.arc(hop)).or_insert_with(|| {
                        arcs.push(instance.arc(hop));
                        arcs.len() - 1
                    })
                };
                pieces.push(Piece {
                    links: part.iter().map(position).collect(),
                    demand: 0,
                    splits: first..splits.len(),
                });
                known.insert(part.into_owned(), pieces.len() - 1);
                if pieces.len() > most {
                    return None;
                }
            }
            let whole = known.get(&*instance.canonical(group.route)).copied();
            whole.into_iter().for_each(|whole| pieces[whole].demand += group.count);
            of_group.push(whole);
        }
        let mut through = vec![Vec::new(); arcs.len()];
        for (index, piece) in pieces.iter().enumerate() {
            piece.links.iter().for_each(|&link| through[link].push(index));
        }
        let classes = supply.classes(&arcs);
        let supplies =
            classes.iter().map(|class| arcs.iter().map(|&arc| supply.on(arc)[class[0]].into()).collect()).collect();
        let caps =
            (0..instance.nodes.len()).map(NodeId::new).filter_map(|node| Some((node, problem.cap(node)?))).collect();
        let converting = problem.converting();
        (!pieces.is_empty() && !classes.is_empty()).then_some(Self {
            arcs,
            pieces,
            splits,
            of_group,
            through,
            classes,
            supplies,
            caps,
            converting,
        })
    }

    pub fn len(&self) -> usize {
        self.pieces.len()
    }

    /// The LP without packings: each piece must be packed, split or blocked.
    ///
    /// Column `2k` makes split `k`. Column `2k + 1` lets the two parts use a place packed for the whole, which
    /// changes no optimum but steadies the prices.
    pub fn program(&self) -> Program {
        let mut program = Program::new();
        program.add_rows(self.pieces.iter().map(|piece| Line::row(piece.demand.into(), FREE, Vec::new())));
        program.add_rows(self.caps.iter().map(|cap| Line::row(-f64::from(cap.1), FREE, Vec::new())));
        program.add_columns(self.splits.iter().flat_map(|split| {
            let flow = |sign: f64| {
                split.parts.into_iter().flatten().map(move |part| (part, -sign)).chain([(split.whole, sign)])
            };
            let cap = self.caps.binary_search_by_key(&split.node, |cap| cap.0).ok().map(|cap| (self.len() + cap, -1.0));
            [Line::column(1.0, flow(1.0).chain(cap).collect()), Line::column(0.0, flow(-1.0).collect())]
        }));
        program.add_columns((0..self.caps.len()).map(|cap| Line::column(OVERFLOW, vec![(self.len() + cap, 1.0)])));
        program.add_columns(
            (0..self.len()).filter(|_| !self.converting).map(|piece| Line::column(1.0, vec![(piece, 1.0)])),
        );
        program
    }

    /// The prices of the pieces, then of the caps, in a solved [`Pieces::program`].
    pub fn prices(&self, program: &Program) -> Vec<f64> {
        program.duals()[..self.len() + self.caps.len()]
            .iter()
            .map(|&price| if price < 1e-8 { 0.0 } else { price })
            .collect()
    }

    /// What the lightpaths pay at these prices, less the caps' share: the bound before packings are taken off.
    pub fn revenue(&self, prices: &[f64]) -> f64 {
        let paid: f64 = self.pieces.iter().zip(prices).map(|(piece, price)| f64::from(piece.demand) * price).sum();
        paid - self.caps.iter().zip(&prices[self.len()..]).map(|(cap, price)| f64::from(cap.1) * price).sum::<f64>()
    }
}
