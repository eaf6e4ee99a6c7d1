//! The best colouring of any multigraph. Koster's Theorem 6 read backwards: a multigraph is the link graph of a
//! star, so the solver's search, bounds and exact finish all apply.

use super::Multigraph;
use crate::spec::{InstanceSpec, LightpathSpec, LinkSpec};
use crate::{Instance, Monitor, Objective, Options, SolveError, solve_with};

/// A colouring and a bound on how good any can be. It is the best exactly when `value == bound`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coloring {
    /// For each edge its colour from 0, or `None` if it is left uncoloured.
    pub colors: Vec<Option<u32>>,
    /// The number of colours, or of uncoloured edges.
    pub value: u64,
    /// No colouring has a lower value.
    pub bound: u64,
}

/// Colours every edge with as few colours as it can. The objective in `options` is ignored.
///
/// ```
/// use wavelane::coloring::{Multigraph, fewest_colors};
///
/// let triangle = Multigraph::new(vec![1; 3], vec![(0, 1), (1, 2), (0, 2)])?;
/// let best = fewest_colors(&triangle, &wavelane::Options::default(), &())?;
/// assert_eq!((best.value, best.bound), (3, 3));
/// # Ok::<(), wavelane::SolveError>(())
/// ```
///
/// # Errors
/// A graph that needs a search and is past the [`limits`](crate::limits), with vertices as links and f as fibers.
pub fn fewest_colors(graph: &Multigraph, options: &Options, monitor: &dyn Monitor) -> Result<Coloring, SolveError> {
    match construct(graph, graph.degree_bound()) {
        Some(colors) => Ok(Coloring { colors, value: graph.degree_bound().into(), bound: graph.degree_bound().into() }),
        None => on_a_star(graph, 1, &Options { objective: Objective::Wavelengths, ..options.clone() }, monitor),
    }
}

/// Colours as many edges as it can with `colors` colours. The objective in `options` is ignored.
///
/// # Errors
/// As for [`fewest_colors`].
pub fn fewest_uncolored(
    graph: &Multigraph,
    colors: u32,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Coloring, SolveError> {
    let edges = graph.edges.len();
    match construct(graph, colors) {
        Some(colors) => Ok(Coloring { colors, value: 0, bound: 0 }),
        None if colors == 0 => Ok(Coloring { colors: vec![None; edges], value: edges as u64, bound: edges as u64 }),
        None => on_a_star(graph, colors, &Options { objective: Objective::Blocking, ..options.clone() }, monitor),
    }
}

/// A full colouring within `colors`, where a construction guarantees one.
fn construct(graph: &Multigraph, colors: u32) -> Option<Vec<Option<u32>>> {
    let spare = colors.checked_sub(graph.degree_bound())?;
    let by_orientation =
        || graph.orientation_bound().filter(|&most| most <= colors).and_then(|_| graph.color_by_orientation());
    let simple = || if spare > 0 { graph.color_simple() } else { None };
    Some(graph.color_bipartite().or_else(by_orientation).or_else(simple)?.into_iter().map(Some).collect())
}

fn on_a_star(
    graph: &Multigraph,
    colors: u32,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Coloring, SolveError> {
    let used = (0..graph.f.len()).filter(|&vertex| graph.degrees[vertex] > 0);
    let link =
        |v: usize| LinkSpec { fibers: Some(graph.f[v].min(graph.degrees[v])), ..LinkSpec::new("hub", v.to_string()) };
    let edge = |&(u, v): &(usize, usize)| LightpathSpec::new([u.to_string(), "hub".into(), v.to_string()]);
    let (links, lightpaths) = (used.map(link).collect(), graph.edges.iter().map(edge).collect());
    let star = Instance::new(InstanceSpec { wavelengths: Some(colors), links, lightpaths, ..InstanceSpec::default() })?;
    let plan = solve_with(&star, options, monitor)?;
    let colors = plan.lightpaths.iter().map(|entry| entry.wavelengths.as_ref().map(|list| list[0] - 1)).collect();
    Ok(Coloring { colors, value: plan.value, bound: plan.bound })
}
