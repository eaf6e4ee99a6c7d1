//! From a written instance to a validated one.

use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

use super::spec::{DemandSpec, Fixed, InstanceSpec, LightpathSpec, LinkSpec, NodeSpec, Protection};
use super::spectrum::Spectrum;
use super::{Demand, FORMAT, Fibers, Hop, Instance, Lightpath, Link, LinkId, Node, NodeId, Pin, limits};
use crate::error::{Fault, InputError, Item};
use crate::text::{IdMaker, counted, grouped, nearest, quoted};

/// A cause and its remedy.
pub(crate) type Flaw = (String, String);

pub(super) fn flaw<T>(cause: impl Into<String>, remedy: impl Into<String>) -> Result<T, Flaw> {
    Err((cause.into(), remedy.into()))
}

fn fault(item: Item, place: String, (cause, remedy): Flaw) -> Fault {
    Fault { item: Some(item), ..Fault::new(place, cause, remedy) }
}

fn place(kind: &str, id: Option<&str>, index: usize) -> String {
    id.map_or_else(|| format!("{kind} {}", index + 1), |id| format!("{kind} {}", quoted(id)))
}

impl Instance {
    /// Validates a written instance.
    ///
    /// # Errors
    /// Every broken rule, each with its place, cause and remedy.
    pub fn new(spec: InstanceSpec) -> Result<Self, InputError> {
        let wavelengths = check_sizes(&spec)?;
        let InstanceSpec { name, directed, grid, nodes, links, mut lightpaths, mut demands, meta, .. } = spec;
        let mut instance =
            Self { name, wavelengths, directed: directed.unwrap_or(false), grid, meta, ..Self::default() };
        let mut errors = InputError::default();
        let listed_nodes = nodes.len();
        for (index, node) in nodes.into_iter().enumerate() {
            let place = place("node", Some(&node.id), index);
            if let Err(flaw) = instance.add_node(node) {
                errors.push(fault(Item::Node(index), place, flaw));
            }
        }
        for (index, link) in links.into_iter().enumerate() {
            if let Err(flaw) = instance.add_link(&link) {
                let place = format!(
                    "{} ({} to {})",
                    place("link", link.id.as_deref(), index),
                    quoted(&link.from),
                    quoted(&link.to)
                );
                errors.push(fault(Item::Link(index), place, flaw));
            }
        }
        if instance.nodes.len() > limits::NODES {
            return Err(too_many(instance.nodes.len() as u64, "nodes", limits::NODES as u64).into());
        }
        instance.exits.iter_mut().for_each(|exits| exits.sort_unstable());
        instance.check_network(listed_nodes, &mut errors);

        fill_ids(&mut lightpaths, &mut demands, &mut errors);
        instance.lightpaths.reserve_exact(lightpaths.len());
        // The written lightpaths are freed only afterwards, or the routes would be scattered over their holes.
        for (index, path) in lightpaths.iter().enumerate() {
            match instance.lightpath(path) {
                Ok(lightpath) => instance.lightpaths.push(lightpath),
                Err(flaw) => {
                    errors.push(fault(Item::Lightpath(index), place("lightpath", path.id.as_deref(), index), flaw))
                }
            }
            if errors.is_full() {
                return Err(errors);
            }
        }
        // After a faulty lightpath the positions no longer agree, so backups wait until there is none.
        if instance.lightpaths.len() == lightpaths.len() {
            for (index, path) in lightpaths.iter().enumerate() {
                if let Some(backup) = &path.backup
                    && let Err(flaw) = instance.add_given_backup(index, backup)
                {
                    errors.push(fault(Item::Lightpath(index), place("lightpath", path.id.as_deref(), index), flaw));
                }
            }
        }
        let unmeasured = instance.links.iter().position(|link| link.km.is_none()).map(LinkId::new);
        for (index, demand) in demands.into_iter().enumerate() {
            match instance.demand(&demand, unmeasured) {
                Ok(demand) => instance.demands.push(demand),
                Err(flaw) => {
                    errors.push(fault(Item::Demand(index), place("demand", demand.id.as_deref(), index), flaw))
                }
            }
            if errors.is_full() {
                return Err(errors);
            }
        }
        errors.into_result()?;
        instance.add_sought_backups();
        instance.check_pins()?;
        Ok(instance)
    }

