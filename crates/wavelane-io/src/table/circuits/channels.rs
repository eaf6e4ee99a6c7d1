//! The channels of a row, which several columns may give in different ways.

use wavelane::Naming;
use wavelane::spec::Fixed;
use wavelane::text::{counted, quoted};

use super::Circuit;
use super::blocks::Stated;
use super::route::Side;
use crate::draft::Draft;
use crate::table::field::Field;
use crate::table::header::Column;
use crate::table::numbering::ChannelColumn;
use crate::table::record::Record;
use crate::table::rows::Table;
use crate::table::vocabulary::Meaning;
use crate::table::words::{Meanings, is_placeholder};
use crate::table::{Flaw, Row, cells, doubts};

/// The wavelengths in a cell.
#[derive(Clone, PartialEq)]
pub(super) enum Listed {
    /// Those of one lightpath.
    One(Fixed),
    /// One for each of several.
    Several(Vec<u32>),
}

/// A column of channels, and whether some row relies on what its bare numbers mean.
struct Source {
    reader: ChannelColumn,
    is_relied_on: bool,
}

impl Source {
    /// Its cell in a row, if that is meant to name a channel.
    fn cell<'a>(&self, row: &'a Row) -> Option<&'a str> {
        Some(row.cell(self.reader.column.at)).filter(|cell| !is_placeholder(cell) && !is_same(cell))
    }

    /// Whether its cell can be read in one way only.
    fn is_sure(&self, row: &Row, width: u32) -> bool {
        let reader = &self.reader;
        self.cell(row).is_some_and(|cell| {
            reader.is_own || !reader.is_bare(cell) && listed(reader, cell, width).is_ok()
        })
    }

    fn agrees(&self, row: &Row, wavelengths: &Listed, width: u32, draft: &Draft) -> bool {
        let Some(cell) = self.cell(row) else {
            return true;
        };
        if let Listed::One(Fixed::Throughout(wavelength)) = wavelengths
            && self.reader.is_bare(cell)
        {
            return self.reader.could_be(cell, *wavelength, width);
        }
        match listed(&self.reader, cell, width) {
            Ok(own) => own == *wavelengths,
            // Without a grid, a frequency cannot be compared.
            Err(_) => draft.spectrum().grid.is_none(),
        }
    }
}

pub(super) struct Channels {
    /// The best column first.
    working: Vec<Source>,
    backup: Vec<Source>,
    returning: Vec<Source>,
}

impl Channels {
    pub fn new(table: &Table, draft: &mut Draft) -> Self {
        let mut sources = |field: Field| {
            let mut columns: Vec<_> = table.all(field).collect();
            columns.sort_by_key(|column| std::cmp::Reverse(column.precedence()));
            // A table numbers the channels of its backups as it does those of its working paths.
            let sides = [Field::Channel, Field::BackupChannel, Field::ReturnChannel];
            let others: Vec<_> = sides
                .into_iter()
                .filter(|&side| side != field)
                .filter_map(|side| table.column(side))
                .collect();
            let source = |column| {
                let reader = ChannelColumn::new(table, column, &others, draft);
                reader.check_whole_terahertz(draft);
                Source {
                    reader,
                    is_relied_on: false,
                }
            };
            columns.into_iter().map(source).collect::<Vec<_>>()
        };
        let (mut working, backup, mut returning) = (
            sources(Field::Channel),
            sources(Field::BackupChannel),
            sources(Field::ReturnChannel),
        );
        if working.is_empty() {
            working = std::mem::take(&mut returning);
        }
        Self {
            working,
            backup,
            returning,
        }
    }

    /// Whether the channels stand under our own name for them.
    pub fn is_own(&self) -> bool {
        self.working
            .first()
            .is_some_and(|source| source.reader.is_own)
    }

    pub fn has_any(&self, table: &Table) -> bool {
        self.working
            .iter()
            .any(|source| !table.sample(&source.reader.column).is_empty())
    }

