"""Running a chapter: its notebook, its parameters, and the kernel or browser that runs it."""
