//! An instance being put together from several files, with where each item came from.

use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use wavelane::spec::{
    DemandSpec, InstanceSpec, LightpathSpec, LinkSpec, Meta, ModeSpec, NodeSpec, Protection,
};
use wavelane::text::quoted;
use wavelane::{Fault, InputError, Instance, Item, Naming};

use crate::ReadOptions;
use crate::direction::OneWay;
use crate::diversity::DiverseSet;
use crate::former::FormerRows;
use crate::inspection::{LeftOut, RowReading, TableReading};
use crate::table::Spectrum;

/// Past so many warnings about one file or sheet, one line says that there are more.
const MOST_WARNINGS: usize = 20;

/// The row of an item from a file that has no rows. Rows count from 1.
pub(crate) const NO_ROW: usize = 0;

/// Where an item stands in the inputs.
#[derive(Clone, Copy)]
struct Origin {
    /// A file or sheet, by its position in [`Draft::sources`].
    source: usize,
    row: usize,
}

/// The origin of each item, in the order of the instance's lists.
#[derive(Default)]
struct Origins {
    nodes: Vec<Origin>,
    links: Vec<Origin>,
    modes: Vec<Origin>,
    lightpaths: Vec<Origin>,
    demands: Vec<Origin>,
}

/// A link by its position, and the number of channels that each of its fibers offers.
pub(crate) struct ChannelCount {
    pub link: usize,
    pub channels: u32,
}

/// How many live channels with a width have the edges of the grid, and how many do not.
#[derive(Default)]
pub(crate) struct BlockCounts {
    pub on_the_grid: usize,
    pub off_the_grid: usize,
}

#[derive(Default)]
pub(crate) struct Draft {
    pub spec: InstanceSpec,
    pub options: ReadOptions,
    /// What `--grid` says.
    pub told_spectrum: Option<Spectrum>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    pub errors: InputError,
    pub readings: Vec<TableReading>,
    pub left_out: LeftOut,
    pub former: FormerRows,
    /// Whether GNPy's files have another spectrum or other live channels than the first release
    /// gave them.
    pub is_read_otherwise_now: bool,
    /// Asks for that release's reading, which its plans need.
    pub reads_as_first_release: bool,
    pub one_way: Option<OneWay>,
    /// Links that offer only so many channels, which are chosen once the live ones are known.
    pub channel_counts: Vec<ChannelCount>,
    /// The headers and attributes that were met, so that an option for none of them can be refused.
    pub headers: Vec<String>,
    /// Circuits that name each other as diverse, which become groups once all are known.
    pub diverse_sets: Vec<DiverseSet>,
    /// The ids of the circuits that have ceased, by a plan's circuit list and by other tables.
    pub ceased_in_list: Vec<String>,
    pub ceased_elsewhere: FxHashSet<String>,
    /// How the first table with channels names them.
    pub naming: Option<Naming>,
    pub blocks: BlockCounts,
    /// Up to two different widths in GHz that were read without a grid.
    pub widths_without_grid: Vec<f64>,
    /// The first file or sheet with traffic that does not say how wide it is.
    pub without_widths: Option<String>,
    /// The positions in `sources` of the circuit lists of plans.
    circuit_lists: Vec<usize>,
    /// Doubts about risks, which matter only to routes that must keep clear of them.
    risk_doubts: Vec<String>,
    told: FxHashSet<String>,
    warnings_here: usize,
    sources: Vec<String>,
    origins: Origins,
    /// The nodes of earlier sources, which a later one may add details to.
    known_nodes: FxHashMap<String, usize>,
}

impl Draft {
    pub fn new(options: &ReadOptions) -> Self {
        Self {
            options: options.clone(),
            ..Self::default()
        }
    }

    /// Starts on another file or sheet.
    pub fn enter(&mut self, name: &str) {
        self.sources.push(name.into());
        self.warnings_here = 0;
        let known = self.known_nodes.len();
        for (index, node) in self.spec.nodes.iter().enumerate().skip(known) {
            self.known_nodes.insert(node.id.clone(), index);
        }
    }

    fn here(&self, row: usize) -> Origin {
        Origin {
            source: self.sources.len() - 1,
            row,
        }
    }

    fn place(&self, origin: Origin) -> String {
        let source = &self.sources[origin.source];
        match origin.row {
            NO_ROW => source.clone(),
            row => format!("{source}, row {row}"),
        }
    }

