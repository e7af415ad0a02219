"""Parameters in YAML or JSON files."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml


class _TextLoader(yaml.BaseLoader):
    """Leaves values as typed (007, no, 1e-6), since each parameter knows how to read its own."""

    def construct_scalar(self, node: Any) -> Any:
        null = node.style is None and node.value in ("", "~", "null", "Null", "NULL")
        return None if null else super().construct_scalar(node)

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        super().construct_mapping(node, deep)
        return _once([tuple(self.construct_object(n, deep) for n in pair) for pair in node.value])


def _once(pairs: list[Any]) -> dict[str, Any]:
    names = [str(name) for name, _ in pairs]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise ValueError(f"{repeated[0]} is given twice")
    return {str(name): value for name, value in pairs}


def read(path: Path) -> dict[str, Any]:
    """A file's parameters, unchecked. A relative `data` path starts from the file's folder."""
    raw = path.read_bytes()
    try:
        text = raw.decode(json.detect_encoding(raw))
    except UnicodeDecodeError:
        text = raw.decode("windows-1252", errors="replace")
    try:
        values = _parse(text)
    except yaml.MarkedYAMLError as error:
        line = f"line {error.problem_mark.line + 1} of " if error.problem_mark else ""
        raise ValueError(f"{line}{path} is not YAML or JSON: {error.problem}") from None
    except (yaml.YAMLError, ValueError) as error:
        raise ValueError(f"{path}: {error}") from None
    if not isinstance(values, dict):
        raise ValueError(f"{path} must hold lines such as 'delta: 0.1'")
    if isinstance(values.get("data"), str):
        values["data"] = str(path.parent / Path(values["data"]).expanduser())
    return values


def _parse(text: str) -> Any:
    with suppress(json.JSONDecodeError):
        return json.loads(text, object_pairs_hook=_once)
    return yaml.load(text, _TextLoader)


def write(parameters: dict[str, Any], path: Path) -> None:
    path.write_text(yaml.safe_dump(parameters, sort_keys=False), encoding="utf-8")