    fn intern(&mut self, id: &str) -> NodeId {
        self.find_node(id).unwrap_or_else(|| {
            let (id, node) = (Arc::<str>::from(id), NodeId::new(self.nodes.len()));
            self.node_ids.insert(id.clone(), node);
            self.nodes.push(Node { id, place: None, cap: None, meta: None });
            self.exits.push(Vec::new());
            node
        })
    }

    fn add_node(&mut self, spec: NodeSpec) -> Result<(), Flaw> {
        if spec.id.trim().is_empty() {
            return flaw("its id is empty", "Give it a name.");
        }
        if self.find_node(&spec.id).is_some() {
            return flaw("it is listed twice", "Keep one entry, or rename one.");
        }
        let node = self.intern(&spec.id);
        let place = match (spec.lon, spec.lat) {
            (None, None) => None,
            (Some(lon), Some(lat)) if lon.is_finite() && lat.is_finite() => Some((lon, lat)),
            _ => return flaw("it has only one of lon and lat", "Give both as numbers, or neither."),
        };
        let node = &mut self.nodes[node.index()];
        (node.place, node.cap, node.meta) = (place, spec.converters, spec.meta);
        Ok(())
    }

    /// Adds the link even where its details are faulty, so that routes over it raise no further errors.
    fn add_link(&mut self, spec: &LinkSpec) -> Result<(), Flaw> {
        if spec.from.trim().is_empty() || spec.to.trim().is_empty() {
            return flaw("one of its ends has no name", "Name both from and to.");
        }
        if spec.from == spec.to {
            return flaw("it joins a node to itself", "Remove it, or correct one end.");
        }
        let (ends, link) = ([self.intern(&spec.from), self.intern(&spec.to)], LinkId::new(self.links.len()));
        self.exits[ends[0].index()].push((ends[1], Hop::new(link, false)));
        self.exits[ends[1].index()].push((ends[0], Hop::new(link, true)));
        let (id, risks, meta) = (spec.id.as_deref().map(Arc::<str>::from), spec.risks.clone(), spec.meta.clone());
        let (km, one_way) = (spec.km, spec.one_way);
        self.links.push(Link { id: id.clone(), ends, fibers: Fibers::Whole(1), km, risks, one_way, meta });
        if one_way && !self.directed {
            return flaw("it is one_way, but the network is not directed", "Set directed, or leave one_way out.");
        }
        if id.as_deref().is_some_and(|id| id.trim().is_empty()) {
            return flaw("its id is empty", "Give it a name, or leave the id out.");
        }
        if id.is_some_and(|id| self.link_ids.insert(id, link).is_some()) {
            return flaw("another link has the same id", "Give each link its own id.");
        }
        if let Some(km) = spec.km.filter(|km| !(0.0..=1e7).contains(km)) {
            return flaw(format!("km is {km}"), "Give a length from 0 to 10,000,000, or none.");
        }
        let count = spec.spectra.as_ref().map_or(spec.fibers.unwrap_or(1) as usize, Vec::len);
        if count == 0 {
            return flaw("it has no fibers", "Give it at least one, or remove it.");
        }
        if count > limits::FIBERS as usize {
            return flaw(format!("it has {count} fibers, past the limit of 1,024"), "Split it into parallel links.");
        }
        self.links[link.index()].fibers = match &spec.spectra {
            Some(_) if spec.fibers.is_some() => {
                return flaw("it has both fibers and spectra", "Keep one: spectra lists one string per fiber.");
            }
            Some(spectra) => {
                let remedy = "Write wavelengths and ranges within the spectrum, such as \"1-16,25-40\".";
                let parse = |text: &String| {
                    Spectrum::parse(text, self.wavelengths)
                        .or_else(|why| flaw(format!("spectra {} {why}", quoted(text)), remedy))
                };
                Fibers::Listed(spectra.iter().map(parse).collect::<Result<_, _>>()?)
            }
            None => Fibers::Whole(count as u32),
        };
        Ok(())
    }