    /// How messages name the current file or sheet.
    pub fn source(&self) -> String {
        self.place(self.here(NO_ROW))
    }

    pub fn note(&mut self, note: impl std::fmt::Display) {
        let note = format!("{}: {note}", self.source());
        if self.told.insert(note.clone()) {
            self.notes.push(note);
        }
    }

    /// Tells of a doubt that could change the plan. The sentence ends with what settles it.
    pub fn warn(&mut self, warning: impl std::fmt::Display) {
        if self.warnings_here > MOST_WARNINGS {
            return;
        }
        let place = self.source();
        let mut warning = format!("{place}: {warning}");
        if self.told.insert(warning.clone()) {
            if self.warnings_here == MOST_WARNINGS {
                warning = format!("{place}: more is in doubt; settle the above to see it");
            }
            self.warnings_here += 1;
            self.warnings.push(warning);
        }
    }

    pub fn warn_if_backups_are_sought(&mut self, warning: String) {
        self.risk_doubts
            .push(format!("{}: {warning}", self.source()));
    }

    /// Call it once all traffic is known.
    pub fn settle_risk_doubts(&mut self) {
        if self.risk_doubts.is_empty() {
            return;
        }
        let is_protected = |protection: Option<Protection>| {
            protection.is_some_and(|kind| kind != Protection::None)
        };
        if self.spec.demands.iter().any(|demand| {
            is_protected(demand.protection) || demand.diverse.is_some() || !demand.avoid.is_empty()
        }) || self
            .spec
            .lightpaths
            .iter()
            .any(|path| is_protected(path.protection) && path.backup.is_none())
        {
            self.warnings.append(&mut self.risk_doubts);
        }
    }

    /// Says that the current file or sheet has traffic without a width.
    pub fn lacks_widths(&mut self) {
        if self.without_widths.is_none() {
            self.without_widths = Some(self.source());
        }
    }

    /// Records what the current file or sheet is read as.
    pub fn add_reading(&mut self, read_as: &str) {
        let place = self.source();
        self.readings.push(TableReading {
            place,
            read_as: read_as.into(),
            ..TableReading::default()
        });
    }

    /// The record of the table that is being read.
    pub fn reading(&mut self) -> &mut TableReading {
        self.readings
            .last_mut()
            .expect("a table is recorded before its rows are read")
    }

    /// Leaves out the current file or sheet.
    pub fn pass_over(&mut self, why: &str) {
        self.note(format_args!("{why}, and is passed over"));
        self.add_reading(&format!("passed over: {why}"));
    }

    /// Leaves out a row that was counted as an item.
    pub fn pass_over_row(&mut self, row: usize, why: &str) {
        let reading = self.reading();
        reading.rows = reading.rows.saturating_sub(1);
        reading.passed_over.push(RowReading {
            row,
            why: why.into(),
        });
    }

    /// The spectrum as far as it is known: the options override the files.
    pub fn spectrum(&self) -> Spectrum {
        let told = self.told_spectrum.as_ref();
        Spectrum {
            grid: told
                .and_then(|told| told.grid.clone())
                .or_else(|| self.spec.grid.clone()),
            wavelengths: self
                .options
                .wavelengths
                .or(told.and_then(|told| told.wavelengths))
                .or(self.spec.wavelengths),
        }
    }

    /// Goes back to the file or sheet that a link came from.
    pub fn return_to_link(&mut self, link: usize) {
        let source = self.sources[self.origins.links[link].source].clone();
        self.enter(&source);
    }

    pub fn fault(&mut self, row: usize, fault: Fault) {
        self.errors.push(fault.within(&self.place(self.here(row))));
    }

    pub fn node(&mut self, row: usize, node: NodeSpec) {
        let Some(&index) = self.known_nodes.get(&node.id) else {
            self.origins.nodes.push(self.here(row));
            self.spec.nodes.push(node);
            return;
        };
        let known = &mut self.spec.nodes[index];
        let lon_agrees = fill(&mut known.lon, node.lon);
        let lat_agrees = fill(&mut known.lat, node.lat);
        let cap_agrees = fill(&mut known.converters, node.converters);
        known.meta = merged_meta(known.meta.take(), node.meta);
        if !(lon_agrees && lat_agrees && cap_agrees) {
            let place = format!("node {}", quoted(&node.id));
            let cause = "another file gives it another place or cap";
            self.fault(row, Fault::new(place, cause, "Give each value once."));
        }
    }

