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
}

/// A link, and 1 if it is travelled backwards.
pub type Hop = (usize, usize);

pub struct Path {
    pub hops: Vec<Hop>,
    pub fixed: Option<Vec<usize>>,
    pub protection: &'static str,
    pub backup: Option<Box<Path>>,
}

#[derive(Clone, Debug)]
pub struct Demand {
    pub ends: [usize; 2],
    pub protection: &'static str,
    pub max_km: Option<u32>,
    pub max_hops: Option<usize>,
}

pub struct Network {
    pub wavelengths: usize,
    pub directed: bool,
    pub caps: Vec<Option<usize>>,
    pub links: Vec<Link>,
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
        link.fibers.iter().filter(|&&bits| !link.listed || (wavelength < 32 && bits >> wavelength & 1 == 1)).count()
    }

    /// The hops that can follow `route`, which starts at `start`, without visiting a node twice.
    pub fn onward(&self, start: usize, route: &[Hop]) -> Vec<Hop> {
        let node = route.last().map_or(start, |&hop| self.head(hop));
        let hops = (0..self.links.len()).flat_map(|link| [(link, 0), (link, 1)]);
        let hops = hops.filter(|&(link, backwards)| backwards == 0 || !self.links[link].one_way);
        hops.filter(|&hop| self.tail(hop) == node && route.iter().all(|&own| self.tail(own) != self.head(hop)))
            .collect()
    }

    /// The given routes, those of backups too.
    pub fn given_paths(&self) -> impl Iterator<Item = &Path> {
        self.paths.iter().flat_map(|path| [Some(path), path.backup.as_deref()]).flatten()
    }

    /// A demand between the ends of a lightpath, with its protection.
    pub fn as_demand(&self, path: &Path) -> Demand {
        let ends = [self.tail(path.hops[0]), self.head(path.hops[path.hops.len() - 1])];
        Demand { ends, protection: path.protection, max_km: None, max_hops: None }
    }

    pub fn written(&self) -> Value {
        let (node, id) = (|index: usize| format!("n{index}"), |index: usize| format!("l{index}"));
        let link = |(index, link): (usize, &Link)| {
            let spectrum = |bits: &u32| {
                (0..self.wavelengths)
                    .filter(|at| bits >> at & 1 == 1)
                    .map(|at| (at + 1).to_string())
                    .collect::<Vec<_>>()
                    .join(",")
            };
            let (fibers, spectra) = (
                (!link.listed).then_some(link.fibers.len()),
                link.listed.then(|| link.fibers.iter().map(spectrum).collect::<Vec<_>>()),
            );
            let risks: Vec<_> =
                (0..32).filter(|risk| link.risks >> risk & 1 == 1).map(|risk| format!("duct {risk}")).collect();
            json!({"id": id(index), "from": node(link.ends[0]), "to": node(link.ends[1]), "fibers": fibers, "spectra": spectra, "km": link.km, "risks": risks, "one_way": link.one_way})
        };
        let plain_path = |path: &Path| {
            let route: Vec<_> = [self.tail(path.hops[0])]
                .into_iter()
                .chain(path.hops.iter().map(|&hop| self.head(hop)))
                .map(node)
                .collect();
            let fixed = path.fixed.as_ref().map(|list| list.iter().map(|at| at + 1).collect::<Vec<_>>());
            json!({"route": route, "links": path.hops.iter().map(|hop| id(hop.0)).collect::<Vec<_>>(), "fixed": fixed})
        };
        let path = |path: &Path| {
            let mut written = plain_path(path);
            written["protection"] = json!(Some(path.protection).filter(|&protection| protection != "none"));
            written["backup"] = json!(path.backup.as_deref().map(plain_path));
            written
        };
        let demand = |d: &Demand| json!({"from": node(d.ends[0]), "to": node(d.ends[1]), "protection": d.protection, "max_km": d.max_km, "max_hops": d.max_hops});
        json!({
            "wavelengths": self.wavelengths,
            "directed": self.directed,
            "nodes": self.caps.iter().enumerate().map(|(index, cap)| json!({"id": node(index), "converters": cap})).collect::<Vec<_>>(),
            "links": self.links.iter().enumerate().map(link).collect::<Vec<_>>(),
            "lightpaths": self.paths.iter().map(path).collect::<Vec<_>>(),
            "demands": self.demands.iter().map(demand).collect::<Vec<_>>(),
        })
    }
}

/// A failing case is shown as the instance that it is.
impl std::fmt::Debug for Network {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.written())
    }
}