    fn check_network(&self, listed_nodes: usize, errors: &mut InputError) {
        for (index, link) in self.links.iter().enumerate().filter(|(_, link)| link.id.is_none()) {
            if !errors.is_full() && self.hops_between(link.ends[0], link.ends[1]).len() > 1 {
                let [from, to] = link.ends.map(|end| quoted(&self.node(end).id));
                let remedy = "List a link once, with its number of fibers, or give each parallel link an id.";
                let flaw = ("another link joins the same nodes, and this one has no id".into(), remedy.into());
                errors.push(fault(Item::Link(index), format!("link {} ({from} to {to})", index + 1), flaw));
            }
        }
        // A cap on a mistyped name would otherwise be a rule dropped in silence.
        let idle =
            self.nodes.iter().enumerate().filter(|(index, node)| node.cap.is_some() && self.exits[*index].is_empty());
        for (index, node) in idle.take(InputError::MOST) {
            let unlisted = self.nodes.iter().skip(listed_nodes).map(|node| &*node.id);
            if let Some(near) = nearest(&node.id, unlisted) {
                let flaw = (
                    "it has a converter cap, but no link ends there".into(),
                    format!("Did you mean {}?", quoted(near)),
                );
                errors.push(fault(Item::Node(index), place("node", Some(&node.id), index), flaw));
            }
        }
    }

    fn lightpath(&self, spec: &LightpathSpec) -> Result<Lightpath, Flaw> {
        let route = self.resolve(&spec.route, spec.links.as_deref())?;
        let count = positive_count(spec.count)?;
        let fixed = self.fixed_pin(&route, count, spec.fixed.as_ref(), spec.fixed_fibers.as_ref())?;
        if spec.backup.is_some() && spec.protection == Some(Protection::None) {
            return flaw("it has a backup, but its protection is none", "Leave one of the two out.");
        }
        Ok(Lightpath {
            id: spec.id.as_deref().unwrap_or_default().into(),
            route,
            count,
            fixed,
            kept: Box::default(),
            protection: spec.protection.unwrap_or_default(),
            backup: None,
            is_backup: false,
            meta: spec.meta.clone(),
        })
    }

    /// The pin that `fixed` and `fixed_fibers` put on `count` copies of a route, if any.
    pub(super) fn fixed_pin(
        &self,
        route: &[Hop],
        count: u32,
        fixed: Option<&Fixed>,
        fibers: Option<&Vec<u32>>,
    ) -> Result<Option<Box<Pin>>, Flaw> {
        let wavelengths = match (fixed, fibers) {
            (None, None) => return Ok(None),
            (None, Some(_)) => return flaw("it has fixed_fibers but no fixed", "Give its wavelength in fixed too."),
            (Some(_), Some(_)) if count > 1 => {
                let cause = format!("fixed_fibers pins a single copy, but count is {count}");
                return flaw(cause, "List each copy on its own.");
            }
            (Some(Fixed::Throughout(wavelength)), _) => vec![*wavelength; route.len()],
            (Some(Fixed::PerHop(wavelengths)), _) => wavelengths.clone(),
        };
        let pin = Pin { route: route.into(), wavelengths, fibers: fibers.cloned() };
        self.check_pin(&pin, ["fixed", "fixed_fibers"])?;
        Ok(Some(Box::new(pin)))
    }

    /// Checks one pinned copy on its own. `fields` names its wavelengths and its fibers in messages.
    pub(super) fn check_pin(&self, pin: &Pin, fields: [&str; 2]) -> Result<(), Flaw> {
        for (field, list) in [(fields[0], Some(&pin.wavelengths)), (fields[1], pin.fibers.as_ref())] {
            if let Some(list) = list.filter(|list| list.len() != pin.route.len()) {
                let cause =
                    format!("{field} has {} for {}", counted(list.len(), "number"), counted(pin.route.len(), "hop"));
                return flaw(cause, "Give one per hop.");
            }
        }
        for (at, (&hop, &wavelength)) in pin.route.iter().zip(&pin.wavelengths).enumerate() {
            let (fibers, link) = (&self.link(hop.link()).fibers, || self.arc_label(self.arc(hop)));
            if !(1..=self.wavelengths).contains(&wavelength) {
                let cause =
                    format!("{} has wavelength {wavelength}, outside the spectrum 1-{}", fields[0], self.wavelengths);
                return flaw(cause, "Correct it, or enlarge the spectrum.");
            }
            if fibers.carrying(wavelength) == 0 {
                return flaw(
                    format!("no fiber of link {} carries wavelength {wavelength}", link()),
                    "Correct it, or the link's spectra.",
                );
            }
            if let Some(fiber) =
                pin.fibers.as_ref().map(|list| list[at]).filter(|&fiber| !fibers.carries(fiber, wavelength))
            {
                let cause = format!("link {} has no fiber {fiber} that carries wavelength {wavelength}", link());
                return flaw(cause, format!("Correct {}; fibers count from 1.", fields[1]));
            }
        }
        Ok(())
    }

