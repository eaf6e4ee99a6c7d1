//! From the rows of a plan's table to the copies that they describe.

use rustc_hash::FxHashMap;
use wavelane::spec::{Grid, ModeSpec};
use wavelane::text::{listed, quoted};
use wavelane::{Fault, InputError, Instance, Objective, Quality, Role};

use super::entries::{Copy, Part};
use super::units::block_at_nm;
use crate::draft::round_up;
use crate::flexible::{SLOT_GHZ, centre_thz};
use crate::table::channel::{Numbering, Spectrum, per_hop};
use crate::table::field::Field;
use crate::table::header::Column;
use crate::table::names::Names;
use crate::table::numbering::ChannelColumn;
use crate::table::numbers::{Quantity, parse_plain};
use crate::table::record::Record;
use crate::table::rows::Table;
use crate::table::vocabulary::{Concept, Meaning};
use crate::table::widths::{Written, written};
use crate::table::words::{Meanings, header_key};
use crate::table::{Row, cells};

/// Reads the rows of a plan's table.
pub(super) struct Reader<'a> {
    place: &'a str,
    table: &'a Table,
    names: Names,
    grid: Option<&'a Grid>,
    channels: Option<ChannelColumn>,
    frequencies: Option<ChannelColumn>,
    /// The positions of the two columns that only restate the channels.
    nm: Option<usize>,
    converter: Option<usize>,
    step: Option<usize>,
    hitless: Option<usize>,
    orders: OrderedWidths,
    mode: Option<usize>,
    regenerators: Option<usize>,
    snr: Option<usize>,
    margin: Option<usize>,
    /// The positions of the columns that only a flexible grid has.
    in_slots: Option<usize>,
    in_ghz: Option<usize>,
    n: Option<usize>,
    m: Option<usize>,
}

impl<'a> Reader<'a> {
    pub fn new(
        place: &'a str,
        table: &'a Table,
        instance: &Instance,
        grid: Option<&'a Grid>,
    ) -> Self {
        let position = |key: &str| {
            table
                .columns
                .iter()
                .find(|column| column.key == key)
                .map(|column| column.at)
        };
        let of_block = |key: &str| position(key).filter(|_| instance.is_flexible());
        Self {
            orders: OrderedWidths::of(instance),
            mode: position("mode").filter(|_| instance.has_modes()),
            regenerators: position("regenerator").or(position("regenerators")),
            snr: position("snrdb"),
            margin: position("margindb"),
            in_slots: position("widthslots")
                .or(of_block("width"))
                .or(of_block("slots")),
            in_ghz: of_block("widthghz").filter(|_| grid.is_some()),
            n: of_block("n").filter(|_| grid.is_some()),
            m: of_block("m").filter(|_| grid.is_some()),
            place,
            table,
            names: Names::of(&instance.network_spec()),
            grid,
            channels: channel_column(table, Field::Channel, instance),
            frequencies: channel_column(table, Field::Thz, instance),
            nm: position("nm"),
            converter: position("converter"),
            step: position("step"),
            hitless: position("hitless"),
        }
    }

    /// A note on the columns that hold something and are not checked.
    pub fn unchecked_columns(&self) -> Option<String> {
        // Our own words on what changes claim nothing that the channels do not.
        let is_beside_proof = |column: &Column| {
            self.table.has(Field::Proof) && ["change", "why"].contains(&&*column.key)
        };
        let is_checked = |column: &Column| match column.field {
            Field::Thz => self.grid.is_some(),
            Field::Harmless => {
                [self.converter, self.step, self.hitless].contains(&Some(column.at))
                    || [self.in_slots, self.in_ghz, self.n, self.m].contains(&Some(column.at))
                    || [self.mode, self.regenerators, self.snr, self.margin]
                        .contains(&Some(column.at))
                    || is_beside_proof(column)
                    || (Some(column.at) == self.nm && self.grid.is_some())
            }
            _ => true,
        };
        let is_filled = |column: &Column| {
            self.table
                .rows
                .iter()
                .any(|row| !row.cell(column.at).is_empty())
        };
        let unchecked = self
            .table
            .columns
            .iter()
            .filter(|column| !is_checked(column) && is_filled(column));
        let titles = listed(unchecked.map(|column| quoted(&column.title)), 8);
        (!titles.is_empty()).then(|| format!("{}: not checked: {titles}", self.place))
    }

