"""The path by which release 0.4 pickled a comparison that it had loaded from release 0.1."""

from satisficing_tables.comparison import ComparisonWithoutVerdicts

__all__: list[str] = []
