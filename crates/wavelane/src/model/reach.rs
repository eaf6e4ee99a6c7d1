//! How far a mode reaches. What impairs a signal adds up along a stretch and never shrinks, so each
//! part of a stretch that is within reach is within reach too.

use super::spec::{Figures, ModeSignal};
use super::{Hop, Instance, MM_PER_KM, Mode, ModeId, NodeId, Quality};
use crate::text::quoted;

/// Ratios are counted in thousandths of a dB.
pub(super) const PER_DB: f64 = 1e3;

/// The figures of some links in one direction, added up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Sums {
    noise: u64,
    cd: u64,
    pmd_squared: u64,
    pdl_squared: u64,
}

impl Sums {
    /// A figure without a curve stays 0, so that searches do not tell routes apart by it.
    fn plus(self, figures: Figures, signal: &ModeSignal) -> Self {
        let added = |sum: u64, figure: u32, power: u32, curve: &[[u32; 2]]| {
            if curve.is_empty() {
                return 0;
            }
            sum.saturating_add(u64::from(figure).pow(power))
        };
        Self {
            noise: added(self.noise, figures.noise, 1, &signal.noise),
            cd: added(self.cd, figures.cd, 1, &signal.cd),
            pmd_squared: added(self.pmd_squared, figures.pmd, 2, &signal.pmd),
            pdl_squared: added(self.pdl_squared, figures.pdl, 2, &signal.pdl),
        }
    }

    fn is_within(&self, other: &Self) -> bool {
        self.noise <= other.noise
            && self.cd <= other.cd
            && self.pmd_squared <= other.pmd_squared
            && self.pdl_squared <= other.pdl_squared
    }

    /// What the receiver gets; `None` past the end of a curve.
    fn received(self, signal: &ModeSignal) -> Option<Received> {
        let all = self.plus(signal.ends, signal);
        let snr = i64::from(signal.best_snr) - taken_off(&signal.noise, all.noise)?;
        let penalties = taken_off(&signal.cd, all.cd)?
            + taken_off(&signal.pmd, root(all.pmd_squared))?
            + taken_off(&signal.pdl, root(all.pdl_squared))?;
        Some(Received {
            snr,
            margin: snr - penalties - i64::from(signal.needs),
        })
    }
}

struct Received {
    snr: i64,
    margin: i64,
}

/// The square root, rounded up.
fn root(square: u64) -> u64 {
    let below = square.isqrt();
    below + u64::from(below * below < square)
}

/// The height of a curve, rounded up; `None` past its last point. It is level before its first.
fn taken_off(curve: &[[u32; 2]], amount: u64) -> Option<i64> {
    if curve.is_empty() {
        return Some(0);
    }
    let next = curve.partition_point(|&[at, _]| u64::from(at) < amount);
    let [right, high] = curve.get(next)?.map(u64::from);
    if next == 0 {
        return Some(high as i64);
    }
    let [left, low] = curve[next - 1].map(u64::from);
    Some((low + ((high - low) * (amount - left)).div_ceil(right - left)) as i64)
}

/// What the hops of a stretch have done to its signal. What its mode does not limit stays 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Impairments {
    mm: u64,
    there: Sums,
    back: Sums,
}

impl Impairments {
    pub fn is_within(&self, other: &Self) -> bool {
        self.mm <= other.mm
            && self.there.is_within(&other.there)
            && self.back.is_within(&other.back)
    }

    /// The ratio on the way there, and the lesser margin of the ways that count.
    fn received(&self, signal: &ModeSignal) -> Option<Received> {
        let mut received = self.there.received(signal)?;
        if signal.both_ways {
            received.margin = received.margin.min(self.back.received(signal)?.margin);
        }
        Some(received)
    }
}

impl Mode {
    fn figures_on(&self, hop: Hop) -> Option<Figures> {
        let link = self.figures[hop.link().index()];
        if hop.is_backwards() {
            link.backward
        } else {
            link.forward
        }
    }
}

