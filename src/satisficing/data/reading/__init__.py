"""A table passes through once: `sources` (bytes), `rows`, `headers`, `columns`, `cells`."""
