//! Proptest's strategies for networks, and the seeded runner. A failing network shrinks by losing
//! links, traffic and rules, since it is built from lists of plain choices that can each be dropped
//! or made simpler.

use proptest::collection::vec;
use proptest::option::weighted as maybe;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::cell::Cell;
use std::ops::{Range, RangeInclusive};

use crate::brute_force;
use crate::random::{Avoided, Demand, Hop, Link, Network, Order, Path};

/// Tests a property on the same `cases` values in every run. `WAVELANE_CASES` asks for more.
#[track_caller]
pub fn for_all<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    let cases =
        std::env::var("WAVELANE_CASES").map_or(cases, |count| cases.max(count.parse().unwrap()));
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 5_000,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&strategy, |value| {
        property(value);
        Ok(())
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
}

/// Counts the cases that could have shown a fault, so that a test can tell when its cases are too
/// easy.
#[derive(Default)]
pub struct Tally(Cell<usize>);

impl Tally {
    pub fn add_if(&self, condition: bool) {
        self.0.set(self.0.get() + usize::from(condition));
    }

    pub fn count(&self) -> usize {
        self.0.get()
    }

    #[track_caller]
    pub fn assert_above(&self, least: usize) {
        assert!(
            self.count() > least,
            "only {} cases were hard enough to show anything",
            self.count()
        );
    }
}

fn sometimes(share: f64) -> impl Strategy<Value = bool> {
    proptest::bool::weighted(share)
}

/// The sizes of a family of networks, and how often each rule occurs in it.
#[derive(Clone)]
pub struct Family {
    pub nodes: Range<usize>,
    /// The links beyond a spanning tree.
    pub extra_links: Range<usize>,
    pub wavelengths: Range<usize>,
    pub most_fibers: usize,
    /// Whether there may be spectra, caps and directions.
    pub rules: bool,
    /// The most lightpaths. They are added only while the links have room.
    pub lightpaths: RangeInclusive<usize>,
    pub most_hops: usize,
    pub fixed: f64,
    pub protected: f64,
    pub one_way: f64,
    pub demands: Range<usize>,
    /// How often an order carries each of its rules.
    pub orders: f64,
    /// On a flexible grid, the widths to draw from.
    pub widths: &'static [usize],
    /// Whether most of its traffic is in Gb/s.
    pub modes: bool,
}

impl Default for Family {
    fn default() -> Self {
        Self {
            nodes: 4..7,
            extra_links: 0..3,
            wavelengths: 2..4,
            most_fibers: 1,
            rules: true,
            lightpaths: 0..=0,
            most_hops: 3,
            fixed: 0.0,
            protected: 0.0,
            one_way: 0.0,
            demands: 0..1,
            orders: 0.0,
            widths: &[],
            modes: false,
        }
    }
}

#[derive(Clone, Debug)]
struct LinkChoice {
    ends: [Index; 2],
    /// For each fiber, bits for the wavelengths that it lacks if the link lists its spectra.
    gaps: Vec<u32>,
    listed: bool,
    km: u32,
    risks: u32,
    one_way: bool,
}

/// A lightpath that is added if it fits.
#[derive(Clone, Debug)]
pub struct Attempt {
    start: Index,
    /// At each node the way on, and perhaps another wavelength from there.
    turns: Vec<(Index, Option<Index>)>,
    may_be_one_hop: bool,
    fixed: Option<Index>,
    protection: Option<&'static str>,
    /// Which of the routes between its ends is its given backup, and the wavelength that that is
    /// fixed to.
    backup: Option<(Index, Option<Index>)>,
}

impl Family {
    pub fn networks(&self) -> BoxedStrategy<Network> {
        if self.modes {
            return crate::rates::with_modes(self, self.with_orders());
        }
        self.with_orders()
    }

    fn with_orders(&self) -> BoxedStrategy<Network> {
        let networks = if self.widths.is_empty() {
            self.without_orders().boxed()
        } else {
            crate::widths::widened(self, self.without_orders())
        };
        if self.orders == 0.0 {
            return networks;
        }
        let orders = vec(
            orders(self.orders),
            self.lightpaths.end() + self.demands.end,
        );
        (networks, orders)
            .prop_map(|(mut network, orders)| {
                network.take_orders(&orders);
                network
            })
            .boxed()
    }

