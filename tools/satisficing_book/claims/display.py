"""Judged claims on the page: one table, one figure, and the evidence in folds."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from ..showing import page, plots
from ._claim import Cause, Claim
from ._judging import AGREES, CAVEAT, FAILS, SIGNS, UNDECIDED

MARKERS = {  # colour and shape
    AGREES: (plots.COLOURS[5], "o"),
    CAVEAT: (plots.COLOURS[2], "s"),
    FAILS: (plots.COLOURS[3], "X"),
    UNDECIDED: (plots.GREY, "d"),
}
LEAST_RATIO = 0.02  # smaller ones are drawn here


def _group(claims: Sequence[Claim], cause: Cause) -> list[Claim]:
    return [claim for claim in claims if claim.statement.cause is cause]


def table(claims: Sequence[Claim]) -> None:
    """A row for each group, with a tally of its verdicts and a link to its evidence."""
    rows: dict[str, dict[str, str]] = {}
    for cause in Cause:
        found = Counter(claim.verdict for claim in _group(claims, cause))
        tally = [f"{found[each]}\N{NO-BREAK SPACE}{SIGNS[each]}" for each in SIGNS if found[each]]
        title = page.Markup(f"[{cause.title}]({cause.anchor})")
        rows[title] = {"Verdicts": ", ".join(tally), "In short": cause.gist}
    page.table(rows, "Group")


def evidence(claims: Sequence[Claim], cause: Cause) -> None:
    """A fold, with a box for each claim of the group."""
    boxes = [claim.box() for claim in _group(claims, cause)]
    start = f"<details>\n<summary>The evidence, in {len(boxes)} tests</summary>"
    page.say("\n\n".join([start, *boxes, "</details>"]))


def ceilings(claims: Sequence[Claim]) -> Figure:
    """Each measurement over the ceiling that a claim sets for it."""
    points = sorted(
        (ratio, label, claim.verdict)
        for claim in claims
        for label, ratio in claim.finding.ratios.items()
    )
    figure, ax = plots.panels(height=0.9 + 0.22 * len(points))
    for row, ((value, margin), label, verdict) in enumerate(points):
        colour, marker = MARKERS[verdict]
        low, centre, high = np.maximum([value - margin, value, value + margin], LEAST_RATIO)
        ax.plot([low, high], [row, row], color=colour, gid=label)
        ax.plot([centre], [row], marker, color=colour, label=verdict.capitalize())
    ax.axvline(1, color=plots.GREY, linestyle="--", gid="The ceiling")
    ax.set_yticks(range(len(points)), [label for _, label, _ in points], size="small")
    ax.set(xlabel="What we measure ÷ the most that is claimed", ylim=(-1, len(points)))
    plots.ratio_ticks(ax)
    return figure
