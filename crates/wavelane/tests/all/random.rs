//! Networks with every rule of the format, held in plain arrays that brute force can read.

use serde_json::{Value, json};

#[derive(Clone)]
pub struct Link {
    pub ends: [usize; 2],
    /// For each fiber, a bit for each wavelength.
    pub fibers: Vec<u32>,
    pub listed: bool,
    pub km: u32,
    /// A bit for each of its risks.
    pub risks: u32,
    pub one_way: bool,
    /// What it adds to a signal, forwards and backwards.
    pub noise: [u32; 2],
}

#[derive(Clone, Copy, Debug)]
pub struct Mode {
    pub gbps: usize,
    pub width: usize,
    pub cost: usize,
    pub reach_km: Option<u32>,
    pub most_noise: Option<u32>,
    pub both_ways: bool,
}

impl Mode {
    fn written(&self, index: usize) -> Value {
        // The margin is 0 at just the most noise.
        let signal = self.most_noise.map(|most| {
            json!({
                "kind": "any", "both_ways": self.both_ways, "best_snr": 20_000, "needs": 10_000,
                "noise": [[0, 0], [2 * most, 20_000]],
            })
        });
        json!({
            "id": mode_id(index), "gbps": self.gbps, "width": self.width, "cost": self.cost,
            "reach_km": self.reach_km, "signal": signal,
        })
    }
}

/// A link, and 1 if it is travelled backwards.
pub type Hop = (usize, usize);

/// Adjacent wavelengths on a link, and the fiber that they are pinned to. Both count from 0.
#[derive(Clone, Copy, Debug)]
pub struct Block {
    pub first: usize,
    pub width: usize,
    pub fiber: Option<usize>,
}

/// The rules of a circuit's order.
#[derive(Clone, Debug, Default)]
pub struct Order {
    pub locked: bool,
    pub same_wavelength: bool,
    /// A bit for each wavelength.
    pub tunable: Option<u32>,
    pub avoid: Vec<Avoided>,
    pub via: Vec<usize>,
    pub diverse: Option<usize>,
    /// By how much its width is more than 1.
    pub further_slots: usize,
    /// In place of that, its Gb/s and the modes that it may take.
    pub rate: Option<(usize, Vec<usize>)>,
}

#[derive(Clone, Copy, Debug)]
pub enum Avoided {
    Node(usize),
    Link(usize),
    Risk(usize),
}

impl Order {
    pub fn width(&self) -> usize {
        1 + self.further_slots
    }

    pub fn tunes_to(&self, wavelength: usize) -> bool {
        self.tunable
            .is_none_or(|bits| wavelength < 32 && bits >> wavelength & 1 == 1)
    }

    fn write_into(&self, item: &mut Value) {
        let name = |avoided: &Avoided| match *avoided {
            Avoided::Node(node) => node_name(node),
            Avoided::Link(link) => link_id(link),
            Avoided::Risk(risk) => format!("duct {risk}"),
        };
        if self.locked {
            item["locked"] = json!(true);
        }
        if let Some((gbps, modes)) = &self.rate {
            item["gbps"] = json!(gbps);
            item["modes"] = modes.iter().copied().map(mode_id).collect();
        } else if self.further_slots > 0 {
            item["width"] = json!(self.width());
        }
        item["same_wavelength"] = json!(self.same_wavelength);
        item["tunable"] = json!(self.tunable.map(spectrum));
        item["avoid"] = self.avoid.iter().map(name).collect();
        item["via"] = self.via.iter().map(|&node| node_name(node)).collect();
        item["diverse"] = json!(self.diverse.map(|group| format!("group {group}")));
    }
}

/// The wavelengths with these bits, as they are written.
fn spectrum(bits: u32) -> String {
    let carried = (0..32).filter(|at| bits >> at & 1 == 1);
    let numbers: Vec<String> = carried.map(|at| (at + 1).to_string()).collect();
    numbers.join(",")
}

pub struct Path {
    pub hops: Vec<Hop>,
    pub fixed: Option<Vec<usize>>,
    pub fixed_fibers: Option<Vec<usize>>,
    /// If it is fixed, the position of a hop before which it is regenerated whatever its wavelengths.
    pub regenerated: Option<usize>,
    pub protection: &'static str,
    pub backup: Option<Box<Path>>,
    pub order: Order,
}

#[derive(Clone, Debug)]
pub struct Demand {
    pub ends: [usize; 2],
    pub protection: &'static str,
    pub max_km: Option<u32>,
    pub max_hops: Option<usize>,
    pub order: Order,
}

pub struct Network {
    pub wavelengths: usize,
    pub directed: bool,
    pub caps: Vec<Option<usize>>,
    pub links: Vec<Link>,
    pub modes: Vec<Mode>,
    pub paths: Vec<Path>,
    pub demands: Vec<Demand>,
}

impl Network {
    pub fn arc(&self, (link, backwards): Hop) -> usize {
        2 * link + if self.directed { backwards } else { 0 }
    }

    pub fn tail(&self, (link, backwards): Hop) -> usize {
        self.links[link].ends[backwards]
    }

    pub fn head(&self, (link, backwards): Hop) -> usize {
        self.tail((link, 1 - backwards))
    }

    pub fn supply(&self, link: usize, wavelength: usize) -> usize {
        let link = &self.links[link];
        link.fibers
            .iter()
            .filter(|&&bits| !link.listed || (wavelength < 32 && bits >> wavelength & 1 == 1))
            .count()
    }

