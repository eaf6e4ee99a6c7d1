//! Reading what is to be checked: a plan, an answer that no plan exists, or a design.

use serde::de::DeserializeOwned;
use serde_json::Value;
use std::collections::BTreeSet;
use wavelane::text::{listed, quoted};
use wavelane::{Design, Fault, InputError, Instance, Plan, Refutation};

use crate::recognise::{Content, recognise};
use crate::{Input, ReadOptions, json, table};

/// What a command of Wavelane has answered.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Answer {
    /// For [`wavelane::verify()`].
    Plan(Box<Plan>),
    /// For [`wavelane::verify_refutation()`].
    Infeasible(Box<Refutation>),
    /// For [`wavelane::verify_design()`].
    Design(Box<Design>),
}

/// Reads a plan for `instance` from JSON, CSV or a workbook, with notes on what was assumed. It is
/// not verified.
///
/// # Errors
/// The input is not a readable plan.
pub fn load_plan(input: &Input, instance: &Instance) -> Result<(Plan, Vec<String>), InputError> {
    match load_answer(input, instance)? {
        (Answer::Plan(plan), notes) => Ok((*plan, notes)),
        _ => Err(not_a_plan().within(&input.name).into()),
    }
}

/// As [`load_plan`], for the JSON of an `infeasible` answer or of a design too. A note that starts
/// with `warning: ` names a contradiction that does not make the plan wrong.
///
/// # Errors
/// The input is none of the three.
pub fn load_answer(
    input: &Input,
    instance: &Instance,
) -> Result<(Answer, Vec<String>), InputError> {
    let name = &input.name;
    let mut notes = Vec::new();
    let content = recognise(input, &ReadOptions::default(), &mut notes);
    let mut answer = match content.map_err(|fault| fault.within(name))? {
        Content::Tables { sheets, .. } => {
            Answer::Plan(table::read_plan(name, sheets, instance, &mut notes)?.into())
        }
        Content::Json(text) => {
            let (answer, unknown) = json_answer(&text).map_err(|fault| fault.within(name))?;
            if !unknown.is_empty() {
                notes.push(format!(
                    "{name}: not checked: {}",
                    listed(unknown.iter().map(|field| quoted(field)), 8)
                ));
            }
            answer
        }
        _ => return Err(not_a_plan().within(name).into()),
    };
    if let Answer::Plan(plan) = &mut answer {
        if instance.update_ids(plan) {
            notes.push(format!(
                "{name}: it calls rows by ids that an earlier release made up, and they answer to \
                 those"
            ));
        }
        let reading = instance.as_read_for(plan);
        if let Some(grid) = reading.grid().filter(|_| !std::ptr::eq(reading, instance)) {
            notes.push(format!(
                "{name}: GNPy's files are read on the grid that an earlier release made it for, \
                 {grid}"
            ));
        }
    }
    Ok((answer, notes))
}

fn not_a_plan() -> Fault {
    Fault::new(
        "",
        "it is not a plan",
        "Give a file that wavelane solve wrote, or a table like it.",
    )
}

/// The answer, and the names of a plan's fields that mean nothing to this release.
fn json_answer(text: &str) -> Result<(Answer, BTreeSet<String>), Fault> {
    let mut unknown = BTreeSet::new();
    let mut json = serde_json::Deserializer::from_str(text);
    let plan = serde_ignored::deserialize::<_, _, Plan>(&mut json, |path| {
        if let serde_ignored::Path::Map { key, .. } = path {
            unknown.insert(key);
        }
    });
    if let Ok(plan) = plan
        && json.end().is_ok()
    {
        json::check_format(Some(plan.format.into()))?;
        return Ok((Answer::Plan(plan.into()), unknown));
    }
    let value: Value = json::parse_value(text)?;
    json::check_format(value["format"].as_u64())?;
    let has = |field: &str| value.get(field).is_some();
    let answer = if value["status"] == "infeasible" {
        Answer::Infeasible(parse(text, &value)?)
    } else if has("cost") && has("add") {
        Answer::Design(parse(text, &value)?)
    } else if has("links") || has("reason") {
        return Err(not_a_plan());
    } else {
        return Err(json::diagnose::<Plan>(text, &value));
    };
    Ok((answer, BTreeSet::new()))
}

fn parse<T: DeserializeOwned>(text: &str, value: &Value) -> Result<T, Fault> {
    T::deserialize(value).map_err(|_| json::diagnose::<T>(text, value))
}
