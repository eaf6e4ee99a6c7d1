//! The words in headers and titles, and the fields that they add up to.

use crate::table::field::Field;

/// What a word of a header, a title or a sheet's name stands for.
#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Concept {
    From, To, End, Ends, Site, Link, Fiber, Pair, Strand, Circuit, Order,
    /// A word for a link or for a circuit.
    Connection,
    Id, Name, Number, Count, Ordinal,
    Route, Via, Hop,
    Channel, Channels, Itu, Frequency, Nm, Tx, Rx, Band, Width, Mux, Capacity,
    Status, Live, Planned, Ceased, Date, Old,
    Protection, Backup, Protects, Working, Type, Role,
    Length, Km, Metres, Miles, Feet, Unit,
    Risk, Used, Free, Total, Max, Min, Rate, Traffic,
    Lon, Lat, Converter, Direction,
    /// A rule that we do not enforce.
    Rule,
    Harmless,
    /// A word that adds nothing.
    Filler,
    Unknown,
}

pub(in crate::table) const WORDS: &[(Concept, &str)] = &[
    (
        Concept::From,
        "a from source src origin originating start near local head headend ingress von ab anfang \
         quelle beginn origine depart debut amont desde origen da van tenant upstream west \
         startpunkt abgang anfangspunkt originate",
    ),
    (
        Concept::To,
        "z b to target destination dest dst far remote tail tailend egress terminating sink nach \
         bis ziel senke vers arrivee fin aval hasta destino naar aboutissant downstream east \
         zielpunkt ankunft terminate",
    ),
    (
        Concept::End,
        "end endpoint side point termination terminal ende endpunkt endstelle seite punkt \
         extremite ext cote extremo",
    ),
    (
        Concept::Ends,
        "ends endpoints relation between zwischen endpunkte endstellen extremites entre",
    ),
    (
        Concept::Site,
        "site node pop location loc city town station substation office co exchange hub ne \
         facility clli campus dc roadm oadm standort knoten ort stadt stelle betriebsstelle \
         bahnhof umspannwerk uw rz noeud ville commune poste gare nro lieu nodo sitio sede \
         locatie building bldg premises depot shelter terminus gebaude gebaeude liegenschaft \
         netzknoten vermittlungsstelle hvt batiment centraux municipalite municipality sub \
         datacenter datacentre rechenzentrum cls",
    ),
    (
        Concept::Link,
        "link span cable section segment leg oms ots hopid trunk strecke kabel abschnitt \
         teilstrecke troncon lien artere enlace tramo tratta verbindingen topology topologie \
         plant run osp verbindungsstrecke linkid",
    ),
    (
        Concept::Fiber,
        "fiber fibre darkfibre darkfiber lwl glasfaser fo fon fibra vezel",
    ),
    (
        Concept::Pair,
        "pair pr fp paar paire pares coppie doppelfaser duplex",
    ),
    (Concept::Strand, "strand core faser ader brin hilos"),
    (
        Concept::Circuit,
        "circuit cct ckt service svc lightpath demand och trail wave request requirement dienst \
         schaltung bedarf lichtweg lichtpfad belegung demande besoin circuito servicio bearer \
         lightwave ubertragungsweg uebertragungsweg festverbindung anschluss prestation",
    ),
    (
        Concept::Order,
        "order job auftrag bestellung commande quote opportunity anfrage antrag devis ticket",
    ),
    (
        Concept::Connection,
        "connection line verbindung leitung liaison connexion ligne verbinding",
    ),
    (
        Concept::Id,
        "id ids ref reference code identifier key tag abbreviation abbr mnemonic short kennung \
         kurzel kuerzel kurz kennzeichen schlussel identifiant trigramme abrege sigle codigo abk \
         abkurzung abkuerzung repere acronym alias cid kz abreviation mnemonique abbrev \
         kurzzeichen",
    ),
    (
        Concept::Name,
        "name label title designation bezeichnung nom libelle intitule nome naam",
    ),
    (
        Concept::Number,
        "no nr n num number nummer numero lfd pos item index",
    ),
    (
        Concept::Count,
        "count qty quantity numberof noof numof amount copies anzahl anz zahl menge stuck nombre \
         nb nbre quantite qte cantidad aantal stk stck howmany units wieviele combien einheiten",
    ),
    (
        Concept::Route,
        "route routing routeing path itinerary weg pfad verlauf fuhrung fuehrung laufweg leitweg \
         chemin cheminement trajet parcours itineraire routage acheminement trace ruta percorso \
         pad",
    ),
    (
        Concept::Via,
        "via through thru transit intermediate passthrough express waypoint uber ueber \
         zwischenstation zwischenknoten durchgang intermediaire traverse passage",
    ),
    (Concept::Hop, "hop saut bond etape"),
    (
        Concept::Channel,
        "channel chan ch chnl wavelength wl lambda colour color fixed kanal wellenlange \
         wellenlaenge farbe canal longueurdonde onde couleur canale kanaal golflengte",
    ),
    (
        Concept::Channels,
        "channels chs wavelengths lambdas waves kanale kanaele wellenlangen wellenlaengen canaux \
         longueursdonde canales canali kanalen",
    ),
    (Concept::Itu, "itu itut uit dwdm"),
    (
        Concept::Frequency,
        "frequency freq f thz ghz frequenz frequence frecuencia frequenza",
    ),
    (Concept::Nm, "nm cwdm"),
    (
        Concept::Tx,
        "tx transmit go forward send sende hin emission aller",
    ),
    (
        Concept::Rx,
        "rx receive return reverse back empfang ruck rueck reception retour",
    ),
    (
        Concept::Band,
        "band spectrum spectral grid plan range spektrum raster bereich bande spectre grille plage",
    ),
    (
        Concept::Width,
        "width spacing breite abstand largeur espacement",
    ),
    (
        Concept::Mux,
        "mux demux multiplexer filter system multiplexeur filtre systeme ausbau",
    ),
    (
        Concept::Capacity,
        "capacity cap size kapazitat kapazitaet capacite capacidad",
    ),
    (
        Concept::Status,
        "status state lifecycle stage phase zustand etat statut situation estado stato avancement \
         progress statuscode condition disposition betriebszustand contractstatus projectstatus \
         vertragsstatus projektstatus statutcontrat statutducontrat etatducontrat \
         bearbeitungsstand ausbaustand",
    ),
    (
        Concept::Live,
        "live inservice active existing current operational inbetrieb aktiv bestand enservice \
         actif existant production produktion",
    ),
    (
        Concept::Planned,
        "planned planning new future forecast pipeline proposed backlog geplant planung neu neue \
         prevu prevision projet nouveau nouveaux nouvelle wishlist pending upcoming expansion \
         ausbauplanung",
    ),
    (
        Concept::Ceased,
        "ceased cease decommissioned decommission decom disconnected disconnect disco retired \
         cancelled canceled terminated stillgelegt stilllegung gekundigt kundigung abgebaut \
         abgeschaltet abschaltung resilie resiliation depose removed removal withdrawn closed \
         ruckbau rueckbau ausserbetrieb ausserbetriebnahme suppression supprime",
    ),
    (
        Concept::Date,
        "date since on datum seit am depuis le year jahr annee",
    ),
    (
        Concept::Old,
        "old archive archived history previous copy alt archiv historie kopie ancien historique",
    ),
    (
        Concept::Protection,
        "protection protected prot protect resilience resilient resiliency redundancy redundant \
         diverse diversity sncp olp schutz geschutzt geschuetzt redundanz absicherung protege \
         securisation securise redondance proteccion protezione",
    ),
    (
        Concept::Backup,
        "backup secondary standby alternate alternative second ersatz zweit zweitweg secours \
         secondaire respaldo failover fallback protecting redundantweg reserveweg umweg ausweich \
         umleitung releve repli secour sauvegarde backupweg restoration recovery",
    ),
    (
        Concept::Protects,
        "protects backupof backupfor protectionfor protectionof ersatzfur schutzfur secoursde",
    ),
    (
        Concept::Working,
        "working work worker primary main normal haupt erst erstweg arbeit regel betrieb nominal \
         principal primaire preferredpath regular regelweg nominale principale travail",
    ),
    (
        Concept::Type,
        "type kind scheme mode class level typ art klasse niveau tipo",
    ),
    (Concept::Role, "role rolle"),
    (
        Concept::Length,
        "length len distance dist reach lange laenge entfernung distanz longueur lg lineaire \
         longitud lengte langen",
    ),
    (Concept::Km, "km kms kilometre kilometer rkm"),
    (Concept::Metres, "m metre meter ml"),
    (Concept::Miles, "mi mile mileage meilen"),
    (Concept::Feet, "ft feet foot footage"),
    (Concept::Unit, "unit uom einheit unite"),
    (
        Concept::Risk,
        "risk srlg srg duct conduit trench crossing bridge tunnel rightofway row corridor \
         wayleave easement fate trasse rohr leerrohr schutzrohr risiko graben querung kabelkanal \
         fourreau conduite tranchee risque geniecivil gc caniveau ducto containment trough \
         troughing subduct pipe poleline culvert manhole utx civil kabeltrasse rohrtrasse trog \
         kanaltrasse brucke dueker duker tiefbau galerie nappe multitubulaire emprise ouvrage \
         canalisation",
    ),
    (
        Concept::Used,
        "used inuse lit equipped usable occupied genutzt belegt beschaltet nutzbar utilise allume \
         eclaire equipe occupe utilisable activated beleuchtet activees dedie dediee inverwendung \
         inbenutzung verwendet enutilisation",
    ),
    (
        Concept::Free,
        "free spare dark available unused frei reserve verfugbar libre disponible dispo",
    ),
    (
        Concept::Total,
        "total totals sum subtotal gesamt summe insgesamt totaux somme",
    ),
    (Concept::Max, "max maximum maximal limit highest upper"),
    (Concept::Min, "min minimum minimal lowest lower"),
    (
        Concept::Rate,
        "rate speed bitrate linerate datarate signal geschwindigkeit datenrate debit velocidad",
    ),
    (
        Concept::Traffic,
        "traffic bandwidth bw gbps gbit gbits gbs gb g verkehr bandbreite trafic bandepassante",
    ),
    (
        Concept::Lon,
        "lon long lng longitude langengrad laengengrad",
    ),
    (Concept::Lat, "lat latitude breitengrad"),
    (
        Concept::Converter,
        "converter convertor konverter wandler convertisseur",
    ),
    (
        Concept::Direction,
        "direction dir directionality oneway richtung sens",
    ),
    (
        Concept::Rule,
        "avoid exclude excluded exclusion include must mustnot notvia latency delay rtt rtd \
         tunable tuning locked lock disjoint diversefrom diverseto diversewith regen regenerator \
         regeneration constraint restriction restricted blocked reserved forbidden barred faulty \
         unusable sameas meiden vermeiden ausschluss latenz laufzeit gesperrt reserviert disjunkt \
         vorgabe eviter exclure exclu latence contrainte interdit diversitygroup diversegroup \
         diversitypartner separation separate away allowed permitted erlaubt autorise",
    ),
    (
        Concept::Harmless,
        "customer client account user owner operator carrier provider supplier vendor lessor \
         ownership contact phone email address street postcode zip county region country area \
         rack shelf slot port card bay room floor cabinet panel odf patch tray connector serial \
         model part equipment device hardware transponder optic sfp transceiver interface \
         protocol modulation fec vlan ip price cost mrc nrc revenue budget fee rent eur gbp usd \
         contract term lease po invoice project sla priority comment note remark description desc \
         info details author engineer by updated modified created changed checked version \
         revision rfs install installed expiry loss attenuation db dbm osnr power margin pmd \
         dispersion amplifier amp ila utilisation utilization percent department purpose usage \
         application product ring kunde nutzer eigentumer eigentuemer betreiber anbieter \
         lieferant hersteller ansprechpartner telefon adresse anschrift strasse plz land \
         bundesland schrank raum steckplatz karte baugruppe gerat schnittstelle preis kosten \
         miete vertrag projekt prioritat bemerkung kommentar hinweis notiz anmerkung beschreibung \
         bearbeiter termin inbetriebnahme ibn dampfung daempfung pegel auslastung zweck nutzung \
         produkt proprietaire operateur fournisseur constructeur usager beneficiaire departement \
         pays baie salle chassis carte tiroir equipement prix cout loyer contrat priorite \
         commentaire remarque observation obs miseenservice mes echeance affaiblissement perte \
         responsable anneau boucle subscriber agency sponsor costcentre comments notes function \
         kv voltage climate generator mmr closet landlord iru age mandant abteilung vermieter \
         baujahr pacht entgelt gebuhr verantwortlich objet abonne etablissement mensualite \
         redevance bailleur locataire chf cad dollar euro invoiced billed billable billing \
         encrypted encryption monitored managed documented labelled labeled tested confidential \
         critical criticality verschlusselt abgerechnet dokumentiert kritisch facture facturation \
         chiffre supervise critique cliente provincia repeater dept fund member handoff kontakt \
         zutritt einrichtung institution organisation organization",
    ),
    (
        Concept::Filler,
        "of the in at for per and or t optical wdm network net list register inventory table \
         sheet full long assigned allocated actual centre center central carrier shared common \
         group required requested wanted preferred sequence is yes y deg wgs geo gps physical der \
         die das des im mit und oder j ja nein optisch optische netz liste ubersicht uebersicht \
         gemeinsam gemeinsame gruppe mitten zugewiesen gewunscht wunsch de du d la l les en et ou \
         o oui non optique reseau commun commune partage groupe centrale attribue affecte \
         souhaite emprunte approx approximate approximately ca circa est estimated goes with \
         assignment schedule overview summary verzeichnis au aux par pour avec fur fuer zum zur \
         davon dont ofwhich needs needed otdr measured gemessen mesure",
    ),
];

