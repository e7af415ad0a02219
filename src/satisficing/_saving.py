"""An agent's file, which is versioned JSON."""

import json
import math
import os
import shutil
from collections.abc import Callable, Hashable, Sequence
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar
from uuid import uuid4

import numpy as np

from . import _checks as check

if TYPE_CHECKING:
    from .agent import Agent

A = TypeVar("A", bound="Agent")
TYPE, FORMAT = "satisficing.Agent", 1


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
    if (version := check.whole("format", parts.get("format"))) != FORMAT:
        raise ValueError(f"it has format {version}, which needs a later release of satisficing")

    found = Experiment._make(_values("it", parts, Experiment._fields))
    if not (arms := [_arm(*_values("an arm", arm, Arm._fields)) for arm in parts["arms"]]):
        raise ValueError("it has no arms")
    for place, reward in enumerate(found.rewards, 1):
        if not (isinstance(reward, int | float) and math.isfinite(reward)):
            raise ValueError(f"its reward number {place:,} must be a finite number, not {reward!r}")
    if len(found.pulls) != len(found.rewards):
        raise ValueError(f"it has {len(found.pulls):,} pulls, but {len(found.rewards):,} rewards")
    if not all(type(number) is int and 0 <= number < len(arms) for number in found.pulls):
        raise ValueError(f"its pulls must be whole numbers from 0 to {len(arms) - 1}")
    times = [arm.added_after for arm in arms]
    if times != sorted(times) or times[-1] > len(found.pulls):
        raise ValueError("its arms must be in the order in which they were added")
    sds = None if found.sds is None else check.sds(found.sds, len(arms)).tolist()
    return found._replace(arms=arms, sds=sds)


def _values(owner: str, parts: Any, names: tuple[str, ...]) -> list[Any]:
    if missing := [name for name in names if name not in parts]:
        raise ValueError(f"{owner} has no {missing[0]}")
    return [parts[name] for name in names]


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


def replay(saved: Experiment, make: Callable[..., A]) -> A:
    """An agent that has been through it all, where `make` takes the arms, the sds and the seed."""
    labels = [arm.label for arm in saved.arms]
    first = sum(not arm.added_after for arm in saved.arms)
    agent = make(labels[:first], saved.sds and saved.sds[:first], saved.seed)

    rows = zip((labels[number] for number in saved.pulls), saved.rewards, strict=True)
    for number in range(first, len(labels)):
        between = saved.arms[number].added_after - saved.arms[number - 1].added_after
        for row in islice(rows, between):
            agent.observe(*row)
        agent.add_arm(labels[number], saved.sds[number] if saved.sds else None)
    for row in rows:
        agent.observe(*row)
    for arm in saved.arms:
        if arm.retired:
            agent.remove_arm(arm.label)
    return agent
