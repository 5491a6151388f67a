"""What a user can do about a run that failed, or may have missed something."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

REMEDIES = {
    "ERROR_NOT_FINITE": "See whether a formula divides by 0 or leaves a function's domain there.",
    "ERROR_STEP_TOO_SMALL": "See whether the solution ends there, or loosen rtol and atol.",
    "ERROR_TOO_MANY_STEPS": 'Loosen rtol and atol, or add options={"max_steps": 10**8}.',
    "ERROR_UNRESOLVED": 'Loosen rtol and atol, or add options={"max_steps": 10**8}.',
    "ERROR_BLOW_UP": "End the times before that, or check the signs in the equations.",
    "ERROR_NEEDS_STEP": 'Add options={"step": H}.',
    "ERROR_OPTION": "See whether these parameters make a coefficient infinite or NaN.",
}


def for_stiffness(facts: Mapping[str, Any]) -> str:
    method = facts["stiff_method"]
    cure = f'Build the model with method="{method}".' if method else "Move its stiff part into L."
    return f"N is stiff, and its stability holds the steps down. {cure}"


def for_change(facts: Mapping[str, Any]) -> str:
    method = facts["stiff_method"]
    return f'N is stiff, so the model has changed its method. Give method="{method}" to start so.'


def for_success(facts: Mapping[str, Any], steps: float, is_guided: bool) -> str | None:
    if steps > facts["most_steps_unrounded"]:
        return (
            f"in float, the rounding in {steps:.0f} steps can add up to {steps * 2**-24:.1g} of "
            'the state; take longer steps, or use scalar="double"'
        )
    if steps <= facts["most_steps_unguided"] and not is_guided:
        return (
            "N is C that depends on t, and the run took few steps. A short pulse can go unseen; "
            'options={"max_step": H} limits the step, and options={"stops": [T]} ends one at T'
        )
    return None
