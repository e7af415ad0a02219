"""Satisficing in multi-armed bandit problems: objectives, policies, simulation and bounds."""

import sys

from . import bounds, exceptions
from .agent import Agent
from .bandits import (
    Bandit,
    BernoulliBandit,
    EmpiricalBandit,
    GaussianBandit,
    StudentTBandit,
    UniformBandit,
)
from .beliefs import Beliefs, Prior
from .bounds import regret_bound
from .compatibility import aliases
from .indices import UCB1, Anytime, Index, SubGaussian, UCB1Normal
from .lock_in import delta_for_lock_in, lock_in_probability
from .objectives import Objective
from .policies import (
    RS,
    UCB,
    UCL,
    Certifier,
    Policy,
    Satisficer,
    SatUCB,
    SatUCBPlus,
    SimpleSat,
    Thompson,
    Vigilant,
)
from .results import Result
from .simulation import Runs, simulate
from .switching import SwitchingBandit

__all__ = [
    "RS",
    "UCB",
    "UCB1",
    "UCL",
    "Agent",
    "Anytime",
    "Bandit",
    "Beliefs",
    "BernoulliBandit",
    "Certifier",
    "EmpiricalBandit",
    "GaussianBandit",
    "Index",
    "Objective",
    "Policy",
    "Prior",
    "Result",
    "Runs",
    "SatUCB",
    "SatUCBPlus",
    "Satisficer",
    "SimpleSat",
    "StudentTBandit",
    "SubGaussian",
    "SwitchingBandit",
    "Thompson",
    "UCB1Normal",
    "UniformBandit",
    "Vigilant",
    "bounds",
    "delta_for_lock_in",
    "exceptions",
    "lock_in_probability",
    "regret_bound",
    "simulate",
]

sys.meta_path.insert(0, aliases.Importer())
__getattr__ = aliases.lookup_in(__name__)


def __dir__() -> list[str]:
    """With the names for tables, which are loaded on first use."""
    return [*globals(), "compare", "data", "next_trial", "read_history"]
