//! Retuning: which pinned paths may move, and what follows for the question whether any plan exists.

use super::{Circuit, CircuitPath, Demand, Instance, Lightpath, Pin, Rules, SharedRules};

impl Pin {
    /// Its wavelength, unless it converts.
    pub fn only_wavelength(&self) -> Option<u32> {
        let first = self.wavelengths[0];
        self.wavelengths
            .iter()
            .all(|&wavelength| wavelength == first)
            .then_some(first)
    }
}

impl<'a> Circuit<'a> {
    /// The pin of one of its paths, if retuning may move that path.
    pub fn movable(&self, path: CircuitPath<'a>) -> Option<&'a Pin> {
        path.pin.filter(|_| !self.rules.locked)
    }
}

impl Instance {
    /// The pins that stay even under retuning.
    pub(crate) fn locked_pins(&self) -> impl Iterator<Item = &Pin> {
        let locked = self.circuits().filter(|circuit| circuit.rules.locked);
        locked.flat_map(|circuit| circuit.paths().filter_map(|path| path.pin))
    }

    /// An instance that has a plan for the fewest converters if this one has any retuning. No node
    /// may convert, and only locked paths are pinned. Each known route is a lightpath of its own,
    /// and one that converts in service is cut into single hops, since it may go on doing so.
    pub(crate) fn thawed(&self) -> Self {
        let mut thawed = self.without_traffic();
        for node in &mut thawed.nodes {
            node.cap = Some(0);
        }
        for circuit in self.circuits() {
            for path in circuit.paths() {
                thawed.add_thawed(&circuit, path);
            }
        }
        for demand in self
            .written_demands()
            .filter(|demand| demand.free_copies() > 0)
        {
            thawed.demands.push(Demand {
                count: demand.free_copies(),
                kept: Box::default(),
                ..demand.clone()
            });
        }
        thawed
    }

    fn add_thawed(&mut self, circuit: &Circuit, path: CircuitPath) {
        let Some(route) = path.route() else { return };
        let converts = path.pin.is_some_and(|pin| pin.only_wavelength().is_none());
        let length = if converts { 1 } else { route.len() };
        let rules = SharedRules::new(Rules {
            tunable: circuit.rules.tunable.clone(),
            ..Rules::default()
        });
        for (at, hops) in route.chunks(length).enumerate() {
            let fixed = path.pin.filter(|_| circuit.rules.locked).map(|pin| Pin {
                route: hops.into(),
                wavelengths: vec![pin.wavelengths[at]; length],
                fibers: None,
                width: pin.width,
                mode: None,
                regenerators: Vec::new(),
            });
            self.lightpaths.push(Lightpath {
                fixed: fixed.map(Box::new),
                width: circuit.width,
                rules: rules.clone(),
                ..Lightpath::single(circuit.id.clone(), hops)
            });
        }
    }
}
