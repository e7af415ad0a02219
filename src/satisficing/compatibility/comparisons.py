"""Answers of `compare` that earlier releases pickled."""

from typing import Any

import pandas as pd

from satisficing_tables.comparison import Comparison
from satisficing_tables.terminal import listed_notes
from satisficing_tables.text import cell, printable


def restore(comparison: Comparison, stored: dict[str, Any]) -> None:
    vars(comparison).update({"question": None} | stored)
    if stored.get("question") is None:
        object.__setattr__(comparison, "__class__", ComparisonWithoutVerdicts)


class ComparisonWithoutVerdicts(Comparison):
    """That of release 0.1, which did not keep its question."""

    @property
    def answer(self) -> str:
        return ""

    def tables(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        return self.arms.map(cell), self._outcomes_as_text()

    def __repr__(self) -> str:
        tables = (t.rename(index=printable).rename_axis(None).to_string() for t in self.tables())
        return "\n\n".join([*tables, listed_notes(self.notes)])