    /// How most cells of its best column name channels.
    pub fn naming(&self, table: &Table) -> Option<Naming> {
        let reader = &self.working.first()?.reader;
        let sample = table.sample(&reader.column);
        let namings: Vec<Naming> = sample
            .values
            .iter()
            .filter_map(|cell| reader.naming_of(cell))
            .collect();
        let count = |naming: &Naming| namings.iter().filter(|&other| other == naming).count();
        namings.iter().copied().max_by_key(count)
    }

    pub fn tell_numbering(&self, draft: &mut Draft) {
        let mut relied_on = self
            .working
            .iter()
            .chain(&self.backup)
            .filter(|source| source.is_relied_on);
        if let Some(source) = relied_on.find(|source| source.reader.has_numbers()) {
            source.reader.tell_numbering(draft);
        }
    }

    /// Whether a row's channel is centred half a wavelength off the blocks of its `width`.
    pub fn is_off_centre(&self, row: &Row, width: u32) -> bool {
        self.working.iter().any(|source| {
            let fits = |cell, width| listed(&source.reader, cell, width).is_ok();
            (source.cell(row))
                .is_some_and(|cell| !fits(cell, width) && fits(cell, width.saturating_add(1)))
        })
    }

    /// The wavelengths of a row's working path, by its channel or else by its edges.
    pub fn read_working(
        &mut self,
        record: &mut Record,
        stated: &Stated,
        draft: &mut Draft,
    ) -> Option<Listed> {
        let by_channel = self.read(record, Side::Working, stated.width.unwrap_or(1), draft);
        let Some((first, column)) = stated.first else {
            return by_channel;
        };
        let by_edges = Some(Listed::One(Fixed::Throughout(first)));
        if by_channel.is_some() && by_channel != by_edges {
            warn_of_disagreement(&self.working[0].reader.column, column, draft);
        }
        by_channel.or(by_edges)
    }

    /// The wavelengths of one path of a row, if it has any.
    pub fn read(
        &mut self,
        record: &mut Record,
        side: Side,
        width: u32,
        draft: &mut Draft,
    ) -> Option<Listed> {
        let row = record.row;
        let (sources, returning) = match side {
            Side::Working => (&mut self.working, self.returning.as_slice()),
            Side::Backup => (&mut self.backup, [].as_slice()),
        };
        let mut filled = (0..sources.len()).filter(|&at| sources[at].cell(row).is_some());
        let first = filled.next()?;
        let has_others = filled.next().is_some();
        // A frequency beside a bare number settles what that number means.
        let chosen = if has_others {
            sources
                .iter()
                .position(|source| source.is_sure(row, width))
                .unwrap_or(first)
        } else {
            first
        };
        sources[chosen].is_relied_on = true;
        let source = &sources[chosen];
        let wavelengths = match listed(&source.reader, source.cell(row)?, width) {
            Ok(wavelengths) => wavelengths,
            Err(flaw) => {
                complain(flaw, &source.reader.column, record, draft);
                return None;
            }
        };
        let differs = |other: &&Source| !other.agrees(row, &wavelengths, width, draft);
        let rival = if has_others {
            sources.iter().find(differs)
        } else {
            None
        };
        let way_back = returning.iter().find(differs);
        if let Some(rival) = rival {
            warn_of_disagreement(&source.reader.column, &rival.reader.column, draft);
        }
        if let Some(way_back) = way_back {
            doubts::unenforced(&way_back.reader.column, draft);
        }
        Some(wavelengths)
    }
}

fn complain(flaw: Flaw, column: &Column, record: &mut Record, draft: &Draft) {
    // Without a grid every row would say the same.
    let is_told = draft.spectrum().grid.is_none()
        && draft
            .errors
            .faults
            .iter()
            .any(|fault| fault.remedy == flaw.remedy);
    if is_told {
        record.is_faulty = true;
    } else {
        record.faults.push(flaw.in_column(&column.title));
    }
}

