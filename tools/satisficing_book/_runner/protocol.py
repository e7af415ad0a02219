"""What a command and the kernel that runs its chapter agree on. It is quick to import."""

from collections.abc import Callable

# Variables of the kernel's environment:
OUTPUT_VARIABLE = "SATISFICING_OUTPUT"  # the folder for figures and data
STYLE_VARIABLE = "SATISFICING_OPTION_STYLE"  # one of `option_styles.STYLES`
KNOWN_VARIABLE = "SATISFICING_KNOWN"  # a pickle of what the command has worked out already

PROGRESS = "satisficing_progress"  # the type of the message in which a kernel says how far it is
Listener = Callable[[int, int, str], object]  # is told the cell, the cells in all, and that message

ANSWER = "answer.txt"  # in the output folder
# Markdown that shows nothing. If it were empty, the site would show the plain text in its place.
UNSEEN = "<!-- unseen -->"
