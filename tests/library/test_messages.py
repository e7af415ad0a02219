"""Errors and notes that carry their options."""

import copy
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

import satisficing as sf
from satisficing.messages import Message, Option, refusal


def shouted(message):
    return message.worded(lambda option: option.name.upper())


def test_an_error_of_the_library_carries_its_options():
    agent = sf.Agent(sf.UCL(sf.Objective(1)), ["a"], sds=1)
    with pytest.raises(ValueError, match=r"^Give `limits=` or gaussian=True, but") as caught:
        agent.verdicts(limits=(0, 1), gaussian=True)
    assert shouted(Message("{}", caught.value)).startswith("Give LIMITS or GAUSSIAN, but")


def test_options_survive_nesting_and_copying():
    inner = refusal("use {decimal=,} on {:.1f}", 2)
    message = Message("Row {}: {}, or {}.", 3, inner, Option("wide", True))
    for each in message, copy.deepcopy(message), pickle.loads(pickle.dumps(message)):
        assert each == "Row 3: use decimal=',' on 2.0, or wide=True."
        assert shouted(each) == "Row 3: use DECIMAL on 2.0, or WIDE."


@given(st.lists(st.sampled_from(["{", "}", "{}", "{limits}", "`wide=`", "wide=True", "x"])))
def test_users_text_is_never_taken_for_an_option(pieces):
    text = "".join(pieces)
    message = pickle.loads(pickle.dumps(Message("{} {sheet}", ValueError(text))))
    assert shouted(message) == f"{text} SHEET"
