//! The words and marks in cells.

/// What a word in a cell stands for.
#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Meaning {
    Live, Planned, Ceased,
    /// Beside a word for ceased, it says that the circuit is still lit.
    Pending,
    Yes, No, Unprotected, LinkProtected, NodeProtected, Working, Backup,
    /// The cell is yet to be filled in.
    Open,
    /// The channel, or the row, is not in use.
    Spare,
    Direct, Same, Whole, OneWay, BothWays, Amplifier,
}

pub(in crate::table) const MEANINGS: &[(Meaning, &str)] = &[
    (
        Meaning::Live,
        "live inservice insvc is isnr active activated up lit operational operating inoperation \
         inuse used production prod inproduction working existing installed provisioned \
         commissioned delivered deployed built asbuilt complete completed connected running \
         enabled ok accepted inbetrieb betrieb aktiv bestand geschaltet beschaltet belegt \
         produktiv wirkbetrieb vorhanden fertig enservice actif enproduction enexploitation \
         exploitation exploite operationnel existant livre allume deploye enplace enservicio \
         activo attivo inservizio actief inbedrijf carryingtraffic trafficcarrying \
         inservicenormal online onair handedover rfs billing turnedup current ingebruik \
         inbenutzung genutzt inverwendung abgenommen ubergeben laufend aktivbetrieb ouvert \
         recette raccorde utilise encharge misenservice enfonction fonctionnel fonctionne \
         enmarche enusage enligne branche lauft laeuft eingeschaltet inbetriebgenommen \
         betriebsbereit bereitgestellt realisiert errichtet angeschlossen verlegt functional \
         functioning energised energized implemented fulfilled",
    ),
    (
        Meaning::Planned,
        "planned plan planning new proposed future forecast requested request ordered order \
         onorder pending reserved design designed indesign inbuild build underconstruction \
         construction inprogress indelivery provisioning approved quoted quote draft tobebuilt \
         toplan feasibility committed geplant inplanung planung neu bestellt beauftragt angefragt \
         reserviert imbau bau inrealisierung projektiert vorgesehen beantragt angebot prevu \
         planifie projet enprojet projete nouveau demande commande reserve etude aletude enetude \
         enconstruction entravaux travaux acreer aconstruire aplanifier endeploiement encours \
         avenir previsto planificado pianificato gepland open todo tobedone toprovision awaiting \
         submitted received scheduled prospect opportunity lead enquiry inquiry survey surveyed \
         budgeted funded signed booked wanted wish candidate backlog firm pipeline notstarted \
         notbuilt notyetbuilt underreview inreview presales allocated offen anfrage auftrag \
         inbearbeitung bearbeitung inumsetzung umsetzung inprufung invorbereitung genehmigt \
         freigegeben bedarf wunsch imaufbau aufbau inbau aetudier valide afaire arealiser \
         enattente attente adeployer araccorder souhaite accepte signe devis enprevision \
         prevision futur programme encommande enpreparation instruction pendiente solicitado \
         enproyecto enconstruccion wip workinprogress aprevoir aequiper ainstaller aactiver \
         amettreenservice underway undercommissioning underinstallation tobeinstalled \
         tobecommissioned inplanning zuschalten einzurichten inausfuhrung projekt awaited staged \
         tendered tender procurement ausgeschrieben ausschreibung appeldoffres nextyear projected \
         intended anticipated envisaged concept proposal tentative provisional pencilled option \
         sanctioned authorised authorized contracted won indevelopment beingbuilt beinginstalled \
         inprovisioning inengineering engineering toorder tobuild toinstall vorgemerkt angedacht \
         konzept entwurf inarbeit inbeschaffung inbereitstellung bereitstellung beauftragung \
         bestellung zubauen inprojektierung envisage pressenti previsionnel acommander alivrer \
         avalider encoursdedeploiement encoursderealisation encoursdelivraison ennegociation \
         retenu tobeplanned tobeassigned zuplanen",
    ),
    (
        Meaning::Ceased,
        "ceased cease decommissioned decommission decom decomm decommed disconnected disconnect \
         disco retired removed cancelled canceled terminated deleted withdrawn abandoned \
         recovered rejected inactive deactivated obsolete surrendered dismantled stillgelegt \
         ausserbetrieb abgebaut abgeschaltet gekundigt gekuendigt storniert zuruckgebaut \
         ruckgebaut aufgehoben geloscht inaktiv entfallen aufgelassen beendet resilie supprime \
         depose demonte annule abandonne horsservice desactive inactif arrete ferme \
         decommissionne retire cesse baja dismesso opgeheven released deinstalled deprovisioned \
         discontinued endoflife eol ended lost declined void dead torndown migrated superseded \
         archived abgelehnt zuruckgezogen demontiert deinstalliert abgekundigt ruckbau \
         zurueckgebaut rueckgebaut geloescht aufgegeben verworfen abgemeldet debranche deconnecte \
         refuse rejete desaffecte abandon libere coupe eteint nolongerused nolongerinuse \
         nolongerrequired nolongerneeded notrequired nichtmehrbenotigt plusutilise cancelado \
         anulado desmontado churned churn relinquished returned handedback givenback givenup \
         discarded scrapped demolished takendown takenout rippedout switchedoff shutdown \
         turneddown turnedoff deenergised cancel canx revoked dropped shelved aborted \
         notproceeding zuruckgegeben zurueckgegeben ruckgabe abbestellt aufgelost aufgeloest \
         eingestellt ausgemustert entfernt abgebrochen abgesagt gestrichen rendu restitue \
         demantele desinstalle reforme abroge sanssuite nonretenu decable abgemietet",
    ),
    (
        Meaning::Pending,
        "pending tobe requested planned due scheduled notice geplant zum wird vorgesehen encours \
         prevu sera soon willbe being awaiting soll nochzu bientot aetre",
    ),
    (Meaning::Yes, "yes y true x 1 ja j wahr oui o vrai si"),
    (
        Meaning::No,
        "no n not false 0 nein nicht falsch non pas faux nee",
    ),
    (
        Meaning::Unprotected,
        "none unprotected unprot up single simplex linear 10 singlepath nondiverse standard kein \
         keine keiner ohne ungeschutzt ungeschuetzt einfach aucun aucune sans nonprotege \
         nonsecurise simple unprotect notprotected noprotection nonprotected nonredundant \
         singlehomed singleroute ungesichert nichtredundant einweg nonredonde sansprotection \
         sanssecours nil neant einwegig sansreleve mainonly workingonly primaryonly nobackup \
         nostandby noreserve singleended unduplicated nurerstweg ohneschutz ohneersatzweg \
         keinschutz",
    ),
    (
        Meaning::LinkProtected,
        "link linkdisjoint 11 protected prot protect diverse diversity redundant resilient dual \
         sncp osncp olp ops opsm aps ycable ochsncp dedicated duct srlg geschutzt geschuetzt \
         redundanz zweiwege ersatzweg kantendisjunkt protege securise redonde redondant double \
         mainstandby standby backup protection dualpath dualroute dualfed diverserouted \
         diversepath routediverse pathdiverse ring upsr 2n gesichert zweiweg zweiwegefuhrung \
         doppelt ersatz schutz secours secouru doubleadduction boucle wegredundant \
         trassenredundant kantenredundant wegedisjunkt trassendisjunkt ringschutz zweiwegig \
         releve ersatzschaltung umschaltung",
    ),
    (
        Meaning::NodeProtected,
        "node nodedisjoint site knoten knotendisjunkt knotenredundant noeud",
    ),
    (
        Meaning::Working,
        "working work worker w primary main haupt hauptweg erstweg arbeitsweg betriebsweg nominal \
         normal principal",
    ),
    (
        Meaning::Backup,
        "backup protection protect p secondary standby ersatz ersatzweg schutz schutzweg zweitweg \
         secours reserve",
    ),
    (
        Meaning::Open,
        "tbd tba tbc auto automatic any open none unknown unassigned notassigned notset pending \
         new toplan tobeplanned tobeassigned tobedetermined toassign shortest na nan null nil \
         offen nochoffen beliebig unbekannt nn ka keine kein zuplanen zuvergeben folgt adefinir \
         adeterminer aattribuer aaffecter aplanifier aetudier nonattribue nonaffecte nondefini \
         inconnu nc nd aucun aucune neant so sansobjet",
    ),
    (
        Meaning::Spare,
        "free spare unused available vacant frei unbelegt libre disponible",
    ),
    (
        Meaning::Direct,
        "direct direkt directe adjacent pointtopoint",
    ),
    (
        Meaning::Same,
        "same asworking sameasworking gleich identisch idem identique meme",
    ),
    (
        Meaning::Whole,
        "all full whole alle voll tous toutes complet",
    ),
    (
        Meaning::OneWay,
        "oneway uni unidirectional simplex unidirektional unidirectionnel",
    ),
    (
        Meaning::BothWays,
        "both twoway bi bidi bidir bidirectional duplex beide bidirektional bidirectionnel",
    ),
    (
        Meaning::Amplifier,
        "ila ola amp amplifier inlineamplifier edfa hut splice passthrough verstarker verstaerker \
         muffe ampli amplificateur",
    ),
];

