"""What a command and the kernel that runs its chapter agree on. It is quick to import."""

# Variables of the kernel's environment:
OUTPUT_VARIABLE = "SATISFICING_OUTPUT"  # the folder for figures and data
PROGRESS_VARIABLE = "SATISFICING_PROGRESS_FILE"  # where to write how far a simulation has come
WORDING_VARIABLE = "SATISFICING_WORDING"  # one of `wording.STYLES`

ANSWER = "answer.txt"  # in the output folder
# Markdown that shows nothing. If it were empty, the site would show the plain text in its place.
UNSEEN = "<!-- unseen -->"
