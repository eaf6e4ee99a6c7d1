//! What a column can be, and what a table can be.

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Id,
    From,
    To,
    /// Both ends in one cell.
    Ends,
    Status,

    Route,
    /// The sites between the ends: all in one cell, or one a column.
    Via,
    Links,
    Count,
    /// Total traffic; where there are modes, what each copy or one carrier carries.
    Gbps,
    /// The rate of one circuit, which has no effect on the plan.
    Rate,
    Channel,
    /// The channel of the way back, which must be the same.
    ReturnChannel,
    /// The width of a channel: in GHz, in wavelengths of the spectrum, or as the ITU's M.
    Width,
    Slots,
    FlexM,
    /// The centre of a channel, as the ITU's N.
    FlexN,
    /// Where a channel starts and ends, as frequencies or as its first and last slot: both in one
    /// cell, or one a column.
    Edges,
    LowerEdge,
    UpperEdge,
    FixedFibers,
    Protection,
    BackupRoute,
    BackupVia,
    BackupLinks,
    BackupChannel,
    BackupFibers,
    /// Whether a row is a working path or a backup.
    Role,
    /// The id of the circuit whose backup the row is.
    Protects,
    /// Filled in for a row that has ceased.
    Ceased,
    MaxKm,
    MaxHops,
    Locked,
    SameWavelength,
    /// The channels that the transceivers can tune to: all in one cell, or the two ends of a range.
    Tunable,
    TunableMin,
    TunableMax,
    Avoid,
    /// Sites that the working path must pass, among others.
    MustPass,
    /// The name of a group of diverse circuits.
    Diverse,
    /// The ids of the circuits that it must be diverse from.
    DiverseFrom,
    /// The mode that it runs in, and those that it may take.
    Mode,
    Modes,
    /// The sites at which a path in service is regenerated.
    Regenerators,
    BackupMode,
    BackupRegenerators,
    /// What an earlier plan said of the row. The next plan says it anew.
    Outcome,

    Fibers,
    /// Single fibers, two to a pair.
    Strands,
    Length,
    LengthUnit,
    Spectra,
    /// The channels that a link offers: their number, or a list of them.
    Channels,
    Risks,
    OneWay,
    /// Figures of signal quality, as JSON.
    Signal,

    /// Of one transceiver.
    Cost,

    Lon,
    Lat,
    Converters,
    /// Another name of a site.
    Alias,

    Setting,
    Value,

    Thz,
    Copy,
    Hop,
    Objective,
    Bound,
    Proof,

    /// Our own `meta`, as JSON.
    Meta,
    /// A rule that we do not enforce.
    Rule,
    /// Known to have no effect on a plan.
    Harmless,
    Unknown,
}

impl Field {
    pub const COUNT: usize = Self::Unknown as usize + 1;

    /// Whether it is a field of some table, and not a column that is only carried along.
    pub fn is_read(self) -> bool {
        !matches!(self, Self::Rule | Self::Harmless | Self::Unknown)
    }

    /// Whether its cells go into `meta`, because the instance has no other place for them.
    pub fn is_kept(self) -> bool {
        !self.is_read()
            || matches!(
                self,
                Self::Status | Self::Rate | Self::Alias | Self::Width | Self::Ceased
            )
    }

    /// Whether it says how wide a channel is, or where a wide one lies.
    pub fn is_of_block(self) -> bool {
        use Field::*;
        matches!(
            self,
            Width | Slots | FlexM | FlexN | Edges | LowerEdge | UpperEdge
        )
    }

    pub fn is_rule_of_order(self) -> bool {
        use Field::*;
        matches!(
            self,
            Locked
                | SameWavelength
                | Tunable
                | TunableMin
                | TunableMax
                | Avoid
                | MustPass
                | Diverse
                | DiverseFrom
        )
    }

    /// Whether several columns of one table may hold it.
    pub fn may_repeat(self) -> bool {
        use Field::*;
        self.is_kept() && self != Status
            || matches!(
                self,
                Via | BackupVia | Channel | BackupChannel | ReturnChannel | Risks | Avoid | Outcome
            )
    }
}

/// What a table holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Settings,
    Nodes,
    Links,
    Modes,
    /// Lightpaths, demands, or both: each row is what it says.
    Circuits,
    Matrix,
    Plan,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Settings => "settings",
            Self::Nodes => "nodes",
            Self::Links => "links",
            Self::Modes => "modes",
            Self::Circuits => "circuits",
            Self::Matrix => "matrix",
            Self::Plan => "plan",
        }
    }

    /// Whether a table of this kind can have that field.
    pub fn has(self, field: Field) -> bool {
        use Field::*;
        let own: &[Field] = match self {
            Self::Settings => &[Setting, Value],
            Self::Nodes => &[Id, Alias, Lon, Lat, Converters, Status, Meta],
            Self::Links => &[
                Id, From, To, Ends, Status, Ceased, Fibers, Strands, Length, LengthUnit, Spectra,
                Channels, Risks, OneWay, Signal, Meta,
            ],
            Self::Modes => &[Id, Gbps, Width, Slots, Cost, MaxKm, Signal, Meta],
            Self::Circuits => OF_CIRCUITS,
            Self::Matrix | Self::Plan => &[],
        };
        !field.is_read() || own.contains(&field)
    }
}

const OF_CIRCUITS: &[Field] = {
    use Field::*;
    &[
        Id,
        From,
        To,
        Ends,
        Status,
        Route,
        Via,
        Links,
        Count,
        Gbps,
        Rate,
        Channel,
        ReturnChannel,
        Width,
        Slots,
        FlexM,
        FlexN,
        Edges,
        LowerEdge,
        UpperEdge,
        FixedFibers,
        Protection,
        BackupRoute,
        BackupVia,
        BackupLinks,
        BackupChannel,
        BackupFibers,
        Role,
        Protects,
        Ceased,
        MaxKm,
        MaxHops,
        Locked,
        SameWavelength,
        Tunable,
        TunableMin,
        TunableMax,
        Avoid,
        MustPass,
        Diverse,
        DiverseFrom,
        Mode,
        Modes,
        Regenerators,
        BackupMode,
        BackupRegenerators,
        Outcome,
        Copy,
        Meta,
    ]
};
