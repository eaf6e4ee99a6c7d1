//! GNPy's requests and responses as demands and lightpaths.
//!
//! A request is a demand, which passes the ROADMs that it includes. With a whole route it is a
//! lightpath, and with a channel a live one. A response is a lightpath on the route that GNPy chose.

use rustc_hash::FxHashSet;
use serde_json::{Value, json};
use wavelane::Fault;
use wavelane::spec::{DemandSpec, Fixed, LightpathSpec, Meta};
use wavelane::text::{listed, quoted};

use super::atlas::{Atlas, Route};
use super::channels::{Channels, Pinned, Taken};
use super::disjoint::{self, Disjoint};
use super::export::{USUAL_GBPS, usual_bandwidth};
use super::network::Lines;
use super::order::Order;
use super::request::Request;
use super::{Files, to_meta};
use crate::draft::{Draft, NO_ROW};
use crate::flexible::Block;
use crate::spectrum::fiber_count;

impl Files {
    /// The sets that are still to be kept apart. GNPy has done that where it has answered them.
    fn open_disjoint_sets(&self, answered: &FxHashSet<&str>, draft: &mut Draft) -> Vec<&Disjoint> {
        if draft.reads_as_first_release {
            return Vec::new();
        }
        let is_open = |set: &&Disjoint| set.ids.iter().any(|id| !answered.contains(id.as_str()));
        let sets: Vec<&Disjoint> = self.disjoint.iter().filter(is_open).collect();
        draft.is_read_otherwise_now |= !sets.is_empty();
        sets
    }

    /// Adds all requests and responses, and the spectrum unless the user gives it.
    pub fn add_traffic(&self, draft: &mut Draft) {
        let files = self.networks.iter().map(|network| &network.file);
        let Some(first_file) = files
            .chain(self.requests.iter().map(|request| &request.file))
            .next()
        else {
            return;
        };
        let responses = self
            .requests
            .iter()
            .filter(|request| request.is_response() && !request.elements.is_empty());
        let answered: FxHashSet<&str> = responses.flat_map(Request::answered_ids).collect();
        let (mut orders, mut widths_ghz) = (Vec::new(), Vec::new());
        for in_file in self.requests.chunk_by(|a, b| a.file == b.file) {
            draft.enter(&in_file[0].file);
            for request in in_file {
                if !request.is_response() && answered.contains(request.id.as_str()) {
                    widths_ghz.extend(request.spacing_ghz);
                } else if request.is_response() && request.elements.is_empty() {
                    draft.note(format_args!(
                        "the response {} has no route, and is dropped",
                        quoted(&request.id)
                    ));
                } else {
                    orders.push(self.order(request, draft));
                }
            }
        }

        draft.enter(first_file);
        widths_ghz.extend(orders.iter().filter_map(Order::width_ghz));
        let pinned: Vec<Pinned> = orders
            .iter()
            .flat_map(|order| order.pinned.iter().copied())
            .collect();
        let mut traffic = Traffic {
            channels: Channels::settle(&widths_ghz, &pinned, &self.lines, draft),
            atlas: Atlas::new(&draft.spec, &self.lines),
            lines: &self.lines,
            in_use: FxHashSet::default(),
            taken: Vec::new(),
            doubts: Doubts::default(),
            is_for_helper: draft.options.for_gnpy_helper,
        };
        let sets = self.open_disjoint_sets(&answered, draft);
        let disjoint_routes = disjoint::settle(&sets, &orders, &traffic.atlas, draft);
        for in_file in orders.chunk_by(|a, b| a.request.file == b.request.file) {
            draft.enter(&in_file[0].request.file);
            for order in in_file {
                match &order.request.ends {
                    Some(ends) => {
                        let route = disjoint_routes.get(order.request.id.as_str());
                        traffic.add_request(order, ends, route, draft);
                    }
                    None => traffic.add_response(order, draft),
                }
            }
            std::mem::take(&mut traffic.doubts).tell(draft);
        }
        draft.enter(first_file);
        traffic
            .channels
            .narrow_links(&self.lines, &traffic.taken, draft);
    }
}

/// The requests of one file, by what could not be honoured.
#[derive(Default)]
struct Doubts {
    loose: Vec<String>,
    completed: Vec<String>,
    off_grid: Vec<String>,
    clashing: Vec<String>,
}

impl Doubts {
    fn tell(self, draft: &mut Draft) {
        let kinds = [
            (
                self.loose,
                "no route was found that passes the LOOSE hops, so they are left out, as in GNPy. Correct them",
            ),
            (
                self.completed,
                "the route is the shortest that meets the request, as in GNPy. Name every ROADM \
                 on it to fix another",
            ),
            (
                self.off_grid,
                "the pinned spectrum is no channel of the grid, so it is only kept clear, and is \
                 not listed in the plan. Pass a --grid that it lies on",
            ),
            (
                self.clashing,
                "the pinned channel is taken or not on offer, and is planned afresh. Correct its N",
            ),
        ];
        for (ids, doubt) in kinds.into_iter().filter(|(ids, _)| !ids.is_empty()) {
            draft.warn(format_args!(
                "for {}, {doubt}",
                listed(ids.iter().map(|id| quoted(id)), 3)
            ));
        }
    }
}

