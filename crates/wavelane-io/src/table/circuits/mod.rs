//! A list of circuits. Each row is what it says: live, routed, or still to be routed.

mod amount;
mod assumptions;
mod blocks;
mod cables;
mod channels;
mod former_ids;
mod pairs;
mod rate;
mod route;
mod rules;
mod tuning;

pub(super) use amount::{gbps_in_cell, is_rate};
pub(super) use pairs::names_roles;
pub(super) use route::without_via;

use rustc_hash::FxHashMap;
use wavelane::spec::{DemandSpec, Fixed, LightpathSpec, Protection};
use wavelane::text::{counted, quoted};
use wavelane::{Fault, Role};

use super::field::{Field, Kind};
use super::instance_write::is_own_header;
use super::layout::Block;
use super::list::is_circuit_list;
use super::names::Names;
use super::numbers::Quantity;
use super::record::Record;
use super::rows::Table;
use super::state::{State, protection_of, role_of};
use super::{cells, doubts, supply};
use crate::draft::Draft;
use crate::options::argument;
use assumptions::Assumptions;
use blocks::Blocks;
use cables::Cables;
use channels::Channels;
use former_ids::FormerIds;
use route::{Side, Wanted};
use tuning::Tuning;

/// Whether a row's path carries light already, because it has a channel or the status live.
#[derive(Clone, Copy, PartialEq)]
enum Service {
    Lit,
    Dark,
}

/// One row, read.
#[derive(Default)]
struct Circuit {
    row: usize,
    /// Its id, count, meta and working path. The route is empty if it is still to be found.
    path: LightpathSpec,
    /// The route and the channel of its backup, if it has one.
    backup: Option<LightpathSpec>,
    /// Whether its backup is known to be still to come: its own row says so, or an earlier plan
    /// had no room for it.
    backup_is_planned: bool,
    /// Its ends, if the row names them.
    ends: Option<[String; 2]>,
    /// Further channels that the row lists, each another lightpath on the same route.
    more_channels: Vec<u32>,
    state: Option<State>,
    role: Option<Role>,
    /// The id of the circuit whose backup it is.
    protects: Option<String>,
    former_id: Option<String>,
}

struct Reader<'a> {
    table: &'a Table,
    names: &'a Names,
    channels: Channels,
    blocks: Blocks<'a>,
    tuning: Tuning<'a>,
    cables: Cables,
    assumptions: Assumptions,
    /// What each word for protection that was met so far means.
    protections: FxHashMap<&'a str, Protection>,
    former_ids: Option<FormerIds>,
    /// Whether the column of sites passed is what live rows give as their path.
    via_is_path: bool,
    protection_names_roles: bool,
    /// Whether we wrote the table, so that a row without a width has the width 1.
    is_ours: bool,
    /// Whether every link has a length, without which no limit on length can be kept.
    has_lengths: bool,
}

pub(super) fn read(block: Block, names: &Names, draft: &mut Draft) {
    let Some(mut table) = Table::open(block, Kind::Circuits, names, draft) else {
        return;
    };
    amount::keep_rates(&mut table, draft);
    doubts::of_circuits(&table, names, draft);
    let mut reader = Reader::new(&table, names, draft);
    let is_list = is_circuit_list(&table.header);
    if is_list {
        draft.mark_as_circuit_list();
    }
    draft.naming = draft.naming.or(reader.channels.naming(&table));
    let has_pairs = !is_list && pairs::may_have_backup_rows(&table);
    let (mut held, mut idle) = (Vec::new(), 0_usize);
    for row in &table.rows {
        let mut record = Record::new(&table, row);
        let state = record.state(
            "its rows are live where they have a channel, and are planned otherwise",
            draft,
        );
        if state == Some(State::Ceased) {
            draft.left_out.ceased_circuits += 1;
            draft.pass_over_row(row.number, "a ceased circuit");
            if is_list {
                draft.ceased_in_list.extend(id_of_copy(&mut record));
            } else {
                draft.ceased_elsewhere.extend(record.id());
            }
            if let Some(former_ids) = reader.former_ids {
                former_ids.remember_left_out(&mut record, names, draft);
            }
            continue;
        }
        match reader
            .circuit(&mut record, state, draft)
            .filter(|_| record.is_sound())
        {
            Some(circuit) if circuit.path.count == Some(0) => {
                idle += 1;
                draft.pass_over_row(row.number, "no traffic");
            }
            Some(circuit) if has_pairs => held.push(circuit),
            Some(circuit) => reader.add(circuit, draft),
            None => {}
        }
        record.close(draft);
        if draft.errors.is_full() {
            return;
        }
    }
    for circuit in pairs::join(held, draft) {
        reader.add(circuit, draft);
    }
    reader.channels.tell_numbering(draft);
    reader.assumptions.tell(&table, draft);
    if idle > 0 {
        draft.note(format_args!(
            "{} with no traffic passed over",
            counted(idle, "row")
        ));
    }
}

