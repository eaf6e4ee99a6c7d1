"""Checking a plan, a design, or the answer that no plan exists."""

from typing import Any, NamedTuple, overload

from ._arguments import warn
from ._instance import Instance
from ._plan import Plan, _plan_source, _with_kept
from ._studies import Design
from .errors import InfeasibleError, WrongPlanError


class Verdict(NamedTuple):
    """What `verify` established of a plan.

    `bound_checked` is False where the bound is a claim without a proof.
    """

    value: int
    bound: int
    bound_checked: bool


class ProofVerdict(NamedTuple):
    """What `verify` established of a design, or of the answer that no plan exists."""

    bound_checked: bool


@overload
def verify(
    instance: Instance,
    plan: Design | InfeasibleError,
    *,
    keep: Plan | None = None,
    require_proof: bool = False,
) -> ProofVerdict: ...
@overload
def verify(
    instance: Instance, plan: Any, *, keep: Plan | None = None, require_proof: bool = False
) -> Verdict: ...
def verify(
    instance: Instance, plan: Any, *, keep: Plan | None = None, require_proof: bool = False
) -> Verdict | ProofVerdict:
    """Checks a plan or anything that `load_plan` reads; or a `Design` or an `InfeasibleError`, or
    the JSON of one.

    Raises WrongPlanError if it is wrong in any way, and with `require_proof` also if its bound is
    only a claim.
    """
    if isinstance(plan, Plan):
        native, _ = _with_kept(instance, keep or plan._keep)
        found = native.verify(plan._native)
    else:
        native, _ = _with_kept(instance, keep)
        answer, notes = native.load_answer(_plan_source(_as_written(plan)))
        warn(notes)
        found = native.verify_answer(answer)
    if require_proof and not found.bound_checked:
        raise WrongPlanError(
            "the bound is a claim: its certificate, of the kind search, holds no proof"
        )
    if found.value is None or found.bound is None:
        return ProofVerdict(found.bound_checked)
    return Verdict(found.value, found.bound, found.bound_checked)


def _as_written(answer: Any) -> Any:
    if isinstance(answer, InfeasibleError):
        return answer.answer or {"status": "infeasible"}
    if isinstance(answer, Design):
        return answer.to_dict()
    return answer
