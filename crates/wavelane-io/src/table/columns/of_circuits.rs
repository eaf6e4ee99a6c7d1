//! The columns of a table of circuits.

use super::confirm_status;
use crate::table::circuits::{names_roles, without_via};
use crate::table::field::Field;
use crate::table::header::{Column, Evidence};
use crate::table::names::Names;
use crate::table::state::protection_of;
use crate::table::values::{Sample, has_optical_unit};
use crate::table::vocabulary::{Concept, Meaning};
use crate::table::words::Meanings;

/// Under a header such as "Wavelengths", numbers up to this are likelier counts than channels.
const LIKELY_COUNT: f64 = 12.0;

/// Planners use our own names `backup` and `protection` for each other.
pub(super) fn means_another_field(column: &Column, sample: &Sample, names: &Names) -> bool {
    match column.field {
        _ if column.evidence == Evidence::Option || sample.is_empty() => false,
        Field::BackupRoute => !sample.are_routes(names) && !sample.any(|value| value.contains('>')),
        Field::Protection => sample.are_routes(names),
        _ => false,
    }
}

/// A column with all that it is judged by.
pub(super) struct Candidate<'a> {
    pub column: &'a Column,
    pub sample: &'a Sample<'a>,
    /// All columns of the table, as their headers propose them.
    pub proposed: &'a [Column],
    pub names: &'a Names,
}

