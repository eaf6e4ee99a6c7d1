//! Reading and checking an answer: nothing may panic, and the solver must not contradict what
//! `verify` calls proved.

use std::time::Duration;
use wavelane::{Design, Instance, Objective, Options, Plan, Refutation};
use wavelane_io::{Answer, Input};

/// The instances are small, so the solver mostly ends well before these.
const TIME_LIMIT: Duration = Duration::from_millis(20);
const MEMORY_LIMIT: u64 = 64 << 20;

/// Reads an answer, and puts a plan through all that shows one.
pub fn read(instance: &Instance, written: &[u8]) {
    let Ok((plan, _)) = wavelane_io::load_plan(&Input::new("plan", written), instance) else {
        return;
    };
    let is_right = wavelane::verify(instance, &plan).is_ok();
    let has_report = wavelane_io::report(instance, &plan, &[]).is_ok();
    assert_eq!(has_report, is_right, "only a right plan has a report");
    if !is_right {
        return;
    }
    let _ = wavelane_io::requests_for_gnpy(instance, &plan);
    let mut as_table = Vec::new();
    wavelane_io::plan_tables(instance, &plan, true)
        .unwrap()
        .write_delimited(&mut as_table, b',')
        .unwrap();
    let (again, _) = wavelane_io::load_plan(&Input::new("written", as_table), instance)
        .expect("our table can be read");
    assert_eq!(
        wavelane::verify(instance, &again).unwrap().value,
        plan.value
    );
}

/// Verifies an answer of any kind.
pub fn verify(instance: &Instance, written: &[u8]) {
    match wavelane_io::load_answer(&Input::new("answer", written), instance) {
        Ok((Answer::Plan(plan), _)) => verify_plan(instance, &plan),
        Ok((Answer::Infeasible(refutation), _)) => verify_refutation(instance, &refutation),
        Ok((Answer::Design(design), _)) => verify_design(instance, &design),
        _ => {}
    }
}

fn options(objective: Objective) -> Options {
    let mut options = Options::default();
    options.objective = objective;
    options.time_limit = TIME_LIMIT;
    options.memory_limit = Some(MEMORY_LIMIT);
    options.threads = 1;
    options
}

fn verify_plan(instance: &Instance, plan: &Plan) {
    let is_proved = wavelane::verify(instance, plan)
        .is_ok_and(|verdict| verdict.bound_checked && verdict.bound > 0);
    if is_proved && let Ok(found) = wavelane::solve(instance, &options(plan.objective)) {
        assert!(found.value >= plan.bound, "a false bound was accepted");
    }
}

fn verify_refutation(instance: &Instance, refutation: &Refutation) {
    if matches!(wavelane::verify_refutation(instance, refutation), Ok(true)) {
        assert!(
            wavelane::solve(instance, &options(refutation.objective)).is_err(),
            "a false refutation was accepted"
        );
    }
}

fn verify_design(instance: &Instance, design: &Design) {
    if wavelane::verify_design(instance, design).is_ok()
        && let Ok(found) = wavelane::design(
            instance,
            &design.prices,
            &options(Objective::Converters),
            &(),
        )
    {
        assert!(
            found.cost >= design.bound * (1.0 - 1e-8),
            "a false bound on the cost was accepted"
        );
    }
}