/// Words for other things that are sometimes named by their channel.
pub(in crate::table) const CHANNEL_HOLDERS: &[&str] = &[
    "carrier",
    "port",
    "slot",
    "och",
    "wave",
    "transponder",
    "transceiver",
    "optic",
    "sfp",
    "trager",
    "porteuse",
];

/// Beside a word for channels, these say how many a link has and not how many are taken.
pub(in crate::table) const ON_OFFER: &[&str] = &[
    "usable",
    "equip",
    "install",
    "nutzbar",
    "bestuck",
    "bestück",
    "utilisable",
    "équip",
];

/// Beginnings that give away a word in any of its forms and languages.
pub(in crate::table) const STEMS: &[(&str, Concept)] = &[
    ("protec", Concept::Protection),
    ("proteg", Concept::Protection),
    ("protez", Concept::Protection),
    ("redund", Concept::Protection),
    ("redond", Concept::Protection),
    ("resilien", Concept::Protection),
    ("securis", Concept::Protection),
    ("secouru", Concept::Protection),
    ("abgesich", Concept::Protection),
    ("kilomet", Concept::Km),
    ("frequen", Concept::Frequency),
    ("frecuen", Concept::Frequency),
    ("distan", Concept::Length),
    ("decommiss", Concept::Ceased),
    ("disconn", Concept::Ceased),
];

