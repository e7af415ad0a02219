"""What opens a comparison that release 0.1 pickled. Release 0.4 stored it again under this path."""

import pandas as pd

from satisficing_tables import Comparison, _terminal
from satisficing_tables.text import cell, printable

__all__: list[str] = []


class ComparisonWithoutVerdicts(Comparison):
    """One that release 0.1 pickled, which did not keep its question."""

    @property
    def answer(self) -> str:
        return ""

    def tables(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        return self.arms.map(cell), self._outcomes_as_text()

    def __repr__(self) -> str:
        tables = (t.rename(index=printable).rename_axis(None).to_string() for t in self.tables())
        return "\n\n".join([*tables, _terminal.listed_notes(self.notes)])
