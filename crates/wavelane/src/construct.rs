//! The cases that need no search: a theorem gives the plan directly. All assume equal spectra and no pinned copies.

use crate::coloring::{Multigraph, color_evenly, orient};
use crate::model::{ArcId, Hop, LinkId, NodeId};
use crate::problem::{Assignment, Problem, Supply};

/// Padding a spider past this many lightpaths would cost more than searching it.
const MOST_PADDING: usize = 4_000_000;

/// A plan without converters or blocking within `supply`, and the theorem that gives it.
pub(crate) fn construct(
    problem: &Problem,
    supply: &Supply,
    stop: &dyn Fn() -> bool,
) -> Option<(Assignment, &'static str)> {
    if !is_plain(problem, supply) {
        return None;
    }
    let (colors, theorem) = by_link_graph(problem, supply, stop)
        .or_else(|| if stop() { None } else { by_spider(problem, supply, stop) })?;
    Some((assignment(problem, supply, colors, None), theorem))
}

/// Koster's Lemma 8: colours a simple link graph with one colour too many, and leaves out the smallest class.
pub(crate) fn simple_start(problem: &Problem, supply: &Supply, stop: &dyn Fn() -> bool) -> Option<Assignment> {
    let colors =
        (is_plain(problem, supply) && !stop()).then(|| link_graph(problem, supply)?.color_simple_until(stop))??;
    let mut sizes = vec![0; supply.wavelengths + 1];
    colors.iter().for_each(|&color| sizes[color as usize] += 1);
    let smallest = (0..sizes.len()).min_by_key(|&color| sizes[color])?;
    Some(assignment(problem, supply, colors, Some(smallest as u32)))
}

fn is_plain(problem: &Problem, supply: &Supply) -> bool {
    let fits = |(arc, &load): (usize, &u64)| load <= supply.capacity(ArcId::new(arc));
    !problem.routing() && supply.wavelengths > 0 && supply.is_uniform() && problem.loads.iter().enumerate().all(fits)
}

/// The route of each copy of more than one hop.
fn long_routes<'a>(problem: &'a Problem) -> impl Iterator<Item = &'a [Hop]> {
    problem
        .live_groups()
        .filter(|group| group.route.len() > 1)
        .flat_map(|group| (0..group.count).map(move |_| group.route))
}

/// Gives the long routes their colours, but for `dropped`, and the single hops what is left.
fn assignment(problem: &Problem, supply: &Supply, colors: Vec<u32>, dropped: Option<u32>) -> Assignment {
    let wavelength = |color: u32| {
        (Some(color) != dropped).then(|| (color - u32::from(dropped.is_some_and(|gap| color > gap))) as u16)
    };
    let mut left = supply.clone();
    for (route, color) in
        long_routes(problem).zip(&colors).filter_map(|(route, &color)| Some((route, wavelength(color)?)))
    {
        route.iter().for_each(|&hop| left.take(problem.instance.arc(hop), color.into()));
    }
    let (mut colors, mut assignment) = (colors.into_iter(), Assignment::default());
    for group in problem.live_groups() {
        let arc = problem.instance.arc(group.route[0]);
        for _ in 0..group.count {
            let color = if group.route.len() > 1 {
                colors.next().and_then(wavelength)
            } else if problem.sets_aside_single_hops() {
                None
            } else {
                left.take_lowest(arc)
            };
            assignment.push_whole(group.route, color);
        }
    }
    assignment
}

/// Koster's Lemma 5: links are vertices, and routes of two links are edges.
fn link_graph(problem: &Problem, supply: &Supply) -> Option<Multigraph> {
    let arc = |hop| problem.instance.arc(hop).index();
    let edges = long_routes(problem)
        .map(|route| (route.len() == 2).then(|| (arc(route[0]), arc(route[1]))))
        .collect::<Option<_>>()?;
    let fibers = (0..problem.loads.len()).map(|arc| u32::from(supply.on(ArcId::new(arc))[0]).max(1));
    Multigraph::new(fibers.collect(), edges).ok()
}

fn by_link_graph(problem: &Problem, supply: &Supply, stop: &dyn Fn() -> bool) -> Option<(Vec<u32>, &'static str)> {
    let graph = link_graph(problem, supply)?;
    let even =
        (0..problem.loads.len()).all(|arc| problem.loads[arc] == 0 || supply.on(ArcId::new(arc))[0].is_multiple_of(2));
    if even {
        return Some((
            graph.color_by_orientation_until(stop)?,
            "Koster's Theorem 13 (even fibers, routes of at most two links)",
        ));
    }
    if let Some(colors) = graph.color_bipartite_until(stop) {
        return Some((
            colors,
            "Koster's Theorem 6 and König's theorem (the link graph is bipartite, as in every directed star)",
        ));
    }
    graph.orientation_bound().filter(|&colors| colors as usize <= supply.wavelengths)?;
    Some((graph.color_by_orientation_until(stop)?, "Koster's Lemma 12 (two or more fibers a link, and room to spare)"))
}

