"""An agent's file: versioned JSON, which holds data and the names of a fixed set of classes."""

import json
import math
import numbers
import os
import shutil
from collections.abc import Hashable, Sequence
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any, NamedTuple
from uuid import uuid4

import numpy as np

from . import _checks as check
from . import policies
from .beliefs import Prior
from .indices import UCB1, Anytime, SubGaussian, UCB1Normal
from .objectives import Objective

TYPE, FORMAT = "satisficing.Agent", 1
POLICIES = [getattr(policies, name) for name in policies.__all__]
SETTINGS = [Objective, Prior, Anytime, SubGaussian, UCB1, UCB1Normal]
KINDS = {kind.__name__: kind for kind in POLICIES + SETTINGS}


class Arm(NamedTuple):
    label: Hashable
    added_after: int  # so many rewards
    retired: bool


class Experiment(NamedTuple):
    policy: dict[str, Any]  # as `described`
    sds: Sequence[float] | None
    seed: int
    arms: list[Arm]
    pulls: list[int]  # the place in `arms` of each reward's arm
    rewards: list[float]


def write(experiment: Experiment, path: Path) -> None:
    """Write a file beside `path`, and move it there only when it is whole and on the disk."""
    arms = [arm._asdict() | {"label": _listed(arm.label)} for arm in experiment.arms]
    text = json.dumps({"type": TYPE, "format": FORMAT} | experiment._asdict() | {"arms": arms})
    path = path.resolve()  # so that a link stays a link
    if not path.parent.is_dir() or (path.exists() and not path.is_file()):
        raise ValueError(f"path must name a file, in a folder that exists, not {str(path)!r}")
    draft = path.with_name(f".agent-{uuid4().hex}.tmp")
    try:
        with draft.open("x", encoding="ascii") as file:
            if path.exists():
                shutil.copymode(path, draft)
            file.write(text + "\n")
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def read(path: Path) -> Experiment:
    """The file's parts, which fit together. The agent checks their values as it takes them in."""
    try:
        parts = json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        raise ValueError(f"it is not whole JSON ({error})") from None
    if not isinstance(parts, dict) or parts.get("type") != TYPE:
        raise ValueError("it was not written by Agent.save")
    if (version := parts.get("format")) != FORMAT:
        raise ValueError(f"it has format {version}, which needs a later release of satisficing")
    if missing := [name for name in Experiment._fields if name not in parts]:
        raise ValueError(f"it has no {missing[0]}")

    found = Experiment._make(parts[name] for name in Experiment._fields)
    arms = [_arm(**arm) for arm in parts["arms"]]
    if len(found.pulls) != len(found.rewards):
        raise ValueError(f"it has {len(found.pulls):,} pulls, but {len(found.rewards):,} rewards")
    if not all(type(number) is int and 0 <= number < len(arms) for number in found.pulls):
        raise ValueError(f"its pulls must be whole numbers from 0 to {len(arms) - 1}")
    times = [arm.added_after for arm in arms]
    if times != sorted(times) or max(times, default=0) > len(found.pulls):
        raise ValueError("its arms must be in the order in which they were added")
    sds = None if found.sds is None else check.sds(found.sds, len(arms)).tolist()
    return found._replace(arms=arms, sds=sds)


def _arm(label: Any, added_after: Any, retired: Any) -> Arm:
    after = check.whole("added_after", added_after, least=0)
    return Arm(_tupled(label), after, check.instance("retired", retired, bool))


def _listed(label: Hashable) -> Any:
    if isinstance(label, tuple):
        return [_listed(part) for part in label]
    if isinstance(label, np.number | np.bool_):
        return label.item()
    if label is None or isinstance(label, str | int | float):
        return label
    raise TypeError(f"arms must be text, numbers or tuples of those to be saved, not {label!r}")


def _tupled(label: Any) -> Any:
    return tuple(map(_tupled, label)) if isinstance(label, list) else label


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
    return kind(**{name: built(part) for name, part in dict(description["settings"]).items()})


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
