//! From the rows of one copy to its entry. What is readable but wrong is left for `verify` to find.

use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::sync::Arc;
use wavelane::spec::{LightpathSpec, Meta};
use wavelane::text::quoted;
use wavelane::{Entry, Fault, Instance, Quality, Role};

/// One row: one hop, or all hops of one copy.
#[derive(Clone, Default)]
pub(super) struct Part {
    pub row: usize,
    pub hop: Option<u32>,
    /// Its `from` and `to`: the ends of the hop, or of the whole copy.
    pub ends: Vec<String>,
    /// The route of the whole copy.
    pub route: Vec<String>,
    pub links: Vec<String>,
    /// Empty if it is blocked.
    pub wavelengths: Vec<u32>,
    /// The wavelengths that its THz or nm give, where those differ from its channels.
    pub by_frequency: Option<Vec<u32>>,
    /// The width that it states.
    pub width: Option<u32>,
    pub mode: Option<String>,
    /// Those that it lists, if the table has a column for them.
    pub regenerators: Option<Vec<String>>,
    /// Of the stretch that its hop lies in.
    pub quality: Option<Quality>,
    pub fibers: Vec<u32>,
    /// Its cell in the column `converter`, if the table has one.
    pub converter: Option<String>,
    pub meta: Option<Meta>,
    /// Its place in the order of work, and whether that step is said to be hitless.
    pub step: Option<(u32, bool)>,
}

/// The rows of one entry, in the order of their hops.
#[derive(Clone)]
pub(super) struct Copy {
    pub id: String,
    /// What the column `copy` says.
    pub number: Option<u32>,
    pub role: Option<Role>,
    pub parts: Vec<Part>,
}

/// The routes that an instance gives, which a row for a whole copy need not repeat.
pub(super) struct GivenRoutes<'a> {
    instance: &'a Instance,
    by_id: OnceCell<FxHashMap<String, LightpathSpec>>,
}

impl<'a> GivenRoutes<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self {
            instance,
            by_id: OnceCell::new(),
        }
    }

    fn of(&self, copy: &Copy) -> Option<&[String]> {
        let by_id = self.by_id.get_or_init(|| {
            let lightpaths = self.instance.to_spec().lightpaths.into_iter();
            lightpaths
                .map(|mut path| (path.id.take().unwrap_or_default(), path))
                .collect()
        });
        let path = by_id
            .get(&copy.id)
            .or_else(|| by_id.get(self.instance.former_ids().get(&copy.id)?))?;
        if copy.role == Some(Role::Backup) {
            Some(&path.backup.as_ref()?.route)
        } else {
            Some(&path.route)
        }
    }
}

impl Copy {
    /// Whether a row with the same id, role and number is a further hop of it. Without copy
    /// numbers, a first hop starts the next copy.
    pub fn goes_on_with(&self, part: &Part) -> bool {
        if self.number.is_some() {
            return true;
        }
        if let Some(hop) = part.hop {
            return hop > 1;
        }
        let reached = self.parts.last().and_then(|last| last.ends.last());
        reached.is_some() && reached == part.ends.first()
    }
    fn is_one_row(&self) -> bool {
        matches!(self.parts[..], [Part { hop: None, .. }])
    }

    /// Its entry, or the row and the fault that keep it from being read.
    pub fn entry(&self, given: &GivenRoutes) -> Result<Entry, (usize, Fault)> {
        let gather = |list: fn(&Part) -> &Vec<u32>| {
            self.parts
                .iter()
                .flat_map(list)
                .copied()
                .collect::<Vec<_>>()
        };
        let (mut wavelengths, mut fibers) = (
            gather(|part| &part.wavelengths),
            gather(|part| &part.fibers),
        );
        let bare = self
            .parts
            .iter()
            .find(|part| part.fibers.is_empty() && !part.wavelengths.is_empty());
        if let Some(bare) = bare.filter(|_| !fibers.is_empty()) {
            let (place, cause) = (
                format!("lightpath {}", quoted(&self.id)),
                "this hop has no fiber, and others have",
            );
            return Err((
                bare.row,
                Fault::new(place, cause, "Give the fiber of every hop, or of none."),
            ));
        }
        let mut nodes = self.nodes();
        if self.is_one_row() {
            if let Some(route) = self.route_left_out(given) {
                nodes = route.iter().map(String::as_str).collect();
            }
            // One wavelength, or one fiber, may stand for all hops.
            for list in [&mut wavelengths, &mut fibers] {
                if let [only] = list[..] {
                    list.resize(nodes.len().max(2) - 1, only);
                }
            }
        }
        let links: Vec<Arc<str>> = self
            .parts
            .iter()
            .flat_map(|part| &part.links)
            .map(|link| link.as_str().into())
            .collect();
        let mut entry = Entry::default();
        entry.id = self.id.as_str().into();
        entry.role = self.role;
        entry.route = (!nodes.is_empty()).then(|| nodes.into_iter().map(Arc::from).collect());
        entry.links = links
            .iter()
            .any(|link| !link.is_empty())
            .then(|| links.into());
        entry.wavelengths = Some(wavelengths).filter(|list| !list.is_empty());
        entry.width = self.parts.iter().find_map(|part| part.width);
        entry.fibers = Some(fibers).filter(|list| !list.is_empty());
        entry.meta = self.parts.iter().find_map(|part| part.meta.clone());
        self.equip(&mut entry, given.instance);
        Ok(entry)
    }