    pub fn link(&mut self, row: usize, link: LinkSpec) {
        self.origins.links.push(self.here(row));
        self.spec.links.push(link);
    }

    pub fn mode(&mut self, row: usize, mode: ModeSpec) {
        self.origins.modes.push(self.here(row));
        self.spec.modes.push(mode);
    }

    /// Whether traffic in Gb/s is left to the modes, and not counted in lightpaths.
    pub fn takes_rates(&self) -> bool {
        !self.spec.modes.is_empty() && self.options.gbps_per_lightpath.is_none()
    }

    pub fn lightpath(&mut self, row: usize, lightpath: LightpathSpec) {
        self.origins.lightpaths.push(self.here(row));
        self.spec.lightpaths.push(lightpath);
    }

    pub fn demand(&mut self, row: usize, demand: DemandSpec) {
        self.origins.demands.push(self.here(row));
        self.spec.demands.push(demand);
    }

    /// Says that the current sheet is the circuit list of a plan.
    pub fn mark_as_circuit_list(&mut self) {
        self.circuit_lists.push(self.here(NO_ROW).source);
    }

    pub fn has_circuit_list(&self) -> bool {
        !self.circuit_lists.is_empty()
    }

    pub fn is_in_circuit_list(&self, item: Item) -> bool {
        self.origin(item)
            .is_some_and(|origin| self.circuit_lists.contains(&origin.source))
    }

    fn origin(&self, item: Item) -> Option<Origin> {
        match item {
            Item::Node(index) => self.origins.nodes.get(index).copied(),
            Item::Link(index) => self.origins.links.get(index).copied(),
            Item::Lightpath(index) => self.origins.lightpaths.get(index).copied(),
            Item::Demand(index) => self.origins.demands.get(index).copied(),
            Item::Mode(index) => self.origins.modes.get(index).copied(),
            _ => None,
        }
    }

    pub fn remove_traffic(&mut self, gone: &FxHashSet<Item>) {
        remove(&mut self.spec.lightpaths, Item::Lightpath, gone);
        remove(&mut self.origins.lightpaths, Item::Lightpath, gone);
        remove(&mut self.spec.demands, Item::Demand, gone);
        remove(&mut self.origins.demands, Item::Demand, gone);
    }

    /// Adds all of a written instance. Its settings must agree with those that are known.
    pub fn merge(&mut self, mut other: InstanceSpec) {
        self.merge_settings(&mut other);
        for node in other.nodes {
            self.node(NO_ROW, node);
        }
        for link in other.links {
            self.link(NO_ROW, link);
        }
        for mode in other.modes {
            self.mode(NO_ROW, mode);
        }
        // There may be a million lightpaths, so their list is moved whole where it can be.
        let origins = std::iter::repeat_n(self.here(NO_ROW), other.lightpaths.len());
        self.origins.lightpaths.extend(origins);
        if self.spec.lightpaths.is_empty() {
            self.spec.lightpaths = other.lightpaths;
        } else {
            self.spec.lightpaths.append(&mut other.lightpaths);
        }
        for demand in other.demands {
            self.demand(NO_ROW, demand);
        }
    }

    fn merge_settings(&mut self, other: &mut InstanceSpec) {
        let is_spectrum_told = self.options.wavelengths.is_some() || self.told_spectrum.is_some();
        let own = &mut self.spec;
        let mut disputed = Vec::new();
        fill(&mut own.name, other.name.take());
        if !fill(&mut own.format, other.format) {
            disputed.push("format");
        }
        if !fill(&mut own.wavelengths, other.wavelengths) && !is_spectrum_told {
            disputed.push("wavelengths");
        }
        if !fill(&mut own.directed, other.directed) {
            disputed.push("directed");
        }
        if !fill(&mut own.grid, other.grid.take()) {
            disputed.push("grid");
        }
        if !fill(&mut own.margin_db, other.margin_db) && self.options.margin_db.is_none() {
            disputed.push("margin_db");
        }
        if !fill(&mut own.meta, other.meta.take()) {
            self.note("its meta is dropped, because an earlier file has one");
        }
        for setting in disputed {
            let cause = "another file gives it another value";
            self.fault(NO_ROW, Fault::new(setting, cause, "Give it once."));
        }
    }

    /// The lightpaths that carry `traffic`, in the unit of the option that says what one carries.
    pub fn lightpaths_for(&self, traffic: f64) -> Result<u32, Fault> {
        let remedy = "Say what one lightpath carries with --gbps-per-lightpath N.";
        let each = self
            .options
            .gbps_per_lightpath
            .ok_or_else(|| Fault::new("", "it gives traffic, not a count of lightpaths", remedy))?;
        Ok(round_up(traffic / each))
    }

