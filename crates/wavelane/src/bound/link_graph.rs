//! Overfull sets of a link graph: the best one, and the best family of disjoint ones.
//!
//! Give each link a slack, its capacity less the lightpaths of the graph on it. Koster's Theorem 11 then reads
//! `2 excess(S) = odd(S) - slack(S) - cut(S)`, where `odd(S)` counts the wavelengths on which S has an odd number of
//! fibers. Since `odd(S)` is at most W, links that W lightpaths tie together are never separated, which shrinks most
//! graphs to nothing.

use rustc_hash::FxHashMap;

use super::odd_cut::cut_tree;
use crate::model::ArcId;
use crate::problem::Supply;

/// Up to this many vertices, all subsets are tried.
const ENUMERABLE: usize = 20;
/// The most steps spent on the exact family of one component.
const FAMILY_STEPS: u64 = 20_000_000;

/// A vertex stands for links that stay together.
#[derive(Clone, Default)]
struct Vertex {
    arcs: Vec<ArcId>,
    slack: i64,
    /// A bit for each wavelength on which it has an odd number of fibers.
    odd: Vec<u64>,
    edges: Vec<(usize, i64)>,
}

#[derive(Clone)]
pub(crate) struct LinkGraph {
    vertices: Vec<Vertex>,
    wavelengths: usize,
}

/// A set of links and the converters that it forces.
#[derive(Clone, Debug)]
pub(crate) struct Overfull {
    pub arcs: Vec<ArcId>,
    pub excess: u64,
}

#[derive(Clone, Default)]
pub(crate) struct Findings {
    /// The largest excess of one set.
    pub single: u64,
    /// Disjoint sets with the largest total excess.
    pub family: Vec<Overfull>,
    /// Whether the graph was too large to be sure of `single`, or of `family`.
    pub single_unsure: bool,
    pub family_unsure: bool,
}

impl Findings {
    /// Nothing found, and nothing ruled out.
    fn unsure() -> Self {
        Self { single_unsure: true, family_unsure: true, ..Self::default() }
    }
}

fn toggle(bits: &mut [u64], other: &[u64]) {
    bits.iter_mut().zip(other).for_each(|(word, other)| *word ^= other);
}

fn ones(bits: &[u64]) -> i64 {
    bits.iter().map(|word| i64::from(word.count_ones())).sum()
}

impl LinkGraph {
    /// The graph of these turns: two links, and the lightpaths that pass from one to the other.
    pub fn new(turns: impl Iterator<Item = (ArcId, ArcId, u64)>, supply: &Supply) -> Self {
        let mut vertices: Vec<Vertex> = Vec::new();
        let mut known = FxHashMap::default();
        for (one, other, count) in turns {
            let ends = [one, other].map(|arc| {
                *known.entry(arc).or_insert_with(|| {
                    let word =
                        |fibers: &[u16]| fibers.iter().rev().fold(0, |word, &count| word << 1 | u64::from(count & 1));
                    let odd = supply.on(arc).chunks(64).map(word).collect();
                    vertices.push(Vertex {
                        arcs: vec![arc],
                        slack: supply.capacity(arc) as i64,
                        odd,
                        edges: Vec::new(),
                    });
                    vertices.len() - 1
                })
            });
            for [from, to] in [ends, [ends[1], ends[0]]] {
                vertices[from].slack -= count as i64;
                vertices[from].edges.push((to, count as i64));
            }
        }
        Self { vertices, wavelengths: supply.wavelengths }
    }

    fn len(&self) -> usize {
        self.vertices.len()
    }

    fn no_bits(&self) -> Vec<u64> {
        vec![0; self.wavelengths.div_ceil(64)]
    }

