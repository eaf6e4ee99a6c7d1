//! The routing LP and its certificate: what `verify` derives from any tariffs against a count over
//! all routes, and the solver's bounds against brute force.

use fastrand::Rng;
use serde_json::{Value, json};
use wavelane::Objective::{self, Blocking, Converters, Wavelengths};
use wavelane::{Certificate, Plan};

use crate::brute_force;
use crate::networks::{Answer, answer, instance, solve};
use crate::random::{Demand, Hop, Network};
use crate::strategies::{Family, Tally, for_all};

/// Each demand gets as many copies as a blocked path costs, so that every unit which a copy pays
/// shows in the bound.
const DENOMINATOR: u64 = 100;

/// The tariff of one wavelength. A hop stands for its arc.
struct Tariff {
    prices: Vec<(Hop, u64)>,
    tolls: Vec<(Vec<Hop>, u64)>,
}

struct Market<'a> {
    network: &'a Network,
    demand: &'a Demand,
    tariffs: Vec<Tariff>,
}

impl<'a> Market<'a> {
    fn random(network: &'a Network, rng: &mut Rng) -> Self {
        let directions = if network.directed { 2 } else { 1 };
        let arcs =
            (0..network.links.len()).flat_map(|link| (0..directions).map(move |way| (link, way)));
        let arcs: Vec<Hop> = arcs.collect();
        let mut tariffs = Vec::new();
        for _ in 0..network.wavelengths {
            let prices = arcs.iter().map(|&arc| (arc, rng.u64(..4))).collect();
            let mut tolls = Vec::new();
            for _ in 0..3 {
                let set = arcs.iter().copied().filter(|_| rng.bool()).collect();
                tolls.push((set, rng.u64(..6)));
            }
            tariffs.push(Tariff { prices, tolls });
        }
        Self {
            network,
            demand: &network.demands[0],
            tariffs,
        }
    }

    fn fibers(&self, (link, backwards): Hop, wavelength: usize) -> u64 {
        let is_closed = backwards == 1 && self.network.links[link].one_way;
        if is_closed {
            0
        } else {
            self.network.supply(link, wavelength) as u64
        }
    }

    fn worth(&self) -> u64 {
        let mut worth = 0;
        for (wavelength, tariff) in self.tariffs.iter().enumerate() {
            for &(arc, price) in &tariff.prices {
                worth += price * self.fibers(arc, wavelength);
            }
            for (set, toll) in &tariff.tolls {
                let fibers: u64 = set.iter().map(|&arc| self.fibers(arc, wavelength)).sum();
                worth += toll * (fibers / 2);
            }
        }
        worth
    }

    fn price(&self, route: &[Hop], wavelength: usize) -> Option<u64> {
        let is_free = route.iter().all(|&hop| self.fibers(hop, wavelength) > 0);
        let takes = |arc: Hop| {
            route
                .iter()
                .any(|&hop| self.network.arc(hop) == self.network.arc(arc))
        };
        let Tariff { prices, tolls } = &self.tariffs[wavelength];
        let mut paid: u64 = prices
            .iter()
            .filter(|own| takes(own.0))
            .map(|own| own.1)
            .sum();
        for (set, toll) in tolls {
            paid += toll * (set.iter().filter(|&&arc| takes(arc)).count() as u64 / 2);
        }
        (is_free && self.demand.order.tunes_to(wavelength)).then_some(paid)
    }

    fn price_of_way(&self, way: &[Vec<Hop>]) -> Option<u64> {
        let together = |routes: &[Vec<Hop>]| {
            let on = |at| {
                routes
                    .iter()
                    .map(|route| self.price(route, at))
                    .sum::<Option<u64>>()
            };
            (0..self.network.wavelengths).filter_map(on).min()
        };
        let at_once = if self.demand.order.same_wavelength {
            2
        } else {
            1
        };
        way.chunks(at_once).map(together).sum()
    }

    /// Splits until the cheapest two of the routes that are left are apart.
    fn cases(&self, sides: [Vec<Vec<Hop>>; 2], tree: &mut Vec<Value>) {
        let pairs = sides[0].iter().flat_map(|one| {
            sides[1]
                .iter()
                .map(move |other| [one.clone(), other.clone()])
        });
        let priced = pairs.filter_map(|pair| Some((self.price_of_way(&pair)?, pair)));
        let shared = priced.min().and_then(|(_, [one, other])| {
            let theirs = self.exclusives(&other);
            self.exclusives(&one)
                .into_iter()
                .find(|own| theirs.contains(own))
        });
        let Some(shared) = shared else {
            return tree.push(json!("both"));
        };
        tree.push(shared.clone());
        for side in 0..2 {
            let mut case = sides.clone();
            case[side].retain(|route| !self.exclusives(route).contains(&shared));
            self.cases(case, tree);
        }
    }

