//! What sets one path apart from the others on its route: the rules of its order, and the channels
//! that it has in service.

use rustc_hash::FxHashMap;
use std::sync::Arc;

use super::{Item, Numbered, Problem};
use crate::model::{Band, Demand, Hop, PathRef, Pin, Role, Rules};

#[derive(Clone, Copy)]
pub(crate) enum Routing<'a> {
    Given(&'a [Hop]),
    Chosen(&'a Demand),
}

#[derive(Clone, Copy)]
pub(crate) struct Profile<'a> {
    id: &'a Arc<str>,
    copy: u32,
    /// Its position in the plan.
    pub entry: u32,
    pub width: u16,
    pub role: Role,
    pub rules: &'a Rules,
    pub routing: Routing<'a>,
    /// Where it is in service. Leaving costs a move.
    pub home: Option<&'a Pin>,
    /// The wavelength of a pinned partner that it has to share.
    pub bound_to: Option<u16>,
    /// The other path of its circuit, unless that is pinned.
    partner: Option<u32>,
    /// Its position among the problem's diverse groups.
    pub diverse: Option<u32>,
}

impl Profile<'_> {
    pub fn partner(&self) -> Option<usize> {
        self.partner.map(|path| path as usize)
    }

    /// The partner with which it takes one wavelength.
    pub fn twin(&self) -> Option<usize> {
        self.partner().filter(|_| self.rules.same_wavelength)
    }

    pub fn may_convert(&self) -> bool {
        !self.rules.same_wavelength
    }

    /// Whether its block may start at this wavelength.
    pub fn tunes_to(&self, wavelength: u16) -> bool {
        let block = Band::of_block(u32::from(wavelength) + 1, self.width.into());
        self.bound_to.is_none_or(|only| only == wavelength) && self.rules.tunes_to(block)
    }

    /// Whether it is in service, on other wavelengths than these.
    pub fn is_moved_by(&self, wavelengths: impl IntoIterator<Item = u16>) -> bool {
        let numbered = wavelengths
            .into_iter()
            .map(|wavelength| u32::from(wavelength) + 1);
        self.home.is_some_and(|home| {
            numbered
                .zip(&home.wavelengths)
                .any(|(new, &old)| new != old)
        })
    }

    /// The wavelengths that it has in service, from 0.
    pub fn home_wavelengths(&self) -> Option<Vec<u16>> {
        let numbered = self.home?.wavelengths.iter();
        Some(
            numbered
                .map(|&wavelength| (wavelength - 1) as u16)
                .collect(),
        )
    }

    pub fn name(&self) -> PathRef {
        PathRef {
            id: self.id.to_string(),
            copy: self.copy + 1,
            role: self.role,
        }
    }
}

/// One for each path of a problem, and the working paths of each diverse group that has a route to
/// choose.
#[derive(Clone, Default)]
pub(crate) struct Profiles<'a> {
    pub of_paths: Vec<Profile<'a>>,
    pub diverse: Vec<Vec<usize>>,
}

impl<'a> Profiles<'a> {
    pub fn new(problem: &Problem<'a>) -> Self {
        let mut numbered: Vec<(usize, Profile)> = Vec::with_capacity(problem.path_count());
        let mut paths = problem.numbered_paths().peekable();
        while let Some(own) = paths.next() {
            let mut first = profile(problem, own);
            let is_partner = |next: &Numbered| next.circuit.working.entry == own.path.entry;
            if let Some(backup) = paths.next_if(is_partner) {
                let mut second = profile(problem, backup);
                first.partner = Some(backup.number as u32);
                second.partner = Some(own.number as u32);
                numbered.push((backup.number, second));
            } else if own.circuit.rules.same_wavelength {
                let partner = own.circuit.paths().find(|path| path.role != first.role);
                let pin = partner.and_then(|partner| partner.pin);
                first.bound_to = pin.map(|pin| (pin.wavelengths[0] - 1) as u16);
            }
            numbered.push((own.number, first));
        }
        numbered.sort_unstable_by_key(|&(number, _)| number);
        let mut profiles = Self {
            of_paths: numbered.into_iter().map(|(_, profile)| profile).collect(),
            diverse: Vec::new(),
        };
        if problem.instance.has_diverse_demands() {
            profiles.group_diverse();
        }
        profiles
    }

    /// Paths in service are left out, since each demand keeps off those by itself.
    fn group_diverse(&mut self) {
        let mut named = FxHashMap::default();
        for (path, profile) in self.of_paths.iter_mut().enumerate() {
            if let Some(name) = &profile.rules.diverse
                && profile.role == Role::Working
                && profile.home.is_none()
            {
                let group = *named.entry(name).or_insert(self.diverse.len());
                if group == self.diverse.len() {
                    self.diverse.push(Vec::new());
                }
                self.diverse[group].push(path);
                profile.diverse = Some(group as u32);
            }
        }
    }

    /// The other working paths from which a path has to be diverse. Given routes are taken as they
    /// are among themselves.
    pub fn rivals(&self, path: usize) -> impl Iterator<Item = usize> {
        let is_chosen = |path: usize| matches!(self.of_paths[path].routing, Routing::Chosen(_));
        let group = self.of_paths.get(path).and_then(|profile| profile.diverse);
        let members = group
            .into_iter()
            .flat_map(|group| &self.diverse[group as usize]);
        members
            .copied()
            .filter(move |&other| other != path && (is_chosen(path) || is_chosen(other)))
    }
}

fn profile<'a>(problem: &Problem<'a>, numbered: Numbered<'a>) -> Profile<'a> {
    let Numbered {
        item,
        circuit,
        path,
        ..
    } = numbered;
    Profile {
        id: circuit.id,
        copy: circuit.copy as u32,
        entry: path.entry as u32,
        width: circuit.width as u16,
        role: path.role,
        rules: circuit.rules,
        routing: match item {
            Item::Group(group) => Routing::Given(problem.groups[group].route),
            Item::Request(request) => Routing::Chosen(problem.requests[request].demand),
        },
        home: path.pin,
        bound_to: None,
        partner: None,
        diverse: None,
    }
}