    /// The graph whose vertices are these disjoint parts. Edges to anything else become slack.
    fn regroup(&self, parts: &[Vec<usize>]) -> Self {
        let part_of: FxHashMap<usize, usize> =
            (0..).zip(parts).flat_map(|(part, members)| members.iter().map(move |&v| (v, part))).collect();
        let merge = |(part, members): (usize, &Vec<usize>)| {
            let mut merged = Vertex { odd: self.no_bits(), ..Vertex::default() };
            for vertex in members.iter().map(|&member| &self.vertices[member]) {
                merged.arcs.extend(&vertex.arcs);
                merged.slack += vertex.slack;
                toggle(&mut merged.odd, &vertex.odd);
                for &(to, weight) in &vertex.edges {
                    match part_of.get(&to) {
                        None => merged.slack += weight,
                        Some(&other) if other != part => merged.edges.push((other, weight)),
                        Some(_) => {}
                    }
                }
            }
            merged.edges.sort_unstable();
            merged.edges = merged
                .edges
                .chunk_by(|a, b| a.0 == b.0)
                .map(|same| (same[0].0, same.iter().map(|edge| edge.1).sum()))
                .collect();
            merged
        };
        Self { vertices: parts.iter().enumerate().map(merge).collect(), wavelengths: self.wavelengths }
    }

    fn restrict(&self, members: impl IntoIterator<Item = usize>) -> Self {
        self.regroup(&members.into_iter().map(|member| vec![member]).collect::<Vec<_>>())
    }

    /// The set of these vertices, if it is overfull.
    fn overfull(&self, members: &[usize]) -> Option<Overfull> {
        let set = self.regroup(&[members.to_vec()]).vertices.pop()?;
        let excess = u64::try_from((ones(&set.odd) - set.slack) / 2).ok().filter(|&excess| excess > 0)?;
        Some(Overfull { arcs: set.arcs, excess })
    }

    /// The parts that edges of at least `weight` hold together.
    fn components(&self, weight: i64) -> Vec<Vec<usize>> {
        let mut seen = vec![false; self.len()];
        let mut components = Vec::new();
        for start in 0..self.len() {
            let (mut members, mut next) = (Vec::new(), vec![start]);
            while let Some(vertex) = next.pop() {
                if !std::mem::replace(&mut seen[vertex], true) {
                    members.push(vertex);
                    next.extend(self.vertices[vertex].edges.iter().filter(|edge| edge.1 >= weight).map(|edge| edge.0));
                }
            }
            components.extend((!members.is_empty()).then_some(members));
        }
        components
    }

    /// Drops the links that are in no overfull set, and merges those that no overfull set separates.
    fn reduced(&self) -> Self {
        let limit = self.wavelengths as i64;
        let mut slack: Vec<i64> = self.vertices.iter().map(|vertex| vertex.slack).collect();
        let mut dropped = vec![false; self.len()];
        let mut suspects: Vec<usize> = (0..self.len()).collect();
        while let Some(vertex) = suspects.pop() {
            if slack[vertex] >= limit && !std::mem::replace(&mut dropped[vertex], true) {
                for &(other, weight) in &self.vertices[vertex].edges {
                    slack[other] += weight;
                    suspects.push(other);
                }
            }
        }
        let rest = self.restrict((0..self.len()).filter(|&vertex| !dropped[vertex]));
        rest.regroup(&rest.components(limit))
    }

    /// Whether each link has an odd number of fibers on all wavelengths or on none.
    fn is_plain(&self) -> bool {
        self.vertices.iter().all(|vertex| [0, self.wavelengths as i64].contains(&ones(&vertex.odd)))
    }

    /// Finds the overfull sets. No link may be overloaded.
    pub fn analyse(&self, stop: &dyn Fn() -> bool) -> Findings {
        if stop() {
            return Findings::unsure();
        }
        let graph = self.reduced();
        if graph.len() <= 8 || (graph.len() <= ENUMERABLE && !graph.is_plain()) {
            return graph.enumerate();
        }
        graph.by_components(|part| part.by_odd_cuts(stop))
    }

    fn by_components(&self, method: impl Fn(&Self) -> Findings) -> Findings {
        let mut all = Findings::default();
        for component in self.components(1) {
            let part = method(&self.restrict(component));
            // Under unequal spectra, the best single set may join sets of several components.
            all.single_unsure |= part.single_unsure || (all.single > 0 && part.single > 0 && !self.is_plain());
            all.single = all.single.max(part.single);
            all.family_unsure |= part.family_unsure;
            all.family.extend(part.family);
        }
        all
    }