    /// Adds demands, each with its row, of a source that may list a pair both ways. Unless the
    /// network is directed, such a pair counts once, in the direction that asks for more.
    pub fn demands_by_pair(&mut self, demands: Vec<(usize, DemandSpec)>) {
        /// What speaks for one direction of a pair: its traffic, and then that it is listed first.
        #[derive(PartialEq, PartialOrd)]
        struct Weight {
            lightpaths: u64,
            position: Reverse<usize>,
        }

        if demands.iter().any(|(_, demand)| demand.width.is_none()) {
            self.lacks_widths();
        }
        let mut weights = FxHashMap::default();
        for (position, (_, demand)) in demands.iter().enumerate() {
            let first = Weight {
                lightpaths: 0,
                position: Reverse(position),
            };
            let weight = weights
                .entry((demand.from.clone(), demand.to.clone()))
                .or_insert(first);
            weight.lightpaths += u64::from(demand.count.unwrap_or(1));
        }
        let weight = |from: &String, to: &String| weights.get(&(from.clone(), to.clone()));
        let is_directed = self.spec.directed == Some(true);
        let mut loops = 0;
        let mut ways_back = 0;
        for (row, demand) in demands {
            if demand.count == Some(0) {
                continue;
            }
            if demand.from == demand.to {
                loops += 1;
            } else if !is_directed
                && weight(&demand.to, &demand.from) > weight(&demand.from, &demand.to)
            {
                ways_back += 1;
            } else {
                self.demand(row, demand);
            }
        }
        if loops > 0 {
            self.note(format_args!(
                "traffic from a node to itself needs no lightpath and is dropped ({loops} entries)"
            ));
        }
        if ways_back > 0 {
            self.note(format_args!(
                "a pair listed both ways counts once, at the larger value ({ways_back} entries)"
            ));
        }
    }

    /// Validates the whole, and gives each fault its file and row.
    pub fn validate(&mut self) -> Result<Instance, InputError> {
        self.spec.margin_db = self.options.margin_db.or(self.spec.margin_db);
        let rows_failed = !self.errors.faults.is_empty();
        let found = match Instance::new(std::mem::take(&mut self.spec)) {
            Ok(instance) => {
                std::mem::take(&mut self.errors).into_result()?;
                return Ok(instance);
            }
            Err(found) => found,
        };
        let mut files: Vec<&str> = self
            .sources
            .iter()
            .map(|source| source.split(", sheet ").next().unwrap_or(source))
            .collect();
        files.sort_unstable();
        files.dedup();
        for fault in found.faults {
            // A fault of the whole may only follow from a row that could not be read.
            if fault.item.is_none() && rows_failed {
                continue;
            }
            let origin = fault.item.and_then(|item| self.origin(item));
            let place = origin.map_or_else(|| files.join(", "), |origin| self.place(origin));
            self.errors.push(fault.within(&place));
        }
        Err(std::mem::take(&mut self.errors))
    }
}

fn remove<T>(list: &mut Vec<T>, item_at: fn(usize) -> Item, gone: &FxHashSet<Item>) {
    let mut positions = 0..;
    list.retain(|_| {
        positions
            .next()
            .is_some_and(|at| !gone.contains(&item_at(at)))
    });
}

/// Rounds a quotient up, but not past a whole number that it misses only by floating-point error.
pub(crate) fn round_up(quotient: f64) -> u32 {
    const RELATIVE_ERROR: f64 = 1e-12;
    (quotient * (1.0 - RELATIVE_ERROR)).ceil() as u32
}

/// Fills an empty value. Says whether the two agree.
fn fill<T: PartialEq>(own: &mut Option<T>, other: Option<T>) -> bool {
    let Some(known) = own else {
        *own = other;
        return true;
    };
    other.is_none_or(|other| *known == other)
}

/// The fields of both, where the later one wins.
fn merged_meta(earlier: Option<Meta>, later: Option<Meta>) -> Option<Meta> {
    match (earlier, later) {
        (Some(earlier), Some(later)) => {
            let mut fields = earlier.to_map().unwrap_or_default();
            fields.extend(later.to_map().unwrap_or_default());
            Some(Meta::from_map(&fields))
        }
        (earlier, later) => earlier.or(later),
    }
}
