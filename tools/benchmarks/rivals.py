"""One run of UCB on the paper's four arms in other libraries, where they are installed."""

import contextlib
import io

from satisficing._randomness import generator

MEANS = [1, 2, 3, 4]


def smpybandits(steps):
    import scipy.special

    if not hasattr(scipy.special, "btdtri"):  # SMPyBandits imports a name that SciPy dropped
        scipy.special.btdtri = scipy.special.betaincinv
    with contextlib.redirect_stdout(io.StringIO()):
        from SMPyBandits.Policies import UCB

    rng, policy = generator(0), UCB(len(MEANS))
    policy.startGame()
    for _ in range(steps):
        arm = policy.choice()
        policy.getReward(arm, MEANS[arm] + rng.standard_normal())


def mabwiser(steps):
    from mabwiser.mab import MAB, LearningPolicy

    rng, arms = generator(0), list(range(len(MEANS)))
    policy = MAB(arms, LearningPolicy.UCB1())
    policy.fit(arms, rng.normal(MEANS))
    for _ in range(steps):
        arm = policy.predict()
        policy.partial_fit([arm], [MEANS[arm] + rng.standard_normal()])


RIVALS = {
    "SMPyBandits, UCB": (smpybandits, 10_000),
    "MABWiser, UCB1": (mabwiser, 2000),
}
# In yardsticks, from a separate measurement on four arms. This script cannot build its C++.
QUOTED = {"libbandit (C++, quoted)": 11}