    /// Tries every subset, in Gray code order.
    pub fn enumerate(&self) -> Findings {
        let mut excess = vec![0_i32; 1 << self.len()];
        let (mut set, mut cut, mut odd) = (0_usize, 0, self.no_bits());
        for step in 1..excess.len() {
            let flipped = step.trailing_zeros() as usize;
            let vertex = &self.vertices[flipped];
            let change = vertex.slack
                + vertex
                    .edges
                    .iter()
                    .map(|&(to, weight)| if set >> to & 1 == 1 { -weight } else { weight })
                    .sum::<i64>();
            cut += if set >> flipped & 1 == 1 { -change } else { change };
            set ^= 1 << flipped;
            toggle(&mut odd, &vertex.odd);
            excess[set] = ((ones(&odd) - cut) / 2).max(0) as i32;
        }
        // Only a set that beats all of its subsets can be needed in a family.
        let mut useful = Vec::new();
        if excess.iter().any(|&excess| excess > 0) {
            for set in 1..excess.len() {
                let below = (0..self.len())
                    .filter(|bit| set >> bit & 1 == 1)
                    .map(|bit| excess[set ^ 1 << bit])
                    .max()
                    .unwrap_or(0);
                useful.extend((excess[set] > below).then_some((set, excess[set])));
                excess[set] = excess[set].max(below);
            }
        }
        useful.sort_by_key(|set| -set.1);
        let mut steps = 0;
        let chosen = best_family(&useful, excess.len() - 1, &mut FxHashMap::default(), &mut steps).1;
        let members = |set: usize| (0..self.len()).filter(|bit| set >> bit & 1 == 1).collect::<Vec<_>>();
        let family = chosen.into_iter().filter_map(|set| self.overfull(&members(set))).collect();
        Findings {
            single: excess[excess.len() - 1] as u64,
            family,
            single_unsure: false,
            family_unsure: steps > FAMILY_STEPS,
        }
    }

    /// The Gomory-Hu tree of the graph with slack as edges to one more vertex, its root, which comes last.
    fn tree(&self, stop: &dyn Fn() -> bool) -> Option<Vec<(usize, i64)>> {
        let edges = self.vertices.iter().enumerate().flat_map(|(from, vertex)| {
            let inner =
                vertex.edges.iter().filter(move |edge| edge.0 > from).map(move |&(to, weight)| (from, to, weight));
            inner.chain([(from, self.len(), vertex.slack)])
        });
        cut_tree(self.len(), edges, stop)
    }

    /// For each vertex of the tree, the vertices at and below it.
    fn subtrees(&self, tree: &[(usize, i64)]) -> Vec<Vec<usize>> {
        let mut below = vec![Vec::new(); self.len()];
        for vertex in 0..self.len() {
            let ancestors =
                std::iter::successors(Some(vertex), |&at| Some(tree[at].0).filter(|&parent| parent < self.len()));
            ancestors.for_each(|ancestor| below[ancestor].push(vertex));
        }
        below
    }

    /// Padberg and Rao: in the plain case the best set is a minimum odd cut, and so a cut of the Gomory-Hu tree.
    pub fn by_odd_cuts(&self, stop: &dyn Fn() -> bool) -> Findings {
        let Some(tree) = self.tree(stop) else {
            let family: Vec<_> = (0..self.len()).filter_map(|vertex| self.overfull(&[vertex])).collect();
            let single = family.iter().map(|set| set.excess).max().unwrap_or(0);
            return Findings { single, family, single_unsure: true, family_unsure: true };
        };
        let light = |vertex: usize| tree[vertex].1 < self.wavelengths as i64;
        let subtrees = self.subtrees(&tree);
        let cuts =
            (0..self.len()).filter(|&vertex| light(vertex)).filter_map(|vertex| self.overfull(&subtrees[vertex]));
        let single = cuts.map(|set| set.excess).max().unwrap_or(0);
        if single == 0 && self.is_plain() {
            return Findings::default();
        }
        // Heavy edges of the tree are never cut: merge along them, and drop what they tie to the root.
        let mut parts = vec![Vec::new(); self.len()];
        for vertex in 0..self.len() {
            let mut top = vertex;
            while top < self.len() && !light(top) {
                top = tree[top].0;
            }
            parts.get_mut(top).into_iter().for_each(|part| part.push(vertex));
        }
        parts.retain(|part| !part.is_empty());
        let mut found = self.regroup(&parts).by_components(|part| match part.len() {
            _ if stop() => Findings::unsure(),
            ..=ENUMERABLE => part.enumerate(),
            _ => part.peel(stop),
        });
        found.single = found.single.max(single);
        found.single_unsure &= !self.is_plain();
        found
    }