    fn without_orders(&self) -> impl Strategy<Value = Network> + use<> {
        let demands = vec(demands(), self.demands.clone());
        (
            self.topologies(),
            self.attempts(),
            self.lightpaths.clone(),
            demands,
        )
            .prop_map(|(mut network, attempts, most, demands)| {
                network.fill(&attempts, most);
                for (ends, mut demand) in demands {
                    let nodes = network.caps.len();
                    let from = ends[0].index(nodes);
                    demand.ends = [from, (from + 1 + ends[1].index(nodes - 1)) % nodes];
                    network.demands.push(demand);
                }
                network
            })
    }

    /// Connected networks without traffic.
    pub fn topologies(&self) -> impl Strategy<Value = Network> + use<> {
        let tree = vec(
            (self.links(), maybe(0.5, 0..3_usize)),
            self.nodes.start - 1..self.nodes.end - 1,
        );
        let extra = vec(self.links(), self.extra_links.clone());
        let share = |share: f64| sometimes(if self.rules { share } else { 0.0 });
        let rules = (
            share(if self.one_way > 0.0 { 0.5 } else { 0.25 }),
            share(0.5),
            share(0.5),
        );
        (tree, extra, self.wavelengths.clone(), rules).prop_map(
            |(tree, extra, wavelengths, rules)| {
                let (directed, has_spectra, has_caps) = rules;
                let (tree, mut caps): (Vec<_>, Vec<_>) = tree.into_iter().unzip();
                caps.insert(0, caps[caps.len() - 1]);
                let (nodes, whole) = (caps.len(), (1 << wavelengths) - 1);
                let mut links = Vec::new();
                for (index, choice) in tree.into_iter().chain(extra).enumerate() {
                    let to = if index + 1 < nodes {
                        index + 1
                    } else {
                        1 + choice.ends[1].index(nodes - 1)
                    };
                    let listed = has_spectra && choice.listed;
                    let spectrum = |gaps: &u32| {
                        if listed {
                            (whole & !gaps).max(1)
                        } else {
                            whole
                        }
                    };
                    links.push(Link {
                        ends: [choice.ends[0].index(to), to],
                        fibers: choice.gaps.iter().map(spectrum).collect(),
                        listed,
                        km: choice.km,
                        risks: choice.risks,
                        one_way: directed && index > 0 && choice.one_way,
                        noise: [0, 0],
                    });
                }
                let caps = if has_caps { caps } else { vec![None; nodes] };
                Network {
                    wavelengths,
                    directed,
                    caps,
                    links,
                    modes: Vec::new(),
                    paths: Vec::new(),
                    demands: Vec::new(),
                }
            },
        )
    }

    fn links(&self) -> impl Strategy<Value = LinkChoice> + use<> {
        let gaps = || (0..256_u32, 0..256_u32).prop_map(|(one, other)| one & other);
        let fibers = prop_oneof![vec(gaps(), 1), vec(gaps(), 1..=self.most_fibers)];
        let risks = maybe(0.3, select(&[1, 2, 4, 3, 5, 6][..]));
        (
            any::<[Index; 2]>(),
            fibers,
            sometimes(0.33),
            1..6_u32,
            risks,
            sometimes(self.one_way),
        )
            .prop_map(|(ends, gaps, listed, km, risks, one_way)| LinkChoice {
                ends,
                gaps,
                listed,
                km,
                risks: risks.unwrap_or(0),
                one_way,
            })
    }

    pub fn attempts(&self) -> impl Strategy<Value = Vec<Attempt>> + use<> {
        let index = any::<Index>;
        let turns = vec((index(), maybe(0.125, index())), 2..=self.most_hops);
        let fixed = (sometimes(self.fixed), index())
            .prop_map(|(is_fixed, wavelength)| is_fixed.then_some(wavelength));
        let protection = (
            sometimes(self.protected),
            select(&["link", "link", "node"][..]),
        );
        let backup = maybe(0.5, (index(), maybe(0.33, index())));
        let attempt = (index(), turns, sometimes(0.125), fixed, protection, backup).prop_map(
            |(start, turns, may_be_one_hop, fixed, (is_protected, protection), backup)| {
                let protection = is_protected.then_some(protection);
                Attempt {
                    start,
                    turns,
                    may_be_one_hop,
                    fixed,
                    protection,
                    backup,
                }
            },
        );
        // Many more than fit, so that most networks come out full.
        vec(attempt, 0..=(30 * self.lightpaths.end()).min(600))
    }
}