/// A field, the concepts that a header needs for it, and those that it may also have. The first
/// that fits wins.
pub(in crate::table) const PATTERNS: &[(Field, &[Concept], &[Concept])] = {
    use Concept::*;
    const NAMING: &[Concept] = &[Site, End, Id, Name, Number];
    const OF_ROUTE: &[Concept] = &[
        Site, Link, Circuit, Connection, Via, Hop, From, To, Id, Name, Ordinal, Working, Live,
        Planned, Protection, Backup, Fiber, Itu, Risk,
    ];
    const OF_CHANNEL: &[Concept] = &[
        Channel, Channels, Itu, Frequency, Nm, Id, Name, Number, Band, Mux, Circuit, Route,
        Working, Live, Planned, Used, Tx, From, Protection, Backup, Ordinal,
    ];
    const OF_LENGTH: &[Concept] = &[
        Length, Km, Metres, Miles, Feet, Link, Fiber, Strand, Route, Connection, Total, Risk, Lon,
    ];
    const OF_FIBERS: &[Concept] = &[
        Fiber, Strand, Pair, Count, Number, Used, Total, Live, Itu, Nm, Mux, To, Link, Free,
        Capacity,
    ];
    const OF_SUPPLY: &[Concept] = &[
        Channel, Channels, Count, Number, Max, Total, Capacity, Mux, Itu, Band, Link, Fiber, Pair,
        Used, Free, Type,
    ];
    const OF_ID: &[Concept] = &[
        Id, Name, Number, Site, Link, Fiber, Circuit, Order, Connection, Itu,
    ];
    &[
        (Field::Protects, &[Protects], OF_ID),
        (Field::MaxKm, &[Max, Length], OF_LENGTH),
        (Field::MaxKm, &[Max, Km], OF_LENGTH),
        (Field::MaxHops, &[Max, Hop], &[Count, Number]),
        (Field::Ends, &[From, To], NAMING),
        (Field::Ends, &[Ends], NAMING),
        (Field::From, &[From], NAMING),
        (Field::To, &[To], NAMING),
        (
            Field::Protection,
            &[Protection],
            &[Type, Status, Site, Link, Circuit, Backup],
        ),
        (Field::Protection, &[Backup], &[Type]),
        (Field::Width, &[Width], &[Channel, Frequency, Band]),
        (Field::ReturnChannel, &[Rx], OF_CHANNEL),
        (Field::ReturnChannel, &[To, Channel], OF_CHANNEL),
        (Field::ReturnChannel, &[To, Frequency], OF_CHANNEL),
        (Field::Channels, &[Count, Channel], OF_SUPPLY),
        (Field::Channels, &[Channels], OF_SUPPLY),
        (Field::Channels, &[Capacity, Channel], OF_SUPPLY),
        (Field::Channels, &[Max, Channel], &[Count, Number]),
        (Field::Channel, &[Channel], OF_CHANNEL),
        (Field::Channel, &[Channels], OF_CHANNEL),
        (Field::Channel, &[Frequency], OF_CHANNEL),
        (Field::Channel, &[Nm], OF_CHANNEL),
        (
            Field::Channel,
            &[Itu],
            &[Number, Band, Working, Protection, Backup, Tx],
        ),
        (Field::Channel, &[Tx], &[]),
        (Field::Channels, &[Band], OF_SUPPLY),
        (Field::LengthUnit, &[Unit], &[Length]),
        (Field::Length, &[Length], OF_LENGTH),
        (Field::Length, &[Km], OF_LENGTH),
        (Field::Length, &[Metres], OF_LENGTH),
        (Field::Length, &[Miles], OF_LENGTH),
        (Field::Length, &[Feet], OF_LENGTH),
        (
            Field::Risks,
            &[Risk],
            &[Id, Name, Number, Ordinal, Link, Fiber, Route, From, To],
        ),
        (Field::Route, &[Route], OF_ROUTE),
        (Field::Via, &[Via], OF_ROUTE),
        (
            Field::Via,
            &[Hop],
            &[Ordinal, Site, Working, Protection, Backup],
        ),
        (Field::Via, &[Site, Ordinal], &[Working, Protection, Backup]),
        (Field::Fibers, &[Pair], OF_FIBERS),
        (Field::Strands, &[Strand], OF_FIBERS),
        (Field::Fibers, &[Fiber, Count], OF_FIBERS),
        (Field::Fibers, &[Fiber, Used], OF_FIBERS),
        (Field::Fibers, &[Fiber, Itu], OF_FIBERS),
        (Field::Fibers, &[Fiber, Total], OF_FIBERS),
        (Field::Channels, &[Mux], OF_SUPPLY),
        (
            Field::Status,
            &[Status],
            &[
                Link, Fiber, Strand, Circuit, Order, Connection, Site, Working, Live, Id,
            ],
        ),
        (Field::Status, &[Live], &[]),
        (Field::Status, &[Used], &[]),
        (Field::Ceased, &[Ceased], &[Date]),
        (Field::Role, &[Role], &[Route, Link, Circuit]),
        (Field::Count, &[Count], &[Circuit, Connection]),
        (Field::Rate, &[Rate], &[Circuit, Connection, Traffic, Type]),
        (Field::Gbps, &[Traffic], &[Circuit, Total, Capacity]),
        (Field::Lon, &[Lon], &[]),
        (Field::Lat, &[Lat], &[]),
        (
            Field::Converters,
            &[Converter],
            &[Max, Count, Number, Capacity],
        ),
        (Field::OneWay, &[Direction], &[Type]),
        (Field::Id, &[Id], OF_ID),
        (Field::Id, &[Name], OF_ID),
        (Field::Id, &[Number], OF_ID),
        (Field::Id, &[Site], &[]),
        (Field::Id, &[Link], &[Fiber]),
        (Field::Id, &[Circuit], &[Itu]),
        (Field::Id, &[Connection], &[Fiber]),
        (Field::Id, &[Order], &[]),
    ]
};
