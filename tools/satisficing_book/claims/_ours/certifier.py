"""`Certifier` against the published rules for the same task."""

from satisficing import Certifier

from ...experiments.stopping import PUBLISHED, PUBLISHED_GOAL, our_test_over_theirs, run_each
from .._claim import Cause, Finding, claim
from .._judging import below, every, verdict
from .._lab import Lab
from .._measuring import listed, measured, over

INSTANCES = ("Five good", "None good")
MOST_TRIALS = 30_000


@claim("Certifier", Cause.OUR_VERDICTS, "stopping")
def fewer_trials(lab: Lab) -> Finding:
    """`Certifier` stops in fewer trials than the best published rule.

    We take two of Li and Cheung's six instances: one that ends in a yes, and the one that ends in a
    no. Every run must stop, and the mean number of trials must be under the least in their result
    files. Four things favour `Certifier`. Its rule was chosen with these instances in view. Their
    files hold no figure for one rule, APGAI, on "Five good". We have run no published rule under
    our test. And our simulations leave out the library's check on the order of the rewards.

    Our stopping rule must ask for as much evidence as theirs, since the trials needed grow in
    proportion to the squared z-score that a rule asks for.
    """
    policy, runs = Certifier(PUBLISHED_GOAL), lab.runs(0.05)
    means, published = zip(*(PUBLISHED[name] for name in INSTANCES), strict=True)
    races = run_each(means, 1, policy, PUBLISHED_GOAL, MOST_TRIALS, runs, lab.seed)
    ratios = {
        f'on "{name}"': over(measured(stops.trials), best)
        for name, stops, best in zip(INSTANCES, races, published, strict=True)
    }
    all_stopped = all(stops.stopped.all() for stops in races)
    leniency = our_test_over_theirs(trials=2000, pulls=1200)
    return Finding(
        verdict(
            every(all_stopped, *(below(ratio, 1) for ratio in ratios.values())),
            caveat_unless=leniency >= 1,
        ),
        f"The ratio to the best published figure is {listed(ratios)}. After 2,000 trials, 1,200 of "
        f"them on the leading arm, our test asks for {leniency:.2f} of their squared z-score. So "
        "this comparison says little about how well `Certifier` chooses its arms.",
    )