impl Candidate<'_> {
    pub fn confirm(&self) -> Field {
        let Self { column, sample, .. } = *self;
        let field = match column.field {
            Field::Route | Field::BackupRoute => self.route(),
            Field::Via | Field::BackupVia
                if !sample.is_empty() && !self.are_stops() && !self.are_cables() =>
            {
                Field::Rule
            }
            Field::Protection => self.protection(),
            Field::Channel | Field::BackupChannel | Field::ReturnChannel => self.channel(),
            Field::Channels => self.count_or_channel(),
            Field::Count if !column.is_sure() && !sample.are_whole_numbers() => Field::Unknown,
            Field::Status if self.are_roles() && !sample.are_states() => Field::Role,
            Field::Status => confirm_status(column, sample),
            Field::Gbps if !column.is_sure() => Field::Rate,
            Field::MaxKm | Field::MaxHops if !column.is_sure() => Field::Rule,
            Field::Role if !sample.are_roles() => Field::Harmless,
            Field::OneWay => Field::Rule,
            Field::LengthUnit => Field::Unknown,
            Field::Harmless => self.harmless(),
            Field::Id | Field::Risks | Field::Fibers | Field::Strands | Field::Length => {
                self.word_for_links()
            }
            field => field,
        };
        if field == Field::Unknown {
            self.by_values()
        } else {
            field
        }
    }

    fn table_has(&self, field: Field) -> bool {
        self.proposed
            .iter()
            .any(|other| other.field == field && other.is_sure())
    }

    fn is_of_backup(&self) -> bool {
        self.column
            .says
            .has_any(&[Concept::Protection, Concept::Backup])
    }

    fn are_cables(&self) -> bool {
        self.sample
            .mostly(|value| self.names.cables(value).is_some())
    }

    fn are_paths(&self) -> bool {
        self.sample.are_routes(self.names) || self.are_cables()
    }

    /// Whether they name the sites on the way, or say that there are none.
    fn are_stops(&self) -> bool {
        let is_direct = |value: &str| Meanings::within(value).has(Meaning::Direct);
        self.sample
            .mostly(|value| is_direct(value) || self.names.sites_in(without_via(value)).is_some())
    }

    fn are_roles(&self) -> bool {
        names_roles(self.sample) && self.sample.distinct() <= 3
    }

    fn has_digits(&self) -> bool {
        self.sample.any(|value| value.contains(char::is_numeric))
    }

    fn route(&self) -> Field {
        let Self {
            column,
            sample,
            names,
            ..
        } = *self;
        if sample.is_empty() {
            column.field
        } else if column.field == Field::Route
            && column.says.has(Concept::Via)
            && !sample.are_routes(names)
        {
            Field::Via
        } else if self.are_paths() || self.are_stops() {
            column.field
        } else if self.are_roles() {
            Field::Role
        } else if column.field == Field::BackupRoute
            && (sample.are_yes_or_no() || sample.are_protections())
        {
            Field::Protection
        } else if column.is_sure() {
            column.field
        } else {
            Field::Unknown
        }
    }

    fn protection(&self) -> Field {
        let Self { column, sample, .. } = *self;
        // Where links are numbered, "1+1" is a path too.
        if self.are_paths() && !sample.are_protections() {
            return Field::BackupRoute;
        }
        let is_status =
            column.says.has(Concept::Status) && self.table_has(Field::Route) && sample.are_states();
        let is_confirmed =
            column.is_sure() || sample.mostly(|value| protection_of(value).is_some());
        if self.are_roles() || is_confirmed && !is_status {
            Field::Protection
        } else {
            Field::Unknown
        }
    }

    fn channel(&self) -> Field {
        let Self { column, sample, .. } = *self;
        // "Tx" and "Rx" alone may be powers or ports.
        let is_only_a_side = column.says.without(&[Concept::Tx, Concept::Rx]).is_empty();
        if is_only_a_side && !sample.are_channel_names()
            || !column.is_sure() && !sample.can_be_channels()
        {
            return Field::Unknown;
        }
        // "Lambda ID" names the circuit if a column beside it has the channel.
        let is_other_channel =
            |other: &Column| other.field == Field::Channel && other.at != column.at;
        if column.says.has(Concept::Id)
            && !sample.is_empty()
            && !sample.can_be_channels()
            && self.proposed.iter().any(is_other_channel)
        {
            return Field::Id;
        }
        let are_colours =
            column.evidence < Evidence::UsualName && !sample.is_empty() && !self.has_digits();
        if column.field == Field::Channel && are_colours {
            Field::Harmless
        } else {
            column.field
        }
    }

    /// "Wavelengths" may say how many a row needs, or which it has.
    fn count_or_channel(&self) -> Field {
        let (says, sample) = (self.column.says, self.sample);
        if says.has_any(&[Concept::Count, Concept::Capacity]) {
            return Field::Count;
        }
        if sample.are_channel_names() || says.has(Concept::Itu) && sample.can_be_channels() {
            return Field::Channel;
        }
        if !says.has(Concept::Channels) {
            return if self.has_digits() {
                Field::Unknown
            } else {
                Field::Harmless
            };
        }
        let may_be_live = self.table_has(Field::Route) && !self.table_has(Field::Channel);
        if may_be_live && sample.numbers().any(|number| number > LIKELY_COUNT) {
            Field::Channel
        } else {
            Field::Count
        }
    }

    /// Even under a harmless header, some values speak for themselves.
    fn harmless(&self) -> Field {
        let is_optical = self.column.says.has(Concept::Mux) || self.sample.all(has_optical_unit);
        let are_all_protections = self.sample.are_protections()
            && self.sample.all(|value| protection_of(value).is_some());
        if self.are_roles() {
            Field::Role
        } else if is_optical && self.sample.are_channel_names() || are_all_protections {
            Field::Unknown
        } else {
            Field::Harmless
        }
    }

    /// Among circuits, a header such as "Fibres", "Leg" or "Trasse" may stand over the path.
    fn word_for_links(&self) -> Field {
        let Self {
            column,
            sample,
            names,
            ..
        } = *self;
        let is_risk = column.field == Field::Risks;
        let may_be_route =
            is_risk || column.says.has(Concept::Link) && !self.table_has(Field::Route);
        let is_second_id = self
            .proposed
            .iter()
            .any(|other| other.field == Field::Id && other.at < column.at);
        let may_be_channels =
            sample.are_channel_names() || is_second_id && sample.can_be_channels();
        if column.field == Field::Id && self.are_roles() {
            Field::Role
        } else if column.may_hold_a_channel() && may_be_channels && !self.table_has(Field::Channel)
        {
            Field::Unknown
        } else if is_risk && (sample.are_yes_or_no() || sample.are_protections()) {
            Field::Protection
        } else if let Some(links) = self.as_links() {
            links
        } else if may_be_route && sample.are_routes(names) {
            Field::Route
        } else {
            column.field
        }
    }

    fn as_links(&self) -> Option<Field> {
        let field = if self.is_of_backup() {
            Field::BackupLinks
        } else {
            Field::Links
        };
        (self.are_cables() && !self.sample.are_whole_numbers()).then_some(field)
    }

    /// Yes and no under a header such as "Backup ordered".
    fn asks_for_backups(&self) -> bool {
        let asking = [
            Concept::Protection,
            Concept::Backup,
            Concept::Circuit,
            Concept::Order,
            Concept::Planned,
        ];
        self.is_of_backup()
            && self.column.says.without(&asking).is_empty()
            && self.sample.are_yes_or_no()
    }

    /// The field of a column whose header says nothing.
    fn by_values(&self) -> Field {
        let Self { sample, names, .. } = *self;
        if let Some(links) = self.as_links() {
            links
        } else if sample.are_routes(names) && sample.any(|value| names.sites_in(value) > Some(2)) {
            if self.is_of_backup() {
                Field::BackupRoute
            } else {
                Field::Route
            }
        } else if sample.are_channel_names() && self.is_of_backup() {
            Field::BackupChannel
        } else if sample.are_channel_names() && !self.table_has(Field::Channel) {
            Field::Channel
        } else if sample.are_roles() && sample.any(|value| value.len() > 1) {
            Field::Role
        } else if sample.are_states() && !self.table_has(Field::Status) {
            Field::Status
        } else if (sample.are_protections() || self.asks_for_backups())
            && !self.table_has(Field::Protection)
        {
            Field::Protection
        } else {
            Field::Unknown
        }
    }
}