    /// Gives its entry its mode, its regenerators and the quality of its stretches.
    fn equip(&self, entry: &mut Entry, instance: &Instance) {
        entry.mode = self
            .parts
            .iter()
            .find_map(|part| part.mode.as_deref())
            .map(Arc::from);
        let listed = self
            .parts
            .iter()
            .flat_map(|part| part.regenerators.iter().flatten());
        let listed: Arc<[Arc<str>]> = listed.map(|node| node.as_str().into()).collect();
        let has_column = self.parts[0].regenerators.is_some();
        if !listed.is_empty() || (has_column && entry.wavelengths.is_some() && instance.has_modes())
        {
            entry.regenerators = Some(listed);
        }
        let goes_on = |before: &Part, part: &Part| {
            before.wavelengths == part.wavelengths && part.regenerators.iter().all(Vec::is_empty)
        };
        let stretches = self.parts.chunk_by(goes_on);
        entry.signal = stretches.map(|parts| parts[0].quality).collect();
    }

    /// The route that the instance gives, where its one row has none and names no other ends.
    fn route_left_out<'a>(&self, given: &'a GivenRoutes) -> Option<&'a [String]> {
        let part = &self.parts[0];
        if !part.route.is_empty() {
            return None;
        }
        let route = given.of(self)?;
        let is_symmetric =
            !given.instance.is_directed() && part.wavelengths.len() <= 1 && part.fibers.len() <= 1;
        let fits = part.ends.is_empty()
            || leads(route, &part.ends)
            || is_symmetric && leads_back(route, &part.ends);
        fits.then_some(route)
    }

    /// Its route as its rows give it: hop by hop where they do, and else as a whole.
    fn nodes(&self) -> Vec<&str> {
        let whole = self
            .parts
            .iter()
            .map(|part| &part.route)
            .find(|route| !route.is_empty());
        let has_hops = !self.is_one_row() && self.parts.iter().any(|part| !part.ends.is_empty());
        if let Some(route) = whole.filter(|_| !has_hops) {
            return route.iter().map(String::as_str).collect();
        }
        let mut nodes: Vec<&str> = Vec::new();
        for part in &self.parts {
            let new_ends = match &part.ends[..] {
                [first, rest @ ..] if nodes.last() == Some(&first.as_str()) => rest,
                all => all,
            };
            nodes.extend(new_ends.iter().map(String::as_str));
        }
        nodes
    }

    /// A row that contradicts the others in the route, and how.
    pub fn contradiction(&self, instance: &Instance) -> Option<(usize, &'static str)> {
        if let [
            part @ Part {
                hop: None,
                route,
                ends,
                ..
            },
        ] = &self.parts[..]
        {
            let is_reversed = !instance.is_directed() && leads_back(route, ends);
            let agree = route.is_empty() || ends.is_empty() || leads(route, ends) || is_reversed;
            return (!agree).then_some((part.row, "its from and to are not the ends of its route"));
        }
        let skips = |pair: &&[Part]| {
            pair[0]
                .hop
                .zip(pair[1].hop)
                .is_some_and(|(hop, next)| next - hop != 1)
        };
        let width = self.parts.iter().find_map(|part| part.width);
        let is_other = |part: &&Part| part.width.is_some() && part.width != width;
        if let Some(part) = self.parts.iter().find(is_other) {
            return Some((part.row, "its hops differ in width"));
        }
        let mode = self.parts.iter().find_map(|part| part.mode.as_ref());
        let has_other_mode = |part: &&Part| part.mode.is_some() && part.mode.as_ref() != mode;
        if let Some(part) = self.parts.iter().find(has_other_mode) {
            return Some((part.row, "its hops differ in mode"));
        }
        if let Some(pair) = self.parts.windows(2).find(skips) {
            return Some((pair[1].row, "its hops are not numbered one after the other"));
        }
        let nodes = self.nodes();
        let other = self
            .parts
            .iter()
            .find(|part| !part.route.is_empty() && part.route != nodes)?;
        Some((other.row, "its route is not the one that its hops take"))
    }

    /// The first row for a hop whose cell in the column `converter` is not what its channels say.
    pub fn wrong_converter(&self) -> Option<usize> {
        let mut before = None;
        for part in self.parts.iter().filter(|_| !self.is_one_row()) {
            let (cell, here) = (part.converter.as_deref()?, part.wavelengths.first());
            let converts = before.is_some() && here.is_some() && before != here;
            let is_among =
                |words: &[&str]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
            let is_right = if converts {
                is_among(&["true", "yes", "1", "x"])
                    || part
                        .ends
                        .first()
                        .map_or(!cell.is_empty(), |node| node == cell)
            } else {
                is_among(&["", "false", "no", "0", "-"])
            };
            if !is_right {
                return Some(part.row);
            }
            before = here;
        }
        None
    }

    /// The same with its frequencies in place of its channels. The fibers were chosen for those, so
    /// they are left out.
    pub fn by_frequency(&self) -> Self {
        let mut copy = self.clone();
        for part in &mut copy.parts {
            part.fibers.clear();
            if let Some(wavelengths) = part.by_frequency.take() {
                part.wavelengths = wavelengths;
            }
        }
        copy
    }
}

/// Whether a route leads from the first of two ends to the second.
fn leads(route: &[String], ends: &[String]) -> bool {
    matches!((route, ends), ([first, .., last], [from, to]) if first == from && last == to)
}

fn leads_back(route: &[String], ends: &[String]) -> bool {
    matches!((route, ends), ([first, .., last], [from, to]) if first == to && last == from)
}