    /// The copies in the order of their entries.
    pub fn copies(&self) -> Result<Vec<Copy>, InputError> {
        let table = self.table;
        let is_by_hop =
            table.has(Field::Hop) || (table.has(Field::From) && !table.has(Field::Route));
        let mut copies: Vec<Copy> = Vec::new();
        let mut latest = FxHashMap::<_, usize>::default();
        let mut errors = InputError::default();
        for row in &table.rows {
            let mut record = Record::new(table, row);
            let fields = [
                Field::Id,
                Field::Channel,
                Field::Thz,
                Field::From,
                Field::Route,
            ];
            if fields.iter().any(|&field| record.raw(field).is_some()) {
                let id = record
                    .required(Field::Id)
                    .map(|id| cells::decode(id).into_owned())
                    .unwrap_or_default();
                let number = record.whole(Field::Copy);
                let role = role(&mut record);
                let mode = self.mode.map(|at| cells::decode(row.cell(at)).into_owned());
                let mode = mode.filter(|mode| !mode.is_empty());
                let mut part = self.part(&mut record, self.orders.width(&id, mode.as_deref()));
                part.mode = mode;
                let key = (id.clone(), role == Some(Role::Backup), number);
                match latest.get(&key) {
                    Some(&index) if is_by_hop && copies[index].goes_on_with(&part) => {
                        copies[index].parts.push(part)
                    }
                    _ => {
                        latest.insert(key, copies.len());
                        copies.push(Copy {
                            id,
                            number,
                            role,
                            parts: vec![part],
                        });
                    }
                }
            }
            for fault in record.faults {
                errors.push(fault.within(&format!("{}, row {}", self.place, row.number)));
            }
        }
        errors.into_result()?;
        restore_order(&mut copies);
        Ok(copies)
    }

    /// The objective where none is stated. Only the word says that a copy is blocked on purpose; an
    /// empty cell may have been forgotten.
    pub fn implied_objective(&self) -> Objective {
        let is_blocked = |column: &Column| {
            self.table
                .rows
                .iter()
                .any(|row| row.cell(column.at).eq_ignore_ascii_case("blocked"))
        };
        if self.table.column(Field::Channel).is_some_and(is_blocked) {
            Objective::Blocking
        } else {
            Objective::Converters
        }
    }

    /// The width that a row states. Of several, one that is not the `ordered` one, so that `verify`
    /// sees it.
    fn width(&self, record: &mut Record, ordered: Option<u32>) -> Option<u32> {
        let step_ghz = self.grid.map_or(SLOT_GHZ, |grid| grid.spacing_ghz.abs());
        let columns = [
            (self.in_slots, 1.0),
            (self.in_ghz, 1.0 / step_ghz),
            (self.m, SLOT_GHZ / step_ghz),
        ];
        let mut stated = Vec::new();
        for (at, slots_each) in columns {
            let Some(cell) = at
                .map(|at| record.row.cell(at))
                .filter(|cell| !cell.is_empty())
            else {
                continue;
            };
            match written(cell) {
                // What is written to the megahertz may be a little more.
                Some(width) => {
                    let slots = match width {
                        Written::Bare(figure) => figure * slots_each,
                        Written::Ghz(ghz) => ghz / step_ghz,
                        Written::Slots(slots) => slots,
                    };
                    stated.push(round_up(slots - 1e-3).max(1));
                }
                None => record.faults.push(Fault::new(
                    "",
                    format!("{} is no width", quoted(cell)),
                    "Write a number.",
                )),
            }
        }
        let other = stated.iter().find(|&&width| Some(width) != ordered);
        let width = *other.or(stated.first())?;
        (width != 1 || ordered > Some(1)).then_some(width)
    }

