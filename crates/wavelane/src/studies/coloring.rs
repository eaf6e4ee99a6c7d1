//! f-edge-colouring of multigraphs: each vertex `v` may see each colour on at most `f(v)` of its
//! edges.
//!
//! Colours count from 0. The three constructions of [`Multigraph`] meet their guarantees in
//! near-linear time. [`fewest_colors`] and [`fewest_uncolored`] take any multigraph and give a
//! bound with their answer. They read Koster's Theorem 6 backwards: a multigraph is the link graph
//! of a star, so the solver's search, bounds and exact finish all apply.
//!
//! ```
//! use wavelane::coloring::Multigraph;
//!
//! // A triangle with doubled edges, whose vertices may see each colour twice.
//! let edges = vec![(0, 1), (0, 1), (1, 2), (1, 2), (0, 2), (0, 2)];
//! let graph = Multigraph::new(vec![2, 2, 2], edges)?;
//! let colors = graph.color_by_orientation().expect("every f is at least 2");
//! assert_eq!(colors.iter().max(), Some(&1));
//! # Ok::<(), wavelane::InputError>(())
//! ```

pub use crate::edge_coloring::Multigraph;

use crate::budget::{Monitor, Options};
use crate::error::{InputError, SolveError};
use crate::model::spec::{InstanceSpec, LightpathSpec, LinkSpec};
use crate::model::{Entry, Instance, Objective};
use crate::solve::solve_with;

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

impl Coloring {
    fn best(colors: Vec<Option<u32>>, value: u64) -> Self {
        Self {
            colors,
            value,
            bound: value,
        }
    }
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
/// A graph that needs a search and is past the [`limits`](crate::limits), with vertices as links
/// and f as fibers.
pub fn fewest_colors(
    graph: &Multigraph,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Coloring, SolveError> {
    let least = graph.degree_bound();
    if let Some(coloring) = construct(graph, least) {
        return Ok(Coloring::best(coloring, least.into()));
    }
    by_solving(
        &star_of(graph, 1)?,
        Objective::Wavelengths,
        options,
        monitor,
    )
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
    if let Some(coloring) = construct(graph, colors) {
        return Ok(Coloring::best(coloring, 0));
    }
    if colors == 0 {
        let edges = graph.edges.len();
        return Ok(Coloring::best(vec![None; edges], edges as u64));
    }
    by_solving(
        &star_of(graph, colors)?,
        Objective::Blocking,
        options,
        monitor,
    )
}

/// A full colouring within `colors`, where a construction guarantees one.
fn construct(graph: &Multigraph, colors: u32) -> Option<Vec<Option<u32>>> {
    if colors < graph.degree_bound() {
        return None;
    }
    let mut coloring = graph.color_bipartite();
    if coloring.is_none() && graph.orientation_bound().is_some_and(|most| most <= colors) {
        coloring = graph.color_by_orientation();
    }
    if coloring.is_none() && colors > graph.degree_bound() {
        coloring = graph.color_simple();
    }
    Some(coloring?.into_iter().map(Some).collect())
}

/// The star that has a link for each vertex, and a lightpath through its hub for each edge.
fn star_of(graph: &Multigraph, colors: u32) -> Result<Instance, InputError> {
    let mut star = InstanceSpec {
        wavelengths: Some(colors),
        ..InstanceSpec::default()
    };
    for (vertex, (&f, &degree)) in graph.f.iter().zip(&graph.degrees).enumerate() {
        if degree > 0 {
            star.links.push(LinkSpec {
                fibers: Some(f.min(degree)),
                ..LinkSpec::new("hub", vertex.to_string())
            });
        }
    }
    for (u, v) in &graph.edges {
        star.lightpaths.push(LightpathSpec::new([
            u.to_string(),
            "hub".into(),
            v.to_string(),
        ]));
    }
    Instance::new(star)
}

fn by_solving(
    star: &Instance,
    objective: Objective,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Coloring, SolveError> {
    let plan = solve_with(
        star,
        &Options {
            objective,
            ..options.clone()
        },
        monitor,
    )?;
    let color = |entry: &Entry| {
        entry
            .wavelengths
            .as_ref()
            .map(|wavelengths| wavelengths[0] - 1)
    };
    Ok(Coloring {
        colors: plan.lightpaths.iter().map(color).collect(),
        value: plan.value,
        bound: plan.bound,
    })
}