impl Instance {
    /// The impairments after one more hop, within reach or not; `None` if it passes no such signal.
    fn added(&self, mode: &Mode, mut sum: Impairments, hop: Hop) -> Option<Impairments> {
        if mode.reach_mm.is_some() {
            sum.mm += self.link(hop.link()).mm();
        }
        if let Some(signal) = &mode.spec.signal {
            sum.there = sum.there.plus(mode.figures_on(hop)?, signal);
            if signal.both_ways {
                sum.back = sum.back.plus(mode.figures_on(hop.reversed())?, signal);
            }
        }
        Some(sum)
    }

    /// The impairments after one more hop; `None` if that is out of reach.
    pub(crate) fn impaired(
        &self,
        mode: Option<ModeId>,
        so_far: Impairments,
        hop: Hop,
    ) -> Option<Impairments> {
        let Some(mode) = mode else {
            return Some(so_far);
        };
        let mode = self.mode(mode);
        let sum = self.added(mode, so_far, hop)?;
        if mode.reach_mm.is_some_and(|most| sum.mm > most) {
            return None;
        }
        match &mode.spec.signal {
            Some(signal) if sum.received(signal)?.margin < self.least_margin() => None,
            _ => Some(sum),
        }
    }

    fn least_margin(&self) -> i64 {
        self.margin_db.map_or(0, |db| (db * PER_DB).round() as i64)
    }

    /// The hops of a route as a signal from `start` takes them. It may be written the other way round.
    fn as_sent(&self, route: &[Hop], start: NodeId) -> Vec<Hop> {
        if self.tail(route[0]) == start {
            route.to_vec()
        } else {
            route.iter().map(|hop| hop.reversed()).collect()
        }
    }

    /// For each hop of a route, the position before which the longest stretch from there ends. That
    /// is its own, if it alone is out of reach.
    pub(crate) fn reach_along(
        &self,
        mode: Option<ModeId>,
        route: &[Hop],
        start: NodeId,
    ) -> Vec<usize> {
        if mode.is_none() {
            return vec![route.len(); route.len()];
        }
        let hops = self.as_sent(route, start);
        let mut ends = Vec::with_capacity(hops.len());
        for first in 0..hops.len() {
            let mut so_far = Impairments::default();
            let mut end = first;
            while let Some(&hop) = hops.get(end)
                && let Some(more) = self.impaired(mode, so_far, hop)
            {
                so_far = more;
                end += 1;
            }
            ends.push(end);
        }
        ends
    }

    /// The nodes at which a path is regenerated, in its order: where its wavelength changes, and
    /// where that is listed.
    pub(crate) fn regenerated_at(
        &self,
        route: &[Hop],
        wavelengths: &[u32],
        is_listed: impl Fn(NodeId) -> bool,
    ) -> Vec<NodeId> {
        let mut nodes = Vec::new();
        for (pair, node) in wavelengths.windows(2).zip(self.inner_nodes(route)) {
            if pair[0] != pair[1] || is_listed(node) {
                nodes.push(node);
            }
        }
        nodes
    }

    /// The positions of the hops between the ends of a route and its regenerators.
    pub(crate) fn stretches(&self, route: &[Hop], regenerators: &[NodeId]) -> Vec<Stretch> {
        let mut stretches = Vec::new();
        let mut first = 0;
        for (at, &hop) in route.iter().enumerate() {
            if at + 1 == route.len() || regenerators.contains(&self.head(hop)) {
                stretches.push(first..at + 1);
                first = at + 1;
            }
        }
        stretches
    }

    /// The signal quality of one stretch of a route; `None` if its mode has no figures that go so far.
    fn quality(&self, mode: &Mode, sent: &[Hop]) -> Option<Quality> {
        let signal = mode.spec.signal.as_ref()?;
        let mut sum = Impairments::default();
        for &hop in sent {
            sum = self.added(mode, sum, hop)?;
        }
        let received = sum.received(signal)?;
        Some(Quality {
            snr_db: received.snr as f64 / PER_DB,
            margin_db: received.margin as f64 / PER_DB,
        })
    }