impl<'a> Reader<'a> {
    fn new(table: &'a Table, names: &'a Names, draft: &mut Draft) -> Self {
        let channels = Channels::new(table, draft);
        Self {
            table,
            names,
            via_is_path: table.has(Field::Via)
                && (table.all(Field::Via).count() > 1
                    || !table.has(Field::Route) && channels.has_any(table)),
            protection_names_roles: table
                .column(Field::Protection)
                .is_some_and(|column| names_roles(&table.sample(column))),
            channels,
            blocks: Blocks::new(table, draft),
            tuning: Tuning::new(table, draft),
            is_ours: is_own_header(&table.header),
            cables: Cables::default(),
            has_lengths: draft.spec.links.iter().all(|link| link.km.is_some()),
            assumptions: Assumptions::default(),
            protections: FxHashMap::default(),
            former_ids: FormerIds::of(table),
        }
    }

    fn circuit(
        &mut self,
        record: &mut Record<'a>,
        state: Option<State>,
        draft: &mut Draft,
    ) -> Option<Circuit> {
        let mut circuit = Circuit {
            row: record.row.number,
            state,
            ..Circuit::default()
        };
        if [Field::From, Field::To]
            .iter()
            .all(|&end| record.raw(end).is_some())
            || record.raw(Field::Ends).is_some()
        {
            circuit.ends = Some(record.ends(self.names)?);
        }
        circuit.path.id = id_of_copy(record);
        circuit.path.meta = record.meta();
        circuit.former_id = self.former_ids.and_then(|ids| ids.id(record));
        circuit.path.max_km = supply::km(record, Field::MaxKm);
        circuit.path.max_hops = record.whole(Field::MaxHops);
        circuit.protects = record.given(Field::Protects).map(String::from);
        circuit.role = record.given(Field::Role).and_then(role_of);
        self.read_protection(&mut circuit, record, draft);

        let wavelengths = self.read_block(&mut circuit, record, draft);
        let is_lit = wavelengths.is_some() || state == Some(State::Live);
        let service = if is_lit { Service::Lit } else { Service::Dark };
        let wanted = Wanted {
            side: Side::Working,
            ends: circuit.ends.as_ref(),
            service,
        };
        self.read_route(&mut circuit.path, record, wanted, draft);
        if circuit.path.route.is_empty() && circuit.ends.is_none() && record.faults.is_empty() {
            self.name_missing_cell(record);
            return None;
        }
        circuit.path.count = if draft.takes_rates() {
            rate::count(&circuit.path, record)
        } else {
            amount::count(record, &circuit.path, service, draft)
        };
        self.read_backup(&mut circuit, record, wavelengths.as_ref(), draft);
        channels::put(&mut circuit, wavelengths, record, draft);
        circuit.path.fixed_fibers = fibers(record, Field::FixedFibers);
        if is_lit
            && circuit.path.route.is_empty()
            && record.faults.is_empty()
            && circuit.role != Some(Role::Backup)
        {
            self.without_path(&mut circuit, record, draft);
        }
        rate::put_regenerators(
            &mut circuit.path,
            Field::Regenerators,
            record,
            self.names,
            draft,
        );
        self.read_rules(&mut circuit, record, draft);
        circuit.backup_is_planned = self.table.has(Field::Outcome);
        doubts::of_row(self.table, record.row, &circuit.path, draft);
        Some(circuit)
    }

