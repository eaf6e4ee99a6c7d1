//! What `solve` tells a person about its plan: first what there is to do, and then why.

use std::collections::BTreeMap;
use std::time::Duration;
use wavelane::explain::{
    self, Change, LinkUse, Materials, PlannedCircuit, PlannedPath, Summary, Transceivers,
};
use wavelane::text::counted;
use wavelane::{Entry, Instance, Objective, Plan, Quality, Status};

use crate::layout::{Row, duration, section, table_section};
use crate::watch::interrupted;

/// The most lines of each part of the summary, which keep a usual one on a screen.
const WARNINGS_SHOWN: usize = 40;
const REASONS_SHOWN: usize = 12;
const STEPS_SHOWN: usize = 40;
const SITES_SHOWN: usize = 15;
const BLOCKED_SHOWN: usize = 40;
const LINKS_SHOWN: usize = 5;
const MARGINS_SHOWN: usize = 5;

/// More new circuits than this are left to the files.
const NEW_SHOWN: u64 = 20;

pub struct Run<'a> {
    pub instance: &'a Instance,
    pub plan: &'a Plan,
    pub elapsed: Duration,
    /// What keeping an old plan costs.
    pub comparison: Option<String>,
    /// The files that were written.
    pub written: Option<String>,
    pub next_round: Option<String>,
}

pub fn lines(run: Run, summary: Summary) -> Vec<String> {
    let Run {
        instance,
        plan,
        elapsed,
        comparison,
        written,
        next_round,
    } = run;
    let title = instance
        .name()
        .map_or(String::new(), |name| format!("{name}: "));
    let lightpaths = counted(instance.lightpath_count(), "lightpath");
    let wavelengths = counted(
        instance.wavelengths(),
        if instance.is_flexible() {
            "slot"
        } else {
            "wavelength"
        },
    );
    let ending = match plan.status {
        Status::Optimal => "in",
        _ if interrupted() => "stopped by Ctrl-C after",
        _ => "time limit reached after",
    };
    let time = duration(elapsed.as_secs_f64());
    let mut lines = vec![summary.changes.to_string()];
    lines.extend(written);
    lines.push(format!("{title}{lightpaths}, {wavelengths}"));
    lines.push(format!("{} ({ending} {time})", summary.headline));
    lines.extend(comparison);
    lines.extend(hint(plan, &summary));
    lines.extend(next_round.filter(|_| summary.changes.kept + summary.changes.moved > 0));
    lines.extend(details(instance, plan, summary));
    lines
}

/// On a live network, moving a circuit may be cheaper than a converter or a refusal.
fn hint(plan: &Plan, summary: &Summary) -> Option<String> {
    let may_help = match plan.objective {
        Objective::Converters => plan.value > 0,
        Objective::Blocking => {
            plan.value > 0 && summary.blocked.iter().all(|item| item.moves.is_some())
        }
        _ => false,
    };
    (may_help && summary.changes.kept > 0 && summary.changes.new + summary.changes.blocked > 0)
        .then(|| "To move circuits in service instead, pass --objective retuning.".into())
}

/// The moves in their order, and the new circuits if they are a few on a live network.
fn work(instance: &Instance, plan: &Plan, summary: &Summary) -> Vec<String> {
    let shows_new =
        summary.changes.kept + summary.changes.moved > 0 && summary.changes.new <= NEW_SHOWN;
    if !shows_new && summary.changes.moved == 0 {
        return Vec::new();
    }
    let (mut steps, mut new) = (Vec::new(), Vec::new());
    for circuit in explain::circuits(instance, plan).unwrap_or_default() {
        for path in circuit
            .paths()
            .filter(|path| [Change::New, Change::Moved].contains(&path.change))
        {
            let entry = &plan.lightpaths[path.entry];
            let name = path_name(plan, &circuit, path);
            let channel = instance
                .channel_names(entry.wavelengths.as_deref().unwrap_or_default(), path.width);
            if let Some(((number, hitless), was)) = path.step.zip(path.was) {
                let how = if hitless { "hitless" } else { "goes dark" };
                steps.push((
                    number,
                    format!(
                        "{number}. {name}: from {} to {channel}, {how}",
                        instance.channel_names(was, path.width)
                    ),
                ));
            } else if shows_new {
                new.push(format!(
                    "{name}: {channel} on {}{}",
                    entry.route.as_deref().unwrap_or_default().join(" > "),
                    equipment(entry)
                ));
            }
        }
    }
    steps.sort_unstable();
    let steps: Vec<String> = steps.into_iter().map(|(_, step)| step).collect();
    [
        section("Moves, in this order", &steps, STEPS_SHOWN),
        section("New", &new, STEPS_SHOWN),
    ]
    .concat()
}

/// ", in MODE, regenerated at A".
fn equipment(entry: &Entry) -> String {
    let mut words = (entry.mode.as_ref()).map_or(String::new(), |mode| format!(", in {mode}"));
    if let Some(nodes) = entry.regenerators.as_ref().filter(|own| !own.is_empty()) {
        words += &format!(", regenerated at {}", nodes.join(" and "));
    }
    words
}