    /// The signal quality of each stretch of a path, if its mode has figures for all of them.
    pub(crate) fn qualities(&self, path: &Lit) -> Option<Box<[Quality]>> {
        let mode = self.mode(path.mode?);
        let sent = self.as_sent(path.route, path.start);
        let stretches = self.stretches(path.route, path.regenerators).into_iter();
        stretches
            .map(|own| self.quality(mode, &sent[own]))
            .collect()
    }

    /// Checks that each stretch of a path is within reach.
    pub(crate) fn check_reach(&self, path: &Lit) -> Result<(), String> {
        let Some(mode) = path.mode else {
            return Ok(());
        };
        let sent = self.as_sent(path.route, path.start);
        for stretch in self.stretches(path.route, path.regenerators) {
            let hops = &sent[stretch.clone()];
            let onward = |so_far, &hop| self.impaired(Some(mode), so_far, hop);
            if hops
                .iter()
                .try_fold(Impairments::default(), onward)
                .is_none()
            {
                let [from, to] = self.ends(&path.route[stretch]);
                return Err(format!(
                    "its stretch from {} to {} is out of reach: {}",
                    self.node_label(from),
                    self.node_label(to),
                    self.why_out_of_reach(mode, hops)
                ));
            }
        }
        Ok(())
    }

    /// A number by which the mode is greatest that comes closest to reaching over these hops.
    pub(crate) fn staying_power(&self, mode: ModeId, hops: &[Hop]) -> (u64, i64) {
        let mode = self.mode(mode);
        let margin = self
            .quality(mode, hops)
            .map(|own| (own.margin_db * PER_DB) as i64);
        (
            mode.reach_mm.unwrap_or(u64::MAX),
            margin.unwrap_or(i64::MIN),
        )
    }

    /// Why these hops are too much for one stretch.
    pub(crate) fn why_out_of_reach(&self, mode: ModeId, hops: &[Hop]) -> String {
        let mode = self.mode(mode);
        let name = quoted(&mode.id);
        let mm = self.route_mm(hops);
        if let Some(most) = mode.reach_mm.filter(|&most| mm > most) {
            let [km, most] = [mm, most].map(|own| own as f64 / MM_PER_KM);
            return format!("it is {km} km long, and the mode {name} reaches {most} km");
        }
        match self.quality(mode, hops) {
            Some(quality) => format!(
                "in the mode {name} its margin is {} dB, and must be {} dB",
                quality.margin_db,
                self.least_margin() as f64 / PER_DB
            ),
            None => format!("its noise or dispersion is past all that the mode {name} bears"),
        }
    }

    /// One sentence for each lightpath or demand with a path in service that is out of reach.
    pub(super) fn pins_out_of_reach(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if !self.has_modes() {
            return warnings;
        }
        let mut last_warned = None;
        for circuit in self.circuits() {
            for pin in circuit.paths().filter_map(|path| path.pin) {
                let checked = self.check_reach(&Lit {
                    route: &pin.route,
                    start: circuit.ends[0],
                    mode: pin.mode,
                    regenerators: &self.regenerators_of(pin),
                });
                if let Err(fault) = checked
                    && last_warned.replace(circuit.id) != Some(circuit.id)
                {
                    warnings.push(format!(
                        "lightpath {}: {fault}. It is in service, and is taken as it is. If it has \
                         regenerators, list them",
                        quoted(circuit.id)
                    ));
                }
            }
        }
        warnings
    }
}

/// The positions in a route of the hops of one stretch.
pub(crate) type Stretch = std::ops::Range<usize>;

/// All that decides the signal quality of a path.
pub(crate) struct Lit<'a> {
    pub route: &'a [Hop],
    /// The end from which its circuit sends.
    pub start: NodeId,
    pub mode: Option<ModeId>,
    pub regenerators: &'a [NodeId],
}
