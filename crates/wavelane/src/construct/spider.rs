//! Lines, directed spiders and spiders with even fibers. A *spider* is a tree with at most one node
//! of more than two links, its centre.
//!
//! With every load padded to a multiple of W and every route given a direction, routes that meet
//! end to start are chained. Each place then starts or ends a multiple of W chains, and an even
//! colouring of that bipartite graph gives every wavelength exactly its share of every link. For
//! lines this is the theorem of Winkler and Zhang (2003); the spiders extend it. It takes expected
//! O(m log m) for m routes with their padding.

use super::long_routes;
use crate::budget::{Stop, Stopped};
use crate::edge_coloring::{Bipartite, Edge, orient};
use crate::model::{Hop, Instance, NodeId};
use crate::problem::{Problem, Supply};

/// Padding a spider past this many lightpaths would cost more than searching it.
const MOST_PADDING: usize = 4_000_000;

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Lines,
    DirectedSpiders,
    /// Half of each link's fibers carry the routes that are turned towards the centre, and half the
    /// others.
    SpidersWithEvenFibers,
}

/// The first and the last hop of a route, which in a tree determine it.
#[derive(Clone, Copy)]
struct Span {
    first: Hop,
    last: Hop,
}

impl Span {
    fn reversed(self) -> Self {
        Self {
            first: self.last.reversed(),
            last: self.first.reversed(),
        }
    }
}

/// A network whose links in use form only lines and spiders.
pub(super) struct Spider<'a> {
    instance: &'a Instance,
    shape: Shape,
    wavelengths: usize,
    /// For each node, its distance from the centre of its spider or from one end of its line.
    depths: Vec<u32>,
    /// The long routes, and after them the padding.
    spans: Vec<Span>,
    long_routes: usize,
}

impl<'a> Spider<'a> {
    /// `None` if the method does not apply.
    pub fn of(problem: &Problem<'a>, supply: &Supply) -> Option<Self> {
        let instance = problem.instance;
        let mut loads = vec![0; instance.arc_count()];
        let mut is_used = vec![false; instance.links.len()];
        for group in problem.free_groups().filter(|group| group.route.len() > 1) {
            for &hop in group.route {
                loads[instance.arc(hop).index()] += group.count as usize;
                is_used[hop.link().index()] = true;
            }
        }
        let forest = Forest::new(instance, &is_used);
        let depths = forest.depths()?;
        let shape = forest.shape();

        let mut full_share = supply.wavelengths();
        if shape == Shape::SpidersWithEvenFibers {
            let mut used_arcs = instance.arcs().filter(|arc| loads[arc.index()] > 0);
            if used_arcs.any(|arc| supply.on(arc)[0] % 2 == 1) {
                return None;
            }
            full_share *= 2;
        }
        let padding: Vec<usize> = loads
            .iter()
            .map(|load| load.next_multiple_of(full_share) - load)
            .collect();
        if padding.iter().sum::<usize>() > MOST_PADDING {
            return None;
        }
        let mut spans: Vec<Span> = long_routes(problem)
            .map(|route| Span {
                first: route[0],
                last: route[route.len() - 1],
            })
            .collect();
        let long_routes = spans.len();
        for (arc, count) in instance.arcs().zip(padding) {
            let hop = instance.hop_on(arc);
            spans.extend(std::iter::repeat_n(
                Span {
                    first: hop,
                    last: hop,
                },
                count,
            ));
        }
        Some(Self {
            instance,
            shape,
            wavelengths: supply.wavelengths(),
            depths,
            spans,
            long_routes,
        })
    }

    pub fn theorem(&self) -> &'static str {
        match self.shape {
            Shape::Lines => "the theorem of Winkler and Zhang (a line needs no converter)",
            Shape::DirectedSpiders => "the line theorem extended to directed spiders",
            Shape::SpidersWithEvenFibers => {
                "Koster's Theorem 13 extended to spiders with even fibers"
            }
        }
    }

    /// A colour for each long route.
    pub fn color(&self, stop: Stop) -> Result<Vec<u32>, Stopped> {
        let mut edges = Vec::with_capacity(self.spans.len());
        for (&span, keeps_direction) in self.spans.iter().zip(self.directions()) {
            let Span { first, last } = if keeps_direction {
                span
            } else {
                span.reversed()
            };
            let start = self.place(self.instance.tail(first), first);
            let end = self.place(self.instance.head(last), last);
            edges.push((start, end));
        }
        let places = 2 * self.depths.len();
        let mut colors = color_chains(places, &edges, self.wavelengths as u32, stop)?;
        colors.truncate(self.long_routes);
        Ok(colors)
    }

    /// For each span, whether it keeps its direction.
    fn directions(&self) -> Vec<bool> {
        let instance = self.instance;
        if self.shape == Shape::SpidersWithEvenFibers {
            let ends = |span: &Span| {
                (
                    instance.tail(span.first).index(),
                    instance.head(span.last).index(),
                )
            };
            let edges: Vec<Edge> = self.spans.iter().map(ends).collect();
            return orient(self.depths.len(), &edges);
        }
        self.spans
            .iter()
            .map(|span| instance.directed || self.leads_outward(span.first))
            .collect()
    }

    fn leads_outward(&self, hop: Hop) -> bool {
        let depth = |node: NodeId| self.depths[node.index()];
        depth(self.instance.head(hop)) > depth(self.instance.tail(hop))
    }

    /// Where a route that passes `node` along `hop` is. Each leg is there twice, once towards the
    /// centre and once away from it.
    fn place(&self, node: NodeId, hop: Hop) -> usize {
        let is_on_the_way_out = self.depths[node.index()] > 0 && self.leads_outward(hop);
        2 * node.index() + usize::from(is_on_the_way_out)
    }
}