struct Traffic<'a> {
    atlas: Atlas,
    channels: Channels,
    lines: &'a Lines,
    /// Each link, fiber and wavelength that a live lightpath holds.
    in_use: FxHashSet<(usize, usize, u32)>,
    taken: Vec<Taken>,
    doubts: Doubts,
    is_for_helper: bool,
}

impl Traffic<'_> {
    fn add_request(
        &mut self,
        order: &Order,
        [source, destination]: &[String; 2],
        disjoint_route: Option<&Route>,
        draft: &mut Draft,
    ) {
        let request = order.request;
        let sites = [source, destination].map(|end| end.strip_prefix("trx ").unwrap_or(end));
        if let Some(site) = sites
            .into_iter()
            .find(|&site| self.lines.amplifier_sites.contains(site))
        {
            let cause = format!(
                "it ends at {}, which was read as an amplifier site",
                quoted(site)
            );
            let remedy = "Write ROADM, in capitals, as that city's Type on the sheet Nodes.";
            let place = format!("request {}", quoted(&request.id));
            draft.fault(NO_ROW, Fault::new(place, cause, remedy));
            return;
        }
        if let Some(route) = disjoint_route {
            if route.is_completed && !order.pinned.is_empty() {
                self.doubts.completed.push(request.id.clone());
            }
            return self.add_routed(order, route, draft);
        }
        let is_bound = order.is_bound();
        let mut demand = DemandSpec::new(
            self.atlas.node_name(source),
            self.atlas.node_name(destination),
        );
        let has_ends = self.atlas.has_node(source) && self.atlas.has_node(destination);
        if (is_bound || !request.elements.is_empty()) && has_ends && !draft.reads_as_first_release {
            let names_only_nodes = request.elements.iter().all(|uid| self.atlas.has_node(uid));
            match self
                .atlas
                .route(source, &request.elements, destination, &[])
            {
                Ok(route)
                    if order.pinned.is_empty()
                        && names_only_nodes
                        && (route.is_completed || !is_bound) =>
                {
                    draft.is_read_otherwise_now = true;
                    demand.via = self.nodes_between(&request.elements, &demand);
                }
                Ok(route) => {
                    if route.is_completed {
                        self.doubts.completed.push(request.id.clone());
                    }
                    draft.is_read_otherwise_now = true;
                    return self.add_routed(order, &route, draft);
                }
                Err(cause) if is_bound => draft.warn(format_args!(
                    "the request {} is planned without its route and channel, because {cause}. \
                     Correct its hops",
                    quoted(&request.id)
                )),
                Err(_) => self.doubts.loose.push(request.id.clone()),
            }
        }
        demand.id = Some(request.id.clone());
        demand.count = Some(order.count);
        let width = self.channels.width_of(order.width_ghz());
        demand.width = Some(width);
        demand.meta = self.meta(order, width);
        draft.demand(NO_ROW, demand);
    }

    /// The nodes of these elements, each once and without the ends of the demand.
    fn nodes_between(&self, elements: &[String], demand: &DemandSpec) -> Vec<String> {
        let mut nodes: Vec<String> = elements
            .iter()
            .map(|uid| self.atlas.node_name(uid).into())
            .collect();
        nodes.retain(|node| *node != demand.from && *node != demand.to);
        nodes.dedup();
        nodes
    }

    fn add_response(&mut self, order: &Order, draft: &mut Draft) {
        let elements = &order.request.elements;
        if draft.options.live_responses {
            draft.note("the routes and channels of responses are kept, as live lightpaths");
        } else {
            draft.note(
                "the routes of responses are kept, and their channels are planned afresh; to keep \
                 those too, pass --live-responses",
            );
        }
        if let Some(route) = self.atlas.route_along(elements) {
            return self.add_routed(order, &route, draft);
        }
        // The route does not fit the network, and validation will say where.
        let mut nodes = Vec::new();
        for (at, uid) in elements.iter().enumerate() {
            let is_end = at == 0 || at + 1 == elements.len();
            if is_end || self.atlas.has_node(uid) {
                nodes.push(self.atlas.node_name(uid));
            }
        }
        let mut path = LightpathSpec::new(nodes);
        path.route.dedup();
        path.id = Some(order.request.id.clone());
        draft.lightpath(NO_ROW, path);
    }

    /// Adds a live lightpath for each pinned channel, and one item for the copies that remain.
    fn add_routed(&mut self, order: &Order, route: &Route, draft: &mut Draft) {
        let id = &order.request.id;
        let mut path = self.atlas.lightpath(route);
        let width = self.channels.width_of(order.width_ghz());
        path.width = Some(width);
        path.meta = self.meta(order, width);
        let (mut paths, mut remaining) = (Vec::new(), order.count);
        for &pinned in &order.pinned {
            let Some(blocks) = self.channels.blocks_of(pinned) else {
                let on_route = route.hops.iter().map(|hop| Taken {
                    link: hop.link,
                    fiber: hop.fiber.unwrap_or(0),
                    band: pinned.band,
                });
                self.taken.extend(on_route);
                self.doubts.off_grid.push(id.clone());
                remaining =
                    remaining.saturating_sub(order.count.div_ceil(order.pinned.len() as u32));
                continue;
            };
            for block in blocks {
                let Some(fibers) = self.claim(route, block, draft) else {
                    self.doubts.clashing.push(id.clone());
                    continue;
                };
                let mut live = path.clone();
                live.fixed = Some(Fixed::Throughout(block.first));
                live.width = Some(block.width);
                live.meta = self.meta(order, block.width);
                let has_choice = route
                    .hops
                    .iter()
                    .any(|hop| fiber_count(&draft.spec.links[hop.link]) > 1);
                live.fixed_fibers =
                    has_choice.then(|| fibers.iter().map(|&fiber| fiber as u32 + 1).collect());
                paths.push(live);
                remaining = remaining.saturating_sub(1);
            }
        }
        if remaining > 0 {
            path.count = Some(remaining);
            paths.push(path);
        }

        let ids = ids_for(paths.len(), order.request);
        for (mut path, id) in paths.into_iter().zip(ids) {
            path.id = Some(id);
            draft.lightpath(NO_ROW, path);
        }
    }

    /// Takes a block on each hop, on the fiber that is named or else on the first that is free.
    fn claim(&mut self, route: &Route, block: Block, draft: &Draft) -> Option<Vec<usize>> {
        let mut fibers = Vec::new();
        for hop in &route.hops {
            let bands = self.lines.bands.get(&hop.link);
            let is_free = |&fiber: &usize| {
                block.wavelengths().all(|wavelength| {
                    !self.in_use.contains(&(hop.link, fiber, wavelength))
                        && (self.channels).offers(bands.and_then(|own| own.get(fiber)), wavelength)
                })
            };
            let mut candidates = hop
                .fiber
                .map_or(0..fiber_count(&draft.spec.links[hop.link]), |fiber| {
                    fiber..fiber + 1
                });
            fibers.push(candidates.find(is_free)?);
        }
        for (hop, &fiber) in route.hops.iter().zip(&fibers) {
            let slots = block.wavelengths().map(|own| (hop.link, fiber, own));
            self.in_use.extend(slots);
        }
        Some(fibers)
    }

    /// What the way back needs. Fields that it would write so anyway are left out.
    fn meta(&self, order: &Order, width: u32) -> Option<Meta> {
        let request = order.request;
        let mut own =
            json!({"trx_type": request.trx_type, "trx_mode": request.trx_mode, "gbps": order.gbps});
        let ends = match &request.ends {
            Some([source, destination]) => [Some(source), Some(destination)],
            None => [request.elements.first(), request.elements.last()],
        };
        for (field, uid) in ["source", "destination"].into_iter().zip(ends) {
            if uid.is_some_and(|uid| self.atlas.is_second_transceiver(uid)) {
                own[field] = json!(uid);
            }
        }
        if request.is_bidirectional {
            own["bidirectional"] = json!(true);
        }

        if self.is_for_helper {
            // Where a part of the request is pinned, the rest is counted in lightpaths.
            let total = request.gbps.filter(|_| order.pinned.is_empty());
            own["asked"] = json!({"gbps": total, "spacing_ghz": request.spacing_ghz});
        }

        let mut signal = request.signal.clone();
        if let Some(spacing) = request
            .spacing_ghz
            .filter(|&spacing| spacing < f64::from(width) * self.channels.spacing_ghz)
        {
            signal.insert("spacing".into(), json!(spacing * 1e9));
        }
        // GNPy aborts on a request for more than its channel carries.
        let carried = order.gbps.min(order.mode_gbps.unwrap_or(USUAL_GBPS));
        let asked = match request.gbps {
            Some(gbps) if gbps > 0.0 && !request.is_response() => gbps.min(carried),
            _ => carried,
        };
        if asked != usual_bandwidth(order.gbps) {
            signal.insert("path_bandwidth".into(), json!(asked * 1e9));
        }
        if !signal.is_empty() {
            own["signal"] = Value::Object(signal);
        }
        to_meta(own)
    }
}

/// The ids of the items that a request becomes. Those of joined requests are used where there is
/// one for each.
fn ids_for(items: usize, request: &Request) -> Vec<String> {
    let answered: Vec<String> = request.answered_ids().map(String::from).collect();
    if items == 1 {
        vec![request.id.clone()]
    } else if answered.len() == items {
        answered
    } else {
        (1..=items)
            .map(|serial| format!("{}/{serial}", request.id))
            .collect()
    }
}
