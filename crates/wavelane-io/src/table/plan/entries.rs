//! From the rows of one copy to its entry. What is readable but wrong is left for `verify` to find.

use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::sync::Arc;
use wavelane::spec::{LightpathSpec, Meta};
use wavelane::text::quoted;
use wavelane::{Entry, Fault, Instance, Role};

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
    pub fibers: Vec<u32>,
    /// Its cell in the column `converter`, if the table has one.
    pub converter: Option<String>,
    pub meta: Option<Meta>,
}

/// The rows of one entry, in the order of their hops.
#[derive(Clone)]
pub(super) struct Copy {
    pub id: String,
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
        Self { instance, by_id: OnceCell::new() }
    }

    fn of(&self, copy: &Copy) -> Option<&[String]> {
        let by_id = self.by_id.get_or_init(|| {
            let lightpaths = self.instance.to_spec().lightpaths.into_iter();
            lightpaths.map(|mut path| (path.id.take().unwrap_or_default(), path)).collect()
        });
        let path = by_id.get(&copy.id).or_else(|| by_id.get(self.instance.former_ids().get(&copy.id)?))?;
        if copy.role == Some(Role::Backup) { Some(&path.backup.as_ref()?.route) } else { Some(&path.route) }
    }
}

impl Copy {
    fn is_one_row(&self) -> bool {
        matches!(self.parts[..], [Part { hop: None, .. }])
    }

    /// Its entry, or the row and the fault that keep it from being read.
    pub fn entry(&self, given: &GivenRoutes) -> Result<Entry, (usize, Fault)> {
        let gather = |list: fn(&Part) -> &Vec<u32>| self.parts.iter().flat_map(list).copied().collect::<Vec<_>>();
        let (mut wavelengths, mut fibers) = (gather(|part| &part.wavelengths), gather(|part| &part.fibers));
        let bare = self.parts.iter().find(|part| part.fibers.is_empty() && !part.wavelengths.is_empty());
        if let Some(bare) = bare.filter(|_| !fibers.is_empty()) {
            let (place, cause) = (format!("lightpath {}", quoted(&self.id)), "this hop has no fiber, and others have");
            return Err((bare.row, Fault::new(place, cause, "Give the fiber of every hop, or of none.")));
        }
        let mut nodes = self.nodes();
        if self.is_one_row() {
            let is_symmetric = !given.instance.is_directed() && wavelengths.len() <= 1 && fibers.len() <= 1;
            if self.parts[0].route.is_empty()
                && let Some(route) = given.of(self)
                && (nodes.is_empty() || has_ends(route, &self.parts[0].ends, is_symmetric))
            {
                nodes = route.iter().map(String::as_str).collect();
            }
            // One wavelength, or one fiber, may stand for all hops.
            for list in [&mut wavelengths, &mut fibers] {
                if let [only] = list[..] {
                    list.resize(nodes.len().max(2) - 1, only);
                }
            }
        }
        let links: Vec<Arc<str>> =
            self.parts.iter().flat_map(|part| &part.links).map(|link| link.as_str().into()).collect();
        let mut entry = Entry::default();
        entry.id = self.id.as_str().into();
        entry.role = self.role;
        entry.route = (!nodes.is_empty()).then(|| nodes.into_iter().map(Arc::from).collect());
        entry.links = links.iter().any(|link| !link.is_empty()).then(|| links.into());
        entry.wavelengths = Some(wavelengths).filter(|list| !list.is_empty());
        entry.fibers = Some(fibers).filter(|list| !list.is_empty());
        entry.meta = self.parts.iter().find_map(|part| part.meta.clone());
        Ok(entry)
    }

    /// Its route as its rows give it: hop by hop where they do, and else as a whole.
    fn nodes(&self) -> Vec<&str> {
        let whole = self.parts.iter().map(|part| &part.route).find(|route| !route.is_empty());
        let has_hops = !self.is_one_row() && self.parts.iter().any(|part| !part.ends.is_empty());
        if let Some(route) = whole.filter(|_| !has_hops) {
            return route.iter().map(String::as_str).collect();
        }
        let mut nodes: Vec<&str> = Vec::new();
        for part in &self.parts {
            let joins = nodes.last().is_some_and(|&last| part.ends.first().is_some_and(|first| first == last));
            nodes.extend(part.ends.iter().skip(usize::from(joins)).map(String::as_str));
        }
        nodes
    }

    /// A row that contradicts the others in the route, and how.
    pub fn contradiction(&self, is_directed: bool) -> Option<(usize, &'static str)> {
        if let [part @ Part { hop: None, .. }] = &self.parts[..] {
            let agree =
                part.route.is_empty() || part.ends.is_empty() || has_ends(&part.route, &part.ends, !is_directed);
            return (!agree).then_some((part.row, "its from and to are not the ends of its route"));
        }
        let skips = |pair: &&[Part]| pair[0].hop.zip(pair[1].hop).is_some_and(|(hop, next)| next - hop != 1);
        if let Some(pair) = self.parts.windows(2).find(skips) {
            return Some((pair[1].row, "its hops are not numbered one after the other"));
        }
        let nodes = self.nodes();
        let other = self.parts.iter().find(|part| !part.route.is_empty() && part.route != nodes)?;
        Some((other.row, "its route is not the one that its hops take"))
    }

    /// The first row for a hop whose cell in the column `converter` is not what its channels say.
    pub fn wrong_converter(&self) -> Option<usize> {
        let mut before = None;
        for part in self.parts.iter().filter(|_| !self.is_one_row()) {
            let (cell, here) = (part.converter.as_deref()?, part.wavelengths.first());
            let converts = before.is_some() && here.is_some() && before != here;
            let is_among = |words: &[&str]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
            let is_right = if converts {
                is_among(&["true", "yes", "1", "x"]) || part.ends.first().map_or(!cell.is_empty(), |node| node == cell)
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

    /// The same with its frequencies in place of its channels. The fibers were chosen for those, so they are left out.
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

fn has_ends(route: &[String], ends: &[String], either_way: bool) -> bool {
    let ([first, .., last], [from, to]) = (route, ends) else { return false };
    (first, last) == (from, to) || (either_way && (first, last) == (to, from))
}