/// A demand whose ends are still to be chosen among the nodes.
fn demands() -> impl Strategy<Value = ([Index; 2], Demand)> {
    let protection = select(&["none", "none", "link", "node"][..]);
    (
        any::<[Index; 2]>(),
        protection,
        maybe(0.25, 4..12_u32),
        maybe(0.25, 2..4_usize),
    )
        .prop_map(|(ends, protection, max_km, max_hops)| {
            (
                ends,
                Demand {
                    ends: [0, 1],
                    protection,
                    max_km,
                    max_hops,
                    order: Order::default(),
                },
            )
        })
}

/// The rules of an order, before it is known which of them suit its circuit.
#[derive(Clone, Debug)]
struct OrderChoice {
    locked: bool,
    same_wavelength: bool,
    tunable: Option<u32>,
    /// A kind of thing, and which one.
    avoid: Option<(usize, Index)>,
    via: Option<Vec<Index>>,
    diverse: Option<usize>,
}

fn orders(share: f64) -> impl Strategy<Value = OrderChoice> {
    (
        sometimes(share),
        sometimes((2.0 * share).min(1.0)),
        maybe(share, 0..256_u32),
        maybe(share / 2.0, (0..3_usize, any::<Index>())),
        maybe(share / 2.0, vec(any::<Index>(), 1..3)),
        maybe(share, select(&[0, 0, 0, 1][..])),
    )
        .prop_map(
            |(locked, same_wavelength, tunable, avoid, via, diverse)| OrderChoice {
                locked,
                same_wavelength,
                tunable,
                avoid,
                via,
                diverse,
            },
        )
}

impl Network {
    fn take_orders(&mut self, choices: &[OrderChoice]) {
        let mut choices = choices.iter();
        for (index, choice) in (0..self.paths.len()).zip(&mut choices) {
            let path = &self.paths[index];
            let both = [Some(path), path.backup.as_deref()].into_iter().flatten();
            let fixed: Vec<usize> = both.flat_map(|own| own.fixed.clone()).flatten().collect();
            self.paths[index].order = self.order(choice, &self.as_demand(path), &fixed);
        }
        for (index, choice) in (0..self.demands.len()).zip(choices) {
            self.demands[index].order = self.order(choice, &self.demands[index], &[]);
        }
    }

    /// The rules that do not contradict a circuit with these `fixed` wavelengths.
    fn order(&self, choice: &OrderChoice, circuit: &Demand, fixed: &[usize]) -> Order {
        let mut inner: Vec<usize> = (0..self.caps.len())
            .filter(|node| !circuit.ends.contains(node))
            .collect();
        let mut via = Vec::new();
        for stop in choice.via.iter().flatten() {
            if !inner.is_empty() {
                via.push(inner.remove(stop.index(inner.len())));
            }
        }
        let risks: Vec<usize> = (0..3)
            .filter(|risk| self.links.iter().any(|link| link.risks >> risk & 1 == 1))
            .collect();
        let avoid = choice.avoid.map(|(kind, which)| match kind {
            0 if !inner.is_empty() => Avoided::Node(*which.get(&inner)),
            1 if !risks.is_empty() => Avoided::Risk(*which.get(&risks)),
            _ => Avoided::Link(which.index(self.links.len())),
        });
        let block = (1 << circuit.order.width()) - 1;
        let in_use = fixed.iter().fold(0, |bits, at| bits | block << at);
        let tunable = choice
            .tunable
            .map(|bits| (bits % (1 << self.wavelengths)) | in_use);
        Order {
            locked: choice.locked && !fixed.is_empty(),
            same_wavelength: choice.same_wavelength
                && circuit.protection != "none"
                && fixed.iter().all(|&at| at == fixed[0]),
            tunable: tunable.filter(|&bits| bits != 0),
            avoid: Vec::from_iter(avoid),
            via,
            diverse: choice.diverse,
            further_slots: circuit.order.further_slots,
            rate: None,
        }
    }

