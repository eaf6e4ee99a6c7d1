//! Whole headers, and the names of fields and settings.

use crate::table::field::Field;

/// The names by which we write a field, and by which `--column` asks for it. The first of a field
/// is its own.
pub(in crate::table) const OWN_NAMES: &[(&str, Field)] = &[
    ("id", Field::Id),
    ("from", Field::From),
    ("to", Field::To),
    ("route", Field::Route),
    ("links", Field::Links),
    ("count", Field::Count),
    ("gbps", Field::Gbps),
    ("fixed_fibers", Field::FixedFibers),
    ("protection", Field::Protection),
    ("backup", Field::BackupRoute),
    ("backup_links", Field::BackupLinks),
    ("backup_fixed_fibers", Field::BackupFibers),
    ("max_km", Field::MaxKm),
    ("max_hops", Field::MaxHops),
    ("fibers", Field::Fibers),
    ("km", Field::Length),
    ("spectra", Field::Spectra),
    ("risks", Field::Risks),
    ("one_way", Field::OneWay),
    ("lon", Field::Lon),
    ("lat", Field::Lat),
    ("converters", Field::Converters),
    ("setting", Field::Setting),
    ("value", Field::Value),
    ("meta", Field::Meta),
    ("fixed", Field::Channel),
    ("backup_fixed", Field::BackupChannel),
];

/// Further names that `--column` takes, and by which `inspect` calls fields.
pub(in crate::table) const OPTION_NAMES: &[(&str, Field)] = &[
    ("channel", Field::Channel),
    ("backup_channel", Field::BackupChannel),
    ("status", Field::Status),
    ("ends", Field::Ends),
    ("via", Field::Via),
    ("backup_via", Field::BackupVia),
    ("role", Field::Role),
    ("protects", Field::Protects),
    ("ceased", Field::Ceased),
    ("strands", Field::Strands),
    ("channels", Field::Channels),
    ("length_unit", Field::LengthUnit),
    ("alias", Field::Alias),
    ("rate", Field::Rate),
    ("return_channel", Field::ReturnChannel),
    ("width", Field::Width),
    ("slots", Field::Slots),
    ("n", Field::FlexN),
    ("m", Field::FlexM),
    ("edges", Field::Edges),
    ("lower_edge", Field::LowerEdge),
    ("upper_edge", Field::UpperEdge),
    ("locked", Field::Locked),
    ("same_wavelength", Field::SameWavelength),
    ("tunable", Field::Tunable),
    ("tunable_min", Field::TunableMin),
    ("tunable_max", Field::TunableMax),
    ("avoid", Field::Avoid),
    ("must_pass", Field::MustPass),
    ("diverse", Field::Diverse),
    ("diverse_from", Field::DiverseFrom),
    ("outcome", Field::Outcome),
    ("mode", Field::Mode),
    ("modes", Field::Modes),
    ("regenerators", Field::Regenerators),
    ("backup_mode", Field::BackupMode),
    ("backup_regenerators", Field::BackupRegenerators),
    ("cost", Field::Cost),
    ("reach_km", Field::MaxKm),
    ("signal", Field::Signal),
];

