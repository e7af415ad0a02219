"""What the form calls its fields, for the form itself and for the errors that it shows."""

from satisficing.messages import Option

# Of a chapter that reads the reader's file, these fields are in view. The rest are folded, and
# are labelled with their parameters' names.
FILE_FIELDS = {
    "data": "Your file",
    "arm": "Options",
    "reward": "Results",
    "trials": "Trials",
    "threshold": "Threshold",
    "limits": "Limits",
    "gaussian": "Gaussian",
    "lower_is_better": "Lower is better",
}


def as_field(option: Option) -> str:
    label = f"“{FILE_FIELDS.get(option.name, option.name)}”"
    if option.value is True:
        return f"a tick in {label}"
    return label if option.value is None else f"“{option.value}” in {label}"