    fn part(&self, record: &mut Record, ordered_width: Option<u32>) -> Part {
        let mut part = Part {
            row: record.row.number,
            width: self.width(record, ordered_width),
            hop: record.whole(Field::Hop),
            ..Part::default()
        };
        part.meta = record
            .raw(Field::Meta)
            .and_then(|cell| serde_json::from_str(cell).ok());
        part.converter = self
            .converter
            .map(|at| cells::decode(record.row.cell(at)).into_owned());
        match record
            .raw(Field::Route)
            .map(|route| self.names.route(route))
        {
            Some(Ok(route)) => part.route = route,
            Some(Err(cause)) => record.complain(Field::Route, cause, "Join its nodes with >."),
            None => {}
        }
        if record.raw(Field::From).or(record.raw(Field::To)).is_some() {
            part.ends = [Field::From, Field::To]
                .iter()
                .filter_map(|&field| record.node(field, &self.names))
                .collect();
        }
        let is_one_hop = part.hop.is_some() || (part.route.is_empty() && !part.ends.is_empty());
        part.links = match record.raw(Field::Links) {
            _ if is_one_hop => vec![record.text(Field::Links).unwrap_or_default()],
            Some(cell) => cells::split(cell, '>')
                .into_iter()
                .map(String::from)
                .collect(),
            None => Vec::new(),
        };
        let width = part.width.or(ordered_width).unwrap_or(1);
        let (field, column) = match record.raw(Field::Channel) {
            Some(_) => (Field::Channel, &self.channels),
            None => (Field::Thz, &self.frequencies),
        };
        let cell = record
            .given(field)
            .filter(|cell| !cell.eq_ignore_ascii_case("blocked"));
        if let Some((cell, column)) = cell.zip(column.as_ref()) {
            match column.per_hop(cell, width) {
                Ok(wavelengths) => part.wavelengths = wavelengths,
                Err(flaw) => record.add_flaw(field, flaw),
            }
            for typed in record.given(Field::Fibers).into_iter().flat_map(per_hop) {
                part.fibers.extend(
                    record
                        .parse(Field::Fibers, typed, Quantity::Whole)
                        .map(|fiber| fiber as u32),
                );
            }
        }
        part.by_frequency = self.by_frequency(record, &part.wavelengths, width);
        part.step = self.step(record.row);
        part.regenerators = self
            .regenerators
            .map(|at| self.regenerators(record.row.cell(at), &part));
        part.quality = self.quality(record.row).filter(|_| is_one_hop);
        part
    }

    /// A row for one hop may also just say yes, for the node where that hop starts.
    fn regenerators(&self, cell: &str, part: &Part) -> Vec<String> {
        let (sites, meanings) = (self.names.list_of_sites(cell), Meanings::of(cell));
        if self.names.sites_in(cell).is_some() {
            sites
        } else if cells::is_blank(cell) || meanings.has(Meaning::No) {
            Vec::new()
        } else if meanings.has(Meaning::Yes) && part.route.is_empty() {
            part.ends.iter().take(1).cloned().collect()
        } else {
            sites
        }
    }

    fn quality(&self, row: &Row) -> Option<Quality> {
        let figure = |at: Option<usize>| parse_plain(&row.cell(at?).replace(',', "."));
        Some(Quality::new(figure(self.snr)?, figure(self.margin)?))
    }

    fn step(&self, row: &Row) -> Option<(u32, bool)> {
        let number = parse_plain(row.cell(self.step?))?;
        let is_hitless = self
            .hitless
            .is_some_and(|at| Meanings::of(row.cell(at)).has(Meaning::Yes));
        Some((number as u32, is_hitless))
    }

    /// The wavelengths that a row's THz, nm or N give, if those are not its own. One that is off the
    /// grid is 0.
    fn by_frequency(&self, record: &Record, own: &[u32], width: u32) -> Option<Vec<u32>> {
        let grid = self.grid?;
        let other = |cell: &str, wavelength_at: fn(&Grid, f64, u32) -> Option<u32>| {
            let number = |typed: &str| {
                parse_plain(
                    typed
                        .trim_end_matches(char::is_alphabetic)
                        .trim()
                        .replace(',', ".")
                        .as_str(),
                )
            };
            let numbers: Vec<f64> = per_hop(cell).map(number).collect::<Option<_>>()?;
            let stated: Vec<u32> = numbers
                .into_iter()
                .map(|at| wavelength_at(grid, at, width).unwrap_or(0))
                .collect();
            let agrees = stated == own
                || (!own.is_empty() && own.iter().all(|wavelength| stated == [*wavelength]));
            (!agrees).then_some(stated)
        };
        // Without a channel the frequency is the channel, and may be written in any of its ways.
        let thz = record
            .raw(Field::Thz)
            .filter(|_| record.raw(Field::Channel).is_some());
        let by_thz = thz.and_then(|cell| other(cell, Grid::block_at));
        let at_n = |grid: &Grid, n, width| grid.block_at(centre_thz(n), width);
        by_thz
            .or_else(|| other(record.row.cell(self.nm?), nearest_by_nm))
            .or_else(|| other(record.row.cell(self.n?), at_n))
    }
}

