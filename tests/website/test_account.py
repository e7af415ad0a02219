"""Which output a cell shows, given the runs so far and the screen. It needs no browser."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from website.live.assets import BROWSER

# A basis is written as a letter each for the file, the settings and two cells. The book's is 0sab.
PROGRAM = """
const [runs, screen] = JSON.parse(process.argv[1]);
const made = (basis, name, cells) =>
    ({ name, basis: [...basis], outputs: Array(cells).fill(name) });
const account = new Account(made("0sab", "book", 2));
for (const written of runs) {
    const [basis, end] = written.split(" ");
    const run = made(basis, written, end ? 1 : 2);
    if (end === "failed") run.failedAt = 0;
    account.add(run);
    if (!end) account.complete(run);
}
const words = (name, isStale) => (name ? name + (isStale ? " stale" : "") : null);
const cells = [0, 1].map((place) => account.output(place, [...screen]));
const { run, isStale } = account.results([...screen]);
const shown = cells.map((cell) => words(cell.output, cell.isStale));
console.log(JSON.stringify([...shown, words(run?.name, isStale)]));
"""
MANY = [f"0s{letter}b part" for letter in "cdefghijklmn"]
CASES = {  # the runs, the screen, and then the two cells and the results
    "at first": ([], "0sab", ["book", "book", None]),
    "a setting is changed": (["0tab"], "0uab", ["0tab stale"] * 3),
    "and changed back": (["0tab"], "0tab", ["0tab"] * 3),
    "the book's settings are back": (["0tab"], "0sab", ["book", "book", "0tab stale"]),
    "an edit spares earlier cells": (["0tab"], "0tax", ["0tab", "0tab stale", "0tab stale"]),
    "an edit has run": (["0sxb part"], "0sxb", ["0sxb part", "book stale", None]),
    "an edit is taken back": (["0tab", "0txb"], "0tab", ["0tab", "0tab", "0txb stale"]),
    "the nearest stale output": (["0tab"], "0sxb", ["book stale", "book stale", "0tab stale"]),
    "an error": (["0sxb failed"], "0sxy", ["0sxb failed", "book stale", None]),
    "its cause is gone": (["0txb failed"], "0tyb", ["book stale", "book stale", None]),
    "a run is stopped": (["0tab", "0uab part"], "0uab", ["0uab part", *["0tab stale"] * 2]),
    "another file": (["1sab"], "2sab", [None, None, None]),
    "the last whole run stays": (["0tab", *MANY], "0tab", ["0tab"] * 3),
    "other old runs go": (MANY, "0scb", ["0snb part stale", "book stale", None]),
}


@pytest.mark.parametrize(("runs", "screen", "expected"), CASES.values(), ids=CASES)
def test_what_is_shown(runs, screen, expected):
    program = (BROWSER / "scripts/account.js").read_text(encoding="utf-8") + PROGRAM
    node = [Path(sys.executable).with_name("node"), "--input-type=module", "-e", program]
    assert json.loads(subprocess.check_output([*node, json.dumps([runs, screen])])) == expected