    /// What a route has that its partner may not have.
    fn exclusives(&self, route: &[Hop]) -> Vec<Value> {
        let mut all = Vec::new();
        for (at, &hop) in route.iter().enumerate() {
            all.push(json!({"link": self.link((hop.0, 0))}));
            let risks = (0..32).filter(|risk| self.network.links[hop.0].risks >> risk & 1 == 1);
            all.extend(risks.map(|risk| json!({"risk": format!("duct {risk}")})));
            if at > 0 && self.demand.protection == "node" {
                all.push(json!({"node": format!("n{}", self.network.tail(hop))}));
            }
        }
        all
    }

    fn link(&self, hop: Hop) -> Value {
        let [from, to] =
            [self.network.tail(hop), self.network.head(hop)].map(|node| format!("n{node}"));
        json!({"from": from, "to": to, "id": format!("l{}", hop.0)})
    }

    fn certificate(&self) -> Value {
        let hops = (0..self.network.links.len()).flat_map(|link| [(link, 0), (link, 1)]);
        let position = |(link, backwards): &Hop| 2 * link + backwards;
        let mut tariffs = Vec::new();
        for (Tariff { prices, tolls }, wavelength) in self.tariffs.iter().zip(1..) {
            let links: Value = prices
                .iter()
                .map(|(arc, price)| json!([position(arc), price]))
                .collect();
            let sets: Value = (tolls.iter())
                .map(|(set, toll)| json!([Value::from_iter(set.iter().map(position)), toll]))
                .collect();
            tariffs.push(json!({"wavelengths": [wavelength], "links": links, "sets": sets}));
        }
        let mut pairs = Vec::new();
        if self.demand.protection != "none" {
            let routes = brute_force::routes(self.network, self.demand);
            let mut tree = Vec::new();
            self.cases([routes.clone(), routes], &mut tree);
            pairs.push(json!({"id": "d", "tree": tree}));
        }
        let links: Value = hops.map(|hop| self.link(hop)).collect();
        json!({"kind": "routing", "denominator": DENOMINATOR, "links": links, "tariffs": tariffs, "pairs": pairs})
    }
}

/// Whether `verify` takes a certificate to prove that so many copies of the one demand are blocked.
fn proves(written: &Value, certificate: &Value, bound: u64) -> bool {
    let is_protected = written["demands"][0]["protection"] != "none";
    let roles = if is_protected {
        &[json!("working"), json!("backup")][..]
    } else {
        &[Value::Null]
    };
    let copies = (0..DENOMINATOR).flat_map(|_| roles);
    let entries: Vec<Value> = copies
        .map(|role| json!({"id": "d", "role": role, "wavelengths": null}))
        .collect();
    let value = entries.len() as u64;
    let plan = json!({
        "objective": "blocking",
        "status": if bound == value { "optimal" } else { "feasible" },
        "value": value,
        "bound": bound,
        "lightpaths": entries,
        "certificate": certificate,
    });
    wavelane::verify(&instance(written), &serde_json::from_value(plan).unwrap()).is_ok()
}

#[test]
fn any_tariffs_prove_what_the_cheapest_of_all_ways_pays() {
    let (exact, with_cases) = (Tally::default(), Tally::default());
    let family = Family {
        nodes: 4..7,
        extra_links: 2..6,
        most_fibers: 2,
        one_way: 0.1,
        demands: 1..2,
        orders: 0.2,
        ..Family::default()
    };
    for_all(
        500,
        (family.networks(), 0..u64::MAX),
        |(mut network, seed)| {
            network.demands[0].order.diverse = None;
            let mut written = network.written();
            written["demands"][0]["id"] = json!("d");
            written["demands"][0]["count"] = json!(DENOMINATOR);
            let market = Market::random(&network, &mut Rng::with_seed(seed));
            let paths = if market.demand.protection == "none" {
                1
            } else {
                2
            };
            let ways = brute_force::ways(&network, market.demand);
            let cheapest = ways.iter().filter_map(|way| market.price_of_way(way)).min();
            let pays = cheapest.unwrap_or(u64::MAX).min(paths * DENOMINATOR);
            let bound = pays.saturating_sub(market.worth() / DENOMINATOR);
            let certificate = market.certificate();
            assert!(!proves(&written, &certificate, bound + 1), "{certificate}");
            // A walk through `via` may be cheaper than any route.
            if market.demand.order.via.is_empty() {
                assert!(proves(&written, &certificate, bound), "{certificate}");
                exact.add_if(bound > 0 && cheapest.is_some());
                with_cases.add_if(
                    cheapest.is_some() && certificate["pairs"][0]["tree"][2] != Value::Null,
                );
            }
        },
    );
    exact.assert_above(100);
    with_cases.assert_above(20);
}