    /// A good family for a graph too large to enumerate: takes overfull cuts of the tree and starts again on the
    /// rest, once preferring small sets and once large excesses.
    fn peel(&self, stop: &dyn Fn() -> bool) -> Findings {
        let mut found = Findings::unsure();
        let total = |family: &[Overfull]| family.iter().map(|set| set.excess).sum::<u64>();
        for small_first in [true, false] {
            let (mut rest, mut family) = (self.clone(), Vec::new());
            while let Some(tree) = rest.tree(stop) {
                let candidates = rest.subtrees(&tree).into_iter().chain((0..rest.len()).map(|vertex| vec![vertex]));
                let mut sets: Vec<_> =
                    candidates.filter_map(|members| Some((rest.overfull(&members)?, members))).collect();
                sets.sort_by_key(|(set, members)| {
                    (if small_first { members.len() } else { 0 }, u64::MAX - set.excess, members.len())
                });
                found.single = sets.iter().map(|set| set.0.excess).fold(found.single, u64::max);
                let mut taken = vec![false; rest.len()];
                for (set, members) in sets {
                    if members.iter().all(|&member| !taken[member]) {
                        members.iter().for_each(|&member| taken[member] = true);
                        family.push(set);
                    }
                }
                if !taken.contains(&true) {
                    break;
                }
                rest = rest.restrict((0..rest.len()).filter(|&vertex| !taken[vertex]));
            }
            if total(&family) > total(&found.family) {
                found.family = family;
            }
        }
        found
    }

    /// The greedy of Koster's Section 6, with its sign corrected: from all links, keeps removing the one that leaves
    /// the smallest gamma, and returns the best excess on the way.
    pub fn greedy(&self) -> u64 {
        let mut inside = vec![true; self.len()];
        let mut odd = self.no_bits();
        self.vertices.iter().for_each(|vertex| toggle(&mut odd, &vertex.odd));
        // Up to a constant, twice gamma is slack(S) + cut(S); `change` is what removing a vertex adds to it.
        let mut cut: i64 = self.vertices.iter().map(|vertex| vertex.slack).sum();
        let mut change: Vec<i64> = self
            .vertices
            .iter()
            .map(|vertex| vertex.edges.iter().map(|edge| edge.1).sum::<i64>() - vertex.slack)
            .collect();
        let mut queue: std::collections::BTreeSet<_> = change.iter().copied().zip(0..).collect();
        let mut best = 0;
        while let Some((added, vertex)) = queue.pop_first() {
            best = best.max((ones(&odd) - cut) / 2);
            (inside[vertex], cut) = (false, cut + added);
            toggle(&mut odd, &self.vertices[vertex].odd);
            for &(other, weight) in self.vertices[vertex].edges.iter().filter(|edge| inside[edge.0]) {
                queue.remove(&(change[other], other));
                change[other] -= 2 * weight;
                queue.insert((change[other], other));
            }
        }
        best as u64
    }
}

/// The disjoint sets within `open` that have the largest total; past the step limit, a greedy choice.
fn best_family(
    sets: &[(usize, i32)],
    open: usize,
    known: &mut FxHashMap<usize, (i32, Vec<usize>)>,
    steps: &mut u64,
) -> (i32, Vec<usize>) {
    if let Some(best) = known.get(&open) {
        return best.clone();
    }
    *steps += sets.len() as u64;
    let fitting: Vec<_> = sets.iter().copied().filter(|set| set.0 & !open == 0).collect();
    let Some(pivot) = fitting.first().map(|set| 1 << set.0.trailing_zeros()) else { return (0, Vec::new()) };
    let mut best = (0, Vec::new());
    for (set, excess) in fitting.iter().copied().filter(|set| set.0 & pivot != 0).chain([(pivot, 0)]) {
        let (total, mut family) = best_family(&fitting, open & !set, known, steps);
        if total + excess > best.0 {
            family.extend((excess > 0).then_some(set));
            best = (total + excess, family);
        }
        if *steps > FAMILY_STEPS {
            break;
        }
    }
    known.insert(open, best.clone());
    best
}