    /// Gives a circuit its width, and returns the wavelengths of its working path.
    fn read_block(
        &mut self,
        circuit: &mut Circuit,
        record: &mut Record,
        draft: &mut Draft,
    ) -> Option<channels::Listed> {
        let mut stated = self.blocks.read(record, draft);
        if draft.takes_rates() {
            stated.width =
                rate::read(&mut circuit.path, stated.width, record, draft).or(stated.width);
        }
        // A mode fixes the width, so a channel between two slots is a fault of its row.
        if circuit.path.gbps.is_some() {
            return self.channels.read_working(record, &stated, draft);
        }
        if let Some(width) = stated.width.as_mut().filter(|_| stated.first.is_none())
            && self.channels.is_off_centre(record.row, *width)
        {
            *width = width.saturating_add(1);
            stated.is_widened = true;
        }
        circuit.path.width = stated.width.filter(|&width| width != 1);
        let wavelengths = self.channels.read_working(record, &stated, draft);
        if stated.is_widened {
            draft.blocks.off_the_grid += 1;
            self.assumptions.record_widened(circuit);
        } else if stated.width.is_some() && wavelengths.is_some() {
            draft.blocks.on_the_grid += 1;
        } else if stated.width.is_none() && !self.is_ours && circuit.role != Some(Role::Backup) {
            draft.lacks_widths();
        }
        wavelengths
    }

    /// A row with neither ends nor a route.
    fn name_missing_cell(&self, record: &mut Record) {
        if self.table.has(Field::From) {
            record.ends(self.names);
        } else {
            record.required(Field::Route);
        }
        if record.faults.is_empty() {
            record.faults.push(Fault::new(
                "",
                "it has neither a route nor ends",
                "Fill them in, or delete the row.",
            ));
        }
    }

    /// A row with a channel or in service, but with no route.
    fn without_path(&self, circuit: &mut Circuit, record: &mut Record, draft: &mut Draft) {
        let name = circuit.name();
        if circuit.state != Some(State::Planned) {
            let remedy = "Give its path. To have it planned afresh, empty its channel and give it \
                          the status planned.";
            record.faults.push(Fault::new(
                name,
                "it is in service, but has no path",
                remedy,
            ));
            return;
        }
        circuit.path.fixed = None;
        circuit.more_channels.clear();
        draft.warn(format_args!(
            "{name} has a channel but no path, so it may get another channel. Give it its path, \
             or empty its channel"
        ));
    }

    fn read_protection(
        &mut self,
        circuit: &mut Circuit,
        record: &mut Record<'a>,
        draft: &mut Draft,
    ) {
        let Some(cell) = record.raw(Field::Protection) else {
            return;
        };
        if self.protection_names_roles && role_of(cell).is_some() {
            circuit.role = circuit.role.or(role_of(cell));
            return;
        }
        let protection = *self
            .protections
            .entry(cell)
            .or_insert_with(|| protection_named(cell, draft));
        circuit.path.protection =
            Some(protection).filter(|&protection| protection != Protection::None);
        if protection == Protection::None && record.given(Field::BackupRoute).is_some() {
            draft.warn(format_args!(
                "{} is unprotected but has a backup route, which is used. Empty one of the two \
                 cells",
                circuit.name()
            ));
        }
    }

    fn read_backup(
        &mut self,
        circuit: &mut Circuit,
        record: &mut Record,
        working: Option<&channels::Listed>,
        draft: &mut Draft,
    ) {
        let fields = [
            Field::BackupRoute,
            Field::BackupVia,
            Field::BackupLinks,
            Field::BackupChannel,
        ];
        if !fields.iter().any(|&field| self.table.has(field)) {
            return;
        }
        let ends = match &circuit.path.route[..] {
            [first, .., last] => Some([first.clone(), last.clone()]),
            _ => circuit.ends.clone(),
        };
        let mut backup = LightpathSpec::default();
        let (modes, in_mode) = rate::of_backup(&circuit.path, record, draft);
        let width = in_mode.or(circuit.path.width).unwrap_or(1);
        let own = self.channels.read(record, Side::Backup, width, draft);
        let service = if own.is_some() {
            Service::Lit
        } else {
            Service::Dark
        };
        let wanted = Wanted {
            side: Side::Backup,
            ends: ends.as_ref(),
            service,
        };
        self.read_route(&mut backup, record, wanted, draft);
        if backup.route.is_empty() {
            if own.is_some() && record.faults.is_empty() {
                record.faults.push(Fault::new(
                    circuit.name(),
                    "its backup has a channel, but no path",
                    "Give the backup's path.",
                ));
            }
            return;
        }
        backup.fixed = channels::of_backup(own, working, record, draft);
        backup.fixed_fibers = fibers(record, Field::BackupFibers);
        backup.modes = modes;
        rate::put_regenerators(
            &mut backup,
            Field::BackupRegenerators,
            record,
            self.names,
            draft,
        );
        circuit.backup = Some(backup);
    }

