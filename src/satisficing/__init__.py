"""Satisficing in multi-armed bandit problems: objectives, policies, simulation and bounds."""

from typing import TYPE_CHECKING

from . import bounds, exceptions, typing
from ._lock_in import delta_for_lock_in, lock_in_probability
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
from .indices import UCB1, Anytime, Index, SubGaussian, UCB1Normal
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
    "compare",
    "delta_for_lock_in",
    "exceptions",
    "lock_in_probability",
    "next_trial",
    "read_history",
    "regret_bound",
    "simulate",
    "typing",
]

if TYPE_CHECKING:
    from satisficing_tables import compare, next_trial, read_history
else:  # out of a type checker's sight, or it would accept any misspelt name

    def __getattr__(name: str) -> object:
        """The functions on tables need pandas, so they are loaded on first use."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        import satisficing_tables

        return getattr(satisficing_tables, name)


def __dir__() -> list[str]:
    return __all__
