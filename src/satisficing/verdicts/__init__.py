"""Is an arm good enough? From its rewards, to an interval for its mean, to a verdict."""

from ._intervals import half_width, share_interval
from ._judging import DEFAULT_RISK, Judge
from .tally import Tally

__all__ = ["Judge", "Tally"]