    /// Adds a circuit to the draft, as a lightpath or as a demand.
    fn add(&mut self, mut circuit: Circuit, draft: &mut Draft) {
        let is_routed = !circuit.path.route.is_empty();
        if self.former_ids.is_some() {
            former_ids::remember(&mut circuit, draft);
        }
        self.settle_rules(&mut circuit, draft);
        if is_routed && !self.has_lengths && circuit.path.max_km.take().is_some() {
            self.assumptions.record_idle_limit(&circuit);
        }
        self.assumptions.record(&circuit, &self.channels);
        if !is_routed {
            draft.demand(circuit.row, circuit.into_demand());
            return;
        }
        // A backup that shares the first channel of its row shares each of the others too.
        let shares_channel =
            |backup: &LightpathSpec| backup.fixed.is_some() && backup.fixed == circuit.path.fixed;
        let is_shared = circuit.backup.as_ref().is_some_and(shares_channel);
        let further = circuit.further_paths();
        for mut path in std::iter::once(circuit.path).chain(further) {
            let mut backup = circuit.backup.clone();
            if is_shared && let Some(backup) = &mut backup {
                backup.fixed.clone_from(&path.fixed);
            }
            if self.names.has_parallel_cables {
                self.cables
                    .choose(&mut path, backup.as_mut(), self.names, draft);
            }
            // Only a backup in service has a mode of its own.
            if let Some(backup) = backup.as_mut().filter(|own| own.fixed.is_none()) {
                backup.modes.clear();
            }
            path.backup = backup.map(|backup| Box::new(backup.into()));
            draft.lightpath(circuit.row, path);
        }
    }
}

impl Circuit {
    fn into_demand(self) -> DemandSpec {
        let [from, to] = self.ends.unwrap_or_default();
        let mut demand = DemandSpec::new(from, to);
        demand.id = self.path.id;
        demand.count = self.path.count;
        demand.width = self.path.width;
        demand.gbps = self.path.gbps;
        demand.modes = self.path.modes;
        demand.protection = self
            .path
            .protection
            .or(self.backup.map(|_| Protection::Link));
        demand.max_km = self.path.max_km;
        demand.max_hops = self.path.max_hops;
        demand.same_wavelength = self.path.same_wavelength;
        demand.tunable = self.path.tunable;
        demand.avoid = self.path.avoid;
        demand.via = self.path.via;
        demand.diverse = self.path.diverse;
        demand.meta = self.path.meta;
        demand
    }

    /// A copy of its working path for each further channel that the row lists.
    fn further_paths(&self) -> Vec<LightpathSpec> {
        let mut paths = Vec::new();
        for (serial, &wavelength) in (2..).zip(&self.more_channels) {
            let mut path = self.path.clone();
            path.id = path.id.map(|id| format!("{id}#{serial}"));
            path.fixed = Some(Fixed::Throughout(wavelength));
            paths.push(path);
        }
        paths
    }

    /// What messages call it.
    fn name(&self) -> String {
        self.path.id.as_deref().map_or_else(
            || format!("the circuit in row {}", self.row),
            |id| format!("circuit {}", quoted(id)),
        )
    }
}

/// In a plan's circuit list each copy has a row, and from then on is a circuit of its own.
fn id_of_copy(record: &mut Record) -> Option<String> {
    let id = record.id()?;
    match record.whole(Field::Copy) {
        Some(copy) if copy > 1 => Some(format!("{id}/{copy}")),
        _ => Some(id),
    }
}

/// An unknown word asks for a backup, since a plan without one could not be mended later.
fn protection_named(cell: &str, draft: &mut Draft) -> Protection {
    if let Some(known) = draft
        .options
        .protection_for(cell)
        .or_else(|| protection_of(cell))
    {
        return known;
    }
    if cells::is_blank(cell) {
        return Protection::None;
    }
    let [none, link] = ["none", "link"].map(|kind| argument(cell, kind));
    draft.warn(format_args!(
        "the protection {} is unknown, so its circuits get a backup. Pass --word {none} or --word \
         {link}",
        quoted(cell)
    ));
    Protection::Link
}

fn fibers(record: &mut Record, field: Field) -> Option<Vec<u32>> {
    let cell = record.given(field)?;
    super::channel::per_hop(cell)
        .map(|part| Some(record.parse(field, part, Quantity::Whole)? as u32))
        .collect()
}
