"""Clocks, and the project's targets, which are printed and stay out of the book."""

import time

import numpy as np

from satisficing._randomness import generator


def seconds(job, tries=3, clock=time.process_time):
    """The fastest of several tries, since other work on the machine can only add time."""

    def once():
        start = clock()
        job()
        return clock() - start

    return min(once() for _ in range(tries))


def waited(job, tries=3):
    """The same by the clock on the wall, for a job that uses other processes."""
    return seconds(job, tries, time.perf_counter)


def yardstick():
    """The seconds that NumPy takes to draw one normal. Targets in this unit suit any machine."""
    rng, buffer, fills = generator(0), np.empty(4000), 500

    def draw():
        for _ in range(fills):
            rng.standard_normal(out=buffer)

    return seconds(draw) / (fills * len(buffer))


def check_target(what, value, at_most=np.inf, at_least=0):
    target = f"at least {at_least:g}" if at_least else f"at most {at_most:g}"
    verdict = "met" if at_least <= value <= at_most else "MISSED"
    print(f"{what}: {value:,.2f} ({target}: {verdict})", flush=True)