/// What a lightpath or demand says of its width.
enum Ordered {
    Width(u32),
    /// Its Gb/s, and its first mode if it names any.
    Rate(f64, Option<String>),
}

/// Empty on a fixed grid.
#[derive(Default)]
struct OrderedWidths {
    by_id: FxHashMap<String, Ordered>,
    modes: Vec<ModeSpec>,
}

impl OrderedWidths {
    fn of(instance: &Instance) -> Self {
        if !instance.is_flexible() {
            return Self::default();
        }
        let spec = instance.to_spec();
        let routed =
            (spec.lightpaths.into_iter()).map(|own| (own.id, own.width, own.gbps, own.modes));
        let unrouted =
            (spec.demands.into_iter()).map(|own| (own.id, own.width, own.gbps, own.modes));
        let mut by_id = FxHashMap::default();
        for (id, width, gbps, modes) in routed.chain(unrouted) {
            let ordered = match gbps {
                Some(gbps) => Ordered::Rate(gbps, modes.into_iter().next()),
                None => Ordered::Width(width.unwrap_or(1)),
            };
            by_id.insert(id.unwrap_or_default(), ordered);
        }
        Self {
            by_id,
            modes: spec.modes,
        }
    }

    /// The width of an item, in the mode that its row names.
    fn width(&self, id: &str, mode: Option<&str>) -> Option<u32> {
        match self.by_id.get(id)? {
            Ordered::Width(width) => Some(*width),
            Ordered::Rate(gbps, first) => {
                let id = mode.or(first.as_deref());
                let mode = self
                    .modes
                    .iter()
                    .find(|own| id.is_none_or(|id| own.id == id))?;
                Some(mode.width_for(*gbps))
            }
        }
    }
}

/// Reads the channels of a plan. Its bare numbers are ours, unless the header says ITU.
fn channel_column(table: &Table, field: Field, instance: &Instance) -> Option<ChannelColumn> {
    let column = table.column(field)?;
    let numbering = if column.says.has(Concept::Itu) {
        Numbering::Itu
    } else {
        Numbering::Index
    };
    let spectrum = Spectrum {
        grid: instance.grid().cloned(),
        wavelengths: Some(instance.wavelengths()),
    };
    let has_names = table
        .sample(column)
        .any(|cell| cell.starts_with(['C', 'H']) && !cell[1..].starts_with(char::is_alphabetic));
    Some(ChannelColumn::numbered(
        column,
        spectrum,
        if has_names { Numbering::Itu } else { numbering },
    ))
}

/// A sorted sheet may have shuffled the hops, and the copies, whose order pairs backups with
/// working paths.
fn restore_order(copies: &mut [Copy]) {
    let mut first_seen = FxHashMap::default();
    for (index, copy) in copies.iter_mut().enumerate() {
        copy.parts.sort_by_key(|part| part.hop);
        first_seen.entry(copy.id.clone()).or_insert(index);
    }
    copies.sort_by_cached_key(|copy| (first_seen[&copy.id], copy.number));
}

/// A length is written to a hundredth of a nanometre, which on a fine grid is off the centre by
/// more than a frequency may be.
fn nearest_by_nm(grid: &Grid, nm: f64, width: u32) -> Option<u32> {
    const ROUNDING_NM: f64 = 0.004;
    [0.0, -ROUNDING_NM, ROUNDING_NM]
        .into_iter()
        .find_map(|slack| block_at_nm(grid, nm + slack, width))
}

fn role(record: &mut Record) -> Option<Role> {
    match header_key(record.given(Field::Role)?).as_str() {
        "working" => Some(Role::Working),
        "backup" => Some(Role::Backup),
        other => {
            record.complain(
                Field::Role,
                format!("{} is no role", quoted(other)),
                "Write working or backup, or leave it empty.",
            );
            None
        }
    }
}