pub(super) fn warn_of_disagreement(used: &Column, other: &Column, draft: &mut Draft) {
    draft.warn(format_args!(
        "{} and {} disagree, and the first is used. Correct them, or pass {} or {}",
        quoted(&used.title),
        quoted(&other.title),
        other.option("meta"),
        used.option("meta")
    ));
}

/// Whether a cell says "the same as the other path".
pub(super) fn is_same(cell: &str) -> bool {
    !cell.contains(char::is_numeric) && Meanings::of(cell).has(Meaning::Same)
}

fn listed(reader: &ChannelColumn, cell: &str, width: u32) -> Result<Listed, Flaw> {
    match reader.per_hop(cell, width) {
        Ok(hops) if hops.len() == 1 => Ok(Listed::One(Fixed::Throughout(hops[0]))),
        Ok(hops) => Ok(Listed::One(Fixed::PerHop(hops))),
        Err(flaw) if cell.contains('>') => Err(flaw),
        Err(_) => reader.list(cell, width).map(Listed::Several),
    }
}

/// The wavelength of a given backup: its own, or else that of its working path.
pub(super) fn of_backup(
    own: Option<Listed>,
    working: Option<&Listed>,
    record: &mut Record,
    draft: &mut Draft,
) -> Option<Fixed> {
    match own {
        Some(Listed::One(fixed)) => Some(fixed),
        Some(Listed::Several(ref list)) if own.as_ref() == working => {
            Some(Fixed::Throughout(list[0]))
        }
        Some(Listed::Several(_)) => {
            record.complain(
                Field::BackupChannel,
                "it lists several channels".into(),
                "Give each its own row.",
            );
            None
        }
        None => inherited(working?, record, draft),
    }
}

/// The wavelength that a backup without one of its own takes from its working path.
fn inherited(working: &Listed, record: &Record, draft: &mut Draft) -> Option<Fixed> {
    let column = record.table.column(Field::BackupChannel);
    let is_our_column = column.is_some_and(|column| column.key == "backupfixed");
    let is_left_open = record
        .raw(Field::BackupChannel)
        .is_some_and(|cell| !is_same(cell) && !cells::is_blank(cell));
    if is_our_column || is_left_open {
        return None;
    }
    match working {
        // "C34 / C36" beside a backup route is one channel for each path.
        Listed::Several(list)
            if list.len() == 2 && column.is_none() && record.raw(Field::Count).is_none() =>
        {
            Some(Fixed::Throughout(list[1]))
        }
        Listed::Several(list) => Some(Fixed::Throughout(list[0])),
        Listed::One(Fixed::Throughout(wavelength)) => {
            draft.note("a backup with no channel of its own is on the channel of its working path");
            Some(Fixed::Throughout(*wavelength))
        }
        Listed::One(_) => None,
    }
}

/// Gives a circuit the channels of its working path.
pub(super) fn put(
    circuit: &mut Circuit,
    wavelengths: Option<Listed>,
    record: &mut Record,
    draft: &mut Draft,
) {
    let mut list = match wavelengths {
        None => return,
        Some(Listed::One(fixed)) => {
            circuit.path.fixed = Some(fixed);
            return;
        }
        Some(Listed::Several(list)) => list,
    };
    circuit.path.fixed = Some(Fixed::Throughout(list.remove(0)));
    let of_backup = circuit
        .backup
        .as_ref()
        .and_then(|backup| backup.fixed.clone());
    if list.len() == 1 && of_backup == Some(Fixed::Throughout(list[0])) {
        draft.note("of two channels beside a backup route, the second is the backup's");
        return;
    }
    let channels = counted(list.len() + 1, "channel");
    match circuit.path.count.take() {
        Some(count) if count as usize == list.len() + 1 => {}
        Some(count) if count > 1 => record.complain(
            Field::Count,
            format!("it is {count}, but the row lists {channels}"),
            "Correct one of them.",
        ),
        _ => draft.warn(format_args!(
            "{} lists {channels}, and each is taken to be in use all along its path. If the \
             channel changes on the way, write one for each hop, as in C21 > C34",
            circuit.name()
        )),
    }
    circuit.more_channels = list;
}