    /// Adds the attempts that fit, until there are `most` lightpaths. Given backups may overload
    /// links.
    pub fn fill(&mut self, attempts: &[Attempt], most: usize) {
        let channels = |arc: usize| {
            (0..self.wavelengths)
                .map(|at| self.supply(arc / 2, at))
                .sum()
        };
        let mut room: Vec<usize> = (0..2 * self.links.len()).map(channels).collect();
        for attempt in attempts {
            let start = attempt.start.index(self.caps.len());
            let (mut hops, mut wanted) = (Vec::new(), Vec::new());
            for (turn, other_wavelength) in &attempt.turns {
                let onward = self.onward(start, &hops);
                if !onward.is_empty() {
                    hops.push(*turn.get(&onward));
                    wanted.extend(
                        attempt
                            .fixed
                            .map(|first| other_wavelength.unwrap_or(first).index(self.wavelengths)),
                    );
                }
            }
            let is_long_enough = hops.len() > 1 || (hops.len() == 1 && attempt.may_be_one_hop);
            if self.paths.len() == most
                || !is_long_enough
                || hops.iter().any(|&hop| room[self.arc(hop)] == 0)
            {
                continue;
            }
            for &hop in &hops {
                room[self.arc(hop)] -= 1;
            }
            let mut path = self.unprotected(hops, wanted);
            path.protection = attempt.protection.unwrap_or("none");
            let routes = attempt
                .protection
                .map(|_| brute_force::routes(self, &self.as_demand(&path)));
            self.paths.push(path);
            if let Some((routes, (route, wavelength))) = routes.zip(attempt.backup) {
                let hops = route.get(&routes).clone();
                let wanted = wavelength.map_or(Vec::new(), |at| {
                    vec![at.index(self.wavelengths); hops.len()]
                });
                let backup = self.unprotected(hops, wanted);
                self.paths.last_mut().unwrap().backup = Some(Box::new(backup));
            }
        }
    }

    /// A path that is fixed to the `wanted` wavelengths, if there are any and the fixed paths leave
    /// them free.
    fn unprotected(&self, hops: Vec<Hop>, wanted: Vec<usize>) -> Path {
        let is_free = |(&hop, &wavelength): (&Hop, &usize)| {
            let slots = self
                .given_paths()
                .flat_map(|path| path.hops.iter().zip(path.fixed.iter().flatten()));
            let pinned = slots
                .filter(|&(&own, &at)| self.arc(own) == self.arc(hop) && at == wavelength)
                .count();
            pinned < self.supply(hop.0, wavelength)
        };
        let is_fixed = !wanted.is_empty() && hops.iter().zip(&wanted).all(is_free);
        Path {
            hops,
            fixed: is_fixed.then_some(wanted),
            fixed_fibers: None,
            regenerated: None,
            protection: "none",
            backup: None,
            order: Order::default(),
        }
    }
}

/// A hub's wavelengths, the fibers of its links, and lightpaths (i, j, 1) between them.
pub type Star = (u32, Vec<u32>, Vec<(usize, usize, u32)>);

/// Stars that are filled at random, mostly within small groups of their links.
pub fn full_stars(
    links: Range<usize>,
    wavelengths: Range<u32>,
    most_fibers: u32,
) -> impl Strategy<Value = Star> {
    let fibers = (1..=most_fibers).prop_flat_map(move |most| vec(1..=most, links.clone()));
    let attempts = vec((any::<[Index; 2]>(), sometimes(0.025)), 0..1_500);
    (wavelengths, fibers, 3..6_usize, attempts).prop_map(
        |(wavelengths, fibers, group, attempts)| {
            let mut room: Vec<u32> = fibers.iter().map(|count| count * wavelengths).collect();
            let mut edges = Vec::new();
            for ([one, other], leaves_group) in attempts {
                let (links, i) = (fibers.len(), one.index(fibers.len()));
                let j = if leaves_group {
                    other.index(links)
                } else {
                    (i / group * group + other.index(group)) % links
                };
                if i != j && room[i] > 0 && room[j] > 0 {
                    room[i] -= 1;
                    room[j] -= 1;
                    edges.push((i, j, 1));
                }
            }
            (wavelengths, fibers, edges)
        },
    )
}