/// The links that long routes use.
struct Forest<'a> {
    instance: &'a Instance,
    is_used: &'a [bool],
    degrees: Vec<usize>,
}

impl<'a> Forest<'a> {
    fn new(instance: &'a Instance, is_used: &'a [bool]) -> Self {
        let degree = |node| {
            instance
                .links_at(node)
                .filter(|link| is_used[link.index()])
                .count()
        };
        Self {
            instance,
            is_used,
            degrees: instance.node_ids().map(degree).collect(),
        }
    }

    fn hops_from(&self, node: NodeId) -> impl Iterator<Item = Hop> {
        let hops = self.instance.exits(node).iter().map(|exit| exit.hop);
        hops.filter(|hop| self.is_used[hop.link().index()])
    }

    fn is_centre(&self, node: NodeId) -> bool {
        self.degrees[node.index()] > 2
    }

    fn shape(&self) -> Shape {
        if !self.instance.node_ids().any(|node| self.is_centre(node)) {
            Shape::Lines
        } else if self.instance.directed {
            Shape::DirectedSpiders
        } else {
            Shape::SpidersWithEvenFibers
        }
    }

    /// The depth of each node; `None` unless the links form only lines and spiders.
    fn depths(&self) -> Option<Vec<u32>> {
        let mut depths = vec![None; self.degrees.len()];
        let centres = self
            .instance
            .node_ids()
            .filter(|&node| self.is_centre(node));
        let ends = self
            .instance
            .node_ids()
            .filter(|node| self.degrees[node.index()] < 2);
        for root in centres.chain(ends) {
            if depths[root.index()].is_some() {
                continue;
            }
            depths[root.index()] = Some(0);
            for hop in self.hops_from(root) {
                self.measure_leg(hop, &mut depths)?;
            }
        }
        // A node that is still unmeasured lies on a ring.
        depths.into_iter().collect()
    }

    /// Follows the leg that starts with `hop` to its end. `None` if it meets a centre or closes a
    /// cycle.
    fn measure_leg(&self, mut hop: Hop, depths: &mut [Option<u32>]) -> Option<()> {
        for depth in 1.. {
            let node = self.instance.head(hop);
            if self.is_centre(node) || depths[node.index()].is_some() {
                return None;
            }
            depths[node.index()] = Some(depth);
            match self.hops_from(node).find(|next| next.link() != hop.link()) {
                Some(next) => hop = next,
                None => break,
            }
        }
        Some(())
    }
}

/// Colours the edges of an acyclic digraph so that each colour has an equal share of each vertex's
/// imbalance.
fn color_chains(
    vertices: usize,
    edges: &[Edge],
    colors: u32,
    stop: Stop,
) -> Result<Vec<u32>, Stopped> {
    let mut leaving = vec![Vec::new(); vertices];
    for (edge, &(tail, _)) in edges.iter().enumerate() {
        leaving[tail].push(edge);
    }
    let next: Vec<Option<usize>> = edges.iter().map(|&(_, head)| leaving[head].pop()).collect();
    let chain_from = |first: usize| std::iter::successors(Some(first), |&edge| next[edge]);
    // The edges that follow no other are the first of their chains.
    let firsts: Vec<usize> = leaving.into_iter().flatten().collect();
    let mut chains = Bipartite {
        vertices,
        edges: Vec::new(),
        colors,
    };
    for &first in &firsts {
        let (start, _) = edges[first];
        let (_, end) = edges[chain_from(first).last().unwrap_or(first)];
        chains.edges.push((start, end));
    }
    let mut edge_colors = vec![0; edges.len()];
    for (&first, color) in firsts.iter().zip(chains.color(stop)?) {
        for edge in chain_from(first) {
            edge_colors[edge] = color;
        }
    }
    Ok(edge_colors)
}
