"""A column of words for success and failure, as ones and zeros."""

import re

import numpy as np

from .cells import Column, fold, is_sheet_fault, listing, quote
from .numerals import MISSING, Numbers

OUTCOMES = {
    **dict.fromkeys(["true", "yes", "y", "pass", "passed", "success"], 1.0),
    **dict.fromkeys(["false", "no", "n", "fail", "failed", "failure"], 0.0),
}


def read_outcomes(column: Column, success: str | None) -> Numbers | None:
    """None unless every cell is an outcome or missing. Among such words, 1 and 0 are outcomes."""
    if success is None and len(set(column.cells[:999])) > 30:
        return None
    words = {cell: fold(cell) for cell in set(column.cells)}
    missing = MISSING if success is None else MISSING - {fold(success)}
    kinds = sorted(set(words.values()) - missing, key=lambda kind: (len(kind), kind))
    if any(is_sheet_fault(cell) and word in kinds for cell, word in words.items()):
        return None
    if success is None and len(kinds) == 2 and re.sub("^no[tn]?[ _-]?", "", kinds[1]) == kinds[0]:
        success = kinds[0]  # as of "click" and "no click"
    header = fold(column.header)
    if success and header in kinds and header not in (*OUTCOMES, fold(success)):
        row = [*map(fold, column.cells)].index(header)
        raise ValueError(f"{column.place(row)} repeats the header. Delete it.")

    notes = []
    if success is not None:
        values = {kind: float(kind == fold(success)) for kind in kinds}
        others = listing([quote(kind) for kind in kinds if not values[kind]]) or "any other"
        never = "" if any(values.values()) else ", which never occurs,"
        notes.append(f"The outcome {quote(success)}{never} was read as 1, and {others} as 0.")
    elif set(kinds) & OUTCOMES.keys() and set(kinds) <= {*OUTCOMES, "0", "1"}:
        values = {kind: OUTCOMES.get(kind, float(kind == "1")) for kind in kinds}
    else:
        return None
    said = [*map(words.__getitem__, column.cells)]
    if "none" not in values and (nones := said.count("none")) >= max(3, len(said) / 20):
        raise ValueError(
            f"{nones:,} outcomes are 'none', which marks a missing value but may mean a failure. "
            "Write 'no' for each failure, and delete the rows that have no result."
        )
    # A success that never occurs may be misspelt. Its zeros then earn no verdict by themselves.
    is_sure = success is None or any(values.values())
    return Numbers(np.array([values.get(word, np.nan) for word in said]), notes, outcomes=is_sure)