/// Whole headers that have meant a field in every release. Where two are present, the earlier one
/// wins.
pub(in crate::table) const USUAL_NAMES: &[(Field, &str)] = &[
    (
        Field::From,
        "source nodea aend enda sitea src origin fromnode sourcenode fromsite node1 anode start a \
         de",
    ),
    (
        Field::To,
        "target destination nodez nodeb zend bend endz endb sitez siteb dst dest tonode \
         targetnode destinationnode tosite node2 znode sink end z b",
    ),
    (
        Field::Count,
        "quantity qty copies lightpaths numberoflightpaths amount",
    ),
    (Field::Route, "path routing nodepath"),
    (Field::Links, "linkids"),
    (Field::FixedFibers, "fixedfibres fixedfiber fixedfibre"),
    (
        Field::Channel,
        "fixedchannel fixedwavelength fixedthz channel wavelength thz frequency frequencythz \
         channelthz lambda",
    ),
    (
        Field::Gbps,
        "gbits gbs trafficgbps trafficgbits trafficgbs bandwidthgbps bandwidthgbits bandwidthgbs \
         demandgbps traffic bandwidth",
    ),
    (Field::Protection, "protectiontype"),
    (
        Field::MaxKm,
        "maxlengthkm maxlength maxdistancekm maxdistance reachkm",
    ),
    (Field::MaxHops, "hoplimit"),
    (
        Field::Fibers,
        "fibres fiber fibre fiberpairs fibrepairs fibercount fibrecount numberoffibers \
         numberoffibres nooffibers nooffibres numfibers",
    ),
    (
        Field::Length,
        "lengthkm length distancekm distance dist lengthinkm distanceinkm kilometres kilometers",
    ),
    (Field::Spectra, "spectrum"),
    (Field::Risks, "risk srlg srlgs sharedrisks"),
    (Field::Lon, "longitude long lng longitudedeg x"),
    (Field::Lat, "latitude latitudedeg y"),
    (
        Field::Converters,
        "convertercap maxconverters converter convertors",
    ),
    (Field::Setting, "settings parameter key option property"),
    (Field::Value, "values"),
];

/// The columns in which our own tables have the rules of an order.
pub(in crate::table) const RULE_COLUMNS: [(&str, Field); 6] = [
    ("locked", Field::Locked),
    ("same_wavelength", Field::SameWavelength),
    ("tunable", Field::Tunable),
    ("avoid", Field::Avoid),
    ("via", Field::MustPass),
    ("diverse", Field::Diverse),
];

/// In other tables, a header with a word or phrase that starts so may stand over that rule. The
/// first rule whose values confirm it wins.
pub(in crate::table) const RULE_WORDS: &[(Field, &str)] = &[
    (
        Field::DiverseFrom,
        "diversefrom diverseto diversewith diverseof diversityfrom diversityto diversitywith \
         diversitypartner disjointfrom disjointto disjointwith separatefrom separatedfrom \
         disjunktzu disjunktvon getrenntvon disjointde",
    ),
    (
        Field::Avoid,
        "avoid exclu notvia notthrough mustnot donotuse donotpass keepoff keepaway awayfrom \
         forbidden barred meid vermeid ausschl nichtuber nichtueber evit interdit",
    ),
    (
        Field::MustPass,
        "mustpass mustvia mustgo mustvisit mustinclude mustroute musttransit musttraverse includ \
         inclus requiredvia mandatory pflicht zwangs oblig",
    ),
    (Field::Diverse, "divers disjoin disjunkt"),
    (
        Field::SameWavelength,
        "samewavelength samechannel samelambda samefrequency samecolo gleichewellenl \
         gleicherkanal memelongueur memecanal",
    ),
    (
        Field::Locked,
        "lock frozen immovable donotmove donottouch donotretune noretun fixiert verrouill",
    ),
    (
        Field::Tunable,
        "tunab tuneab tuning tunerange abstimm durchstimm accordab allowedch allowedwave \
         allowedfreq permittedch permittedwave permittedfreq erlaubtekan canauxautoris",
    ),
];

/// The words for the slots of a flexible grid. One slot alone is more often a place in a shelf.
pub(in crate::table) const ONE_SLOT: &str = "slot slice fsu fs tranche creneau";
pub(in crate::table) const SEVERAL_SLOTS: &str = "slots slices fsus tranches creneaux";

/// The words for the two ends of a channel, and those that say that these are its edges and not
/// what it can tune to.
pub(in crate::table) const LOWER_END: &str =
    "lower low lowest min minimum start first begin from left untere unten von debut basse";
pub(in crate::table) const UPPER_END: &str =
    "upper high highest max maximum end stop last to right obere oben bis ende fin haute";
