"""Running a chapter: its notebook, its parameters, and the table that they name."""
