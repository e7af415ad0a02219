"""The files that each release made."""

import json
import pickle
from importlib import import_module
from pathlib import Path


class Release:
    def __init__(self, commit):
        self.commit, self.folder = commit, Path(__file__).with_name(commit)
        self.program = import_module(f"releases.{commit}.program")
        self.printed = json.loads((self.folder / "program.json").read_text())
        self.chapters = json.loads((self.folder / "chapters.json").read_text())

    def objects(self, name="objects"):
        return pickle.loads((self.folder / f"{name}.pickle").read_bytes())

    def changes(self, chapter):
        """What its stored numbers were made with, beside the defaults and the small size."""
        table = self.folder / "table.csv"
        own = chapter == "own_data" and table.exists()
        return {"data": str(table), "threshold": 2.5} if own else {}

    def __repr__(self):
        return self.commit


FIRST, SECOND, THIRD = RELEASES = Release("ad9b16f"), Release("b45404e"), Release("33e1c86")
CHAPTERS = [(release, name) for release in RELEASES for name in release.chapters]
