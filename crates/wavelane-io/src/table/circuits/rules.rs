//! The rules that a row's order carries.

use wavelane::text::quoted;

use super::route::without_via;
use super::{Circuit, Reader};
use crate::diversity::DiverseSet;
use crate::draft::Draft;
use crate::table::columns::is_lock_word;
use crate::table::field::Field;
use crate::table::record::Record;
use crate::table::vocabulary::Meaning;
use crate::table::words::{Meanings, is_placeholder};
use crate::table::{cells, doubts};

impl<'a> Reader<'a> {
    pub(super) fn read_rules(
        &mut self,
        circuit: &mut Circuit,
        record: &mut Record<'a>,
        draft: &mut Draft,
    ) {
        let path = &mut circuit.path;
        path.locked = flag(record, Field::Locked);
        // Beside a working channel, "same" names the backup's. Without one it is a rule.
        let is_to_be_same = path.fixed.is_none()
            && record
                .raw(Field::BackupChannel)
                .is_some_and(super::channels::is_same);
        path.same_wavelength = flag(record, Field::SameWavelength) || is_to_be_same;
        path.tunable = self.tuning.read(record, path.width.unwrap_or(1), draft);
        for column in self.table.all(Field::Avoid) {
            let cell = record.row.cell(column.at);
            if !is_placeholder(cell) || self.names.knows(cell) {
                path.avoid.extend(self.names.to_avoid(cell));
            }
        }
        if let Some(cell) = record
            .raw(Field::MustPass)
            .filter(|cell| !is_placeholder(cell) || self.names.knows(cell))
        {
            let only = cells::decode(cell);
            match self.names.route(if self.names.knows(&only) {
                &only
            } else {
                without_via(cell)
            }) {
                Ok(sites) => path.via = sites,
                Err(cause) => record.complain(
                    Field::MustPass,
                    cause,
                    "Join its nodes with > and type them exactly.",
                ),
            }
        }
        let is_our_column = self
            .table
            .column(Field::Diverse)
            .is_some_and(|column| column.evidence.binds());
        let is_group = |group: &String| {
            is_our_column || !is_placeholder(group) && !Meanings::of(group).has(Meaning::No)
        };
        path.diverse = record.text(Field::Diverse).filter(is_group);
        self.read_partners(circuit, record, draft);
    }

    fn read_partners(&self, circuit: &Circuit, record: &Record, draft: &mut Draft) {
        let Some(cell) = record.given(Field::DiverseFrom) else {
            return;
        };
        let Some(id) = &circuit.path.id else {
            return self.warn_of_unenforced(Field::DiverseFrom, draft);
        };
        for partner in cell
            .split(cells::LIST_MARKS)
            .map(str::trim)
            .filter(|partner| !partner.is_empty())
        {
            let set = DiverseSet::new(vec![id.clone(), partner.into()], draft);
            draft.diverse_sets.push(set);
        }
    }

    /// Drops the rules that have nothing to apply to. Call it once the circuit has its backup.
    pub(super) fn settle_rules(&self, circuit: &mut Circuit, draft: &mut Draft) {
        let has_backup = circuit.backup.is_some() || circuit.path.protection.is_some();
        if circuit.path.same_wavelength && !has_backup {
            circuit.path.same_wavelength = false;
            if circuit.path.fixed.is_none() {
                self.warn_of_unenforced(Field::SameWavelength, draft);
            }
        }
        let has_live_backup = circuit
            .backup
            .as_ref()
            .is_some_and(|backup| backup.fixed.is_some());
        if circuit.path.locked && circuit.path.fixed.is_none() && !has_live_backup {
            circuit.path.locked = false;
            draft.note("a circuit with no channel has none to lock");
        }
    }

    fn warn_of_unenforced(&self, field: Field, draft: &mut Draft) {
        if let Some(column) = self.table.column(field) {
            doubts::unenforced(column, draft);
        }
    }
}

fn flag(record: &mut Record, field: Field) -> bool {
    let Some(cell) = record.given(field) else {
        return false;
    };
    let meant = Meanings::of(cell);
    let answer =
        (meant.has(Meaning::Yes) || meant.has(Meaning::No)).then(|| meant.has(Meaning::Yes));
    let answer = answer.or_else(|| is_lock_word(cell).filter(|_| field == Field::Locked));
    if answer.is_none() {
        record.complain(
            field,
            format!("{} is neither yes nor no", quoted(cell)),
            "Write yes or no.",
        );
    }
    answer == Some(true)
}