    /// Whether each block on a link can have a fiber of its own, by trying all of them.
    pub fn can_deal(&self, link: usize, blocks: &[Block]) -> bool {
        let link = &self.links[link];
        let free_of = |&bits: &u32| if link.listed { bits.into() } else { u64::MAX };
        can_take(&mut Vec::from_iter(link.fibers.iter().map(free_of)), blocks)
    }

    /// The hops that can follow `route`, which starts at `start`, without visiting a node twice.
    pub fn onward(&self, start: usize, route: &[Hop]) -> Vec<Hop> {
        let node = route.last().map_or(start, |&hop| self.head(hop));
        let hops = (0..self.links.len()).flat_map(|link| [(link, 0), (link, 1)]);
        let hops = hops.filter(|&(link, backwards)| backwards == 0 || !self.links[link].one_way);
        hops.filter(|&hop| {
            self.tail(hop) == node && route.iter().all(|&own| self.tail(own) != self.head(hop))
        })
        .collect()
    }

    /// The given routes, those of backups too.
    pub fn given_paths(&self) -> impl Iterator<Item = &Path> {
        self.paths
            .iter()
            .flat_map(|path| [Some(path), path.backup.as_deref()])
            .flatten()
    }

    /// A demand between the ends of a lightpath, with its protection.
    pub fn as_demand(&self, path: &Path) -> Demand {
        let ends = [
            self.tail(path.hops[0]),
            self.head(path.hops[path.hops.len() - 1]),
        ];
        Demand {
            ends,
            protection: path.protection,
            max_km: None,
            max_hops: None,
            order: path.order.clone(),
        }
    }

    pub fn written(&self) -> Value {
        let mut nodes = Vec::new();
        for (index, cap) in self.caps.iter().enumerate() {
            nodes.push(json!({"id": node_name(index), "converters": cap}));
        }
        let links: Vec<_> = (0..self.links.len())
            .map(|index| self.written_link(index))
            .collect();
        let mut lightpaths = Vec::new();
        for path in &self.paths {
            let mut written = self.written_route(path);
            written["protection"] = json!((path.protection != "none").then_some(path.protection));
            written["backup"] = json!(
                path.backup
                    .as_deref()
                    .map(|backup| self.written_route(backup))
            );
            path.order.write_into(&mut written);
            lightpaths.push(written);
        }
        let mut demands = Vec::new();
        for demand in &self.demands {
            let mut written = json!({
                "from": node_name(demand.ends[0]),
                "to": node_name(demand.ends[1]),
                "protection": demand.protection,
                "max_km": demand.max_km,
                "max_hops": demand.max_hops,
            });
            demand.order.write_into(&mut written);
            demands.push(written);
        }
        json!({
            "wavelengths": self.wavelengths,
            "directed": self.directed,
            "nodes": nodes,
            "links": links,
            "modes": Vec::from_iter((0..).zip(&self.modes).map(|(at, mode)| mode.written(at))),
            "lightpaths": lightpaths,
            "demands": demands,
        })
    }

    fn written_link(&self, index: usize) -> Value {
        let link = &self.links[index];
        let spectra: Vec<String> = link.fibers.iter().copied().map(spectrum).collect();
        let risks = (0..32).filter(|risk| link.risks >> risk & 1 == 1);
        let risks: Vec<String> = risks.map(|risk| format!("duct {risk}")).collect();
        let [forward, backward] = link.noise.map(|noise| json!({"noise": noise}));
        let signal = json!({"any": {"forward": forward, "backward": backward}});
        json!({
            "signal": if self.modes.is_empty() { json!({}) } else { signal },
            "id": link_id(index),
            "from": node_name(link.ends[0]),
            "to": node_name(link.ends[1]),
            "fibers": (!link.listed).then_some(link.fibers.len()),
            "spectra": link.listed.then_some(spectra),
            "km": link.km,
            "risks": risks,
            "one_way": link.one_way,
        })
    }

    fn written_route(&self, path: &Path) -> Value {
        let mut route = vec![node_name(self.tail(path.hops[0]))];
        route.extend(path.hops.iter().map(|&hop| node_name(self.head(hop))));
        let links: Vec<String> = path.hops.iter().map(|&(link, _)| link_id(link)).collect();
        let from_one = |list: &Vec<usize>| list.iter().map(|at| at + 1).collect::<Vec<_>>();
        let mut written =
            json!({"route": route, "links": links, "fixed": path.fixed.as_ref().map(from_one)});
        if let Some(fibers) = &path.fixed_fibers {
            written["fixed_fibers"] = json!(from_one(fibers));
        }
        if let Some(at) = path.regenerated {
            written["regenerators"] = json!([node_name(self.tail(path.hops[at]))]);
        }
        written
    }
}

/// `free` has for each fiber a bit for each wavelength.
fn can_take(free: &mut [u64], blocks: &[Block]) -> bool {
    let Some((block, rest)) = blocks.split_first() else {
        return true;
    };
    let bits = ((1 << block.width) - 1) << block.first;
    (0..free.len()).any(|fiber| {
        if block.fiber.is_some_and(|only| only != fiber) || free[fiber] & bits != bits {
            return false;
        }
        free[fiber] ^= bits;
        let fits = can_take(free, rest);
        free[fiber] ^= bits;
        fits
    })
}

fn node_name(index: usize) -> String {
    format!("n{index}")
}

fn mode_id(index: usize) -> String {
    format!("m{index}")
}

fn link_id(index: usize) -> String {
    format!("l{index}")
}

/// A failing case is shown as the instance that it is.
impl std::fmt::Debug for Network {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.written())
    }
}
