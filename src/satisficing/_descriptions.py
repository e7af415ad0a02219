"""A policy as JSON, which names its classes. Only those of a fixed list are ever built."""

import math
import numbers
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from . import _checks as check
from . import policies
from .beliefs import Prior
from .indices import UCB1, Anytime, SubGaussian, UCB1Normal
from .objectives import Objective

POLICIES = [getattr(policies, name) for name in policies.__all__]
SETTINGS = [Objective, Prior, Anytime, SubGaussian, UCB1, UCB1Normal]
KINDS = {kind.__name__: kind for kind in POLICIES + SETTINGS}


def described(value: Any) -> Any:
    """A policy, or one of its settings, as JSON. A class that is not ours is marked "own"."""
    if isinstance(value, np.ndarray | np.generic):
        return described(value.tolist())
    if isinstance(value, tuple | list):
        return [described(part) for part in value]
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, numbers.Real):
        return float(value) if math.isfinite(value) else str(value)
    kind = type(value)
    names = [field.name for field in fields(kind) if field.repr] if is_dataclass(kind) else []
    settings = {name: described(getattr(value, name, None)) for name in names}
    whose = "kind" if KINDS.get(kind.__name__) is kind else "own"
    return {whose: kind.__name__, "settings": settings}


def built(description: Any) -> Any:
    """What was `described`, if all its classes are ours."""
    if not isinstance(description, dict):
        return description
    if "own" in description:
        raise ValueError(
            f"its policy uses your own {description['own']}. Pass the policy, as in "
            "Agent.load(path, policy)"
        )
    kind = KINDS[check.one_of("kind", str(description.get("kind")), list(KINDS))]
    settings = check.instance("settings", description.get("settings"), dict)
    return kind(**{name: built(part) for name, part in settings.items()})


def refuse_another(saved: Any, given: Any, name: str = "policy") -> None:
    """Compare two descriptions. The given one may have settings that its class has gained."""
    if not (isinstance(saved, dict) and isinstance(given, dict)):
        if saved != given:
            raise ValueError(f"its {name} was {saved!r}, but the given one is {given!r}")
        return
    was, now = (part.get("own") or part.get("kind") for part in (saved, given))
    refuse_another(was, now, name)
    for setting, value in dict(saved["settings"]).items():
        refuse_another(value, given["settings"].get(setting), f"{name}.{setting}")
