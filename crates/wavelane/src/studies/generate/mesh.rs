//! Sites scattered over a country, and a mesh of short links that no single failure splits.
//!
//! A short tour by cheapest insertion makes the network 2-connected, and links to near neighbours
//! make it a mesh. That takes O(n²) for n sites. All of it is in integers, so that every machine
//! makes the same network.

use fastrand::Rng;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::Settings;
use crate::error::{Fault, InputError};
use crate::model::spec::{InstanceSpec, LinkSpec, NodeSpec};
use crate::model::{Instance, limits};

const NODES: RangeInclusive<usize> = 3..=2_000;
/// The country lies east and north of its corner. All four are in thousandths of a degree.
const CORNER: Site = Site {
    east: 2_000,
    north: 45_000,
};
const EXTENT: Site = Site {
    east: 12_000,
    north: 8_000,
};
/// There, a degree is about so many tens of kilometres.
const TENS_OF_KM_EAST: i64 = 7;
const TENS_OF_KM_NORTH: i64 = 11;
/// Of every five sites, so many get a link to their nearest neighbour beyond the tour.
const LINKED_IN_FIVE: usize = 3;
/// A site's weight is this, plus the square of a number below it, so that a few sites are far
/// larger than most.
const BASE_WEIGHT: u64 = 10;

#[derive(Clone, Copy)]
struct Site {
    east: i64,
    north: i64,
}

impl Site {
    fn km_to(self, other: Self) -> i64 {
        let east = (self.east - other.east) * TENS_OF_KM_EAST;
        let north = (self.north - other.north) * TENS_OF_KM_NORTH;
        let hundredths = (east * east + north * north).isqrt();
        (hundredths / 100).max(1)
    }
}

pub(super) struct Mesh {
    /// The network, without traffic.
    pub instance: Instance,
    /// For each site, how much traffic it draws.
    pub weights: Vec<u64>,
    pub rng: Rng,
}

impl Mesh {
    /// `kind` begins its name.
    pub fn new(kind: &str, settings: &Settings) -> Result<Self, InputError> {
        check_size(settings)?;
        let mut rng = Rng::with_seed(settings.seed);
        let mut sites = Vec::new();
        for _ in 0..settings.nodes {
            sites.push(Site {
                east: CORNER.east + rng.i64(0..EXTENT.east),
                north: CORNER.north + rng.i64(0..EXTENT.north),
            });
        }
        let mut spec = InstanceSpec {
            name: Some(format!("{kind}-{}-{}", settings.nodes, settings.seed)),
            wavelengths: Some(settings.wavelengths),
            ..InstanceSpec::default()
        };
        let name = |site: usize| format!("N{}", site + 1);
        for (index, site) in sites.iter().enumerate() {
            spec.nodes.push(NodeSpec {
                lon: Some(site.east as f64 / 1e3),
                lat: Some(site.north as f64 / 1e3),
                ..NodeSpec::new(name(index))
            });
        }
        for [one, other] in links_among(&sites) {
            spec.links.push(LinkSpec {
                fibers: Some(rng.u32(1..=settings.fibers)),
                km: Some(sites[one].km_to(sites[other]) as f64),
                ..LinkSpec::new(name(one), name(other))
            });
        }
        let weights = sites
            .iter()
            .map(|_| BASE_WEIGHT + rng.u64(..BASE_WEIGHT).pow(2))
            .collect();
        Ok(Self {
            instance: Instance::new(spec)?,
            weights,
            rng,
        })
    }
}

fn check_size(settings: &Settings) -> Result<(), Fault> {
    let spectrum = 1..=settings.wavelengths;
    if let Some(width) = settings.widths.iter().find(|own| !spectrum.contains(own)) {
        return Err(Fault::new(
            "widths",
            format!(
                "a width of {width} is not from 1 to the {} wavelengths",
                settings.wavelengths
            ),
            "Correct it, or enlarge the spectrum.",
        ));
    }
    // There are fewer than two links for each site.
    let per_link = u64::from(settings.wavelengths) * u64::from(settings.fibers);
    let channels = per_link.saturating_mul(2 * settings.nodes as u64);
    if NODES.contains(&settings.nodes) && settings.fibers > 0 && channels <= limits::LIGHTPATHS {
        return Ok(());
    }
    Err(Fault::new(
        "settings",
        "the network is too small or too large to generate",
        "Choose 3 to 2,000 nodes, at least one fiber, and at most 5,000,000 channels in all.",
    ))
}

/// Two sites, the lower first.
pub(super) fn pair(one: usize, other: usize) -> [usize; 2] {
    [one.min(other), one.max(other)]
}

fn links_among(sites: &[Site]) -> BTreeSet<[usize; 2]> {
    let tour = short_tour(sites);
    let count = sites.len();
    let mut links: BTreeSet<_> = (0..count)
        .map(|at| pair(tour[at], tour[(at + 1) % count]))
        .collect();
    for site in (0..count).filter(|site| site % 5 < LINKED_IN_FIVE) {
        let unlinked =
            (0..count).filter(|&other| other != site && !links.contains(&pair(site, other)));
        if let Some(nearest) = unlinked.min_by_key(|&other| sites[site].km_to(sites[other])) {
            links.insert(pair(site, nearest));
        }
    }
    links
}

/// Inserts each site where it makes the least detour.
fn short_tour(sites: &[Site]) -> Vec<usize> {
    let mut tour = vec![0, 1, 2];
    for (index, &site) in sites.iter().enumerate().skip(tour.len()) {
        let detour_after = |at: usize| {
            let before = sites[tour[at]];
            let after = sites[tour[(at + 1) % tour.len()]];
            before.km_to(site) + site.km_to(after) - before.km_to(after)
        };
        let best = (0..tour.len())
            .min_by_key(|&at| detour_after(at))
            .unwrap_or(0);
        tour.insert(best + 1, index);
    }
    tour
}