/// What may turn a word into its opposite.
pub(in crate::table) const NEGATING_PREFIXES: &[&str] =
    &["un", "no", "nicht", "ohne", "kein", "sans", "de"];

/// Words and marks that repeat the cell above.
pub(in crate::table) const DITTO_WORDS: &[&str] = &["ditto", "dito", "dto", "idem"];
pub(in crate::table) const DITTO_MARKS: &[&str] = &["\"", "〃", "''", "„", "”", "“", "-\"-", "»"];

/// What may stand before the sites that a route passes.
pub(in crate::table) const VIA_WORDS: &[&str] = &["via", "through", "thru", "über", "ueber", "par"];

/// What may stand before a channel's number, longer ones before their parts.
pub(in crate::table) const CHANNEL_PREFIXES: &[&str] = &[
    "channel", "kanal", "canal", "chan", "ch", "itu-t", "itu", "dwdm", "cwdm", "lambda", "λ", "no",
    "nr", "n°", "k", "#",
];

/// What may join the nodes of a route, longer ones before their parts.
pub(in crate::table) const JOINS: &[&str] = &[
    "<-->", "<->", "<=>", "-->", "->", "=>", "<>", ">>", "--", ">", "→", "⟶", "⇒", "↔", "|", "–",
    "—", "-", ",", ";", "/", "⇄", "⇔", "»", "›", "·", "•", "=", "~", ":", "+", "\\", "_",
];

/// What a spreadsheet leaves in a cell whose formula failed.
pub(in crate::table) const ERROR_VALUES: &[&str] = &[
    "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!",
    "#DATA!", "#NV", "#BEZUG!", "#WERT!", "#ZAHL!", "#VALEUR!", "#NOM?", "#NOMBRE!",
];

/// The words that may join them.
pub(in crate::table) const JOINING_WORDS: &[&str] = &["to ", "nach ", "vers ", "à "];

/// Those that show a route even before its names are known, longer ones before their parts.
pub(in crate::table) const ROUTE_MARKS: &[&str] = &[
    "<->", "<=>", "-->", "->", "=>", "<>", ">>", ">", "→", "↔", "⇄", "|", " - ", "–", "—", " / ",
    " to ", ";", "/", "-",
];