/// The transceivers by mode, and the dearest sites.
fn materials(sites: &[Materials]) -> Vec<String> {
    let mut by_mode: BTreeMap<&str, [u64; 2]> = BTreeMap::new();
    for own in sites.iter().flat_map(|site| &site.transceivers) {
        let [count, cost] = by_mode.entry(mode_name(own)).or_default();
        *count += own.count;
        *cost += own.cost;
    }
    let of_mode = |(mode, [count, cost]): (&str, [u64; 2])| {
        vec![
            mode.into(),
            counted(count, "transceiver"),
            format!("cost {cost}"),
        ]
    };
    let modes: Vec<Row> = by_mode.into_iter().map(of_mode).collect();
    let mut dearest = Vec::from_iter(sites);
    dearest.sort_by_key(|site| std::cmp::Reverse(site.cost));
    let of_site = |site: &Materials| {
        let each = site
            .transceivers
            .iter()
            .map(|own| format!("{} × {}", own.count, mode_name(own)));
        vec![
            format!("{}: {}", site.node, Vec::from_iter(each).join(", ")),
            counted(site.regenerators, "regenerator"),
            format!("cost {}", site.cost),
        ]
    };
    let sites: Vec<Row> = dearest.into_iter().map(of_site).collect();
    [
        table_section("Transceivers", &modes, SITES_SHOWN),
        table_section("Materials by site", &sites, SITES_SHOWN),
    ]
    .concat()
}

fn mode_name(transceivers: &Transceivers) -> &str {
    transceivers.mode.as_deref().unwrap_or("no mode")
}

/// The stretches with the least margin.
fn margins(plan: &Plan) -> Vec<Row> {
    let mut stretches = Vec::new();
    for entry in &plan.lightpaths {
        let own = entry.signal.as_deref().unwrap_or_default();
        for (number, quality) in (1..).zip(own) {
            let part = (own.len() > 1).then(|| format!(", stretch {number}"));
            stretches.push((format!("{}{}", entry.id, part.unwrap_or_default()), quality));
        }
    }
    stretches.sort_by(|(_, a), (_, b)| a.margin_db.total_cmp(&b.margin_db));
    let row = |(name, quality): (String, &Quality)| {
        let (margin, snr) = (quality.margin_db, quality.snr_db);
        vec![name, format!("{margin:.2} dB"), format!("SNR {snr:.2} dB")]
    };
    stretches.into_iter().take(MARGINS_SHOWN).map(row).collect()
}

fn path_name(plan: &Plan, circuit: &PlannedCircuit, path: PlannedPath) -> String {
    let mut name = plan.lightpaths[path.entry].id.to_string();
    if circuit.count > 1 {
        name += &format!(", copy {}", circuit.copy);
    }
    if path.entry != circuit.working.entry {
        name += " (backup)";
    }
    name
}

fn details(instance: &Instance, plan: &Plan, summary: Summary) -> Vec<String> {
    let warnings: Vec<String> = summary
        .warnings
        .iter()
        .map(|warning| format!("warning: {warning}"))
        .collect();
    let mut lines = section(
        "This holds only if the inputs were read rightly",
        &warnings,
        WARNINGS_SHOWN,
    );

    lines.extend(work(instance, plan, &summary));

    let mut why = Vec::new();
    // How the plan was made is this run's own knowledge. Nothing that reads a plan repeats it,
    // since it cannot be checked.
    if let Some(theorem) = &plan.construction {
        why.push(format!(
            "No search was needed: the plan follows from {theorem}."
        ));
    }
    why.extend(summary.proof);
    why.extend(summary.reasons);
    lines.extend(section("Why", &why, REASONS_SHOWN));

    let sites: Vec<Row> = summary
        .converters
        .into_iter()
        .map(|(node, count)| vec![node, count.to_string()])
        .collect();
    if summary.materials.is_empty() {
        lines.extend(table_section("Converters", &sites, SITES_SHOWN));
    }
    lines.extend(materials(&summary.materials));
    lines.extend(table_section(
        "Least margins",
        &margins(plan),
        MARGINS_SHOWN,
    ));

    let blocked: Vec<String> = summary
        .blocked
        .iter()
        .map(|item| format!("{} ({}): {}", item.id, item.count, item.reason))
        .collect();
    lines.extend(section("Blocked", &blocked, BLOCKED_SHOWN));

    lines.extend(table_section(
        "Fullest links",
        &fullest(instance, summary.links),
        LINKS_SHOWN,
    ));
    lines
}

/// The links with the largest share of their channels in use, and among those the busiest.
fn fullest(instance: &Instance, mut links: Vec<LinkUse>) -> Vec<Row> {
    links.retain(|link| link.used > 0);
    links.sort_by(|a, b| {
        let by_share = (b.used * a.capacity).cmp(&(a.used * b.capacity));
        by_share.then(b.used.cmp(&a.used))
    });
    links.truncate(LINKS_SHOWN);
    let row = |link: LinkUse| {
        let (used, capacity) = (link.used, link.capacity);
        let Some(widest) = link.widest_free else {
            return vec![link.label, format!("{used} of {capacity} channels")];
        };
        let room = match instance.grid() {
            _ if widest == 0 => "full".into(),
            Some(grid) => format!("{} GHz still fit", grid.width_ghz(widest)),
            None => format!("a width of {widest} still fits"),
        };
        vec![link.label, format!("{used} of {capacity} slots"), room]
    };
    links.into_iter().map(row).collect()
}