/// Each node's distance from the centre of its spider or from an end of its line, and whether any spider is no
/// line; `None` unless the links in use form only such trees.
fn spider_depths(problem: &Problem, used: &[bool]) -> Option<(Vec<u32>, bool)> {
    let instance = problem.instance;
    let exits = |node| instance.exits(node).iter().filter(|exit| used[exit.1.link().index()]);
    let degrees: Vec<usize> = (0..instance.nodes.len()).map(|node| exits(NodeId::new(node)).count()).collect();
    let centres = (0..degrees.len()).filter(|&node| degrees[node] > 2);
    let mut depths = vec![None; degrees.len()];
    for root in centres.clone().chain((0..degrees.len()).filter(|&node| degrees[node] < 2)) {
        if depths[root].is_some() {
            continue;
        }
        depths[root] = Some(0);
        for &(mut node, mut hop) in exits(NodeId::new(root)) {
            for depth in 1.. {
                if degrees[node.index()] > 2 || depths[node.index()].replace(depth).is_some() {
                    return None;
                }
                let Some(&next) = exits(node).find(|exit| exit.1.link() != hop.link()) else { break };
                (node, hop) = next;
            }
        }
    }
    Some((depths.into_iter().collect::<Option<_>>()?, centres.count() > 0))
}

/// Lines, directed spiders and spiders with even fibers.
///
/// With every load padded to a multiple of W and every route given a direction, routes that meet end to start are
/// chained. Each place then starts or ends a multiple of W chains, and an even colouring of that bipartite graph
/// gives every wavelength exactly its share of every link.
fn by_spider(problem: &Problem, supply: &Supply, stop: &dyn Fn() -> bool) -> Option<(Vec<u32>, &'static str)> {
    let (instance, wavelengths) = (problem.instance, supply.wavelengths);
    let mut loads = vec![0; instance.arc_count()];
    let mut used = vec![false; instance.links.len()];
    for group in problem.live_groups().filter(|group| group.route.len() > 1) {
        for &hop in group.route {
            loads[instance.arc(hop).index()] += group.count as usize;
            used[hop.link().index()] = true;
        }
    }
    let (depths, branched) = spider_depths(problem, &used)?;
    let halved = branched && !instance.directed;
    let odd = |link: usize| supply.on(instance.arc(Hop::new(LinkId::new(link), false)))[0] % 2 == 1;
    let unit = wavelengths << usize::from(halved);
    let padding = |arc: usize| loads[arc].next_multiple_of(unit) - loads[arc];
    if (halved && (0..used.len()).any(|link| used[link] && odd(link)))
        || (0..loads.len()).map(padding).sum::<usize>() > MOST_PADDING
    {
        return None;
    }

    let mut spans: Vec<(Hop, Hop)> = long_routes(problem).map(|route| (route[0], route[route.len() - 1])).collect();
    let real = spans.len();
    for arc in 0..loads.len() {
        let hop = ArcId::new(arc).hop(instance.directed);
        spans.extend(std::iter::repeat_n((hop, hop), padding(arc)));
    }
    let outward = |hop: Hop| depths[instance.head(hop).index()] > depths[instance.tail(hop).index()];
    let forward: Vec<bool> = if halved {
        let ends: Vec<_> =
            spans.iter().map(|span| (instance.tail(span.0).index(), instance.head(span.1).index())).collect();
        orient(depths.len(), &ends)
    } else {
        spans.iter().map(|span| instance.directed || outward(span.0)).collect()
    };
    // Each leg is there twice, once towards the centre and once away from it.
    let place = |node: NodeId, hop: Hop| 2 * node.index() + usize::from(depths[node.index()] > 0 && outward(hop));
    let directed = spans
        .iter()
        .zip(forward)
        .map(|(&(first, last), ahead)| if ahead { (first, last) } else { (last.reversed(), first.reversed()) });
    let edges: Vec<_> =
        directed.map(|(first, last)| (place(instance.tail(first), first), place(instance.head(last), last))).collect();
    let mut colors = color_chains(2 * depths.len(), &edges, wavelengths as u32, stop)?;
    colors.truncate(real);
    let theorem = match (branched, halved) {
        (false, _) => "the theorem of Winkler and Zhang (a line needs no converter)",
        (true, false) => "the line theorem extended to directed spiders",
        (true, true) => "Koster's Theorem 13 extended to spiders with even fibers",
    };
    Some((colors, theorem))
}

/// Colours the edges of an acyclic digraph so that each colour has an equal share of each vertex's imbalance.
fn color_chains(vertices: usize, edges: &[(usize, usize)], colors: u32, stop: &dyn Fn() -> bool) -> Option<Vec<u32>> {
    let mut leaving = vec![Vec::new(); vertices];
    edges.iter().enumerate().for_each(|(edge, &(tail, _))| leaving[tail].push(edge));
    let next: Vec<Option<usize>> = edges.iter().map(|&(_, head)| leaving[head].pop()).collect();
    let firsts: Vec<usize> = leaving.into_iter().flatten().collect();
    let chain = |first: usize| std::iter::successors(Some(first), |&edge| next[edge]);
    let ends: Vec<_> =
        firsts.iter().map(|&first| (edges[first].0, edges[chain(first).last().unwrap_or(first)].1)).collect();
    let mut result = vec![0; edges.len()];
    for (&first, color) in firsts.iter().zip(color_evenly(vertices, &ends, colors, stop)?) {
        chain(first).for_each(|edge| result[edge] = color);
    }
    Some(result)
}
