"""Time `simulate` against a yardstick measured in the same run: one NumPy normal draw."""

import argparse
import os
import platform
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from rivals import RIVALS

import satisficing as sf
from satisficing.data import read_measurements
from satisficing.notebook.examples import four_goals, risky_bandit

REPEATS = 5


def seconds(job, repeats=REPEATS):
    """The fastest of several tries, since other work on the machine can only add time."""

    def once():
        start = time.perf_counter()
        job()
        return time.perf_counter() - start

    return min(once() for _ in range(repeats))


def yardstick(repeats=REPEATS):
    rng, buffer = np.random.default_rng(0), np.empty(4000)
    return seconds(lambda: [rng.standard_normal(out=buffer) for _ in range(10_000)], repeats) / 4e7


def timed(bandit, policy, runs, horizon, repeats=REPEATS, **options):
    def job():
        sf.simulate(bandit, policy, horizon, runs, progress=False, **options)

    return seconds(job, repeats)


def processor():
    details = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    return f"{os.cpu_count()} cores ({found[1] if found else platform.machine()})"


def row(what, figure, target=""):
    print(f"| {what} | {figure} | {target} |", flush=True)


def against(what, value, limit, unit="", at_least=False):
    met = value >= limit if at_least else value <= limit
    target = f"at {'least' if at_least else 'most'} {limit:,g}: {'met' if met else '**missed**'}"
    row(what, f"{value:,.1f}{unit}", target)


def problems():
    for runs, horizon, limit in (4000, 5000, 6), (100, 10_000, 30):
        for goal in four_goals(2.5, 0.05) + four_goals(0.7, 0.05, happiness=2):
            bandit = risky_bandit([1, 2, 3, 4], 1, 1 if goal.happiness is None else 3)
            # The two take turns, so that both meet the same moods of the machine.
            tries = [
                (timed(bandit, sf.UCL(goal), runs, horizon, 1), yardstick(1))
                for _ in range(REPEATS)
            ]
            job, unit = np.min(tries, axis=0)
            cost = job / (runs * horizon) / unit
            against(f"Problem {goal.problem}, {runs:,} runs × {horizon:,} steps", cost, limit)


def growth():
    def cost(arms=4, runs=4000, horizon=2000, correlated=False):
        prior = sf.Prior(np.zeros(arms), np.eye(arms) + 1) if correlated else None
        bandit = sf.GaussianBandit(np.linspace(1, 4, arms))
        return timed(bandit, sf.UCL(prior=prior), runs, horizon, repeats=3)

    base, small = cost(), {"runs": 200, "horizon": 1000, "correlated": True}
    row("Time at ten times the runs", f"× {cost(runs=40_000) / base:.1f}", "linear is × 10")
    row("Time at ten times the horizon", f"× {cost(horizon=20_000) / base:.1f}", "linear is × 10")
    row("Time at ten times the arms", f"× {cost(arms=40) / base:.1f}", "linear is × 10")
    ratio = cost(arms=40, **small) / cost(**small)
    row("The same, with a correlated prior", f"× {ratio:.1f}", "quadratic is × 100")


def workers():
    job = sf.GaussianBandit([1, 2, 3, 4]), sf.UCL(), 4000, 100_000
    speedup = timed(*job, repeats=1) / timed(*job, repeats=1, workers=2)
    against("Speed-up of two workers, 4,000 runs × 100,000 steps", speedup, 1.6, at_least=True)


def memory():
    if sys.platform != "linux":
        return row("Peak memory", "measured on Linux only")
    for horizon in 10_000, 100_000:
        script = (
            "import satisficing as sf;"
            f"sf.simulate(sf.GaussianBandit([1, 2, 3, 4]), sf.UCL(), {horizon}, 10_000);"
            "print(open('/proc/self/status').read())"  # getrusage would count this process too
        )
        done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
        megabytes = int(re.search(rb"VmHWM:\s*(\d+)", done.stdout)[1]) * 1024 / 1e6
        against(f"Peak memory, 10,000 runs × {horizon:,} steps", megabytes, 1000, " MB")


def tables():
    rng = np.random.default_rng(0)
    rows = zip(rng.integers(50, size=10**6), rng.normal(30, 2, 10**6), strict=True)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        path.write_text("arm,reward\n" + "".join(f"option {a},{r:.2f}\n" for a, r in rows))
        against(
            "Reading a million rows of CSV", seconds(lambda: read_measurements(path), 2), 10, " s"
        )


def rivals():
    for name, (play, steps) in RIVALS.items():
        try:
            cost = seconds(lambda play=play, steps=steps: play(steps), 3) / steps
        except ImportError:
            row(name, "not installed")
        else:
            row(name, f"{cost / yardstick():,.0f}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (problems, rivals, growth, workers, memory, tables)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, nargs="+", default=list(parts))
    chosen = parser.parse_args().only
    print(
        f"Python {platform.python_version()}, NumPy {np.__version__}, {processor()}. ",
        end="",
    )
    print(f"The yardstick took {yardstick() * 1e9:.1f} ns.\n")
    print("| Measure | Result | Target |\n|:--|--:|:--|")
    for name in chosen:
        parts[name]()
