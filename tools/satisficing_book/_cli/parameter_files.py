"""Parameters in YAML or JSON files."""

import json
import sys
from pathlib import Path
from typing import Any

import yaml

MOST_BYTES = 1_000_000
MOST_LEVELS = 3  # the file, a list, an item
_NULLS = ("", "~", "null", "Null", "NULL")
_TOO_LARGE = f"it is larger than the limit of {MOST_BYTES / 1e6:g} MB for a parameter file"
_TOO_DEEP = "it is nested too deeply: a parameter is one value, or one flat list of values"


class _TextLoader(yaml.BaseLoader):
    """Leaves values as typed (007, no, 1e-6), since each parameter knows how to read its own."""

    depth = 0

    def compose_node(self, parent: Any, index: Any) -> Any:
        self.depth += 1
        if self.depth > MOST_LEVELS:
            raise ValueError(_TOO_DEEP)
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node

    def construct_scalar(self, node: Any) -> Any:
        is_quoted = node.style is not None
        if not is_quoted and node.value in _NULLS:
            return None
        return super().construct_scalar(node)

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        super().construct_mapping(node, deep)  # for its complaint about a name that is a list
        pairs = [
            (self.construct_object(name, deep), self.construct_object(value, deep))
            for name, value in node.value
        ]
        return _without_repeats(pairs)


def _without_repeats(pairs: list[tuple[Any, Any]]) -> dict[str, Any]:
    """YAML and JSON would both keep the last of two values for a name, in silence."""
    values = {}
    for name, value in pairs:
        if str(name) in values:
            raise ValueError(f"{name} is given twice")
        values[str(name)] = value
    return values


def read(path: Path) -> dict[str, Any]:
    """A file's parameters, unchecked. A relative `data` path starts from the file's folder."""
    try:
        values = _parse(_read_text(path))
        if isinstance(values, dict):
            _require_flat(values)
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


def _read_text(path: Path) -> str:
    with path.open("rb") as file:
        raw = file.read(MOST_BYTES + 1)
    if len(raw) > MOST_BYTES:
        raise ValueError(_TOO_LARGE)
    try:
        return raw.decode(json.detect_encoding(raw))
    except UnicodeDecodeError:
        text = raw.decode("windows-1252", errors="replace")
    if "\N{REPLACEMENT CHARACTER}" in text:
        raise ValueError("it is not UTF-8, UTF-16 or Windows-1252 text. Save it as UTF-8")
    print(
        f"Note: {path} is not UTF-8 and was read as Windows-1252. If names look wrong, save it "
        "as UTF-8.",
        file=sys.stderr,
    )
    return text


def _parse(text: str) -> Any:
    """As JSON if it is that, and otherwise as YAML."""
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except RecursionError:
        raise ValueError(_TOO_DEEP) from None
    except json.JSONDecodeError as error:
        if text.startswith(("//", "/*"), error.pos):
            raise ValueError(
                f"line {error.lineno} holds a comment, and JSON has no comments. Remove it, or "
                "write YAML, where comments start with #"
            ) from None
    return yaml.load(text, _TextLoader)


def _require_flat(values: dict[str, Any]) -> None:
    """YAML's aliases can make a short, shallow text stand for a vast or deep value."""
    size = 0
    for value in values.values():
        items = value if isinstance(value, list) else [value]
        for item in items:
            if isinstance(item, list | dict):
                raise ValueError(_TOO_DEEP)
            size += max(len(item), 1) if isinstance(item, str) else 1
            if size > MOST_BYTES:
                raise ValueError(f"with its aliases spelt out, {_TOO_LARGE}")


def write(parameters: dict[str, Any], path: Path) -> None:
    path.write_text(yaml.safe_dump(parameters, sort_keys=False), encoding="utf-8")
