"""The files that each release made."""

import json
import pickle
from importlib import import_module
from pathlib import Path


class Release:
    def __init__(self, commit):
        self.commit, self.folder = commit, Path(__file__).with_name(commit)
        self.program = import_module(f"releases.{commit}.program")
        self.printed = self.json("program")

    def json(self, name):
        return json.loads((self.folder / f"{name}.json").read_text())

    def objects(self, name="objects"):
        return pickle.loads((self.folder / f"{name}.pickle").read_bytes())

    def __repr__(self):
        return self.commit


FIRST, SECOND, THIRD, FOURTH = map(Release, ["ad9b16f", "b45404e", "33e1c86", "e286b13"])
