"""What Wavelane raises and warns of."""

import json
from typing import Any


class WavelaneError(Exception):
    """The base of all of Wavelane's exceptions."""


class InputError(WavelaneError, ValueError):
    """Bad input. The message names the place, the cause and the remedy of each fault."""


class NoPlanError(WavelaneError):
    """A run ended without a plan."""


class InfeasibleError(NoPlanError):
    """It is proved that no plan exists.

    `answer` has the proof, as `--json` prints it, and `verify` checks it.
    """

    def __init__(self, message: object = "", proof: str | None = None) -> None:
        super().__init__(message)
        self.answer: dict[str, Any] | None = None if proof is None else json.loads(proof)


class NoPlanFoundError(NoPlanError):
    """Time or memory ran out with neither a plan nor a proof that there is none."""


class WrongPlanError(WavelaneError):
    """A plan breaks a rule, or misstates its value, status or bound."""


class Note(UserWarning):
    """Something was assumed or dropped on reading."""


class Doubt(UserWarning):
    """The input has two readings, or holds a rule that is not enforced, and that could change the
    plan.
    """
