"""Every kind of answer is checkable, by `verify` and by the second checker."""

import json
import pickle
from pathlib import Path

import pytest

import checker
import wavelane

SAVED = Path(__file__).parents[2] / "crates/wavelane-io/tests/fixtures/proofs"
ANSWERS = sorted(path.name for path in SAVED.glob("*.*.json") if "search" not in path.name)


def saved(name):
    """The instance and the answer."""
    return [json.loads((SAVED / file).read_text()) for file in [name.split(".")[0] + ".json", name]]


def assert_both_reject(instance, answer):
    with pytest.raises(wavelane.WrongPlanError):
        wavelane.verify(wavelane.from_dict(instance), answer, require_proof=True)
    with pytest.raises(checker.Wrong):
        checker.check(instance, answer)


@pytest.mark.filterwarnings("ignore:.*the backup shares")
@pytest.mark.parametrize("name", ANSWERS)
def test_a_saved_proof_holds_for_its_instance_and_not_for_a_roomier_one(name):
    instance, answer = saved(name)
    assert wavelane.verify(wavelane.from_dict(instance), answer, require_proof=True).bound_checked
    checker.check(instance, answer)

    for link in instance["links"]:
        for rule in ["spectra", "risks", "one_way"]:
            link.pop(rule, None)
        link["fibers"] = 50
    assert_both_reject(instance, answer)


def test_a_search_certificate_is_a_claim():
    instance, plan = saved("petersen-1.search.json")
    assert wavelane.verify(wavelane.from_dict(instance), plan) == (2, 2, False)
    assert_both_reject(instance, plan)


def test_the_error_that_no_plan_exists_holds_its_proof(france):
    narrow = wavelane.load(france.to_dict(), wavelengths=30)
    with pytest.raises(wavelane.InfeasibleError) as raised:
        wavelane.solve(narrow)
    refutation = pickle.loads(pickle.dumps(raised.value))
    assert wavelane.verify(narrow, refutation, require_proof=True).bound_checked
    checker.check(narrow.to_dict(), refutation.answer)
    assert_both_reject(france.to_dict(), refutation.answer)


def test_a_design_is_checked_with_its_bound():
    instance = wavelane.generate("demands", nodes=8, lightpaths=60)
    design = wavelane.design(instance, greenfield=True, time_limit=2)
    assert design.bound > 0 and wavelane.verify(instance, design).bound_checked
    checker.check(instance.to_dict(), design.to_dict())
    assert_both_reject(instance.to_dict(), design.to_dict() | {"cost": design.cost - 1})


def test_a_memory_limit_is_named_and_is_no_refutation(france):
    with pytest.raises(wavelane.NoPlanFoundError, match="memory limit"):
        wavelane.solve(france, memory_limit=1e-6)
