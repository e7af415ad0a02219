"""The table of old paths."""

import pkgutil
import subprocess
import sys
from importlib import import_module

import pytest

import satisficing as sf
from satisficing.compatibility.aliases import ALIASES


@pytest.mark.parametrize(("old", "new"), ALIASES.items())
def test_an_old_path_leads_to_the_very_same_object(old, new):
    load = pkgutil.resolve_name if ":" in old else import_module
    assert load(old) is load(new)
    if ":" not in old:
        assert load(old).__name__ == load(old).__spec__.name == new


@pytest.mark.parametrize(
    "script",
    [
        "import satisficing as sf; assert sf.data.compare is sf.compare",
        "from satisficing import data, text; text.estimate, data.Advice",
        "import satisficing.data.next_trial, satisficing as s; assert callable(s.data.next_trial)",
        "from satisficing.data.reading.cells import fold; assert '_tables' in fold.__module__",
        "import satisficing.notebook; satisficing.notebook.page.show",
        "from satisficing.notebook.claims.lab import Lab; assert '_book' in Lab.__module__",
        "import satisficing_book.page; satisficing_book.page.show",
    ],
)
def test_as_the_first_import_of_a_program(script):
    subprocess.run([sys.executable, "-W", "error", "-c", script], check=True)


def test_the_tables_functions_are_listed_and_other_names_are_still_unknown():
    assert {"compare", "next_trial", "read_history", "data", "simulate"} <= set(dir(sf))
    assert not hasattr(sf, "compar")
    with pytest.raises(ModuleNotFoundError, match="absent"):
        import_module("satisficing.data.absent")
