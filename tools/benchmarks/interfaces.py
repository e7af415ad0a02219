"""Time every policy, an agent and each command, on a small and a large random input."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from timing import check_target, seconds, waited

import satisficing as sf
from satisficing._randomness import generator


def instance(arms):
    """Random arms with unequal sds, and a threshold that a fifth of them meet."""
    rng = generator([1, arms])
    bandit = sf.GaussianBandit(rng.normal(30, 2, arms), rng.lognormal(1, 0.3, arms))
    return bandit, float(np.quantile(bandit.means, 0.8))


def pulls(arms, count):
    """So many rewards of arms taken at random."""
    rng, bandit = generator([2, count]), instance(arms)[0]
    chosen = rng.integers(arms, size=count)
    return pd.DataFrame({"arm": chosen, "reward": bandit.pull(chosen, rng).round(2)})


def every_policy(arms):
    bandit, threshold = instance(arms)
    goal, beyond = sf.Objective(threshold), sf.Objective(bandit.means.max() + 2)
    centre, places = np.full(arms, 30), np.arange(arms)
    alike = 4 * np.exp(-abs(places[:, None] - places) / 3)
    plain = sf.Thompson, sf.UCB, sf.SimpleSat, sf.SatUCB, sf.SatUCBPlus, sf.RS
    return {
        "`UCL`": sf.UCL(),
        "`UCL`, independent prior": sf.UCL(prior=sf.Prior(centre, 4)),
        "`UCL`, correlated prior": sf.UCL(prior=sf.Prior(centre, alike)),
        "`Anytime`": sf.UCL(sf.Objective(delta=0.05), index=sf.Anytime()),
        "`UCB1Normal`": sf.UCL(index=sf.UCB1Normal()),
        "`SubGaussian`": sf.UCL(index=sf.SubGaussian(bandit.sds.max() ** 2)),
        "`UCB1`": sf.UCL(index=sf.UCB1(support=(-30, 90))),
        **{f"`{kind.__name__}`": kind(goal) for kind in (*plain, sf.Satisficer)},
        "`learn_sds`": sf.Satisficer(goal, learn_sds=True),
        "`learn_sds`, none good enough": sf.Satisficer(beyond, learn_sds=True),
        "`Vigilant`": sf.Vigilant(goal),
        "`Certifier`": sf.Certifier(goal),
    }


def policies():
    """Steps per second with the default engine, once the compiled loop is loaded."""

    def rate(arms, runs, policy):
        job = partial(sf.simulate, instance(arms)[0], policy, runs=runs, progress=False)
        job(horizon=10)
        horizon = 2000
        while (taken := seconds(partial(job, horizon=horizon), 1)) < 0.05:
            horizon *= 10
        return runs * horizon / min(taken, seconds(partial(job, horizon=horizon), 1))

    sf.simulate(instance(5)[0], sf.UCL(), 10, engine="compiled")
    small, large = every_policy(5), every_policy(50)
    for name in small:
        yield name, rate(5, 1, small[name]), rate(50, 200, large[name])


def agents():
    """Seconds, for the recommended policy after so many rewards."""

    def timed(arms, count, path):
        (bandit, threshold), rng = instance(arms), generator(0)
        agent = sf.Agent(sf.Satisficer(sf.Objective(threshold)), range(arms))
        for row in pulls(arms, count).itertuples(index=False):
            agent.observe(*row)

        def steps():
            for noise in rng.standard_normal(100):
                arm = agent.choose()
                agent.observe(arm, bandit.means[arm] + bandit.sds[arm] * noise)

        return {
            "`choose(10)`": seconds(partial(agent.choose, 10)),
            "`choose(1000)`": seconds(partial(agent.choose, 1000)),
            "`verdicts`": seconds(agent.verdicts, 2),
            "`save`": waited(partial(agent.save, path)),
            "`load`": waited(partial(sf.Agent.load, path), 2),
            "`choose`, and then `observe`": seconds(steps) / 100,
        }

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "agent.json")
        small, large = timed(5, 100, path), timed(200, 100_000, path)
    for name in small:
        yield name, small[name], large[name]


def commands():
    """Seconds from start to finish, with a report where the command writes one."""

    def timed(arms, rows, runs, points):
        level = instance(arms)[1]
        deltas = ",".join(f"{delta:.3f}" for delta in np.linspace(0.01, 0.2, points))
        table = f"live_experiment -p data table.csv -p threshold {level}"
        lines = {
            "`list`": "list" if runs > 10 else "list ucl",
            "`next`": f"next table.csv --threshold {level}",
            "`compare`": f"compare table.csv --threshold {level}",
            "`run`": f"run numerical_examples -p runs {runs}",
            "`sweep`": f"sweep {table} -g delta {deltas}",
        }
        with tempfile.TemporaryDirectory() as folder:
            pulls(arms, rows).to_csv(Path(folder, "table.csv"), index=False)
            program = Path(sys.executable).with_name("satisficing")
            launch = partial(subprocess.run, cwd=folder, check=True, capture_output=True)
            return {
                name: waited(partial(launch, [program, *line.split()]), 1)
                for name, line in lines.items()
            }

    small, large = timed(5, 100, 10, 2), timed(50, 100_000, 4000, 8)
    check_target("`satisficing next` on 100,000 rows, in seconds", large["`next`"], at_most=3)
    for name in small:
        yield name, small[name], large[name]
