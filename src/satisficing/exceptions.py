"""The library's warnings. Each has a class, so that you can silence one and still see the rest."""


class OutOfReachWarning(UserWarning):
    """No arm meets the threshold, so regret grows linearly whatever the policy does."""


class ChangingMeansWarning(UserWarning):
    """A bandit changed its own means during a run, so its regret is unknown."""


class UnequalSdsWarning(UserWarning):
    """A bound was computed for unequal sds, which its theorem does not cover."""


class WrongSdWarning(UserWarning):
    """The rewards that an agent has seen contradict the sd that it was told."""