pub(in crate::table) const EDGE_WORDS: &str =
    "edge edges start stop begin end kante rand flanke bord debut fin ende";

/// Beside other words these add nothing.
pub(in crate::table) const CENTRE_WORDS: &str = "centre center central centrale mitten";

/// What may stand beside the ITU's N and M in a header.
pub(in crate::table) const BESIDE_N_AND_M: &str = "itu flex flexi flexgrid grid value g 694 1";

/// The headers that the first release took for an id, the preferred first.
pub(in crate::table) const FORMER_LIGHTPATH_IDS: &str =
    "id lightpathid lightpath name service serviceid circuit circuitid";
pub(in crate::table) const FORMER_DEMAND_IDS: &str = "id demandid name service serviceid";
pub(in crate::table) const FORMER_LINK_IDS: &str = "id linkid link name linkname";
pub(in crate::table) const FORMER_NODE_IDS: &str =
    "id node nodeid name nodename site siteid sitename city label";

/// The headers of a plan. Where two are present, the earlier one wins.
pub(in crate::table) const PLAN_NAMES: &[(Field, &str)] = &[
    (
        Field::Id,
        "id lightpath lightpathid name service demand circuit circuitid serviceid demandid",
    ),
    (
        Field::Channel,
        "channel channels wavelength wavelengths lambda ituchannel itu dwdmchannel kanal canal",
    ),
    (Field::Thz, "thz frequency frequencythz"),
    (Field::Fibers, "fiber fibre fibers fibres"),
    (Field::Links, "link links linkid"),
    (Field::Copy, "copy"),
    (Field::Role, "role"),
    (Field::Hop, "hop"),
    (Field::Objective, "objective"),
    (Field::Status, "status"),
    (Field::Value, "value"),
    (Field::Bound, "bound"),
    (Field::Proof, "proof"),
];

/// The settings, and the other names of each.
pub(in crate::table) const SETTINGS: &[(&str, &str)] = &[
    ("name", "title"),
    (
        "wavelengths",
        "channels numberofwavelengths numberofchannels",
    ),
    ("directed", ""),
    ("grid", "channelgrid channelplan kanalraster raster grille"),
    ("first_thz", ""),
    ("spacing_ghz", "spacing"),
    ("first_nm", ""),
    ("spacing_nm", ""),
    ("margin_db", ""),
    ("format", ""),
    ("meta", ""),
];

/// In a table of modes, the words that name each field. The first field with a word of the header wins.
pub(in crate::table) const MODE_WORDS: [(Field, &str); 6] = [
    (Field::Rule, "osnr snr gsnr margin dispersion cd pmd pdl"),
    (
        Field::MaxKm,
        "reach km distance range length reichweite portee alcance",
    ),
    (
        Field::Cost,
        "cost price capex kosten preis cout prix coste precio",
    ),
    (
        Field::Gbps,
        "gbps gb gbit gbits rate bitrate linerate datarate speed capacity debit",
    ),
    (
        Field::Slots,
        "width slots slot spacing ghz bandwidth spectrum breite largeur ancho",
    ),
    (Field::Id, "id mode name format modus modo nom nombre"),
];
/// Words for the rate of symbols, which is not that of bits.
pub(in crate::table) const BAUD_WORDS: &str = "baud gbaud gbd symbol baudrate";

/// In a table of circuits, the headers that are about modes.
pub(in crate::table) const RATE_NAMES: [(Field, &str); 5] = [
    (
        Field::Mode,
        "mode modeid trxmode transceivermode transpondermode modus modo",
    ),
    (Field::Modes, "modes allowedmodes"),
    (
        Field::Regenerators,
        "regenerators regenerator regen regens regensites regenat 3r",
    ),
    (Field::BackupMode, "backupmode"),
    (Field::BackupRegenerators, "backupregenerators backupregen"),
];