    /// Checks that the pinned copies fit beside each other.
    pub(super) fn check_pins(&self) -> Result<(), InputError> {
        let mut errors = InputError::default();
        let mut slots = FxHashMap::default();
        let mut channels = FxHashMap::default();
        let mut last_at_fault = None;
        for (id, pin) in self.pins() {
            // Further copies of a lightpath that does not fit would add nothing, and there may be millions.
            if last_at_fault == Some(id) {
                continue;
            }
            for (at, (&hop, &wavelength)) in pin.route.iter().zip(&pin.wavelengths).enumerate() {
                let arc = self.arc(hop);
                let (users, first) = slots.entry((arc, wavelength)).or_insert((0, id));
                *users += 1;
                let rival = pin.fibers.as_ref().and_then(|fibers| channels.insert((arc, wavelength, fibers[at]), id));
                let crowded = *users > self.arc_link(arc).fibers.carrying(wavelength);
                if (rival.is_some() || crowded) && last_at_fault.replace(id) != Some(id) && !errors.is_full() {
                    let (link, other) = (self.arc_label(arc), quoted(rival.unwrap_or(first)));
                    let thz = self.grid().map_or(String::new(), |grid| format!(" ({} THz)", grid.thz(wavelength)));
                    let cause = format!(
                        "it is fixed to wavelength {wavelength}{thz} on link {link}, where {other} leaves it no fiber"
                    );
                    let remedy = "Correct a wavelength or fiber, or the link's fibers.";
                    let item = self.lightpaths.iter().position(|path| &*path.id == id).map(Item::Lightpath);
                    errors.push(Fault { item, ..Fault::new(place("lightpath", Some(id), 0), cause, remedy) });
                }
            }
        }
        errors.into_result()
    }

    fn demand(&self, spec: &DemandSpec, unmeasured: Option<LinkId>) -> Result<Demand, Flaw> {
        let (from, to) = (self.known_node(&spec.from)?, self.known_node(&spec.to)?);
        if from == to {
            return flaw("it starts and ends at the same node", "Correct one end, or remove it.");
        }
        if spec.max_hops == Some(0) {
            return flaw("max_hops is 0", "Allow at least one hop, or leave max_hops out.");
        }
        if let Some(km) = spec.max_km.filter(|km| !km.is_finite() || *km < 0.0) {
            return flaw(format!("max_km is {km}"), "Give a length that is not negative, or none.");
        }
        if let Some(link) = unmeasured.filter(|_| spec.max_km.is_some()) {
            let link = self.arc_label(self.arc(Hop::new(link, false)));
            return flaw(
                format!("it has max_km, but the length of link {link} is unknown"),
                "Give every link its km, or use max_hops.",
            );
        }
        Ok(Demand {
            id: spec.id.as_deref().unwrap_or_default().into(),
            from,
            to,
            count: positive_count(spec.count)?,
            protection: spec.protection.unwrap_or_default(),
            max_km: spec.max_km,
            max_hops: spec.max_hops,
            guards: None,
            kept: Box::default(),
            meta: spec.meta.clone(),
        })
    }
}

fn positive_count(count: Option<u32>) -> Result<u32, Flaw> {
    match count {
        Some(0) => flaw("count is 0", "Ask for at least one copy, or remove it."),
        count => Ok(count.unwrap_or(1)),
    }
}

fn too_many(count: u64, what: &str, limit: u64) -> Fault {
    Fault::new(
        "",
        format!("there are {count} {what}, past the limit of {}", grouped(limit)),
        "Correct the number, or plan the network in parts.",
    )
}

