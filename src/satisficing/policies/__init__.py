"""Rules for choosing arms. `ucl` is the paper's; the others came before or after it."""

from .certifier import Certifier
from .known_threshold import RS, SatUCB, SatUCBPlus, SimpleSat
from .maximisers import UCB, Thompson
from .protocol import Policy
from .satisficer import Satisficer
from .ucl import CHOICES, UCL
from .vigilant import Vigilant

__all__ = [
    "RS",
    "UCB",
    "UCL",
    "Certifier",
    "Policy",
    "SatUCB",
    "SatUCBPlus",
    "Satisficer",
    "SimpleSat",
    "Thompson",
    "Vigilant",
]
