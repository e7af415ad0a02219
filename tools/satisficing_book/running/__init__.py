"""Running a chapter: its notebook, its parameters, the table that they name, and its host."""
