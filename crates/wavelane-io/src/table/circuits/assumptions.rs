//! What is assumed of circuits that lack something. Each kind is told once for its table, not once
//! a row.

use wavelane::text::listed;

use super::Circuit;
use super::channels::Channels;
use crate::draft::Draft;
use crate::table::field::Field;
use crate::table::rows::Table;
use crate::table::state::State;

/// For each assumption, the names of the circuits that it is made of.
#[derive(Default)]
pub(super) struct Assumptions {
    without_channel: Vec<String>,
    without_backup: Vec<String>,
    without_working_path: Vec<String>,
    with_idle_limit: Vec<String>,
    widened: Vec<String>,
    has_reservations: bool,
}

impl Assumptions {
    pub fn record(&mut self, circuit: &Circuit, channels: &Channels) {
        let path = &circuit.path;
        let (is_routed, has_channel) = (!path.route.is_empty(), path.fixed.is_some());
        let is_live = match circuit.state {
            Some(state) => state == State::Live,
            // Under our own header `fixed`, a protected lightpath asks for a new backup.
            None => has_channel && !channels.is_own(),
        };
        self.has_reservations |= circuit.state == Some(State::Planned) && has_channel;
        if is_live && !has_channel {
            self.without_channel.push(circuit.name());
        }
        if is_live
            && path.protection.is_some()
            && circuit.backup.is_none()
            && !circuit.backup_is_planned
        {
            self.without_backup.push(circuit.name());
        }
        if !is_routed && circuit.backup.is_some() {
            self.without_working_path.push(circuit.name());
        }
    }

    pub fn record_idle_limit(&mut self, circuit: &Circuit) {
        if circuit.path.fixed.is_none() {
            self.with_idle_limit.push(circuit.name());
        }
    }

    pub fn record_widened(&mut self, circuit: &Circuit) {
        self.widened.push(circuit.name());
    }

    pub fn tell(self, table: &Table, draft: &mut Draft) {
        if self.has_reservations {
            draft.note("a planned circuit that has a channel keeps it, and counts as live");
        }
        let give_channel = if table.has(Field::Channel) {
            "Give it"
        } else {
            "Name the column of channels with --column HEADER=channel"
        };
        let or_meta = table
            .column(Field::Protection)
            .map(|column| format!(", or pass {}", column.option("meta")));
        let kinds = [
            (
                self.without_channel,
                format!("in service with no channel, so one is planned anew. {give_channel}"),
            ),
            (
                self.without_backup,
                format!(
                    "in service and protected, but no backup is listed, so one is planned anew. \
                     Give its path{}",
                    or_meta.unwrap_or_default()
                ),
            ),
            (
                self.without_working_path,
                "a backup route but no working path, so both are chosen anew. Give both, or \
                 neither"
                    .into(),
            ),
            (
                self.widened,
                "its edges are not those of the grid, so it holds each wavelength that it \
                 touches. Pass a finer grid, as in --grid 191.3-196.1/flex6.25"
                    .into(),
            ),
            (
                self.with_idle_limit,
                "a limit on length is not enforced, since some links have none. Give each link its length, or empty the limit".into(),
            ),
        ];
        for (circuits, assumption) in kinds
            .into_iter()
            .filter(|(circuits, _)| !circuits.is_empty())
        {
            draft.warn(format_args!("{}: {assumption}", listed(circuits, 3)));
        }
    }
}