#[test]
fn demands_beside_live_channels_reach_the_optimum_of_brute_force() {
    let by_tariffs = Tally::default();
    let family = Family {
        nodes: 4..7,
        extra_links: 1..5,
        wavelengths: 2..4,
        lightpaths: 3..=6,
        fixed: 0.85,
        protected: 0.1,
        demands: 2..5,
        orders: 0.1,
        ..Family::default()
    };
    for_all(250, family.networks(), |network| {
        for objective in [Converters, Blocking, Wavelengths] {
            let value = match answer(&instance(&network.written()), objective) {
                Answer::Plan(plan) => {
                    by_tariffs.add_if(matches!(plan.certificate, Some(Certificate::Routing(_))));
                    Some(plan.value)
                }
                Answer::Infeasible(_) => None,
            };
            assert_eq!(
                value,
                brute_force::optimum(&network, objective),
                "{objective:?}"
            );
        }
    });
    by_tariffs.assert_above(30);
}

/// Three towns, each joined to its own node of `core`, with 40 demands between each two. Each of
/// those links has room for its 80.
fn three_towns(core: [&str; 3], inner: &[[&str; 2]]) -> Value {
    let towns = ["Bonn", "Kassel", "Mainz"];
    let mut links = Vec::new();
    let mut demands = Vec::new();
    for (at, town) in towns.into_iter().enumerate() {
        links.push(json!({"from": core[at], "to": town}));
        demands.push(json!({"from": town, "to": towns[(at + 1) % 3], "count": 40}));
    }
    links.extend(
        inner
            .iter()
            .map(|[from, to]| json!({"from": from, "to": to, "fibers": 2})),
    );
    json!({"wavelengths": 80, "links": links, "demands": demands})
}

fn reasons(written: &Value, objective: Objective, value: u64) -> String {
    let plan = solve(written, objective);
    assert_eq!((plan.value, plan.bound), (value, value));
    let summary = wavelane::explain::summarize(&instance(written), &plan).unwrap();
    summary.proof.join("\n")
}

#[test]
fn an_overfull_set_holds_for_every_routing_and_is_named() {
    let hub = three_towns(["Frankfurt"; 3], &[]);
    let named = "The 3 links at Frankfurt to Bonn, Kassel and Mainz can pass only";
    for (objective, value, passes) in [
        (Blocking, 40, 80),
        (Converters, 40, 80),
        (Wavelengths, 120, 119),
    ] {
        let reasons = reasons(&hub, objective, value);
        assert!(
            reasons.contains(&format!("{named} {passes} lightpaths")),
            "{reasons}"
        );
    }
    let region = three_towns(["A", "B", "C"], &[["A", "B"], ["B", "C"], ["C", "A"]]);
    let reasons = reasons(&region, Blocking, 40);
    let named = "The 3 links A – Bonn, B – Kassel and C – Mainz can pass only 80 lightpaths";
    assert!(reasons.contains(named), "{reasons}");
}

#[test]
fn tariffs_that_count_a_fiber_too_seldom_are_rejected() {
    let written = three_towns(["Frankfurt"; 3], &[]);
    let plan = json!(solve(&written, Blocking));
    let fault = |edit: &dyn Fn(&mut Value)| {
        let mut plan = plan.clone();
        edit(&mut plan["certificate"]);
        let plan: Plan = serde_json::from_value(plan).unwrap();
        let wrong = wavelane::verify(&instance(&written), &plan).unwrap_err();
        wrong.to_string()
    };
    let with = |field: &'static str, value: Value| {
        fault(&|certificate| certificate["tariffs"][0][field] = value.clone())
    };
    let from_two: Vec<u32> = (2..=80).collect();
    assert!(with("wavelengths", json!(from_two)).contains("do not divide up"));
    assert!(with("wavelengths", json!(vec![1; 80])).contains("do not divide up"));
    assert!(with("links", json!([[0, 1], [0, 9]])).contains("prices a link twice"));
    assert!(with("links", json!([[3, 1]])).contains("not listed"));
    assert!(with("sets", json!([[[0, 1, 1], 5]])).contains("a link twice"));
    assert!(with("sets", json!([[[0, 1, 2], 1_u64 << 41]])).contains("out of range"));
    assert!(with("sets", json!([])).contains("proves only"));
    let id = &plan["lightpaths"][0]["id"];
    let tree = json!([{"id": id, "tree": ["both"]}]);
    assert!(fault(&|certificate| certificate["pairs"] = tree.clone()).contains("has no pair"));

    // Converting gets round any toll, so the same tariffs show no more than that.
    let refutation = json!({"status": "infeasible", "objective": "converters", "certificate": plan["certificate"]});
    let refutation = serde_json::from_value(refutation).unwrap();
    assert!(wavelane::verify_refutation(&instance(&written), &refutation).is_err());
}