/// Checks the settings and the limits, before any memory is spent, and returns the size of the spectrum.
fn check_sizes(spec: &InstanceSpec) -> Result<u32, Fault> {
    match spec.format {
        None | Some(FORMAT) => {}
        Some(0) => return Err(Fault::new("format", "there is no format 0", "Write 1, or leave it out.")),
        Some(newer) => return Err(Fault::newer_format(newer.into())),
    }
    let wavelengths = match spec.wavelengths {
        None => {
            return Err(Fault::new(
                "wavelengths",
                "the size of the spectrum is not given",
                "Set wavelengths, or pass --wavelengths N or a grid such as --grid C21-C60.",
            ));
        }
        Some(0) => return Err(Fault::new("wavelengths", "the spectrum is empty", "Give at least 1.")),
        Some(wavelengths) => wavelengths,
    };
    if spec.grid.as_ref().is_some_and(|grid| !grid.is_valid()) {
        return Err(Fault::new(
            "grid",
            "its first centre or its step is not positive",
            "Write them as in 191.35 and 50.",
        ));
    }
    let copies = |count: Option<u32>| u64::from(count.unwrap_or(1));
    let width = |demand: &DemandSpec| if demand.protection.unwrap_or_default() == Protection::None { 1 } else { 2 };
    let is_protected =
        |path: &LightpathSpec| path.backup.is_some() || path.protection.unwrap_or_default() != Protection::None;
    let routed =
        spec.lightpaths.iter().map(|path| (copies(path.count) * (1 + u64::from(is_protected(path))), &path.id));
    let counts = routed.chain(spec.demands.iter().map(|demand| (copies(demand.count) * width(demand), &demand.id)));
    let sizes = [
        (wavelengths.into(), "wavelengths", limits::WAVELENGTHS.into()),
        (spec.nodes.len() as u64, "nodes", limits::NODES as u64),
        (spec.links.len() as u64, "links", limits::LINKS as u64),
        (spec.links.len() as u64 * u64::from(wavelengths), "link-wavelength pairs", limits::SLOTS),
        (counts.clone().map(|count| count.0).sum(), "lightpaths", limits::LIGHTPATHS),
    ];
    if let Some((count, what, limit)) = sizes.into_iter().find(|size| size.0 > size.2) {
        let largest = counts.max_by_key(|count| count.0).filter(|count| what == "lightpaths" && count.0 > limit);
        let place = largest.and_then(|count| count.1.as_deref()).map(|id| format!("count of {}", quoted(id)));
        return Err(Fault { place: place.unwrap_or_default(), ..too_many(count, what, limit) });
    }
    if spec.links.is_empty() {
        return Err(Fault::new("links", "there are none", "List the links, or add the file that holds them."));
    }
    Ok(wavelengths)
}

impl Fault {
    /// The refusal of a file in a later version of the format.
    pub fn newer_format(format: u64) -> Self {
        let cause = format!("the file has format {format}, and this release reads up to format {FORMAT}");
        Self::new("format", cause, "Please upgrade Wavelane.")
    }
}

/// Checks that ids are unique, and names each item without one after its ends, which stays stable as lists grow.
fn fill_ids(lightpaths: &mut [LightpathSpec], demands: &mut [DemandSpec], errors: &mut InputError) {
    let routed = lightpaths.iter_mut().enumerate().map(|(index, path)| {
        (Item::Lightpath(index), "lightpath", &mut path.id, path.route.first(), path.route.last())
    });
    let unrouted = demands
        .iter_mut()
        .enumerate()
        .map(|(index, demand)| (Item::Demand(index), "demand", &mut demand.id, Some(&demand.from), Some(&demand.to)));
    let mut taken = FxHashSet::default();
    let mut unnamed = Vec::new();
    for (item, kind, id, from, to) in routed.chain(unrouted) {
        if id.is_none() {
            unnamed.push((id, format!("{}-{}", from.map_or("", |from| from), to.map_or("", |to| to))));
        } else if let Some(id) = Option::as_deref(id).filter(|id| id.trim().is_empty() || !taken.insert(*id)) {
            let flaw = ("its id is empty or used twice".into(), "Give each lightpath and demand its own id.".into());
            errors.push(fault(item, format!("{kind} {}", quoted(id)), flaw));
        }
    }
    let mut maker = IdMaker::new(taken);
    for (id, stem) in unnamed {
        *id = Some(maker.make(stem));
    }
}
