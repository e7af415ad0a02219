"""What the user docs show is public and typed, and all else is marked private."""

import json
import os
import pkgutil
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import satisficing as sf
from website.browser import archive

ROOT = Path(__file__).parents[1]


def plainly_named(package):
    """It and its modules, less those with an underscore at the start of any part of their path."""
    yield (module := import_module(package))
    for _, name, _ in pkgutil.iter_modules(getattr(module, "__path__", [])):
        if not name.startswith("_"):
            yield from plainly_named(f"{package}.{name}")


def chapters():
    notebooks = (json.loads(path.read_bytes()) for path in ROOT.glob("book/*.ipynb"))
    return "\n".join("".join(cell["source"]) for each in notebooks for cell in each["cells"])


@pytest.mark.parametrize("package", ["satisficing", "satisficing_tables"])
def test_a_module_is_private_or_lists_names_that_the_docs_show(package):
    shown = set(re.findall(r"\w+", (ROOT / "book/api.md").read_text(encoding="utf-8") + chapters()))
    for module in plainly_named(package):
        assert set(module.__all__) <= shown, module
        assert all(hasattr(module, name) for name in module.__all__), module


def test_a_module_of_the_book_is_private_unless_a_chapter_or_its_download_imports_it():
    readers_code = chapters() + archive.OPENING
    imports = re.findall(r"from (satisficing\S*) import (\([^)]*\)|.*)", readers_code)
    paths = {f"{base}.{name}" for base, names in imports for name in re.findall(r"\w+", names)}
    assert [path for path in paths if "._" in path] == []
    for module in plainly_named("satisficing_book"):
        assert any(f"{path}.".startswith(f"{module.__name__}.") for path in paths), module


def test_the_package_lists_its_public_names_and_knows_no_others():
    assert {"compare", "next_trial", "read_history", "simulate"} <= set(dir(sf)) == set(sf.__all__)
    with pytest.raises(AttributeError, match="simulat"):
        sf.simulat  # noqa: B018


def test_importing_installs_no_hook_and_old_paths_are_gone():
    assert not [finder for finder in sys.meta_path if "satisficing" in repr(finder)]
    for path in "satisficing.notebook", "satisficing.text", "satisficing_book.page":
        with pytest.raises(ModuleNotFoundError):
            import_module(path)


PROGRAM = """import satisficing as sf
sf.simulat(1)
sf.compare("t.csv")
sf.compare("t.csv", threshold=1, wide="yes")
sf.next_trial("t.csv", threshold=1).stopp
sf.read_history("t.csv")
stop: bool = sf.next_trial({"a": [1]}, threshold=1, limits=[0, 5], wide=True).stop
answer: str = sf.compare("t.csv", ["flour", "heat"], "rise", threshold=1).answer
mean: float = sf.simulate(sf.GaussianBandit([1, 2]), sf.UCL()).regret.mean()
bound: float = sf.regret_bound(sf.GaussianBandit([1, 2]), sf.Objective(), horizon=9)
bound = sf.regret_bound(sf.GaussianBandit([1, 2]), sf.Objective(), horizon=[9, 99])[-1]
rows: int = len(sf.read_history("t.csv", "arm", "reward"))
"""


def test_mypy_rejects_the_first_five_calls_and_accepts_the_rest():
    """It leaves other libraries' types unread, which would take it half a minute."""
    words = [sys.executable, "-m", "mypy", "-c", PROGRAM, "--follow-imports=silent"]
    words += ["--no-site-packages", "--cache-dir", os.devnull, "--config-file", ""]
    env = os.environ | {"MYPYPATH": f"{ROOT / 'src'}{os.pathsep}{ROOT / 'tools'}"}
    report = subprocess.run(words, capture_output=True, text=True, env=env).stdout
    assert re.findall(r"<string>:(\d+): error", report) == list("23456"), report
