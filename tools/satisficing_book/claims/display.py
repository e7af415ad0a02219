"""Judged claims on the page: one table, one figure, and the evidence in folds."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..showing import page, plots
from .claim import Cause, Claim
from .judging import AGREES, CAVEAT, FAILS, SIGNS, UNDECIDED, UNTESTABLE

SHORT = {
    AGREES: "agrees",
    CAVEAT: "caveat",
    FAILS: "fails",
    UNTESTABLE: "untested",
    UNDECIDED: "undecided",
}
MARKERS = {  # colour and shape
    AGREES: ("#009E73", "o"),
    CAVEAT: ("#E69F00", "s"),
    FAILS: ("#D55E00", "X"),
    UNDECIDED: (plots.GREY, "d"),
}
LEAST_RATIO = 0.02  # smaller ones are drawn here


def _group(claims: Sequence[Claim], cause: Cause) -> list[Claim]:
    return [claim for claim in claims if claim.statement.cause is cause]


def table(claims: Sequence[Claim]) -> None:
    """Each claim links to its chapter, and each group's title to its evidence."""
    rows: dict[str, dict[str, str]] = {}
    for cause in Cause:
        title = page.Markup(f"**[{cause.title}]({cause.anchor})**")
        rows[title] = {"Verdict": "", "Reason": page.Markup(f"**{cause.gist}**")}
        for claim in _group(claims, cause):
            link = f"[{claim.name}]({claim.statement.chapter}.ipynb)"
            rows[page.Markup(f"{link}. {claim.statement.says}")] = {
                "Verdict": f"{SIGNS[claim.verdict]}\N{NO-BREAK SPACE}{SHORT[claim.verdict]}",
                "Reason": page.Markup(claim.finding.reason),
            }
    page.table(rows, "Claim")


def evidence(claims: Sequence[Claim], cause: Cause) -> None:
    """A fold, with a box for each claim of the group."""
    boxes = [claim.box() for claim in _group(claims, cause)]
    start = f"<details>\n<summary>The evidence, in {len(boxes)} tests</summary>"
    page.say("\n\n".join([start, *boxes, "</details>"]))


def _draw_ratios(ax: Axes, claims: Sequence[Claim]) -> None:
    points = [
        (ratio, label, claim.verdict)
        for claim in claims
        for label, ratio in claim.finding.ratios.items()
    ]
    points.sort()
    for row, ((value, margin), label, verdict) in enumerate(points):
        colour, marker = MARKERS[verdict]
        low, centre, high = np.maximum([value - margin, value, value + margin], LEAST_RATIO)
        ax.plot([low, high], [row, row], color=colour, gid=label)
        ax.plot([centre], [row], marker, color=colour, label=verdict.capitalize())
    ax.axvline(1, color=plots.GREY, linestyle="--", gid="The ceiling")
    ax.set_yticks(range(len(points)), [label for _, label, _ in points], size="small")
    ax.set(xscale="log", ylim=(-1, len(points)))
    ax.xaxis.set_major_formatter("{x:g}")


def ceilings(papers: Sequence[Claim], ours: Sequence[Claim]) -> Figure:
    """Each measurement over the ceiling that a claim sets for it."""
    rows = [1 + sum(len(claim.finding.ratios) for claim in part) for part in (papers, ours)]
    figure, (upper, lower) = plots.panels(
        rows=2, height=0.6 + 0.1 * sum(rows), sharex=True, height_ratios=rows
    )
    _draw_ratios(upper, papers)
    _draw_ratios(lower, ours)
    upper.set_title("The paper's claims")
    lower.set(title="Our own claims", xlabel="What we measure ÷ the most that is claimed")
    return figure
